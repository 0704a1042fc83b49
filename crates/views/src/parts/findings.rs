//! Gives charts the titles that they have on a slide.

use denguelab_document::Block;

/// A summary says what the chart after it shows, so it is that chart's finding.
pub fn state_findings(blocks: &mut [Block]) {
    let mut said = None;
    for block in blocks {
        let chart = match block {
            Block::Summary(text) => {
                said = Some(text.clone());
                continue;
            }
            Block::Chart(chart) => &mut **chart,
            Block::Film(film) => &mut film.chart,
            _ => continue,
        };
        chart.finding = chart.finding.take().or(said.take());
    }
}
