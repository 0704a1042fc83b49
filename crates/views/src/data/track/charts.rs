//! The charts of a tracked series, one under another on the same years.

use crate::data::axis;
use crate::data::fit::what_if;
use crate::parts::charts::chart_block;
use crate::parts::labels::axis_title;
use denguelab_core::track::Band;
use denguelab_document::Block;
use denguelab_document::chart::{Chart, Ink, Shape, Stroke, Trace};
use denguelab_scenario::analyses::track::TrackReport;
use denguelab_scenario::data::{Data, Series};
use denguelab_words::{say, tr};

/// The four charts and their numbers fit in two screens of a laptop.
const CASES_HEIGHT: f64 = 220.0;
pub const SMALL_HEIGHT: f64 = 145.0;

pub fn cases(data: Data<'_>, report: &TrackReport) -> Block {
    let series = &report.rows.data;
    let model_line = axis::trace(
        tr!("Model"),
        Stroke::nth(0),
        Shape::Line,
        series,
        &report.track.cases.values,
    );
    let mut traces = vec![axis::bars(series), model_line];
    let mut highest = series.known().fold(f64::MIN_POSITIVE, f64::max);
    if let Some(cases) = &report.what_if {
        let label = say!("What if: {}", what_if::titles(data));
        traces.push(axis::trace(
            &label,
            Stroke::solid(Ink::Text),
            Shape::Line,
            series,
            cases,
        ));
        highest = cases.iter().copied().fold(highest, f64::max);
    }
    let mut chart = Chart {
        ceiling: 2.0 * highest,
        height: Some(CASES_HEIGHT),
        origin: data.origin(series).ok(),
        ..axis::counts_chart(series, traces)
    };
    chart.show_measures(&what_if::measure_bars(data, series));
    chart_block(chart)
}

/// The drifting parameter, the susceptible share and the effective reproduction number.
pub fn estimates(data: Data<'_>, report: &TrackReport) -> Vec<Block> {
    let series = &report.rows.data;
    let track = &report.track;
    let parameter_title = axis_title(data.scenario.model().input(report.input));
    let mut charts = vec![
        band_chart(series, &parameter_title, &track.drift, 1.0),
        band_chart(series, tr!("Susceptible (%)"), &track.susceptible, 100.0),
        Chart {
            level: Some(1.0),
            ..band_chart(
                series,
                tr!("Effective reproduction number"),
                &track.effective,
                1.0,
            )
        },
    ];
    charts.retain(|chart| {
        chart
            .traces
            .iter()
            .any(|trace| trace.y.iter().any(|value| value.is_finite()))
    });
    let mut blocks: Vec<Block> = charts.into_iter().map(chart_block).collect();
    blocks.push(Block::Aside(tr!("The shading is a 95% band.").into()));
    blocks
}

fn band_chart(series: &Series, title: &str, band: &Band, scale: f64) -> Chart {
    let scaled = |values: &[f64]| {
        values
            .iter()
            .map(|value| scale * value)
            .collect::<Vec<f64>>()
    };
    let line = axis::trace(
        "",
        Stroke::nth(0),
        Shape::Line,
        series,
        &scaled(&band.values),
    );
    // Both edges are read at the line's rows, which may have been thinned.
    let edge = |shape: Shape, values: &[f64]| {
        let at =
            |&time: &f64| scale * values[series.times.partition_point(|&start| start <= time) - 1];
        Trace {
            shape,
            y: line.x.iter().map(at).collect::<Vec<f64>>().into(),
            ..line.clone()
        }
    };
    let traces = vec![
        edge(Shape::Band, &band.high),
        edge(Shape::Edge, &band.low),
        line.clone(),
    ];
    Chart {
        height: Some(SMALL_HEIGHT),
        is_floating: true,
        ..axis::chart(series, title, traces)
    }
}
