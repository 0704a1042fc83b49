//! A run as surveillance would see it: one number for each interval of time.

use crate::messages::{Failure, Note};
use crate::model::{Instance, Observable};
use crate::run::Run;

/// A tally's rise over each interval of days, or anything else's level at its start. NaN marks no value.
pub fn observe(
    instance: &Instance<'_>,
    observable: Observable,
    intervals: &[(f64, f64)],
) -> Result<(Vec<f64>, Vec<Note>), Failure> {
    if !intervals.iter().map(|interval| interval.0).is_sorted()
        || !intervals
            .iter()
            .all(|&(from, to)| 0.0 <= from && from <= to)
    {
        return Err(Failure::BadTimes);
    }
    let model = instance.model();
    let mut run = Run::new(
        instance,
        intervals
            .iter()
            .map(|interval| interval.1)
            .fold(0.0, f64::max),
    )?;
    let mut row = vec![0.0; model.columns().count()];
    let mut values = Vec::with_capacity(intervals.len());
    for &(from, to) in intervals {
        run.reach(from)?;
        values.push(match (model.tally_state(observable), observable) {
            (Some(state), _) => rise(&mut run, state, from, to)?,
            (None, Observable::Column(column)) => {
                run.sample(from, &mut row);
                row[column]
            }
            (None, Observable::Cases) => f64::NAN,
        });
    }
    Ok((values, run.finish().0))
}

/// Adds up each step's own rise, so that a week of 1e-20 is not lost against the total.
fn rise(run: &mut Run<'_>, state: usize, from: f64, to: f64) -> Result<f64, Failure> {
    let mut sum = -run.solver.rise(state, from);
    while run.solver.t() < to {
        let end = run.solver.t();
        sum += run.solver.rise(state, end);
        run.advance()?;
    }
    Ok(if run.has_ended(state) {
        f64::NAN
    } else {
        sum + run.solver.rise(state, to)
    })
}
