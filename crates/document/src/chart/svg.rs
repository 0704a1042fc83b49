//! A chart as SVG, for slides and for paper.

use super::svg_backend::SvgBackend;
pub use super::svg_legend::{Legend, MARGIN, SLIDE_WIDTH};
use super::{Chart, Frame, Ink, paint};
use crate::markup::escape;

const PRINTED_CHART_HEIGHT: f64 = 260.0;

/// A chart with its legend and nothing else, for a printed page.
pub fn printed_chart(chart: &Chart) -> String {
    let legend = if chart.key().len() > 1 {
        Legend::new(chart, 14.0)
    } else {
        Legend::default()
    };
    let plot_height = chart
        .height
        .map_or(PRINTED_CHART_HEIGHT, |height| 0.75 * height);
    let plot = plot_elements(chart, &Frame::new(chart, SLIDE_WIDTH, plot_height));

    let top = legend.bottom;
    let height = top + plot_height;
    let colour = Ink::Text.css(false);
    let label = escape(&chart.title());
    format!(
        "<svg role='img' aria-label='{label}' viewBox='0 0 {SLIDE_WIDTH} {height}' \
         font-size='12' fill='{colour}' stroke-linejoin='round'>\
         {}<g transform='translate(0 {top})'>{plot}</g></svg>",
        legend.svg
    )
}

/// The chart's axes and lines, in the colours of a light page.
pub fn plot_elements(chart: &Chart, frame: &Frame) -> String {
    themed_plot_elements(chart, frame, false)
}

pub fn themed_plot_elements(chart: &Chart, frame: &Frame, is_dark: bool) -> String {
    let mut backend = SvgBackend::default();
    paint(&mut backend, chart, frame, is_dark);
    backend.elements
}

/// The image of a chart's raster, which fills its frame.
pub fn raster_element(url: &str, frame: &Frame) -> String {
    let Frame { left, top, .. } = frame;
    let width = frame.right - left;
    let height = frame.bottom - top;
    let url = escape(url);
    format!(
        "<image x='{left}' y='{top}' width='{width}' height='{height}' \
         preserveAspectRatio='none' xlink:href='{url}'/>"
    )
}
