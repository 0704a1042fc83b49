//! The endemic channel: one year against the quartiles of the years before it.

use super::common::first_card;
use super::outbreaks;
use super::surveillance::controls::epidemic_years_box;
use crate::parts::OpenedFiles;
use crate::parts::charts::{chart_block, named_axis};
use crate::parts::fields::picker;
use denguelab_document::chart::{Chart, Ink, Shape, Stroke, Trace};
use denguelab_document::dates::months;
use denguelab_document::{Block, Card, Width};
use denguelab_scenario::data::{Data, Series};
use denguelab_scenario::keys;
use denguelab_series::channel::{Channel, FEWEST_YEARS};
use denguelab_words::{say, tr};

pub fn cards(data: Data<'_>, _: &OpenedFiles, series: &Series) -> Vec<Card> {
    let mut blocks = outbreaks::span_notice(data, series);
    blocks.extend(channel_blocks(data, series).unwrap_or_else(|| {
        let text = say!(
            "An endemic channel needs dated cases by day, week or month, with at least {FEWEST_YEARS} years before the year that is shown."
        );
        vec![Block::Summary(text)]
    }));
    vec![first_card(blocks)]
}

/// The channel as a further card of another question.
pub fn titled_card(data: Data<'_>, series: &Series) -> Option<Card> {
    let blocks = channel_blocks(data, series)?;
    Some(Card::new(
        "channel",
        tr!("Endemic channel"),
        Width::Full,
        blocks,
    ))
}

fn channel_blocks(data: Data<'_>, series: &Series) -> Option<Vec<Block>> {
    let channel = data.channel(series)?;
    let years = channel
        .choices
        .iter()
        .map(|year| (year.to_string(), year.to_string()))
        .collect();
    let year_picker = picker(
        tr!("Year"),
        keys::CHANNEL_YEAR,
        years,
        &channel.year.to_string(),
    );
    let first = channel.earlier.first()?;
    let last = channel.earlier.last()?;
    let mut method = say!(
        "The usual range lies between the quartiles estimated from the years {first} to {last}, so even a normal year is above it about a quarter of the time. If those years include epidemics, the range is wider."
    );
    if !channel.left_out.is_empty() {
        let years: Vec<String> = channel.left_out.iter().map(i16::to_string).collect();
        method += " ";
        method += &say!("These years are left out: {}.", years.join(", "));
    }
    Some(vec![
        Block::Fields(vec![year_picker, epidemic_years_box(data)]),
        Block::Summary(summary(&channel)),
        chart_block(chart(&channel)),
        Block::Aside(method),
    ])
}

/// Counts the weeks or months in which the cases were above the upper quartile.
fn summary(channel: &Channel) -> String {
    let mut count = 0_usize;
    let mut above = 0_usize;
    for (cases, upper_quartile) in channel.values.iter().zip(&channel.upper_quartile) {
        if cases.is_nan() || upper_quartile.is_nan() {
            continue;
        }
        count += 1;
        if cases > upper_quartile {
            above += 1;
        }
    }
    let year = channel.year;
    if channel.is_monthly {
        say!("In {year}, cases were above the usual range in {above} of {count} months.")
    } else {
        say!("In {year}, cases were above the usual range in {above} of {count} weeks.")
    }
}

fn chart(channel: &Channel) -> Chart {
    let periods: Vec<f64> = (1..=channel.values.len())
        .map(|period| period as f64)
        .collect();
    let unit = if channel.is_monthly {
        tr!("Month")
    } else {
        tr!("Week")
    };
    let title = if channel.is_monthly {
        tr!("Cases each month")
    } else {
        tr!("Cases each week")
    };
    let period_names: Vec<String> = if channel.is_monthly {
        months().map(str::to_owned).into()
    } else {
        Vec::new()
    };
    let trace = |label: &str, stroke: Stroke, shape: Shape, values: &[f64]| Trace {
        readings: period_names.clone(),
        ..Trace::new(label, stroke, shape, periods.clone(), values.to_vec())
    };
    let traces = vec![
        trace(
            &channel.year.to_string(),
            Stroke::nth(0),
            Shape::Line,
            &channel.values,
        ),
        trace(
            tr!("Usual range"),
            Stroke::nth(1),
            Shape::Band,
            &channel.upper_quartile,
        ),
        trace("", Stroke::nth(1), Shape::Edge, &channel.lower_quartile),
        trace(
            tr!("Median"),
            Stroke::solid(Ink::Neutral),
            Shape::Line,
            &channel.median,
        ),
    ];
    let x_ticks = periods.iter().copied().zip(period_names).collect();
    let x_range = (1.0, periods.len() as f64);
    Chart {
        heading: Some(tr!("Endemic channel").into()),
        ticks: [x_ticks, Vec::new()],
        ..Chart::new(named_axis(unit, unit), x_range, title, traces)
    }
}
