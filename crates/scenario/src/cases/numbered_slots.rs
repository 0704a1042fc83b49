//! Released functions that take a slot as a number: 0 for the cases, 1 for a second series and 2 for
//! the weather. They panic at any other.

use super::{Data, DataFile, Sample, Series, other_file_warning, reading_error};
use crate::link::{FileSlot, Link, Message};
use denguelab_series::{Reading, Refusal, Setting};
use std::rc::Rc;

#[deprecated(note = "use `FileSlot::setting_key`")]
pub fn key(slot: usize, setting: Setting) -> String {
    FileSlot::ALL[slot].setting_key(setting)
}

#[deprecated(note = "use `reading_error`")]
pub fn refusal_message(slot: usize, refusal: &Refusal) -> Message {
    reading_error(FileSlot::ALL[slot], refusal)
}

#[deprecated(note = "use `other_file_warning`")]
pub fn other_file(link: &Link, slot: usize, file: &DataFile) -> Option<Message> {
    other_file_warning(link, FileSlot::ALL[slot], file)
}

impl Data<'_> {
    #[deprecated(note = "use `has_source`")]
    pub fn has(self, slot: usize) -> bool {
        self.has_source(FileSlot::ALL[slot])
    }

    #[deprecated(note = "use `sample_in`")]
    pub fn sample(self, slot: usize) -> Option<&'static Sample> {
        self.sample_in(FileSlot::ALL[slot])
    }

    #[deprecated(note = "use `reading_of`")]
    pub fn reading(self, slot: usize) -> Result<Rc<Reading>, Message> {
        self.reading_of(FileSlot::ALL[slot])
    }

    #[deprecated(note = "use `series_in`")]
    pub fn series(self, slot: usize, notes: &mut Vec<Message>) -> Result<Series, Message> {
        self.series_in(FileSlot::ALL[slot], notes)
    }
}
