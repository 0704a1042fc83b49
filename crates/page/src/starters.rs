//! The models that a new one can start from.

use denguelab_words::{later, translate};

/// Each with its title and what it shows.
pub const STARTERS: [(&str, &str, &str); 5] = [
    (
        later!("Equations"),
        later!("People and mosquitoes, typed as a paper prints them."),
        include_str!("../starters/equations.model"),
    ),
    (
        later!("Flows"),
        later!("An outbreak as arrows between compartments."),
        include_str!("../starters/flows.model"),
    ),
    (
        later!("Two patches"),
        later!("One line for all places, with travel between them."),
        include_str!("../starters/patches.model"),
    ),
    (
        later!("A fixed delay"),
        later!("Incubation as a chain of stages."),
        include_str!("../starters/stages.model"),
    ),
    (
        later!("A Wolbachia front"),
        later!("A front that moves only past a threshold. See the Space view."),
        include_str!("../starters/front.model"),
    ),
];

/// With its labels in the reader's language.
pub fn translated(text: &'static str) -> String {
    let piece = |(place, piece): (usize, &'static str)| {
        if place % 2 == 1 {
            translate(piece)
        } else {
            piece
        }
    };
    text.split('"')
        .enumerate()
        .map(piece)
        .collect::<Vec<_>>()
        .join("\"")
}

#[cfg(test)]
mod tests {
    use super::*;
    use denguelab_scenario::page::page;
    use denguelab_scenario::{Level, Link};

    #[test]
    fn every_starter_runs_without_a_warning() {
        for (title, _, text) in STARTERS {
            let mut link = Link::default();
            link.set_text(&translated(text));
            let page = page(&link);
            assert!(page.outbreak.is_some(), "{title}: {:?}", page.refusal);
            assert!(
                page.messages.iter().all(|own| own.level == Level::Remark),
                "{title}: {:?}",
                page.messages
            );
        }
    }
}
