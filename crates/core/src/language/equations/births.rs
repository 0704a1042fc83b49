//! Finds births such as `mu*N`. Multiplied out they have a term for each compartment, which would meet its deaths.

use super::polynomial::{Monomial, Polynomial};
use super::sizes::Sizes;

/// The terms per head of its own compartment that an equation is searched for.
const MOST_RATES: usize = 64;

/// For each equation, given with its compartment, whether each term is a part of its births.
pub fn birth_terms(equations: &[(usize, &Polynomial)], sizes: &Sizes) -> Vec<Vec<bool>> {
    let candidates: Vec<Vec<&Monomial>> = equations
        .iter()
        .map(|&(compartment, equation)| rates_of_all(compartment, equation, sizes))
        .collect();
    // Where two gain from each other at the same rate, they exchange their members, as patches do.
    let is_exchange = |compartment: usize, equation: &Polynomial, rate: &Monomial| {
        let per_head = |equation: &Polynomial, of: usize| {
            equation.terms.iter().any(|term| {
                sizes.linear_in(&term.states) == Some(of) && term.has_coefficient_of(rate)
            })
        };
        let other = equations
            .iter()
            .find(|&&(other, _)| other != compartment && per_head(equation, other));
        other.is_some_and(|&(_, its_equation)| per_head(its_equation, compartment))
    };
    // In `p*g*A - (1 - p)*g*B` the rate `p*g` of both is only a share of a loss.
    let mut certain: Vec<&Monomial> = Vec::new();
    for (&(compartment, equation), rates) in equations.iter().zip(&candidates) {
        let is_share_of_loss = |rate: &Monomial| {
            let mut per_head = equation
                .terms
                .iter()
                .filter(|term| sizes.linear_in(&term.states) == Some(compartment));
            per_head.any(|term| {
                term.number < 0.0
                    && !term.rates.is_one()
                    && term.rates != rate.rates
                    && term.rates.divides(&rate.rates)
            })
        };
        certain.extend(rates.iter().filter(|rate| {
            rate.number > 0.0
                && !is_share_of_loss(rate)
                && !is_exchange(compartment, equation, rate)
        }));
    }
    let is_of_births = |rate: &Monomial| {
        let is_share =
            |whole: &&Monomial| !whole.rates.is_one() && whole.rates.divides(&rate.rates);
        certain
            .iter()
            .any(|whole| whole.has_coefficient_of(rate) || is_share(whole))
    };
    let marked = |(&(_, equation), mut rates): (&(usize, &Polynomial), Vec<&Monomial>)| {
        rates.retain(|rate| is_of_births(rate));
        let has_gain = rates.iter().any(|rate| rate.number > 0.0);
        let is_birth = |term: &Monomial| {
            has_gain
                && sizes.linear_in(&term.states).is_some()
                && rates.iter().any(|rate| rate.has_coefficient_of(term))
        };
        equation.terms.iter().map(is_birth).collect()
    };
    equations
        .iter()
        .zip(candidates.clone())
        .map(marked)
        .collect()
}

/// The terms per head of an equation's own compartment that it has per head of another too.
fn rates_of_all<'p>(
    compartment: usize,
    equation: &'p Polynomial,
    sizes: &Sizes,
) -> Vec<&'p Monomial> {
    let linear = equation
        .terms
        .iter()
        .filter(|term| sizes.linear_in(&term.states).is_some());
    let (of_itself, of_others): (Vec<&Monomial>, Vec<&Monomial>) =
        linear.partition(|term| sizes.linear_in(&term.states) == Some(compartment));
    let is_shared = |term: &&Monomial| of_others.iter().any(|other| other.has_coefficient_of(term));
    of_itself
        .into_iter()
        .take(MOST_RATES)
        .filter(is_shared)
        .collect()
}
