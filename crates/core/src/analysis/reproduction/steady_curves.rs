//! R₀ if a model's curves stood still: at each day's values, or with one of them anywhere in a
//! range.
//!
//! A curve is a time-varying input that a `curve` line declares.

use super::{Curve, Reproduction, r0_curve};
use crate::messages::{Failure, Note};
use crate::model::{Input, Instance};
use crate::numerics::year::{LEAP_YEAR, YEAR};

/// The fewest and the most days of a period for which R₀ is computed.
const MIN_DAYS: f64 = 60.0;
const MAX_DAYS: f64 = LEAP_YEAR;

/// Even times through the period, or a year, a day apart where that gives enough and not too many.
pub fn days_of_period(instance: &Instance<'_>) -> Vec<f64> {
    let period = instance.period().unwrap_or(YEAR);
    let count = period.round().clamp(MIN_DAYS, MAX_DAYS);
    (0..count as u32)
        .map(|index| period * f64::from(index) / count)
        .collect()
}

/// The R₀ that each of `days` would give if it lasted for ever; NaN for one that has none.
pub fn r0_by_day(
    instance: &Instance<'_>,
    days: &[f64],
    notes: &mut Vec<Note>,
) -> Result<Vec<f64>, Failure> {
    // There is an input for each curve, and a last one for the time.
    let (steady_model, inputs) = instance.model().with_steady_curves(true);
    let curves = instance.usual_curves(days);
    let steady = instance.with_model(&steady_model)?;
    let mut answers = Vec::new();
    for (index, &day) in days.iter().enumerate() {
        let values = curves.iter().map(|curve| curve[index]).chain([day]);
        let changes: Vec<(Input, f64)> = inputs.iter().copied().zip(values).collect();
        answers.push(r0_after_changes(&steady, &changes, notes));
    }
    if let Some(Err(failure)) = answers.first()
        && answers.iter().all(Result::is_err)
    {
        return Err(failure.clone());
    }
    let r0_or_nan = |answer: Result<f64, Failure>| answer.unwrap_or(f64::NAN);
    Ok(answers.into_iter().map(r0_or_nan).collect())
}

/// Only the notes that are warnings are passed on.
fn r0_after_changes(
    instance: &Instance<'_>,
    changes: &[(Input, f64)],
    warnings: &mut Vec<Note>,
) -> Result<f64, Failure> {
    let mut reproduction = Reproduction::without_notes(&instance.with_all(changes)?)?;
    let notes = reproduction.notes().iter();
    Note::merge(warnings, notes.filter(|note| note.is_warning()).cloned());
    reproduction.r0()
}

/// R₀ with one curve steady anywhere in a range, and the others steady at their means.
pub fn r0_against_curve(
    instance: &Instance<'_>,
    curve: usize,
    (from, to): (f64, f64),
) -> Result<Curve, Failure> {
    let (mut steady_model, inputs) = instance.model().with_steady_curves(false);
    // Each new parameter has its curve's name and one more character. Notes should use the name.
    for parameter in &mut steady_model.parameters[instance.parameters().len()..] {
        parameter.quantity.name.pop();
    }
    let curves = instance.usual_curves(&days_of_period(instance));
    let means = curves
        .iter()
        .map(|values| values.iter().sum::<f64>() / values.len() as f64);
    let changes: Vec<(Input, f64)> = inputs.iter().copied().zip(means).collect();
    let varied = *inputs.get(curve).ok_or(Failure::BadRange { from, to })?;
    let at_means = instance.with_model(&steady_model)?.with_all(&changes)?;
    let mut swept = r0_curve(&at_means, varied, from, to, &mut |_| {})?;
    // A steady climate has no day 0 to set beside it.
    swept.notes.retain(Note::is_warning);
    Ok(swept)
}
