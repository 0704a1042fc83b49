//! Radau IIA of order 5: an implicit Runge–Kutta method with three stages, for stiff equations
//! (Hairer and Wanner 1996, section IV.8).
//!
//! The stages are found by simplified Newton iteration. In the eigenvectors of the method's matrix,
//! each iteration is one real and one complex linear system of the size of the state.

use super::{Accepted, Attempt, Method, StepError, Trial};
use crate::numerics::ode::lu::Lu;
use crate::numerics::ode::system::System;
use crate::numerics::ode::{Tolerance, tolerance::allow_for_rounding};
use nalgebra::Complex;

/// A number for each of the three stages.
type Triple = [f64; 3];

const NODES: Triple = [0.15505102572168222, 0.6449489742783178, 1.0];
/// The eigenvalues of the inverse of the method's matrix.
const REAL_EIGENVALUE: f64 = 3.637834252744496;
const COMPLEX_EIGENVALUE: Complex<f64> = Complex::new(2.6810828736277523, -3.050430199247411);
/// The change of basis from its eigenvectors to the stages, and back.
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
/// The matrix from the stages to the coefficients of θ, θ² and θ³ in the collocation polynomial.
const TO_CUBIC: [Triple; 3] = [
    [10.048809399827414, -1.382142733160748, 1.0 / 3.0],
    [-25.62959144707664, 10.296258113743303, -8.0 / 3.0],
    [15.580782047249224, -8.914115380582556, 10.0 / 3.0],
];
/// The θ at which the collocation polynomial is least accurate.
const WORST_THETA: f64 = 0.86;
/// The error is estimated to order 3 and the step is of order 5, so the estimate may be this many
/// times the tolerance.
const TOLERANCE_FACTOR: f64 = 10.0;
const NEWTON_ITERATIONS: usize = 7;
const NEWTON_TOLERANCE: f64 = 0.01;

fn transform(matrix: &[Triple; 3], vector: Triple) -> Triple {
    matrix.map(|row| row[0] * vector[0] + row[1] * vector[1] + row[2] * vector[2])
}

fn cubic([c1, c2, c3]: Triple, theta: f64) -> f64 {
    theta * (c1 + theta * (c2 + theta * c3))
}

fn cubic_derivative([c1, c2, c3]: Triple, theta: f64) -> f64 {
    c1 + theta * (2.0 * c2 + theta * 3.0 * c3)
}

/// Whether Newton's iteration can stop. `contraction` is the ratio of the last two corrections,
/// which the first iteration does not have.
fn has_converged(correction: f64, contraction: Option<f64>) -> bool {
    if correction < NEWTON_TOLERANCE {
        return true;
    }
    let Some(contraction) = contraction else {
        return false;
    };
    let remaining_error = correction * contraction / (1.0 - contraction);
    contraction < 1.0 && remaining_error < NEWTON_TOLERANCE && correction < 10.0
}

/// The two linear systems of Newton's iteration, (eigenvalue/step size − Jacobian)x = b.
struct NewtonSystems {
    /// Stored by rows.
    jacobian: Vec<f64>,
    /// The time at which the Jacobian was evaluated; `None` when a new one is wanted.
    jacobian_time: Option<f64>,
    factored_step_size: f64,
    real_lu: Lu<f64>,
    complex_lu: Lu<Complex<f64>>,
    /// The right-hand sides, which the solutions replace.
    real_vector: Vec<f64>,
    complex_vector: Vec<Complex<f64>>,
}

impl NewtonSystems {
    fn new(dimension: usize) -> Self {
        Self {
            jacobian: vec![0.0; dimension * dimension],
            jacobian_time: None,
            factored_step_size: f64::NAN,
            real_lu: Lu::new(dimension),
            complex_lu: Lu::new(dimension),
            real_vector: vec![0.0; dimension],
            complex_vector: vec![Complex::default(); dimension],
        }
    }

    /// Factors both matrices, unless the Jacobian and the step size are as before.
    fn factor(&mut self, system: &mut System<'_>, trial: &Trial<'_>) {
        let t = trial.span.start;
        let step_size = trial.span.length();
        if self.jacobian_time.is_none() {
            system.jacobian(t, trial.state, trial.rate, &mut self.jacobian);
            self.jacobian_time = Some(t);
        } else if (step_size / self.factored_step_size - 1.0).abs() < 1e-9 {
            return;
        }
        let real_shift = REAL_EIGENVALUE / step_size;
        let complex_shift = COMPLEX_EIGENVALUE / step_size;
        system.effort.operations += self.real_lu.factor(real_shift, &self.jacobian) / 2;
        system.effort.operations += self.complex_lu.factor(complex_shift, &self.jacobian);
        self.factored_step_size = step_size;
    }

    fn jacobian_diagonal(&self, component: usize) -> f64 {
        let dimension = self.real_vector.len();
        self.jacobian[component * (dimension + 1)]
    }
}

