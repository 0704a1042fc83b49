//! What follows from a model. Each takes an [`crate::Instance`], and gives its numbers with their notes.

pub mod chance;
mod compartments;
pub mod control;
pub mod fit;
pub mod formula;
pub mod long_run;
pub mod outbreak;
pub mod reproduction;
pub mod sensitivity;
pub mod space;
pub mod track;
