//! Curves of folds and of Hopf points in the plane of two inputs, with their cusps and
//! Bogdanov–Takens points.
//!
//! They start from the bifurcation diagrams along some lines across the plane.

mod system;

use super::diagram::system::{MIDDLE_SHARE, PARAMETER_SPAN, VariedModel};
use super::support::occupied;
use super::{Bifurcation, BifurcationKind, diagram};
use crate::messages::{Failure, Note, check_range};
use crate::model::{Input, Instance};
use crate::numerics::continuation::vector::{dot, max_norm, unit_vector};
use crate::numerics::continuation::{self, CORRECTOR_ITERATIONS, End, Point};
use std::f64::consts::TAU;
use system::{BoundarySystem, Condition, plane_part};

/// Each step needs the eigenvalues once for every compartment.
pub const MAX_BOUNDARY_COMPARTMENTS: usize = 30;
/// The lines, as shares of the other input's range. The outer ones catch any curve that leaves the plane.
const LINE_SHARES: [f64; 4] = [0.3217, 0.6529, 0.0219, 0.9871];
const MAX_CURVES: usize = 24;

type Axis = (Input, (f64, f64));

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Boundary {
    /// A fold or a Hopf point.
    pub kind: BifurcationKind,
    pub strains: Vec<u32>,
    pub x: Vec<f64>,
    pub y: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CodimensionTwoKind {
    Cusp,
    BogdanovTakens,
}

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct CodimensionTwo {
    pub kind: CodimensionTwoKind,
    pub x: f64,
    pub y: f64,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Boundaries {
    pub curves: Vec<Boundary>,
    pub points: Vec<CodimensionTwo>,
    /// Where a curve could not be followed further, as x and y.
    pub lost: Vec<[f64; 2]>,
    /// Whether a curve was left out, for having more than [`MAX_BOUNDARY_COMPARTMENTS`].
    pub is_too_large: bool,
    pub notes: Vec<Note>,
}

/// A curve in the unknowns of the continuation.
struct TracedCurve {
    kind: BifurcationKind,
    members: Vec<usize>,
    points: Vec<Point>,
}

struct Builder<'m> {
    /// It varies the vertical input.
    varied: VariedModel<'m>,
    across: Axis,
    traced: Vec<TracedCurve>,
    found: Boundaries,
}

/// `progress` is called with the share that is done.
pub fn boundaries(
    instance: &Instance<'_>,
    axes: [Axis; 2],
    progress: &mut dyn FnMut(f64),
) -> Result<Boundaries, Failure> {
    let [across, (up_input, (bottom, top))] = axes;
    let (across_input, (left, right)) = across;
    check_range(left, right)?;
    let middle = instance.with(across_input, left + MIDDLE_SHARE * (right - left))?;
    let (varied, _) = VariedModel::new(&middle, up_input, bottom, top)?;
    let mut builder = Builder {
        varied,
        across,
        traced: Vec::new(),
        found: Boundaries::default(),
    };

    for (line, share) in LINE_SHARES.into_iter().enumerate() {
        progress(line as f64 / LINE_SHARES.len() as f64);
        for held_axis in [1, 0] {
            let (held_input, (low, high)) = axes[held_axis];
            let (moved_input, (from, to)) = axes[1 - held_axis];
            let on_line = instance.with(held_input, low + share * (high - low))?;
            let diagram = diagram(&on_line, moved_input, from, to, &mut |_| {})?;
            let is_general =
                |note: &Note| !matches!(note, Note::BranchLost { .. } | Note::NoEquilibrium);
            Note::merge(
                &mut builder.found.notes,
                diagram.notes.into_iter().filter(is_general),
            );
            for point in &diagram.points {
                let mut position = [share * PARAMETER_SPAN; 2];
                position[1 - held_axis] = PARAMETER_SPAN * (point.value - from) / (to - from);
                builder.start_from(point, position, held_axis);
            }
        }
    }
    Ok(builder.found)
}

impl Builder<'_> {
    /// Follows the curve through a point of a diagram, unless it is known.
    fn start_from(
        &mut self,
        bifurcation: &Bifurcation,
        position: [f64; 2],
        held_axis: usize,
    ) -> Option<()> {
        let condition = match bifurcation.kind {
            BifurcationKind::Fold => Condition::Fold,
            BifurcationKind::Hopf => Condition::Hopf {
                frequency: TAU / bifurcation.period?,
            },
            BifurcationKind::Transcritical => return None,
        };
        let support = self
            .varied
            .search
            .narrowest_support(occupied(&bifurcation.state))?;
        if support.members.len() > MAX_BOUNDARY_COMPARTMENTS {
            self.found.is_too_large = true;
            return None;
        }
        if self.traced.len() >= MAX_CURVES {
            Note::merge(&mut self.found.notes, [Note::SearchCutShort]);
            return None;
        }
        let guess = [&support.logarithms(&bifurcation.state)[..], &position].concat();
        let normal = unit_vector(guess.len(), support.members.len() + held_axis);
        let mut system = BoundarySystem::new(&mut self.varied, self.across, &support, condition);
        let Some(start) =
            continuation::correct(&mut system, guess, &normal, 2 * CORRECTOR_ITERATIONS)
        else {
            self.found.lost.push(system.values(&position));
            return None;
        };
        let mut alike = self
            .traced
            .iter()
            .filter(|curve| curve.kind == bifurcation.kind && curve.members == support.members);
        if alike.any(|curve| continuation::passes_through(&mut system, &curve.points, &start)) {
            return None;
        }

        let (forward, is_closed) = follow(&mut system, &start, condition, &mut self.found);
        let mut points = Vec::new();
        if !is_closed {
            let (backward, _) = follow(&mut system, &start.reversed(), condition, &mut self.found);
            points.extend(backward.iter().rev().map(Point::reversed));
        }
        points.push(start);
        points.extend(forward);
        let (x, y) = points
            .iter()
            .map(|point| <(f64, f64)>::from(system.values(&point.unknowns)))
            .unzip();
        self.found.curves.push(Boundary {
            kind: bifurcation.kind,
            strains: support.strains(self.varied.instance.model()),
            x,
            y,
        });
        self.traced.push(TracedCurve {
            kind: bifurcation.kind,
            members: support.members,
            points,
        });
        Some(())
    }
}

