//! The seasonal profile of the data, and their additive decomposition into trend, season and
//! remainder.

use super::common::{first_card, has_curves};
use super::months::{monthly_chart, monthly_trace};
use super::{axis, channel, outbreaks, side_by_side};
use crate::parts::charts::{argmax, argmin, chart_block};
use crate::parts::{OpenedFiles, aside};
use denguelab_document::chart::{Chart, Ink, Shape, Stroke, Trace};
use denguelab_document::dates::months;
use denguelab_document::format::number;
use denguelab_document::{Block, Card, Width};
use denguelab_scenario::data::{Data, Series, message};
use denguelab_scenario::{Message, keys};
use denguelab_series::seasons::{Decomposition, Profile, profile};
use denguelab_words::{say, tr};

/// The most years that are drawn one by one.
const MAX_DRAWN_YEARS: usize = 200;
/// The most years that each get a colour and a label.
const MAX_COLOURED_YEARS: usize = 6;

pub fn cards(data: Data<'_>, _: &OpenedFiles, series: &Series) -> Vec<Card> {
    let profile = profile(series);
    let mut blocks = outbreaks::span_notice(data, series);
    match &profile {
        Ok(profile) => blocks.extend(profile_blocks(profile)),
        Err(refusal) => blocks.push(Block::Notice(Message::error(refusal.text.clone()))),
    }
    let mut cards = vec![first_card(blocks)];
    if has_curves(data) {
        cards.extend(side_by_side::cards(data, series));
    }
    // A link that chooses a year of the channel under this question shows it here.
    if data.link.get(keys::CHANNEL_YEAR).is_some() {
        cards.extend(channel::titled_card(data, series));
    }
    if let Ok(profile) = &profile {
        cards.push(z_score_card(profile));
        if let Some(parts) = &profile.parts {
            cards.push(decomposition_card(series, parts));
        }
    }
    cards
}

fn profile_blocks(profile: &Profile) -> Vec<Block> {
    let high_month = argmax(&profile.z_scores).unwrap_or_default();
    let low_month = argmin(&profile.z_scores).unwrap_or_default();
    let high_name = months()[high_month];
    let low_name = months()[low_month];
    let mut blocks = Vec::new();
    // Values that can be negative, such as temperatures, have no ratio to their mean.
    if profile.relative[high_month].is_nan() {
        let summary =
            say!("The values are usually highest in {high_name}, and lowest in {low_name}.");
        blocks.push(Block::Summary(summary));
    } else {
        let most = number(profile.relative[high_month], 2);
        let least = number(profile.relative[low_month], 2);
        let summary = say!(
            "Cases are usually highest in {high_name}, at {most} times the year's mean, and lowest in {low_name}, at {least} times. Each thin line is one year."
        );
        blocks.push(Block::Summary(summary));
        blocks.push(monthly_chart(
            tr!("Month relative to its year's mean"),
            1.0,
            year_traces(profile),
        ));
    }
    for note in &profile.notes {
        blocks.push(Block::Notice(message(note)));
    }
    blocks
}

/// The mean profile, and a thin line for each year.
fn year_traces(profile: &Profile) -> Vec<Trace> {
    let mean = monthly_trace(
        tr!("Mean of the years"),
        Stroke::solid(Ink::Text),
        Shape::Line,
        profile.relative,
    );
    let mut traces = vec![mean];
    for (index, year) in profile.years.iter().take(MAX_DRAWN_YEARS).enumerate() {
        let trace = if profile.years.len() <= MAX_COLOURED_YEARS {
            monthly_trace(
                &year.year.to_string(),
                Stroke::nth(index),
                Shape::FaintLine,
                year.relative,
            )
        } else {
            monthly_trace(
                "",
                Stroke::solid(Ink::Neutral),
                Shape::FaintLine,
                year.relative,
            )
        };
        traces.push(trace);
    }
    traces
}

fn z_score_card(profile: &Profile) -> Card {
    let method = tr!(
        "How far each month lies from its year's mean, in that year's standard deviations, averaged over the years."
    );
    let title = tr!("z-score");
    let bars = monthly_trace(title, Stroke::nth(1), Shape::Bars(1.0), profile.z_scores);
    let blocks = vec![aside(method), monthly_chart(title, 0.0, vec![bars])];
    Card::new("z-scores", tr!("Months as z-scores"), Width::Folded, blocks)
}

fn decomposition_card(series: &Series, parts: &Decomposition) -> Card {
    let mut blocks = Vec::new();
    let mut add_part = |title: &str, remark: &str, values: &[f64], background: Option<Trace>| {
        let mut traces = Vec::from_iter(background);
        traces.push(axis::trace(
            title,
            Stroke::nth(0),
            Shape::Line,
            series,
            values,
        ));
        blocks.push(Block::Aside(format!("{title}. {remark}")));
        blocks.push(chart_block(Chart {
            heading: Some(title.into()),
            height: Some(170.0),
            ..axis::counts_chart(series, traces)
        }));
    };
    let observed = axis::trace(
        &series.name,
        Stroke::nth(1),
        Shape::FaintLine,
        series,
        &series.values,
    );
    add_part(
        tr!("Trend"),
        tr!("The moving average over one year, centred on each date."),
        &parts.trend,
        Some(observed),
    );
    add_part(
        tr!("Season"),
        tr!("What each time of year adds to the trend, on average."),
        &parts.season,
        None,
    );
    add_part(
        tr!("Remainder"),
        tr!("What is left. Trend, season and remainder add up to the data."),
        &parts.remainder,
        None,
    );
    Card::new(
        "decomposition",
        tr!("Trend, season and remainder"),
        Width::Folded,
        blocks,
    )
}
