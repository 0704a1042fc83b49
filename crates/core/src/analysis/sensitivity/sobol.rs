//! Sobol's indices, by the design of Saltelli et al. (2010) on a scrambled Sobol sequence (Burley 2020).

use crate::analysis::outbreak::peak_and_total;
use crate::analysis::reproduction::Reproduction;
use crate::limits;
use crate::messages::{Failure, check_range};
use crate::model::Instance;
use denguelab_words::tr;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

const RESAMPLES: usize = 200;
/// The fewest usable rows that give an estimate.
const FEWEST_ROWS: usize = 8;

/// An index with its 95% bootstrap interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Indices {
    /// For each input, the share of the variance that it explains alone.
    pub first: Vec<Estimate>,
    /// For each input, the share that it has any part in.
    pub total: Vec<Estimate>,
    /// The rows in which the outcome always had a finite value.
    pub rows: usize,
}

/// R₀, the peak of infected people and the total of cases. NaN marks one that has no value.
pub fn outcomes(instance: &Instance<'_>, days: f64) -> Vec<f64> {
    let r0 = Reproduction::trial(instance)
        .and_then(|mut numbers| numbers.r0())
        .ok();
    let (peak, total) = peak_and_total(instance, days).unwrap_or_default();
    [r0, peak.map(|peak| peak.value), total]
        .map(|value| value.unwrap_or(f64::NAN))
        .to_vec()
}

/// Samples of some outcomes over uniform ranges of their inputs.
pub struct Sobol {
    ranges: Vec<(f64, f64)>,
    seed: u32,
    /// In each row, the outcomes at two points A and B, then at A with each input in turn taken from B.
    rows: Vec<Vec<Vec<f64>>>,
}

impl Sobol {
    pub fn new(ranges: Vec<(f64, f64)>, seed: u32) -> Result<Self, Failure> {
        ranges
            .iter()
            .try_for_each(|&(from, to)| check_range(from, to))?;
        if ranges.len() > limits::SOBOL_INPUTS {
            return Err(Failure::TooMany {
                what: tr!("inputs for Sobol indices"),
                limit: limits::SOBOL_INPUTS,
            });
        }
        Ok(Self {
            ranges,
            seed,
            rows: Vec::new(),
        })
    }

    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    /// Evaluates one more row, up to the limit. Estimates are best after a power of two.
    pub fn add_row(&mut self, mut outcomes: impl FnMut(&[f64]) -> Vec<f64>) {
        if self.rows.len() < limits::SOBOL_ROWS {
            self.rows.push(
                self.points(self.rows.len())
                    .iter()
                    .map(|point| outcomes(point))
                    .collect(),
            );
        }
    }

    /// The inputs at which a row needs its outcomes, in the order in which [`Sobol::add_row`] asks.
    pub fn points(&self, row: usize) -> Vec<Vec<f64>> {
        let count = self.ranges.len();
        let value = |input: usize, from_b: bool| {
            let (low, high) = self.ranges[input];
            low + (high - low)
                * f64::from(sobol_burley::sample(
                    row as u32,
                    (2 * input + usize::from(from_b)) as u32,
                    self.seed,
                ))
        };
        let point = |which: usize| {
            (0..count)
                .map(|input| value(input, which == 1 || which == input + 2))
                .collect::<Vec<f64>>()
        };
        (0..count + 2).map(point).collect()
    }

    /// The indices of one outcome; `None` if it does not vary or too seldom has a value.
    pub fn indices(&self, outcome: usize) -> Option<Indices> {
        let all = self.rows.iter().map(|row| {
            row.iter()
                .map(|outcomes| outcomes[outcome])
                .collect::<Vec<f64>>()
        });
        let rows: Vec<Vec<f64>> = all
            .filter(|row| row.iter().all(|value| value.is_finite()))
            .collect();
        let whole =
            estimate(&rows.iter().collect::<Vec<_>>()).filter(|_| rows.len() >= FEWEST_ROWS)?;
        let mut random = Pcg64::seed_from_u64(self.seed.into());
        let mut resample = || {
            (0..rows.len())
                .map(|_| &rows[random.random_range(0..rows.len() as u32) as usize])
                .collect::<Vec<_>>()
        };
        let others: Vec<_> = (0..RESAMPLES)
            .filter_map(|_| estimate(&resample()))
            .collect();
        let with_interval = |input: usize, kind: usize| {
            let mut values: Vec<f64> = others
                .iter()
                .map(|other| other[input][kind])
                .chain([whole[input][kind]])
                .collect();
            values.sort_by(f64::total_cmp);
            Estimate {
                value: whole[input][kind],
                low: values[values.len() / 40],
                high: values[values.len() - 1 - values.len() / 40],
            }
        };
        let [first, total] = [0, 1].map(|kind| {
            (0..self.ranges.len())
                .map(|input| with_interval(input, kind))
                .collect()
        });
        Some(Indices {
            first,
            total,
            rows: rows.len(),
        })
    }
}

/// Each input's first-order and total index.
fn estimate(rows: &[&Vec<f64>]) -> Option<Vec<[f64; 2]>> {
    let average = |term: &dyn Fn(&[f64]) -> f64| {
        rows.iter().map(|row| term(row)).sum::<f64>() / rows.len() as f64
    };
    let mean = average(&|row| 0.5 * (row[0] + row[1]));
    let variance = average(&|row| 0.5 * ((row[0] - mean).powi(2) + (row[1] - mean).powi(2)));
    let indices = |mixed: usize| {
        [
            average(&|row| (row[1] - mean) * (row[mixed] - row[0])) / variance,
            average(&|row| 0.5 * (row[0] - row[mixed]).powi(2)) / variance,
        ]
    };
    (variance > 1e-14 * mean * mean).then(|| (2..rows[0].len()).map(indices).collect())
}
