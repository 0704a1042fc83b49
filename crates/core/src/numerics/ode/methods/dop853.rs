//! DOP853: Dormand and Prince's explicit Runge–Kutta method of order 8, with embedded error
//! estimates of orders 5 and 3 (Hairer, Nørsett and Wanner 1993, section II.10).
//!
//! Components are stored in blocks of four, each with all its stages. The tableau's weights are
//! known at compile time, so every sum over stages becomes vector code without loops.

use super::dop853_tableau::{DENSE, ERROR_3, ERROR_5, NODES, WEIGHTS};
use super::{Accepted, Attempt, Method, StepError, Trial};
use crate::numerics::ode::lanes::{LANES, Lanes, Padded, load, max_lane, store, vector_copy};
use crate::numerics::ode::system::System;
use crate::numerics::ode::tolerance::{allow_for_rounding, larger, out_of_range};
use crate::numerics::ode::{TimeSpan, Tolerance};
use std::ops::{Add, Mul};

/// The stage that is the rate at the new state. The stage before it is at the same time.
const END_STAGE: usize = 12;

/// The three estimates of a step's error.
#[derive(Clone, Copy, Default)]
struct Estimates<T> {
    order_5: T,
    order_3: T,
    /// See [`instability_error`].
    instability: T,
}

impl Estimates<f64> {
    /// DOP853's combination of the two embedded estimates, which behaves like one of order 7, or
    /// the error from instability if that is larger.
    fn combined(self) -> f64 {
        let embedded = if self.order_5 == 0.0 || self.order_5.is_infinite() {
            self.order_5
        } else {
            self.order_5 / (1.0 + (0.1 * self.order_3 / self.order_5).powi(2)).sqrt()
        };
        larger(embedded, self.instability)
    }
}

/// All that is kept for four components.
#[derive(Clone, Copy, Default)]
struct Block {
    start: Lanes,
    stages: [Lanes; 16],
    /// The change over the step, kept apart from the state so that a small one is not rounded away.
    increment: Lanes,
    /// The difference between the two states at which the rate is evaluated at the step's end.
    end_state_difference: Lanes,
    errors: Estimates<Lanes>,
    /// The coefficients of [`dense_polynomial`].
    dense: [Lanes; 7],
}

pub struct Dop853 {
    blocks: Vec<Block>,
    /// The state of the stage last evaluated, and the rate there.
    stage_state: Padded,
    stage_rate: Padded,
    /// The error allowed in each component.
    weights: Vec<f64>,
    scratch: Vec<f64>,
    spectral_radius: f64,
    is_in_range: bool,
}

/// The weighted sum of the first `weights.len()` stages.
#[inline(always)]
fn weighted_sum(stages: &[Lanes; 16], weights: &[f64]) -> Lanes {
    let mut sum = stages[0] * weights[0];
    for (&stage, &weight) in stages.iter().zip(weights).skip(1) {
        if weight != 0.0 {
            sum += stage * weight;
        }
    }
    sum
}

/// The error of the dense output near the boundary of stability, where it is far larger than the
/// error at the step's end. It is then about `difference`: the step size times the difference of
/// the two rates at the end. Elsewhere that is small beside the embedded estimates, and is damped.
#[inline(always)]
fn instability_error(difference: Lanes, order_5: Lanes, order_3: Lanes) -> Lanes {
    let ratio = difference / ((order_3.abs() + order_5.abs()) * 4.0);
    let damped = difference * ratio * ratio;
    ratio.simd_lt(Lanes::ONE).select(damped, difference)
}

/// The dense output's change from the start of the step, nested in θ and 1 − θ by turns.
#[inline(always)]
fn dense_polynomial<T>([c1, c2, c3, c4, c5, c6, c7]: [T; 7], theta: f64) -> T
where
    T: Add<Output = T> + Mul<f64, Output = T>,
{
    let rest = 1.0 - theta;
    let highest_terms = c4 + (c5 + (c6 + c7 * theta) * rest) * theta;
    (c1 + (c2 + (c3 + highest_terms * rest) * theta) * rest) * theta
}

impl Dop853 {
    pub fn new(dimension: usize) -> Self {
        Self {
            blocks: vec![Block::default(); dimension.div_ceil(LANES)],
            stage_state: Padded::new(dimension),
            stage_rate: Padded::new(dimension),
            weights: vec![0.0; dimension],
            scratch: vec![0.0; dimension],
            spectral_radius: 0.0,
            is_in_range: false,
        }
    }

