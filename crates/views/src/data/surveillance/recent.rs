//! Charts of the last rows of a series, and of rows after it.

use super::wording;
use crate::data::axis;
use denguelab_document::chart::{Chart, Shape, Stroke, Trace};
use denguelab_document::dates::date_ticks;
use denguelab_series::surveillance::Counts;
use denguelab_words::tr;
use std::ops::Range;

/// The rows of the last so many weeks.
pub fn last_rows(counts: &Counts, weeks: usize) -> Range<usize> {
    let end = counts.last_row() + 1;
    end.saturating_sub(counts.rows_in(weeks))..end
}

/// A value for each of `rows`, drawn at its middle.
pub fn trace(
    counts: &Counts,
    rows: &Range<usize>,
    label: &str,
    stroke: Stroke,
    shape: Shape,
    values: Vec<f64>,
) -> Trace {
    let midpoints: Vec<f64> = rows.clone().map(|row| counts.midpoint(row)).collect();
    Trace {
        readings: rows
            .clone()
            .map(|row| wording::start(counts, counts.time(row)))
            .collect(),
        ..Trace::new(label, stroke, shape, midpoints, values)
    }
}

/// The shading between two lists of values.
pub fn band(
    counts: &Counts,
    rows: &Range<usize>,
    label: &str,
    stroke: Stroke,
    low: Vec<f64>,
    high: Vec<f64>,
) -> [Trace; 2] {
    [
        trace(counts, rows, label, stroke, Shape::Band, high),
        trace(counts, rows, "", stroke, Shape::Edge, low),
    ]
}

pub fn bars(counts: &Counts, rows: &Range<usize>) -> Trace {
    let values = counts.series.values[rows.clone()].to_vec();
    trace(
        counts,
        rows,
        tr!("Cases"),
        Stroke::nth(1),
        Shape::Bars(counts.series.step),
        values,
    )
}

/// A chart of counts over `rows`.
pub fn chart(counts: &Counts, rows: &Range<usize>, traces: Vec<Trace>) -> Chart {
    let start = counts.time(rows.start);
    let end = counts.time(rows.end);
    Chart {
        x_range: (start, end),
        ticks: [date_ticks(start, end), Vec::new()],
        ..axis::counts_chart(&counts.series, traces)
    }
}
