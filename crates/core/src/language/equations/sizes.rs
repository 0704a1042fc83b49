//! What only numbers can tell of a term: its sign, its size, and which compartment it needs.

use super::normal_form::{NormalForm, Part};
use super::polynomial::{FactorId, Monomial, Polynomial, Powers};
use crate::language::scope::Scope;
use crate::model::probe::{MOMENTS, nonzero};
use crate::numerics::graph::{Node, NodeId};

/// What stands for an empty compartment, as a share of the fullest.
const SMALL_SHARE: f64 = 1e-9;

type AtMoments = [f64; MOMENTS.len()];

struct FactorSize {
    actual: AtMoments,
    /// With no parameter at zero.
    generic: AtMoments,
    changes_with_time: bool,
    /// The compartment, if the factor is one.
    compartment: Option<usize>,
    /// The compartments without which it is zero.
    needs: Vec<usize>,
}

pub struct Sizes {
    factors: Vec<FactorSize>,
}

impl Sizes {
    pub fn new(form: &NormalForm<'_>, scope: &Scope<'_>, initial: &[f64]) -> Self {
        let fullest = initial
            .iter()
            .copied()
            .filter(|value| value.is_finite())
            .fold(1.0, f64::max);
        let state: Vec<f64> = initial
            .iter()
            .map(|value| value.max(SMALL_SHARE * fullest))
            .collect();
        let actual = MOMENTS.map(|t| scope.values(|value| value, t, &state));
        let generic = MOMENTS.map(|t| scope.values(nonzero, t, &state));
        let mut sizes = Self {
            factors: Vec::new(),
        };
        for factor in &form.factors {
            let size = match factor.written {
                Some(Part { node, .. }) => {
                    let compartment = if let Node::State(index) = scope.graph.node(node) {
                        Some(index)
                    } else {
                        None
                    };
                    FactorSize {
                        actual: actual.each_ref().map(|values| values[node.index()]),
                        generic: generic.each_ref().map(|values| values[node.index()]),
                        changes_with_time: scope.graph.uses(node).time,
                        compartment,
                        needs: Vec::from_iter(compartment),
                    }
                }
                None => sizes.of_sum(factor.sum.as_ref().map_or(&[], |sum| &sum.terms)),
            };
            sizes.factors.push(size);
        }
        let factors = &mut sizes.factors;
        let in_numerators = form
            .equations
            .iter()
            .flat_map(|equation| &equation.terms)
            .flat_map(|term| term.states.numerator());
        let mut calls: Vec<FactorId> = in_numerators
            .filter(|&factor| factors[factor].compartment.is_none())
            .collect();
        calls.sort_unstable();
        calls.dedup();
        let calls: Vec<(FactorId, NodeId)> = calls
            .into_iter()
            .filter_map(|call| Some((call, form.factors[call].written?.node)))
            .collect();
        let nodes: Vec<NodeId> = calls.iter().map(|&(_, node)| node).collect();
        for compartment in scope
            .graph
            .states_in(&nodes)
            .into_iter()
            .filter(|&index| index < state.len())
        {
            let mut emptied = state.clone();
            emptied[compartment] = 0.0;
            let values = scope.values(nonzero, MOMENTS[0], &emptied);
            for &(call, node) in &calls {
                // One that is zero at the start anyway, as behind an `if`, may need any compartment that it reads.
                let depends = || {
                    factors[call].generic[0] != 0.0
                        || scope.graph.states_in(&[node]).contains(&compartment)
                };
                if values[node.index()] == 0.0 && depends() {
                    factors[call].needs.push(compartment);
                }
            }
        }
        sizes
    }

    fn of_sum(&self, terms: &[Monomial]) -> FactorSize {
        let total = |values: fn(&FactorSize) -> &AtMoments| {
            let each: Vec<AtMoments> = terms
                .iter()
                .map(|term| self.at_moments(term.number, &term.rates.times(&term.states), values))
                .collect();
            std::array::from_fn(|moment| each.iter().map(|values| values[moment]).sum())
        };
        FactorSize {
            actual: total(|factor| &factor.actual),
            generic: total(|factor| &factor.generic),
            changes_with_time: terms.iter().any(|term| self.changes_with_time(term)),
            compartment: None,
            needs: Vec::new(),
        }
    }

    fn at_moments(
        &self,
        number: f64,
        powers: &Powers,
        values: fn(&FactorSize) -> &AtMoments,
    ) -> AtMoments {
        std::array::from_fn(|moment| {
            let raised = powers
                .iter()
                .map(|(factor, power)| values(&self.factors[factor])[moment].powi(power));
            number * raised.product::<f64>()
        })
    }

    fn coefficient(&self, terms: &[Monomial], values: fn(&FactorSize) -> &AtMoments) -> f64 {
        terms
            .iter()
            .flat_map(|term| self.at_moments(term.number, &term.rates, values))
            .sum()
    }

    /// The size of what multiplies the compartments in like terms, added up over the moments.
    pub fn size(&self, terms: &Polynomial) -> f64 {
        self.coefficient(&terms.terms, |factor| &factor.actual)
    }

    /// Whether like terms take away on the whole. Where they cancel, the simplest decides, as the 1 does in `1 - p`.
    pub fn is_negative(&self, terms: &[Monomial]) -> bool {
        let generic = |terms: &[Monomial]| self.coefficient(terms, |factor| &factor.generic);
        let total = generic(terms);
        let magnitude: f64 = terms.chunks(1).map(|term| generic(term).abs()).sum();
        if total.abs() > 1e-12 * magnitude {
            return total < 0.0;
        }
        terms
            .iter()
            .min_by_key(|term| term.rates.degree())
            .is_some_and(|simplest| simplest.number < 0.0)
    }

    /// Whether a term is positive at some times and negative at others, as a cosine is.
    pub fn changes_sign(&self, term: &Monomial) -> bool {
        let values = self.at_moments(term.number, &term.rates, |factor| &factor.generic);
        values.iter().any(|&value| value > 0.0) && values.iter().any(|&value| value < 0.0)
    }

    pub fn changes_with_time(&self, term: &Monomial) -> bool {
        term.rates
            .iter()
            .any(|(factor, _)| self.factors[factor].changes_with_time)
    }

    /// The largest size of a product at the start.
    pub fn largest_at_start(&self, term: &Monomial) -> f64 {
        let values = self.at_moments(term.number, &term.rates.times(&term.states), |factor| {
            &factor.actual
        });
        values.into_iter().map(f64::abs).fold(0.0, f64::max)
    }

    /// Whether a term is zero when a compartment is empty. No other can be a loss of that compartment.
    pub fn needs(&self, states: &Powers, compartment: usize) -> bool {
        states
            .numerator()
            .any(|factor| self.factors[factor].needs.contains(&compartment))
    }

    /// The compartments that a term has as factors.
    pub fn compartments<'s>(&'s self, states: &'s Powers) -> impl Iterator<Item = usize> + 's {
        states
            .numerator()
            .filter_map(|factor| self.factors[factor].compartment)
    }

    /// The compartment, if a term is simply in proportion to one.
    pub fn linear_in(&self, states: &Powers) -> Option<usize> {
        self.compartments(states)
            .next()
            .filter(|_| states.degree() == 1)
    }
}
