//! Why an analysis has no answer.

use super::fault::Fault;
use crate::numerics::NoConvergence;

/// Why an analysis has no answer. It displays as a sentence in the reader's language.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Failure {
    /// A parameter or initial value is not a finite number.
    UndefinedValue {
        name: String,
        fault: Option<Fault>,
    },
    /// The rate of change of this state is not a finite number.
    UndefinedRate {
        name: String,
        day: f64,
        fault: Option<Fault>,
    },
    /// This state changes without bound.
    BlowUp {
        name: String,
        day: f64,
    },
    UndefinedEverywhere(Fault),
    BadPeriod(f64),
    BadDays(f64),
    BadStep(f64),
    /// The output times are negative or decrease.
    BadTimes,
    BadRange {
        from: f64,
        to: f64,
    },
    TooManyRows {
        rows: f64,
        limit: usize,
    },
    TooManySwitches,
    /// The solver used up its budget of operations.
    TooMuchWork {
        day: f64,
    },
    /// The solver needs steps so short that no run could end.
    Stalled {
        day: f64,
    },
    /// The run went wrong, and the flow on this line runs backwards.
    NegativeRate {
        line: usize,
        day: f64,
    },
    /// `what` is in English, whatever the language of the sentence.
    TooMany {
        what: &'static str,
        limit: usize,
    },
    /// The rates change with time and do not repeat.
    NeverSteady,
    NoSeasons,
    /// The model has no `diffuse` line.
    NoSpace,
    /// This compartment's diffusivity or velocity is not usable.
    BadMovement {
        name: String,
    },
    /// A wave has no disease-free state to spread into, because this compartment never settles.
    NoHealthyPlace {
        name: String,
    },
    GridTooLarge {
        cells: f64,
        limit: f64,
    },
    WaveTooLong {
        cells: f64,
        steps: f64,
    },
    /// With seasons, a travelling wave has no fixed profile.
    NoFixedFront,
    /// A front was asked for at less than the least speed.
    TooSlow {
        least: f64,
    },
    NoInfected,
    /// The text says `infected unknown`, and its equations leave them in doubt.
    InfectedInDoubt,
    /// There is no R₀, because the rates change with time and do not repeat.
    NoPeriod,
    /// Without disease, this compartment reaches no steady state or periodic orbit.
    Unsettled {
        name: String,
    },
    /// This compartment's population dies out even without disease.
    DiesOut {
        name: String,
    },
    NegativeInfection,
    UndefinedWithoutDisease {
        fault: Option<Fault>,
    },
    /// A flow has no finite derivative where no one is infected.
    NoSlope {
        line: usize,
    },
    /// It holds what was sought, in English.
    NoConvergence(&'static str),
    /// `reason` is in English.
    BadMeasure {
        name: String,
        reason: &'static str,
    },
    /// A stochastic run needs individuals, and the model has shares.
    NoHeadCounts,
    /// This compartment is not a count that a stochastic run can use.
    BadHeadCount {
        name: String,
        day: f64,
    },
    TooManyEvents {
        day: f64,
    },
    NothingToEstimate,
    TooFewRows {
        rows: usize,
        needed: usize,
    },
    NegativeCounts,
    /// No start gave the model a value at every row.
    NoFit,
    /// The rest of the work went to other workers, and the request is made again once they are
    /// done.
    HandedOver,
}

/// Refuses a range that does not rise, or whose width is not finite.
pub fn check_range(from: f64, to: f64) -> Result<(), Failure> {
    if from < to && (to - from).is_finite() {
        Ok(())
    } else {
        Err(Failure::BadRange { from, to })
    }
}

impl From<NoConvergence> for Failure {
    fn from(NoConvergence(goal): NoConvergence) -> Self {
        Self::NoConvergence(goal)
    }
}

impl std::error::Error for Failure {}
