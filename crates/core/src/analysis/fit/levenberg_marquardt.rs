//! Minimises a loss from one start, by the Levenberg–Marquardt method with an active set of bounds.

use super::derivatives::{Derived, Quadratic};
use super::likelihood::Loss;
use super::objective::{Objective, Point};
use crate::messages::Failure;
use crate::numerics::linalg::submatrix;
use nalgebra::DVector;

/// The longest step in any coordinate.
const LONGEST_STEP: f64 = 0.25;
const SHORTEST_STEP: f64 = 1e-10;
const FIRST_DAMPING: f64 = 1e-3;
const LEAST_DAMPING: f64 = 1e-10;
/// Above this damping, a small gain may come from a short step and not from convergence.
const LIGHT_DAMPING: f64 = 1e-4;
/// The steps that are tried from one point, each with more damping.
const MOST_TRIALS: usize = 12;
/// A gain below this share of the tolerance is not worth another trial.
const NEGLIGIBLE_GAIN: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Constraint {
    None,
    FixedCoordinate(usize),
    /// The penalty weight·(quantity − target)²/2 is added to the loss.
    Penalty {
        quantity: Derived,
        target: f64,
        weight: f64,
    },
}

#[derive(Clone, Copy)]
pub struct LevenbergMarquardt<'a> {
    pub objective: &'a Objective<'a>,
    pub loss: Loss,
    pub constraint: Constraint,
    /// A gain in cost below this ends the search.
    pub tolerance: f64,
    pub most_iterations: usize,
}

struct Iterate {
    point: Point,
    penalty: f64,
}

impl Iterate {
    fn cost(&self) -> f64 {
        self.point.cost + self.penalty
    }
}

impl LevenbergMarquardt<'_> {
    /// `on_improvement` is given each better point. It fails at a point that has no derivatives.
    pub fn minimise(
        &self,
        start: Point,
        on_improvement: &mut dyn FnMut(&Point),
    ) -> Result<Point, Failure> {
        let mut damping = FIRST_DAMPING;
        let mut current = Iterate {
            penalty: self.penalty(&start.coordinates),
            point: start,
        };
        for _ in 0..self.most_iterations {
            let quadratic = self.quadratic(&current.point)?;
            let Some(next) = self.iterate(&current, &quadratic, &mut damping) else {
                break;
            };
            let gain = current.cost() - next.cost();
            current = next;
            on_improvement(&current.point);
            if gain < self.tolerance && damping < LIGHT_DAMPING {
                break;
            }
        }
        Ok(current.point)
    }

    /// Raises the damping until a step lowers the cost, and then lowers it. `None` if no step does,
    /// or if one fails that promised next to nothing, since more damping promises less.
    fn iterate(
        &self,
        current: &Iterate,
        quadratic: &Quadratic,
        damping: &mut f64,
    ) -> Option<Iterate> {
        let from = &current.point.coordinates;
        for _ in 0..MOST_TRIALS {
            if let Some(to) = self.step(from, quadratic, *damping) {
                let promised_gain = first_order_gain(quadratic, from, &to);
                if let Some(next) = self.improvement(current, to) {
                    *damping = (0.1 * *damping).max(LEAST_DAMPING);
                    return Some(next);
                }
                if promised_gain < NEGLIGIBLE_GAIN * self.tolerance {
                    return None;
                }
            }
            *damping *= 8.0;
        }
        None
    }

    /// The iterate at these coordinates, if it costs less before its noise parameter is fitted again.
    fn improvement(&self, current: &Iterate, coordinates: Vec<f64>) -> Option<Iterate> {
        let curve = self.objective.curve(&coordinates).ok()?;
        let penalty = self.penalty(&coordinates);
        let rows = self.objective.rows(&curve);
        let cost = self.loss.cost(&rows, current.point.noise_parameter);
        (cost + penalty < current.cost()).then(|| Iterate {
            point: self.objective.scored(coordinates, curve, self.loss),
            penalty,
        })
    }

    fn fixed_coordinate(&self) -> Option<usize> {
        match self.constraint {
            Constraint::FixedCoordinate(coordinate) => Some(coordinate),
            _ => None,
        }
    }

    fn penalty(&self, coordinates: &[f64]) -> f64 {
        let Constraint::Penalty {
            quantity,
            target,
            weight,
        } = self.constraint
        else {
            return 0.0;
        };
        match self.objective.derived(quantity, coordinates) {
            Some(value) => 0.5 * weight * (value - target).powi(2),
            None => f64::INFINITY,
        }
    }

    /// The Gauss–Newton model of the loss and the penalty together.
    fn quadratic(&self, point: &Point) -> Result<Quadratic, Failure> {
        let jacobian = self.objective.jacobian(point, self.fixed_coordinate())?;
        let mut quadratic = self.objective.gauss_newton(point, &jacobian, self.loss);
        if let Constraint::Penalty {
            quantity,
            target,
            weight,
        } = self.constraint
            && let Some(derived) = self.objective.linearised(quantity, &point.coordinates)?
        {
            quadratic.gradient += weight * (derived.value - target) * &derived.gradient;
            quadratic.hessian += weight * &derived.gradient * derived.gradient.transpose();
        }
        Ok(quadratic)
    }

    /// Where a damped Newton step leads. A coordinate that it would take past its bound stays there.
    fn step(&self, coordinates: &[f64], quadratic: &Quadratic, damping: f64) -> Option<Vec<f64>> {
        let crosses_bound = |index: usize, change: f64| {
            (coordinates[index] <= 0.0 && change < 0.0)
                || (coordinates[index] >= 1.0 && change > 0.0)
        };
        let is_free = |&index: &usize| {
            self.fixed_coordinate() != Some(index)
                && quadratic.hessian[(index, index)] > 0.0
                && !crosses_bound(index, -quadratic.gradient[index])
        };
        let mut free: Vec<usize> = (0..coordinates.len()).filter(is_free).collect();
        let step = loop {
            let step = damped_newton_step(quadratic, &free, damping)?;
            match (0..free.len()).find(|&i| crosses_bound(free[i], step[i])) {
                Some(blocked) => free.remove(blocked),
                None => break step,
            };
        };
        let shortening = (LONGEST_STEP / step.amax()).min(1.0);
        let mut moved = coordinates.to_vec();
        for (&index, change) in free.iter().zip(&step) {
            moved[index] = (coordinates[index] + shortening * change).clamp(0.0, 1.0);
        }
        let is_finite = moved.iter().all(|coordinate| coordinate.is_finite());
        (is_finite && step.amax() > SHORTEST_STEP).then_some(moved)
    }
}

/// A bound on what a step gains to first order. It adds magnitudes, so that a step which a bound has
/// bent is not taken for a negligible one.
fn first_order_gain(quadratic: &Quadratic, from: &[f64], to: &[f64]) -> f64 {
    (0..from.len())
        .map(|index| (quadratic.gradient[index] * (to[index] - from[index])).abs())
        .sum()
}

/// Solves (H + damping·(diag H + I))·step = −g for the free coordinates, if there are any.
fn damped_newton_step(quadratic: &Quadratic, free: &[usize], damping: f64) -> Option<DVector<f64>> {
    if free.is_empty() {
        return None;
    }
    let mut matrix = submatrix(&quadratic.hessian, free);
    for i in 0..free.len() {
        matrix[(i, i)] += damping * (matrix[(i, i)] + 1.0);
    }
    let descent = DVector::from_fn(free.len(), |i, _| -quadratic.gradient[free[i]]);
    matrix.lu().solve(&descent)
}
