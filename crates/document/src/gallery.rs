//! The gallery's shelves of scenarios, and how a search finds among them.
//!
//! A shelf is a titled group of scenarios in the gallery.

use crate::without_marks;
use denguelab_scenario::page::Choice;
use denguelab_scenario::{Link, keys};
use serde::{Deserialize, Serialize};

/// The names of the jobs that list the shelves, and that draw a link's thumbnail.
pub const SHELVES_JOB: &str = "shelves";
pub const THUMBNAIL_JOB: &str = "thumbnail";
/// Two words that share this many first letters are taken for forms of one, as "coexist" and "coexistence" are.
const STEM: usize = 6;

/// What opening an item keeps of the present link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Opening {
    /// Keeps the data.
    Model,
    /// Keeps the data, and the weather and the pinned runs if the model stays the same.
    Preset,
    /// Keeps nothing but the language.
    Whole,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Item {
    pub title: String,
    pub caption: String,
    /// What happens in the scenario, such as that strains coexist.
    pub tags: Vec<String>,
    /// More words to find it by.
    pub keywords: String,
    pub link: String,
    pub opening: Opening,
}

/// A titled group of scenarios in the gallery, such as a paper's figures or a model's presets.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shelf {
    /// A paper's id, or `presets.` and a model's.
    pub id: String,
    pub title: String,
    pub items: Vec<Item>,
    /// Whether only its title shows at first.
    pub is_folded: bool,
}

impl Item {
    pub fn new(title: &str, link: String, opening: Opening) -> Self {
        Self {
            title: without_marks(title),
            caption: String::new(),
            tags: Vec::new(),
            keywords: String::new(),
            link,
            opening,
        }
    }

    pub fn of_model(model: &Choice) -> Self {
        let mut link = Link::default();
        link.set(keys::MODEL, Some(&model.id));
        link.set(keys::VIEW, model.view.as_deref());
        Self {
            caption: model.remark.clone(),
            ..Self::new(&model.title, link.query(), Opening::Model)
        }
    }

    pub fn of_preset(model: &str, preset: &Choice) -> Self {
        let mut link = Link::default();
        link.set(keys::MODEL, Some(model));
        link.set(keys::PRESET, Some(&preset.id));
        link.set(keys::VIEW, preset.view.as_deref());
        Self {
            keywords: preset.remark.clone(),
            ..Self::new(&preset.title, link.query(), Opening::Preset)
        }
    }
}

impl Shelf {
    pub fn new(id: &str, title: &str, items: Vec<Item>) -> Self {
        Self {
            id: id.into(),
            title: title.into(),
            items,
            is_folded: false,
        }
    }

    pub fn id_of_presets(model: &str) -> String {
        format!("presets.{model}")
    }

    /// The shelf with only the items that have every word of a search.
    pub fn matching(&self, search: &str) -> Self {
        let sought = words(search);
        let has_all = |item: &&Item| {
            let words_of_item = words(
                &[
                    &self.title,
                    &item.title,
                    &item.caption,
                    &item.tags.join(" "),
                    &item.keywords,
                ]
                .map(String::as_str)
                .join(" "),
            );
            sought
                .iter()
                .all(|word| words_of_item.iter().any(|other| is_form_of(word, other)))
        };
        let items = self.items.iter().filter(has_all).cloned().collect();
        Self::new(&self.id, &self.title, items)
    }
}

/// In lower case and without accents. A number such as 3.14 is one word.
fn words(text: &str) -> Vec<String> {
    const ACCENTED: [&str; 2] = ["áàâãäéèêëíìîïóòôõöúùûüñç₀₁₂", "aaaaaeeeeiiiiooooouuuunc012"];
    let plain = |c: char| {
        ACCENTED[0]
            .chars()
            .zip(ACCENTED[1].chars())
            .find(|&(accented, _)| accented == c)
            .map_or(c, |(_, plain)| plain)
    };
    let text: String = text.to_lowercase().chars().map(plain).collect();
    let pieces = text
        .split(|c: char| !c.is_alphanumeric() && c != '.')
        .map(|word| word.trim_matches('.'));
    pieces
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

fn is_form_of(sought: &str, word: &str) -> bool {
    word.starts_with(sought)
        || sought
            .chars()
            .zip(word.chars())
            .take_while(|(a, b)| a == b)
            .count()
            >= STEM
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_ignores_case_accents_and_endings_and_needs_every_word() {
        let item = |title: &str| {
            Item::of_model(&Choice {
                id: "x".into(),
                title: title.into(),
                remark: String::new(),
                view: None,
            })
        };
        let items = ["Strains coexist", "Figure 3.14: R₀", "Figure 3.2"]
            .map(item)
            .into();
        let shelf = Shelf::new("", "González", items);
        let count = |search: &str| shelf.matching(search).items.len();
        assert_eq!(
            [
                "",
                "gonzalez",
                "COEXISTENCE",
                "coex",
                "fig 3.14",
                "r0",
                "coexist figure"
            ]
            .map(count),
            [3, 3, 1, 1, 1, 1, 0]
        );
    }
}
