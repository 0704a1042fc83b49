//! What becomes of a link's values when its model's text is edited.

use denguelab_scenario::page::Sheet;
use denguelab_scenario::{Link, keys};

/// The line that declares a name, up to any label or comment and without its spaces.
fn declaration(text: &str, name: &str) -> Option<String> {
    let declares = |line: &&str| {
        let mut words = line.split(|c: char| c.is_whitespace() || c == '=').filter(|word| !word.is_empty());
        words.next().is_some_and(|word| ["param", "solve", "state", "infected", "tally"].contains(&word))
            && words.next() == Some(name)
    };
    Some(text.lines().find(declares)?.split(['"', '#']).next()?.split_whitespace().collect())
}

/// Puts a new text in the link. A value whose line was changed or removed is dropped, since it
/// would hide the edit or name nothing; so is whatever else refers to the old names.
pub fn apply_text(link: &mut Link, text: &str, old: Option<&Sheet>) {
    link.set_text(text);
    let Some(old) = old else { return };
    let is_changed = |name: &str| declaration(&old.text, name) != declaration(text, name);
    if !old.controls.iter().any(|control| is_changed(&control.name)) {
        return;
    }
    if link.get(keys::PRESET).is_some() {
        link.set(keys::PRESET, None);
        let preset = Link::parse(&old.preset_query);
        for (key, value) in preset.pairs().filter(|pair| link.get(pair.0).is_none()).collect::<Vec<_>>() {
            link.set(key, Some(value));
        }
    }
    let harmless = [keys::EDITED, keys::CHART_SCALE, keys::CHART_TIME];
    link.retain(|key| {
        keys::name_in(key).map_or(!key.contains('.') || harmless.contains(&key), |name| !is_changed(name))
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use denguelab_scenario::page::page;

    fn edited(query: &str, from: &str, to: &str) -> (String, f64) {
        let mut link = Link::parse(query);
        let sheet = page(&link).sheet.unwrap();
        apply_text(&mut link, &sheet.text.replace(from, to), Some(&sheet));
        (link.query(), page(&link).headline.unwrap().r0)
    }

    #[test]
    fn an_edit_wins_over_the_link_and_the_other_values_stay() {
        assert_eq!(
            edited("model=sir&beta=1&gamma=0.5", "beta = 0.5", "beta = 0.75"),
            ("model=sir&gamma=0.5&model.edited=1".into(), 1.5)
        );
        assert_eq!(
            edited("model=sir&preset=flatten&pin.1=gamma%3D1&vary.name=gamma", "gamma", "g"),
            ("model=sir&model.edited=1&beta=0.33".into(), 1.32)
        );
        assert_eq!(
            edited("model=katri-wave&M=0.1", "solve M = 0 in 0..1", "solve M = 0 in 0..0.9").0,
            "model=katri-wave&model.edited=1"
        );
        assert_eq!(
            edited("model=sir&preset=flatten", "gamma*I", "2*gamma*I"),
            ("model=sir&preset=flatten&model.edited=1".into(), 0.66)
        );
    }
}
