//! The Taylor coefficients of the solution at one point, by automatic differentiation, each order
//! from those before it (Jorba and Zou 2005).
//!
//! A [`TaylorRecurrence`] does all of the work of one order but its inner sums, the convolutions
//! Σ aⱼbₖ₋ⱼ over 0 < j < k. Those are formed here, four at a time.

use super::Trial;
use crate::numerics::graph::{Evaluator, ORDER_INPUTS, TaylorRecurrence};
use crate::numerics::ode::lanes::{LANES, Lanes, Padded, load, max_lane, vector_copy};

/// How many more slots than its highest order a series needs: one for order 0, and zeros to pad the
/// inner sums.
pub const EXTRA_SLOTS: usize = 3;

/// The coefficients of the two operands of four inner sums.
#[derive(Clone)]
struct Operands<const SLOTS: usize> {
    /// One operand's coefficients, from order 1 upwards.
    ascending: [Lanes; SLOTS],
    /// The other operand's coefficients, from the highest order down to 1, and then zeros.
    descending: [Lanes; SLOTS],
}

impl<const SLOTS: usize> Operands<SLOTS> {
    const ZERO: Self = Self {
        ascending: [Lanes::ZERO; SLOTS],
        descending: [Lanes::ZERO; SLOTS],
    };
}

pub struct TaylorCoefficients<const SLOTS: usize> {
    /// Gives the values of order 0 that the recurrence reads.
    order_zero: Evaluator,
    recurrence: Evaluator,
    /// The recurrence's inputs: the state's newest coefficients, one block that describes the
    /// order, the inner sums, and the values of order 0.
    inputs: Padded,
    /// The recurrence's results: the state's next coefficients, and then the newest coefficients of
    /// the first and of the second operands.
    results: Padded,
    /// For each block of four components, its coefficients by order.
    pub blocks: Vec<[Lanes; SLOTS]>,
    operands: Vec<Operands<SLOTS>>,
}

impl<const SLOTS: usize> TaylorCoefficients<SLOTS> {
    const MAX_ORDER: usize = SLOTS - EXTRA_SLOTS;

    pub fn new(recurrence: &TaylorRecurrence, parameters: &[f64], dimension: usize) -> Self {
        let block_count = dimension.div_ceil(LANES);
        let input_count =
            block_count * LANES + ORDER_INPUTS + recurrence.sums + recurrence.values.len();
        Self {
            order_zero: recurrence.values.bind(parameters),
            recurrence: recurrence.terms.bind(parameters),
            inputs: Padded::new(input_count),
            results: Padded::new(recurrence.terms.len()),
            blocks: vec![[Lanes::ZERO; SLOTS]; block_count],
            operands: vec![Operands::ZERO; recurrence.sums / LANES],
        }
    }

    pub fn set_parameters(&mut self, parameters: &[f64]) {
        self.order_zero.set_parameters(parameters);
        self.recurrence.set_parameters(parameters);
    }

    /// The arithmetic operations that the coefficients up to an order take.
    pub fn cost(&self, order: usize) -> u64 {
        let inner_sums = (order * self.operands.len()) as u64;
        order as u64 * (self.recurrence.tape().cost() + inner_sums)
    }

    /// Computes the coefficients at the start of a trial, with time measured in `time_unit`. It
    /// stops at the highest order, or at the first that `is_enough` given its coefficients, and
    /// gives that order.
    #[inline(never)]
    pub fn compute(
        &mut self,
        trial: &Trial<'_>,
        time_unit: f64,
        mut is_enough: impl FnMut(usize, &[Lanes]) -> bool,
    ) -> usize {
        self.set_orders_zero_and_one(trial, time_unit);
        for order in 1..Self::MAX_ORDER {
            self.compute_order_after(order, time_unit);
            let new_terms = &self.results.blocks[..self.blocks.len()];
            if order + 1 == Self::MAX_ORDER || is_enough(order + 1, new_terms) {
                return order + 1;
            }
            self.update_inner_sums(order);
        }
        Self::MAX_ORDER
    }

