//! The lengths of a year, in days.

/// The days in a model's year, after which yearly measures and the mean year of weather repeat.
/// It has no leap days, so a day of the year is the same day of every period.
pub const YEAR: f64 = 365.0;

/// The mean of three common years and a leap year. No model is run with it, but the text of one may
/// divide by it.
pub const JULIAN_YEAR: f64 = 365.25;

/// The longest year, to which a model's `period` may be set.
pub const LEAP_YEAR: f64 = YEAR + 1.0;
