//! The monthly profile and the yearly totals of a model with curves, beside those of the cases.
//!
//! A curve is a time-varying input of a model, such as temperature.

use super::months::{monthly_chart, monthly_trace};
use crate::parts::charts::{argmax, chart_block, named_axis};
use crate::parts::{NO_VALUE, message_blocks};
use denguelab_document::chart::{Chart, Shape, Stroke, Trace};
use denguelab_document::dates::months;
use denguelab_document::format::number;
use denguelab_document::{Block, Card, Width};
use denguelab_scenario::data::{Data, Series, SideBySide};
use denguelab_words::{say, tr};

pub fn cards(data: Data<'_>, series: &Series) -> Vec<Card> {
    let title = tr!("Seasonal pattern in the model and the data");
    let mut notes = Vec::new();
    let comparison = match data.side_by_side(series, &mut notes) {
        Ok(comparison) => comparison,
        Err(error) => {
            let blocks = vec![Block::Aside(error.text)];
            return vec![Card::new("months", title, Width::Full, blocks)];
        }
    };
    let mut blocks = month_blocks(&comparison);
    blocks.extend(message_blocks(notes));
    vec![
        Card::new("months", title, Width::Half, blocks),
        Card::new(
            "years",
            tr!("Comparison by year"),
            Width::Half,
            year_blocks(&comparison),
        ),
    ]
}

fn correlation_text(correlation: f64) -> String {
    number((100.0 * correlation).round() / 100.0, 2)
}

fn month_blocks(comparison: &SideBySide) -> Vec<Block> {
    let [observed, modelled] = comparison.months;
    let peak_month = |profile: &[f64]| argmax(profile).map_or(NO_VALUE, |month| months()[month]);
    let of_data = peak_month(&observed);
    let of_model = peak_month(&modelled);
    let mut text = say!("The data peak in {of_data}, and the model in {of_model}.");
    if comparison.month_correlation.is_finite() {
        let correlation = correlation_text(comparison.month_correlation);
        text += &say!(" The two profiles have a correlation of {}.", correlation);
    }
    let traces = vec![
        monthly_trace(tr!("Data"), Stroke::nth(1), Shape::Line, observed),
        monthly_trace(tr!("Model"), Stroke::nth(0), Shape::Line, modelled),
    ];
    vec![
        Block::Aside(text),
        monthly_chart(tr!("Month relative to its year's mean"), 1.0, traces),
    ]
}

fn year_blocks(comparison: &SideBySide) -> Vec<Block> {
    let count = comparison.years.len();
    let mut text = String::new();
    if comparison.year_correlation.is_finite() {
        let correlation = correlation_text(comparison.year_correlation);
        text += &say!(
            "Over {count} years, the yearly values of the model and the data have a correlation of {correlation}."
        );
        text += " ";
    }
    text += tr!(
        "A model can reproduce the seasonal pattern and still be wrong about which years have many cases. This is not a forecast."
    );
    let mut blocks = vec![Block::Aside(text)];
    if count > 1 {
        blocks.push(chart_block(year_chart(comparison)));
    }
    blocks
}

fn year_chart(comparison: &SideBySide) -> Chart {
    let years: Vec<f64> = comparison
        .years
        .iter()
        .map(|&year| f64::from(year))
        .collect();
    let labels: Vec<String> = comparison.years.iter().map(ToString::to_string).collect();
    let trace = |label: &str, stroke: Stroke, sizes: &[f64]| Trace {
        readings: labels.clone(),
        ..Trace::new(label, stroke, Shape::Line, years.clone(), sizes.to_vec())
    };
    let [observed, modelled] = &comparison.sizes;
    let traces = vec![
        trace(tr!("Data"), Stroke::nth(1), observed),
        trace(tr!("Model"), Stroke::nth(0), modelled),
    ];
    let horizontal = named_axis(tr!("Year"), tr!("Year"));
    let x_range = (years[0] - 0.5, years[years.len() - 1] + 0.5);
    Chart {
        level: Some(1.0),
        ticks: [years.into_iter().zip(labels).collect(), Vec::new()],
        ..Chart::new(
            horizontal,
            x_range,
            tr!("Year relative to the mean year"),
            traces,
        )
    }
}
