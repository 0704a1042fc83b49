//! The first picture that a link opens on.

use crate::model::{Sketch, flow_diagram};
use crate::writer::Writer;
use denguelab_document::Block;
use denguelab_document::figures::outbreak::{Part, panel_chart};
use denguelab_scenario::page::page;
use denguelab_scenario::{Link, Scenario, View, keys};

/// One chart, a pair of them or a drawing; nothing if the link needs a file. `writer` is that of its view.
pub fn thumbnail(link: &Link, writer: Writer) -> Vec<Block> {
    let mut link = link.clone();
    // The test of coherence is slow, and too fine to see.
    link.set(keys::COHERENCE_SURROGATES, Some("0"));
    // So are the long runs of a bifurcation diagram.
    link.set(keys::LONG_RUNS, Some("0"));
    match View::of(&link) {
        View::Outbreak => return outbreak(&link),
        // The diagram tells one model from another better than its run does.
        View::Model => return diagram(&link).into_iter().collect(),
        _ => {}
    }
    let picture = |block: Block| match block {
        Block::Chart(_) | Block::Drawing(_) => Some(block),
        Block::Film(film) => Some(Block::Chart(film.frame(film.captions.len() / 2).into())),
        _ => None,
    };
    writer
        .first_blocks(&link)
        .into_iter()
        .find_map(picture)
        .into_iter()
        .collect()
}

fn diagram(link: &Link) -> Option<Block> {
    flow_diagram::picture(&Sketch::new(Scenario::open(link).ok()?.model()), false)
        .map(Block::Drawing)
}

fn outbreak(link: &Link) -> Vec<Block> {
    let Some(picture) = page(link).outbreak else {
        return Vec::new();
    };
    let chart = |part: Part| {
        picture
            .panels
            .iter()
            .find_map(|panel| panel_chart(&picture, panel, link, part))
    };
    [Part::First, Part::Later]
        .into_iter()
        .filter_map(chart)
        .map(|chart| Block::Chart(chart.into()))
        .collect()
}
