//! Joins the series of a workbook's sheets, such as one for each year.

use super::{Log, Reading, WINDOW, quote, window};
use crate::{Note, Refusal, Series, Setting};
use denguelab_words::{say, tr};

/// Each reading is of a sheet with its name, made without the settings of the [`WINDOW`].
pub fn join(readings: Vec<(&str, Reading)>, mut log: Log<'_>) -> Reading {
    let is_question = |own: &&(&str, Reading)| own.1.is_sound() && own.1.series.is_err();
    let has_series = |own: &&(&str, Reading)| own.1.series.is_ok();
    let lead = &readings
        .iter()
        .find(is_question)
        .or(readings.iter().find(has_series))
        .unwrap_or(&readings[0])
        .1;
    log.absorb(
        lead.guesses
            .iter()
            .filter(|guess| !WINDOW.contains(&guess.setting))
            .cloned(),
        lead.notes.iter().filter(|note| !note.is_warning).cloned(),
    );
    let mut parts: Vec<(&str, &Series)> = Vec::new();
    for (name, reading) in readings.iter().filter(|_| lead.series.is_ok()) {
        let warnings = reading.notes.iter().filter(|note| note.is_warning);
        log.absorb(
            [],
            warnings.map(|note| Note::warning(format!("`{}`: {}", quote(name), note.text))),
        );
        match &reading.series {
            Ok(series) => parts.push((name, series)),
            Err(refusal) => log.warn(say!("The sheet `{}` was left out. {refusal}", quote(name))),
        }
    }
    let series = lead
        .series
        .clone()
        .and_then(|_| chained(parts, &log))
        .and_then(|series| window::apply(series, &mut log));
    log.finish(series, lead.preview.clone())
}

fn chained(mut parts: Vec<(&str, &Series)>, log: &Log<'_>) -> Result<Series, Refusal> {
    parts.sort_by(|a, b| a.1.times[0].total_cmp(&b.1.times[0]));
    let mut whole = parts[0].1.clone();
    for pair in parts.windows(2) {
        let ([first, second], next) = (
            [pair[0].0, pair[1].0].map(quote),
            pair[1].1.clone().trimmed(),
        );
        let shared = whole.times.len() - whole.times.partition_point(|&time| time < next.times[0]);
        // The week at the turn of a year may stand on both sheets.
        let is_repeated = shared == 1
            && (whole.times.last(), whole.values.last())
                == (next.times.first(), next.values.first());
        let reason = match () {
            () if !whole.is_dated || !next.is_dated => tr!("they do not both have a year or dates"),
            () if whole.times.len().min(next.times.len()) > 1
                && (whole.step / next.step).ln().abs() > 0.3 =>
            {
                tr!("their rows are of different lengths of time")
            }
            () if shared > 0 && !is_repeated => tr!("their times overlap"),
            () => {
                whole.times.extend(&next.times[shared..]);
                whole.values.extend(&next.values[shared..]);
                continue;
            }
        };
        return Err(log.refuse(
            Setting::Sheet,
            say!("The sheets `{first}` and `{second}` cannot be joined: {reason}."),
        ));
    }
    whole.completed(f64::NAN, false)
}
