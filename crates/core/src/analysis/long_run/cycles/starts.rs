//! Starts branches of cycles: at a Hopf point, from a seasonal orbit, or by branch switching.

use super::branch::{BranchEnd, BranchPoint, Follower, MIN_AMPLITUDE};
use super::flow::{LogFlow, is_discontinuous};
use super::shooting::{LOG_SCALE, PERIOD_WEIGHT, SEGMENTS, Shooting, mesh_unknowns};
use super::{
    Cycle, CycleBifurcationKind, CycleBranch, Cycles, Loss, LostBranch, MAX_CYCLE_COMPARTMENTS,
    MAX_LAPS,
};
use crate::analysis::long_run::diagram::system::{MIDDLE_SHARE, PARAMETER_SPAN, VariedModel};
use crate::analysis::long_run::support::{Support, occupied};
use crate::analysis::long_run::{Bifurcation, orbits};
use crate::numerics::continuation::vector::{add_scaled, divided, euclidean_norm, unit_vector};
use crate::numerics::continuation::{self, Point};
use crate::numerics::linalg::{Matrix, eigenvector};
use nalgebra::Complex;
use std::collections::VecDeque;
use std::f64::consts::TAU;

/// The shares of the range at which seasonal orbits are sought.
const SEED_SHARES: [f64; 3] = [0.0093, MIDDLE_SHARE, 0.9871];
/// How far from its bifurcation a branch is started, in arclength. The first that converges is taken.
const START_DISTANCES: [f64; 3] = [1.5 * MIN_AMPLITUDE, 0.15, 0.4 * MIN_AMPLITUDE];
const START_ITERATIONS: usize = 12;
/// The arithmetic operations, roughly counted, after which no branch is followed further.
const MAX_OPERATIONS: u64 = 20_000_000_000;

struct Start {
    point: Point,
    laps: u32,
    /// The cycle, or the equilibrium, at the bifurcation that it comes from.
    origin: Option<Cycle>,
}

/// Where a branch has run into another, so that it is not started again from there.
struct Junction {
    parameter: f64,
    reach: f64,
    period: f64,
}

/// What is known of the cycles so far.
struct Findings<'p> {
    cycles: Cycles,
    progress: &'p mut dyn FnMut(&Cycles),
    junctions: Vec<Junction>,
    /// The members and the points of each branch with one lap.
    traced: Vec<(Vec<usize>, Vec<Point>)>,
}

pub struct Explorer<'p, 'm> {
    varied: VariedModel<'m>,
    findings: Findings<'p>,
    operations: u64,
}

impl<'p, 'm> Explorer<'p, 'm> {
    pub fn new(
        varied: VariedModel<'m>,
        is_seasonal: bool,
        progress: &'p mut dyn FnMut(&Cycles),
    ) -> Self {
        let findings = Findings {
            cycles: Cycles {
                is_seasonal,
                ..Cycles::default()
            },
            progress,
            junctions: Vec::new(),
            traced: Vec::new(),
        };
        Self {
            varied,
            findings,
            operations: 0,
        }
    }

    pub fn finish(self) -> Cycles {
        let mut cycles = self.findings.cycles;
        // Mirror images have the same bifurcations.
        let tolerance = 1e-5 * self.varied.range_width;
        for point in std::mem::take(&mut cycles.points) {
            let is_known = cycles.points.iter().any(|known| {
                known.kind == point.kind
                    && (known.cycle.value - point.cycle.value).abs() < tolerance
                    && (known.cycle.period / point.cycle.period - 1.0).abs() < 1e-3
            });
            if !is_known {
                cycles.points.push(point);
            }
        }
        cycles.lost.sort_by(|a, b| a.value.total_cmp(&b.value));
        cycles
            .lost
            .dedup_by(|a, b| a.reason == b.reason && (a.value - b.value).abs() < 1e3 * tolerance);
        cycles
    }

    pub fn explore_hopf(&mut self, hopf: &Bifurcation) {
        let parameter = self.varied.parameter_of(hopf.value);
        let Some(period) = hopf
            .period
            .filter(|&period| !self.findings.is_joined(parameter, period))
        else {
            return;
        };
        self.explore(&hopf.state, parameter, |shooting, findings| {
            let origin = Cycle {
                value: hopf.value,
                period,
                lowest: hopf.state.clone(),
                highest: hopf.state.clone(),
                multipliers: Vec::new(),
                stable: false,
            };
            let point = start_at_hopf(shooting, &hopf.state, period, parameter)?;
            findings.follow_all(
                shooting,
                Start {
                    point,
                    laps: 1,
                    origin: Some(origin),
                },
            );
            Some(())
        });
    }

