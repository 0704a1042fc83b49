//! Why an analysis has no answer, and the words for it.

use super::figures::figure;
use super::undefined::{Fault, because};
use crate::limits;
use crate::numerics::NoConvergence;
use denguelab_words::{say, tr};
use std::fmt;

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Failure {
    /// A parameter or initial value is not a finite number.
    UndefinedValue {
        name: String,
        fault: Option<Fault>,
    },
    UndefinedRate {
        name: String,
        day: f64,
        fault: Option<Fault>,
    },
    BlowUp {
        name: String,
        day: f64,
    },
    UndefinedEverywhere(Fault),
    BadPeriod(f64),
    BadDays(f64),
    BadStep(f64),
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
    TooMany {
        what: &'static str,
        limit: usize,
    },
    /// The rates change with time and do not repeat.
    NeverSteady,
    NoSeasons,
    NoSpace,
    BadMovement {
        name: String,
    },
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
    NoFixedFront,
    /// A front was asked for at less than the least speed.
    TooSlow {
        least: f64,
    },
    NoInfected,
    NoPeriod,
    /// Without disease, this compartment reaches no steady state or periodic orbit.
    Unsettled {
        name: String,
    },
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
    NoConvergence(&'static str),
    BadMeasure {
        name: String,
        reason: &'static str,
    },
    /// Chance needs individuals, and the model has shares.
    NoHeadCounts,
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
    /// The rest of the work went to other workers, and the request is made again once they are done.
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

/// The end of a sentence that names the fault, if it is known.
impl From<NoConvergence> for Failure {
    fn from(NoConvergence(goal): NoConvergence) -> Self {
        Self::NoConvergence(goal)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = |value: &f64| figure(*value, 6);
        let longest = limits::DAYS;
        match self {
            Self::UndefinedValue { name, fault } => f.write_str(&say!("`{name}` has no value{}.", because(fault.as_ref()))),
            Self::UndefinedRate { name, day, fault } => {
                f.write_str(&say!("On day {} the rate of change of `{name}` has no value{}.",
                    number(day),
                    because(fault.as_ref())
                ))
            }
            Self::BlowUp { name, day } => f.write_str(&say!("The run blows up near day {}: `{name}` changes without bound. Check its flows, or end the run earlier.",
                number(day)
            )),
            Self::UndefinedEverywhere(fault) => f.write_str(&say!("The rates have no value{}.", because(Some(fault)))),
            Self::BadPeriod(days) => f.write_str(&say!("The `period` is {} days; it must be above 0 and within the limit of {longest}.",
                number(days)
            )),
            Self::BadDays(days) => f.write_str(&say!("`days` is {}; a run must last more than 0 days and stay within the limit of {longest}.",
                figure(*days, 12)
            )),
            Self::BadStep(step) => f.write_str(&say!("`step` is {}; it must be above 0.", number(step))),
            Self::BadTimes => f.write_str(&say!("The output times must start at 0 or later and must not decrease.")),
            Self::BadRange { from, to } => f.write_str(&say!("The range from {} to {} does not run from a lower number to a higher one.",
                number(from),
                number(to)
            )),
            Self::TooManyRows { rows, limit } => {
                f.write_str(&say!("The run would have {} rows, past the limit of {limit}. Use a longer `step` or fewer `days`.",
                    figure(*rows, 9)
                ))
            }
            Self::TooManySwitches => {
                f.write_str(&say!("The rates switch more often than the limit of {} times in a run. Use fewer `days`.",
                    limits::SWITCHES
                ))
            }
            Self::TooMuchWork { day } => f.write_str(&say!("The solver reached its limit of work on day {}, because the model changes very fast for a run this long. Use fewer `days`.",
                number(day)
            )),
            Self::Stalled { day } => f.write_str(&say!("The solver cannot get past day {}, because some rate is far too fast. Look for a value that is very large or very small.", figure((1e6 * day).round() / 1e6, 6))),
            Self::NegativeRate { line, day } => f.write_str(&say!("The run fails on day {}. The flow on line {line} has a negative rate, so check the signs of its parameters.", number(day))),
            Self::TooMany { what, limit } => f.write_str(&say!("There are more {what} than the limit of {limit}.")),
            Self::NeverSteady => f.write_str(&say!("This model has no long run, because its rates change with `t` and it has no `period` line. If they repeat every year, add `period 365`."
            )),
            Self::NoSpace => f.write_str(&say!("Nothing moves in this model, because it has no `diffuse` line. Add one such as `diffuse I : 0.1`, in km² a day."
            )),
            Self::BadMovement { name } => {
                f.write_str(&say!("The diffusivity of `{name}` must be a number from 0 up, and its velocity must be a number."))
            }
            Self::NoHealthyPlace { name } => {
                f.write_str(&say!("There is no disease-free state to spread into, because `{name}` never settles."))
            }
            Self::GridTooLarge { cells, limit } => f.write_str(&say!("The grid would have {} cells, past the limit of {} for this model. Use longer cells or fewer days.",
                figure(*cells, 3),
                limit.floor()
            )),
            Self::WaveTooLong { cells, steps } => f.write_str(&say!("The wave would take {} steps on {} cells, past the limit of work. Use longer cells or fewer days.",
                figure(*steps, 3),
                figure(*cells, 3)
            )),
            Self::NoFixedFront => f.write_str(&say!("With seasons a front pulses through the year, so it has no fixed profile. Switch the seasons off to see one."
            )),
            Self::TooSlow { least } => f.write_str(&say!("No front is slower than {} km a day. The first few cases ahead of it would outrun it, so a slower profile would have to dip below zero.",
                figure(*least, 4)
            )),
            Self::NoSeasons => f.write_str(&say!("This scenario has no seasons: none of its rates changes with time.")),
            Self::NoInfected => f.write_str(&say!("This model has no R₀, because no compartment is declared `infected`.")),
            Self::NoPeriod => f.write_str(&say!("This model has no R₀, because its rates change with `t` and it has no `period` line. If they repeat every year, add `period 365`."
            )),
            Self::Unsettled { name } => f.write_str(&say!("There is no R₀, because without disease `{name}` settles to neither a steady value nor a repeating cycle. Check that births and deaths can balance."
            )),
            Self::UndefinedWithoutDisease { fault } => {
                f.write_str(&say!("There is no R₀, because the rates have no value when no one is infected{}.",
                    because(fault.as_ref())
                ))
            }
            Self::DiesOut { name } => f.write_str(&say!("There is no R₀, because the population of `{name}` dies out even without the disease. Check that births make up for deaths."
            )),
            Self::NegativeInfection => f.write_str(&say!("There is no R₀, because a flow of new infections is negative. Check the signs of its parameters."
            )),
            Self::NoSlope { line } => f.write_str(&say!("There is no R₀, because the flow on line {line} has no finite slope when no one is infected."
            )),
            Self::BadMeasure { name, reason } => f.write_str(&say!("The measure `{name}` cannot be used: {reason}.")),
            Self::NoHeadCounts => f.write_str(&say!("Chance acts on individuals, and this model has only shares of a population of no given size. Use a model in head counts."
            )),
            Self::BadHeadCount { name, day } => f.write_str(&say!("On day {} `{name}` is no head count from 0 to the limit of {}, so chance cannot act on it.",
                number(day),
                number(&limits::INDIVIDUALS)
            )),
            Self::TooManyEvents { day } => f.write_str(&say!("A chance run reached the limit of {} events and leaps on day {}, because some flow is very fast. Use fewer `days`.",
                limits::EVENTS,
                number(day)
            )),
            Self::NothingToEstimate => {
                f.write_str(&say!("Nothing is chosen to be estimated. Choose at least one parameter."))
            }
            Self::TooFewRows { rows, needed } => {
                f.write_str(&say!("This fit needs at least {needed} values, and the data have {rows}."))
            }
            Self::NegativeCounts => {
                f.write_str(&say!("The data have values below zero, which cannot be counts. Use least squares."))
            }
            Self::HandedOver => f.write_str(tr!("Computing…")),
            Self::NoFit => {
                f.write_str(&say!("The model has no value at some of the data's times, for any start that was tried."))
            }
            Self::NoConvergence(what) => f.write_str(&say!("The search for {what} did not converge. Try less extreme values.")),
        }
    }
}

impl std::error::Error for Failure {}
