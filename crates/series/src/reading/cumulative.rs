//! Detects running totals, and takes their differences.

use super::Log;
use super::vocabulary::{self, Words};
use crate::{Refusal, Series, Setting, calendar};
use denguelab_words::{say, tr};

/// The fewest rises that are thought to be no chance.
const MIN_RISES: usize = 10;
/// A fall of less than this fraction of a total is a correction.
const MAX_CORRECTION: f64 = 0.05;
/// A first total of up to so many cases is taken for the cases of its row.
const FEW_CASES: f64 = 10.0;

#[derive(Clone, Copy, PartialEq)]
pub enum RunningTotal {
    Continuous,
    /// The total starts again each year.
    Yearly,
}

/// The year that most of a row lies in, or a constant if there is no calendar.
fn year_of(series: &Series, row: usize) -> i16 {
    if series.is_dated {
        year_at(series.times[row] + 0.5 * series.step)
    } else {
        0
    }
}

fn year_at(day: f64) -> i16 {
    let (year, ..) = calendar::parts(day);
    year
}

fn crosses_year(series: &Series, rows: &[usize]) -> bool {
    series.step < 100.0 && year_of(series, rows[0]) != year_of(series, rows[1])
}

/// Whether a total starts again between two rows, as a large fall shows.
fn is_restart(series: &Series, rows: &[usize]) -> bool {
    let before = series.values[rows[0]];
    let after = series.values[rows[1]];
    after < 0.8 * before
        && (crosses_year(series, rows) || (!series.is_dated && after < 0.2 * before))
}

/// The change from one known value to the next.
struct Change {
    from: f64,
    rise: f64,
}

/// Whether a series is a running total, by its heading, its shape or the user's choice.
pub fn detect(
    series: &Series,
    heading: &str,
    log: &mut Log<'_>,
) -> Result<Option<RunningTotal>, Refusal> {
    let mut restarts = 0;
    let mut changes = Vec::new();
    for rows in series.known_rows().windows(2) {
        if is_restart(series, rows) {
            restarts += 1;
        } else {
            let from = series.values[rows[0]];
            let rise = series.values[rows[1]] - from;
            changes.push(Change { from, rise });
        }
    }
    let falls = changes.iter().filter(|change| change.rise < 0.0).count();
    let rises = changes.iter().filter(|change| change.rise > 0.0).count();
    let steepest = changes
        .iter()
        .fold(0.0, |steepest, change| change.rise.max(steepest));
    let mostly_rises = falls <= (rises / 10).max(1)
        && rises >= MIN_RISES * (restarts + 1)
        && series
            .known()
            .all(|value| value >= 0.0 && value.fract() == 0.0)
        && changes
            .last()
            .is_some_and(|last| last.rise > -0.2 * last.from);
    let hardly_falls = mostly_rises
        && 50 * falls <= rises
        && changes.iter().all(|change| change.rise > -0.5 * steepest);
    let falls_are_corrections = changes
        .iter()
        .all(|change| change.rise > -MAX_CORRECTION * change.from.max(steepest));
    // New cases can rise for a while too, but only a total levels off or starts again with the year.
    let levels_off = changes
        .iter()
        .rev()
        .take(3)
        .all(|change| change.rise.abs() < steepest / 3.0);
    let has_shape_of_total = levels_off || (restarts > 0 && series.is_dated);
    let heading = Words::of(heading);
    let is_cumulative = match log.chosen(Setting::Counts) {
        Some(name) => name == "cumulative",
        None if heading.has(vocabulary::CUMULATIVE) && 4 * falls <= rises => true,
        None if hardly_falls && (has_shape_of_total || heading.has(vocabulary::TOTAL)) => true,
        None if mostly_rises && has_shape_of_total && !falls_are_corrections => {
            return Err(ask(log));
        }
        None => mostly_rises && has_shape_of_total,
    };
    offer_kinds_of_count(Some(if is_cumulative { "cumulative" } else { "new" }), log);
    if is_cumulative {
        let total = if restarts > 0 {
            RunningTotal::Yearly
        } else {
            RunningTotal::Continuous
        };
        log.assume(Setting::Counts, describe(total));
        return Ok(Some(total));
    }
    if (mostly_rises || (falls == 0 && rises >= 4)) && !log.is_chosen(Setting::Counts) {
        log.warn(tr!(
            "The counts almost never fall, so they may be a cumulative total. They were read as new cases; choose `cumulative` if they are not."
        ));
    }
    Ok(None)
}

