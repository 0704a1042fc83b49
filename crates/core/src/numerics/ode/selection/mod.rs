//! Chooses the integration method for each step, and switches between methods.
//!
//! 1. While the system is stiff, Radau IIA takes every step. A [`StiffnessDetector`] decides when.
//! 2. Otherwise a Taylor method is tried first, if the field has a series: the start-up while it
//!    is worthwhile, and then the method of order 20. After a failure, a [`Backoff`] leaves them
//!    out for some steps. A field with state events uses only the start-up.
//! 3. DOP853 takes every other step.

mod backoff;
mod stiffness;

use super::field::STARTUP_DEPTH;
use super::guards::GuardContact;
use super::methods::{Attempt, Dop853, Method, MethodKind, Radau, Taylor, TaylorStartup, Trial};
use super::step_size::{FIRST_STEP, MAX_GROWTH};
use super::system::System;
use super::{Tolerance, VectorField};
use crate::numerics::graph::TaylorRecurrence;
use backoff::Backoff;
use stiffness::StiffnessDetector;

/// The four methods, and the rules for choosing among them.
pub struct MethodSelector {
    dop853: Dop853,
    /// Made when the system is first found to be stiff.
    radau: Option<Radau>,
    /// Only for a field that has a series and no state events.
    taylor: Option<Taylor>,
    /// Only while a start-up lasts.
    startup: Option<TaylorStartup>,
    stiffness: StiffnessDetector,
    taylor_backoff: Backoff,
}

/// All that a method needs in order to try a step.
pub struct StepRequest<'a, 'f> {
    pub system: &'a mut System<'f>,
    pub tolerance: &'a Tolerance,
    pub trial: Trial<'a>,
    /// Where the method writes the state at the end of the step.
    pub end_state: &'a mut [f64],
}

impl StepRequest<'_, '_> {
    fn attempt_with(&mut self, method: &mut dyn Method) -> Attempt {
        method.attempt(self.system, self.tolerance, self.trial, self.end_state)
    }

    /// Tries a Taylor method, and counts the step as rejected if it fails.
    fn try_series(&mut self, method: &mut dyn Method, kind: MethodKind) -> Option<TaylorStep> {
        let attempt = self.attempt_with(method);
        if !attempt.error.is_acceptable() {
            self.system.effort.rejected_steps += 1;
            return None;
        }
        Some(TaylorStep {
            method: kind,
            end: attempt.end,
        })
    }
}

/// An accurate step by one of the two Taylor methods.
pub struct TaylorStep {
    pub method: MethodKind,
    pub end: f64,
}

/// What came before the step that is to be taken.
#[derive(Clone, Copy)]
pub struct StepHistory {
    /// Whether this is the first step, at the start or after a discontinuity.
    pub is_first_step: bool,
    pub previous_step_size: f64,
}

impl MethodSelector {
    pub fn new(field: &VectorField, parameters: &[f64]) -> Self {
        let dimension = field.dimension();
        let taylor = match &field.recurrence {
            Some(recurrence) if !field.has_state_events => {
                Some(Taylor::new(recurrence, parameters, dimension))
            }
            _ => None,
        };
        Self {
            dop853: Dop853::new(dimension),
            radau: None,
            taylor,
            startup: None,
            stiffness: StiffnessDetector::new(dimension),
            taylor_backoff: Backoff::default(),
        }
    }

    /// The method of this kind; `None` if it is not in use.
    #[inline]
    pub fn method(&self, kind: MethodKind) -> Option<&dyn Method> {
        Some(match kind {
            MethodKind::Taylor => self.taylor.as_ref()?,
            MethodKind::TaylorStartup => self.startup.as_ref()?,
            MethodKind::Dop853 => &self.dop853,
            MethodKind::Radau => self.radau.as_ref()?,
        })
    }

    #[inline]
    pub fn method_mut(&mut self, kind: MethodKind) -> Option<&mut dyn Method> {
        Some(match kind {
            MethodKind::Taylor => self.taylor.as_mut()?,
            MethodKind::TaylorStartup => self.startup.as_mut()?,
            MethodKind::Dop853 => &mut self.dop853,
            MethodKind::Radau => self.radau.as_mut()?,
        })
    }

    /// The method that takes the steps that no Taylor method does.
    pub fn runge_kutta_kind(&self) -> MethodKind {
        if self.stiffness.is_stiff() {
            MethodKind::Radau
        } else {
            MethodKind::Dop853
        }
    }

    /// Tries a step by that method.
    pub fn attempt_runge_kutta(&mut self, mut request: StepRequest<'_, '_>) -> Attempt {
        if self.stiffness.is_stiff() {
            let dimension = request.trial.state.len();
            request.attempt_with(self.radau.get_or_insert_with(|| Radau::new(dimension)))
        } else {
            request.attempt_with(&mut self.dop853)
        }
    }

