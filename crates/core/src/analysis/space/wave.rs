//! The wave from an introduction, and its speed as measured.

use super::front_speed::FrontMotion;
use super::moving_domain::{Ending, MovingDomain};
use super::outlook::{Classification, Onset, Start};
use super::plan::{Budget, Plan};
use super::population::Population;
use super::speed::Front;
use super::{Caveat, LEFT, RIGHT};
use crate::analysis::compartments::total_of;
use crate::messages::{Failure, goal};
use crate::model::Instance;
use std::f64::consts::SQRT_2;

/// The share of a speed by which it may be off.
const RELATIVE_TOLERANCE: f64 = 0.03;
/// The share of the faster front's expected speed below which a difference does not count.
const NEGLIGIBLE: f64 = 0.002;
/// The share by which a measured speed may fall short of the predicted one.
const SHORTFALL: f64 = 0.05;
/// The share of its height that an outbreak must keep over the last third of a run to count as lasting.
const FADING: f64 = 0.7;
/// A cell of more than this many times the usual one is checked against a longer one.
const COARSE: f64 = 1.5;
/// The most times that a run is repeated for longer or on shorter cells.
const IMPROVEMENTS: usize = 4;
/// The most times that a large introduction which collapses is widened.
const WIDENINGS: usize = 3;

/// Choices that are otherwise made from the model.
#[derive(Clone, Copy, Debug, Default)]
pub struct Grid {
    pub days: Option<f64>,
    /// The length of a cell in km.
    pub cell: Option<f64>,
}

impl Grid {
    pub(super) fn is_automatic(self) -> bool {
        self.days.is_none() && self.cell.is_none()
    }
}

/// The line at one moment.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Frame {
    pub t: f64,
    /// The middle of the first cell, in km from the introduction.
    pub start: f64,
    /// The compartments of each cell in turn.
    pub values: Vec<f64>,
    /// How far out the fronts are that face −x and +x.
    pub fronts: [f64; 2],
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Wave {
    pub cell: f64,
    pub frames: Vec<Frame>,
    /// Towards −x and +x, like the measured speeds. The speeds are NaN for a wave that needs a large introduction.
    pub predicted: [Front; 2],
    /// NaN for a speed that cannot be trusted. `caveats` then says why.
    pub measured: [f64; 2],
    pub caveats: Vec<Caveat>,
    /// The width in km of a large introduction; 0 for a local one.
    pub introduced: f64,
    /// The arithmetic that all its runs took, roughly counted.
    pub operations: f64,
    /// For each front, the coefficient k of its lag k·ln t behind a front of constant speed.
    lags: [f64; 2],
}

impl Wave {
    /// The day on which a front first gets this far out, and whether that is beyond the run. `None` if it never
    /// does, or does not within the run and has no measured speed.
    pub fn arrival(&self, side: usize, distance: f64) -> Option<(f64, bool)> {
        let has_arrived = |frame: &Frame| frame.fronts[side] >= distance;
        let Some(reached) = self.frames.iter().position(has_arrived) else {
            return Some((self.extrapolated_arrival(side, distance)?, true));
        };
        let after = &self.frames[reached];
        if reached == 0 {
            return Some((after.t, false));
        }
        let before = &self.frames[reached - 1];
        let share = (distance - before.fronts[side]) / (after.fronts[side] - before.fronts[side]);
        Some((before.t + share * (after.t - before.t), false))
    }

    /// Solves for the day on which speed·t − lag·ln t has covered the rest, by fixed-point iteration.
    fn extrapolated_arrival(&self, side: usize, distance: f64) -> Option<f64> {
        let last = self.frames.last()?;
        let speed = self.measured[side];
        let is_held_back = self.predicted[side].speed <= 0.0 && self.introduced == 0.0;
        if speed.is_nan() || speed <= 0.0 || is_held_back {
            return None;
        }
        let lag = self.lags[side].max(0.0);
        let mut day = last.t;
        for _ in 0..50 {
            day = last.t + (distance - last.fronts[side] + lag * (day / last.t).ln()) / speed;
        }
        Some(day)
    }
}

