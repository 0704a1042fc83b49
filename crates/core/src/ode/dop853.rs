//! The explicit method: Dormand and Prince's pair of order 8 (Hairer, Nørsett and Wanner 1993).

use super::dop853_tableau::{DENSE, ERROR_3, ERROR_5, NODES, WEIGHTS};
use super::system::System;
use super::tolerance::allow_for_rounding;
use super::{Attempt, StepError, Tolerance};

pub struct Dop853 {
    size: usize,
    /// The rates at the sixteen stages, one after another.
    stages: Vec<f64>,
    point: Vec<f64>,
    /// The change over the step, kept apart from the state so that a small one is not rounded away.
    change: Vec<f64>,
    errors: [Vec<f64>; 3],
    weights: Vec<f64>,
    rounding: Vec<f64>,
    /// The seven terms of the dense output, one after another.
    dense: Vec<f64>,
}

/// Writes `step` times the weighted sum of the first stages.
fn combine(stages: &[f64], weights: &[f64], step: f64, sum: &mut [f64]) {
    sum.fill(0.0);
    for (stage, &weight) in stages.chunks_exact(sum.len()).zip(weights).filter(|(_, weight)| **weight != 0.0) {
        let weight = step * weight;
        sum.iter_mut().zip(stage).for_each(|(sum, rate)| *sum += weight * rate);
    }
}

impl Dop853 {
    pub fn new(size: usize) -> Self {
        let vector = |count: usize| vec![0.0; count * size];
        Self {
            size,
            stages: vector(16),
            point: vector(1),
            change: vector(1),
            errors: [vector(1), vector(1), vector(1)],
            weights: vector(1),
            rounding: vector(1),
            dense: vector(7),
        }
    }

    fn stage(&self, stage: usize) -> &[f64] {
        &self.stages[stage * self.size..][..self.size]
    }

    fn evaluate_stage(&mut self, system: &mut System<'_>, attempt: Attempt<'_>, stage: usize) {
        let step = attempt.end - attempt.start;
        combine(&self.stages, WEIGHTS[stage], step, &mut self.point);
        self.point.iter_mut().zip(attempt.state).for_each(|(point, start)| *point += start);
        // A stage must not pass the end by rounding, since a switch may lie just beyond.
        let t = (attempt.start + NODES[stage] * step).min(attempt.end);
        system.rates(t, &self.point, &mut self.stages[stage * self.size..][..self.size]);
    }

    pub fn attempt(
        &mut self,
        system: &mut System<'_>,
        tolerance: &Tolerance,
        attempt: Attempt<'_>,
        new: &mut [f64],
    ) -> StepError {
        let step = attempt.end - attempt.start;
        self.stages[..self.size].copy_from_slice(attempt.rate);
        for stage in 1..12 {
            self.evaluate_stage(system, attempt, stage);
        }
        combine(&self.stages, WEIGHTS[12], step, &mut self.change);
        for ((new, start), change) in new.iter_mut().zip(attempt.state).zip(&self.change) {
            *new = start + change;
        }
        combine(&self.stages, &ERROR_5, step, &mut self.errors[0]);
        combine(&self.stages, &ERROR_3, step, &mut self.errors[1]);
        system.rates(attempt.end, new, &mut self.stages[12 * self.size..][..self.size]);
        self.estimate_instability(step);
        tolerance.weights(attempt.state, new, &mut self.weights);
        let error = self.error();
        if error.size <= 1.0 || error.size.is_infinite() {
            return error;
        }
        system.rounding(attempt.end, new, &mut self.rounding);
        allow_for_rounding(&mut self.weights, new, &self.rounding, |_| step);
        self.error()
    }

    /// The two estimates together behave like one of order 7.
    fn error(&self) -> StepError {
        let [fifth, third, unstable] = [0, 1, 2].map(|which| StepError::of(&self.errors[which], &self.weights));
        let size = if fifth.size == 0.0 || fifth.size.is_infinite() {
            fifth.size
        } else {
            fifth.size * (fifth.size / fifth.size.hypot(0.1 * third.size))
        };
        if size >= unstable.size { StepError { size, ..fifth } } else { unstable }
    }

    /// Near the edge of stability the dense output is off by far more than the step's end. It is then
    /// off by about the difference of the two rates at the end, which otherwise is small beside the
    /// error of order 3.
    fn estimate_instability(&mut self, step: f64) {
        for i in 0..self.size {
            let difference = step * (self.stages[12 * self.size + i] - self.stages[11 * self.size + i]).abs();
            let ordinary = 4.0 * (self.errors[1][i].abs() + self.errors[0][i].abs());
            self.errors[2][i] =
                if difference < ordinary { difference * (difference / ordinary).powi(2) } else { difference };
        }
    }

    /// The rate at the end of the step last attempted.
    pub fn end_rate(&self) -> &[f64] {
        self.stage(12)
    }

    /// An estimate of the system's fastest rate, from the two evaluations at the end of the last step.
    pub fn fastest_rate(&self, new: &[f64]) -> f64 {
        let distance = |a: &[f64], b: &[f64]| -> f64 {
            a.iter().zip(b).zip(&self.weights).map(|((a, b), weight)| ((a - b) / weight).powi(2)).sum()
        };
        (distance(self.stage(12), self.stage(11)) / distance(new, &self.point)).sqrt()
    }

    /// Makes the dense output of the step last attempted, at the cost of three more stages.
    pub fn prepare_dense(&mut self, system: &mut System<'_>, attempt: Attempt<'_>) {
        let (size, step) = (self.size, attempt.end - attempt.start);
        for stage in 13..16 {
            self.evaluate_stage(system, attempt, stage);
        }
        for i in 0..size {
            let (change, first, last) = (self.change[i], step * self.stage(0)[i], step * self.stage(12)[i]);
            self.dense[i] = change;
            self.dense[size + i] = first - change;
            self.dense[2 * size + i] = 2.0 * change - first - last;
        }
        for (term, weights) in self.dense[3 * size..].chunks_exact_mut(size).zip(&DENSE) {
            combine(&self.stages, weights, step, term);
        }
        // An extra stage can fall where a rate has no value. The first three terms are then still a cubic.
        self.dense[3 * size..].iter_mut().filter(|term| !term.is_finite()).for_each(|term| *term = 0.0);
    }

    /// The change in one component over the first `share` of the step.
    pub fn rise(&self, component: usize, share: f64) -> f64 {
        let term = |order: usize| self.dense[order * self.size + component];
        let rest = 1.0 - share;
        share
            * (term(0)
                + rest
                    * (term(1)
                        + share
                            * (term(2) + rest * (term(3) + share * (term(4) + rest * (term(5) + share * term(6)))))))
    }
}
