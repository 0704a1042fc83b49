//! The noise of reports under a quasi-likelihood, as the residuals of a fit show it.
//!
//! The noise is taken for a first-order autoregression whose variance grows with the mean, or up to its square, with or
//! without independent counting noise on top. A fit takes up much of any run itself, so the residuals understate it.
//! Each model of the noise is therefore weighed by its restricted likelihood (REML; Patterson and Thompson 1971), and a
//! covariance is the weighted mean of those that the models give.

use crate::numerics::linalg::Matrix;
use nalgebra::DVector;

/// The correlations between neighbours that are tried, from 0 to below 1. They are evenly spaced in their arcsine, which
/// is Jeffreys' prior for an autoregression.
const CORRELATIONS: usize = 16;
/// The variance at the peak over what the least rows imply, less 1.
const EXCESSES: [f64; 6] = [0.0, 1.0, 4.0, 16.0, 64.0, 256.0];
/// Added to each mean, as a share of the highest, so that a stray case where none is expected does not count for all.
const FLOOR: f64 = 1e-3;
/// A model of the noise that is this much less likely than the best is left out.
const NEGLIGIBLE: f64 = 1e-12;

/// What is assumed of the correlation between rows.
#[derive(Clone, Copy)]
pub enum Autocorrelation {
    Estimated,
    Zero,
}

/// One model of the noise, up to its scale.
#[derive(Clone, Copy)]
struct NoiseModel {
    /// The autocorrelation from one row to the next.
    correlation: f64,
    /// The excess variance at the peak: one of [`EXCESSES`].
    excess: f64,
    /// The variance of the independent counting noise: 0 or 1.
    white_variance: f64,
}

struct Candidate {
    model: NoiseModel,
    log_likelihood: f64,
    /// The expected scale of the variance.
    scale: f64,
}

/// A model of the noise, row by row.
struct Autoregression {
    /// The standard deviation of the correlated part.
    deviations: Vec<f64>,
    /// Each row's correlation with the row before.
    correlations: Vec<f64>,
    white_variance: f64,
}

/// The Kalman filter's innovation standard deviation and gain at one row of data.
struct FilterStep {
    innovation_deviation: f64,
    gain: f64,
}

impl Autoregression {
    fn kalman_filter(&self) -> Vec<FilterStep> {
        let mut state_variance = 1.0;
        let mut steps = Vec::with_capacity(self.deviations.len());
        for (deviation, correlation) in self.deviations.iter().zip(&self.correlations) {
            let squared = correlation * correlation;
            let predicted_variance = squared * state_variance + 1.0 - squared;
            let innovation_variance =
                deviation * deviation * predicted_variance + self.white_variance;
            state_variance = predicted_variance * self.white_variance / innovation_variance;
            steps.push(FilterStep {
                innovation_deviation: innovation_variance.sqrt(),
                gain: predicted_variance * deviation / innovation_variance,
            });
        }
        steps
    }

    /// The standardised innovations of a column, which are independent if it is such noise.
    fn whitened(&self, filter: &[FilterStep], column: &[f64]) -> DVector<f64> {
        let mut state = 0.0;
        DVector::from_fn(column.len(), |row, _| {
            let predicted = self.correlations[row] * state;
            let innovation = column[row] - self.deviations[row] * predicted;
            state = predicted + filter[row].gain * innovation;
            innovation / filter[row].innovation_deviation
        })
    }

    /// The restricted log-likelihood of the residuals of a regression on `design`, and the expected scale of the noise.
    fn restricted_likelihood(&self, design: &Matrix, residuals: &DVector<f64>) -> (f64, f64) {
        let filter = self.kalman_filter();
        let mut log_determinant: f64 = filter
            .iter()
            .map(|step| step.innovation_deviation.ln())
            .sum();
        // Gram–Schmidt, on the whitened columns.
        let mut basis: Vec<DVector<f64>> = Vec::new();
        for column in design.column_iter() {
            let whitened = self.whitened(&filter, column.as_slice());
            let norm = whitened.norm();
            if norm > 0.0 {
                // A column that repeats the others adds next to nothing, and the same under every model of the noise.
                let remainder = orthogonal_part(&basis, whitened);
                log_determinant += remainder.norm().max(1e-6 * norm).ln();
                if remainder.norm() > 1e-6 * norm {
                    basis.push(remainder.normalize());
                }
            }
        }
        let unexplained = orthogonal_part(&basis, self.whitened(&filter, residuals.as_slice()));
        let sum_of_squares = unexplained.norm_squared().max(1e-300);
        let degrees_of_freedom = (filter.len() - design.ncols()) as f64;
        let log_likelihood = -log_determinant - 0.5 * degrees_of_freedom * sum_of_squares.ln();
        (
            log_likelihood,
            sum_of_squares / (degrees_of_freedom - 2.0).max(1.0),
        )
    }

    /// WᵀΣW, where Σ is the covariance of this noise, in one pass over the rows.
    fn covariance_of_sums(&self, weights: &Matrix) -> Matrix {
        let size = weights.ncols();
        let mut lower = Matrix::zeros(size, size);
        let mut earlier = DVector::zeros(size);
        for (row, row_weights) in weights.row_iter().enumerate() {
            let current = row_weights.transpose() * self.deviations[row];
            earlier *= self.correlations[row];
            lower.ger(1.0, &current, &(&current + 2.0 * &earlier), 1.0);
            earlier += current;
        }
        0.5 * (&lower + lower.transpose()) + weights.tr_mul(weights) * self.white_variance
    }
}

