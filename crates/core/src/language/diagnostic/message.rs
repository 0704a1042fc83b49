//! The message of each diagnostic.

use super::{Problem, expected};
use crate::limits;
use denguelab_words::{say, tr};

impl Problem {
    /// What is wrong, in the reader's language.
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
            Self::StrayCharacter(character) => {
                say!("`{}` has no meaning here", character.escape_debug())
            }
            Self::UnclosedText => tr!("this text has no closing quotation mark").into(),
            Self::UnclosedBracket => tr!("this bracket is never closed").into(),
            Self::NumberTooLarge => tr!("this number is too large").into(),
            Self::DoubleStar => tr!("`**` is not an operator").into(),
            Self::MissingOperator(next) => say!("an operator is missing before `{next}`"),
            Self::Expected { what, found, .. } => match found {
                Some(found) => expected::but_found(what, found),
                None => expected::but_line_ends(what),
            },
            Self::UnknownStatement { word, .. } => say!("no statement starts with `{word}`"),
            Self::UnknownFunction { name, .. } => say!("unknown function `{name}`"),
            Self::UnknownName { name, .. } => say!("unknown name `{name}`"),
            Self::ArgumentCount { name, .. } | Self::OwnArgumentCount { name, .. } => {
                say!("`{name}` has the wrong number of arguments")
            }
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
            Self::DaysOfCurve => tr!("the days of a curve must be plain numbers in rising order").into(),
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
                tr!("this range does not go from a lower number to a higher one").into()
            }
            Self::NotScalable(name) => say!("`{name}` is not a parameter, so it cannot be scaled"),
            Self::NotWatchable(name) => say!("`{name}` is not a compartment, a tally or an output"),
            Self::NameOfAction(name) => say!("a measure cannot be named `{name}`"),
            Self::OneSource => tr!("a number of individuals comes from one compartment").into(),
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
                tr!("this must be a whole number that depends only on the indexes").into()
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
                tr!("this flow has no rate, and the equations give no flow with this source and destination").into()
            }
            Self::WhichAreInfected(_) => {
                tr!("the equations do not show clearly which compartments are infected").into()
            }
            Self::AmbiguousDivision => {
                tr!("it is not clear whether this factor is in the numerator or the denominator").into()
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
}
