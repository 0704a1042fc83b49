//! Breaks a LaTeX formula into lines that fit a page. Widths are estimates, in widths of a digit.

/// The text of a standard article is 69 wide.
pub const LINE_WIDTH: f64 = 64.0;
/// A wider fraction or pair of brackets is written so that a line can break inside it.
pub const MAX_UNBROKEN_WIDTH: f64 = 40.0;
/// The indentation of a continued line.
const INDENT: f64 = 4.0;
/// The thin space that stands between factors.
const PRODUCT: &str = "\\,";

/// Removes a command's argument from the start of `text`: what a pair of braces holds, or else one
/// character.
fn take_argument<'t>(text: &mut &'t str) -> &'t str {
    let whole = *text;
    let mut depth = 0;
    for (index, character) in whole.char_indices() {
        depth += i32::from(character == '{') - i32::from(character == '}');
        if depth <= 0 {
            let end = index + character.len_utf8();
            *text = &whole[end..];
            return if index == 0 {
                &whole[..end]
            } else {
                &whole[1..index]
            };
        }
    }
    *text = "";
    whole
}

/// Removes a command from the start of `text`, if there is one, and returns its name.
fn take_command<'t>(text: &mut &'t str) -> Option<&'t str> {
    let after_backslash = text.strip_prefix('\\')?;
    let letter_count = after_backslash
        .find(|character: char| !character.is_ascii_alphabetic())
        .unwrap_or(after_backslash.len());
    // A command with no letters, such as `\,`, has one character.
    let (name, rest) = after_backslash.split_at_checked(letter_count.max(1))?;
    *text = rest;
    Some(name)
}

/// A `cases` environment that has begun and not yet ended.
#[derive(Default)]
struct OpenCases {
    width_before: f64,
    widest_row: f64,
}

/// About how wide a formula is when it is typeset.
pub fn width(mut text: &str) -> f64 {
    let mut open_cases: Vec<OpenCases> = Vec::new();
    // Inside `cases`, this is the width of the current row.
    let mut total = 0.0;
    while let Some(character) = text.chars().next() {
        match take_command(&mut text) {
            Some("begin") => {
                take_argument(&mut text);
                open_cases.push(OpenCases {
                    width_before: total,
                    widest_row: 0.0,
                });
                total = 0.0;
            }
            Some("\\") => {
                let mut cases = open_cases.pop().unwrap_or_default();
                cases.widest_row = cases.widest_row.max(total);
                open_cases.push(cases);
                total = 0.0;
            }
            Some("end") => {
                take_argument(&mut text);
                let cases = open_cases.pop().unwrap_or_default();
                total = cases.width_before + cases.widest_row.max(total) + 3.0;
            }
            Some(command) => total += command_width(command, &mut text),
            None => {
                text = &text[character.len_utf8()..];
                total += character_width(character, &mut text);
            }
        }
    }
    total
}

/// The width of a command with any arguments, which are removed from `rest`.
fn command_width(command: &str, rest: &mut &str) -> f64 {
    match command {
        "frac" => {
            let numerator = width(take_argument(rest));
            let denominator = width(take_argument(rest));
            numerator.max(denominator) + 0.5
        }
        "mathrm" | "text" | "operatorname" => take_argument(rest).replace('\\', "").len() as f64,
        "left" | "right" | "bigl" | "bigr" | "," => 0.4,
        " " => 0.8,
        "qquad" => 4.0,
        "sum" | "times" | "le" | "ge" | "ne" => 3.3,
        "sin" | "cos" | "exp" | "min" | "max" | "tanh" => 3.3,
        _ => 1.15,
    }
}

/// The width of a character. The argument of `_` or `^` counts, and is removed from `rest`.
fn character_width(character: char, rest: &mut &str) -> f64 {
    match character {
        '_' | '^' => 0.8 * width(take_argument(rest)),
        '+' | '-' | '=' | '<' | '>' | '&' => 2.5,
        ' ' | '{' | '}' => 0.0,
        'A'..='Z' => 1.6,
        '.' | ',' | '(' | ')' => 0.8,
        _ => 1.15,
    }
}

/// Splits a formula before each separator that is outside all braces, brackets and environments.
fn split_top_level<'t>(text: &'t str, separators: &[&str]) -> Vec<&'t str> {
    let mut parts = Vec::new();
    let mut part_start = 0;
    let mut depth = 0;
    for (index, _) in text.char_indices() {
        let starts_with_any = |prefixes: &[&str]| {
            prefixes
                .iter()
                .any(|prefix| text[index..].starts_with(prefix))
        };
        if depth == 0 && index > 0 && starts_with_any(separators) {
            parts.push(&text[part_start..index]);
            part_start = index;
        }
        if starts_with_any(&["{", "\\left", "\\begin"]) {
            depth += 1;
        } else if starts_with_any(&["}", "\\right", "\\end"]) {
            depth -= 1;
        }
    }
    parts.push(&text[part_start..]);
    parts
}

pub fn is_sum(text: &str) -> bool {
    split_top_level(text, &[" + ", " - "]).len() > 1
}

/// Greedy line breaking into lines of at most `max_width`, as far as the formula can be broken. A
/// term is broken between its factors only if no line can hold it.
pub fn wrap(text: &str, max_width: f64) -> Vec<String> {
    let mut pieces = Vec::new();
    for term in split_top_level(text, &[" = ", " \\approx ", " + ", " - ", ", \\qquad"]) {
        if width(term) > max_width - INDENT {
            pieces.extend(split_top_level(term, &[PRODUCT]));
        } else {
            pieces.push(term);
        }
    }

    let mut lines = Vec::new();
    let mut line = String::new();
    let mut line_width = 0.0;
    for piece in pieces {
        let piece_width = width(piece);
        if !line.is_empty() && line_width + piece_width > max_width {
            lines.push(line);
            line = match piece.strip_prefix(PRODUCT) {
                Some(factor) => format!("\\quad \\times {factor}"),
                None => format!("\\quad {{}}{piece}"),
            };
            line_width = INDENT + piece_width;
        } else {
            line += piece;
            line_width += piece_width;
        }
    }
    lines.push(line);
    lines
}
