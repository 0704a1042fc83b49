//! The implicit method for stiff equations: Radau IIA of order 5 (Hairer and Wanner 1996, section IV.8).

use super::lu::Lu;
use super::system::System;
use super::tolerance::allow_for_rounding;
use super::{Attempt, StepError, Tolerance, is_too_short};
use nalgebra::Complex;

type Triple = [f64; 3];

const NODES: Triple = [0.15505102572168222, 0.6449489742783178, 1.0];
/// The eigenvalues of the inverse of the method's matrix, and the change to and from its eigenvectors.
const REAL_SHIFT: f64 = 3.637834252744496;
const COMPLEX_SHIFT: Complex<f64> = Complex::new(2.6810828736277523, -3.050430199247411);
const TO_STAGES: [Triple; 3] = [
    [
        0.09443876248897524,
        -0.1412552950209542,
        0.03002919410514742,
    ],
    [0.2502131229653333, 0.20412935229379994, -0.3829421127572619],
    [1.0, 1.0, 0.0],
];
const FROM_STAGES: [Triple; 3] = [
    [4.178718591551904, 0.32768282076106237, 0.5233764454994495],
    [
        -4.178718591551904,
        -0.32768282076106237,
        0.47662355450055044,
    ],
    [0.5028726349457868, -2.571926949855605, 0.5960392048282249],
];
/// The coefficients of θ, θ² and θ³ in the cubic through the stages.
const TO_CUBIC: [Triple; 3] = [
    [10.048809399827414, -1.382142733160748, 1.0 / 3.0],
    [-25.62959144707664, 10.296258113743303, -8.0 / 3.0],
    [15.580782047249224, -8.914115380582556, 10.0 / 3.0],
];
/// Where in a step the cubic strays furthest.
const PROBE: f64 = 0.86;
/// The error is estimated to order 3 and the step is of order 5, so the estimate may be this much larger.
const SLACK: f64 = 10.0;
const NEWTON_ITERATIONS: usize = 7;
const NEWTON_TOLERANCE: f64 = 0.01;

fn transform(matrix: &[Triple; 3], vector: Triple) -> Triple {
    matrix.map(|row| row[0] * vector[0] + row[1] * vector[1] + row[2] * vector[2])
}

fn cubic([a, b, c]: Triple, share: f64) -> f64 {
    share * (a + share * (b + share * c))
}

pub struct Radau {
    jacobian: Vec<f64>,
    /// The time at which the Jacobian was evaluated; `None` when a new one is wanted.
    jacobian_time: Option<f64>,
    real: Lu<f64>,
    complex: Lu<Complex<f64>>,
    factored_step: f64,
    /// Each component's change from the start of the step to each stage.
    changes: Vec<Triple>,
    /// The cubic of the step last accepted, and its length if the next step continues it.
    dense: Vec<Triple>,
    dense_step: Option<f64>,
    rates: [Vec<f64>; 3],
    point: Vec<f64>,
    real_side: Vec<f64>,
    complex_side: Vec<Complex<f64>>,
    weights: Vec<f64>,
    rounding: Vec<f64>,
}

impl Radau {
    pub fn new(size: usize) -> Self {
        let vector = || vec![0.0; size];
        Self {
            jacobian: vec![0.0; size * size],
            jacobian_time: None,
            real: Lu::new(size),
            complex: Lu::new(size),
            factored_step: f64::NAN,
            changes: vec![[0.0; 3]; size],
            dense: vec![[0.0; 3]; size],
            dense_step: None,
            rates: [vector(), vector(), vector()],
            point: vector(),
            real_side: vector(),
            complex_side: vec![Complex::default(); size],
            weights: vector(),
            rounding: vector(),
        }
    }

    /// Forgets what earlier steps taught, after the rates or the state have jumped.
    pub fn restart(&mut self) {
        self.jacobian_time = None;
        self.dense_step = None;
    }

    /// The system's fastest rate. In a compartment model it is within a factor of two of the diagonal's largest.
    pub fn fastest_rate(&self) -> f64 {
        self.jacobian
            .iter()
            .step_by(self.point.len() + 1)
            .fold(0.0, |fastest, slope| fastest.max(slope.abs()))
    }

    pub fn attempt(
        &mut self,
        system: &mut System<'_>,
        tolerance: &Tolerance,
        attempt: Attempt<'_>,
        new: &mut [f64],
    ) -> StepError {
        loop {
            self.factor(system, attempt);
            let Err(component) = self.solve_stages(system, tolerance, attempt, new) else {
                return self.error(system, attempt);
            };
            if self.jacobian_time == Some(attempt.start) {
                return StepError {
                    size: f64::INFINITY,
                    component,
                };
            }
            self.jacobian_time = None;
        }
    }

    fn factor(&mut self, system: &mut System<'_>, attempt: Attempt<'_>) {
        let step = attempt.end - attempt.start;
        if self.jacobian_time.is_none() {
            system.jacobian(
                attempt.start,
                attempt.state,
                attempt.rate,
                &mut self.jacobian,
            );
            self.jacobian_time = Some(attempt.start);
        } else if (step / self.factored_step - 1.0).abs() < 1e-9 {
            return;
        }
        system.effort.operations += self.real.factor(REAL_SHIFT / step, &self.jacobian) / 2;
        system.effort.operations += self.complex.factor(COMPLEX_SHIFT / step, &self.jacobian);
        self.factored_step = step;
    }

