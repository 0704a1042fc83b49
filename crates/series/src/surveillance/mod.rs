//! Weekly or monthly surveillance: what is unusual, whether it is growing, what comes next, and what
//! a campaign did. See docs/surveillance.md.

mod autoregression;
mod counts;
pub mod effect;
mod ensemble;
pub mod forecast;
mod noise;
mod quantiles;
pub mod record;
pub mod rt;
pub mod status;

pub use counts::Counts;
pub use quantiles::{LEVELS, Quantiles};

/// A value with its 95% interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}
