//! Ends a run that has done too much work, or that has stalled and is sure to.

use crate::limits;
use crate::numerics::ode::{Effort, TimeSpan};

/// A run has stalled once this many attempts in a row cover less than `STALL_SHARE` of its time.
const STALL_ATTEMPTS: u64 = 20_000;
const STALL_SHARE: f64 = 1e-9;

pub struct WorkLimit {
    /// The days that `STALL_ATTEMPTS` must cover.
    min_progress: f64,
    /// The count of attempts when progress was last checked, and the time then.
    checked_attempts: u64,
    checked_time: f64,
}

impl WorkLimit {
    pub fn new(run: TimeSpan) -> Self {
        Self {
            min_progress: STALL_SHARE * run.end,
            checked_attempts: 0,
            checked_time: run.start,
        }
    }

    /// Whether the run must end at `t`.
    pub fn is_reached(&mut self, effort: &Effort, t: f64) -> bool {
        if self.is_progress_check_due(effort) {
            if t - self.checked_time < self.min_progress {
                return true;
            }
            self.checked_attempts = effort.attempts();
            self.checked_time = t;
        }
        effort.attempts() >= limits::STEPS || effort.operations >= limits::OPERATIONS
    }

    /// Whether enough steps have been attempted to check for a stall. This stays true after a check
    /// that has failed.
    pub fn is_progress_check_due(&self, effort: &Effort) -> bool {
        effort.attempts() >= self.checked_attempts + STALL_ATTEMPTS
    }
}
