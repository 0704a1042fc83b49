//! Follows a curve of equilibria on one face by pseudo-arclength continuation (Keller 1977).
//!
//! A point is the logarithms of the members and then the input, scaled to run from 0 to [`SPAN`].
//! In logarithms a branch does not cross another where a strain dies out: it runs off to minus
//! infinity while the input settles, so the equations stay regular there.

use crate::analysis::long_run::balance::{self, SINGULAR, largest};
use crate::analysis::long_run::face::Face;
use crate::analysis::long_run::search::Search;
use crate::model::{Input, Instance};
use crate::numerics::linalg::{Elimination, Matrix};

/// The length of the input's range, beside logarithms.
pub const SPAN: f64 = 10.0;
/// The most that the scaled input and any logarithm change in a step.
const LONGEST: (f64, f64) = (0.15, 0.6);
const SHORTEST: f64 = 1e-7;
/// The cosine of the largest turn in one step.
const STRAIGHT: f64 = 0.99;
const MOST_STEPS: usize = 1500;

#[derive(Clone, Debug)]
pub struct Point {
    pub place: Vec<f64>,
    pub tangent: Vec<f64>,
}

impl Point {
    pub fn progress(&self) -> f64 {
        self.place[self.place.len() - 1]
    }

    /// How fast the input changes along the curve.
    pub fn drift(&self) -> f64 {
        self.tangent[self.tangent.len() - 1]
    }

    pub fn reversed(&self) -> Self {
        Self {
            place: self.place.clone(),
            tangent: self.tangent.iter().map(|part| -part).collect(),
        }
    }
}

/// Why a curve was followed no further.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// It left the range, the face or all reasonable sizes.
    Left,
    Closed,
    Lost,
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn moved(from: &[f64], direction: &[f64], distance: f64) -> Vec<f64> {
    from.iter()
        .zip(direction)
        .map(|(from, part)| from + distance * part)
        .collect()
}

pub fn unit_vector(size: usize, place: usize) -> Vec<f64> {
    (0..size).map(|i| f64::from(i == place)).collect()
}

pub struct Tracer<'m> {
    pub search: Search<'m>,
    pub instance: Instance<'m>,
    pub input: Input,
    pub range: (f64, f64),
}

