//! Splits a line into tokens, and walks over them.

use super::letters::without_power;
use super::syntax::{Expression, Name};
use super::vocabulary::Vocabulary;
use super::{Diagnostic, Problem};
use crate::limits;
use crate::model::Span;
use denguelab_words::tr;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Word,
    Number(f64),
    Text(String),
    Symbol(&'static str),
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub source: String,
    pub span: Span,
}

impl Token {
    /// Whether it is this symbol or word.
    pub fn is(&self, wanted: &str) -> bool {
        match self.kind {
            Kind::Symbol(symbol) => symbol == wanted,
            _ => self.source == wanted,
        }
    }

    /// Whether the next token follows with no space between.
    pub fn touches(&self, next: &Self) -> bool {
        self.span.line == next.span.line && self.span.column + self.span.length == next.span.column
    }
}

/// Longer symbols come before their prefixes.
const SYMBOLS: [&str; 24] = [
    "->", "=>", "<=", ">=", "==", "!=", "..", "+", "-", "*", "/", "^", "(", ")", "[", "]", ",",
    ";", ":", "=", "<", ">", "'", ".",
];

/// The tokens of a line, as far as its first error if it has one.
pub fn tokenise(line: &str, number: usize) -> (Vec<Token>, Option<Diagnostic>) {
    let chars: Vec<char> = line.chars().collect();
    let mut tokens = Vec::new();
    let mut at = 0;
    while at < chars.len() && chars[at] != '#' {
        if chars[at].is_whitespace() || matches!(chars[at], '\u{200b}' | '\u{feff}') {
            at += 1;
            continue;
        }
        let (length, kind) = scan(&chars[at..]);
        let span = Span {
            line: number,
            column: at + 1,
            length,
        };
        // A raised digit after a bracket or a number is a power.
        if let Some(("", power)) =
            without_power(chars[at].encode_utf8(&mut [0; 4])).filter(|_| !chars[at].is_ascii())
        {
            match tokens.last_mut() {
                Some(Token {
                    kind: Kind::Number(digits),
                    source,
                    ..
                }) if without_power(source).is_some() => {
                    *digits = 10.0 * *digits + power;
                }
                _ => {
                    tokens.push(Token {
                        kind: Kind::Symbol("^"),
                        source: "^".into(),
                        span,
                    });
                    tokens.push(Token {
                        kind: Kind::Number(power),
                        source: chars[at].into(),
                        span,
                    });
                }
            }
            at += 1;
            continue;
        }
        match kind {
            Ok(kind) => tokens.push(Token {
                kind,
                source: chars[at..at + length].iter().collect(),
                span,
            }),
            Err(problem) => return (tokens, Some(Diagnostic { span, problem })),
        }
        at += length;
    }
    (tokens, None)
}

/// The length and kind of the token at the start of `rest`.
fn scan(rest: &[char]) -> (usize, Result<Kind, Problem>) {
    match rest {
        ['0'..='9', ..] | ['.', '0'..='9', ..] => scan_number(rest),
        ['"' | '“' | '”', ..] => scan_text(rest),
        ['*', '*', ..] => (2, Err(Problem::DoubleStar)),
        // As a paper prints them.
        ['−' | '–', ..] => (1, Ok(Kind::Symbol("-"))),
        ['×' | '·' | '⋅' | '∗', ..] => (1, Ok(Kind::Symbol("*"))),
        ['′' | '’', ..] => (1, Ok(Kind::Symbol("'"))),
        [first, ..] if first.is_alphabetic() || *first == '_' => {
            let length = rest
                .iter()
                .take_while(|c| c.is_alphanumeric() || **c == '_')
                .count();
            (
                length,
                if length > limits::NAME_LENGTH {
                    Err(Problem::NameTooLong)
                } else {
                    Ok(Kind::Word)
                },
            )
        }
        _ => match SYMBOLS
            .iter()
            .find(|symbol| symbol.chars().eq(rest.iter().copied().take(symbol.len())))
        {
            Some(symbol) => (symbol.len(), Ok(Kind::Symbol(symbol))),
            None => (1, Err(Problem::StrayCharacter(rest[0]))),
        },
    }
}

fn scan_number(rest: &[char]) -> (usize, Result<Kind, Problem>) {
    let after_digits = |from: usize| {
        from + rest[from..]
            .iter()
            .take_while(|c| c.is_ascii_digit())
            .count()
    };
    let mut end = after_digits(0);
    // In `0..2` the dots belong to the range.
    if rest.get(end) == Some(&'.') && rest.get(end + 1) != Some(&'.') {
        end = after_digits(end + 1);
    }
    end = match rest[end..] {
        ['e' | 'E', '0'..='9', ..] => after_digits(end + 1),
        ['e' | 'E', '+' | '-', '0'..='9', ..] => after_digits(end + 2),
        _ => end,
    };
    let value = rest[..end]
        .iter()
        .collect::<String>()
        .parse::<f64>()
        .ok()
        .filter(|value| value.is_finite());
    (end, value.map(Kind::Number).ok_or(Problem::NumberTooLarge))
}

