//! Estimates of a model's inputs from a series, by maximum likelihood.

mod descent;
mod likelihood;
mod profile;
mod report;
mod scale;
mod search;

pub use likelihood::Likelihood;
pub use report::{Estimate, Fit};

use crate::limits;
use crate::messages::{Failure, check_range};
use crate::model::{Input, Instance, Observable};
use crate::run::observe;
use denguelab_words::tr;
use scale::Scale;

/// What the model's series is multiplied by before it meets the data.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Reporting {
    Fixed(f64),
    /// Estimated, up to this.
    Free(f64),
}

/// The least reporting fraction that is estimated.
const LEAST_REPORTING: f64 = 1e-6;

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
    /// Of the scattered starts.
    pub seed: u32,
}

/// Hears of the share of the work that is done, and of each better fit.
pub type Progress<'p> = &'p mut dyn FnMut(f64, Option<&Fit>);

impl<'a> Problem<'a> {
    pub fn new(
        instance: &'a Instance<'a>,
        observable: Observable,
        intervals: &'a [(f64, f64)],
        values: &'a [f64],
    ) -> Self {
        let (reporting, likelihood) = (Reporting::Fixed(1.0), Likelihood::NegativeBinomial);
        Self { instance, observable, intervals, values, free: Vec::new(), reporting, likelihood, seed: 1 }
    }

    /// The best estimates, without their intervals.
    pub fn estimate(&self, progress: Progress<'_>) -> Result<Fit, Failure> {
        let space = Space::new(self)?;
        let best = search::best(&space, progress)?;
        Ok(space.finish(&best, None))
    }

    /// The best estimates, with their 95% profile-likelihood intervals.
    pub fn fit(&self, progress: Progress<'_>) -> Result<Fit, Failure> {
        let space = Space::new(self)?;
        let best = search::best(&space, &mut |share, fit| progress(0.5 * share, fit))?;
        let (best, intervals) = profile::intervals(&space, best, &mut |share, fit| progress(0.5 + 0.5 * share, fit));
        Ok(space.finish(&best, Some(&intervals)))
    }
}

/// A problem in coordinates that each run from 0 to 1: the inputs, then any reporting fraction.
struct Space<'a> {
    problem: &'a Problem<'a>,
    scales: Vec<Scale>,
    /// The rows that are no gaps.
    known: Vec<usize>,
}

/// A place in the space, with the model's series there.
#[derive(Clone, Debug)]
struct Point {
    place: Vec<f64>,
    /// Reporting is applied.
    curve: Vec<f64>,
    /// The likelihood's own parameter.
    spread: f64,
    /// Minus the log-likelihood.
    cost: f64,
}

impl<'a> Space<'a> {
    fn new(problem: &'a Problem<'a>) -> Result<Self, Failure> {
        let mut ranges: Vec<(f64, f64)> = problem.free.iter().map(|free| free.1).collect();
        if let Reporting::Free(most) = problem.reporting {
            ranges.push((LEAST_REPORTING, most));
        }
        ranges.iter().try_for_each(|&(low, high)| check_range(low, high))?;
        let known: Vec<usize> = (0..problem.values.len()).filter(|&row| problem.values[row].is_finite()).collect();
        let needed = ranges.len() + 2;
        Err(match () {
            () if problem.values.len() != problem.intervals.len() => Failure::BadTimes,
            () if ranges.is_empty() => Failure::NothingToEstimate,
            () if problem.free.len() > limits::ESTIMATES => {
                Failure::TooMany { what: tr!("inputs to estimate"), limit: limits::ESTIMATES }
            }
            () if problem.values.len() > limits::FIT_ROWS => {
                Failure::TooMany { what: tr!("rows to fit"), limit: limits::FIT_ROWS }
            }
            () if known.len() < needed => Failure::TooFewRows { rows: known.len(), needed },
            () if problem.likelihood.is_for_counts() && problem.values.iter().any(|&value| value < 0.0) => {
                Failure::NegativeCounts
            }
            () => return Ok(Self { problem, scales: ranges.into_iter().map(Scale::new).collect(), known }),
        })
    }

    fn instance(&self, place: &[f64]) -> Result<Instance<'a>, Failure> {
        let values = self.scales.iter().zip(place).map(|(scale, &at)| scale.value(at));
        self.problem.instance.with_all(&self.problem.free.iter().map(|free| free.0).zip(values).collect::<Vec<_>>())
    }

    fn reporting(&self, place: &[f64]) -> f64 {
        match self.problem.reporting {
            Reporting::Fixed(share) => share,
            Reporting::Free(_) => self.scales[place.len() - 1].value(place[place.len() - 1]),
        }
    }

    fn curve(&self, place: &[f64]) -> Result<Vec<f64>, Failure> {
        let (mut curve, _) = observe(&self.instance(place)?, self.problem.observable, self.problem.intervals)?;
        let reporting = self.reporting(place);
        curve.iter_mut().for_each(|value| *value *= reporting);
        if self.known.iter().all(|&row| curve[row].abs() < 1e100) { Ok(curve) } else { Err(Failure::NoFit) }
    }

    /// Each known value with the curve's.
    fn pairs(&self, curve: &[f64]) -> Vec<(f64, f64)> {
        self.known.iter().map(|&row| (self.problem.values[row], curve[row])).collect()
    }
}