impl Tracer<'_> {
    pub fn value(&self, progress: f64) -> f64 {
        self.range.0 + (self.range.1 - self.range.0) * (progress / SPAN)
    }

    pub fn move_to(&mut self, progress: f64) -> Option<()> {
        self.search
            .steady
            .set(&self.instance.with(self.input, self.value(progress)).ok()?)
            .ok()
    }

    /// The imbalances at a place, and their Jacobian with `last_row` under it.
    pub fn linearise(
        &mut self,
        face: &Face,
        place: &[f64],
        last_row: &[f64],
    ) -> Option<(Vec<f64>, Matrix)> {
        let (progress, logarithms) = place.split_last()?;
        // Near zero an input acts by its ratio, so the nudge is small beside the value too.
        let own_size = (self.value(*progress) / (self.range.1 - self.range.0)).abs() * SPAN;
        let nudge =
            1e-7 * own_size.clamp(1e-5, SPAN) * if *progress > 0.5 * SPAN { -1.0 } else { 1.0 };
        self.move_to(progress + nudge)?;
        let nudged = balance::imbalances(&mut self.search.steady, face, logarithms);
        self.move_to(*progress)?;
        let residuals = balance::imbalances(&mut self.search.steady, face, logarithms);
        let mut matrix = balance::jacobian(&mut self.search.steady, face, logarithms, 1);
        for (row, (nudged, residual)) in nudged.iter().zip(&residuals).enumerate() {
            matrix[(row, logarithms.len())] = (nudged - residual) / nudge;
        }
        matrix.row_mut(logarithms.len()).copy_from_slice(last_row);
        (largest(matrix.as_slice()).is_finite() && largest(&residuals).is_finite())
            .then_some((residuals, matrix))
    }

    /// The point of the curve in the plane through `place` at right angles to `normal`, heading the way of `normal`.
    pub fn correct(
        &mut self,
        face: &Face,
        mut place: Vec<f64>,
        normal: &[f64],
        iterations: usize,
    ) -> Option<Point> {
        for _ in 0..iterations {
            let (residuals, matrix) = self.linearise(face, &place, normal)?;
            let elimination = Elimination::new(matrix, SINGULAR);
            let step = elimination.solve(&[&residuals[..], &[0.0]].concat());
            let length = largest(&step);
            place = moved(&place, &step, -(2.0 / length).min(1.0));
            if length < 1e-7 && largest(&residuals) < 1e-7 {
                let tangent = elimination.solve(&unit_vector(place.len(), place.len() - 1));
                let length = dot(&tangent, &tangent).sqrt();
                return (length > 0.0).then(|| Point {
                    tangent: tangent.iter().map(|part| part / length).collect(),
                    place,
                });
            }
        }
        None
    }

    /// The point a distance along the tangent of another.
    pub fn step(&mut self, face: &Face, from: &Point, distance: f64) -> Option<Point> {
        self.correct(
            face,
            moved(&from.place, &from.tangent, distance),
            &from.tangent,
            7,
        )
    }

    /// Goes round a corner, such as a `min` makes. The determinant's sign tells which way the curve goes on.
    fn turn_corner(&mut self, face: &Face, from: &Point) -> Option<Point> {
        let (_, before) = self.linearise(
            face,
            &moved(&from.place, &from.tangent, -1e-4),
            &from.tangent,
        )?;
        let (_, beyond) = self.linearise(
            face,
            &moved(&from.place, &from.tangent, 1e-4),
            &from.tangent,
        )?;
        let sign = (before.determinant() * beyond.determinant()).signum();
        let tangent = Elimination::new(beyond, SINGULAR)
            .solve(&unit_vector(from.place.len(), from.place.len() - 1));
        let length = sign * dot(&tangent, &tangent).sqrt();
        let turned = Point {
            place: from.place.clone(),
            tangent: tangent.iter().map(|part| part / length).collect(),
        };
        self.step(face, &turned, 1e-3)
            .filter(|point| dot(&point.tangent, &from.tangent) < STRAIGHT)
    }

    /// The points after `start`, as far as the curve goes.
    pub fn trace(&mut self, face: &Face, start: &Point) -> (Vec<Point>, End) {
        let mut points: Vec<Point> = Vec::new();
        let mut distance = 0.05f64;
        while points.len() < MOST_STEPS {
            let last = points.last().unwrap_or(start);
            let (count, drift) = (face.members.len(), last.drift());
            let stride = if drift.abs() < 1e-4 { 3.0 } else { 1.0 } * LONGEST.1;
            distance = distance
                .min(LONGEST.0 / drift.abs())
                .min(stride / largest(&last.tangent[..count]));
            // The range's ends are approached by halves, since the equations are often singular right on them.
            let room = if drift > 0.0 {
                SPAN - last.progress()
            } else {
                last.progress()
            };
            if room < 1e-9 || self.has_left(face, last) {
                return (points, End::Left);
            }
            if room <= distance * drift.abs() {
                let normal: Vec<f64> = unit_vector(count + 1, count)
                    .iter()
                    .map(|part| part * drift.signum())
                    .collect();
                let edge = self.correct(
                    face,
                    moved(&last.place, &last.tangent, room / drift.abs()),
                    &normal,
                    7,
                );
                if let Some(edge) = edge.filter(|edge| dot(&edge.tangent, &last.tangent) > STRAIGHT)
                {
                    points.push(edge);
                    return (points, End::Left);
                }
                distance = 0.7 * room / drift.abs();
            }
            let smooth = self.step(face, last, distance).filter(|next| {
                dot(&next.tangent, &last.tangent) > STRAIGHT
                    && (0.0..=SPAN).contains(&next.progress())
            });
            let next = match smooth {
                Some(next) => next,
                None if distance > SHORTEST => {
                    distance *= 0.4;
                    continue;
                }
                None if room < 1e-4 => return (points, End::Left),
                None => match self.turn_corner(face, last) {
                    Some(next) => next,
                    None if is_running_out(&points) => return (points, End::Left),
                    None => return (points, End::Lost),
                },
            };
            let home = moved(&start.place, &last.place, -1.0);
            let ahead = dot(&home, &last.tangent);
            if points.len() > 4
                && (0.0..=distance).contains(&ahead)
                && largest(&moved(&home, &last.tangent, -ahead)) < 0.1 * distance
            {
                points.push(start.clone());
                return (points, End::Closed);
            }
            points.push(next);
            distance = (1.7 * distance).max(1e-4);
        }
        let end = if is_running_out(&points) {
            End::Left
        } else {
            End::Lost
        };
        (points, end)
    }

    /// Whether a member has all but vanished with the input at a standstill, or has outgrown all reason.
    fn has_left(&self, face: &Face, point: &Point) -> bool {
        let steady = &self.search.steady;
        let most = if steady.overfills(&face.state(&point.place, steady.size())) {
            1e-3
        } else {
            20.0
        };
        face.members.iter().enumerate().any(|(i, &member)| {
            let (size, heading) = (
                point.place[i] - self.search.structure.scales[member].ln(),
                point.tangent[i],
            );
            (heading < -1e-3 && (size < -100.0 || (size < -18.0 && point.drift().abs() < 1e-7)))
                || (heading > 0.0 && size > most)
        })
    }
}

/// Whether a member has just changed many times over with the input all but still. The curve is then leaving its face,
/// or going to infinity, and only rounding keeps it from being followed further.
fn is_running_out(points: &[Point]) -> bool {
    let Some(last) = points.last() else {
        return false;
    };
    let mut still = points
        .iter()
        .rev()
        .take_while(|point| (point.progress() - last.progress()).abs() < 1e-3 * SPAN);
    last.drift().abs() < 1e-3
        && still.any(|point| largest(&moved(&point.place, &last.place, -1.0)) > 3.0)
}
