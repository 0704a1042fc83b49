//! The instantaneous reproduction number of Cori et al. (2013), with or without an allowance for
//! noise in the reports.

use super::noise::overdispersion;
use super::{Counts, Estimate};
use statrs::distribution::{ContinuousCDF, Gamma};
use statrs::function::gamma::gamma_lr;

/// EpiEstim's gamma prior, of mean 5 and standard deviation 5.
const PRIOR_SHAPE: f64 = 1.0;
const PRIOR_RATE: f64 = 0.2;
/// The weights of an interval are followed until this little of them is left.
const NEGLIGIBLE_WEIGHT: f64 = 1e-12;
/// With noise, a window has no estimate if it expects fewer cases than this at Rt = 1,
const MIN_EXPECTED_CASES: f64 = 5.0;
/// or if less than this part of the weight of the earlier cases lies on known rows.
const MIN_KNOWN_WEIGHT: f64 = 0.75;

/// The days from one case to the next, as a gamma distribution.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GenerationInterval {
    pub mean: f64,
    pub sd: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Noise {
    /// As EpiEstim assumes.
    Poisson,
    /// Negative binomial, of a size that is estimated from the series.
    Estimated,
}

#[derive(Clone, Copy, Debug)]
pub struct RowEstimate {
    pub rt: Estimate,
    /// The probability that Rt is above 1.
    pub growing: f64,
}

impl GenerationInterval {
    /// The share of a case's offspring that falls in each later row, from its own on. It is Cori's
    /// discretisation. An interval of more than a row is shifted by one, as in EpiEstim, so that no
    /// offspring falls in the case's own row.
    pub fn weights(self, step: f64, max_count: usize) -> Vec<f64> {
        let shift = if self.mean > step { 1.0 } else { 0.0 };
        let mean = self.mean / step - shift;
        let scale = (self.sd / step).powi(2) / mean;
        let shape = mean / scale;
        // The integral of the distribution function, whose second differences are the weights.
        let integral = |rows: f64| match (rows - shift) / scale {
            x if x > 0.0 => (rows - shift) * gamma_lr(shape, x) - mean * gamma_lr(shape + 1.0, x),
            _ => 0.0,
        };
        let mut weights = Vec::new();
        let mut total = 0.0;
        while weights.len() < max_count && total < 1.0 - NEGLIGIBLE_WEIGHT {
            let lag = weights.len() as f64;
            let weight = (integral(lag + 1.0) - 2.0 * integral(lag) + integral(lag - 1.0)).max(0.0);
            weights.push(weight);
            total += weight;
        }
        weights
    }
}

/// Rt over the `window` rows that end with each row. `intervals` has that of each row.
pub fn estimate(
    counts: &Counts,
    intervals: &[GenerationInterval],
    window: usize,
    noise: Noise,
) -> Vec<Option<RowEstimate>> {
    let renewal = Renewal::new(counts, intervals, noise);
    let estimate_at = |row: usize| {
        // EpiEstim's first window starts with the second row, and ends after the mean interval.
        let first = (row + 1).checked_sub(window).filter(|&first| first >= 1)?;
        let is_late_enough = (row + 1) as f64 * counts.series.step > intervals[row].mean;
        let posterior = renewal.posterior(first, row).filter(|_| is_late_enough)?;
        Some(RowEstimate {
            rt: Estimate {
                value: posterior.shape() / posterior.rate(),
                low: posterior.inverse_cdf(0.025),
                high: posterior.inverse_cdf(0.975),
            },
            growing: posterior.sf(1.0),
        })
    };
    (0..renewal.cases.len()).map(estimate_at).collect()
}

/// The renewal equation: a row's expected cases are Rt times a weighted sum of earlier cases.
struct Renewal {
    cases: Vec<f64>,
    /// The weights of each distinct interval, and for each row the index of its own.
    weights: Vec<Vec<f64>>,
    weight_indexes: Vec<usize>,
    /// `None` for Poisson noise.
    overdispersion: Option<f64>,
}

