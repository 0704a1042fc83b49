//! A run as surveillance would see it: one number for each interval of time.
//!
//! A tally is an accumulator: the running total of a rate, such as cumulative cases.

use crate::messages::{Failure, Note};
use crate::model::{Instance, Observable};
use crate::run::Run;

/// A tally's increase over each interval of days, or anything else's level at the start of each.
/// NaN marks no value.
pub fn observe(
    instance: &Instance<'_>,
    observable: Observable,
    intervals: &[(f64, f64)],
) -> Result<(Vec<f64>, Vec<Note>), Failure> {
    let model = instance.model();
    let mut run = Run::new(instance, last_day_of(intervals)?)?;
    let mut row = vec![0.0; model.columns().count()];
    let mut observations = Vec::with_capacity(intervals.len());
    for &(from, to) in intervals {
        run.advance_to(from)?;
        let observation = if let Some(tally_state) = model.tally_state(observable) {
            increase(&mut run, tally_state, from, to)?
        } else if let Observable::Column(column) = observable {
            run.sample(from, &mut row);
            row[column]
        } else {
            f64::NAN
        };
        observations.push(observation);
    }
    let (notes, _) = run.finish();
    Ok((observations, notes))
}

/// The day on which the last interval ends. It refuses any that are negative or out of order.
pub(super) fn last_day_of(intervals: &[(f64, f64)]) -> Result<f64, Failure> {
    let are_in_order = intervals.iter().map(|&(from, _)| from).is_sorted();
    let are_valid = intervals
        .iter()
        .all(|&(from, to)| 0.0 <= from && from <= to);
    if !are_in_order || !are_valid {
        return Err(Failure::BadTimes);
    }
    Ok(intervals.iter().map(|&(_, to)| to).fold(0.0, f64::max))
}

/// The increase in a tally from a time within the last step to a later one. It adds up the
/// increments of the steps, so that a week of 1e-20 is not lost against the total.
pub(super) fn increase(
    run: &mut Run<'_>,
    tally_state: usize,
    from: f64,
    to: f64,
) -> Result<f64, Failure> {
    let mut sum = -run.solver.increment(tally_state, from);
    while run.solver.t() < to {
        let step_end = run.solver.t();
        sum += run.solver.increment(tally_state, step_end);
        run.advance()?;
    }
    if run.has_ended(tally_state) {
        return Ok(f64::NAN);
    }
    Ok(sum + run.solver.increment(tally_state, to))
}