    /// Newton's method on the three stages. If it fails, gives the component most at fault.
    fn solve_stages(
        &mut self,
        system: &mut System<'_>,
        tolerance: &Tolerance,
        attempt: Attempt<'_>,
        new: &mut [f64],
    ) -> Result<(), usize> {
        let (size, step) = (new.len(), attempt.end - attempt.start);
        for (change, &dense) in self.changes.iter_mut().zip(&self.dense) {
            let continued = |last: f64| {
                NODES.map(|node| cubic(dense, 1.0 + node * step / last) - cubic(dense, 1.0))
            };
            *change = self.dense_step.map_or([0.0; 3], continued);
        }
        let mut last = StepError {
            size: f64::INFINITY,
            component: 0,
        };
        for iteration in 0..NEWTON_ITERATIONS {
            self.newton_step(system, attempt);
            for ((new, start), change) in new.iter_mut().zip(attempt.state).zip(&self.changes) {
                *new = start + change[2];
            }
            if iteration == 0 {
                system.rounding(attempt.end, new, &mut self.rounding);
                if is_too_short(attempt.start, attempt.end) {
                    self.rounding.fill(0.0);
                }
            }
            tolerance.weights(attempt.state, new, &mut self.weights);
            self.weights.iter_mut().for_each(|weight| *weight *= SLACK);
            allow_for_rounding(&mut self.weights, new, &self.rounding, |i| {
                step / (1.0 + step * self.jacobian[i * (size + 1)].abs())
            });
            let correction = StepError::of(&self.point, &self.weights);
            // The rate of convergence is unknown at first, so the first correction counts in full.
            let ratio = if iteration == 0 {
                0.5
            } else {
                correction.size / last.size
            };
            if correction.size < NEWTON_TOLERANCE
                || (ratio < 1.0
                    && correction.size * ratio / (1.0 - ratio) < NEWTON_TOLERANCE
                    && iteration > 0
                    && correction.size < 10.0)
            {
                if iteration > 1 && self.jacobian_time != Some(attempt.start) {
                    self.jacobian_time = None;
                }
                return Ok(());
            }
            // A component that starts from zero is first reached by a later correction, so early growth is no divergence.
            if correction.size.is_infinite() || (iteration > 2 && ratio >= 1.0) {
                return Err(correction.component);
            }
            last = correction;
        }
        Err(last.component)
    }

    /// Corrects the stages once, and leaves the size of each component's correction in `point`.
    fn newton_step(&mut self, system: &mut System<'_>, attempt: Attempt<'_>) {
        let step = attempt.end - attempt.start;
        for (stage, rates) in self.rates.iter_mut().enumerate() {
            for ((point, start), change) in
                self.point.iter_mut().zip(attempt.state).zip(&self.changes)
            {
                *point = start + change[stage];
            }
            system.rates(
                (attempt.start + NODES[stage] * step).min(attempt.end),
                &self.point,
                rates,
            );
        }
        for (i, &change) in self.changes.iter().enumerate() {
            let rate = transform(&FROM_STAGES, [0, 1, 2].map(|stage| self.rates[stage][i]));
            let change = transform(&FROM_STAGES, change);
            self.real_side[i] = rate[0] - REAL_SHIFT / step * change[0];
            self.complex_side[i] = Complex::new(rate[1], rate[2])
                - COMPLEX_SHIFT / step * Complex::new(change[1], change[2]);
        }
        self.real.solve(&mut self.real_side);
        self.complex.solve(&mut self.complex_side);
        system.effort.operations += 2 * self.jacobian.len() as u64;
        for (i, change) in self.changes.iter_mut().enumerate() {
            let correction = transform(
                &TO_STAGES,
                [
                    self.real_side[i],
                    self.complex_side[i].re,
                    self.complex_side[i].im,
                ],
            );
            *change = [0, 1, 2].map(|stage| change[stage] + correction[stage]);
            self.point[i] = correction.iter().map(|part| part.abs()).sum::<f64>() / 3.0;
        }
    }

    /// How far the cubic misses the equations at the start of the step and inside it. The second
    /// matters for a fast component, whose value at the step's end is right however long the step.
    fn error(&mut self, system: &mut System<'_>, attempt: Attempt<'_>) -> StepError {
        let step = attempt.end - attempt.start;
        for ((point, start), &change) in self.point.iter_mut().zip(attempt.state).zip(&self.changes)
        {
            *point = start + cubic(transform(&TO_CUBIC, change), PROBE);
        }
        system.rates(
            attempt.start + PROBE * step,
            &self.point,
            &mut self.rates[0],
        );
        let [first, second] =
            [(0.0, attempt.rate), (PROBE, &self.rates[0][..])].map(|(share, rates)| {
                for ((defect, rate), &change) in
                    self.real_side.iter_mut().zip(rates).zip(&self.changes)
                {
                    let [a, b, c] = transform(&TO_CUBIC, change);
                    *defect = rate - (a + share * (2.0 * b + share * 3.0 * c)) / step;
                }
                self.real.solve(&mut self.real_side);
                StepError::of(&self.real_side, &self.weights)
            });
        if first.size >= second.size {
            first
        } else {
            second
        }
    }

    /// Keeps the step last attempted as the dense output.
    pub fn finish(&mut self, step: f64) {
        self.dense
            .iter_mut()
            .zip(&self.changes)
            .for_each(|(dense, &change)| *dense = transform(&TO_CUBIC, change));
        self.dense_step = Some(step);
    }

    /// The change in one component over the first `share` of the step.
    pub fn rise(&self, component: usize, share: f64) -> f64 {
        cubic(self.dense[component], share)
    }
}
