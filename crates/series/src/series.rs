//! A series of values in order of time.

use crate::calendar::{self, MONTH, YEAR};
use crate::{Note, Refusal, Setting, limits};
use denguelab_words::say;

/// A step this many times the usual one has rows missing in it.
const GAP: f64 = 1.75;
/// The longest gap, in steps, that a straight line is drawn across for an analysis.
const BRIDGED: usize = 12;

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Series {
    pub name: String,
    /// Rising. Days of the [`calendar`] if `is_dated`, or else from any origin.
    pub times: Vec<f64>,
    /// NaN is a gap.
    pub values: Vec<f64>,
    pub is_dated: bool,
    /// The usual days from one row to the next.
    pub step: f64,
    /// The times of the rows that hold the counts of only a part of their step.
    pub partial_times: Vec<f64>,
}

/// A series at equal steps and without gaps, as an analysis needs it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Even {
    pub series: Series,
    /// Which values stand in a long gap, where nothing is known.
    pub unknown: Vec<bool>,
    pub notes: Vec<Note>,
}

/// The usual step, and whether the times keep to it apart from gaps.
fn cadence(times: &[f64]) -> Option<(f64, bool)> {
    let mut steps: Vec<f64> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let middle = steps.len().checked_sub(1)? / 2;
    let median = *steps.select_nth_unstable_by(middle, f64::total_cmp).1;
    let is_multiple = |step: &&f64| {
        **step > 0.8 * median && (*step / median - (*step / median).round()).abs() < 0.2
    };
    let is_regular = 10 * steps.iter().filter(is_multiple).count() >= 8 * steps.len();
    Some((median, is_regular))
}

impl Series {
    /// `times` must rise, and `step` is used if there is only one of them.
    pub fn new(name: &str, times: Vec<f64>, values: Vec<f64>, is_dated: bool, step: f64) -> Self {
        let step = match cadence(&times).map_or(step, |cadence| cadence.0) {
            28.0..=31.0
                if is_dated
                    && times
                        .windows(2)
                        .any(|pair| (pair[1] - pair[0]) % 28.0 != 0.0) =>
            {
                MONTH
            }
            89.0..=92.0 if is_dated => 3.0 * MONTH,
            365.0..=366.0 if is_dated => YEAR,
            step => step,
        };
        Self {
            name: name.into(),
            times,
            values,
            is_dated,
            step,
            partial_times: Vec::new(),
        }
    }

    /// The same with a usual step that is known rather than guessed.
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

    /// A time on this series' axis as the user writes it: a date, or a number of days. See [`calendar::parse`].
    pub fn time_at(&self, text: &str, is_end: bool) -> Result<f64, String> {
        let quoted = crate::reading::quote(text);
        if self.is_dated {
            calendar::parse(text, is_end)
                .ok_or_else(|| say!("`{quoted}` is not a date. Write it like 2015-06-28."))
        } else {
            let number = text
                .replace(',', ".")
                .parse()
                .ok()
                .filter(|number: &f64| number.is_finite());
            number.ok_or_else(|| {
                say!("`{quoted}` is not a number of days, and this series has no dates.")
            })
        }
    }

    pub fn total(&self) -> f64 {
        self.known().sum()
    }

    /// The values that are no gaps.
    pub fn known(&self) -> impl Iterator<Item = f64> {
        self.values.iter().copied().filter(|value| !value.is_nan())
    }

    /// So many usual steps after a time.
    fn after(&self, time: f64, steps: usize) -> f64 {
        let months = self.step / MONTH;
        if self.is_dated && months.fract() == 0.0 && time.fract() == 0.0 {
            calendar::add_months(time, months as i32 * steps as i32)
        } else {
            time + self.step * steps as f64
        }
    }

    /// The end of the interval that a row's time begins.
    pub fn end_of(&self, row: usize) -> f64 {
        let next = self
            .times
            .get(row + 1)
            .filter(|&&next| next - self.times[row] < GAP * self.step);
        next.copied()
            .unwrap_or_else(|| self.after(self.times[row], 1))
    }

