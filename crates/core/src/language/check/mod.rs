//! Semantic analysis: checks statements against one another and assembles the model.

mod declarations;
mod groups;
mod measures;

use super::scope::{Allowed, Scope};
use super::syntax::{Arrow, Declaration, Expression, Name, Role, Statement};
use super::{Diagnostic, Problem};
use crate::limits;
use crate::model::{Compartment, Flow, Group, Input, Model, Series, Span};
use crate::numerics::graph::NodeId;

/// Builds the model, which is of no use if this adds to `errors`.
pub fn check(statements: &[Statement], text: String, errors: &mut Vec<Diagnostic>) -> Model {
    let declarations: Vec<&Declaration> = statements
        .iter()
        .filter_map(|statement| match statement {
            Statement::Declaration(declaration) => Some(&**declaration),
            _ => None,
        })
        .collect();
    let had_errors = !errors.is_empty();
    let mut checker = Checker {
        scope: Scope::new(&declarations, errors),
        model: Model::empty(text),
    };
    checker.add_declarations();
    for statement in statements {
        checker.add_statement(statement);
    }
    if checker.model.compartments.is_empty() && !had_errors {
        checker.scope.report(Span::START, Problem::NoCompartments);
    }
    if checker.model.compartments.len() <= limits::COMPARTMENTS {
        groups::assign_remaining(&mut checker.model);
        checker.report_circular_initial_values();
    }

    let Checker { scope, mut model } = checker;
    model.offered = (0..model.parameters.len()).collect();
    model.has_delays = scope.has_delays;
    model.graph = scope.graph;
    model.origins = scope.origins;
    model
}

struct Checker<'a> {
    scope: Scope<'a>,
    model: Model,
}

fn is_valid_duration(days: f64) -> bool {
    days > 0.0 && days <= limits::DAYS
}

impl Checker<'_> {
    /// Zero stands for an expression that is missing or faulty.
    fn lower_or_zero(&mut self, expression: Option<&Expression>, allowed: Allowed) -> NodeId {
        expression
            .and_then(|expression| self.scope.lower(expression, allowed))
            .unwrap_or(NodeId::ZERO)
    }

    fn report_repeated(&mut self, what: &str, span: Span) {
        self.scope.report(span, Problem::GivenTwice(what.into()));
    }

    fn add_statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Measure(measure) => self.add_measure(measure),
            Statement::Flow(arrow, rate) => self.add_flow(arrow, rate),
            Statement::Title(span, title) => {
                let earlier_title = self.model.title.replace(title.clone());
                if earlier_title.is_some() {
                    self.report_repeated("title", *span);
                }
            }
            Statement::About(text) => self.model.about.push(text.clone()),
            Statement::Cite(text) => self.model.citations.push(text.clone()),
            Statement::Proportions => self.model.proportions = true,
            Statement::Period(period) => self.set_period(period),
            Statement::Days(days) => self.set_days(days),
            Statement::Group(label, names) => self.add_group(label, names),
            Statement::Main(names) => {
                for name in names {
                    self.add_main_slider(name);
                }
            }
            Statement::Diffuse(name, rate) => {
                self.set_movement("diffuse", name, rate, |moved| &mut moved.diffusivity);
            }
            Statement::Advect(name, rate) => {
                self.set_movement("advect", name, rate, |moved| &mut moved.velocity);
            }
            Statement::Time(span, days) => {
                let earlier_unit = self.model.time_unit.replace(*days);
                if earlier_unit.is_some() {
                    self.report_repeated("time", *span);
                }
            }
            // Declarations are added already, and the earlier phases removed the rest.
            _ => {}
        }
    }

    fn set_period(&mut self, period: &Expression) {
        let node = self.scope.lower(period, Allowed::Parameters);
        let constant = node.and_then(|node| self.scope.graph.as_constant(node));
        if constant.is_some_and(|days| !is_valid_duration(days)) {
            self.scope.report(period.span, Problem::BadLength);
        }
        if self.model.period.is_some() {
            self.report_repeated("period", period.span);
        }
        self.model.period = node;
    }

    fn set_days(&mut self, days: &Expression) {
        let duration = self
            .scope
            .checked_constant(days, is_valid_duration, Problem::BadLength);
        if self.model.days.is_some() {
            self.report_repeated("days", days.span);
        }
        self.model.days = duration;
    }

    fn add_flow(&mut self, arrow: &Arrow, rate: &Expression) {
        match (&arrow.from, &arrow.to) {
            (None, None) => self.scope.report(arrow.span, Problem::FlowWithoutEnds),
            (Some(from), Some(to)) if from.text == to.text => {
                self.scope.report_name(to, Problem::FlowToItself);
            }
            _ => {}
        }
        let from = self.scope.resolve_end(&arrow.from);
        let to = self.scope.resolve_end(&arrow.to);
        let rate = self.lower_or_zero(Some(rate), Allowed::AllButTallies);
        self.model.flows.push(Flow {
            from,
            to,
            infects: arrow.infects,
            line: arrow.span.line,
            rate,
        });
    }

    fn add_group(&mut self, label: &str, names: &[Name]) {
        let mut members = Vec::new();
        for name in names {
            let member = match self.scope.resolve(name) {
                Some((Role::State | Role::Infected, index)) => Series::Compartment(index),
                Some((Role::Output | Role::Curve, index)) => Series::Output(index),
                Some(_) => {
                    self.scope.report_name(name, Problem::NotACompartment);
                    continue;
                }
                None => continue,
            };
            let has_member = |group: &Group| group.members.contains(&member);
            if members.contains(&member) || self.model.groups.iter().any(has_member) {
                self.scope.report_name(name, Problem::InTwoGroups);
            } else {
                members.push(member);
            }
        }
        self.model.groups.push(Group {
            label: Some(label.into()),
            members,
        });
    }

    fn add_main_slider(&mut self, name: &Name) {
        let input = match self.scope.resolve(name) {
            Some((Role::Param, index)) => Input::Parameter(index),
            Some((Role::State | Role::Infected, index)) => Input::Initial(index),
            Some((Role::Output, index)) => {
                self.model.main_output.get_or_insert(index);
                return;
            }
            Some(_) => {
                self.scope.report_name(name, Problem::NotAParameter);
                return;
            }
            None => return,
        };
        if self.model.main.contains(&input) {
            self.report_repeated(&name.text, name.span);
        }
        self.model.main.push(input);
    }

    /// Sets the `field` of a compartment that a `diffuse` or `advect` line gives.
    fn set_movement(
        &mut self,
        keyword: &str,
        name: &Name,
        rate: &Expression,
        field: fn(&mut Compartment) -> &mut Option<NodeId>,
    ) {
        let rate = self.lower_or_zero(Some(rate), Allowed::Parameters);
        let Some(index) = self.scope.resolve_compartment(name) else {
            return;
        };
        let earlier_rate = field(&mut self.model.compartments[index]).replace(rate);
        if earlier_rate.is_some() {
            self.report_repeated(&format!("{keyword} {}", name.text), name.span);
        }
    }
}
