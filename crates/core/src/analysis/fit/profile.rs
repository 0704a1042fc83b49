//! Profile likelihood: moves one quantity each way, fitting all else again, until the fit is clearly worse.

use super::descent::{Descent, Hold};
use super::likelihood::Loss;
use super::{Point, Progress, Space};
use crate::numerics::linalg::Matrix;
use nalgebra::DVector;

/// The root of twice the rise in cost at the ends of a 95% interval.
pub const Z: f64 = 1.959_964;
/// A point that beats the best by this much takes its place, and the profiles start again.
const CLEAR_GAIN: f64 = 0.005;
const RESTARTS: usize = 5;
/// Points along one side of a profile, and the longest stride between two in any coordinate.
const POINTS: usize = 60;
const LONGEST_STRIDE: f64 = 0.08;

pub struct Intervals {
    /// For each coordinate.
    pub places: Vec<[f64; 2]>,
    pub log_r0: Option<[f64; 2]>,
}

/// The inverse of a curvature. Where the data say nothing, a coordinate's own range bounds its variance.
pub fn covariance(curvature: &Matrix) -> Matrix {
    let size = curvature.nrows();
    let padded = curvature + Matrix::from_diagonal(&curvature.diagonal().map(|entry| 1.0 + 1e-10 * entry));
    padded.lu().try_inverse().unwrap_or_else(|| Matrix::identity(size, size))
}

/// The intervals, with the best point, which they may have improved on.
pub fn intervals(space: &Space<'_>, mut best: Point, progress: Progress<'_>) -> (Point, Intervals) {
    let loss = Loss::Of(space.problem.likelihood);
    let mut restarts = 0;
    loop {
        progress(0.0, Some(&space.finish(&best, None)));
        let covariance = covariance(&space.quadratic(&best, &space.slopes(&best, Hold::Nothing), loss).1);
        let profile = Profile { space, best: &best, covariance, may_restart: restarts < RESTARTS };
        match profile.all(&mut |share| progress(share, None)) {
            Ok(intervals) => return (best, intervals),
            Err(better) => {
                best =
                    Descent { space, loss, hold: Hold::Nothing, tolerance: 1e-7, steps: 200 }.run(better, &mut |_| {});
                restarts += 1;
            }
        }
    }
}

struct Profile<'a> {
    space: &'a Space<'a>,
    best: &'a Point,
    covariance: Matrix,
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

impl Profile<'_> {
    /// The error is a better point than the best.
    fn all(&self, progress: &mut dyn FnMut(f64)) -> Result<Intervals, Point> {
        let size = self.best.place.len();
        let mut places = Vec::new();
        for coordinate in 0..size {
            progress(coordinate as f64 / (size + 1) as f64);
            let gradient = DVector::from_fn(size, |other, _| f64::from(other == coordinate));
            places.push(self.both_sides(Some(coordinate), self.best.place[coordinate], &gradient)?);
        }
        let log_r0 = self.space.log_r0_slopes(&self.best.place).map(|(here, gradient)| {
            if gradient.amax() < 1e-7 { Ok([here; 2]) } else { self.both_sides(None, here, &gradient) }
        });
        Ok(Intervals { places, log_r0: log_r0.transpose()? })
    }

    /// Of a coordinate, or else of ln R₀.
    fn both_sides(&self, coordinate: Option<usize>, here: f64, gradient: &DVector<f64>) -> Result<[f64; 2], Point> {
        let direction = &self.covariance * gradient;
        let variance = gradient.dot(&direction).max(1e-24);
        let start = Station { target: here, value: here, distance: 0.0, place: self.best.place.clone().into() };
        let side = |sign: f64| self.side(coordinate, start.clone(), &direction / variance, sign * Z * variance.sqrt());
        Ok([side(-1.0)?.min(here), side(1.0)?.max(here)])
    }

    /// Walks out from `inside` until the profile crosses the level or can go no further. `heading` is how
    /// the place moves for each unit of the quantity, and `reach` the distance expected.
    fn side(
        &self,
        coordinate: Option<usize>,
        mut inside: Station,
        mut heading: DVector<f64>,
        reach: f64,
    ) -> Result<f64, Point> {
        let give = 0.05 * reach.abs().min(0.05);
        let (mut stride, mut outside): (f64, Option<Station>) = (reach, None);
        for _ in 0..POINTS {
            if let Some(outside) = &outside {
                let share = ((Z - inside.distance) / (outside.distance - inside.distance)).clamp(0.05, 0.95);
                stride = share * (outside.target - inside.target);
            }
            stride *= (LONGEST_STRIDE / (stride * heading.amax()).abs()).min(1.0);
            let target = coordinate.map_or(inside.target + stride, |_| (inside.target + stride).clamp(0.0, 1.0));
            let is_stuck = inside.distance < Z && (inside.target - inside.value).abs() > 40.0 * give;
            if (target - inside.target).abs() <= 1e-4 * reach.abs().min(1e-3) || (is_stuck && outside.is_none()) {
                break;
            }
            let guess = &inside.place + (target - inside.target) * &heading;
            let station = self.station(coordinate, target, give, [guess, inside.place.clone()])?;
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
        coordinate: Option<usize>,
        target: f64,
        give: f64,
        guesses: [DVector<f64>; 2],
    ) -> Result<Station, Point> {
        let loss = Loss::Of(self.space.problem.likelihood);
        let hold = coordinate.map_or(Hold::R0 { target, stiffness: give.powi(-2) }, Hold::Coordinate);
        let start = |guess: &DVector<f64>| {
            let mut place: Vec<f64> = guess.iter().map(|at| at.clamp(0.0, 1.0)).collect();
            coordinate.into_iter().for_each(|coordinate| place[coordinate] = target);
            self.space.point(place, loss).ok()
        };
        let mut starts = guesses.iter().filter_map(start);
        let start = if coordinate.is_some() { starts.min_by(|a, b| a.cost.total_cmp(&b.cost)) } else { starts.next() };
        let Some(start) = start else {
            return Ok(Station { target, value: target, distance: 2.0 * Z, place: guesses[0].clone() });
        };
        let point = Descent { space: self.space, loss, hold, tolerance: 1e-4, steps: 60 }.run(start, &mut |_| {});
        if self.may_restart && point.cost < self.best.cost - CLEAR_GAIN {
            return Err(point);
        }
        let value = if coordinate.is_some() { target } else { self.space.log_r0(&point.place).unwrap_or(target) };
        let distance = (2.0 * (point.cost - self.best.cost)).max(0.0).sqrt();
        Ok(Station { target, value, distance, place: point.place.into() })
    }
}
