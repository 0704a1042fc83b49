//! Compiles a model again with its curves replaced, by weather or by parameters.
//!
//! A curve is a time-varying input that a `curve` line declares.

use super::syntax::{Declaration, Expression, Name, Role, Statement, Term};
use super::{Compilation, check, in_days};
use crate::model::{Input, Model, Span, Weather, YEAR};
use crate::numerics::graph::{Node, NodeId};
use std::sync::Arc;

/// `if(t < end, record, afterwards)`: the record while it lasts, and then the mean year.
fn weather_expression(weather: &Weather, span: Span) -> Expression {
    let mut expression = Expression::empty(span);
    let time = expression.push(Term::Name("t".into()), span);
    let end = expression.push(Term::Number(weather.end), span);
    let is_recorded = expression.push(Term::Compare(vec!["<"], vec![time, end]), span);
    let record = expression.push(Term::Table(Arc::clone(&weather.record)), span);
    let afterwards = expression.push(Term::Table(Arc::clone(&weather.afterwards)), span);
    expression.push(Term::If([is_recorded, record, afterwards]), span);
    expression
}

/// `param NAME = 0`.
fn zero_parameter(name: &str) -> Statement {
    let mut parameter = Declaration::bare(Role::Param, Name::plain(name, Span::START));
    parameter.value = Some(Expression::number(0.0, Span::START));
    Statement::Declaration(parameter.into())
}

impl Model {
    /// `replacement` gives the new value, if any, for each index into [`Model::curves`].
    fn with_curves_replaced(
        &self,
        replacement: impl Fn(usize, Span) -> Option<Expression>,
        extra_statements: Vec<Statement>,
    ) -> Self {
        let mut statements = in_days(Compilation::of(self).plain);
        let curves = statements
            .iter_mut()
            .filter_map(|statement| match statement {
                Statement::Declaration(curve) if curve.role == Role::Curve => Some(curve),
                _ => None,
            });
        for (index, curve) in curves.enumerate() {
            if let Some(value) = replacement(index, curve.name.span) {
                curve.value = Some(value);
            }
        }
        statements.extend(extra_statements);
        let checked = check::check(&statements, self.text.clone(), &mut Vec::new());
        Self {
            notes: self.notes.clone(),
            groups: self.groups.clone(),
            offered: self.offered.clone(),
            ..checked
        }
    }

    /// The model with weather for each of [`Model::curves`] that is given any. If it has no period,
    /// it gains one of a year.
    pub fn following(&self, weather: &[Option<Weather>]) -> Self {
        let mut extra_statements = Vec::new();
        if self.period.is_none() {
            extra_statements.push(Statement::Period(Expression::number(YEAR, Span::START)));
        }
        let replacement = |curve: usize, span: Span| {
            let weather = weather.get(curve)?.as_ref()?;
            Some(weather_expression(weather, span))
        };
        let mut model = self.with_curves_replaced(replacement, extra_statements);
        for (curve, weather) in model.curves.iter_mut().zip(weather) {
            curve.weather.clone_from(weather);
        }
        model
    }

    /// The model with a new parameter for each curve, and those parameters. With `holds_time`, one
    /// more stands for `t` in the flows.
    pub(crate) fn with_steady_curves(&self, holds_time: bool) -> (Self, Vec<Input>) {
        // The trailing space keeps these apart from every name in the text.
        let mut names: Vec<String> = self
            .curves
            .iter()
            .map(|curve| format!("{} ", self.column(curve.column).name))
            .collect();
        if holds_time {
            names.push("t ".into());
        }
        let parameters = names.iter().map(|name| zero_parameter(name)).collect();
        let replacement = |curve: usize, span: Span| {
            let name = names.get(curve)?.clone();
            Some(Expression::of(Term::Name(name), span))
        };
        let mut model = self.with_curves_replaced(replacement, parameters);
        if holds_time {
            model.replace_time_in_flows(Node::Param(model.parameters.len() - 1));
        }
        let new_parameters = self.parameters.len()..model.parameters.len();
        (model, new_parameters.map(Input::Parameter).collect())
    }

    fn replace_time_in_flows(&mut self, replacement: Node) {
        let source = self.graph.clone();
        let rates: Vec<NodeId> = self.flows.iter().map(|flow| flow.rate).collect();
        let new_rates = self.graph.copy_from(&source, &rates, |graph, _, node| {
            (node == Node::Time).then(|| graph.insert(replacement))
        });
        for (flow, rate) in self.flows.iter_mut().zip(new_rates) {
            flow.rate = rate;
        }
    }
}
