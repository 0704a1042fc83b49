//! A time series.

use crate::calendar::{self, COMMON_YEAR, LEAP_YEAR, MONTH, YEAR};
use crate::quoting::quote;
use crate::statistics::differences;
use crate::{Refusal, Setting, limits};
use denguelab_words::say;
use std::ops::Range;

/// An interval of this many usual steps, or more, has rows missing in it.
pub(crate) const GAP_STEPS: f64 = 1.75;

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Series {
    pub name: String,
    /// Increasing. Days of the [`calendar`] if `is_dated`, or else from any origin.
    pub times: Vec<f64>,
    /// NaN is a missing value.
    pub values: Vec<f64>,
    pub is_dated: bool,
    /// The usual days from one row to the next.
    pub step: f64,
    /// The times of the rows that hold the counts of only a part of their step.
    pub partial_times: Vec<f64>,
}

/// The lower median of the intervals between consecutive times (type 1 of Hyndman and Fan 1996).
/// It is not interpolated, since a step must be an interval that occurs. `None` for fewer than two
/// times.
fn median_interval(times: &[f64]) -> Option<f64> {
    let mut intervals: Vec<f64> = differences(times).collect();
    let middle = intervals.len().checked_sub(1)? / 2;
    let (_, median, _) = intervals.select_nth_unstable_by(middle, f64::total_cmp);
    Some(*median)
}

/// Whether at least 80% of the intervals are near a multiple of the median one.
fn has_regular_intervals(times: &[f64]) -> bool {
    let Some(median) = median_interval(times) else {
        return false;
    };
    let is_multiple = |&interval: &f64| {
        let ratio = interval / median;
        interval > 0.8 * median && (ratio - ratio.round()).abs() < 0.2
    };
    10 * differences(times).filter(is_multiple).count() >= 8 * (times.len() - 1)
}

/// Replaces a step of about a month, a quarter or a year by the mean length of one.
fn calendar_step(step: f64, times: &[f64]) -> f64 {
    let is_four_weekly = || differences(times).all(|days| days % 28.0 == 0.0);
    match step {
        28.0..=31.0 if !is_four_weekly() => MONTH,
        89.0..=92.0 => 3.0 * MONTH,
        COMMON_YEAR..=LEAP_YEAR => YEAR,
        _ => step,
    }
}

impl Series {
    /// `times` must increase, and `step` is used if there is only one of them.
    pub fn new(name: &str, times: Vec<f64>, values: Vec<f64>, is_dated: bool, step: f64) -> Self {
        let mut step = median_interval(&times).unwrap_or(step);
        if is_dated {
            step = calendar_step(step, &times);
        }
        Self {
            name: name.into(),
            times,
            values,
            is_dated,
            step,
            partial_times: Vec::new(),
        }
    }

    /// This series with a usual step that is known rather than guessed.
    pub fn with_step(self, step: f64) -> Self {
        Self { step, ..self }
    }

    /// A row's date, or its day.
    pub fn label(&self, row: usize) -> String {
        if self.is_dated {
            calendar::iso(self.times[row])
        } else {
            say!("day {}", self.times[row])
        }
    }

    /// Parses a time on this series' axis: a date, or a number of days. See [`calendar::parse`].
    pub fn time_at(&self, text: &str, is_end: bool) -> Result<f64, String> {
        let quoted = quote(text);
        if self.is_dated {
            return calendar::parse(text, is_end)
                .ok_or_else(|| say!("`{quoted}` is not a date. Write it like 2015-06-28."));
        }
        match text.replace(',', ".").parse::<f64>() {
            Ok(days) if days.is_finite() => Ok(days),
            _ => Err(say!(
                "`{quoted}` is not a number of days, and this series has no dates."
            )),
        }
    }

    pub fn total(&self) -> f64 {
        self.known().sum()
    }

    /// The values that are not missing.
    pub fn known(&self) -> impl Iterator<Item = f64> {
        self.values.iter().copied().filter(|value| !value.is_nan())
    }

    /// The rows whose values are not missing.
    pub(crate) fn known_rows(&self) -> Vec<usize> {
        (0..self.times.len())
            .filter(|&row| !self.values[row].is_nan())
            .collect()
    }

    /// The time that is `steps` usual steps later. Steps of whole months follow the calendar.
    pub(crate) fn add_steps(&self, time: f64, steps: usize) -> f64 {
        let months = self.step / MONTH;
        if self.is_dated && months.fract() == 0.0 && time.fract() == 0.0 {
            calendar::add_months(time, months as i32 * steps as i32)
        } else {
            time + self.step * steps as f64
        }
    }

    /// The end of the interval that a row's time begins.
    pub fn end_of(&self, row: usize) -> f64 {
        let start = self.times[row];
        match self.times.get(row + 1) {
            Some(&next) if next - start < GAP_STEPS * self.step => next,
            _ => self.add_steps(start, 1),
        }
    }

    /// The middle of the interval that a row's time begins.
    pub(crate) fn midpoint(&self, row: usize) -> f64 {
        0.5 * (self.times[row] + self.end_of(row))
    }

    /// The row with exactly this time.
    pub(crate) fn row_at(&self, time: f64) -> Option<usize> {
        self.times
            .binary_search_by(|other| other.total_cmp(&time))
            .ok()
    }

    /// Only these rows.
    pub fn keeping(mut self, rows: Range<usize>) -> Self {
        self.times = self.times[rows.clone()].to_vec();
        self.values = self.values[rows].to_vec();
        self
    }

