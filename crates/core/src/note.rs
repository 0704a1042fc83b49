//! What an answer needs to be read with, and the words for it.

use crate::failure::because;
use crate::{Fault, rounded};
use std::fmt;

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Note {
    OutOfRange {
        name: String,
        value: f64,
        low: f64,
        high: f64,
    },
    Negative {
        name: String,
        day: f64,
    },
    TallyEnded {
        name: String,
        day: f64,
        fault: Option<Fault>,
    },
    OutputUndefined {
        name: String,
        day: f64,
        fault: Option<Fault>,
    },
    /// The strain became too small for a floating-point number to follow.
    Extinct {
        strain: u32,
        day: f64,
        size: f64,
    },
    ImportLeftOut {
        name: String,
        line: usize,
    },
    InfectionLeftOut {
        line: usize,
    },
    NotPeriodic {
        period: f64,
    },
    Unsettled {
        name: String,
    },
    NegativeWithoutDisease {
        name: String,
    },
    /// The results are those of the model averaged over its period.
    Averaged,
    OnlyFills {
        name: String,
    },
    OneOffLeftOut,
    Drifting,
    NoNewInfections,
    NoEquilibrium,
    NoEndemicState {
        strain: u32,
    },
    SearchCutShort,
    BranchLost {
        name: String,
        value: f64,
    },
    OrbitNotFound {
        strains: Vec<u32>,
    },
    FirstTwoStrains,
    /// R₀ passes 1 by a jump at this value of the varied input.
    Jump {
        name: String,
        value: f64,
    },
    /// There is no R₀ at this value of the varied input, and perhaps at others.
    Gap {
        name: String,
        value: f64,
        reason: String,
    },
}

impl Note {
    /// Whether the scenario or the model may be at fault, rather than only in need of a remark.
    pub fn is_warning(&self) -> bool {
        !matches!(
            self,
            Self::Averaged
                | Self::OneOffLeftOut
                | Self::Drifting
                | Self::OnlyFills { .. }
                | Self::FirstTwoStrains
                | Self::Extinct { .. }
                | Self::ImportLeftOut { .. }
                | Self::Unsettled { .. }
                | Self::Jump { .. }
                | Self::Gap { .. }
        )
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = |value: &f64| rounded(*value, 6);
        match self {
            Self::OutOfRange { name, value, low, high } => write!(
                f,
                "`{name}` is {}, outside its usual range of {} to {}. It is computed as asked.",
                rounded(*value, 10),
                number(low),
                number(high)
            ),
            Self::Negative { name, day } => {
                write!(
                    f,
                    "`{name}` goes negative on day {}. It is computed as asked, but no population can be below zero.",
                    rounded(*day, 4)
                )
            }
            Self::TallyEnded { name, day, fault: None } => {
                write!(
                    f,
                    "The tally `{name}` overflows on day {} and ends there. The rest of the run goes on.",
                    number(day)
                )
            }
            Self::TallyEnded { name, day, fault } => {
                write!(
                    f,
                    "The tally `{name}` ends on day {}{}. The rest of the run goes on.",
                    number(day),
                    because(fault.as_ref())
                )
            }
            Self::OutputUndefined { name, day, fault } => {
                write!(f, "The output `{name}` has no value on day {}{}.", number(day), because(fault.as_ref()))
            }
            Self::Extinct { strain, day, size } => {
                write!(
                    f,
                    "Strain {strain} falls below {} on day {} and is taken as extinct.",
                    number(size),
                    rounded(*day, 4)
                )
            }
            Self::ImportLeftOut { name, line } => {
                write!(
                    f,
                    "The flow into `{name}` on line {line} brings infection in even when no one is infected. R₀ leaves that import out."
                )
            }
            Self::InfectionLeftOut { line } => {
                write!(
                    f,
                    "The new infections on line {line} do not enter an `infected` compartment, so R₀ does not count them."
                )
            }
            Self::NotPeriodic { period } => write!(
                f,
                "The rates do not repeat every {0} days, as the `period` line says. R₀ is that of the first {0} days repeated for ever.",
                number(period)
            ),
            Self::Unsettled { name } => write!(
                f,
                "Without disease `{name}` never settles, so it has no disease-free value. R₀ does not depend on it."
            ),
            Self::NegativeWithoutDisease { name } => {
                write!(f, "`{name}` is negative in the disease-free state, so R₀ may have no meaning.")
            }
            Self::Averaged => {
                write!(f, "The seasons are on, so these are the results of the model averaged over its period.")
            }
            Self::OnlyFills { name } => {
                write!(f, "Nothing leaves `{name}`, so there is no equilibrium in which anything still enters it.")
            }
            Self::OneOffLeftOut => write!(
                f,
                "R₀ and the long run leave out changes with `t` that do not repeat: those are held as they are on day 0."
            ),
            Self::Drifting => write!(
                f,
                "Without disease the population grows or dwindles for ever. R₀ is the value that it settles to meanwhile."
            ),
            Self::NoNewInfections => {
                write!(f, "No flow is marked as a new infection, so R₀ counts none. Write those flows with `=>`.")
            }
            Self::NoEquilibrium => write!(f, "The search found no equilibrium."),
            Self::NoEndemicState { strain } => write!(
                f,
                "Strain {strain} can invade, yet the search found no equilibrium that holds it. It may grow without bound, or the search may have missed one."
            ),
            Self::SearchCutShort => write!(
                f,
                "The model has too many combinations of empty compartments to search them all, so some equilibria may be missing."
            ),
            Self::BranchLost { name, value } => write!(
                f,
                "A branch could not be followed past `{name}` = {}. What was found of it is shown.",
                number(value)
            ),
            Self::OrbitNotFound { strains } => {
                let list: Vec<String> = strains.iter().map(|strain| format!("strain {strain}")).collect();
                write!(
                    f,
                    "The search for the periodic orbit with {} did not converge.",
                    if list.is_empty() { "no disease".into() } else { list.join(" and ") }
                )
            }
            Self::FirstTwoStrains => write!(f, "The map is that of the first two strains, with the others absent."),
            Self::Jump { name, value } => {
                write!(f, "R₀ jumps past 1 at `{name}` = {} without ever equalling it.", number(value))
            }
            Self::Gap { name, value, reason } => {
                write!(f, "Part of the range is left out, first at `{name}` = {}. {reason}", number(value))
            }
        }
    }
}
