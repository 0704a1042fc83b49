//! Starts branches, from a search or by branch switching, and follows each one once.

use super::normal_form::normal_form;
use super::system::{PARAMETER_SPAN, VariedModel, ends_in_asymptote};
use super::{Branch, ContinuationPoint, Diagram, pitchfork};
use crate::analysis::long_run::support::{Support, occupied};
use crate::messages::Note;
use crate::numerics::continuation::vector::{add_scaled, max_norm, unit_vector};
use crate::numerics::continuation::{self, CORRECTOR_ITERATIONS, End, Point, Trace};
use std::collections::VecDeque;

/// The starts of Newton's method on each support, at each seed value.
const NEWTON_STARTS: usize = 8;
const MAX_BRANCHES: usize = 60;
/// The share of its population with which an invader's branch begins.
const INVADER_SHARE: f64 = 1e-9;
/// How far from a branch point the crossing branch is started, on each side.
const SWITCH_DISTANCE: f64 = 0.02;

/// A point from which a branch is to be followed.
struct BranchStart {
    support: Support,
    point: Point,
    /// The transcritical point on a smaller support that the branch grows out of.
    origin: Option<ContinuationPoint>,
}

/// A branch that would not start from its transcritical point, as beside a kink.
struct FailedStart {
    members: Vec<usize>,
    parameter: f64,
}

/// A branch in the unknowns of the continuation.
pub struct TracedBranch {
    pub members: Vec<usize>,
    pub points: Vec<Point>,
}

pub struct DiagramBuilder<'m> {
    pub varied: VariedModel<'m>,
    pub diagram: Diagram,
    traced: Vec<TracedBranch>,
    waiting: VecDeque<BranchStart>,
    /// Each is reported as lost only if its branch is not reached from elsewhere.
    failed_starts: Vec<FailedStart>,
}

impl<'m> DiagramBuilder<'m> {
    pub fn new(varied: VariedModel<'m>, notes: Vec<Note>) -> Self {
        let diagram = Diagram {
            branches: Vec::new(),
            points: Vec::new(),
            notes,
        };
        Self {
            varied,
            diagram,
            traced: Vec::new(),
            waiting: VecDeque::new(),
            failed_starts: Vec::new(),
        }
    }

    /// Follows the branch of every equilibrium at one parameter, and all that grow out of those.
    pub fn explore(&mut self, parameter: f64) {
        self.queue_equilibria(parameter);
        while let Some(start) = self.waiting.pop_front() {
            if !self.is_traced(&start) {
                self.follow(start);
            }
        }
    }

    /// Adds what can be told only once every branch is known.
    pub fn finish(mut self) -> Diagram {
        for failed in std::mem::take(&mut self.failed_starts) {
            let is_reached = self
                .asymptotic_ends(&failed.members, failed.parameter)
                .next()
                .is_some();
            if !is_reached {
                self.note_lost_branch(failed.parameter);
            }
        }
        let mut diagram = self.diagram;
        for point in &mut diagram.points {
            point.pitchfork |= self
                .traced
                .iter()
                .any(|branch| pitchfork::is_boundary_pitchfork(&self.varied, point, branch));
            point.normal_form = normal_form(&mut self.varied, point);
        }
        let states = diagram
            .branches
            .iter()
            .flat_map(|branch| &branch.points)
            .map(|point| &point.state[..]);
        if self.varied.search.people_never_settle(states) {
            diagram.notes.push(Note::PeopleDrift);
        } else if diagram.branches.is_empty() {
            diagram.notes.push(Note::NoEquilibrium);
        }
        diagram.notes.dedup();
        diagram
    }

    /// Queues a start at every equilibrium that a search finds at this parameter.
    fn queue_equilibria(&mut self, parameter: f64) {
        if self.varied.set_parameter(parameter).is_none() {
            return;
        }
        let mut notes = Vec::new();
        for state in self.varied.search.find_all(NEWTON_STARTS, &mut notes) {
            self.varied.set_parameter(parameter);
            let Some(support) = self.varied.search.narrowest_support(occupied(&state)) else {
                continue;
            };
            let mut guess = support.logarithms(&state);
            guess.push(parameter);
            let parameter_axis = unit_vector(guess.len(), guess.len() - 1);
            let system = &mut self.varied.system(&support);
            let point = continuation::correct(system, guess, &parameter_axis, CORRECTOR_ITERATIONS);
            if let Some(point) = point {
                self.waiting.push_back(BranchStart {
                    support,
                    point,
                    origin: None,
                });
            }
        }
        notes.retain(|note| !self.diagram.notes.contains(note));
        self.diagram.notes.extend(notes);
    }

    /// The ends of the branches so far that leave the support of `members` at this parameter.
    fn asymptotic_ends(&self, members: &[usize], parameter: f64) -> impl Iterator<Item = &Point> {
        self.traced
            .iter()
            .filter(move |branch| branch.members == members)
            .flat_map(|branch| [&branch.points[0], &branch.points[branch.points.len() - 1]])
            .filter(move |end| (end.parameter() - parameter).abs() < 1e-4)
            .filter(|end| end.parameter_rate().abs() < 1e-4)
    }

    fn note_lost_branch(&mut self, parameter: f64) {
        let input = self.varied.instance.model().input(self.varied.input);
        self.diagram.notes.push(Note::BranchLost {
            name: input.name.clone(),
            value: self.varied.input_value(parameter),
        });
    }

