//! What can be wrong with a model's text, and the words for it.

use crate::limits;
use crate::model::Span;
use denguelab_words::{say, tr};
use std::fmt;

/// One error in a model's text.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub span: Span,
    pub problem: Problem,
}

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
    MissingOperator(String),
    /// `found` is `None` at the end of the line; `form` shows how the statement is written.
    Expected {
        what: &'static str,
        found: Option<String>,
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
    LaterParameter(String),
    /// A name that changes during a run, used where only parameters may be.
    NotFixed(String),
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
    BadLength,
    NotScalable(String),
    NotWatchable(String),
    NameOfAction(String),
    OneSource,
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
    /// An index that neither the line's name, its ends nor a sum gives a value.
    LooseIndex(String),
    NoSuchElement(String),
    NeedsSubscripts(String),
    HasNoElements(String),
    ValueCount {
        given: usize,
        needed: usize,
    },
    /// With the values that each row needs.
    UnevenRows(usize),
    /// `x = …` for a compartment.
    HasEquation(String),
    /// `x(0) = …` for a name that nothing changes.
    NoEquation(String),
    /// An arrow without a rate, which matches no flow of the equations.
    NoSuchFlow,
    /// With a likely list.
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

impl Problem {
    /// What is wrong.
    pub fn message(&self) -> String {
        match self {
            Self::TextTooLong => say!(
                "the model is longer than the limit of {} bytes",
                limits::MODEL_BYTES
            ),
            Self::NameTooLong => say!(
                "this name is longer than the limit of {} characters",
                limits::NAME_LENGTH
            ),
            Self::NestedTooDeeply => {
                say!(
                    "this expression is nested deeper than the limit of {} levels",
                    limits::NESTING
                )
            }
            Self::TooManyCompartments => {
                say!(
                    "there are more compartments and tallies than the limit of {}",
                    limits::COMPARTMENTS
                )
            }
            Self::NoCompartments => tr!("the model has no compartment").into(),
            Self::StrayCharacter(c) => say!("`{}` has no meaning here", c.escape_debug()),
            Self::UnclosedText => tr!("this text has no closing quotation mark").into(),
            Self::UnclosedBracket => tr!("this bracket is never closed").into(),
            Self::NumberTooLarge => tr!("this number is too large").into(),
            Self::DoubleStar => tr!("`**` is not an operator").into(),
            Self::MissingOperator(next) => say!("an operator is missing before `{next}`"),
            Self::Expected {
                what,
                found: Some(found),
                ..
            } => say!("expected {what}, but found `{found}`"),
            Self::Expected {
                what, found: None, ..
            } => say!("expected {what}, but the line ends"),
            Self::UnknownStatement { word, .. } => say!("no statement starts with `{word}`"),
            Self::UnknownFunction { name, .. } => say!("unknown function `{name}`"),
            Self::UnknownName { name, .. } => say!("unknown name `{name}`"),
            Self::ArgumentCount { name, .. } => say!("`{name}` has the wrong number of arguments"),
            Self::Reserved(name) => say!("`{name}` is built in and cannot be declared"),
            Self::DeclaredTwice { name, first_line } => {
                say!("`{name}` is already declared on line {first_line}")
            }
            Self::GivenTwice(what) => say!("`{what}` is given twice"),
            Self::Circular(name) => say!("`{name}` is defined in terms of itself"),
            Self::LaterParameter(name) => {
                say!("the parameter `{name}` is used before it is declared")
            }
            Self::StateInCurve => tr!("a curve cannot depend on a compartment").into(),
            Self::DaysOfCurve => tr!("the days of a curve must be plain numbers that rise").into(),
            Self::PeriodOfCurve => {
                tr!("the period must be a plain number, since a curve repeats with it").into()
            }
            Self::PastPeriod(days) => {
                say!("this point is more than the period of {days} days after the first")
            }
            Self::TooManyNamedPoints => {
                say!(
                    "a curve has at most {} points that are not plain numbers",
                    limits::NAMED_POINTS
                )
            }
            Self::NotFixed(name) => {
                say!("`{name}` changes during a run, so it cannot be used here")
            }
            Self::NotANumber(name) => {
                say!("`{name}` is not a fixed number, so it cannot be used here")
            }
            Self::TallyInFlow(name) => say!("a flow cannot depend on the tally `{name}`"),
            Self::NotACompartment(name) => say!("`{name}` is not a compartment"),
            Self::NotAParameter(name) => say!("`{name}` is not a parameter or an initial value"),
            Self::FlowWithoutEnds => tr!("this flow has neither a source nor a destination").into(),
            Self::FlowToItself(name) => say!("this flow leads from `{name}` to itself"),
            Self::InTwoGroups(name) => say!("`{name}` is already in a group"),
            Self::BadStrain => say!("a strain is a whole number from 1 to {}", limits::STRAINS),
            Self::BadRange => {
                tr!("this range does not run from a lower number to a higher one").into()
            }
            Self::NotScalable(name) => say!("`{name}` is not a parameter, so it cannot be scaled"),
            Self::NotWatchable(name) => say!("`{name}` is not a compartment, a tally or an output"),
            Self::NameOfAction(name) => say!("a measure cannot be named `{name}`"),
            Self::OneSource => tr!("a number of individuals comes from one compartment").into(),
            Self::OwnArgumentCount { name, .. } => {
                say!("`{name}` has the wrong number of arguments")
            }
            Self::Delay(name) => say!("`{name}` can be read only at the present time"),
            Self::MisplacedStart(name) => {
                say!("`{name}(0)` can be used only in another initial value")
            }
            Self::ExpandsTooFar => say!(
                "the text expands to more than the limit of {} terms",
                limits::EXPANDED_TERMS
            ),
            Self::BadIndex => say!(
                "an index has from 1 to {} values, in rising order",
                limits::INDEX_VALUES
            ),
            Self::BadSubscript => {
                tr!("this must be a whole number that follows from the indexes alone").into()
            }
            Self::NotAnIndex(name) => say!("`{name}` is neither an index nor one of its values"),
            Self::LooseIndex(name) => say!("the index `{name}` has no value here"),
            Self::NoSuchElement(name) => say!("there is no element `{name}`"),
            Self::NeedsSubscripts(name) => say!("`{name}` has several elements"),
            Self::HasNoElements(name) => say!("`{name}` is declared without an index"),
            Self::ValueCount { given, needed } => {
                say!("there are {given} values for {needed} elements")
            }
            Self::UnevenRows(width) => say!("each row needs {width} values"),
            Self::HasEquation(name) => {
                say!("`{name}` is a compartment, so it cannot be defined too")
            }
            Self::NoEquation(name) => {
                say!("`{name}` has an initial value, but no equation or flow")
            }
            Self::NoSuchFlow => {
                tr!("this flow has no rate, and the equations give none with these ends").into()
            }
            Self::WhichAreInfected(_) => {
                tr!("the equations do not show for sure which compartments are infected").into()
            }
            Self::AmbiguousDivision => {
                tr!("it is not clear whether this factor is above or below the line").into()
            }
            Self::AmbiguousExponent => {
                tr!("it is not clear whether this factor is part of the exponent").into()
            }
            Self::AmbiguousProduct { word, .. } => {
                say!("`{word}` can be read as more than one product")
            }
            Self::BadDelay => {
                tr!("a curve can be read only at `t` minus a number or a parameter").into()
            }
            Self::BadStep => tr!("a slider's step must be a number above 0").into(),
            Self::BadLength => say!(
                "this must be above 0 and within the limit of {} days",
                limits::DAYS
            ),
        }
    }

    /// What to try.
    pub fn hint(&self) -> String {
        let hint = match self {
            Self::UnknownStatement {
                suggestion: Some(name),
                ..
            }
            | Self::UnknownFunction {
                suggestion: Some(name),
                ..
            }
            | Self::UnknownName {
                suggestion: Some(name),
                ..
            } => return say!("did you mean `{name}`?"),
            Self::Expected {
                form,
                found: Some(found),
                ..
            } if found == "," && !form.contains(',') => {
                return say!("a decimal takes a point, not a comma; write it like `{form}`");
            }
            Self::Expected {
                found: Some(found), ..
            } if found == ";" => tr!("write one statement on each line"),
            Self::Expected {
                found: Some(found), ..
            } if found == "'" => tr!("put text in double quotation marks"),
            Self::Expected { form, .. } | Self::ArgumentCount { form, .. } => {
                return say!("write it like `{form}`");
            }
            Self::UnknownName { name, .. } if name.ends_with(['²', '³']) => {
                tr!("write `^` for a power")
            }
            Self::UnknownName { name, .. } if super::is_function(name) => {
                return say!("write it like `{}`", format!("{name}(…)"));
            }
            Self::UnknownFunction { name, .. } if name == "log2" => {
                return say!("write it like `{}`", "log(x)/log(2)");
            }
            Self::OwnArgumentCount { name, parameters } => {
                return say!("write it like `{}`", format!("{name}({parameters})"));
            }
            Self::NeedsSubscripts(name) => {
                return say!("write one of them, as in `{name}[k]`, or `sum(k, {name}[k])`");
            }
            Self::HasEquation(name) => return say!("for its initial value write `{name}(0) =`"),
            Self::WhichAreInfected(list) => return say!("add a line such as `infected {list}`"),
            Self::AmbiguousDivision => return say!("write `{}` or `{}`", "a/(b c)", "(a/b) c"),
            Self::AmbiguousExponent => return say!("write `{}` or `{}`", "x^(a b)", "x^(a) b"),
            Self::AmbiguousProduct {
                readings: [first, second],
                ..
            } => {
                return say!("write `{}` or `{}`", first, second);
            }
            Self::BadDelay => {
                tr!("write it like `rain(t - 14)`; to multiply, write `*` before the bracket")
            }
            Self::OneSource | Self::HasNoElements(_) => tr!("check the subscripts"),
            Self::Delay(_) => tr!(
                "only a `curve` can be read earlier, so use a chain of stages for a delay; to multiply, write `*` before the bracket"
            ),
            Self::MisplacedStart(_) => {
                tr!("make that value a parameter, and use it in both places")
            }
            Self::ExpandsTooFar => {
                tr!("use fewer values of the indexes, or give a long sum a name with `let`")
            }
            Self::BadIndex | Self::NotAnIndex(_) => {
                tr!("declare an index like `index k = 1..4` or `index a = child, adult`")
            }
            Self::BadSubscript => tr!("write it like `E[n + 1]`"),
            Self::LooseIndex(_) => {
                tr!("put it in the line's own name or ends, or add over it with `sum`")
            }
            Self::NoSuchElement(_) => {
                tr!("check the subscripts, or leave this case out with `where`")
            }
            Self::ValueCount { .. } | Self::UnevenRows(_) => {
                tr!("give one value for all, or one each, with `;` between rows")
            }
            Self::NoEquation(_) => tr!("check its spelling, or add its equation"),
            Self::NoSuchFlow => tr!("write it like `I -> R : gamma*I`"),
            Self::UnknownName { .. } => {
                tr!("declare it with a `param`, `state`, `infected` or `let` line")
            }
            Self::UnknownStatement { .. } => {
                tr!(
                    "a line is an equation such as `dI/dt = …`, a value such as `a = 0.3` or a flow such as `I -> R : gamma*I`, or starts with a word such as `param`"
                )
            }
            Self::UnknownFunction { .. } => {
                tr!(
                    "to multiply, write `*` before the bracket; or define the function, as in `let f(x) = x^2`"
                )
            }
            Self::TextTooLong | Self::TooManyCompartments => {
                tr!("check that this is the right file, or make the model smaller")
            }
            Self::NameTooLong => {
                tr!("use a short name, and put the description in a label in quotation marks")
            }
            Self::NestedTooDeeply => tr!("give the inner parts names of their own with `let`"),
            Self::NoCompartments => tr!("add one with a line such as `state S = 1000`"),
            Self::StrayCharacter('{' | '}') => tr!("use round brackets"),
            Self::StrayCharacter('→' | '⇒') => {
                tr!("write `->` for a flow and `=>` for a new infection")
            }
            Self::StrayCharacter('%') => tr!("write a percentage as a share, such as 0.5"),
            Self::StrayCharacter(_) => tr!("remove it, or put `#` before it to start a comment"),
            Self::UnclosedText => tr!("end it with `\"` on the same line"),
            Self::UnclosedBracket => tr!("add the missing bracket"),
            Self::NumberTooLarge => tr!("numbers go up to about 1e308"),
            Self::DoubleStar => tr!("write `^` for a power"),
            Self::MissingOperator(_) => tr!("write `*` to multiply"),
            Self::Reserved(_) => tr!("`t` is the time and `pi` is 3.14159…; choose another name"),
            Self::DeclaredTwice { .. } => tr!("rename or remove one of the two"),
            Self::GivenTwice(_) | Self::InTwoGroups(_) => tr!("remove one of the two"),
            Self::Circular(_) => tr!("follow the names that it uses, and break the circle"),
            Self::LaterParameter(_) => {
                tr!("a solved parameter may use only earlier ones; move its line up")
            }
            Self::NotFixed(_) => {
                tr!(
                    "only numbers and parameters may be used here; `let` names a quantity that changes"
                )
            }
            Self::NotANumber(_) | Self::PeriodOfCurve | Self::TooManyNamedPoints => {
                tr!("write a plain number or a fraction")
            }
            Self::StateInCurve => tr!("use `let` or `output` for that"),
            Self::DaysOfCurve => tr!("write it like `curve T = 15: 25.1, 46: 25.2`"),
            Self::PastPeriod(_) => tr!("list one period only, or state a longer `period`"),
            Self::TallyInFlow(_) => {
                tr!("a tally only counts; make it a `state` if it is to affect the model")
            }
            Self::NotACompartment(_) => tr!("use a name declared with `state` or `infected`"),
            Self::NotAParameter(_) => {
                tr!("use a name declared with `param`, `state` or `infected`")
            }
            Self::FlowWithoutEnds => tr!("name a compartment on at least one side of the arrow"),
            Self::FlowToItself(_) => tr!("for births leave the source empty, as in `-> S : mu*N`"),
            Self::BadStrain => tr!("write it like `infected I = 10 strain 2`"),
            Self::BadRange => tr!("write it like `in 0..2`"),
            Self::NotScalable(_) => {
                tr!("use a name declared with `param`; `move` acts on compartments")
            }
            Self::NotWatchable(_) => tr!("declare the quantity with an `output` line"),
            Self::NameOfAction(_) => tr!("give it a name of its own, such as `spraying`"),
            Self::BadStep => tr!("write it like `step 1`"),
            Self::BadLength => tr!("give a number of days, such as 365"),
        };
        hint.into()
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Span { line, column, .. } = self.span;
        f.write_str(&say!(
            "line {line}, column {column}: {} ({})",
            self.problem.message(),
            self.problem.hint()
        ))
    }
}
