//! The Long run view.

mod diagram;
mod equilibria;
mod fate;
mod map;
mod phase;
mod seasons;
mod swings;

use crate::parts::fields::switch;
use crate::parts::jobs::Compute;
use crate::parts::{Context, not_applicable};
use denguelab_document::{Block, Card};
use denguelab_scenario::keys;
use denguelab_words::tr;

pub const JOBS: &[(&str, Compute)] = &[
    (diagram::JOB, diagram::compute),
    (map::JOB, map::compute),
    (seasons::ORBIT_JOB, seasons::orbits),
    (fate::JOB, fate::compute),
];

/// One of the long run's pictures, under the buttons that choose it.
pub fn cards(context: Context<'_>) -> Vec<Card> {
    let pictures = [
        ("diagram", tr!("Bifurcations")),
        ("equilibria", tr!("Equilibria")),
        ("map", tr!("Map")),
        ("phase", tr!("Phase plane")),
        ("seasons", tr!("Seasons")),
    ];
    let chosen = context
        .link
        .get(keys::LONG_PICTURE)
        .unwrap_or(pictures[0].0);
    let cards = match chosen {
        "equilibria" => equilibria::cards(context),
        "map" => map::cards(context),
        "phase" => phase::cards(context),
        "seasons" => seasons::cards(context),
        _ => Ok(vec![diagram::card(context, true), fate::card(context)]),
    };
    let mut cards = cards.unwrap_or_else(|failure| vec![not_applicable(context.scenario, failure)]);
    cards[0].blocks.insert(
        0,
        Block::Fields(vec![switch(
            tr!("Picture"),
            keys::LONG_PICTURE,
            &pictures,
            chosen,
        )]),
    );
    cards
}
