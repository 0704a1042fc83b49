//! Diagnostics: what can be wrong with a model's text, as data.

pub(super) mod expected;
mod hint;
mod message;

use crate::model::Span;
use denguelab_words::say;
use std::fmt;

/// One error in a model's text.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub span: Span,
    pub problem: Problem,
}

impl Diagnostic {
    pub(super) fn new(span: Span, problem: Problem) -> Self {
        Self { span, problem }
    }
}

/// The kinds of error. A `String` is the name at fault, unless a comment says otherwise.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Problem {
    TextTooLong,
    NameTooLong,
    NestedTooDeeply,
    TooManyCompartments,
    NoCompartments,
    StrayCharacter(char),
    UnclosedText,
    UnclosedBracket,
    NumberTooLarge,
    DoubleStar,
    /// With the number that follows a factor.
    MissingOperator(String),
    /// A syntax error.
    Expected {
        /// A symbol in backticks, or a phrase in English.
        what: &'static str,
        /// `None` at the end of the line.
        found: Option<String>,
        /// An example of the statement.
        form: &'static str,
    },
    UnknownStatement {
        word: String,
        suggestion: Option<String>,
    },
    UnknownFunction {
        name: String,
        suggestion: Option<String>,
    },
    UnknownName {
        name: String,
        suggestion: Option<String>,
    },
    ArgumentCount {
        name: String,
        form: &'static str,
    },
    Reserved(String),
    DeclaredTwice {
        name: String,
        first_line: usize,
    },
    GivenTwice(String),
    Circular(String),
    /// A parameter that an earlier `solve` line uses.
    LaterParameter(String),
    /// A name that changes during a run, used where only parameters may be.
    NotFixed(String),
    /// A name that is used where only plain numbers may be.
    NotANumber(String),
    TallyInFlow(String),
    NotACompartment(String),
    NotAParameter(String),
    FlowWithoutEnds,
    FlowToItself(String),
    InTwoGroups(String),
    BadStrain,
    BadRange,
    BadStep,
    /// A `period` or `days` that is out of range.
    BadLength,
    NotScalable(String),
    /// A name that cannot trigger a measure.
    NotWatchable(String),
    /// A measure that is named `scale` or `move`.
    NameOfAction(String),
    /// `move N from` with several sources.
    OneSource,
    /// The wrong number of arguments for a function that the model defines.
    OwnArgumentCount {
        name: String,
        parameters: String,
    },
    /// `X(t - tau)`.
    Delay(String),
    /// `X(0)` outside an initial value.
    MisplacedStart(String),
    ExpandsTooFar,
    BadIndex,
    BadSubscript,
    NotAnIndex(String),
    /// An index that is bound by neither the line's name, its ends nor a sum.
    LooseIndex(String),
    NoSuchElement(String),
    NeedsSubscripts(String),
    HasNoElements(String),
    ValueCount {
        given: usize,
        needed: usize,
    },
    /// With the number of values that each row needs.
    UnevenRows(usize),
    /// `x = …` for a compartment.
    HasEquation(String),
    /// `x(0) = …` for a name that nothing changes.
    NoEquation(String),
    /// An arrow without a rate, which matches no flow of the equations.
    NoSuchFlow,
    /// With a list of the compartments that are likely to be infected.
    WhichAreInfected(String),
    StateInCurve,
    DaysOfCurve,
    PeriodOfCurve,
    /// With the period in days.
    PastPeriod(f64),
    TooManyNamedPoints,
    /// `a / b c`.
    AmbiguousDivision,
    /// `e^-a b`.
    AmbiguousExponent,
    /// An unknown word, with two products of known names that it could be.
    AmbiguousProduct {
        word: String,
        readings: [String; 2],
    },
    /// A curve that is read at some other time than `t` less a fixed delay.
    BadDelay,
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Span { line, column, .. } = self.span;
        let message = self.problem.message();
        let hint = self.problem.hint();
        f.write_str(&say!(
            "line {line}, column {column}: {} ({})",
            message,
            hint
        ))
    }
}
