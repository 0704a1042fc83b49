//! The Taylor series method of order 20, for smooth stretches (Jorba and Zou 2005).
//!
//! The last terms of the series set the step size. A series depends only on its starting point, so
//! a step is accepted only if the series' slope at its end agrees with the rates there.

use super::taylor_coefficients::{EXTRA_SLOTS, TaylorCoefficients};
use super::{Accepted, Attempt, Method, Trial};
use crate::numerics::graph::TaylorRecurrence;
use crate::numerics::ode::lanes::{LANES, Lanes, Padded, max_lane, store};
use crate::numerics::ode::system::System;
use crate::numerics::ode::tolerance::{larger, out_of_range};
use crate::numerics::ode::{TimeSpan, Tolerance};
use std::ops::{Add, Mul};

pub const ORDER: usize = 20;
/// The number of DOP853 steps that are about as long as one step of this method.
pub const PARTS: u32 = 6;
/// The share of the allowed error that the last term may be. DOP853's estimate is as cautious.
pub const LAST_TERM_SHARE: f64 = 0.002;
/// The multiple of the allowed error that the defect at the end of a step may be. The slope of the
/// terms left out is about `ORDER` times their size.
pub const DEFECT_FACTOR: f64 = (ORDER / 2) as f64;
/// The least and the most that a step may be, as multiples of the one proposed.
const MIN_SCALED_STEP: f64 = 0.1;
const MAX_SCALED_STEP: f64 = 6.0;
/// Steps between two estimates of the spectral radius.
const STEPS_PER_ESTIMATE: u32 = 4;

pub struct Taylor {
    /// The Taylor coefficients, with the proposed step size as their unit of time.
    coefficients: TaylorCoefficients<{ ORDER + EXTRA_SLOTS }>,
    /// The size of the last step, in that unit.
    scaled_step: f64,
    /// The reciprocal of the error allowed in each component.
    inverse_weights: Vec<Lanes>,
    end_state: Padded,
    end_rate: Padded,
    step_count: u32,
    spectral_radius: f64,
    is_in_range: bool,
}

/// The sum of coefficient(k)·xᵏ⁻¹ for k from 1 to `ORDER`, by Horner's rule in x² on the odd and
/// the even orders side by side.
#[inline(always)]
fn horner<T>(coefficient: impl Fn(usize) -> T, x: f64) -> T
where
    T: Add<Output = T> + Mul<f64, Output = T>,
{
    let square = x * x;
    let mut odd = coefficient(ORDER - 1);
    let mut even = coefficient(ORDER);
    for half_order in (1..ORDER / 2).rev() {
        odd = odd * square + coefficient(2 * half_order - 1);
        even = even * square + coefficient(2 * half_order);
    }
    odd + even * x
}

impl Taylor {
    pub fn new(recurrence: &TaylorRecurrence, parameters: &[f64], dimension: usize) -> Self {
        Self {
            coefficients: TaylorCoefficients::new(recurrence, parameters, dimension),
            scaled_step: 0.0,
            inverse_weights: vec![Lanes::ZERO; dimension.div_ceil(LANES)],
            end_state: Padded::new(dimension),
            end_rate: Padded::new(dimension),
            step_count: 0,
            spectral_radius: 0.0,
            is_in_range: false,
        }
    }

    pub fn set_parameters(&mut self, parameters: &[f64]) {
        self.coefficients.set_parameters(parameters);
    }

    /// Whether the last series of some component had its first nonzero term at `order` or later.
    pub fn has_leading_order_from(&self, order: usize) -> bool {
        let are_all_zero = |terms: &[Lanes]| {
            let total = terms.iter().fold(Lanes::ZERO, |sum, term| sum + term.abs());
            total.simd_eq(Lanes::ZERO)
        };
        self.coefficients.blocks.iter().any(|terms| {
            let (lower, higher) = terms.split_at(order);
            (are_all_zero(lower) & !are_all_zero(higher)).any()
        })
    }

