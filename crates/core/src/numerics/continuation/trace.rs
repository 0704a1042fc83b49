//! Follows a curve in one direction, with control of the step length.

use super::corrector::{CORRECTOR_ITERATIONS, correct, step, step_past_corner};
use super::vector::{add_scaled, difference, dot, max_norm, unit_vector};
use super::{Point, System};

const FIRST_STEP: f64 = 0.05;
/// A step that fails at this length is not shortened further.
const MIN_STEP: f64 = 1e-7;
const MIN_STEP_AFTER_SUCCESS: f64 = 1e-4;
const STEP_GROWTH: f64 = 1.7;
const STEP_SHRINKAGE: f64 = 0.4;
/// The cosine of the largest angle by which the tangent may turn in one step.
const MIN_COSINE: f64 = 0.99;
const MAX_POINTS: usize = 1500;

/// Why a curve was followed no further.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// The parameter reached an end of [`System::parameter_range`].
    Boundary,
    /// [`System::should_stop`] said so.
    Stopped,
    /// The curve came back to its start, which is then its last point.
    Closed,
    /// The corrector failed even with the shortest step.
    NoConvergence,
    TooManyPoints,
}

pub struct Trace {
    /// The points after the start, in order.
    pub points: Vec<Point>,
    pub end: End,
}

/// Follows the curve from `start` in the direction of its tangent.
///
/// A step is accepted if the corrector converges and the tangent turns little. The next is then
/// longer; otherwise it is tried again, shorter.
pub fn trace(system: &mut dyn System, start: &Point) -> Trace {
    let mut points = Vec::new();
    let end = extend(system, start, &mut points);
    Trace { points, end }
}

/// Adds points until the curve ends.
fn extend(system: &mut dyn System, start: &Point, points: &mut Vec<Point>) -> End {
    let range = system.parameter_range();
    let mut step_length = FIRST_STEP;
    while points.len() < MAX_POINTS {
        let current = points.last().unwrap_or(start);
        step_length = step_length.min(system.max_step(current));

        let parameter_speed = current.parameter_rate().abs();
        let gap_to_boundary = if current.parameter_rate() > 0.0 {
            range.end() - current.parameter()
        } else {
            current.parameter() - range.start()
        };
        if gap_to_boundary < 1e-9 {
            return End::Boundary;
        }
        if system.should_stop(current) {
            return End::Stopped;
        }
        if gap_to_boundary <= step_length * parameter_speed {
            let distance = gap_to_boundary / parameter_speed;
            if let Some(on_boundary) = step_to_boundary(system, current, distance) {
                system.accept(current, &on_boundary);
                points.push(on_boundary);
                return End::Boundary;
            }
            // Equations are often singular right on the boundary, so it is approached in parts.
            step_length = 0.7 * gap_to_boundary / parameter_speed;
        }

        let accepted = step(system, current, step_length)
            .filter(|next| turns_little(current, next) && range.contains(&next.parameter()));
        let next = match accepted {
            Some(next) => next,
            None if step_length > MIN_STEP => {
                step_length *= STEP_SHRINKAGE;
                continue;
            }
            None if gap_to_boundary < 1e-4 => return End::Boundary,
            None => match step_past_corner(system, current) {
                Some(next) if next.tangent_cosine(current) < MIN_COSINE => next,
                _ => return End::NoConvergence,
            },
        };

        if points.len() > 4 && step_passes(current, step_length, start) {
            system.accept(current, start);
            points.push(start.clone());
            return End::Closed;
        }
        system.accept(current, &next);
        points.push(next);
        step_length = (STEP_GROWTH * step_length).max(MIN_STEP_AFTER_SUCCESS);
    }
    End::TooManyPoints
}

fn turns_little(from: &Point, to: &Point) -> bool {
    to.tangent_cosine(from) > MIN_COSINE
}

/// Predicts by `distance`, which reaches the boundary, and corrects with the parameter held there.
fn step_to_boundary(system: &mut dyn System, from: &Point, distance: f64) -> Option<Point> {
    let size = from.unknowns.len();
    let mut outward = unit_vector(size, size - 1);
    for component in &mut outward {
        *component *= from.parameter_rate().signum();
    }
    correct(
        system,
        from.predict(distance),
        &outward,
        CORRECTOR_ITERATIONS,
    )
    .filter(|on_boundary| turns_little(from, on_boundary))
}

/// Whether a step from `from` passes close to `target`.
fn step_passes(from: &Point, step_length: f64, target: &Point) -> bool {
    let offset = difference(&target.unknowns, &from.unknowns);
    let along = dot(&offset, &from.tangent);
    if !(0.0..=step_length).contains(&along) {
        return false;
    }
    let across = add_scaled(&offset, &from.tangent, -along);
    max_norm(&across) < 0.1 * step_length
}
