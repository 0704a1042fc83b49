//! What all pictures of the data share.
//!
//! A picture is one of a view's alternative displays, chosen by a button. A slot is the place for
//! one of the user's data files: the cases, a second series or the weather.

use super::JobKind;
use crate::parts::jobs::JobLink;
use crate::parts::{OpenedFiles, untitled_card};
use denguelab_document::{Block, Card, Job};
use denguelab_scenario::data::{Data, DataFile, Series, pack};
use denguelab_scenario::{Link, Message, keys};
use denguelab_series::Reading;
use std::rc::Rc;

/// The slots of the file of cases, and of the file that it can be compared with.
pub const CASES_SLOT: usize = 0;
pub const SECOND_SLOT: usize = 1;

/// The longest series that a link or a job carries.
pub const MAX_PACKED_ROWS: usize = 50_000;

/// How a slot's table was read, or why there is no table.
pub type ReadResult = Result<Rc<Reading>, Message>;

pub fn read_slot(data: Data<'_>, opened: &OpenedFiles, slot: usize) -> ReadResult {
    match &opened[slot] {
        Some(Err(reason)) => Err(reason.clone()),
        _ => data.reading(slot),
    }
}

pub fn series_of(reading: &ReadResult) -> Option<&Series> {
    reading.as_ref().ok()?.series.as_ref().ok()
}

/// The file in a slot, if one was opened without an error.
pub fn opened_file(opened: &OpenedFiles, slot: usize) -> Option<&DataFile> {
    opened[slot].as_ref()?.as_deref().ok()
}

/// Whether the model has yearly curves, which can follow weather.
pub fn has_curves(data: Data<'_>) -> bool {
    !data.scenario.model().curves().is_empty()
}

/// The first card has the same id in every picture, so that its buttons keep the focus.
pub fn first_card(blocks: Vec<Block>) -> Card {
    untitled_card("data", blocks)
}

/// Why a series that is too long for a job's link cannot be analysed, if that is so.
pub fn too_long_error(series: &Series) -> Option<Message> {
    if series.times.len() <= MAX_PACKED_ROWS {
        return None;
    }
    let refusal = series.evenly().err()?;
    Some(Message::error(refusal.text))
}

/// Packs series into a link, and makes them the sources of their slots.
pub fn with_packed_series(mut link: Link, series: [Option<&Series>; 2]) -> Link {
    for slot in [CASES_SLOT, SECOND_SLOT] {
        if series[slot].is_some() {
            link.set(keys::SOURCES[slot], Some(keys::FROM_LINK));
        }
    }
    link.set_packed_series(Some(&pack(series)));
    link
}

/// A job on some series. One that does not use the model is not run again when a slider moves.
pub fn series_job(
    kind: JobKind,
    data: Data<'_>,
    series: [Option<&Series>; 2],
    uses_model: bool,
    setting_prefixes: &[&str],
) -> Job {
    let link = if uses_model {
        JobLink::new(data.link)
    } else {
        JobLink::without_model(data.link)
    };
    let link = link.with_settings(setting_prefixes).into_link();
    Job {
        name: kind.id().into(),
        link: with_packed_series(link, series).to_string(),
    }
}
