//! What the core tells its user, as data. The `_text` modules turn the data into sentences.
//!
//! A [`Failure`] comes instead of an answer, and a [`Note`] comes with one.

mod failure;
mod failure_text;
mod fault;
mod fault_text;
mod figures;
mod note;
mod note_text;
mod subjects;

pub use failure::{Failure, check_range};
pub use fault::{Fault, FaultKind};
pub use figures::{figure, rounded};
pub use note::{Difference, Note};
pub use subjects::{counted, goal, refusal};
