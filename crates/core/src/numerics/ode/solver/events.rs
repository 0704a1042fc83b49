//! Event location: keeps each step to one smooth piece of the rates, by repeating it or by cutting
//! it short.

use super::{Breakdown, Pending, Solver};
use crate::numerics::ode::guards::LOCATION_PRECISION;
use crate::numerics::ode::methods::MethodKind;
use crate::numerics::ode::step_size::FIRST_STEP;
use crate::numerics::roots;

/// The fewest points in each step at which the branches of `if`s are checked.
const BRANCH_CHECKS: u32 = 6;
/// An event is at the very start of a step if it follows that by less than this share of `t`.
const IMMEDIATE: f64 = 1e-14;

impl Solver<'_> {
    /// Takes one step, which ends at the first event in it if there is one.
    pub fn advance(&mut self) -> Result<(), Breakdown> {
        let mut is_departing = false;
        loop {
            self.take_step_within_guards()?;
            let Some(event_time) = self.locate_branch_change(is_departing) else {
                return Ok(());
            };
            if !self.depart_from_surfaces(event_time) {
                self.state.copy_from_slice(&self.trial_state);
                self.t = event_time;
                self.pending = Pending::ChangeBranches;
                return Ok(());
            }
            // The step began on a surface. Repeat it on the side to which the state leaves.
            is_departing = true;
            self.undo_step(self.t);
            // The new branch may let far more components start.
            self.methods.extend_startup();
            if self.step_size.proposed < 2.0 * FIRST_STEP {
                self.step_size.proposed = FIRST_STEP;
            }
        }
    }

    /// Takes a step, and repeats it as far as the first guard that it crosses.
    fn take_step_within_guards(&mut self) -> Result<(), Breakdown> {
        self.take_step()?;
        while let Some(crossing_time) = self.locate_guard_crossing() {
            self.undo_step(crossing_time);
            self.take_step()?;
        }
        self.step_limits.repeated_step_end = f64::INFINITY;
        Ok(())
    }

    /// The first time in the last step at which a guard changes sign, unless the step ends there.
    fn locate_guard_crossing(&mut self) -> Option<f64> {
        let is_series = matches!(
            self.last_step.method?,
            MethodKind::Taylor | MethodKind::TaylorStartup
        );
        // In a smooth field, a series' radius of convergence keeps it from stepping over a pulse.
        if is_series && !self.system.field.has_state_events {
            return None;
        }
        // The monitor is taken out while it reads the dense output, which needs the system.
        let mut monitor = self.system.guard_monitor.take()?;
        let parts = self.parts();
        let part_boundary = self.time_grid(1);
        let mut component_at = |component: usize, t: f64| {
            self.last_step.start_state[component] + self.increment(component, t)
        };
        let search = monitor.first_crossing(parts, part_boundary, &mut component_at);
        self.system.guard_monitor = Some(monitor);
        self.system.effort.operations += search.operations;

        let crossing_time = search.crossing_time?;
        self.pending = Pending::ChangeBranches;
        let step = self.last_step.span;
        let is_before_end = step.end - crossing_time > 10.0 * LOCATION_PRECISION * step.length();
        is_before_end.then_some(crossing_time)
    }

    /// Goes back to the start of the last step, in order to repeat it as far as `new_end`. Cutting
    /// it short would not do, since its stages past a guard may have had any rates.
    fn undo_step(&mut self, new_end: f64) {
        self.state.copy_from_slice(&self.last_step.start_state);
        self.t = self.last_step.span.start;
        self.pending = Pending::EvaluateRate;
        self.step_limits.repeated_step_end = new_end;
        self.step_size.proposed = new_end - self.t;
        self.methods.restart();
    }

    /// A time just past the first in the last step at which an `if` takes another branch, found by
    /// sampling and then bisection. It leaves the state at that time in `trial_state`.
    fn locate_branch_change(&mut self, is_departing: bool) -> Option<f64> {
        // Nothing changes in a step that no method took.
        self.last_step.method?;
        let switches = self.system.switches.as_mut()?;
        let is_departing = is_departing && switches.is_off_departed_surfaces(self.t, &self.state);

        let checks_per_part = BRANCH_CHECKS.div_ceil(self.parts());
        let check_count = checks_per_part * self.parts();
        let check_time = self.time_grid(checks_per_part);
        let mut has_changed = |t: f64| self.has_branch_changed(t, is_departing);
        let check = (1..=check_count).find(|&check| has_changed(check_time(check)))?;
        let (_, event_time) = roots::bisect(check_time(check - 1), check_time(check), has_changed);
        self.interpolate_trial_state(event_time);
        Some(event_time)
    }

    fn has_branch_changed(&mut self, t: f64, is_departing: bool) -> bool {
        self.interpolate_trial_state(t);
        self.system.effort.operations += 20 * self.trial_state.len() as u64;
        match &mut self.system.switches {
            Some(switches) => !switches.branches_hold(t, &self.trial_state, is_departing),
            None => false,
        }
    }

    /// Whether the event in `trial_state` is only the state leaving surfaces that the step began
    /// on. If so, they are given their new sides.
    fn depart_from_surfaces(&mut self, event_time: f64) -> bool {
        let is_immediate = event_time - self.step_start() <= IMMEDIATE * self.t;
        match &mut self.system.switches {
            Some(switches) => switches.depart(event_time, &self.trial_state, is_immediate),
            None => false,
        }
    }
}