    pub fn explore_seasons(&mut self) {
        for share in SEED_SHARES {
            let parameter = share * PARAMETER_SPAN;
            let Some(instance) = self.varied.instance_at(parameter) else {
                continue;
            };
            let (found, _) = orbits(&instance, &mut |_| {}).unwrap_or_default();
            // The endemic orbits come first, since the work may run out.
            for orbit in found.iter().rev() {
                let state: Vec<f64> = orbit.columns.iter().map(|values| values[0]).collect();
                self.explore(&state, parameter, |shooting, findings| {
                    let mesh =
                        shooting.mesh_from(shooting.support.logarithms(&state), &instance)?;
                    let guess = [mesh_unknowns(&mesh), vec![parameter]].concat();
                    let parameter_axis = unit_vector(guess.len(), guess.len() - 1);
                    let point =
                        continuation::correct(shooting, guess, &parameter_axis, START_ITERATIONS)?;
                    if !findings.is_traced(shooting, &point) {
                        for point in [point.reversed(), point] {
                            findings.follow_all(
                                shooting,
                                Start {
                                    point,
                                    laps: 1,
                                    origin: None,
                                },
                            );
                        }
                    }
                    Some(())
                });
            }
        }
    }

    /// Runs `search` on the equations of the cycles that occupy the same compartments as `state`.
    fn explore(
        &mut self,
        state: &[f64],
        parameter: f64,
        search: impl FnOnce(&mut Shooting<'_, 'm>, &mut Findings<'p>) -> Option<()>,
    ) {
        let value = self.varied.input_value(parameter);
        let model = self.varied.instance.model();
        self.varied.set_parameter(parameter);
        let has_motion = |support: &Support| support.members.len() > support.totals.len();
        let Some(support) = self
            .varied
            .search
            .narrowest_support(occupied(state))
            .filter(has_motion)
        else {
            return;
        };
        if support.members.len() > MAX_CYCLE_COMPARTMENTS {
            return self.findings.lose(value, Loss::TooLarge);
        }
        if is_discontinuous(model) {
            return self.findings.lose(value, Loss::Discontinuous);
        }
        let flow = LogFlow::new(model, &support.members);
        let forced_laps = self.findings.cycles.is_seasonal.then_some(1);
        let mut shooting = Shooting::new(&mut self.varied, &support, &flow, forced_laps);
        shooting.operations = self.operations;
        if search(&mut shooting, &mut self.findings).is_none() {
            self.findings.lose(value, Loss::NoStart);
        }
        self.operations = shooting.operations;
    }
}

impl Findings<'_> {
    fn lose(&mut self, value: f64, reason: Loss) {
        self.cycles.lost.push(LostBranch { value, reason });
    }

    fn is_joined(&self, parameter: f64, period: f64) -> bool {
        self.junctions.iter().any(|junction| {
            (junction.parameter - parameter).abs() <= junction.reach + 1e-4
                && (junction.period / period - 1.0).abs() < 0.1
        })
    }

    fn is_traced(&self, shooting: &mut Shooting<'_, '_>, point: &Point) -> bool {
        let support = shooting.support;
        let mut curves = self
            .traced
            .iter()
            .filter(|(members, _)| *members == support.members);
        curves.any(|(_, curve)| continuation::passes_through(shooting, curve, point))
    }

    /// Follows a branch, and then all that leave it.
    fn follow_all(&mut self, shooting: &mut Shooting<'_, '_>, first: Start) {
        let mut starts = vec![first];
        let mut waiting = VecDeque::new();
        loop {
            for start in starts.drain(..) {
                let laps = start.laps;
                let value = shooting.varied.input_value(start.point.parameter());
                match self.follow(shooting, start) {
                    Some(branch_points) => {
                        waiting.extend(branch_points.into_iter().map(|at| (at, laps)))
                    }
                    None => self.lose(value, Loss::NoStart),
                }
            }
            let Some((at, laps)) = waiting.pop_front() else {
                return;
            };
            match self.switch(shooting, &at, laps) {
                Ok(found) => starts = found,
                Err(reason) => self.lose(self.cycles.points[at.index].cycle.value, reason),
            }
        }
    }

    fn follow(
        &mut self,
        shooting: &mut Shooting<'_, '_>,
        start: Start,
    ) -> Option<Vec<BranchPoint>> {
        if !(0.0..=PARAMETER_SPAN).contains(&start.point.parameter()) {
            return Some(Vec::new());
        }
        shooting.forced_laps = shooting.forced_laps.and(Some(start.laps));
        shooting.anchor_phase(&start.point.unknowns)?;
        let first = shooting.analyse(start.point)?;
        let origin = start.origin.map(|origin| Cycle {
            stable: first.is_stable(),
            ..origin
        });
        self.cycles.branches.push(CycleBranch {
            strains: shooting.support.strains(shooting.varied.instance.model()),
            laps: start.laps,
            cycles: Vec::from_iter(origin),
        });
        let mut follower = Follower {
            shooting,
            found: &mut self.cycles,
            progress: self.progress,
            operation_limit: MAX_OPERATIONS,
            branch_points: Vec::new(),
            last: first,
            end: None,
        };
        let (points, end) = follower.follow();
        let branch_points = follower.branch_points;
        let last = self.cycles.branches.last()?.cycles.last()?;
        match end {
            BranchEnd::Complete => {}
            BranchEnd::Lost(reason) => self.lose(last.value, reason),
            BranchEnd::Joined { reach } => self.junctions.push(Junction {
                parameter: shooting.varied.parameter_of(last.value),
                reach,
                period: last.period,
            }),
        }
        if start.laps == 1 {
            self.traced.push((shooting.support.members.clone(), points));
        }
        Some(branch_points)
    }

