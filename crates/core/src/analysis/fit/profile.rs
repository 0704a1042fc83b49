//! Profile-likelihood intervals (Venzon and Moolgavkar 1988): one quantity is moved each way, with
//! all else fitted again, until the likelihood has fallen by 1.92.

use super::Progress;
use super::derivatives::{Derived, Linearised};
use super::levenberg_marquardt::{Constraint, LevenbergMarquardt};
use super::likelihood::Loss;
use super::objective::{Objective, Point};
use super::uncertainty::Uncertainty;
use crate::messages::Failure;
use crate::numerics::linalg::Matrix;
use nalgebra::DVector;

/// The root of the deviance at the ends of a 95% interval.
pub const Z_95: f64 = 1.959_964;
/// A point that beats the best by this much replaces it, and the profiles start again.
const CLEAR_GAIN: f64 = 0.005;
const MOST_RESTARTS: usize = 5;
/// A variance is shrunk by no more than this factor, below which a profile's rise is lost in the
/// minimiser's tolerance.
const LEAST_INFLATION: f64 = 0.01;
/// Points along one side of a profile, and the longest step between two in any coordinate.
const MOST_POINTS: usize = 60;
const LONGEST_STEP: f64 = 0.08;

/// The lower and upper end of each.
pub struct Intervals {
    pub coordinates: Vec<[f64; 2]>,
    pub log_r0: Option<[f64; 2]>,
    /// The interval of the cases averted, as shares of the total of the fitted values.
    pub averted: Option<[f64; 2]>,
}

/// A profile has found a point that is clearly better than the best.
struct BetterPoint(Point);

/// The intervals of the estimates and of R₀, with the best point, which they may have improved on.
pub fn intervals(
    objective: &Objective<'_>,
    mut best: Point,
    progress: Progress<'_>,
) -> Result<(Point, Intervals), Failure> {
    let loss = Loss::Of(objective.problem.likelihood);
    let minimiser = LevenbergMarquardt {
        objective,
        loss,
        constraint: Constraint::None,
        tolerance: 1e-7,
        most_iterations: 200,
    };
    let mut restarts = 0;
    loop {
        progress(0.0, Some(&objective.full_fit(&best, None)?));
        let profiler = Profiler::new(objective, &best, restarts < MOST_RESTARTS)?;
        match profiler.all_intervals(&mut |share| progress(share, None)) {
            Ok(intervals) => return Ok((best, intervals)),
            Err(BetterPoint(better)) => {
                best = minimiser.minimise(objective.rescored(&better, loss), &mut |_| {})?;
                restarts += 1;
            }
        }
    }
}

/// The interval of the share of cases averted; `None` without a what-if. It never moves the best
/// point, so that the estimates do not depend on the what-if.
pub fn averted_interval(objective: &Objective<'_>, best: &Point) -> Option<[f64; 2]> {
    objective.problem.what_if.as_ref()?;
    let profiler = Profiler::new(objective, best, false).ok()?;
    profiler.derived_interval(Derived::Averted).ok()?
}

#[derive(Clone, Copy)]
enum Quantity {
    Coordinate(usize),
    Derived(Derived),
}

/// What the profiles round one best point share.
struct Profiler<'a> {
    objective: &'a Objective<'a>,
    best: &'a Point,
    uncertainty: Uncertainty,
    robust_covariance: Matrix,
    may_restart: bool,
}

impl<'a> Profiler<'a> {
    fn new(
        objective: &'a Objective<'a>,
        best: &'a Point,
        may_restart: bool,
    ) -> Result<Self, Failure> {
        let uncertainty = objective.uncertainty(best)?;
        Ok(Self {
            objective,
            best,
            robust_covariance: uncertainty.robust_covariance(),
            uncertainty,
            may_restart,
        })
    }

    fn all_intervals(&self, progress: &mut dyn FnMut(f64)) -> Result<Intervals, BetterPoint> {
        let size = self.best.coordinates.len();
        let mut coordinates = Vec::new();
        for (index, &value) in self.best.coordinates.iter().enumerate() {
            progress(index as f64 / (size + 1) as f64);
            let gradient = DVector::from_fn(size, |other, _| f64::from(other == index));
            coordinates
                .push(self.interval(Quantity::Coordinate(index), &Linearised { value, gradient })?);
        }
        Ok(Intervals {
            coordinates,
            log_r0: self.derived_interval(Derived::LogR0)?,
            averted: None,
        })
    }