    #[inline(always)]
    fn set_orders_zero_and_one(&mut self, trial: &Trial<'_>, time_unit: f64) {
        let first_sum = self.blocks.len() + 1;
        let first_value = first_sum + self.operands.len();
        let values = &mut self.inputs.values_mut()[LANES * first_value..];
        self.order_zero
            .evaluate(trial.span.start, trial.state, values);
        let blocks = self.blocks.iter_mut().zip(&mut self.inputs.blocks);
        for (index, (terms, input)) in blocks.enumerate() {
            terms[0] = load(trial.state, index);
            terms[1] = load(trial.rate, index) * time_unit;
            *input = terms[1];
        }
        self.inputs.blocks[first_sum..first_value].fill(Lanes::ZERO);
    }

    /// The rates' coefficients of order k, divided by k + 1, are the state's of order k + 1.
    #[inline(always)]
    fn compute_order_after(&mut self, order: usize, time_unit: f64) {
        let k = order as f64;
        let time_coefficient = if order == 1 { time_unit } else { 0.0 };
        let result_factor = time_unit / (k + 1.0);
        self.inputs.blocks[self.blocks.len()] =
            Lanes::from_array([time_coefficient, k, 1.0 / k, result_factor]);
        self.evaluate_recurrence();
        let blocks = self.blocks.iter_mut().zip(&mut self.inputs.blocks);
        for ((terms, input), &result) in blocks.zip(&self.results.blocks) {
            terms[order + 1] = vector_copy(result);
            *input = vector_copy(result);
        }
    }

    /// Stores the operands' coefficients of `order`, and forms the inner sums of the next order.
    #[inline(always)]
    fn update_inner_sums(&mut self, order: usize) {
        let block_count = self.blocks.len();
        let (firsts, seconds) = self.results.blocks[block_count..].split_at(self.operands.len());
        let newest = firsts.iter().zip(seconds);
        let sums = &mut self.inputs.blocks[block_count + 1..];
        let descending_slot = Self::MAX_ORDER - order;
        for ((operands, sum), (&first, &second)) in self.operands.iter_mut().zip(sums).zip(newest) {
            operands.ascending[order - 1] = vector_copy(first);
            operands.descending[descending_slot] = vector_copy(second);
            let descending = &operands.descending[descending_slot..];
            *sum = dot_product(&operands.ascending, descending, order);
        }
    }

    #[inline(always)]
    fn evaluate_recurrence(&mut self) {
        self.recurrence
            .evaluate(0.0, self.inputs.values(), self.results.values_mut());
    }

    /// Clears what a failed step has left, since NaN would survive multiplication by the padding.
    pub fn clear_operands(&mut self) {
        self.operands.fill(Operands::ZERO);
    }

    /// Estimates the spectral radius of the Jacobian by one step of power iteration from the last
    /// coefficients, in which the fastest mode dominates. Without its inner sums, the recurrence
    /// multiplies by the Jacobian.
    pub fn spectral_radius(&mut self, inverse_weights: &[Lanes]) -> f64 {
        let order_block = self.blocks.len();
        self.inputs.blocks[order_block] = Lanes::from_array([0.0, 0.0, 0.0, 1.0]);
        self.inputs.blocks[order_block + 1..][..self.operands.len()].fill(Lanes::ZERO);
        self.evaluate_recurrence();
        weighted_maximum(&self.results.blocks, inverse_weights)
            / weighted_maximum(&self.inputs.blocks, inverse_weights)
    }
}

fn weighted_maximum(blocks: &[Lanes], inverse_weights: &[Lanes]) -> f64 {
    let mut largest = Lanes::ZERO;
    for (block, &inverse_weight) in blocks.iter().zip(inverse_weights) {
        largest = largest.fast_max(block.abs() * inverse_weight);
    }
    max_lane(largest)
}

/// The sum of the first `count` products, taken four at a time. What lies past `count` in `second`
/// must be zero.
#[inline(always)]
fn dot_product(first: &[Lanes], second: &[Lanes], count: usize) -> Lanes {
    let (first_fours, _) = first.as_chunks::<4>();
    let (second_fours, _) = second.as_chunks::<4>();
    let mut sum = Lanes::ZERO;
    for (a, b) in first_fours.iter().zip(second_fours).take(count.div_ceil(4)) {
        sum += (a[0] * b[0] + a[1] * b[1]) + (a[2] * b[2] + a[3] * b[3]);
    }
    sum
}
