//! The explicit method: Dormand and Prince's pair of order 8 (Hairer, Nørsett and Wanner 1993).
//!
//! Components go in blocks of four, each with all its stages together. With the tableau's weights known to
//! the compiler, every sum over stages becomes straight vector code.

use super::dop853_tableau::{DENSE, ERROR_3, ERROR_5, NODES, WEIGHTS};
use super::lanes::{LANES, Lanes, Padded, load, moved, store, top};
use super::system::System;
use super::tolerance::{allow_for_rounding, larger};
use super::{Attempt, StepError, Tolerance, is_too_short};

#[derive(Clone, Copy, Default)]
struct Block {
    start: Lanes,
    stages: [Lanes; 16],
    /// The change over the step, kept apart from the state so that a small one is not rounded away.
    change: Lanes,
    /// From the point of the last stage but one to the end of the step, which are at the same time.
    gap: Lanes,
    /// Of order 5, of order 3, and from instability.
    errors: [Lanes; 3],
    dense: [Lanes; 7],
}

pub struct Dop853 {
    blocks: Vec<Block>,
    /// The stage last evaluated, and the rate there.
    point: Padded,
    rate: Padded,
    weights: Vec<f64>,
    scratch: Vec<f64>,
    fastest_rate: f64,
    is_ordinary: bool,
}

/// The weighted sum of the first stages.
#[inline(always)]
fn combine(stages: &[Lanes; 16], weights: &[f64]) -> Lanes {
    let mut sum = stages[0] * weights[0];
    for (&stage, &weight) in stages.iter().zip(weights).skip(1) {
        if weight != 0.0 {
            sum += stage * weight;
        }
    }
    sum
}

/// The two estimates together behave like one of order 7.
fn overall([fifth, third, unstable]: [f64; 3]) -> f64 {
    let size = if fifth == 0.0 || fifth.is_infinite() {
        fifth
    } else {
        fifth / (1.0 + (0.1 * third / fifth).powi(2)).sqrt()
    };
    larger(size, unstable)
}

/// Near the edge of stability the dense output is off by far more than the step's end. It is then
/// off by about the difference of the two rates at the end, which otherwise is small beside the
/// error of order 3.
#[inline(always)]
fn instability(difference: Lanes, fifth: Lanes, third: Lanes) -> Lanes {
    let share = difference / ((third.abs() + fifth.abs()) * 4.0);
    share
        .simd_lt(Lanes::ONE)
        .select(difference * share * share, difference)
}

#[inline(always)]
fn polynomial<T>([a, b, c, d, e, f, g]: [T; 7], share: f64) -> T
where
    T: std::ops::Add<Output = T> + std::ops::Mul<f64, Output = T>,
{
    let rest = 1.0 - share;
    (a + (b + (c + (d + (e + (f + g * share) * rest) * share) * rest) * share) * rest) * share
}

impl Dop853 {
    pub fn new(size: usize) -> Self {
        Self {
            blocks: vec![Block::default(); size.div_ceil(LANES)],
            point: Padded::new(size),
            rate: Padded::new(size),
            weights: vec![0.0; size],
            scratch: vec![0.0; size],
            fastest_rate: 0.0,
            is_ordinary: false,
        }
    }

    /// Stores the rate of the stage before, and evaluates this one.
    #[inline(always)]
    fn stage<const STAGE: usize>(&mut self, system: &mut System<'_>, attempt: &Attempt<'_>) {
        let step = attempt.end - attempt.start;
        for ((block, point), rate) in self
            .blocks
            .iter_mut()
            .zip(&mut self.point.blocks)
            .zip(&self.rate.blocks)
        {
            if STAGE > 1 {
                block.stages[STAGE - 1] = moved(*rate);
            }
            let rise = combine(&block.stages, const { WEIGHTS[STAGE] }) * step;
            if STAGE == 12 {
                (block.change, block.gap) = (rise, block.start + rise - *point);
            }
            *point = block.start + rise;
        }
        // A stage must not pass the end by rounding, since a switch may lie just beyond.
        let t = attempt.start + NODES[STAGE] * step;
        system.stage_rates(
            if t < attempt.end && STAGE != 12 {
                t
            } else {
                attempt.end
            },
            self.point.values(),
            self.rate.values_mut(),
        );
    }

    #[inline(never)]
    fn take_stages(&mut self, system: &mut System<'_>, attempt: &Attempt<'_>) {
        for (place, block) in self.blocks.iter_mut().enumerate() {
            (block.start, block.stages[0]) =
                (load(attempt.state, place), load(attempt.rate, place));
        }
        macro_rules! stages {
            ($($stage:literal)*) => { $(self.stage::<$stage>(system, attempt);)* };
        }
        stages!(1 2 3 4 5 6 7 8 9 10 11 12);
        system.count(12);
    }

