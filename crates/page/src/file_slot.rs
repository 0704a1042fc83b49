//! The slots: the places for the three data files that the page can hold at a time.

use denguelab_document::WEATHER_SLOT;
use denguelab_scenario::keys;

/// The place for one of the user's data files, named for what the file is used as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileSlot {
    Cases,
    /// A second series, to compare the cases with.
    SecondSeries,
    Weather,
}

impl FileSlot {
    pub const ALL: [Self; 3] = [Self::Cases, Self::SecondSeries, Self::Weather];
    /// The slots that hold a series of cases.
    pub const SERIES: [Self; 2] = [Self::Cases, Self::SecondSeries];

    /// The number by which the other crates and the scripts in web/ know the slot.
    pub fn index(self) -> usize {
        match self {
            Self::Cases => 0,
            Self::SecondSeries => 1,
            Self::Weather => WEATHER_SLOT,
        }
    }

    pub fn from_index(index: usize) -> Option<Self> {
        Self::ALL.into_iter().find(|slot| slot.index() == index)
    }

    /// The link's key that says where the slot's data comes from.
    pub fn source_key(self) -> &'static str {
        keys::FILE_SOURCES[self.index()]
    }

    /// The link's key that holds the name of the slot's file.
    pub fn name_key(self) -> &'static str {
        keys::FILE_NAMES[self.index()]
    }
}
