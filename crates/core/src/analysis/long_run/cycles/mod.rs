//! Branches of cycles (periodic orbits) as one input moves through a range, by multiple shooting
//! and pseudo-arclength continuation.
//!
//! `flow` integrates one segment with its variational equations, and `shooting` joins the segments
//! into equations. `multipliers` gives a cycle's stability, `branch` follows one branch and locates
//! its bifurcations, and `starts` finds where branches begin.

mod branch;
mod flow;
mod multipliers;
mod shooting;
mod starts;

use super::averaged::forcing_period;
use super::diagram::system::VariedModel;
use super::{BifurcationKind, Diagram};
use crate::messages::Failure;
use crate::model::{Input, Instance};
use starts::Explorer;

/// The variational equations grow with the square of the number of compartments.
pub const MAX_CYCLE_COMPARTMENTS: usize = 30;
/// A cycle is followed through doublings until it lasts this many of its first periods.
pub const MAX_LAPS: u32 = 4;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cycle {
    pub value: f64,
    /// In days.
    pub period: f64,
    /// Each compartment's least and greatest value over the period.
    pub lowest: Vec<f64>,
    pub highest: Vec<f64>,
    /// Floquet multipliers as real and imaginary parts, the largest first. The 1 of a shift along
    /// the cycle, and that of each conserved total, are left out.
    pub multipliers: Vec<(f64, f64)>,
    /// From here to the next cycle of the branch.
    pub stable: bool,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CycleBranch {
    pub strains: Vec<u32>,
    /// 1, or 2 after one period doubling, and so on.
    pub laps: u32,
    pub cycles: Vec<Cycle>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CycleBifurcationKind {
    Fold,
    Doubling,
    /// Neimark–Sacker.
    Torus,
    Pitchfork,
    /// Another branch crosses this one, or an absent strain becomes able to invade.
    Transcritical,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CycleBifurcation {
    pub kind: CycleBifurcationKind,
    pub cycle: Cycle,
    /// Whether its branch is stable on one side of it.
    pub changes_stability: bool,
    /// The index of its branch in [`Cycles::branches`].
    pub branch: usize,
}

/// Why a branch was not followed to an end of the range, or to another branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loss {
    /// Its period grows while the input stays all but still, as near a homoclinic orbit.
    PeriodGrows,
    /// Its largest multiplier is so large that the others cannot be trusted.
    TooUnstable,
    /// A trough is too deep for the arithmetic.
    TroughTooDeep,
    NoConvergence,
    /// No first cycle was found beside the bifurcation that it comes from.
    NoStart,
    /// Its period is more than [`MAX_LAPS`] times the first.
    ManyDoublings,
    TooMuchWork,
    /// It has more than [`MAX_CYCLE_COMPARTMENTS`] compartments.
    TooLarge,
    /// A rate jumps when the state passes a level, so the variational equations do not hold.
    Discontinuous,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LostBranch {
    pub value: f64,
    pub reason: Loss,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Cycles {
    pub branches: Vec<CycleBranch>,
    /// In order of the input's value, once all are found.
    pub points: Vec<CycleBifurcation>,
    pub lost: Vec<LostBranch>,
    pub is_seasonal: bool,
}

/// The cycles that are born at the Hopf points of `diagram` or, under seasons, that grow out of the
/// averaged model's equilibria; and those that branch from them. `progress` sees all that has been
/// found, after each cycle.
pub fn cycles(
    instance: &Instance<'_>,
    (input, (from, to)): (Input, (f64, f64)),
    diagram: &Diagram,
    progress: &mut dyn FnMut(&Cycles),
) -> Result<Cycles, Failure> {
    let (varied, _) = VariedModel::new(instance, input, from, to)?;
    let is_seasonal = forcing_period(&varied.instance, &mut Vec::new())?.is_some();
    let mut explorer = Explorer::new(varied, is_seasonal, progress);
    if is_seasonal {
        explorer.explore_seasons();
    } else {
        let mut hopf_points: Vec<_> = diagram
            .points
            .iter()
            .filter(|point| point.kind == BifurcationKind::Hopf)
            .collect();
        hopf_points.sort_by_key(|point| !point.changes_stability);
        for point in hopf_points {
            explorer.explore_hopf(point);
        }
    }
    let mut cycles = explorer.finish();
    cycles
        .points
        .sort_by(|a, b| a.cycle.value.total_cmp(&b.cycle.value));
    Ok(cycles)
}
