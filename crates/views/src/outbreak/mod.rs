//! The cards that open under the outbreak.

mod chance;
mod control;
mod measure_row;
mod measure_table;

use crate::model::about_card;
use crate::parts::Context;
use crate::parts::fields::button;
use crate::parts::jobs::Compute;
use denguelab_document::{Block, Card};
use denguelab_scenario::keys;
use denguelab_words::tr;

pub const JOBS: &[(&str, Compute)] = &[(chance::JOB, chance::compute)];

pub fn cards(context: Context<'_>) -> Vec<Card> {
    let about = (context.link.get(keys::ABOUT_MODEL) == Some("1")).then(|| {
        let mut card = about_card(context.scenario.model());
        card.blocks.push(Block::Fields(vec![button(
            tr!("Close"),
            keys::ABOUT_MODEL,
            None,
        )]));
        card
    });
    [control::card(context), chance::card(context), about]
        .into_iter()
        .flatten()
        .collect()
}
