//! What becomes of the link when the model's text is edited.

use denguelab_scenario::page::Sheet;
use denguelab_scenario::{Link, Message, keys};

/// The words at which a declaration's value ends.
const ATTRIBUTES: [&str; 5] = ["in", "step", "unit", "strain", "where"];

/// A line up to any comment, without what is in quotation marks.
fn code_of(line: &str) -> String {
    let outside: String = line
        .replace("\\\"", "")
        .split(['"', '“', '”'])
        .step_by(2)
        .collect::<Vec<_>>()
        .join(" ");
    outside.split('#').next().unwrap_or_default().to_owned()
}

/// The last comma or semicolon outside brackets.
fn last_separator(text: &str) -> Option<usize> {
    let mut depth = 0;
    text.rfind(|letter: char| {
        depth += i32::from(")]".contains(letter)) - i32::from("([".contains(letter));
        depth == 0 && ",;".contains(letter)
    })
}

/// Each name that a text, which may have errors, gives a value, with that value less its spaces.
fn values_in(text: &str) -> Vec<(String, String)> {
    let mut values = Vec::new();
    for line in text.lines().map(code_of) {
        let line = ["=>", "<=", ">=", "==", "!="]
            .iter()
            .fold(line, |line, sign| line.replace(sign, "<"));
        let parts: Vec<&str> = line.split('=').collect();
        for (index, pair) in parts.windows(2).enumerate() {
            let head = last_separator(pair[0])
                .filter(|_| index > 0)
                .map_or(pair[0], |at| &pair[0][at + 1..]);
            let value = last_separator(pair[1])
                .filter(|_| index + 2 < parts.len())
                .map_or(pair[1], |at| &pair[1][..at]);
            let name = head
                .split(['[', '('])
                .next()
                .and_then(|stem| stem.split_whitespace().last());
            let value: String = value
                .split_whitespace()
                .take_while(|word| !ATTRIBUTES.contains(word))
                .collect();
            if let Some(name) = name.filter(|_| !head.contains(['\'', '/'])) {
                values.push((
                    name.to_owned(),
                    value.trim_end_matches([',', ';', '.']).to_owned(),
                ));
            }
        }
    }
    values
}

/// Writes the preset's values and settings into the link, in its place.
pub fn unfold_preset(link: &mut Link, sheet: &Sheet) {
    if link.get(keys::PRESET).is_some() {
        link.set(keys::PRESET, None);
        let preset = Link::parse(&sheet.preset_query);
        for (key, value) in preset
            .pairs()
            .filter(|pair| link.get(pair.0).is_none())
            .collect::<Vec<_>>()
        {
            link.set(key, Some(value));
        }
    }
}

/// Puts a new text in the link. Where the text gives a name another value, the link's own is dropped, since it would
/// hide the edit. All else stays.
pub fn apply_text(link: &mut Link, text: &str, old: Option<&Sheet>) {
    link.set_text(text);
    let Some(old) = old else { return };
    let versions = [values_in(&old.text), values_in(text)];
    let is_changed = |key: &str| {
        let Some(name) = keys::name_in(key) else {
            return false;
        };
        // An element goes by the line of its family.
        let family = old
            .controls
            .iter()
            .find(|control| control.name == name)
            .and_then(|control| control.family);
        let stem = family.map_or(name, |family| &old.families[family].name);
        let [before, after] = versions
            .each_ref()
            .map(|values| values.iter().filter(|(name, _)| name == stem));
        after.clone().next().is_some() && before.ne(after)
    };
    if Link::parse(&old.preset_query)
        .pairs()
        .any(|(key, _)| is_changed(key))
    {
        unfold_preset(link, old);
    }
    link.retain(|key| !is_changed(key));
}

/// The keys that these errors blame. There are none if the text itself is at fault.
pub fn keys_at_fault(errors: &[Message]) -> Vec<String> {
    errors
        .iter()
        .filter(|error| error.place.is_none())
        .filter_map(|error| error.key.clone())
        .collect()
}

/// Drops some keys, and those that mean nothing without them.
pub fn drop_keys(link: &mut Link, faulty: &[String]) {
    for key in faulty {
        link.set(key, None);
        let measure = keys::MEASURES.into_iter().find(|&measure| key == measure);
        if let Some(stem) = measure.or(key.strip_suffix(".name")) {
            link.retain(|other| {
                !other
                    .strip_prefix(stem)
                    .is_some_and(|detail| detail.starts_with('.'))
            });
        }
    }
}

