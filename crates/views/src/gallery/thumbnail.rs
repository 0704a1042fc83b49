//! The first picture that a link opens on.

use crate::model::FlowGraph;
use crate::model::flow_diagram::{self, Tooltip};
use crate::parts::charts::chart_block;
use crate::writer::Writer;
use denguelab_document::Block;
use denguelab_document::figures::outbreak::{Part, panel_chart};
use denguelab_scenario::page::page;
use denguelab_scenario::{Link, Scenario, View, keys};

/// The blocks of a link's thumbnail: one chart, a pair of them or a drawing; nothing if the link
/// needs a file. `writer` is the writer of the link's view.
pub fn thumbnail(link: &Link, writer: Writer) -> Vec<Block> {
    let mut link = link.clone();
    // The test of coherence and the long runs of a bifurcation diagram are slow, and too fine to
    // see in a thumbnail.
    link.set(keys::COHERENCE_SURROGATES, Some("0"));
    link.set(keys::LONG_RUNS, Some("0"));
    let picture = match View::of(&link) {
        View::Outbreak => return outbreak_charts(&link),
        // The diagram tells one model from another better than its run does.
        View::Model => diagram(&link),
        _ => writer
            .first_blocks(&link)
            .into_iter()
            .find_map(still_picture),
    };
    Vec::from_iter(picture)
}

/// The block if it is a picture, or the middle frame if it is a film.
fn still_picture(block: Block) -> Option<Block> {
    match block {
        Block::Chart(_) | Block::Drawing(_) => Some(block),
        Block::Film(film) => Some(chart_block(film.frame(film.captions.len() / 2))),
        _ => None,
    }
}

fn diagram(link: &Link) -> Option<Block> {
    let scenario = Scenario::open(link).ok()?;
    let graph = FlowGraph::new(scenario.model());
    flow_diagram::drawing(&graph, Tooltip::Ends).map(Block::Drawing)
}

fn outbreak_charts(link: &Link) -> Vec<Block> {
    let Some(picture) = page(link).outbreak else {
        return Vec::new();
    };
    let mut charts = Vec::new();
    for part in [Part::First, Part::Later] {
        let chart = picture
            .panels
            .iter()
            .find_map(|panel| panel_chart(&picture, panel, link, part));
        charts.extend(chart.map(chart_block));
    }
    charts
}
