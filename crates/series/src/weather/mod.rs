//! Weather: what its columns hold, their units, and a record without gaps for a model to follow.

mod record;
mod units;

pub use record::{MONTH_STARTS, Record, YEAR_DAYS, place_in_year};
pub use units::{Kind, Unit};
