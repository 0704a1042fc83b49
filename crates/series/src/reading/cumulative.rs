//! Running totals, and the new cases in them.

use super::Log;
use super::vocabulary::{self as words, Words};
use crate::{Refusal, Series, Setting, calendar};
use denguelab_words::{later, say, tr};

/// The fewest values that never fall before that is thought to be no chance.
const FEWEST_RISING: usize = 10;

/// A fall of less than this share of a total is a correction.
const SLIGHT_FALL: f64 = 0.05;
/// A first total of up to so many cases is taken for its own row's.
const FEW_CASES: f64 = 10.0;

const COUNTS: [(&str, &str); 3] = [
    ("new", later!("New cases")),
    ("cumulative", later!("A running total")),
    ("rows", later!("One case a row")),
];

/// The year that most of a row lies in, or a constant if there is no calendar.
fn year_of(series: &Series, row: usize) -> i16 {
    if series.is_dated {
        calendar::parts(series.times[row] + 0.5 * series.step).0
    } else {
        0
    }
}

/// The places of the values that are no gaps.
fn known_rows(series: &Series) -> Vec<usize> {
    (0..series.values.len())
        .filter(|&row| !series.values[row].is_nan())
        .collect()
}

fn crosses_year(series: &Series, pair: &[usize]) -> bool {
    series.step < 100.0 && year_of(series, pair[0]) != year_of(series, pair[1])
}

/// A total that starts again each year falls by most of itself.
fn is_restart(series: &Series, pair: &[usize]) -> bool {
    let [before, after] = [pair[0], pair[1]].map(|row| series.values[row]);
    after < 0.8 * before
        && (crosses_year(series, pair) || (!series.is_dated && after < 0.2 * before))
}

/// How a running total goes on.
#[derive(Clone, Copy, PartialEq)]
pub enum Total {
    Endless,
    Yearly,
}

/// Whether a series is a running total, by its heading, its shape or the user's word.
pub fn judge(series: &Series, heading: &str, log: &mut Log<'_>) -> Result<Option<Total>, Refusal> {
    let known = known_rows(series);
    let restarts = known
        .windows(2)
        .filter(|pair| is_restart(series, pair))
        .count();
    let steps: Vec<(f64, f64)> = (known.windows(2).filter(|pair| !is_restart(series, pair)))
        .map(|pair| {
            (
                series.values[pair[0]],
                series.values[pair[1]] - series.values[pair[0]],
            )
        })
        .collect();
    let [falls, growing] =
        [-1.0, 1.0].map(|sign| steps.iter().filter(|step| sign * step.1 > 0.0).count());
    let steepest = steps.iter().fold(0.0, |most, step| step.1.max(most));
    let mostly_rises = falls <= (growing / 10).max(1)
        && growing >= FEWEST_RISING * (restarts + 1)
        && series
            .known()
            .all(|value| value >= 0.0 && value.fract() == 0.0)
        && steps
            .last()
            .is_some_and(|&(level, rise)| rise > -0.2 * level);
    let never_falls =
        mostly_rises && 50 * falls <= growing && steps.iter().all(|step| step.1 > -0.5 * steepest);
    let falls_little = steps
        .iter()
        .all(|&(level, rise)| rise > -SLIGHT_FALL * level.max(steepest));
    // New cases can rise for a while too, but only a total levels off or starts again with the year.
    let levels_off = steps
        .iter()
        .rev()
        .take(3)
        .all(|step| step.1.abs() < steepest / 3.0);
    let (heading, is_shaped) = (
        Words::of(heading),
        levels_off || (restarts > 0 && series.is_dated),
    );
    let is_cumulative = match log.chosen(Setting::Counts) {
        Some(counts) => Some(counts == "cumulative"),
        None if heading.has(words::CUMULATIVE) && 4 * falls <= growing => Some(true),
        None if never_falls && (is_shaped || heading.has(words::TOTAL)) => Some(true),
        None if mostly_rises && is_shaped => falls_little.then_some(true),
        None => Some(false),
    };
    log.offer(
        Setting::Counts,
        tr!("The counts are"),
        is_cumulative.map(|own| COUNTS[usize::from(own)].0),
        counts(),
    );
    let total = if restarts > 0 {
        Total::Yearly
    } else {
        Total::Endless
    };
    match is_cumulative {
        None => return Err(log.ask(Setting::Counts, tr!("The counts hardly ever fall. Are they new cases, or a running total that was corrected?"))),
        Some(false) if (mostly_rises || (falls == 0 && growing >= 4)) && log.chosen(Setting::Counts).is_none() => {
            log.warn(tr!("The counts hardly ever fall, so they may be a running total. They were read as new cases; choose `cumulative` if they are not."));
        }
        Some(false) => {}
        Some(true) if total == Total::Yearly => log.assume(Setting::Counts, tr!("The counts are a cumulative total that starts again each year, so each row was read as its rise over the last.")),
        Some(true) => log.assume(Setting::Counts, tr!("The counts are a cumulative total, so each row was read as its rise over the last.")),
    }
    Ok(is_cumulative.filter(|&own| own).map(|_| total))
}

/// The new cases in a running total. `is_numbered` says that rows are numbered weeks or months, so that the first is known.
pub fn undo(mut series: Series, total: Total, is_numbered: bool, log: &mut Log<'_>) -> Series {
    let known = known_rows(&series);
    let starts_again = |pair: &[usize]| {
        total == Total::Yearly && (is_restart(&series, pair) || crosses_year(&series, pair))
    };
    let opens_year = |row: usize| match series.is_dated {
        true => calendar::parts(series.times[row] - 0.5 * series.step).0 != year_of(&series, row),
        false => series.times[row] == 0.0 || row > 0,
    };
    // A total that is first seen late holds the cases of many rows, unless it is next to nothing.
    let slight = series
        .known()
        .fold(FEW_CASES, |most, value| (0.01 * value).max(most));
    let first_value = |row: usize| {
        let is_own = series.values[row] <= slight
            || ((is_numbered || total == Total::Yearly) && opens_year(row));
        if is_own { series.values[row] } else { f64::NAN }
    };
    let rise = |pair: &[usize]| {
        if starts_again(pair) {
            first_value(pair[1])
        } else {
            series.values[pair[1]] - series.values[pair[0]]
        }
    };
    let new_cases: Vec<f64> = known
        .first()
        .map(|&row| first_value(row))
        .into_iter()
        .chain(known.windows(2).map(rise))
        .collect();
    if let Some(place) = new_cases.iter().position(|cases| cases.is_nan()) {
        let (value, when) = (series.values[known[place]], series.label(known[place]));
        log.warn(say!(
            "The total is already {value} at {when}. Those cases came over an unknown time, so that row was left a gap."
        ));
    }
    if let Some(pair) = known
        .windows(2)
        .find(|pair| pair[1] - pair[0] > 1 && !starts_again(pair))
    {
        log.warn(say!(
            "The total has gaps. The row after each, such as {}, holds all the cases since the last value.",
            series.label(pair[1])
        ));
    }
    if let Some(place) = new_cases.iter().position(|&cases| cases < 0.0) {
        log.warn(say!("The total falls at {}, as when a count is corrected. Falls were kept as negative counts, so that the sum stays right.", series.label(known[place])));
    }
    known
        .iter()
        .zip(new_cases)
        .for_each(|(&row, cases)| series.values[row] = cases);
    series
}

/// The kinds of count, as options to offer.
pub fn counts() -> [(&'static str, &'static str); 3] {
    COUNTS.map(|(id, text)| (id, denguelab_words::translate(text)))
}
