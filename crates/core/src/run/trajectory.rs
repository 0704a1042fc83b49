//! A run as a table with a row for each time asked for.

use crate::limits;
use crate::messages::{Failure, Note};
use crate::model::{Instance, Model};
use crate::numerics::ode::Effort;
use crate::run::{ActiveInterval, Run};

/// The number of rows that [`default_step`] aims for.
const DEFAULT_ROWS: f64 = 2000.0;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trajectory {
    pub t: Vec<f64>,
    /// Each column's values, in the order of [`crate::Model::columns`]. NaN marks a tally or output
    /// without a value.
    pub columns: Vec<Vec<f64>>,
    pub notes: Vec<Note>,
    pub effort: Effort,
    pub spells: Vec<ActiveInterval>,
}

/// Runs from day 0 and reports at `times`, which have no effect on the steps taken.
pub fn simulate(instance: &Instance<'_>, times: &[f64]) -> Result<Trajectory, Failure> {
    check_times(instance.model(), times)?;
    let mut run = Run::new(instance, times.last().copied().unwrap_or(0.0))?;
    let columns = sample_columns(&mut run, times)?;
    Ok(Trajectory::new(run, times, columns))
}

impl Trajectory {
    pub(super) fn new(run: Run<'_>, times: &[f64], columns: Vec<Vec<f64>>) -> Self {
        let spells = run.spells();
        let (notes, effort) = run.finish();
        Self {
            t: times.to_vec(),
            columns,
            notes,
            effort,
            spells,
        }
    }
}

/// Advances a run through `times`, and gives each column's values at them.
pub(super) fn sample_columns(run: &mut Run<'_>, times: &[f64]) -> Result<Vec<Vec<f64>>, Failure> {
    let column_count = run.model().columns().count();
    let mut columns: Vec<Vec<f64>> = (0..column_count)
        .map(|_| Vec::with_capacity(times.len()))
        .collect();
    let mut row = vec![0.0; column_count];
    for &t in times {
        run.advance_to(t)?;
        run.sample(t, &mut row);
        for (column, &value) in columns.iter_mut().zip(&row) {
            column.push(value);
        }
    }
    Ok(columns)
}

/// Refuses output times that are negative, out of order or too many.
pub(super) fn check_times(model: &Model, times: &[f64]) -> Result<(), Failure> {
    if !times.is_sorted() || times.first().is_some_and(|&first| first < 0.0) {
        return Err(Failure::BadTimes);
    }
    let row_limit = limits::ROWS.min(limits::VALUES / model.columns().count());
    check_rows(times.len() as f64, row_limit)
}

fn check_rows(rows: f64, limit: usize) -> Result<(), Failure> {
    if rows > limit as f64 {
        Err(Failure::TooManyRows { rows, limit })
    } else {
        Ok(())
    }
}

pub(crate) fn check_days(days: f64) -> Result<(), Failure> {
    if days > 0.0 && days <= limits::DAYS {
        Ok(())
    } else {
        Err(Failure::BadDays(days))
    }
}

/// Every `step` days from day 0, and the last day itself.
pub fn output_times(days: f64, step: f64) -> Result<Vec<f64>, Failure> {
    check_days(days)?;
    if step.is_nan() || step <= 0.0 {
        return Err(Failure::BadStep(step));
    }
    let intervals = (days / step * (1.0 - 1e-12)).ceil().max(1.0);
    check_rows(intervals + 1.0, limits::ROWS)?;
    // Rounding to thirteen digits makes three steps of 0.1 come to 0.3.
    let decimals = (13.0 - days.log10().ceil()).min(300.0);
    let scale = 10f64.powf(decimals);
    let rounded_time = |row: u32| (f64::from(row) * step * scale).round() / scale;
    let earlier_times = (0..intervals as u32).map(rounded_time);
    Ok(earlier_times.chain([days]).collect())
}

/// A round step that gives about 2,000 rows.
pub fn default_step(days: f64) -> f64 {
    let ideal = days / DEFAULT_ROWS;
    let exponent = ideal.log10().floor();
    // A positive power of ten is exact, and a negative one is not.
    let candidates = [1.0, 1.25, 2.0, 2.5, 5.0, 10.0].map(|mantissa| {
        if exponent < 0.0 {
            mantissa / 10f64.powf(-exponent)
        } else {
            mantissa * 10f64.powf(exponent)
        }
    });
    let distance = |step: &f64| (step / ideal).ln().abs();
    let nearest = candidates
        .into_iter()
        .min_by(|step, other| distance(step).total_cmp(&distance(other)));
    nearest.filter(|&step| step > 0.0).unwrap_or(days)
}
