//! R₀ if a model's curves stood still: at each day's values, or with one of them anywhere in a range.

use super::{Curve, Reproduction, r0_curve};
use crate::messages::{Failure, Note};
use crate::model::{Input, Instance, YEAR};

/// The most days of a period that get an R₀ of their own.
const MOST_DAYS: f64 = 366.0;

/// Even moments of the period, or of a year, a day apart where that gives enough and not too many.
pub fn days_of_period(instance: &Instance<'_>) -> Vec<f64> {
    let period = instance.period().unwrap_or(YEAR);
    let count = period.round().clamp(60.0, MOST_DAYS);
    (0..count as u32)
        .map(|place| period * f64::from(place) / count)
        .collect()
}

/// The R₀ that each of `days` would give if it lasted for ever; NaN for one that has none.
pub fn r0_by_day(
    instance: &Instance<'_>,
    days: &[f64],
    notes: &mut Vec<Note>,
) -> Result<Vec<f64>, Failure> {
    let ((model, inputs), curves) = (
        instance.model().with_steady_curves(true),
        instance.usual_curves(days),
    );
    let held = instance.on(&model)?;
    let r0 = |(row, &day): (usize, &f64)| {
        let values = curves.iter().map(|curve| curve[row]).chain([day]);
        let mut numbers = Reproduction::trial(
            &held.with_all(&inputs.iter().copied().zip(values).collect::<Vec<_>>())?,
        )?;
        Note::merge(
            notes,
            numbers
                .notes()
                .iter()
                .filter(|note| note.is_warning())
                .cloned(),
        );
        numbers.r0()
    };
    let answers: Vec<Result<f64, Failure>> = days.iter().enumerate().map(r0).collect();
    match answers.first() {
        Some(Err(failure)) if answers.iter().all(Result::is_err) => Err(failure.clone()),
        _ => Ok(answers
            .into_iter()
            .map(|own| own.unwrap_or(f64::NAN))
            .collect()),
    }
}

/// R₀ with one curve steady anywhere in a range, and the others steady at their means.
pub fn r0_against_curve(
    instance: &Instance<'_>,
    curve: usize,
    (from, to): (f64, f64),
) -> Result<Curve, Failure> {
    let (mut model, inputs) = instance.model().with_steady_curves(false);
    // Notes name the parameters as the curves are named.
    for parameter in &mut model.parameters[instance.parameters().len()..] {
        parameter.quantity.name.pop();
    }
    let mean = |values: Vec<f64>| values.iter().sum::<f64>() / values.len() as f64;
    let means = instance
        .usual_curves(&days_of_period(instance))
        .into_iter()
        .map(mean);
    let changes: Vec<(Input, f64)> = inputs.iter().copied().zip(means).collect();
    let input = *inputs.get(curve).ok_or(Failure::BadRange { from, to })?;
    let mut found = r0_curve(
        &instance.on(&model)?.with_all(&changes)?,
        input,
        from,
        to,
        &mut |_| {},
    )?;
    // A steady climate has no day 0 to set beside it.
    found.notes.retain(Note::is_warning);
    Ok(found)
}