fn scan_text(rest: &[char]) -> (usize, Result<Kind, Problem>) {
    let mut text = String::new();
    let mut at = 1;
    while at < rest.len() {
        match rest[at..] {
            ['\\', escaped @ ('"' | '\\'), ..] => {
                text.push(escaped);
                at += 1;
            }
            ['"', ..] => return (at + 1, Ok(Kind::Text(text))),
            // Word processors curl quotation marks.
            ['”', ..] if rest[0] != '"' => return (at + 1, Ok(Kind::Text(text))),
            _ => text.push(rest[at]),
        }
        at += 1;
    }
    (rest.len(), Err(Problem::UnclosedText))
}

/// A place among the tokens of a line that has at least one.
pub struct Cursor<'a> {
    tokens: &'a [Token],
    at: usize,
    /// An example of the statement being read, for hints.
    pub form: &'static str,
    /// Words that may follow an expression without an operator between.
    pub followers: &'static [&'static str],
    pub vocabulary: &'a Vocabulary,
    /// The test after `where`, once it has been read.
    pub condition: Option<Expression>,
}

impl<'a> Cursor<'a> {
    pub fn new(tokens: &'a [Token], vocabulary: &'a Vocabulary) -> Self {
        Self {
            tokens,
            at: 0,
            form: "",
            followers: &["in", "step", "unit", "strain"],
            vocabulary,
            condition: None,
        }
    }

    /// Moves past the next tokens if they are these.
    pub fn eat_all(&mut self, wanted: &[&str]) -> bool {
        let next = self.tokens.get(self.at..self.at + wanted.len());
        let found = next.is_some_and(|next| {
            next.iter()
                .zip(wanted)
                .all(|(token, wanted)| token.is(wanted))
        });
        self.at += if found { wanted.len() } else { 0 };
        found
    }

    pub fn peek(&self) -> Option<&'a Token> {
        self.tokens.get(self.at)
    }

    /// Whether the next token follows the last with no space between.
    pub fn is_touching(&self) -> bool {
        self.peek()
            .is_some_and(|next| self.tokens[self.at.saturating_sub(1)].touches(next))
    }

    /// The tokens within the bracket that comes next, without those of any inner brackets.
    pub fn bracketed(&self) -> Vec<&'a Token> {
        let mut within = Vec::new();
        let mut depth = 0;
        for token in &self.tokens[self.at..] {
            depth -= i32::from(token.is(")") || token.is("]"));
            within.extend((depth == 1).then_some(token));
            depth += i32::from(token.is("(") || token.is("["));
            if depth <= 0 {
                break;
            }
        }
        within
    }

    pub fn advance(&mut self) {
        self.at += 1;
    }

    /// The span of the token last read.
    pub fn previous(&self) -> Span {
        self.tokens[self.at.saturating_sub(1)].span
    }

    /// The span of the next token, or of the end of the line.
    pub fn here(&self) -> Span {
        let last = self.previous();
        self.peek().map_or(
            Span {
                column: last.column + last.length,
                length: 1,
                ..last
            },
            |token| token.span,
        )
    }

    /// Moves past the next token if it is this symbol or word.
    pub fn eat(&mut self, wanted: &str) -> bool {
        self.eat_all(&[wanted])
    }

    pub fn expected(&self, what: &'static str) -> Diagnostic {
        let found = self
            .peek()
            .map(|token| token.source.chars().take(limits::NAME_LENGTH).collect());
        Diagnostic {
            span: self.here(),
            problem: Problem::Expected {
                what,
                found,
                form: self.form,
            },
        }
    }

    /// Moves past a symbol, given in backticks as the message will show it.
    pub fn require(&mut self, quoted: &'static str) -> Result<(), Diagnostic> {
        if self.eat(quoted.trim_matches('`')) {
            Ok(())
        } else {
            Err(self.expected(quoted))
        }
    }

    pub fn maybe_name(&mut self) -> Option<Name> {
        let token = self.peek().filter(|token| token.kind == Kind::Word)?;
        self.advance();
        Some(Name::plain(&token.source, token.span))
    }

    pub fn name(&mut self) -> Result<Name, Diagnostic> {
        self.maybe_name()
            .ok_or_else(|| self.expected(tr!("a name")))
    }

    pub fn maybe_text(&mut self) -> Option<String> {
        let Kind::Text(text) = &self.peek()?.kind else {
            return None;
        };
        self.advance();
        Some(text.clone())
    }

    pub fn text(&mut self) -> Result<String, Diagnostic> {
        self.maybe_text()
            .ok_or_else(|| self.expected(tr!("text in quotation marks")))
    }
}
