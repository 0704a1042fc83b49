//! Reads and checks the `measure` and `offer` lines.

use super::expression::element;
use super::lexer::Cursor;
use super::scope::{Allowed, Scope};
use super::statement::names;
use super::syntax::{Expression, Name, Role, Statement};
use super::{Diagnostic, Problem, expression};
use crate::model::{Action, End, Measure, Model, Observable, Series, Start};
use crate::numerics::graph::NodeId;
use denguelab_words::tr;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Verb {
    Scale,
    MoveShare,
    MoveNumber,
    Add,
}

#[derive(Clone, Debug)]
pub struct Written {
    is_offer: bool,
    name: Name,
    label: Option<String>,
    strength_label: Option<String>,
    verb: Verb,
    /// The parameters, or the sources.
    pub objects: Vec<Name>,
    to: Option<Name>,
    size: Expression,
    /// The quantity of a trigger, and whether it must rise.
    trigger: Option<(Name, bool)>,
    /// The day or the level.
    start: Option<Expression>,
    end: Option<(End, Expression)>,
    yearly: bool,
    every: Option<Expression>,
    times: Option<Expression>,
}

pub fn read(cursor: &mut Cursor<'_>, is_offer: bool) -> Result<Statement, Diagnostic> {
    cursor.followers = &[
        "of", "from", "on", "when", "until", "for", "yearly", "to", "every", "times",
    ];
    let (name, label, strength_label) = (cursor.name()?, cursor.maybe_text(), cursor.maybe_text());
    cursor.require("`:`")?;
    let (verb, objects, size) = read_action(cursor)?;
    let to = (verb != Verb::Scale && cursor.eat("to"))
        .then(|| element(cursor))
        .transpose()?;
    if verb == Verb::Add && to.is_none() {
        return Err(cursor.expected("`to`"));
    }
    let trigger = cursor
        .eat("when")
        .then(|| read_trigger(cursor))
        .transpose()?;
    let start = (trigger.is_some() || cursor.eat("on"))
        .then(|| expression::parse(cursor))
        .transpose()?;
    let end = [("until", End::Day), ("for", End::After)]
        .into_iter()
        .find(|(word, _)| cursor.eat(word));
    let end = end
        .map(|(_, end)| Ok((end, expression::parse(cursor)?)))
        .transpose()?;
    let yearly = cursor.eat("yearly");
    let every = (!yearly && cursor.eat("every"))
        .then(|| expression::parse(cursor))
        .transpose()?;
    let times = ((yearly || every.is_some()) && cursor.eat("times"))
        .then(|| expression::parse(cursor))
        .transpose()?;
    Ok(Statement::Measure(Box::new(Written {
        is_offer,
        name,
        label,
        strength_label,
        verb,
        objects,
        to,
        size,
        trigger,
        start,
        end,
        yearly,
        every,
        times,
    })))
}

fn read_action(cursor: &mut Cursor<'_>) -> Result<(Verb, Vec<Name>, Expression), Diagnostic> {
    if cursor.eat("scale") {
        let parameters = names(cursor)?;
        cursor.require("`by`")?;
        return Ok((Verb::Scale, parameters, expression::parse(cursor)?));
    } else if cursor.eat("add") {
        return Ok((Verb::Add, Vec::new(), expression::parse(cursor)?));
    } else if !cursor.eat("move") {
        return Err(cursor.expected(tr!("`scale`, `move` or `add`")));
    }
    let size = expression::parse(cursor)?;
    if cursor.eat("of") {
        Ok((Verb::MoveShare, names(cursor)?, size))
    } else if cursor.eat("from") {
        Ok((Verb::MoveNumber, vec![element(cursor)?], size))
    } else {
        Err(cursor.expected(tr!("`of` after a share, or `from` after a number")))
    }
}

fn read_trigger(cursor: &mut Cursor<'_>) -> Result<(Name, bool), Diagnostic> {
    let name = element(cursor)?;
    let sign = [">", ">=", "<", "<="]
        .into_iter()
        .find(|sign| cursor.eat(sign));
    Ok((
        name,
        sign.ok_or_else(|| cursor.expected(tr!("`<` or `>`")))?
            .starts_with('>'),
    ))
}

