//! The solver of ordinary differential equations. It knows nothing of epidemics.
//!
//! - A [`VectorField`] is a vector field: the right-hand sides of the equations, with their parameters
//!   still unknown. A `System` is a field with numbers for its parameters.
//! - `methods` holds the four integration methods, each behind the trait `Method`.
//! - `selection` decides which of them takes each step.
//! - A [`Solver`] controls the step size, and keeps steps from crossing a discontinuity in time
//!   (`stops`) or in the state (`guards`, `switching` and `filippov`).

mod field;
mod filippov;
mod guards;
mod lanes;
mod lu;
mod methods;
mod selection;
mod solver;
mod step_size;
mod stops;
mod switching;
mod system;
mod tolerance;

pub use field::VectorField;
pub use lanes::{raise_peaks, widen_ranges};
pub use solver::{Breakdown, Solver};
pub use stops::switch_times;
pub use system::Undefined;
pub use tolerance::{Tolerance, larger, largest_magnitude};

/// The work that a run took, as counts that do not depend on the machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Effort {
    pub explicit_steps: u64,
    pub implicit_steps: u64,
    pub rejected_steps: u64,
    pub evaluations: u64,
    /// Arithmetic operations, roughly counted.
    pub operations: u64,
}

impl Effort {
    /// The number of steps tried, whether accepted or rejected.
    pub fn attempts(&self) -> u64 {
        self.explicit_steps + self.implicit_steps + self.rejected_steps
    }
}

/// An interval of time, in days.
#[derive(Clone, Copy, Debug)]
pub struct TimeSpan {
    pub start: f64,
    pub end: f64,
}

impl TimeSpan {
    pub fn new(start: f64, end: f64) -> Self {
        Self { start, end }
    }

    fn length(self) -> f64 {
        self.end - self.start
    }

    fn midpoint(self) -> f64 {
        0.5 * (self.start + self.end)
    }

    /// Whether the span is only a few thousand rounding errors of `t` long, as steps become on the
    /// way to a pole.
    fn is_too_short(self) -> bool {
        self.length() <= 1e-12 * self.start
    }
}

#[cfg(test)]
mod tests;
