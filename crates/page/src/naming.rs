//! Shows labels and symbols to the reader instead of the identifiers in a model's text.

use denguelab_document::format::{DAYS_A_YEAR, duration, symbol};
use denguelab_document::{SYMBOL_MARK, without_marks};
use denguelab_scenario::page::Control;
use denguelab_scenario::page::names::{is_symbol, long_name, plain_symbol};
use denguelab_words::{say, tr};

/// A stretch of a text in which pairs of one delimiter mark some parts.
pub enum Segment<'a> {
    Plain(&'a str),
    /// What stood between a pair of delimiters.
    Marked(&'a str),
}

/// Splits a text into segments, which are plain and marked in turn. Some may be empty.
pub fn segments(text: &str, delimiter: char) -> impl Iterator<Item = Segment<'_>> {
    text.split(delimiter).enumerate().map(|(index, part)| {
        if index % 2 == 0 {
            Segment::Plain(part)
        } else {
            Segment::Marked(part)
        }
    })
}

/// A control's label, with its symbol if plain text can show that.
pub fn control_title(control: &Control) -> String {
    match (&control.label, plain_symbol(&control.name)) {
        (Some(label), Some(symbol)) => format!("{label} ({symbol})"),
        _ => long_name(&control.name, control.label.as_deref()),
    }
}

/// The mean time that a rate stands for, such as 7 days for 0.14 a day. `None` if the unit is not
/// that of a rate.
pub fn rate_meaning(value: f64, unit: &str) -> Option<String> {
    let prefixes = ["1/", "/", "per "];
    let period = prefixes.iter().find_map(|prefix| unit.strip_prefix(prefix));
    let days_in_period = match period {
        _ if unit == tr!("1/day") => 1.0,
        _ if unit == tr!("1/year") => DAYS_A_YEAR,
        Some("day" | "d") => 1.0,
        Some("week") => 7.0,
        Some("year") => DAYS_A_YEAR,
        _ => return None,
    };
    let days = days_in_period / value;
    (days.is_finite() && days > 0.0).then(|| say!("once in {} on average", duration(days)))
}

/// A message in which each control's name in backticks has become its symbol, or else its label.
pub fn without_code_names(text: &str, controls: &[Control]) -> String {
    let mut readable = String::new();
    for segment in segments(text, '`') {
        match segment {
            Segment::Plain(words) => readable += words,
            Segment::Marked(code) => readable += &readable_name(code, controls),
        }
    }
    readable
}

fn readable_name(name: &str, controls: &[Control]) -> String {
    let Some(control) = controls.iter().find(|control| control.name == name) else {
        return format!("`{name}`");
    };
    match &control.label {
        Some(label) if !is_symbol(name) => format!("“{}”", without_marks(label)),
        _ => format!("{SYMBOL_MARK}{name}{SYMBOL_MARK}"),
    }
}

/// A text without its markup, and with its symbols as close as plain text can show them.
pub fn plain_text(text: &str) -> String {
    let mut plain = String::new();
    for segment in segments(text, SYMBOL_MARK) {
        match segment {
            Segment::Plain(words) => plain += &words.replace('`', ""),
            Segment::Marked(name) => plain += &symbol_as_text(name),
        }
    }
    plain
}

fn symbol_as_text(name: &str) -> String {
    let (letter, subscript) = symbol(name);
    if subscript.is_empty() {
        return letter.to_owned();
    }
    plain_symbol(name).unwrap_or_else(|| format!("{letter}_{subscript}"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use denguelab_scenario::Link;
    use denguelab_scenario::page::page;

    #[test]
    fn a_rate_is_told_as_a_mean_time() {
        assert_eq!(
            rate_meaning(1.0 / 7.0, "1/day").unwrap(),
            "once in 7 days on average"
        );
        assert_eq!(
            rate_meaning(0.1, "per year").unwrap(),
            "once in 10 years on average"
        );
        assert_eq!(
            [rate_meaning(0.0, "1/day"), rate_meaning(2.0, "km/day")],
            [None, None]
        );
    }

    #[test]
    fn only_the_names_of_controls_are_replaced() {
        let controls = page(&Link::parse("view=model")).sheet.unwrap().controls;
        let readable = without_code_names("`L_m`, `season` and `days=3`", &controls);
        let text = plain_text(&readable);
        assert!(text.starts_with("Lₘ, “"), "{text}");
        assert!(text.ends_with("” and days=3"), "{text}");
        assert!(!text.contains("“season”"), "{text}");
    }
}
