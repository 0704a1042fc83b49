//! What many chance runs have in common.

use super::Path;
use crate::model::Instance;

/// The cases below which an outbreak has died out early, in a model with no healthy people to go by.
const USUAL_EARLY: f64 = 100.0;
/// Standard deviations to the ends of a 95% interval.
const Z: f64 = 1.959_964;

/// One quantity across the runs, at each time.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Band {
    pub mean: Vec<f64>,
    /// At 2.5%, 25%, 50%, 75% and 97.5%.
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
        let has_healthy =
            people().any(|member| !model.is_infected(member) && instance.initial()[member] >= 1.0);
        // Among N people, minor outbreaks stay below N^⅔ cases and major ones pass it.
        let size: f64 = people().map(|member| instance.initial()[member]).sum();
        let early = if has_healthy {
            size.powf(2.0 / 3.0).round()
        } else {
            USUAL_EARLY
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
        for row in (0..self.rows).filter(|_| !self.paths.is_empty()) {
            let mut values: Vec<f64> = self
                .paths
                .iter()
                .map(|path| path.rows[row * self.width + column])
                .collect();
            values.sort_unstable_by(f64::total_cmp);
            let mean = values.iter().sum::<f64>() / values.len() as f64;
            band.mean.push(mean);
            for (quantile, share) in band
                .quantiles
                .iter_mut()
                .zip([0.025, 0.25, 0.5, 0.75, 0.975])
            {
                let place = share * (values.len() - 1) as f64;
                let (below, above) = (values[place as usize], values[place.ceil() as usize]);
                quantile.push(if mean.is_finite() {
                    below + place.fract() * (above - below)
                } else {
                    f64::NAN
                });
            }
        }
        band
    }

    fn is_clear_at_end(&self, path: &Path) -> bool {
        self.infected
            .iter()
            .all(|&member| self.last(path, member) == 0.0)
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
        let (count, runs) = (
            self.paths.iter().filter(|path| holds(path)).count() as f64,
            self.paths.len() as f64,
        );
        let (middle, reach) = (
            count + 0.5 * Z * Z,
            Z * (count * (runs - count) / runs + 0.25 * Z * Z).sqrt(),
        );
        let [low, high] =
            [middle - reach, middle + reach].map(|end| (end / (runs + Z * Z)).clamp(0.0, 1.0));
        Share {
            value: count / runs,
            low: if count == 0.0 { 0.0 } else { low },
            high: if count == runs { 1.0 } else { high },
        }
    }
}
