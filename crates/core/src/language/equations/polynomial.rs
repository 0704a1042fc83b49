//! Sparse Laurent polynomials: sums of products of whole powers, which may be negative.
//!
//! Finding flows needs more than `numerics::graph::monomial` keeps: a term's rates apart from its
//! states, and like terms of opposite signs, such as births and deaths, apart from each other.

use super::powers::{FactorId, Powers};
use crate::numerics::like_terms::{Total, totals_by_class};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// Like terms cancel if their sum is below this share of the sum of their absolute values.
const CANCELLATION_TOLERANCE: f64 = 1e-12;
/// The low bits of a number that a [`Key`] rounds away.
const ROUNDED_BITS: u32 = 12;

pub fn nearly_equal(left: f64, right: f64) -> bool {
    Total::of([left, -right]).cancels(CANCELLATION_TOLERANCE)
}

/// `number * rates * states`. The first two are its coefficient.
#[derive(Clone, Debug)]
pub struct Monomial {
    pub number: f64,
    /// The factors that depend on no compartment.
    pub rates: Powers,
    /// The factors that do.
    pub states: Powers,
}

impl Monomial {
    pub fn constant(number: f64) -> Self {
        Self {
            number,
            rates: Powers::default(),
            states: Powers::default(),
        }
    }

    /// All its factors with their exponents: the rates, and then the states.
    pub fn powers(&self) -> impl Iterator<Item = (FactorId, i32)> + '_ {
        self.rates.iter().chain(self.states.iter())
    }

    pub fn times(&self, other: &Self) -> Self {
        Self {
            number: self.number * other.number,
            rates: self.rates.times(&other.rates),
            states: self.states.times(&other.states),
        }
    }

    pub fn divided_by(&self, other: &Self) -> Self {
        Self {
            number: self.number / other.number,
            rates: self.rates.divided_by(&other.rates),
            states: self.states.divided_by(&other.states),
        }
    }

    pub fn pow(&self, exponent: i32) -> Self {
        Self {
            number: self.number.powi(exponent),
            rates: self.rates.pow(exponent),
            states: self.states.pow(exponent),
        }
    }

    pub fn negated(&self) -> Self {
        Self {
            number: -self.number,
            ..self.clone()
        }
    }

    /// Whether the two are equal up to rounding.
    pub fn equals(&self, other: &Self) -> bool {
        self.states == other.states && self.has_coefficient_of(other)
    }

    pub fn has_coefficient_of(&self, other: &Self) -> bool {
        self.rates == other.rates && nearly_equal(self.number, other.number)
    }

    fn signed_class(&self) -> TermClass {
        TermClass {
            rates: self.rates.clone(),
            states: self.states.clone(),
            is_negative: self.number < 0.0,
        }
    }
}

/// What like terms have in common.
#[derive(PartialEq, Eq, Hash)]
struct TermClass {
    rates: Powers,
    states: Powers,
    is_negative: bool,
}

impl TermClass {
    fn with_number(self, number: f64) -> Monomial {
        Monomial {
            number,
            rates: self.rates,
            states: self.states,
        }
    }
}

/// A canonical form for hashing, which polynomials that are equal up to rounding share.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    /// The rates, the states and the rounded bits of the number of each term, sorted.
    terms: Vec<(Powers, Powers, u64)>,
}

/// Terms in the order in which they were written. Like terms stay apart until they are added up.
#[derive(Clone, Debug, Default)]
pub struct Polynomial {
    pub terms: Vec<Monomial>,
}

#[derive(Default)]
pub struct Division {
    pub quotient: Polynomial,
    pub remainder: Polynomial,
}

impl From<Monomial> for Polynomial {
    fn from(term: Monomial) -> Self {
        if term.number == 0.0 {
            return Self::default();
        }
        Self { terms: vec![term] }
    }
}

impl FromIterator<Monomial> for Polynomial {
    fn from_iter<I: IntoIterator<Item = Monomial>>(terms: I) -> Self {
        Self {
            terms: terms.into_iter().collect(),
        }
    }
}

