//! An operation without a value, and the words for it.

use denguelab_words::{say, tr};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    DivisionByZero,
    LogarithmOfNonPositive,
    RootOfNegative,
    Overflow,
}

/// What went wrong, and where it is written.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fault {
    pub kind: FaultKind,
    pub line: usize,
    pub expression: String,
}

pub(super) fn because(fault: Option<&Fault>) -> String {
    fault.map_or_else(String::new, |fault| say!(": there is {fault}"))
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = match self.kind {
            FaultKind::DivisionByZero => tr!("a division by zero"),
            FaultKind::LogarithmOfNonPositive => tr!("the logarithm of zero or a negative number"),
            FaultKind::RootOfNegative => tr!("a root of a negative number"),
            FaultKind::Overflow => tr!("an overflow"),
        };
        f.write_str(&say!(
            "{kind} in `{}` (line {})",
            self.expression,
            self.line
        ))
    }
}
