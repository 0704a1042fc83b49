//! Steps along a system: chooses step lengths, and stops at switches in time.

mod dense;
mod edges;
mod series;

use super::dop853::Dop853;
use super::method_choice::MethodChoice;
use super::opening::Opening;
use super::radau::Radau;
use super::stops::Stop;
use super::system::{System, Undefined};
use super::taylor::{self, Taylor};
use super::tolerance::{LARGEST, SMALLEST, larger};
use super::{Attempt, Effort, Field, StepError, Tolerance};
use crate::limits;
use dense::Dense;

/// The longest first step, at the start and after a switch, in days.
const FIRST_STEP: f64 = 0.02;
/// The most that a step may be longer than the one before.
const MOST_GROWTH: f64 = 6.0;
/// A component below the first is not what blows up, nor is one that goes from zero to below the second.
const TRACE: (f64, f64) = (1e-30, 1e-6);

/// A run has stalled once this many attempts in a row cover less than this share of it.
const STALL_ATTEMPTS: u64 = 20_000;
const STALL_SHARE: f64 = 1e-9;

/// Why the solver cannot go on from its present time.
#[derive(Clone, Debug, PartialEq)]
pub enum Breakdown {
    Undefined(Undefined),
    /// This component overflows, or needs steps too short for the clock.
    Unbounded(usize),
    TooManySwitches,
    TooMuchWork,
}

/// What must be redone before the next step, from least to most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Pending {
    Nothing,
    Rate,
    ChangeBranch,
    Restart,
}

/// A solution from day 0, one step at a time.
pub struct Solver<'f> {
    system: System<'f>,
    tolerance: Tolerance,
    series: Option<Taylor>,
    opening: Option<Opening>,
    explicit: Dop853,
    implicit: Option<Radau>,
    choice: MethodChoice,
    /// The stops still ahead, the nearest last.
    stops: Vec<Stop>,
    end: f64,
    /// No step crosses this, until the parameters are set again.
    pause: f64,
    /// Where a step that was taken back must end.
    edge: f64,
    t: f64,
    state: Vec<f64>,
    rate: Vec<f64>,
    /// The last step as it was taken. A change of branch may have cut `t` short of its end.
    last_span: (f64, f64),
    last_state: Vec<f64>,
    scratch: Vec<f64>,
    dense: Dense,
    pending: Pending,
    step: f64,
    last_error: f64,
    /// Whether the state is known to have no value near overflow or underflow.
    is_ordinary: bool,
    /// The count of attempts when progress was last checked, and the time then.
    checkpoint: (u64, f64),
}

impl<'f> Solver<'f> {
    pub fn new(
        field: &'f Field,
        parameters: &[f64],
        start: &[f64],
        end: f64,
        tolerance: Tolerance,
    ) -> Result<Self, Breakdown> {
        let size = field.dimension();
        let mut stops = field
            .stops(parameters, (0.0, end))
            .ok_or(Breakdown::TooManySwitches)?;
        stops.reverse();
        let recurrence = field.recurrence.as_ref().filter(|_| !field.has_edges);
        Ok(Self {
            system: System::new(field, parameters),
            tolerance,
            series: recurrence.map(|recurrence| Taylor::new(recurrence, parameters, size)),
            opening: None,
            explicit: Dop853::new(size),
            implicit: None,
            choice: MethodChoice::new(size),
            stops,
            end,
            pause: end,
            edge: f64::INFINITY,
            t: 0.0,
            state: start.to_vec(),
            rate: vec![0.0; size],
            last_span: (0.0, 0.0),
            last_state: start.to_vec(),
            scratch: vec![0.0; size],
            dense: Dense::Flat,
            pending: Pending::Restart,
            step: FIRST_STEP,
            last_error: 1.0,
            is_ordinary: false,
            checkpoint: (0, 0.0),
        })
    }

    pub fn t(&self) -> f64 {
        self.t
    }

    /// The time at which the last step began.
    pub fn step_start(&self) -> f64 {
        self.last_span.0
    }

    pub fn state(&self) -> &[f64] {
        &self.state
    }

    pub fn state_at_step_start(&self) -> &[f64] {
        &self.last_state
    }

    pub fn is_done(&self) -> bool {
        self.t >= self.end
    }

    pub fn effort(&self) -> Effort {
        self.system.effort
    }

    /// Sets a component for the steps to come.
    pub fn set(&mut self, component: usize, value: f64) {
        self.state[component] = value;
        self.pending = Pending::Restart;
    }