    /// `None` if the quantity has no value or no gradient.
    fn derived_interval(&self, quantity: Derived) -> Result<Option<[f64; 2]>, BetterPoint> {
        let Ok(Some(estimate)) = self.objective.linearised(quantity, &self.best.coordinates) else {
            return Ok(None);
        };
        self.interval(Quantity::Derived(quantity), &estimate)
            .map(Some)
    }

    /// The profile is scaled to give the quantity the variance that the noise in the data implies.
    fn interval(&self, quantity: Quantity, estimate: &Linearised) -> Result<[f64; 2], BetterPoint> {
        let gradient = &estimate.gradient;
        let variance_under = |covariance: &Matrix| gradient.dot(&(covariance * gradient));
        let model_variance = variance_under(&self.uncertainty.covariance);
        let variance = match quantity {
            Quantity::Derived(Derived::Averted) => {
                self.objective
                    .averted_variance(self.best, estimate, &self.uncertainty)
            }
            _ => Some(variance_under(&self.robust_covariance).max(model_variance)),
        };
        let variance = variance
            .filter(|variance| variance.is_finite())
            .unwrap_or(model_variance);
        if gradient.amax() < 1e-7 {
            // No estimate moves it, so it has no profile, and gets Wald's interval.
            let half_width = Z_95 * variance.sqrt();
            return Ok([estimate.value - half_width, estimate.value + half_width]);
        }
        let inflation = (variance / model_variance).max(LEAST_INFLATION);
        self.profile(quantity, inflation).ends(estimate)
    }

    /// A profile whose loss is rescaled so that the quantity has `inflation` times the variance
    /// that the loss alone gives it.
    fn profile(&self, quantity: Quantity, inflation: f64) -> Profile<'a> {
        let mut loss = self.uncertainty.loss;
        let mut deviance_scale = 1.0;
        if let Loss::Deviance { dispersion } = &mut loss {
            *dispersion *= inflation;
        } else {
            deviance_scale = inflation.recip();
        }
        Profile {
            objective: self.objective,
            quantity,
            loss,
            best: self.objective.rescored(self.best, loss),
            covariance: &self.uncertainty.covariance * inflation,
            deviance_scale,
            may_restart: self.may_restart,
        }
    }
}

struct Profile<'a> {
    objective: &'a Objective<'a>,
    quantity: Quantity,
    loss: Loss,
    best: Point,
    covariance: Matrix,
    /// What a rise in the loss is multiplied by.
    deviance_scale: f64,
    may_restart: bool,
}

/// The best fit with the quantity held at a target.
#[derive(Clone)]
struct ProfilePoint {
    target: f64,
    /// A derived quantity is held only by a penalty, so it may miss its target.
    value: f64,
    /// The root of twice the rise in cost. Near the best point it is linear in the quantity.
    root_deviance: f64,
    coordinates: DVector<f64>,
}

