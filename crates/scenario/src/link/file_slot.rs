//! The data files that a scenario can use at one time, and the keys that belong to each.

use super::keys;
use denguelab_series::Setting;
use serde::{Deserialize, Serialize};

/// What one of the user's data files is used as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum FileSlot {
    Cases,
    /// A second series, to compare the cases with.
    SecondSeries,
    Weather,
}

impl FileSlot {
    /// In the order in which `denguelab.run` takes the files.
    pub const ALL: [Self; 3] = [Self::Cases, Self::SecondSeries, Self::Weather];
    /// The slots that hold a series of cases, in the order of [`crate::data::Files`].
    pub const SERIES: [Self; 2] = [Self::Cases, Self::SecondSeries];

    /// The number by which scripts know the slot.
    pub const fn index(self) -> usize {
        self as usize
    }

    pub fn from_index(index: usize) -> Option<Self> {
        Self::ALL.get(index).copied()
    }

    /// The key that says where the slot's data come from.
    pub const fn source_key(self) -> &'static str {
        keys::FILE_SOURCES[self.index()]
    }

    /// The key that holds the name of the file that the link was made for.
    pub const fn name_key(self) -> &'static str {
        keys::FILE_NAMES[self.index()]
    }

    /// What the keys about this slot start with.
    pub fn key_prefix(self) -> &'static str {
        let [cases_prefix, second_prefix] = keys::DATA_PREFIXES;
        match self {
            Self::Cases => cases_prefix,
            Self::SecondSeries => second_prefix,
            Self::Weather => keys::WEATHER_PREFIX,
        }
    }

    /// The key of a setting that says how the slot's file is read.
    pub fn setting_key(self, setting: Setting) -> String {
        format!("{}{}", self.key_prefix(), setting.name())
    }

    /// Whether a key says how the slot's file is read, rather than what is done with its series.
    pub fn is_reading_key(self, key: &str) -> bool {
        key.starts_with(self.key_prefix()) && !keys::USES_OF_DATA.contains(&key)
    }
}
