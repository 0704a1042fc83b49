//! Counterfactual ("what-if") measures: those that did not happen, set against a fit.

use super::estimates::{averted_cases, interval_text};
use crate::data::axis;
use crate::data::outbreaks::last_row_before_response;
use crate::parts::charts::argmax;
use crate::parts::fields::{button_with_edits, row_heading, set_key};
use denguelab_core::control::{Measure, Start};
use denguelab_core::fit::Fit;
use denguelab_document::format::number;
use denguelab_document::{Block, Field, without_marks};
use denguelab_scenario::data::{Data, Modelled, Series};
use denguelab_scenario::page::Bar;
use denguelab_scenario::page::names::measure_title;
use denguelab_scenario::{keys, write_number};
use denguelab_words::{say, tr};

/// A measure's first day, unless a trigger decides that.
fn first_day(measure: &Measure) -> Option<f64> {
    match measure.start {
        (Start::Day, day) => Some(day),
        _ => None,
    }
}

fn what_if_measures(data: Data<'_>) -> impl Iterator<Item = &Measure> {
    data.scenario
        .measures()
        .iter()
        .filter(move |(key, _)| data.scenario.is_what_if(key))
        .map(|(_, measure)| measure)
}

/// The titles of the what-if measures, for a legend.
pub fn titles(data: Data<'_>) -> String {
    let model = data.scenario.model();
    let titles: Vec<String> = what_if_measures(data)
        .map(|measure| measure_title(model, measure))
        .collect();
    titles.join(" + ")
}

/// The link's measures that start on a given day, as bars on the time axis of the series.
pub fn measure_bars(data: Data<'_>, series: &Series) -> Vec<Bar> {
    let Ok(origin) = data.origin(series) else {
        return Vec::new();
    };
    let mut bars = Vec::new();
    for (key, measure) in data.scenario.measures() {
        let Some(day) = first_day(measure) else {
            continue;
        };
        let length = match measure.length(day) {
            Some(length) => length,
            // With no end, a scaling lasts to the end of the data, and a transfer takes no time.
            None if measure.action.route().is_none() => {
                series.end_of(series.times.len() - 1) - origin - day
            }
            None => 0.0,
        };
        let from = origin + day;
        bars.push(Bar {
            key: Some((*key).into()),
            title: measure_title(data.scenario.model(), measure),
            from,
            to: from + length.max(0.0),
        });
    }
    bars
}

/// Says how many cases the what-if measures avert or add, if the fit has any.
pub fn finding(data: Data<'_>, rows: &Modelled, fit: &Fit) -> Option<String> {
    let averted = averted_cases(fit)?;
    let measures = descriptions(data, &rows.data);
    let total = number(rows.data.total(), 6);
    let size = number(averted.value.abs(), 3);
    let range = interval_text(&averted);
    let finding = if averted.value < 0.0 {
        say!(
            "With {measures}, the model adds {size} cases to the {total} that were reported (95% interval of the cases averted: {range})."
        )
    } else {
        say!(
            "With {measures}, the model averts {size} of the {total} reported cases (95% interval: {range})."
        )
    };
    Some(finding)
}

/// The what-if measures with their first dates, for a sentence.
pub fn descriptions(data: Data<'_>, series: &Series) -> String {
    let descriptions: Vec<String> = what_if_measures(data)
        .map(|measure| describe(data, series, measure))
        .collect();
    descriptions.join(", ")
}

/// A measure's title, with its first date if that is fixed.
fn describe(data: Data<'_>, series: &Series, measure: &Measure) -> String {
    let title = without_marks(&measure_title(data.scenario.model(), measure));
    match (first_day(measure), data.origin(series)) {
        (Some(day), Ok(origin)) => say!("“{title}” from {}", axis::day_label(series, origin + day)),
        _ => format!("“{title}”"),
    }
}

/// A button for each of the model's ready-made measures that the link does not have yet.
pub fn buttons(data: Data<'_>, rows: &Modelled) -> Option<Block> {
    let free_key = keys::MEASURES
        .into_iter()
        .find(|key| !data.scenario.settings().has(key))?;
    let peak = argmax(&rows.data.values)?;
    let response_day = last_row_before_response(&rows.data.values[..=peak]).map_or(0.0, |row| {
        let (_, end) = rows.intervals[row];
        end
    });
    let mut fields = Vec::new();
    for offered in data.instance.offers() {
        let is_in_link = data
            .scenario
            .measures()
            .iter()
            .any(|(_, measure)| measure.name == offered.name);
        if !is_in_link {
            fields.push(add_button(&offered, free_key, response_day));
        }
    }
    if fields.is_empty() {
        return None;
    }
    fields.insert(0, row_heading(tr!("What if")));
    Some(Block::Fields(fields))
}

fn add_button(measure: &Measure, key: &str, start_day: f64) -> Field {
    let length = first_day(measure).and_then(|day| measure.length(day));
    let edits = vec![
        set_key(key, &measure.name),
        set_key(&keys::what_if(key), "1"),
        set_key(&format!("{key}.on"), &write_number(start_day.round())),
        (format!("{key}.for"), length.map(write_number)),
    ];
    button_with_edits(&format!("+ {}", measure.title()), edits)
}
