//! An operation that has no finite value.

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
