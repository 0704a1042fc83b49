//! Starts branches, from a search or from a bifurcation, and follows each one once.

use super::continuation::{End, Point, SPAN, Tracer, dot, moved, unit_vector};
use super::{Branch, BranchPoint, Diagram, pitchfork};
use crate::analysis::long_run::balance::largest;
use crate::analysis::long_run::face::{Face, occupied};
use crate::analysis::long_run::search::Search;
use crate::messages::Note;
use crate::numerics::linalg::Elimination;
use std::collections::VecDeque;

const STARTS: usize = 8;
const MOST_BRANCHES: usize = 60;
/// The share of its population with which an invader's branch begins.
const FIRST_FEW: f64 = 1e-9;

struct Start {
    face: Face,
    point: Point,
    /// The transcritical point on a smaller face that the branch grows out of.
    origin: Option<BranchPoint>,
}

/// A branch as it was traced.
pub struct Curve {
    pub members: Vec<usize>,
    pub points: Vec<Point>,
}

pub struct Builder<'m> {
    pub tracer: Tracer<'m>,
    pub diagram: Diagram,
    curves: Vec<Curve>,
    waiting: VecDeque<Start>,
    /// The members and the place of each branch that would not start from its transcritical point, as
    /// beside a kink. It is lost only if it is not reached from elsewhere.
    unstarted: Vec<(Vec<usize>, f64)>,
}

impl<'m> Builder<'m> {
    pub fn new(tracer: Tracer<'m>, notes: Vec<Note>) -> Self {
        let diagram = Diagram {
            branches: Vec::new(),
            points: Vec::new(),
            notes,
        };
        Self {
            tracer,
            diagram,
            curves: Vec::new(),
            waiting: VecDeque::new(),
            unstarted: Vec::new(),
        }
    }

    /// Follows the branch of every equilibrium at a place in the range, and all that grow out of those.
    pub fn explore(&mut self, progress: f64) {
        self.seed(progress);
        while let Some(start) = self.waiting.pop_front() {
            self.follow(start);
        }
    }

    pub fn finish(mut self) -> Diagram {
        for (members, progress) in std::mem::take(&mut self.unstarted) {
            if self.ends_at(&members, progress).next().is_none() {
                self.report_lost(progress);
            }
        }
        let Self {
            tracer,
            mut diagram,
            curves,
            ..
        } = self;
        for point in &mut diagram.points {
            point.pitchfork |= curves
                .iter()
                .any(|curve| pitchfork::on_edge(&tracer, point, curve));
        }
        let states = diagram
            .branches
            .iter()
            .flat_map(|branch| &branch.points)
            .map(|point| &point.state[..]);
        if tracer.search.people_never_settle(states) {
            diagram.notes.push(Note::PeopleDrift);
        } else if diagram.branches.is_empty() {
            diagram.notes.push(Note::NoEquilibrium);
        }
        diagram.notes.dedup();
        diagram
    }

    fn seed(&mut self, progress: f64) {
        if self.tracer.move_to(progress).is_none() {
            return;
        }
        let mut notes = Vec::new();
        for state in self.tracer.search.all(STARTS, &mut notes) {
            self.tracer.move_to(progress);
            let Some(face) = self.face(occupied(&state)) else {
                continue;
            };
            let place = [face.logarithms(&state, |_| 1.0), vec![progress]].concat();
            let point = self.tracer.correct(
                &face,
                place,
                &unit_vector(face.members.len() + 1, face.members.len()),
                7,
            );
            self.waiting.extend(point.map(|point| Start {
                face,
                point,
                origin: None,
            }));
        }
        notes.retain(|note| !self.diagram.notes.contains(note));
        self.diagram.notes.extend(notes);
    }

    fn face(&mut self, members: Vec<usize>) -> Option<Face> {
        let Search {
            steady, structure, ..
        } = &mut self.tracer.search;
        structure.narrowest_face(steady, members)
    }

    /// The ends of the branches so far that run out of the face of `members` at this place.
    fn ends_at(&self, members: &[usize], progress: f64) -> impl Iterator<Item = &Point> {
        self.curves
            .iter()
            .filter(move |curve| curve.members == members)
            .flat_map(|curve| [&curve.points[0], &curve.points[curve.points.len() - 1]])
            .filter(move |end| (end.progress() - progress).abs() < 1e-4 && end.drift().abs() < 1e-4)
    }

    fn report_lost(&mut self, progress: f64) {
        let name = self
            .tracer
            .instance
            .model()
            .input(self.tracer.input)
            .name
            .clone();
        self.diagram.notes.push(Note::BranchLost {
            name,
            value: self.tracer.value(progress),
        });
    }

