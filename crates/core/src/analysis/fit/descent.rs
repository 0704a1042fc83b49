//! Goes downhill from one start, by Levenberg and Marquardt's method inside the bounds.

use super::likelihood::Loss;
use super::space::{Point, Space, Unknown};
use crate::analysis::reproduction::Reproduction;
use crate::messages::Failure;
use crate::numerics::linalg::Matrix;
use nalgebra::DVector;

/// The step of a difference quotient.
const NUDGE: f64 = 1e-6;
/// The longest step in any coordinate.
const LONGEST_STEP: f64 = 0.25;

/// What stays put in a descent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Hold {
    Nothing,
    Coordinate(usize),
    /// A quantity is drawn to a target by a spring of this stiffness.
    Derived {
        quantity: Derived,
        target: f64,
        stiffness: f64,
    },
}

/// What follows from the estimates, and has an interval too.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Derived {
    LogR0,
    /// As a share of the curve's total.
    Averted,
}

#[derive(Clone, Copy)]
pub struct Descent<'a> {
    pub space: &'a Space<'a>,
    pub loss: Loss,
    pub hold: Hold,
    /// A gain in cost below this ends it.
    pub tolerance: f64,
    pub steps: usize,
}

/// A place moved a little along one coordinate, away from the nearer bound, and by how much.
fn nudged(place: &[f64], coordinate: usize) -> (Vec<f64>, f64) {
    let (mut moved, nudge) = (
        place.to_vec(),
        if place[coordinate] > 0.5 {
            -NUDGE
        } else {
            NUDGE
        },
    );
    moved[coordinate] += nudge;
    (moved, nudge)
}

impl Space<'_> {
    pub fn point(&self, place: Vec<f64>, loss: Loss) -> Result<Point, Failure> {
        Ok(self.judged(
            Point {
                curve: self.curve(&place)?,
                place,
                spread: 1.0,
                cost: 0.0,
            },
            loss,
        ))
    }

    /// The same place and curve under a loss.
    pub fn judged(&self, point: Point, loss: Loss) -> Point {
        let pairs = self.pairs(&point.curve);
        let spread = loss.best_spread(&pairs);
        Point {
            spread,
            cost: loss.cost(&pairs, spread),
            ..point
        }
    }

    /// The slope of each row of the curve along each coordinate. It is zero along `held`, and where the model fails.
    pub fn slopes(&self, point: &Point, held: Hold) -> Matrix {
        let mut slopes = Matrix::zeros(point.curve.len(), point.place.len());
        for coordinate in
            (0..point.place.len()).filter(|&coordinate| held != Hold::Coordinate(coordinate))
        {
            let (moved, nudge) = nudged(&point.place, coordinate);
            let curve = match self.unknowns[coordinate] {
                Unknown::Reporting | Unknown::Background => {
                    self.rescaled(&point.curve, &point.place, &moved)
                }
                _ => self.curve(&moved).unwrap_or_default(),
            };
            (0..curve.len()).for_each(|row| {
                slopes[(row, coordinate)] = (curve[row] - point.curve[row]) / nudge
            });
        }
        slopes
    }

    /// The cost's gradient, and its curvature as Gauss and Newton take it.
    pub fn quadratic(&self, point: &Point, slopes: &Matrix, loss: Loss) -> (DVector<f64>, Matrix) {
        let size = point.place.len();
        let (mut gradient, mut curvature) = (DVector::zeros(size), Matrix::zeros(size, size));
        for &row in &self.known {
            let (slope, weight) =
                loss.slopes((self.problem.values[row], point.curve[row]), point.spread);
            for i in 0..size {
                gradient[i] += slope * slopes[(row, i)];
                (0..size).for_each(|j| {
                    curvature[(i, j)] += weight * slopes[(row, i)] * slopes[(row, j)]
                });
            }
        }
        (gradient, curvature)
    }

    pub fn derived(&self, quantity: Derived, place: &[f64]) -> Option<f64> {
        let value = match quantity {
            Derived::LogR0 => self
                .r0(Reproduction::trial(&self.instance(place).ok()?).ok()?)
                .ok()?
                .ln(),
            Derived::Averted => {
                let [fitted, imagined] = self.totals(place, self.problem.intervals)?;
                1.0 - imagined / fitted
            }
        };
        value.is_finite().then_some(value)
    }

    /// Its value and its gradient.
    pub fn derived_slopes(&self, quantity: Derived, place: &[f64]) -> Option<(f64, DVector<f64>)> {
        let here = self.derived(quantity, place)?;
        let slope = |coordinate: usize| match (self.unknowns[coordinate], quantity) {
            (Unknown::Background | Unknown::Reporting, Derived::LogR0) => 0.0,
            _ => {
                let (moved, nudge) = nudged(place, coordinate);
                self.derived(quantity, &moved)
                    .map_or(0.0, |there| (there - here) / nudge)
            }
        };
        Some((
            here,
            DVector::from_fn(place.len(), |coordinate, _| slope(coordinate)),
        ))
    }
}

