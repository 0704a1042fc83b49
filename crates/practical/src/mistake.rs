//! What is wrong with a line of a practical or of an answer sheet.

use denguelab_words::say;
use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mistake {
    /// Counted from 1.
    pub line: usize,
    /// A whole sentence, in which backticks mark code.
    pub reason: String,
}

impl Mistake {
    pub fn new(line: usize, reason: impl Into<String>) -> Self {
        Self {
            line,
            reason: reason.into(),
        }
    }
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { line, reason } = self;
        f.write_str(&say!("Line {line}: {reason}"))
    }
}

/// A stranger's text, made short and safe to put between backticks.
pub fn quoted(text: &str) -> String {
    denguelab_document::markup::shorten(&denguelab_document::without_marks(text), 60)
}
