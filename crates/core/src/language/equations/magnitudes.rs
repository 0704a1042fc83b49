//! What only numbers can tell of a term: its sign, its size, and the compartments without which it
//! is zero. Each factor is evaluated at the initial state, at a few sample times.

use super::normal_form::NormalForm;
use super::polynomial::{Monomial, Polynomial};
use super::powers::{FactorId, Powers};
use crate::language::scope::Scope;
use crate::model::probe::{SAMPLE_DAYS, nonzero};
use crate::numerics::graph::{Node, NodeId};

/// What stands for an empty compartment, as a share of the largest.
const SMALL_SHARE: f64 = 1e-9;
/// Terms cancel if their sum is below this share of the sum of their absolute values.
const CANCELLATION_TOLERANCE: f64 = 1e-12;

/// A value at each of the [`SAMPLE_DAYS`].
pub type Samples = [f64; SAMPLE_DAYS.len()];

/// The values of the parameters with which a term is evaluated.
#[derive(Clone, Copy)]
enum Parameters {
    Actual,
    /// Values with no parameter at zero, so that every term has a sign.
    Generic,
}

struct SampledFactor {
    actual: Samples,
    generic: Samples,
    changes_with_time: bool,
    /// The compartment, if the factor is one.
    compartment: Option<usize>,
    /// The compartments that make it zero when they are empty.
    vanishes_with: Vec<usize>,
}

pub struct Magnitudes {
    factors: Vec<SampledFactor>,
}

impl Magnitudes {
    pub fn new(form: &NormalForm<'_>, scope: &Scope<'_>, initial: &[f64]) -> Self {
        let finite = initial.iter().copied().filter(|size| size.is_finite());
        let floor = SMALL_SHARE * finite.fold(1.0, f64::max);
        let state: Vec<f64> = initial.iter().map(|size| size.max(floor)).collect();
        let actual = SAMPLE_DAYS.map(|t| scope.evaluate(|parameter| parameter, t, &state));
        let generic = SAMPLE_DAYS.map(|t| scope.evaluate(nonzero, t, &state));

        let mut magnitudes = Self {
            factors: Vec::new(),
        };
        for factor in &form.factors {
            let sampled = if let Some(written) = factor.written {
                let node = written.node;
                let compartment = match scope.graph.node(node) {
                    Node::State(index) => Some(index),
                    _ => None,
                };
                SampledFactor {
                    actual: actual.each_ref().map(|values| values[node.index()]),
                    generic: generic.each_ref().map(|values| values[node.index()]),
                    changes_with_time: scope.graph.dependencies(node).time,
                    compartment,
                    vanishes_with: Vec::from_iter(compartment),
                }
            } else {
                magnitudes.sample_sum(factor.sum.as_ref().map_or(&[], |sum| &sum.terms))
            };
            magnitudes.factors.push(sampled);
        }
        magnitudes.find_where_calls_vanish(form, scope, &state);
        magnitudes
    }

    /// The factors of the state in the equations' numerators that are not plain compartments.
    fn calls_in_numerators(&self, form: &NormalForm<'_>) -> Vec<(FactorId, NodeId)> {
        let terms = form.equations.iter().flat_map(|equation| &equation.terms);
        let mut calls: Vec<FactorId> = terms.flat_map(|term| term.states.numerator()).collect();
        calls.retain(|&factor| self.factors[factor].compartment.is_none());
        calls.sort_unstable();
        calls.dedup();
        calls
            .into_iter()
            .filter_map(|call| Some((call, form.factors[call].written?.node)))
            .collect()
    }

    /// Empties each compartment in turn, to see which factors such as `min(S, K)` become zero.
    fn find_where_calls_vanish(&mut self, form: &NormalForm<'_>, scope: &Scope<'_>, state: &[f64]) {
        let calls = self.calls_in_numerators(form);
        let nodes: Vec<NodeId> = calls.iter().map(|&(_, node)| node).collect();
        for compartment in scope.graph.states_in(&nodes) {
            let is_tally = compartment >= state.len();
            if is_tally {
                continue;
            }
            let mut emptied = state.to_vec();
            emptied[compartment] = 0.0;
            let values = scope.evaluate(nonzero, SAMPLE_DAYS[0], &emptied);
            for &(call, node) in &calls {
                if values[node.index()] != 0.0 {
                    continue;
                }
                // A call that is zero anyway, as behind an `if`, may vanish with any compartment
                // that it reads.
                let factor = &mut self.factors[call];
                if factor.generic[0] != 0.0 || scope.graph.states_in(&[node]).contains(&compartment)
                {
                    factor.vanishes_with.push(compartment);
                }
            }
        }
    }

