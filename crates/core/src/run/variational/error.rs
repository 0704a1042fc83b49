//! Why a run gives no derivatives.

use crate::messages::Failure;
use crate::run::checkpoint::ResumeError;
use std::fmt;

/// Why the variational equations do not give the derivatives of a run. The run itself may be sound,
/// and finite differences may still serve. This is for the calling code, so it is not translated.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Obstacle {
    /// A measure waits for a series to reach a level.
    Trigger,
    /// A direction moves the start, the end or the repetition of a measure.
    MeasureTiming,
    /// A measure sets a parameter.
    SetParameter,
    /// A rate may jump at a point that depends on the state or on a direction.
    Discontinuity,
    /// A direction moves the equation of a `solve` parameter.
    SolvedParameter,
    /// The run is on a kink, as of `max(0, I)` with no one infected, so its two sides differ.
    Kink { day: f64 },
    /// A gradual move of a number of individuals has emptied its source.
    RanOut { day: f64 },
    /// A strain has become so rare that a run sets it to zero.
    Extinction { day: f64 },
    /// A value or a derivative is not a finite number.
    Undefined { day: f64 },
    /// The equations take the solver more work than it allows.
    TooMuchWork { day: f64 },
}

/// Why a run gives no derivatives.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum DerivativeError {
    NotApplicable(Obstacle),
    /// The run cannot go on from the checkpoint.
    Resume(ResumeError),
    /// The run fails without derivatives too.
    Failed(Failure),
}

impl From<Obstacle> for DerivativeError {
    fn from(obstacle: Obstacle) -> Self {
        Self::NotApplicable(obstacle)
    }
}

impl From<Failure> for DerivativeError {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure)
    }
}

impl From<ResumeError> for DerivativeError {
    fn from(error: ResumeError) -> Self {
        match error {
            ResumeError::Failed(failure) => Self::Failed(failure),
            _ => Self::Resume(error),
        }
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SetParameter => f.write_str("A measure sets a parameter."),
            Self::Trigger => f.write_str("A measure waits for a series to reach a level."),
            Self::MeasureTiming => f.write_str("An input sets the timing of a measure."),
            Self::Discontinuity => f.write_str("A rate may jump where the state or an input says."),
            Self::SolvedParameter => f.write_str("A `solve` parameter depends on an input."),
            Self::Kink { day } => write!(f, "The run is on a kink on day {day}."),
            Self::RanOut { day } => write!(f, "A measure has emptied its source by day {day}."),
            Self::Extinction { day } => write!(f, "A strain has died out by day {day}."),
            Self::Undefined { day } => write!(f, "A value or derivative is lost on day {day}."),
            Self::TooMuchWork { day } => write!(f, "The derivatives cost too much by day {day}."),
        }
    }
}

impl fmt::Display for DerivativeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotApplicable(obstacle) => obstacle.fmt(f),
            Self::Resume(error) => error.fmt(f),
            Self::Failed(failure) => failure.fmt(f),
        }
    }
}

impl std::error::Error for DerivativeError {}
