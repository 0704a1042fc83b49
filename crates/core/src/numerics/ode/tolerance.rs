//! How much error a step may make in each component.
//!
//! Each component is judged against its own size, because the depth of a trough of 1e-40 sets the
//! date of the next outbreak. That alone would stall in two places, so there are two allowances:
//! for a component that starts from nothing, and for a rate that is mostly rounding.

use super::lanes::{Lanes, load};

/// A value past this has blown up.
pub const LARGEST: f64 = 1e290;
/// Values below this are set to zero, before they reach the slow subnormal numbers.
pub const SMALLEST: f64 = 1e-290;
/// Growth in one step past which a component counts as starting from nothing. Exponential growth
/// never gets this far, since a shorter step is rejected first.
const SURGE: f64 = 1e4;
/// Such components are judged against this share of the largest of them.
const SURGE_SHARE: f64 = 1e-3;
/// The multiple of a rate's rounding error that is forgiven.
const ROUNDING_MARGIN: f64 = 30.0 * f64::EPSILON;
/// Rounding never excuses more than this share of the largest component (or of 1), nor anything in a
/// step that is too short for the clock, so a pole is not crossed.
const ROUNDING_CAP: f64 = 1e-10;

/// `f64::max` without its care for NaN, which in WebAssembly costs a call.
#[inline(always)]
pub fn larger(a: f64, b: f64) -> f64 {
    if a < b { b } else { a }
}

#[derive(Clone, Debug)]
pub struct Tolerance {
    pub relative: f64,
    /// For each component, a size below which it is no longer followed more closely.
    pub floors: Vec<f64>,
}

impl Tolerance {
    /// Follows every component however small it gets.
    pub fn relative(relative: f64, dimension: usize) -> Self {
        Self {
            relative,
            floors: vec![SMALLEST; dimension],
        }
    }

    /// For one block, the error allowed without either allowance.
    #[inline(always)]
    pub(super) fn plain_weights(&self, block: usize, old: Lanes, new: Lanes) -> Lanes {
        load(&self.floors, block)
            .fast_max(Lanes::splat(SMALLEST))
            .fast_max(old.abs().fast_max(new.abs()))
            * self.relative
    }

    /// The error allowed in each component of a step from `old` to `new`.
    pub(super) fn weights(&self, old: &[f64], new: &[f64], weights: &mut [f64]) {
        let mut largest_surge = 0.0;
        for (((weight, old), new), &floor) in weights.iter_mut().zip(old).zip(new).zip(&self.floors)
        {
            *weight = self.relative * larger(larger(new.abs(), old.abs()), floor);
            if new.abs() > SURGE * old.abs() {
                largest_surge = larger(largest_surge, new.abs());
            }
        }
        if largest_surge > 0.0 {
            let starting = weights
                .iter_mut()
                .zip(old)
                .zip(new)
                .filter(|((_, old), new)| **old == 0.0 || new.abs() > SURGE * old.abs());
            starting.for_each(|((weight, _), _)| {
                *weight = larger(*weight, self.relative * SURGE_SHARE * largest_surge)
            });
        }
    }
}

/// Marks the values that are too large, or too small without being zero.
#[inline(always)]
pub(super) fn are_extreme(values: Lanes) -> Lanes {
    let size = values.abs();
    size.simd_gt(Lanes::splat(LARGEST))
        | (size.simd_lt(Lanes::splat(SMALLEST)) & size.simd_gt(Lanes::ZERO))
}

/// Widens `weights` by the error that rounding in the rates causes. `memory` gives the time over
/// which a component gathers that error.
pub(super) fn allow_for_rounding(
    weights: &mut [f64],
    state: &[f64],
    rounding: &[f64],
    memory: impl Fn(usize) -> f64,
) {
    let cap = ROUNDING_CAP
        * state
            .iter()
            .fold(1.0, |largest: f64, value| largest.max(value.abs()));
    for (component, (weight, rounding)) in weights.iter_mut().zip(rounding).enumerate() {
        if rounding.is_finite() {
            *weight += (ROUNDING_MARGIN * rounding * memory(component)).min(cap);
        }
    }
}
