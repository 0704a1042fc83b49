//! The page's interface to the browser: its address, its storage, its workers and its scripts.

mod address;
pub mod api;
pub mod comment;
pub mod drafts;
pub mod files;
pub mod language;
pub mod practicals;
mod queue;
pub mod script;

pub use address::Address;
pub use queue::{JobEvent, QueuePolicy, WorkerQueue, decode, undecodable_answer};
