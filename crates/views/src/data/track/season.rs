//! The drift split into its season and its anomaly, and how much of each the weather explains.

use super::charts::SMALL_HEIGHT;
use crate::data::axis;
use crate::parts::aside;
use crate::parts::charts::chart_block;
use denguelab_document::chart::{Chart, Shape, Stroke};
use denguelab_document::format::{number, percent};
use denguelab_document::{Block, Table, without_marks};
use denguelab_scenario::analyses::track::TrackReport;
use denguelab_series::weather::association::{LaggedCorrelation, MAX_LAG_WEEKS};
use denguelab_words::{say, tr};

const SIGNIFICANCE: f64 = 0.05;

pub fn block(report: &TrackReport) -> Block {
    let name = &report.name;
    let share = percent(report.scores.seasonal_share);
    let mut blocks = vec![
        Block::Aside(say!(
            "The season accounts for {share} of the variance in `{name}`. The rest is its anomaly."
        )),
        chart(report),
    ];
    if report.weather.is_empty() {
        blocks.push(aside(tr!(
            "Drop a file of weather on the page to see how much of each it explains."
        )));
    } else {
        blocks.push(Block::Tables(vec![weather_table(report)]));
        blocks.push(Block::Aside(say!(
            "Each share is that of the variance, at the best lag from 0 to {MAX_LAG_WEEKS} weeks. Any two yearly cycles match at some lag, so only the anomaly is evidence that the weather has an effect."
        )));
    }
    Block::Folded(
        tr!("Season and weather").into(),
        !report.weather.is_empty(),
        blocks,
    )
}

fn chart(report: &TrackReport) -> Block {
    let series = &report.rows.data;
    let trace = |label: &str, colour: usize, logarithms: &[f64]| {
        let factors: Vec<f64> = logarithms.iter().map(|value| value.exp()).collect();
        axis::trace(label, Stroke::nth(colour), Shape::Line, series, &factors)
    };
    let traces = vec![
        trace(tr!("Anomaly"), 0, &report.track.anomaly),
        trace(tr!("Season"), 1, &report.season),
    ];
    chart_block(Chart {
        level: Some(1.0),
        height: Some(SMALL_HEIGHT),
        is_floating: true,
        ..axis::chart(series, tr!("Times the usual value"), traces)
    })
}

fn weather_table(report: &TrackReport) -> Table {
    let row = |heading: String, found: LaggedCorrelation| {
        vec![
            heading,
            percent(found.explained()),
            number(found.correlation, 2),
            found.lag_weeks.to_string(),
        ]
    };
    let mut rows = Vec::new();
    for (column, association) in &report.weather {
        let column = without_marks(column);
        rows.push(row(say!("{column}: season"), association.season));
        let heading = say!("{column}: anomaly");
        rows.push(if association.p_value <= SIGNIFICANCE {
            row(heading, association.anomaly)
        } else {
            vec![
                heading,
                tr!("No more than chance").into(),
                String::new(),
                String::new(),
            ]
        });
    }
    Table {
        name: tr!("Season and weather").into(),
        head: [
            tr!("Weather"),
            tr!("Explained"),
            tr!("Correlation"),
            tr!("Lag (weeks)"),
        ]
        .map(String::from)
        .into(),
        rows,
        ..Table::default()
    }
}
