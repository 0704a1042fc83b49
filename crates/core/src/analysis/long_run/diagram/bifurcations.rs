//! The stability along a branch, and the bifurcations at which an eigenvalue's real part changes
//! sign.

use super::branches::DiagramBuilder;
use super::system::EquilibriumSystem;
use super::{Bifurcation, BifurcationKind, ContinuationPoint};
use crate::analysis::long_run::newton::is_equilibrium;
use crate::analysis::long_run::stability;
use crate::analysis::long_run::support::Support;
use crate::numerics::continuation::{self, Point};
use crate::numerics::linalg;
use nalgebra::Complex;
use std::f64::consts::TAU;

/// Below this rate of the parameter a branch is leaving its support, and a real eigenvalue there is
/// mostly rounding.
const MIN_PARAMETER_RATE: f64 = 1e-6;
/// The most bifurcations that are located between two consecutive points.
const MAX_PER_STEP: usize = 8;

/// The linear stability of one equilibrium of a branch. A bifurcation lies wherever
/// `unstable_count` or `invaders` changes.
struct PointStability {
    state: Vec<f64>,
    /// The eigenvalues within the support, the leading one first.
    eigenvalues: Vec<Complex<f64>>,
    /// How many of them have a positive real part.
    unstable_count: usize,
    /// The irreducible sets of empty compartments in which a first few would multiply.
    invaders: Vec<Vec<usize>>,
}

impl PointStability {
    /// `None` if the point is no real equilibrium, or its eigenvalues are not found.
    fn at(system: &mut EquilibriumSystem<'_, '_>, point: &Point) -> Option<Self> {
        let support = system.support;
        system.varied.set_parameter(point.parameter())?;
        let averaged = &mut system.varied.search.averaged;
        let state = support.state(&point.unknowns, averaged.size());
        let jacobian = averaged.jacobian(&state);
        let eigenvalues =
            stability::eigenvalues(&jacobian, &support.members, &support.totals).ok()?;
        let tolerance = stability::zero_tolerance(&eigenvalues);
        let unstable_count = eigenvalues
            .iter()
            .filter(|eigenvalue| eigenvalue.re > tolerance)
            .count();

        let empty: Vec<usize> = (0..state.len())
            .filter(|i| !support.members.contains(i))
            .collect();
        let mut invaders = linalg::irreducible_blocks(&empty, |i, j| jacobian[(i, j)] != 0.0);
        invaders.retain(|block| {
            let growth_rate = linalg::spectral_abscissa(&linalg::submatrix(&jacobian, block));
            growth_rate.is_ok_and(|rate| rate > tolerance)
        });
        is_equilibrium(averaged, &state).then_some(Self {
            state,
            eigenvalues,
            unstable_count,
            invaders,
        })
    }

    fn is_stable(&self) -> bool {
        self.unstable_count == 0 && self.invaders.is_empty()
    }

    fn has_same_signs(&self, other: &Self) -> bool {
        self.unstable_count == other.unstable_count && self.invaders == other.invaders
    }

    /// The invaders here that share no compartment with any invader of `other`.
    fn invaders_not_in<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = &'a Vec<usize>> {
        self.invaders.iter().filter(|block| {
            let mut other_compartments = other.invaders.iter().flatten();
            !other_compartments.any(|compartment| block.contains(compartment))
        })
    }
}

struct AnalysedPoint {
    point: Point,
    stability: PointStability,
}