pub struct Radau {
    newton: NewtonSystems,
    /// Each component's change from the start of the step to each stage.
    stage_increments: Vec<Triple>,
    stage_state: Vec<f64>,
    stage_rates: [Vec<f64>; 3],
    /// Each component's mean absolute correction in the last Newton iteration.
    corrections: Vec<f64>,
    /// The collocation polynomial of the step last accepted.
    dense: Vec<Triple>,
    /// The size of that step, if the next one continues it smoothly.
    previous_step_size: Option<f64>,
    /// The error allowed in each component.
    weights: Vec<f64>,
    rounding_bounds: Vec<f64>,
}

impl Radau {
    pub fn new(dimension: usize) -> Self {
        let zeros = || vec![0.0; dimension];
        Self {
            newton: NewtonSystems::new(dimension),
            stage_increments: vec![[0.0; 3]; dimension],
            stage_state: zeros(),
            stage_rates: [zeros(), zeros(), zeros()],
            corrections: zeros(),
            dense: vec![[0.0; 3]; dimension],
            previous_step_size: None,
            weights: zeros(),
            rounding_bounds: zeros(),
        }
    }

    /// Discards the Jacobian and the starting values, after the rates or the state have jumped.
    pub fn restart(&mut self) {
        self.newton.jacobian_time = None;
        self.previous_step_size = None;
    }

    /// Starts the stages from the last step's collocation polynomial, or else from no change.
    fn predict_stages(&mut self, step_size: f64) {
        let Some(previous_size) = self.previous_step_size else {
            self.stage_increments.fill([0.0; 3]);
            return;
        };
        let thetas = NODES.map(|node| 1.0 + node * step_size / previous_size);
        for (increments, &dense) in self.stage_increments.iter_mut().zip(&self.dense) {
            *increments = thetas.map(|theta| cubic(dense, theta) - cubic(dense, 1.0));
        }
    }

    /// Finds the stages by simplified Newton iteration, and writes the new state. If that does not
    /// converge, it gives the component with the largest correction.
    fn solve_stages(
        &mut self,
        system: &mut System<'_>,
        tolerance: &Tolerance,
        trial: &Trial<'_>,
        end_state: &mut [f64],
    ) -> Result<(), usize> {
        self.predict_stages(trial.span.length());
        let mut previous = StepError::infinite(0);
        for iteration in 0..NEWTON_ITERATIONS {
            self.evaluate_stages(system, trial);
            self.correct_stages(system, trial.span.length());
            for (component, increments) in self.stage_increments.iter().enumerate() {
                end_state[component] = trial.state[component] + increments[2];
            }
            if iteration == 0 {
                system.rounding_bounds(trial.span.end, end_state, &mut self.rounding_bounds);
                if trial.span.is_too_short() {
                    self.rounding_bounds.fill(0.0);
                }
            }
            self.update_weights(tolerance, trial, end_state);

            let correction = StepError::weighted_maximum(&self.corrections, &self.weights);
            let contraction = correction.norm / previous.norm;
            if has_converged(correction.norm, (iteration > 0).then_some(contraction)) {
                // Slow convergence with an old Jacobian calls for a new one in the next step.
                if iteration > 1 && self.newton.jacobian_time != Some(trial.span.start) {
                    self.newton.jacobian_time = None;
                }
                return Ok(());
            }
            // A component that starts from zero is first reached by a later correction, so growth
            // in the first iterations is not divergence.
            if correction.norm.is_infinite() || (iteration > 2 && contraction >= 1.0) {
                return Err(correction.component);
            }
            previous = correction;
        }
        Err(previous.component)
    }

    fn evaluate_stages(&mut self, system: &mut System<'_>, trial: &Trial<'_>) {
        let step = trial.span;
        for (stage, rates) in self.stage_rates.iter_mut().enumerate() {
            let states = self.stage_state.iter_mut().zip(trial.state);
            for ((stage_state, start), increments) in states.zip(&self.stage_increments) {
                *stage_state = start + increments[stage];
            }
            let t = (step.start + NODES[stage] * step.length()).min(step.end);
            system.rates(t, &self.stage_state, rates);
        }
    }

    /// One Newton correction of the stages, from the rates last evaluated at them.
    fn correct_stages(&mut self, system: &mut System<'_>, step_size: f64) {
        let newton = &mut self.newton;
        let real_shift = REAL_EIGENVALUE / step_size;
        let complex_shift = COMPLEX_EIGENVALUE / step_size;
        for (component, &increments) in self.stage_increments.iter().enumerate() {
            let rates = [0, 1, 2].map(|stage| self.stage_rates[stage][component]);
            let rates = transform(&FROM_STAGES, rates);
            let increments = transform(&FROM_STAGES, increments);
            newton.real_vector[component] = rates[0] - real_shift * increments[0];
            newton.complex_vector[component] = Complex::new(rates[1], rates[2])
                - complex_shift * Complex::new(increments[1], increments[2]);
        }
        newton.real_lu.solve(&mut newton.real_vector);
        newton.complex_lu.solve(&mut newton.complex_vector);
        system.effort.operations += 2 * newton.jacobian.len() as u64;

        for (component, increments) in self.stage_increments.iter_mut().enumerate() {
            let real = newton.real_vector[component];
            let complex = newton.complex_vector[component];
            let correction = transform(&TO_STAGES, [real, complex.re, complex.im]);
            *increments = [0, 1, 2].map(|stage| increments[stage] + correction[stage]);
            let total: f64 = correction.iter().map(|change| change.abs()).sum();
            self.corrections[component] = total / 3.0;
        }
    }

