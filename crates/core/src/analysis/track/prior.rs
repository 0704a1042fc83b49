//! What is assumed before the first row: that the place is near the model's endemic equilibrium.

use super::dynamics::StateSpace;
use super::filter::Gaussian;
use super::people::susceptible;
use super::season::HARMONIC_SDS;
use super::state::{Vector, finite_part, step_between};
use super::{Noise, TrackError};
use crate::analysis::long_run::endemic_equilibrium;
use crate::numerics::linalg::Matrix;
use crate::numerics::statistics::mean;

// Standard deviations of logarithms.
const REPORTING_SD: f64 = 1.5;
/// Of all the infected together.
const INFECTED_SD: f64 = 3.0;
/// Of each compartment, besides that.
const COMPARTMENT_SD: f64 = 0.05;

/// The factors of the parameter that are tried in turn, if its own value gives no endemic equilibrium.
const TRIAL_FACTORS: [f64; 7] = [1.0, 1.5, 2.5, 5.0, 1.0 / 1.5, 0.4, 0.2];
/// The number of counts that the first infected are scaled to.
const FIRST_COUNTS: usize = 4;

pub(super) struct Prior {
    centre: Vector,
    /// Without the anomaly's variance, and before the populations' totals are kept.
    covariance: Matrix,
    /// Where the first pass starts. It is the centre, if that is endemic.
    pub first_guess: Vector,
}

impl Prior {
    pub fn new(space: &StateSpace<'_>) -> Result<Self, TrackError> {
        let problem = space.problem;
        let layout = &space.layout;
        let mut first_guess = endemic_state(space)?;

        let mut checkpoint = space.first_checkpoint(&problem.instance.without_measures())?;
        let cases = space.run(
            &problem.instance.without_measures(),
            0,
            &first_guess,
            &mut checkpoint,
        )?;
        if cases.is_nan() || cases <= 0.0 {
            return Err(TrackError::NeverEndemic);
        }
        let counts: Vec<f64> = problem.known_counts().collect();
        let reporting = problem.reporting.unwrap_or(mean(&counts) / cases);
        first_guess[layout.reporting()] = reporting.ln();

        // Half a case keeps a start of zeros finite.
        let first_count = mean(&counts[..FIRST_COUNTS]) + 0.5 / FIRST_COUNTS as f64;
        let infected = indicator(space, &problem.instance.model().infected());
        let step = infected * (first_count / (reporting * cases)).ln();
        let step = layout.total_keeping_projection(&first_guess) * step;
        first_guess = layout.moved(&first_guess, &step);

        let mut centre = first_guess.clone();
        centre[layout.level()] = problem.instance.value(problem.input()).ln();
        Ok(Self {
            centre,
            covariance: covariance(space),
            first_guess,
        })
    }

    /// The prior, linearised about `state`, among the states with the same totals of the populations.
    pub fn about(&self, space: &StateSpace<'_>, state: &Vector, noise: Noise) -> Gaussian {
        let layout = &space.layout;
        let projection = layout.total_keeping_projection(state);
        let mut covariance = &projection * &self.covariance * projection.transpose();
        for (index, process) in std::iter::zip(layout.anomalies(), noise.processes) {
            covariance[(index, index)] = process.sd.powi(2);
        }
        Gaussian {
            mean: finite_part(state) + projection * step_between(state, &self.centre),
            covariance,
        }
    }
}

/// The endemic equilibrium, with the level that gives it.
fn endemic_state(space: &StateSpace<'_>) -> Result<Vector, TrackError> {
    let problem = space.problem;
    let layout = &space.layout;
    for factor in TRIAL_FACTORS {
        let value = factor * problem.instance.value(problem.input());
        let instance = problem.instance.with(problem.input(), value)?;
        if let Some(equilibrium) = endemic_equilibrium(&instance)? {
            let mut state = Vector::zeros(layout.size());
            state[layout.level()] = value.ln();
            return Ok(layout.with_compartments(&state, &equilibrium.state));
        }
    }
    Err(TrackError::NeverEndemic)
}

fn indicator(space: &StateSpace<'_>, compartments: &[usize]) -> Vector {
    Vector::from_fn(space.layout.size(), |index, _| {
        f64::from(compartments.contains(&index))
    })
}

fn covariance(space: &StateSpace<'_>) -> Matrix {
    let problem = space.problem;
    let layout = &space.layout;
    let mut sds = vec![COMPARTMENT_SD; layout.size()];
    sds[layout.level()] = problem.level_sd;
    sds[layout.reporting()] = problem.reporting.map_or(REPORTING_SD, |_| 0.0);
    for (index, sd) in sds[layout.first_coefficient()..].iter_mut().enumerate() {
        *sd = HARMONIC_SDS[index / 2];
    }
    let mut covariance = Matrix::from_diagonal(&Vector::from_vec(sds).map(|sd| sd * sd));

    let model = problem.instance.model();
    let infected = indicator(space, &model.infected()) * INFECTED_SD;
    let susceptible = indicator(space, &susceptible(model)) * problem.susceptible_sd;
    covariance += &infected * infected.transpose();
    covariance += &susceptible * susceptible.transpose();
    covariance
}
