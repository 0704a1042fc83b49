//! The covariance of a fit's estimates, and the variance of what follows from them, by the delta method.
//!
//! In a fit, the curve is the fitted values: the model's expected value for each row of data.

use super::likelihood::{Likelihood, Loss};
use super::noise::{Autocorrelation, Noise};
use super::objective::{Objective, Point, Unknown};
use crate::messages::Failure;
use crate::numerics::linalg::Matrix;
use nalgebra::DVector;

pub struct Uncertainty {
    pub loss: Loss,
    /// The Jacobian of the fitted values by the coordinates.
    pub jacobian: Matrix,
    /// The Gauss–Newton Hessian of the loss.
    pub hessian: Matrix,
    /// The covariance of the coordinates, from the Hessian of the loss alone.
    pub covariance: Matrix,
    /// For each observed row, the variance that the loss assumes, and its weight in the score.
    variances: Vec<f64>,
    score_weights: Matrix,
    /// The estimated noise; `None` unless the loss is a quasi-likelihood.
    noise: Option<Noise>,
}

/// The inverse of a Hessian. Where the data say nothing, a coordinate's range bounds its variance.
pub fn covariance(hessian: &Matrix) -> Matrix {
    let size = hessian.nrows();
    let padded =
        hessian + Matrix::from_diagonal(&hessian.diagonal().map(|entry| 1.0 + 1e-10 * entry));
    padded
        .lu()
        .try_inverse()
        .unwrap_or_else(|| Matrix::identity(size, size))
}

/// The diagonal of JCJᵀ, with nothing below zero.
fn row_variances(jacobian: &Matrix, covariance: &Matrix) -> DVector<f64> {
    let diagonal = (jacobian * covariance).component_mul(jacobian).column_sum();
    diagonal.map(|variance| variance.max(0.0))
}

impl Objective<'_> {
    pub fn uncertainty(&self, point: &Point) -> Result<Uncertainty, Failure> {
        let likelihood = self.problem.likelihood;
        let jacobian = self.jacobian(point, None)?;
        let noise = (likelihood == Likelihood::QuasiPoisson).then(|| {
            Noise::estimate(
                &self.observed_rows,
                self.problem.values,
                &point.curve,
                &jacobian,
            )
        });
        let loss = match &noise {
            Some(noise) => Loss::Deviance {
                dispersion: noise.dispersion,
            },
            None => Loss::Of(likelihood),
        };
        let variance = |&row: &usize| likelihood.variance(point.curve[row], point.noise_parameter);
        let variances = match &noise {
            Some(noise) => noise.variances(),
            None => self.observed_rows.iter().map(variance).collect(),
        };
        let hessian = self.gauss_newton(point, &jacobian, loss).hessian;
        let score_weight = |i: usize, j: usize| jacobian[(self.observed_rows[i], j)] / variances[i];
        let score_weights =
            Matrix::from_fn(self.observed_rows.len(), jacobian.ncols(), score_weight);
        Ok(Uncertainty {
            loss,
            covariance: covariance(&hessian),
            jacobian,
            hessian,
            variances,
            score_weights,
            noise,
        })
    }

    /// The variance of each row of the curve.
    ///
    /// Where the scale is estimated, a drift in reporting that lasts through the outbreak cannot be told from it, and is
    /// taken as part of it. Autocorrelation then adds to the variance of the curve's shape, and not to that of its total.
    pub fn curve_variances(&self, point: &Point, uncertainty: &Uncertainty) -> DVector<f64> {
        let jacobian = &uncertainty.jacobian;
        let robust = uncertainty.robust_covariance();
        let total: f64 = point.curve.iter().sum();
        let has_free_scale = self.index_of(Unknown::Reporting).is_some() && total > 0.0;
        let Some(noise) = uncertainty.noise.as_ref().filter(|_| has_free_scale) else {
            return row_variances(jacobian, &robust);
        };
        let independent = uncertainty.sandwich(noise, Autocorrelation::Zero);
        let shares = DVector::from_column_slice(&point.curve) / total;
        let shape_jacobian = jacobian - shares * jacobian.row_sum();
        row_variances(jacobian, &independent)
            + row_variances(&shape_jacobian, &(robust - &independent))
    }
}

impl Uncertainty {
    /// The sandwich covariance of the coordinates (White 1982).
    fn sandwich(&self, noise: &Noise, autocorrelation: Autocorrelation) -> Matrix {
        let size = self.covariance.nrows();
        let of_score = noise.covariance_of_sums(&self.score_weights, autocorrelation)
            + Matrix::identity(size, size);
        &self.covariance * of_score * &self.covariance
    }

    /// The covariance of the coordinates, with any runs in the noise allowed for.
    pub fn robust_covariance(&self) -> Matrix {
        match &self.noise {
            Some(noise) => self.sandwich(noise, Autocorrelation::Estimated),
            None => self.covariance.clone(),
        }
    }

    /// The variance of the error in predicting a weighted sum of the reports themselves, by an estimate with this
    /// gradient. Noise moves both the same way, so this is less than the variance of the estimate.
    pub fn prediction_variance(&self, gradient: &DVector<f64>, weights: &DVector<f64>) -> f64 {
        let direction = &self.covariance * gradient;
        let error_weights = &self.score_weights * &direction - weights;
        let from_noise = match &self.noise {
            Some(noise) => {
                let column = Matrix::from_column_slice(weights.len(), 1, error_weights.as_slice());
                noise.covariance_of_sums(&column, Autocorrelation::Estimated)[(0, 0)]
            }
            None => error_weights
                .iter()
                .zip(&self.variances)
                .map(|(weight, variance)| weight * weight * variance)
                .sum(),
        };
        from_noise + direction.norm_squared()
    }
}
