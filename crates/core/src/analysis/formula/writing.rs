//! Turns a product of the algebra into an expression of the model language.

use super::algebra::{Algebra, Atom, AtomId, Product, Symbol};
use crate::language::syntax::{Expression, Term};
use crate::language::{Symbolic, symbol};
use crate::messages::rounded;
use crate::model::{Model, Span};
use crate::numerics::graph::Binary;

/// In a derivation: the most names and numbers in one formula, and the digits of a coefficient.
pub const MAX_WRITTEN_SIZE: usize = 120;
pub const DIGITS: usize = 8;

#[derive(Clone, Copy)]
pub struct Writer<'a> {
    pub algebra: &'a Algebra,
    pub model: &'a Model,
    /// The significant digits of a coefficient that has no short form.
    pub digits: usize,
    /// Atoms that are written as a name.
    pub aliases: &'a [(AtomId, String)],
}

/// A positive coefficient as a quotient, of which at least one side is 1.
enum Coefficient {
    Numerator(f64),
    Denominator(f64),
}

fn number(value: f64) -> Expression {
    Expression::of(Term::Number(value), Span::START)
}

/// The value rounded to six digits, if that loses nothing but rounding error.
fn short_decimal(value: f64) -> Option<f64> {
    let short: f64 = rounded(value, 6).parse().ok()?;
    ((short - value).abs() <= 1e-13 * value).then_some(short)
}

/// Whether a coefficient can be written without rounding.
pub fn has_short_form(value: f64) -> bool {
    short_decimal(value.abs())
        .or(short_decimal(value.abs().recip()))
        .is_some()
}

/// The first of some letters that the model uses for nothing, with or without a subscript.
pub fn unused_letter(model: &Model, candidates: &[&'static str]) -> &'static str {
    let mut names: Vec<&str> = model.columns().map(|column| column.name.as_str()).collect();
    names.extend(
        model
            .parameters
            .iter()
            .map(|parameter| parameter.quantity.name.as_str()),
    );
    names.extend(model.names.iter().map(|(_, name)| name.as_str()));
    let letter_of = |name: &str| {
        let (letter, _) = symbol(name);
        letter.to_owned()
    };
    let is_unused = |candidate: &&&str| {
        names
            .iter()
            .all(|name| letter_of(name) != letter_of(candidate))
    };
    candidates.iter().find(is_unused).unwrap_or(&"aux")
}

pub fn symbol_name(model: &Model, symbol: Symbol) -> &str {
    match symbol {
        Symbol::Parameter(index) => &model.parameters[index].quantity.name,
        Symbol::Let(node) => model.name_of_node(node).unwrap_or(""),
        Symbol::State(compartment) => &model.column(compartment).name,
    }
}

impl Writer<'_> {
    pub fn write(self, product: &Product) -> Symbolic {
        Symbolic(self.signed(product))
    }

    fn signed(self, product: &Product) -> Expression {
        if product.number < 0.0 {
            self.unsigned(product).negated()
        } else {
            self.unsigned(product)
        }
    }

    /// A product as one fraction, without its sign.
    fn unsigned(self, product: &Product) -> Expression {
        let mut above = Vec::new();
        let mut below = Vec::new();
        match self.coefficient(product.number.abs()) {
            Coefficient::Numerator(1.0) | Coefficient::Denominator(1.0) => {}
            Coefficient::Numerator(value) => above.push(number(value)),
            Coefficient::Denominator(value) => below.push(number(value)),
        }
        // Symbols come before sums and calls.
        let mut atoms: Vec<AtomId> = product.factors.keys().copied().collect();
        atoms.sort_by_key(|&atom| !self.algebra.is_symbol(atom));
        for atom in atoms {
            let exponent = product.exponent_of(atom);
            let side = if exponent > 0 { &mut above } else { &mut below };
            side.push(self.power(atom, exponent.unsigned_abs()));
        }

        let multiply = |factors: Vec<Expression>| {
            factors
                .into_iter()
                .reduce(|left, right| left.joined(Binary::Mul, &right))
        };
        let numerator = multiply(above).unwrap_or_else(|| number(1.0));
        match multiply(below) {
            Some(denominator) => numerator.joined(Binary::Div, &denominator),
            None => numerator,
        }
    }

    /// Prefers division by a whole number, then a short decimal, then division by a short decimal.
    fn coefficient(self, value: f64) -> Coefficient {
        let reciprocal = short_decimal(value.recip()).filter(|reciprocal| reciprocal.is_finite());
        if let Some(whole) = reciprocal.filter(|reciprocal| reciprocal.fract() == 0.0) {
            Coefficient::Denominator(whole)
        } else if let Some(short) = short_decimal(value) {
            Coefficient::Numerator(short)
        } else if let Some(reciprocal) = reciprocal {
            Coefficient::Denominator(reciprocal)
        } else {
            Coefficient::Numerator(rounded(value, self.digits).parse().unwrap_or(value))
        }
    }

    fn power(self, atom: AtomId, exponent: u32) -> Expression {
        match exponent {
            1 => self.atom(atom),
            _ => self
                .atom(atom)
                .joined(Binary::Pow, &number(exponent.into())),
        }
    }

    fn atom(self, atom: AtomId) -> Expression {
        if let Some((_, name)) = self.aliases.iter().find(|(aliased, _)| *aliased == atom) {
            return Expression::of(Term::Name(name.clone()), Span::START);
        }
        match self.algebra.atom(atom) {
            Atom::Symbol(symbol) => {
                let name = symbol_name(self.model, *symbol);
                Expression::of(Term::Name(name.into()), Span::START)
            }
            Atom::Sum(terms) => {
                let mut sum = self.signed(&terms[0]);
                for term in &terms[1..] {
                    let op = if term.number < 0.0 {
                        Binary::Sub
                    } else {
                        Binary::Add
                    };
                    sum = sum.joined(op, &self.unsigned(term));
                }
                sum
            }
            Atom::Unary(op, argument) => {
                let mut call = self.signed(argument);
                call.terms
                    .push((Term::Unary(*op, call.root()), Span::START));
                call
            }
            Atom::Binary(op, left, right) => self.signed(left).joined(*op, &self.signed(right)),
        }
    }
}
