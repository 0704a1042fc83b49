//! One accurate step, by whichever method the selector chooses.

use super::{Breakdown, Pending, Solver};
use crate::numerics::ode::TimeSpan;
use crate::numerics::ode::methods::{MethodKind, StepError, TAYLOR_PARTS, Trial};
use crate::numerics::ode::selection::{MethodSelector, StepHistory, StepRequest};
use crate::numerics::ode::tolerance::{LARGEST, SMALLEST, larger};

/// The error of a component that stays below this size never ends a run.
const NEGLIGIBLE: f64 = 1e-30;
/// Nor does that of one that goes from zero to below this size.
const NEGLIGIBLE_FROM_ZERO: f64 = 1e-6;

impl<'f> Solver<'f> {
    /// Takes one accurate step, up to the next stop at most. It ignores state events.
    pub(super) fn take_step(&mut self) -> Result<(), Breakdown> {
        self.check_for_overflow()?;
        self.do_pending_work()?;
        let limit = self.step_limits.nearest();
        if limit - self.t <= self.shortest_step() {
            self.skip_to(limit);
            return Ok(());
        }
        self.check_work_limit()?;
        // Between the close points of a table, one step of DOP853 costs far less than a series.
        if !self.would_end_at_table_point(limit) && self.try_taylor_step(limit) {
            return Ok(());
        }
        self.take_runge_kutta_step(limit)
    }

    /// The shortest step that the precision of `t` allows.
    fn shortest_step(&self) -> f64 {
        larger(4.0 * f64::EPSILON * self.t, 1e-200)
    }

    fn would_end_at_table_point(&self, limit: f64) -> bool {
        self.system.field.has_tables() && self.step_size.reaches(self.t, limit)
    }

    fn check_for_overflow(&self) -> Result<(), Breakdown> {
        if self.last_step.is_in_range {
            return Ok(());
        }
        match self.state.iter().position(|value| value.abs() > LARGEST) {
            Some(component) => Err(Breakdown::Unbounded(component)),
            None => Ok(()),
        }
    }

    fn check_work_limit(&mut self) -> Result<(), Breakdown> {
        if self.work_limit.is_reached(&self.system.effort, self.t) {
            return Err(Breakdown::TooMuchWork);
        }
        Ok(())
    }

    /// Passes any stop that has been reached, and brings the branches and the rate up to date.
    fn do_pending_work(&mut self) -> Result<(), Breakdown> {
        let has_jumped = self.pending >= Pending::ChangeBranches;
        while let Some(stop) = self.step_limits.pop_reached_stop(self.t) {
            self.t = self.t.max(stop.after);
            self.pending = Pending::Restart;
        }
        if self.pending >= Pending::ChangeBranches {
            self.update_branches();
            self.methods.restart();
            // One day's weather is much like the last, so its step size is a good guess.
            let is_at_table_point = !has_jumped && self.system.field.has_tables();
            self.step_size.proposed = if is_at_table_point {
                larger(self.step_size.proposed, self.step_size.first)
            } else {
                self.step_size.first
            };
        }
        if self.pending >= Pending::EvaluateRate {
            self.system.undefined = None;
            self.system.rates(self.t, &self.state, &mut self.rate);
            if let Some(undefined) = self.system.undefined.take() {
                return Err(Breakdown::Undefined(undefined));
            }
        }
        self.pending = Pending::Nothing;
        Ok(())
    }

    fn update_branches(&mut self) {
        let Some(switches) = &mut self.system.switches else {
            return;
        };
        if self.pending == Pending::Restart {
            switches.reset(self.t, &self.state);
        } else {
            switches.change_branches(self.t, &self.state);
        }
    }

    /// Moves to a time that is too near for the state to change.
    fn skip_to(&mut self, end: f64) {
        self.last_step.start_state.copy_from_slice(&self.state);
        self.last_step.span = TimeSpan::new(self.t, end);
        self.last_step.method = None;
        self.t = end.max(self.t);
    }

    /// The selector, and a request to it for a step from the present state.
    fn request_step(&mut self, end: f64, limit: f64) -> (&mut MethodSelector, StepRequest<'_, 'f>) {
        let request = StepRequest {
            system: &mut self.system,
            tolerance: &self.tolerance,
            trial: Trial {
                span: TimeSpan::new(self.t, end),
                limit,
                state: &self.state,
                rate: &self.rate,
            },
            end_state: &mut self.trial_state,
        };
        (&mut self.methods, request)
    }

