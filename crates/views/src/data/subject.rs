//! Blocks that are not drawn, but tell the page which data a picture is of, for links and slides.

use super::coherence::second_series;
use super::common::{MAX_PACKED_ROWS, with_packed_series};
use crate::parts::fields::keys_of;
use denguelab_document::{Block, Subject};
use denguelab_scenario::data::{Data, Series};
use denguelab_scenario::{FileSlot, Link};
use denguelab_words::translate;

/// What a picture's charts are of.
#[derive(Clone, Copy)]
pub enum Shows {
    Data,
    Model,
    DataAndModel,
    /// A fit, which has an R₀ that is not that of the sliders. It has no model until it has run.
    Fit {
        has_model: bool,
    },
}

pub fn blocks(data: Data<'_>, series: &Series, shows: Shows) -> Vec<Block> {
    let mut blocks = Vec::new();
    blocks.extend(shareable(data, series));
    blocks.extend(subject(data, series, shows));
    blocks
}

/// The user's series as a link would carry them, unless they are too long.
fn shareable(data: Data<'_>, series: &Series) -> Option<Block> {
    let has_file = data.files.iter().any(Option::is_some);
    if !has_file || series.times.len() > MAX_PACKED_ROWS {
        return None;
    }
    let second = second_series(data).filter(|second| second.times.len() <= MAX_PACKED_ROWS);
    let link = with_packed_series(Link::default(), [Some(series), second.as_ref()]);
    Some(Block::Shareable(link.to_string()))
}

fn subject(data: Data<'_>, series: &Series, shows: Shows) -> Option<Block> {
    let uses_model = match shows {
        Shows::Model => return None,
        Shows::Data => false,
        Shows::DataAndModel => true,
        Shows::Fit { has_model } => has_model,
    };
    Some(Block::Subject(Subject {
        text: description(data, series),
        credit: data
            .sample_in(FileSlot::Cases)
            .map(|sample| translate(sample.credit).into()),
        uses_model,
        has_own_r0: matches!(shows, Shows::Fit { .. }),
        file: file_names(data, uses_model),
    }))
}

/// The title of the sample, and the name and span of the series unless it is a whole sample.
fn description(data: Data<'_>, series: &Series) -> String {
    let first = series.label(0);
    let last = series.label(series.times.len() - 1);
    let span = format!("{}, {first} – {last}", series.name);
    let Some(sample) = data.sample_in(FileSlot::Cases) else {
        return span;
    };
    let title = translate(sample.title);
    let is_part = keys_of(data.link)
        .any(|key| FileSlot::Cases.is_reading_key(key) && key != FileSlot::Cases.source_key());
    if is_part {
        format!("{title} · {span}")
    } else {
        title.into()
    }
}

/// The names of the user's files. That of the weather counts only if the model is shown.
fn file_names(data: Data<'_>, uses_model: bool) -> Option<String> {
    let mut names: Vec<&str> = data
        .files
        .iter()
        .flatten()
        .map(|file| file.name())
        .collect();
    if uses_model {
        names.extend(data.link.get(FileSlot::Weather.name_key()));
    }
    names.retain(|name| !name.is_empty());
    (!names.is_empty()).then(|| names.join(", "))
}
