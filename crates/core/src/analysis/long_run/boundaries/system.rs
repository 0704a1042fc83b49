//! An equilibrium with one more condition on its eigenvalues, as a system for continuation.
//!
//! The unknowns are the logarithms of the members, and then the two inputs, each scaled to run from
//! 0 to [`PARAMETER_SPAN`].

use super::Axis;
use crate::analysis::long_run::diagram::system::{PARAMETER_SPAN, VariedModel};
use crate::analysis::long_run::support::Support;
use crate::analysis::long_run::{newton, stability};
use crate::numerics::continuation::vector::{add_scaled, difference, max_norm, unit_vector};
use crate::numerics::continuation::{self, CORRECTOR_ITERATIONS, Point, System};
use crate::numerics::linalg::Matrix;
use nalgebra::Complex;
use std::ops::RangeInclusive;

const DIFFERENCE_STEP: f64 = 1e-6;
/// The longest step in the plane, and in a logarithm.
const MAX_PLANE_STEP: f64 = 0.1;
const MAX_LOGARITHM_STEP: f64 = 0.4;

#[derive(Clone, Copy, PartialEq)]
pub enum Condition {
    /// The determinant is zero.
    Fold,
    /// The two eigenvalues nearest to ± i × `frequency` add up to zero. A negative frequency stands
    /// for a real pair.
    Hopf { frequency: f64 },
}

/// The sum and the product of two eigenvalues, both real.
#[derive(Clone, Copy)]
struct Pair {
    sum: f64,
    product: f64,
}

impl Pair {
    fn frequency(self) -> f64 {
        self.product.abs().sqrt().copysign(self.product)
    }
}

/// Among the conjugate pairs and the pairs of real eigenvalues, the one most like that of a Hopf point.
fn nearest_pair(eigenvalues: &[Complex<f64>], frequency: f64) -> Option<Pair> {
    let mut pairs = Vec::new();
    for (index, first) in eigenvalues.iter().enumerate() {
        if first.im > 0.0 {
            pairs.push(Pair {
                sum: 2.0 * first.re,
                product: first.norm_sqr(),
            });
        }
        for second in eigenvalues[..index]
            .iter()
            .filter(|second| first.im == 0.0 && second.im == 0.0)
        {
            pairs.push(Pair {
                sum: first.re + second.re,
                product: first.re * second.re,
            });
        }
    }
    let distance = |pair: &Pair| 3.0 * pair.sum.abs() + (pair.frequency() - frequency).abs();
    pairs
        .into_iter()
        .min_by(|a, b| distance(a).total_cmp(&distance(b)))
}

/// The last two entries, which belong to the inputs.
pub fn plane_part(vector: &[f64]) -> &[f64] {
    &vector[vector.len() - 2..]
}

pub struct BoundarySystem<'a, 'm> {
    varied: &'a mut VariedModel<'m>,
    across: Axis,
    support: &'a Support,
    pub condition: Condition,
    /// The steps in a row at which the inputs have all but stood still. A cusp makes only one.
    pub still_steps: u32,
}

impl<'a, 'm> BoundarySystem<'a, 'm> {
    pub fn new(
        varied: &'a mut VariedModel<'m>,
        across: Axis,
        support: &'a Support,
        condition: Condition,
    ) -> Self {
        Self {
            varied,
            across,
            support,
            condition,
            still_steps: 0,
        }
    }

    /// The values of the two inputs.
    pub fn values(&self, unknowns: &[f64]) -> [f64; 2] {
        let (_, (left, right)) = self.across;
        let position = plane_part(unknowns);
        [
            left + (right - left) * position[0] / PARAMETER_SPAN,
            self.varied.input_value(position[1]),
        ]
    }

    fn set_inputs(&mut self, unknowns: &[f64]) -> Option<()> {
        let (across_input, _) = self.across;
        let [x, y] = self.values(unknowns);
        let instance = self
            .varied
            .instance
            .with_all(&[(across_input, x), (self.varied.input, y)])
            .ok()?;
        self.varied.search.averaged.set_instance(&instance).ok()
    }

    /// At the inputs last set.
    fn eigenvalues(&mut self, unknowns: &[f64]) -> Option<Vec<Complex<f64>>> {
        let averaged = &mut self.varied.search.averaged;
        let jacobian = averaged.jacobian(&self.support.state(unknowns, averaged.size()));
        stability::eigenvalues(&jacobian, &self.support.members, &self.support.totals).ok()
    }

    /// The function that is zero on the curve, at the inputs last set.
    fn test(&mut self, unknowns: &[f64]) -> Option<f64> {
        let eigenvalues = self.eigenvalues(unknowns)?;
        match self.condition {
            Condition::Fold => Some(eigenvalues.iter().product::<Complex<f64>>().re),
            Condition::Hopf { frequency } => Some(nearest_pair(&eigenvalues, frequency)?.sum),
        }
    }