impl Renewal {
    fn new(counts: &Counts, intervals: &[GenerationInterval], noise: Noise) -> Self {
        let cases = match noise {
            Noise::Poisson => counts.series.values.clone(),
            Noise::Estimated => counts.trusted(),
        };
        let max_lags = (10.0 * counts.rows_per_year()) as usize;
        let mut weights = Vec::new();
        let mut weight_indexes = Vec::new();
        for (row, interval) in intervals.iter().enumerate() {
            if row == 0 || *interval != intervals[row - 1] {
                weights.push(interval.weights(counts.series.step, max_lags));
            }
            weight_indexes.push(weights.len() - 1);
        }
        Self {
            overdispersion: (noise == Noise::Estimated).then(|| overdispersion(&cases)),
            cases,
            weights,
            weight_indexes,
        }
    }

    /// The weights of the rows from `row` back, with those of missing rows shared among the others.
    /// `None` if too much is missing. As in EpiEstim, Poisson noise assumes no cases before the first row.
    fn known_weights(&self, row: usize) -> Option<Vec<f64>> {
        let mut weights = self.weights[self.weight_indexes[row]].clone();
        let before_start: f64 = weights.drain(weights.len().min(row + 1)..).sum();
        let mut missing = if self.overdispersion.is_some() {
            before_start
        } else {
            0.0
        };
        for (lag, weight) in weights.iter_mut().enumerate() {
            if self.cases[row - lag].is_nan() {
                missing += std::mem::take(weight);
            }
        }
        for weight in &mut weights {
            *weight /= 1.0 - missing;
        }
        (1.0 - missing >= MIN_KNOWN_WEIGHT).then_some(weights)
    }

    fn posterior(&self, first: usize, last: usize) -> Option<Gamma> {
        // By rows back from the last: whether a row is in the window, and its weight as a source.
        let mut is_counted = vec![false; last - first + 1];
        let mut source_weights: Vec<f64> = Vec::new();
        for row in (first..=last)
            .rev()
            .filter(|&row| !self.cases[row].is_nan())
        {
            let Some(weights) = self.known_weights(row) else {
                continue;
            };
            let back = last - row;
            is_counted[back] = true;
            source_weights.resize(source_weights.len().max(back + weights.len()), 0.0);
            for (total, weight) in source_weights[back..].iter_mut().zip(weights) {
                *total += weight;
            }
        }
        if !is_counted[0] {
            return None;
        }
        is_counted.resize(source_weights.len(), false);
        // `max` makes a missing count, which has no weight, a zero.
        let cases: Vec<f64> = (0..source_weights.len())
            .map(|back| self.cases[last - back].max(0.0))
            .collect();
        let seen: f64 = cases
            .iter()
            .zip(&is_counted)
            .filter(|&(_, &is_counted)| is_counted)
            .map(|(cases, _)| cases)
            .sum();
        let expected: f64 = cases
            .iter()
            .zip(&source_weights)
            .map(|(cases, weight)| cases * weight)
            .sum();

        let inflation = match self.overdispersion {
            None => 1.0,
            Some(_) if expected < MIN_EXPECTED_CASES => return None,
            Some(_) if seen == 0.0 => 1.0,
            Some(overdispersion) => {
                // The delta method for log(seen/expected), over the Poisson variance of 1/seen.
                let mut variance = 0.0;
                for (back, &count) in cases.iter().enumerate() {
                    let slope = f64::from(u8::from(is_counted[back])) / seen
                        - source_weights[back] / expected;
                    variance += slope
                        * slope
                        * (count + overdispersion * count * count / (1.0 + overdispersion));
                }
                (variance * seen).max(1.0)
            }
        };
        Gamma::new(
            PRIOR_SHAPE + seen / inflation,
            PRIOR_RATE + expected / inflation,
        )
        .ok()
    }
}
