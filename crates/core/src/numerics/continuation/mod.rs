//! Pseudo-arclength continuation (Keller 1977) of a curve F(u) = 0, with n equations in n + 1
//! unknowns.
//!
//! Each step predicts along the tangent, then corrects by Newton's method in the hyperplane at
//! right angles to it, so the curve is followed through its folds. The last unknown is called the
//! parameter. It differs from the others only in that it can be kept within a range.
//!
//! Tolerances and step lengths are absolute. A [`System`] should scale its unknowns so that a
//! change of 1 is large, and its equations so that a residual of 1e-7 is negligible.

mod corrector;
mod locate;
#[cfg(test)]
mod tests;
mod trace;
pub mod vector;

pub use corrector::{
    CORRECTOR_ITERATIONS, correct, crossing_direction, nearest_null_vector, passes_through, step,
};
pub use locate::locate_sign_change;
pub use trace::{End, Trace, trace};

use super::linalg::Matrix;
use std::ops::RangeInclusive;

/// The equations F(u) = 0 of a curve. Only [`System::evaluate`] is required.
pub trait System {
    /// Returns the n residuals F(u), and writes ∂F/∂u into the first n rows of `jacobian`, which
    /// arrives as a square matrix of zeros. `None` where F is undefined.
    fn evaluate(&mut self, unknowns: &[f64], jacobian: &mut Matrix) -> Option<Vec<f64>>;

    /// The range of the last unknown within which the curve is followed.
    fn parameter_range(&self) -> RangeInclusive<f64> {
        f64::NEG_INFINITY..=f64::INFINITY
    }

    /// The longest step that may be taken from `point`, in arclength.
    fn max_step(&self, _point: &Point) -> f64 {
        0.1
    }

    /// Whether the curve is of no interest beyond `point`.
    fn should_stop(&self, _point: &Point) -> bool {
        false
    }

    /// Called after each step that [`trace`] accepts, so that equations can adapt to the new point.
    fn accept(&mut self, _from: &Point, _to: &Point) {}

    /// Whether two points, already close in arclength, bracket a sign change tightly enough.
    fn is_bracket_tight(&self, _before: &Point, _after: &Point) -> bool {
        true
    }
}

/// A point of a curve, with a direction of travel.
#[derive(Clone, Debug)]
pub struct Point {
    pub unknowns: Vec<f64>,
    /// The unit tangent to the curve.
    pub tangent: Vec<f64>,
}

impl Point {
    /// The last unknown.
    pub fn parameter(&self) -> f64 {
        self.unknowns[self.unknowns.len() - 1]
    }

    /// The derivative of the parameter by arclength. It changes sign at a fold.
    pub fn parameter_rate(&self) -> f64 {
        self.tangent[self.tangent.len() - 1]
    }

    /// This point with its tangent reversed.
    pub fn reversed(&self) -> Self {
        Self {
            unknowns: self.unknowns.clone(),
            tangent: self.tangent.iter().map(|component| -component).collect(),
        }
    }

    /// The tangent (Euler) predictor: the unknowns at `distance` along the tangent.
    pub fn predict(&self, distance: f64) -> Vec<f64> {
        vector::add_scaled(&self.unknowns, &self.tangent, distance)
    }

    /// The signed length of the way to `target`, projected on the tangent.
    pub fn distance_along_tangent(&self, target: &Self) -> f64 {
        let offset = vector::difference(&target.unknowns, &self.unknowns);
        vector::dot(&offset, &self.tangent)
    }

    /// The largest difference from `other` in any unknown.
    pub fn distance_to(&self, other: &Self) -> f64 {
        vector::max_norm(&vector::difference(&self.unknowns, &other.unknowns))
    }

    /// The cosine of the angle between the two tangents.
    pub fn tangent_cosine(&self, other: &Self) -> f64 {
        vector::dot(&self.tangent, &other.tangent)
    }
}
