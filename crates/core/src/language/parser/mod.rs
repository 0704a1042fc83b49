//! The parser, from a model's text to its statements.
//!
//! `lexer` makes tokens, `lines` groups them by statement, `vocabulary` collects the declared names
//! and respells the other words, and `statement` parses each statement by recursive descent.

mod confusables;
mod cursor;
mod declaration;
mod expression;
mod functions;
mod implicit_products;
mod lexer;
mod lines;
mod measure;
mod statement;
mod vocabulary;

pub use functions::function_names;

use super::Diagnostic;
use super::syntax::{Expression, Line};
use crate::messages::Note;
use cursor::Cursor;
use statement::ParsedLine;
use vocabulary::Vocabulary;

/// Parses a whole text. After an error it recovers at the next statement.
pub fn parse(text: &str, notes: &mut Vec<Note>, errors: &mut Vec<Diagnostic>) -> Vec<Line> {
    let mut logical_lines = lines::split(text);
    for line in &mut logical_lines {
        vocabulary::normalise_derivative(&mut line.tokens);
    }
    let mut vocabulary = Vocabulary::new(&logical_lines);

    let mut lines = Vec::new();
    for line in logical_lines {
        let shared_text = line.shares_line.then(|| line.text().into());
        let (tokens, respelling_error) = vocabulary.respell(&line.tokens);
        let parsed = match line.error.or(respelling_error) {
            Some(error) => Err(error),
            None => statement::parse(&tokens, &vocabulary),
        };
        let parsed = parsed.unwrap_or_else(|error| {
            errors.push(error);
            ParsedLine {
                statements: Vec::from_iter(statement::recover(&tokens)),
                condition: None,
            }
        });
        for statement in parsed.statements {
            lines.push(Line {
                statement,
                condition: parsed.condition.clone(),
                extent: (line.first_line, line.last_line),
                shared_text: shared_text.clone(),
            });
        }
    }
    notes.extend(vocabulary.into_notes());
    lines
}

/// Parses a text that is one expression and nothing else, with no names declared.
pub fn parse_expression(text: &str) -> Option<Expression> {
    let (tokens, error) = lexer::tokenise(text, 1);
    if error.is_some() || tokens.is_empty() {
        return None;
    }
    let vocabulary = Vocabulary::default();
    let mut cursor = Cursor::new(&tokens, &vocabulary);
    let expression = expression::parse(&mut cursor).ok()?;
    cursor.peek().is_none().then_some(expression)
}
