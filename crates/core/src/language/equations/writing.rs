//! Writes the rate of a flow as an expression, with the names and brackets of the text wherever they fit.

use super::normal_form::{Bracket, Factor, NormalForm, Part};
use super::polynomial::{Monomial, Polynomial, Powers};
use crate::language::syntax::{Expression, Term};
use crate::messages::rounded;
use crate::model::Span;
use crate::numerics::graph::{Binary, Unary};
use std::cmp::Reverse;

/// The brackets that a rate is divided by.
const MOST_BRACKETS: usize = 40;

pub struct Writer<'w, 'a> {
    pub form: &'w NormalForm<'a>,
    /// What the numbers and signs that the text lacks are blamed on.
    pub span: Span,
}

fn text_of(part: Part<'_>) -> Expression {
    part.expression.part(part.root)
}

/// A product without the minus sign that it starts with, if it starts with one.
fn without_sign(mut product: Expression) -> Option<Expression> {
    let mut first = product.root();
    while let Term::Binary(Binary::Mul | Binary::Div, left, _) = product.terms[first].0 {
        first = left;
    }
    let Term::Unary(Unary::Neg, inner) = product.terms[first].0 else {
        return None;
    };
    product.terms[first] = product.terms[inner].clone();
    Some(product.part(product.root()))
}

impl Writer<'_, '_> {
    /// `equations` are those of the flow's ends.
    pub fn rate(&self, rate: &Polynomial, equations: &[usize]) -> Expression {
        let written =
            |terms: &Polynomial| self.form.products.get(&terms.key()).copied().map(text_of);
        written(rate)
            .or_else(|| without_sign(written(&rate.negated())?))
            .unwrap_or_else(|| {
                let ids = equations
                    .iter()
                    .flat_map(|&equation| &self.form.brackets_of_equation[equation]);
                let mut brackets: Vec<&Bracket<'_>> =
                    ids.map(|&id| &self.form.brackets[id]).collect();
                brackets.retain(|bracket| bracket.sum.len() <= rate.len());
                brackets.sort_by_key(|bracket| Reverse(bracket.sum.len()));
                brackets.truncate(MOST_BRACKETS);
                self.factored(rate.clone(), &brackets)
            })
    }

    fn factored(&self, mut rest: Polynomial, brackets: &[&Bracket<'_>]) -> Expression {
        let mut sums = Vec::new();
        for bracket in brackets {
            if let Some(quotient) = rest.exactly_over(&bracket.sum) {
                sums.push(text_of(bracket.written));
                rest = quotient;
            }
        }
        if let [only] = &rest.terms[..] {
            return self.product(only, sums);
        }
        let shared = |part: fn(&Monomial) -> &Powers| {
            rest.terms
                .iter()
                .map(|term| part(term).clone())
                .reduce(|a, b| a.common(&b))
                .unwrap_or_default()
        };
        let common = Monomial {
            number: 1.0,
            rates: shared(|term| &term.rates),
            states: shared(|term| &term.states),
        };
        sums.push(self.sum(rest.scaled(&common.raised(-1))));
        self.product(&common, sums)
    }

    fn sum(&self, mut sum: Polynomial) -> Expression {
        sum.terms.sort_by_key(|term| term.number < 0.0);
        let Some((first, others)) = sum.terms.split_first() else {
            return self.number(0.0);
        };
        let mut written = self.product(first, Vec::new());
        for term in others {
            let (sign, size) = if term.number < 0.0 {
                (Binary::Sub, term.negated())
            } else {
                (Binary::Add, term.clone())
            };
            written = written.joined(sign, &self.product(&size, Vec::new()));
        }
        written
    }

    fn number(&self, value: f64) -> Expression {
        Expression::of(
            Term::Number(rounded(value, 15).parse().unwrap_or(value)),
            self.span,
        )
    }

    /// The number, the rates, the sums and the compartments, and then what divides them.
    fn product(&self, term: &Monomial, sums: Vec<Expression>) -> Expression {
        let factors = |powers: &Powers, sign: i32| -> Vec<Expression> {
            let raised = |(factor, power): (usize, i32)| {
                let Factor { written, sum, .. } = &self.form.factors[factor];
                let base =
                    written.map_or_else(|| self.sum(sum.clone().unwrap_or_default()), text_of);
                if power == sign {
                    base
                } else {
                    base.joined(Binary::Pow, &self.number(f64::from(power).abs()))
                }
            };
            powers
                .iter()
                .filter(|&(_, power)| power.signum() == sign)
                .map(raised)
                .collect()
        };
        let mut above: Vec<Expression> =
            [factors(&term.rates, 1), sums, factors(&term.states, 1)].concat();
        let mut below: Vec<Expression> =
            [factors(&term.rates, -1), factors(&term.states, -1)].concat();
        let size = term.number.abs();
        let is_short = |value: f64| rounded(value, 15) == rounded(value, 6);
        if !is_short(size) && is_short(size.recip()) {
            below.insert(0, self.number(size.recip()));
        } else if rounded(size, 15) != "1" {
            above.insert(0, self.number(size));
        }
        let product = above
            .into_iter()
            .reduce(|product, factor| product.joined(Binary::Mul, &factor));
        let quotient = below
            .iter()
            .fold(product.unwrap_or(self.number(1.0)), |so_far, factor| {
                so_far.joined(Binary::Div, factor)
            });
        if term.number < 0.0 {
            quotient.negated()
        } else {
            quotient
        }
    }
}
