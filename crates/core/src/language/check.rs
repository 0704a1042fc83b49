//! Checks statements against one another and assembles the model.

use super::scope::{Allowed, Scope, Symbol};
use super::syntax::{Arrow, Declaration, Expression, Name, Role, Statement, Term};
use super::{Diagnostic, Problem, curve, groups};
use crate::limits;
use crate::model::{
    Compartment, Flow, Forcing, Group, Input, Model, Output, Parameter, Quantity, Series, Span,
    Tally,
};
use crate::numerics::graph::{Node, NodeId, Tape};
use crate::numerics::linalg::irreducible_blocks;
use std::sync::Arc;

/// Builds the model, which is of no use if this adds to `errors`.
pub fn check(statements: &[Statement], text: String, errors: &mut Vec<Diagnostic>) -> Model {
    let declarations: Vec<&Declaration> = statements
        .iter()
        .filter_map(|statement| match statement {
            Statement::Declaration(declaration) => Some(&**declaration),
            _ => None,
        })
        .collect();
    let lines_are_sound = errors.is_empty();
    let mut checker = Checker {
        scope: Scope::new(&declarations, errors),
        model: Model::empty(text),
    };
    for place in 0..checker.scope.symbols.len() {
        checker.declaration(place);
    }
    let states = checker.model.state_count();
    checker
        .model
        .curves
        .iter_mut()
        .for_each(|curve| curve.column += states);
    for statement in statements {
        checker.statement(statement);
    }
    let Checker {
        mut scope,
        mut model,
    } = checker;
    if model.compartments.is_empty() && lines_are_sound {
        scope.report(Span::START, Problem::NoCompartments);
    }
    if model.compartments.len() <= limits::COMPARTMENTS {
        groups::complete(&mut model);
        check_starts(&model, &mut scope);
    }
    model.offered = (0..model.parameters.len()).collect();
    model.has_delays = scope.has_delays;
    model.graph = scope.graph;
    model.origins = scope.origins;
    model
}

/// Reports an initial value that leads back to itself.
fn check_starts(model: &Model, scope: &mut Scope<'_>) {
    let read = |own: &Compartment| {
        if scope.graph.uses(own.initial).state {
            scope.graph.states_in(&[own.initial])
        } else {
            Vec::new()
        }
    };
    let reads: Vec<Vec<usize>> = model.compartments.iter().map(read).collect();
    let readers: Vec<usize> = (0..reads.len())
        .filter(|&own| !reads[own].is_empty())
        .collect();
    for block in irreducible_blocks(&readers, |reader, read| reads[reader].contains(&read)) {
        let name = &model.compartments[block[0]].quantity.name;
        if block.len() > 1 || reads[block[0]].contains(&block[0]) {
            let span = scope.symbols[scope.places[name.as_str()]]
                .declaration
                .name
                .span;
            scope.report(span, Problem::Circular(format!("{name}(0)")));
        }
    }
}

struct Checker<'a> {
    scope: Scope<'a>,
    model: Model,
}

fn is_length_of_time(days: f64) -> bool {
    days > 0.0 && days <= limits::DAYS
}