    /// Sets the parameters for the steps from now to `pause`.
    pub fn set_parameters(&mut self, parameters: &[f64], pause: f64) -> Result<(), Breakdown> {
        // Values inside the last step belong to the old parameters.
        self.ready_at(self.t);
        self.pause = pause.min(self.end);
        self.stops = self
            .system
            .field
            .stops(parameters, (self.t, self.pause))
            .ok_or(Breakdown::TooManySwitches)?;
        self.stops.reverse();
        self.system.set_parameters(parameters);
        self.series
            .iter_mut()
            .for_each(|series| series.set_parameters(parameters));
        self.opening
            .iter_mut()
            .for_each(|opening| opening.pays = false);
        self.pending = Pending::Restart;
        Ok(())
    }

    /// Ends the last step early, at a time within it.
    pub fn cut(&mut self, t: f64) {
        let mut point = std::mem::take(&mut self.scratch);
        self.interpolate(t, &mut point);
        self.scratch = std::mem::replace(&mut self.state, point);
        (self.t, self.pending) = (t, Pending::Restart);
    }

    /// Holds a component at zero from now on.
    pub fn freeze(&mut self, component: usize) {
        self.system.freeze(component);
        self.choice.give_up_series();
        self.set(component, 0.0);
        self.step = FIRST_STEP;
    }

    /// Runs to the end and gives the state there.
    pub fn finish(&mut self) -> Result<&[f64], Breakdown> {
        while !self.is_done() {
            self.advance()?;
        }
        Ok(&self.state)
    }

    /// Whether the limit of work is reached, or the run has stalled and is sure to reach it.
    fn is_out_of_work(&mut self) -> bool {
        let effort = &self.system.effort;
        let (attempts_then, time_then) = self.checkpoint;
        if effort.attempts() >= attempts_then + STALL_ATTEMPTS {
            if self.t - time_then < STALL_SHARE * self.end {
                return true;
            }
            self.checkpoint = (effort.attempts(), self.t);
        }
        effort.attempts() >= limits::STEPS || effort.operations >= limits::OPERATIONS
    }

    /// Whether the last attempts made next to no progress.
    pub fn has_stalled(&self) -> bool {
        let (attempts_then, _) = self.checkpoint;
        self.system.effort.attempts() >= attempts_then + STALL_ATTEMPTS
    }

    fn step_once(&mut self) -> Result<(), Breakdown> {
        self.prepare()?;
        let limit = self
            .stops
            .last()
            .map_or(self.pause, |stop| stop.before)
            .min(self.edge);
        let shortest = larger(4.0 * f64::EPSILON * self.t, 1e-200);
        if limit - self.t <= shortest {
            self.last_state.copy_from_slice(&self.state);
            (self.last_span, self.t, self.dense) =
                ((self.t, limit), limit.max(self.t), Dense::Flat);
            return Ok(());
        }
        let mut may_grow = true;
        loop {
            if self.is_out_of_work() {
                return Err(Breakdown::TooMuchWork);
            }
            // Between the close points of a table, one step of the pair costs far less than one of the series.
            let is_short = self.system.field.has_tables() && self.t + 1.05 * self.step >= limit;
            if may_grow
                && !is_short
                && let Some((end, dense)) = self.attempt_series(limit)
            {
                let step = end - self.t;
                self.accept(end, dense);
                self.step = larger(step / f64::from(self.parts() / taylor::PARTS), shortest);
                return Ok(());
            }
            let end = if self.t + 1.05 * self.step >= limit {
                limit
            } else {
                self.t + self.step
            };
            let mut error = self.attempt(end);
            let step = end - self.t;
            if error.size > 1.0
                && step * self.step_factor(error.size) < shortest
                && self.is_only_a_trace(&error)
            {
                error.size = 0.0;
            }
            if error.size <= 1.0 {
                let factor = self.step_factor(error.size);
                let least = if is_short && factor > 1.0 {
                    self.step
                } else {
                    shortest
                };
                self.step = larger(
                    if may_grow || factor < 1.0 {
                        step * factor
                    } else {
                        step
                    },
                    least,
                );
                self.last_error = larger(error.size, 1e-4);
                self.accept(
                    end,
                    if self.choice.implicit {
                        Dense::Implicit
                    } else {
                        Dense::Explicit { ready: false }
                    },
                );
                return Ok(());
            }
            self.system.effort.rejected_steps += 1;
            may_grow = false;
            self.step = step * self.step_factor(error.size);
            if self.step < shortest {
                return Err(self
                    .system
                    .undefined
                    .take()
                    .map_or(Breakdown::Unbounded(error.component), Breakdown::Undefined));
            }
        }
    }

