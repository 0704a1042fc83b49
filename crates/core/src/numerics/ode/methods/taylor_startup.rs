//! A Taylor series method of variable order, for the first steps of a system in which some
//! components lie many flows away from any that is above zero.
//!
//! A component that is k flows away begins as tᵏ. A method of order below k can keep its relative
//! error small only with steps that are a small share of the time so far. So this series goes 20
//! orders past the latest leading term of any component, and one step covers what would take a
//! hundred.

use super::taylor::{DEFECT_FACTOR, LAST_TERM_SHARE, ORDER as USUAL_ORDER, PARTS};
use super::taylor_coefficients::{EXTRA_SLOTS, TaylorCoefficients};
use super::{Accepted, Attempt, Method, Trial};
use crate::numerics::graph::TaylorRecurrence;
use crate::numerics::ode::field::STARTUP_DEPTH;
use crate::numerics::ode::lanes::{LANES, Lanes, Padded, load, max_lane, store};
use crate::numerics::ode::system::System;
use crate::numerics::ode::{TimeSpan, Tolerance};

const MAX_ORDER: usize = 128;
/// The unit of time of the first series, in days. At ordinary rates its coefficients then neither
/// overflow nor underflow.
const FIRST_TIME_UNIT: f64 = 4.0;
/// The step sizes that are tried, in the series' unit of time, form a geometric sequence.
const LONGEST_CANDIDATE: f64 = 8.0;
const CANDIDATE_RATIO: f64 = 0.85;
const CANDIDATE_COUNT: i32 = 48;

pub struct TaylorStartup {
    coefficients: TaylorCoefficients<{ MAX_ORDER + EXTRA_SLOTS }>,
    order: usize,
    /// The series' unit of time, and the size of the last step in that unit.
    time_unit: f64,
    scaled_step: f64,
    end_state: Padded,
    end_rate: Padded,
    /// Whether the last step, had nothing cut it short, cost less for each day than steps of the
    /// usual order would have.
    pub is_worthwhile: bool,
}

/// The sum of coefficient(k)·xᵏ for k below `count`, by Horner's rule in x² on the odd and the
/// even orders side by side.
#[inline(always)]
fn horner(count: usize, x: f64, coefficient: impl Fn(usize) -> Lanes) -> Lanes {
    let square = x * x;
    let mut odd = Lanes::ZERO;
    let mut even = if count % 2 == 1 {
        coefficient(count - 1)
    } else {
        Lanes::ZERO
    };
    for half_order in (0..count / 2).rev() {
        even = even * square + coefficient(2 * half_order);
        odd = odd * square + coefficient(2 * half_order + 1);
    }
    even + odd * x
}

fn is_zero(values: Lanes) -> Lanes {
    values.simd_eq(Lanes::ZERO)
}

impl TaylorStartup {
    pub fn new(recurrence: &TaylorRecurrence, parameters: &[f64], dimension: usize) -> Self {
        Self {
            coefficients: TaylorCoefficients::new(recurrence, parameters, dimension),
            order: 0,
            time_unit: FIRST_TIME_UNIT,
            scaled_step: 1.0,
            end_state: Padded::new(dimension),
            end_rate: Padded::new(dimension),
            is_worthwhile: false,
        }
    }

    pub fn set_parameters(&mut self, parameters: &[f64]) {
        self.coefficients.set_parameters(parameters);
    }

    /// Takes the longest accurate step up to the trial's limit, and gives its end.
    fn step(
        &mut self,
        system: &mut System<'_>,
        tolerance: &Tolerance,
        trial: &Trial<'_>,
    ) -> Option<f64> {
        self.is_worthwhile = false;
        self.time_unit *= self.scaled_step;
        self.compute_coefficients(trial);
        let cost = self.coefficients.cost(self.order);
        system.effort.evaluations += self.order as u64;
        system.effort.operations += cost;

        let start = trial.span.start;
        let accurate_step = self.longest_accurate_step(tolerance, self.order)?;
        let end = (start + self.time_unit * accurate_step).min(trial.limit);
        self.scaled_step = (end - start) / self.time_unit;
        let blocks = &self.coefficients.blocks;
        for (terms, end_state) in blocks.iter().zip(&mut self.end_state.blocks) {
            *end_state = horner(self.order + 1, self.scaled_step, |order| terms[order]);
        }
        system.count_evaluations(1);
        system.stage_rates(end, self.end_state.values(), self.end_rate.values_mut());
        if TimeSpan::new(start, end).is_too_short() || !self.has_small_defect(tolerance) {
            return None;
        }

        let usual_step = self.longest_accurate_step(tolerance, USUAL_ORDER);
        let usual_cost = self.coefficients.cost(USUAL_ORDER);
        let usual_efficiency = usual_step.unwrap_or(0.0) / usual_cost as f64;
        self.is_worthwhile = accurate_step / cost as f64 > usual_efficiency;
        Some(end)
    }

