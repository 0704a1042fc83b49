//! Checks each declaration and adds it to the model.

use super::Checker;
use crate::language::scope::{Allowed, Symbol};
use crate::language::syntax::{Declaration, Expression, Role, Term};
use crate::language::{Problem, curve};
use crate::limits;
use crate::model::{Compartment, Forcing, Output, Parameter, Quantity, Tally};
use crate::numerics::graph::{Node, NodeId, Tape};
use crate::numerics::linalg::irreducible_blocks;
use std::sync::Arc;

fn is_valid_strain(number: f64) -> bool {
    number.fract() == 0.0 && (1.0..=limits::STRAINS.into()).contains(&number)
}

impl Checker<'_> {
    pub(super) fn add_declarations(&mut self) {
        for id in 0..self.scope.symbols.len() {
            let Symbol {
                declaration,
                definition,
                ..
            } = self.scope.symbols[id];
            self.add_declaration(declaration, definition);
        }
        // The columns of outputs follow those of the states, which are only now all known.
        let state_count = self.model.state_count();
        for curve in &mut self.model.curves {
            curve.column += state_count;
        }
    }

    fn add_declaration(&mut self, declaration: &Declaration, definition: NodeId) {
        let quantity = self.quantity(declaration);
        let output = |quantity| Output {
            quantity,
            value: definition,
        };
        match declaration.role {
            Role::Let => self.model.names.push((definition, quantity.name)),
            Role::Param => {
                let residual = declaration.rate.as_ref();
                let equation = residual.and_then(|residual| self.compile_residual(residual));
                self.model.parameters.push(Parameter {
                    quantity,
                    definition,
                    equation,
                });
            }
            Role::Output => self.model.outputs.push(output(quantity)),
            Role::Curve => {
                if let Some(value) = &declaration.value {
                    self.check_curve(value, definition);
                }
                self.model.curves.push(Forcing {
                    column: self.model.outputs.len(),
                    weather: None,
                });
                self.model.outputs.push(output(quantity));
            }
            Role::Compare => self.model.comparisons.push(output(quantity)),
            Role::State | Role::Infected => self.add_compartment(declaration, quantity),
            Role::Tally => {
                let initial =
                    self.lower_or_zero(declaration.value.as_ref(), Allowed::InitialValues);
                let rate = self.lower_or_zero(declaration.rate.as_ref(), Allowed::Anything);
                self.model.tallies.push(Tally {
                    quantity,
                    initial,
                    rate,
                });
            }
        }
    }

    fn add_compartment(&mut self, declaration: &Declaration, quantity: Quantity) {
        let initial = self.lower_or_zero(declaration.value.as_ref(), Allowed::InitialValues);
        let stated_strain = declaration.strain.as_ref().and_then(|strain| {
            self.scope
                .checked_constant(strain, is_valid_strain, Problem::BadStrain)
        });
        let strain = stated_strain.unwrap_or(1.0) as u32;
        self.model.compartments.push(Compartment {
            quantity,
            strain: (declaration.role == Role::Infected).then_some(strain),
            initial,
            diffusivity: None,
            velocity: None,
        });
    }

    /// The name and the attributes of a declaration.
    fn quantity(&mut self, declaration: &Declaration) -> Quantity {
        let range = declaration
            .range
            .as_ref()
            .and_then(|(low, high)| self.slider_range(low, high));
        let step = declaration.step.as_ref().and_then(|step| {
            self.scope
                .checked_constant(step, |step| step > 0.0, Problem::BadStep)
        });
        Quantity {
            name: declaration.name.text.clone(),
            label: declaration.label.clone(),
            unit: declaration.unit.clone(),
            range,
            step,
            element: declaration.element.clone(),
        }
    }

    fn slider_range(&mut self, low: &Expression, high: &Expression) -> Option<(f64, f64)> {
        // Both ends are lowered, so that the errors of both are reported.
        let minimum = self.scope.constant(low);
        let maximum = self.scope.constant(high)?;
        let minimum = minimum?;
        let is_valid = minimum < maximum && (maximum - minimum).is_finite();
        if !is_valid {
            self.scope.report(low.span.to(high.span), Problem::BadRange);
        }
        Some((minimum, maximum))
    }

    fn check_curve(&mut self, value: &Expression, definition: NodeId) {
        if self.scope.graph.dependencies(definition).state {
            self.scope.report(value.span, Problem::StateInCurve);
            return;
        }
        let Term::Points { all: arguments, .. } = value.term(value.root()) else {
            return;
        };
        // A curve that could not be lowered has reported its errors already.
        if definition == NodeId::ZERO {
            return;
        }
        let Some(nodes) = self.scope.lower_terms(value, Allowed::Anything) else {
            return;
        };
        let argument_nodes: Vec<NodeId> = arguments.iter().map(|&term| nodes[term]).collect();
        if let Err(invalid) = curve::validate(&self.scope.graph, &argument_nodes) {
            let span = value.span_of(arguments[invalid.argument]);
            self.scope.report(span, invalid.problem);
        }
    }

    /// Compiles the expression whose root is the `solve` parameter that is about to be added.
    /// It may not use a later parameter.
    fn compile_residual(&mut self, residual: &Expression) -> Option<Arc<Tape>> {
        let root = self.scope.lower(residual, Allowed::Parameters)?;
        let graph = &self.scope.graph;
        let tape = Tape::new(graph, &[root], 0);

        let solved_index = self.model.parameters.len();
        let first_later_index = graph
            .reachable(&[root])
            .into_iter()
            .filter_map(|id| match graph.node(id) {
                Node::Param(index) if index > solved_index => Some(index),
                _ => None,
            })
            .min();
        let is_that_parameter = |symbol: &&Symbol<'_>| {
            symbol.declaration.role == Role::Param && Some(symbol.index) == first_later_index
        };
        if let Some(later) = self.scope.symbols.iter().find(is_that_parameter) {
            let problem = Problem::LaterParameter(later.declaration.name.text.clone());
            self.scope.report(residual.span, problem);
        }
        Some(tape)
    }

    /// Reports each cycle of initial values, which is a strongly connected component of their uses.
    pub(super) fn report_circular_initial_values(&mut self) {
        let graph = &self.scope.graph;
        let mut dependencies = vec![Vec::new(); self.model.compartments.len()];
        let mut dependents = Vec::new();
        for (index, compartment) in self.model.compartments.iter().enumerate() {
            if graph.dependencies(compartment.initial).state {
                dependencies[index] = graph.states_in(&[compartment.initial]);
                dependents.push(index);
            }
        }
        let depends_on = |user: usize, used: usize| dependencies[user].contains(&used);
        for component in irreducible_blocks(&dependents, depends_on) {
            let first = component[0];
            let is_cycle = component.len() > 1 || depends_on(first, first);
            let name = &self.model.compartments[first].quantity.name;
            if is_cycle && let Some(symbol) = self.scope.symbol(name) {
                let span = symbol.declaration.name.span;
                self.scope
                    .report(span, Problem::Circular(format!("{name}(0)")));
            }
        }
    }
}
