//! The catalogue.

use super::declaration::{Declaration, Found, Request};
use super::table::{Table, row_of};
use crate::catalogue;
use indexmap::IndexMap;
use serde::Serialize;

pub(super) const MODELS: Declaration<ModelsAnswer> = Declaration {
    name: "models",
    about: "List the catalogue's models and their presets",
    help: "",
    keys: &[],
    answer,
    table: |answer| {
        Table::of_rows(
            answer
                .models
                .iter()
                .map(|model| row_of(model, &["preset_titles"])),
        )
    },
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ModelsAnswer {
    pub models: Vec<ModelEntry>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ModelEntry {
    pub id: String,
    pub title: String,
    /// The presets' ids.
    pub presets: Vec<String>,
    pub preset_titles: IndexMap<String, String>,
}

fn answer(_: Request<'_>) -> Found<ModelsAnswer> {
    let describe = |entry: &catalogue::Entry| ModelEntry {
        id: entry.id.into(),
        title: entry.title().into(),
        presets: entry
            .presets()
            .iter()
            .map(|preset| preset.id.into())
            .collect(),
        preset_titles: entry
            .presets()
            .iter()
            .map(|preset| (preset.id.into(), preset.title.into()))
            .collect(),
    };
    Ok((
        ModelsAnswer {
            models: catalogue::entries().iter().map(describe).collect(),
        },
        Vec::new(),
    ))
}
