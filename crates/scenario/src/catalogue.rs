//! The models that come with Dengue Lab. Each is an ordinary model file, with its presets beside it.

use denguelab_core::Model;
use denguelab_words::{TAGS, spoken, translate};
use std::sync::{Arc, OnceLock};

/// The model that a link without `model` opens.
pub const DEFAULT: &str = "basic";

/// A named set of values for a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Preset {
    pub id: &'static str,
    pub title: &'static str,
    pub look_for: &'static str,
    /// The preset's values, and the settings that a link may override, written as a link's query.
    pub query: &'static str,
}

#[derive(Debug)]
pub struct Entry {
    pub id: &'static str,
    pub text: &'static str,
    presets: &'static str,
    /// The parsed model in each language, cached on first use.
    models: [OnceLock<Arc<Model>>; TAGS.len()],
}

macro_rules! entry {
    ($id:literal) => {
        Entry {
            id: $id,
            text: include_str!(concat!("../catalogue/", $id, ".model")),
            presets: include_str!(concat!("../catalogue/", $id, ".presets")),
            models: [const { OnceLock::new() }; TAGS.len()],
        }
    };
}

static ENTRIES: [Entry; 13] = [
    entry!("basic"),
    entry!("sir"),
    entry!("olarte"),
    entry!("katri"),
    entry!("katri-wave"),
    entry!("katri-serotypes"),
    entry!("gonzalez"),
    entry!("feng-velasco"),
    entry!("hawks"),
    entry!("serotypes"),
    entry!("wolbachia"),
    entry!("climate"),
    entry!("aguiar"),
];

pub fn entries() -> &'static [Entry] {
    &ENTRIES
}

pub fn find(id: &str) -> Option<&'static Entry> {
    ENTRIES.iter().find(|entry| entry.id == id)
}

impl Entry {
    /// The model, with its labels, units and descriptions in this thread's language.
    pub fn model(&self) -> &Arc<Model> {
        self.models[spoken()].get_or_init(|| {
            let text = translate_quoted(self.text);
            let model =
                Model::parse_flows(&text).expect("the tests parse every model of the catalogue");
            Arc::new(model)
        })
    }

    pub fn title(&self) -> &str {
        self.model().title().unwrap_or(self.id)
    }

    /// Parses the presets. Each is four lines of the form `field: text`.
    pub fn presets(&self) -> Vec<Preset> {
        let fields: Vec<&'static str> = self
            .presets
            .lines()
            .filter_map(|line| line.split_once(": "))
            .map(|(_, text)| text)
            .collect();
        let (records, _) = fields.as_chunks();
        records
            .iter()
            .map(|&[id, title, look_for, query]| Preset {
                id,
                title: translate(title),
                look_for: translate(look_for),
                query,
            })
            .collect()
    }
}

/// Translates every string in double quotes in a model's text.
fn translate_quoted(text: &str) -> String {
    let mut pieces = Vec::new();
    for (index, piece) in text.split('"').enumerate() {
        let is_quoted = index % 2 == 1;
        pieces.push(if is_quoted { translate(piece) } else { piece });
    }
    pieces.join("\"")
}
