//! The page's dealings with the browser: its address, its workers and the script interface.

mod address;
pub mod api;
pub mod drafts;
pub mod files;
mod lane;
pub mod language;
pub mod script;

pub use address::Address;
pub use lane::{Event, Lane, Order};
