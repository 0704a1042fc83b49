//! Turns the polynomial of a flow back into an expression, with the names and brackets of the text
//! wherever they fit.

use super::normal_form::{Bracket, NormalForm};
use super::polynomial::{Monomial, Polynomial};
use super::powers::Powers;
use crate::language::syntax::{Expression, Term};
use crate::messages::rounded;
use crate::model::Span;
use crate::numerics::graph::{Binary, Unary};
use std::cmp::Reverse;

/// The most brackets that are tried as factors of a rate.
const MAX_BRACKETS: usize = 40;
/// The significant digits that a number keeps, which hides the rounding of multiplying out.
const DIGITS: usize = 15;
/// A number with no more significant digits than this is easy to read.
const SHORT_DIGITS: usize = 6;

pub struct RateWriter<'w, 'a> {
    pub form: &'w NormalForm<'a>,
    /// The span given to the numbers and signs that the text lacks.
    pub span: Span,
}

/// A product without the minus sign that it starts with, if it starts with one.
fn strip_leading_minus(mut product: Expression) -> Option<Expression> {
    let mut leftmost = product.root();
    while let Term::Binary(Binary::Mul | Binary::Div, left, _) = *product.term(leftmost) {
        leftmost = left;
    }
    let Term::Unary(Unary::Neg, operand) = *product.term(leftmost) else {
        return None;
    };
    product.terms[leftmost] = product.terms[operand].clone();
    Some(product.part(product.root()))
}

impl RateWriter<'_, '_> {
    /// `equations` are those of the flow's ends.
    pub fn write(&self, rate: &Polynomial, equations: &[usize]) -> Expression {
        if let Some(product) = self.product_in_text(rate) {
            return product;
        }
        if let Some(negated) = self.product_in_text(&rate.negated())
            && let Some(product) = strip_leading_minus(negated)
        {
            return product;
        }
        let mut brackets: Vec<&Bracket<'_>> = equations
            .iter()
            .flat_map(|&equation| &self.form.brackets_of_equation[equation])
            .map(|&id| &self.form.brackets[id])
            .collect();
        brackets.retain(|bracket| bracket.sum.len() <= rate.len());
        brackets.sort_by_key(|bracket| Reverse(bracket.sum.len()));
        brackets.truncate(MAX_BRACKETS);
        self.factorise(rate, &brackets)
    }

    fn product_in_text(&self, polynomial: &Polynomial) -> Option<Expression> {
        let written = self.form.products.get(&polynomial.key())?;
        Some(written.to_expression())
    }

    /// Divides out each bracket that is a factor, and then what the remaining terms have in common.
    fn factorise(&self, rate: &Polynomial, brackets: &[&Bracket<'_>]) -> Expression {
        let mut cofactor = rate.clone();
        let mut sums = Vec::new();
        for bracket in brackets {
            if let Some(quotient) = cofactor.exact_quotient(&bracket.sum) {
                sums.push(bracket.written.to_expression());
                cofactor = quotient;
            }
        }
        if let [only] = &cofactor.terms[..] {
            return self.write_product(only, sums);
        }
        let common_factor = cofactor.common_factor();
        sums.push(self.write_sum(cofactor.scaled(&common_factor.pow(-1))));
        self.write_product(&common_factor, sums)
    }

    /// Writes the positive terms first.
    fn write_sum(&self, mut sum: Polynomial) -> Expression {
        sum.terms.sort_by_key(|term| term.number < 0.0);
        let Some((first, others)) = sum.terms.split_first() else {
            return self.write_number(0.0);
        };
        let mut written = self.write_product(first, Vec::new());
        for term in others {
            written = if term.number < 0.0 {
                written.joined(
                    Binary::Sub,
                    &self.write_product(&term.negated(), Vec::new()),
                )
            } else {
                written.joined(Binary::Add, &self.write_product(term, Vec::new()))
            };
        }
        written
    }

    fn write_number(&self, number: f64) -> Expression {
        let tidied = rounded(number, DIGITS).parse().unwrap_or(number);
        Expression::number(tidied, self.span)
    }

    /// Each factor whose exponent has this sign, raised to the absolute value of that exponent.
    fn write_powers(&self, powers: &Powers, sign: i32) -> Vec<Expression> {
        let mut written = Vec::new();
        for (id, exponent) in powers.iter() {
            if exponent.signum() != sign {
                continue;
            }
            let factor = &self.form.factors[id];
            let mut power = match factor.written {
                Some(text) => text.to_expression(),
                None => self.write_sum(factor.sum.clone().unwrap_or_default()),
            };
            if exponent != sign {
                power = power.joined(Binary::Pow, &self.write_number(f64::from(exponent).abs()));
            }
            written.push(power);
        }
        written
    }

    /// Writes the number, the rates, the sums and the compartments, and then what divides them.
    fn write_product(&self, term: &Monomial, sums: Vec<Expression>) -> Expression {
        let mut numerator = Vec::new();
        let mut denominator = Vec::new();
        // `I/7` reads better than `0.142857142857143*I`.
        let magnitude = term.number.abs();
        let is_short = |number: f64| rounded(number, DIGITS) == rounded(number, SHORT_DIGITS);
        if !is_short(magnitude) && is_short(magnitude.recip()) {
            denominator.push(self.write_number(magnitude.recip()));
        } else if rounded(magnitude, DIGITS) != "1" {
            numerator.push(self.write_number(magnitude));
        }
        numerator.extend(self.write_powers(&term.rates, 1));
        numerator.extend(sums);
        numerator.extend(self.write_powers(&term.states, 1));
        denominator.extend(self.write_powers(&term.rates, -1));
        denominator.extend(self.write_powers(&term.states, -1));

        let mut factors = numerator.into_iter();
        let mut product = factors.next().unwrap_or_else(|| self.write_number(1.0));
        for factor in factors {
            product = product.joined(Binary::Mul, &factor);
        }
        for divisor in denominator {
            product = product.joined(Binary::Div, &divisor);
        }
        if term.number < 0.0 {
            product.negated()
        } else {
            product
        }
    }
}
