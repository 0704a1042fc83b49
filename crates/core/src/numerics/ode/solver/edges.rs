//! Keeps each step to one smooth piece of the rates, by taking it again or by cutting it short.

use super::{Breakdown, Dense, FIRST_STEP, Pending, Solver};
use crate::numerics::ode::radau::Radau;
use crate::numerics::ode::windows;
use crate::numerics::roots;

/// The fewest points in each step at which the branches of `if`s are checked.
const BRANCH_CHECKS: u32 = 6;
/// The share of the time at a step's end within which something happens at its very start.
const AT_ONCE: f64 = 1e-14;

impl Solver<'_> {
    /// Takes one step.
    pub fn advance(&mut self) -> Result<(), Breakdown> {
        let mut is_departing = false;
        loop {
            self.step_once()?;
            while let Some(edge) = self.edge_passed() {
                self.go_back(edge);
                self.step_once()?;
            }
            self.edge = f64::INFINITY;
            let Some(change) = self.change_of_branch(is_departing) else {
                return Ok(());
            };
            let is_at_once = change - self.step_start() <= AT_ONCE * self.t;
            if !self
                .system
                .switches
                .as_mut()
                .is_some_and(|own| own.depart(change, &self.scratch, is_at_once))
            {
                self.state.copy_from_slice(&self.scratch);
                (self.t, self.pending) = (change, Pending::ChangeBranch);
                return Ok(());
            }
            self.go_back(self.t);
            is_departing = true;
            // The new branch may let far more components start.
            self.opening
                .iter_mut()
                .for_each(|opening| opening.pays = true);
            if self.step < 2.0 * FIRST_STEP {
                self.step = FIRST_STEP;
            }
        }
    }

    /// The first edge of a window in the state that the last step went past, if it did not end there.
    fn edge_passed(&mut self) -> Option<f64> {
        // Without edges, a series is as short as the distance to the nearest such shape allows.
        let may_pass = match self.dense {
            Dense::Flat => false,
            Dense::Series | Dense::Opening => self.system.field.has_edges,
            Dense::Explicit { .. } | Dense::Implicit => true,
        };
        let mut lookout = self.system.lookout.take_if(|_| may_pass)?;
        let ((start, end), parts, time) = (self.last_span, self.parts(), self.moments(1));
        let mut state_at =
            |component: usize, t: f64| self.last_state[component] + self.rise(component, t);
        let (edge, operations) = lookout.first_change(parts, time, &mut state_at);
        self.system.lookout = Some(lookout);
        self.system.effort.operations += operations;
        if edge.is_some() {
            self.pending = Pending::ChangeBranch;
        }
        edge.filter(|edge| end - edge > 10.0 * windows::PRECISION * (end - start))
    }

    /// Takes the last step back, to take it again as far as `edge`. Beyond there it may have seen anything.
    fn go_back(&mut self, edge: f64) {
        self.state.copy_from_slice(&self.last_state);
        (self.t, self.edge, self.pending) = (self.last_span.0, edge, Pending::Rate);
        self.step = edge - self.t;
        self.implicit.iter_mut().for_each(Radau::restart);
    }

    /// A moment just past the first in the last step at which an `if` takes another branch. It leaves the state then in `scratch`.
    fn change_of_branch(&mut self, is_departing: bool) -> Option<f64> {
        let switches = self
            .system
            .switches
            .as_mut()
            .filter(|_| self.dense != Dense::Flat)?;
        let is_departing = is_departing && switches.has_got_clear(self.t, &self.state);
        let each = BRANCH_CHECKS.div_ceil(self.parts());
        let (time, checks) = (self.moments(each), each * self.parts());
        let mut point = std::mem::take(&mut self.scratch);
        let mut has_changed = |t: f64| {
            self.interpolate(t, &mut point);
            self.system.effort.operations += 20 * point.len() as u64;
            self.system
                .switches
                .as_mut()
                .is_some_and(|switches| !switches.hold_at(t, &point, is_departing))
        };
        let check = (1..=checks).find(|&check| has_changed(time(check)));
        let change = check.map(|check| roots::bisect(time(check - 1), time(check), has_changed).1);
        change
            .into_iter()
            .for_each(|t| self.interpolate(t, &mut point));
        self.scratch = point;
        change
    }
}
