//! Substitution of indexes, so that a flow line can stand in the equation of one of its ends.

use crate::language::syntax::{Expression, Name, Term};
use crate::numerics::graph::Binary;
use rustc_hash::FxHashSet;

/// The names that `index` lines declare.
type IndexNames<'a> = FxHashSet<&'a str>;

#[derive(Clone)]
struct Binding {
    name: String,
    value: Expression,
}

/// What replaces each of some names.
#[derive(Clone, Default)]
pub struct Substitution {
    bindings: Vec<Binding>,
}

impl Substitution {
    pub fn single(name: &str, value: Expression) -> Self {
        let name = name.into();
        Self {
            bindings: vec![Binding { name, value }],
        }
    }

    /// The substitution that turns the subscripts `patterns` into `targets`. `None` unless each
    /// pattern is a different index, perhaps plus or minus a number, or has no index in it.
    pub fn matching(
        patterns: &[Expression],
        targets: &[Expression],
        indexes: &IndexNames<'_>,
    ) -> Option<Self> {
        let mut substitution = Self::default();
        for (pattern, target) in patterns.iter().zip(targets) {
            if !pattern.names().any(|(name, _)| indexes.contains(name)) {
                continue;
            }
            let binding = solve_for_index(pattern, target)?;
            if substitution.binds(&binding.name) {
                return None;
            }
            substitution.bindings.push(binding);
        }
        substitution.avoiding_capture(targets, indexes)
    }

    /// An unbound index whose name the targets use is renamed to one that has become free. `None`
    /// if too few have.
    fn avoiding_capture(
        mut self,
        targets: &[Expression],
        indexes: &IndexNames<'_>,
    ) -> Option<Self> {
        let used_names: Vec<&str> = targets
            .iter()
            .flat_map(Expression::names)
            .map(|(name, _)| name)
            .filter(|name| indexes.contains(name))
            .collect();
        let mut freed = self
            .bindings
            .iter()
            .filter(|binding| !used_names.contains(&binding.name.as_str()));
        let mut renamings = Vec::new();
        for &name in &used_names {
            if !self.binds(name) {
                let free = freed.next()?;
                renamings.push(Binding {
                    name: name.into(),
                    value: Expression::of(Term::Name(free.name.clone()), free.value.span),
                });
            }
        }
        self.bindings.extend(renamings);
        Some(self)
    }

    fn binds(&self, name: &str) -> bool {
        self.value_of(name).is_some()
    }

    fn value_of(&self, name: &str) -> Option<&Expression> {
        let binding = self.bindings.iter().find(|binding| binding.name == name)?;
        Some(&binding.value)
    }

    /// The new name of an index, or its old one if it is not replaced by a plain name.
    pub fn renamed<'s>(&'s self, index: &'s str) -> &'s str {
        self.value_of(index)
            .and_then(Expression::as_name)
            .unwrap_or(index)
    }

    /// Applies it to a name's subscripts.
    pub fn apply_to_name(&self, name: &Name, indexes: &IndexNames<'_>) -> Name {
        let subscripts = name.subscripts.iter();
        Name {
            subscripts: subscripts
                .map(|subscript| self.apply(subscript, indexes))
                .collect(),
            ..name.clone()
        }
    }

    pub fn apply(&self, expression: &Expression, indexes: &IndexNames<'_>) -> Expression {
        expression.replacing(|term, span| {
            let replacement = match term {
                Term::Name(name) => return self.value_of(name).cloned(),
                Term::Element(name) => Term::Element(self.apply_to_name(name, indexes)),
                Term::Sum(bound, body) => self.apply_to_sum(bound, body, indexes),
                _ => return None,
            };
            Some(Expression::of(replacement, span))
        })
    }

    /// An index that a sum binds can be renamed to another index, but shadows any other value.
    fn apply_to_sum(&self, bound: &[Name], body: &Expression, indexes: &IndexNames<'_>) -> Term {
        let mut inner = self.clone();
        inner.bindings.retain(|binding| {
            let is_bound = bound.iter().any(|index| index.text == binding.name);
            let is_renaming = binding
                .value
                .as_name()
                .is_some_and(|name| indexes.contains(name));
            !is_bound || is_renaming
        });
        let renamed = bound
            .iter()
            .map(|index| Name::plain(inner.renamed(&index.text), index.span))
            .collect();
        Term::Sum(renamed, inner.apply(body, indexes).into())
    }
}

/// Solves `pattern` = `target`, where the pattern is `i`, `i + n` or `i - n`.
fn solve_for_index(pattern: &Expression, target: &Expression) -> Option<Binding> {
    match &pattern.terms[..] {
        [(Term::Name(index), _)] => Some(Binding {
            name: index.clone(),
            value: target.clone(),
        }),
        [
            (Term::Name(index), _),
            (Term::Number(offset), span),
            (Term::Binary(op, ..), _),
        ] => {
            let inverse = match op {
                Binary::Add => Binary::Sub,
                Binary::Sub => Binary::Add,
                _ => return None,
            };
            let number = |value: f64| Expression::of(Term::Number(value), *span);
            let value = match target.terms[..] {
                [(Term::Number(constant), _)] => number(inverse.apply(constant, *offset)),
                _ => target.clone().joined(inverse, &number(*offset)),
            };
            Some(Binding {
                name: index.clone(),
                value,
            })
        }
        _ => None,
    }
}
