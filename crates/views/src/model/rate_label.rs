//! A flow's rate as lines of SVG text, short enough to stand beside its arrow.

use denguelab_document::format::symbol;
use denguelab_document::markup::escape;

/// A name, a number or an operator.
struct Token {
    svg: String,
    /// About how many characters it takes.
    width: f64,
}

/// A letter with its subscript, which may be empty.
pub fn subscripted(letter: &str, subscript: &str) -> String {
    let letter = escape(letter);
    if subscript.is_empty() {
        return letter;
    }
    // The zero-width space returns to the baseline.
    format!(
        "{letter}<tspan font-size='70%' font-style='normal' dy='3'>{}</tspan>\
         <tspan dy='-3'>&#8203;</tspan>",
        escape(subscript)
    )
}

fn token(text: &str) -> Token {
    let is_name = text.starts_with(char::is_alphabetic);
    let (letter, subscript) = match text {
        "*" => ("\u{2009}", ""),
        "-" => ("−", ""),
        _ if is_name => symbol(text),
        _ => (text, ""),
    };
    let letter = letter.replace('_', " ");
    let subscript = subscript.replace('_', ",");
    let letter_width = if text == "*" {
        0.4
    } else {
        letter.chars().count() as f64
    };
    Token {
        svg: subscripted(&letter, &subscript),
        width: letter_width + 0.7 * subscript.chars().count() as f64,
    }
}

fn tokens(rate: &str) -> Vec<Token> {
    let is_in_word = |character: char| character.is_alphanumeric() || "_.".contains(character);
    let characters: Vec<char> = rate.chars().collect();
    characters
        .chunk_by(|&first, &second| is_in_word(first) && is_in_word(second))
        .map(String::from_iter)
        .filter(|text| text != " ")
        .map(|text| token(&text))
        .collect()
}

/// `None` if the rate does not fit, since a part of it would mislead.
pub fn lines(rate: &str, line_width: f64, most_lines: usize) -> Option<Vec<String>> {
    let mut lines = Vec::new();
    let mut line = String::new();
    let mut width = 0.0;
    for token in tokens(rate) {
        if width + token.width > line_width && !line.is_empty() {
            lines.push(std::mem::take(&mut line));
            width = 0.0;
        }
        line += &token.svg;
        width += token.width;
    }
    lines.push(line);
    (lines.len() <= most_lines).then_some(lines)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rate_is_set_in_symbols_or_not_at_all() {
        assert_eq!(lines("beta*S - I", 10.0, 1).unwrap(), ["β\u{2009}S−I"]);
        assert_eq!(lines("a + b + c", 3.0, 2).unwrap(), ["a+b", "+c"]);
        assert_eq!(lines("a + b + c", 3.0, 1), None);
        assert_eq!(
            lines("if(a < b, 1, 0)", 20.0, 1).unwrap(),
            ["if(a&lt;b,1,0)"]
        );
    }
}