    /// Stores the rate of the stage before, and evaluates this one.
    #[inline(always)]
    fn evaluate_stage<const STAGE: usize>(&mut self, system: &mut System<'_>, step: TimeSpan) {
        let step_size = step.length();
        let blocks = self.blocks.iter_mut().zip(&mut self.stage_state.blocks);
        for ((block, stage_state), previous_rate) in blocks.zip(&self.stage_rate.blocks) {
            if STAGE > 1 {
                block.stages[STAGE - 1] = vector_copy(*previous_rate);
            }
            let increment = weighted_sum(&block.stages, const { WEIGHTS[STAGE] }) * step_size;
            if STAGE == END_STAGE {
                block.increment = increment;
                block.end_state_difference = block.start + increment - *stage_state;
            }
            *stage_state = block.start + increment;
        }
        // A stage must not pass the end by rounding, since a discontinuity may lie just beyond.
        let node_time = step.start + NODES[STAGE] * step_size;
        let t = if node_time < step.end && STAGE != END_STAGE {
            node_time
        } else {
            step.end
        };
        system.stage_rates(t, self.stage_state.values(), self.stage_rate.values_mut());
    }

    /// Evaluates the stages up to the rate at the new state.
    #[inline(never)]
    fn evaluate_stages(&mut self, system: &mut System<'_>, trial: &Trial<'_>) {
        for (index, block) in self.blocks.iter_mut().enumerate() {
            block.start = load(trial.state, index);
            block.stages[0] = load(trial.rate, index);
        }
        macro_rules! evaluate {
            ($($stage:literal)*) => { $(self.evaluate_stage::<$stage>(system, trial.span);)* };
        }
        evaluate!(1 2 3 4 5 6 7 8 9 10 11 12);
        system.count_evaluations(12);
    }

    /// Writes the new state, and gives the norm of the error without the allowances of
    /// [`Tolerance`], or NaN. It also estimates the spectral radius from the two evaluations at the
    /// step's end (Hairer and Wanner 1996, section IV.2).
    fn finish_step(&mut self, tolerance: &Tolerance, step_size: f64, end_state: &mut [f64]) -> f64 {
        let mut largest = Estimates::<Lanes>::default();
        // A maximum may drop NaN, but this sum keeps it.
        let mut error_sum = Lanes::ZERO;
        let mut rate_squares = Lanes::ZERO;
        let mut state_squares = Lanes::ZERO;
        let mut is_out_of_range = Lanes::ZERO;

        let ends = self.stage_state.blocks.iter().zip(&self.stage_rate.blocks);
        for (index, (block, (&end, &end_rate))) in self.blocks.iter_mut().zip(ends).enumerate() {
            store(end_state, index, end);
            is_out_of_range |= out_of_range(end);

            let rate_difference = end_rate - block.stages[END_STAGE - 1];
            let order_5 = weighted_sum(&block.stages, &ERROR_5) * step_size;
            let order_3 = weighted_sum(&block.stages, &ERROR_3) * step_size;
            let instability =
                instability_error(rate_difference.abs() * step_size, order_5, order_3);
            block.errors = Estimates {
                order_5,
                order_3,
                instability,
            };

            let inverse_weight = Lanes::ONE / tolerance.block_weights(index, block.start, end);
            let mut include = |largest: &mut Lanes, error: Lanes| {
                let weighted = error.abs() * inverse_weight;
                *largest = largest.fast_max(weighted);
                error_sum += weighted;
            };
            include(&mut largest.order_5, order_5);
            include(&mut largest.order_3, order_3);
            include(&mut largest.instability, instability);

            let weighted_rate = rate_difference * inverse_weight;
            let weighted_state = block.end_state_difference * inverse_weight;
            rate_squares += weighted_rate * weighted_rate;
            state_squares += weighted_state * weighted_state;
        }
        self.spectral_radius = (rate_squares.reduce_add() / state_squares.reduce_add()).sqrt();
        self.is_in_range = is_out_of_range.none();

        if error_sum.reduce_add().is_nan() {
            return f64::NAN;
        }
        let norms = Estimates {
            order_5: max_lane(largest.order_5),
            order_3: max_lane(largest.order_3),
            instability: max_lane(largest.instability),
        };
        norms.combined()
    }

