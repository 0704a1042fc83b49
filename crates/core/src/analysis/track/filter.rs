//! The Kalman filter, for negative binomial counts whose mean is the exponential of a linear function.
//!
//! Each count is taken in by Laplace's approximation, so that zeros and small counts need no transformation.

use super::dynamics::{LinearRow, StateSpace};
use super::prior::Prior;
use super::state::{Vector, finite_part, step_between};
use super::{Noise, TrackError};
use crate::numerics::linalg::Matrix;

const MAX_NEWTON_STEPS: usize = 100;
const NEWTON_TOLERANCE: f64 = 1e-9;

#[derive(Clone)]
pub(super) struct Gaussian {
    pub mean: Vector,
    pub covariance: Matrix,
}

/// What a count did to the filter. All is zero for a missing one.
#[derive(Clone, Copy, Default)]
pub(super) struct Innovation {
    /// The innovation divided by its variance.
    pub score: f64,
    /// The inverse of that variance.
    pub precision: f64,
    /// Of the count, given the earlier ones.
    pub log_likelihood: f64,
}

impl Gaussian {
    pub fn variance_along(&self, weights: &Vector) -> f64 {
        weights.dot(&(&self.covariance * weights)).max(0.0)
    }

    pub fn log_mean_count(&self, row: &LinearRow) -> f64 {
        row.observation.dot(&self.mean) + row.observation_offset
    }

    pub fn update(&mut self, row: &LinearRow, noise: Noise) -> Innovation {
        let log_mean = self.log_mean_count(row);
        if row.count.is_nan() || !log_mean.is_finite() {
            return Innovation::default();
        }
        let cross_covariance = &self.covariance * &row.observation;
        let variance = row.observation.dot(&cross_covariance).max(0.0);
        let innovation = laplace(row.count, log_mean, variance, noise.dispersion);
        self.mean.axpy(innovation.score, &cross_covariance, 1.0);
        self.covariance.ger(
            -innovation.precision,
            &cross_covariance,
            &cross_covariance,
            1.0,
        );
        innovation
    }

    pub fn predict(&mut self, row: &LinearRow, noise: Noise, anomalies: [usize; 2]) {
        let transition = decaying_transition(row, noise, anomalies);
        self.mean = &transition * &self.mean + &row.offset;
        self.covariance = &transition * &self.covariance * transition.transpose();
        // Rounding would otherwise make the two triangles grow apart.
        self.covariance.fill_upper_triangle_with_lower_triangle();
        for (index, process) in std::iter::zip(anomalies, noise.processes) {
            self.covariance[(index, index)] += process.added_variance(row.length);
        }
    }
}

pub(super) fn decaying_transition(row: &LinearRow, noise: Noise, anomalies: [usize; 2]) -> Matrix {
    let mut transition = row.transition.clone();
    for (index, process) in std::iter::zip(anomalies, noise.processes) {
        transition[(index, index)] = process.decay(row.length);
    }
    transition
}

/// The update by one count, whose log mean has a normal prior. Newton's method finds the posterior's mode.
fn laplace(count: f64, prior_mean: f64, prior_variance: f64, dispersion: f64) -> Innovation {
    let size = 1.0 / dispersion;
    // The first derivative of the log-likelihood by the log mean, and minus the second.
    let derivatives_at = |log_mean: f64| {
        let probability = 1.0 / (1.0 + size * (-log_mean).exp());
        let score = count - (count + size) * probability;
        let information = (count + size) * probability * (1.0 - probability);
        (score, information)
    };
    let mut mode = prior_mean;
    let mut max_step = 2.0;
    for _ in 0..MAX_NEWTON_STEPS {
        let (score, information) = derivatives_at(mode);
        let step =
            (prior_variance * score - (mode - prior_mean)) / (1.0 + prior_variance * information);
        mode += step.clamp(-max_step, max_step);
        // A limit that shrinks ends any cycle round the mode.
        max_step *= 0.95;
        if step.abs() < NEWTON_TOLERANCE {
            break;
        }
    }

    let (_, information) = derivatives_at(mode);
    let shift = mode - prior_mean;
    let score = shift / prior_variance.max(f64::MIN_POSITIVE);
    let log_total = (size + mode.exp()).ln();
    let log_probability =
        libm::lgamma(count + size) - libm::lgamma(size) - libm::lgamma(count + 1.0)
            + size * (size.ln() - log_total)
            + count * (mode - log_total);
    Innovation {
        score,
        precision: information / (1.0 + prior_variance * information),
        log_likelihood: log_probability
            - 0.5 * (shift * score + (prior_variance * information).ln_1p()),
    }
}

/// One pass of the extended Kalman filter, which linearises each row about its prediction.
pub(super) struct ExtendedPass {
    /// The prediction at the start of each row, and at the end of the last.
    pub path: Vec<Vector>,
    pub rows: Vec<LinearRow>,
    /// The median of each row's mean count, given the earlier rows.
    pub predicted_counts: Vec<f64>,
}

pub(super) fn extended_filter(
    space: &StateSpace<'_>,
    prior: &Prior,
    noise: Noise,
) -> Result<ExtendedPass, TrackError> {
    let layout = &space.layout;
    let mut state = prior.first_guess.clone();
    let mut belief = prior.about(space, &state, noise);
    let mut checkpoint = space.first_checkpoint(space.problem.instance)?;
    let mut pass = ExtendedPass {
        path: vec![state.clone()],
        rows: Vec::new(),
        predicted_counts: Vec::new(),
    };
    for row in 0..space.row_count() {
        belief.mean = finite_part(&state);
        let linear_row = space.linearise(row, &state, &mut checkpoint)?;
        pass.predicted_counts
            .push(belief.log_mean_count(&linear_row).exp());
        belief.update(&linear_row, noise);
        belief.predict(&linear_row, noise, layout.anomalies());
        if !belief.mean.iter().all(|value| value.is_finite()) {
            let day = space.problem.days[row];
            return Err(TrackError::Lost { day });
        }
        let end = layout.with_compartments(&state, checkpoint.compartments());
        state = layout.moved(&end, &step_between(&end, &belief.mean));
        pass.path.push(state.clone());
        pass.rows.push(linear_row);
    }
    Ok(pass)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_probabilities_of_all_counts_add_up_to_one() {
        for (log_mean, variance) in [(-2.0, 0.3), (1.0, 0.05), (4.0, 0.1), (4.0, 0.0)] {
            let total: f64 = (0..5000)
                .map(|count| {
                    laplace(count.into(), log_mean, variance, 0.1)
                        .log_likelihood
                        .exp()
                })
                .sum();
            assert!((total - 1.0).abs() < 0.005, "{log_mean}: {total}");
        }
    }

    #[test]
    fn a_large_count_is_a_normal_observation_of_its_logarithm() {
        let innovation = laplace(1e8, 1e8_f64.ln() - 0.001, 0.03, 0.01);
        assert!((innovation.precision - 1.0 / 0.04).abs() < 0.01);
        assert!((innovation.score - 0.001 / 0.04).abs() < 1e-4);
    }
}
