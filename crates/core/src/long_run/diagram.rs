//! The bifurcation diagram: every branch of equilibria as one input moves through a range.
//!
//! Branches start from all the equilibria at a few fixed places in the range, and from each
//! transcritical point. So the diagram does not depend on the input's own value.

use super::balance::{is_equilibrium, largest};
use super::continuation::{End, Point, SPAN, Tracer, dot, moved, unit_vector};
use super::equilibria::Search;
use super::face::{Face, Total, occupied};
use super::stability;
use super::steady::Steady;
use crate::linalg::{self, Elimination};
use crate::{Failure, Input, Instance, Note, check_range};
use nalgebra::Complex;
use std::collections::VecDeque;

/// The shares of the range at which all equilibria are sought. None is a round number.
const SEEDS: [f64; 5] = [0.5137, 0.0093, 0.1471, 0.7913, 0.9871];
const STARTS: usize = 8;
const MOST_BRANCHES: usize = 60;
/// The share of its population with which an invader's branch begins.
const FIRST_FEW: f64 = 1e-9;
/// Below this drift a branch is running out of its face, and a real eigenvalue there is mostly rounding.
const STANDSTILL: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BifurcationKind {
    /// Two branches meet.
    Transcritical,
    Fold,
    Hopf,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bifurcation {
    pub kind: BifurcationKind,
    pub value: f64,
    pub state: Vec<f64>,
    /// The period in days of the oscillation that is born at a Hopf point.
    pub period: Option<f64>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BranchPoint {
    pub value: f64,
    pub state: Vec<f64>,
    /// Whether no eigenvalue has a positive real part, from here to the next point.
    pub stable: bool,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Branch {
    pub strains: Vec<u32>,
    pub points: Vec<BranchPoint>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagram {
    pub branches: Vec<Branch>,
    /// In order of value.
    pub points: Vec<Bifurcation>,
    pub notes: Vec<Note>,
}

/// `progress` hears the share that is done.
pub fn diagram(
    instance: &Instance<'_>,
    input: Input,
    from: f64,
    to: f64,
    progress: &mut dyn FnMut(f64),
) -> Result<Diagram, Failure> {
    check_range(from, to)?;
    let (middle, mut notes) = instance.with(input, from + SEEDS[0] * (to - from))?.lasting();
    notes.extend(Steady::notes(&middle)?);
    let diagram = Diagram { branches: Vec::new(), points: Vec::new(), notes };
    let tracer = Tracer { search: Search::new(&middle, true)?, instance: middle, input, range: (from, to) };
    let mut builder = Builder { tracer, diagram, curves: Vec::new(), waiting: VecDeque::new(), unstarted: Vec::new() };
    for (done, share) in SEEDS.into_iter().enumerate() {
        progress(done as f64 / SEEDS.len() as f64);
        builder.seed(share * SPAN)?;
        while let Some(start) = builder.waiting.pop_front() {
            builder.follow(start);
        }
    }
    for (members, progress) in std::mem::take(&mut builder.unstarted) {
        if builder.ends_at(&members, progress).next().is_none() {
            builder.report_lost(progress);
        }
    }
    let mut diagram = builder.diagram;
    diagram.branches.sort_by_key(|branch| (branch.strains.len(), branch.strains.clone()));
    diagram.points.sort_by(|a, b| a.value.total_cmp(&b.value));
    diagram.notes.extend(diagram.branches.is_empty().then_some(Note::NoEquilibrium));
    diagram.notes.dedup();
    Ok(diagram)
}

struct Start {
    face: Face,
    point: Point,
    /// The transcritical point on a smaller face that the branch grows out of.
    origin: Option<BranchPoint>,
}

/// What the eigenvalues say at a point. A bifurcation lies wherever `growing` or `invaders` changes.
struct Signs {
    state: Vec<f64>,
    /// The eigenvalues within the face.
    eigenvalues: Vec<Complex<f64>>,
    growing: usize,
    /// The sets of empty compartments in which a first few would multiply.
    invaders: Vec<Vec<usize>>,
}

impl Signs {
    fn agree(&self, other: &Self) -> bool {
        self.growing == other.growing && self.invaders == other.invaders
    }
}

struct Builder<'m> {
    tracer: Tracer<'m>,
    diagram: Diagram,
    /// The members and the points of each branch so far.
    curves: Vec<(Vec<usize>, Vec<Point>)>,
    waiting: VecDeque<Start>,
    /// The members and the place of each branch that would not start from its transcritical point, as
    /// beside a kink. It is lost only if it is not reached from elsewhere.
    unstarted: Vec<(Vec<usize>, f64)>,
}

impl Builder<'_> {
    fn seed(&mut self, progress: f64) -> Result<(), Failure> {
        if self.tracer.move_to(progress).is_none() {
            return Ok(());
        }
        let mut notes = Vec::new();
        for equilibrium in self.tracer.search.all(STARTS, &mut notes)? {
            self.tracer.move_to(progress);
            let Some(face) = self.face(occupied(&equilibrium.state)) else {
                continue;
            };
            let place = [face.logarithms(&equilibrium.state, |_| 1.0), vec![progress]].concat();
            let point = self.tracer.correct(&face, place, &unit_vector(face.members.len() + 1, face.members.len()), 7);
            self.waiting.extend(point.map(|point| Start { face, point, origin: None }));
        }
        notes.retain(|note| !self.diagram.notes.contains(note));
        self.diagram.notes.extend(notes);
        Ok(())
    }

    fn face(&mut self, members: Vec<usize>) -> Option<Face> {
        let Search { steady, structure, .. } = &mut self.tracer.search;
        let mut face = structure.face(steady, members).ok()?;
        // Of a line of equilibria, the one followed is that in which what never moves keeps its initial value.
        let turnovers = steady.rates(&face.state(&vec![-1.0; face.members.len()], steady.size())).1;
        for &idle in face.members.iter().filter(|&&member| turnovers[member] == 0.0) {
            if face.totals.iter().all(|total| total.pivot != idle) {
                face.totals.iter_mut().for_each(|total| total.weights[idle] = 0.0);
                face.totals.push(Total { pivot: idle, weights: unit_vector(turnovers.len(), idle) });
            }
        }
        Some(face)
    }

    /// The ends of the branches so far that run out of the face of `members` at this place.
    fn ends_at(&self, members: &[usize], progress: f64) -> impl Iterator<Item = &Point> {
        self.curves
            .iter()
            .filter(move |curve| curve.0 == members)
            .flat_map(|(_, curve)| [&curve[0], &curve[curve.len() - 1]])
            .filter(move |end| (end.progress() - progress).abs() < 1e-4 && end.drift().abs() < 1e-4)
    }

    fn report_lost(&mut self, progress: f64) {
        let name = self.tracer.instance.model().input(self.tracer.input).name.clone();
        self.diagram.notes.push(Note::BranchLost { name, value: self.tracer.value(progress) });
    }

    /// Whether a start lies on a branch that has been followed already.
    fn is_known(&mut self, Start { face, point, origin }: &Start) -> bool {
        let is_parallel = |end: &Point| dot(&end.tangent, &point.tangent).abs() > 0.9;
        if origin.is_some() && self.ends_at(&face.members, point.progress()).any(is_parallel) {
            return true;
        }
        for (_, curve) in self.curves.iter().filter(|curve| curve.0 == face.members) {
            let offset = |other: &Point| moved(&point.place, &other.place, -1.0);
            let Some(nearest) = curve.iter().min_by(|a, b| largest(&offset(a)).total_cmp(&largest(&offset(b)))) else {
                continue;
            };
            let found = (largest(&offset(nearest)) < 2.0)
                .then(|| self.tracer.step(face, nearest, dot(&offset(nearest), &nearest.tangent)));
            if found.flatten().is_some_and(|found| largest(&offset(&found)) < 1e-4) {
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
        let Start { face, point, origin } = start;
        let (ahead, end) = self.tracer.trace(&face, &point);
        let (behind, other_end) = if origin.is_some() || end == End::Closed {
            (Vec::new(), End::Left)
        } else {
            self.tracer.trace(&face, &point.reversed())
        };
        for (last, _) in
            [(ahead.last(), end), (behind.last(), other_end)].into_iter().filter(|side| side.1 == End::Lost)
        {
            self.report_lost(last.unwrap_or(&point).progress());
        }
        let curve: Vec<Point> = behind.iter().rev().map(Point::reversed).chain([point]).chain(ahead).collect();
        let mut points = self.examine(&face, &curve);
        if let Some((origin, first)) = origin.zip(points.first()) {
            points.insert(0, BranchPoint { stable: first.stable, ..origin });
        }
        let strains = self.tracer.instance.model().strains_present(|member| face.members.contains(&member));
        self.diagram.branches.extend((points.len() > 1).then_some(Branch { strains, points }));
        self.curves.push((face.members, curve));
    }

    fn signs(&mut self, face: &Face, point: &Point) -> Option<Signs> {
        self.tracer.move_to(point.progress())?;
        let steady = &mut self.tracer.search.steady;
        let state = face.state(&point.place, steady.size());
        let [jacobian, _] = steady.infection_slopes(&state);
        let eigenvalues = stability::eigenvalues(&jacobian, &face.members, &face.totals).ok()?;
        let zero = stability::resolution(&eigenvalues);
        let empty: Vec<usize> = (0..state.len()).filter(|i| !face.members.contains(i)).collect();
        let mut invaders = linalg::irreducible_blocks(&empty, |i, j| jacobian[(i, j)] != 0.0);
        invaders.retain(|block| {
            linalg::leading_real_part(&linalg::submatrix(&jacobian, block)).is_ok_and(|rate| rate > zero)
        });
        let growing = eigenvalues.iter().filter(|value| value.re > zero).count();
        is_equilibrium(steady, &state).then_some(Signs { state, eigenvalues, growing, invaders })
    }

    /// Gives a curve its stability, and finds the bifurcations on it.
    fn examine(&mut self, face: &Face, curve: &[Point]) -> Vec<BranchPoint> {
        let mut points = Vec::new();
        let mut last: Option<(Point, Signs)> = None;
        for point in curve {
            let Some(signs) = self.signs(face, point) else { continue };
            for _ in 0..8 {
                let Some((from, before)) = last.take().filter(|(_, before)| !before.agree(&signs)) else { break };
                let (at, after) = self.locate(face, (&from, &before), point);
                let Some(after) = after.or_else(|| self.signs(face, point)) else { break };
                points.push(self.branch_point(&at, &after));
                self.classify(face, [&from, &at, point], &before, &after);
                last = Some((at, after));
            }
            points.push(self.branch_point(point, &signs));
            last = Some((point.clone(), signs));
        }
        points
    }

    fn branch_point(&self, point: &Point, signs: &Signs) -> BranchPoint {
        BranchPoint {
            value: self.tracer.value(point.progress()),
            state: signs.state.clone(),
            stable: signs.growing == 0 && signs.invaders.is_empty(),
        }
    }

    /// The point just past the first change of signs on the way to `to`, with its signs if they could be found.
    fn locate(&mut self, face: &Face, (from, before): (&Point, &Signs), to: &Point) -> (Point, Option<Signs>) {
        let (mut near, mut far, mut beyond) = (from.clone(), to.clone(), None);
        for _ in 0..50 {
            let distance = dot(&moved(&far.place, &near.place, -1.0), &near.tangent);
            let is_close = (self.tracer.value(far.progress()) / self.tracer.value(near.progress()) - 1.0).abs() < 1e-10;
            if distance < 1e-13 || (is_close && distance < 1e-7) {
                break;
            }
            // Right on a branch point the equations are singular, so a place beside the middle is tried too.
            let probe = [0.5, 0.31].into_iter().find_map(|share| self.tracer.step(face, &near, share * distance));
            let Some((signs, middle)) = probe.and_then(|middle| Some((self.signs(face, &middle)?, middle))) else {
                break;
            };
            if signs.agree(before) {
                near = middle;
            } else {
                (far, beyond) = (middle, Some(signs));
            }
        }
        // At a corner no point between can be found, and `from` is the corner itself.
        (if beyond.is_some() { far } else { near }, beyond)
    }

    fn classify(&mut self, face: &Face, [from, at, to]: [&Point; 3], before: &Signs, after: &Signs) {
        let changed = |a: &Signs, b: &Signs| {
            a.invaders
                .iter()
                .filter(|block| !b.invaders.iter().flatten().any(|member| block.contains(member)))
                .cloned()
                .collect::<Vec<_>>()
        };
        for invader in [changed(before, after), changed(after, before)].concat() {
            self.record(BifurcationKind::Transcritical, at, after, None);
            self.switch_face(face, at, after, &invader);
        }
        if before.growing == after.growing {
            return;
        }
        let Some(critical) = after.eigenvalues.get(before.growing.min(after.growing)) else { return };
        if critical.im.abs() > 1e3 * critical.re.abs() && before.growing.abs_diff(after.growing) > 1 {
            self.record(BifurcationKind::Hopf, at, after, Some(std::f64::consts::TAU / critical.im.abs()));
        } else if from.drift().abs().max(to.drift().abs()) > STANDSTILL {
            let is_fold = from.drift() * to.drift() < 0.0;
            self.record(if is_fold { BifurcationKind::Fold } else { BifurcationKind::Transcritical }, at, after, None);
            if !is_fold {
                self.switch_within(face, at, &from.tangent);
            }
        }
    }

    /// Notes a bifurcation once, however many branches or strains meet in it.
    fn record(&mut self, kind: BifurcationKind, at: &Point, signs: &Signs, period: Option<f64>) {
        let value = self.tracer.value(at.progress());
        let scales = &self.tracer.search.structure.scales;
        let is_near = |state: &[f64]| {
            (0..state.len()).all(|i| (state[i] - signs.state[i]).abs() <= 1e-3 * state[i] + 1e-7 * scales[i])
        };
        let width = self.tracer.range.1 - self.tracer.range.0;
        if !self
            .diagram
            .points
            .iter()
            .any(|other| (other.value - value).abs() <= 1e-6 * value.abs() + 1e-10 * width && is_near(&other.state))
        {
            self.diagram.points.push(Bifurcation { kind, value, state: signs.state.clone(), period });
        }
    }

    /// Starts the branch on which `invader` is present, with a first few of it.
    fn switch_face(&mut self, face: &Face, at: &Point, signs: &Signs, invader: &[usize]) {
        self.tracer.move_to(at.progress());
        let Search { steady, structure, .. } = &mut self.tracer.search;
        let members = structure.support(steady, &[&face.members[..], invader].concat(), 1);
        let Some((lead, larger)) =
            members.iter().position(|&member| member == invader[0]).zip(self.face(members.clone()))
        else {
            return;
        };
        let scales = &self.tracer.search.structure.scales;
        let place =
            [larger.logarithms(&signs.state, |member| FIRST_FEW * scales[member]), vec![at.progress()]].concat();
        match self
            .tracer
            .correct(&larger, place, &unit_vector(members.len() + 1, lead), 60)
            .filter(|point| (point.progress() - at.progress()).abs() < 0.1)
        {
            Some(point) => {
                self.waiting.push_back(Start { face: larger, point, origin: Some(self.branch_point(at, signs)) })
            }
            // On the very end of the range, the new branch may lie wholly outside it.
            None if at.progress().min(SPAN - at.progress()) < 1e-4 => {}
            None => self.unstarted.push((members, at.progress())),
        }
    }

    /// Starts the branch that crosses this one inside its face.
    fn switch_within(&mut self, face: &Face, at: &Point, tangent: &[f64]) {
        let Some((_, matrix)) = self.tracer.linearise(face, &at.place, tangent) else { return };
        let Some(direction) = Elimination::new(matrix, 1e-5).null_space().pop() else { return };
        let point = self.tracer.correct(face, moved(&at.place, &direction, 0.02 / largest(&direction)), &direction, 30);
        self.waiting.extend(point.map(|point| Start { face: face.clone(), point, origin: None }));
    }
}
