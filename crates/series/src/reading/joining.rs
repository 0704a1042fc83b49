//! Joins the series of a workbook's sheets, such as one for each year.

use super::{Log, Reading, WINDOW_SETTINGS, quote, window};
use crate::{Note, Refusal, Series, Setting};
use denguelab_words::say;

/// A sheet that was read without the [`WINDOW_SETTINGS`].
pub struct SheetReading<'a> {
    pub name: &'a str,
    pub reading: Reading,
}

/// The guesses and the preview are those of the first sheet with a question, or else with a series.
pub fn join_sheets(sheets: &[SheetReading<'_>], mut log: Log<'_>) -> Reading {
    let readings = || sheets.iter().map(|sheet| &sheet.reading);
    let shown = readings()
        .find(|reading| reading.is_question())
        .or(readings().find(|reading| reading.series.is_ok()))
        .unwrap_or(&sheets[0].reading);
    for guess in shown
        .guesses
        .iter()
        .filter(|guess| !WINDOW_SETTINGS.contains(&guess.setting))
    {
        log.copy_guess(guess);
    }
    for note in shown.notes.iter().filter(|note| !note.is_warning) {
        log.copy_note(note);
    }
    if let Err(refusal) = &shown.series {
        return log.finish(Err(refusal.clone()), shown.preview.clone());
    }
    let mut parts = Vec::new();
    for SheetReading { name, reading } in sheets {
        for note in reading.notes.iter().filter(|note| note.is_warning) {
            log.copy_note(&Note::warning(format!("`{}`: {}", quote(name), note.text)));
        }
        match &reading.series {
            Ok(series) => parts.push((*name, series)),
            Err(refusal) => log.warn(say!("The sheet `{}` was left out. {refusal}", quote(name))),
        }
    }
    let series = concatenate(parts, &log).and_then(|series| window::apply(series, &mut log));
    log.finish(series, shown.preview.clone())
}

/// Each part is a sheet's name and its series.
fn concatenate(mut parts: Vec<(&str, &Series)>, log: &Log<'_>) -> Result<Series, Refusal> {
    parts.sort_by(|(_, a), (_, b)| a.times[0].total_cmp(&b.times[0]));
    let (mut previous_name, earliest) = parts[0];
    let mut whole = earliest.clone();
    for &(name, series) in &parts[1..] {
        append(
            &mut whole,
            &series.clone().trimmed(),
            &quote(previous_name),
            &quote(name),
        )
        .map_err(|reason| log.refuse(Setting::Sheet, reason))?;
        previous_name = name;
    }
    whole.fill_missing_rows(f64::NAN, false)
}

/// `first` and `second` name the sheets that `whole` ends with and that `next` is from.
fn append(whole: &mut Series, next: &Series, first: &str, second: &str) -> Result<(), String> {
    if !whole.is_dated || !next.is_dated {
        return Err(say!(
            "The sheets `{first}` and `{second}` cannot be joined: they do not both have a year or dates."
        ));
    }
    if whole.times.len().min(next.times.len()) > 1 && (whole.step / next.step).ln().abs() > 0.3 {
        return Err(say!(
            "The sheets `{first}` and `{second}` cannot be joined: their rows are of different lengths of time."
        ));
    }
    let overlap = whole.times.len() - whole.times.partition_point(|&time| time < next.times[0]);
    // The week at the turn of a year may stand on both sheets.
    let is_repeated_row = overlap == 1
        && whole.times.last() == next.times.first()
        && whole.values.last() == next.values.first();
    if overlap > 0 && !is_repeated_row {
        return Err(say!(
            "The sheets `{first}` and `{second}` cannot be joined: their times overlap."
        ));
    }
    whole.times.extend(&next.times[overlap..]);
    whole.values.extend(&next.values[overlap..]);
    Ok(())
}
