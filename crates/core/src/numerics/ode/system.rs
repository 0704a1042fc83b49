//! A field with numbers for its parameters: what the integration methods evaluate.

use super::field::Position;
use super::guards::{GuardContact, GuardMonitor};
use super::switching::Switches;
use super::tolerance::largest_magnitude;
use super::{Effort, VectorField};
use crate::numerics::graph::Evaluator;

/// The operations that a method spends on each component of each evaluation, roughly.
const OPERATIONS_PER_COMPONENT: u64 = 10;

/// A point at which the rate of a component had no finite value.
#[derive(Clone, Debug, PartialEq)]
pub struct Undefined {
    pub t: f64,
    pub state: Vec<f64>,
    pub component: usize,
}

/// The field's Jacobian with numbers for its parameters, and room for its nonzero entries.
struct JacobianEvaluator {
    evaluator: Evaluator,
    entries: Vec<f64>,
}

pub struct System<'f> {
    pub field: &'f VectorField,
    pub parameters: Vec<f64>,
    pub guard_monitor: Option<GuardMonitor<'f>>,
    pub switches: Option<Switches<'f>>,
    evaluator: Evaluator,
    /// Made when it is first needed.
    jacobian: Option<JacobianEvaluator>,
    /// Components whose rate is held at zero.
    frozen: Vec<usize>,
    /// The first undefined rate since this was last cleared.
    pub undefined: Option<Undefined>,
    /// Whether [`System::stage_rates`] looks for undefined rates too.
    checks_stages: bool,
    /// Whether a stage needs nothing but `evaluator`.
    has_fast_path: bool,
    pub effort: Effort,
    operations_per_evaluation: u64,
}

impl<'f> System<'f> {
    pub fn new(field: &'f VectorField, parameters: &[f64]) -> Self {
        let switches = Switches::new(field, parameters);
        let parameters_and_sides = switches.as_ref().map_or(parameters, Switches::parameters);
        let evaluator = field.rate_tape.bind(parameters_and_sides);
        let guard_monitor = field
            .guards
            .as_ref()
            .map(|guards| GuardMonitor::new(guards, parameters));
        Self {
            field,
            parameters: parameters.to_vec(),
            guard_monitor,
            has_fast_path: switches.is_none(),
            switches,
            evaluator,
            jacobian: None,
            frozen: Vec::new(),
            undefined: None,
            checks_stages: false,
            effort: Effort::default(),
            operations_per_evaluation: field.rate_tape.cost()
                + OPERATIONS_PER_COMPONENT * field.dimension() as u64,
        }
    }

    /// Gives the field new parameter values. The branches must then be reset.
    pub fn set_parameters(&mut self, parameters: &[f64]) {
        *self = Self {
            frozen: std::mem::take(&mut self.frozen),
            effort: self.effort,
            ..Self::new(self.field, parameters)
        };
        self.update_fast_path();
    }

    /// The parameters that the field's tapes read, with the side of each switching surface.
    pub fn parameters_and_sides(&self) -> &[f64] {
        self.switches
            .as_ref()
            .map_or(&self.parameters, Switches::parameters)
    }

    fn is_sliding(&self) -> bool {
        self.switches.as_ref().is_some_and(Switches::is_sliding)
    }

    pub fn guard_contact(&mut self, t: f64, state: &[f64]) -> GuardContact {
        if self.is_sliding() {
            return GuardContact::BetweenBranches;
        }
        match &mut self.guard_monitor {
            Some(monitor) => monitor.contact(t, state),
            None => GuardContact::Clear,
        }
    }

    /// Holds the rate of a component at zero.
    pub fn freeze(&mut self, component: usize) {
        self.frozen.push(component);
        self.update_fast_path();
    }

    /// Sets whether [`System::stage_rates`] looks for undefined rates.
    pub fn set_stage_checks(&mut self, checks_stages: bool) {
        self.checks_stages = checks_stages;
        self.update_fast_path();
    }

    fn update_fast_path(&mut self) {
        self.has_fast_path =
            !self.checks_stages && self.frozen.is_empty() && self.switches.is_none();
    }

    pub fn count_evaluations(&mut self, evaluations: u64) {
        self.effort.evaluations += evaluations;
        self.effort.operations += evaluations * self.operations_per_evaluation;
    }