/// `None` when nothing spreads. `progress` is given the share of a run that is done.
pub fn wave(
    instance: &Instance<'_>,
    grid: Grid,
    progress: &mut dyn FnMut(f64),
) -> Result<Option<Wave>, Failure> {
    let population = Population::of(instance)?;
    let instance = &population.instance()?;
    let Classification { outlook, start } = Classification::of(instance)?;
    if !outlook.has_wave() {
        return Ok(None);
    }
    let Some(start) = &start? else {
        return Ok(None);
    };
    let mut solver = WaveSolver {
        instance,
        start,
        predicted: outlook.speeds.fronts,
        is_pushed: outlook.onset == Onset::Pushed,
        grid,
        budget: Budget::new(&start.scales, grid),
        progress,
    };
    Ok(solver.best_run()?.map(|run| solver.report(run)))
}

/// A finished run, with what was measured on each side.
struct Run {
    plan: Plan,
    frames: Vec<Frame>,
    motions: [FrontMotion; 2],
    /// Why a side's speed cannot be trusted.
    caveats: [Option<Caveat>; 2],
}

struct WaveSolver<'a> {
    instance: &'a Instance<'a>,
    start: &'a Start,
    predicted: Option<[Front; 2]>,
    is_pushed: bool,
    grid: Grid,
    budget: Budget,
    progress: &'a mut dyn FnMut(f64),
}

