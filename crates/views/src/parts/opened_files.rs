//! The user's data files, as a worker holds them.

use denguelab_scenario::data::{DataFile, Files};
use denguelab_scenario::{FileSlot, Message};
use std::rc::Rc;

/// A file, or why it could not be opened.
pub type OpenedFile = Result<Rc<DataFile>, Message>;

#[derive(Clone, Default)]
pub struct OpenedFiles {
    by_slot: [Option<OpenedFile>; FileSlot::ALL.len()],
}

impl OpenedFiles {
    pub fn get(&self, slot: FileSlot) -> Option<&OpenedFile> {
        self.by_slot[slot.index()].as_ref()
    }

    pub fn set(&mut self, slot: FileSlot, file: Option<OpenedFile>) {
        self.by_slot[slot.index()] = file;
    }

    /// The file in a slot, if one was opened without an error.
    pub fn file(&self, slot: FileSlot) -> Option<&DataFile> {
        self.get(slot)?.as_deref().ok()
    }

    /// Why a slot's file could not be opened, if it could not.
    pub fn error(&self, slot: FileSlot) -> Option<&Message> {
        self.get(slot)?.as_ref().err()
    }

    /// The files of cases that were opened without an error.
    pub fn series_files(&self) -> Files {
        FileSlot::SERIES.map(|slot| self.get(slot)?.clone().ok())
    }
}
