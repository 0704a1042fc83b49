//! The questions of a health office's week, and the bulletin that answers them together.

pub mod bulletin;
pub mod controls;
pub mod effect;
pub mod forecast;
pub mod growth;
pub mod places;
mod recent;
mod sparkline;
mod wording;
