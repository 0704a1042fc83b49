//! Syntax highlighting: a model's text as coloured HTML, to lie under the editor's text area.

use denguelab_document::markup::escape;

// Each list is of words separated by spaces.
const STATEMENT_KEYWORDS: &str = "param solve state infected tally let output curve compare title \
    about cite proportions period days group main diffuse advect measure offer index time";
const ATTRIBUTES: &str = "in step unit strain where and or";
const MEASURE_KEYWORDS: &str = "scale by move add of from to on when until for yearly every times";
const FUNCTIONS: &str =
    "exp log ln log10 sqrt pow sin cos tan atan tanh abs floor mod min max if sum";

/// The characters after which an operand must come.
const OPERATORS: [char; 11] = ['+', '-', '*', '/', '^', '(', ',', '=', ':', '>', '<'];

struct Token<'a> {
    text: &'a str,
    /// The token's CSS class; empty if it is not coloured.
    class: &'static str,
}

fn is_listed(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// The token at the start of `rest`, which is not empty. `before` is the line up to there.
fn next_token<'a>(before: &str, rest: &'a str) -> Token<'a> {
    let token = |length: usize, class: &'static str| Token {
        text: &rest[..length],
        class,
    };
    let first = rest.chars().next().unwrap_or(' ');
    if first == '#' {
        token(rest.len(), "comment")
    } else if first == '"' {
        token(string_length(rest), "text")
    } else if rest.starts_with("=>") {
        token(2, "infection")
    } else if rest.starts_with("->") {
        token(2, "keyword")
    } else if first.is_ascii_digit() {
        let length = prefix_length(rest, |c| c.is_ascii_digit() || c == '.' || c == 'e');
        token(length, "number")
    } else if first.is_alphabetic() || first == '_' {
        let length = prefix_length(rest, |c| c.is_alphanumeric() || c == '_');
        let (word, after) = rest.split_at(length);
        let is_coloured = is_keyword(before, word, after);
        token(length, if is_coloured { "keyword" } else { "" })
    } else {
        token(first.len_utf8(), "")
    }
}

/// The length in bytes of the longest prefix whose characters are all accepted.
fn prefix_length(text: &str, accepts: fn(char) -> bool) -> usize {
    text.find(|character| !accepts(character))
        .unwrap_or(text.len())
}

/// The length in bytes of the quoted string at the start of `text`. An unclosed one takes it all.
fn string_length(text: &str) -> usize {
    for (offset, _) in text.match_indices('"').skip(1) {
        let is_escaped = text[..offset].ends_with('\\');
        if !is_escaped {
            return offset + 1;
        }
    }
    text.len()
}

/// No word is reserved, so whether one is a keyword depends on the rest of its line.
fn is_keyword(before: &str, word: &str, after: &str) -> bool {
    match before.split_whitespace().next() {
        None => {
            let is_used_as_name = after
                .trim_start()
                .starts_with(['-', '=', '(', '[', '\'', ',']);
            is_listed(word, STATEMENT_KEYWORDS) && !is_used_as_name
        }
        Some("measure" | "offer") => is_listed(word, MEASURE_KEYWORDS),
        Some(_) => {
            let follows_value =
                before.contains(['=', ':', ',']) && !before.trim_end().ends_with(OPERATORS);
            let is_attribute = is_listed(word, ATTRIBUTES) && follows_value;
            let is_call = is_listed(word, FUNCTIONS) && after.starts_with('(');
            is_attribute || is_call
        }
    }
}

/// The highlighted HTML of `text`, with a `div` for each line. Each of `error_positions` is a line
/// and a column, from 1, and marks the token there, or else the last token of its line.
pub fn highlight(text: &str, error_positions: &[(usize, usize)]) -> String {
    let mut html = String::new();
    for (line, line_number) in text.split('\n').zip(1..) {
        let error_columns: Vec<usize> = error_positions
            .iter()
            .filter(|&&(error_line, _)| error_line == line_number)
            .map(|&(_, column)| column)
            .collect();
        write_line(&mut html, line, &error_columns);
    }
    html
}

fn write_line(html: &mut String, line: &str, error_columns: &[usize]) {
    if error_columns.is_empty() {
        html.push_str("<div>");
    } else {
        html.push_str("<div class='faulty'>");
    }
    let mut offset = 0;
    let mut start_column = 1;
    while offset < line.len() {
        let token = next_token(&line[..offset], &line[offset..]);
        offset += token.text.len();
        let end_column = if offset == line.len() {
            usize::MAX
        } else {
            start_column + token.text.chars().count()
        };
        let has_error = error_columns
            .iter()
            .any(|column| (start_column..end_column).contains(column));
        html.push_str(&token_html(&token, has_error));
        start_column = end_column;
    }
    html.push_str("\n</div>");
}

fn token_html(token: &Token, has_error: bool) -> String {
    let text = escape(token.text);
    if token.class.is_empty() && !has_error {
        return text;
    }
    let error_class = if has_error { " fault" } else { "" };
    format!("<span class='{}{error_class}'>{text}</span>", token.class)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tokens_are_coloured_and_markup_stays_text() {
        assert_eq!(
            highlight("state β = 1 \"<b>\" # &\nstate => x : é", &[(2, 10)]),
            "<div><span class='keyword'>state</span> β = <span class='number'>1</span> \
             <span class='text'>&quot;&lt;b&gt;&quot;</span> \
             <span class='comment'># &amp;</span>\n</div>\
             <div class='faulty'>state <span class='infection'>=&gt;</span> \
             <span class=' fault'>x</span> : é\n</div>"
        );
    }
}
