//! Finds the flows that each tally counts, so that in a stochastic run it rises with their events.
//!
//! Rates are multiplied out into terms, and each term of a tally goes to the flow that it most
//! clearly is a share of. What belongs to no flow, such as days of illness, is integrated as a
//! rate. The parts always sum to the tally.
//!
//! A tally is an accumulator: the running total of a rate, such as cumulative cases.

use crate::model::{Instance, Model};
use crate::numerics::graph::terms::{Factors, Term, collected};
use crate::numerics::graph::{Graph, Node, NodeId};
use crate::numerics::year::{JULIAN_YEAR, YEAR};
use std::collections::BTreeMap;

/// A compartment divided by one of these is time spent in it, and no share of a flow.
const LENGTHS_OF_TIME: [f64; 3] = [7.0, YEAR, JULIAN_YEAR];
/// The most comparisons of terms for one model. What is then left is integrated as a rate.
const MOST_COMPARISONS: usize = 5_000_000;

/// A tally's rate, split up.
#[derive(Debug)]
pub struct Split {
    pub counted: Vec<CountedFlow>,
    /// What belongs to no flow.
    pub rest: NodeId,
}

#[derive(Debug)]
pub struct CountedFlow {
    pub flow: usize,
    /// The rate of the part that is counted; `None` for all of it.
    pub part: Option<NodeId>,
}

/// Splits each tally. `graph` is a copy of the model's, which gains the parts.
pub fn split(model: &Model, graph: &mut Graph) -> Vec<Split> {
    if model.tallies.is_empty() {
        return Vec::new();
    }
    let rates: Vec<NodeId> = model.flows.iter().map(|flow| flow.rate).collect();
    let terms_of_flows = graph.terms(&rates);
    let default_values = Instance::new(model, &[])
        .map(|instance| graph.values(instance.parameters(), f64::NAN, &[]))
        .unwrap_or_default();
    let mut matcher = Matcher {
        model,
        terms_of_flows,
        default_values,
        comparisons: 0,
    };
    model
        .tallies
        .iter()
        .map(|tally| matcher.split(graph, tally.rate))
        .collect()
}

/// How clearly a tally's term is a share of a flow's term. The clearest comes last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    /// Other names with the same value.
    SameValue,
    /// The flow has only numbers and compartments, so only its size shows that the term is a share.
    Smaller,
    /// The term has the flow's parameters, and a share that depends on the state.
    VaryingMultiple {
        parameters: usize,
    },
    /// The term has the flow's parameters, and a share that does not depend on the state.
    Multiple {
        parameters: usize,
    },
    Same,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    likeness: Likeness,
    has_same_sign: bool,
}

/// One term of a flow's rate.
struct FlowTerm {
    flow: usize,
    term: Term,
}

/// What a tally counts of one flow.
#[derive(Default)]
struct CountedTerms {
    /// Multiples of the whole flow.
    multiples: Vec<Term>,
    /// Shares of single terms.
    pieces: Vec<Term>,
}

struct Matcher<'m> {
    model: &'m Model,
    terms_of_flows: Vec<Vec<Term>>,
    /// The value of each constant node, as the model is written.
    default_values: Vec<f64>,
    comparisons: usize,
}

fn is_one(value: f64) -> bool {
    (value - 1.0).abs() < 1e-9
}

/// The simplest term of a flow such as (1 − p)·x leads to the rest of it, so it is matched first.
fn take_simplest(terms: &mut Vec<Term>) -> Option<Term> {
    let simplest = (0..terms.len()).min_by_key(|&index| terms[index].factors.len())?;
    Some(terms.swap_remove(simplest))
}