fn orthogonal_part(basis: &[DVector<f64>], mut vector: DVector<f64>) -> DVector<f64> {
    for unit in basis {
        vector -= unit * unit.dot(&vector);
    }
    vector
}

/// The noise of the rows that are no gaps.
pub struct Noise {
    /// The variance over the mean.
    pub dispersion: f64,
    /// The root of each mean, by which a residual is divided to give Pearson's.
    roots: Vec<f64>,
    /// Each mean as a share of the highest.
    heights: Vec<f64>,
    /// The rows since the last one that is no gap.
    lags: Vec<i32>,
    candidates: Vec<Candidate>,
}

impl Noise {
    /// `rows` are those that are no gaps, and `jacobian` is that of the means.
    pub fn estimate(rows: &[usize], values: &[f64], means: &[f64], jacobian: &Matrix) -> Self {
        let highest = rows
            .iter()
            .map(|&row| means[row])
            .fold(f64::MIN_POSITIVE, f64::max);
        let roots: Vec<f64> = rows
            .iter()
            .map(|&row| (means[row].max(0.0) + FLOOR * highest).sqrt())
            .collect();
        let residuals = DVector::from_fn(rows.len(), |i, _| {
            (values[rows[i]] - means[rows[i]]) / roots[i]
        });
        let design = Matrix::from_fn(rows.len(), jacobian.ncols(), |i, j| {
            jacobian[(rows[i], j)] / roots[i]
        });
        // Counts scatter at least as Poisson's do.
        let are_counts = rows.iter().all(|&row| values[row].fract() == 0.0);
        let least_dispersion = if are_counts { 1.0 } else { 1e-12 * highest };
        let later_lags = rows.windows(2).map(|pair| (pair[1] - pair[0]) as i32);
        let mut noise = Self {
            dispersion: (residuals.norm_squared() / (rows.len() - jacobian.ncols()) as f64)
                .max(least_dispersion),
            roots,
            heights: rows
                .iter()
                .map(|&row| means[row].max(0.0) / highest)
                .collect(),
            lags: [i32::MAX].into_iter().chain(later_lags).collect(),
            candidates: Vec::new(),
        };
        for model in noise_models(rows.len()) {
            let (log_likelihood, scale) = noise
                .by_row(model)
                .restricted_likelihood(&design, &residuals);
            noise.candidates.push(Candidate {
                model,
                log_likelihood,
                scale,
            });
        }
        noise
    }

    /// The variance of each row under the quasi-likelihood.
    pub fn variances(&self) -> Vec<f64> {
        self.roots
            .iter()
            .map(|root| self.dispersion * root * root)
            .collect()
    }

    fn by_row(&self, model: NoiseModel) -> Autoregression {
        let deviation = |height: &f64| (1.0 - model.white_variance + model.excess * height).sqrt();
        Autoregression {
            deviations: self.heights.iter().map(deviation).collect(),
            correlations: self
                .lags
                .iter()
                .map(|&lag| model.correlation.powi(lag))
                .collect(),
            white_variance: model.white_variance,
        }
    }

    /// The covariance of weighted sums of the reports, with a column of weights for each sum.
    pub fn covariance_of_sums(&self, weights: &Matrix, autocorrelation: Autocorrelation) -> Matrix {
        let weights = Matrix::from_fn(weights.nrows(), weights.ncols(), |i, j| {
            weights[(i, j)] * self.roots[i]
        });
        let is_counted = |candidate: &&Candidate| match autocorrelation {
            Autocorrelation::Estimated => true,
            Autocorrelation::Zero => candidate.model.correlation == 0.0,
        };
        let counted = || self.candidates.iter().filter(is_counted);
        let best = counted()
            .map(|candidate| candidate.log_likelihood)
            .fold(f64::NEG_INFINITY, f64::max);
        let mut sum = Matrix::zeros(weights.ncols(), weights.ncols());
        let mut total_likelihood = 0.0;
        for candidate in counted() {
            let likelihood = (candidate.log_likelihood - best).exp();
            if likelihood > NEGLIGIBLE {
                sum += self.by_row(candidate.model).covariance_of_sums(&weights)
                    * (candidate.scale * likelihood);
                total_likelihood += likelihood;
            }
        }
        sum / total_likelihood
    }
}

/// A drift that outlasts the data cannot be told from the scale, and is taken as part of it.
fn noise_models(rows: usize) -> Vec<NoiseModel> {
    let widest_angle = (-1.0 / rows as f64).exp().asin();
    let mut models = Vec::new();
    for index in 0..CORRELATIONS {
        let correlation = (widest_angle * index as f64 / (CORRELATIONS - 1) as f64).sin();
        for excess in EXCESSES {
            models.push(NoiseModel {
                correlation,
                excess,
                white_variance: 0.0,
            });
            if excess > 0.0 {
                models.push(NoiseModel {
                    correlation,
                    excess,
                    white_variance: 1.0,
                });
            }
        }
    }
    models
}
