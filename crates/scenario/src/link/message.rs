//! Errors, warnings and remarks about a link, a model or an answer.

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
    /// The name at that position, if the error is that nothing declares it.
    pub undeclared: Option<String>,
    /// The name that was likely meant there.
    pub suggestion: Option<Box<str>>,
}

/// The most characters of a key or value that a message quotes.
const QUOTED_LENGTH: usize = 60;

/// Shortens a user's text for quoting, and replaces its control characters and backticks.
pub(crate) fn quote(text: &str) -> String {
    let mut characters = text.chars();
    let mut quoted = String::new();
    for character in characters.by_ref().take(QUOTED_LENGTH) {
        let is_unsafe = character.is_control() || character == '`';
        quoted.push(if is_unsafe { '\u{fffd}' } else { character });
    }
    if characters.next().is_some() {
        quoted.push('…');
    }
    quoted
}

/// Appends a message unless it is already in the list.
pub(crate) fn push_unique(messages: &mut Vec<Message>, message: Message) {
    if !messages.contains(&message) {
        messages.push(message);
    }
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

    pub(crate) fn warning(text: impl Into<String>) -> Self {
        Self::new(Level::Warning, text)
    }

    pub(crate) fn remark(text: impl Into<String>) -> Self {
        Self::new(Level::Remark, text)
    }

    /// A warning if `is_warning`, and otherwise a remark.
    pub(crate) fn note(is_warning: bool, text: String) -> Self {
        if is_warning {
            Self::warning(text)
        } else {
            Self::remark(text)
        }
    }

    /// Names the link key that is the message's cause.
    pub(crate) fn with_key(mut self, key: &str) -> Self {
        self.key = Some(key.into());
        self
    }

    /// An error that quotes the key and value at fault.
    pub fn about_pair(key: &str, value: &str, reason: impl fmt::Display) -> Self {
        let reason = reason.to_string();
        let is_punctuated = reason.ends_with(['.', '?']);
        let full_stop = if is_punctuated { "" } else { "." };
        let text = format!("`{}={}`: {reason}{full_stop}", quote(key), quote(value));
        Self::error(text).with_key(key)
    }
}

impl From<Failure> for Message {
    fn from(failure: Failure) -> Self {
        Self::error(failure.to_string())
    }
}

impl From<&Note> for Message {
    fn from(note: &Note) -> Self {
        let message = Self::note(note.is_warning(), note.to_string());
        match note {
            Note::OutOfRange { name, .. } => message.with_key(&super::keys::for_name(name)),
            _ => message,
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
        Self::note(note.is_warning, note.text.clone())
    }
}
