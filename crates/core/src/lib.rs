//! A language for epidemic models, and the analyses that follow from a model's text.
//!
//! No analysis knows a model by name, and nothing here touches a file, a clock or a page.
//!
//! ```
//! use denguelab_core::{Instance, Model, Reproduction, simulate};
//!
//! let text = "state S = 990\ninfected I = 10\nstate R = 0\n\
//!             S => I : 0.5*S*I/(S + I + R)\nI -> R : 0.25*I";
//! let model = Model::parse(text).expect("the text is sound");
//! let instance = Instance::new(&model, &[])?;
//! let mut notes = Vec::new();
//! assert_eq!(Reproduction::noting(&instance, &mut notes)?.r0()?, 2.0);
//! let run = simulate(&instance, &[0.0, 200.0])?;
//! assert_eq!(run.columns[2][1].round(), 800.0);
//! # Ok::<(), denguelab_core::Failure>(())
//! ```

pub mod chance;
pub mod control;
mod failure;
mod fault;
mod figures;
pub mod fit;
mod graph;
mod instance;
mod language;
mod lasting;
pub mod limits;
mod linalg;
pub mod long_run;
mod model;
pub mod notation;
mod note;
mod observe;
mod ode;
mod order;
mod outbreak;
mod reproduction;
mod roots;
mod run;
pub mod sensitivity;
mod simulate;
pub mod space;

pub use failure::{Failure, check_range};
pub use fault::{Fault, FaultKind};
pub use figures::{figure, rounded};
#[doc(hidden)]
pub use graph::compile;
pub use instance::Instance;
pub use language::{Diagnostic, Problem, Span, closest};
pub use model::{Compartment, Flow, Group, Input, Model, Output, Parameter, Quantity, Series, Tally};
pub use note::Note;
pub use observe::{Observable, observe};
pub use ode::Effort;
pub use outbreak::{Course, Fade, Outbreak, Peak, outbreak};
pub use reproduction::{
    Curve, Difference, Effective, Matrices, Reproduction, crossings, effective_number, has_seasons, r0_curve,
};
pub use roots::lowest as lowest_root;
pub use simulate::{Trajectory, default_step, output_times, simulate};
