//! The dialogs of the top bar.

mod embedding;
mod export;
mod scenario;
mod share;

pub use export::Export;
pub use share::Share;
