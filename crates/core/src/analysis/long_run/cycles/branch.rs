//! Follows one branch of cycles, locates its bifurcations, and decides where it ends.

use super::multipliers::{AnalysedCycle, UNIT_MARGIN, unstable_count};
use super::shooting::Shooting;
use super::{Cycle, CycleBifurcation, CycleBifurcationKind, Cycles, Loss};
use crate::analysis::long_run::diagram::system::PARAMETER_SPAN;
use crate::numerics::continuation::{self, End, Point, System};
use crate::numerics::linalg::Matrix;
use nalgebra::Complex;
use std::ops::RangeInclusive;

const MAX_PARAMETER_STEP: f64 = 0.2;
/// The longest step as a share of the amplitude, so that none passes through a Hopf point.
const MAX_STEP_SHARE: f64 = 0.4;
const MAX_STEP: f64 = 3.0;
/// A cycle that has shrunk to this amplitude has reached a Hopf point.
pub const MIN_AMPLITUDE: f64 = 0.03;
const MAX_MULTIPLIER: f64 = 1e6;
/// As a share of its population.
const DEEPEST_TROUGH: f64 = 1e-100;
/// The change of the parameter within which it counts as still.
const STILL: f64 = 1e-3 * PARAMETER_SPAN;
const MAX_SECANT_STEPS: usize = 12;

#[derive(Clone, Copy)]
pub enum BranchEnd {
    /// At an end of the range, back at its start, or where a compartment empties for good.
    Complete,
    /// At a Hopf point, or at a bifurcation of another branch, within `reach` of the last parameter.
    Joined {
        reach: f64,
    },
    Lost(Loss),
}

/// A bifurcation at which another branch leaves this one.
pub struct BranchPoint {
    pub point: Point,
    /// Its index in [`Cycles::points`].
    pub index: usize,
}

type Multipliers = fn(&AnalysedCycle) -> &[Complex<f64>];

/// Adds each accepted cycle to the last branch of `found`.
pub struct Follower<'f, 'a, 'm> {
    pub shooting: &'f mut Shooting<'a, 'm>,
    pub found: &'f mut Cycles,
    pub progress: &'f mut dyn FnMut(&Cycles),
    pub operation_limit: u64,
    pub branch_points: Vec<BranchPoint>,
    pub last: AnalysedCycle,
    pub end: Option<BranchEnd>,
}

