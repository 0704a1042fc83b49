//! Measures that did not happen, set against a fit.

use super::estimates::{averted, interval};
use crate::data::axis;
use crate::data::outbreaks::alarm_row;
use crate::parts::fields::words;
use denguelab_core::control::{Measure, Start};
use denguelab_core::fit::Fit;
use denguelab_document::format::number;
use denguelab_document::{Block, Field, inert};
use denguelab_scenario::data::{Data, Modelled, Series};
use denguelab_scenario::page::Bar;
use denguelab_scenario::page::names::measure_title;
use denguelab_scenario::{keys, write_number};
use denguelab_words::{say, tr};

/// Its first day, unless a trigger decides that.
fn first_day(measure: &Measure) -> Option<f64> {
    (measure.start.0 == Start::Day).then_some(measure.start.1)
}

fn imagined(data: Data<'_>) -> impl Iterator<Item = &Measure> {
    data.scenario
        .measures()
        .iter()
        .filter(move |own| data.scenario.is_what_if(own.0))
        .map(|own| &own.1)
}

pub fn titles(data: Data<'_>) -> String {
    imagined(data)
        .map(|measure| measure_title(data.scenario.model(), measure))
        .collect::<Vec<_>>()
        .join(" + ")
}

/// The link's measures that start on a given day, on the series' own axis.
pub fn bars(data: Data<'_>, series: &Series) -> Vec<Bar> {
    let bar = |(key, measure): &(&str, Measure)| {
        let (origin, day) = (data.origin(series).ok()?, first_day(measure)?);
        let is_lasting = measure.action.route().is_none();
        let rest = if is_lasting {
            series.end_of(series.times.len() - 1) - origin - day
        } else {
            0.0
        };
        let (from, title) = (origin + day, measure_title(data.scenario.model(), measure));
        Some(Bar {
            key: Some((*key).into()),
            title,
            from,
            to: from + measure.length(day).unwrap_or(rest).max(0.0),
        })
    };
    data.scenario.measures().iter().filter_map(bar).collect()
}

pub fn finding(data: Data<'_>, rows: &Modelled, fit: &Fit) -> Option<String> {
    let averted = averted(fit)?;
    let told = |measure: &Measure| {
        let title = inert(&measure_title(data.scenario.model(), measure));
        match first_day(measure).zip(data.origin(&rows.data).ok()) {
            Some((day, origin)) => say!("“{title}” from {}", axis::day(&rows.data, origin + day)),
            None => format!("“{title}”"),
        }
    };
    let measures = imagined(data).map(told).collect::<Vec<_>>().join(", ");
    let (total, size) = (number(rows.data.total(), 6), number(averted.value.abs(), 3));
    Some(if averted.value < 0.0 {
        say!("With {measures}, the model adds {size} cases to the {total} that were reported.")
    } else {
        let range = interval(&averted);
        say!(
            "With {measures}, the model averts {size} of the {total} reported cases (95% interval: {range})."
        )
    })
}

/// A button for each of the model's ready-made measures that the link does not have yet.
pub fn offers(data: Data<'_>, rows: &Modelled) -> Option<Block> {
    let key = keys::MEASURES
        .into_iter()
        .find(|key| !data.scenario.settings().has(key))?;
    let peak = axis::highest(&rows.data)?;
    let alarm = alarm_row(&rows.data.values[..=peak]).map_or(0.0, |row| rows.intervals[row].1);
    let offer = |measure: Measure| {
        let length = first_day(&measure).and_then(|day| measure.length(day));
        let edits = vec![
            (key.into(), Some(measure.name.clone())),
            (keys::what_if(key), Some("1".into())),
            (format!("{key}.on"), Some(write_number(alarm.round()))),
            (format!("{key}.for"), length.map(write_number)),
        ];
        Field::Button {
            label: format!("+ {}", measure.title()),
            edits,
        }
    };
    let is_new = |offer: &Measure| {
        data.scenario
            .measures()
            .iter()
            .all(|own| own.1.name != offer.name)
    };
    let buttons: Vec<Field> = data
        .instance
        .offers()
        .into_iter()
        .filter(is_new)
        .map(offer)
        .collect();
    (!buttons.is_empty())
        .then(|| Block::Fields([vec![words(tr!("What if"), true)], buttons].concat()))
}