    /// Says whether a Taylor method has taken the step.
    fn try_taylor_step(&mut self, limit: f64) -> bool {
        let shortest = self.shortest_step();
        let history = StepHistory {
            is_first_step: self.step_size.proposed == self.step_size.first,
            previous_step_size: self.last_step.span.length(),
        };
        let (methods, request) = self.request_step(self.t + self.step_size.proposed, limit);
        let Some(step) = methods.try_taylor(request, history) else {
            return false;
        };
        self.accept_step(step.method, step.end);
        // A step of the start-up is as long as several of the usual order.
        let usual_steps = f64::from(self.parts() / TAYLOR_PARTS);
        self.step_size.proposed = larger(self.last_step.span.length() / usual_steps, shortest);
        true
    }

    /// Tries shorter and shorter steps until one is accurate.
    fn take_runge_kutta_step(&mut self, limit: f64) -> Result<(), Breakdown> {
        let method = self.methods.runge_kutta_kind();
        let shortest = self.shortest_step();
        let mut follows_rejection = false;
        loop {
            let end = if self.step_size.reaches(self.t, limit) {
                limit
            } else {
                self.t + self.step_size.proposed
            };
            let step_size = end - self.t;
            let error = self.attempt_runge_kutta_step(method, end, limit);
            let factor = self.step_size.factor(method, error.norm);

            if error.is_acceptable() {
                let next_size = if !follows_rejection || factor < 1.0 {
                    step_size * factor
                } else {
                    step_size
                };
                // An easy step that a table has cut short is no reason to shorten the next.
                let least_size = if self.would_end_at_table_point(limit) && factor > 1.0 {
                    self.step_size.proposed
                } else {
                    shortest
                };
                self.step_size.proposed = larger(next_size, least_size);
                self.step_size.record_accepted_error(error.norm);
                self.accept_step(method, end);
                return Ok(());
            }

            self.system.effort.rejected_steps += 1;
            follows_rejection = true;
            self.step_size.proposed = step_size * factor;
            if self.step_size.proposed < shortest {
                return Err(match self.system.undefined.take() {
                    Some(undefined) => Breakdown::Undefined(undefined),
                    None => Breakdown::Unbounded(error.component),
                });
            }
            self.check_work_limit()?;
        }
    }

    /// Tries a step to `end`, and leaves its result in `trial_state`. If no shorter step is
    /// possible, an error in a negligible component counts as none.
    fn attempt_runge_kutta_step(&mut self, method: MethodKind, end: f64, limit: f64) -> StepError {
        self.system.undefined = None;
        let (methods, request) = self.request_step(end, limit);
        let mut error = methods.attempt_runge_kutta(request).error;
        if !error.is_acceptable() && error.norm.is_finite() {
            let next_size = (end - self.t) * self.step_size.factor(method, error.norm);
            if next_size < self.shortest_step() && self.is_negligible(error.component) {
                error.norm = 0.0;
            }
        }
        error
    }

    /// Whether a component is next to nothing throughout the attempted step. One that an `if` or a
    /// `floor` starts late has no larger one to be judged against, and no step is short enough.
    fn is_negligible(&self, component: usize) -> bool {
        let at_start = self.state[component].abs();
        let at_end = self.trial_state[component].abs();
        if at_start == 0.0 {
            at_end < NEGLIGIBLE_FROM_ZERO
        } else {
            at_start < NEGLIGIBLE && at_end < NEGLIGIBLE
        }
    }

    /// Moves to the end of the step that `method` has just attempted.
    fn accept_step(&mut self, method: MethodKind, end: f64) {
        let step = TimeSpan::new(self.t, end);
        std::mem::swap(&mut self.last_step.start_state, &mut self.state);
        std::mem::swap(&mut self.state, &mut self.trial_state);
        self.t = end;

        let accepted = self
            .methods
            .method_mut(method)
            .expect("the method has just attempted a step")
            .accept(step.length());
        match accepted.end_rate {
            Some(end_rate) => self.rate.copy_from_slice(end_rate),
            None => self.pending = Pending::EvaluateRate,
        }
        self.last_step.span = step;
        self.last_step.method = Some(method);
        self.last_step.has_dense_output = false;
        self.last_step.is_in_range = accepted.is_in_range;

        let spectral_radius = accepted.spectral_radius;
        self.methods
            .observe_step(method, step.length(), spectral_radius, self.end - end);
        match method {
            MethodKind::Radau => self.system.effort.implicit_steps += 1,
            _ => self.system.effort.explicit_steps += 1,
        }
        if !self.last_step.is_in_range {
            self.flush_tiny_values_to_zero();
        }
    }

    fn flush_tiny_values_to_zero(&mut self) {
        for value in &mut self.state {
            if value.abs() < SMALLEST && *value != 0.0 {
                *value = 0.0;
                self.pending = Pending::EvaluateRate;
            }
        }
    }
}