    fn update_weights(&mut self, tolerance: &Tolerance, trial: &Trial<'_>, end_state: &[f64]) {
        tolerance.weights(trial.state, end_state, &mut self.weights);
        for weight in &mut self.weights {
            *weight *= TOLERANCE_FACTOR;
        }
        // A fast component forgets an error in less than a step.
        let step_size = trial.span.length();
        let accumulation_time = |component: usize| {
            step_size / (1.0 + step_size * self.newton.jacobian_diagonal(component).abs())
        };
        allow_for_rounding(
            &mut self.weights,
            end_state,
            &self.rounding_bounds,
            accumulation_time,
        );
    }

    /// The larger of the errors estimated from the defect at the start of the step and inside it.
    /// The second matters for a fast component, whose value at the step's end is right however long
    /// the step is.
    fn estimate_error(&mut self, system: &mut System<'_>, trial: &Trial<'_>) -> StepError {
        let step_size = trial.span.length();
        let at_start = self.error_from_defect(0.0, trial.rate, step_size);

        let states = self.stage_state.iter_mut().zip(trial.state);
        for ((inner_state, start), &increments) in states.zip(&self.stage_increments) {
            *inner_state = start + cubic(transform(&TO_CUBIC, increments), WORST_THETA);
        }
        let inner_time = trial.span.start + WORST_THETA * step_size;
        let mut inner_rates = std::mem::take(&mut self.stage_rates[0]);
        system.rates(inner_time, &self.stage_state, &mut inner_rates);
        let inside = self.error_from_defect(WORST_THETA, &inner_rates, step_size);
        self.stage_rates[0] = inner_rates;

        if at_start.norm >= inside.norm {
            at_start
        } else {
            inside
        }
    }

    /// The defect is the difference between `rates` and the slope of the collocation polynomial at
    /// `theta`. Solving the real system with it damps its stiff components.
    fn error_from_defect(&mut self, theta: f64, rates: &[f64], step_size: f64) -> StepError {
        let defects = &mut self.newton.real_vector;
        for ((defect, rate), &increments) in
            defects.iter_mut().zip(rates).zip(&self.stage_increments)
        {
            let polynomial = transform(&TO_CUBIC, increments);
            *defect = rate - cubic_derivative(polynomial, theta) / step_size;
        }
        self.newton.real_lu.solve(defects);
        StepError::weighted_maximum(defects, &self.weights)
    }

    /// The largest diagonal entry of the Jacobian. In a compartment model the spectral radius is
    /// within a factor of two of it.
    fn spectral_radius(&self) -> f64 {
        let mut largest = 0.0_f64;
        for component in 0..self.dense.len() {
            largest = largest.max(self.newton.jacobian_diagonal(component).abs());
        }
        largest
    }
}

impl Method for Radau {
    /// If Newton's iteration fails with an old Jacobian, it is tried again with a new one.
    fn attempt(
        &mut self,
        system: &mut System<'_>,
        tolerance: &Tolerance,
        trial: Trial<'_>,
        end_state: &mut [f64],
    ) -> Attempt {
        let error = loop {
            self.newton.factor(system, &trial);
            let Err(component) = self.solve_stages(system, tolerance, &trial, end_state) else {
                break self.estimate_error(system, &trial);
            };
            if self.newton.jacobian_time == Some(trial.span.start) {
                break StepError::infinite(component);
            }
            self.newton.jacobian_time = None;
        };
        Attempt {
            end: trial.span.end,
            error,
        }
    }

    fn accept(&mut self, step_size: f64) -> Accepted<'_> {
        for (dense, &increments) in self.dense.iter_mut().zip(&self.stage_increments) {
            *dense = transform(&TO_CUBIC, increments);
        }
        self.previous_step_size = Some(step_size);
        Accepted {
            end_rate: None,
            spectral_radius: self.spectral_radius(),
            is_in_range: false,
        }
    }

    fn increment(&self, component: usize, theta: f64) -> f64 {
        cubic(self.dense[component], theta)
    }

    fn interpolate(&self, theta: f64, start_state: &[f64], state: &mut [f64]) {
        for (component, value) in state.iter_mut().enumerate() {
            *value = start_state[component] + self.increment(component, theta);
        }
    }
}