impl Profile<'_> {
    fn ends(&self, estimate: &Linearised) -> Result<[f64; 2], BetterPoint> {
        let direction = &self.covariance * &estimate.gradient;
        let variance = estimate.gradient.dot(&direction).max(1e-24);
        let tangent = &direction / variance;
        let wald_half_width = Z_95 * variance.sqrt();
        let start = ProfilePoint {
            target: estimate.value,
            value: estimate.value,
            root_deviance: 0.0,
            coordinates: self.best.coordinates.clone().into(),
        };
        let low = self.end(start.clone(), tangent.clone(), -wald_half_width)?;
        let high = self.end(start, tangent, wald_half_width)?;
        Ok([low.min(estimate.value), high.max(estimate.value)])
    }

    /// Steps out from `inside` until the root of the deviance passes [`Z_95`], and then closes in by
    /// false position. It stops early at a bound. `tangent` is how the coordinates move for each
    /// unit of the quantity, and `expected` is the change at which Wald's interval ends.
    fn end(
        &self,
        mut inside: ProfilePoint,
        mut tangent: DVector<f64>,
        expected: f64,
    ) -> Result<f64, BetterPoint> {
        let slack = 0.05 * expected.abs().min(0.05);
        let shortest_step = 1e-4 * expected.abs().min(1e-3);
        let mut step = expected;
        let mut outside: Option<ProfilePoint> = None;
        for _ in 0..MOST_POINTS {
            if let Some(outside) = &outside {
                let share =
                    (Z_95 - inside.root_deviance) / (outside.root_deviance - inside.root_deviance);
                step = share.clamp(0.05, 0.95) * (outside.target - inside.target);
            }
            step *= (LONGEST_STEP / (step * tangent.amax()).abs()).min(1.0);
            let target = match self.quantity {
                Quantity::Coordinate(_) => (inside.target + step).clamp(0.0, 1.0),
                Quantity::Derived(_) => inside.target + step,
            };
            let change = target - inside.target;
            // A derived quantity that stays far from its target is held back by the bounds.
            let is_held_back =
                inside.root_deviance < Z_95 && (inside.target - inside.value).abs() > 40.0 * slack;
            if change.abs() <= shortest_step || (is_held_back && outside.is_none()) {
                break;
            }
            let predicted = &inside.coordinates + change * &tangent;
            let point = self.point_at(target, slack, predicted, &inside.coordinates)?;
            if (point.root_deviance - Z_95).abs() < 0.003 {
                return Ok(point.value);
            }
            if point.root_deviance > Z_95 {
                outside = Some(point);
                continue;
            }
            let rise = (point.root_deviance - inside.root_deviance).max(1e-9);
            let steps_to_end = (Z_95 - point.root_deviance) / rise;
            step = change * (1.02 * steps_to_end).min(2.0);
            tangent = (&point.coordinates - &inside.coordinates) / change;
            inside = point;
        }
        Ok(inside.value)
    }

    /// Fits all else with the quantity at `target`. A derived quantity may miss it by about `slack`.
    fn point_at(
        &self,
        target: f64,
        slack: f64,
        predicted: DVector<f64>,
        previous: &DVector<f64>,
    ) -> Result<ProfilePoint, BetterPoint> {
        let constraint = match self.quantity {
            Quantity::Coordinate(index) => Constraint::FixedCoordinate(index),
            Quantity::Derived(quantity) => Constraint::Penalty {
                quantity,
                target,
                weight: slack.powi(-2),
            },
        };
        let minimiser = LevenbergMarquardt {
            objective: self.objective,
            loss: self.loss,
            constraint,
            tolerance: 1e-4,
            most_iterations: 60,
        };
        let start = self.start(target, [&predicted, previous]);
        let Some(Ok(point)) = start.map(|start| minimiser.minimise(start, &mut |_| {})) else {
            // Where the model fails, or has no derivatives, is outside the interval.
            return Ok(ProfilePoint {
                target,
                value: target,
                root_deviance: 2.0 * Z_95,
                coordinates: predicted,
            });
        };
        if self.may_restart && point.cost < self.best.cost - CLEAR_GAIN {
            return Err(BetterPoint(point));
        }
        let value = match self.quantity {
            Quantity::Coordinate(_) => None,
            Quantity::Derived(quantity) => self.objective.derived(quantity, &point.coordinates),
        };
        let deviance = 2.0 * self.deviance_scale * (point.cost - self.best.cost);
        Ok(ProfilePoint {
            target,
            value: value.unwrap_or(target),
            root_deviance: deviance.max(0.0).sqrt(),
            coordinates: point.coordinates.into(),
        })
    }

    /// For a coordinate, the better of the guesses. The cost leaves the penalty out, so for a derived
    /// quantity it is the first at which the model runs.
    fn start(&self, target: f64, guesses: [&DVector<f64>; 2]) -> Option<Point> {
        let evaluate = |guess: &DVector<f64>| {
            let mut coordinates: Vec<f64> = guess
                .iter()
                .map(|coordinate| coordinate.clamp(0.0, 1.0))
                .collect();
            if let Quantity::Coordinate(index) = self.quantity {
                coordinates[index] = target;
            }
            self.objective.evaluate(coordinates, self.loss).ok()
        };
        let mut starts = guesses.into_iter().filter_map(evaluate);
        match self.quantity {
            Quantity::Coordinate(_) => starts.min_by(|a, b| a.cost.total_cmp(&b.cost)),
            Quantity::Derived(_) => starts.next(),
        }
    }
}
