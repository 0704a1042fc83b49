//! Editing a model: what becomes of the link's values, and the drafts that are kept.

use denguelab_scenario::page::Sheet;
use denguelab_scenario::{Link, keys};

/// The start of a draft's key in the browser's storage. The number is the version of its format.
pub const DRAFT_PREFIX: &str = "denguelab.draft.1.";

#[derive(Clone, Debug, PartialEq)]
pub struct Draft {
    pub key: String,
    /// Milliseconds since 1970.
    pub saved: f64,
    pub title: String,
    pub link: Link,
}

impl Draft {
    /// It is stored as three lines: the time, the link and the title.
    pub fn read(key: &str, stored: &str) -> Option<Self> {
        let mut lines = Some(stored).filter(|_| key.starts_with(DRAFT_PREFIX))?.splitn(3, '\n');
        Some(Self {
            key: key.into(),
            saved: lines.next()?.parse().ok()?,
            link: Link::parse(lines.next()?),
            title: lines.next()?.into(),
        })
    }

    pub fn stored(&self) -> String {
        format!("{}\n{}\n{}", self.saved, self.link, self.title)
    }
}

/// The title in a text that may have errors.
pub fn title_in(text: &str) -> Option<&str> {
    text.lines().find(|line| line.trim_start().starts_with("title"))?.split('"').nth(1)
}

/// Whether an unknown name at a line and column stands where a parameter could.
pub fn may_be_slider(text: &str, name: &str, (line, column): (usize, usize)) -> bool {
    let before: String = text.lines().nth(line - 1).unwrap_or_default().chars().take(column - 1).collect();
    let lists_compartments = ["group", "measure", "offer"].contains(&first_word(&before));
    let has_subscripts = text.contains(&format!("{name}["));
    before.replace("=>", "").contains(['=', ':'])
        && !lists_compartments
        && !has_subscripts
        && !name.ends_with(['²', '³'])
}

fn first_word(line: &str) -> &str {
    line.split_whitespace().next().unwrap_or_default()
}

/// Declares a parameter before the others, which may use it, and puts it among the first sliders.
pub fn with_slider(text: &str, name: &str) -> String {
    let mut lines: Vec<String> = text.split('\n').map(str::to_owned).collect();
    let first = |words: &[&str]| lines.iter().position(|line| words.contains(&first_word(line)) && !line.contains('>'));
    let place = first(&["param", "solve"]).or(first(&["state", "infected"])).unwrap_or(0);
    if let Some(main) = first(&["main"]) {
        lines[main] = lines[main].replacen("main", &format!("main {name},"), 1);
    }
    lines.insert(place, format!("param {name} = 1 in 0..2"));
    lines.join("\n")
}

/// The lines that give a name or its elements their values, up to any label or comment and without their spaces.
fn declaration(text: &str, name: &str) -> Vec<String> {
    let declares = |line: &&str| {
        let head = line.split_once('=').map_or("", |parts| parts.0);
        let stem =
            head.split(['[', '(', '\'', '/']).next().unwrap_or_default().split_whitespace().last().unwrap_or_default();
        let is_equation = head.contains(['\'', '/']);
        stem == name && !line.contains("=>") && !is_equation
    };
    let value = |line: &str| line.split(['"', '#']).next().unwrap_or_default().split_whitespace().collect();
    text.lines().filter(declares).map(value).collect()
}

/// Writes the preset's values and settings into the link, in its place.
pub fn unfold_preset(link: &mut Link, sheet: &Sheet) {
    if link.get(keys::PRESET).is_some() {
        link.set(keys::PRESET, None);
        let preset = Link::parse(&sheet.preset_query);
        for (key, value) in preset.pairs().filter(|pair| link.get(pair.0).is_none()).collect::<Vec<_>>() {
            link.set(key, Some(value));
        }
    }
}

/// Puts a new text in the link. A value whose line was changed or removed is dropped, since it
/// would hide the edit or name nothing; so is whatever else refers to the old names.
pub fn apply_text(link: &mut Link, text: &str, old: Option<&Sheet>) {
    link.set_text(text);
    let Some(old) = old else { return };
    // An element goes by the line of its family, and by the indexes. One with no line of its own goes by its equation.
    let lines = |text: &str, name: &str| {
        let family = old.controls.iter().find(|own| own.name == name).and_then(|own| own.family);
        let stem = family.map_or(name, |family| &old.families[family].name);
        let indexes = text.lines().filter(|line| family.is_some() && first_word(line) == "index").map(str::to_owned);
        let is_named = text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == stem);
        (declaration(text, stem), indexes.collect::<Vec<_>>(), is_named)
    };
    let is_changed = |name: &str| lines(&old.text, name) != lines(text, name);
    // The first element of a family stands for all.
    let firsts = old.controls.chunk_by(|a, b| a.family.is_some() && a.family == b.family);
    if !firsts.into_iter().any(|controls| is_changed(&controls[0].name)) {
        return;
    }
    unfold_preset(link, old);
    let is_of_data = |key: &str| (0..2).any(|slot| denguelab_scenario::keys::is_about_reading(key, slot));
    let harmless = [keys::EDITED, keys::CHART_SCALE, keys::CHART_TIME];
    link.retain(|key| {
        keys::name_in(key).map_or(
            !key.contains('.') || harmless.contains(&key) || is_of_data(key) || keys::is_about_weather(key),
            |name| !is_changed(name),
        )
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
    fn a_draft_of_version_1_opens() {
        let stored = "1797808000000\n?model=sir&b=0.5&model.edited=1#text=eNorSCxKzFVIUrBVMNAz5iouSSxJVQgG8iwtuTLz0lKTS1JTFDyBfEMuoKgdkGmlkKQVrOWpb2hgwOWpoGsHFABxAMSjEbA\nMine";
        let draft = Draft::read("denguelab.draft.1.1797808000000", stored).unwrap();
        assert_eq!((draft.title.as_str(), draft.stored().as_str()), ("Mine", stored));
        assert_eq!(denguelab_document::format::reproduction(page(&draft.link).headline.unwrap().r0), "5.00");
    }

    #[test]
    fn an_unknown_name_in_an_expression_becomes_the_first_slider() {
        let sir = page(&Link::parse("model=sir")).sheet.unwrap().text;
        let open = |text: &str| {
            let mut link = Link::default();
            link.set_text(text);
            page(&link)
        };
        let is_offered = |text: &str| {
            let fault = open(text).refusal.remove(0);
            may_be_slider(text, &fault.undeclared.unwrap(), fault.place.unwrap())
        };
        let waning = format!("{sir}\nR -> S : omega*R");
        assert!(
            is_offered(&waning)
                && !is_offered(&format!("{sir}\nR -> V : R"))
                && !is_offered(&format!("{sir}\nR -> S : beta²"))
        );
        assert_eq!(open(&with_slider(&waning, "omega")).sheet.unwrap().controls[0].name, "omega");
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
