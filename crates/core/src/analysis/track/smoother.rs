//! The fixed-interval smoother of a linearised model, in the modified Bryson–Frazier form.
//!
//! Unlike that of Rauch, Tung and Striebel it inverts no covariance, and ours are singular, since only
//! the anomaly has noise.

use super::Noise;
use super::dynamics::LinearRow;
use super::filter::{Gaussian, Innovation, decaying_transition};
use super::state::Vector;
use crate::numerics::linalg::Matrix;

#[derive(Clone, Copy)]
pub(super) struct LinearModel<'a> {
    pub rows: &'a [LinearRow],
    pub noise: Noise,
    /// Where the anomaly's parts are in the state.
    pub anomalies: [usize; 2],
}

impl LinearModel<'_> {
    /// The log-likelihood of each row, given the earlier ones.
    pub fn log_likelihoods(self, mut belief: Gaussian) -> Vec<f64> {
        let mut log_likelihoods = Vec::with_capacity(self.rows.len());
        for row in self.rows {
            log_likelihoods.push(belief.update(row, self.noise).log_likelihood);
            belief.predict(row, self.noise, self.anomalies);
        }
        log_likelihoods
    }

    pub fn filter(self, mut belief: Gaussian) -> Filtered {
        let mut predictions = vec![belief.clone()];
        let mut innovations = Vec::with_capacity(self.rows.len());
        for row in self.rows {
            innovations.push(belief.update(row, self.noise));
            belief.predict(row, self.noise, self.anomalies);
            predictions.push(belief.clone());
        }
        Filtered {
            predictions,
            innovations,
        }
    }

    /// The smoothed state at the start of each row, and at the end of the last.
    pub fn smoothed_means(self, filtered: &Filtered) -> Vec<Vector> {
        let mut means: Vec<Vector> = filtered
            .predictions
            .iter()
            .map(|belief| belief.mean.clone())
            .collect();
        let mut adjoint = Vector::zeros(means[0].len());
        for (index, row) in self.rows.iter().enumerate().rev() {
            let score = filtered.innovations[index].score;
            adjoint = decaying_transition(row, self.noise, self.anomalies).tr_mul(&adjoint);
            adjoint += &row.observation * (score - filtered.gain(index, row).dot(&adjoint));
            means[index] += &filtered.predictions[index].covariance * &adjoint;
        }
        means
    }

    /// The smoothed states with their covariances.
    pub fn smoothed(self, mut filtered: Filtered) -> Vec<Gaussian> {
        let means = self.smoothed_means(&filtered);
        let size = means[0].len();
        let mut information = Matrix::zeros(size, size);
        for (index, row) in self.rows.iter().enumerate().rev() {
            let precision = filtered.innovations[index].precision;
            let mut error_transition = decaying_transition(row, self.noise, self.anomalies);
            let predictive_gain = &error_transition * filtered.gain(index, row);
            error_transition.ger(-1.0, &predictive_gain, &row.observation, 1.0);
            information = error_transition.transpose() * information * error_transition;
            information.ger(precision, &row.observation, &row.observation, 1.0);

            let belief = &mut filtered.predictions[index];
            belief.covariance -= &belief.covariance * &information * &belief.covariance;
            belief.mean.copy_from(&means[index]);
        }
        filtered.predictions
    }
}

pub(super) struct Filtered {
    /// At the start of each row, and at the end of the last.
    predictions: Vec<Gaussian>,
    pub innovations: Vec<Innovation>,
}

impl Filtered {
    fn gain(&self, index: usize, row: &LinearRow) -> Vector {
        &self.predictions[index].covariance * &row.observation * self.innovations[index].precision
    }
}
