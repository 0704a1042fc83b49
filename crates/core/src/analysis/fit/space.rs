//! A problem in coordinates that each run from 0 to 1.

use super::scale::Scale;
use super::{Problem, Reporting};
use crate::analysis::reproduction::{Reproduction, seeded_start};
use crate::limits;
use crate::messages::{Failure, check_range};
use crate::model::{Input, Instance};
use crate::run::observe;
use denguelab_words::tr;

/// The least reporting fraction that is estimated.
const LEAST_REPORTING: f64 = 1e-6;
/// The least and the greatest share of the people who are infected on day 0.
const STARTS: (f64, f64) = (1e-20, 0.2);

/// What a coordinate stands for. The inputs come first, and then the others in this order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unknown {
    Input(Input),
    Reporting,
    Start,
    Background,
}

pub struct Space<'a> {
    pub problem: &'a Problem<'a>,
    pub unknowns: Vec<Unknown>,
    pub scales: Vec<Scale>,
    /// The rows that are no gaps.
    pub known: Vec<usize>,
    /// The one strain of several that an estimated start holds.
    pub strain: Option<u32>,
}

/// A place in the space, with the model's series there.
#[derive(Clone, Debug)]
pub struct Point {
    pub place: Vec<f64>,
    /// Reporting and the background are applied.
    pub curve: Vec<f64>,
    /// The likelihood's own parameter.
    pub spread: f64,
    /// Minus the log-likelihood.
    pub cost: f64,
}

/// The people of the first group on day 0, or 1 in a model of shares.
pub fn population(instance: &Instance<'_>) -> f64 {
    let model = instance.model();
    let people: f64 = model.groups()[0]
        .compartments()
        .map(|compartment| instance.initial()[compartment])
        .sum();
    if model.proportions() || people <= 0.0 {
        1.0
    } else {
        people
    }
}

fn ranges(problem: &Problem<'_>) -> Vec<(Unknown, (f64, f64))> {
    let mut ranges: Vec<_> = problem
        .free
        .iter()
        .map(|&(input, range)| (Unknown::Input(input), range))
        .collect();
    if let Reporting::Free(most) = problem.reporting {
        ranges.push((Unknown::Reporting, (LEAST_REPORTING, most)));
    }
    let people = population(problem.instance);
    let highest = problem
        .values
        .iter()
        .fold(f64::MIN_POSITIVE, |most, value| value.max(most));
    ranges.extend(
        problem
            .estimates_start
            .then_some((Unknown::Start, (STARTS.0 * people, STARTS.1 * people))),
    );
    ranges.extend(
        problem
            .estimates_background
            .then_some((Unknown::Background, (0.0, highest))),
    );
    ranges
}

/// One outbreak is one strain's: the fittest of those that the estimated inputs act on, and the first of equals.
fn seeded_strain(problem: &Problem<'_>) -> Option<u32> {
    let instance = problem.instance;
    if !problem.estimates_start || instance.model().strains().len() < 2 {
        return None;
    }
    let numbers = |instance: &Instance<'_>| Reproduction::trial(instance).ok()?.strains().ok();
    let nudged: Vec<_> = problem
        .free
        .iter()
        .map(|free| (free.0, 0.99 * instance.value(free.0)))
        .collect();
    let (before, after) = (
        numbers(instance)?,
        numbers(&instance.with_all(&nudged).ok()?)?,
    );
    let rank = |place: usize| {
        (
            (after[place].1 / before[place].1 - 1.0).abs() > 1e-6,
            before[place].1 as f32,
        )
    };
    let best =
        (0..before.len()).reduce(|best, own| if rank(own) > rank(best) { own } else { best })?;
    Some(before[best].0)
}

