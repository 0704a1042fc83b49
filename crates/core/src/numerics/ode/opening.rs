//! The first steps of a system in which some components lie many flows away from any that is above zero.
//!
//! A component that is k flows away begins as tᵏ. A method of lower order can hold it to its own size only with
//! steps that are a small share of the time so far. So the series goes as far past the last component's first term as
//! an ordinary one goes in all, and a single step covers what would take a hundred.

use super::expansion::{Expansion, SPARE};
use super::lanes::{LANES, Lanes, Padded, load, store, top};
use super::system::System;
use super::taylor::{LAST_TERM, ORDER, PARTS};
use super::{Attempt, Tolerance, is_too_short};
use crate::numerics::graph::Recurrence;

const HIGHEST_ORDER: usize = 128;
/// The order of a first term from which the other methods begin slowly.
pub const DEEP: usize = 10;
/// The unit of time of the first series, in days. Its coefficients neither overflow nor underflow at ordinary rates.
const FIRST_UNIT: f64 = 4.0;
/// The lengths that are tried, in that unit: the longest, the ratio of each to the one before, and their number.
const LENGTHS: (f64, f64, i32) = (8.0, 0.85, 48);

pub struct Opening {
    expansion: Expansion<{ HIGHEST_ORDER + SPARE }>,
    order: usize,
    /// The unit of time of the series, and the last step in that unit.
    unit: f64,
    length: f64,
    end_state: Padded,
    end_rate: Padded,
    /// Whether the last step, had nothing cut it short, cost less than ordinary ones would have.
    pub pays: bool,
}

/// The sum of term(k)·xᵏ for k below `count`, with odd and even orders side by side.
#[inline(always)]
fn polynomial(count: usize, x: f64, term: impl Fn(usize) -> Lanes) -> Lanes {
    let last = if count % 2 == 1 {
        term(count - 1)
    } else {
        Lanes::ZERO
    };
    let (even, odd) = (0..count / 2).rfold((last, Lanes::ZERO), |(even, odd), pair| {
        (
            even * (x * x) + term(2 * pair),
            odd * (x * x) + term(2 * pair + 1),
        )
    });
    even + odd * x
}

impl Opening {
    pub fn new(recurrence: &Recurrence, parameters: &[f64], size: usize) -> Self {
        Self {
            expansion: Expansion::new(recurrence, parameters, size),
            order: 0,
            unit: FIRST_UNIT,
            length: 1.0,
            end_state: Padded::new(size),
            end_rate: Padded::new(size),
            pays: false,
        }
    }

    pub fn set_parameters(&mut self, parameters: &[f64]) {
        self.expansion.set_parameters(parameters);
    }

    /// Takes the longest step that is accurate, up to `limit`, and gives its end. `None` leaves it to another method.
    pub fn step(
        &mut self,
        system: &mut System<'_>,
        tolerance: &Tolerance,
        attempt: Attempt<'_>,
        limit: f64,
    ) -> Option<f64> {
        self.pays = false;
        self.unit *= self.length;
        self.expand(&attempt);
        system.effort.evaluations += self.order as u64;
        system.effort.operations += self.expansion.cost(self.order);

        let reach = self.reach(tolerance, self.order)?;
        let end = (attempt.start + self.unit * reach).min(limit);
        self.length = (end - attempt.start) / self.unit;
        for (terms, value) in self.expansion.states.iter().zip(&mut self.end_state.blocks) {
            *value = polynomial(self.order + 1, self.length, |k| terms[k]);
        }
        system.count(1);
        system.stage_rates(end, self.end_state.values(), self.end_rate.values_mut());
        if is_too_short(attempt.start, end) || !self.agrees_with_rates(tolerance) {
            return None;
        }
        let ordinary =
            self.reach(tolerance, ORDER).unwrap_or(0.0) / self.expansion.cost(ORDER) as f64;
        self.pays = reach / self.expansion.cost(self.order) as f64 > ordinary;
        Some(end)
    }

    /// Goes to the order of the step before, or further while components are still starting.
    fn expand(&mut self, attempt: &Attempt<'_>) {
        let is_zero = |terms: Lanes| terms.simd_eq(Lanes::ZERO);
        let mut waiting: Vec<Lanes> = (0..self.expansion.states.len())
            .map(|block| is_zero(load(attempt.state, block)) & is_zero(load(attempt.rate, block)))
            .collect();
        let mut needed = self.order.max(ORDER + DEEP);
        self.order = self.expansion.expand(attempt, self.unit, |order, terms| {
            for (waiting, &terms) in waiting.iter_mut().zip(terms) {
                if (*waiting & !is_zero(terms)).any() {
                    (*waiting, needed) = (*waiting & is_zero(terms), needed.max(order + ORDER));
                }
            }
            order >= needed
        });
    }

    /// The longest step in which the last terms of a series of this order, and the rounding of its sum, are small beside
    /// each component at the step's end. A long step may end far below its start.
    fn reach(&self, tolerance: &Tolerance, order: usize) -> Option<f64> {
        let (longest, ratio, count) = LENGTHS;
        let mut lengths = (0..count)
            .map(|place| longest * ratio.powi(place))
            .peekable();
        for (block, terms) in self.expansion.states.iter().enumerate() {
            let is_accurate = |x: f64| {
                let end = polynomial(order + 1, x, |k| terms[k]);
                let rounding = polynomial(order + 1, x, |k| terms[k].abs()) * f64::EPSILON;
                // The term before the last stands in where every other one is missing.
                let last = (terms[order].abs() * x).fast_max(terms[order - 1].abs() * 0.1)
                    * x.powi(order as i32 - 1);
                (last + rounding)
                    .simd_lt(tolerance.plain_weights(block, end, end) * LAST_TERM)
                    .all()
            };
            while !is_accurate(*lengths.peek()?) {
                lengths.next();
            }
        }
        lengths.next()
    }

    /// Whether the series' slope at the end of the step is that of the rates there.
    fn agrees_with_rates(&self, tolerance: &Tolerance) -> bool {
        self.expansion
            .states
            .iter()
            .enumerate()
            .all(|(block, terms)| {
                let slope = polynomial(self.order, self.length, |k| terms[k + 1] * (k + 1) as f64);
                let defect = (slope - self.end_rate.blocks[block] * self.unit) * self.length;
                let end = self.end_state.blocks[block];
                let allowed = tolerance.plain_weights(block, end, end) * (ORDER / 2) as f64;
                defect.abs().simd_lt(allowed).all() && top(end.abs()).is_finite()
            })
    }

    /// Even parts of the last step, each short enough to hold one summit at most.
    pub fn parts(&self) -> u32 {
        PARTS * self.order.div_ceil(ORDER) as u32
    }

    pub fn end_state(&self) -> &[f64] {
        self.end_state.values()
    }

    pub fn end_rate(&self) -> &[f64] {
        self.end_rate.values()
    }

    fn block_rise(&self, block: usize, share: f64) -> Lanes {
        let (terms, x) = (&self.expansion.states[block], share * self.length);
        polynomial(self.order, x, |k| terms[k + 1]) * x
    }

    /// The change in one component over the first `share` of the step.
    pub fn rise(&self, component: usize, share: f64) -> f64 {
        self.block_rise(component / LANES, share).as_array()[component % LANES]
    }

    /// Writes as much as fits of the state after the first `share` of the step.
    pub fn interpolate(&self, share: f64, state: &mut [f64]) {
        for (block, terms) in self.expansion.states.iter().enumerate() {
            store(state, block, terms[0] + self.block_rise(block, share));
        }
    }
}
