//! Reads a text as statements. One may go on over several lines, and several may share one.

use super::Diagnostic;
use super::lexer::{Kind, Token, tokenise};
use super::statement;
use super::syntax::Line;
use super::vocabulary::Vocabulary;
use crate::messages::Note;

/// The tokens of one statement, as far as its first error.
struct Stretch {
    tokens: Vec<Token>,
    error: Option<Diagnostic>,
    extent: (usize, usize),
    open_brackets: isize,
    shares_line: bool,
}

const OPERATORS: [&str; 4] = ["+", "-", "*", "/"];
const SEPARATORS: [&str; 2] = [",", ";"];
/// The most tokens before the `=` of a definition that follows another.
const LONGEST_HEAD: usize = 40;
const OPEN_ENDS: [&str; 11] = ["^", ",", ";", "=", ":", "<", "<=", ">", ">=", "==", "!="];

fn is_among(token: Option<&Token>, symbols: &[&str]) -> bool {
    token.is_some_and(|token| symbols.iter().any(|symbol| token.is(symbol)))
}

impl Stretch {
    /// A line that is a statement by itself never continues another, so one slip does not hide the next.
    fn goes_on_with(&self, next: &[Token]) -> bool {
        let is_open = self.open_brackets > 0
            || is_among(self.tokens.last(), &OPEN_ENDS)
            || [self.tokens.last(), next.first()]
                .iter()
                .any(|&token| is_among(token, &OPERATORS));
        let has_keyword = matches!(next, [first, second, ..]
            if statement::is_keyword(&first.source) && !matches!(second.kind, Kind::Symbol(_)))
            || matches!(next, [only] if only.is("proportions") && is_among(self.tokens.last(), &SEPARATORS));
        let is_curve = matches!(&self.tokens[..], [first, second, ..] if first.is("curve") && second.kind == Kind::Word);
        let marks = &["=", "->", "=>", ":"][..if is_curve { 3 } else { 4 }];
        let has_mark = next.iter().any(|token| is_among(Some(token), marks));
        self.error.is_none() && is_open && !has_keyword && !has_mark
    }

    /// A stretch for each definition, as in `m = 4, a = 0.25.`, without the punctuation.
    fn definitions(mut self) -> Vec<Self> {
        if self.error.is_none()
            && self.tokens.len() > 1
            && is_among(self.tokens.last(), &[",", ";", "."])
        {
            self.tokens.pop();
        }
        let mut parts = vec![Vec::new()];
        let mut depth = 0;
        let mut has_value = false;
        for (index, token) in self.tokens.iter().enumerate() {
            depth += isize::from(is_among(Some(token), &["(", "["]))
                - isize::from(is_among(Some(token), &[")", "]"]));
            has_value |= token.is("=");
            let rest = &self.tokens[index + 1..];
            if depth == 0
                && has_value
                && is_among(Some(token), &SEPARATORS)
                && starts_definition(rest)
            {
                // In `state S = 990, R = 0` both are states.
                let keyword = parts.last().and_then(|part: &Vec<Token>| keyword_of(part));
                parts.push(Vec::from_iter(
                    keyword
                        .filter(|_| token.is(",") && is_plain_definition(rest))
                        .cloned(),
                ));
                has_value = false;
            } else if let Some(part) = parts.last_mut() {
                part.push(token.clone());
            }
        }
        let shares_line = parts.len() > 1;
        let part = |tokens| Self {
            tokens,
            error: None,
            extent: self.extent,
            open_brackets: 0,
            shares_line,
        };
        let mut stretches: Vec<Self> = parts.into_iter().map(part).collect();
        if let Some(last) = stretches.last_mut() {
            last.error = self.error;
        }
        stretches
    }

    fn text(&self) -> String {
        let mut text = String::new();
        for (index, token) in self.tokens.iter().enumerate() {
            if index > 0 && !self.tokens[index - 1].touches(token) {
                text.push(' ');
            }
            // A raised digit brings its own `^`.
            if !(token.is("^")
                && self
                    .tokens
                    .get(index + 1)
                    .is_some_and(|next| next.span == token.span))
            {
                text += &token.source;
            }
        }
        text
    }
}

fn keyword_of(tokens: &[Token]) -> Option<&Token> {
    let [first, second, ..] = tokens else {
        return None;
    };
    (statement::declares(&first.source) && second.kind == Kind::Word).then_some(first)
}

/// The tokens before an `=`, if no separator outside brackets comes first.
fn head(tokens: &[Token]) -> Option<&[Token]> {
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate().take(LONGEST_HEAD) {
        depth += isize::from(is_among(Some(token), &["(", "["]))
            - isize::from(is_among(Some(token), &[")", "]"]));
        if token.is("=") {
            return Some(&tokens[..index]);
        } else if depth == 0 && is_among(Some(token), &SEPARATORS) {
            break;
        }
    }
    None
}

fn starts_definition(tokens: &[Token]) -> bool {
    head(tokens)
        .and_then(<[Token]>::first)
        .is_some_and(|first| first.kind == Kind::Word)
}

/// Whether it is `a = …` or `a[k] = …`.
fn is_plain_definition(tokens: &[Token]) -> bool {
    match head(tokens) {
        Some([_]) => true,
        Some([_, second, .., last]) => second.is("[") && last.is("]"),
        _ => false,
    }
}

pub fn read(text: &str, notes: &mut Vec<Note>, errors: &mut Vec<Diagnostic>) -> Vec<Line> {
    let mut stretches: Vec<Stretch> = Vec::new();
    for (line, number) in text.split('\n').zip(1..) {
        let (tokens, error) = tokenise(line, number);
        let count = |brackets: &[&str]| {
            tokens
                .iter()
                .filter(|own| is_among(Some(own), brackets))
                .count() as isize
        };
        let open_brackets = count(&["(", "["]) - count(&[")", "]"]);
        match stretches.last_mut() {
            _ if tokens.is_empty() && error.is_none() => {}
            Some(last) if last.goes_on_with(&tokens) => {
                last.tokens.extend(tokens);
                (last.error, last.extent.1, last.open_brackets) =
                    (error, number, last.open_brackets + open_brackets);
            }
            _ => stretches.push(Stretch {
                tokens,
                error,
                extent: (number, number),
                open_brackets,
                shares_line: false,
            }),
        }
    }
    let mut stretches: Vec<Stretch> = stretches
        .into_iter()
        .flat_map(Stretch::definitions)
        .collect();
    let mut vocabulary = Vocabulary::new(
        &mut stretches
            .iter_mut()
            .map(|stretch| &mut stretch.tokens)
            .collect::<Vec<_>>(),
    );
    let mut lines = Vec::new();
    for stretch in stretches {
        let shared_text = stretch.shares_line.then(|| stretch.text().into());
        let (tokens, unresolved) = vocabulary.resolve(stretch.tokens);
        let parsed = stretch
            .error
            .or(unresolved)
            .map_or_else(|| statement::parse(&tokens, &vocabulary), Err);
        let (statements, condition) = parsed.unwrap_or_else(|error| {
            errors.push(error);
            (Vec::from_iter(statement::remains(&tokens)), None)
        });
        for statement in statements {
            lines.push(Line {
                statement,
                condition: condition.clone(),
                extent: stretch.extent,
                shared_text: shared_text.clone(),
            });
        }
    }
    notes.extend(vocabulary.into_notes());
    lines
}
