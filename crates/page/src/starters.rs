//! The models that a new one can start from.

use crate::naming::{Segment, segments};
use denguelab_words::{later, translate};

/// A small model to start from. All of its fields are in English.
#[derive(Clone, Copy)]
pub struct Starter {
    pub title: &'static str,
    pub description: &'static str,
    text: &'static str,
}

pub const STARTERS: [Starter; 5] = [
    Starter {
        title: later!("Equations"),
        description: later!("People and mosquitoes, written as in a published paper."),
        text: include_str!("../starters/equations.model"),
    },
    Starter {
        title: later!("Flows"),
        description: later!("An outbreak as arrows between compartments."),
        text: include_str!("../starters/flows.model"),
    },
    Starter {
        title: later!("Two patches"),
        description: later!("One line of text describes all places, with travel between them."),
        text: include_str!("../starters/patches.model"),
    },
    Starter {
        title: later!("A fixed delay"),
        description: later!("Incubation as a chain of stages."),
        text: include_str!("../starters/stages.model"),
    },
    Starter {
        title: later!("A Wolbachia front"),
        description: later!("A front that advances only above a threshold. See the Space view."),
        text: include_str!("../starters/front.model"),
    },
];

impl Starter {
    /// The model's text, with its quoted labels in the reader's language.
    pub fn translated_text(&self) -> String {
        let parts: Vec<&str> = segments(self.text, '"')
            .map(|segment| match segment {
                Segment::Plain(code) => code,
                Segment::Marked(label) => translate(label),
            })
            .collect();
        parts.join("\"")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use denguelab_scenario::page::page;
    use denguelab_scenario::{Level, Link};

    #[test]
    fn every_starter_runs_without_a_warning() {
        for starter in STARTERS {
            let title = starter.title;
            let mut link = Link::default();
            link.set_text(&starter.translated_text());
            let page = page(&link);
            assert!(page.outbreak.is_some(), "{title}: {:?}", page.refusal);
            for message in &page.messages {
                assert!(message.level == Level::Remark, "{title}: {message:?}");
            }
        }
    }
}
