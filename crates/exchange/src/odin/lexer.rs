//! Splits R code into tokens.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Name,
    Number(f64),
    /// A string, with its quotation marks.
    Text,
    /// An operator, a bracket or any other character.
    Symbol,
    LineEnd,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'f> {
    pub kind: Kind,
    pub text: &'f str,
    pub line: usize,
}

pub struct Comment<'f> {
    pub text: &'f str,
    pub line: usize,
}

const LONG_SYMBOLS: [&str; 11] = [
    "%/%", "%%", "<-", "<=", ">=", "==", "!=", "&&", "||", "**", "::",
];

pub fn tokenise(file: &str) -> (Vec<Token<'_>>, Vec<Comment<'_>>) {
    let mut tokens = Vec::new();
    let mut comments = Vec::new();
    for (mut rest, line) in file.split('\n').zip(1..) {
        loop {
            rest = rest.trim_start();
            if rest.starts_with('#') {
                let text = rest.trim_start_matches(['#', '\'']).trim();
                comments.push(Comment { text, line });
                break;
            }
            let Some((kind, length)) = scan(rest) else {
                break;
            };
            let (text, after) = rest.split_at(length);
            tokens.push(Token { kind, text, line });
            rest = after;
        }
        tokens.push(Token {
            kind: Kind::LineEnd,
            text: "↵",
            line,
        });
    }
    (tokens, comments)
}

/// The kind and the length in bytes of the first token.
fn scan(rest: &str) -> Option<(Kind, usize)> {
    let first = rest.chars().next()?;
    let starts_with_digit = |text: &str| text.starts_with(|digit: char| digit.is_ascii_digit());
    if starts_with_digit(rest.strip_prefix('.').unwrap_or(rest)) {
        return Some(scan_number(rest));
    }
    if first.is_alphabetic() || first == '.' {
        let is_part = |character: char| character.is_alphanumeric() || "._".contains(character);
        return Some((
            Kind::Name,
            rest.find(|next| !is_part(next)).unwrap_or(rest.len()),
        ));
    }
    if first == '"' || first == '\'' {
        let length = rest[1..]
            .find(first)
            .map_or(rest.len(), |inside| inside + 2);
        return Some((Kind::Text, length));
    }
    let long_symbol = LONG_SYMBOLS
        .into_iter()
        .find(|symbol| rest.starts_with(symbol));
    Some((Kind::Symbol, long_symbol.map_or(first.len_utf8(), str::len)))
}

fn scan_number(rest: &str) -> (Kind, usize) {
    let bytes = rest.as_bytes();
    let mut end = 0;
    while let Some(&byte) = bytes.get(end) {
        let is_exponent_sign = matches!(byte, b'+' | b'-') && matches!(bytes[end - 1], b'e' | b'E');
        if !(byte.is_ascii_alphanumeric() || byte == b'.' || is_exponent_sign) {
            break;
        }
        end += 1;
    }
    let literal = rest[..end].strip_suffix('L').unwrap_or(&rest[..end]);
    (literal.parse().map_or(Kind::Symbol, Kind::Number), end)
}
