//! Finds births such as `mu*N`. Multiplied out, they have a term for each compartment, and those
//! must not be paired with the deaths of those compartments.

use super::magnitudes::Magnitudes;
use super::polynomial::{Monomial, Polynomial};

/// The most per-capita terms of an equation that are tried as birth rates.
const MAX_CANDIDATES: usize = 64;

/// `d compartment/dt = right_side`.
pub struct Equation<'p> {
    pub compartment: usize,
    pub right_side: &'p Polynomial,
}

impl<'p> Equation<'p> {
    /// The terms that are simply proportional to a compartment.
    fn terms_linear_in(
        &self,
        compartment: usize,
        magnitudes: &Magnitudes,
    ) -> impl Iterator<Item = &'p Monomial> {
        let terms = self.right_side.terms.iter();
        terms.filter(move |term| magnitudes.linear_in(&term.states) == Some(compartment))
    }

    /// Whether it has the coefficient of `rate` times a compartment.
    fn has_term(&self, rate: &Monomial, compartment: usize, magnitudes: &Magnitudes) -> bool {
        self.terms_linear_in(compartment, magnitudes)
            .any(|term| term.has_coefficient_of(rate))
    }

    /// The per-capita terms whose coefficient also multiplies another compartment here.
    fn candidate_birth_rates(&self, magnitudes: &Magnitudes) -> Vec<&'p Monomial> {
        let is_of_another = |term: &&Monomial| {
            let compartment = magnitudes.linear_in(&term.states);
            compartment.is_some_and(|compartment| compartment != self.compartment)
        };
        let of_others: Vec<&Monomial> =
            self.right_side.terms.iter().filter(is_of_another).collect();
        self.terms_linear_in(self.compartment, magnitudes)
            .take(MAX_CANDIDATES)
            .filter(|term| of_others.iter().any(|other| other.has_coefficient_of(term)))
            .collect()
    }

    /// In `p*g*A - (1 - p)*g*B`, the rate `p*g` of both compartments is only a share of a loss.
    fn is_share_of_loss(&self, rate: &Monomial, magnitudes: &Magnitudes) -> bool {
        self.terms_linear_in(self.compartment, magnitudes)
            .any(|loss| {
                loss.number < 0.0
                    && !loss.rates.is_one()
                    && loss.rates != rate.rates
                    && loss.rates.divides(&rate.rates)
            })
    }

    /// Two compartments that gain from each other at one rate exchange members, as patches do.
    fn is_exchange(&self, rate: &Monomial, equations: &[Self], magnitudes: &Magnitudes) -> bool {
        let partner = equations.iter().find(|other| {
            other.compartment != self.compartment
                && self.has_term(rate, other.compartment, magnitudes)
        });
        partner.is_some_and(|partner| partner.has_term(rate, self.compartment, magnitudes))
    }
}

/// For each term of each equation, whether it is a part of that equation's births.
pub fn mark_birth_terms(equations: &[Equation<'_>], magnitudes: &Magnitudes) -> Vec<Vec<bool>> {
    let candidates: Vec<Vec<&Monomial>> = equations
        .iter()
        .map(|equation| equation.candidate_birth_rates(magnitudes))
        .collect();
    let mut confirmed: Vec<&Monomial> = Vec::new();
    for (equation, rates) in equations.iter().zip(&candidates) {
        for &rate in rates {
            if rate.number > 0.0
                && !equation.is_share_of_loss(rate, magnitudes)
                && !equation.is_exchange(rate, equations, magnitudes)
            {
                confirmed.push(rate);
            }
        }
    }
    // A share of a confirmed birth rate, such as `p*mu`, is one too.
    let is_birth_rate = |rate: &&Monomial| {
        confirmed.iter().any(|whole| {
            let is_share = !whole.rates.is_one() && whole.rates.divides(&rate.rates);
            is_share || whole.has_coefficient_of(rate)
        })
    };

    let mut marks = Vec::new();
    for (equation, mut rates) in equations.iter().zip(candidates) {
        rates.retain(is_birth_rate);
        let has_gain = rates.iter().any(|rate| rate.number > 0.0);
        let is_birth = |term: &Monomial| {
            has_gain
                && magnitudes.linear_in(&term.states).is_some()
                && rates.iter().any(|rate| rate.has_coefficient_of(term))
        };
        marks.push(equation.right_side.terms.iter().map(is_birth).collect());
    }
    marks
}
