//! A model's curves through the year, and the R₀ that they would give if they were constant.
//!
//! A curve is a time-varying input of a model, such as temperature.

use super::declaration::{
    AnalysisResult, Computation, Declaration, Numbers, Request, all_finite, all_notes,
};
use super::table::Table;
use crate::link::{Link, Message, keys};
use crate::scenario::{Scenario, curve_names};
use crate::weather::curve_sources;
use denguelab_core::{Curve, Failure, Instance, Note, days_of_period, r0_against_curve, r0_by_day};
use denguelab_series::weather::Kind;
use denguelab_words::tr;
use indexmap::IndexMap;
use serde::Serialize;

/// The temperatures in °C that R₀ is drawn against, unless the curve goes beyond them.
const TEMPERATURE_RANGE: [f64; 2] = [10.0, 40.0];

pub(super) const CURVES: Declaration<CurvesAnswer> = Declaration {
    name: "curves",
    about: "The curves through a year, R₀ for each day's values, and R₀ against one steady curve",
    help: "Example:\n  denguelab curves 'model=climate&weather.T=TAVG&weather.rain=PRCP' --weather station.csv",
    keys: &[keys::STEADY_CURVE],
    answer: Computation::Serial(answer),
    table: |answer| Table::lists(answer, &["t", "curves", "r0"]),
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CurvesAnswer {
    pub t: Vec<f64>,
    /// The mean year of any that follows weather.
    pub curves: IndexMap<String, Numbers>,
    /// R₀ if the curves kept that day's values for ever.
    pub r0: Numbers,
    pub steady: SteadyEntry,
}

/// R₀ against one curve, with the others at their means.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SteadyEntry {
    pub name: String,
    pub values: Vec<f64>,
    pub r0: Numbers,
    pub crossings: Vec<f64>,
}

/// The days of a period, and the R₀ of each.
pub fn by_day(
    instance: &Instance<'_>,
    notes: &mut Vec<Note>,
) -> Result<(Vec<f64>, Vec<f64>), Failure> {
    let days = days_of_period(instance);
    let r0 = r0_by_day(instance, &days, notes)?;
    Ok((days, r0))
}

/// The index of the curve that `steady.curve` names, or else of the first temperature, or else 0.
pub fn steady_curve(scenario: &Scenario) -> usize {
    let curves = curve_sources(&Link::default(), scenario.model());
    let chosen_name = scenario.settings().text(keys::STEADY_CURVE);
    let chosen = curves
        .iter()
        .position(|curve| Some(curve.name.as_str()) == chosen_name);
    let first_temperature = curves
        .iter()
        .position(|curve| curve.kind() == Kind::Temperature);
    chosen.or(first_temperature).unwrap_or(0)
}

/// R₀ against constant values of the [`steady_curve`], and that curve's extremes in a year.
pub fn against_steady(
    scenario: &Scenario,
    instance: &Instance<'_>,
) -> Result<(Curve, (f64, f64)), Failure> {
    let index = steady_curve(scenario);
    let curve_source = &curve_sources(&Link::default(), scenario.model())[index];
    let values = &instance.usual_curves(&days_of_period(instance))[index];
    let lowest = values.iter().copied().fold(f64::INFINITY, f64::min);
    let highest = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let [from, to] = match curve_source.kind() {
        Kind::Temperature => TEMPERATURE_RANGE.map(|celsius| curve_source.in_curve_unit(celsius)),
        _ if highest > 0.0 => [0.0, 2.0 * highest],
        _ => [0.0, 1.0],
    };
    let r0_curve = r0_against_curve(instance, index, (from.min(lowest), to.max(highest)))?;
    Ok((r0_curve, (lowest, highest)))
}

fn answer(request: Request<'_>) -> AnalysisResult<CurvesAnswer> {
    let Request {
        scenario, instance, ..
    } = request;
    let names = curve_names(scenario.model());
    if names.is_empty() {
        return Err(Message::error(tr!("The model has no `curve` line.")));
    }
    let mut notes = Vec::new();
    let (days, daily_r0) = by_day(instance, &mut notes)?;
    let (r0_curve, _) = against_steady(scenario, instance)?;
    Note::merge(&mut notes, r0_curve.notes);
    let steady = SteadyEntry {
        name: names[steady_curve(scenario)].into(),
        values: r0_curve.values,
        r0: all_finite(r0_curve.r0),
        crossings: r0_curve.crossings,
    };
    let curves = names
        .into_iter()
        .zip(instance.usual_curves(&days))
        .map(|(name, values)| (name.to_owned(), all_finite(values)))
        .collect();
    let answer = CurvesAnswer {
        t: days,
        curves,
        r0: all_finite(daily_r0),
        steady,
    };
    Ok((answer, all_notes(instance, &notes)))
}
