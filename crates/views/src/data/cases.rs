//! The cases by themselves.

use super::axis;
use super::common::{first_card, worked_example};
use denguelab_document::format::number;
use denguelab_document::{Block, Card};
use denguelab_scenario::data::{Data, Series};
use denguelab_words::say;

pub fn cards(data: Data<'_>, series: &Series) -> Vec<Card> {
    let total = say!("There are {} cases in all.", number(series.total(), 6));
    let summary = axis::peak(series).map(|(height, when)| say!("The data peak at {height} ({when})."));
    let blocks = [
        Block::Summary(summary.into_iter().chain([total]).collect::<Vec<_>>().join(" ")),
        Block::Chart(axis::chart(series, axis::per_step(series), vec![axis::bars(series)]).into()),
    ];
    vec![first_card(blocks.into_iter().chain(data.sample(0).map(|_| worked_example(data.link))).collect())]
}
