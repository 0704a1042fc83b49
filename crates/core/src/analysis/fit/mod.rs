//! Estimates of a model's inputs from a series, by maximum likelihood.
//!
//! In a fit, the curve is the fitted values: the model's expected value for each row of data.

mod derivatives;
mod diagnostics;
mod differences;
mod jacobian;
mod levenberg_marquardt;
mod likelihood;
mod noise;
mod objective;
mod optimum;
mod profile;
mod report;
mod scale;
mod search;
mod uncertainty;
mod what_if;

pub use likelihood::Likelihood;
pub use report::{Estimate, Fit};
pub use what_if::WhatIf;

use crate::messages::Failure;
use crate::model::{Input, Instance, Observable};
use objective::Objective;

/// What the model's series is multiplied by before it meets the data.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Reporting {
    Fixed(f64),
    /// Estimated, up to this.
    Free(f64),
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem<'a> {
    pub instance: &'a Instance<'a>,
    pub observable: Observable,
    /// The days that each row spans, and its value. NaN is a gap.
    pub intervals: &'a [(f64, f64)],
    pub values: &'a [f64],
    /// The inputs to estimate, each with its range.
    pub free: Vec<(Input, (f64, f64))>,
    pub reporting: Reporting,
    pub likelihood: Likelihood,
    /// The seed of the Sobol sample of starting points.
    pub seed: u32,
    /// Whether to estimate the people infected on day 0, who are then shared out as in a growing outbreak.
    pub estimates_start: bool,
    /// Whether to estimate a steady level that is added to every row.
    pub estimates_background: bool,
    /// A counterfactual to compare with the fit: the scenario with measures that did not happen.
    pub what_if: Option<Instance<'a>>,
}

/// Is given the share of the work that is done, and each better fit.
pub type Progress<'p> = &'p mut dyn FnMut(f64, Option<&Fit>);

impl<'a> Problem<'a> {
    pub fn new(
        instance: &'a Instance<'a>,
        observable: Observable,
        intervals: &'a [(f64, f64)],
        values: &'a [f64],
    ) -> Self {
        Self {
            instance,
            observable,
            intervals,
            values,
            free: Vec::new(),
            reporting: Reporting::Fixed(1.0),
            likelihood: Likelihood::NegativeBinomial,
            seed: 1,
            estimates_start: false,
            estimates_background: false,
            what_if: None,
        }
    }

    fn has_negative_values(&self) -> bool {
        self.values.iter().any(|&value| value < 0.0)
    }

    /// The best estimates, without their intervals.
    pub fn estimate(&self, progress: Progress<'_>) -> Result<Fit, Failure> {
        let objective = Objective::new(self)?;
        let best = search::best_point(&objective, progress)?;
        objective.full_fit(&best, None)
    }

    /// The best estimates, with their 95% profile-likelihood intervals.
    pub fn fit(&self, progress: Progress<'_>) -> Result<Fit, Failure> {
        self.fit_from(&self.optimum(progress)?)
    }
}
