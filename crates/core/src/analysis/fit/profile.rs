//! Profile likelihood: moves one quantity each way, fitting all else again, until the fit is clearly worse.

use super::Progress;
use super::descent::{Derived, Descent, Hold};
use super::likelihood::Loss;
use super::space::{Point, Space};
use super::uncertainty::Uncertainty;
use crate::numerics::linalg::Matrix;
use nalgebra::DVector;

/// The root of twice the rise in cost at the ends of a 95% interval.
pub const Z: f64 = 1.959_964;
/// A point that beats the best by this much takes its place, and the profiles start again.
const CLEAR_GAIN: f64 = 0.005;
const RESTARTS: usize = 5;
/// A profile is made no steeper than by this factor, below which its rise is lost in the descent's tolerance.
const LEAST_INFLATION: f64 = 0.01;
/// Points along one side of a profile, and the longest stride between two in any coordinate.
const POINTS: usize = 60;
const LONGEST_STRIDE: f64 = 0.08;

pub struct Intervals {
    /// For each coordinate.
    pub places: Vec<[f64; 2]>,
    pub log_r0: Option<[f64; 2]>,
    /// In shares of the curve's total.
    pub averted: Option<[f64; 2]>,
}

/// The intervals, with the best point, which they may have improved on.
pub fn intervals(space: &Space<'_>, mut best: Point, progress: Progress<'_>) -> (Point, Intervals) {
    let loss = Loss::Of(space.problem.likelihood);
    let mut restarts = 0;
    loop {
        progress(0.0, Some(&space.finish(&best, None)));
        match all(space, &best, restarts < RESTARTS, &mut |share| {
            progress(share, None)
        }) {
            Ok(intervals) => return (best, intervals),
            Err(better) => {
                let descent = Descent {
                    space,
                    loss,
                    hold: Hold::Nothing,
                    tolerance: 1e-7,
                    steps: 200,
                };
                best = descent.run(space.judged(better, loss), &mut |_| {});
                restarts += 1;
            }
        }
    }
}

#[derive(Clone, Copy)]
enum Quantity {
    Coordinate(usize),
    Derived(Derived),
}

/// The error is a better point than the best.
fn all(
    space: &Space<'_>,
    best: &Point,
    may_restart: bool,
    progress: &mut dyn FnMut(f64),
) -> Result<Intervals, Point> {
    let (size, uncertainty) = (best.place.len(), space.uncertainty(best));
    let robust_covariance = uncertainty.robust_covariance();
    let interval = |quantity: Quantity, here: f64, gradient: &DVector<f64>| {
        let variance = |covariance: &Matrix| gradient.dot(&(covariance * gradient));
        let plain_variance = variance(&uncertainty.covariance);
        let wanted_variance = match quantity {
            Quantity::Derived(Derived::Averted) => {
                space.averted_variance(best, here, gradient, &uncertainty)
            }
            _ => Some(variance(&robust_covariance).max(plain_variance)),
        };
        let wanted_variance = wanted_variance
            .filter(|variance| variance.is_finite())
            .unwrap_or(plain_variance);
        if gradient.amax() < 1e-7 {
            // No estimate moves it, so it has no profile.
            let reach = Z * wanted_variance.sqrt();
            return Ok([here - reach, here + reach]);
        }
        let inflation = (wanted_variance / plain_variance).max(LEAST_INFLATION);
        Profile::new(space, best, quantity, inflation, &uncertainty, may_restart)
            .both_sides(here, gradient)
    };
    let mut places = Vec::new();
    for coordinate in 0..size {
        progress(coordinate as f64 / (size + 1) as f64);
        let gradient = DVector::from_fn(size, |other, _| f64::from(other == coordinate));
        places.push(interval(
            Quantity::Coordinate(coordinate),
            best.place[coordinate],
            &gradient,
        )?);
    }
    let [log_r0, averted] = [Derived::LogR0, Derived::Averted].map(|quantity| {
        let (here, gradient) = space.derived_slopes(quantity, &best.place)?;
        Some(interval(Quantity::Derived(quantity), here, &gradient))
    });
    Ok(Intervals {
        places,
        log_r0: log_r0.transpose()?,
        averted: averted.transpose()?,
    })
}

struct Profile<'a> {
    space: &'a Space<'a>,
    quantity: Quantity,
    loss: Loss,
    best: Point,
    covariance: Matrix,
    /// What a rise in the loss is multiplied by.
    steepness: f64,
    may_restart: bool,
}

/// A point on a profile.
#[derive(Clone)]
struct Station {
    /// What the quantity was asked to be, and what it is.
    target: f64,
    value: f64,
    /// The root of twice the rise in cost.
    distance: f64,
    place: DVector<f64>,
}

