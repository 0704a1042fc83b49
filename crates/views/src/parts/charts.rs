//! Small builders for charts, and searches in lists of values that may have gaps.

use denguelab_document::Block;
use denguelab_document::chart::{Chart, Horizontal, Ink, Mark, Shape, Stroke, Trace};
use denguelab_words::tr;

/// Values of `Stroke::pattern`.
pub const SOLID: usize = 0;
pub const DASHED: usize = 1;
pub const DOTTED: usize = 2;

pub fn chart_block(chart: Chart) -> Block {
    Block::Chart(chart.into())
}

/// A horizontal axis that is not time. `name` is used in readings, and `title` under the axis.
pub fn named_axis(name: &str, title: &str) -> Horizontal {
    Horizontal::Parameter {
        name: name.into(),
        title: title.into(),
    }
}

pub fn dashed(ink: Ink) -> Stroke {
    Stroke {
        ink,
        pattern: DASHED,
    }
}

/// Solid for what is stable and dashed for what is not, as is usual in bifurcation diagrams.
pub fn stability_stroke(ink: Ink, is_stable: bool) -> Stroke {
    if is_stable {
        Stroke::solid(ink)
    } else {
        dashed(ink)
    }
}

/// Marks the scenario's present values.
pub fn now_mark(x: f64, y: f64) -> Mark {
    Mark {
        x,
        y,
        label: tr!("Now").into(),
        filled: true,
    }
}

/// A vertical line at x = 0.
pub fn zero_line((bottom, top): (f64, f64)) -> Trace {
    Trace::new(
        "",
        Stroke::solid(Ink::Muted),
        Shape::Contour,
        vec![0.0; 2],
        vec![bottom, top],
    )
}

/// The coordinates of a trace, gathered one point at a time.
#[derive(Default)]
pub struct Coordinates {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
}

impl Coordinates {
    pub fn push(&mut self, x: f64, y: f64) {
        self.x.push(x);
        self.y.push(y);
    }

    pub fn is_empty(&self) -> bool {
        self.x.is_empty()
    }

    pub fn into_trace(self, label: &str, stroke: Stroke, shape: Shape) -> Trace {
        Trace::new(label, stroke, shape, self.x, self.y)
    }
}

/// The index of the largest value that is not NaN; the last of equals.
pub fn argmax(values: &[f64]) -> Option<usize> {
    known_indices(values).max_by(|&a, &b| values[a].total_cmp(&values[b]))
}

/// The index of the smallest value that is not NaN; the first of equals.
pub fn argmin(values: &[f64]) -> Option<usize> {
    known_indices(values).min_by(|&a, &b| values[a].total_cmp(&values[b]))
}

fn known_indices(values: &[f64]) -> impl Iterator<Item = usize> {
    (0..values.len()).filter(|&index| !values[index].is_nan())
}

/// Whether any value differs from the first by more than a millionth of it.
pub fn varies(values: &[f64]) -> bool {
    values
        .iter()
        .any(|value| (value - values[0]).abs() > 1e-6 * values[0].abs())
}

/// Replaces each missing value by NaN, which a chart draws as a gap.
pub fn missing_as_nan(values: &[Option<f64>]) -> Vec<f64> {
    values
        .iter()
        .map(|value| value.unwrap_or(f64::NAN))
        .collect()
}
