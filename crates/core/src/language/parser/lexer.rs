//! The lexer, which splits one line into tokens.

use super::confusables::{split_exponent, superscript_digit};
use crate::language::{Diagnostic, Problem};
use crate::limits;
use crate::model::Span;

#[derive(Clone, Debug, PartialEq)]
pub enum TokenKind {
    /// An identifier or a keyword.
    Word,
    Number(f64),
    /// A string literal, without its quotation marks and escapes.
    Text(String),
    Symbol(&'static str),
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub source: String,
    pub span: Span,
}

impl Token {
    /// The `^` that superscript digits imply.
    pub fn caret(span: Span) -> Self {
        Self {
            kind: TokenKind::Symbol("^"),
            source: "^".into(),
            span,
        }
    }

    /// Whether it is this symbol or word.
    pub fn is(&self, wanted: &str) -> bool {
        match self.kind {
            TokenKind::Symbol(symbol) => symbol == wanted,
            _ => self.source == wanted,
        }
    }

    pub fn is_any(&self, wanted: &[&str]) -> bool {
        wanted.iter().any(|text| self.is(text))
    }

    pub fn is_word(&self) -> bool {
        self.kind == TokenKind::Word
    }

    pub fn is_number(&self) -> bool {
        matches!(self.kind, TokenKind::Number(_))
    }

    pub fn is_symbol(&self) -> bool {
        matches!(self.kind, TokenKind::Symbol(_))
    }

    /// 1 for an opening bracket, -1 for a closing one, and otherwise 0.
    pub fn depth_change(&self) -> isize {
        match self.kind {
            TokenKind::Symbol("(" | "[") => 1,
            TokenKind::Symbol(")" | "]") => -1,
            _ => 0,
        }
    }

    /// Whether `next` follows with no space between.
    pub fn touches(&self, next: &Self) -> bool {
        self.span.line == next.span.line && self.span.column + self.span.length == next.span.column
    }
}

/// Longer symbols come before their prefixes.
const SYMBOLS: [&str; 24] = [
    "->", "=>", "<=", ">=", "==", "!=", "..", "+", "-", "*", "/", "^", "(", ")", "[", "]", ",",
    ";", ":", "=", "<", ">", "'", ".",
];
const ZERO_WIDTH_SPACES: [char; 2] = ['\u{200b}', '\u{feff}'];

/// The tokens of a line up to its first error, and that error.
pub fn tokenise(line: &str, line_number: usize) -> (Vec<Token>, Option<Diagnostic>) {
    let chars: Vec<char> = line.chars().collect();
    let mut tokens = Vec::new();
    let mut position = 0;
    while position < chars.len() && chars[position] != '#' {
        let rest = &chars[position..];
        let first = rest[0];
        if first.is_whitespace() || ZERO_WIDTH_SPACES.contains(&first) {
            position += 1;
            continue;
        }
        let (length, kind) = scan_token(rest);
        let span = Span {
            line: line_number,
            column: position + 1,
            length,
        };
        if let Some(digit) = superscript_digit(first) {
            push_superscript(&mut tokens, first, digit, span);
            position += 1;
            continue;
        }
        match kind {
            Ok(kind) => {
                let source = rest[..length].iter().collect();
                tokens.push(Token { kind, source, span });
            }
            Err(problem) => return (tokens, Some(Diagnostic { span, problem })),
        }
        position += length;
    }
    (tokens, None)
}

/// A superscript digit after a bracket or a number starts an exponent, or continues one.
fn push_superscript(tokens: &mut Vec<Token>, written: char, digit: f64, span: Span) {
    if let Some(last) = tokens.last_mut()
        && let TokenKind::Number(exponent) = &mut last.kind
        && split_exponent(&last.source).is_some()
    {
        *exponent = 10.0 * *exponent + digit;
        return;
    }
    tokens.push(Token::caret(span));
    tokens.push(Token {
        kind: TokenKind::Number(digit),
        source: written.into(),
        span,
    });
}

/// The length of a token in characters, and its kind or what is wrong with it.
type Scanned = (usize, Result<TokenKind, Problem>);

/// Scans the token at the start of `rest`.
fn scan_token(rest: &[char]) -> Scanned {
    match rest {
        ['0'..='9', ..] | ['.', '0'..='9', ..] => scan_number(rest),
        ['"' | '“' | '”', ..] => scan_text(rest),
        ['*', '*', ..] => (2, Err(Problem::DoubleStar)),
        // Operators as a paper prints them.
        ['−' | '–', ..] => (1, Ok(TokenKind::Symbol("-"))),
        ['×' | '·' | '⋅' | '∗', ..] => (1, Ok(TokenKind::Symbol("*"))),
        ['′' | '’', ..] => (1, Ok(TokenKind::Symbol("'"))),
        [first, ..] if first.is_alphabetic() || *first == '_' => scan_word(rest),
        _ => scan_symbol(rest),
    }
}

fn scan_word(rest: &[char]) -> Scanned {
    let length = rest
        .iter()
        .take_while(|&&letter| letter.is_alphanumeric() || letter == '_')
        .count();
    if length > limits::NAME_LENGTH {
        (length, Err(Problem::NameTooLong))
    } else {
        (length, Ok(TokenKind::Word))
    }
}

fn scan_symbol(rest: &[char]) -> Scanned {
    for symbol in SYMBOLS {
        let start = rest.iter().copied().take(symbol.len());
        if symbol.chars().eq(start) {
            return (symbol.len(), Ok(TokenKind::Symbol(symbol)));
        }
    }
    (1, Err(Problem::StrayCharacter(rest[0])))
}

fn scan_number(rest: &[char]) -> Scanned {
    let skip_digits = |start: usize| {
        let digits = rest[start..].iter().take_while(|c| c.is_ascii_digit());
        start + digits.count()
    };
    let mut end = skip_digits(0);
    // In `0..2` the dots belong to the range.
    if rest.get(end) == Some(&'.') && rest.get(end + 1) != Some(&'.') {
        end = skip_digits(end + 1);
    }
    end = match rest[end..] {
        ['e' | 'E', '0'..='9', ..] => skip_digits(end + 1),
        ['e' | 'E', '+' | '-', '0'..='9', ..] => skip_digits(end + 2),
        _ => end,
    };
    let literal: String = rest[..end].iter().collect();
    match literal.parse::<f64>() {
        Ok(number) if number.is_finite() => (end, Ok(TokenKind::Number(number))),
        _ => (end, Err(Problem::NumberTooLarge)),
    }
}

fn scan_text(rest: &[char]) -> Scanned {
    // Word processors curl quotation marks.
    let opens_curly = rest[0] != '"';
    let mut text = String::new();
    let mut position = 1;
    while position < rest.len() {
        match rest[position..] {
            ['\\', escaped @ ('"' | '\\'), ..] => {
                text.push(escaped);
                position += 1;
            }
            ['"', ..] => return (position + 1, Ok(TokenKind::Text(text))),
            ['”', ..] if opens_curly => return (position + 1, Ok(TokenKind::Text(text))),
            _ => text.push(rest[position]),
        }
        position += 1;
    }
    (rest.len(), Err(Problem::UnclosedText))
}
