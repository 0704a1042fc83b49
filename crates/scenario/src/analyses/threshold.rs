//! R₀ as one input moves through a range, and where it crosses 1.

use super::declaration::{
    AnalysisResult, Computation, Declaration, Numbers, Progress, Request, all_finite, all_notes,
    by_strain, comparison_names, required_axis,
};
use super::table::{Table, row_of};
use crate::link::{Message, keys};
use crate::progress::report;
use crate::scenario::Scenario;
use denguelab_core::{Curve, Failure, crossings, figure, lowest_root, r0_curve, start_crossings};
use denguelab_words::say;
use indexmap::IndexMap;
use serde::Serialize;

pub(super) const THRESHOLD: Declaration<ThresholdAnswer> = Declaration {
    name: "threshold",
    about: "The value of `vary.name`, from `vary.from` to `vary.to`, at which R₀ = 1",
    help: "",
    keys: &[keys::VARY.name, keys::VARY.from, keys::VARY.to],
    answer: Computation::Serial(answer),
    table: |answer| Table::of_rows(vec![row_of(answer, &["crossings", "start_crossings"])]),
};

pub(super) const SWEEP: Declaration<SweepAnswer> = Declaration {
    name: "sweep",
    about: "R₀ of each strain over the range of `vary.name`, beside the `compare` formulas",
    help: "",
    keys: &[keys::VARY.name, keys::VARY.from, keys::VARY.to],
    answer: Computation::Serial(sweep_answer),
    table: |answer| Table::lists(answer, &["values", "r0", "averaged", "strains", "compare"]),
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ThresholdAnswer {
    pub name: String,
    pub from: f64,
    pub to: f64,
    /// The lowest value at which R₀ = 1.
    pub value: Option<f64>,
    pub crossings: Vec<f64>,
    /// The values at which the reproduction number on day 0 is 1, where they differ from those.
    pub start_crossings: Vec<f64>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SweepAnswer {
    pub name: String,
    pub values: Vec<f64>,
    pub r0: Numbers,
    pub strains: IndexMap<String, Numbers>,
    /// R₀ of the model averaged over its seasons. Empty unless it has seasons somewhere in the range.
    pub averaged: Numbers,
    pub compare: IndexMap<String, Numbers>,
    pub crossings: Vec<f64>,
    /// The number on day 0 and its crossings, where those differ.
    pub at_start: Numbers,
    pub start_crossings: Vec<f64>,
    /// The lowest value at which each formula is 1.
    pub compare_crossings: IndexMap<String, Option<f64>>,
}

pub fn curve(scenario: &Scenario, progress: Progress<'_>) -> Result<Curve, Failure> {
    let (input, (from, to)) = scenario.varied();
    r0_curve(&scenario.instance()?, input, from, to, progress)
}

/// The lowest value of the varied input at which one of the model's `compare` formulas is 1.
pub fn formula_crossing(scenario: &Scenario, formula: usize) -> Option<f64> {
    let instance = scenario.instance().ok()?;
    let (input, range) = scenario.varied();
    lowest_root(range, |value| {
        instance
            .with(input, value)
            .map_or(f64::NAN, |varied| varied.comparisons()[formula] - 1.0)
    })
}

fn answer(request: Request<'_>) -> AnalysisResult<ThresholdAnswer> {
    let Request {
        scenario, instance, ..
    } = request;
    let (input, (from, to)) = required_axis(scenario)?;
    let name = scenario.model().input(input).name.clone();
    let (crossings, search_notes) = crossings(instance, input, from, to)?;
    let mut notes = all_notes(instance, &search_notes);
    if crossings.is_empty() {
        let text = say!(
            "The search found no `{name}` from {} to {} at which R₀ is 1.",
            figure(from, 6),
            figure(to, 6)
        );
        notes.push(Message::remark(text));
    }
    let start_crossings = start_crossings(instance, input, (from, to), &crossings)?;
    if let Some(&value) = start_crossings.first() {
        let text = say!(
            "The reproduction number on day 0 is 1 at `{name}` = {}. That number decides whether the first cases grow.",
            figure(value, 4)
        );
        notes.push(Message::remark(text));
    }
    let answer = ThresholdAnswer {
        name,
        from,
        to,
        value: crossings.first().copied(),
        crossings,
        start_crossings,
    };
    Ok((answer, notes))
}

fn sweep_answer(request: Request<'_>) -> AnalysisResult<SweepAnswer> {
    let Request {
        scenario, instance, ..
    } = request;
    let model = scenario.model();
    let (input, _) = required_axis(scenario)?;
    let curve = curve(scenario, &mut report)?;
    let compare = comparison_names(model)
        .zip(curve.comparisons.into_iter().map(all_finite))
        .collect();
    let compare_crossings = comparison_names(model)
        .enumerate()
        .map(|(formula, name)| (name, formula_crossing(scenario, formula)))
        .collect();
    let answer = SweepAnswer {
        name: model.input(input).name.clone(),
        values: curve.values,
        r0: all_finite(curve.r0),
        strains: by_strain(curve.strains),
        averaged: all_finite(curve.averaged),
        compare,
        crossings: curve.crossings,
        at_start: all_finite(curve.at_start),
        start_crossings: curve.start_crossings,
        compare_crossings,
    };
    Ok((answer, all_notes(instance, &curve.notes)))
}
