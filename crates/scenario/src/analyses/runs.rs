//! A run: every series, or its new cases and its peak.

use super::declaration::{
    AnalysisResult, Computation, Declaration, Numbers, Request, all_finite, all_notes,
    by_column_name,
};
use super::table::Table;
use crate::link::keys;
use denguelab_core::{outbreak, output_times, simulate};
use denguelab_series::calendar;
use indexmap::IndexMap;
use serde::Serialize;

pub(super) const SIMULATE: Declaration<SimulateAnswer> = Declaration {
    name: "simulate",
    about: "Run a model: every series for `days`, with a row each `step` days",
    help: "",
    keys: &[keys::DAYS, keys::STEP],
    answer: Computation::Serial(simulate_answer),
    table: |answer| {
        Table::over_time(&answer.t, "", &answer.series).with_dates(answer.dates.as_deref())
    },
};

pub(super) const OUTBREAK: Declaration<OutbreakAnswer> = Declaration {
    name: "outbreak",
    about: "The new cases of each week, their total, and the peak of infection",
    help: "",
    keys: &[keys::DAYS],
    answer: Computation::Serial(outbreak_answer),
    table: |answer| Table::lists(answer, &["week", "weekly_cases"]),
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SimulateAnswer {
    pub t: Vec<f64>,
    /// Under weather that has dates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dates: Option<Vec<String>>,
    /// Compartments, tallies, curves and outputs.
    pub series: IndexMap<String, Numbers>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct OutbreakAnswer {
    pub cases: Option<f64>,
    /// The most people infected at once.
    pub peak: Option<f64>,
    pub peak_day: Option<f64>,
    /// The day from which infection stays level at its highest, if it does not peak.
    pub plateau_day: Option<f64>,
    /// Whole weeks, from 1.
    pub week: Vec<usize>,
    pub weekly_cases: Numbers,
}

fn simulate_answer(request: Request<'_>) -> AnalysisResult<SimulateAnswer> {
    let Request {
        scenario, instance, ..
    } = request;
    let times = output_times(scenario.days(), scenario.step())?;
    let run = simulate(instance, &times)?;
    let dates = scenario.first_date().map(|first_date| {
        let date_of = |day: &f64| calendar::iso(first_date + day);
        run.t.iter().map(date_of).collect()
    });
    let answer = SimulateAnswer {
        t: run.t,
        dates,
        series: by_column_name(scenario.model(), run.columns.into_iter().map(all_finite)),
    };
    Ok((answer, all_notes(instance, &run.notes)))
}

fn outbreak_answer(request: Request<'_>) -> AnalysisResult<OutbreakAnswer> {
    let Request {
        scenario, instance, ..
    } = request;
    let run = outbreak(instance, scenario.days(), (0.0, scenario.days()))?;
    let answer = OutbreakAnswer {
        cases: run.total_cases,
        peak: run.peak.map(|peak| peak.value),
        peak_day: run.peak.map(|peak| peak.day),
        plateau_day: run.course.plateau,
        week: (1..=run.weekly_cases.len()).collect(),
        weekly_cases: all_finite(run.weekly_cases),
    };
    Ok((answer, all_notes(instance, &run.notes)))
}