impl Polynomial {
    pub fn len(&self) -> usize {
        self.terms.len()
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    pub fn as_constant(&self) -> Option<f64> {
        match &self.terms[..] {
            [] => Some(0.0),
            [only] if only.rates.is_one() && only.states.is_one() => Some(only.number),
            _ => None,
        }
    }

    /// The sum, with like terms left apart.
    pub fn plus(mut self, other: Self) -> Self {
        self.terms.extend(other.terms);
        self
    }

    /// The difference, with like terms cancelled.
    pub fn minus(self, other: &Self) -> Self {
        self.plus(other.negated()).cancelled()
    }

    pub fn negated(&self) -> Self {
        self.terms.iter().map(Monomial::negated).collect()
    }

    pub fn scaled(&self, factor: &Monomial) -> Self {
        self.terms.iter().map(|term| term.times(factor)).collect()
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        for left in &self.terms {
            for right in &other.terms {
                product.terms.push(left.times(right));
            }
        }
        product.collected()
    }

    /// Adds up like terms of one sign. Births `mu*S` and deaths `-mu*S` both stay.
    pub fn collected(&self) -> Self {
        self.add_like_terms(true)
    }

    /// Adds up all like terms.
    pub fn cancelled(&self) -> Self {
        self.add_like_terms(false)
    }

    fn add_like_terms(&self, keeps_signs_apart: bool) -> Self {
        let classified = self.terms.iter().map(|term| {
            let mut class = term.signed_class();
            class.is_negative &= keeps_signs_apart;
            (class, term.number)
        });
        let mut terms = Vec::new();
        for (class, total) in totals_by_class(classified) {
            if !total.is_finite() || !total.cancels(CANCELLATION_TOLERANCE) {
                terms.push(class.with_number(total.signed));
            }
        }
        Self { terms }
    }

    pub fn key(&self) -> Key {
        let half_unit = 1 << (ROUNDED_BITS - 1);
        let mut terms = Vec::new();
        for term in self.cancelled().terms {
            let rounded = term.number.to_bits().wrapping_add(half_unit) >> ROUNDED_BITS;
            terms.push((term.rates, term.states, rounded));
        }
        terms.sort_unstable();
        Key { terms }
    }

    /// Folds the rates of all terms with `combine`, and their states likewise. The number is 1.
    fn fold_powers(&self, combine: fn(&Powers, &Powers) -> Powers) -> Monomial {
        let mut folded = Monomial::constant(1.0);
        if let Some((first, others)) = self.terms.split_first() {
            folded.rates = first.rates.clone();
            folded.states = first.states.clone();
            for term in others {
                folded.rates = combine(&folded.rates, &term.rates);
                folded.states = combine(&folded.states, &term.states);
            }
        }
        folded
    }

    /// The factors that every term has.
    pub fn common_factor(&self) -> Monomial {
        self.fold_powers(Powers::gcd)
    }

    /// The monomial content. Dividing by it gives the same primitive part for all multiples of one
    /// sum, such as `1 + I/K` and `2*K + 2*I`.
    pub fn content(&self) -> Monomial {
        let mut content = self.fold_powers(Powers::min_exponents);
        let leading_term = self.terms.iter().min_by_key(|term| {
            let rates = term.rates.divided_by(&content.rates);
            let states = term.states.divided_by(&content.states);
            (rates, states)
        });
        content.number = leading_term.map_or(1.0, |term| term.number);
        content
    }

    /// The quotient, if [`Polynomial::divide`] leaves no remainder.
    pub fn exact_quotient(&self, divisor: &Self) -> Option<Self> {
        let division = self.divide(divisor);
        division.remainder.is_zero().then_some(division.quotient)
    }

    /// Greedy division. Unlike long division, it takes out only multiples of the divisor whose
    /// terms are all present with the same sign, so the remainder never gains a term.
    pub fn divide(&self, divisor: &Self) -> Division {
        let mut remaining: IndexMap<TermClass, f64, FxBuildHasher> = IndexMap::default();
        for term in &self.terms {
            *remaining.entry(term.signed_class()).or_default() += term.number;
        }
        let mut division = Division::default();
        if let Some(leading_term) = divisor.terms.first()
            && divisor.len() <= self.len()
        {
            for term in &self.terms {
                let multiplier = term.divided_by(leading_term);
                let Some(share) = share_present(&remaining, divisor, &multiplier) else {
                    continue;
                };
                let multiplier = multiplier.times(&Monomial::constant(share));
                for taken in divisor.scaled(&multiplier).terms {
                    let present = remaining.entry(taken.signed_class()).or_default();
                    if nearly_equal(*present, taken.number) {
                        *present = 0.0;
                    } else {
                        *present -= taken.number;
                    }
                }
                division.quotient.terms.push(multiplier);
            }
        }
        for (class, number) in remaining {
            if number != 0.0 {
                division.remainder.terms.push(class.with_number(number));
            }
        }
        division
    }
}

/// The largest share, up to 1, of `divisor * multiplier` that the remaining terms contain.
fn share_present(
    remaining: &IndexMap<TermClass, f64, FxBuildHasher>,
    divisor: &Polynomial,
    multiplier: &Monomial,
) -> Option<f64> {
    let mut smallest_share: f64 = 1.0;
    for term in &divisor.terms {
        let needed = term.times(multiplier);
        let share = remaining.get(&needed.signed_class())? / needed.number;
        if share <= 0.0 || share.is_nan() {
            return None;
        }
        smallest_share = smallest_share.min(share);
    }
    Some(smallest_share)
}
