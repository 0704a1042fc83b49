//! Puts one index for another, so that a flow line can stand in the equation of one of its ends.

use crate::language::syntax::{Expression, Name, Term};
use crate::numerics::graph::Binary;

/// What stands for each name.
#[derive(Clone, Default)]
pub struct Substitution(Vec<(String, Expression)>);

impl Substitution {
    pub fn of(name: &str, value: Expression) -> Self {
        Self(vec![(name.into(), value)])
    }

    /// That under which `written` subscripts become `wanted`. `None` unless each is an index, perhaps plus or minus a
    /// number, or has no index in it.
    pub fn making(
        written: &[Expression],
        wanted: &[Expression],
        is_index: impl Fn(&str) -> bool,
    ) -> Option<Self> {
        let mut found = Self::default();
        for (own, wanted) in written
            .iter()
            .zip(wanted)
            .filter(|own| own.0.names().any(|name| is_index(name.0)))
        {
            let (index, value) = match &own.terms[..] {
                [(Term::Name(index), _)] => (index, wanted.clone()),
                [
                    (Term::Name(index), _),
                    (Term::Number(by), span),
                    (Term::Binary(op @ (Binary::Add | Binary::Sub), ..), _),
                ] => {
                    let back = if *op == Binary::Add {
                        Binary::Sub
                    } else {
                        Binary::Add
                    };
                    let number = |value: f64| Expression::of(Term::Number(value), *span);
                    match wanted.terms[..] {
                        [(Term::Number(at), _)] => (index, number(back.apply(at, *by))),
                        _ => (index, wanted.clone().joined(back, &number(*by))),
                    }
                }
                _ => return None,
            };
            if found.has(index) {
                return None;
            }
            found.0.push((index.clone(), value));
        }
        // An index whose name is now taken gets one of those that were freed.
        let taken: Vec<&str> = wanted
            .iter()
            .flat_map(Expression::names)
            .map(|own| own.0)
            .filter(|own| is_index(own))
            .collect();
        let freed = found
            .0
            .iter()
            .filter(|own| !taken.contains(&own.0.as_str()));
        let freed: Vec<Expression> = freed
            .map(|(name, value)| Expression::of(Term::Name(name.clone()), value.span))
            .collect();
        let displaced: Vec<String> = taken
            .into_iter()
            .filter(|own| !found.has(own))
            .map(str::to_owned)
            .collect();
        (displaced.len() <= freed.len())
            .then(|| Self([found.0, displaced.into_iter().zip(freed).collect()].concat()))
    }

    pub fn has(&self, name: &str) -> bool {
        self.value(name).is_some()
    }

    fn value(&self, name: &str) -> Option<&Expression> {
        self.0.iter().find(|own| own.0 == name).map(|own| &own.1)
    }

    /// What an index is now called.
    pub fn renamed<'s>(&'s self, index: &'s str) -> &'s str {
        self.value(index)
            .and_then(Expression::as_name)
            .unwrap_or(index)
    }

    pub fn in_name(&self, name: &Name, is_index: &dyn Fn(&str) -> bool) -> Name {
        Name {
            subscripts: name
                .subscripts
                .iter()
                .map(|own| self.apply(own, is_index))
                .collect(),
            ..name.clone()
        }
    }

    pub fn apply(&self, expression: &Expression, is_index: &dyn Fn(&str) -> bool) -> Expression {
        expression.replacing(|term, span| match term {
            Term::Name(name) => self.value(name).cloned(),
            Term::Element(name) => Some(Expression::of(
                Term::Element(self.in_name(name, is_index)),
                span,
            )),
            Term::Sum(indexes, body) => {
                // A sum's own index hides a value, but may be renamed.
                let is_hidden = |own: &(String, Expression)| {
                    indexes.iter().any(|index| index.text == own.0)
                        && !own.1.as_name().is_some_and(is_index)
                };
                let inner = Self(
                    self.0
                        .iter()
                        .filter(|own| !is_hidden(own))
                        .cloned()
                        .collect(),
                );
                let indexes = indexes
                    .iter()
                    .map(|own| Name::plain(inner.renamed(&own.text), own.span))
                    .collect();
                Some(Expression::of(
                    Term::Sum(indexes, inner.apply(body, is_index).into()),
                    span,
                ))
            }
            _ => None,
        })
    }
}
