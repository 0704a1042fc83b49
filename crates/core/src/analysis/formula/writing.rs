//! A product of the algebra as an expression of the language.

use super::algebra::{Algebra, Atom, Leaf, Product};
use crate::language::Symbolic;
use crate::language::syntax::{Expression, Term};
use crate::messages::rounded;
use crate::model::{Model, Span};
use crate::numerics::graph::Binary;

#[derive(Clone, Copy)]
pub struct Writer<'a> {
    pub algebra: &'a Algebra,
    pub model: &'a Model,
    /// For a number that has no short form.
    pub digits: usize,
}

fn term(term: Term) -> Expression {
    Expression::of(term, Span::START)
}

/// The number, if six digits give all of it.
fn short(value: f64) -> Option<f64> {
    rounded(value, 6)
        .parse()
        .ok()
        .filter(|own: &f64| (own - value).abs() <= 1e-13 * value)
}

pub fn leaf_name(model: &Model, leaf: Leaf) -> &str {
    match leaf {
        Leaf::Parameter(index) => &model.parameters[index].quantity.name,
        Leaf::Named(node) => model
            .names
            .iter()
            .find(|own| own.0 == node)
            .map_or("", |own| &own.1),
        Leaf::State(compartment) => &model.column(compartment).name,
    }
}

impl Writer<'_> {
    pub fn write(self, product: &Product) -> Symbolic {
        Symbolic(self.signed(product))
    }

    fn signed(self, product: &Product) -> Expression {
        if product.number < 0.0 {
            self.size(product).negated()
        } else {
            self.size(product)
        }
    }

    /// As one fraction, without its sign.
    fn size(self, product: &Product) -> Expression {
        let number = product.number.abs();
        let (above, below) = match (
            short(number),
            short(number.recip()).filter(|own| own.is_finite()),
        ) {
            (_, Some(inverse)) if inverse.fract() == 0.0 => (1.0, inverse),
            (Some(own), _) => (own, 1.0),
            (None, Some(inverse)) => (1.0, inverse),
            (None, None) => (rounded(number, self.digits).parse().unwrap_or(number), 1.0),
        };
        let side = |number: f64, sign: i32| {
            let mut factors: Vec<_> = product
                .factors
                .iter()
                .filter(|own| own.1.signum() == sign)
                .collect();
            factors.sort_by_key(|own| !matches!(self.algebra.atoms[*own.0].atom, Atom::Leaf(_)));
            let powers = factors
                .into_iter()
                .map(|(&atom, power)| match power.unsigned_abs() {
                    1 => self.atom(atom),
                    power => self
                        .atom(atom)
                        .joined(Binary::Pow, &term(Term::Number(power.into()))),
                });
            (number != 1.0)
                .then(|| term(Term::Number(number)))
                .into_iter()
                .chain(powers)
                .reduce(|a, b| a.joined(Binary::Mul, &b))
        };
        let above = side(above, 1).unwrap_or_else(|| term(Term::Number(1.0)));
        side(below, -1)
            .into_iter()
            .fold(above, |above, below| above.joined(Binary::Div, &below))
    }

    fn atom(self, atom: usize) -> Expression {
        match &self.algebra.atoms[atom].atom {
            Atom::Leaf(leaf) => term(Term::Name(leaf_name(self.model, *leaf).into())),
            Atom::Sum(terms) => terms[1..].iter().fold(self.signed(&terms[0]), |sum, own| {
                sum.joined(
                    if own.number < 0.0 {
                        Binary::Sub
                    } else {
                        Binary::Add
                    },
                    &self.size(own),
                )
            }),
            Atom::Unary(op, a) => {
                let mut call = self.signed(a);
                call.terms
                    .push((Term::Unary(*op, call.root()), Span::START));
                call
            }
            Atom::Binary(op, a, b) => self.signed(a).joined(*op, &self.signed(b)),
        }
    }
}
