//! The estimates along the smoothed path, with 95% bands by the delta method.

use super::dynamics::StateSpace;
use super::estimation::Optimum;
use super::filter::{Gaussian, extended_filter};
use super::people::{people, susceptible};
use super::prior::Prior;
use super::smoother::LinearModel;
use super::state::{Vector, finite_part};
use super::{Track, TrackError};
use crate::analysis::compartments::total_of;
use crate::analysis::reproduction::FrozenRates;
use crate::model::{Instance, Model};
use crate::run::Checkpoint;

/// The 97.5th percentile of the standard normal distribution.
const Z_95: f64 = 1.959_964;
const DIFFERENCE_STEP: f64 = 1e-3;

/// A value with its 95% interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl Estimate {
    /// The estimate of `rising(x)`, for a normal x.
    fn of_normal(mean: f64, variance: f64, rising: fn(f64) -> f64) -> Self {
        let margin = Z_95 * variance.sqrt();
        Self {
            value: rising(mean),
            low: rising(mean - margin),
            high: rising(mean + margin),
        }
    }
}

/// An [`Estimate`] for each row.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Band {
    pub values: Vec<f64>,
    pub low: Vec<f64>,
    pub high: Vec<f64>,
}

impl Band {
    fn push(&mut self, estimate: Estimate) {
        self.values.push(estimate.value);
        self.low.push(estimate.low);
        self.high.push(estimate.high);
    }

    pub fn last(&self) -> Option<Estimate> {
        Some(Estimate {
            value: *self.values.last()?,
            low: *self.low.last()?,
            high: *self.high.last()?,
        })
    }
}

pub(super) fn summarise(space: &StateSpace<'_>, optimum: &Optimum) -> Result<Track, TrackError> {
    let problem = space.problem;
    let layout = &space.layout;
    let Optimum { path, noise, .. } = optimum;
    let prior = Prior::new(space)?;
    let predicted = extended_filter(space, &prior, *noise)?.predicted_counts;
    let rows = space.linearise_path(path)?;
    let model = LinearModel {
        rows: &rows,
        noise: *noise,
        anomalies: layout.anomalies(),
    };
    let smoothed = model.smoothed(model.filter(prior.about(space, &path[0], *noise)));

    let last = &path[rows.len()];
    let variance_of = |index: usize| smoothed[rows.len()].covariance[(index, index)].max(0.0);
    let constant = |index: usize| Estimate::of_normal(last[index], variance_of(index), f64::exp);
    let mut track = Track {
        cases: Band::default(),
        predicted,
        drift: Band::default(),
        susceptible: Band::default(),
        effective: Band::default(),
        level: constant(layout.level()),
        season: layout.season(last),
        anomaly: Vec::new(),
        reporting: constant(layout.reporting()),
        level_sd_ratio: variance_of(layout.level()).sqrt() / problem.level_sd,
        noise: *noise,
        has_converged: optimum.has_converged,
        last_state: layout.compartments(last),
        last_anomalies: layout.anomalies().map(|index| last[index]),
    };
    let share = SusceptibleShare::of(problem.instance.model());
    let mut effective = EffectiveNumber::new(space);
    let mut checkpoint = space.first_checkpoint(problem.instance)?;
    for (row, linear_row) in rows.iter().enumerate() {
        let state = &path[row];
        let belief = &smoothed[row];
        let exponential = |weights: &Vector, offset: f64| {
            let mean = weights.dot(&finite_part(state)) + offset;
            Estimate::of_normal(mean, belief.variance_along(weights), f64::exp)
        };
        track.cases.push(exponential(
            &linear_row.observation,
            linear_row.observation_offset,
        ));
        track
            .drift
            .push(exponential(&space.parameter_weights(row), 0.0));
        track
            .anomaly
            .push(layout.anomalies().iter().map(|&index| state[index]).sum());
        track
            .susceptible
            .push(share.estimate(&layout.compartments(state), belief));
        track
            .effective
            .push(effective.estimate(row, state, belief, &checkpoint)?);
        space.run(problem.instance, row, state, &mut checkpoint)?;
    }
    Ok(track)
}

