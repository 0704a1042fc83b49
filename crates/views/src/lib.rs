//! Writes every view but Outbreak, and the cards that open under that one, as a
//! [`denguelab_document::Document`].
//!
//! A view computes nothing. It puts the numbers of `denguelab_scenario::analyses` into words,
//! charts and tables. Each view is a folder, whose `mod.rs` lists its pictures and its background
//! jobs as enums.
//!
//! A card is one titled section of a view. A picture is one of a view's alternative displays,
//! chosen by a button. A job is a long computation that runs in a separate worker.

mod data;
mod gallery;
mod long_run;
mod manuscript;
mod model;
mod outbreak;
mod papers;
mod parts;
mod space;
mod threshold;
mod writer;

pub use data::bulletin;
pub use gallery::{shelves, thumbnail};
pub use manuscript::manuscript;
pub use papers::{JOB as PAPER_JOB, compute as paper_values};
pub use parts::{OpenedFile, OpenedFiles, ProgressCallback};
pub use writer::Writer;

#[cfg(test)]
mod tests;