    /// The starts of the branch that leaves at a doubling or a branch point.
    fn switch(
        &mut self,
        shooting: &mut Shooting<'_, '_>,
        at: &BranchPoint,
        laps: u32,
    ) -> Result<Vec<Start>, Loss> {
        let bifurcation = &self.cycles.points[at.index];
        let mut origin = bifurcation.cycle.clone();
        shooting.forced_laps = shooting.forced_laps.and(Some(laps));
        if bifurcation.kind == CycleBifurcationKind::Doubling {
            if self.is_joined(at.point.parameter(), 2.0 * origin.period) {
                return Ok(Vec::new());
            }
            if 2 * laps > MAX_LAPS {
                return Err(Loss::ManyDoublings);
            }
            origin.period *= 2.0;
            origin.multipliers.clear();
            let point = start_at_doubling(shooting, &at.point).ok_or(Loss::NoStart)?;
            return Ok(vec![Start {
                point,
                laps: 2 * laps,
                origin: Some(origin),
            }]);
        }
        let sides = starts_at_branch_point(shooting, &at.point).ok_or(Loss::NoStart)?;
        let [left, right] = sides
            .each_ref()
            .map(|side| side.parameter() - at.point.parameter());
        if left * right > 0.0 {
            self.cycles.points[at.index].kind = CycleBifurcationKind::Pitchfork;
        }
        if self.is_joined(at.point.parameter(), origin.period) {
            return Ok(Vec::new());
        }
        let start = |point: Point| Start {
            point,
            laps,
            origin: Some(origin.clone()),
        };
        Ok(sides.into_iter().map(start).collect())
    }
}

/// The first cycle found a little way from `base` along `direction`.
fn start_along(
    shooting: &mut Shooting<'_, '_>,
    base: &[f64],
    mut direction: Vec<f64>,
) -> Option<Point> {
    direction.resize(base.len(), 0.0);
    let direction = divided(&direction, euclidean_norm(&direction));
    START_DISTANCES.into_iter().find_map(|distance| {
        let guess = add_scaled(base, &direction, distance);
        shooting.anchor_phase(&guess)?;
        continuation::correct(shooting, guess, &direction, START_ITERATIONS)
    })
}

/// The guess is an ellipse in the plane of the critical eigenvector.
fn start_at_hopf(
    shooting: &mut Shooting<'_, '_>,
    state: &[f64],
    period: f64,
    parameter: f64,
) -> Option<Point> {
    let members = &shooting.support.members;
    let jacobian = shooting.varied.search.averaged.jacobian(state);
    let in_logarithms = Matrix::from_fn(members.len(), members.len(), |row, column| {
        jacobian[(members[row], members[column])] * state[members[column]] / state[members[row]]
    });
    let critical = eigenvector(&in_logarithms, Complex::new(1e-6, 1.0) * TAU / period)?;
    let mut direction = Vec::new();
    for segment in 0..SEGMENTS {
        let rotation = Complex::cis(TAU * segment as f64 / SEGMENTS as f64);
        direction.extend(critical.iter().map(|entry| (entry * rotation).re));
    }
    let mut base = mesh_unknowns(&vec![shooting.support.logarithms(state); SEGMENTS]);
    base.extend([PERIOD_WEIGHT * period.ln(), parameter]);
    start_along(shooting, &base, direction)
}

/// The guess is two laps, moved in opposite directions along the eigenvector of the multiplier −1.
fn start_at_doubling(shooting: &mut Shooting<'_, '_>, at: &Point) -> Option<Point> {
    let critical = eigenvector(
        &shooting.monodromy(&at.unknowns)?,
        Complex::from(-1.0 - 1e-6),
    )?;
    let mut shift = critical.map(|entry| entry.re / LOG_SCALE);
    let mut first_lap: Vec<f64> = Vec::new();
    for (segment, transition) in shooting.transitions(&at.unknowns)?.iter().enumerate() {
        if segment.is_multiple_of(2) {
            first_lap.extend(&shift);
        }
        shift = transition * shift;
    }
    let direction = [&first_lap[..], &divided(&first_lap, -1.0)].concat();

    let mesh: Vec<Vec<f64>> = shooting.mesh(&at.unknowns).into_iter().step_by(2).collect();
    let mut base = mesh_unknowns(&mesh).repeat(2);
    match &mut shooting.forced_laps {
        Some(laps) => *laps *= 2,
        None => base.push(at.unknowns[shooting.mesh_size()] + PERIOD_WEIGHT * 2f64.ln()),
    }
    base.push(at.parameter());
    start_along(shooting, &base, direction)
}

fn starts_at_branch_point(shooting: &mut Shooting<'_, '_>, at: &Point) -> Option<[Point; 2]> {
    shooting.anchor_phase(&at.unknowns)?;
    let direction = continuation::nearest_null_vector(shooting, at)?;
    let opposite = divided(&direction, -1.0);
    Some([
        start_along(shooting, &at.unknowns, direction)?,
        start_along(shooting, &at.unknowns, opposite)?,
    ])
}
