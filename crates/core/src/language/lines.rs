//! Reads a text as statements. One may go on over several lines.

use super::Diagnostic;
use super::lexer::{Kind, Token, tokenise};
use super::statement;
use super::syntax::Line;

/// The tokens of one statement, as far as its first error.
struct Stretch {
    tokens: Vec<Token>,
    error: Option<Diagnostic>,
    extent: (usize, usize),
    open_brackets: isize,
}

const OPERATORS: [&str; 4] = ["+", "-", "*", "/"];
const OPEN_ENDS: [&str; 11] = ["^", ",", ";", "=", ":", "<", "<=", ">", ">=", "==", "!="];

fn is_among(token: Option<&Token>, symbols: &[&str]) -> bool {
    token.is_some_and(|token| symbols.iter().any(|symbol| token.is(symbol)))
}

impl Stretch {
    /// A line that is a statement by itself never continues another, so one slip does not hide the next.
    fn goes_on_with(&self, next: &[Token]) -> bool {
        let is_open = self.open_brackets > 0
            || is_among(self.tokens.last(), &OPEN_ENDS)
            || [self.tokens.last(), next.first()].iter().any(|&token| is_among(token, &OPERATORS));
        let has_keyword = matches!(next, [first, second, ..]
            if statement::is_keyword(&first.source) && !matches!(second.kind, Kind::Symbol(_)));
        let is_curve =
            matches!(&self.tokens[..], [first, second, ..] if first.is("curve") && second.kind == Kind::Word);
        let marks = &["=", "->", "=>", ":"][..if is_curve { 3 } else { 4 }];
        let has_mark = next.iter().any(|token| is_among(Some(token), marks));
        self.error.is_none() && is_open && !has_keyword && !has_mark
    }
}

pub fn read(text: &str, errors: &mut Vec<Diagnostic>) -> Vec<Line> {
    let mut stretches: Vec<Stretch> = Vec::new();
    for (line, number) in text.split('\n').zip(1..) {
        let (tokens, error) = tokenise(line, number);
        let count = |brackets: &[&str]| tokens.iter().filter(|own| is_among(Some(own), brackets)).count() as isize;
        let open_brackets = count(&["(", "["]) - count(&[")", "]"]);
        match stretches.last_mut() {
            _ if tokens.is_empty() && error.is_none() => {}
            Some(last) if last.goes_on_with(&tokens) => {
                last.tokens.extend(tokens);
                (last.error, last.extent.1, last.open_brackets) = (error, number, last.open_brackets + open_brackets);
            }
            _ => stretches.push(Stretch { tokens, error, extent: (number, number), open_brackets }),
        }
    }
    let functions = stretches.iter().filter_map(|own| statement::function_name(&own.tokens)).collect();
    let mut lines = Vec::new();
    for Stretch { tokens, error, extent, .. } in stretches {
        let (statements, condition) = match error.map_or_else(|| statement::parse(&tokens, &functions), Err) {
            Ok(read) => read,
            Err(error) => {
                errors.push(error);
                (Vec::from_iter(statement::remains(&tokens)), None)
            }
        };
        lines.extend(statements.into_iter().map(|statement| Line { statement, condition: condition.clone(), extent }));
    }
    lines
}
