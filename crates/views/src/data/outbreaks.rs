//! Choosing one outbreak of a series: from those that are detected, or by a drag on the chart.

use super::axis;
use crate::parts::charts::chart_block;
use crate::parts::fields::{
    button_with_edits, inline_text, keys_of, remove_key, row_heading, set_key,
};
use denguelab_document::chart::{Chart, Selection};
use denguelab_document::dates::month;
use denguelab_document::{Block, Edits, Field};
use denguelab_scenario::analyses::spans::{MOST_SPANS, time_for_link};
use denguelab_scenario::data::{Data, Series};
use denguelab_scenario::{FileSlot, keys, write_number};
use denguelab_series::Setting;
use denguelab_series::outbreaks::{Outbreak, outbreaks};
use denguelab_words::{say, tr};

/// The most rows at which a drag can end.
const MAX_DRAG_STOPS: usize = 1200;

/// A new what-if measure starts when the cases reach this share of their peak.
const RESPONSE_THRESHOLD: f64 = 0.3;

/// The last row below the threshold of response, given the values up to and including the peak.
pub fn last_row_before_response(up_to_peak: &[f64]) -> Option<usize> {
    let peak = up_to_peak.last()?;
    up_to_peak
        .iter()
        .rposition(|&cases| cases < RESPONSE_THRESHOLD * peak)
}

/// The keys of the what-if measures. Their days count from the start of the span, so they do not
/// hold for another span.
fn what_if_keys(data: Data<'_>) -> impl Iterator<Item = &str> {
    keys_of(data.link).filter(move |key| {
        keys::MEASURES.into_iter().any(|measure_key| {
            data.scenario.is_what_if(measure_key) && key.starts_with(measure_key)
        })
    })
}

/// The keys of the first and the last time that are read.
fn span_keys() -> [String; 2] {
    [Setting::From, Setting::To].map(|setting| FileSlot::Cases.setting_key(setting))
}

/// The edits that choose a span, or with `None` the whole series.
fn span_edits([from, to]: [Option<String>; 2]) -> Edits {
    let [from_key, to_key] = span_keys();
    vec![(from_key, from), (to_key, to), remove_key(keys::DATA_START)]
}

/// Whether the series has several outbreaks, and no span has been chosen.
pub fn need_choosing(data: Data<'_>, series: &Series) -> bool {
    let has_span = span_keys().iter().any(|key| data.link.get(key).is_some());
    !has_span && outbreaks(series, 2).len() > 1
}

/// Lets a drag on a chart choose a span.
pub fn selection(data: Data<'_>, series: &Series) -> Selection {
    let row_count = series.times.len();
    let stops = (0..row_count)
        .step_by(row_count.div_ceil(MAX_DRAG_STOPS))
        .map(|row| (axis::row_midpoint(series, row), time_for_link(series, row)))
        .collect();
    let mut clears: Vec<String> = what_if_keys(data).map(str::to_owned).collect();
    clears.push(keys::DATA_START.into());
    Selection {
        keys: span_keys(),
        clears,
        stops,
    }
}

/// The series as bars, of which a drag chooses a span.
pub fn chart(data: Data<'_>, series: &Series) -> Block {
    chart_block(Chart {
        selection: Some(selection(data, series)),
        ..axis::counts_chart(series, vec![axis::bars(series)])
    })
}

/// A button for each of the largest outbreaks in the whole series, and one for the whole.
/// `shown` is the span in view.
pub fn buttons(data: Data<'_>, shown: &Series) -> Option<Block> {
    let whole = data.whole_series()?;
    let detected = outbreaks(&whole, MOST_SPANS);
    let is_cut = shown.times.len() < whole.times.len();
    // An outbreak that fills three quarters of the series is not worth choosing.
    let is_worth_choosing = |outbreak: &Outbreak| 4 * outbreak.rows.len() < 3 * whole.times.len();
    if !is_cut && !detected.iter().any(is_worth_choosing) {
        return None;
    }
    let mut fields = Vec::new();
    if !detected.is_empty() {
        fields.push(row_heading(tr!("Outbreaks")));
    }
    for outbreak in &detected {
        let label = outbreak_label(&whole, outbreak, &detected);
        fields.push(outbreak_button(data, &whole, outbreak, label));
    }
    fields.push(Field::Chip {
        label: tr!("All the data").into(),
        is_on: !is_cut,
        edits: span_edits([None, None]),
    });
    Some(Block::Fields(fields))
}

/// The year of an outbreak's peak, or the month if another outbreak peaks in the same year.
fn outbreak_label(whole: &Series, outbreak: &Outbreak, detected: &[Outbreak]) -> String {
    if !whole.is_dated {
        return axis::row_label(whole, outbreak.peak);
    }
    let peak_year = |outbreak: &Outbreak| axis::year_of(whole.times[outbreak.peak]);
    let year = peak_year(outbreak);
    let in_same_year = detected.iter().filter(|other| peak_year(other) == year);
    if in_same_year.count() == 1 {
        year.to_string()
    } else {
        month(whole.times[outbreak.peak])
    }
}

/// Chooses the outbreak's span, and moves each what-if measure to the outbreak's rise.
fn outbreak_button(data: Data<'_>, whole: &Series, outbreak: &Outbreak, label: String) -> Field {
    let first_row = outbreak.rows.start;
    let last_row = outbreak.rows.end - 1;
    let ends = [first_row, last_row].map(|row| Some(time_for_link(whole, row)));
    let is_on = span_keys()
        .iter()
        .zip(&ends)
        .all(|(key, end)| data.link.get(key) == end.as_deref());
    let mut edits = span_edits(ends);
    if !is_on {
        let response_day = match last_row_before_response(&whole.values[first_row..=outbreak.peak])
        {
            Some(offset) => whole.end_of(first_row + offset) - whole.times[first_row],
            None => 0.0,
        };
        for key in what_if_keys(data).filter(|key| key.ends_with(".on")) {
            edits.push(set_key(key, &write_number(response_day.round())));
        }
    }
    Field::Chip {
        label,
        is_on,
        edits,
    }
}

/// For a picture that needs many years: a notice if only a span is taken, with a way to take all.
pub fn span_notice(data: Data<'_>, shown: &Series) -> Vec<Block> {
    let is_whole = data
        .whole_series()
        .is_none_or(|whole| whole.times.len() == shown.times.len());
    // The span of a paper's figure is part of that figure.
    if is_whole || data.link.get(keys::PAPER_FIGURE).is_some() {
        return Vec::new();
    }
    let first = shown.label(0);
    let last = shown.label(shown.times.len() - 1);
    let text = say!("Only the data from {} to {} are used here.", first, last);
    let take_all = button_with_edits(tr!("Use all the data"), span_edits([None, None]));
    vec![Block::Fields(vec![inline_text(&text), take_all])]
}
