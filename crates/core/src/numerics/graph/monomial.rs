//! Monomials with whole powers of either sign (Laurent monomials), over any kind of factor.

use crate::numerics::like_terms::totals_by_class;
use std::collections::BTreeMap;

/// A coefficient times a product of powers.
#[derive(Clone, Debug, PartialEq)]
pub struct Monomial<F> {
    /// The coefficient.
    pub number: f64,
    /// Each factor with its exponent, which is never 0.
    pub factors: BTreeMap<F, i32>,
}

impl<F: Copy + Ord> Monomial<F> {
    pub fn constant(number: f64) -> Self {
        Self {
            number,
            factors: BTreeMap::new(),
        }
    }

    /// One factor raised to an exponent, which must not be 0.
    pub fn factor(factor: F, exponent: i32) -> Self {
        Self {
            number: 1.0,
            factors: BTreeMap::from([(factor, exponent)]),
        }
    }

    pub fn is_zero(&self) -> bool {
        self.number == 0.0
    }

    pub fn is_constant(&self) -> bool {
        self.factors.is_empty()
    }

    pub fn exponent_of(&self, factor: F) -> i32 {
        self.factors.get(&factor).copied().unwrap_or(0)
    }

    pub fn times(&self, other: &Self) -> Self {
        let number = self.number * other.number;
        if number == 0.0 {
            return Self::constant(number);
        }
        let mut factors = self.factors.clone();
        for (&factor, &exponent) in &other.factors {
            let total = factors.entry(factor).or_insert(0);
            *total = total.saturating_add(exponent);
        }
        factors.retain(|_, exponent| *exponent != 0);
        Self { number, factors }
    }

    pub fn over(&self, divisor: &Self) -> Self {
        self.times(&divisor.inverse())
    }

    pub fn scaled(&self, scale: f64) -> Self {
        self.times(&Self::constant(scale))
    }

    pub fn negated(&self) -> Self {
        self.scaled(-1.0)
    }

    /// Raises it to a power, which must not be 0.
    pub fn pow(&self, power: i32) -> Self {
        let mut factors = self.factors.clone();
        for exponent in factors.values_mut() {
            *exponent = exponent.saturating_mul(power);
        }
        Self {
            number: self.number.powi(power),
            factors,
        }
    }

    pub fn inverse(&self) -> Self {
        self.pow(-1)
    }

    pub fn evaluate(&self, value_of: impl Fn(F) -> f64) -> f64 {
        let mut product = self.number;
        for (&factor, &exponent) in &self.factors {
            product *= value_of(factor).powi(exponent);
        }
        product
    }
}

/// Multiplies out the product of two sums, without collecting like terms.
pub fn distribute<F: Copy + Ord>(left: &[Monomial<F>], right: &[Monomial<F>]) -> Vec<Monomial<F>> {
    let mut products = Vec::with_capacity(left.len() * right.len());
    for left_term in left {
        for right_term in right {
            products.push(left_term.times(right_term));
        }
    }
    products
}

/// Adds up like terms, in order of first appearance. Terms cancel, and are dropped, when their sum
/// is at most `tolerance` times the sum of their absolute values.
pub fn collect_like_terms<F: std::hash::Hash + Eq>(
    terms: Vec<Monomial<F>>,
    tolerance: f64,
) -> Vec<Monomial<F>> {
    let classified = terms.into_iter().map(|term| (term.factors, term.number));
    let mut collected = Vec::new();
    for (factors, total) in totals_by_class(classified) {
        if total.is_finite() && !total.cancels(tolerance) {
            collected.push(Monomial {
                number: total.signed,
                factors,
            });
        }
    }
    collected
}
