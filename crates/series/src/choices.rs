//! What the user may choose about a file, and the guesses, notes and refusals of a reading.

use crate::weather::Kind;
use std::fmt;

/// Something about a file that is guessed unless it is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setting {
    Sheet,
    Separator,
    Header,
    Time,
    Column,
    Where,
    Order,
    Decimal,
    Weeks,
    Year,
    Step,
    Counts,
    Repeats,
    Gaps,
    By,
    From,
    To,
    Encoding,
    /// The unit of a column of weather.
    Unit,
}

impl Setting {
    /// Each setting with its name, and its values if they are few.
    pub const ALL: &[(Self, &str, &[&str])] = &[
        (Self::Sheet, "sheet", &[]),
        (
            Self::Separator,
            "separator",
            &[
                "tab",
                "semicolon",
                "bar",
                "comma",
                "spaces",
                "space",
                "none",
            ],
        ),
        (Self::Header, "header", &[]),
        (Self::Time, "time", &[]),
        (Self::Column, "column", &[]),
        (Self::Where, "where", &[]),
        (Self::Order, "order", &["dmy", "mdy", "ymd"]),
        (Self::Decimal, "decimal", &["point", "comma"]),
        (Self::Weeks, "weeks", &["sunday", "iso"]),
        (Self::Year, "year", &[]),
        (Self::Step, "step", &[]),
        (Self::Counts, "counts", &["new", "cumulative", "rows"]),
        (Self::Repeats, "repeats", &["sum", "first", "last"]),
        (Self::Gaps, "gaps", &["gaps", "zero"]),
        (Self::By, "by", &["row", "day", "week", "month", "year"]),
        (Self::From, "from", &[]),
        (Self::To, "to", &[]),
        (Self::Encoding, "encoding", &[]),
        (Self::Unit, "unit", &[]),
    ];

    pub fn name(self) -> &'static str {
        let (_, name, _) = Self::ALL[self as usize];
        name
    }
}

/// The settings that the user has chosen.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Choices {
    values: Vec<(Setting, String)>,
    /// `None` if cases are to be read.
    weather: Option<Kind>,
}

impl Choices {
    /// Reads the chosen column as weather of this kind, instead of as cases.
    pub fn as_weather(mut self, kind: Kind) -> Self {
        self.weather = Some(kind);
        self
    }

    pub(crate) fn weather(&self) -> Option<Kind> {
        self.weather
    }

    pub fn with(mut self, setting: Setting, value: &str) -> Self {
        self.values.retain(|(chosen, _)| *chosen != setting);
        self.values.push((setting, value.trim().into()));
        self
    }

    pub fn without(mut self, settings: &[Setting]) -> Self {
        self.values.retain(|(chosen, _)| !settings.contains(chosen));
        self
    }

    pub fn get(&self, setting: Setting) -> Option<&str> {
        let (_, value) = self.values.iter().find(|(chosen, _)| *chosen == setting)?;
        Some(value)
    }
}

/// The current value of a setting, and what else it could be.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Guess {
    pub setting: Setting,
    pub label: String,
    /// `None` while the user must choose.
    pub current: Option<String>,
    /// Each value with its text. With none, the value is typed.
    pub options: Vec<(String, String)>,
}

/// Something that was assumed, left out or filled in. Backticks set off the file's own text.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Note {
    pub text: String,
    pub is_warning: bool,
}

impl Note {
    pub(crate) fn remark(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            is_warning: false,
        }
    }

    pub(crate) fn warning(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            is_warning: true,
        }
    }
}

/// Why there is no series, or no analysis of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Refusal {
    pub text: String,
    /// The setting that can put it right, with values to try.
    pub remedy: Option<(Setting, Vec<String>)>,
    /// Whether the file is valid, and only needs the user to choose.
    pub is_question: bool,
}

impl Refusal {
    pub(crate) fn new(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            remedy: None,
            is_question: false,
        }
    }

    /// A refusal that a change of `setting` may put right.
    pub(crate) fn about(setting: Setting, text: impl Into<String>) -> Self {
        Self {
            remedy: Some((setting, Vec::new())),
            ..Self::new(text)
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl std::error::Error for Refusal {}
