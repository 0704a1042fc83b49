//! A run as a table with a row for each time asked for.

use crate::limits;
use crate::messages::{Failure, Note};
use crate::model::Instance;
use crate::numerics::ode::Effort;
use crate::run::{Run, Spell};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trajectory {
    pub t: Vec<f64>,
    /// In the order of [`crate::Model::columns`]. NaN marks a tally or output without a value.
    pub columns: Vec<Vec<f64>>,
    pub notes: Vec<Note>,
    pub effort: Effort,
    pub spells: Vec<Spell>,
}

/// Runs from day 0 and reports at `times`, which have no effect on the steps taken.
pub fn simulate(instance: &Instance<'_>, times: &[f64]) -> Result<Trajectory, Failure> {
    if !times.is_sorted() || times.first().is_some_and(|&first| first < 0.0) {
        return Err(Failure::BadTimes);
    }
    let width = instance.model().columns().count();
    check_rows(times.len() as f64, limits::ROWS.min(limits::VALUES / width))?;
    let mut run = Run::new(instance, times.last().copied().unwrap_or(0.0))?;
    let mut columns: Vec<Vec<f64>> = (0..width)
        .map(|_| Vec::with_capacity(times.len()))
        .collect();
    let mut row = vec![0.0; width];
    for &t in times {
        run.reach(t)?;
        run.sample(t, &mut row);
        columns
            .iter_mut()
            .zip(&row)
            .for_each(|(column, &value)| column.push(value));
    }
    let (spells, (notes, effort)) = (run.spells(), run.finish());
    Ok(Trajectory {
        t: times.to_vec(),
        columns,
        notes,
        effort,
        spells,
    })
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
    // Thirteen digits make three steps of 0.1 come to 0.3.
    let scale = 10f64.powf((13.0 - days.log10().ceil()).min(300.0));
    Ok((0..intervals as u32)
        .map(|row| (f64::from(row) * step * scale).round() / scale)
        .chain([days])
        .collect())
}

/// A round step that gives some 2,000 rows.
pub fn default_step(days: f64) -> f64 {
    let ideal = days / 2000.0;
    let exponent = ideal.log10().floor();
    let distance = |step: &f64| (step / ideal).ln().abs();
    let candidates = [1.0, 1.25, 2.0, 2.5, 5.0, 10.0].map(|digits| {
        if exponent < 0.0 {
            digits / 10f64.powf(-exponent)
        } else {
            digits * 10f64.powf(exponent)
        }
    });
    candidates
        .into_iter()
        .min_by(|a, b| distance(a).total_cmp(&distance(b)))
        .filter(|step| *step > 0.0)
        .unwrap_or(days)
}
