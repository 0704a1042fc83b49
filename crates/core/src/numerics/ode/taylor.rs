//! The method for smooth stretches: the solution's own Taylor series (Jorba and Zou 2005).
//!
//! The last terms set the length of the step. A series knows only its starting point, so the step
//! stands only if its slope at the end agrees with the rates there.

use super::lanes::{LANES, Lanes, Padded, load, moved, store, top};
use super::system::System;
use super::tolerance::{are_extreme, larger};
use super::{Attempt, Tolerance, is_too_short};
use crate::numerics::graph::{Evaluator, ORDER_INPUTS, Recurrence};

const ORDER: usize = 20;
/// The share of the allowed error that the last term may be. The pair's estimate is as cautious.
const LAST_TERM: f64 = 0.002;
/// Steps between two estimates of the fastest rate.
const ESTIMATE_EVERY: u32 = 4;

/// The coefficients of four series, in a time whose unit is the length of step that was tried.
type Terms = [Lanes; ORDER + 1];

pub struct Taylor {
    values: Evaluator,
    recurrence: Evaluator,
    inputs: Padded,
    results: Padded,
    states: Vec<Terms>,
    /// The two operands of each inner sum, the first from order 1 up and the second down to it, then zeros.
    operands: Vec<[[Lanes; ORDER + 3]; 2]>,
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
        (odd, even) = (odd * square + term(2 * pair - 1), even * square + term(2 * pair));
    }
    odd + even * x
}

impl Taylor {
    pub fn new(recurrence: &Recurrence, parameters: &[f64], size: usize) -> Self {
        let blocks = size.div_ceil(LANES);
        Self {
            values: recurrence.values.bind(parameters),
            recurrence: recurrence.terms.bind(parameters),
            inputs: Padded::new(blocks * LANES + ORDER_INPUTS + recurrence.sums + recurrence.values.len()),
            results: Padded::new(recurrence.terms.len()),
            states: vec![[Lanes::ZERO; ORDER + 1]; blocks],
            operands: vec![[[Lanes::ZERO; ORDER + 3]; 2]; recurrence.sums / LANES],
            scales: vec![Lanes::ZERO; blocks],
            end_state: Padded::new(size),
            end_rate: Padded::new(size),
            length: 0.0,
            steps: 0,
            fastest_rate: 0.0,
            is_ordinary: false,
        }
    }

    pub fn set_parameters(&mut self, parameters: &[f64]) {
        self.values.set_parameters(parameters);
        self.recurrence.set_parameters(parameters);
    }