impl Written {
    /// The names besides [`Self::objects`].
    pub fn single_names(&mut self) -> impl Iterator<Item = &mut Name> {
        self.to
            .iter_mut()
            .chain(self.trigger.iter_mut().map(|own| &mut own.0))
    }

    pub fn expressions(&mut self) -> impl Iterator<Item = &mut Expression> {
        let others = [
            self.start.as_mut(),
            self.end.as_mut().map(|own| &mut own.1),
            self.every.as_mut(),
            self.times.as_mut(),
        ];
        others.into_iter().flatten().chain([&mut self.size])
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.objects
            .iter()
            .chain(&self.to)
            .any(|own| own.text == name)
    }

    /// Every declaration must be in the model already.
    pub fn add_to(&self, model: &mut Model, scope: &mut Scope<'_>) {
        let Name { text, span, .. } = &self.name;
        if ["scale", "move"].contains(&text.as_str()) {
            scope.report(*span, Problem::NameOfAction(text.clone()));
        } else if model
            .measures
            .iter()
            .chain(&model.offers)
            .any(|other| other.name == *text)
        {
            scope.report(*span, Problem::GivenTwice(text.clone()));
        }
        let mut node = |written: &Expression| {
            scope
                .lower(written, Allowed::Parameters)
                .unwrap_or(NodeId::ZERO)
        };
        let (size, at) = (
            node(&self.size),
            self.start.as_ref().map_or(NodeId::ZERO, &mut node),
        );
        let end = self.end.as_ref().map(|(end, days)| (*end, node(days)));
        let [every, times] = [&self.every, &self.times].map(|own| own.as_ref().map(&mut node));
        let Some((action, start)) = self.action(scope).zip(self.start(model, scope)) else {
            return;
        };
        let (name, label, yearly) = (text.clone(), self.label.clone(), self.yearly);
        let strength_label = self.strength_label.clone();
        let measure = Measure {
            name,
            label,
            strength_label,
            action,
            size,
            start: (start, at),
            end,
            yearly,
            every,
            times,
        };
        if self.is_offer {
            &mut model.offers
        } else {
            &mut model.measures
        }
        .push(measure);
    }

    fn action(&self, scope: &mut Scope<'_>) -> Option<Action> {
        let mut places = Vec::new();
        for name in &self.objects {
            let place = match self.verb {
                Verb::Scale => {
                    let (role, index) = scope.resolve(name)?;
                    if role != Role::Param {
                        scope.report(name.span, Problem::NotScalable(name.text.clone()));
                    }
                    index
                }
                _ => scope.compartment(name)?,
            };
            if places.contains(&place) {
                scope.report(name.span, Problem::GivenTwice(name.text.clone()));
            }
            places.push(place);
        }
        let to = self.to.as_ref().and_then(|name| scope.compartment(name));
        Some(match self.verb {
            Verb::Scale => Action::Scale(places),
            Verb::MoveShare => Action::MoveShare(places, to),
            Verb::MoveNumber => {
                let second = self.objects.get(1);
                second
                    .into_iter()
                    .for_each(|name| scope.report(name.span, Problem::OneSource));
                Action::MoveNumber(places[0], to)
            }
            Verb::Add => Action::Add(to?),
        })
    }

    fn start(&self, model: &Model, scope: &mut Scope<'_>) -> Option<Start> {
        let Some((name, rises)) = &self.trigger else {
            return Some(Start::Day);
        };
        let is_declared = scope
            .symbols
            .iter()
            .any(|symbol| symbol.declaration.name.text == name.text);
        let quantity = if name.text == "cases" && !is_declared {
            Observable::Cases
        } else {
            Observable::Column(model.column_of(match scope.resolve(name)? {
                (Role::State | Role::Infected, index) => Series::Compartment(index),
                (Role::Tally, index) => Series::Tally(index),
                (Role::Output | Role::Curve, index) => Series::Output(index),
                _ => {
                    scope.report(name.span, Problem::NotWatchable(name.text.clone()));
                    return None;
                }
            }))
        };
        Some(if *rises {
            Start::Above(quantity)
        } else {
            Start::Below(quantity)
        })
    }
}