    pub fn attempt(
        &mut self,
        system: &mut System<'_>,
        tolerance: &Tolerance,
        attempt: Attempt<'_>,
        new: &mut [f64],
    ) -> StepError {
        self.take_stages(system, &attempt);
        let step = attempt.end - attempt.start;
        let size = self.estimate(tolerance, step, new);
        if size <= 1.0 {
            return StepError { size, component: 0 };
        }
        tolerance.weights(attempt.state, new, &mut self.weights);
        let error = self.located_error();
        if error.size <= 1.0 || (error.size.is_finite() && is_too_short(attempt.start, attempt.end))
        {
            return error;
        } else if error.size.is_infinite() {
            // Only now is it worth looking for a rate without a value.
            system.check_stages(true);
            self.take_stages(system, &attempt);
            system.check_stages(false);
            return error;
        }
        system.rounding(attempt.end, new, &mut self.scratch);
        allow_for_rounding(&mut self.weights, new, &self.scratch, |_| step);
        self.located_error()
    }

    /// Writes the new state, and gives the size of the error before any allowance, or NaN. It estimates the
    /// fastest rate too, from the two evaluations at the step's end.
    fn estimate(&mut self, tolerance: &Tolerance, step: f64, new: &mut [f64]) -> f64 {
        let (mut largest, [mut all, mut jumps, mut gaps, mut extreme]) =
            ([Lanes::ZERO; 3], [Lanes::ZERO; 4]);
        for (place, ((block, &end), &rate)) in self
            .blocks
            .iter_mut()
            .zip(&self.point.blocks)
            .zip(&self.rate.blocks)
            .enumerate()
        {
            store(new, place, end);
            let (scale, jump) = (
                Lanes::ONE / tolerance.plain_weights(place, block.start, end),
                rate - block.stages[11],
            );
            let (fifth, third) = (
                combine(&block.stages, &ERROR_5) * step,
                combine(&block.stages, &ERROR_3) * step,
            );
            block.errors = [fifth, third, instability(jump.abs() * step, fifth, third)];
            for (largest, error) in largest.iter_mut().zip(block.errors) {
                let size = error.abs() * scale;
                (*largest, all) = (largest.fast_max(size), all + size);
            }
            let (jump, gap) = (jump * scale, block.gap * scale);
            (jumps, gaps, extreme) = (
                jumps + jump * jump,
                gaps + gap * gap,
                extreme | super::tolerance::are_extreme(end),
            );
        }
        (self.fastest_rate, self.is_ordinary) = (
            (jumps.reduce_add() / gaps.reduce_add()).sqrt(),
            extreme.none(),
        );
        if all.reduce_add().is_nan() {
            f64::NAN
        } else {
            overall([top(largest[0]), top(largest[1]), top(largest[2])])
        }
    }

    /// The error with the component that has it.
    #[inline(never)]
    fn located_error(&mut self) -> StepError {
        let errors = [0, 1, 2].map(|which| {
            self.blocks
                .iter()
                .enumerate()
                .for_each(|(place, block)| store(&mut self.scratch, place, block.errors[which]));
            StepError::of(&self.scratch, &self.weights)
        });
        let size = overall(errors.map(|error| error.size));
        if size > errors[2].size || errors[0].size.is_infinite() {
            StepError { size, ..errors[0] }
        } else {
            errors[2]
        }
    }

    /// The rate at the end of the step last attempted, until its dense output is made.
    pub fn end_rate(&self) -> &[f64] {
        self.rate.values()
    }

    pub fn fastest_rate(&self) -> f64 {
        self.fastest_rate
    }

    /// Whether no value at the end of that step is near overflow or underflow.
    pub fn is_ordinary(&self) -> bool {
        self.is_ordinary
    }

    /// Makes the dense output of the step last attempted, at the cost of three more stages.
    #[inline(never)]
    pub fn prepare_dense(&mut self, system: &mut System<'_>, attempt: Attempt<'_>) {
        let step = attempt.end - attempt.start;
        self.stage::<13>(system, &attempt);
        self.stage::<14>(system, &attempt);
        self.stage::<15>(system, &attempt);
        system.count(3);
        for (
            Block {
                stages,
                change,
                dense,
                ..
            },
            rate,
        ) in self.blocks.iter_mut().zip(&self.rate.blocks)
        {
            stages[15] = moved(*rate);
            // An extra stage can fall where a rate has no value. The first three terms are then still a cubic.
            let finite = |sum: Lanes| (sum * step) & sum.abs().simd_lt(Lanes::splat(f64::INFINITY));
            *dense = [
                *change,
                stages[0] * step - *change,
                *change * 2.0 - stages[0] * step - stages[12] * step,
                finite(combine(stages, &DENSE[0])),
                finite(combine(stages, &DENSE[1])),
                finite(combine(stages, &DENSE[2])),
                finite(combine(stages, &DENSE[3])),
            ];
        }
    }

    /// The change in one component over the first `share` of the step.
    pub fn rise(&self, component: usize, share: f64) -> f64 {
        let dense = &self.blocks[component / LANES].dense;
        polynomial(
            std::array::from_fn(|order| dense[order].as_array()[component % LANES]),
            share,
        )
    }

    /// Writes as much as fits of the state after the first `share` of the step.
    pub fn interpolate(&self, share: f64, state: &mut [f64]) {
        for (place, block) in self.blocks.iter().enumerate() {
            store(state, place, block.start + polynomial(block.dense, share));
        }
    }
}