    /// Finds the coefficients, in a time whose unit is `unit`.
    #[inline(never)]
    fn expand(&mut self, attempt: &Attempt<'_>, unit: f64) {
        let (blocks, sums) = (self.states.len(), self.operands.len());
        self.values.evaluate(
            attempt.start,
            attempt.state,
            &mut self.inputs.values_mut()[LANES * (blocks + 1 + sums)..],
        );
        for (place, (terms, input)) in self.states.iter_mut().zip(&mut self.inputs.blocks).enumerate() {
            (terms[0], terms[1]) = (load(attempt.state, place), load(attempt.rate, place) * unit);
            *input = terms[1];
        }
        self.inputs.blocks[blocks + 1..][..sums].fill(Lanes::ZERO);
        for order in 1..ORDER {
            let k = order as f64;
            self.inputs.blocks[blocks] =
                Lanes::from_array([if order == 1 { unit } else { 0.0 }, k, 1.0 / k, unit / (k + 1.0)]);
            self.recurrence.evaluate(0.0, self.inputs.values(), self.results.values_mut());
            let (next, operands) = self.results.blocks.split_at(blocks);
            for ((terms, input), &next) in self.states.iter_mut().zip(&mut self.inputs.blocks).zip(next) {
                (terms[order + 1], *input) = (moved(next), moved(next));
            }
            if order + 1 == ORDER {
                break;
            }
            let newest = operands.iter().zip(&operands[sums..]);
            for (([first, second], sum), (&a, &b)) in
                self.operands.iter_mut().zip(&mut self.inputs.blocks[blocks + 1..]).zip(newest)
            {
                (first[order - 1], second[ORDER - order]) = (moved(a), moved(b));
                *sum = inner_sum(first, &second[ORDER - order..], order);
            }
        }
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
        self.expand(&attempt, unit);
        system.effort.evaluations += ORDER as u64;
        system.effort.operations +=
            ORDER as u64 * (self.recurrence.tape().cost() + (ORDER * self.operands.len()) as u64);

        let mut last = [Lanes::ZERO; 2];
        for (place, (terms, scale)) in self.states.iter().zip(&mut self.scales).enumerate() {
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
        for (terms, value) in self.states.iter().zip(&mut self.end_state.blocks) {
            *value = terms[0] + polynomial(|k| terms[k], self.length) * self.length;
        }
        system.count(1);
        system.stage_rates(end, self.end_state.values(), self.end_rate.values_mut());

        let (mut are_close, mut extreme) = (true, Lanes::ZERO);
        for (place, ((terms, &value), &rate)) in
            self.states.iter().zip(&self.end_state.blocks).zip(&self.end_rate.blocks).enumerate()
        {
            // The terms left out have a slope of some ORDER times their size.
            let defect = (polynomial(|k| terms[k] * k as f64, self.length) - rate * unit) * self.length;
            let allowed = tolerance.plain_weights(place, terms[0], value) * (ORDER / 2) as f64;
            are_close &= defect.abs().simd_lt(allowed).all();
            extreme |= are_extreme(value);
        }
        self.is_ordinary = extreme.none();
        if self.steps.is_multiple_of(ESTIMATE_EVERY) {
            self.fastest_rate = self.rate_of_last_term();
        }
        self.steps += 1;
        are_close.then_some(end)
    }

    /// Clears what a failed step left, which may have no value.
    pub fn forget(&mut self) {
        self.operands.as_flattened_mut().as_flattened_mut().fill(Lanes::ZERO);
    }

    /// The fastest motion rules the last term. Without its inner sums, the recurrence multiplies by the Jacobian.
    fn rate_of_last_term(&mut self) -> f64 {
        self.inputs.blocks[self.states.len()..][..1 + self.operands.len()].fill(Lanes::ZERO);
        self.inputs.blocks[self.states.len()] = Lanes::from_array([0.0, 0.0, 0.0, 1.0]);
        self.recurrence.evaluate(0.0, self.inputs.values(), self.results.values_mut());
        let size = |blocks: &[Lanes]| {
            top(blocks
                .iter()
                .zip(&self.scales)
                .fold(Lanes::ZERO, |size, (own, &scale)| size.fast_max(own.abs() * scale)))
        };
        size(&self.results.blocks) / size(&self.inputs.blocks)
    }

    pub fn end_state(&self) -> &[f64] {
        self.end_state.values()
    }

    pub fn end_rate(&self) -> &[f64] {
        self.end_rate.values()
    }

    /// The change in one component over the first `share` of the step.
    pub fn rise(&self, component: usize, share: f64) -> f64 {
        let (terms, x) = (&self.states[component / LANES], share * self.length);
        polynomial(|k| terms[k].as_array()[component % LANES], x) * x
    }

    /// Writes as much as fits of the state after the first `share` of the step.
    pub fn interpolate(&self, share: f64, state: &mut [f64]) {
        let x = share * self.length;
        for (place, terms) in self.states.iter().enumerate() {
            store(state, place, terms[0] + polynomial(|k| terms[k], x) * x);
        }
    }
}

/// The sum of the products, four at a time. What lies past `count` in `second` must be zero.
#[inline(always)]
fn inner_sum(first: &[Lanes], second: &[Lanes], count: usize) -> Lanes {
    let fours = first.as_chunks::<4>().0.iter().zip(second.as_chunks::<4>().0).take(count.div_ceil(4));
    fours.fold(Lanes::ZERO, |sum, (a, b)| sum + ((a[0] * b[0] + a[1] * b[1]) + (a[2] * b[2] + a[3] * b[3])))
}