impl DiagramBuilder<'_> {
    /// Gives each point of a curve its stability, and locates and records the bifurcations between
    /// them. Those become points of the branch too.
    pub fn analyse_branch(&mut self, support: &Support, curve: &[Point]) -> Vec<ContinuationPoint> {
        let mut branch = Vec::new();
        let mut previous = None;
        for point in curve {
            let Some(stability) = PointStability::at(&mut self.varied.system(support), point)
            else {
                continue;
            };
            let current = AnalysedPoint {
                point: point.clone(),
                stability,
            };
            if let Some(previous) = previous {
                self.add_bifurcations_between(support, previous, &current, &mut branch);
            }
            branch.push(self.branch_point(&current));
            previous = Some(current);
        }
        branch
    }

    fn add_bifurcations_between(
        &mut self,
        support: &Support,
        mut from: AnalysedPoint,
        to: &AnalysedPoint,
        branch: &mut Vec<ContinuationPoint>,
    ) {
        for _ in 0..MAX_PER_STEP {
            if from.stability.has_same_signs(&to.stability) {
                return;
            }
            let system = &mut self.varied.system(support);
            let Some(located) = locate_bifurcation(system, &from, &to.point) else {
                return;
            };
            branch.push(self.branch_point(&located));
            self.classify(support, &from, &located, &to.point);
            from = located;
        }
    }

    fn branch_point(&self, analysed: &AnalysedPoint) -> ContinuationPoint {
        ContinuationPoint {
            value: self.varied.input_value(analysed.point.parameter()),
            state: analysed.stability.state.clone(),
            stable: analysed.stability.is_stable(),
        }
    }

    /// Records what happens at a point `located` between `from` and `to`, and starts any branch
    /// that meets this one there.
    ///
    /// A change among the invaders is a transcritical point on the boundary. Within the support, a
    /// complex pair that crosses is a Hopf point. A real eigenvalue that crosses is a fold if the
    /// parameter turns back, and else a branch point.
    fn classify(
        &mut self,
        support: &Support,
        from: &AnalysedPoint,
        located: &AnalysedPoint,
        to: &Point,
    ) {
        let before = &from.stability;
        let after = &located.stability;
        let parameter = located.point.parameter();
        let is_rising = to.parameter() > from.point.parameter();
        let below = if is_rising { before } else { after };
        let mut bifurcation = Bifurcation {
            kind: BifurcationKind::Transcritical,
            value: self.varied.input_value(parameter),
            state: after.state.clone(),
            period: None,
            pitchfork: false,
            normal_form: None,
            changes_stability: before.is_stable() != after.is_stable(),
            stable_below: below.is_stable(),
            branch: self.diagram.branches.len(),
        };
        for invader in before
            .invaders_not_in(after)
            .chain(after.invaders_not_in(before))
        {
            self.record(bifurcation.clone());
            self.switch_to_invaded_branch(support, parameter, self.branch_point(located), invader);
        }

        let crossing_count = before.unstable_count.abs_diff(after.unstable_count);
        if crossing_count == 0 {
            return;
        }
        let first_crossing = before.unstable_count.min(after.unstable_count);
        let Some(critical) = after.eigenvalues.get(first_crossing) else {
            return;
        };
        let rate_before = from.point.parameter_rate();
        let rate_after = to.parameter_rate();
        let parameter_moves = rate_before.abs().max(rate_after.abs()) > MIN_PARAMETER_RATE;
        if crossing_count > 1 && critical.im.abs() > 1e3 * critical.re.abs() {
            bifurcation.kind = BifurcationKind::Hopf;
            bifurcation.period = Some(TAU / critical.im.abs());
        } else if !parameter_moves {
            return;
        } else if rate_before * rate_after < 0.0 {
            bifurcation.kind = BifurcationKind::Fold;
        } else {
            bifurcation.pitchfork =
                self.switch_to_crossing_branch(support, &located.point, &from.point.tangent);
        }
        self.record(bifurcation);
    }

    /// Records a bifurcation once, however many branches or strains meet in it, on a branch whose
    /// stability it changes if there is one.
    fn record(&mut self, new: Bifurcation) {
        let scales = &self.varied.search.structure.scales;
        let value_tolerance = 1e-6 * new.value.abs() + 1e-10 * self.varied.range_width;
        let coincides = |known: &Bifurcation| {
            let is_near = |i: usize| {
                (known.state[i] - new.state[i]).abs() <= 1e-3 * known.state[i] + 1e-7 * scales[i]
            };
            (known.value - new.value).abs() <= value_tolerance && (0..scales.len()).all(is_near)
        };
        let Some(index) = self.diagram.points.iter().position(coincides) else {
            self.diagram.points.push(new);
            return;
        };
        let known = &mut self.diagram.points[index];
        let adds_stability_change = new.changes_stability && !known.changes_stability;
        // Seen from its side branch a pitchfork can pass for a fold, so a pitchfork always wins.
        if new.pitchfork || (adds_stability_change && !known.pitchfork) {
            *known = new;
        }
    }
}

/// The point just past the first change of stability on the way from `from` to `to`, by bisection.
fn locate_bifurcation(
    system: &mut EquilibriumSystem<'_, '_>,
    from: &AnalysedPoint,
    to: &Point,
) -> Option<AnalysedPoint> {
    let mut stability_after = None;
    let bracket = continuation::locate_sign_change(system, &from.point, to, |system, point| {
        let stability = PointStability::at(system, point)?;
        let has_changed = !stability.has_same_signs(&from.stability);
        if has_changed {
            stability_after = Some(stability);
        }
        Some(has_changed)
    });
    // At a corner no point past the change is found. The corner then takes the stability of `to`.
    Some(AnalysedPoint {
        point: bracket.after.unwrap_or(bracket.before),
        stability: stability_after.or_else(|| PointStability::at(system, to))?,
    })
}
