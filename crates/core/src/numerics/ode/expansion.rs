//! The coefficients of the solution's Taylor series at one point, order by order (Jorba and Zou 2005).

use super::Attempt;
use super::lanes::{LANES, Lanes, Padded, load, moved, top};
use crate::numerics::graph::{Evaluator, ORDER_INPUTS, Recurrence};

/// How many more places than its highest order a series takes: one for order 0, and zeros for the inner sums.
pub const SPARE: usize = 3;

pub struct Expansion<const ROOM: usize> {
    values: Evaluator,
    recurrence: Evaluator,
    inputs: Padded,
    results: Padded,
    /// The coefficients of four series at a time, in the unit of time that they were begun with.
    pub states: Vec<[Lanes; ROOM]>,
    /// The two operands of each inner sum, the first from order 1 up and the second down to it, then zeros.
    operands: Vec<[[Lanes; ROOM]; 2]>,
}

impl<const ROOM: usize> Expansion<ROOM> {
    const HIGHEST: usize = ROOM - SPARE;

    pub fn new(recurrence: &Recurrence, parameters: &[f64], size: usize) -> Self {
        let blocks = size.div_ceil(LANES);
        Self {
            values: recurrence.values.bind(parameters),
            recurrence: recurrence.terms.bind(parameters),
            inputs: Padded::new(
                blocks * LANES + ORDER_INPUTS + recurrence.sums + recurrence.values.len(),
            ),
            results: Padded::new(recurrence.terms.len()),
            states: vec![[Lanes::ZERO; ROOM]; blocks],
            operands: vec![[[Lanes::ZERO; ROOM]; 2]; recurrence.sums / LANES],
        }
    }

    pub fn set_parameters(&mut self, parameters: &[f64]) {
        self.values.set_parameters(parameters);
        self.recurrence.set_parameters(parameters);
    }

    /// The operations that the coefficients up to an order take.
    pub fn cost(&self, order: usize) -> u64 {
        order as u64 * (self.recurrence.tape().cost() + (order * self.operands.len()) as u64)
    }

    /// Finds the coefficients in a time whose unit is `unit`, up to the highest order or the first that `is_enough`
    /// with its coefficients. Gives that order.
    #[inline(never)]
    pub fn expand(
        &mut self,
        attempt: &Attempt<'_>,
        unit: f64,
        mut is_enough: impl FnMut(usize, &[Lanes]) -> bool,
    ) -> usize {
        let (blocks, sums) = (self.states.len(), self.operands.len());
        self.values.evaluate(
            attempt.start,
            attempt.state,
            &mut self.inputs.values_mut()[LANES * (blocks + 1 + sums)..],
        );
        for (place, (terms, input)) in self
            .states
            .iter_mut()
            .zip(&mut self.inputs.blocks)
            .enumerate()
        {
            (terms[0], terms[1]) = (load(attempt.state, place), load(attempt.rate, place) * unit);
            *input = terms[1];
        }
        self.inputs.blocks[blocks + 1..][..sums].fill(Lanes::ZERO);
        for order in 1..Self::HIGHEST {
            let k = order as f64;
            self.inputs.blocks[blocks] = Lanes::from_array([
                if order == 1 { unit } else { 0.0 },
                k,
                1.0 / k,
                unit / (k + 1.0),
            ]);
            self.recurrence
                .evaluate(0.0, self.inputs.values(), self.results.values_mut());
            let (next, operands) = self.results.blocks.split_at(blocks);
            for ((terms, input), &next) in self
                .states
                .iter_mut()
                .zip(&mut self.inputs.blocks)
                .zip(next)
            {
                (terms[order + 1], *input) = (moved(next), moved(next));
            }
            if order + 1 == Self::HIGHEST || is_enough(order + 1, next) {
                return order + 1;
            }
            let newest = operands.iter().zip(&operands[sums..]);
            for (([first, second], sum), (&a, &b)) in self
                .operands
                .iter_mut()
                .zip(&mut self.inputs.blocks[blocks + 1..])
                .zip(newest)
            {
                (first[order - 1], second[Self::HIGHEST - order]) = (moved(a), moved(b));
                *sum = inner_sum(first, &second[Self::HIGHEST - order..], order);
            }
        }
        Self::HIGHEST
    }

    /// Clears what a failed step left, which may have no value.
    pub fn forget(&mut self) {
        self.operands
            .as_flattened_mut()
            .as_flattened_mut()
            .fill(Lanes::ZERO);
    }

    /// The fastest motion rules the last term. Without its inner sums, the recurrence multiplies by the Jacobian.
    /// `scales` weigh the components.
    pub fn rate_of_last_term(&mut self, scales: &[Lanes]) -> f64 {
        self.inputs.blocks[self.states.len()..][..1 + self.operands.len()].fill(Lanes::ZERO);
        self.inputs.blocks[self.states.len()] = Lanes::from_array([0.0, 0.0, 0.0, 1.0]);
        self.recurrence
            .evaluate(0.0, self.inputs.values(), self.results.values_mut());
        let size = |blocks: &[Lanes]| {
            top(blocks
                .iter()
                .zip(scales)
                .fold(Lanes::ZERO, |size, (own, &scale)| {
                    size.fast_max(own.abs() * scale)
                }))
        };
        size(&self.results.blocks) / size(&self.inputs.blocks)
    }
}

/// The sum of the products, four at a time. What lies past `count` in `second` must be zero.
#[inline(always)]
fn inner_sum(first: &[Lanes], second: &[Lanes], count: usize) -> Lanes {
    let fours = first
        .as_chunks::<4>()
        .0
        .iter()
        .zip(second.as_chunks::<4>().0)
        .take(count.div_ceil(4));
    fours.fold(Lanes::ZERO, |sum, (a, b)| {
        sum + ((a[0] * b[0] + a[1] * b[1]) + (a[2] * b[2] + a[3] * b[3]))
    })
}
