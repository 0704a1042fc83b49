//! Why a file is not opened.

use crate::limits;
use denguelab_words::{say, tr};
use std::fmt;

/// The most characters of the file that a message quotes.
const QUOTED_LENGTH: usize = 80;

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Refusal {
    /// The line of the file, from 1.
    pub line: Option<usize>,
    pub reason: Reason,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Reason {
    TooLarge,
    TooDeep,
    /// With the XML parser's own words.
    BadXml(String),
    NotSbml,
    /// An element, attribute or word that is missing, misplaced or wrongly written.
    Malformed(String),
    UnknownName(String),
    DefinedTwice(String),
    Circular(String),
    NoValue(String),
    /// An element or a function that the model language has no counterpart of.
    Unsupported(String),
    /// A package of SBML level 3.
    Package(String),
    Event(String),
    Delay,
    DiscreteTime,
    /// An array whose size or subscript is at fault.
    Subscript(String),
    MissingValues(Vec<MissingValue>),
    BadValues(String),
    /// The model language's first error in the converted text.
    Language(String),
}

/// A value that an odin file leaves to R.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MissingValue {
    pub name: String,
    /// The comment on its line.
    pub label: Option<String>,
    /// The number of its subscripts.
    pub rank: usize,
}

impl Reason {
    pub(crate) fn at(self, line: usize) -> Refusal {
        Refusal {
            line: Some(line),
            reason: self,
        }
    }

    /// Whether the file is sound, and only says something that cannot be expressed.
    pub(crate) fn is_inexpressible(&self) -> bool {
        matches!(self, Self::Unsupported(_) | Self::Delay)
    }
}

impl Refusal {
    pub(crate) fn or_at(mut self, line: usize) -> Self {
        self.line = self.line.or(Some(line));
        self
    }
}

impl From<Reason> for Refusal {
    fn from(reason: Reason) -> Self {
        Self { line: None, reason }
    }
}

/// A part of the file, made short and free of the marks that messages use.
pub(crate) fn quoted(text: &str) -> String {
    let characters = text.chars().take(QUOTED_LENGTH);
    let visible = |character: char| {
        if character == '`' || character.is_control() {
            format!("U+{:04X}", u32::from(character))
        } else {
            character.to_string()
        }
    };
    characters.map(visible).collect()
}

impl fmt::Display for Reason {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match self {
            Self::TooLarge => say!(
                "The model is too large. The limits are {} bytes in the file, and {} terms once functions and arrays are written out.",
                limits::FILE_BYTES,
                limits::TERMS
            ),
            Self::TooDeep => say!("The file nests more than {} levels deep.", limits::DEPTH),
            Self::BadXml(cause) => say!("The XML cannot be read ({}).", quoted(cause)),
            Self::NotSbml => tr!("The file is not an SBML model of level 2 or 3.").into(),
            Self::Malformed(part) => {
                say!(
                    "`{}` is missing, misplaced or wrongly written.",
                    quoted(part)
                )
            }
            Self::UnknownName(name) => say!("The file does not define `{}`.", quoted(name)),
            Self::DefinedTwice(name) => say!("The file defines `{}` twice.", quoted(name)),
            Self::Circular(name) => say!("`{}` is defined in terms of itself.", quoted(name)),
            Self::NoValue(name) => say!("The file gives `{}` no finite value.", quoted(name)),
            Self::Unsupported(part) => {
                say!("The model language has nothing like `{}`.", quoted(part))
            }
            Self::Package(name) => say!("The SBML package `{}` is not supported.", quoted(name)),
            Self::Event(name) => say!(
                "The event `{}` cannot be expressed. An event may change parameters or move individuals at a fixed time, or change parameters once when a state passes a level.",
                quoted(name)
            ),
            Self::Delay => tr!(
                "The model language has no `delay`. In the dynamics, use a chain of stages instead."
            )
            .into(),
            Self::DiscreteTime => {
                tr!("`update` makes this a model in discrete time. Only `deriv` is read.").into()
            }
            Self::Subscript(name) => say!(
                "A size or a subscript of `{}` is missing, is out of range, or is not a fixed whole number.",
                quoted(name)
            ),
            Self::MissingValues(missing) => {
                let names: Vec<String> = missing.iter().map(|value| quoted(&value.name)).collect();
                say!("The file leaves these values to R: {}.", names.join(", "))
            }
            Self::BadValues(name) => say!(
                "`{}` needs one number, or one for each element. Put commas between numbers, and semicolons between rows.",
                quoted(name)
            ),
            Self::Language(error) => say!("The converted model has an error: {}", error),
        };
        formatter.write_str(&text)
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => formatter.write_str(&say!("Line {} of the file: {}", line, self.reason)),
            None => self.reason.fmt(formatter),
        }
    }
}

impl std::error::Error for Refusal {}
