//! The search for the path and the noise.
//!
//! Each round linearises the model about the path, takes one step of the noise towards its greatest
//! marginal likelihood (Berndt, Hall, Hall and Hausman 1974), and moves the path to the smoothed one.

use super::dynamics::{LinearRow, StateSpace};
use super::filter::extended_filter;
use super::noise::{self, Logarithms};
use super::prior::Prior;
use super::smoother::LinearModel;
use super::state::{Vector, step_between};
use super::{Noise, TrackError};
use nalgebra::Matrix4;

const DIFFERENCE_STEP: f64 = 1e-3;
/// The noise is settled when a step promises to add less than this to the log-likelihood.
const NOISE_TOLERANCE: f64 = 0.1;
/// The path is settled when no logarithm of the parameter, of a mean count or of a constant moves by more
/// than this. A strain that is too rare to show in those need not settle.
const PATH_TOLERANCE: f64 = 0.03;
/// The least share of a step that is taken.
const MIN_RELAXATION: f64 = 0.15;
/// The most that a logarithm moves in one round.
const MAX_STEP: f64 = 1.5;
const MAX_ROUNDS: usize = 40;
/// The share of the work that is left is taken to fall by this factor in each round.
const PROGRESS_RATIO: f64 = 0.8;

pub(super) struct Optimum {
    pub noise: Noise,
    pub has_converged: bool,
    /// The state at the start of each row, and at the end of the last.
    pub path: Vec<Vector>,
}

impl Optimum {
    pub fn to_numbers(&self) -> Vec<f64> {
        let mut numbers = vec![f64::from(self.has_converged)];
        numbers.extend(&self.noise.logarithms());
        numbers.extend(self.path.iter().flatten());
        numbers
    }

    pub fn from_numbers(numbers: &[f64], state_size: usize, state_count: usize) -> Option<Self> {
        let (&flag, rest) = numbers.split_first()?;
        let (&logarithms, states) = rest.split_first_chunk()?;
        (states.len() == state_size * state_count).then(|| Self {
            noise: Noise::from_logarithms(logarithms.into()),
            has_converged: flag != 0.0,
            path: states
                .chunks(state_size)
                .map(Vector::from_column_slice)
                .collect(),
        })
    }
}

pub(super) fn search(
    space: &StateSpace<'_>,
    progress: &mut dyn FnMut(f64),
) -> Result<Optimum, TrackError> {
    let layout = &space.layout;
    let prior = Prior::new(space)?;
    let first_pass = extended_filter(space, &prior, noise::USUAL)?;
    let mut rows = first_pass.rows;
    if !has_effect(space, &rows) {
        return Err(TrackError::NoEffect);
    }
    let mut optimum = Optimum {
        noise: noise::USUAL,
        has_converged: false,
        path: first_pass.path,
    };
    let mut relaxation = Relaxation::default();
    for round in 1..=MAX_ROUNDS {
        progress(1.0 - PROGRESS_RATIO.powi(round as i32));
        let model_with = |noise: Noise| LinearModel {
            rows: &rows,
            noise,
            anomalies: layout.anomalies(),
        };
        let start_with = |noise: Noise| prior.about(space, &optimum.path[0], noise);
        let log_likelihoods = |noise: Noise| model_with(noise).log_likelihoods(start_with(noise));
        let better = better_noise(optimum.noise, log_likelihoods);
        let is_noise_settled = better.is_none();
        let noise = better.unwrap_or(optimum.noise);

        let model = model_with(noise);
        let smoothed = model.smoothed_means(&model.filter(start_with(noise)));
        let steps: Vec<Vector> = std::iter::zip(&optimum.path, &smoothed)
            .map(|(state, target)| step_between(state, target))
            .collect();
        let changes = visible_changes(space, &rows, &steps);
        let distance = changes.amax();
        let fraction = relaxation.next(changes);
        for (state, step) in optimum.path.iter_mut().zip(steps) {
            *state = layout.moved(
                state,
                &step.map(|change| fraction * change.clamp(-MAX_STEP, MAX_STEP)),
            );
        }
        optimum.noise = noise;
        optimum.has_converged = is_noise_settled && distance < PATH_TOLERANCE;
        if optimum.has_converged {
            break;
        }
        rows = space.linearise_path(&optimum.path)?;
    }
    Ok(optimum)
}