impl<'a> Space<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Result<Self, Failure> {
        let (unknowns, ranges): (Vec<_>, Vec<_>) = ranges(problem).into_iter().unzip();
        ranges
            .iter()
            .try_for_each(|&(low, high)| check_range(low, high))?;
        let known: Vec<usize> = (0..problem.values.len())
            .filter(|&row| problem.values[row].is_finite())
            .collect();
        let needed = ranges.len() + 2;
        Err(match () {
            () if problem.values.len() != problem.intervals.len() => Failure::BadTimes,
            () if ranges.is_empty() => Failure::NothingToEstimate,
            () if problem.free.len() > limits::ESTIMATES => Failure::TooMany {
                what: tr!("inputs to estimate"),
                limit: limits::ESTIMATES,
            },
            () if problem.values.len() > limits::FIT_ROWS => Failure::TooMany {
                what: tr!("rows to fit"),
                limit: limits::FIT_ROWS,
            },
            () if known.len() < needed => Failure::TooFewRows {
                rows: known.len(),
                needed,
            },
            () if problem.likelihood.is_for_counts()
                && problem.values.iter().any(|&value| value < 0.0) =>
            {
                Failure::NegativeCounts
            }
            () => {
                let scales = ranges.into_iter().map(Scale::new).collect();
                return Ok(Self {
                    problem,
                    unknowns,
                    scales,
                    known,
                    strain: seeded_strain(problem),
                });
            }
        })
    }

    /// That of the strain that the start holds.
    pub fn r0(&self, mut numbers: Reproduction<'_>) -> Result<f64, Failure> {
        let own = numbers
            .strains()?
            .into_iter()
            .find(|own| Some(own.0) == self.strain);
        own.map_or_else(|| numbers.r0(), |own| Ok(own.1))
    }

    pub fn coordinate(&self, unknown: Unknown) -> Option<usize> {
        self.unknowns.iter().position(|&own| own == unknown)
    }

    fn value(&self, unknown: Unknown, place: &[f64]) -> Option<f64> {
        self.coordinate(unknown)
            .map(|own| self.scales[own].value(place[own]))
    }

    /// What a place changes in the scenario.
    pub fn changes(&self, place: &[f64]) -> Result<Vec<(Input, f64)>, Failure> {
        let values = self
            .scales
            .iter()
            .zip(place)
            .map(|(scale, &at)| scale.value(at));
        let mut changes: Vec<_> = self
            .problem
            .free
            .iter()
            .map(|free| free.0)
            .zip(values)
            .collect();
        if let Some(people) = self.value(Unknown::Start, place) {
            changes.extend(seeded_start(
                &self.problem.instance.with_all(&changes)?,
                people,
                self.strain,
            )?);
        }
        Ok(changes)
    }

    pub fn instance(&self, place: &[f64]) -> Result<Instance<'a>, Failure> {
        self.problem.instance.with_all(&self.changes(place)?)
    }

    pub fn reporting(&self, place: &[f64]) -> f64 {
        let (Reporting::Fixed(share) | Reporting::Free(share)) = self.problem.reporting;
        self.value(Unknown::Reporting, place).unwrap_or(share)
    }

    pub fn background(&self, place: &[f64]) -> f64 {
        self.value(Unknown::Background, place).unwrap_or(0.0)
    }

    /// What would be reported of a scenario, at a place's values, over some intervals.
    pub fn reported(
        &self,
        scenario: &Instance<'_>,
        place: &[f64],
        intervals: &[(f64, f64)],
    ) -> Result<Vec<f64>, Failure> {
        let (curve, _) = observe(
            &scenario.with_all(&self.changes(place)?)?,
            self.problem.observable,
            intervals,
        )?;
        let (reporting, background) = (self.reporting(place), self.background(place));
        Ok(curve
            .into_iter()
            .map(|value| reporting * value + background)
            .collect())
    }

    pub fn curve(&self, place: &[f64]) -> Result<Vec<f64>, Failure> {
        let curve = self.reported(self.problem.instance, place, self.problem.intervals)?;
        if self.known.iter().all(|&row| curve[row].abs() < 1e100) {
            Ok(curve)
        } else {
            Err(Failure::NoFit)
        }
    }

    /// The curve at a place that differs from that of `curve` only in its reporting and its background.
    pub fn rescaled(&self, curve: &[f64], from: &[f64], to: &[f64]) -> Vec<f64> {
        let (ratio, old, new) = (
            self.reporting(to) / self.reporting(from),
            self.background(from),
            self.background(to),
        );
        curve
            .iter()
            .map(|value| ratio * (value - old) + new)
            .collect()
    }

    /// Each known value with the curve's.
    pub fn pairs(&self, curve: &[f64]) -> Vec<(f64, f64)> {
        self.known
            .iter()
            .map(|&row| (self.problem.values[row], curve[row]))
            .collect()
    }

    /// The sum of the known values' sizes.
    pub fn total(&self, values: &[f64]) -> f64 {
        self.known.iter().map(|&row| values[row].abs()).sum()
    }
}