/// The points after `start`, with those of codimension two among them, and whether the curve is closed.
fn follow(
    system: &mut BoundarySystem<'_, '_>,
    start: &Point,
    condition: Condition,
    found: &mut Boundaries,
) -> (Vec<Point>, bool) {
    system.condition = condition;
    system.still_steps = 0;
    let trace = continuation::trace(system, start);
    let last = trace.points.last().unwrap_or(start);
    // Where a fold meets a transcritical point, a logarithm runs off while the inputs stand still.
    let is_moving = max_norm(plane_part(&last.tangent)) > 1e-3;
    if matches!(trace.end, End::NoConvergence | End::TooManyPoints) && is_moving {
        found.lost.push(system.values(&last.unknowns));
    }

    system.condition = condition;
    let mut points: Vec<Point> = Vec::new();
    for mut next in trace.points {
        let current = points.last().unwrap_or(start).clone();
        let is_outside = !(0.0..=PARAMETER_SPAN).contains(&plane_part(&next.unknowns)[0]);
        if is_outside && let Some(on_edge) = system.step_to_side(&current, &next) {
            next = on_edge;
        }
        let mut special = Vec::new();
        special.extend(
            locate_cusp(system, &current, &next).map(|point| (point, CodimensionTwoKind::Cusp)),
        );
        special.extend(
            locate_double_zero(system, &current, &next)
                .map(|point| (point, CodimensionTwoKind::BogdanovTakens)),
        );
        special.sort_by(|(a, _), (b, _)| {
            current
                .distance_along_tangent(a)
                .total_cmp(&current.distance_along_tangent(b))
        });
        for (point, kind) in special {
            record(found, system, &point, kind);
            points.push(point);
            // Past this point the pair is real: a neutral saddle, which is no bifurcation.
            if condition != Condition::Fold {
                return (points, false);
            }
        }
        system.adapt_to(&next);
        points.push(next);
    }
    (points, trace.end == End::Closed)
}

fn record(
    found: &mut Boundaries,
    system: &BoundarySystem<'_, '_>,
    point: &Point,
    kind: CodimensionTwoKind,
) {
    let [x, y] = system.values(&point.unknowns);
    let [far_x, far_y] = system.values(&[1e-3; 2]);
    let [left, bottom] = system.values(&[0.0; 2]);
    let is_same = |known: &CodimensionTwo| {
        known.kind == kind
            && (known.x - x).abs() < far_x - left
            && (known.y - y).abs() < far_y - bottom
    };
    if !found.points.iter().any(is_same) {
        found.points.push(CodimensionTwo { kind, x, y });
    }
}

/// At a cusp, a curve of folds reverses its direction in the plane.
fn locate_cusp(system: &mut BoundarySystem<'_, '_>, from: &Point, to: &Point) -> Option<Point> {
    let has_reversed =
        |point: &Point| dot(plane_part(&from.tangent), plane_part(&point.tangent)) < 0.0;
    let is_moving = [from, to]
        .iter()
        .any(|point| max_norm(plane_part(&point.tangent)) > 1e-3);
    if system.condition != Condition::Fold || !is_moving || !has_reversed(to) {
        return None;
    }
    Some(
        continuation::locate_sign_change(system, from, to, |_, point| Some(has_reversed(point)))
            .before,
    )
}

fn locate_double_zero(
    system: &mut BoundarySystem<'_, '_>,
    from: &Point,
    to: &Point,
) -> Option<Point> {
    let was_positive = system.double_zero_test(&from.unknowns)? > 0.0;
    let has_changed = |system: &mut BoundarySystem<'_, '_>, point: &Point| {
        Some((system.double_zero_test(&point.unknowns)? > 0.0) != was_positive)
    };
    has_changed(system, to)?
        .then(|| continuation::locate_sign_change(system, from, to, has_changed).before)
}