    /// Passes any stop that has been reached, and brings the branches and the rate up to date.
    fn prepare(&mut self) -> Result<(), Breakdown> {
        if !self.is_ordinary
            && let Some(component) = self.state.iter().position(|value| value.abs() > LARGEST)
        {
            return Err(Breakdown::Unbounded(component));
        }
        let is_at_corner = self.pending <= Pending::Rate && self.system.field.has_tables();
        while let Some(stop) = self.stops.pop_if(|stop| stop.before <= self.t) {
            self.t = self.t.max(stop.after);
            self.pending = Pending::Restart;
        }
        if self.pending > Pending::Rate {
            match &mut self.system.switches {
                Some(switches) if self.pending == Pending::Restart => {
                    switches.reset(self.t, &self.state)
                }
                Some(switches) => switches.change_at(self.t, &self.state),
                None => {}
            }
            self.implicit.iter_mut().for_each(Radau::restart);
            // One day's weather is much like the last, so its step is a good guess.
            self.step = if is_at_corner {
                larger(self.step, FIRST_STEP)
            } else {
                FIRST_STEP
            };
        }
        if self.pending > Pending::Nothing {
            self.system.undefined = None;
            self.system.rates(self.t, &self.state, &mut self.rate);
            if let Some(undefined) = self.system.undefined.take() {
                return Err(Breakdown::Undefined(undefined));
            }
        }
        self.pending = Pending::Nothing;
        Ok(())
    }

    /// Tries a step to `end`, and leaves its result in `scratch`.
    fn attempt(&mut self, end: f64) -> StepError {
        self.system.undefined = None;
        let attempt = Attempt {
            start: self.t,
            end,
            state: &self.state,
            rate: &self.rate,
        };
        if self.choice.implicit {
            let radau = self
                .implicit
                .get_or_insert_with(|| Radau::new(attempt.state.len()));
            radau.attempt(
                &mut self.system,
                &self.tolerance,
                attempt,
                &mut self.scratch,
            )
        } else {
            self.explicit.attempt(
                &mut self.system,
                &self.tolerance,
                attempt,
                &mut self.scratch,
            )
        }
    }

    /// Whether the error of an attempt lies in a component that is next to nothing. One that an `if` or a `floor` starts late has
    /// no larger one to be judged against, and no step is short enough for it.
    fn is_only_a_trace(&self, error: &StepError) -> bool {
        let (old, new) = (
            self.state[error.component].abs(),
            self.scratch[error.component].abs(),
        );
        error.size.is_finite() && old < TRACE.0 && new < if old == 0.0 { TRACE.1 } else { TRACE.0 }
    }

    /// The ratio of the next step to one that had this error.
    fn step_factor(&self, error: f64) -> f64 {
        if self.choice.implicit {
            // A step of the same length can use the same factored matrices.
            let factor = (0.9 * error.powf(-0.25)).clamp(0.25, MOST_GROWTH);
            if (1.0..1.2).contains(&factor) {
                1.0
            } else {
                factor
            }
        } else {
            // A little memory of the last error steadies the steps at the edge of stability.
            (0.9 * (self.last_error.sqrt().sqrt() / error).sqrt().sqrt().sqrt())
                .clamp(0.2, MOST_GROWTH)
        }
    }

    fn accept(&mut self, end: f64, dense: Dense) {
        let step = end - self.t;
        std::mem::swap(&mut self.last_state, &mut self.state);
        std::mem::swap(&mut self.state, &mut self.scratch);
        (self.last_span, self.t, self.dense) = ((self.t, end), end, dense);
        let fastest_rate;
        (fastest_rate, self.is_ordinary) = match (dense, &mut self.implicit, &self.series) {
            (Dense::Implicit, Some(radau), _) => {
                self.pending = Pending::Rate;
                radau.finish(step);
                (radau.fastest_rate(), false)
            }
            (Dense::Series, _, Some(series)) => {
                self.rate.copy_from_slice(series.end_rate());
                (series.fastest_rate, series.is_ordinary)
            }
            (Dense::Opening, ..) => {
                self.opening
                    .iter()
                    .for_each(|opening| self.rate.copy_from_slice(opening.end_rate()));
                (0.0, false)
            }
            _ => {
                self.rate.copy_from_slice(self.explicit.end_rate());
                (self.explicit.fastest_rate(), self.explicit.is_ordinary())
            }
        };
        let effort = &mut self.system.effort;
        *if dense == Dense::Implicit {
            &mut effort.implicit_steps
        } else {
            &mut effort.explicit_steps
        } += 1;
        if !self.is_ordinary {
            for value in self
                .state
                .iter_mut()
                .filter(|value| value.abs() < SMALLEST && **value != 0.0)
            {
                (*value, self.pending) = (0.0, Pending::Rate);
            }
        }
        if self
            .choice
            .observe(step, fastest_rate, self.end - end, dense == Dense::Series)
        {
            self.implicit.iter_mut().for_each(Radau::restart);
        }
    }
}
