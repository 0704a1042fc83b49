//! Partial rank correlations of R₀, the peak, the total and each tally, and of one series over time.

use super::sensitivity::{Interval, SOBOL_OUTCOMES};
use crate::link::{Message, keys, quote};
use crate::pool;
use crate::scenario::{Scenario, default_compartment};
use denguelab_core::sensitivity::{
    self, RankCorrelations, latin_hypercube, partial_rank_coefficients, partial_rank_correlations,
};
use denguelab_core::{Instance, Model, Observable, check_range, limits, simulate};
use denguelab_words::{say, tr};
use indexmap::IndexMap;
use serde::Serialize;

/// The even times at which a series is correlated.
const TIMES: u32 = 40;
/// The samples that a worker takes at a time.
const SAMPLES_IN_PART: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    R0,
    Peak,
    Total,
    /// The last value of the tally in this column.
    Tally(usize),
}

pub struct PrccReport {
    pub sample_count: usize,
    /// `None` for an outcome that does not vary, or too seldom has a value.
    pub outcomes: Vec<(Outcome, Option<RankCorrelations>)>,
    /// The column that is followed over time.
    pub column: usize,
    pub times: Vec<f64>,
    pub by_time: Vec<Option<Vec<f64>>>,
}

impl Outcome {
    /// Each tally but `cases`, which is the total, follows those of the Sobol indices.
    fn all_of(model: &Model) -> Vec<Self> {
        let mut outcomes = vec![Self::R0, Self::Peak, Self::Total];
        for (column, tally) in (model.compartments().len()..).zip(model.tallies()) {
            if tally.quantity.name != "cases" {
                outcomes.push(Self::Tally(column));
            }
        }
        outcomes
    }

    /// Its name in the JSON. A tally that is named as another outcome is gets a prefix.
    fn name(self, model: &Model) -> String {
        let [r0, peak, total] = SOBOL_OUTCOMES;
        match self {
            Self::R0 => r0.into(),
            Self::Peak => peak.into(),
            Self::Total => total.into(),
            Self::Tally(column) => match model.column(column).name.as_str() {
                name if SOBOL_OUTCOMES.contains(&name) => format!("tally {name}"),
                name => name.into(),
            },
        }
    }
}

/// The column that `prcc.show` names, or else the infectious people.
pub fn followed_column(scenario: &Scenario) -> Result<usize, Message> {
    let Some(name) = scenario.settings().text(keys::PRCC_SHOW) else {
        return Ok(default_compartment(scenario.model()));
    };
    match scenario.observable(keys::PRCC_SHOW, name)? {
        Observable::Column(column) => Ok(column),
        Observable::Cases => Err(Message::about_pair(
            keys::PRCC_SHOW,
            name,
            tr!("this must be a compartment, a tally or an output"),
        )),
    }
}

/// Each outcome, and then `column` at each of `times`. NaN marks no value.
fn evaluate(
    instance: &Instance<'_>,
    outcomes: &[Outcome],
    column: usize,
    times: &[f64],
) -> Vec<f64> {
    let mut values = sensitivity::outcomes(instance, times[times.len() - 1]);
    if let Ok(run) = simulate(instance, times) {
        for outcome in outcomes {
            if let Outcome::Tally(tally) = outcome {
                values.push(run.columns[*tally][times.len() - 1]);
            }
        }
        values.extend(&run.columns[column]);
    }
    values
}