    /// Writes the rates, counts the evaluation, and records any rate that is undefined.
    pub fn rates(&mut self, t: f64, state: &[f64], rates: &mut [f64]) {
        self.count_evaluations(1);
        self.general_rates(t, state, rates);
        self.record_undefined(t, state, rates);
    }

    /// Only writes the rates, for the inner loops of the explicit methods.
    #[inline(always)]
    pub fn stage_rates(&mut self, t: f64, state: &[f64], rates: &mut [f64]) {
        if self.has_fast_path {
            self.evaluator.evaluate(t, state, rates);
        } else {
            self.general_rates(t, state, rates);
        }
    }

    #[inline(never)]
    fn general_rates(&mut self, t: f64, state: &[f64], rates: &mut [f64]) {
        match &mut self.switches {
            None => self.evaluator.evaluate(t, state, rates),
            Some(switches) => {
                switches.rates(t, state, rates);
                self.effort.operations += switches.sliding_cost();
            }
        }
        for &component in &self.frozen {
            rates[component] = 0.0;
        }
        if self.checks_stages {
            self.record_undefined(t, state, rates);
        }
    }

    fn record_undefined(&mut self, t: f64, state: &[f64], rates: &[f64]) {
        if let Some(component) = rates.iter().position(|rate| !rate.is_finite())
            && self.undefined.is_none()
        {
            self.undefined = Some(Undefined {
                t,
                state: state.to_vec(),
                component,
            });
        }
    }

    /// Writes a running error bound for each rate, in units of the machine epsilon.
    pub fn rounding_bounds(&mut self, t: f64, state: &[f64], bounds: &mut [f64]) {
        self.effort.operations += 3 * self.evaluator.tape().cost();
        match &mut self.switches {
            None => self.evaluator.running_error_bounds(t, state, bounds),
            Some(switches) => switches.rounding_bounds(t, state, bounds),
        }
    }

    /// Writes the Jacobian by rows. It is exact, except where it is not finite or the state slides
    /// along a surface: there it is found by finite differences.
    pub fn jacobian(&mut self, t: f64, state: &[f64], rate: &[f64], matrix: &mut [f64]) {
        self.exact_jacobian(t, state, matrix);
        if self.is_sliding() || matrix.iter().any(|entry| !entry.is_finite()) {
            self.forward_difference_jacobian(t, state, rate, matrix);
        }
    }

    fn exact_jacobian(&mut self, t: f64, state: &[f64], matrix: &mut [f64]) {
        let sparse = self.field.jacobian();
        self.effort.operations += sparse.tape.cost();
        let parameters = match &self.switches {
            Some(switches) => switches.parameters(),
            None => &self.parameters,
        };
        let jacobian = self.jacobian.get_or_insert_with(|| JacobianEvaluator {
            evaluator: sparse.tape.bind(parameters),
            entries: vec![0.0; sparse.positions.len()],
        });
        if self.switches.is_some() {
            jacobian.evaluator.set_parameters(parameters);
        }
        jacobian.evaluator.evaluate(t, state, &mut jacobian.entries);

        let dimension = state.len();
        matrix.fill(0.0);
        for (&Position { row, column }, &entry) in sparse.positions.iter().zip(&jacobian.entries) {
            let is_time_derivative = column >= dimension;
            if !is_time_derivative && !self.frozen.contains(&row) {
                matrix[row * dimension + column] = entry;
            }
        }
    }

    /// An entry that is not finite is set to zero.
    fn forward_difference_jacobian(
        &mut self,
        t: f64,
        state: &[f64],
        rate: &[f64],
        matrix: &mut [f64],
    ) {
        let dimension = state.len();
        let least_scale = 1e-6 * largest_magnitude(state, 1e-6);
        let mut shifted_state = state.to_vec();
        let mut shifted_rate = vec![0.0; dimension];
        for column in 0..dimension {
            let shift = 1e-7 * state[column].abs().max(least_scale);
            shifted_state[column] += shift;
            self.rates(t, &shifted_state, &mut shifted_rate);
            shifted_state[column] = state[column];
            for row in 0..dimension {
                let quotient = (shifted_rate[row] - rate[row]) / shift;
                let entry = if quotient.is_finite() { quotient } else { 0.0 };
                matrix[row * dimension + column] = entry;
            }
        }
        self.undefined = None;
    }
}
