//! The cases by themselves.

use super::common::first_card;
use super::{axis, outbreaks};
use crate::parts::fields::set_key;
use crate::parts::{OpenedFiles, aside};
use denguelab_document::format::number;
use denguelab_document::{Block, Card, Field};
use denguelab_scenario::data::{Data, Series};
use denguelab_scenario::keys;
use denguelab_scenario::question::DataQuestion;
use denguelab_words::{say, tr};

pub fn cards(data: Data<'_>, _: &OpenedFiles, series: &Series) -> Vec<Card> {
    let total = say!("Total cases: {}.", number(series.total(), 6));
    let summary = match axis::data_peak_sentence(series) {
        Some(peak) => format!("{peak} {total}"),
        None => total,
    };
    let mut blocks = vec![Block::Summary(summary), outbreaks::chart(data, series)];
    blocks.extend(outbreaks::buttons(data, series));
    blocks.push(next_step(data, series));
    vec![first_card(blocks)]
}

/// The way on to a fit.
fn next_step(data: Data<'_>, series: &Series) -> Block {
    if outbreaks::need_choosing(data, series) {
        return aside(tr!(
            "To fit an outbreak, choose one or drag over the chart."
        ));
    }
    Block::Fields(vec![Field::Primary {
        label: tr!("Fit this outbreak").into(),
        edits: vec![set_key(keys::DATA_PICTURE, DataQuestion::Fit.id())],
    }])
}