fn ask(log: &mut Log<'_>) -> Refusal {
    offer_kinds_of_count(None, log);
    let text = tr!(
        "The counts almost never fall. Are they new cases, or a cumulative total that was corrected?"
    );
    log.ask(Setting::Counts, text)
}

fn describe(total: RunningTotal) -> &'static str {
    match total {
        RunningTotal::Yearly => tr!(
            "The counts are a cumulative total that starts again each year, so each row was read as its increase since the previous row."
        ),
        RunningTotal::Continuous => tr!(
            "The counts are a cumulative total, so each row was read as its increase since the previous row."
        ),
    }
}

/// The differences of a running total. `is_numbered` says that rows are numbered weeks or months,
/// so that the first of a year is known.
pub fn to_new_cases(
    totals: Series,
    kind: RunningTotal,
    is_numbered: bool,
    log: &mut Log<'_>,
) -> Series {
    let known = totals.known_rows();
    let is_yearly = kind == RunningTotal::Yearly;
    let starts_again =
        |rows: &[usize]| is_yearly && (is_restart(&totals, rows) || crosses_year(&totals, rows));
    let opens_year = |row: usize| {
        if totals.is_dated {
            year_at(totals.times[row] - 0.5 * totals.step) != year_of(&totals, row)
        } else {
            totals.times[row] == 0.0 || row > 0
        }
    };
    // A total that is first seen late holds the cases of many rows, unless it is negligible.
    let negligible = totals
        .known()
        .fold(FEW_CASES, |largest, total| (0.01 * total).max(largest));
    let first_cases = |row: usize| {
        let is_of_one_row =
            totals.values[row] <= negligible || ((is_numbered || is_yearly) && opens_year(row));
        if is_of_one_row {
            totals.values[row]
        } else {
            f64::NAN
        }
    };
    let mut cases = totals.values.clone();
    if let Some(&first) = known.first() {
        cases[first] = first_cases(first);
    }
    for rows in known.windows(2) {
        let row = rows[1];
        cases[row] = if starts_again(rows) {
            first_cases(row)
        } else {
            totals.values[row] - totals.values[rows[0]]
        };
    }
    if let Some(&row) = known.iter().find(|&&row| cases[row].is_nan()) {
        let value = totals.values[row];
        let when = totals.label(row);
        log.warn(say!(
            "The total is already {value} at {when}. Those cases came over an unknown time, so that row was left as a gap."
        ));
    }
    if let Some(rows) = known
        .windows(2)
        .find(|rows| rows[1] - rows[0] > 1 && !starts_again(rows))
    {
        log.warn(say!(
            "The total has gaps. The row after each, such as {}, holds all the cases since the last value.",
            totals.label(rows[1])
        ));
    }
    if let Some(row) = cases.iter().position(|&count| count < 0.0) {
        log.warn(say!(
            "The total falls at {}, as when a count is corrected. Falls were kept as negative counts, so that the sum stays right.",
            totals.label(row)
        ));
    }
    Series {
        values: cases,
        ..totals
    }
}

pub fn offer_kinds_of_count(current: Option<&str>, log: &mut Log<'_>) {
    let options = [
        ("new", tr!("New cases")),
        ("cumulative", tr!("A cumulative total")),
        ("rows", tr!("One case per row")),
    ];
    log.offer(Setting::Counts, tr!("The counts are"), current, options);
}
