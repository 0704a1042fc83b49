//! A model read again with something else in place of its curves: weather, or numbers that can be set.

use super::syntax::{Declaration, Expression, Name, Role, Statement, Term};
use super::{Phases, check, in_days};
use crate::model::{Input, Model, Span, Weather, YEAR};
use crate::numerics::graph::{Node, NodeId};
use std::sync::Arc;

fn number(value: f64) -> Expression {
    Expression::of(Term::Number(value), Span::START)
}

/// The record while it lasts, and then the mean year.
fn recorded(weather: &Weather, span: Span) -> Expression {
    let terms = [
        Term::Name("t".into()),
        Term::Number(weather.end),
        Term::Compare(vec!["<"], vec![0, 1]),
        Term::Table(Arc::clone(&weather.record)),
        Term::Table(Arc::clone(&weather.afterwards)),
        Term::If([2, 3, 4]),
    ];
    Expression {
        terms: terms.map(|term| (term, span)).into(),
        span,
    }
}

impl Model {
    /// `value` gives what stands for each of [`Model::curves`], by its place, and `added` are further statements.
    fn with_curves(
        &self,
        value: impl Fn(usize, Span) -> Option<Expression>,
        added: Vec<Statement>,
    ) -> Self {
        let mut statements = in_days(Phases::of(self).plain);
        let curves = statements.iter_mut().filter_map(|own| match own {
            Statement::Declaration(own) if own.role == Role::Curve => Some(own),
            _ => None,
        });
        for (place, own) in curves.enumerate() {
            own.value = value(place, own.name.span).or(own.value.take());
        }
        statements.extend(added);
        let checked = check::check(&statements, self.text.clone(), &mut Vec::new());
        Self {
            notes: self.notes.clone(),
            groups: self.groups.clone(),
            offered: self.offered.clone(),
            ..checked
        }
    }

    /// The model with weather for each of [`Model::curves`] that is given any. Without a period it gains a year.
    pub fn following(&self, weather: &[Option<Weather>]) -> Self {
        let period = self
            .period
            .is_none()
            .then(|| Statement::Period(number(YEAR)));
        let value = |place: usize, span: Span| Some(recorded(weather.get(place)?.as_ref()?, span));
        let mut model = self.with_curves(value, Vec::from_iter(period));
        model
            .curves
            .iter_mut()
            .zip(weather)
            .for_each(|(curve, own)| curve.weather.clone_from(own));
        model
    }

    /// The model with a new parameter for each curve, and those parameters. With `holds_time`, one more stands for `t`.
    pub(crate) fn with_steady_curves(&self, holds_time: bool) -> (Self, Vec<Input>) {
        // No name in a text has a space in it.
        let name = |place: usize| {
            self.curves
                .get(place)
                .map_or("t", |own| &self.column(own.column).name)
                .to_owned()
                + " "
        };
        let parameter = |place: usize| {
            let bare = Declaration::bare(Role::Param, Name::plain(name(place), Span::START));
            Statement::Declaration(
                Declaration {
                    value: Some(number(0.0)),
                    ..bare
                }
                .into(),
            )
        };
        let added = (0..self.curves.len() + usize::from(holds_time))
            .map(parameter)
            .collect();
        let mut model = self.with_curves(
            |place, span| Some(Expression::of(Term::Name(name(place)), span)),
            added,
        );
        if holds_time {
            let (source, time) = (model.graph.clone(), Node::Param(model.parameters.len() - 1));
            let rates: Vec<NodeId> = model.flows.iter().map(|flow| flow.rate).collect();
            let held = model.graph.copy_from(&source, &rates, |graph, _, node| {
                (node == Node::Time).then(|| graph.insert(time))
            });
            model
                .flows
                .iter_mut()
                .zip(held)
                .for_each(|(flow, rate)| flow.rate = rate);
        }
        let inputs = (self.parameters.len()..model.parameters.len())
            .map(Input::Parameter)
            .collect();
        (model, inputs)
    }
}
