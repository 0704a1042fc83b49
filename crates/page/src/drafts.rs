//! An edited model with its scenario, as it is kept in the browser.

use denguelab_scenario::{Link, keys};

/// The start of a draft's key in the browser's storage. The number is the version of its format.
pub const DRAFT_PREFIX: &str = "denguelab.draft.1.";

#[derive(Clone, Debug, PartialEq)]
pub struct Draft {
    pub key: String,
    /// Milliseconds since 1970.
    pub saved: f64,
    pub title: String,
    pub link: Link,
}

impl Draft {
    /// It is stored as three lines: the time, the link and the title.
    pub fn read(key: &str, stored: &str) -> Option<Self> {
        let mut lines = Some(stored)
            .filter(|_| key.starts_with(DRAFT_PREFIX))?
            .splitn(3, '\n');
        Some(Self {
            key: key.into(),
            saved: lines.next()?.parse().ok()?,
            link: Link::parse(lines.next()?),
            title: lines.next()?.into(),
        })
    }

    pub fn stored(&self) -> String {
        format!("{}\n{}\n{}", self.saved, self.link, self.title)
    }
}

/// The title in a text that may have errors.
pub fn title_in(text: &str) -> Option<&str> {
    text.lines()
        .find(|line| line.trim_start().starts_with("title"))?
        .split('"')
        .nth(1)
}

/// What a draft keeps of a link: all but the reader's own choices, and what needs a file.
pub fn kept_of(link: &Link) -> Link {
    let mut kept = link.clone();
    let needs_file = |key: &str| {
        keys::is_about_weather(key)
            || keys::DATA_PREFIXES
                .iter()
                .any(|prefix| key.starts_with(prefix))
    };
    kept.retain(|key| {
        ![keys::VIEW, keys::LANG].contains(&key)
            && !key.starts_with(keys::EMBED)
            && !needs_file(key)
    });
    kept.set_packed_series(None);
    kept.set_packed_weather(None);
    kept
}

#[cfg(test)]
mod tests {
    use super::*;
    use denguelab_scenario::page::page;

    #[test]
    fn a_draft_of_version_1_opens() {
        let stored = "1797808000000\n?model=sir&b=0.5&model.edited=1#text=eNorSCxKzFVIUrBVMNAz5iouSSxJVQgG8iwtuTLz0lKTS1JTFDyBfEMuoKgdkGmlkKQVrOWpb2hgwOWpoGsHFABxAMSjEbA\nMine";
        let draft = Draft::read("denguelab.draft.1.1797808000000", stored).unwrap();
        assert_eq!(
            (draft.title.as_str(), draft.stored().as_str()),
            ("Mine", stored)
        );
        assert_eq!(
            denguelab_document::format::reproduction(page(&draft.link).headline.unwrap().r0),
            "5.00"
        );
    }
}
