//! A field with numbers for its parameters: what the methods evaluate.

use super::switching::Switches;
use super::windows::{Footing, Lookout};
use super::{Effort, Field};
use crate::numerics::graph::Evaluator;

/// A point at which a rate had no value.
#[derive(Clone, Debug, PartialEq)]
pub struct Undefined {
    pub t: f64,
    pub state: Vec<f64>,
    pub component: usize,
}

pub struct System<'f> {
    pub field: &'f Field,
    pub parameters: Vec<f64>,
    pub lookout: Option<Lookout<'f>>,
    rates: Evaluator,
    pub switches: Option<Switches<'f>>,
    /// Components whose rate is held at zero.
    frozen: Vec<usize>,
    /// The first undefined rate since this was last cleared.
    pub undefined: Option<Undefined>,
    /// Whether [`System::stage_rates`] looks for it too.
    checks_stages: bool,
    /// Whether a stage needs nothing but the tape.
    is_plain: bool,
    pub effort: Effort,
    /// The operations that one evaluation counts for.
    cost: u64,
    /// The Jacobian, once it has been needed, with room for its entries.
    slopes: Option<(Evaluator, Vec<f64>)>,
}

impl<'f> System<'f> {
    pub fn new(field: &'f Field, parameters: &[f64]) -> Self {
        let switches = Switches::new(field, parameters);
        let rates = field
            .rate_tape
            .bind(switches.as_ref().map_or(parameters, Switches::parameters));
        Self {
            field,
            parameters: parameters.to_vec(),
            lookout: field
                .guards
                .as_ref()
                .map(|guards| Lookout::new(guards, parameters)),
            rates,
            is_plain: switches.is_none(),
            switches,
            frozen: Vec::new(),
            undefined: None,
            checks_stages: false,
            // The methods spend some ten operations on each component of each evaluation.
            cost: field.rate_tape.cost() + 10 * field.dimension() as u64,
            slopes: None,
            effort: Effort::default(),
        }
    }

    /// The same field with other numbers. The branches must then be reset.
    pub fn set_parameters(&mut self, parameters: &[f64]) {
        *self = Self {
            frozen: std::mem::take(&mut self.frozen),
            effort: self.effort,
            ..Self::new(self.field, parameters)
        };
        self.check_stages(false);
    }

    /// The parameters that the field's tapes read, with the side of each surface.
    pub fn parameters_and_sides(&self) -> &[f64] {
        self.switches
            .as_ref()
            .map_or(&self.parameters, Switches::parameters)
    }

    pub fn footing(&mut self, t: f64, state: &[f64]) -> Footing {
        if self.switches.as_ref().is_some_and(Switches::is_sliding) {
            return Footing::Between;
        }
        self.lookout
            .as_mut()
            .map_or(Footing::Clear, |lookout| lookout.footing(t, state))
    }

    pub fn freeze(&mut self, component: usize) {
        self.frozen.push(component);
        self.is_plain = false;
    }

    pub fn check_stages(&mut self, checks: bool) {
        (self.checks_stages, self.is_plain) = (
            checks,
            !checks && self.frozen.is_empty() && self.switches.is_none(),
        );
    }

    pub fn count(&mut self, evaluations: u64) {
        self.effort.evaluations += evaluations;
        self.effort.operations += evaluations * self.cost;
    }

    pub fn rates(&mut self, t: f64, state: &[f64], rates: &mut [f64]) {
        self.count(1);
        self.general_rates(t, state, rates);
        self.check(t, state, rates);
    }

    /// The rates, uncounted and without a search for one that has no value.
    #[inline(always)]
    pub fn stage_rates(&mut self, t: f64, state: &[f64], rates: &mut [f64]) {
        if self.is_plain {
            self.rates.evaluate(t, state, rates)
        } else {
            self.general_rates(t, state, rates)
        }
    }

    #[inline(never)]
    fn general_rates(&mut self, t: f64, state: &[f64], rates: &mut [f64]) {
        match &mut self.switches {
            None => self.rates.evaluate(t, state, rates),
            Some(switches) => self.effort.operations += switches.rates(t, state, rates),
        }
        for &component in &self.frozen {
            rates[component] = 0.0;
        }
        if self.checks_stages {
            self.check(t, state, rates);
        }
    }

    fn check(&mut self, t: f64, state: &[f64], rates: &[f64]) {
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

    /// How far rounding may move each rate, in units of the machine's epsilon.
    pub fn rounding(&mut self, t: f64, state: &[f64], bounds: &mut [f64]) {
        self.effort.operations += 3 * self.rates.tape().cost();
        match &mut self.switches {
            None => self.rates.rounding(t, state, bounds),
            Some(switches) => switches.rounding(t, state, bounds),
        }
    }

    /// Writes the Jacobian by rows. It is exact, except where it is infinite or the state slides
    /// along a surface: there differences stand in.
    pub fn jacobian(&mut self, t: f64, state: &[f64], rate: &[f64], matrix: &mut [f64]) {
        let size = state.len();
        let slopes = self.field.jacobian();
        self.effort.operations += slopes.tape.cost();
        let parameters = self
            .switches
            .as_ref()
            .map_or(&self.parameters[..], Switches::parameters);
        let (evaluator, values) = self
            .slopes
            .get_or_insert_with(|| (slopes.tape.bind(parameters), vec![0.0; slopes.places.len()]));
        if self.switches.is_some() {
            evaluator.set_parameters(parameters);
        }
        evaluator.evaluate(t, state, values);
        matrix.fill(0.0);
        for (&(row, column), &value) in slopes.places.iter().zip(&*values) {
            if column < size && !self.frozen.contains(&row) {
                matrix[row * size + column] = value;
            }
        }
        if self.switches.as_ref().is_some_and(Switches::is_sliding)
            || matrix.iter().any(|entry| !entry.is_finite())
        {
            self.difference_jacobian(t, state, rate, matrix);
        }
    }

    fn difference_jacobian(&mut self, t: f64, state: &[f64], rate: &[f64], matrix: &mut [f64]) {
        let size = state.len();
        let smallest = 1e-6
            * state
                .iter()
                .fold(1e-6, |largest: f64, value| largest.max(value.abs()));
        let (mut moved, mut moved_rate) = (state.to_vec(), vec![0.0; size]);
        for column in 0..size {
            let shift = 1e-7 * state[column].abs().max(smallest);
            moved[column] += shift;
            self.rates(t, &moved, &mut moved_rate);
            moved[column] = state[column];
            for row in 0..size {
                let slope = (moved_rate[row] - rate[row]) / shift;
                matrix[row * size + column] = if slope.is_finite() { slope } else { 0.0 };
            }
        }
        self.undefined = None;
    }
}
