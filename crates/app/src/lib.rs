//! The Dengue Lab page. It computes nothing: it edits a link and draws what a worker answers.
//!
//! `chart`, `figures`, `format` and `words` are plain Rust and are tested natively.

#[cfg(target_arch = "wasm32")]
mod browser;
pub mod chart;
pub mod figures;
pub mod format;
#[cfg(target_arch = "wasm32")]
mod ui;
pub mod words;

#[cfg(target_arch = "wasm32")]
pub use ui::start;
