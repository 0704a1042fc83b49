//! Keeps the names of the model's text out of what a reader sees.

use denguelab_document::format::symbol;
use denguelab_document::{SYMBOL_MARK, inert};
use denguelab_scenario::page::Control;
use denguelab_scenario::page::names::{is_symbol, long_name, plain_symbol};

/// A control's label, with its symbol if plain text can show that.
pub fn control_title(Control { name, label, .. }: &Control) -> String {
    match (label, plain_symbol(name)) {
        (Some(label), Some(symbol)) => format!("{label} ({symbol})"),
        _ => long_name(name, label.as_deref()),
    }
}

/// A message in which each control's name has become its symbol, or else its label.
pub fn without_code_names(text: &str, controls: &[Control]) -> String {
    let piece = |(place, piece): (usize, &str)| match controls.iter().find(|own| own.name == piece)
    {
        _ if place % 2 == 0 => piece.to_owned(),
        Some(Control {
            label: Some(label), ..
        }) if !is_symbol(piece) => format!("“{}”", inert(label)),
        Some(_) => format!("{SYMBOL_MARK}{piece}{SYMBOL_MARK}"),
        None => format!("`{piece}`"),
    };
    text.split('`').enumerate().map(piece).collect()
}

/// A text without its marks, and with its symbols as near as plain text comes to them.
pub fn plain_text(text: &str) -> String {
    let piece = |(place, piece): (usize, &str)| match symbol(piece) {
        _ if place % 2 == 0 => piece.replace('`', ""),
        (letter, "") => letter.to_owned(),
        (letter, subscript) => {
            plain_symbol(piece).unwrap_or_else(|| format!("{letter}_{subscript}"))
        }
    };
    text.split(SYMBOL_MARK).enumerate().map(piece).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use denguelab_scenario::Link;
    use denguelab_scenario::page::page;

    #[test]
    fn only_the_names_of_controls_are_replaced() {
        let controls = page(&Link::parse("view=model")).sheet.unwrap().controls;
        let text = plain_text(&without_code_names(
            "`L_m`, `season` and `days=3`",
            &controls,
        ));
        assert!(
            text.starts_with("Lₘ, “")
                && text.ends_with("” and days=3")
                && !text.contains("“season”"),
            "{text}"
        );
    }
}
