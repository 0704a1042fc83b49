//! The derivatives of parameters, initial values and the sizes of measures, by the chain rule
//! through their definitions.

use super::direction::Direction;
use super::equations::Equations;
use super::error::{DerivativeError, Obstacle};
use crate::model::{Action, Input, Instance};
use crate::run::schedule::Schedule;
use std::collections::BTreeMap;

/// A number for each parameter and then each initial value, along each direction.
type ByInput = Vec<Vec<f64>>;

/// The derivatives of what a run reads from its instance, before any measure scales it.
pub struct InputDerivatives<'a> {
    instance: &'a Instance<'a>,
    equations: &'a Equations,
    shifts: ByInput,
    of_inputs: ByInput,
    /// The derivative of each declared measure's size, along each direction.
    of_sizes: Vec<Vec<f64>>,
}

/// The product of the factors on one parameter, with its derivative along each direction.
struct Factor {
    value: f64,
    derivatives: Vec<f64>,
}

impl<'a> InputDerivatives<'a> {
    pub fn new(
        instance: &'a Instance<'a>,
        equations: &'a Equations,
        directions: &[Direction],
        day: f64,
    ) -> Result<Self, Obstacle> {
        let is_set = &equations.structure.is_set;
        let mut shifts = vec![vec![0.0; is_set.len()]; directions.len()];
        for (direction, shifts) in directions.iter().zip(&mut shifts) {
            for &(input, rate) in &direction.shifts {
                match input {
                    Input::Parameter(index) => shifts[index] = rate,
                    Input::Initial(index) => shifts[instance.parameters().len() + index] = rate,
                }
            }
        }
        let mut derivatives = Self {
            instance,
            equations,
            shifts,
            of_inputs: Vec::new(),
            of_sizes: Vec::new(),
        };
        derivatives.of_inputs = derivatives.resolve(instance, &derivatives.shifts, is_set);
        for mut block in derivatives.of_definitions(instance, &derivatives.of_inputs) {
            derivatives.of_sizes.push(block.split_off(is_set.len()));
        }
        let all = derivatives.of_inputs.iter().chain(&derivatives.of_sizes);
        if all.flatten().any(|derivative| !derivative.is_finite()) {
            return Err(Obstacle::Undefined { day });
        }
        Ok(derivatives)
    }

    pub fn direction_count(&self) -> usize {
        self.shifts.len()
    }

    /// The derivative of a measure's size. That of one added to the model's is zero.
    pub fn of_size(&self, measure: usize, direction: usize) -> f64 {
        let declared = self.of_sizes[direction].get(measure);
        declared.copied().unwrap_or(0.0)
    }

    /// A state at the start of the run, with its derivatives, in blocks.
    pub fn start_state(&self, state: &[f64]) -> Vec<f64> {
        self.state_blocks(state, &self.of_inputs)
    }

    /// The parameters as the measures in force scale them, and their derivatives, in blocks. The
    /// rates of gradual moves are left at zero. The order is that of `Instance::scaled`.
    pub fn parameters(
        &self,
        schedule: &Schedule<'_>,
        day: f64,
    ) -> Result<Vec<f64>, DerivativeError> {
        let mut scaled = None;
        let mut shifts = self.shifts.clone();
        let mut is_set = self.equations.structure.is_set.clone();
        let mut derivatives = self.of_inputs.clone();
        for (index, factor) in self.factors(schedule) {
            let before = scaled.as_ref().unwrap_or(self.instance);
            let value = before.parameters()[index];
            for (direction, factor_derivative) in factor.derivatives.iter().enumerate() {
                shifts[direction][index] =
                    factor.value * derivatives[direction][index] + factor_derivative * value;
            }
            is_set[index] = true;
            let input = Input::Parameter(index);
            let after = before
                .without_measures()
                .with(input, factor.value * value)?;
            derivatives = self.resolve(&after, &shifts, &is_set);
            scaled = Some(after);
        }
        let scaled = scaled.as_ref().unwrap_or(self.instance);
        let parameters = self.parameter_blocks(scaled, &derivatives);
        if parameters.iter().any(|value| !value.is_finite()) {
            return Err(Obstacle::Undefined { day }.into());
        }
        Ok(parameters)
    }

    /// Each parameter that the measures in force scale, in order, with its factor.
    fn factors(&self, schedule: &Schedule<'_>) -> BTreeMap<usize, Factor> {
        let mut factors = BTreeMap::new();
        for (index, measure) in self.instance.measures().iter().enumerate() {
            if let Action::Scale(parameters) = &measure.action
                && schedule.active_spell(index).is_some()
            {
                for &parameter in parameters {
                    let factor = factors.entry(parameter).or_insert_with(|| Factor {
                        value: 1.0,
                        derivatives: vec![0.0; self.direction_count()],
                    });
                    for (direction, derivative) in factor.derivatives.iter_mut().enumerate() {
                        *derivative = *derivative * measure.size
                            + factor.value * self.of_size(index, direction);
                    }
                    factor.value *= measure.size;
                }
            }
        }
        factors
    }

    /// Each input's shift, plus the derivative of its definition unless it is set. No definition is
    /// circular, so fixed-point iteration ends within one round for each input.
    fn resolve(&self, instance: &Instance<'_>, shifts: &ByInput, is_set: &[bool]) -> ByInput {
        let mut derivatives = shifts.clone();
        for _ in 0..is_set.len() {
            let mut next = shifts.clone();
            for (next, defined) in next
                .iter_mut()
                .zip(self.of_definitions(instance, &derivatives))
            {
                for input in (0..is_set.len()).filter(|&input| !is_set[input]) {
                    next[input] += defined[input];
                }
            }
            if next == derivatives {
                break;
            }
            derivatives = next;
        }
        derivatives
    }

    /// The derivatives of the definitions along each direction, given those of the inputs.
    fn of_definitions(&self, instance: &Instance<'_>, derivatives: &ByInput) -> Vec<Vec<f64>> {
        if derivatives.is_empty() {
            return Vec::new();
        }
        let parameters = self.parameter_blocks(instance, derivatives);
        let state = self.state_blocks(instance.initial(), derivatives);
        let mut evaluator = self.equations.definitions.bind(&parameters);
        let results = evaluator.values(0.0, &state);
        let blocks = results.chunks(results.len() / derivatives.len());
        blocks.map(<[f64]>::to_vec).collect()
    }

    fn parameter_blocks(&self, instance: &Instance<'_>, derivatives: &ByInput) -> Vec<f64> {
        let values = instance.parameters();
        let of_parameters = derivatives.iter().map(|block| &block[..values.len()]);
        padded_blocks(values, of_parameters, self.equations.parameter_count)
    }

    fn state_blocks(&self, state: &[f64], derivatives: &ByInput) -> Vec<f64> {
        let first_initial = self.instance.parameters().len();
        let of_states = derivatives.iter().map(|block| &block[first_initial..]);
        padded_blocks(state, of_states, self.equations.state_count)
    }
}

/// Joins values and their derivatives, with zeros to bring each block to `length`.
fn padded_blocks<'b>(
    values: &'b [f64],
    derivatives: impl Iterator<Item = &'b [f64]>,
    length: usize,
) -> Vec<f64> {
    let mut blocks = Vec::new();
    for block in std::iter::once(values).chain(derivatives) {
        let end = blocks.len() + length;
        blocks.extend_from_slice(block);
        blocks.resize(end, 0.0);
    }
    blocks
}
