//! Gives charts their findings, which are their titles on a slide.

use denguelab_document::Block;

/// Makes each summary the finding of the next chart, unless that chart has one already.
pub fn attach_findings(blocks: &mut [Block]) {
    let mut pending_summary = None;
    for block in blocks {
        let chart = match block {
            Block::Summary(text) => {
                pending_summary = Some(text.clone());
                continue;
            }
            Block::Chart(chart) => &mut **chart,
            Block::Film(film) => &mut film.chart,
            _ => continue,
        };
        let summary = pending_summary.take();
        if chart.finding.is_none() {
            chart.finding = summary;
        }
    }
}
