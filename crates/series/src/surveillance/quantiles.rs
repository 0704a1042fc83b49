//! A forecast's distribution for one row, and its score.

use super::Estimate;
use crate::statistics::{quantile, sorted_known};

/// The levels of the forecast hubs.
pub const LEVELS: [f64; 23] = [
    0.01, 0.025, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75,
    0.8, 0.85, 0.9, 0.95, 0.975, 0.99,
];

/// A distribution, as its quantiles at [`LEVELS`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quantiles(pub [f64; LEVELS.len()]);

impl Quantiles {
    /// `None` for an empty sample.
    pub fn of(sample: impl Iterator<Item = f64>) -> Option<Self> {
        let sorted = sorted_known(sample);
        (!sorted.is_empty()).then(|| Self(LEVELS.map(|level| quantile(&sorted, level))))
    }

    /// `level` is one of [`LEVELS`].
    pub fn at(&self, level: f64) -> f64 {
        let Self(values) = self;
        values[LEVELS.partition_point(|&other| other < level)]
    }

    pub fn estimate(&self) -> Estimate {
        Estimate {
            value: self.at(0.5),
            low: self.at(0.025),
            high: self.at(0.975),
        }
    }

    /// The weighted interval score of Bracher et al. (2021), which is twice the mean pinball loss.
    pub fn interval_score(&self, seen: f64) -> f64 {
        let Self(values) = self;
        let loss = |(value, level): (&f64, f64)| {
            (f64::from(u8::from(seen < *value)) - level) * (value - seen)
        };
        2.0 * values.iter().zip(LEVELS).map(loss).sum::<f64>() / LEVELS.len() as f64
    }
}
