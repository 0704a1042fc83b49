//! Weeks, counts and probabilities in words.

use denguelab_document::dates::{date, month};
use denguelab_document::format::{number, to_digits};
use denguelab_series::calendar::{self, Weeks};
use denguelab_series::surveillance::{Counts, Estimate};
use denguelab_words::{say, tr};

/// The week or the month that starts at `time`, as a label that can stand alone or in brackets.
pub fn period(counts: &Counts, time: f64) -> String {
    if counts.is_monthly() {
        return month(time);
    }
    let numbering = [Weeks::Sunday, Weeks::Iso]
        .into_iter()
        .find(|weeks| weeks.start_of(time) == time);
    let Some(weeks) = numbering.filter(|_| counts.series.step == 7.0) else {
        return if counts.series.step == 7.0 {
            say!("week of {}", date(time))
        } else {
            date(time)
        };
    };
    // A week belongs to the year of its fourth day.
    let (year, ..) = calendar::parts(time + 3.0);
    let week = ((time - weeks.start(year, 1)) / 7.0) as u32 + 1;
    say!("week {week} of {year}, from {}", date(time))
}

pub fn latest_period(counts: &Counts) -> String {
    period(counts, counts.time(counts.last_row()))
}

/// The start of a row, as briefly as its length allows.
pub fn start(counts: &Counts, time: f64) -> String {
    if counts.is_monthly() {
        month(time)
    } else {
        date(time)
    }
}

pub fn count(cases: f64) -> String {
    number(
        if cases.abs() < 1.0 {
            cases
        } else {
            cases.round()
        },
        3,
    )
}

/// A forecast has no more than two digits that mean anything.
pub fn rough_count(cases: f64) -> String {
    number(to_digits(cases.round(), 2), 9)
}

pub fn rough_interval(estimate: Estimate) -> String {
    say!(
        "95% interval: {} to {}",
        rough_count(estimate.low),
        rough_count(estimate.high)
    )
}

/// It never claims certainty.
pub fn probability(value: f64) -> String {
    match value {
        ..0.01 => tr!("below 1%").into(),
        0.99.. => tr!("above 99%").into(),
        _ => format!("{:.0}%", 100.0 * value),
    }
}

/// A length of time ahead.
pub fn rows_ahead(counts: &Counts, count: usize) -> String {
    match (counts.is_monthly(), count) {
        (true, 1) => tr!("1 month").into(),
        (true, _) => say!("{count} months"),
        (false, 1) => tr!("1 week").into(),
        (false, _) => say!("{count} weeks"),
    }
}
