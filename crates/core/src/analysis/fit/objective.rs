//! A problem as a function of coordinates that each run from 0 to 1.
//!
//! In a fit, the curve is the fitted values: the model's expected value for each row of data.

use super::likelihood::{Loss, Row};
use super::scale::Scale;
use super::{Problem, Reporting};
use crate::analysis::reproduction::{Reproduction, seeded_start};
use crate::limits;
use crate::messages::{Failure, check_range, counted};
use crate::model::{Input, Instance};
use crate::run::observe;

/// The least reporting fraction that is estimated.
const LEAST_REPORTING: f64 = 1e-6;
/// The least and the greatest share of the people who are infected on day 0.
const LEAST_START: f64 = 1e-20;
const MOST_START: f64 = 0.2;

/// What a coordinate stands for. The inputs come first, and then the others in this order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unknown {
    Input(Input),
    Reporting,
    Start,
    Background,
}

impl Unknown {
    /// Whether it changes the run, and not only how the run is reported.
    pub fn is_of_model(self) -> bool {
        matches!(self, Self::Input(_) | Self::Start)
    }
}

pub struct Objective<'a> {
    pub problem: &'a Problem<'a>,
    /// The unknown that each coordinate stands for.
    pub unknowns: Vec<Unknown>,
    pub scales: Vec<Scale>,
    /// The indexes of the rows whose observation is not missing.
    pub observed_rows: Vec<usize>,
    /// The one strain of several that an estimated start holds.
    pub strain: Option<u32>,
}

/// Some coordinates, with the model's series there and its cost under a loss.
#[derive(Clone, Debug)]
pub struct Point {
    pub coordinates: Vec<f64>,
    /// The fitted value of each row, with the reporting fraction and the background applied.
    pub curve: Vec<f64>,
    /// The negative binomial's k, or the variance of normal errors, that suits the curve best.
    pub noise_parameter: f64,
    /// The value of the loss. Under a likelihood, this is the negative log-likelihood.
    pub cost: f64,
}

/// The people of the first group on day 0, or 1 in a model of shares.
pub fn population(instance: &Instance<'_>) -> f64 {
    let model = instance.model();
    let compartments = model.groups()[0].compartments();
    let people: f64 = compartments.map(|index| instance.initial()[index]).sum();
    if model.proportions() || people <= 0.0 {
        1.0
    } else {
        people
    }
}

/// Each unknown with the scale of its range.
fn unknowns(problem: &Problem<'_>) -> Vec<(Unknown, Scale)> {
    let mut unknowns = Vec::new();
    for &(input, (low, high)) in &problem.free {
        unknowns.push((Unknown::Input(input), Scale::new(low, high)));
    }
    if let Reporting::Free(most) = problem.reporting {
        unknowns.push((Unknown::Reporting, Scale::new(LEAST_REPORTING, most)));
    }
    if problem.estimates_start {
        let people = population(problem.instance);
        unknowns.push((
            Unknown::Start,
            Scale::new(LEAST_START * people, MOST_START * people),
        ));
    }
    if problem.estimates_background {
        let highest = problem
            .values
            .iter()
            .copied()
            .fold(f64::MIN_POSITIVE, f64::max);
        unknowns.push((Unknown::Background, Scale::new(0.0, highest)));
    }
    unknowns
}

fn check(problem: &Problem<'_>, scales: &[Scale], known_rows: usize) -> Result<(), Failure> {
    for scale in scales {
        check_range(scale.low, scale.high)?;
    }
    let needed = scales.len() + 2;
    if problem.values.len() != problem.intervals.len() {
        Err(Failure::BadTimes)
    } else if scales.is_empty() {
        Err(Failure::NothingToEstimate)
    } else if problem.free.len() > limits::ESTIMATES {
        Err(Failure::TooMany {
            what: counted::ESTIMATES,
            limit: limits::ESTIMATES,
        })
    } else if problem.values.len() > limits::FIT_ROWS {
        Err(Failure::TooMany {
            what: counted::FIT_ROWS,
            limit: limits::FIT_ROWS,
        })
    } else if known_rows < needed {
        Err(Failure::TooFewRows {
            rows: known_rows,
            needed,
        })
    } else if problem.likelihood.is_for_counts() && problem.has_negative_values() {
        Err(Failure::NegativeCounts)
    } else {
        Ok(())
    }
}

/// The strain to seed when the start of a model with several strains is estimated.
///
/// An outbreak is taken to be of one strain. Strains whose R₀ depends on the estimated inputs are
/// preferred, then the highest R₀, then the first.
fn seeded_strain(problem: &Problem<'_>) -> Option<u32> {
    let instance = problem.instance;
    if !problem.estimates_start || instance.model().strains().len() < 2 {
        return None;
    }
    let r0_by_strain =
        |instance: &Instance<'_>| Reproduction::without_notes(instance).ok()?.strains().ok();
    let lowered: Vec<_> = problem
        .free
        .iter()
        .map(|&(input, _)| (input, 0.99 * instance.value(input)))
        .collect();
    let before = r0_by_strain(instance)?;
    let after = r0_by_strain(&instance.with_all(&lowered).ok()?)?;
    let mut best = None;
    for (&(strain, r0), &(_, changed_r0)) in before.iter().zip(&after) {
        let is_affected = (changed_r0 / r0 - 1.0).abs() > 1e-6;
        // Single precision makes equals of those that differ only by rounding.
        let rank = (is_affected, r0 as f32);
        if best.is_none_or(|(_, best_rank)| rank > best_rank) {
            best = Some((strain, rank));
        }
    }
    best.map(|(strain, _)| strain)
}