    /// Judges a step that has failed the plain test again, with the allowances of [`Tolerance`].
    fn error_with_allowances(
        &mut self,
        system: &mut System<'_>,
        tolerance: &Tolerance,
        trial: &Trial<'_>,
        end_state: &[f64],
    ) -> StepError {
        tolerance.weights(trial.state, end_state, &mut self.weights);
        let error = self.weighted_error();
        if error.is_acceptable() || (error.norm.is_finite() && trial.span.is_too_short()) {
            return error;
        }
        if error.norm.is_infinite() {
            // Only now is it worth repeating the stages to find a rate without a value.
            system.set_stage_checks(true);
            self.evaluate_stages(system, trial);
            system.set_stage_checks(false);
            return error;
        }
        system.rounding_bounds(trial.span.end, end_state, &mut self.scratch);
        let step_size = trial.span.length();
        allow_for_rounding(&mut self.weights, end_state, &self.scratch, |_| step_size);
        self.weighted_error()
    }

    /// The combined error against `self.weights`, with the component that has it.
    #[inline(never)]
    fn weighted_error(&mut self) -> StepError {
        let order_5 = self.weighted_estimate(|errors| errors.order_5);
        let order_3 = self.weighted_estimate(|errors| errors.order_3);
        let instability = self.weighted_estimate(|errors| errors.instability);
        let norms = Estimates {
            order_5: order_5.norm,
            order_3: order_3.norm,
            instability: instability.norm,
        };
        let norm = norms.combined();
        if norm > instability.norm || order_5.norm.is_infinite() {
            StepError { norm, ..order_5 }
        } else {
            instability
        }
    }

    fn weighted_estimate(&mut self, estimate: fn(&Estimates<Lanes>) -> Lanes) -> StepError {
        for (index, block) in self.blocks.iter().enumerate() {
            store(&mut self.scratch, index, estimate(&block.errors));
        }
        StepError::weighted_maximum(&self.scratch, &self.weights)
    }
}

impl Method for Dop853 {
    fn attempt(
        &mut self,
        system: &mut System<'_>,
        tolerance: &Tolerance,
        trial: Trial<'_>,
        end_state: &mut [f64],
    ) -> Attempt {
        self.evaluate_stages(system, &trial);
        let norm = self.finish_step(tolerance, trial.span.length(), end_state);
        let mut error = StepError { norm, component: 0 };
        if !error.is_acceptable() {
            error = self.error_with_allowances(system, tolerance, &trial, end_state);
        }
        Attempt {
            end: trial.span.end,
            error,
        }
    }

    fn accept(&mut self, _step_size: f64) -> Accepted<'_> {
        Accepted {
            end_rate: Some(self.stage_rate.values()),
            spectral_radius: self.spectral_radius,
            is_in_range: self.is_in_range,
        }
    }

    /// Makes the dense output of order 7, at the cost of three more stages.
    #[inline(never)]
    fn prepare_dense_output(&mut self, system: &mut System<'_>, step: TimeSpan) {
        self.evaluate_stage::<13>(system, step);
        self.evaluate_stage::<14>(system, step);
        self.evaluate_stage::<15>(system, step);
        system.count_evaluations(3);

        let step_size = step.length();
        // An extra stage can fall where a rate has no value. Its terms are then set to zero, which
        // leaves the cubic Hermite interpolant.
        let finite_term = |sum: Lanes| {
            let is_finite = sum.abs().simd_lt(Lanes::splat(f64::INFINITY));
            (sum * step_size) & is_finite
        };
        for (block, last_rate) in self.blocks.iter_mut().zip(&self.stage_rate.blocks) {
            block.stages[15] = vector_copy(*last_rate);
            let stages = &block.stages;
            block.dense = [
                block.increment,
                stages[0] * step_size - block.increment,
                block.increment * 2.0 - stages[0] * step_size - stages[END_STAGE] * step_size,
                finite_term(weighted_sum(stages, &DENSE[0])),
                finite_term(weighted_sum(stages, &DENSE[1])),
                finite_term(weighted_sum(stages, &DENSE[2])),
                finite_term(weighted_sum(stages, &DENSE[3])),
            ];
        }
    }

    fn increment(&self, component: usize, theta: f64) -> f64 {
        let dense = &self.blocks[component / LANES].dense;
        let coefficients = std::array::from_fn(|term| dense[term].as_array()[component % LANES]);
        dense_polynomial(coefficients, theta)
    }

    fn whole_increment(&self, component: usize) -> Option<f64> {
        Some(self.blocks[component / LANES].increment.as_array()[component % LANES])
    }

    fn interpolate(&self, theta: f64, _start_state: &[f64], state: &mut [f64]) {
        for (index, block) in self.blocks.iter().enumerate() {
            let increment = dense_polynomial(block.dense, theta);
            store(state, index, block.start + increment);
        }
    }
}
