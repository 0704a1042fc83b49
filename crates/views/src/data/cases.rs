//! The cases by themselves.

use super::common::first_card;
use super::{axis, outbreaks};
use denguelab_document::format::number;
use denguelab_document::{Block, Card, Field};
use denguelab_scenario::data::{Data, Series};
use denguelab_scenario::keys;
use denguelab_words::{say, tr};

pub fn cards(data: Data<'_>, series: &Series) -> Vec<Card> {
    let total = say!("There are {} cases in all.", number(series.total(), 6));
    let peak = axis::peak(series).map(|(height, when)| say!("The data peak at {height} ({when})."));
    let summary = Block::Summary(
        peak.into_iter()
            .chain([total])
            .collect::<Vec<_>>()
            .join(" "),
    );
    let next = if outbreaks::need_choosing(data, series) {
        Block::Aside(tr!("To fit an outbreak, choose one or drag over the chart.").into())
    } else {
        let edits = vec![(keys::DATA_PICTURE.into(), Some("fit".into()))];
        Block::Fields(vec![Field::Primary {
            label: tr!("Fit this outbreak").into(),
            edits,
        }])
    };
    let blocks = [summary, outbreaks::chart(data, series)]
        .into_iter()
        .chain(outbreaks::offers(data, series));
    vec![first_card(blocks.chain([next]).collect())]
}
