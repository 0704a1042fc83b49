//! The sentences that name a [`Fault`]. There is one for each kind, so that each is translated
//! whole.

use super::fault::{Fault, FaultKind};
use denguelab_words::say;
use std::fmt;

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            kind,
            line,
            expression,
        } = self;
        let phrase = match kind {
            FaultKind::DivisionByZero => say!("a division by zero in `{expression}` (line {line})"),
            FaultKind::LogarithmOfNonPositive => {
                say!("the logarithm of zero or a negative number in `{expression}` (line {line})")
            }
            FaultKind::RootOfNegative => {
                say!("a root of a negative number in `{expression}` (line {line})")
            }
            FaultKind::Overflow => say!("an overflow in `{expression}` (line {line})"),
        };
        f.write_str(&phrase)
    }
}

pub fn undefined_value(name: &str, fault: Option<&Fault>) -> String {
    let Some(fault) = fault else {
        return say!("`{name}` has no value.");
    };
    let expression = &fault.expression;
    let line = fault.line;
    match fault.kind {
        FaultKind::DivisionByZero => say!(
            "`{name}` has no value: there is a division by zero in `{expression}` (line {line})."
        ),
        FaultKind::LogarithmOfNonPositive => say!(
            "`{name}` has no value: there is the logarithm of zero or a negative number in `{expression}` (line {line})."
        ),
        FaultKind::RootOfNegative => say!(
            "`{name}` has no value: there is a root of a negative number in `{expression}` (line {line})."
        ),
        FaultKind::Overflow => {
            say!("`{name}` has no value: there is an overflow in `{expression}` (line {line}).")
        }
    }
}

pub fn undefined_rate(name: &str, day: &str, fault: Option<&Fault>) -> String {
    let Some(fault) = fault else {
        return say!("On day {day} the rate of change of `{name}` has no value.");
    };
    let expression = &fault.expression;
    let line = fault.line;
    match fault.kind {
        FaultKind::DivisionByZero => say!(
            "On day {day} the rate of change of `{name}` has no value: there is a division by zero in `{expression}` (line {line})."
        ),
        FaultKind::LogarithmOfNonPositive => say!(
            "On day {day} the rate of change of `{name}` has no value: there is the logarithm of zero or a negative number in `{expression}` (line {line})."
        ),
        FaultKind::RootOfNegative => say!(
            "On day {day} the rate of change of `{name}` has no value: there is a root of a negative number in `{expression}` (line {line})."
        ),
        FaultKind::Overflow => say!(
            "On day {day} the rate of change of `{name}` has no value: there is an overflow in `{expression}` (line {line})."
        ),
    }
}

pub fn undefined_output(name: &str, day: &str, fault: Option<&Fault>) -> String {
    let Some(fault) = fault else {
        return say!("The output `{name}` has no value on day {day}.");
    };
    let expression = &fault.expression;
    let line = fault.line;
    match fault.kind {
        FaultKind::DivisionByZero => say!(
            "The output `{name}` has no value on day {day}: there is a division by zero in `{expression}` (line {line})."
        ),
        FaultKind::LogarithmOfNonPositive => say!(
            "The output `{name}` has no value on day {day}: there is the logarithm of zero or a negative number in `{expression}` (line {line})."
        ),
        FaultKind::RootOfNegative => say!(
            "The output `{name}` has no value on day {day}: there is a root of a negative number in `{expression}` (line {line})."
        ),
        FaultKind::Overflow => say!(
            "The output `{name}` has no value on day {day}: there is an overflow in `{expression}` (line {line})."
        ),
    }
}

pub fn undefined_everywhere(fault: &Fault) -> String {
    let expression = &fault.expression;
    let line = fault.line;
    match fault.kind {
        FaultKind::DivisionByZero => say!(
            "The rates have no value: there is a division by zero in `{expression}` (line {line})."
        ),
        FaultKind::LogarithmOfNonPositive => say!(
            "The rates have no value: there is the logarithm of zero or a negative number in `{expression}` (line {line})."
        ),
        FaultKind::RootOfNegative => say!(
            "The rates have no value: there is a root of a negative number in `{expression}` (line {line})."
        ),
        FaultKind::Overflow => {
            say!("The rates have no value: there is an overflow in `{expression}` (line {line}).")
        }
    }
}

pub fn undefined_without_disease(fault: Option<&Fault>) -> String {
    let Some(fault) = fault else {
        return say!("There is no R₀, because the rates have no value when no one is infected.");
    };
    let expression = &fault.expression;
    let line = fault.line;
    match fault.kind {
        FaultKind::DivisionByZero => say!(
            "There is no R₀, because the rates have no value when no one is infected: there is a division by zero in `{expression}` (line {line})."
        ),
        FaultKind::LogarithmOfNonPositive => say!(
            "There is no R₀, because the rates have no value when no one is infected: there is the logarithm of zero or a negative number in `{expression}` (line {line})."
        ),
        FaultKind::RootOfNegative => say!(
            "There is no R₀, because the rates have no value when no one is infected: there is a root of a negative number in `{expression}` (line {line})."
        ),
        FaultKind::Overflow => say!(
            "There is no R₀, because the rates have no value when no one is infected: there is an overflow in `{expression}` (line {line})."
        ),
    }
}

pub fn tally_ended(name: &str, day: &str, fault: Option<&Fault>) -> String {
    let Some(fault) = fault else {
        return say!(
            "The tally `{name}` overflows on day {} and ends there. The rest of the run goes on.",
            day
        );
    };
    let expression = &fault.expression;
    let line = fault.line;
    match fault.kind {
        FaultKind::DivisionByZero => say!(
            "The tally `{name}` ends on day {day}: there is a division by zero in `{expression}` (line {line}). The rest of the run goes on."
        ),
        FaultKind::LogarithmOfNonPositive => say!(
            "The tally `{name}` ends on day {day}: there is the logarithm of zero or a negative number in `{expression}` (line {line}). The rest of the run goes on."
        ),
        FaultKind::RootOfNegative => say!(
            "The tally `{name}` ends on day {day}: there is a root of a negative number in `{expression}` (line {line}). The rest of the run goes on."
        ),
        FaultKind::Overflow => say!(
            "The tally `{name}` ends on day {day}: there is an overflow in `{expression}` (line {line}). The rest of the run goes on."
        ),
    }
}
