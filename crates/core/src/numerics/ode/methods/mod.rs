//! The integration methods, and the interface that they share.
//!
//! | Method | Used for | Step size |
//! |---|---|---|
//! | [`Taylor`] | Smooth stretches | Its choice |
//! | [`TaylorStartup`] | The first steps of a long chain of empty components | Its choice |
//! | [`Dop853`] | Any other step that is not stiff | Given |
//! | [`Radau`] | Stiff stretches | Given |

mod dop853;
mod dop853_tableau;
mod radau;
mod taylor;
mod taylor_coefficients;
mod taylor_startup;

pub use dop853::Dop853;
pub use radau::Radau;
pub use taylor::{PARTS as TAYLOR_PARTS, Taylor};
pub use taylor_startup::TaylorStartup;

use super::system::System;
use super::{TimeSpan, Tolerance};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MethodKind {
    Taylor,
    TaylorStartup,
    Dop853,
    Radau,
}

/// A one-step method with dense output.
///
/// The solver calls `attempt` until a step is accurate, and then `accept`. Before it asks for the
/// first value inside that step it calls `prepare_dense_output`. A position inside the step is
/// given as `theta`, which runs from 0 at its start to 1 at its end.
pub trait Method {
    /// Tries one step. If it is accurate, `end_state` holds the state at its end.
    fn attempt(
        &mut self,
        system: &mut System<'_>,
        tolerance: &Tolerance,
        trial: Trial<'_>,
        end_state: &mut [f64],
    ) -> Attempt;

    /// Keeps the step last attempted.
    fn accept(&mut self, step_size: f64) -> Accepted<'_>;

    /// Does any work that only values inside the accepted step need.
    fn prepare_dense_output(&mut self, _system: &mut System<'_>, _step: TimeSpan) {}

    /// The change in one component from the start of the accepted step to `theta`.
    fn increment(&self, component: usize, theta: f64) -> f64;

    /// The change over the whole step, if that is known without the dense output.
    fn whole_increment(&self, _component: usize) -> Option<f64> {
        None
    }

    /// Writes the first `state.len()` components of the state at `theta`.
    fn interpolate(&self, theta: f64, start_state: &[f64], state: &mut [f64]);

    /// The number of equal parts that the accepted step must be divided into, for a component to
    /// have at most one turning point in each.
    fn parts(&self) -> u32 {
        1
    }
}

/// A step that a method is asked to try.
#[derive(Clone, Copy)]
pub struct Trial<'a> {
    /// A Runge–Kutta method takes exactly this step. A Taylor method chooses where to end.
    pub span: TimeSpan,
    /// The time that the step must not pass.
    pub limit: f64,
    /// The state at the start, and its rate of change there.
    pub state: &'a [f64],
    pub rate: &'a [f64],
}

/// The result of trying a step.
#[derive(Clone, Copy)]
pub struct Attempt {
    pub end: f64,
    pub error: StepError,
}

impl Attempt {
    /// The result of a method that controls its error itself, and has reached `end` if it has
    /// succeeded. Its error is zero or infinite.
    fn pass_or_fail(trial: Trial<'_>, end: Option<f64>) -> Self {
        match end {
            Some(end) => Self {
                end,
                error: StepError::default(),
            },
            None => Self {
                end: trial.span.start,
                error: StepError::infinite(0),
            },
        }
    }
}

/// What a method has learnt about the end of an accepted step.
pub struct Accepted<'a> {
    /// The rate of change there, if the method has evaluated it.
    pub end_rate: Option<&'a [f64]>,
    /// An estimate of the spectral radius of the Jacobian, for detecting stiffness.
    pub spectral_radius: f64,
    /// Whether the method has checked that no component is near overflow or underflow.
    pub is_in_range: bool,
}

/// A step's error in the weighted maximum norm, and the component in which it is largest.
#[derive(Clone, Copy, Debug, Default)]
pub struct StepError {
    /// A multiple of the error allowed.
    pub norm: f64,
    pub component: usize,
}

impl StepError {
    fn infinite(component: usize) -> Self {
        Self {
            norm: f64::INFINITY,
            component,
        }
    }

    /// The largest ratio of an error to its weight. NaN counts as infinite.
    fn weighted_maximum(errors: &[f64], weights: &[f64]) -> Self {
        let mut worst = Self::default();
        for (component, (error, weight)) in errors.iter().zip(weights).enumerate() {
            let norm = error.abs() / weight;
            if norm.is_nan() {
                return Self::infinite(component);
            }
            if norm > worst.norm {
                worst = Self { norm, component };
            }
        }
        worst
    }

    pub fn is_acceptable(self) -> bool {
        self.norm <= 1.0
    }
}
