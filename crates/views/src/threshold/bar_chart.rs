//! A horizontal bar chart with a row for each input, for measures of sensitivity.

use crate::parts::charts::{Coordinates, named_axis, zero_line};
use crate::parts::labels::{brief_name, plain_name};
use denguelab_core::sensitivity::Estimate;
use denguelab_core::{Input, Model, Quantity};
use denguelab_document::chart::{Chart, Ink, Shape, Stroke, Trace};
use denguelab_document::format::number;
use denguelab_document::markup::shorten;
use denguelab_words::say;

/// The share of a row's height that its bars fill.
const BARS_HEIGHT: f64 = 0.76;
/// The most characters of a row's label, on a wide chart and on a narrow one.
const WIDE_LABEL_LENGTH: usize = 52;
const NARROW_LABEL_LENGTH: usize = 21;

/// A series of a bar chart, with one bar in each row.
pub struct BarSeries {
    pub label: String,
    pub ink: Ink,
    /// An estimate for each input. Those with an interval get an error bar.
    pub estimates: Vec<Estimate>,
}

/// The first input is at the top, at y = 0, and each further one is 1 lower.
pub fn bar_chart(
    model: &Model,
    inputs: &[Input],
    title: &str,
    x_range: (f64, f64),
    all_series: &[BarSeries],
) -> Chart {
    let quantities: Vec<&Quantity> = inputs.iter().map(|&input| model.input(input)).collect();
    let thickness = BARS_HEIGHT / all_series.len() as f64;
    let mut traces = Vec::new();
    for (index, series) in all_series.iter().enumerate() {
        let offset = thickness * (index as f64 + 0.5);
        let centres: Vec<f64> = (0..inputs.len())
            .map(|row| 0.5 * BARS_HEIGHT - row as f64 - offset)
            .collect();
        traces.push(bars(series, &quantities, &centres, thickness));
        traces.push(error_bars(&series.estimates, &centres));
    }
    let y_range = (0.4 - inputs.len() as f64, 0.6);
    traces.push(zero_line(y_range));

    let row_labels = quantities
        .iter()
        .enumerate()
        .map(|(row, quantity)| (-(row as f64), row_label(quantity)))
        .collect();
    let row_pixels = 14.0 + 7.0 * all_series.len() as f64;
    Chart {
        y_range: Some(y_range),
        ticks: [Vec::new(), row_labels],
        height: Some(72.0 + inputs.len() as f64 * row_pixels),
        ..Chart::new(named_axis("", title), x_range, "", traces)
    }
}

/// The label for a wide chart, a tab, and the label for a narrow one.
fn row_label(quantity: &Quantity) -> String {
    let wide = shorten(&plain_name(quantity), WIDE_LABEL_LENGTH);
    let narrow = shorten(&brief_name(quantity), NARROW_LABEL_LENGTH);
    format!("{wide}\t{narrow}")
}

fn has_interval(estimate: &Estimate) -> bool {
    estimate.low < estimate.high
}

fn bars(series: &BarSeries, quantities: &[&Quantity], centres: &[f64], thickness: f64) -> Trace {
    let readings = quantities
        .iter()
        .zip(&series.estimates)
        .map(|(quantity, estimate)| reading(quantity, estimate))
        .collect();
    let lengths: Vec<f64> = series
        .estimates
        .iter()
        .map(|estimate| estimate.value)
        .collect();
    Trace {
        readings,
        ..Trace::new(
            &series.label,
            Stroke::solid(series.ink),
            Shape::Rows(thickness),
            lengths,
            centres.to_vec(),
        )
    }
}

fn reading(quantity: &Quantity, estimate: &Estimate) -> String {
    let name = brief_name(quantity);
    let value = number(estimate.value, 3);
    if !has_interval(estimate) {
        return format!("{name}: {value}");
    }
    let low = number(estimate.low, 2);
    let high = number(estimate.high, 2);
    say!("{name}: {value} ({low} to {high})")
}

fn error_bars(estimates: &[Estimate], centres: &[f64]) -> Trace {
    let mut ends = Coordinates::default();
    for (estimate, &y) in estimates.iter().zip(centres) {
        if has_interval(estimate) {
            ends.push(estimate.low, y);
            ends.push(estimate.high, y);
            // A gap, so that the bars are not joined.
            ends.push(f64::NAN, f64::NAN);
        }
    }
    ends.into_trace("", Stroke::solid(Ink::Text), Shape::Contour)
}
