//! The model language: text, then tokens, then statements, then a checked [`Model`].

mod check;
mod diagnostic;
mod expression;
mod groups;
mod lexer;
mod measure;
mod scope;
mod slips;
mod statement;
pub(crate) mod syntax;

pub use diagnostic::{Diagnostic, Problem};
pub use slips::closest;

use crate::limits;
use crate::model::{Model, Span};

/// The statements of a sound model.
pub(crate) fn statements(model: &Model) -> Vec<syntax::Statement> {
    model
        .text
        .split('\n')
        .zip(1..)
        .filter_map(|(line, number)| statement::parse(line, number, &mut Vec::new()))
        .collect()
}

impl Model {
    /// Reads a model from its text, or gives all the errors in it, in the order of the text.
    pub fn parse(text: &str) -> Result<Self, Vec<Diagnostic>> {
        if text.len() > limits::MODEL_BYTES {
            return Err(vec![Diagnostic { span: Span::START, problem: Problem::TextTooLong }]);
        }
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let mut errors = Vec::new();
        let statements: Vec<_> = text
            .split('\n')
            .zip(1..)
            .filter_map(|(line, number)| statement::parse(line, number, &mut errors))
            .collect();
        let model = check::check(&statements, text, &mut errors);
        if errors.is_empty() {
            return Ok(model);
        }
        errors.sort_by_key(|error| (error.span.line, error.span.column));
        errors.truncate(limits::ERRORS);
        Err(errors)
    }
}