/// It uses the inputs, the ranges, the number of samples and the seed of the Sobol indices.
pub async fn report(
    scenario: &Scenario,
    progress: &mut dyn FnMut(f64),
) -> Result<PrccReport, Message> {
    let instance = scenario.instance()?;
    let inputs = scenario.settings().inputs(keys::SOBOL_INPUTS);
    if inputs.len() > limits::SOBOL_INPUTS {
        let text = say!("At most {} inputs can vary together.", limits::SOBOL_INPUTS);
        return Err(Message::error(text).with_key(keys::SOBOL_INPUTS));
    }
    let ranges: Vec<(f64, f64)> = inputs
        .iter()
        .map(|&input| scenario.sobol_range(input))
        .collect();
    for &(from, to) in &ranges {
        check_range(from, to)?;
    }
    let (sample_count, seed) = scenario.sobol_plan();
    let points = latin_hypercube(&ranges, sample_count, seed);
    let outcomes = Outcome::all_of(scenario.model());
    let column = followed_column(scenario)?;
    let times: Vec<f64> = (1..=TIMES)
        .map(|index| scenario.days() * (f64::from(index) / f64::from(TIMES)))
        .collect();
    let width = outcomes.len() + times.len();

    let parts: Vec<&[Vec<f64>]> = points.chunks(SAMPLES_IN_PART).collect();
    let evaluate_part = |part: usize| {
        let mut values = Vec::new();
        for point in parts[part] {
            let changes: Vec<_> = inputs.iter().copied().zip(point.iter().copied()).collect();
            let row_end = values.len() + width;
            if let Ok(sampled) = instance.with_all(&changes) {
                values.extend(evaluate(&sampled, &outcomes, column, &times));
            }
            values.resize(row_end, f64::NAN);
        }
        Ok(values)
    };
    let mut table = Vec::new();
    pool::stage(parts.len(), &|| Box::new(&evaluate_part), &mut |values| {
        table.extend(values);
        progress(table.len() as f64 / (width * sample_count) as f64);
    })
    .await?;

    let values_at =
        |position: usize| -> Vec<f64> { table.chunks(width).map(|row| row[position]).collect() };
    let correlate = |position: usize| partial_rank_correlations(&points, &values_at(position));
    Ok(PrccReport {
        sample_count,
        by_time: (outcomes.len()..width)
            .map(|position| partial_rank_coefficients(&points, &values_at(position)))
            .collect(),
        outcomes: outcomes.into_iter().zip((0..).map(correlate)).collect(),
        column,
        times,
    })
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PrccEntry {
    #[serde(flatten)]
    pub coefficient: Interval,
    pub monotone: bool,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PrccOverTime {
    /// The series.
    pub name: String,
    pub t: Vec<f64>,
    /// By input, then by time.
    pub values: IndexMap<String, Vec<Option<f64>>>,
}

impl PrccReport {
    /// The coefficient of an input, by its position, at each time.
    pub fn over_time(&self, position: usize) -> Vec<Option<f64>> {
        self.by_time
            .iter()
            .map(|found| Some(found.as_ref()?[position]))
            .collect()
    }

    /// By outcome, then by input. What they must be read with is appended to `notes`.
    pub(super) fn entries(
        &self,
        scenario: &Scenario,
        notes: &mut Vec<Message>,
    ) -> IndexMap<String, IndexMap<String, PrccEntry>> {
        let model = scenario.model();
        let mut by_outcome = IndexMap::new();
        for (outcome, found) in &self.outcomes {
            let Some(found) = found else { continue };
            let outcome = outcome.name(model);
            let mut entries = IndexMap::new();
            for (position, name) in input_names(scenario).enumerate() {
                let monotone = found.is_monotone[position];
                if !monotone {
                    notes.push(not_monotone_warning(
                        &format!("`{}`", quote(&outcome)),
                        &format!("`{name}`"),
                    ));
                }
                let coefficient = found.coefficients[position].into();
                entries.insert(
                    name,
                    PrccEntry {
                        coefficient,
                        monotone,
                    },
                );
            }
            by_outcome.insert(outcome, entries);
        }
        by_outcome
    }

    pub(super) fn time_entry(&self, scenario: &Scenario) -> PrccOverTime {
        PrccOverTime {
            name: scenario.model().column(self.column).name.clone(),
            t: self.times.clone(),
            values: input_names(scenario)
                .zip((0..).map(|position| self.over_time(position)))
                .collect(),
        }
    }
}

fn input_names(scenario: &Scenario) -> impl Iterator<Item = String> {
    let inputs = scenario.settings().inputs(keys::SOBOL_INPUTS);
    inputs
        .iter()
        .map(|&input| scenario.model().input(input).name.clone())
}

pub fn not_monotone_warning(outcome: &str, input: &str) -> Message {
    Message::warning(say!(
        "{outcome} both rises and falls with {input}, so that rank correlation understates its effect. Use the Sobol indices instead."
    ))
}
