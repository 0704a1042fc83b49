//! SBML, levels 2 and 3.

mod description;
mod events;
mod jumps;
mod mathml;
mod reader;
mod writer;
mod xml;

pub use reader::read;
pub use writer::write;

/// The namespace of the annotations that hold a [`crate::system::Mark`].
const MARK_NAMESPACE: &str = "urn:dengue-lab:sbml:1";
