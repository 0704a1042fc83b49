//! The dialogs of the top bar.

mod about;
mod captions;
mod embedding;
mod export;
mod scenario;
mod share;

pub use about::About;
pub use export::Export;
pub use share::Share;