impl Follower<'_, '_, '_> {
    /// Follows the branch from `last`, and gives its points.
    pub fn follow(&mut self) -> (Vec<Point>, BranchEnd) {
        let start = self.last.point.clone();
        if let Some(cycle) = self.shooting.describe(&self.last) {
            self.push(cycle);
        }
        let trace = continuation::trace(self, &start);
        let end = self.end.unwrap_or(match trace.end {
            End::NoConvergence => BranchEnd::Lost(Loss::NoConvergence),
            End::TooManyPoints => BranchEnd::Lost(Loss::TooMuchWork),
            _ => BranchEnd::Complete,
        });
        let end = match end {
            BranchEnd::Lost(_) if self.has_period_grown_by(1.1) => {
                BranchEnd::Lost(Loss::PeriodGrows)
            }
            end => end,
        };
        ([vec![start], trace.points].concat(), end)
    }

    fn cycles(&self) -> &[Cycle] {
        self.found
            .branches
            .last()
            .map_or(&[], |branch| &branch.cycles)
    }

    fn push(&mut self, cycle: Cycle) {
        if let Some(branch) = self.found.branches.last_mut() {
            branch.cycles.push(cycle);
        }
    }

    /// The earliest of the last cycles through which the parameter has been still, and the last.
    fn still_stretch(&self) -> Option<[&Cycle; 2]> {
        let last = self.cycles().last()?;
        let parameter = |cycle: &Cycle| self.shooting.varied.parameter_of(cycle.value);
        let is_near = |cycle: &&Cycle| (parameter(cycle) - parameter(last)).abs() < STILL;
        Some([self.cycles().iter().rev().take_while(is_near).last()?, last])
    }

    fn has_period_grown_by(&self, factor: f64) -> bool {
        self.still_stretch()
            .is_some_and(|[first, last]| last.period > factor * first.period)
    }

    /// Analyses one accepted step. `None` if its cycle cannot be analysed.
    fn take_step(&mut self, point: &Point) -> Option<()> {
        let from = self.last.clone();
        let to = self.shooting.analyse(point.clone())?;
        let cycle = self.shooting.describe(&to)?;
        let has_turned = from.point.parameter_rate() * point.parameter_rate() < 0.0;
        // A count of the multipliers above 1 changes its parity at a fold or a branch point.
        let parity = |analysed: &AnalysedCycle| {
            let is_above_one = |multiplier: &&Complex<f64>| {
                multiplier.re > 0.0 && multiplier.norm() > 1.0 + UNIT_MARGIN
            };
            analysed.interior.iter().filter(is_above_one).count() % 2
        };
        if has_turned && parity(&from) == parity(&to) {
            // Seen from a side branch, a pitchfork or a doubling is a turn with no crossing.
            let distance = from.point.distance_along_tangent(point);
            self.end = Some(BranchEnd::Joined {
                reach: distance * from.point.parameter_rate().abs(),
            });
            return Some(());
        }
        self.locate_all(&from, &to, has_turned)?;
        self.push(cycle);
        self.shooting.anchor_phase(&point.unknowns)?;
        self.end = self.end_at(&from, &to);
        self.last = to;
        (self.progress)(self.found);
        Some(())
    }

    fn end_at(&self, from: &AnalysedCycle, to: &AnalysedCycle) -> Option<BranchEnd> {
        let [first, last] = self.still_stretch()?;
        let members = &self.shooting.support.members;
        let scales = &self.shooting.varied.search.structure.scales;
        let [amplitude_before, amplitude] =
            [from, to].map(|analysed| self.shooting.amplitude(&analysed.point.unknowns));
        if self.shooting.forced_laps.is_none() && amplitude < MIN_AMPLITUDE.min(amplitude_before) {
            return Some(BranchEnd::Joined {
                reach: amplitude * to.point.parameter_rate().abs(),
            });
        }
        if members
            .iter()
            .any(|&member| last.highest[member] < 0.05 * first.highest[member])
        {
            return Some(BranchEnd::Complete);
        }
        let loss = if self.has_period_grown_by(1.5) {
            Loss::PeriodGrows
        } else if to
            .interior
            .first()
            .is_some_and(|largest| largest.norm() > MAX_MULTIPLIER)
        {
            Loss::TooUnstable
        } else if members
            .iter()
            .any(|&member| last.lowest[member] < DEEPEST_TROUGH * scales[member])
        {
            Loss::TroughTooDeep
        } else if self.shooting.operations > self.operation_limit {
            Loss::TooMuchWork
        } else {
            return None;
        };
        Some(BranchEnd::Lost(loss))
    }

    /// Records each crossing of the unit circle between two cycles, in the order of the branch.
    fn locate_all(
        &mut self,
        from: &AnalysedCycle,
        to: &AnalysedCycle,
        has_turned: bool,
    ) -> Option<()> {
        let lists: [(Multipliers, bool); 2] = [
            (|cycle| &cycle.interior, false),
            (|cycle| &cycle.invading, true),
        ];
        let mut crossings = Vec::new();
        for (list, is_invasion) in lists {
            let [before, after] = [from, to].map(|cycle| unstable_count(list(cycle)));
            let mut rank = before.min(after);
            while rank < before.max(after) {
                let located = self.locate(from, to, |cycle| list(cycle)[rank].norm().ln());
                let critical = list(&located)[rank];
                let is_complex = critical.im.abs() > 1e-3;
                let kind = match critical.re > 0.0 {
                    _ if is_invasion => CycleBifurcationKind::Transcritical,
                    _ if is_complex => CycleBifurcationKind::Torus,
                    false => CycleBifurcationKind::Doubling,
                    true if has_turned => CycleBifurcationKind::Fold,
                    // It is renamed if the other branch proves to be a pitchfork's.
                    true => CycleBifurcationKind::Transcritical,
                };
                crossings.push((located, kind, is_invasion));
                rank += 1 + usize::from(is_complex);
            }
        }
        let distance = |cycle: &AnalysedCycle| from.point.distance_along_tangent(&cycle.point);
        crossings.sort_by(|(a, ..), (b, ..)| distance(a).total_cmp(&distance(b)));

        let last_order = crossings.len().saturating_sub(1);
        for (order, (located, kind, is_invasion)) in crossings.into_iter().enumerate() {
            let cycle = Cycle {
                stable: order == last_order && to.is_stable(),
                ..self.shooting.describe(&located)?
            };
            let has_side_branch = matches!(
                kind,
                CycleBifurcationKind::Doubling | CycleBifurcationKind::Transcritical
            );
            if has_side_branch && !is_invasion {
                self.branch_points.push(BranchPoint {
                    point: located.point,
                    index: self.found.points.len(),
                });
            }
            self.found.points.push(CycleBifurcation {
                kind,
                changes_stability: cycle.stable || (order == 0 && from.is_stable()),
                cycle: cycle.clone(),
                branch: self.found.branches.len() - 1,
            });
            self.push(cycle);
        }
        Some(())
    }

    /// The cycle at which `test` is zero, by the Illinois method. Right on a branch point the
    /// corrector is singular, so the last secant is then taken as it is.
    fn locate(
        &mut self,
        from: &AnalysedCycle,
        to: &AnalysedCycle,
        test: impl Fn(&AnalysedCycle) -> f64,
    ) -> AnalysedCycle {
        let mut ends = [from.clone(), to.clone()];
        let mut weights = [test(from), test(to)];
        let mut last_replaced = None;
        for _ in 0..MAX_SECANT_STEPS {
            let share = weights[0] / (weights[0] - weights[1]);
            let width = ends[0].point.distance_along_tangent(&ends[1].point);
            let trials = [share.clamp(0.02, 0.98), 0.8 * share];
            let middle = trials
                .into_iter()
                .find_map(|share| continuation::step(self.shooting, &ends[0].point, share * width));
            let middle = middle.filter(|middle| middle.tangent_cosine(&ends[0].point) > 0.95);
            let Some(middle) = middle.and_then(|middle| self.shooting.analyse(middle)) else {
                break;
            };
            let value = test(&middle);
            let side = usize::from((value > 0.0) != (weights[0] > 0.0));
            if last_replaced.replace(side) == Some(side) {
                weights[1 - side] *= 0.5;
            }
            ends[side] = middle;
            weights[side] = value;
            if value.abs() < 1e-6 {
                break;
            }
        }
        let share = (test(&ends[0]) / (test(&ends[0]) - test(&ends[1]))).clamp(0.0, 1.0);
        let mut nearest = ends[usize::from(share > 0.5)].clone();
        for (index, unknown) in nearest.point.unknowns.iter_mut().enumerate() {
            *unknown = (1.0 - share) * ends[0].point.unknowns[index]
                + share * ends[1].point.unknowns[index];
        }
        nearest
    }
}

impl System for Follower<'_, '_, '_> {
    fn evaluate(&mut self, unknowns: &[f64], jacobian: &mut Matrix) -> Option<Vec<f64>> {
        self.shooting.evaluate(unknowns, jacobian)
    }

    fn parameter_range(&self) -> RangeInclusive<f64> {
        0.0..=PARAMETER_SPAN
    }

    fn max_step(&self, point: &Point) -> f64 {
        let mut longest = MAX_STEP_SHARE * self.shooting.amplitude(&point.unknowns);
        if self.shooting.forced_laps.is_some() {
            longest = longest.max(0.5);
        }
        longest
            .min(MAX_STEP)
            .min(MAX_PARAMETER_STEP / point.parameter_rate().abs())
    }

    fn should_stop(&self, _: &Point) -> bool {
        self.end.is_some()
    }

    fn accept(&mut self, _: &Point, to: &Point) {
        if self.take_step(to).is_none() {
            self.end = Some(BranchEnd::Lost(Loss::NoConvergence));
        }
    }
}
