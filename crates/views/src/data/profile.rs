//! The seasonal profile of the data, and their trend, season and remainder.

use super::axis;
use super::common::first_card;
use denguelab_document::chart::{Chart, Horizontal, Ink, Shape, Stroke, Trace};
use denguelab_document::format::number;
use denguelab_document::{Block, Card, Width};
use denguelab_scenario::Message;
use denguelab_scenario::data::{Series, message};
use denguelab_series::seasons::{Parts, Profile, profile};
use denguelab_words::{say, tr};

/// The most years that are drawn one by one, and the most that each get a colour.
const DRAWN_YEARS: usize = 200;
const COLOURED_YEARS: usize = 6;

pub fn by_month(title: &str, level: f64, traces: Vec<Trace>) -> Block {
    let horizontal = Horizontal::Parameter {
        name: tr!("Month").into(),
        title: tr!("Month").into(),
    };
    let ticks = axis::months()
        .iter()
        .zip(1..)
        .map(|(name, month)| (f64::from(month), (*name).into()))
        .collect();
    Block::Chart(
        Chart {
            level: Some(level),
            ticks: [ticks, Vec::new()],
            ..Chart::new(horizontal, (0.5, 12.5), title, traces)
        }
        .into(),
    )
}

pub fn monthly(label: &str, stroke: Stroke, shape: Shape, values: [f64; 12]) -> Trace {
    let months: Vec<f64> = (1..=12).map(f64::from).collect();
    Trace {
        readings: axis::months().map(str::to_owned).into(),
        ..Trace::new(label, stroke, shape, months, values.to_vec())
    }
}

pub fn cards(series: &Series) -> Vec<Card> {
    let Profile {
        years,
        relative,
        z_scores,
        parts,
        notes,
        ..
    } = match profile(series) {
        Ok(profile) => profile,
        Err(refusal) => {
            return vec![first_card(vec![Block::Notice(Message::error(
                refusal.text,
            ))])];
        }
    };
    let known = || (0..12).filter(|&month| !z_scores[month].is_nan());
    let by_score = |a: &usize, b: &usize| z_scores[*a].total_cmp(&z_scores[*b]);
    let [high, low] =
        [known().max_by(by_score), known().min_by(by_score)].map(Option::unwrap_or_default);
    let [high_name, low_name] = [high, low].map(|month| axis::months()[month]);
    let mut traces = vec![monthly(
        tr!("Mean of the years"),
        Stroke::solid(Ink::Text),
        Shape::Line,
        relative,
    )];
    traces.extend(years.iter().take(DRAWN_YEARS).enumerate().map(
        |(place, year)| match years.len() {
            ..=COLOURED_YEARS => monthly(
                &year.year.to_string(),
                Stroke::nth(place),
                Shape::Ghost,
                year.relative,
            ),
            _ => monthly("", Stroke::solid(Ink::Neutral), Shape::Ghost, year.relative),
        },
    ));
    let mut blocks = if relative[high].is_nan() {
        vec![Block::Summary(say!(
            "The values are usually highest in {high_name}, and lowest in {low_name}."
        ))]
    } else {
        let [most, least] = [high, low].map(|month| number(relative[month], 2));
        let summary = say!(
            "Cases are usually highest in {high_name}, at {most} times the year's mean, and lowest in {low_name}, at {least} times. Each thin line is one year."
        );
        vec![
            Block::Summary(summary),
            by_month(tr!("Month over its year's mean"), 1.0, traces),
        ]
    };
    blocks.extend(notes.iter().map(|note| Block::Notice(message(note))));
    let scores = vec![
        Block::Aside(tr!("How far each month lies from its year's mean, in that year's standard deviations, averaged over the years.").into()),
        by_month(tr!("z-score"), 0.0, vec![monthly(tr!("z-score"), Stroke::nth(1), Shape::Bars(1.0), z_scores)]),
    ];
    let cards = [
        first_card(blocks),
        Card::new("z-scores", tr!("Months as z-scores"), Width::Half, scores),
    ];
    cards
        .into_iter()
        .chain(parts.iter().flat_map(|parts| split(series, parts)))
        .collect()
}

fn split(series: &Series, parts: &Parts) -> [Card; 3] {
    let card = |id: &str, title: &str, remark: &str, values: &[f64], behind: Option<Trace>| {
        let traces = behind
            .into_iter()
            .chain([axis::trace(
                title,
                Stroke::nth(0),
                Shape::Line,
                series,
                values,
            )])
            .collect();
        Card::new(
            id,
            title,
            Width::Half,
            vec![
                Block::Aside(remark.into()),
                Block::Chart(axis::chart(series, axis::per_step(series), traces).into()),
            ],
        )
    };
    let data = axis::trace(
        &series.name,
        Stroke::nth(1),
        Shape::Ghost,
        series,
        &series.values,
    );
    [
        card(
            "trend",
            tr!("Trend"),
            tr!("The mean over the year around each time."),
            &parts.trend,
            Some(data),
        ),
        card(
            "season",
            tr!("Season"),
            tr!("What each time of year adds to the trend, on average."),
            &parts.season,
            None,
        ),
        card(
            "remainder",
            tr!("Remainder"),
            tr!("What is left. Trend, season and remainder add up to the data."),
            &parts.remainder,
            None,
        ),
    ]
}