/// Drops the keys that an edited model no longer understands, and gives them. A preset keeps all that still fits.
pub fn drop_misfits(link: &mut Link, errors: &[Message], old: Option<&Sheet>) -> Vec<String> {
    let faulty = keys_at_fault(errors);
    if let Some(old) = old
        .filter(|old| !old.preset_query.is_empty() && faulty.iter().any(|key| key == keys::PRESET))
    {
        unfold_preset(link, old);
        return Vec::new();
    }
    let measure_of = |key: &String| {
        keys::MEASURES
            .into_iter()
            .find(|measure| key.starts_with(measure))
            .map(str::to_owned)
    };
    let mut whole: Vec<String> = faulty
        .iter()
        .map(|key| measure_of(key).unwrap_or(key.clone()))
        .collect();
    whole.dedup();
    drop_keys(link, &whole);
    whole
}

#[cfg(test)]
mod tests {
    use super::*;
    use denguelab_scenario::page::page;

    /// The query after an edit and all that follows from it, with R₀.
    fn edited(query: &str, from: &str, to: &str) -> (String, f64) {
        let mut link = Link::parse(query);
        let sheet = page(&link).sheet.unwrap();
        assert!(sheet.text.contains(from));
        apply_text(&mut link, &sheet.text.replace(from, to), Some(&sheet));
        for _ in 0..3 {
            let errors = page(&link).refusal;
            drop_misfits(&mut link, &errors, Some(&sheet));
        }
        (
            link.query().replace("&model.edited=1", ""),
            page(&link).headline.unwrap().r0,
        )
    }

    #[test]
    fn an_edit_wins_over_the_link_and_all_else_stays() {
        let rest =
            "gamma=0.5&measure.1=vaccination&pin.1=beta%3D0.8&chance.runs=200&vary.name=beta";
        assert_eq!(
            edited(
                &format!("model=sir&beta=1&{rest}"),
                "beta = 0.5",
                "beta = 0.75"
            ),
            (format!("model=sir&{rest}"), 1.5)
        );
        assert_eq!(
            edited("model=sir&preset=flatten", "gamma*I", "2*gamma*I"),
            ("model=sir&preset=flatten".into(), 0.66)
        );
        assert_eq!(
            edited("model=sir&preset=flatten", "beta = 0.5", "beta = 1"),
            ("model=sir".into(), 4.0)
        );
    }

    #[test]
    fn a_new_range_or_label_keeps_the_value() {
        for to in [
            "0.5 in 0..3",
            "0.5 step 0.1 in 0..2",
            "0.5 in 0..2 # = 1\n#",
        ] {
            assert_eq!(
                edited("model=sir&beta=1", "0.5 in 0..2", to),
                ("model=sir&beta=1".into(), 4.0)
            );
        }
    }

    #[test]
    fn only_what_names_a_lost_name_goes() {
        let query = "model=sir&preset=flatten&pin.1=gamma%3D1&pin.2=beta%3D1&vary.name=gamma&vary.to=1&measure.1=vaccination";
        let kept = "model=sir&pin.2=beta%3D1&measure.1=vaccination";
        assert_eq!(
            edited(query, "gamma", "g"),
            (kept.replace("sir", "sir&preset=flatten"), 1.32)
        );
        let query = "model=sir&preset=flatten&measure.1=scale&measure.1.of=beta&measure.1.by=2&chance.runs=9";
        assert_eq!(
            edited(query, "beta", "b"),
            ("model=sir&chance.runs=9".into(), 2.0)
        );
    }

    #[test]
    fn values_that_share_a_line_are_told_apart() {
        let values = values_in(
            "m = max(4, 2), a[k] = 1, 2; x(0) = 0.1 in 0..1 \"a = b\".\ndx/dt = -x\nS => I : b",
        );
        let expected = [("m", "max(4,2)"), ("a", "1,2"), ("x", "0.1")];
        assert_eq!(
            values,
            expected.map(|(name, value)| (name.to_owned(), value.to_owned()))
        );
    }
}
