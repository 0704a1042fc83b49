//! Charts over the twelve months of the year.

use crate::parts::charts::{chart_block, named_axis};
use denguelab_document::Block;
use denguelab_document::chart::{Chart, Shape, Stroke, Trace};
use denguelab_document::dates::months;
use denguelab_words::tr;

/// A chart with a reference line at `level`.
pub fn monthly_chart(title: &str, level: f64, traces: Vec<Trace>) -> Block {
    let horizontal = named_axis(tr!("Month"), tr!("Month"));
    let ticks = month_numbers()
        .into_iter()
        .zip(months().map(str::to_owned))
        .collect();
    chart_block(Chart {
        level: Some(level),
        ticks: [ticks, Vec::new()],
        ..Chart::new(horizontal, (0.5, 12.5), title, traces)
    })
}

pub fn monthly_trace(label: &str, stroke: Stroke, shape: Shape, values: [f64; 12]) -> Trace {
    Trace {
        readings: months().map(str::to_owned).into(),
        ..Trace::new(label, stroke, shape, month_numbers(), values.to_vec())
    }
}

fn month_numbers() -> Vec<f64> {
    (1..=12).map(f64::from).collect()
}