    /// Whether a start lies on a branch that has been followed already.
    fn is_traced(&mut self, start: &BranchStart) -> bool {
        let members = &start.support.members;
        let point = &start.point;
        if start.origin.is_some() {
            let mut ends = self.asymptotic_ends(members, point.parameter());
            if ends.any(|end| end.tangent_cosine(point).abs() > 0.9) {
                return true;
            }
        }
        let system = &mut self.varied.system(&start.support);
        self.traced
            .iter()
            .filter(|branch| branch.members == *members)
            .any(|branch| continuation::passes_through(system, &branch.points, point))
    }

    /// Traces a new branch, finds its bifurcations, and adds it to the diagram.
    fn follow(&mut self, start: BranchStart) {
        if self.traced.len() >= MAX_BRANCHES {
            self.diagram.notes.push(Note::SearchCutShort);
            return;
        }
        let curve = self.trace_whole_curve(&start);
        let mut points = self.analyse_branch(&start.support, &curve);
        if let Some(origin) = start.origin
            && let Some(first) = points.first()
        {
            let stable = first.stable;
            points.insert(0, ContinuationPoint { stable, ..origin });
        }
        // A bifurcation lies between two other points, so no branch that has one is dropped.
        if points.len() > 1 {
            let strains = start.support.strains(self.varied.instance.model());
            self.diagram.branches.push(Branch { strains, points });
        }
        self.traced.push(TracedBranch {
            members: start.support.members,
            points: curve,
        });
    }

    /// The points of the curve through a start, in order. It is traced backwards too, unless it
    /// begins at a transcritical point or is closed.
    fn trace_whole_curve(&mut self, start: &BranchStart) -> Vec<Point> {
        let forward = self.trace_one_way(&start.support, &start.point);
        let mut curve = Vec::new();
        if start.origin.is_none() && forward.end != End::Closed {
            let backward = self.trace_one_way(&start.support, &start.point.reversed());
            curve.extend(backward.points.iter().rev().map(Point::reversed));
        }
        curve.push(start.point.clone());
        curve.extend(forward.points);
        curve
    }

    /// Traces in the direction of the tangent, and notes where the branch is lost, if it is.
    fn trace_one_way(&mut self, support: &Support, start: &Point) -> Trace {
        let trace = continuation::trace(&mut self.varied.system(support), start);
        let has_failed = matches!(trace.end, End::NoConvergence | End::TooManyPoints);
        if has_failed && !ends_in_asymptote(&trace.points) {
            let last = trace.points.last().unwrap_or(start);
            self.note_lost_branch(last.parameter());
        }
        trace
    }

    /// Branch switching at a transcritical point on the boundary: queues the branch on the larger
    /// support in which the compartments of `invader` are present. It starts with the first of them
    /// held at a tiny amount.
    pub fn switch_to_invaded_branch(
        &mut self,
        support: &Support,
        parameter: f64,
        origin: ContinuationPoint,
        invader: &[usize],
    ) {
        self.varied.set_parameter(parameter);
        let search = &mut self.varied.search;
        let members = search.sustained_after_invasion(&support.members, invader);
        let Some(invaded) = search.narrowest_support(members) else {
            return;
        };
        let Some(held_unknown) = invaded.members.iter().position(|&i| i == invader[0]) else {
            return;
        };
        let scales = &search.structure.scales;
        let mut guess = invaded.logarithms_or(&origin.state, |i| INVADER_SHARE * scales[i]);
        guess.push(parameter);
        let normal = unit_vector(guess.len(), held_unknown);
        let point = continuation::correct(&mut self.varied.system(&invaded), guess, &normal, 60)
            .filter(|point| (point.parameter() - parameter).abs() < 0.1);

        // On the very end of the range, the new branch may lie wholly outside it.
        let is_at_range_end = parameter.min(PARAMETER_SPAN - parameter) < 1e-4;
        if let Some(point) = point {
            self.waiting.push_back(BranchStart {
                support: invaded,
                point,
                origin: Some(origin),
            });
        } else if !is_at_range_end {
            self.failed_starts.push(FailedStart {
                members: invaded.members,
                parameter,
            });
        }
    }

    /// Branch switching at a branch point inside a support: queues both halves of the branch that
    /// crosses the one with this `tangent`. Tells whether the two make a pitchfork.
    pub fn switch_to_crossing_branch(
        &mut self,
        support: &Support,
        crossing: &Point,
        tangent: &[f64],
    ) -> bool {
        let system = &mut self.varied.system(support);
        let direction = continuation::crossing_direction(system, &crossing.unknowns, tangent);
        let Some(direction) = direction else {
            return false;
        };
        let sides = [SWITCH_DISTANCE, -SWITCH_DISTANCE].map(|distance| {
            let guess = add_scaled(
                &crossing.unknowns,
                &direction,
                distance / max_norm(&direction),
            );
            continuation::correct(system, guess, &direction, 30)
        });
        let is_pitchfork = match &sides {
            [Some(left), Some(right)] => pitchfork::is_interior_pitchfork(crossing, left, right),
            _ => false,
        };
        for point in sides.into_iter().flatten() {
            self.waiting.push_back(BranchStart {
                support: support.clone(),
                point,
                origin: None,
            });
        }
        is_pitchfork
    }
}
