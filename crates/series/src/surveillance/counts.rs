//! A series that has been checked for surveillance, and the rows of it that look unreported.

use super::noise::overdispersion;
use crate::calendar::{MONTH, YEAR};
use crate::series::GAP_STEPS;
use crate::statistics::{differences, mean};
use crate::{Refusal, Series, Setting, limits};
use denguelab_words::{say, tr};

/// The rows on each side that a count is judged against.
const NEIGHBOURS: usize = 3;
/// A zero looks unreported if the rows on each side have at least this many cases on average.
const MIN_NEIGHBOUR_CASES: f64 = 8.0;
/// The last count looks incomplete below this fraction of the lowest of its neighbours, if it is also
/// this many standard deviations below their mean on the scale of square roots.
const INCOMPLETE_FRACTION: f64 = 0.65;
const INCOMPLETE_Z: f64 = 2.5;

/// Cases by day, week or month, none of them negative, with a row for every step.
#[derive(Clone, Debug)]
pub struct Counts {
    /// As reported, but with corrections taken off the rows before them.
    pub series: Series,
    /// The zeros that look unreported.
    pub unreported: Vec<usize>,
}

impl Counts {
    /// Leaves out the last `incomplete_count` rows.
    pub fn new(series: Series, incomplete_count: usize) -> Result<Self, Refusal> {
        let row_count = series.times.len();
        if !series.is_dated {
            return Err(Refusal::about(
                Setting::Time,
                tr!("This needs cases with dates, and these have none."),
            ));
        }
        let has_even_rows = differences(&series.times).all(|days| days < GAP_STEPS * series.step);
        if series.step > MONTH {
            return Err(Refusal::new(tr!(
                "This needs cases by week or by month, and these rows are longer than a month."
            )));
        } else if !has_even_rows || ![1.0, 7.0, MONTH].contains(&series.step) {
            let text = tr!(
                "This needs cases by week or by month, and these rows have other lengths. Count them by week or by month."
            );
            return Err(Refusal::about(Setting::By, text));
        } else if row_count > limits::SURVEILLANCE_ROWS {
            let text = say!(
                "The series has more rows than the limit of {}. Choose a later start.",
                limits::SURVEILLANCE_ROWS
            );
            return Err(Refusal::about(Setting::From, text));
        } else if incomplete_count >= row_count {
            return Err(Refusal::new(tr!(
                "All the rows are marked as incomplete, so none is left."
            )));
        }
        let series = series
            .keeping(0..row_count - incomplete_count)
            .with_corrections_applied();
        let unreported = (0..series.times.len())
            .filter(|&row| looks_unreported(&series, row))
            .collect();
        Ok(Self { series, unreported })
    }

    pub fn is_monthly(&self) -> bool {
        self.series.step == MONTH
    }

    pub fn last_row(&self) -> usize {
        self.series.times.len() - 1
    }

    pub(super) fn rows_per_year(&self) -> f64 {
        YEAR / self.series.step
    }

    /// The rows that hold a number of weeks, rounded up.
    pub fn rows_in(&self, weeks: usize) -> usize {
        ((7 * weeks) as f64 / self.series.step - 0.1)
            .ceil()
            .max(1.0) as usize
    }

    /// The start of a row, which may lie after the last.
    pub fn time(&self, row: usize) -> f64 {
        match self.series.times.get(row) {
            Some(&time) => time,
            None => self
                .series
                .add_steps(self.series.times[self.last_row()], row - self.last_row()),
        }
    }

    pub fn midpoint(&self, row: usize) -> f64 {
        0.5 * (self.time(row) + self.time(row + 1))
    }

    /// The counts with NaN for each that looks unreported, or covers only a part of its step.
    pub fn trusted(&self) -> Vec<f64> {
        let mut values = self.series.values.clone();
        for row in self
            .unreported
            .iter()
            .copied()
            .chain(self.series.partial_rows())
        {
            values[row] = f64::NAN;
        }
        values
    }

    /// Whether the last count is far below all of those just before it, as when reports are late.
    pub fn ends_too_low(&self) -> bool {
        let values = &self.series.values;
        let Some((&last, earlier)) = values
            .split_last()
            .filter(|(_, earlier)| earlier.len() >= NEIGHBOURS)
        else {
            return false;
        };
        let neighbours = || earlier[earlier.len() - NEIGHBOURS..].iter().copied();
        let lowest = neighbours().fold(f64::NAN, f64::min);
        let level = mean(neighbours());
        // Noise is judged on the last year, since it differs between high and low years.
        let last_year = &earlier[earlier.len().saturating_sub(self.rows_in(52))..];
        let sd_of_root = 0.5 * (1.0 + overdispersion(last_year) * level).sqrt();
        last < INCOMPLETE_FRACTION * lowest
            && level.sqrt() - last.sqrt() > INCOMPLETE_Z * sd_of_root
    }
}

/// Whether a row is one of a few zeros in a row, between rows of many cases or at the end after them.
fn looks_unreported(series: &Series, row: usize) -> bool {
    let values = &series.values;
    if values[row] != 0.0 || series.step < 7.0 {
        return false;
    }
    let is_zero = |value: &&f64| **value == 0.0;
    let start = row
        - values[..row]
            .iter()
            .rev()
            .take(NEIGHBOURS + 1)
            .take_while(is_zero)
            .count();
    let end = row
        + values[row..]
            .iter()
            .take(NEIGHBOURS + 1)
            .take_while(is_zero)
            .count();
    let before = &values[start.saturating_sub(NEIGHBOURS)..start];
    let after = &values[end..(end + NEIGHBOURS).min(values.len())];
    // The nearest counts too, so that the end of a steep fall is not taken for a missing report.
    let is_high = |side: &[f64], nearest: Option<&f64>| {
        mean(side.iter().copied()) >= MIN_NEIGHBOUR_CASES
            && nearest.is_some_and(|&cases| cases >= 0.75 * MIN_NEIGHBOUR_CASES)
    };
    end - start <= NEIGHBOURS
        && is_high(before, before.last())
        && (after.is_empty() || is_high(after, after.first()))
}
