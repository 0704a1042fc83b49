//! The dialogs of the top bar, and the page to print.

mod about;
mod captions;
mod embedding;
mod export;
mod report;
mod scenario;
mod share;

pub use about::About;
pub use export::Export;
pub use report::Report;
pub use share::Share;
