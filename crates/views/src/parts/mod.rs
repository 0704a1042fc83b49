//! What several views are made of.

pub mod effective;
pub mod fields;
pub mod findings;
pub mod jobs;
pub mod labels;
pub mod lines;
pub mod mathematics;
pub mod records;

use denguelab_core::{Failure, Instance, Note};
use denguelab_document::{Block, Card, Progress, Tile, Width};
use denguelab_scenario::data::DataFile;
use denguelab_scenario::{Link, Message, Scenario, keys};
use denguelab_words::tr;
use fields::button;
use std::rc::Rc;

/// The user's two files of cases and that of weather, or why one could not be opened.
pub type Opened = [Option<Result<Rc<DataFile>, Message>>; 3];

/// Hears of a job's progress.
pub type Report<'a> = &'a mut dyn FnMut(Progress);

/// What a view is written from.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub link: &'a Link,
    pub scenario: &'a Scenario,
    pub instance: &'a Instance<'a>,
}

/// Says why a view has nothing to show, and offers one that has.
pub fn not_applicable(scenario: &Scenario, failure: Failure) -> Card {
    let offer = button(tr!("See the outbreak instead"), keys::VIEW, None);
    Card::new(
        "not-applicable",
        "",
        Width::Full,
        vec![
            Block::Notice(scenario.explain(failure.into())),
            Block::Fields(vec![offer]),
        ],
    )
}

pub fn tile(title: &str, figure: String, remark: &str) -> Tile {
    Tile {
        title: title.into(),
        figure,
        remark: remark.into(),
    }
}

pub fn no_forecast() -> Block {
    Block::Aside(tr!("This is a tool for teaching and exploring, not a forecast.").into())
}

pub fn notices<'a>(notes: impl IntoIterator<Item = &'a Note>) -> impl Iterator<Item = Block> {
    notes
        .into_iter()
        .map(|note| Block::Notice(Message::from(note)))
}