    /// Computes the series to the order of the step before, or further while components are still
    /// getting their first nonzero terms.
    fn compute_coefficients(&mut self, trial: &Trial<'_>) {
        let block_count = self.coefficients.blocks.len();
        let mut zero_so_far: Vec<Lanes> = (0..block_count)
            .map(|index| is_zero(load(trial.state, index)) & is_zero(load(trial.rate, index)))
            .collect();
        let mut order_needed = self.order.max(USUAL_ORDER + STARTUP_DEPTH);
        let is_enough = |order: usize, new_terms: &[Lanes]| {
            for (zero_so_far, &term) in zero_so_far.iter_mut().zip(new_terms) {
                let is_leading_term = *zero_so_far & !is_zero(term);
                if is_leading_term.any() {
                    *zero_so_far &= is_zero(term);
                    order_needed = order_needed.max(order + USUAL_ORDER);
                }
            }
            order >= order_needed
        };
        self.order = self.coefficients.compute(trial, self.time_unit, is_enough);
    }

    /// The longest candidate step for which the series, cut off at `order`, is accurate.
    fn longest_accurate_step(&self, tolerance: &Tolerance, order: usize) -> Option<f64> {
        let mut candidates =
            (0..CANDIDATE_COUNT).map(|power| LONGEST_CANDIDATE * CANDIDATE_RATIO.powi(power));
        let mut step = candidates.next()?;
        for block in 0..self.coefficients.blocks.len() {
            while !self.is_accurate(tolerance, block, order, step) {
                step = candidates.next()?;
            }
        }
        Some(step)
    }

    /// Whether the last terms and the rounding of the sum are small beside each component at the
    /// end of a step `x`. The end is what counts, since a long step may end far below its start.
    fn is_accurate(&self, tolerance: &Tolerance, block: usize, order: usize, x: f64) -> bool {
        let terms = &self.coefficients.blocks[block];
        let end_state = horner(order + 1, x, |k| terms[k]);
        let rounding = horner(order + 1, x, |k| terms[k].abs()) * f64::EPSILON;
        // In an odd or an even function the last term may be zero, so the one before counts too.
        let last_terms = (terms[order].abs() * x).fast_max(terms[order - 1].abs() * 0.1);
        let truncation = last_terms * x.powi(order as i32 - 1);
        let allowed = tolerance.block_weights(block, end_state, end_state) * LAST_TERM_SHARE;
        (truncation + rounding).simd_lt(allowed).all()
    }

    /// Whether the new state is finite, and the series' slope there agrees with the rates.
    fn has_small_defect(&self, tolerance: &Tolerance) -> bool {
        let x = self.scaled_step;
        for (index, terms) in self.coefficients.blocks.iter().enumerate() {
            let end_state = self.end_state.blocks[index];
            let slope = horner(self.order, x, |k| terms[k + 1] * (k + 1) as f64);
            let defect = (slope - self.end_rate.blocks[index] * self.time_unit) * x;
            let allowed = tolerance.block_weights(index, end_state, end_state) * DEFECT_FACTOR;
            if !defect.abs().simd_lt(allowed).all() || !max_lane(end_state.abs()).is_finite() {
                return false;
            }
        }
        true
    }

    fn block_increment(&self, block: usize, theta: f64) -> Lanes {
        let terms = &self.coefficients.blocks[block];
        let x = theta * self.scaled_step;
        horner(self.order, x, |k| terms[k + 1]) * x
    }
}

impl Method for TaylorStartup {
    /// Attempts a step, ignoring the proposed end. `end_state` is written even if the step fails.
    fn attempt(
        &mut self,
        system: &mut System<'_>,
        tolerance: &Tolerance,
        trial: Trial<'_>,
        end_state: &mut [f64],
    ) -> Attempt {
        let end = self.step(system, tolerance, &trial);
        end_state.copy_from_slice(self.end_state.values());
        Attempt::pass_or_fail(trial, end)
    }

    fn accept(&mut self, _step_size: f64) -> Accepted<'_> {
        Accepted {
            end_rate: Some(self.end_rate.values()),
            spectral_radius: 0.0,
            is_in_range: false,
        }
    }

    fn increment(&self, component: usize, theta: f64) -> f64 {
        self.block_increment(component / LANES, theta).as_array()[component % LANES]
    }

    fn interpolate(&self, theta: f64, _start_state: &[f64], state: &mut [f64]) {
        for (index, terms) in self.coefficients.blocks.iter().enumerate() {
            store(state, index, terms[0] + self.block_increment(index, theta));
        }
    }

    fn parts(&self) -> u32 {
        PARTS * self.order.div_ceil(USUAL_ORDER) as u32
    }
}
