//! The endemic channel: one year against the usual range of the years before it.

use crate::parts::fields::pick;
use denguelab_document::chart::{Chart, Horizontal, Ink, Shape, Stroke, Trace};
use denguelab_document::{Block, Card, Width};
use denguelab_scenario::data::{Data, Series};
use denguelab_scenario::keys;
use denguelab_series::channel::Channel;
use denguelab_words::{say, tr};

pub fn card(data: Data<'_>, series: &Series) -> Option<Card> {
    let channel = data.channel(series)?;
    let years = channel
        .choices
        .iter()
        .map(|year| (year.to_string(), year.to_string()))
        .collect();
    let (first, last) = (channel.earlier.first()?, channel.earlier.last()?);
    let method = say!(
        "The usual range lies between the quartiles that are estimated from the years {first} to {last}, so even an ordinary year is above it about a quarter of the time. Epidemic years among those widen it."
    );
    let blocks = vec![
        Block::Fields(vec![pick(
            tr!("Year"),
            keys::CHANNEL_YEAR,
            years,
            &channel.year.to_string(),
        )]),
        Block::Summary(summary(&channel)),
        Block::Chart(chart(&channel).into()),
        Block::Aside(method),
    ];
    Some(Card::new(
        "channel",
        tr!("Endemic channel"),
        Width::Full,
        blocks,
    ))
}

fn summary(
    Channel {
        year,
        values,
        upper_quartile,
        is_monthly,
        ..
    }: &Channel,
) -> String {
    let known = || {
        values
            .iter()
            .zip(upper_quartile)
            .filter(|(value, top)| !value.is_nan() && !top.is_nan())
    };
    let (above, count) = (
        known().filter(|(value, top)| value > top).count(),
        known().count(),
    );
    if *is_monthly {
        say!("In {year}, cases were above the usual range in {above} of {count} months.")
    } else {
        say!("In {year}, cases were above the usual range in {above} of {count} weeks.")
    }
}

fn chart(channel: &Channel) -> Chart {
    let parts: Vec<f64> = (1..=channel.values.len()).map(|part| part as f64).collect();
    let (unit, title) = if channel.is_monthly {
        (tr!("Month"), tr!("Cases each month"))
    } else {
        (tr!("Week"), tr!("Cases each week"))
    };
    let months = super::axis::months()
        .into_iter()
        .filter(|_| channel.is_monthly)
        .map(str::to_owned);
    let trace = |label: &str, stroke: Stroke, shape: Shape, values: &[f64]| Trace {
        readings: months.clone().collect(),
        ..Trace::new(label, stroke, shape, parts.clone(), values.to_vec())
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
    let horizontal = Horizontal::Parameter {
        name: unit.into(),
        title: unit.into(),
    };
    let ticks = [parts.iter().copied().zip(months).collect(), Vec::new()];
    Chart {
        ticks,
        ..Chart::new(horizontal, (1.0, parts.len() as f64), title, traces)
    }
}
