//! The solver of differential equations. It knows nothing of epidemics.
//!
//! A [`Field`] is the equations, a `System` is a field with numbers for its parameters, and a
//! [`Solver`] steps along a system with whichever method is cheapest at the time.

mod dop853;
mod dop853_tableau;
mod expansion;
mod field;
mod lanes;
mod lu;
mod method_choice;
mod mixture;
mod opening;
mod radau;
mod solver;
mod stops;
mod switching;
mod system;
mod taylor;
mod tolerance;
mod windows;

pub use field::Field;
pub use lanes::{raise_peaks, widen};
pub use solver::{Breakdown, Solver};
pub use stops::switch_times;
pub use tolerance::{Tolerance, larger};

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
    pub fn attempts(&self) -> u64 {
        self.explicit_steps + self.implicit_steps + self.rejected_steps
    }
}

/// A step that a method is asked to try.
#[derive(Clone, Copy)]
struct Attempt<'a> {
    start: f64,
    end: f64,
    state: &'a [f64],
    rate: &'a [f64],
}

/// Whether a step is within a few thousand roundings of the clock, as on the way to a pole.
fn is_too_short(start: f64, end: f64) -> bool {
    end - start <= 1e-12 * start
}

/// A step's error as a multiple of what is allowed, and the component that has it.
#[derive(Clone, Copy, Debug, Default)]
struct StepError {
    size: f64,
    component: usize,
}

impl StepError {
    /// The largest of `errors` against `weights`. NaN counts as infinite.
    fn of(errors: &[f64], weights: &[f64]) -> Self {
        let mut worst = Self::default();
        for (component, (error, weight)) in errors.iter().zip(weights).enumerate() {
            let size = error.abs() / weight;
            if size.is_nan() {
                return Self {
                    size: f64::INFINITY,
                    component,
                };
            } else if size > worst.size {
                worst = Self { size, component };
            }
        }
        worst
    }
}

#[cfg(test)]
mod tests;
