//! The derivatives of a fit's curve, of its loss and of what follows from it, by the coordinates.
//!
//! In a fit, the curve is the fitted values: the model's expected value for each row of data.

use super::likelihood::Loss;
use super::objective::{Objective, Point, Unknown};
use crate::analysis::reproduction::Reproduction;
use crate::numerics::linalg::Matrix;
use nalgebra::DVector;

/// The step of a finite difference.
const DIFFERENCE_STEP: f64 = 1e-6;

/// What follows from the estimates, and has an interval too.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Derived {
    LogR0,
    /// The cases that the what-if averts, as a share of the curve's total.
    Averted,
}

/// A quantity's value and gradient at a point.
pub struct Linearised {
    pub value: f64,
    pub gradient: DVector<f64>,
}

/// A loss near a point.
pub struct Quadratic {
    pub gradient: DVector<f64>,
    pub hessian: Matrix,
}

/// A point that is moved a little along one coordinate, away from the nearer bound.
struct Perturbed {
    coordinates: Vec<f64>,
    step: f64,
}

impl Perturbed {
    fn along(index: usize, coordinates: &[f64]) -> Self {
        let step = if coordinates[index] > 0.5 {
            -DIFFERENCE_STEP
        } else {
            DIFFERENCE_STEP
        };
        let mut coordinates = coordinates.to_vec();
        coordinates[index] += step;
        Self { coordinates, step }
    }
}

impl Objective<'_> {
    /// The Jacobian of the fitted values by the coordinates, by finite differences. A column is
    /// zero for the coordinate `skipped`, and where the model fails.
    pub fn jacobian(&self, point: &Point, skipped: Option<usize>) -> Matrix {
        let mut jacobian = Matrix::zeros(point.curve.len(), point.coordinates.len());
        for (index, unknown) in self.unknowns.iter().enumerate() {
            if skipped == Some(index) {
                continue;
            }
            let perturbed = Perturbed::along(index, &point.coordinates);
            let curve = match unknown {
                Unknown::Reporting | Unknown::Background => {
                    self.rescaled(&point.curve, &point.coordinates, &perturbed.coordinates)
                }
                _ => self.curve(&perturbed.coordinates).unwrap_or_default(),
            };
            for (row, value) in curve.iter().enumerate() {
                jacobian[(row, index)] = (value - point.curve[row]) / perturbed.step;
            }
        }
        jacobian
    }

    /// The gradient of a loss, and its Hessian without the curve's second derivatives.
    pub fn gauss_newton(&self, point: &Point, jacobian: &Matrix, loss: Loss) -> Quadratic {
        let size = point.coordinates.len();
        let mut gradient = DVector::zeros(size);
        let mut hessian = Matrix::zeros(size, size);
        for &row in &self.observed_rows {
            let derivatives = loss.derivatives(self.row(row, &point.curve), point.noise_parameter);
            for i in 0..size {
                gradient[i] += derivatives.first * jacobian[(row, i)];
                for j in 0..size {
                    hessian[(i, j)] += derivatives.second * jacobian[(row, i)] * jacobian[(row, j)];
                }
            }
        }
        Quadratic { gradient, hessian }
    }

    /// The value of a derived quantity at these coordinates; `None` unless it is finite.
    pub fn derived(&self, quantity: Derived, coordinates: &[f64]) -> Option<f64> {
        let value = match quantity {
            Derived::LogR0 => {
                let instance = self.instance(coordinates).ok()?;
                let reproduction = Reproduction::without_notes(&instance).ok()?;
                self.r0(reproduction).ok()?.ln()
            }
            Derived::Averted => {
                let totals = self.totals(coordinates, self.problem.intervals)?;
                1.0 - totals.what_if / totals.fitted
            }
        };
        value.is_finite().then_some(value)
    }

    /// The value of a derived quantity with its gradient, by finite differences.
    pub fn linearised(&self, quantity: Derived, coordinates: &[f64]) -> Option<Linearised> {
        let value = self.derived(quantity, coordinates)?;
        let mut gradient = DVector::zeros(coordinates.len());
        for (index, unknown) in self.unknowns.iter().enumerate() {
            let is_of_reports = matches!(unknown, Unknown::Background | Unknown::Reporting);
            if is_of_reports && quantity == Derived::LogR0 {
                continue;
            }
            let perturbed = Perturbed::along(index, coordinates);
            if let Some(perturbed_value) = self.derived(quantity, &perturbed.coordinates) {
                gradient[index] = (perturbed_value - value) / perturbed.step;
            }
        }
        Some(Linearised { value, gradient })
    }
}
