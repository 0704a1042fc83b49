//! Integrates a system one step at a time.
//!
//! [`Solver::advance`], in `events`, keeps a step from crossing a state event. `stepping` takes one
//! accurate step, and `dense_output` gives values inside it.

mod dense_output;
mod events;
mod step_limits;
mod stepping;
mod work_limit;

use super::methods::MethodKind;
use super::selection::MethodSelector;
use super::step_size::{FIRST_STEP, StepSizeController};
use super::system::{System, Undefined};
use super::tolerance::{SMALLEST, larger};
use super::{Effort, TimeSpan, Tolerance, VectorField};
use step_limits::StepLimits;
use work_limit::WorkLimit;

/// Why the solver cannot go on from its present time.
#[derive(Clone, Debug, PartialEq)]
pub enum Breakdown {
    Undefined(Undefined),
    /// This component overflows, or needs steps too short for the precision of `t`.
    Unbounded(usize),
    TooManySwitches,
    TooMuchWork,
}

/// What must be done before the next step. Each includes the work of those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Pending {
    Nothing,
    EvaluateRate,
    /// Change the branch of each `if` whose surface has been crossed, and start with a short step.
    ChangeBranches,
    /// Choose all branches afresh, since the time, the state or the parameters have jumped.
    Restart,
}

/// The step last accepted.
struct LastStep {
    /// The step's span as it was taken. An event may have cut the solver's time short of its end.
    span: TimeSpan,
    start_state: Vec<f64>,
    /// `None` before the first step, and for a step too short for the state to change.
    method: Option<MethodKind>,
    has_dense_output: bool,
    /// Whether its end is known to have no value near overflow or underflow.
    is_in_range: bool,
}

/// The solution of an initial value problem, as far as it has been integrated.
pub struct Solver<'f> {
    system: System<'f>,
    tolerance: Tolerance,
    methods: MethodSelector,
    step_size: StepSizeController,
    step_limits: StepLimits,
    work_limit: WorkLimit,
    end: f64,
    t: f64,
    state: Vec<f64>,
    /// The rate of change at `t`, unless something is pending.
    rate: Vec<f64>,
    pending: Pending,
    last_step: LastStep,
    /// The state at the end of an attempted step, or at an event.
    trial_state: Vec<f64>,
}

impl<'f> Solver<'f> {
    /// A solver from time 0 to `end`.
    pub fn new(
        field: &'f VectorField,
        parameters: &[f64],
        initial_state: &[f64],
        end: f64,
        tolerance: Tolerance,
    ) -> Result<Self, Breakdown> {
        let span = TimeSpan::new(0.0, end);
        Self::over(span, field, parameters, initial_state, tolerance)
    }

    /// A solver over a span that starts at time 0 or later.
    pub fn over(
        span: TimeSpan,
        field: &'f VectorField,
        parameters: &[f64],
        initial_state: &[f64],
        tolerance: Tolerance,
    ) -> Result<Self, Breakdown> {
        let mut step_limits = StepLimits::new();
        step_limits.find_stops(field, parameters, span)?;
        Ok(Self {
            system: System::new(field, parameters),
            tolerance,
            methods: MethodSelector::new(field, parameters),
            step_size: StepSizeController::new(),
            step_limits,
            work_limit: WorkLimit::new(span),
            end: span.end,
            t: span.start,
            state: initial_state.to_vec(),
            rate: vec![0.0; field.dimension()],
            pending: Pending::Restart,
            last_step: LastStep {
                span: TimeSpan::new(span.start, span.start),
                start_state: initial_state.to_vec(),
                method: None,
                has_dense_output: false,
                is_in_range: false,
            },
            trial_state: vec![0.0; field.dimension()],
        })
    }

    pub fn t(&self) -> f64 {
        self.t
    }

    /// The time at which the last step began.
    pub fn step_start(&self) -> f64 {
        self.last_step.span.start
    }

    pub fn state(&self) -> &[f64] {
        &self.state
    }

    pub fn state_at_step_start(&self) -> &[f64] {
        &self.last_step.start_state
    }

    pub fn is_done(&self) -> bool {
        self.t >= self.end
    }

    pub fn effort(&self) -> Effort {
        self.system.effort
    }

    /// After [`Breakdown::TooMuchWork`], whether the last attempts made almost no progress.
    pub fn has_stalled(&self) -> bool {
        self.work_limit.is_progress_check_due(&self.system.effort)
    }

    /// Sets a component of the state, for the steps to come.
    pub fn set_component(&mut self, component: usize, value: f64) {
        self.state[component] = value;
        self.pending = Pending::Restart;
    }

    /// Starts, and restarts, with a step of this size. A long one may pass over a brief pulse.
    pub fn set_first_step(&mut self, days: f64) {
        self.step_size.first = days;
    }

    /// Sets the size below which each component's tolerance no longer shrinks.
    pub fn set_floors(&mut self, floors: &[f64]) {
        for (floor, &new_floor) in self.tolerance.floors.iter_mut().zip(floors) {
            *floor = larger(new_floor, SMALLEST);
        }
    }

    /// Sets the parameters for the steps from now to `valid_until`, which no step then passes.
    pub fn set_parameters(
        &mut self,
        parameters: &[f64],
        valid_until: f64,
    ) -> Result<(), Breakdown> {
        // Values inside the last step belong to the old parameters.
        self.prepare_dense_output();
        let span = TimeSpan::new(self.t, valid_until.min(self.end));
        self.step_limits
            .find_stops(self.system.field, parameters, span)?;
        self.system.set_parameters(parameters);
        self.methods.set_parameters(parameters);
        self.pending = Pending::Restart;
        Ok(())
    }

    /// Ends the last step early, at a time within it.
    pub fn truncate_step(&mut self, t: f64) {
        self.interpolate_trial_state(t);
        std::mem::swap(&mut self.state, &mut self.trial_state);
        self.t = t;
        self.pending = Pending::Restart;
    }

    /// Holds a component at zero from now on.
    pub fn freeze(&mut self, component: usize) {
        self.system.freeze(component);
        // The series come from the field, which knows nothing of frozen components.
        self.methods.disable_taylor();
        self.set_component(component, 0.0);
        self.step_size.proposed = FIRST_STEP;
    }

    /// Integrates to the end, and gives the state there.
    pub fn finish(&mut self) -> Result<&[f64], Breakdown> {
        while !self.is_done() {
            self.advance()?;
        }
        Ok(&self.state)
    }
}
