//! Sums in denominators: how they are factorised, and cancelled against numerators.

use super::Subexpression;
use super::builder::{Builder, MAX_DENOMINATORS, MAX_POWER_OF_SUM};
use crate::language::equations::polynomial::{Monomial, Polynomial};
use crate::language::equations::powers::FactorId;
use std::cmp::Reverse;

/// A known sum that may divide a denominator.
struct TrialDivisor<'a> {
    sum: Polynomial,
    written: Option<Subexpression<'a>>,
}

impl<'a> Builder<'_, 'a> {
    /// Turns a denominator into a monomial, by trial division by the sums met so far. Returns
    /// `None` for zero.
    pub(super) fn factorise_denominator(
        &mut self,
        denominator: &Polynomial,
        written: Subexpression<'a>,
    ) -> Option<Monomial> {
        let mut cofactor = denominator.cancelled();
        if self.has_unwritten_factor(&cofactor) {
            return self.sum_as_monomial(&cofactor, Some(written));
        }
        let mut factors = Vec::new();
        for divisor in self.trial_divisors(cofactor.len()) {
            while factors.len() < MAX_DENOMINATORS
                && let Some(quotient) = cofactor.exact_quotient(&divisor.sum)
            {
                factors.push(self.sum_as_monomial(&divisor.sum, divisor.written)?);
                cofactor = quotient;
            }
        }
        // The text is that of the cofactor only if nothing was divided out.
        let cofactor_text = factors.is_empty().then_some(written);
        factors.push(self.sum_as_monomial(&cofactor, cofactor_text)?);

        let product = factors
            .into_iter()
            .reduce(|product, factor| product.times(&factor))?;
        for (factor, _) in product.powers() {
            if self.form.factors[factor].sum.is_some() && !self.denominators.contains(&factor) {
                self.denominators.push(factor);
            }
        }
        Some(product)
    }

    /// The latest brackets and the earlier denominators that are short enough to be proper factors
    /// of a sum of `term_count` terms, the shortest first.
    fn trial_divisors(&self, term_count: usize) -> Vec<TrialDivisor<'a>> {
        let mut divisors = Vec::new();
        let mut consider = |sum: &Polynomial, written| {
            if 2 * sum.len() <= term_count + 1 {
                let sum = sum.clone();
                divisors.push(TrialDivisor { sum, written });
            }
        };
        for &id in self.current_brackets.iter().rev().take(MAX_DENOMINATORS) {
            let bracket = &self.form.brackets[id];
            consider(&bracket.sum, Some(bracket.written));
        }
        for &id in self.denominators.iter().take(MAX_DENOMINATORS) {
            if let Some(sum) = &self.form.factors[id].sum {
                consider(sum, None);
            }
        }
        divisors.sort_by_key(|divisor| divisor.sum.len());
        divisors
    }

    /// Cancels each sum in a denominator against its multiples in the numerators, as in
    /// `(beta*S - gamma*N)*I/N`.
    pub(super) fn cancel_denominators(&mut self, mut polynomial: Polynomial) -> Polynomial {
        for (factor, lowest_exponent) in self.sums_in_denominators(&polynomial) {
            for exponent in lowest_exponent.max(-MAX_POWER_OF_SUM)..0 {
                polynomial = self.cancel_once(polynomial, factor, exponent);
            }
        }
        polynomial
    }

    /// Each sum that has a negative exponent, with its lowest one. The latest factor comes first.
    fn sums_in_denominators(&self, polynomial: &Polynomial) -> Vec<(FactorId, i32)> {
        let mut powers: Vec<(FactorId, i32)> =
            polynomial.terms.iter().flat_map(Monomial::powers).collect();
        powers
            .retain(|&(factor, exponent)| exponent < 0 && self.form.factors[factor].sum.is_some());
        powers.sort_unstable_by_key(|&(factor, exponent)| (Reverse(factor), exponent));
        powers.dedup_by_key(|&mut (factor, _)| factor);
        powers
    }

    /// Cancels one power of a sum, among the terms that have it to this negative exponent.
    fn cancel_once(
        &mut self,
        polynomial: Polynomial,
        factor: FactorId,
        exponent: i32,
    ) -> Polynomial {
        let Some(sum) = &self.form.factors[factor].sum else {
            return polynomial;
        };
        let has_exponent = |term: &Monomial| {
            term.rates.exponent_of(factor) + term.states.exponent_of(factor) == exponent
        };
        let fraction_count = polynomial
            .terms
            .iter()
            .filter(|term| has_exponent(term))
            .count();
        if fraction_count < sum.len() {
            return polynomial;
        }
        self.terms_made += polynomial.len();
        let (fractions, others) = polynomial.terms.into_iter().partition(has_exponent);
        let fractions = Polynomial { terms: fractions };

        // In `(N - I - R)/N` like terms must cancel first, and in `(0.5*S - 0.2*N)/N` they must
        // not.
        let mut division = fractions.divide(sum);
        let after_cancelling = fractions.cancelled().divide(sum);
        if after_cancelling.remainder.len() < division.remainder.len() {
            division = after_cancelling;
        }
        Polynomial { terms: others }
            .plus(division.quotient.scaled(&self.form.monomial_of(factor)))
            .plus(division.remainder)
            .collected()
    }
}
