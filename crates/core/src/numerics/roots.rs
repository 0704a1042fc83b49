//! Roots of functions of one number.

use super::NoConvergence;

/// Narrows `low..high` to the first point at which `has_changed` holds, given that it holds at
/// `high` and not at `low`. Gives the points on either side, which are usually adjacent floats.
pub fn bisect(mut low: f64, mut high: f64, mut has_changed: impl FnMut(f64) -> bool) -> (f64, f64) {
    for _ in 0..80 {
        let middle = 0.5 * (low + high);
        if middle <= low || middle >= high {
            break;
        }
        *if has_changed(middle) {
            &mut high
        } else {
            &mut low
        } = middle;
    }
    (low, high)
}

/// The lowest point strictly inside a range at which `function` passes through zero. The range is
/// scanned in 64 even parts, and by powers of ten at its lower end.
pub fn lowest((low, high): (f64, f64), mut function: impl FnMut(f64) -> f64) -> Option<f64> {
    let shares = (2..15)
        .rev()
        .map(|power| 0.1f64.powi(power))
        .chain((1..64).map(|part| f64::from(part) / 64.0))
        .chain([1.0 - 1e-12]);
    let mut last: Option<(f64, f64)> = None;
    for point in shares.map(|share| low + share * (high - low)) {
        let value = function(point);
        if let Some((before, earlier)) =
            last.filter(|last| (last.1 > 0.0) != (value > 0.0) && !value.is_nan())
        {
            let (near, root) = bisect(before, point, |x| (function(x) > 0.0) == (value > 0.0));
            // The sign changes at a pole too.
            if function(near).abs().min(function(root).abs()) <= earlier.abs().min(value.abs()) {
                return Some(root);
            }
        }
        last = Some((point, value)).filter(|_| !value.is_nan());
    }
    None
}

/// Where a search for a root starts.
pub struct Search {
    /// A point and the function's value there.
    pub start: (f64, f64),
    /// A guess at the slope.
    pub slope: f64,
    /// The function is positive at the first and negative at the second. Either may be infinite.
    pub bracket: (f64, f64),
    pub absolute: f64,
    pub relative: f64,
    /// What is sought, for the message if it is not found.
    pub goal: &'static str,
}

/// The secant method, kept inside a bracket that it falls back on halving.
pub fn secant<E: From<NoConvergence>>(
    search: Search,
    mut function: impl FnMut(f64) -> Result<f64, E>,
) -> Result<f64, E> {
    let Search {
        start: (mut x, mut value),
        mut slope,
        bracket: (mut positive, mut negative),
        ..
    } = search;
    let mut reach = 1.0;
    let mut earlier_width = f64::INFINITY;
    for iteration in 0..300 {
        if value == 0.0 {
            return Ok(x);
        }
        *if value > 0.0 {
            &mut positive
        } else {
            &mut negative
        } = x;
        let (low, high) = (positive.min(negative), positive.max(negative));
        let tolerance = search.absolute + search.relative * x.abs();
        let mut next = x - value / slope;
        let inside = low <= next && next <= high;
        if high - low <= tolerance || (iteration > 0 && inside && (next - x).abs() <= tolerance) {
            return Ok(if inside { next } else { x });
        }
        if (high - low).is_finite() {
            let stalled = iteration % 4 == 3
                && high - low > 0.5 * std::mem::replace(&mut earlier_width, high - low);
            if !inside || stalled {
                next = 0.5 * (low + high);
            }
        } else if !inside || (next - x).abs() > reach {
            next = if high.is_finite() {
                x - reach
            } else {
                x + reach
            };
            reach *= 2.0;
        }
        if next == x {
            return Ok(x);
        }
        let next_value = function(next)?;
        slope = (next_value - value) / (next - x);
        (x, value) = (next, next_value);
    }
    Err(NoConvergence(search.goal).into())
}