    /// The series with a row of no value for each step that it skips. `None` if that makes more than `max_rows`.
    pub fn with_skipped_rows(&self, max_rows: usize) -> Option<Self> {
        let mut times = Vec::new();
        let mut values = Vec::new();
        for (row, &time) in self.times.iter().enumerate() {
            times.push(time);
            values.push(self.values[row]);
            let next = self.times.get(row + 1).copied().unwrap_or(time);
            if next - time < GAP_STEPS * self.step {
                continue;
            }
            let mut skipped = self.add_steps(time, 1);
            while skipped < next - 0.5 * self.step && times.len() <= max_rows {
                times.push(skipped);
                values.push(f64::NAN);
                skipped = self.add_steps(skipped, 1);
            }
        }
        (times.len() <= max_rows).then(|| Self {
            times,
            values,
            ..self.clone()
        })
    }

    /// The rows from the first value to the last.
    pub fn trimmed(self) -> Self {
        let first_known = self.values.iter().position(|value| !value.is_nan());
        let rows = first_known.unwrap_or(0)..self.values.len();
        self.keeping(rows).trim_end()
    }

    /// Drops missing values at the end. Those at the start stay: the first row is a model's day 0.
    pub(crate) fn trim_end(self) -> Self {
        let last_known = self.values.iter().rposition(|value| !value.is_nan());
        self.keeping(0..last_known.map_or(0, |last| last + 1))
    }

    /// The rows that hold the counts of only a part of their step.
    pub fn partial_rows(&self) -> Vec<usize> {
        self.partial_times
            .iter()
            .filter_map(|&time| self.row_at(time))
            .collect()
    }

    /// Subtracts each negative count from the rows before it, as a correction of them. The total
    /// stays the same, and no count is below zero.
    pub fn with_corrections_applied(mut self) -> Self {
        let mut pending_correction = 0.0;
        for value in self.values.iter_mut().rev().filter(|value| !value.is_nan()) {
            let reported = *value;
            *value = (reported - pending_correction).max(0.0);
            pending_correction = (pending_correction - reported).max(0.0);
        }
        self
    }

    /// Inserts a row of `fill_value` for each that is missing from a regular series. An irregular
    /// series is returned as it is, unless `is_step_known`.
    pub(crate) fn fill_missing_rows(
        mut self,
        fill_value: f64,
        is_step_known: bool,
    ) -> Result<Self, Refusal> {
        if !is_step_known && !has_regular_intervals(&self.times) {
            return Ok(self);
        }
        self.check_length_when_filled()?;
        let mut times = Vec::with_capacity(self.times.len());
        let mut values = Vec::with_capacity(self.times.len());
        for (row, &time) in self.times.iter().enumerate() {
            times.push(time);
            values.push(self.values[row]);
            let Some(next) = self.times.get(row + 1) else {
                break;
            };
            let steps_to_next = (next - time) / self.step;
            if steps_to_next >= GAP_STEPS {
                for steps in 1..steps_to_next.round() as usize {
                    times.push(self.add_steps(time, steps));
                    values.push(fill_value);
                }
            }
        }
        self.times = times;
        self.values = values;
        Ok(self)
    }

    /// The days from the first row's time to the last's.
    pub(crate) fn duration(&self) -> f64 {
        self.times[self.times.len() - 1] - self.times[0]
    }

    fn check_length_when_filled(&self) -> Result<(), Refusal> {
        let limit = limits::POINTS;
        if self.duration() / self.step >= limit as f64 {
            let from = self.label(0);
            let to = self.label(self.times.len() - 1);
            let text = say!(
                "From {from} to {to} the series would have more points than the limit of {limit}."
            );
            return Err(Refusal::about(Setting::By, text));
        }
        Ok(())
    }

    /// A week or a day, if this could be a weekly or daily series whose zeros were left out.
    pub(crate) fn step_if_zeros_omitted(&self) -> Option<f64> {
        let known_rows = self.known_rows();
        let known_times: Vec<f64> = known_rows.iter().map(|&row| self.times[row]).collect();
        let intervals = || differences(&known_times);
        let step = [7.0, 1.0]
            .into_iter()
            .find(|&step| intervals().all(|days| days % step == 0.0))?;
        let is_complete = differences(&self.times).all(|days| days == step);
        let has_no_zero = self.known().all(|value| value > 0.0);
        let has_short_interval = intervals().any(|days| days <= 2.0 * step);
        let is_uneven = intervals().any(|days| days != self.step);
        let may_omit_zeros =
            self.is_dated && has_no_zero && has_short_interval && is_uneven && !is_complete;
        may_omit_zeros.then_some(step)
    }

    /// The mean of this series over each row of another, whose times are `shift` days ahead of these.
    pub fn over_rows_of(&self, other: &Self, shift: f64) -> Self {
        let offset = shift + 0.5 * self.step.min(other.step);
        let first_row_from = |start: f64| self.times.partition_point(|&time| time < start - offset);
        let mean_over = |other_row: usize| {
            let start = first_row_from(other.times[other_row]);
            let end = first_row_from(other.end_of(other_row));
            let known = self.values[start..end]
                .iter()
                .filter(|value| !value.is_nan());
            known.clone().sum::<f64>() / known.count() as f64
        };
        Self {
            name: self.name.clone(),
            values: (0..other.times.len()).map(mean_over).collect(),
            ..other.clone()
        }
    }
}