impl<'a> Objective<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Result<Self, Failure> {
        let (unknowns, scales): (Vec<_>, Vec<_>) = unknowns(problem).into_iter().unzip();
        let observed_rows: Vec<usize> = (0..problem.values.len())
            .filter(|&row| problem.values[row].is_finite())
            .collect();
        check(problem, &scales, observed_rows.len())?;
        Ok(Self {
            problem,
            unknowns,
            scales,
            observed_rows,
            strain: seeded_strain(problem),
        })
    }

    /// The R₀ of the seeded strain if there is one, or else of the whole model.
    pub fn r0(&self, mut reproduction: Reproduction<'_>) -> Result<f64, Failure> {
        for (strain, r0) in reproduction.strains()? {
            if Some(strain) == self.strain {
                return Ok(r0);
            }
        }
        reproduction.r0()
    }

    /// The index of an unknown among the coordinates; `None` if it is not estimated.
    pub fn index_of(&self, unknown: Unknown) -> Option<usize> {
        self.unknowns.iter().position(|&other| other == unknown)
    }

    fn value(&self, unknown: Unknown, coordinates: &[f64]) -> Option<f64> {
        let index = self.index_of(unknown)?;
        Some(self.scales[index].value(coordinates[index]))
    }

    /// What these coordinates change in the scenario.
    pub fn changes(&self, coordinates: &[f64]) -> Result<Vec<(Input, f64)>, Failure> {
        let mut changes = Vec::new();
        for (index, &(input, _)) in self.problem.free.iter().enumerate() {
            changes.push((input, self.scales[index].value(coordinates[index])));
        }
        if let Some(people) = self.value(Unknown::Start, coordinates) {
            let changed = self.problem.instance.with_all(&changes)?;
            changes.extend(seeded_start(&changed, people, self.strain)?);
        }
        Ok(changes)
    }

    pub fn instance(&self, coordinates: &[f64]) -> Result<Instance<'a>, Failure> {
        self.problem.instance.with_all(&self.changes(coordinates)?)
    }

    pub fn reporting(&self, coordinates: &[f64]) -> f64 {
        let (Reporting::Fixed(share) | Reporting::Free(share)) = self.problem.reporting;
        self.value(Unknown::Reporting, coordinates).unwrap_or(share)
    }

    pub fn background(&self, coordinates: &[f64]) -> f64 {
        self.value(Unknown::Background, coordinates).unwrap_or(0.0)
    }

    /// What would be reported of a scenario, at these coordinates, over some intervals.
    pub fn reported(
        &self,
        scenario: &Instance<'_>,
        coordinates: &[f64],
        intervals: &[(f64, f64)],
    ) -> Result<Vec<f64>, Failure> {
        let instance = scenario.with_all(&self.changes(coordinates)?)?;
        let (series, _) = observe(&instance, self.problem.observable, intervals)?;
        let reporting = self.reporting(coordinates);
        let background = self.background(coordinates);
        Ok(series
            .into_iter()
            .map(|value| reporting * value + background)
            .collect())
    }

    /// The expected value of each row.
    pub fn curve(&self, coordinates: &[f64]) -> Result<Vec<f64>, Failure> {
        self.curve_of(self.problem.instance, coordinates)
    }

    /// The expected value of each row in a scenario.
    pub fn curve_of(
        &self,
        scenario: &Instance<'_>,
        coordinates: &[f64],
    ) -> Result<Vec<f64>, Failure> {
        let curve = self.reported(scenario, coordinates, self.problem.intervals)?;
        if self
            .observed_rows
            .iter()
            .all(|&row| curve[row].abs() < 1e100)
        {
            Ok(curve)
        } else {
            Err(Failure::NoFit)
        }
    }

    /// The curve at `to`, given that at `from`. They differ only in reporting and background.
    pub fn rescaled(&self, curve: &[f64], from: &[f64], to: &[f64]) -> Vec<f64> {
        let ratio = self.reporting(to) / self.reporting(from);
        let old_background = self.background(from);
        let new_background = self.background(to);
        curve
            .iter()
            .map(|value| ratio * (value - old_background) + new_background)
            .collect()
    }

    pub fn evaluate(&self, coordinates: Vec<f64>, loss: Loss) -> Result<Point, Failure> {
        let curve = self.curve(&coordinates)?;
        Ok(self.scored(coordinates, curve, loss))
    }

    /// Builds a point from fitted values that are already computed, and scores it under `loss`.
    pub fn scored(&self, coordinates: Vec<f64>, curve: Vec<f64>, loss: Loss) -> Point {
        let rows = self.rows(&curve);
        let noise_parameter = loss.best_noise_parameter(&rows);
        Point {
            coordinates,
            curve,
            noise_parameter,
            cost: loss.cost(&rows, noise_parameter),
        }
    }

    /// A copy of `point` with its noise parameter and cost computed under another loss.
    pub fn rescored(&self, point: &Point, loss: Loss) -> Point {
        self.scored(point.coordinates.clone(), point.curve.clone(), loss)
    }

    pub fn row(&self, row: usize, curve: &[f64]) -> Row {
        Row {
            observed: self.problem.values[row],
            expected: curve[row],
        }
    }

    /// The observed and expected values of the rows whose observation is not missing.
    pub fn rows(&self, curve: &[f64]) -> Vec<Row> {
        self.observed_rows
            .iter()
            .map(|&row| self.row(row, curve))
            .collect()
    }

    /// The sum of the magnitudes of `values`, over the rows whose observation is not missing.
    pub fn total(&self, values: &[f64]) -> f64 {
        self.observed_rows
            .iter()
            .map(|&row| values[row].abs())
            .sum()
    }
}
