//! The values of the text fields of a [`Failure`](super::Failure). Each is in English, and selects a
//! whole sentence in the reader's language.

/// What there are too many of.
pub mod counted {
    pub const MEASURES: &str = "control measures";
    pub const RUNS: &str = "runs with this many rows";
    pub const ESTIMATES: &str = "inputs to estimate";
    pub const FIT_ROWS: &str = "rows to fit";
    pub const SOBOL_INPUTS: &str = "inputs for Sobol indices";
}

/// What a search that did not converge was for.
pub mod goal {
    pub use crate::numerics::linalg::EIGENVALUES;
    pub const R0: &str = "R₀";
    pub const SEASONAL_R0: &str = "the seasonal R₀";
    pub const THRESHOLD: &str = "the value at which R₀ = 1";
    pub const STRENGTH: &str = "the strength of a measure";
    pub const LONG_RUN: &str = "the long run";
    pub const SEASONAL_MEAN: &str = "the mean of the seasons";
    pub const WAVE: &str = "the wave";
    pub const FRONT: &str = "the front";
}

/// Why a measure cannot be used.
pub mod refusal {
    pub const BAD_SHARE: &str = "its share must be from 0 to 1";
    pub const BAD_SIZE: &str = "its size must be a number from 0 up";
    pub const BAD_START: &str =
        "it must start at a level that is a number, or on a day of the longest run";
    pub const BAD_END: &str = "it must end after it starts";
    pub const TOO_FREQUENT: &str = "it can repeat at most ten times a day";
    pub const BAD_TIMES: &str =
        "its number of times must be a whole number from 1, and needs the days between them";
    pub const ENDLESS_SCALING: &str = "a scaling that repeats must have an end";
    pub const MOVE_TO_SOURCE: &str = "it moves individuals to where they are already";
}
