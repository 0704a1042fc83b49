//! Choosing one outbreak of a series: from those that are found, or by a drag.

use super::axis;
use crate::parts::fields::words;
use denguelab_document::chart::{Chart, Selection};
use denguelab_document::{Block, Edits, Field};
use denguelab_scenario::analyses::spans::{MOST_SPANS, in_link};
use denguelab_scenario::data::{Data, Series, key};
use denguelab_scenario::{Level, Message, keys, write_number};
use denguelab_series::outbreaks::{Outbreak, outbreaks};
use denguelab_series::{Setting, calendar};
use denguelab_words::{say, tr};

/// The most rows at which a drag can end.
const STOPS: usize = 1200;

/// A new what-if starts after the last row, before the peak, with less than this share of the peak's cases.
const ALARM: f64 = 0.3;

/// That row, among the values up to the peak.
pub fn alarm_row(rise: &[f64]) -> Option<usize> {
    let peak = rise.last()?;
    rise.iter().rposition(|&value| value < ALARM * peak)
}

/// The keys of the what-ifs. Their days count from the start of the span, so they do not hold for another.
fn what_if_keys(data: Data<'_>) -> impl Iterator<Item = &str> {
    let is_of_what_if = move |key: &&str| {
        keys::MEASURES
            .into_iter()
            .any(|stem| data.scenario.is_what_if(stem) && key.starts_with(stem))
    };
    data.link.pairs().map(|(key, _)| key).filter(is_of_what_if)
}

fn span_keys() -> [String; 2] {
    [Setting::From, Setting::To].map(|setting| key(0, setting))
}

/// Whether there are several, and no span has been chosen.
pub fn need_choosing(data: Data<'_>, series: &Series) -> bool {
    span_keys().iter().all(|key| data.link.get(key).is_none()) && outbreaks(series, 2).len() > 1
}

pub fn selection(data: Data<'_>, series: &Series) -> Selection {
    let (count, middle) = (series.times.len(), |row: usize| {
        0.5 * (series.times[row] + series.end_of(row))
    });
    let stops = (0..count)
        .step_by(count.div_ceil(STOPS))
        .map(|row| (middle(row), in_link(series, row)));
    let clears = what_if_keys(data)
        .chain([keys::DATA_START])
        .map(str::to_owned)
        .collect();
    Selection {
        keys: span_keys(),
        clears,
        stops: stops.collect(),
    }
}

/// The series as bars, of which a drag chooses a span.
pub fn chart(data: Data<'_>, series: &Series) -> Block {
    let chart = axis::chart(series, axis::per_step(series), vec![axis::bars(series)]);
    Block::Chart(
        Chart {
            selection: Some(selection(data, series)),
            ..chart
        }
        .into(),
    )
}

/// A button for each of the largest outbreaks in the whole series, and one for the whole. `shown` is the span in view.
pub fn offers(data: Data<'_>, shown: &Series) -> Option<Block> {
    let whole = data.whole_series()?;
    let found = outbreaks(&whole, MOST_SPANS);
    let is_cut = shown.times.len() < whole.times.len();
    if !is_cut
        && !found
            .iter()
            .any(|own| 4 * own.rows.len() < 3 * whole.times.len())
    {
        return None;
    }
    let edits = |ends: [Option<String>; 2]| -> Edits {
        span_keys()
            .into_iter()
            .zip(ends)
            .chain([(keys::DATA_START.into(), None)])
            .collect()
    };
    let year = |own: &Outbreak| calendar::parts(whole.times[own.peak]).0;
    let chip = |own: &Outbreak| {
        let label = match found
            .iter()
            .filter(|other| year(other) == year(own))
            .count()
        {
            _ if !whole.is_dated => axis::moment(&whole, own.peak),
            1 => year(own).to_string(),
            _ => axis::month(whole.times[own.peak]),
        };
        let ends = [own.rows.start, own.rows.end - 1].map(|row| Some(in_link(&whole, row)));
        let is_on = span_keys()
            .iter()
            .zip(&ends)
            .all(|(key, end)| data.link.get(key) == end.as_deref());
        let alarm = alarm_row(&whole.values[own.rows.start..=own.peak]);
        let day = alarm.map_or(0.0, |row| {
            whole.end_of(own.rows.start + row) - whole.times[own.rows.start]
        });
        let first_days = what_if_keys(data).filter(|key| !is_on && key.ends_with(".on"));
        let moved = first_days.map(|key| (key.to_owned(), Some(write_number(day.round()))));
        Field::Chip {
            label,
            is_on,
            edits: edits(ends).into_iter().chain(moved).collect(),
        }
    };
    let all = Field::Chip {
        label: tr!("All the data").into(),
        is_on: !is_cut,
        edits: edits([None, None]),
    };
    let lead_in = (!found.is_empty()).then(|| words(tr!("Outbreaks"), true));
    Some(Block::Fields(
        lead_in
            .into_iter()
            .chain(found.iter().map(chip))
            .chain([all])
            .collect(),
    ))
}

/// For a picture of many years: a notice that only a span is taken, with a way to take all.
pub fn span_notice(data: Data<'_>, shown: &Series) -> Vec<Block> {
    if data
        .whole_series()
        .is_none_or(|whole| whole.times.len() == shown.times.len())
    {
        return Vec::new();
    }
    let text = say!(
        "Only the span from {} to {} is taken here.",
        shown.label(0),
        shown.label(shown.times.len() - 1)
    );
    let edits = span_keys()
        .into_iter()
        .chain([keys::DATA_START.into()])
        .map(|key| (key, None))
        .collect();
    let all = Field::Button {
        label: tr!("Take all the data").into(),
        edits,
    };
    vec![
        Block::Notice(Message::new(Level::Remark, text)),
        Block::Fields(vec![all]),
    ]
}
