//! How far a curve is from the data.

use libm::lgamma;
use std::f64::consts::TAU;

/// Added to an expected count, so that one stray case where the model has none costs much but not everything.
const FLOOR: f64 = 1e-8;
/// The logarithms of the least and the greatest dispersion. At the greatest, counts are as good as Poisson.
const LOG_DISPERSIONS: (f64, f64) = (-5.0, 16.0);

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

/// What a descent lowers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Loss {
    Of(Likelihood),
    /// Squared differences of logarithms, after this is added. It still slopes far from the data.
    Rough(f64),
    /// The Poisson deviance over twice this dispersion.
    Quasi(f64),
}

/// Values of the data, each with the curve's.
type Pairs<'p> = &'p [(f64, f64)];

fn expected(mean: f64) -> f64 {
    mean.max(0.0) + FLOOR
}

impl Likelihood {
    pub(super) fn is_for_counts(self) -> bool {
        self != Self::LeastSquares
    }

    pub(super) fn variance(self, mean: f64, spread: f64) -> f64 {
        match self {
            Self::NegativeBinomial => expected(mean) * (1.0 + expected(mean) / spread),
            Self::Poisson => expected(mean),
            Self::QuasiPoisson => spread * expected(mean),
            Self::LeastSquares => spread,
        }
    }
}

impl Loss {
    /// `spread` is the dispersion or the variance.
    pub fn cost(self, pairs: Pairs<'_>, spread: f64) -> f64 {
        let of_spread = if self == Self::Of(Likelihood::NegativeBinomial) {
            lgamma(spread)
        } else {
            0.0
        };
        let term = |&(value, mean): &(f64, f64)| match (self, expected(mean)) {
            (Self::Of(Likelihood::NegativeBinomial), mean) => {
                of_spread + lgamma(value + 1.0) - lgamma(value + spread)
                    + spread * (mean / spread).ln_1p()
                    + value * (spread / mean).ln_1p()
            }
            (Self::Quasi(dispersion), mean) => {
                (mean - value
                    + if value > 0.0 {
                        value * (value / mean).ln()
                    } else {
                        0.0
                    })
                    / dispersion
            }
            (Self::Of(Likelihood::Poisson | Likelihood::QuasiPoisson), mean) => {
                mean - value * mean.ln() + lgamma(value + 1.0)
            }
            (Self::Of(Likelihood::LeastSquares), _) => {
                0.5 * ((TAU * spread).ln() + (value - mean).powi(2) / spread)
            }
            (Self::Rough(shift), _) => {
                0.5 * ((mean.max(0.0) + shift) / (value + shift)).ln().powi(2)
            }
        };
        pairs.iter().map(term).sum()
    }

    /// The slope of one row's cost by the curve's value, and a positive stand-in for its curvature.
    pub fn slopes(self, (value, mean): (f64, f64), spread: f64) -> (f64, f64) {
        match self {
            Self::Rough(shift) => {
                let shifted = mean.max(0.0) + shift;
                ((shifted / (value + shift)).ln() / shifted, shifted.powi(-2))
            }
            Self::Quasi(dispersion) => (
                (1.0 - value / expected(mean)) / dispersion,
                (dispersion * expected(mean)).recip(),
            ),
            Self::Of(Likelihood::LeastSquares) => ((mean - value) / spread, spread.recip()),
            Self::Of(likelihood) => {
                let (variance, mean) = (likelihood.variance(mean, spread), expected(mean));
                let surprise = if likelihood == Likelihood::NegativeBinomial {
                    (value + spread) / (mean + spread)
                } else {
                    1.0
                };
                ((mean - value) / variance, surprise / variance)
            }
        }
    }

    /// The spread that suits a curve best.
    pub fn best_spread(self, pairs: Pairs<'_>) -> f64 {
        let mean_square = |of: fn(&(f64, f64)) -> f64| {
            pairs.iter().map(|pair| of(pair).powi(2)).sum::<f64>() / pairs.len() as f64
        };
        match self {
            // The solver's own error bounds how well anything can fit.
            Self::Of(Likelihood::LeastSquares) => mean_square(|pair| pair.0 - pair.1)
                .max(1e-14 * mean_square(|pair| pair.0))
                .max(1e-300),
            Self::Of(Likelihood::NegativeBinomial) => {
                golden_section(LOG_DISPERSIONS, |logarithm| {
                    self.cost(pairs, logarithm.exp())
                })
                .exp()
            }
            _ => 1.0,
        }
    }
}

fn golden_section((mut far, mut near): (f64, f64), cost: impl Fn(f64) -> f64) -> f64 {
    const SHARE: f64 = 0.381_966;
    let mut best = near + SHARE * (far - near);
    let mut least = cost(best);
    for _ in 0..21 {
        let trial = best + SHARE * (far - best);
        match cost(trial) {
            cost if cost < least => (near, best, least) = (best, trial, cost),
            _ => (far, near) = (near, trial),
        }
    }
    best
}
