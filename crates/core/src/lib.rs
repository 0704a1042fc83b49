//! A language for epidemic models, and the analyses that follow from a model's text.
//!
//! No analysis knows a model by name, and nothing here touches a file, a clock or a page.
//!
//! Each folder imports only from those before it: `numerics`, `messages`, `model`, `language`, `run`, and then
//! `analysis` and `notation`.
//!
//! ```
//! use denguelab_core::{Instance, Model, Reproduction, simulate};
//!
//! let text = "state S = 990\ninfected I = 10\nstate R = 0\n\
//!             S => I : 0.5*S*I/(S + I + R)\nI -> R : 0.25*I";
//! let model = Model::parse(text).expect("the text is sound");
//! let instance = Instance::new(&model, &[])?;
//! let mut notes = Vec::new();
//! assert_eq!(Reproduction::with_notes(&instance, &mut notes)?.r0()?, 2.0);
//! let run = simulate(&instance, &[0.0, 200.0])?;
//! assert_eq!(run.columns[2][1].round(), 800.0);
//! # Ok::<(), denguelab_core::Failure>(())
//! ```

mod analysis;
mod language;
pub mod limits;
mod messages;
mod model;
pub mod notation;
mod numerics;
mod run;

pub use analysis::outbreak::{FadeOut, Outbreak, OutbreakShape, Peak, outbreak};
pub use analysis::reproduction::{
    Curve, EffectiveNumber, GenerationTime, Matrices, Reproduction, crossings, days_of_period,
    effective_number, generation_time, generation_time_by_day, has_seasons, r0_against_curve,
    r0_by_day, r0_curve, start_crossings,
};
pub use analysis::{chance, control, fit, formula, long_run, sensitivity, space, track};
pub use language::{Diagnostic, Problem, Symbolic, closest, is_function};
pub use messages::{Difference, Failure, Fault, FaultKind, Note, check_range, figure, rounded};
pub use model::{
    Compartment, Element, Flow, Forcing, Group, Input, Instance, Model, Observable, Output,
    Parameter, Quantity, Series, Span, Tally, Weather, YEAR_DAYS,
};
pub use numerics::ode::Effort;
pub use numerics::roots::lowest as lowest_root;
#[doc(hidden)]
pub use numerics::{contour::contour, graph::compile};
pub use run::{Checkpoint, ResumeError, Segment, resume, simulate_to_checkpoint};
pub use run::{
    DerivativeError, Direction, ObservedSensitivities, Obstacle, Sensitivities,
    observe_with_derivatives, resume_with_derivatives, simulate_with_derivatives,
};
pub use run::{Trajectory, default_step, observe, output_times, simulate};

/// Another name for [`FadeOut`].
#[deprecated(note = "use `FadeOut`")]
pub type Fade = FadeOut;

/// Another name for [`OutbreakShape`].
#[deprecated(note = "use `OutbreakShape`")]
pub type Course = OutbreakShape;

/// Another name for [`EffectiveNumber`].
#[deprecated(note = "use `EffectiveNumber`")]
pub type Effective = EffectiveNumber;
