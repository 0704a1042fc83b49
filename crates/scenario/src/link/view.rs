//! The page's tabs, as a link names them.

use super::{Link, keys};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum View {
    #[default]
    Outbreak,
    Threshold,
    LongRun,
    Space,
    Model,
    Data,
    Papers,
}

impl View {
    pub const ALL: &[Self] = &[
        Self::Outbreak,
        Self::Threshold,
        Self::LongRun,
        Self::Space,
        Self::Model,
        Self::Data,
        Self::Papers,
    ];

    pub fn id(self) -> &'static str {
        keys::VIEWS[self as usize]
    }

    /// The view that a link asks for, or else the first.
    pub fn of(link: &Link) -> Self {
        Self::ALL
            .iter()
            .copied()
            .find(|view| link.get(keys::VIEW) == Some(view.id()))
            .unwrap_or_default()
    }
}
