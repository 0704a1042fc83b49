//! The derivatives of a fit's loss and of what follows from its estimates, by the coordinates.
//!
//! In a fit, the curve is the fitted values: the model's expected value for each row of data.

use super::differences::difference_quotients;
use super::likelihood::Loss;
use super::objective::{Objective, Point};
use crate::analysis::reproduction::Reproduction;
use crate::messages::Failure;
use crate::model::Instance;
use crate::numerics::linalg::Matrix;
use nalgebra::DVector;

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

impl Objective<'_> {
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

    /// The value of a derived quantity with its gradient. It is `None` if the quantity has no value,
    /// and a failure if it has no gradient.
    pub fn linearised(
        &self,
        quantity: Derived,
        coordinates: &[f64],
    ) -> Result<Option<Linearised>, Failure> {
        match quantity {
            Derived::LogR0 => self.linearised_log_r0(coordinates),
            Derived::Averted => self.linearised_averted(coordinates),
        }
    }

    /// R₀ does not come from a run, so its gradient is by finite differences.
    fn linearised_log_r0(&self, coordinates: &[f64]) -> Result<Option<Linearised>, Failure> {
        let Some(value) = self.derived(Derived::LogR0, coordinates) else {
            return Ok(None);
        };
        let log_r0_at = |trial: &[f64]| match self.derived(Derived::LogR0, trial) {
            Some(log_r0) => Ok(vec![log_r0]),
            None => Err(Failure::NoFit),
        };
        let mut gradient = DVector::zeros(coordinates.len());
        for (index, unknown) in self.unknowns.iter().enumerate() {
            if unknown.is_of_model() {
                gradient[index] = difference_quotients(coordinates, index, &[value], log_r0_at)?[0];
            }
        }
        Ok(Some(Linearised { value, gradient }))
    }

    /// The share averted is 1 − W/F, where W is the total of the what-if and F that of the fit.
    fn linearised_averted(&self, coordinates: &[f64]) -> Result<Option<Linearised>, Failure> {
        let Some(scenario) = &self.problem.what_if else {
            return Ok(None);
        };
        let Some(what_if) = self.linearised_total(scenario, coordinates)? else {
            return Ok(None);
        };
        let Some(fitted) = self.linearised_total(self.problem.instance, coordinates)? else {
            return Ok(None);
        };
        let ratio = what_if.value / fitted.value;
        Ok(ratio.is_finite().then(|| Linearised {
            value: 1.0 - ratio,
            gradient: (ratio * fitted.gradient - what_if.gradient) / fitted.value,
        }))
    }

    /// The total of a scenario's curve; `None` where the model fails.
    fn linearised_total(
        &self,
        scenario: &Instance<'_>,
        coordinates: &[f64],
    ) -> Result<Option<Linearised>, Failure> {
        let Ok(curve) = self.curve_of(scenario, coordinates) else {
            return Ok(None);
        };
        let jacobian = self.jacobian_of(scenario, coordinates, &curve, None)?;
        Ok(Some(Linearised {
            value: curve.iter().sum(),
            gradient: jacobian.row_sum_tr(),
        }))
    }
}
