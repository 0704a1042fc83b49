//! Works out a model's parameters and initial values from their definitions and from overrides.

use crate::messages::Failure;
use crate::model::{Input, Model};
use crate::numerics::graph::{NodeId, Tape};
use crate::numerics::roots;
use std::sync::Arc;

pub struct Resolver<'m> {
    model: &'m Model,
    /// For each parameter, the value that is set or solved for, if it does not follow its
    /// definition.
    parameter_overrides: Vec<Option<f64>>,
    /// For each compartment and tally, the initial value that is set, if any.
    initial_overrides: Vec<Option<f64>>,
    /// The value of every node, which is NaN where it needs the time.
    node_values: Vec<f64>,
}

impl<'m> Resolver<'m> {
    /// Of several changes to one input, the last counts.
    pub fn new(model: &'m Model, changes: &[(Input, f64)]) -> Self {
        let mut resolver = Self {
            model,
            parameter_overrides: vec![None; model.parameters.len()],
            initial_overrides: vec![None; model.state_count()],
            node_values: Vec::new(),
        };
        for &(input, value) in changes {
            match input {
                Input::Parameter(index) => resolver.parameter_overrides[index] = Some(value),
                Input::Initial(index) => resolver.initial_overrides[index] = Some(value),
            }
        }
        resolver.evaluate_nodes(&[]);
        resolver.solve_parameters();
        if model
            .initial_nodes()
            .any(|node| model.graph.dependencies(node).state)
        {
            resolver.resolve_dependent_initial_values();
        }
        resolver
    }

    pub fn value_of(&self, node: NodeId) -> f64 {
        self.node_values[node.index()]
    }

    pub fn parameters(&self) -> Result<Vec<f64>, Failure> {
        let mut values = Vec::with_capacity(self.model.parameters.len());
        for (parameter, &set) in self.model.parameters.iter().zip(&self.parameter_overrides) {
            values.push(self.finite_value(&parameter.quantity.name, set, parameter.definition)?);
        }
        Ok(values)
    }

    /// The initial values of the compartments, then of the tallies.
    pub fn initial_values(&self) -> Result<Vec<f64>, Failure> {
        let mut values = Vec::with_capacity(self.model.state_count());
        for (state, definition) in self.model.initial_nodes().enumerate() {
            let name = &self.model.column(state).name;
            values.push(self.finite_value(name, self.initial_overrides[state], definition)?);
        }
        Ok(values)
    }

    /// The value that is `set`, or else that of the definition. It is an error unless finite.
    pub fn finite_value(
        &self,
        name: &str,
        set: Option<f64>,
        definition: NodeId,
    ) -> Result<f64, Failure> {
        let value = set.unwrap_or(self.value_of(definition));
        if value.is_finite() {
            return Ok(value);
        }
        Err(Failure::UndefinedValue {
            name: name.into(),
            fault: self.model.fault(&self.node_values, &[definition]),
        })
    }

    fn evaluate_nodes(&mut self, state: &[f64]) {
        let model = self.model;
        self.node_values = model
            .graph
            .values_with(f64::NAN, state, |index, earlier_values| {
                let defined = || earlier_values[model.parameters[index].definition.index()];
                Some(self.parameter_overrides[index].unwrap_or_else(defined))
            });
    }

    /// Solves, in order, for each parameter that has an equation and is not set.
    fn solve_parameters(&mut self) {
        for (index, parameter) in self.model.parameters.iter().enumerate() {
            if self.parameter_overrides[index].is_none()
                && let Some(equation) = &parameter.equation
                && let Some(range) = parameter.quantity.range
            {
                self.parameter_overrides[index] = self.lowest_root(index, equation, range);
                self.evaluate_nodes(&[]);
            }
        }
    }

    /// The lowest value of one parameter within `range` that makes `equation` zero.
    fn lowest_root(&self, unknown: usize, equation: &Arc<Tape>, range: (f64, f64)) -> Option<f64> {
        let mut parameters: Vec<f64> =
            std::iter::zip(&self.model.parameters, &self.parameter_overrides)
                .map(|(parameter, set)| set.unwrap_or(self.value_of(parameter.definition)))
                .collect();
        let mut evaluator = equation.bind(&parameters);
        let mut residual = [0.0];
        roots::lowest(range, |trial| {
            parameters[unknown] = trial;
            evaluator.set_parameters(&parameters);
            evaluator.evaluate(0.0, &[], &mut residual);
            residual[0]
        })
    }

    /// Fixed-point iteration for initial values that are defined from one another. It stops at the
    /// first round that finds no further value.
    fn resolve_dependent_initial_values(&mut self) {
        let known_count = |values: &[f64]| values.iter().filter(|value| !value.is_nan()).count();
        let mut initial = vec![f64::NAN; self.model.compartments.len()];
        loop {
            self.evaluate_nodes(&initial);
            let next: Vec<f64> = std::iter::zip(&self.model.compartments, &self.initial_overrides)
                .map(|(compartment, set)| set.unwrap_or(self.value_of(compartment.initial)))
                .collect();
            if known_count(&next) <= known_count(&initial) {
                return;
            }
            initial = next;
        }
    }
}
