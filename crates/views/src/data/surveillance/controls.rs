//! The controls and the notes that the questions of surveillance share.

use crate::parts::fields::{empty_option, picker, set_key, tick_box};
use denguelab_document::{Block, Field};
use denguelab_scenario::data::Data;
use denguelab_scenario::question::DataQuestion;
use denguelab_scenario::{FileSlot, Level, Message, keys};
use denguelab_series::channel::Exclusion;
use denguelab_words::tr;

/// The most incomplete rows that the picker offers.
const MAX_OFFERED_INCOMPLETE: usize = 6;

pub fn bulletin_button() -> Field {
    Field::Primary {
        label: tr!("Make the bulletin").into(),
        edits: vec![set_key(DataQuestion::KEY, DataQuestion::Bulletin.id())],
    }
}

pub fn incomplete_picker(data: Data<'_>) -> Field {
    let current = data.incomplete_count();
    let mut options = vec![empty_option("0")];
    options.extend(
        (1..=MAX_OFFERED_INCOMPLETE.max(current))
            .map(|count| (count.to_string(), count.to_string())),
    );
    let value = if current == 0 {
        String::new()
    } else {
        current.to_string()
    };
    picker(
        tr!("Last counts to leave out as incomplete"),
        keys::DATA_INCOMPLETE,
        options,
        &value,
    )
}

pub fn epidemic_years_box(data: Data<'_>) -> Field {
    let is_on = data.exclusion() != Exclusion::None;
    let value = (!is_on).then(|| keys::EPIDEMIC_YEARS.into());
    tick_box(
        tr!("Leave epidemic years out of the usual range"),
        is_on,
        vec![(keys::CHANNEL_WITHOUT.into(), value)],
    )
}

/// A report's warnings, and its remarks as one. What was said in reading the file is shown elsewhere.
pub fn note_blocks(data: Data<'_>, notes: &[Message]) -> (Vec<Block>, Vec<Block>) {
    let mut reading_notes = Vec::new();
    _ = data.series_in(FileSlot::Cases, &mut reading_notes);
    let mut warnings = Vec::new();
    let mut remarks = Vec::new();
    for note in notes.iter().filter(|note| !reading_notes.contains(note)) {
        if note.level == Level::Remark {
            remarks.push(note.text.as_str());
        } else {
            warnings.push(Block::Notice(note.clone()));
        }
    }
    let remarks = (!remarks.is_empty()).then(|| Block::Aside(remarks.join(" ")));
    (warnings, remarks.into_iter().collect())
}
