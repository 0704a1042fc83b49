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
    /// The model in each language, cached on first use: as [`Model::parse_flows`] reads it if that
    /// can, and else as [`Model::parse`] does.
    plain_models: [OnceLock<Option<Arc<Model>>>; TAGS.len()],
    other_models: [OnceLock<Arc<Model>>; TAGS.len()],
}

/// Defines `ENTRIES` from the names of the files in `catalogue/`.
macro_rules! entries {
    ($($id:literal,)*) => {
        static ENTRIES: [Entry; [$($id),*].len()] = [$(
            Entry {
                id: $id,
                text: include_str!(concat!("../catalogue/", $id, ".model")),
                presets: include_str!(concat!("../catalogue/", $id, ".presets")),
                plain_models: [const { OnceLock::new() }; TAGS.len()],
                other_models: [const { OnceLock::new() }; TAGS.len()],
            },
        )*];
    };
}

entries! {
    "basic",
    "sir",
    "olarte",
    "katri",
    "katri-wave",
    "katri-serotypes",
    "gonzalez",
    "feng-velasco",
    "hawks",
    "serotypes",
    "wolbachia",
    "climate",
    "aguiar",
    "vaccine",
}

pub fn entries() -> &'static [Entry] {
    &ENTRIES
}

pub fn find(id: &str) -> Option<&'static Entry> {
    ENTRIES.iter().find(|entry| entry.id == id)
}

impl Entry {
    /// The model, with its labels, units and descriptions in this thread's language.
    pub fn model(&self) -> &Arc<Model> {
        if let Some(model) = self.plain_model() {
            return model;
        }
        self.other_models[spoken()].get_or_init(|| {
            let model = Model::parse(&translate_quoted(self.text));
            Arc::new(model.expect("the tests parse every model of the catalogue"))
        })
    }

    /// [`Self::model`], if that needs no reader of equations.
    pub(crate) fn plain_model(&self) -> Option<&Arc<Model>> {
        self.plain_models[spoken()]
            .get_or_init(|| Model::parse_flows(&translate_quoted(self.text)).map(Arc::new))
            .as_ref()
    }

    pub fn title(&self) -> &str {
        self.quoted_after("title").next().map_or(self.id, translate)
    }

    /// The text in quotes on each line that starts with a keyword. This lets the catalogue be listed
    /// without parsing its models.
    pub(crate) fn quoted_after(&self, keyword: &str) -> impl Iterator<Item = &'static str> {
        self.text
            .lines()
            .filter_map(move |line| line.strip_prefix(keyword)?.strip_prefix(" \""))
            .filter_map(|rest| rest.split('"').next())
    }

    /// The lines `field: text` that come before the first preset.
    fn header(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        self.presets
            .lines()
            .map_while(|line| line.split_once(": ").filter(|&(field, _)| field != "id"))
    }

    fn header_field(&self, name: &str) -> Option<&'static str> {
        let (_, text) = self.header().find(|&(field, _)| field == name)?;
        Some(text)
    }

    /// The view that shows the model's point, from a line such as `view: space`.
    pub(crate) fn first_view(&self) -> Option<&'static str> {
        self.header_field("view")
    }

    /// The keys of the map that the page shows first, from a line such as `map: map.axes=r0`.
    #[doc(hidden)]
    pub fn first_map(&self) -> Option<&'static str> {
        self.header_field("map")
    }

    /// Parses the presets. Each is four lines of the form `field: text`.
    pub fn presets(&self) -> Vec<Preset> {
        let fields: Vec<&'static str> = self
            .presets
            .lines()
            .skip(self.header().count())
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_entry_may_be_written_as_equations() {
        let entry = Entry {
            id: "decay",
            text: "title \"Decay\"\nk = 0.5\nx(0) = 1\ndx/dt = -k*x",
            presets: "",
            plain_models: Default::default(),
            other_models: Default::default(),
        };
        assert!(entry.plain_model().is_none());
        assert_eq!(entry.title(), "Decay");
        assert_eq!(entry.model().flows().len(), 1);
    }
}
