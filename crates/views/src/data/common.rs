//! What all pictures of the data share.

use crate::parts::fields::removing;
use crate::parts::jobs::{job_for, settings_in};
use denguelab_document::{Block, Card, Field, Job, Width};
use denguelab_scenario::data::{Data, Series, WORKED_EXAMPLE, pack};
use denguelab_scenario::{Link, Message, keys};
use denguelab_words::tr;

/// The longest series that a link or a job carries.
pub const MOST_PACKED: usize = 50_000;

/// The first card is the same for every picture, so that its buttons keep the focus.
pub fn first_card(blocks: Vec<Block>) -> Card {
    Card::new("data", "", Width::Full, blocks)
}

pub fn worked_example(link: &Link) -> Block {
    let mut edits = removing(link, |key| key != keys::LANG);
    edits.extend(
        Link::parse(WORKED_EXAMPLE)
            .pairs()
            .map(|(key, value)| (key.into(), Some(value.into()))),
    );
    Block::Fields(vec![Field::Button {
        label: tr!("See a worked example: Taiwan, 2015").into(),
        edits,
    }])
}

pub fn notices(messages: Vec<Message>) -> impl Iterator<Item = Block> {
    messages.into_iter().map(Block::Notice)
}

/// A link that holds series in place of the sources of their slots.
pub fn carrying(mut link: Link, series: [Option<&Series>; 2]) -> Link {
    (0..2)
        .filter(|&slot| series[slot].is_some())
        .for_each(|slot| link.set(keys::SOURCES[slot], Some(keys::FROM_LINK)));
    link.set_packed_series(Some(&pack(series)));
    link
}

/// A job on some series. One that does not use the model is not run again when a slider moves.
pub fn job_on(
    name: &str,
    data: Data<'_>,
    series: [Option<&Series>; 2],
    uses_model: bool,
    settings: &[&str],
) -> Job {
    let of_model = if uses_model {
        data.link
    } else {
        &Link::default()
    };
    let link = Link::parse(&job_for(name, of_model, &[], &settings_in(data.link, settings)).link);
    Job {
        name: name.into(),
        link: carrying(link, series).to_string(),
    }
}