/// What steps of the path do to the logarithms that are reported.
fn visible_changes(space: &StateSpace<'_>, rows: &[LinearRow], steps: &[Vector]) -> Vector {
    let layout = &space.layout;
    let mut changes = vec![steps[0][layout.level()], steps[0][layout.reporting()]];
    for (index, (row, step)) in rows.iter().zip(steps).enumerate() {
        changes.push(space.parameter_weights(index).dot(step));
        if row.count > 0.0 {
            changes.push(row.observation.dot(step));
        }
    }
    Vector::from_vec(changes)
}

/// Aitken's relaxation (Irons and Tuck 1969), which shortens steps that would go back and forth.
#[derive(Default)]
struct Relaxation {
    /// The last changes, and the share of them that was taken.
    last: Option<(Vector, f64)>,
}

impl Relaxation {
    /// The share to take of a step that makes these changes.
    fn next(&mut self, changes: Vector) -> f64 {
        let mut fraction = 1.0;
        if let Some((last_changes, last_fraction)) = &self.last
            && changes.dot(last_changes) < 0.0
        {
            let difference = &changes - last_changes;
            fraction = -last_fraction * last_changes.dot(&difference) / difference.norm_squared();
        } else if let Some((_, last_fraction)) = &self.last {
            fraction = 1.5 * last_fraction;
        }
        fraction = fraction.clamp(MIN_RELAXATION, 1.0);
        self.last = Some((changes, fraction));
        fraction
    }
}

/// Whether the parameter changes any compartment, or the cases.
fn has_effect(space: &StateSpace<'_>, rows: &[LinearRow]) -> bool {
    let level = space.layout.level();
    rows.iter().any(|row| {
        let of_compartments = row.transition.column(level).rows(0, level).amax();
        of_compartments.max(row.observation[level].abs()) > 1e-6
    })
}

/// The noise after one step that raises its posterior; `None` if no step would raise it much.
fn better_noise(noise: Noise, log_likelihoods: impl Fn(Noise) -> Vec<f64>) -> Option<Noise> {
    let at = |logarithms: Logarithms| log_likelihoods(Noise::from_logarithms(logarithms));
    let standardised = |logarithms: Logarithms| {
        (logarithms - noise::USUAL.logarithms()).component_div(&noise::PRIOR_SDS)
    };
    let log_posterior = |logarithms: Logarithms, by_row: &[f64]| {
        by_row.iter().sum::<f64>() - 0.5 * standardised(logarithms).norm_squared()
    };

    let start = noise.logarithms();
    let at_start = at(start);
    let shifted = [0, 1, 2, 3].map(|axis| at(start + Logarithms::ith(axis, DIFFERENCE_STEP)));
    let mut gradient = -standardised(start).component_div(&noise::PRIOR_SDS);
    let mut information = Matrix4::from_diagonal(&noise::PRIOR_SDS.map(|sd| sd.powi(-2)));
    for (row, value) in at_start.iter().enumerate() {
        let score = Logarithms::from_fn(|axis, _| (shifted[axis][row] - value) / DIFFERENCE_STEP);
        gradient += score;
        information += score * score.transpose();
    }

    let mut step = information.try_inverse()? * gradient;
    step *= (MAX_STEP / step.amax()).min(1.0);
    while 0.5 * gradient.dot(&step) > NOISE_TOLERANCE {
        let trial = start + step;
        if log_posterior(trial, &at(trial)) > log_posterior(start, &at_start) {
            return Some(Noise::from_logarithms(trial));
        }
        step /= 2.0;
    }
    None
}