    /// Tries a step by a Taylor method, if one is suitable now.
    pub fn try_taylor(
        &mut self,
        mut request: StepRequest<'_, '_>,
        history: StepHistory,
    ) -> Option<TaylorStep> {
        let field = request.system.field;
        let recurrence = field.recurrence.as_ref()?;
        let is_due = self.taylor_backoff.count_step();
        if !is_due || self.stiffness.is_stiff() {
            return None;
        }
        self.startup.take_if(|startup| !startup.is_worthwhile);
        if field.has_state_events {
            return self.try_startup_with_events(&mut request, recurrence, history);
        }
        let step = self
            .try_startup(&mut request)
            .or_else(|| self.try_usual_order(&mut request, recurrence));
        match step {
            Some(_) => self.taylor_backoff.record_success(),
            None => self.taylor_backoff.record_failure(),
        }
        step
    }

    /// Goes on with the start-up, if there is one.
    fn try_startup(&mut self, request: &mut StepRequest<'_, '_>) -> Option<TaylorStep> {
        request.try_series(self.startup.as_mut()?, MethodKind::TaylorStartup)
    }

    /// Tries the method of order 20. If that fails, and some component's leading term is of high
    /// order, a start-up begins.
    fn try_usual_order(
        &mut self,
        request: &mut StepRequest<'_, '_>,
        recurrence: &TaylorRecurrence,
    ) -> Option<TaylorStep> {
        let taylor = self.taylor.as_mut()?;
        let step = request.try_series(taylor, MethodKind::Taylor);
        if step.is_some() || !taylor.has_leading_order_from(STARTUP_DEPTH) {
            return step;
        }
        let parameters = &request.system.parameters;
        let dimension = request.trial.state.len();
        self.startup = Some(TaylorStartup::new(recurrence, parameters, dimension));
        self.try_startup(request)
    }

    /// In a field with state events, a start-up begins only at a first step in which many
    /// components are at rest at zero.
    fn try_startup_with_events(
        &mut self,
        request: &mut StepRequest<'_, '_>,
        recurrence: &TaylorRecurrence,
        history: StepHistory,
    ) -> Option<TaylorStep> {
        let trial = request.trial;
        let is_new = self.startup.is_none();
        let should_begin =
            || history.is_first_step && components_at_rest(trial).count() >= STARTUP_DEPTH;
        if is_new && !should_begin() {
            return None;
        }

        // A step does not watch a guard that it starts on, so it may be no longer than DOP853's.
        let start = trial.span.start;
        let longest_step = match request.system.guard_contact(start, trial.state) {
            GuardContact::Clear => f64::INFINITY,
            GuardContact::OnGuard if history.is_first_step => FIRST_STEP,
            GuardContact::OnGuard => MAX_GROWTH * history.previous_step_size,
            GuardContact::BetweenBranches => {
                self.startup = None;
                return None;
            }
        };
        request.trial.limit = trial.limit.min(start + longest_step);

        let parameters = request.system.parameters_and_sides();
        let new_startup = || TaylorStartup::new(recurrence, parameters, trial.state.len());
        let startup = self.startup.get_or_insert_with(new_startup);
        startup.set_parameters(parameters);
        let step = self.try_startup(request);

        // Components that only stay at zero need no start-up.
        let stays_at_zero = |component: usize| request.end_state[component] == 0.0;
        if is_new && components_at_rest(trial).all(stays_at_zero) {
            self.startup = None;
            return None;
        }
        step
    }

    /// Tests for stiffness after an accepted step, and switches method if that is due.
    pub fn observe_step(
        &mut self,
        method: MethodKind,
        step_size: f64,
        spectral_radius: f64,
        time_left: f64,
    ) {
        let was_stiff = self.stiffness.is_stiff();
        self.stiffness
            .observe_step(method, step_size, spectral_radius, time_left);
        if self.stiffness.is_stiff() != was_stiff {
            self.restart();
        }
    }

    /// Discards what is carried from step to step, after the rates or the state have jumped.
    pub fn restart(&mut self) {
        if let Some(radau) = &mut self.radau {
            radau.restart();
        }
    }

    /// Takes new parameters, which ends any start-up.
    pub fn set_parameters(&mut self, parameters: &[f64]) {
        if let Some(taylor) = &mut self.taylor {
            taylor.set_parameters(parameters);
        }
        // The start-up is dropped only at the next step, since it may still hold the dense output.
        if let Some(startup) = &mut self.startup {
            startup.is_worthwhile = false;
        }
    }

    /// Keeps any start-up for one more step, whatever the last one cost.
    pub fn extend_startup(&mut self) {
        if let Some(startup) = &mut self.startup {
            startup.is_worthwhile = true;
        }
    }

    /// Leaves all further steps to the Runge–Kutta methods.
    pub fn disable_taylor(&mut self) {
        self.taylor_backoff.give_up();
    }
}

/// The components whose value and rate are both zero at the start of a step.
fn components_at_rest(trial: Trial<'_>) -> impl Iterator<Item = usize> {
    (0..trial.state.len())
        .filter(move |&component| trial.state[component] == 0.0 && trial.rate[component] == 0.0)
}
