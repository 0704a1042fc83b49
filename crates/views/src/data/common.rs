//! What all pictures of the data share.
//!
//! A picture is one of a view's alternative displays, chosen by a button.

use super::JobKind;
use crate::parts::jobs::JobLink;
use crate::parts::{OpenedFiles, untitled_card};
use denguelab_document::{Block, Card, Job};
use denguelab_scenario::data::{Data, Series, pack};
use denguelab_scenario::{FileSlot, Link, Message, keys};
use denguelab_series::Reading;
use std::rc::Rc;

/// The longest series that a link or a job carries.
pub const MAX_PACKED_ROWS: usize = 50_000;

/// How a slot's table was read, or why there is no table.
pub type ReadResult = Result<Rc<Reading>, Message>;

pub fn read_slot(data: Data<'_>, opened: &OpenedFiles, slot: FileSlot) -> ReadResult {
    match opened.error(slot) {
        Some(reason) => Err(reason.clone()),
        None => data.reading_of(slot),
    }
}

pub fn series_of(reading: &ReadResult) -> Option<&Series> {
    reading.as_ref().ok()?.series.as_ref().ok()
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
    for (slot, series) in FileSlot::SERIES.into_iter().zip(series) {
        if series.is_some() {
            link.set(slot.source_key(), Some(keys::FROM_LINK));
        }
    }
    link.set_packed_series(Some(&pack(series)));
    link
}

/// A job on some series, which its link carries.
pub fn series_job(kind: JobKind, link: JobLink, series: [Option<&Series>; 2]) -> Job {
    Job {
        name: kind.id().into(),
        link: with_packed_series(link.into_link(), series).to_string(),
    }
}
