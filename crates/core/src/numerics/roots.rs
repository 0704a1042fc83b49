//! Roots of functions of one variable.

use super::NoConvergence;

const MAX_BISECTIONS: usize = 80;
const MAX_SECANT_STEPS: usize = 300;

/// Bisection. Narrows `low..high` to a point at which `has_changed` starts to hold, given that it
/// holds at `high` and not at `low`. Gives the points on either side, usually adjacent floats.
pub fn bisect(mut low: f64, mut high: f64, mut has_changed: impl FnMut(f64) -> bool) -> (f64, f64) {
    for _ in 0..MAX_BISECTIONS {
        let middle = 0.5 * (low + high);
        if middle <= low || middle >= high {
            break;
        }
        if has_changed(middle) {
            high = middle;
        } else {
            low = middle;
        }
    }
    (low, high)
}

/// A point, and a function's value there.
#[derive(Clone, Copy)]
struct Sample {
    x: f64,
    value: f64,
}

/// The lowest point strictly inside a range at which `function` passes through zero. The range is
/// scanned in 64 even parts, and by powers of ten at its lower end.
pub fn lowest((low, high): (f64, f64), mut function: impl FnMut(f64) -> f64) -> Option<f64> {
    let powers_of_ten = (2..15).rev().map(|power| 0.1f64.powi(power));
    let even_parts = (1..64).map(|part| f64::from(part) / 64.0);
    let mut previous: Option<Sample> = None;
    for share in powers_of_ten.chain(even_parts).chain([1.0 - 1e-12]) {
        let x = low + share * (high - low);
        let value = function(x);
        if value.is_nan() {
            previous = None;
            continue;
        }
        let is_positive = value > 0.0;
        if let Some(previous) = previous
            && (previous.value > 0.0) != is_positive
        {
            let (before, root) = bisect(previous.x, x, |x| (function(x) > 0.0) == is_positive);
            // The sign changes at a pole too, but there the function grows as the bracket narrows.
            let residual = function(before).abs().min(function(root).abs());
            if residual <= previous.value.abs().min(value.abs()) {
                return Some(root);
            }
        }
        previous = Some(Sample { x, value });
    }
    None
}

/// Where [`secant`] starts, and when it stops.
pub struct SecantSearch {
    /// A point and the function's value there.
    pub start: (f64, f64),
    /// A guess at the slope.
    pub slope: f64,
    /// The function is positive at the first and negative at the second. Either may be infinite.
    pub bracket: (f64, f64),
    /// The absolute and the relative tolerance of the root.
    pub absolute: f64,
    pub relative: f64,
    /// The English name of what is sought, for [`NoConvergence`].
    pub goal: &'static str,
}

/// The secant method, safeguarded by bisection. While the bracket is open at one end, the steps
/// are limited to a length that doubles each time it is reached.
pub fn secant<E: From<NoConvergence>>(
    search: SecantSearch,
    mut function: impl FnMut(f64) -> Result<f64, E>,
) -> Result<f64, E> {
    let (mut x, mut value) = search.start;
    let (mut positive_end, mut negative_end) = search.bracket;
    let mut slope = search.slope;
    let mut longest_step = 1.0;
    let mut checked_width = f64::INFINITY;
    for iteration in 0..MAX_SECANT_STEPS {
        if value == 0.0 {
            return Ok(x);
        }
        if value > 0.0 {
            positive_end = x;
        } else {
            negative_end = x;
        }
        let low = positive_end.min(negative_end);
        let high = positive_end.max(negative_end);
        let width = high - low;
        let tolerance = search.absolute + search.relative * x.abs();

        let mut next = x - value / slope;
        let step_length = (next - x).abs();
        let is_inside = low <= next && next <= high;
        if width <= tolerance || (iteration > 0 && is_inside && step_length <= tolerance) {
            return Ok(if is_inside { next } else { x });
        }
        if width.is_finite() {
            // Every four steps, the bracket must have halved.
            let mut has_stalled = false;
            if iteration % 4 == 3 {
                has_stalled = width > 0.5 * checked_width;
                checked_width = width;
            }
            if !is_inside || has_stalled {
                next = 0.5 * (low + high);
            }
        } else if !is_inside || step_length > longest_step {
            next = if high.is_finite() {
                x - longest_step
            } else {
                x + longest_step
            };
            longest_step *= 2.0;
        }
        if next == x {
            return Ok(x);
        }

        let next_value = function(next)?;
        slope = (next_value - value) / (next - x);
        x = next;
        value = next_value;
    }
    Err(NoConvergence(search.goal).into())
}