    /// Only these rows.
    pub fn keeping(mut self, rows: std::ops::Range<usize>) -> Self {
        (self.times, self.values) = (
            self.times[rows.clone()].to_vec(),
            self.values[rows].to_vec(),
        );
        self
    }

    /// The rows from the first value to the last.
    pub fn trimmed(self) -> Self {
        let first = self
            .values
            .iter()
            .position(|value| !value.is_nan())
            .unwrap_or(0);
        let end = self.values.len();
        self.keeping(first..end).up_to_last_value()
    }

    /// Gaps at the start stay, since the first row is a model's day 0.
    pub(crate) fn up_to_last_value(self) -> Self {
        let end = self
            .values
            .iter()
            .rposition(|value| !value.is_nan())
            .map_or(0, |last| last + 1);
        self.keeping(0..end)
    }

    /// The rows that hold the counts of only a part of their step.
    pub fn partial_rows(&self) -> Vec<usize> {
        let row_at = |time: &f64| {
            self.times
                .binary_search_by(|other| other.total_cmp(time))
                .ok()
        };
        self.partial_times.iter().filter_map(row_at).collect()
    }

    /// The same total with no count below zero: each is taken off the rows before it, as a correction of them.
    pub fn with_corrections_applied(mut self) -> Self {
        let mut owed = 0.0;
        for value in self.values.iter_mut().rev().filter(|value| !value.is_nan()) {
            (*value, owed) = ((*value - owed).max(0.0), (owed - *value).max(0.0));
        }
        self
    }

    /// Adds a row of `filling` for each that is missing from a regular series.
    pub(crate) fn completed(mut self, filling: f64, is_regular: bool) -> Result<Self, Refusal> {
        if !is_regular && !cadence(&self.times).is_some_and(|cadence| cadence.1) {
            return Ok(self);
        }
        let (first, last) = (self.times[0], self.times[self.times.len() - 1]);
        if (last - first) / self.step >= limits::POINTS as f64 {
            let (from, to, limit) = (
                self.label(0),
                self.label(self.times.len() - 1),
                limits::POINTS,
            );
            let text = say!(
                "From {from} to {to} the series would have more points than the limit of {limit}."
            );
            return Err(Refusal::about(Setting::By, text));
        }
        let (mut times, mut values) = (
            Vec::with_capacity(self.times.len()),
            Vec::with_capacity(self.times.len()),
        );
        for (row, &time) in self.times.iter().enumerate() {
            times.push(time);
            values.push(self.values[row]);
            let steps = self
                .times
                .get(row + 1)
                .map_or(0.0, |next| (next - time) / self.step);
            for missing in (1..steps.round() as usize).filter(|_| steps >= GAP) {
                times.push(self.after(time, missing));
                values.push(filling);
            }
        }
        (self.times, self.values) = (times, values);
        Ok(self)
    }

    /// A week or a day, if that is less than the usual step and the rows could be some of such a series.
    pub(crate) fn step_with_rows_left_out(&self) -> Option<f64> {
        let known = self
            .times
            .iter()
            .zip(&self.values)
            .filter(|(_, value)| !value.is_nan());
        let times: Vec<f64> = known.map(|(&time, _)| time).collect();
        let steps = || times.windows(2).map(|pair| pair[1] - pair[0]);
        let step = [7.0, 1.0]
            .into_iter()
            .find(|&step| steps().all(|days| days % step == 0.0))?;
        let is_complete = self.times.windows(2).all(|pair| pair[1] - pair[0] == step);
        let has_no_zero = self.known().all(|value| value > 0.0);
        let is_short =
            steps().any(|days| days <= 2.0 * step) && steps().any(|days| days != self.step);
        (self.is_dated && has_no_zero && is_short && !is_complete).then_some(step)
    }

    /// Whether every step is near the usual one.
    fn is_even(&self) -> bool {
        self.times
            .windows(2)
            .all(|pair| (0.4..GAP).contains(&((pair[1] - pair[0]) / self.step)))
    }

