//! How much error a step may make in each component: the weights of the error norm.
//!
//! The tolerance is purely relative, because the depth of a trough of 1e-40 sets the date of the
//! next outbreak. That alone would stall the solver in two cases, so there are two allowances: for
//! a component that starts from nothing, and for a rate that is mostly rounding error.

use super::lanes::{Lanes, load};

/// A value past this has blown up.
pub const LARGEST: f64 = 1e290;
/// Values below this are set to zero, before they reach the slow subnormal numbers.
pub const SMALLEST: f64 = 1e-290;
/// Growth in one step past which a component counts as starting from nothing. Exponential growth
/// never gets this far, since a shorter step is rejected first.
const STARTING_GROWTH: f64 = 1e4;
/// Such components are judged against this share of the largest of them.
const STARTING_SHARE: f64 = 1e-3;
/// The multiple of a rate's bound on rounding that is allowed as error.
const ROUNDING_MARGIN: f64 = 30.0 * f64::EPSILON;
/// The allowance for rounding is at most this share of the largest component, or of 1. The methods
/// give none in a step that is too short for the precision of `t`, so that a pole is not crossed.
const ROUNDING_CAP: f64 = 1e-10;

/// `f64::max` without its care for NaN, which in WebAssembly costs a call.
#[inline(always)]
pub fn larger(first: f64, second: f64) -> f64 {
    if first < second { second } else { first }
}

/// The largest absolute value, or `at_least` if that is larger.
pub fn largest_magnitude(values: &[f64], at_least: f64) -> f64 {
    values
        .iter()
        .fold(at_least, |largest, value| largest.max(value.abs()))
}

#[derive(Clone, Debug)]
pub struct Tolerance {
    pub relative: f64,
    /// For each component, a size below which its tolerance no longer shrinks.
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

    /// For one block, the error allowed in a step from `old` to `new` without either allowance.
    #[inline(always)]
    pub(super) fn block_weights(&self, block: usize, old: Lanes, new: Lanes) -> Lanes {
        let floors = load(&self.floors, block).fast_max(Lanes::splat(SMALLEST));
        let sizes = old.abs().fast_max(new.abs());
        floors.fast_max(sizes) * self.relative
    }

    /// Writes the error allowed in each component of a step from `old` to `new`, with the allowance
    /// for components that start from nothing.
    pub(super) fn weights(&self, old: &[f64], new: &[f64], weights: &mut [f64]) {
        let is_starting = |old: f64, new: f64| new.abs() > STARTING_GROWTH * old.abs();
        let mut largest_starting = 0.0;
        let ends = || old.iter().zip(new);
        for ((weight, &floor), (&old, &new)) in weights.iter_mut().zip(&self.floors).zip(ends()) {
            let size = larger(new.abs(), old.abs());
            *weight = self.relative * larger(size, floor);
            if is_starting(old, new) {
                largest_starting = larger(largest_starting, new.abs());
            }
        }
        if largest_starting > 0.0 {
            let allowance = self.relative * STARTING_SHARE * largest_starting;
            for (weight, (&old, &new)) in weights.iter_mut().zip(ends()) {
                if old == 0.0 || is_starting(old, new) {
                    *weight = larger(*weight, allowance);
                }
            }
        }
    }
}

/// A mask of the values that are too large, or too small without being zero.
#[inline(always)]
pub(super) fn out_of_range(values: Lanes) -> Lanes {
    let sizes = values.abs();
    let too_large = sizes.simd_gt(Lanes::splat(LARGEST));
    let too_small = sizes.simd_lt(Lanes::splat(SMALLEST)) & sizes.simd_gt(Lanes::ZERO);
    too_large | too_small
}

/// Adds to `weights` the error that rounding in the rates causes. `accumulation_time` gives the
/// time over which a component gathers that error.
pub(super) fn allow_for_rounding(
    weights: &mut [f64],
    state: &[f64],
    rounding_bounds: &[f64],
    accumulation_time: impl Fn(usize) -> f64,
) {
    let cap = ROUNDING_CAP * largest_magnitude(state, 1.0);
    for (component, (weight, bound)) in weights.iter_mut().zip(rounding_bounds).enumerate() {
        if bound.is_finite() {
            *weight += (ROUNDING_MARGIN * bound * accumulation_time(component)).min(cap);
        }
    }
}