impl Checker<'_> {
    fn node(&mut self, expression: Option<&Expression>, allowed: Allowed) -> NodeId {
        expression
            .and_then(|expression| self.scope.lower(expression, allowed))
            .unwrap_or(NodeId::ZERO)
    }

    fn quantity(&mut self, declaration: &Declaration) -> Quantity {
        let range = declaration.range.as_ref().and_then(|(low, high)| {
            let (from, to) = (self.scope.number(low), self.scope.number(high));
            let (from, to) = (from?, to?);
            if !(from < to && (to - from).is_finite()) {
                self.scope.report(low.span.to(high.span), Problem::BadRange);
            }
            Some((from, to))
        });
        let step = declaration.step.as_ref().and_then(|step| {
            self.scope
                .number_where(step, |step| step > 0.0, Problem::BadStep)
        });
        let Declaration {
            name,
            label,
            unit,
            element,
            ..
        } = declaration;
        Quantity {
            name: name.text.clone(),
            label: label.clone(),
            unit: unit.clone(),
            range,
            step,
            element: element.clone(),
        }
    }

    fn declaration(&mut self, place: usize) {
        let (declaration, definition) = (
            self.scope.symbols[place].declaration,
            self.scope.symbols[place].definition,
        );
        let quantity = self.quantity(declaration);
        match declaration.role {
            Role::Let => self.model.names.push((definition, quantity.name)),
            Role::Param => {
                let equation = declaration
                    .rate
                    .as_ref()
                    .and_then(|equation| self.equation(equation));
                self.model.parameters.push(Parameter {
                    quantity,
                    definition,
                    equation,
                });
            }
            Role::Output => self.model.outputs.push(Output {
                quantity,
                value: definition,
            }),
            Role::Curve => {
                declaration
                    .value
                    .iter()
                    .for_each(|value| self.check_curve(value, definition));
                // Its column is known once all the states are.
                self.model.curves.push(Forcing {
                    column: self.model.outputs.len(),
                    weather: None,
                });
                self.model.outputs.push(Output {
                    quantity,
                    value: definition,
                });
            }
            Role::Compare => self.model.comparisons.push(Output {
                quantity,
                value: definition,
            }),
            Role::State | Role::Infected => {
                let initial = self.node(declaration.value.as_ref(), Allowed::Start);
                let is_strain = |number: f64| {
                    number.fract() == 0.0 && (1.0..=limits::STRAINS.into()).contains(&number)
                };
                let number = declaration.strain.as_ref().and_then(|strain| {
                    self.scope
                        .number_where(strain, is_strain, Problem::BadStrain)
                });
                let strain =
                    (declaration.role == Role::Infected).then(|| number.unwrap_or(1.0) as u32);
                self.model.compartments.push(Compartment {
                    quantity,
                    strain,
                    initial,
                    diffusivity: None,
                    velocity: None,
                });
            }
            Role::Tally => {
                let initial = self.node(declaration.value.as_ref(), Allowed::Start);
                let rate = self.node(declaration.rate.as_ref(), Allowed::Anything);
                self.model.tallies.push(Tally {
                    quantity,
                    initial,
                    rate,
                });
            }
        }
    }

    fn check_curve(&mut self, value: &Expression, definition: NodeId) {
        if self.scope.graph.uses(definition).state {
            self.scope.report(value.span, Problem::StateInCurve);
        } else if let Term::Points { all, .. } = &value.terms[value.root()].0
            && definition != NodeId::ZERO
            && let Some(nodes) = self.scope.lower_terms(value, Allowed::Anything)
            && let Err((at, problem)) = curve::timing(
                &self.scope.graph,
                &all.iter().map(|&own| nodes[own]).collect::<Vec<_>>(),
            )
        {
            self.scope.report(value.terms[all[at]].1, problem);
        }
    }

    /// Compiles the equation of the parameter that is about to be added.
    fn equation(&mut self, equation: &Expression) -> Option<Arc<Tape>> {
        let node = self.scope.lower(equation, Allowed::Parameters)?;
        let graph = &self.scope.graph;
        let is_later = |symbol: &&Symbol<'_>| {
            symbol.declaration.role == Role::Param && symbol.index > self.model.parameters.len()
        };
        let read: Vec<Node> = graph
            .reachable(&[node])
            .into_iter()
            .map(|id| graph.node(id))
            .filter(|node| matches!(node, Node::Param(_)))
            .collect();
        let tape = Tape::new(graph, &[node], 0);
        if let Some(later) = self
            .scope
            .symbols
            .iter()
            .filter(is_later)
            .find(|symbol| read.contains(&Node::Param(symbol.index)))
        {
            self.scope.report(
                equation.span,
                Problem::LaterParameter(later.declaration.name.text.clone()),
            );
        }
        Some(tape)
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Measure(written) => written.add_to(&mut self.model, &mut self.scope),
            Statement::Flow(arrow, rate) => self.flow(arrow, rate),
            Statement::Title(span, title) => {
                let earlier = self.model.title.replace(title.clone());
                self.only_once(earlier.is_some(), "title", *span);
            }
            Statement::About(text) => self.model.about.push(text.clone()),
            Statement::Cite(text) => self.model.citations.push(text.clone()),
            Statement::Proportions => self.model.proportions = true,
            Statement::Period(period) => {
                let node = self.scope.lower(period, Allowed::Parameters);
                if node
                    .and_then(|node| self.scope.graph.as_constant(node))
                    .is_some_and(|days| !is_length_of_time(days))
                {
                    self.scope.report(period.span, Problem::BadLength);
                }
                let earlier = std::mem::replace(&mut self.model.period, node);
                self.only_once(earlier.is_some(), "period", period.span);
            }
            Statement::Days(days) => {
                let value = self
                    .scope
                    .number_where(days, is_length_of_time, Problem::BadLength);
                let earlier = std::mem::replace(&mut self.model.days, value);
                self.only_once(earlier.is_some(), "days", days.span);
            }
            Statement::Group(label, names) => self.group(label, names),
            Statement::Main(names) => names.iter().for_each(|name| self.main(name)),
            Statement::Diffuse(name, rate) => {
                self.movement("diffuse", name, rate, |c| &mut c.diffusivity)
            }
            Statement::Advect(name, rate) => {
                self.movement("advect", name, rate, |c| &mut c.velocity)
            }
            Statement::Time(span, days) => {
                let earlier = self.model.time_unit.replace(*days);
                self.only_once(earlier.is_some(), "time", *span);
            }
            // Declarations are in already, and the earlier phases took the rest.
            _ => {}
        }
    }

    fn only_once(&mut self, repeated: bool, what: &str, span: Span) {
        if repeated {
            self.scope.report(span, Problem::GivenTwice(what.into()));
        }
    }

    fn flow(
        &mut self,
        &Arrow {
            ref from,
            ref to,
            infects,
            span: arrow,
        }: &Arrow,
        rate: &Expression,
    ) {
        let ends = [from, to];
        match ends {
            [None, None] => self.scope.report(arrow, Problem::FlowWithoutEnds),
            [Some(from), Some(to)] if from.text == to.text => self
                .scope
                .report(to.span, Problem::FlowToItself(to.text.clone())),
            _ => {}
        }
        let [from, to] = ends.map(|end| end.as_ref().and_then(|name| self.scope.compartment(name)));
        let rate = self.node(Some(rate), Allowed::AllButTallies);
        self.model.flows.push(Flow {
            from,
            to,
            infects,
            line: arrow.line,
            rate,
        });
    }

    fn group(&mut self, label: &str, names: &[Name]) {
        self.model.groups.push(Group {
            label: Some(label.into()),
            members: Vec::new(),
        });
        for name in names {
            let member = match self.scope.resolve(name) {
                None => continue,
                Some((Role::State | Role::Infected, index)) => Series::Compartment(index),
                Some((Role::Output | Role::Curve, index)) => Series::Output(index),
                Some(_) => {
                    self.scope
                        .report(name.span, Problem::NotACompartment(name.text.clone()));
                    continue;
                }
            };
            if self
                .model
                .groups
                .iter()
                .any(|group| group.members.contains(&member))
            {
                self.scope
                    .report(name.span, Problem::InTwoGroups(name.text.clone()));
            } else if let Some(group) = self.model.groups.last_mut() {
                group.members.push(member);
            }
        }
    }

    fn main(&mut self, name: &Name) {
        let input = match self.scope.resolve(name) {
            None => return,
            Some((Role::Param, index)) => Input::Parameter(index),
            Some((Role::State | Role::Infected, index)) => Input::Initial(index),
            Some(_) => {
                return self
                    .scope
                    .report(name.span, Problem::NotAParameter(name.text.clone()));
            }
        };
        self.only_once(self.model.main.contains(&input), &name.text, name.span);
        self.model.main.push(input);
    }

    fn movement(
        &mut self,
        word: &str,
        name: &Name,
        rate: &Expression,
        field: fn(&mut Compartment) -> &mut Option<NodeId>,
    ) {
        let rate = self.node(Some(rate), Allowed::Parameters);
        if let Some(index) = self.scope.compartment(name) {
            let earlier = field(&mut self.model.compartments[index]).replace(rate);
            self.only_once(
                earlier.is_some(),
                &format!("{word} {}", name.text),
                name.span,
            );
        }
    }
}
