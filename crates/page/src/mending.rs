//! What the editor offers to do about an unknown name.

use denguelab_scenario::Message;

#[derive(Clone, Debug, PartialEq)]
pub enum Mend {
    /// With the name that was likely meant.
    Replace(String),
    AddSlider,
}

fn first_word(line: &str) -> &str {
    line.split_whitespace().next().unwrap_or_default()
}

/// A slider is offered only where no other reading is likelier.
pub fn offer(text: &str, fault: &Message) -> Option<Mend> {
    let name = fault.undeclared.as_deref()?;
    let (line, column) = fault.place?;
    let line = text.lines().nth(line - 1)?;
    let (before, after) = line.split_at(line.char_indices().nth(column - 1)?.0);
    if let Some(meant) = &fault.suggestion {
        return after
            .starts_with(name)
            .then(|| Mend::Replace(meant.to_string()));
    }
    let is_in_value = before.replace("=>", "").contains(['=', ':'])
        && !["group", "measure", "offer"].contains(&first_word(before));
    let has_subscripts = text.contains(&format!("{name}["));
    // A parameter `e` would change what every `e^x` means.
    let is_word_end =
        |rest: &str| !rest.ends_with(|letter: char| letter.is_alphanumeric() || letter == '_');
    let is_euler = name == "e"
        && text
            .split('^')
            .rev()
            .skip(1)
            .any(|base| base.trim_end().strip_suffix('e').is_some_and(is_word_end));
    let has_other_reading = has_subscripts
        || is_euler
        || name.ends_with(['²', '³'])
        || denguelab_core::is_function(name);
    (is_in_value && !has_other_reading).then_some(Mend::AddSlider)
}

pub fn mended(text: &str, fault: &Message, mend: &Mend) -> String {
    let name = fault.undeclared.as_deref().unwrap_or_default();
    let mut lines: Vec<String> = text.split('\n').map(str::to_owned).collect();
    match mend {
        Mend::AddSlider => add_slider(&mut lines, name),
        Mend::Replace(meant) => {
            let (line, column) = fault.place.unwrap_or((1, 1));
            if let Some(line) = lines.get_mut(line - 1) {
                let (before, after) =
                    line.split_at(line.char_indices().nth(column - 1).map_or(0, |(at, _)| at));
                *line = before.to_owned() + &after.replacen(name, meant, 1);
            }
        }
    }
    lines.join("\n")
}

/// Declares a parameter before the others, which may use it, and puts it among any `main` sliders.
fn add_slider(lines: &mut Vec<String>, name: &str) {
    let first = |words: &[&str]| {
        lines
            .iter()
            .position(|line| words.contains(&first_word(line)) && !line.contains('>'))
    };
    let index = first(&["param", "solve"])
        .or(first(&["state", "infected"]))
        .unwrap_or(0);
    if let Some(main) = first(&["main"]) {
        lines[main] = lines[main].replacen("main", &format!("main {name},"), 1);
    }
    lines.insert(index, format!("param {name} = 1 in 0..2"));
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

    /// What is offered for a line that is added to `sir`, and the page after taking it.
    fn offered(added: &str) -> Option<(Mend, Page)> {
        let text = format!(
            "{}\n{added}",
            page(&Link::parse("model=sir")).sheet.unwrap().text
        );
        let fault = open(&text).refusal.remove(0);
        offer(&text, &fault).map(|mend| (mend.clone(), open(&mended(&text, &fault, &mend))))
    }

    #[test]
    fn an_unknown_name_in_an_expression_becomes_the_first_slider() {
        let (mend, page) = offered("R -> S : omega*R").unwrap();
        assert_eq!(
            (mend, page.sheet.unwrap().controls[0].name.as_str()),
            (Mend::AddSlider, "omega")
        );
    }

    #[test]
    fn a_slip_is_put_right_and_gets_no_slider() {
        for (added, meant) in [
            ("R -> S : gama*R", "gamma"),
            ("R -> S : γ R", "gamma"),
            (
                "index a = 1..2\nwaning[a] = 0.1\nR -> S : sum(a, wanning[a])*R",
                "waning",
            ),
        ] {
            let (mend, page) = offered(added).unwrap();
            assert_eq!(
                (mend, page.refusal),
                (Mend::Replace(meant.into()), Vec::new())
            );
        }
    }

    #[test]
    fn no_slider_is_offered_for_what_is_no_parameter() {
        for added in [
            "R -> V : R",
            "R -> S : omega²",
            "R -> S : e*e^(-t)*R",
            "R -> S : sin t",
        ] {
            assert_eq!(offered(added).map(|(mend, _)| mend), None, "{added}");
        }
    }
}
