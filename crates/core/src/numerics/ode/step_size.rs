//! Step size control for the Runge–Kutta methods.

use super::methods::MethodKind;
use super::tolerance::larger;

/// The longest first step, at the start and after a discontinuity, in days.
pub const FIRST_STEP: f64 = 0.02;
/// The largest ratio of a step to the one before.
pub const MAX_GROWTH: f64 = 6.0;
/// The share of the estimated longest step that is taken.
const SAFETY: f64 = 0.9;
/// A step is stretched by up to this factor, so as not to leave a very short one before a limit.
const MAX_STRETCH: f64 = 1.05;

pub struct StepSizeController {
    /// The size of the next step to be tried.
    pub proposed: f64,
    /// The size of the first step after a restart.
    pub first: f64,
    /// The error norm of the last accepted Runge–Kutta step.
    previous_error: f64,
}

impl StepSizeController {
    pub fn new() -> Self {
        Self {
            proposed: FIRST_STEP,
            first: FIRST_STEP,
            previous_error: 1.0,
        }
    }

    /// Whether the next step from `t` should go all the way to `limit`.
    pub fn reaches(&self, t: f64, limit: f64) -> bool {
        t + MAX_STRETCH * self.proposed >= limit
    }

    /// The ratio of the next step to one by `method` that had this error norm.
    pub fn factor(&self, method: MethodKind, error: f64) -> f64 {
        match method {
            MethodKind::Radau => radau_factor(error),
            _ => pi_factor(error, self.previous_error),
        }
    }

    pub fn record_accepted_error(&mut self, error: f64) {
        self.previous_error = larger(error, 1e-4);
    }
}

/// A proportional–integral controller (Gustafsson 1991), with exponents −1/8 and 1/32. The previous
/// error steadies the steps at the boundary of stability.
fn pi_factor(error: f64, previous_error: f64) -> f64 {
    let ratio = previous_error.sqrt().sqrt() / error;
    let eighth_root = ratio.sqrt().sqrt().sqrt();
    (SAFETY * eighth_root).clamp(0.2, MAX_GROWTH)
}

/// The elementary controller for an error estimate of order 3. It forgoes a small increase, since
/// a step of the same size can use the same LU factors.
fn radau_factor(error: f64) -> f64 {
    let factor = (SAFETY * error.powf(-0.25)).clamp(0.25, MAX_GROWTH);
    if (1.0..1.2).contains(&factor) {
        1.0
    } else {
        factor
    }
}