impl Descent<'_> {
    fn penalty(&self, place: &[f64]) -> f64 {
        let Hold::Derived {
            quantity,
            target,
            stiffness,
        } = self.hold
        else {
            return 0.0;
        };
        self.space
            .derived(quantity, place)
            .map_or(f64::INFINITY, |here| {
                0.5 * stiffness * (here - target).powi(2)
            })
    }

    /// `hear` is told of each better point.
    pub fn run(&self, mut point: Point, hear: &mut dyn FnMut(&Point)) -> Point {
        let (mut damping, mut penalty) = (1e-3, self.penalty(&point.place));
        for _ in 0..self.steps {
            let (mut gradient, mut curvature) =
                self.space
                    .quadratic(&point, &self.space.slopes(&point, self.hold), self.loss);
            if let Hold::Derived {
                quantity,
                target,
                stiffness,
            } = self.hold
                && let Some((here, slopes)) = self.space.derived_slopes(quantity, &point.place)
            {
                gradient += stiffness * (here - target) * &slopes;
                curvature += stiffness * &slopes * slopes.transpose();
            }
            let before = point.cost + penalty;
            let better = (0..12).find_map(|_| {
                let trial = self
                    .step(&point.place, &gradient, &curvature, damping)
                    .and_then(|place| {
                        let (curve, penalty) =
                            (self.space.curve(&place).ok()?, self.penalty(&place));
                        let cost = self.loss.cost(&self.space.pairs(&curve), point.spread);
                        (cost + penalty < before).then_some((
                            Point {
                                place,
                                curve,
                                ..point
                            },
                            penalty,
                        ))
                    });
                damping = if trial.is_some() {
                    (0.1 * damping).max(1e-10)
                } else {
                    8.0 * damping
                };
                trial
            });
            let Some(better) = better else { break };
            (point, penalty) = (self.space.judged(better.0, self.loss), better.1);
            hear(&point);
            if before - (point.cost + penalty) < self.tolerance && damping < 1e-4 {
                break;
            }
        }
        point
    }

    /// Where a damped Newton step leads. A coordinate that it would take past its bound stays there.
    fn step(
        &self,
        place: &[f64],
        gradient: &DVector<f64>,
        curvature: &Matrix,
        damping: f64,
    ) -> Option<Vec<f64>> {
        let leaves =
            |i: usize, by: f64| (place[i] <= 0.0 && by < 0.0) || (place[i] >= 1.0 && by > 0.0);
        let is_free = |&i: &usize| {
            self.hold != Hold::Coordinate(i) && curvature[(i, i)] > 0.0 && !leaves(i, -gradient[i])
        };
        let mut free: Vec<usize> = (0..place.len()).filter(is_free).collect();
        loop {
            let mut matrix = crate::numerics::linalg::submatrix(curvature, &free);
            free.first()?;
            (0..free.len()).for_each(|i| matrix[(i, i)] += damping * (matrix[(i, i)] + 1.0));
            let step = matrix
                .lu()
                .solve(&DVector::from_fn(free.len(), |i, _| -gradient[free[i]]))?;
            if let Some(blocked) = (0..free.len()).find(|&i| leaves(free[i], step[i])) {
                free.remove(blocked);
                continue;
            }
            let (mut moved, share) = (place.to_vec(), (LONGEST_STEP / step.amax()).min(1.0));
            free.iter()
                .zip(&step)
                .for_each(|(&i, by)| moved[i] = (place[i] + share * by).clamp(0.0, 1.0));
            return Some(moved)
                .filter(|moved| moved.iter().all(|at| at.is_finite()) && step.amax() > 1e-10);
        }
    }
}