    /// Takes the longest accurate step up to the trial's limit, and gives its end.
    fn step(
        &mut self,
        system: &mut System<'_>,
        tolerance: &Tolerance,
        trial: &Trial<'_>,
    ) -> Option<f64> {
        let start = trial.span.start;
        let time_unit = trial.span.length();
        self.coefficients.compute(trial, time_unit, |_, _| false);
        system.effort.evaluations += ORDER as u64;
        system.effort.operations += self.coefficients.cost(ORDER);

        let accurate_step = self.longest_accurate_step(tolerance);
        let end = (start + time_unit * accurate_step.min(MAX_SCALED_STEP)).min(trial.limit);
        self.scaled_step = (end - start) / time_unit;
        if accurate_step < MIN_SCALED_STEP || TimeSpan::new(start, end).is_too_short() {
            return None;
        }

        let x = self.scaled_step;
        let blocks = &self.coefficients.blocks;
        for (terms, end_state) in blocks.iter().zip(&mut self.end_state.blocks) {
            *end_state = terms[0] + horner(|order| terms[order], x) * x;
        }
        system.count_evaluations(1);
        system.stage_rates(end, self.end_state.values(), self.end_rate.values_mut());
        let has_small_defect = self.check_end_of_step(tolerance, time_unit);

        if self.step_count.is_multiple_of(STEPS_PER_ESTIMATE) {
            self.spectral_radius = self.coefficients.spectral_radius(&self.inverse_weights);
        }
        self.step_count += 1;
        has_small_defect.then_some(end)
    }

    /// The step, in the series' unit of time, at which its last term is as large as is allowed.
    fn longest_accurate_step(&mut self, tolerance: &Tolerance) -> f64 {
        let mut last_term = Lanes::ZERO;
        let mut term_before = Lanes::ZERO;
        let blocks = self.coefficients.blocks.iter();
        for (index, (terms, inverse_weight)) in blocks.zip(&mut self.inverse_weights).enumerate() {
            *inverse_weight = Lanes::ONE / tolerance.block_weights(index, terms[0], terms[0]);
            last_term = last_term.fast_max(terms[ORDER].abs() * *inverse_weight);
            term_before = term_before.fast_max(terms[ORDER - 1].abs() * *inverse_weight);
        }
        // In an odd or an even function the last term may be zero, so the one before counts too.
        let error = larger(max_lane(last_term), 0.1 * max_lane(term_before));
        (LAST_TERM_SHARE / error).powf(1.0 / ORDER as f64)
    }

    /// Whether the series' slope at the end of the step agrees with the rates there. The same pass
    /// notes whether the new state is in range.
    fn check_end_of_step(&mut self, tolerance: &Tolerance, time_unit: f64) -> bool {
        let x = self.scaled_step;
        let mut agrees = true;
        let mut is_out_of_range = Lanes::ZERO;
        let blocks = self.coefficients.blocks.iter();
        let ends = self.end_state.blocks.iter().zip(&self.end_rate.blocks);
        for (index, (terms, (&end_state, &end_rate))) in blocks.zip(ends).enumerate() {
            let slope = horner(|order| terms[order] * order as f64, x);
            let defect = (slope - end_rate * time_unit) * x;
            let allowed = tolerance.block_weights(index, terms[0], end_state) * DEFECT_FACTOR;
            agrees &= defect.abs().simd_lt(allowed).all();
            is_out_of_range |= out_of_range(end_state);
        }
        self.is_in_range = is_out_of_range.none();
        agrees
    }
}

impl Method for Taylor {
    fn attempt(
        &mut self,
        system: &mut System<'_>,
        tolerance: &Tolerance,
        trial: Trial<'_>,
        end_state: &mut [f64],
    ) -> Attempt {
        let end = self.step(system, tolerance, &trial);
        if end.is_some() {
            end_state.copy_from_slice(self.end_state.values());
        } else {
            self.coefficients.clear_operands();
        }
        Attempt::pass_or_fail(trial, end)
    }

    fn accept(&mut self, _step_size: f64) -> Accepted<'_> {
        Accepted {
            end_rate: Some(self.end_rate.values()),
            spectral_radius: self.spectral_radius,
            is_in_range: self.is_in_range,
        }
    }

    fn increment(&self, component: usize, theta: f64) -> f64 {
        let terms = &self.coefficients.blocks[component / LANES];
        let x = theta * self.scaled_step;
        horner(|order| terms[order].as_array()[component % LANES], x) * x
    }

    fn interpolate(&self, theta: f64, _start_state: &[f64], state: &mut [f64]) {
        let x = theta * self.scaled_step;
        for (index, terms) in self.coefficients.blocks.iter().enumerate() {
            store(state, index, terms[0] + horner(|order| terms[order], x) * x);
        }
    }

    fn parts(&self) -> u32 {
        PARTS
    }
}
