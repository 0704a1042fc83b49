//! The hint that goes with each diagnostic.

use super::Problem;
use crate::language::is_function;
use denguelab_words::{say, tr};

impl Problem {
    /// What to try, in the reader's language. The special cases come first.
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
            Self::UnknownName { name, .. } if is_function(name) => {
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
                "only a `curve` can be read at an earlier time, so use a chain of stages for a delay; to multiply, write `*` before the bracket"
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
                tr!(
                    "put it in the name that the line defines or at an end of its arrow, or sum over it with `sum`"
                )
            }
            Self::NoSuchElement(_) => {
                tr!("check the subscripts, or exclude this case with `where`")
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
            Self::StrayCharacter('%') => tr!("write a percentage as a proportion, such as 0.5"),
            Self::StrayCharacter(_) => tr!("remove it, or put `#` before it to start a comment"),
            Self::UnclosedText => tr!("end it with `\"` on the same line"),
            Self::UnclosedBracket => tr!("add the missing bracket"),
            Self::NumberTooLarge => tr!("numbers go up to about 1e308"),
            Self::DoubleStar => tr!("write `^` for a power"),
            Self::MissingOperator(_) => tr!("write `*` to multiply"),
            Self::Reserved(_) => tr!("`t` is the time and `pi` is 3.14159…; choose another name"),
            Self::DeclaredTwice { .. } => tr!("rename or remove one of the two"),
            Self::GivenTwice(_) | Self::InTwoGroups(_) => tr!("remove one of the two"),
            Self::Circular(_) => {
                tr!("follow the names that it uses, and remove the circular reference")
            }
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
                tr!("a tally only counts; make it a `state` if it should affect the model")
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
