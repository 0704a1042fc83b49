//! An edited model with its scenario, as it is stored in the browser.

use crate::choosing::is_data_key;
use denguelab_scenario::{Link, keys};

/// The start of a draft's key in the browser's storage. The number is the version of its format.
pub const DRAFT_PREFIX: &str = "denguelab.draft.1.";

#[derive(Clone, Debug, PartialEq)]
pub struct Draft {
    pub key: String,
    /// Milliseconds since 1970.
    pub saved_at: f64,
    pub title: String,
    pub link: Link,
}

impl Draft {
    /// Reads an entry of the browser's storage; `None` if it is not a draft.
    pub fn parse(key: &str, stored: &str) -> Option<Self> {
        if !key.starts_with(DRAFT_PREFIX) {
            return None;
        }
        let mut lines = stored.splitn(3, '\n');
        Some(Self {
            key: key.into(),
            saved_at: lines.next()?.parse().ok()?,
            link: Link::parse(lines.next()?),
            title: lines.next()?.into(),
        })
    }

    /// Three lines: the time, the link and the title.
    pub fn serialize(&self) -> String {
        format!("{}\n{}\n{}", self.saved_at, self.link, self.title)
    }

    /// Whether the draft and the link hold the same model text.
    pub fn has_text_of(&self, link: &Link) -> bool {
        self.link.packed_text() == link.packed_text()
    }
}

/// The title in a model's text, which may have errors.
pub fn title_in(text: &str) -> Option<&str> {
    let title_line = text
        .lines()
        .find(|line| line.trim_start().starts_with("title"))?;
    title_line.split('"').nth(1)
}

/// What a draft keeps of a link: not how it is displayed, and nothing that needs a file.
pub fn draft_link(link: &Link) -> Link {
    let is_display_key =
        |key: &str| [keys::VIEW, keys::LANG].contains(&key) || key.starts_with(keys::EMBED);
    let needs_file = |key: &str| keys::is_about_weather(key) || is_data_key(key);
    let mut kept = link.clone();
    kept.retain(|key| !is_display_key(key) && !needs_file(key));
    kept.set_packed_series(None);
    kept.set_packed_weather(None);
    kept
}

#[cfg(test)]
mod tests {
    use super::*;
    use denguelab_document::format;
    use denguelab_scenario::page::page;

    #[test]
    fn a_draft_of_version_1_opens() {
        let stored = "1797808000000\n?model=sir&b=0.5&model.edited=1#text=\
            eNorSCxKzFVIUrBVMNAz5iouSSxJVQgG8iwtuTLz0lKTS1JTFDyBfEMuoKgdkGmlkKQVrOWpb2hgwOWpoGsH\
            FABxAMSjEbA\nMine";
        let draft = Draft::parse("denguelab.draft.1.1797808000000", stored).unwrap();
        assert_eq!(draft.title, "Mine");
        assert_eq!(draft.serialize(), stored);
        let r0 = page(&draft.link).headline.unwrap().r0;
        assert_eq!(format::reproduction(r0), "5.00");
    }
}