struct SusceptibleShare {
    susceptible: Vec<usize>,
    others: Vec<usize>,
}

impl SusceptibleShare {
    fn of(model: &Model) -> Self {
        let susceptible = susceptible(model);
        let mut others = people(model);
        others.retain(|index| !susceptible.contains(index));
        Self {
            susceptible,
            others,
        }
    }

    /// The interval is symmetric in the logit.
    fn estimate(&self, sizes: &[f64], belief: &Gaussian) -> Estimate {
        let susceptible_total = total_of(&self.susceptible, sizes);
        let other_total = total_of(&self.others, sizes);
        let mut gradient = Vector::zeros(belief.mean.len());
        for &index in &self.susceptible {
            gradient[index] = sizes[index] / susceptible_total;
        }
        for &index in &self.others {
            gradient[index] = -sizes[index] / other_total;
        }
        let logit = if self.susceptible.is_empty() {
            f64::NAN
        } else {
            (susceptible_total / other_total).ln()
        };
        Estimate::of_normal(logit, belief.variance_along(&gradient), |logit| {
            1.0 / (1.0 + (-logit).exp())
        })
    }
}

struct EffectiveNumber<'a> {
    space: &'a StateSpace<'a>,
    rates: FrozenRates<'a>,
    /// The infected people of each strain.
    strains: Vec<Vec<usize>>,
}

impl<'a> EffectiveNumber<'a> {
    fn new(space: &'a StateSpace<'a>) -> Self {
        let model = space.problem.instance.model();
        let mut strains = Vec::new();
        for (_, mut members) in model.strains() {
            members.retain(|&member| model.is_person(member));
            strains.push(members);
        }
        Self {
            space,
            rates: FrozenRates::new(space.problem.instance),
            strains,
        }
    }

    /// Its band allows for the parameter and the uninfected, but not for the mix of strains.
    fn estimate(
        &mut self,
        row: usize,
        state: &Vector,
        belief: &Gaussian,
        checkpoint: &Checkpoint,
    ) -> Result<Estimate, TrackError> {
        let space = self.space;
        let model = space.problem.instance.model();
        let day = checkpoint.day();
        let sizes = space.layout.compartments(state);

        let mut raised = state.clone();
        raised[space.layout.level()] += DIFFERENCE_STEP;
        self.set_parameters(
            &space.drifted(space.problem.instance, row, &raised)?,
            checkpoint,
        )?;
        let with_raised_parameter = self.logarithm(day, &sizes);
        self.set_parameters(
            &space.drifted(space.problem.instance, row, state)?,
            checkpoint,
        )?;
        let logarithm = self.logarithm(day, &sizes);

        let mut gradient = space.parameter_weights(row) * (with_raised_parameter - logarithm);
        for index in (0..sizes.len()).filter(|&index| !model.is_infected(index)) {
            let mut shifted = sizes.clone();
            shifted[index] *= DIFFERENCE_STEP.exp();
            gradient[index] = self.logarithm(day, &shifted) - logarithm;
        }
        let variance = belief.variance_along(&(gradient / DIFFERENCE_STEP));
        Ok(Estimate::of_normal(logarithm, variance, f64::exp))
    }

    /// Takes the parameters as the measures in force scale them.
    fn set_parameters(
        &mut self,
        instance: &Instance<'_>,
        checkpoint: &Checkpoint,
    ) -> Result<(), TrackError> {
        let in_force = checkpoint
            .spells()
            .iter()
            .filter(|spell| spell.to > checkpoint.day())
            .map(|spell| &instance.measures()[spell.measure]);
        self.rates
            .set_parameters(instance.scaled(in_force)?.parameters());
        Ok(())
    }

    fn logarithm(&mut self, day: f64, sizes: &[f64]) -> f64 {
        let mut weighted_sum = 0.0;
        let mut total_weight = 0.0;
        for (members, number) in self
            .strains
            .iter()
            .zip(self.rates.strain_numbers(day, sizes))
        {
            let weight = total_of(members, sizes);
            if weight > 0.0 {
                weighted_sum += weight * number;
                total_weight += weight;
            }
        }
        (weighted_sum / total_weight).ln()
    }
}