impl Matcher<'_> {
    fn split(&mut self, graph: &mut Graph, rate: NodeId) -> Split {
        if let Some(flow) = self.model.flows.iter().position(|flow| flow.rate == rate) {
            return Split {
                counted: vec![CountedFlow { flow, part: None }],
                rest: NodeId::ZERO,
            };
        }
        let mut unmatched = graph.terms(&[rate]).remove(0);
        let mut counted_terms = BTreeMap::<usize, CountedTerms>::new();
        let mut rest = Vec::new();
        while let Some(term) = take_simplest(&mut unmatched) {
            let sources = self.best_matches(graph, &term);
            let Some(whole) = self.sum_of_sources(&term, &sources) else {
                rest.push(term);
                continue;
            };
            let share = term.times(&whole.inverse());
            for source in sources {
                let counted = counted_terms.entry(source.flow).or_default();
                let siblings: Vec<Term> = self.terms_of_flows[source.flow]
                    .iter()
                    .filter(|&sibling| *sibling != source.term)
                    .map(|sibling| sibling.times(&share))
                    .collect();
                // The tally has a multiple of the whole flow if it has the flow's other terms too.
                let is_in_tally = |sibling: &Term| {
                    let is_unmatched = unmatched
                        .iter()
                        .any(|other| other.factors == sibling.factors);
                    is_unmatched || sibling.number * term.number < 0.0
                };
                let is_new = counted
                    .multiples
                    .iter()
                    .all(|known| known.factors != share.factors);
                if is_new && siblings.iter().all(is_in_tally) {
                    let cancelling = siblings.iter().map(Term::negated);
                    unmatched = collected(unmatched.into_iter().chain(cancelling));
                    counted.multiples.push(share.clone());
                } else {
                    counted.pieces.push(source.term.times(&share));
                }
            }
        }
        if counted_terms.is_empty() {
            return Split {
                counted: Vec::new(),
                rest: rate,
            };
        }
        let mut counted = Vec::new();
        for (flow, terms) in counted_terms {
            let part = self.rate_of_part(graph, flow, &terms);
            counted.push(CountedFlow { flow, part });
        }
        Split {
            counted,
            rest: graph.sum_of_terms(&rest),
        }
    }

    /// The rate of what is counted of a flow, unless that is all of it.
    fn rate_of_part(&self, graph: &mut Graph, flow: usize, terms: &CountedTerms) -> Option<NodeId> {
        let share = graph.sum_of_terms(&terms.multiples);
        let pieces = graph.sum_of_terms(&terms.pieces);
        let multiple = graph.mul(share, self.model.flows[flow].rate);
        let is_whole_flow = share == NodeId::ONE && pieces == NodeId::ZERO;
        (!is_whole_flow).then(|| graph.add(multiple, pieces))
    }

    /// The terms of flows that a term most clearly is a share of. Several differ only in their numbers.
    fn best_matches(&mut self, graph: &Graph, term: &Term) -> Vec<FlowTerm> {
        if self.comparisons > MOST_COMPARISONS {
            return Vec::new();
        }
        self.comparisons += self.terms_of_flows.iter().map(Vec::len).sum::<usize>();
        let mut best_rank = None;
        let mut matches: Vec<FlowTerm> = Vec::new();
        for (flow, flow_terms) in self.terms_of_flows.iter().enumerate() {
            for flow_term in flow_terms {
                let Some(likeness) = self.likeness(graph, term, flow_term) else {
                    continue;
                };
                let rank = Some(Rank {
                    likeness,
                    has_same_sign: flow_term.number * term.number > 0.0,
                });
                if rank > best_rank {
                    best_rank = rank;
                    matches.clear();
                }
                let joins_first = |first: &FlowTerm| {
                    likeness != Likeness::Same && first.term.factors == flow_term.factors
                };
                if rank == best_rank && matches.first().is_none_or(joins_first) {
                    matches.push(FlowTerm {
                        flow,
                        term: flow_term.clone(),
                    });
                }
            }
        }
        matches
    }

    /// `None` if there are none, or if they have no parameters and the term is too large to be a
    /// share of them.
    fn sum_of_sources(&self, term: &Term, sources: &[FlowTerm]) -> Option<Term> {
        let sum = Term {
            number: sources.iter().map(|source| source.term.number).sum(),
            factors: sources.first()?.term.factors.clone(),
        };
        let has_parameters = self.parameter_count(&sum) > 0;
        let share = term.times(&sum.inverse());
        let size = self.default_value(&share).unwrap_or(share.number).abs();
        (has_parameters || size <= 1.0 + 1e-9).then_some(sum)
    }

    /// The factors that are more than a plain compartment, which any rate might have.
    fn parameter_count(&self, term: &Term) -> usize {
        let is_compartment = |factor: NodeId, power: i32| {
            power == 1 && matches!(self.model.graph.node(factor), Node::State(_))
        };
        term.factors
            .iter()
            .filter(|&(&factor, &power)| !is_compartment(factor, power))
            .count()
    }

    /// A term's value at the default parameters, if it depends on neither the state nor time.
    fn default_value(&self, term: &Term) -> Option<f64> {
        let mut product = 1.0;
        for (factor, &power) in &term.factors {
            product *= self.default_values.get(factor.index())?.powi(power);
        }
        Some(term.number * product).filter(|value| value.is_finite())
    }

    /// How clearly `term`, of a tally, is a share of `flow_term`.
    fn likeness(&self, graph: &Graph, term: &Term, flow_term: &Term) -> Option<Likeness> {
        let divides_term = |(factor, power): (&NodeId, &i32)| {
            let in_term = term.factors.get(factor);
            in_term
                .is_some_and(|other| other.signum() == power.signum() && other.abs() >= power.abs())
        };
        let mut state_factors = flow_term
            .factors
            .iter()
            .filter(|&(&factor, _)| graph.dependencies(factor).state);
        if !state_factors.all(divides_term) {
            return None;
        }
        let share = term.times(&flow_term.inverse());
        if !flow_term.factors.iter().all(divides_term) {
            let has_same_value = self.default_value(&share).is_some_and(is_one);
            return has_same_value.then_some(Likeness::SameValue);
        }
        if share.factors.is_empty() && is_one(share.number) {
            return Some(Likeness::Same);
        }
        let uses_state = |factors: &Factors| {
            factors
                .keys()
                .any(|&factor| graph.dependencies(factor).state)
        };
        let parameters = self.parameter_count(flow_term);
        match (parameters, uses_state(&share.factors)) {
            (0, false) => {
                let is_share = uses_state(&flow_term.factors) && !is_time_spent(term);
                is_share.then_some(Likeness::Smaller)
            }
            (0, true) => None,
            (_, false) => Some(Likeness::Multiple { parameters }),
            (_, true) => {
                let is_share = uses_state(&flow_term.factors) && !self.reads_tally(graph, &share);
                is_share.then_some(Likeness::VaryingMultiple { parameters })
            }
        }
    }

    fn reads_tally(&self, graph: &Graph, term: &Term) -> bool {
        let factors: Vec<NodeId> = term.factors.keys().copied().collect();
        let states = graph.states_in(&factors);
        states
            .iter()
            .any(|&state| state >= self.model.compartments.len())
    }
}

/// Whether a term is like `I/365`: the weeks or years that are spent in a compartment.
fn is_time_spent(term: &Term) -> bool {
    term.factors.len() == 1
        && LENGTHS_OF_TIME
            .iter()
            .any(|days| is_one(days * term.number))
}
