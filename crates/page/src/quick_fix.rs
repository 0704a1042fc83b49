//! The editor's quick fixes for an undeclared name.

use denguelab_scenario::Message;

#[derive(Clone, Debug, PartialEq)]
pub enum QuickFix {
    /// Replaces the name with this one, which was probably meant.
    Replace(String),
    /// Declares the name as a parameter.
    AddSlider,
}

impl QuickFix {
    /// The fix for an error in `text`, if there is one. A slider is suggested only for a name that
    /// is most likely a parameter.
    pub fn suggest(text: &str, error: &Message) -> Option<Self> {
        let name = error.undeclared.as_deref()?;
        let (line_number, column) = error.place?;
        let line = text.lines().nth(line_number - 1)?;
        let (before, from_name) = line.split_at(byte_offset(line, column)?);

        if let Some(meant) = &error.suggestion {
            return from_name
                .starts_with(name)
                .then(|| Self::Replace(meant.to_string()));
        }
        (ends_in_expression(before) && could_be_parameter(name, text)).then_some(Self::AddSlider)
    }

    /// The text after this fix of `error`.
    pub fn apply(&self, text: &str, error: &Message) -> String {
        let name = error.undeclared.as_deref().unwrap_or_default();
        let mut lines: Vec<String> = text.split('\n').map(str::to_owned).collect();
        match self {
            Self::AddSlider => add_slider(&mut lines, name),
            Self::Replace(meant) => {
                let (line_number, column) = error.place.unwrap_or((1, 1));
                if let Some(line) = lines.get_mut(line_number - 1) {
                    let (before, from_name) = line.split_at(byte_offset(line, column).unwrap_or(0));
                    *line = before.to_owned() + &from_name.replacen(name, meant, 1);
                }
            }
        }
        lines.join("\n")
    }
}

/// `column` counts characters from 1.
fn byte_offset(line: &str, column: usize) -> Option<usize> {
    let (offset, _) = line.char_indices().nth(column - 1)?;
    Some(offset)
}

fn first_word(line: &str) -> &str {
    line.split_whitespace().next().unwrap_or_default()
}

/// Whether an expression is being written at the end of this first part of a line.
fn ends_in_expression(line_start: &str) -> bool {
    line_start.replace("=>", "").contains(['=', ':'])
        && !["group", "measure", "offer"].contains(&first_word(line_start))
}

fn could_be_parameter(name: &str, text: &str) -> bool {
    let has_subscripts = text.contains(&format!("{name}["));
    // A parameter `e` would change what every `e^x` means.
    let is_eulers_number = name == "e" && has_power_of_e(text);
    let is_power = name.ends_with(['²', '³']);
    !(has_subscripts || is_eulers_number || is_power || denguelab_core::is_function(name))
}

/// Whether some `^` has the name `e` as its base.
fn has_power_of_e(text: &str) -> bool {
    let is_name_character = |character: char| character.is_alphanumeric() || character == '_';
    let mut before_each_caret = text.split('^').rev().skip(1);
    before_each_caret.any(|before_caret| {
        let before_e = before_caret.trim_end().strip_suffix('e');
        before_e.is_some_and(|before_e| !before_e.ends_with(is_name_character))
    })
}

/// The index of the first line that starts with one of these keywords and is not a flow.
fn first_declaration(lines: &[String], keywords: &[&str]) -> Option<usize> {
    lines
        .iter()
        .position(|line| keywords.contains(&first_word(line)) && !line.contains('>'))
}

/// Declares a parameter before the others, which may use it, and adds it to any `main` line.
fn add_slider(lines: &mut Vec<String>, name: &str) {
    let insertion_line = first_declaration(lines, &["param", "solve"])
        .or(first_declaration(lines, &["state", "infected"]))
        .unwrap_or(0);
    if let Some(main) = first_declaration(lines, &["main"]) {
        lines[main] = lines[main].replacen("main", &format!("main {name},"), 1);
    }
    lines.insert(insertion_line, format!("param {name} = 1 in 0..2"));
}

#[cfg(test)]
mod tests {
    use super::*;
    use denguelab_scenario::Link;
    use denguelab_scenario::page::{Page, page};

    fn open(text: &str) -> Page {
        let mut link = Link::default();
        link.set_text(text);
        page(&link)
    }

    /// The fix that is suggested for lines that are added to `sir`, and the page after it.
    fn fix_for(added: &str) -> Option<(QuickFix, Page)> {
        let sir = page(&Link::parse("model=sir")).sheet.unwrap().text;
        let text = format!("{sir}\n{added}");
        let error = open(&text).refusal.remove(0);
        let fix = QuickFix::suggest(&text, &error)?;
        let fixed_page = open(&fix.apply(&text, &error));
        Some((fix, fixed_page))
    }

    #[test]
    fn an_unknown_name_in_an_expression_becomes_the_first_slider() {
        let (fix, page) = fix_for("R -> S : omega*R").unwrap();
        assert_eq!(fix, QuickFix::AddSlider);
        assert_eq!(page.sheet.unwrap().controls[0].name, "omega");
    }

    #[test]
    fn a_misspelling_is_corrected_and_gets_no_slider() {
        for (added, meant) in [
            ("R -> S : gama*R", "gamma"),
            ("R -> S : γ R", "gamma"),
            (
                "index a = 1..2\nwaning[a] = 0.1\nR -> S : sum(a, wanning[a])*R",
                "waning",
            ),
        ] {
            let (fix, page) = fix_for(added).unwrap();
            assert_eq!(fix, QuickFix::Replace(meant.into()));
            assert_eq!(page.refusal, Vec::new());
        }
    }

    #[test]
    fn no_slider_is_suggested_for_what_is_not_a_parameter() {
        for added in [
            "R -> V : R",
            "R -> S : omega²",
            "R -> S : e*e^(-t)*R",
            "R -> S : sin t",
        ] {
            assert_eq!(fix_for(added).map(|(fix, _)| fix), None, "{added}");
        }
    }
}
