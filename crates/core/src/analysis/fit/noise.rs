//! How sure a fit can be. Under a quasi-likelihood, that follows from how its residuals scatter and how long they run.
//!
//! The noise is taken for a first-order autoregression whose variance grows with the mean, or up to its square, with or
//! without independent counting noise on top. A fit takes up much of any run itself, so the residuals understate it.
//! Each kind of noise is therefore weighed by its restricted likelihood (Patterson and Thompson 1971), and the
//! covariance of the estimates is the weighted mean of the sandwiches (White 1982) that the kinds give.

use super::descent::Hold;
use super::likelihood::{Likelihood, Loss};
use super::space::{Point, Space};
use crate::numerics::linalg::Matrix;
use nalgebra::DVector;

/// The correlations between neighbours that are tried, from 0 to below 1. They are evenly spaced in their arcsine, which
/// is Jeffreys' prior for an autoregression.
const CORRELATIONS: usize = 16;
/// The variance at the peak over what the least rows imply, less 1.
const EXCESSES: [f64; 6] = [0.0, 1.0, 4.0, 16.0, 64.0, 256.0];
/// Added to each mean, as a share of the highest, so that a stray case where none is expected does not count for all.
const FLOOR: f64 = 1e-3;

pub struct Uncertainty {
    pub loss: Loss,
    pub slopes: Matrix,
    pub curvature: Matrix,
    /// That of the coordinates, as the loss alone gives it.
    pub covariance: Matrix,
    /// The same with the runs allowed for, under a quasi-likelihood.
    pub widened: Option<Matrix>,
}

/// The inverse of a curvature. Where the data say nothing, a coordinate's own range bounds its variance.
pub fn covariance(curvature: &Matrix) -> Matrix {
    let size = curvature.nrows();
    let padded = curvature + Matrix::from_diagonal(&curvature.diagonal().map(|entry| 1.0 + 1e-10 * entry));
    padded.lu().try_inverse().unwrap_or_else(|| Matrix::identity(size, size))
}

impl Space<'_> {
    pub fn uncertainty(&self, point: &Point) -> Uncertainty {
        let slopes = self.slopes(point, Hold::Nothing);
        let noise = (self.problem.likelihood == Likelihood::QuasiPoisson).then(|| Residuals::new(self, point, &slopes));
        let loss = noise.as_ref().map_or(Loss::Of(self.problem.likelihood), |own| Loss::Quasi(own.dispersion));
        let curvature = self.quadratic(point, &slopes, loss).1;
        let covariance = covariance(&curvature);
        let widened = noise.map(|own| {
            let scatter =
                own.scatter_of_score() / own.dispersion.powi(2) + Matrix::identity(slopes.ncols(), slopes.ncols());
            &covariance * scatter * &covariance
        });
        Uncertainty { loss, slopes, curvature, covariance, widened }
    }
}

/// A kind of noise, up to its scale.
struct Noise {
    /// For each row, the deviation of the part that runs, and its correlation with the row before.
    spreads: Vec<f64>,
    links: Vec<f64>,
    /// The variance of the part that does not.
    white: f64,
}

impl Noise {
    /// Kalman's filter: for each row, the deviation of what the earlier ones do not foretell, and the gain.
    fn filter(&self) -> Vec<(f64, f64)> {
        let mut doubt = 1.0;
        let row = |(spread, link): (&f64, &f64)| {
            let before = link * link * doubt + 1.0 - link * link;
            let variance = spread * spread * before + self.white;
            doubt = before * self.white / variance;
            (variance.sqrt(), before * spread / variance)
        };
        self.spreads.iter().zip(&self.links).map(row).collect()
    }
}

/// The known rows, each over the root of its mean.
struct Residuals {
    residuals: DVector<f64>,
    slopes: Matrix,
    /// Each mean as a share of the highest, and the rows since the last known one.
    heights: Vec<f64>,
    gaps: Vec<i32>,
    dispersion: f64,
}