impl<'a> Profile<'a> {
    /// The profile is scaled to give the quantity `inflation` times the variance that the loss alone gives it.
    fn new(
        space: &'a Space<'a>,
        best: &Point,
        quantity: Quantity,
        inflation: f64,
        uncertainty: &Uncertainty,
        may_restart: bool,
    ) -> Self {
        let (loss, steepness) = match uncertainty.loss {
            Loss::Quasi(dispersion) => (Loss::Quasi(inflation * dispersion), 1.0),
            loss => (loss, inflation.recip()),
        };
        Self {
            space,
            quantity,
            loss,
            best: space.judged(best.clone(), loss),
            covariance: &uncertainty.covariance * inflation,
            steepness,
            may_restart,
        }
    }

    fn coordinate(&self) -> Option<usize> {
        if let Quantity::Coordinate(coordinate) = self.quantity {
            Some(coordinate)
        } else {
            None
        }
    }

    fn both_sides(&self, here: f64, gradient: &DVector<f64>) -> Result<[f64; 2], Point> {
        let direction = &self.covariance * gradient;
        let variance = gradient.dot(&direction).max(1e-24);
        let start = Station {
            target: here,
            value: here,
            distance: 0.0,
            place: self.best.place.clone().into(),
        };
        let side = |sign: f64| {
            self.side(
                start.clone(),
                &direction / variance,
                sign * Z * variance.sqrt(),
            )
        };
        Ok([side(-1.0)?.min(here), side(1.0)?.max(here)])
    }

    /// Walks out from `inside` until the profile crosses the level or can go no further. `heading` is how
    /// the place moves for each unit of the quantity, and `reach` the distance expected.
    fn side(
        &self,
        mut inside: Station,
        mut heading: DVector<f64>,
        reach: f64,
    ) -> Result<f64, Point> {
        let (coordinate, give) = (self.coordinate(), 0.05 * reach.abs().min(0.05));
        let (mut stride, mut outside): (f64, Option<Station>) = (reach, None);
        for _ in 0..POINTS {
            if let Some(outside) = &outside {
                let share = ((Z - inside.distance) / (outside.distance - inside.distance))
                    .clamp(0.05, 0.95);
                stride = share * (outside.target - inside.target);
            }
            stride *= (LONGEST_STRIDE / (stride * heading.amax()).abs()).min(1.0);
            let target = coordinate.map_or(inside.target + stride, |_| {
                (inside.target + stride).clamp(0.0, 1.0)
            });
            let is_stuck =
                inside.distance < Z && (inside.target - inside.value).abs() > 40.0 * give;
            if (target - inside.target).abs() <= 1e-4 * reach.abs().min(1e-3)
                || (is_stuck && outside.is_none())
            {
                break;
            }
            let guess = &inside.place + (target - inside.target) * &heading;
            let station = self.station(target, give, [guess, inside.place.clone()])?;
            if (station.distance - Z).abs() < 0.003 {
                return Ok(station.value);
            } else if station.distance > Z {
                outside = Some(station);
                continue;
            }
            let ahead = (Z - station.distance) / (station.distance - inside.distance).max(1e-9);
            stride = (target - inside.target) * (1.02 * ahead).min(2.0);
            heading = (&station.place - &inside.place) / (target - inside.target);
            inside = station;
        }
        Ok(inside.value)
    }

    /// The best point with the quantity at a target, from the better of two guesses.
    fn station(
        &self,
        target: f64,
        give: f64,
        guesses: [DVector<f64>; 2],
    ) -> Result<Station, Point> {
        let (loss, coordinate) = (self.loss, self.coordinate());
        let hold = match self.quantity {
            Quantity::Coordinate(coordinate) => Hold::Coordinate(coordinate),
            Quantity::Derived(quantity) => Hold::Derived {
                quantity,
                target,
                stiffness: give.powi(-2),
            },
        };
        let start = |guess: &DVector<f64>| {
            let mut place: Vec<f64> = guess.iter().map(|at| at.clamp(0.0, 1.0)).collect();
            coordinate
                .into_iter()
                .for_each(|coordinate| place[coordinate] = target);
            self.space.point(place, loss).ok()
        };
        let mut starts = guesses.iter().filter_map(start);
        let start = if coordinate.is_some() {
            starts.min_by(|a, b| a.cost.total_cmp(&b.cost))
        } else {
            starts.next()
        };
        let Some(start) = start else {
            return Ok(Station {
                target,
                value: target,
                distance: 2.0 * Z,
                place: guesses[0].clone(),
            });
        };
        let point = Descent {
            space: self.space,
            loss,
            hold,
            tolerance: 1e-4,
            steps: 60,
        }
        .run(start, &mut |_| {});
        if self.may_restart && point.cost < self.best.cost - CLEAR_GAIN {
            return Err(point);
        }
        let value = match self.quantity {
            Quantity::Coordinate(_) => target,
            Quantity::Derived(quantity) => {
                self.space.derived(quantity, &point.place).unwrap_or(target)
            }
        };
        let distance = (2.0 * self.steepness * (point.cost - self.best.cost))
            .max(0.0)
            .sqrt();
        Ok(Station {
            target,
            value,
            distance,
            place: point.place.into(),
        })
    }
}