impl WaveSolver<'_> {
    /// Runs again, for longer or on shorter cells, while a speed is uncertain and the budget allows.
    fn best_run(&mut self) -> Result<Option<Run>, Failure> {
        let Some(mut best) = self.checked_run(Plan::new(&self.start.scales, self.grid))? else {
            return Ok(None);
        };
        for _ in 0..IMPROVEMENTS {
            let Some(plan) = self.better_plan(&best) else {
                break;
            };
            match self.checked_run(plan) {
                Ok(Some(run)) => best = run,
                Ok(None) => return Ok(None),
                Err(_) => break,
            }
        }
        Ok(Some(best))
    }

    /// Twice the days, or cells half as long, take some three times the work of all the runs before.
    fn better_plan(&self, run: &Run) -> Option<Plan> {
        let affords = |times: f64| self.budget.allows(times * self.budget.spent);
        if self.grid.cell.is_none() && run.caveats.contains(&Some(Caveat::Unresolved)) {
            return affords(3.5).then(|| run.plan.coarsened_by(0.5));
        }
        if self.grid.days.is_some() || !run.caveats.contains(&Some(Caveat::Unsettled)) {
            return None;
        }
        let longer = Plan {
            days: 2.0 * run.plan.days,
            ..run.plan
        };
        let may_coarsen = self.grid.cell.is_none() && longer.cell <= longer.usual_cell;
        if affords(3.5) {
            Some(longer)
        } else {
            (may_coarsen && affords(2.0)).then(|| longer.coarsened_by(SQRT_2))
        }
    }

    /// Unless the linearisation shows that the cells are short enough, compares the run with one on longer cells.
    fn checked_run(&mut self, plan: Plan) -> Result<Option<Run>, Failure> {
        let Some(mut run) = self.wide_enough_run(plan)? else {
            return Ok(None);
        };
        let is_resolved = self.start.scales.is_linear && plan.cell <= COARSE * plan.usual_cell;
        if is_resolved || !run.caveats.contains(&None) {
            return Ok(Some(run));
        }
        let coarse = match self.run(&run.plan.coarsened_by(2.0)) {
            Ok(Ending::Finished(frames)) => {
                [LEFT, RIGHT].map(|side| FrontMotion::measure(&frames, side, plan.stride).speed)
            }
            _ => [f64::NAN; 2],
        };
        for ((caveat, fine), coarse) in run.caveats.iter_mut().zip(run.motions).zip(coarse) {
            // At second order the error is a third of the difference.
            let agrees = (fine.speed - coarse).abs() <= 2.0 * self.tolerance(fine.speed);
            // A front that the cells pin stands still on longer ones too, so its width is checked.
            let is_wide_enough = plan.cell <= 2.0 * plan.edges[LEFT].max(plan.edges[RIGHT]);
            if !(agrees && is_wide_enough) {
                caveat.get_or_insert(Caveat::Unresolved);
            }
        }
        Ok(Some(run))
    }

    /// Widens an introduction until its fronts can retreat for the whole run. `None` if an outbreak dies out regardless.
    fn wide_enough_run(&mut self, mut plan: Plan) -> Result<Option<Run>, Failure> {
        for _ in 0..=WIDENINGS {
            match self.run(&plan)? {
                Ending::Finished(frames) => return Ok(Some(self.measured(plan, frames))),
                Ending::Collapsed { .. } if !self.start.lasts => return Ok(None),
                Ending::Collapsed { day } => plan.plateau *= (1.2 * plan.days / day).min(20.0),
            }
        }
        Err(Failure::NoConvergence(goal::WAVE))
    }

    fn run(&mut self, plan: &Plan) -> Result<Ending, Failure> {
        self.budget.check_plan(plan, &self.start.scales)?;
        MovingDomain::new(self.instance, self.start, plan)?.run(
            self.predicted.is_none(),
            &mut self.budget,
            self.progress,
        )
    }

    fn measured(&self, plan: Plan, frames: Vec<Frame>) -> Run {
        let motions = [LEFT, RIGHT].map(|side| FrontMotion::measure(&frames, side, plan.stride));
        let is_fading = self.predicted.is_none() && self.is_fading(&frames, plan.stride);
        let caveats = [LEFT, RIGHT].map(|side| {
            if is_fading {
                Some(Caveat::Unsettled)
            } else {
                self.caveat(motions[side], side)
            }
        });
        Run {
            plan,
            frames,
            motions,
            caveats,
        }
    }

    /// An outbreak that is dying out can drift at a steady speed too.
    fn is_fading(&self, frames: &[Frame], stride: usize) -> bool {
        let model = self.instance.model();
        let infected = model.infected();
        let height = |frame: &Frame| {
            let states = frame.values.chunks_exact(model.compartments().len());
            states
                .map(|state| total_of(&infected, state))
                .fold(0.0, f64::max)
        };
        let last = frames.len() - 1;
        height(&frames[last]) < FADING * height(&frames[last - 2 * stride])
    }

    /// Why one side's speed cannot be trusted.
    fn caveat(&self, motion: FrontMotion, side: usize) -> Option<Caveat> {
        let speed = motion.speed;
        if let Some(least) = self.predicted.map(|fronts| fronts[side].speed) {
            let allowed = (SHORTFALL * least.abs()).max(self.tolerance(0.0));
            // Where a few cases grow, they keep a front from being slower than predicted.
            let falls_short = least - speed > allowed;
            // What lingers upwind of an outbreak that nothing pushes is only a remnant.
            let lingers = !self.is_pushed && speed - least > allowed;
            if least < 0.0 && (falls_short || lingers) {
                return Some(Caveat::BlownAway);
            }
            if falls_short {
                return Some(Caveat::Unsettled);
            }
            let is_slow = SHORTFALL * least.abs() < allowed;
            let differs = (SHORTFALL * least.abs()..=allowed).contains(&(speed - least).abs());
            if is_slow && differs {
                return Some(Caveat::NearStandstill);
            }
        }
        let is_settled = speed.is_finite() && motion.error <= self.tolerance(speed);
        if is_settled {
            None
        } else {
            Some(Caveat::Unsettled)
        }
    }

    fn tolerance(&self, speed: f64) -> f64 {
        (RELATIVE_TOLERANCE * speed.abs()).max(NEGLIGIBLE * self.start.scales.fastest_speed())
    }

    fn report(&self, run: Run) -> Wave {
        let measured = [LEFT, RIGHT].map(|side| {
            let speed = run.motions[side].speed;
            let stands_still = self.predicted.is_none() && speed.abs() < 0.1 * self.tolerance(0.0);
            if run.caveats[side].is_some() {
                f64::NAN
            } else if stands_still {
                0.0
            } else {
                speed
            }
        });
        let without_speed = |front: Front| Front {
            speed: f64::NAN,
            ..front
        };
        let mut caveats: Vec<Caveat> = run.caveats.into_iter().flatten().collect();
        caveats.dedup();
        Wave {
            cell: run.plan.cell,
            frames: run.frames,
            predicted: self
                .predicted
                .unwrap_or(self.start.scales.fronts.map(without_speed)),
            measured,
            caveats,
            introduced: 2.0 * run.plan.plateau,
            operations: self.budget.spent,
            lags: run.motions.map(|motion| motion.lag),
        }
    }
}
