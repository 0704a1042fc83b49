//! Breaks a LaTeX formula into lines that fit a page.

/// In widths of a digit. The text of a standard article is 69 wide.
pub const LINE_WIDTH: f64 = 64.0;
/// A fraction or a pair of brackets that is wider than this is written so that a line can break inside it.
pub const WIDEST_UNBROKEN: f64 = 40.0;
const INDENT: f64 = 4.0;
const PRODUCT: &str = "\\,";

/// What the braces at the start hold, and what follows them.
fn group(text: &str) -> (&str, &str) {
    let mut depth = 0;
    for (index, letter) in text.char_indices() {
        depth += i32::from(letter == '{') - i32::from(letter == '}');
        if depth <= 0 {
            let end = index + letter.len_utf8();
            return (
                if index == 0 {
                    &text[..end]
                } else {
                    &text[1..index]
                },
                &text[end..],
            );
        }
    }
    (text, "")
}

/// The name of the command at the start, and what follows it.
fn command(text: &str) -> Option<(&str, &str)> {
    let text = text.strip_prefix('\\')?;
    let letters = text
        .find(|letter: char| !letter.is_ascii_alphabetic())
        .unwrap_or(text.len());
    text.split_at_checked(letters.max(1))
}

/// About how wide a formula is set, in widths of a digit.
pub fn width(mut text: &str) -> f64 {
    // For each `cases` that is open, the width before it and that of its widest row so far.
    let mut open_cases: Vec<(f64, f64)> = Vec::new();
    let mut total = 0.0;
    while let Some(letter) = text.chars().next() {
        let (name, rest) = command(text).unwrap_or(("", &text[letter.len_utf8()..]));
        text = rest;
        let mut argument = || {
            let (inside, rest) = group(text);
            text = rest;
            inside
        };
        total += match (name, letter) {
            ("frac", _) => width(argument()).max(width(argument())) + 0.5,
            ("mathrm" | "text" | "operatorname", _) => argument().replace('\\', "").len() as f64,
            ("begin", _) => {
                argument();
                open_cases.push((std::mem::take(&mut total), 0.0));
                0.0
            }
            ("\\" | "end", _) => {
                let (before, widest) = open_cases.pop().unwrap_or_default();
                let widest = widest.max(std::mem::take(&mut total));
                if name == "end" {
                    argument();
                    before + widest + 3.0
                } else {
                    open_cases.push((before, widest));
                    0.0
                }
            }
            ("left" | "right" | "bigl" | "bigr" | ",", _) => 0.4,
            ("qquad", _) => 4.0,
            (
                "sum" | "times" | "le" | "ge" | "ne" | "sin" | "cos" | "exp" | "min" | "max"
                | "tanh",
                _,
            ) => 3.3,
            ("", '_' | '^') => 0.8 * width(argument()),
            ("", '+' | '-' | '=' | '<' | '>' | '&') => 2.5,
            ("", ' ' | '{' | '}') => 0.0,
            ("", 'A'..='Z') => 1.6,
            ("", '.' | ',' | '(' | ')') | (" ", _) => 0.8,
            _ => 1.15,
        };
    }
    total
}

/// The parts between which a line can break: before a sign or a product that is in no group.
fn parts(text: &str, marks: &[&str]) -> Vec<String> {
    let mut parts = vec![String::new()];
    let mut depth = 0;
    for (index, letter) in text.char_indices() {
        let rest = &text[index..];
        if depth == 0 && index > 0 && marks.iter().any(|mark| rest.starts_with(mark)) {
            parts.push(String::new());
        }
        depth +=
            i32::from(letter == '{' || rest.starts_with("\\left") || rest.starts_with("\\begin"));
        depth -=
            i32::from(letter == '}' || rest.starts_with("\\right") || rest.starts_with("\\end"));
        if let Some(part) = parts.last_mut() {
            part.push(letter);
        }
    }
    parts
}

pub fn is_sum(text: &str) -> bool {
    parts(text, &[" + ", " - "]).len() > 1
}

/// Lines of at most `room`, as far as the formula can be broken. A term is broken only if no line can hold it.
pub fn lines(text: &str, room: f64) -> Vec<String> {
    let mut lines = Vec::new();
    let mut line = String::new();
    let mut used = 0.0;
    for term in parts(text, &[" = ", " + ", " - ", ", \\qquad"]) {
        let pieces = if width(&term) > room - INDENT {
            parts(&term, &[PRODUCT])
        } else {
            vec![term]
        };
        for piece in pieces {
            if !line.is_empty() && used + width(&piece) > room {
                lines.push(std::mem::take(&mut line));
                line = piece
                    .strip_prefix(PRODUCT)
                    .map_or(format!("\\quad {{}}{piece}"), |factor| {
                        format!("\\quad \\times {factor}")
                    });
                used = INDENT + width(&piece);
            } else {
                line += &piece;
                used += width(&piece);
            }
        }
    }
    lines.push(line);
    lines
}
