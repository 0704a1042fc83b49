//! Groups tokens into logical lines. One may span several lines, and several may share one.

use super::lexer::{Token, tokenise};
use super::statement::{is_declaration_keyword, is_keyword};
use crate::language::Diagnostic;

const OPERATORS: [&str; 4] = ["+", "-", "*", "/"];
const SEPARATORS: [&str; 2] = [",", ";"];
/// The symbols besides [`OPERATORS`] after which a statement continues on the next line.
const CONTINUATIONS: [&str; 11] = ["^", ",", ";", "=", ":", "<", "<=", ">", ">=", "==", "!="];
/// How far to look ahead for the `=` of a definition that follows another on its line.
const MAX_LOOKAHEAD: usize = 40;

/// The tokens of one statement, up to its first lexical error.
pub struct LogicalLine {
    pub tokens: Vec<Token>,
    pub error: Option<Diagnostic>,
    pub first_line: usize,
    pub last_line: usize,
    /// Whether other statements are on the same lines.
    pub shares_line: bool,
    open_brackets: isize,
}

pub fn split(text: &str) -> Vec<LogicalLine> {
    let mut joined: Vec<LogicalLine> = Vec::new();
    for (line, line_number) in text.split('\n').zip(1..) {
        let (tokens, error) = tokenise(line, line_number);
        if tokens.is_empty() && error.is_none() {
            continue;
        }
        let open_brackets: isize = tokens.iter().map(Token::depth_change).sum();
        if let Some(previous) = joined.last_mut()
            && previous.continues_with(&tokens)
        {
            previous.tokens.extend(tokens);
            previous.error = error;
            previous.last_line = line_number;
            previous.open_brackets += open_brackets;
        } else {
            joined.push(LogicalLine {
                tokens,
                error,
                first_line: line_number,
                last_line: line_number,
                shares_line: false,
                open_brackets,
            });
        }
    }
    joined
        .into_iter()
        .flat_map(LogicalLine::split_definitions)
        .collect()
}

impl LogicalLine {
    fn ends_with(&self, symbols: &[&str]) -> bool {
        self.tokens.last().is_some_and(|last| last.is_any(symbols))
    }

    /// Whether the next line belongs to this statement. A line that is a statement by itself never
    /// does, so that one mistake does not hide the next.
    fn continues_with(&self, next: &[Token]) -> bool {
        let is_unfinished = self.open_brackets > 0
            || self.ends_with(&CONTINUATIONS)
            || self.ends_with(&OPERATORS)
            || next.first().is_some_and(|first| first.is_any(&OPERATORS));
        self.error.is_none() && is_unfinished && !self.is_new_statement(next)
    }

    fn is_new_statement(&self, next: &[Token]) -> bool {
        let starts_with_keyword = match next {
            [first, second, ..] => is_keyword(&first.source) && !second.is_symbol(),
            [only] => only.is("proportions") && self.ends_with(&SEPARATORS),
            [] => false,
        };
        // The points of a curve have colons too.
        let is_curve = match &self.tokens[..] {
            [first, second, ..] => first.is("curve") && second.is_word(),
            _ => false,
        };
        let marks_statement =
            |token: &Token| token.is_any(&["=", "->", "=>"]) || (token.is(":") && !is_curve);
        starts_with_keyword || next.iter().any(marks_statement)
    }

    /// Splits a line such as `m = 4, a = 0.25.` into its definitions, without the punctuation.
    fn split_definitions(mut self) -> Vec<Self> {
        if self.error.is_none() && self.tokens.len() > 1 && self.ends_with(&[",", ";", "."]) {
            self.tokens.pop();
        }
        let definitions = definitions_in(&self.tokens);
        let shares_line = definitions.len() > 1;
        let mut lines = Vec::new();
        for tokens in definitions {
            lines.push(Self {
                tokens,
                error: None,
                first_line: self.first_line,
                last_line: self.last_line,
                shares_line,
                open_brackets: 0,
            });
        }
        if let Some(last) = lines.last_mut() {
            last.error = self.error;
        }
        lines
    }

    /// The source text, with one space wherever tokens are apart.
    pub fn text(&self) -> String {
        let mut text = String::new();
        for (index, token) in self.tokens.iter().enumerate() {
            if index > 0 && !self.tokens[index - 1].touches(token) {
                text.push(' ');
            }
            // The `^` that a superscript implies has the span of that superscript.
            let next = self.tokens.get(index + 1);
            let is_implied = token.is("^") && next.is_some_and(|next| next.span == token.span);
            if !is_implied {
                text += &token.source;
            }
        }
        text
    }
}

/// Cuts the tokens at each separator that stands between two definitions.
fn definitions_in(tokens: &[Token]) -> Vec<Vec<Token>> {
    let mut definitions = Vec::new();
    let mut current = Vec::new();
    let mut depth = 0;
    let mut has_value = false;
    for (index, token) in tokens.iter().enumerate() {
        depth += token.depth_change();
        has_value |= token.is("=");
        let rest = &tokens[index + 1..];
        let ends_definition =
            depth == 0 && has_value && token.is_any(&SEPARATORS) && starts_definition(rest);
        if !ends_definition {
            current.push(token.clone());
            continue;
        }
        // In `state S = 990, R = 0` both are states.
        let mut next = Vec::new();
        if let Some(keyword) = declaration_keyword(&current)
            && token.is(",")
            && is_plain_definition(rest)
        {
            next.push(keyword.clone());
        }
        definitions.push(current);
        current = next;
        has_value = false;
    }
    definitions.push(current);
    definitions
}

fn declaration_keyword(tokens: &[Token]) -> Option<&Token> {
    let [first, second, ..] = tokens else {
        return None;
    };
    (is_declaration_keyword(&first.source) && second.is_word()).then_some(first)
}

/// The tokens before an `=`, if no separator outside brackets comes first.
fn left_hand_side(tokens: &[Token]) -> Option<&[Token]> {
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate().take(MAX_LOOKAHEAD) {
        depth += token.depth_change();
        if token.is("=") {
            return Some(&tokens[..index]);
        }
        if depth == 0 && token.is_any(&SEPARATORS) {
            break;
        }
    }
    None
}

fn starts_definition(tokens: &[Token]) -> bool {
    matches!(left_hand_side(tokens), Some([first, ..]) if first.is_word())
}

/// Whether the tokens start with `a = …` or `a[k] = …`.
fn is_plain_definition(tokens: &[Token]) -> bool {
    match left_hand_side(tokens) {
        Some([_]) => true,
        Some([_, second, .., last]) => second.is("[") && last.is("]"),
        _ => false,
    }
}
