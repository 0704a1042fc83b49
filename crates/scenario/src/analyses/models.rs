//! The catalogue.

use super::declaration::{AnalysisResult, Computation, Declaration, Request};
use super::table::Table;
use crate::catalogue;
use indexmap::IndexMap;
use serde::Serialize;

pub(super) const MODELS: Declaration<ModelsAnswer> = Declaration {
    name: "models",
    about: "List the catalogue's models and their presets",
    help: "",
    keys: &[],
    answer: Computation::Serial(answer),
    table: |answer| Table::of_entries(&answer.models, &["preset_titles"]),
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

fn answer(_: Request<'_>) -> AnalysisResult<ModelsAnswer> {
    let models = catalogue::entries().iter().map(model_entry).collect();
    Ok((ModelsAnswer { models }, Vec::new()))
}

fn model_entry(entry: &catalogue::Entry) -> ModelEntry {
    let presets = entry.presets();
    ModelEntry {
        id: entry.id.into(),
        title: entry.title().into(),
        presets: presets.iter().map(|preset| preset.id.into()).collect(),
        preset_titles: presets
            .iter()
            .map(|preset| (preset.id.into(), preset.title.into()))
            .collect(),
    }
}
