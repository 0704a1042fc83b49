//! Elasticities of R₀, and Sobol indices.

use super::declaration::{
    AnalysisResult, Computation, Declaration, Request, all_finite, all_notes,
};
use super::prcc::{self, PrccEntry, PrccOverTime};
use super::table::Table;
use crate::link::{Message, keys};
use crate::pool;
use crate::progress::report;
use crate::scenario::Scenario;
use denguelab_core::sensitivity::{self, Estimate, Indices, Sobol};
use denguelab_core::{Failure, Input, Model, rounded};
use denguelab_series::surveillance;
use denguelab_words::say;
use indexmap::IndexMap;
use serde::Serialize;

pub use sensitivity::elasticities;

const DEFAULT_SOBOL_ROWS: f64 = 256.0;
/// What Sobol indices are found for, in the order of [`sensitivity::outcomes`].
pub(super) const SOBOL_OUTCOMES: [&str; 3] = ["r0", "peak", "total"];

pub(super) const SENSITIVITY: Declaration<SensitivityAnswer> = Declaration {
    name: "sensitivity",
    about: "The elasticities of R₀, and with `sobol.inputs=a,b` the Sobol indices and partial rank correlations of R₀, the peak and the total",
    help: "",
    keys: &[
        keys::SOBOL_INPUTS,
        keys::SOBOL_SAMPLES,
        keys::PRCC_SHOW,
        keys::SEED,
        keys::DAYS,
    ],
    answer: Computation::Parallel(|request| Box::pin(answer(request))),
    table: |answer| Table::quantities(answer, &["prcc_over_time"]),
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SensitivityAnswer {
    pub leading_strain: u32,
    pub elasticity: IndexMap<String, Option<f64>>,
    pub strains: IndexMap<String, IndexMap<String, Option<f64>>>,
    /// By outcome, then by input.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub sobol: IndexMap<&'static str, IndexMap<String, SobolEntry>>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub prcc: IndexMap<String, IndexMap<String, PrccEntry>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub prcc_over_time: Option<PrccOverTime>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SobolEntry {
    pub first: Interval,
    pub total: Interval,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Interval {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl From<Estimate> for Interval {
    fn from(Estimate { value, low, high }: Estimate) -> Self {
        Self { value, low, high }
    }
}

impl From<surveillance::Estimate> for Interval {
    fn from(surveillance::Estimate { value, low, high }: surveillance::Estimate) -> Self {
        Self { value, low, high }
    }
}

impl Scenario {
    /// The range of an input for Sobol indices: the link's, or else within 25% of its present value.
    pub fn sobol_range(&self, input: Input) -> (f64, f64) {
        let (default_low, default_high) = self.default_sobol_range(input);
        let name = &self.model().input(input).name;
        let end = |key_prefix: &str, default: f64| {
            let chosen = self.settings().number(&format!("{key_prefix}{name}"));
            chosen.unwrap_or(rounded(default, 3).parse().unwrap_or(default))
        };
        let [from_prefix, to_prefix] = keys::PER_INPUT;
        (end(from_prefix, default_low), end(to_prefix, default_high))
    }

    /// 25% either side of an input's value, kept within its range if the value is.
    fn default_sobol_range(&self, input: Input) -> (f64, f64) {
        let value = self
            .instance_without_link_measures()
            .map_or(0.0, |instance| instance.value(input));
        let (least, most) = self.range(input);
        let scale = if value == 0.0 {
            most - least
        } else {
            value.abs()
        };
        let low = value - 0.25 * scale;
        let high = value + 0.25 * scale;
        if (least..=most).contains(&value) {
            (low.max(least), high.min(most))
        } else {
            (low, high)
        }
    }

    /// The number of rows of samples, and the seed.
    pub fn sobol_plan(&self) -> (usize, u32) {
        let rows = self
            .settings()
            .number(keys::SOBOL_SAMPLES)
            .unwrap_or(DEFAULT_SOBOL_ROWS);
        (rows as usize, self.seed())
    }

    /// Evaluates the model on the design of Saltelli et al. (2010) for the inputs of `sobol.inputs`.
    /// `progress` receives the samples after each row.
    pub fn sobol(&self, progress: &mut dyn FnMut(&Sobol)) -> Result<Sobol, Failure> {
        pool::run_here(self.sobol_stage(progress))
    }

    #[doc(hidden)]
    pub async fn sobol_stage(&self, progress: &mut dyn FnMut(&Sobol)) -> Result<Sobol, Failure> {
        let inputs = self.settings().inputs(keys::SOBOL_INPUTS);
        let instance = self.instance()?;
        let (row_count, seed) = self.sobol_plan();
        let ranges: Vec<(f64, f64)> = inputs
            .iter()
            .map(|&input| self.sobol_range(input))
            .collect();
        // The workers read their points from one copy while the other collects the outcomes.
        let design = Sobol::new(ranges.clone(), seed)?;
        let mut samples = Sobol::new(ranges, seed)?;

        let evaluate_row = |row: usize| {
            let mut outcomes = Vec::new();
            for point in design.points(row) {
                let changes: Vec<_> = inputs.iter().copied().zip(point).collect();
                match instance.with_all(&changes) {
                    Ok(sampled) => outcomes.extend(sensitivity::outcomes(&sampled, self.days())),
                    Err(_) => outcomes.extend([f64::NAN; SOBOL_OUTCOMES.len()]),
                }
            }
            Ok(outcomes)
        };
        pool::stage(row_count, &|| Box::new(&evaluate_row), &mut |outcomes| {
            let mut by_point = outcomes.chunks(SOBOL_OUTCOMES.len());
            samples.add_row(|_| by_point.next().unwrap_or_default().to_vec());
            progress(&samples);
        })
        .await?;
        Ok(samples)
    }
}

async fn answer(request: Request<'_>) -> AnalysisResult<SensitivityAnswer> {
    let Request {
        scenario, instance, ..
    } = request;
    let model = scenario.model();
    let elasticities = elasticities(instance, &mut report)?;
    let mut notes = all_notes(instance, &elasticities.notes);
    let (leading_strain, leading_values) = &elasticities.strains[elasticities.leading];
    let strains = elasticities
        .strains
        .iter()
        .map(|(strain, values)| (strain.to_string(), by_parameter_name(model, values)))
        .collect();
    let mut answer = SensitivityAnswer {
        leading_strain: *leading_strain,
        elasticity: by_parameter_name(model, leading_values),
        strains,
        sobol: sobol_indices(scenario, &mut notes).await?,
        prcc: IndexMap::new(),
        prcc_over_time: None,
    };
    if !scenario.settings().inputs(keys::SOBOL_INPUTS).is_empty() {
        let correlations = prcc::report(scenario, &mut |_| {}).await?;
        answer.prcc = correlations.entries(scenario, &mut notes);
        answer.prcc_over_time = Some(correlations.time_entry(scenario));
    }
    Ok((answer, notes))
}

fn by_parameter_name(model: &Model, values: &[f64]) -> IndexMap<String, Option<f64>> {
    model
        .parameters()
        .iter()
        .map(|parameter| parameter.quantity.name.clone())
        .zip(all_finite(values.to_vec()))
        .collect()
}

/// The first-order and total Sobol indices, by outcome and then by input. Empty without `sobol.inputs`.
async fn sobol_indices(
    scenario: &Scenario,
    notes: &mut Vec<Message>,
) -> Result<IndexMap<&'static str, IndexMap<String, SobolEntry>>, Failure> {
    let mut by_outcome = IndexMap::new();
    let inputs = scenario.settings().inputs(keys::SOBOL_INPUTS);
    if inputs.is_empty() {
        return Ok(by_outcome);
    }
    let samples = scenario.sobol_stage(&mut |_| {}).await?;
    for (outcome_index, outcome) in SOBOL_OUTCOMES.into_iter().enumerate() {
        let Some(indices) = samples.indices(outcome_index) else {
            notes.push(Message::remark(say!(
                "`{outcome}` has no Sobol indices: it does not vary over these ranges, or has no finite value."
            )));
            continue;
        };
        if indices.rows < samples.rows() {
            notes.push(Message::remark(say!(
                "`{outcome}` had no finite value in {} of {} rows of samples, which are left out.",
                samples.rows() - indices.rows,
                samples.rows()
            )));
        }
        by_outcome.insert(outcome, sobol_entries(scenario.model(), inputs, &indices));
    }
    Ok(by_outcome)
}

fn sobol_entries(
    model: &Model,
    inputs: &[Input],
    indices: &Indices,
) -> IndexMap<String, SobolEntry> {
    let mut entries = IndexMap::new();
    for (position, &input) in inputs.iter().enumerate() {
        let entry = SobolEntry {
            first: indices.first[position].into(),
            total: indices.total[position].into(),
        };
        entries.insert(model.input(input).name.clone(), entry);
    }
    entries
}
