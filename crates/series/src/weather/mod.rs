//! Weather: what its columns hold, their units, and a record without gaps for a model to follow.

pub mod association;
mod record;
mod units;

pub use record::{MONTH_STARTS, Record, YEAR_DAYS, day_of_year};
pub use units::{Kind, Unit};

/// Another name for [`day_of_year`].
#[deprecated(note = "use `day_of_year`")]
pub fn place_in_year(time: f64, is_dated: bool) -> usize {
    day_of_year(time, is_dated)
}
