//! Finds the flows that each tally counts, so that in a chance run it rises with their events.
//!
//! Rates are multiplied out, and each term of a tally goes to the flow that it is most plainly a share of.
//! What belongs to no flow, such as days of illness, is added up as a rate. The parts always sum to the tally.

use crate::model::{Instance, Model};
use crate::numerics::graph::terms::{Factors, Term, collected};
use crate::numerics::graph::{Graph, Node, NodeId};
use std::collections::BTreeMap;

/// A compartment divided by one of these is time spent in it, and no share of a flow.
const LENGTHS_OF_TIME: [f64; 3] = [7.0, 365.0, 365.25];
/// The most comparisons of terms for one model. What is then left is added up as a rate.
const COMPARISONS: usize = 5_000_000;

/// A tally's rate, split up.
#[derive(Debug)]
pub struct Split {
    /// Each flow that it counts, with the rate of the part counted; `None` for all of it.
    pub counted: Vec<(usize, Option<NodeId>)>,
    pub rest: NodeId,
}

/// Splits each tally. `graph` is a copy of the model's, which gains the parts.
pub fn split(model: &Model, graph: &mut Graph) -> Vec<Split> {
    if model.tallies.is_empty() {
        return Vec::new();
    }
    let flows = graph.terms(&model.flows.iter().map(|flow| flow.rate).collect::<Vec<_>>());
    let usual = Instance::new(model, &[])
        .map(|instance| graph.values(instance.parameters(), f64::NAN, &[]));
    let mut matcher = Matcher {
        model,
        flows,
        usual: usual.unwrap_or_default(),
        comparisons: 0,
    };
    model
        .tallies
        .iter()
        .map(|tally| matcher.split(graph, tally.rate))
        .collect()
}

/// How plainly a term is a part of a flow's term. The plainest comes last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    /// Other names with the same value.
    SameValue,
    /// The flow has only numbers and compartments, so only its size shows that the term is a share of it.
    Smaller,
    /// The term has the flow's parameters, of which there are this many, and a share that depends on the state.
    Varying(usize),
    /// The same with a share that does not.
    Multiple(usize),
    Same,
}

/// What a tally takes of one flow.
#[derive(Default)]
struct Taken {
    /// Multiples of the whole flow.
    multiples: Vec<Term>,
    /// Single terms.
    pieces: Vec<Term>,
}

struct Matcher<'m> {
    model: &'m Model,
    flows: Vec<Vec<Term>>,
    /// The value of each fixed node as the model is written.
    usual: Vec<f64>,
    comparisons: usize,
}

