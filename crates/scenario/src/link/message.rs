//! What is said to the user about a link, a model or an answer.

use denguelab_core::{Failure, Note};
use serde::{Deserialize, Serialize};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Level {
    Error,
    Warning,
    Remark,
}

/// Plain text, in which backticks set off names and values.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Message {
    pub level: Level,
    pub text: String,
    /// The link key that is its cause.
    pub key: Option<String>,
    /// The line and column of the model's text that are its cause.
    pub place: Option<(usize, usize)>,
    /// The name at that place, if the fault is that nothing declares it.
    pub undeclared: Option<String>,
    /// The name that was likely meant there.
    pub suggestion: Option<Box<str>>,
}

/// Characters of a key or value that a message quotes.
const QUOTED_LENGTH: usize = 60;

/// Users' text, shortened and with nothing in it that could steer a terminal or end a quotation.
pub(crate) fn quote(text: &str) -> String {
    let safe = |c: char| {
        if c.is_control() || c == '`' {
            '\u{fffd}'
        } else {
            c
        }
    };
    text.chars()
        .take(QUOTED_LENGTH)
        .map(safe)
        .chain(text.chars().nth(QUOTED_LENGTH).map(|_| '…'))
        .collect()
}

impl Message {
    pub fn new(level: Level, text: impl Into<String>) -> Self {
        Self {
            level,
            text: text.into(),
            key: None,
            place: None,
            undeclared: None,
            suggestion: None,
        }
    }

    pub fn error(text: impl Into<String>) -> Self {
        Self::new(Level::Error, text)
    }

    /// An error that quotes the key and value at fault.
    pub fn about_pair(key: &str, value: &str, reason: impl fmt::Display) -> Self {
        let reason = reason.to_string();
        let stop = if reason.ends_with(['.', '?']) {
            ""
        } else {
            "."
        };
        Self {
            key: Some(key.into()),
            ..Self::error(format!("`{}={}`: {reason}{stop}", quote(key), quote(value)))
        }
    }
}

impl From<Failure> for Message {
    fn from(failure: Failure) -> Self {
        Self::error(failure.to_string())
    }
}

impl From<&Note> for Message {
    fn from(note: &Note) -> Self {
        let key = if let Note::OutOfRange { name, .. } = note {
            Some(super::keys::for_name(name))
        } else {
            None
        };
        Self {
            key,
            ..Self::new(
                if note.is_warning() {
                    Level::Warning
                } else {
                    Level::Remark
                },
                note.to_string(),
            )
        }
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl From<&denguelab_series::Note> for Message {
    fn from(note: &denguelab_series::Note) -> Self {
        Self::new(
            if note.is_warning {
                Level::Warning
            } else {
                Level::Remark
            },
            note.text.clone(),
        )
    }
}