    /// Whether a start lies on a branch that has been followed already.
    fn is_known(
        &mut self,
        Start {
            face,
            point,
            origin,
        }: &Start,
    ) -> bool {
        let is_parallel = |end: &Point| dot(&end.tangent, &point.tangent).abs() > 0.9;
        if origin.is_some()
            && self
                .ends_at(&face.members, point.progress())
                .any(is_parallel)
        {
            return true;
        }
        for curve in self
            .curves
            .iter()
            .filter(|curve| curve.members == face.members)
        {
            let offset = |other: &Point| moved(&point.place, &other.place, -1.0);
            let Some(nearest) = curve
                .points
                .iter()
                .min_by(|a, b| largest(&offset(a)).total_cmp(&largest(&offset(b))))
            else {
                continue;
            };
            let found = (largest(&offset(nearest)) < 2.0).then(|| {
                self.tracer
                    .step(face, nearest, dot(&offset(nearest), &nearest.tangent))
            });
            if found
                .flatten()
                .is_some_and(|found| largest(&offset(&found)) < 1e-4)
            {
                return true;
            }
        }
        false
    }

    fn follow(&mut self, start: Start) {
        if self.is_known(&start) {
            return;
        }
        if self.curves.len() >= MOST_BRANCHES {
            return self.diagram.notes.push(Note::SearchCutShort);
        }
        let Start {
            face,
            point,
            origin,
        } = start;
        let (ahead, end) = self.tracer.trace(&face, &point);
        let (behind, other_end) = if origin.is_some() || end == End::Closed {
            (Vec::new(), End::Left)
        } else {
            self.tracer.trace(&face, &point.reversed())
        };
        for (last, _) in [(ahead.last(), end), (behind.last(), other_end)]
            .into_iter()
            .filter(|side| side.1 == End::Lost)
        {
            self.report_lost(last.unwrap_or(&point).progress());
        }
        let curve: Vec<Point> = behind
            .iter()
            .rev()
            .map(Point::reversed)
            .chain([point])
            .chain(ahead)
            .collect();
        let mut points = self.examine(&face, &curve);
        if let Some((origin, first)) = origin.zip(points.first()) {
            points.insert(
                0,
                BranchPoint {
                    stable: first.stable,
                    ..origin
                },
            );
        }
        let strains = self
            .tracer
            .instance
            .model()
            .strains_present(|member| face.members.contains(&member));
        self.diagram
            .branches
            .extend((points.len() > 1).then_some(Branch { strains, points }));
        self.curves.push(Curve {
            members: face.members,
            points: curve,
        });
    }

    /// Starts the branch on which `invader` is present, with a first few of it.
    pub fn switch_face(&mut self, face: &Face, at: &Point, origin: BranchPoint, invader: &[usize]) {
        self.tracer.move_to(at.progress());
        let Search {
            steady, structure, ..
        } = &mut self.tracer.search;
        let members = structure.support(steady, &[&face.members[..], invader].concat(), 1);
        let Some((lead, larger)) = members
            .iter()
            .position(|&member| member == invader[0])
            .zip(self.face(members.clone()))
        else {
            return;
        };
        let scales = &self.tracer.search.structure.scales;
        let place = [
            larger.logarithms(&origin.state, |member| FIRST_FEW * scales[member]),
            vec![at.progress()],
        ]
        .concat();
        match self
            .tracer
            .correct(&larger, place, &unit_vector(members.len() + 1, lead), 60)
            .filter(|point| (point.progress() - at.progress()).abs() < 0.1)
        {
            Some(point) => self.waiting.push_back(Start {
                face: larger,
                point,
                origin: Some(origin),
            }),
            // On the very end of the range, the new branch may lie wholly outside it.
            None if at.progress().min(SPAN - at.progress()) < 1e-4 => {}
            None => self.unstarted.push((members, at.progress())),
        }
    }

    /// Starts the branch that crosses this one inside its face, and tells whether the two make a pitchfork.
    pub fn switch_within(&mut self, face: &Face, at: &Point, tangent: &[f64]) -> bool {
        let Some((_, matrix)) = self.tracer.linearise(face, &at.place, tangent) else {
            return false;
        };
        let Some(direction) = Elimination::new(matrix, 1e-5).null_space().pop() else {
            return false;
        };
        let sides = [0.02, -0.02].map(|distance| {
            self.tracer.correct(
                face,
                moved(&at.place, &direction, distance / largest(&direction)),
                &direction,
                30,
            )
        });
        let is_pitchfork =
            matches!(&sides, [Some(one), Some(other)] if pitchfork::inside_face(at, [one, other]));
        self.waiting
            .extend(sides.into_iter().flatten().map(|point| Start {
                face: face.clone(),
                point,
                origin: None,
            }));
        is_pitchfork
    }
}