impl Residuals {
    fn new(space: &Space<'_>, Point { curve, .. }: &Point, slopes: &Matrix) -> Self {
        let (rows, values) = (&space.known, space.problem.values);
        let highest = rows.iter().fold(f64::MIN_POSITIVE, |most, &row| curve[row].max(most));
        let root = |row: usize| (curve[row].max(0.0) + FLOOR * highest).sqrt();
        let residuals = DVector::from_fn(rows.len(), |at, _| (values[rows[at]] - curve[rows[at]]) / root(rows[at]));
        // Counts scatter at least as Poisson's do.
        let least = if rows.iter().all(|&row| values[row].fract() == 0.0) { 1.0 } else { 1e-12 * highest };
        Self {
            dispersion: (residuals.norm_squared() / (rows.len() - slopes.ncols()) as f64).max(least),
            slopes: Matrix::from_fn(rows.len(), slopes.ncols(), |at, own| slopes[(rows[at], own)] / root(rows[at])),
            heights: rows.iter().map(|&row| curve[row].max(0.0) / highest).collect(),
            gaps: [i32::MAX].into_iter().chain(rows.windows(2).map(|pair| (pair[1] - pair[0]) as i32)).collect(),
            residuals,
        }
    }

    /// The covariance of the Poisson score.
    fn scatter_of_score(&self) -> Matrix {
        // A drift that outlasts the data cannot be told from the scale, and is taken as part of it.
        let widest = (-1.0 / self.gaps.len() as f64).exp().asin();
        let correlations = (0..CORRELATIONS).map(|place| (widest * place as f64 / (CORRELATIONS - 1) as f64).sin());
        let shapes =
            EXCESSES.into_iter().flat_map(|excess| [(excess, 0.0), (excess, 1.0)]).filter(|&own| own != (0.0, 1.0));
        let judge = |correlation: f64, (excess, white): (f64, f64)| {
            let noise = Noise {
                spreads: self.heights.iter().map(|height| (1.0 - white + excess * height).sqrt()).collect(),
                links: self.gaps.iter().map(|&gap| correlation.powi(gap)).collect(),
                white,
            };
            let (log_likelihood, variance) = self.restricted(&noise);
            (log_likelihood, self.scatter(&noise) * variance)
        };
        let judged: Vec<(f64, Matrix)> =
            correlations.flat_map(|correlation| shapes.clone().map(move |shape| judge(correlation, shape))).collect();
        let best = judged.iter().fold(f64::NEG_INFINITY, |most, own| own.0.max(most));
        let weight = |own: &(f64, Matrix)| (own.0 - best).exp();
        judged.iter().map(|own| &own.1 * weight(own)).sum::<Matrix>() / judged.iter().map(weight).sum::<f64>()
    }

    /// The restricted log-likelihood of a kind of noise, and its expected scale.
    fn restricted(&self, noise: &Noise) -> (f64, f64) {
        let filter = noise.filter();
        let whitened = |column: &[f64]| {
            let mut state = 0.0;
            DVector::from_fn(column.len(), |at, _| {
                let ((deviation, gain), foreseen) = (filter[at], noise.links[at] * state);
                let surprise = column[at] - noise.spreads[at] * foreseen;
                state = foreseen + gain * surprise;
                surprise / deviation
            })
        };
        let mut log_volume: f64 = filter.iter().map(|(deviation, _)| deviation.ln()).sum();
        let mut basis: Vec<DVector<f64>> = Vec::new();
        let remainder = |basis: &[DVector<f64>], column: DVector<f64>| {
            basis.iter().fold(column, |left, own| &left - own * own.dot(&left))
        };
        for column in self.slopes.column_iter() {
            let whole = whitened(column.as_slice());
            let (size, left) = (whole.norm(), remainder(&basis, whole));
            if size > 0.0 {
                // A slope that repeats the others adds next to nothing, and the same under every kind of noise.
                log_volume += left.norm().max(1e-6 * size).ln();
                basis.extend((left.norm() > 1e-6 * size).then(|| left.normalize()));
            }
        }
        let squares = remainder(&basis, whitened(self.residuals.as_slice())).norm_squared().max(1e-300);
        let freedom = (filter.len() - self.slopes.ncols()) as f64;
        (-log_volume - 0.5 * freedom * squares.ln(), squares / (freedom - 2.0).max(1.0))
    }

    /// The covariance of the score under such noise, at a scale of 1.
    fn scatter(&self, Noise { spreads, links, white }: &Noise) -> Matrix {
        let size = self.slopes.ncols();
        let (mut scatter, mut earlier) = (Matrix::zeros(size, size), DVector::zeros(size));
        for (at, row) in self.slopes.row_iter().enumerate() {
            let own = row.transpose() * spreads[at];
            earlier *= links[at];
            scatter.ger(1.0, &own, &(&own + 2.0 * &earlier), 1.0);
            earlier += own;
        }
        0.5 * (&scatter + scatter.transpose()) + self.slopes.tr_mul(&self.slopes) * *white
    }
}