    /// A function on the curve that changes its sign at a Bogdanov–Takens point. For a fold, it is
    /// the linear coefficient of the characteristic polynomial.
    pub fn double_zero_test(&mut self, unknowns: &[f64]) -> Option<f64> {
        self.set_inputs(unknowns)?;
        let eigenvalues = self.eigenvalues(unknowns)?;
        if let Condition::Hopf { frequency } = self.condition {
            return Some(nearest_pair(&eigenvalues, frequency)?.product);
        }
        let product_without = |left_out: usize| -> f64 {
            let others = eigenvalues[..left_out]
                .iter()
                .chain(&eigenvalues[left_out + 1..]);
            others.product::<Complex<f64>>().re
        };
        Some((0..eigenvalues.len()).map(product_without).sum())
    }

    /// Keeps track of the critical pair of a Hopf point.
    pub fn adapt_to(&mut self, point: &Point) -> Option<()> {
        if let Condition::Hopf { frequency } = self.condition {
            self.set_inputs(&point.unknowns)?;
            let frequency =
                nearest_pair(&self.eigenvalues(&point.unknowns)?, frequency)?.frequency();
            self.condition = Condition::Hopf { frequency };
        }
        Some(())
    }

    /// The point between two at which the horizontal input leaves its range.
    pub fn step_to_side(&mut self, inside: &Point, outside: &Point) -> Option<Point> {
        let axis = self.support.members.len();
        let change = difference(&outside.unknowns, &inside.unknowns);
        let edge = outside.unknowns[axis].clamp(0.0, PARAMETER_SPAN);
        let guess = add_scaled(
            &inside.unknowns,
            &change,
            (edge - inside.unknowns[axis]) / change[axis],
        );
        let mut normal = unit_vector(guess.len(), axis);
        normal[axis] = change[axis].signum();
        continuation::correct(self, guess, &normal, CORRECTOR_ITERATIONS)
    }
}

impl System for BoundarySystem<'_, '_> {
    /// The test function is divided by the size of its gradient, so that its residual is a distance.
    fn evaluate(&mut self, unknowns: &[f64], jacobian: &mut Matrix) -> Option<Vec<f64>> {
        let size = self.support.members.len();
        let logarithms = &unknowns[..size];
        self.set_inputs(unknowns)?;
        let averaged = &mut self.varied.search.averaged;
        let mut residuals = newton::residuals(averaged, self.support, logarithms);
        newton::write_jacobian(averaged, self.support, logarithms, jacobian);
        let test = self.test(unknowns)?;

        let mut gradient = Vec::new();
        for column in 0..unknowns.len() {
            let step = DIFFERENCE_STEP.copysign(0.5 * PARAMETER_SPAN - unknowns[column]);
            let shifted = add_scaled(unknowns, &unit_vector(unknowns.len(), column), step);
            if column >= size {
                self.set_inputs(&shifted)?;
                let shifted_residuals =
                    newton::residuals(&mut self.varied.search.averaged, self.support, logarithms);
                for (row, change) in difference(&shifted_residuals, &residuals)
                    .into_iter()
                    .enumerate()
                {
                    jacobian[(row, column)] = change / step;
                }
            }
            gradient.push((self.test(&shifted)? - test) / step);
        }
        let scale = max_norm(&gradient);
        for (column, derivative) in gradient.into_iter().enumerate() {
            jacobian[(size, column)] = derivative / scale;
        }
        residuals.push(test / scale);
        Some(residuals)
    }

    fn parameter_range(&self) -> RangeInclusive<f64> {
        0.0..=PARAMETER_SPAN
    }

    fn max_step(&self, point: &Point) -> f64 {
        (MAX_PLANE_STEP / max_norm(plane_part(&point.tangent)))
            .min(MAX_LOGARITHM_STEP / max_norm(&point.tangent))
    }

    fn should_stop(&self, point: &Point) -> bool {
        let is_outside = !(0.0..=PARAMETER_SPAN).contains(&plane_part(&point.unknowns)[0]);
        let is_neutral_saddle =
            matches!(self.condition, Condition::Hopf { frequency } if frequency < 0.0);
        is_outside || is_neutral_saddle || self.still_steps > 2
    }

    fn accept(&mut self, _: &Point, to: &Point) {
        let is_still = max_norm(plane_part(&to.tangent)) < 3e-4;
        self.still_steps = if is_still { self.still_steps + 1 } else { 0 };
        self.adapt_to(to);
    }
}