    /// Samples a factor that has no node, from the earlier factors in its terms.
    fn sample_sum(&self, terms: &[Monomial]) -> SampledFactor {
        let total = |parameters: Parameters| {
            let by_term: Vec<Samples> = terms
                .iter()
                .map(|term| self.sample_term(term, parameters))
                .collect();
            std::array::from_fn(|moment| by_term.iter().map(|samples| samples[moment]).sum())
        };
        SampledFactor {
            actual: total(Parameters::Actual),
            generic: total(Parameters::Generic),
            changes_with_time: terms.iter().any(|term| self.changes_with_time(term)),
            compartment: None,
            vanishes_with: Vec::new(),
        }
    }

    fn sample_product(&self, number: f64, powers: &Powers, parameters: Parameters) -> Samples {
        std::array::from_fn(|moment| {
            let mut product = 1.0;
            for (factor, exponent) in powers.iter() {
                let samples = match parameters {
                    Parameters::Actual => &self.factors[factor].actual,
                    Parameters::Generic => &self.factors[factor].generic,
                };
                product *= samples[moment].powi(exponent);
            }
            number * product
        })
    }

    fn sample_term(&self, term: &Monomial, parameters: Parameters) -> Samples {
        self.sample_product(term.number, &term.rates.times(&term.states), parameters)
    }

    /// The coefficients of some terms, added up over the terms and the sample times.
    fn total_coefficient(&self, terms: &[Monomial], parameters: Parameters) -> f64 {
        terms
            .iter()
            .flat_map(|term| self.sample_product(term.number, &term.rates, parameters))
            .sum()
    }

    /// The size of what multiplies the compartments in like terms, added up over the sample times.
    pub fn coefficient_size(&self, like_terms: &Polynomial) -> f64 {
        self.total_coefficient(&like_terms.terms, Parameters::Actual)
    }

    /// Whether like terms add up to a loss. Where they cancel, the one of lowest degree decides, as
    /// the 1 does in `1 - p`.
    pub fn is_negative(&self, like_terms: &[Monomial]) -> bool {
        let total = self.total_coefficient(like_terms, Parameters::Generic);
        let absolute_total: f64 = like_terms
            .chunks(1)
            .map(|term| self.total_coefficient(term, Parameters::Generic).abs())
            .sum();
        if total.abs() > CANCELLATION_TOLERANCE * absolute_total {
            return total < 0.0;
        }
        let simplest = like_terms.iter().min_by_key(|term| term.rates.degree());
        simplest.is_some_and(|term| term.number < 0.0)
    }

    pub fn is_negative_term(&self, term: &Monomial) -> bool {
        self.is_negative(std::slice::from_ref(term))
    }

    /// Whether a term is positive at some times and negative at others, as a cosine is.
    pub fn changes_sign(&self, term: &Monomial) -> bool {
        let samples = self.sample_product(term.number, &term.rates, Parameters::Generic);
        samples.iter().any(|&sample| sample > 0.0) && samples.iter().any(|&sample| sample < 0.0)
    }

    pub fn changes_with_time(&self, term: &Monomial) -> bool {
        let mut rates = term.rates.factors();
        rates.any(|factor| self.factors[factor].changes_with_time)
    }

    /// The largest absolute value of a term at the initial state.
    pub fn largest_at_start(&self, term: &Monomial) -> f64 {
        let samples = self.sample_term(term, Parameters::Actual);
        samples.into_iter().map(f64::abs).fold(0.0, f64::max)
    }

    /// Whether a term is zero when a compartment is empty, as every outflow of it must be.
    pub fn vanishes_with(&self, states: &Powers, compartment: usize) -> bool {
        states
            .numerator()
            .any(|factor| self.factors[factor].vanishes_with.contains(&compartment))
    }

    /// The compartments that a term has as factors.
    pub fn compartments<'s>(&'s self, states: &'s Powers) -> impl Iterator<Item = usize> + 's {
        states
            .numerator()
            .filter_map(|factor| self.factors[factor].compartment)
    }

    /// The compartment, if a term is simply proportional to one.
    pub fn linear_in(&self, states: &Powers) -> Option<usize> {
        if states.degree() == 1 {
            self.compartments(states).next()
        } else {
            None
        }
    }
}
