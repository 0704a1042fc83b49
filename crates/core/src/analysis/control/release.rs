//! The least release that lasts, where a population must pass a threshold to establish itself.

use crate::limits;
use crate::model::{Instance, Measure, Start, YEAR};
use crate::run::simulate;

/// How long after the last release its effect is looked for. A whole number of years keeps the
/// seasons out of it.
const FOLLOW_UP: f64 = 10.0 * YEAR;
/// The range of sizes that is searched, as multiples of the measure's own.
const LEAST_MULTIPLE: f64 = 1.0 / 4096.0;
const MOST_MULTIPLE: f64 = 512.0;
/// Bisections of the logarithm, which leave the size known to a part in 4,000.
const BISECTIONS: usize = 16;

/// The size at which what the releases leave in a compartment jumps, found by bisection. `None` if
/// the releases never end, or if there is no jump.
pub fn least_release(
    uncontrolled: &Instance<'_>,
    measure: &Measure,
    compartment: usize,
) -> Option<f64> {
    let end = (last_day(measure)? + FOLLOW_UP).min(limits::DAYS);
    let left_by = |size: f64| {
        let resized = Measure {
            size,
            ..measure.clone()
        };
        let instance = uncontrolled.with_only(resized).ok()?;
        Some(simulate(&instance, &[end]).ok()?.columns[compartment][0])
    };
    let without_release = left_by(0.0)?;
    let usual_size = if measure.size > 0.0 {
        measure.size
    } else {
        1e-3
    };
    let mut low = usual_size * LEAST_MULTIPLE;
    let mut high = usual_size * MOST_MULTIPLE;
    let largest_effect = left_by(high)? - without_release;
    if largest_effect <= 1e-6 * without_release.abs().max(low) {
        return None;
    }
    let share_of_effect = |size: f64| Some((left_by(size)? - without_release) / largest_effect);
    for _ in 0..BISECTIONS {
        let middle = (low * high).sqrt();
        if share_of_effect(middle)? > 0.5 {
            high = middle;
        } else {
            low = middle;
        }
    }
    let jump = share_of_effect(1.1 * high)? - share_of_effect(low / 1.1)?;
    (jump > 0.8).then_some(high)
}

/// The day by which all its repeats are over, if it has an end. A trigger counts as day 0.
fn last_day(measure: &Measure) -> Option<f64> {
    let days_of_repeats = match measure.interval() {
        Some(interval) => interval * measure.times?,
        None => 0.0,
    };
    let first_day = match measure.start {
        (Start::Day, day) => day,
        _ => 0.0,
    };
    Some(first_day + days_of_repeats + measure.length(first_day).unwrap_or(0.0))
}
