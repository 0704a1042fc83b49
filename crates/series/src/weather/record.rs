//! A series of weather without gaps, and its mean year (its daily climatology).

use crate::calendar;
use crate::quoting::quote;
use crate::statistics::Accumulator;
use crate::{Note, Series};
use denguelab_words::say;

/// The days in the mean year, which has no 29 February.
pub const YEAR_DAYS: usize = calendar::COMMON_YEAR as usize;
/// The longest gap that is filled by linear interpolation.
const MAX_INTERPOLATED_DAYS: f64 = 31.0;
/// A step of more days than this is that of means or totals over several days.
const MAX_DAILY_STEP: f64 = 1.5;
/// The days before each month in a year of 365.
pub const MONTH_STARTS: [usize; 12] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];

/// The day of the year, from 0 to 364. 29 February counts as 28 February.
pub fn day_of_year(time: f64, is_dated: bool) -> usize {
    if !is_dated {
        return time.floor().rem_euclid(YEAR_DAYS as f64) as usize % YEAR_DAYS;
    }
    let (_, month, day) = calendar::parts(time);
    let day = if month == 2 { day.min(28) } else { day };
    MONTH_STARTS[usize::from(month - 1)] + usize::from(day - 1)
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Record {
    /// Times on the series' axis with their values, to be joined by lines. The last value is
    /// already from the mean year.
    pub points: Vec<(f64, f64)>,
    /// From 1 January, or from day 0 of a series without dates.
    pub mean_year: [f64; YEAR_DAYS],
    /// The first and the last time that has a measured value.
    pub span: (f64, f64),
    pub notes: Vec<Note>,
}

#[derive(Clone, Copy)]
struct Measurement {
    time: f64,
    value: f64,
}

/// The whole days from one time up to another.
fn days_between(from: f64, to: f64) -> impl Iterator<Item = f64> {
    (from.ceil() as i64..to.ceil() as i64).map(|day| day as f64)
}

/// Whether any gap between two consecutive measurements is short enough to interpolate.
fn can_interpolate(before: Measurement, after: Measurement, step: f64) -> bool {
    after.time - before.time - step <= MAX_INTERPOLATED_DAYS + 0.1 * step
}

impl Record {
    /// The mean year fills long gaps, and the time from `start` to the first value. `None` if the
    /// series has no value, or if it and `start` span more than `max_days`.
    pub fn new(series: &Series, start: f64, max_days: f64) -> Option<Self> {
        let step = series.step;
        let rows = series.known_rows();
        let first_time = series.times[*rows.first()?];
        let last_time = series.times[*rows.last()?];
        let days_spanned = last_time.max(start) - first_time.min(start);
        if days_spanned > max_days || step > max_days || start.abs() > 1e9 {
            return None;
        }

        // A day's value is put at its date, and that of a week or a month at its middle.
        let fraction_of_row = if step > MAX_DAILY_STEP { 0.5 } else { 0.0 };
        let offset = fraction_of_row * step;
        let measure = |&row: &usize| Measurement {
            time: series.times[row] + fraction_of_row * (series.end_of(row) - series.times[row]),
            value: series.values[row],
        };
        let measurements: Vec<Measurement> = rows.iter().map(measure).collect();
        let daily_sums = sums_by_day_of_year(&measurements, series.is_dated, step);
        let mean_year = mean_year(&daily_sums);
        let mean_year_point = |day: f64| (day, mean_year[day_of_year(day, series.is_dated)]);

        let mut points: Vec<(f64, f64)> = days_between(start.floor(), first_time)
            .map(mean_year_point)
            .collect();
        if first_time < measurements[0].time {
            points.push((first_time, measurements[0].value));
        }
        let mut interpolated_rows = 0.0;
        let mut mean_year_rows = 0.0;
        for pair in measurements.windows(2) {
            let before = pair[0];
            let after = pair[1];
            points.push((before.time, before.value));
            let missing_rows = ((after.time - before.time) / step).round().max(1.0) - 1.0;
            if can_interpolate(before, after, step) {
                interpolated_rows += missing_rows;
            } else {
                mean_year_rows += missing_rows;
                let gap = days_between(before.time + step - offset, after.time - offset);
                points.extend(gap.map(mean_year_point));
            }
        }
        let last = measurements[measurements.len() - 1];
        let day_after_end = (last_time + step).floor().max(last.time.floor() + 1.0);
        points.push((last.time, last.value));
        points.push(mean_year_point(day_after_end));

        let unseen_days = daily_sums.iter().filter(|day| !day.has_values()).count();
        Some(Self {
            points,
            mean_year,
            span: (first_time, last_time),
            notes: gap_notes(series, interpolated_rows, mean_year_rows, unseen_days),
        })
    }
}

/// Reports the rows `bridged` by interpolation, the rows `filled` from the mean year, and the days
/// of the year that are `unseen` in every year.
fn gap_notes(series: &Series, bridged: f64, filled: f64, unseen: usize) -> Vec<Note> {
    let name = quote(&series.name);
    let mut notes = Vec::new();
    if bridged > 0.0 {
        let text =
            say!("Straight lines fill the short gaps of `{name}` (values filled: {bridged}).");
        notes.push(Note::remark(text));
    }
    if filled > 0.0 {
        let text = say!(
            "The mean year fills the gaps of more than a month in `{name}` (values filled: {filled})."
        );
        notes.push(Note::warning(text));
    }
    if unseen as f64 > MAX_INTERPOLATED_DAYS + series.step {
        let text = say!(
            "`{name}` has no data for {unseen} days of the year, so its mean year is a straight line there. R₀ may be very inaccurate."
        );
        notes.push(Note::warning(text));
    }
    notes
}

/// Interpolates the measurements to whole days, except in long gaps, and adds up each day of the year.
fn sums_by_day_of_year(
    measurements: &[Measurement],
    is_dated: bool,
    step: f64,
) -> [Accumulator; YEAR_DAYS] {
    let mut sums = [Accumulator::default(); YEAR_DAYS];
    let mut add = |day: f64, value: f64| sums[day_of_year(day, is_dated)].add(value);
    for pair in measurements.windows(2) {
        let before = pair[0];
        let after = pair[1];
        if !can_interpolate(before, after, step) {
            add(before.time, before.value);
            continue;
        }
        let change = after.value - before.value;
        let interval = after.time - before.time;
        for day in days_between(before.time, after.time) {
            add(day, before.value + change * (day - before.time) / interval);
        }
    }
    if let Some(last) = measurements.last() {
        add(last.time, last.value);
    }
    sums
}

/// The mean of each day of the year. Days without values are interpolated linearly, across the
/// turn of the year too.
fn mean_year(sums: &[Accumulator; YEAR_DAYS]) -> [f64; YEAR_DAYS] {
    let mut means = sums.map(Accumulator::mean);
    let mut known_days: Vec<usize> = (0..YEAR_DAYS)
        .filter(|&day| sums[day].has_values())
        .collect();
    known_days.push(known_days[0] + YEAR_DAYS);
    for pair in known_days.windows(2) {
        let from = pair[0];
        let to = pair[1];
        let start_value = means[from];
        let change = means[to % YEAR_DAYS] - start_value;
        for day in from + 1..to {
            means[day % YEAR_DAYS] =
                start_value + change * (day - from) as f64 / (to - from) as f64;
        }
    }
    means
}
