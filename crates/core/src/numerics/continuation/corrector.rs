//! Newton's method on the bordered system, and the steps that are built on it.

use super::vector::{add_scaled, divided, euclidean_norm, max_norm, unit_vector};
use super::{Point, System};
use crate::numerics::linalg::{CompletePivotLu, Matrix, eigenvector};
use nalgebra::Complex;

/// The Newton iterations allowed from a good prediction.
pub const CORRECTOR_ITERATIONS: usize = 7;
/// The corrector has converged when both its update and the residuals are below this.
const TOLERANCE: f64 = 1e-7;
/// The most that an unknown changes in one Newton iteration.
const MAX_UPDATE: f64 = 2.0;
/// The size below which a pivot counts as zero.
const PIVOT_TOLERANCE: f64 = 1e-12;
/// The size below which a pivot counts as zero at a branch point, which is located only
/// approximately.
const BRANCH_POINT_PIVOT_TOLERANCE: f64 = 1e-5;
/// The distance to each side of a corner at which the Jacobian is taken.
const CORNER_OFFSET: f64 = 1e-4;
/// The length of the first step after a corner.
const STEP_AFTER_CORNER: f64 = 1e-3;

/// F(u), and its Jacobian made square by one more row, the border.
struct BorderedSystem {
    residuals: Vec<f64>,
    jacobian: Matrix,
}

impl BorderedSystem {
    /// `None` unless every entry is finite.
    fn new(system: &mut dyn System, unknowns: &[f64], border: &[f64]) -> Option<Self> {
        let size = unknowns.len();
        let mut jacobian = Matrix::zeros(size, size);
        let residuals = system.evaluate(unknowns, &mut jacobian)?;
        jacobian.row_mut(size - 1).copy_from_slice(border);
        let is_finite =
            max_norm(jacobian.as_slice()).is_finite() && max_norm(&residuals).is_finite();
        is_finite.then_some(Self {
            residuals,
            jacobian,
        })
    }
}

/// The null vector of ∂F/∂u whose product with the border is 1, from the factors of the bordered
/// Jacobian.
fn unscaled_tangent(factors: &CompletePivotLu, size: usize) -> Vec<f64> {
    factors.solve(&unit_vector(size, size - 1))
}

/// The Newton corrector: finds the curve in the hyperplane through `guess` at right angles to
/// `normal`. The tangent of the result points the way of `normal`.
///
/// With a unit vector for `normal`, this holds one unknown fixed, which is how a curve is started.
pub fn correct(
    system: &mut dyn System,
    guess: Vec<f64>,
    normal: &[f64],
    max_iterations: usize,
) -> Option<Point> {
    let mut unknowns = guess;
    for _ in 0..max_iterations {
        let bordered = BorderedSystem::new(system, &unknowns, normal)?;
        let factors = CompletePivotLu::new(bordered.jacobian, PIVOT_TOLERANCE);
        // The last equation keeps the update within the hyperplane.
        let right_side = [&bordered.residuals[..], &[0.0]].concat();
        let update = factors.solve(&right_side);
        let update_norm = max_norm(&update);
        let damping = (MAX_UPDATE / update_norm).min(1.0);
        unknowns = add_scaled(&unknowns, &update, -damping);

        if update_norm < TOLERANCE && max_norm(&bordered.residuals) < TOLERANCE {
            let tangent = unscaled_tangent(&factors, unknowns.len());
            let length = euclidean_norm(&tangent);
            return (length > 0.0).then(|| Point {
                unknowns,
                tangent: divided(&tangent, length),
            });
        }
    }
    None
}

/// One predictor–corrector step, of pseudo-arclength `distance`.
pub fn step(system: &mut dyn System, from: &Point, distance: f64) -> Option<Point> {
    let prediction = from.predict(distance);
    correct(system, prediction, &from.tangent, CORRECTOR_ITERATIONS)
}

/// A short step past a corner, where F is only piecewise smooth. The new tangent comes from the
/// Jacobian beyond the corner, oriented so that the bordered determinant keeps its sign.
pub(super) fn step_past_corner(system: &mut dyn System, corner: &Point) -> Option<Point> {
    let before = BorderedSystem::new(system, &corner.predict(-CORNER_OFFSET), &corner.tangent)?;
    let beyond = BorderedSystem::new(system, &corner.predict(CORNER_OFFSET), &corner.tangent)?;
    let orientation = (before.jacobian.determinant() * beyond.jacobian.determinant()).signum();
    let factors = CompletePivotLu::new(beyond.jacobian, PIVOT_TOLERANCE);
    let tangent = unscaled_tangent(&factors, corner.unknowns.len());
    let turned = Point {
        unknowns: corner.unknowns.clone(),
        tangent: divided(&tangent, orientation * euclidean_norm(&tangent)),
    };
    step(system, &turned, STEP_AFTER_CORNER)
}

/// For branch switching: at a branch point, the null vector of ∂F/∂u at right angles to `tangent`,
/// which is that of the known branch. It is not normalised. `None` at a regular point.
pub fn crossing_direction(
    system: &mut dyn System,
    unknowns: &[f64],
    tangent: &[f64],
) -> Option<Vec<f64>> {
    let bordered = BorderedSystem::new(system, unknowns, tangent)?;
    let factors = CompletePivotLu::new(bordered.jacobian, BRANCH_POINT_PIVOT_TOLERANCE);
    factors.null_space().pop()
}

/// [`crossing_direction`] for a point that is only near a branch point, by inverse iteration. It
/// has length 1.
pub fn nearest_null_vector(system: &mut dyn System, point: &Point) -> Option<Vec<f64>> {
    let bordered = BorderedSystem::new(system, &point.unknowns, &point.tangent)?;
    let normal_matrix = bordered.jacobian.tr_mul(&bordered.jacobian);
    let vector = eigenvector(&normal_matrix, Complex::from(-PIVOT_TOLERANCE))?;
    Some(vector.iter().map(|entry| entry.re).collect())
}

/// Whether a step from the nearest point of `curve` lands on `target`.
pub fn passes_through(system: &mut dyn System, curve: &[Point], target: &Point) -> bool {
    let nearest = curve
        .iter()
        .min_by(|a, b| target.distance_to(a).total_cmp(&target.distance_to(b)));
    let Some(nearest) = nearest.filter(|nearest| target.distance_to(nearest) < 2.0) else {
        return false;
    };
    step(system, nearest, nearest.distance_along_tangent(target))
        .is_some_and(|landed| target.distance_to(&landed) < 1e-4)
}
