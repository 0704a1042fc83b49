//! Which practical a link opens, and which of its screens.

use crate::hash::hash;
use crate::practical::Practical;
use crate::shipped::shipped;
use denguelab_scenario::{Link, keys};

const LIST_ID: &str = "all";
const IN_LINK_ID: &str = "link";
const DRAFT_PREFIX: &str = "draft-";

/// Where a practical's text is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    /// No practical, but the list of them.
    List,
    Shipped(&'static str),
    /// The link's fragment.
    InLink,
    /// The browser's storage, under this id. In another browser it is the link's fragment.
    Draft(String),
    Unknown(String),
}

impl Source {
    pub fn of(link: &Link) -> Self {
        match link.get(keys::PRACTICAL_ID).unwrap_or(LIST_ID) {
            LIST_ID => Self::List,
            IN_LINK_ID => Self::InLink,
            id if id.starts_with(DRAFT_PREFIX) => Self::Draft(id.into()),
            id => match shipped().iter().find(|shipped| shipped.id == id) {
                Some(shipped) => Self::Shipped(shipped.id),
                None => Self::Unknown(id.into()),
            },
        }
    }

    /// `created_at` is a time in milliseconds, which tells it from other drafts.
    pub fn new_draft(created_at: f64) -> Self {
        Self::Draft(format!("{DRAFT_PREFIX}{created_at}"))
    }

    pub fn id(&self) -> &str {
        match self {
            Self::List => LIST_ID,
            Self::InLink => IN_LINK_ID,
            Self::Shipped(id) => id,
            Self::Draft(id) | Self::Unknown(id) => id,
        }
    }

    /// The link that names it.
    pub fn address(&self) -> Link {
        let mut link = Link::default();
        link.set(keys::PRACTICAL_ID, Some(self.id()));
        link
    }

    /// The link that opens it. It holds `text`, unless the site has that.
    pub fn link_with_text(&self, text: &str) -> Link {
        let mut link = self.address();
        if matches!(self, Self::InLink | Self::Draft(_)) {
            link.set_practical_text(text);
        }
        link
    }

    /// The name under which a student's answers are stored. It is the same in each language of a
    /// shipped practical, and after any change to the prose of another.
    pub fn answers_name(&self, practical: &Practical) -> String {
        match self {
            Self::Shipped(id) => (*id).into(),
            _ => format!(
                "{:x}",
                hash(&format!("{} {}", practical.fingerprint, practical.title))
            ),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Screen {
    Steps,
    Sheet,
    Share,
    Worksheet,
    Key,
    Marks,
    Edit,
}

impl Screen {
    const ALL: [Self; 7] = [
        Self::Steps,
        Self::Sheet,
        Self::Share,
        Self::Worksheet,
        Self::Key,
        Self::Marks,
        Self::Edit,
    ];

    pub fn of(link: &Link) -> Self {
        let id = link.get(keys::PRACTICAL_SHOW);
        Self::ALL
            .into_iter()
            .find(|screen| Some(screen.id()) == id)
            .unwrap_or(Self::Steps)
    }

    pub fn id(self) -> &'static str {
        match self {
            Self::Steps => "steps",
            Self::Sheet => "sheet",
            Self::Share => "share",
            Self::Worksheet => "worksheet",
            Self::Key => "key",
            Self::Marks => "marks",
            Self::Edit => "edit",
        }
    }

    pub fn set_in(self, link: &mut Link) {
        link.set(
            keys::PRACTICAL_SHOW,
            (self != Self::Steps).then_some(self.id()),
        );
    }

    pub fn is_for_lecturer(self) -> bool {
        !matches!(self, Self::Steps | Self::Sheet)
    }
}
