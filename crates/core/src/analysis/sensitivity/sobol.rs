//! Sobol's indices, by the design of Saltelli et al. (2010) on a scrambled Sobol sequence (Burley
//! 2020).
//!
//! Each row of the design has two independent points A and B, and then A with each input in turn
//! taken from B.

use crate::analysis::outbreak::peak_and_total;
use crate::analysis::reproduction::Reproduction;
use crate::limits;
use crate::messages::{Failure, check_range, counted};
use crate::model::Instance;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

const BOOTSTRAP_RESAMPLES: usize = 200;
/// The fewest usable rows that give an estimate.
const MIN_ROWS: usize = 8;
/// The indexes of the points within a row.
const A: usize = 0;
const B: usize = 1;
const FIRST_MIXED: usize = 2;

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
    /// For each input, the first-order index: the share of the variance that it explains alone.
    pub first: Vec<Estimate>,
    /// For each input, the total-effect index: its share of the variance, interactions included.
    pub total: Vec<Estimate>,
    /// The rows in which the outcome always had a finite value.
    pub rows: usize,
}

/// R₀, the peak of infected people and the total of cases. NaN marks one that has no value.
pub fn outcomes(instance: &Instance<'_>, days: f64) -> Vec<f64> {
    let r0 = Reproduction::without_notes(instance).and_then(|mut reproduction| reproduction.r0());
    let (peak, total) = peak_and_total(instance, days).unwrap_or_default();
    vec![
        r0.unwrap_or(f64::NAN),
        peak.map_or(f64::NAN, |peak| peak.value),
        total.unwrap_or(f64::NAN),
    ]
}

/// Samples of some outcomes over uniform ranges of their inputs.
pub struct Sobol {
    ranges: Vec<(f64, f64)>,
    seed: u32,
    /// The outcomes' values, indexed by row, then point, then outcome.
    rows: Vec<Vec<Vec<f64>>>,
}

impl Sobol {
    pub fn new(ranges: Vec<(f64, f64)>, seed: u32) -> Result<Self, Failure> {
        for &(from, to) in &ranges {
            check_range(from, to)?;
        }
        if ranges.len() > limits::SOBOL_INPUTS {
            return Err(Failure::TooMany {
                what: counted::SOBOL_INPUTS,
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
        if self.rows.len() >= limits::SOBOL_ROWS {
            return;
        }
        let points = self.points(self.rows.len());
        let row = points.iter().map(|point| outcomes(point)).collect();
        self.rows.push(row);
    }

    /// The inputs at which a row needs its outcomes, in the order in which [`Sobol::add_row`] asks.
    pub fn points(&self, row: usize) -> Vec<Vec<f64>> {
        let mut points = vec![self.base_point(row, A), self.base_point(row, B)];
        for input in 0..self.ranges.len() {
            let mut mixed = points[A].clone();
            mixed[input] = points[B][input];
            points.push(mixed);
        }
        points
    }

    /// The indices of one outcome; `None` if it does not vary or too seldom has a value.
    pub fn indices(&self, outcome: usize) -> Option<Indices> {
        let usable_rows = self.finite_rows(outcome);
        if usable_rows.len() < MIN_ROWS {
            return None;
        }
        let rows: Vec<&[f64]> = usable_rows.iter().map(Vec::as_slice).collect();
        let estimates = estimate_indices(&rows)?;
        let replicates = bootstrap(&rows, self.seed);

        let mut first = Vec::new();
        let mut total = Vec::new();
        for (input, estimate) in estimates.iter().enumerate() {
            let of_input = || replicates.iter().map(|replicate| &replicate[input]);
            let first_replicates = of_input().map(|indices| indices.first_order).collect();
            let total_replicates = of_input().map(|indices| indices.total).collect();
            first.push(with_percentile_interval(
                estimate.first_order,
                first_replicates,
            ));
            total.push(with_percentile_interval(estimate.total, total_replicates));
        }
        Some(Indices {
            first,
            total,
            rows: rows.len(),
        })
    }

    /// Point [`A`] or [`B`] of a row. They take alternate dimensions of the sequence.
    fn base_point(&self, row: usize, point: usize) -> Vec<f64> {
        let mut inputs = Vec::with_capacity(self.ranges.len());
        for (input, (low, high)) in self.ranges.iter().enumerate() {
            let dimension = 2 * input + point;
            let share = sobol_burley::sample(row as u32, dimension as u32, self.seed);
            inputs.push(low + (high - low) * f64::from(share));
        }
        inputs
    }

    /// The values of one outcome at the points of each row, for the rows in which all are finite.
    fn finite_rows(&self, outcome: usize) -> Vec<Vec<f64>> {
        let mut finite_rows = Vec::new();
        for row in &self.rows {
            let values: Vec<f64> = row.iter().map(|outcomes| outcomes[outcome]).collect();
            if values.iter().all(|value| value.is_finite()) {
                finite_rows.push(values);
            }
        }
        finite_rows
    }
}

/// The two indices of one input.
struct InputIndices {
    first_order: f64,
    total: f64,
}

/// Each input's first-order index by the estimator of Saltelli et al. (2010), and its total index
/// by that of Jansen (1999). `None` if the outcome does not vary.
fn estimate_indices(rows: &[&[f64]]) -> Option<Vec<InputIndices>> {
    let average = |term: &dyn Fn(&[f64]) -> f64| {
        rows.iter().map(|row| term(row)).sum::<f64>() / rows.len() as f64
    };
    let mean = average(&|row| 0.5 * (row[A] + row[B]));
    let variance = average(&|row| 0.5 * ((row[A] - mean).powi(2) + (row[B] - mean).powi(2)));
    let indices_of = |mixed: usize| InputIndices {
        first_order: average(&|row| (row[B] - mean) * (row[mixed] - row[A])) / variance,
        total: average(&|row| 0.5 * (row[A] - row[mixed]).powi(2)) / variance,
    };
    let varies = variance > 1e-14 * mean * mean;
    varies.then(|| (FIRST_MIXED..rows[0].len()).map(indices_of).collect())
}

/// The indices of resamples of the rows, drawn with replacement.
fn bootstrap(rows: &[&[f64]], seed: u32) -> Vec<Vec<InputIndices>> {
    let mut random = Pcg64::seed_from_u64(seed.into());
    let mut replicates = Vec::new();
    for _ in 0..BOOTSTRAP_RESAMPLES {
        let resample: Vec<&[f64]> = (0..rows.len())
            .map(|_| rows[random.random_range(0..rows.len() as u32) as usize])
            .collect();
        if let Some(replicate) = estimate_indices(&resample) {
            replicates.push(replicate);
        }
    }
    replicates
}

/// The 95% percentile interval, with the estimate itself counted among the replicates. Its ends are
/// the same number of replicates in from each side, so no quantile is interpolated.
fn with_percentile_interval(value: f64, mut replicates: Vec<f64>) -> Estimate {
    replicates.push(value);
    replicates.sort_by(f64::total_cmp);
    let tail_count = replicates.len() / 40;
    Estimate {
        value,
        low: replicates[tail_count],
        high: replicates[replicates.len() - 1 - tail_count],
    }
}
