//! Elasticities of R₀, and Sobol indices.

use super::declaration::{Declaration, Found, Request, all_finite, notes};
use super::table::Table;
use crate::link::{Level, Message, keys};
use crate::pool::spread;
use crate::progress::tell;
use crate::scenario::Scenario;
use denguelab_core::sensitivity::{self, Estimate, Sobol};
use denguelab_core::{Failure, Input};
use denguelab_words::say;
use indexmap::IndexMap;
use serde::Serialize;

pub use sensitivity::elasticities;

const SOBOL_ROWS: f64 = 256.0;
/// What Sobol indices are found for, in the order of [`sensitivity::outcomes`].
const SOBOL_OUTCOMES: [&str; 3] = ["r0", "peak", "total"];

pub(super) const SENSITIVITY: Declaration<SensitivityAnswer> = Declaration {
    name: "sensitivity",
    about: "The elasticities of R₀, and with `sobol.inputs=a,b` the Sobol indices of R₀, the peak and the total",
    help: "",
    keys: &[
        keys::SOBOL_INPUTS,
        keys::SOBOL_SAMPLES,
        keys::SEED,
        keys::DAYS,
    ],
    answer,
    table: |answer| Table::quantities(answer, &[]),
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

impl Scenario {
    /// The range of an input for Sobol indices: the link's, or else within 25% of its present value.
    pub fn sobol_range(&self, input: Input) -> (f64, f64) {
        let value = self
            .instance_keeping(|_| true)
            .map_or(0.0, |instance| instance.value(input));
        let (least, most) = self.range(input);
        let tidy = |end: f64| denguelab_core::rounded(end, 3).parse().unwrap_or(end);
        let reach = 0.25
            * if value == 0.0 {
                most - least
            } else {
                value.abs()
            };
        let usual = if (least..=most).contains(&value) {
            [(value - reach).max(least), (value + reach).min(most)]
        } else {
            [value - reach, value + reach]
        };
        let end = |side: usize| {
            self.settings()
                .number(&format!(
                    "{}{}",
                    keys::PER_INPUT[side],
                    self.model().input(input).name
                ))
                .unwrap_or(tidy(usual[side]))
        };
        (end(0), end(1))
    }

    /// The rows of samples, and the seed.
    pub fn sobol_plan(&self) -> (usize, u32) {
        (
            self.settings()
                .number(keys::SOBOL_SAMPLES)
                .unwrap_or(SOBOL_ROWS) as usize,
            self.seed(),
        )
    }

    /// Samples the inputs of `sobol.inputs`, and shows `progress` the samples after each row.
    pub fn sobol(&self, progress: &mut dyn FnMut(&Sobol)) -> Result<Sobol, Failure> {
        let (inputs, instance, (rows, seed)) = (
            self.settings().inputs(keys::SOBOL_INPUTS),
            self.instance()?,
            self.sobol_plan(),
        );
        let new = || {
            Sobol::new(
                inputs
                    .iter()
                    .map(|&input| self.sobol_range(input))
                    .collect(),
                seed,
            )
        };
        let (design, mut sobol) = (new()?, new()?);
        let outcomes = |values: Vec<f64>| {
            let changes: Vec<_> = inputs.iter().copied().zip(values).collect();
            instance
                .with_all(&changes)
                .map_or(vec![f64::NAN; SOBOL_OUTCOMES.len()], |other| {
                    sensitivity::outcomes(&other, self.days())
                })
        };
        let compute = |row: usize| Ok(design.points(row).into_iter().flat_map(&outcomes).collect());
        spread(rows, &|| Box::new(&compute), &mut |row| {
            let mut outcomes = row.chunks(SOBOL_OUTCOMES.len());
            sobol.add_row(|_| outcomes.next().unwrap_or_default().to_vec());
            progress(&sobol);
        })?;
        Ok(sobol)
    }
}

fn answer(
    Request {
        scenario, instance, ..
    }: Request<'_>,
) -> Found<SensitivityAnswer> {
    let (model, found) = (scenario.model(), elasticities(instance, &mut tell)?);
    let by_name = |values: &[f64]| {
        model
            .parameters()
            .iter()
            .map(|own| own.quantity.name.clone())
            .zip(all_finite(values.to_vec()))
            .collect()
    };
    let mut notes = notes(instance, &found.notes);
    let mut sobol = IndexMap::new();
    let inputs = scenario.settings().inputs(keys::SOBOL_INPUTS);
    if !inputs.is_empty() {
        let samples = scenario.sobol(&mut |_| {})?;
        for (place, outcome) in SOBOL_OUTCOMES.into_iter().enumerate() {
            let indices = samples.indices(place);
            let caveat = match &indices {
                None => say!(
                    "`{outcome}` has no Sobol indices: it does not vary over these ranges, or has no finite value."
                ),
                Some(own) if own.rows < samples.rows() => say!(
                    "`{outcome}` had no finite value in {} of {} rows of samples, which are left out.",
                    samples.rows() - own.rows,
                    samples.rows()
                ),
                Some(_) => String::new(),
            };
            notes.extend((!caveat.is_empty()).then(|| Message::new(Level::Remark, caveat)));
            let Some(indices) = indices else { continue };
            let entry = |(i, &input): (usize, &Input)| {
                (
                    model.input(input).name.clone(),
                    SobolEntry {
                        first: indices.first[i].into(),
                        total: indices.total[i].into(),
                    },
                )
            };
            sobol.insert(outcome, inputs.iter().enumerate().map(entry).collect());
        }
    }
    let (leading_strain, leading) = &found.strains[found.leading];
    let strains = found
        .strains
        .iter()
        .map(|(strain, values)| (strain.to_string(), by_name(values)))
        .collect();
    Ok((
        SensitivityAnswer {
            leading_strain: *leading_strain,
            elasticity: by_name(leading),
            strains,
            sobol,
        },
        notes,
    ))
}
