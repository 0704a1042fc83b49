//! A model's text as coloured HTML, to lie under the editor's own.

use denguelab_document::markup::escape;

const KEYWORDS: &str = "param solve state infected tally let output curve compare title about cite proportions period days group main diffuse advect measure offer index time";
const ATTRIBUTES: &str = "in step unit strain where and or";
const OF_MEASURES: &str = "scale by move add of from to on when until for yearly every times";
const FUNCTIONS: &str =
    "exp log ln log10 sqrt pow sin cos tan atan tanh abs floor mod min max if sum";

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|own| own == word)
}

/// The length in bytes and the class of the token that starts `rest`, given the line before it.
fn token(before: &str, rest: &str) -> (usize, &'static str) {
    let run = |goes_on: &dyn Fn(char) -> bool| rest.find(|c| !goes_on(c)).unwrap_or(rest.len());
    match rest.chars().next().unwrap_or(' ') {
        '#' => (rest.len(), "comment"),
        '"' => {
            let closing = rest
                .match_indices('"')
                .skip(1)
                .find(|(at, _)| !rest[..*at].ends_with('\\'));
            (closing.map_or(rest.len(), |(at, _)| at + 1), "text")
        }
        _ if rest.starts_with("=>") => (2, "infection"),
        _ if rest.starts_with("->") => (2, "keyword"),
        '0'..='9' => (
            run(&|c| c.is_ascii_digit() || c == '.' || c == 'e'),
            "number",
        ),
        first if first.is_alphabetic() || first == '_' => {
            let (word, after) = rest.split_at(run(&|c| c.is_alphanumeric() || c == '_'));
            let is_keyword = match before.split_whitespace().next() {
                None => {
                    is_in(KEYWORDS, word)
                        && !after
                            .trim_start()
                            .starts_with(['-', '=', '(', '[', '\'', ','])
                }
                Some("measure" | "offer") => is_in(OF_MEASURES, word),
                Some(_) => {
                    let follows_value = !before
                        .trim_end()
                        .ends_with(['+', '-', '*', '/', '^', '(', ',', '=', ':', '>', '<']);
                    (is_in(ATTRIBUTES, word) && follows_value && before.contains(['=', ':', ',']))
                        || (is_in(FUNCTIONS, word) && after.starts_with('('))
                }
            };
            (word.len(), if is_keyword { "keyword" } else { "" })
        }
        other => (other.len_utf8(), ""),
    }
}

/// `faults` are lines and columns, from 1. Each marks the token there, or the last of its line.
pub fn highlight(text: &str, faults: &[(usize, usize)]) -> String {
    let mut html = String::new();
    for (line, number) in text.split('\n').zip(1..) {
        let columns: Vec<usize> = faults
            .iter()
            .filter(|fault| fault.0 == number)
            .map(|fault| fault.1)
            .collect();
        html += if columns.is_empty() {
            "<div>"
        } else {
            "<div class='faulty'>"
        };
        let (mut at, mut column) = (0, 1);
        while at < line.len() {
            let (length, class) = token(&line[..at], &line[at..]);
            let written = &line[at..at + length];
            let end = if at + length == line.len() {
                usize::MAX
            } else {
                column + written.chars().count()
            };
            let fault = if columns.iter().any(|own| (column..end).contains(own)) {
                " fault"
            } else {
                ""
            };
            html += &if class.is_empty() && fault.is_empty() {
                escape(written)
            } else {
                format!("<span class='{class}{fault}'>{}</span>", escape(written))
            };
            (at, column) = (at + length, end);
        }
        html += "\n</div>";
    }
    html
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tokens_are_coloured_and_markup_stays_text() {
        assert_eq!(
            highlight("state β = 1 \"<b>\" # &\nstate => x : é", &[(2, 10)]),
            "<div><span class='keyword'>state</span> β = <span class='number'>1</span> <span class='text'>&quot;&lt;b&gt;&quot;</span> <span class='comment'># &amp;</span>\n</div>\
             <div class='faulty'>state <span class='infection'>=&gt;</span> <span class=' fault'>x</span> : é\n</div>"
        );
    }
}
