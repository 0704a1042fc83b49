//! Summaries of many stochastic runs.

use super::Path;
use crate::model::Instance;
use crate::numerics::statistics::{mean, quantile_of_sorted};

/// The cases below which an outbreak has died out early, in a model with no healthy people to go by.
const DEFAULT_MINOR_OUTBREAK: f64 = 100.0;
/// Standard deviations to the ends of a 95% interval.
const Z: f64 = 1.959_964;
/// The probability of each of [`Band::quantiles`].
const PROBABILITIES: [f64; 5] = [0.025, 0.25, 0.5, 0.75, 0.975];

/// One quantity across the runs, at each time.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Band {
    pub mean: Vec<f64>,
    /// The quantiles at 2.5%, 25%, 50%, 75% and 97.5%.
    pub quantiles: [Vec<f64>; 5],
}

/// A share of the runs, with its 95% interval (Wilson 1927).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Share {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ensemble {
    pub paths: Vec<Path>,
    /// Infection that is gone with fewer cases than this has died out early.
    pub early: f64,
    rows: usize,
    width: usize,
    infected: Vec<usize>,
}

impl Ensemble {
    pub(super) fn new(instance: &Instance<'_>, rows: usize, width: usize) -> Self {
        let model = instance.model();
        let people = || model.groups()[0].compartments();
        let has_healthy = people().any(|compartment| {
            !model.is_infected(compartment) && instance.initial()[compartment] >= 1.0
        });
        // Among N people, minor outbreaks stay below N^⅔ cases and major ones pass it.
        let population: f64 = people()
            .map(|compartment| instance.initial()[compartment])
            .sum();
        let early = if has_healthy {
            population.powf(2.0 / 3.0).round()
        } else {
            DEFAULT_MINOR_OUTBREAK
        };
        Self {
            paths: Vec::new(),
            early,
            rows,
            width,
            infected: model.infected(),
        }
    }

    /// The column of the people infected. It follows the model's own columns.
    pub fn infected_column(&self) -> usize {
        self.width - 2
    }

    pub fn cases_column(&self) -> usize {
        self.width - 1
    }

    pub fn series(&self, path: &Path, column: usize) -> Vec<f64> {
        path.rows
            .iter()
            .skip(column)
            .step_by(self.width)
            .copied()
            .collect()
    }

    pub fn last(&self, path: &Path, column: usize) -> f64 {
        path.rows[(self.rows - 1) * self.width + column]
    }

    /// NaN marks a time at which some run has no value.
    pub fn band(&self, column: usize) -> Band {
        let mut band = Band::default();
        if self.paths.is_empty() {
            return band;
        }
        for row in 0..self.rows {
            let cell = row * self.width + column;
            let mut values: Vec<f64> = self.paths.iter().map(|path| path.rows[cell]).collect();
            values.sort_unstable_by(f64::total_cmp);
            let mean = mean(&values);
            band.mean.push(mean);
            for (quantiles, probability) in band.quantiles.iter_mut().zip(PROBABILITIES) {
                let quantile = quantile_of_sorted(&values, probability);
                quantiles.push(if mean.is_finite() { quantile } else { f64::NAN });
            }
        }
        band
    }

    /// The total of cases in each run.
    pub fn final_sizes(&self) -> Vec<f64> {
        self.paths
            .iter()
            .map(|path| self.last(path, self.cases_column()))
            .collect()
    }

    /// The quantiles of [`Self::final_sizes`], as in a [`Band`]. There must be at least one run.
    pub fn final_size_quantiles(&self) -> [f64; 5] {
        let mut sizes = self.final_sizes();
        sizes.sort_unstable_by(f64::total_cmp);
        PROBABILITIES.map(|probability| quantile_of_sorted(&sizes, probability))
    }

    fn is_clear_at_end(&self, path: &Path) -> bool {
        self.infected
            .iter()
            .all(|&compartment| self.last(path, compartment) == 0.0)
    }

    /// Whether a run ends with no one infected, and never became an outbreak.
    pub fn died_early(&self, path: &Path) -> bool {
        self.is_clear_at_end(path) && self.last(path, self.cases_column()) < self.early
    }

    pub fn dies_out_early(&self) -> Share {
        self.share(|path| self.died_early(path))
    }

    pub fn gone_by_end(&self) -> Share {
        self.share(|path| self.is_clear_at_end(path))
    }

    fn share(&self, holds: impl Fn(&Path) -> bool) -> Share {
        let count = self.paths.iter().filter(|path| holds(path)).count();
        wilson_interval(count as f64, self.paths.len() as f64)
    }
}

fn wilson_interval(successes: f64, trials: f64) -> Share {
    let centre = successes + 0.5 * Z * Z;
    let half_width = Z * (successes * (trials - successes) / trials + 0.25 * Z * Z).sqrt();
    let as_share = |count: f64| (count / (trials + Z * Z)).clamp(0.0, 1.0);
    Share {
        value: successes / trials,
        low: if successes == 0.0 {
            0.0
        } else {
            as_share(centre - half_width)
        },
        high: if successes == trials {
            1.0
        } else {
            as_share(centre + half_width)
        },
    }
}
