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

pub use diagnostic::{Diagnostic, Problem, Span};
pub use slips::closest;

use crate::{Model, limits};

/// The statements of a sound model.
pub(crate) fn statements(model: &Model) -> Vec<syntax::Statement> {
    model
        .text
        .split('\n')
        .zip(1..)
        .filter_map(|(line, number)| statement::parse(line, number, &mut Vec::new()))
        .collect()
}

/// Reads a model, or gives all its errors in the order of the text.
pub(crate) fn parse(text: &str) -> Result<Model, Vec<Diagnostic>> {
    if text.len() > limits::MODEL_BYTES {
        return Err(vec![Diagnostic { span: Span::START, problem: Problem::TextTooLong }]);
    }
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    let mut errors = Vec::new();
    let statements: Vec<_> =
        text.split('\n').zip(1..).filter_map(|(line, number)| statement::parse(line, number, &mut errors)).collect();
    let model = check::check(&statements, text, &mut errors);
    if errors.is_empty() {
        return Ok(model);
    }
    crate::order::sort_by(&mut errors, |error| ((error.span.line as u64) << 32) + error.span.column as u64);
    errors.truncate(limits::ERRORS);
    Err(errors)
}
