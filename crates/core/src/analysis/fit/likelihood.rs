//! The loss: how far a fit's curve (the fitted values) is from the data.

use crate::numerics::minimum::{GOLDEN_SHARE, Trial, golden_section};
use libm::lgamma;
use std::convert::Infallible;
use std::f64::consts::TAU;
use std::ops::Range;

/// Added to an expected count, so that one stray case where the model has none costs much but not everything.
const FLOOR: f64 = 1e-8;
/// The logarithms of the least and the greatest dispersion. At the greatest, counts are as good as Poisson.
const LOG_DISPERSIONS: Range<f64> = -5.0..16.0;
const LOG_DISPERSION_PRECISION: f64 = 1e-3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Likelihood {
    /// Counts with variance μ + μ²/k. The dispersion k is estimated.
    NegativeBinomial,
    Poisson,
    /// Normal errors of one variance, which is estimated.
    LeastSquares,
    /// Variance proportional to the mean. Intervals are widened for residuals that come in runs.
    QuasiPoisson,
}

/// What is minimised.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Loss {
    /// Minus the log-likelihood.
    Of(Likelihood),
    /// Squared differences of logarithms, after `shift` is added. It has a gradient even far from
    /// the data.
    LogSquares { shift: f64 },
    /// The Poisson deviance, over twice the dispersion.
    Deviance { dispersion: f64 },
}

/// A value of the data, with the curve's.
#[derive(Clone, Copy)]
pub struct Row {
    pub observed: f64,
    pub expected: f64,
}

/// The derivatives of one row's cost with respect to its expected value.
pub struct Derivatives {
    pub first: f64,
    /// A positive approximation to the second derivative, as in Fisher scoring.
    pub second: f64,
}

/// The mean of a count, kept above zero.
fn count_mean(expected: f64) -> f64 {
    expected.max(0.0) + FLOOR
}

impl Likelihood {
    pub(super) fn is_for_counts(self) -> bool {
        self != Self::LeastSquares
    }

    /// `noise_parameter` is the negative binomial's k, the quasi-likelihood's dispersion, or the
    /// variance of normal errors.
    pub(super) fn variance(self, expected: f64, noise_parameter: f64) -> f64 {
        let mean = count_mean(expected);
        match self {
            Self::NegativeBinomial => mean * (1.0 + mean / noise_parameter),
            Self::Poisson => mean,
            Self::QuasiPoisson => noise_parameter * mean,
            Self::LeastSquares => noise_parameter,
        }
    }
}

fn negative_binomial_cost(rows: &[Row], k: f64) -> f64 {
    let log_gamma_k = lgamma(k);
    let cost = |row: &Row| {
        let count = row.observed;
        let mean = count_mean(row.expected);
        let normalisation = log_gamma_k + lgamma(count + 1.0) - lgamma(count + k);
        normalisation + k * (mean / k).ln_1p() + count * (k / mean).ln_1p()
    };
    rows.iter().map(cost).sum()
}

fn poisson_cost(row: &Row) -> f64 {
    let mean = count_mean(row.expected);
    mean - row.observed * mean.ln() + lgamma(row.observed + 1.0)
}

fn half_poisson_deviance(row: &Row) -> f64 {
    let count = row.observed;
    let mean = count_mean(row.expected);
    let log_ratio = if count > 0.0 {
        count * (count / mean).ln()
    } else {
        0.0
    };
    mean - count + log_ratio
}

fn normal_cost(row: &Row, variance: f64) -> f64 {
    0.5 * ((TAU * variance).ln() + (row.observed - row.expected).powi(2) / variance)
}

fn log_residual(row: &Row, shift: f64) -> f64 {
    ((row.expected.max(0.0) + shift) / (row.observed + shift)).ln()
}

impl Loss {
    pub fn cost(self, rows: &[Row], noise_parameter: f64) -> f64 {
        let each = rows.iter();
        match self {
            Self::Of(Likelihood::NegativeBinomial) => negative_binomial_cost(rows, noise_parameter),
            Self::Of(Likelihood::Poisson | Likelihood::QuasiPoisson) => {
                each.map(poisson_cost).sum()
            }
            Self::Of(Likelihood::LeastSquares) => {
                each.map(|row| normal_cost(row, noise_parameter)).sum()
            }
            Self::LogSquares { shift } => {
                each.map(|row| 0.5 * log_residual(row, shift).powi(2)).sum()
            }
            Self::Deviance { dispersion } => each
                .map(|row| half_poisson_deviance(row) / dispersion)
                .sum(),
        }
    }

    pub fn derivatives(self, row: Row, noise_parameter: f64) -> Derivatives {
        let mean = count_mean(row.expected);
        match self {
            Self::LogSquares { shift } => {
                let shifted = row.expected.max(0.0) + shift;
                Derivatives {
                    first: log_residual(&row, shift) / shifted,
                    second: shifted.powi(-2),
                }
            }
            Self::Deviance { dispersion } => Derivatives {
                first: (1.0 - row.observed / mean) / dispersion,
                second: (dispersion * mean).recip(),
            },
            Self::Of(Likelihood::LeastSquares) => Derivatives {
                first: (row.expected - row.observed) / noise_parameter,
                second: noise_parameter.recip(),
            },
            Self::Of(likelihood) => {
                let variance = likelihood.variance(row.expected, noise_parameter);
                // The negative binomial's observed information over the expected, on the log scale.
                let information_ratio = match likelihood {
                    Likelihood::NegativeBinomial => {
                        (row.observed + noise_parameter) / (mean + noise_parameter)
                    }
                    _ => 1.0,
                };
                Derivatives {
                    first: (mean - row.observed) / variance,
                    second: information_ratio / variance,
                }
            }
        }
    }

    /// The maximum-likelihood estimate of the noise parameter, given the fitted values; 1 for a
    /// loss that has none.
    pub fn best_noise_parameter(self, rows: &[Row]) -> f64 {
        let mean_square = |of: fn(&Row) -> f64| {
            rows.iter().map(|row| of(row).powi(2)).sum::<f64>() / rows.len() as f64
        };
        match self {
            Self::Of(Likelihood::LeastSquares) => {
                // The solver's error bounds how well anything can fit.
                let least = (1e-14 * mean_square(|row| row.observed)).max(1e-300);
                mean_square(|row| row.observed - row.expected).max(least)
            }
            Self::Of(Likelihood::NegativeBinomial) => best_dispersion(rows),
            _ => 1.0,
        }
    }
}

/// The negative binomial's k that suits the rows best, by golden-section search on its logarithm.
fn best_dispersion(rows: &[Row]) -> f64 {
    let cost = |log_k: f64| negative_binomial_cost(rows, log_k.exp());
    let Range { start, end } = LOG_DISPERSIONS;
    let x = end - GOLDEN_SHARE * (end - start);
    let Ok(best) = golden_section(
        |log_k| Ok::<f64, Infallible>(cost(log_k)),
        LOG_DISPERSIONS,
        Trial { x, value: cost(x) },
        LOG_DISPERSION_PRECISION,
    );
    best.x.exp()
}
