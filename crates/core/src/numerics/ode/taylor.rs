//! The method for smooth stretches: the solution's own Taylor series (Jorba and Zou 2005).
//!
//! The last terms set the length of the step. A series knows only its starting point, so the step
//! stands only if its slope at the end agrees with the rates there.

use super::expansion::{Expansion, SPARE};
use super::lanes::{LANES, Lanes, Padded, store, top};
use super::system::System;
use super::tolerance::{are_extreme, larger};
use super::{Attempt, Tolerance, is_too_short};
use crate::numerics::graph::Recurrence;

pub const ORDER: usize = 20;
/// Steps of the pair that one of the series stands for.
pub const PARTS: u32 = 6;
/// The share of the allowed error that the last term may be. The pair's estimate is as cautious.
pub const LAST_TERM: f64 = 0.002;
/// Steps between two estimates of the fastest rate.
const ESTIMATE_EVERY: u32 = 4;

pub struct Taylor {
    /// In a time whose unit is the length of step that was tried.
    expansion: Expansion<{ ORDER + SPARE }>,
    /// One over the error allowed in each component.
    scales: Vec<Lanes>,
    end_state: Padded,
    end_rate: Padded,
    /// The last step, in that unit.
    length: f64,
    steps: u32,
    pub fastest_rate: f64,
    /// Whether no value at the end of the last step is near overflow or underflow.
    pub is_ordinary: bool,
}

/// The sum of term(k)·xᵏ⁻¹ from k = 1, with odd and even orders side by side.
#[inline(always)]
fn polynomial<T>(term: impl Fn(usize) -> T, x: f64) -> T
where
    T: std::ops::Add<Output = T> + std::ops::Mul<f64, Output = T>,
{
    let (mut odd, mut even, square) = (term(ORDER - 1), term(ORDER), x * x);
    for pair in (1..ORDER / 2).rev() {
        (odd, even) = (
            odd * square + term(2 * pair - 1),
            even * square + term(2 * pair),
        );
    }
    odd + even * x
}

impl Taylor {
    pub fn new(recurrence: &Recurrence, parameters: &[f64], size: usize) -> Self {
        Self {
            expansion: Expansion::new(recurrence, parameters, size),
            scales: vec![Lanes::ZERO; size.div_ceil(LANES)],
            end_state: Padded::new(size),
            end_rate: Padded::new(size),
            length: 0.0,
            steps: 0,
            fastest_rate: 0.0,
            is_ordinary: false,
        }
    }

    pub fn set_parameters(&mut self, parameters: &[f64]) {
        self.expansion.set_parameters(parameters);
    }

    /// Takes the longest step that is accurate, up to `limit`, and gives its end. `attempt` suggests a length.
    /// `None` leaves the step to another method.
    pub fn step(
        &mut self,
        system: &mut System<'_>,
        tolerance: &Tolerance,
        attempt: Attempt<'_>,
        limit: f64,
    ) -> Option<f64> {
        let unit = attempt.end - attempt.start;
        self.expansion.expand(&attempt, unit, |_, _| false);
        system.effort.evaluations += ORDER as u64;
        system.effort.operations += self.expansion.cost(ORDER);

        let mut last = [Lanes::ZERO; 2];
        for (place, (terms, scale)) in self
            .expansion
            .states
            .iter()
            .zip(&mut self.scales)
            .enumerate()
        {
            *scale = Lanes::ONE / tolerance.plain_weights(place, terms[0], terms[0]);
            last = [0, 1].map(|back| last[back].fast_max(terms[ORDER - back].abs() * *scale));
        }
        // The term before the last stands in where every other one is missing.
        let reach = (LAST_TERM / larger(top(last[0]), 0.1 * top(last[1]))).powf(1.0 / ORDER as f64);
        let end = (attempt.start + unit * reach.min(6.0)).min(limit);
        self.length = (end - attempt.start) / unit;
        if reach < 0.1 || is_too_short(attempt.start, end) {
            return None;
        }
        for (terms, value) in self.expansion.states.iter().zip(&mut self.end_state.blocks) {
            *value = terms[0] + polynomial(|k| terms[k], self.length) * self.length;
        }
        system.count(1);
        system.stage_rates(end, self.end_state.values(), self.end_rate.values_mut());

        let (mut are_close, mut extreme) = (true, Lanes::ZERO);
        for (place, ((terms, &value), &rate)) in self
            .expansion
            .states
            .iter()
            .zip(&self.end_state.blocks)
            .zip(&self.end_rate.blocks)
            .enumerate()
        {
            // The terms left out have a slope of some ORDER times their size.
            let defect =
                (polynomial(|k| terms[k] * k as f64, self.length) - rate * unit) * self.length;
            let allowed = tolerance.plain_weights(place, terms[0], value) * (ORDER / 2) as f64;
            are_close &= defect.abs().simd_lt(allowed).all();
            extreme |= are_extreme(value);
        }
        self.is_ordinary = extreme.none();
        if self.steps.is_multiple_of(ESTIMATE_EVERY) {
            self.fastest_rate = self.expansion.rate_of_last_term(&self.scales);
        }
        self.steps += 1;
        are_close.then_some(end)
    }

    /// Clears what a failed step left, which may have no value.
    pub fn forget(&mut self) {
        self.expansion.forget();
    }

    /// Whether some component of the last series had no term below this order, but one from there on.
    pub fn starts_as_late_as(&self, order: usize) -> bool {
        let are_zero = |terms: &[Lanes]| {
            terms
                .iter()
                .fold(Lanes::ZERO, |sum, term| sum + term.abs())
                .simd_eq(Lanes::ZERO)
        };
        self.expansion
            .states
            .iter()
            .any(|terms| (are_zero(&terms[..order]) & !are_zero(&terms[order..])).any())
    }

    pub fn end_state(&self) -> &[f64] {
        self.end_state.values()
    }

    pub fn end_rate(&self) -> &[f64] {
        self.end_rate.values()
    }

    /// The change in one component over the first `share` of the step.
    pub fn rise(&self, component: usize, share: f64) -> f64 {
        let (terms, x) = (
            &self.expansion.states[component / LANES],
            share * self.length,
        );
        polynomial(|k| terms[k].as_array()[component % LANES], x) * x
    }

    /// Writes as much as fits of the state after the first `share` of the step.
    pub fn interpolate(&self, share: f64, state: &mut [f64]) {
        let x = share * self.length;
        for (place, terms) in self.expansion.states.iter().enumerate() {
            store(state, place, terms[0] + polynomial(|k| terms[k], x) * x);
        }
    }
}
