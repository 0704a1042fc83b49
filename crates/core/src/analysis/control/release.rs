//! The least release that lasts, where a population must pass a threshold to take hold.

use crate::limits;
use crate::model::{Instance, Measure, Start, YEAR};
use crate::run::simulate;

/// How long after the last release its effect is looked for. A whole number of years keeps the seasons out of it.
const AFTERWARDS: f64 = 10.0 * YEAR;
/// The sizes that are searched, in powers of this around the measure's own.
const FACTOR: f64 = 8.0;
const POWERS: std::ops::RangeInclusive<i32> = -4..=3;
/// Halvings of the logarithm, which leave the size known to a part in 4,000.
const HALVINGS: usize = 16;

/// `None` if the releases never end, or if what they leave behind does not jump at some size.
pub fn least_release(plain: &Instance<'_>, measure: &Measure, compartment: usize) -> Option<f64> {
    let repeats = measure
        .interval()
        .map_or(Some(0.0), |days| Some(days * measure.times?))?;
    let first = if measure.start.0 == Start::Day {
        measure.start.1
    } else {
        0.0
    };
    let end =
        (first + repeats + measure.length(first).unwrap_or(0.0) + AFTERWARDS).min(limits::DAYS);
    let left = |size: f64| {
        let instance = plain
            .with_only(Measure {
                size,
                ..measure.clone()
            })
            .ok()?;
        Some(simulate(&instance, &[end]).ok()?.columns[compartment][0])
    };
    let (without, own) = (
        left(0.0)?,
        if measure.size > 0.0 {
            measure.size
        } else {
            1e-3
        },
    );
    let [mut low, mut high] =
        [*POWERS.start(), *POWERS.end()].map(|power| own * FACTOR.powi(power));
    let most = left(high)? - without;
    if most <= 1e-6 * without.abs().max(low) {
        return None;
    }
    let share = |size: f64| Some((left(size)? - without) / most);
    for _ in 0..HALVINGS {
        let middle = (low * high).sqrt();
        *if share(middle)? > 0.5 {
            &mut high
        } else {
            &mut low
        } = middle;
    }
    (share(1.1 * high)? - share(low / 1.1)? > 0.8).then_some(high)
}
