//! Partial rank correlation coefficients on a Latin hypercube sample (Marino et al. 2008).

use super::Estimate;
use crate::numerics::linalg::Matrix;
use crate::numerics::statistics::mean;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

/// The samples that an estimate needs, besides one for each input.
const MIN_SPARE_SAMPLES: usize = 8;
/// The groups of the jackknife, and Student's t for them.
const GROUPS: usize = 32;
const T_95: f64 = 2.04;
/// Keeps the correlation matrix regular when one input decides the outcome's rank.
const RIDGE: f64 = 1e-10;
/// The parts of an input's range whose means are compared, to see whether the outcome both rises and falls.
const BINS: usize = 8;
/// A rise or a fall counts if it is this many standard errors, and this many standard deviations of a rank.
const MIN_STANDARD_ERRORS: f64 = 4.0;
const MIN_CHANGE: f64 = 0.1;

/// `count` points, of which one lies in each of `count` equal parts of every range.
pub fn latin_hypercube(ranges: &[(f64, f64)], count: usize, seed: u32) -> Vec<Vec<f64>> {
    let mut random = Pcg64::seed_from_u64(seed.into());
    let mut points = vec![Vec::with_capacity(ranges.len()); count];
    let mut strata: Vec<u32> = (0..count as u32).collect();
    for &(low, high) in ranges {
        strata.shuffle(&mut random);
        for (point, &stratum) in points.iter_mut().zip(&strata) {
            let share = (f64::from(stratum) + random.random::<f64>()) / count as f64;
            point.push(low + (high - low) * share);
        }
    }
    points
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RankCorrelations {
    /// For each input, with its 95% interval.
    pub coefficients: Vec<Estimate>,
    /// For each input, whether the outcome was not seen both to rise and to fall with it.
    pub is_monotone: Vec<bool>,
    /// The points at which the outcome was finite.
    pub samples: usize,
}

/// The ranks of the inputs and then of the outcome, as columns, and the inverse of their correlations.
struct RankedSample {
    ranks: Matrix,
    precision: Matrix,
}

impl RankedSample {
    fn new(points: &[Vec<f64>], outcomes: &[f64], rows: &[usize]) -> Option<Self> {
        let input_count = points.first()?.len();
        let value = |row: usize, column: usize| *points[row].get(column).unwrap_or(&outcomes[row]);
        let mut ranks = Vec::new();
        for column in 0..=input_count {
            ranks.extend(standardised_ranks(
                rows.iter().map(|&row| value(row, column)).collect(),
            )?);
        }
        let ranks = Matrix::from_vec(rows.len(), input_count + 1, ranks);
        let ridge = Matrix::identity(input_count + 1, input_count + 1) * RIDGE;
        let precision = (ranks.tr_mul(&ranks) / rows.len() as f64 + ridge).try_inverse()?;
        Some(Self { ranks, precision })
    }

    fn coefficients(&self) -> Vec<f64> {
        let precision = &self.precision;
        let outcome = precision.nrows() - 1;
        let coefficient = |input: usize| {
            let scale = (precision[(input, input)] * precision[(outcome, outcome)]).sqrt();
            (-precision[(input, outcome)] / scale).clamp(-1.0 + RIDGE, 1.0 - RIDGE)
        };
        (0..outcome).map(coefficient).collect()
    }

    /// Judged on the partial residuals, from which the other inputs' effects are removed.
    fn is_monotone_in(&self, input: usize) -> bool {
        let outcome = self.precision.nrows() - 1;
        let mut weights = self.precision.column(outcome) / self.precision[(outcome, outcome)];
        weights[input] = 0.0;
        is_monotone(
            self.ranks.column(input).as_slice(),
            (&self.ranks * weights).as_slice(),
        )
    }
}

/// The rows whose outcome is finite; `None` if those are too few, or do not vary.
fn usable_rows(points: &[Vec<f64>], outcomes: &[f64]) -> Option<Vec<usize>> {
    let rows: Vec<usize> = (0..outcomes.len())
        .filter(|&row| outcomes[row].is_finite())
        .collect();
    let values: Vec<f64> = rows.iter().map(|&row| outcomes[row]).collect();
    (rows.len() >= points.first()?.len() + MIN_SPARE_SAMPLES && varies(&values)).then_some(rows)
}

/// The coefficients of [`partial_rank_correlations`] alone, which cost far less.
pub fn partial_rank_coefficients(points: &[Vec<f64>], outcomes: &[f64]) -> Option<Vec<f64>> {
    Some(RankedSample::new(points, outcomes, &usable_rows(points, outcomes)?)?.coefficients())
}

/// `outcomes` has a value for each point. `None` if they do not vary, or too few are finite.
///
/// The intervals are by a grouped jackknife of Fisher's transformation. Its usual standard error is
/// for normal variables, and is too small for the ranks of an outcome that its inputs determine.
pub fn partial_rank_correlations(
    points: &[Vec<f64>],
    outcomes: &[f64],
) -> Option<RankCorrelations> {
    let rows = usable_rows(points, outcomes)?;
    let sample = RankedSample::new(points, outcomes, &rows)?;
    let values = sample.coefficients();
    let group_count = GROUPS.min(rows.len());
    let without_group = |group: usize| {
        let kept: Vec<usize> = (0..rows.len())
            .filter(|index| index % group_count != group)
            .map(|index| rows[index])
            .collect();
        // If the rest does not vary, it shows no correlation.
        RankedSample::new(points, outcomes, &kept)
            .map_or(vec![0.0; values.len()], |rest| rest.coefficients())
    };
    let replicates: Vec<Vec<f64>> = (0..group_count).map(without_group).collect();
    let estimate = |(input, &value): (usize, &f64)| {
        let transformed: Vec<f64> = replicates
            .iter()
            .map(|replicate| replicate[input].atanh())
            .collect();
        let centre = mean(&transformed);
        let squares: f64 = transformed
            .iter()
            .map(|replicate| (replicate - centre).powi(2))
            .sum();
        let margin = T_95 * (squares * (1.0 - 1.0 / group_count as f64)).sqrt();
        Estimate {
            value,
            low: (value.atanh() - margin).tanh(),
            high: (value.atanh() + margin).tanh(),
        }
    };
    Some(RankCorrelations {
        coefficients: values.iter().enumerate().map(estimate).collect(),
        is_monotone: (0..values.len())
            .map(|input| sample.is_monotone_in(input))
            .collect(),
        samples: rows.len(),
    })
}

/// Whether values differ by more than the solver's error, whose ranks would mean nothing.
fn varies(values: &[f64]) -> bool {
    values
        .iter()
        .any(|value| (value - values[0]).abs() > 1e-7 * values[0].abs())
}

fn sorted_order(values: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    order
}

/// Ranks with a mean of 0 and a variance of 1. Ties share their mean rank.
fn standardised_ranks(values: Vec<f64>) -> Option<Vec<f64>> {
    let mut ranks = vec![0.0; values.len()];
    let mut below = 0;
    for tied in sorted_order(&values).chunk_by(|&a, &b| values[a] == values[b]) {
        for &row in tied {
            ranks[row] = below as f64 + 0.5 * tied.len() as f64 - 0.5 * values.len() as f64;
        }
        below += tied.len();
    }
    let sd = (ranks.iter().map(|rank| rank * rank).sum::<f64>() / ranks.len() as f64).sqrt();
    (sd > 0.0).then(|| ranks.iter().map(|rank| rank / sd).collect())
}

/// Compares the means of `responses` in equal parts of the order of `inputs`.
fn is_monotone(inputs: &[f64], responses: &[f64]) -> bool {
    let ordered: Vec<f64> = sorted_order(inputs)
        .into_iter()
        .map(|row| responses[row])
        .collect();
    let bin_size = ordered.len().div_ceil(BINS).max(4);
    let mut bins = Vec::new();
    for bin in ordered.chunks_exact(bin_size) {
        let centre = mean(bin);
        let variance = bin
            .iter()
            .map(|value| (value - centre).powi(2))
            .sum::<f64>()
            / (bin_size - 1) as f64;
        bins.push([centre, variance / bin_size as f64]);
    }
    let has_change = |sign: f64| {
        bins.iter()
            .enumerate()
            .any(|(index, [earlier, earlier_variance])| {
                bins[index + 1..].iter().any(|[later, later_variance]| {
                    let noise = MIN_STANDARD_ERRORS * (earlier_variance + later_variance).sqrt();
                    sign * (later - earlier) > noise.max(MIN_CHANGE)
                })
            })
    };
    !(has_change(1.0) && has_change(-1.0))
}