impl Matcher<'_> {
    fn split(&mut self, graph: &mut Graph, rate: NodeId) -> Split {
        if let Some(flow) = self.model.flows.iter().position(|flow| flow.rate == rate) {
            return Split {
                counted: vec![(flow, None)],
                rest: NodeId::ZERO,
            };
        }
        let mut waiting = graph.terms(&[rate]).remove(0);
        let (mut taken, mut rest) = (BTreeMap::<usize, Taken>::new(), Vec::new());
        // The simplest term of a flow such as (1 − p)·x leads to the rest of it.
        while let Some(place) = (0..waiting.len()).min_by_key(|&place| waiting[place].factors.len())
        {
            let term = waiting.swap_remove(place);
            let sources = self.sources(graph, &term);
            let Some(whole) = self.combined(&term, &sources) else {
                rest.push(term);
                continue;
            };
            let share = term.times(&whole.inverse());
            for (flow, own) in sources {
                let others = self.flows[flow]
                    .iter()
                    .filter(|other| **other != own)
                    .map(|other| other.times(&share));
                let others: Vec<Term> = others.collect();
                let is_there =
                    |other: &Term| waiting.iter().any(|own| own.factors == other.factors);
                let entry = taken.entry(flow).or_default();
                let is_new = entry
                    .multiples
                    .iter()
                    .all(|known| known.factors != share.factors);
                if is_new
                    && others
                        .iter()
                        .all(|other| is_there(other) || other.number * term.number < 0.0)
                {
                    waiting =
                        collected(waiting.into_iter().chain(others.iter().map(Term::negated)));
                    entry.multiples.push(share.clone());
                } else {
                    entry.pieces.push(own.times(&share));
                }
            }
        }
        if taken.is_empty() {
            return Split {
                counted: Vec::new(),
                rest: rate,
            };
        }
        let counted = taken
            .into_iter()
            .map(|(flow, taken)| (flow, self.part(graph, flow, &taken)))
            .collect();
        Split {
            counted,
            rest: graph.sum_of_terms(&rest),
        }
    }

    /// The rate of what is taken of a flow, unless that is all of it.
    fn part(&self, graph: &mut Graph, flow: usize, taken: &Taken) -> Option<NodeId> {
        let (share, pieces) = (
            graph.sum_of_terms(&taken.multiples),
            graph.sum_of_terms(&taken.pieces),
        );
        let part = graph.mul(share, self.model.flows[flow].rate);
        (share != NodeId::ONE || pieces != NodeId::ZERO).then(|| graph.add(part, pieces))
    }

    /// The terms of flows that a term is most plainly a part of. Several differ only in their numbers.
    fn sources(&mut self, graph: &Graph, term: &Term) -> Vec<(usize, Term)> {
        if self.comparisons > COMPARISONS {
            return Vec::new();
        }
        let all = self
            .flows
            .iter()
            .enumerate()
            .flat_map(|(flow, terms)| terms.iter().map(move |own| (flow, own)));
        self.comparisons += all.clone().count();
        let rank = |own: &Term| {
            Some((
                self.likeness(graph, term, own)?,
                own.number * term.number > 0.0,
            ))
        };
        let ranked: Vec<_> = all
            .filter_map(|(flow, own)| Some((rank(own)?, flow, own)))
            .collect();
        let Some(&(best, _, first)) = ranked.iter().rev().max_by_key(|entry| entry.0) else {
            return Vec::new();
        };
        let alike = ranked
            .iter()
            .filter(|entry| entry.0 == best && entry.2.factors == first.factors);
        let count = if best.0 == Likeness::Same {
            1
        } else {
            usize::MAX
        };
        alike
            .take(count)
            .map(|&(_, flow, own)| (flow, own.clone()))
            .collect()
    }

    /// The sum of the sources, unless the term is too large to be a share of those that have no parameters.
    fn combined(&self, term: &Term, sources: &[(usize, Term)]) -> Option<Term> {
        let number = sources.iter().map(|source| source.1.number).sum();
        let whole = Term {
            number,
            factors: sources.first()?.1.factors.clone(),
        };
        let is_bare = whole
            .factors
            .iter()
            .all(|(&factor, &power)| self.is_bare(factor, power));
        let share = term.times(&whole.inverse());
        let size = self.usual_value(&share).unwrap_or(share.number).abs();
        (!is_bare || size <= 1.0 + 1e-9).then_some(whole)
    }

    /// Whether a factor is only a compartment, which any rate might have.
    fn is_bare(&self, factor: NodeId, power: i32) -> bool {
        power == 1 && matches!(self.model.graph.node(factor), Node::State(_))
    }

    fn usual_value(&self, term: &Term) -> Option<f64> {
        let value =
            |(factor, &power): (&NodeId, &i32)| Some(self.usual.get(factor.index())?.powi(power));
        Some(term.number * term.factors.iter().map(value).product::<Option<f64>>()?)
            .filter(|value| value.is_finite())
    }

    fn likeness(&self, graph: &Graph, term: &Term, own: &Term) -> Option<Likeness> {
        let is_within = |(factor, power): (&NodeId, &i32)| {
            term.factors
                .get(factor)
                .is_some_and(|other| other.signum() == power.signum() && other.abs() >= power.abs())
        };
        if !own
            .factors
            .iter()
            .filter(|(factor, _)| graph.uses(**factor).state)
            .all(is_within)
        {
            return None;
        }
        let share = term.times(&own.inverse());
        let is_one = |value: f64| (value - 1.0).abs() < 1e-9;
        if !own.factors.iter().all(is_within) {
            return self
                .usual_value(&share)
                .is_some_and(is_one)
                .then_some(Likeness::SameValue);
        }
        let marks = own
            .factors
            .iter()
            .filter(|(factor, power)| !self.is_bare(**factor, **power))
            .count();
        let has_state = |factors: &Factors| factors.keys().any(|&factor| graph.uses(factor).state);
        let reads_tally = || {
            let states = graph.states_in(&share.factors.keys().copied().collect::<Vec<_>>());
            states
                .iter()
                .any(|&state| state >= self.model.compartments.len())
        };
        let is_time = term.factors.len() == 1
            && LENGTHS_OF_TIME
                .iter()
                .any(|days| is_one(days * term.number));
        match (marks, has_state(&share.factors)) {
            _ if share.factors.is_empty() && is_one(share.number) => Some(Likeness::Same),
            (0, false) => (has_state(&own.factors) && !is_time).then_some(Likeness::Smaller),
            (0, true) => None,
            (_, false) => Some(Likeness::Multiple(marks)),
            (_, true) => {
                (has_state(&own.factors) && !reads_tally()).then_some(Likeness::Varying(marks))
            }
        }
    }
}
