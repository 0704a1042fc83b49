//! A model's curves through the year, and the R₀ that they would give if they stood still.

use super::declaration::{Declaration, Found, Numbers, Request, all_finite, notes};
use super::table::Table;
use crate::link::{Link, Message, keys};
use crate::scenario::Scenario;
use crate::weather::followers;
use denguelab_core::{Curve, Failure, Instance, Note, days_of_period, r0_against_curve, r0_by_day};
use denguelab_series::weather::Kind;
use denguelab_words::tr;
use indexmap::IndexMap;
use serde::Serialize;

/// The temperatures in °C that R₀ is drawn against, unless the curve goes beyond them.
const USUAL_WARMTH: [f64; 2] = [10.0, 40.0];

pub(super) const CURVES: Declaration<CurvesAnswer> = Declaration {
    name: "curves",
    about: "The curves through a year, R₀ for each day's values, and R₀ against one steady curve",
    help: "Example:\n  denguelab curves 'model=climate&weather.T=TAVG&weather.rain=PRCP' --weather station.csv",
    keys: &[keys::STEADY_CURVE],
    answer,
    table: |own| Table::lists(own, &["t", "curves", "r0"]),
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CurvesAnswer {
    pub t: Vec<f64>,
    /// The mean year of any that follows weather.
    pub curves: IndexMap<String, Numbers>,
    /// If that day lasted for ever.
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
    r0_by_day(instance, &days, notes).map(|r0| (days, r0))
}

/// The place of the curve that `steady.curve` names, or else of the first temperature, or else of the first.
pub fn steady_curve(scenario: &Scenario) -> usize {
    let (all, named) = (
        followers(&Link::default(), scenario.model()),
        scenario.settings().text(keys::STEADY_CURVE),
    );
    let by_name = all.iter().position(|own| Some(own.name.as_str()) == named);
    by_name
        .or(all.iter().position(|own| own.kind() == Kind::Temperature))
        .unwrap_or(0)
}

/// R₀ against that curve, and the lowest and highest values that it takes in a year.
pub fn against_steady(
    scenario: &Scenario,
    instance: &Instance<'_>,
) -> Result<(Curve, (f64, f64)), Failure> {
    let place = steady_curve(scenario);
    let follower = &followers(&Link::default(), scenario.model())[place];
    let values = instance
        .usual_curves(&days_of_period(instance))
        .swap_remove(place);
    let (low, high) = values
        .iter()
        .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &own| {
            (low.min(own), high.max(own))
        });
    let [from, to] = match follower.kind() {
        Kind::Temperature => USUAL_WARMTH.map(|own| follower.in_own_unit(own)),
        _ => [0.0, if high > 0.0 { 2.0 * high } else { 1.0 }],
    };
    Ok((
        r0_against_curve(instance, place, (from.min(low), to.max(high)))?,
        (low, high),
    ))
}

fn answer(
    Request {
        scenario, instance, ..
    }: Request<'_>,
) -> Found<CurvesAnswer> {
    let (model, mut found) = (scenario.model(), Vec::new());
    let names: Vec<String> = model
        .curves()
        .iter()
        .map(|own| model.column(own.column).name.clone())
        .collect();
    names
        .first()
        .ok_or_else(|| Message::error(tr!("The model has no `curve` line.")))?;
    let ((t, r0), (curve, _)) = (
        by_day(instance, &mut found)?,
        against_steady(scenario, instance)?,
    );
    Note::merge(&mut found, curve.notes);
    let name = names[steady_curve(scenario)].clone();
    let steady = SteadyEntry {
        name,
        values: curve.values,
        r0: all_finite(curve.r0),
        crossings: curve.crossings,
    };
    let curves = names
        .into_iter()
        .zip(instance.usual_curves(&t).into_iter().map(all_finite))
        .collect();
    Ok((
        CurvesAnswer {
            t,
            curves,
            r0: all_finite(r0),
            steady,
        },
        notes(instance, &found),
    ))
}
