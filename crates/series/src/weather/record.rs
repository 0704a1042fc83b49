//! A series of weather without gaps, and its mean year.

use crate::calendar;
use crate::quoting::quote;
use crate::{Note, Series};
use denguelab_words::say;

pub const YEAR_DAYS: usize = 365;
/// The most missing days that a straight line is drawn across.
const BRIDGED_DAYS: f64 = 31.0;
/// A step of more days than this is that of means or totals over several days.
const LONGEST_DAY: f64 = 1.5;
/// The days before each month in a year of 365.
pub const MONTH_STARTS: [usize; 12] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];

/// A day's place in a year of 365, where 29 February shares that of the day before.
pub fn place_in_year(time: f64, is_dated: bool) -> usize {
    if !is_dated {
        return time.floor().rem_euclid(YEAR_DAYS as f64) as usize % YEAR_DAYS;
    }
    let (_, month, day) = calendar::parts(time);
    MONTH_STARTS[usize::from(month - 1)]
        + usize::from(day.min(if month == 2 { 28 } else { 31 }) - 1)
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Record {
    /// Times on the series' axis with their values, to be joined by lines. The last is already of the mean year.
    pub points: Vec<(f64, f64)>,
    /// From 1 January, or from day 0 of a series without dates.
    pub mean_year: [f64; YEAR_DAYS],
    /// The first and the last time that has a value of its own.
    pub span: (f64, f64),
    pub notes: Vec<Note>,
}

/// The whole days from one time up to another.
fn days_between(from: f64, to: f64) -> impl Iterator<Item = f64> {
    (from.ceil() as i64..to.ceil() as i64).map(|day| day as f64)
}

impl Record {
    /// The mean year fills the time from `start` to the first value. `None` if the series has no value, or if it and
    /// `start` span more than `most_days`.
    pub fn new(series: &Series, start: f64, most_days: f64) -> Option<Self> {
        let rows: Vec<usize> = (0..series.times.len())
            .filter(|&row| !series.values[row].is_nan())
            .collect();
        let (first, last) = (series.times[*rows.first()?], series.times[*rows.last()?]);
        if last.max(start) - first.min(start) > most_days
            || series.step > most_days
            || start.abs() > 1e9
        {
            return None;
        }
        // A day's value stands at its date, and that of a week or a month at its middle.
        let share = if series.step > LONGEST_DAY { 0.5 } else { 0.0 };
        let middle =
            |row: usize| series.times[row] + share * (series.end_of(row) - series.times[row]);
        let known: Vec<(f64, f64)> = rows
            .iter()
            .map(|&row| (middle(row), series.values[row]))
            .collect();
        let to_middle = share * series.step;
        let is_bridged = |pair: &[(f64, f64)]| {
            pair[1].0 - pair[0].0 - series.step <= BRIDGED_DAYS + 0.1 * series.step
        };
        let (mean_year, unseen) = mean_year(&known, series.is_dated, is_bridged);
        let usual = |day: f64| (day, mean_year[place_in_year(day, series.is_dated)]);
        let (mut points, mut bridged, mut filled) = (
            Vec::from_iter(days_between(start.floor(), first).map(usual)),
            0.0,
            0.0,
        );
        points.extend((first < known[0].0).then_some((first, known[0].1)));
        for pair in known.windows(2) {
            points.push(pair[0]);
            let missing = ((pair[1].0 - pair[0].0) / series.step).round().max(1.0) - 1.0;
            if is_bridged(pair) {
                bridged += missing;
            } else {
                filled += missing;
                points.extend(
                    days_between(pair[0].0 + series.step - to_middle, pair[1].0 - to_middle)
                        .map(usual),
                );
            }
        }
        let (last_middle, last_value) = known[known.len() - 1];
        points.extend([
            (last_middle, last_value),
            usual((last + series.step).floor().max(last_middle.floor() + 1.0)),
        ]);
        let name = quote(&series.name);
        let notes = [
            (bridged > 0.0).then(|| Note::remark(say!("Straight lines bridge the short gaps of `{name}` (values filled: {bridged})."))),
            (filled > 0.0).then(|| Note::warning(say!("The mean year fills the gaps of more than a month in `{name}` (values filled: {filled})."))),
            (unseen as f64 > BRIDGED_DAYS + series.step).then(|| Note::warning(say!("`{name}` says nothing of {unseen} days of the year, so its mean year is a straight line there. R₀ may be far off."))),
        ];
        Some(Self {
            points,
            mean_year,
            span: (first, last),
            notes: notes.into_iter().flatten().collect(),
        })
    }
}

/// The mean of each day of the year, and how many days no year gives. Lines bridge those.
fn mean_year(
    known: &[(f64, f64)],
    is_dated: bool,
    is_bridged: impl Fn(&[(f64, f64)]) -> bool,
) -> ([f64; YEAR_DAYS], usize) {
    let mut sums = [(0.0, 0.0); YEAR_DAYS];
    let mut add = |day: f64, value: f64| {
        let (sum, count) = &mut sums[place_in_year(day, is_dated)];
        (*sum, *count) = (*sum + value, *count + 1.0);
    };
    for pair in known.windows(2) {
        let ((from, low), (to, high)) = (pair[0], pair[1]);
        if is_bridged(pair) {
            days_between(from, to)
                .for_each(|day| add(day, low + (high - low) * (day - from) / (to - from)));
        } else {
            add(from, low);
        }
    }
    known
        .last()
        .into_iter()
        .for_each(|&(day, value)| add(day, value));
    let seen: Vec<usize> = (0..YEAR_DAYS).filter(|&day| sums[day].1 > 0.0).collect();
    let mut year = sums.map(|(sum, count)| sum / count);
    for (&from, to) in seen
        .iter()
        .zip(seen[1..].iter().copied().chain([seen[0] + YEAR_DAYS]))
    {
        let (low, high) = (year[from], year[to % YEAR_DAYS]);
        (from + 1..to).for_each(|day| {
            year[day % YEAR_DAYS] = low + (high - low) * (day - from) as f64 / (to - from) as f64
        });
    }
    (year, YEAR_DAYS - seen.len())
}
