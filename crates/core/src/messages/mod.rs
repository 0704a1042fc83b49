//! What the core tells its user, as data, each with its words.
//!
//! A [`Failure`] stands in place of an answer, and a [`Note`] beside one.

mod failure;
mod figures;
mod note;
mod undefined;

pub use failure::{Failure, check_range};
pub use figures::{figure, rounded};
pub use note::{Difference, Note};
pub use undefined::{Fault, FaultKind};
