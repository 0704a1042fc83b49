//! The Dengue Lab page.
//!
//! It computes nothing: it edits a link and draws what a worker answers. Every module but `browser`
//! and `ui` is plain Rust, and is tested natively.

#[cfg(target_arch = "wasm32")]
mod browser;
pub mod choosing;
pub mod comparing;
pub mod drafts;
pub mod editing;
pub mod export;
pub mod families;
pub mod highlight;
pub mod measures;
pub mod naming;
pub mod quick_fix;
pub mod series;
pub mod sharing;
pub mod starters;
#[cfg(target_arch = "wasm32")]
mod ui;
pub mod weather;

#[cfg(target_arch = "wasm32")]
pub use ui::start;