    /// The mean of this series over each row of another, whose times are `shift` days ahead of these.
    pub fn over_rows_of(&self, other: &Self, shift: f64) -> Self {
        let slack = shift + 0.5 * self.step.min(other.step);
        let place = |time: f64| self.times.partition_point(|&own| own < time - slack);
        let mean = |row: usize| {
            let within = &self.values[place(other.times[row])..place(other.end_of(row))];
            let known = within.iter().filter(|value| !value.is_nan());
            known.clone().sum::<f64>() / known.count() as f64
        };
        Self {
            name: self.name.clone(),
            values: (0..other.times.len()).map(mean).collect(),
            ..other.clone()
        }
    }

    /// Gives the series equal steps and fills its gaps, and says so.
    pub fn evenly(&self) -> Result<Even, Refusal> {
        let (mut series, mut notes, name) = (
            self.clone().trimmed(),
            Vec::new(),
            crate::reading::quote(&self.name),
        );
        let points = series.times.last().map_or(0.0, |last| {
            ((last - series.times[0]) / series.step).round() + 1.0
        });
        let (least, most) = limits::WAVELET_POINTS.into_inner();
        if series.known().count() < least {
            let count = series.known().count();
            let text =
                say!("`{name}` is too short: it has {count} values, and wavelets need {least}.");
            let points_with_zeros = match series.step_with_rows_left_out() {
                Some(step) => (series.times[series.times.len() - 1] - series.times[0]) / step + 1.0,
                None => points,
            };
            let remedy =
                (points_with_zeros >= least as f64).then(|| (Setting::Gaps, vec!["zero".into()]));
            return Err(Refusal {
                remedy,
                ..Refusal::new(text)
            });
        } else if points > most as f64 {
            let text = say!(
                "`{name}` has {points} points, and the limit for wavelets is {most}. Count it by longer steps, or take a part of it."
            );
            return Err(Refusal::about(Setting::By, text));
        }
        if !series.is_even() {
            let known: Vec<usize> = (0..series.times.len())
                .filter(|&row| !series.values[row].is_nan())
                .collect();
            let at = |time: f64| {
                let after = known
                    .partition_point(|&row| series.times[row] < time)
                    .clamp(1, known.len() - 1);
                let (a, b) = (known[after - 1], known[after]);
                let share =
                    ((time - series.times[a]) / (series.times[b] - series.times[a])).min(1.0);
                series.values[a] + share * (series.values[b] - series.values[a])
            };
            let times: Vec<f64> = (0..points as usize)
                .map(|row| series.after(series.times[0], row))
                .collect();
            series = Self {
                values: times.iter().map(|&time| at(time)).collect(),
                times,
                ..series.clone()
            };
            notes.push(Note::warning(say!("The times of `{name}` are uneven, so for this analysis it was read at equal steps along straight lines between its rows.")));
        }
        let (known, count) = (series.known().count(), series.values.len());
        if 2 * known < count {
            let text =
                say!("More than half of `{name}` is gaps. Take a part of it that has fewer.");
            return Err(Refusal::about(Setting::From, text));
        }
        let (mean, mut unknown, mut last) = (series.total() / known as f64, vec![false; count], 0);
        for row in 1..count {
            let (from, to) = (series.values[last], series.values[row]);
            if to.is_nan() {
                continue;
            }
            let is_long = row - last - 1 > BRIDGED;
            unknown[last + 1..row].fill(is_long);
            for gap in last + 1..row {
                let share = (gap - last) as f64 / (row - last) as f64;
                series.values[gap] = if is_long {
                    mean
                } else {
                    from + share * (to - from)
                };
            }
            last = row;
        }
        let in_long_gaps = unknown.iter().filter(|&&is_unknown| is_unknown).count();
        let bridged = count - known - in_long_gaps;
        notes.extend((bridged > 0).then(|| {
            Note::warning(say!(
                "For this analysis, straight lines fill the short gaps of `{name}` (values filled: {bridged})."
            ))
        }));
        notes.extend((in_long_gaps > 0).then(|| Note::warning(say!("For this analysis, the mean of `{name}` fills its long gaps, which the pictures leave blank (values filled: {in_long_gaps})."))));
        Ok(Even {
            series,
            unknown,
            notes,
        })
    }
}
