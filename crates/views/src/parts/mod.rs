//! What several views are made of.

pub mod charts;
pub mod effective;
pub mod fields;
pub mod findings;
pub mod ids;
pub mod jobs;
pub mod labels;
pub mod mathematics;
mod opened_files;
pub mod records;
pub mod reproduction;
pub mod typesetting;

pub use opened_files::{OpenedFile, OpenedFiles};

use denguelab_core::{Failure, Instance, Note};
use denguelab_document::{Block, Card, Progress, Tile, Width};
use denguelab_scenario::{Level, Link, Message, Scenario, keys};
use denguelab_words::tr;
use fields::button;

/// The callback to which a job reports its progress.
pub type ProgressCallback<'a> = &'a mut dyn FnMut(Progress);

/// What a table shows where it has no value.
pub const NO_VALUE: &str = "–";

/// What a view is written from.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub link: &'a Link,
    pub scenario: &'a Scenario,
    pub instance: &'a Instance<'a>,
}

impl Context<'_> {
    /// The link with the keys of its preset, which may choose a question.
    pub fn link_over_preset(self) -> Link {
        self.link
            .over(self.scenario.preset().map_or("", |preset| preset.query))
    }
}

/// The same card, closed behind its title.
pub fn folded(card: Card) -> Card {
    Card {
        width: Width::Folded,
        ..card
    }
}

/// A card of full width with no title.
pub fn untitled_card(id: &str, blocks: Vec<Block>) -> Card {
    Card::new(id, "", Width::Full, blocks)
}

/// Says why a view has nothing to show, and offers the Outbreak view.
pub fn not_applicable(scenario: &Scenario, failure: Failure) -> Card {
    let to_outbreak = button(tr!("See the outbreak instead"), keys::VIEW, None);
    let blocks = vec![
        failure_notice(scenario, failure),
        Block::Fields(vec![to_outbreak]),
    ];
    untitled_card("not-applicable", blocks)
}

pub fn tile(title: &str, figure: String, remark: &str) -> Tile {
    Tile {
        title: title.into(),
        figure,
        remark: remark.into(),
    }
}

pub fn aside(text: &str) -> Block {
    Block::Aside(text.into())
}

pub fn forecast_disclaimer() -> Block {
    aside(tr!(
        "This is a tool for teaching and exploring, not a forecast."
    ))
}

pub fn notice(level: Level, text: String) -> Block {
    Block::Notice(Message::new(level, text))
}

pub fn failure_notice(scenario: &Scenario, failure: Failure) -> Block {
    Block::Notice(scenario.explain(failure.into()))
}

/// A notice for each note of an analysis.
pub fn notices<'a>(notes: impl IntoIterator<Item = &'a Note>) -> impl Iterator<Item = Block> {
    notes
        .into_iter()
        .map(|note| Block::Notice(Message::from(note)))
}

/// A notice for each message.
pub fn message_blocks(messages: Vec<Message>) -> Vec<Block> {
    messages.into_iter().map(Block::Notice).collect()
}

/// Adds a message, unless the list has it already.
pub fn push_unique(messages: &mut Vec<Message>, message: Message) {
    if !messages.contains(&message) {
        messages.push(message);
    }
}
