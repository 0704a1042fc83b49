//! A scenario's equations with no one infected, and the ways in which a part of them comes to rest.

use super::settle::{self, Restless};
use crate::model::Instance;
use crate::numerics::graph::{Evaluator, Graph, Node, NodeId, Tape};
use crate::numerics::linalg;
use crate::numerics::ode::Field;

/// A graph with numbers for its parameters, whose states are all the compartments.
pub struct Healthy {
    pub graph: Graph,
    pub rates: Vec<NodeId>,
    /// The entries of F and V, in the order of the model's linearisation.
    pub entries: Vec<NodeId>,
    /// The compartments that each rate reads.
    reads: Vec<Vec<usize>>,
}

impl Healthy {
    pub fn new(instance: &Instance<'_>) -> Self {
        let linearised = instance.model().linearised();
        let entries = linearised.entries.iter().map(|entry| entry.value);
        let roots: Vec<NodeId> = linearised
            .healthy_rates
            .iter()
            .copied()
            .chain(entries)
            .collect();
        let mut graph = Graph::default();
        let mut rates = graph.specialise(&linearised.graph, &roots, instance.parameters());
        let entries = rates.split_off(linearised.healthy_rates.len());
        let reads = rates.iter().map(|&rate| graph.states_in(&[rate])).collect();
        Self {
            graph,
            rates,
            entries,
            reads,
        }
    }

    pub fn size(&self) -> usize {
        self.rates.len()
    }

    pub fn bind(&self, roots: &[NodeId]) -> Evaluator {
        Tape::new(&self.graph, roots, self.size()).bind(&[])
    }

    pub fn set_rate(&mut self, compartment: usize, rate: NodeId) {
        self.rates[compartment] = rate;
        self.reads[compartment] = self.graph.states_in(&[rate]);
    }

    /// Marks `seeds` and all whose rates depend on them.
    pub fn readers_of(&self, seeds: Vec<usize>) -> Vec<bool> {
        linalg::closure(self.size(), seeds, |read, reader| {
            self.reads[reader].contains(&read)
        })
    }

    /// Marks `seeds` and all that their rates depend on.
    pub fn read_by(&self, seeds: Vec<usize>) -> Vec<bool> {
        linalg::closure(self.size(), seeds, |reader, read| {
            self.reads[reader].contains(&read)
        })
    }

    /// Marks the compartments that the seasons reach.
    pub fn forced(&self) -> Vec<bool> {
        self.readers_of(
            (0..self.size())
                .filter(|&i| self.graph.uses(self.rates[i]).time)
                .collect(),
        )
    }

    /// The rates of `part` and then the entries, with the other compartments held as they are in `state`.
    pub fn restricted(&self, part: &[usize], state: &[f64]) -> (Graph, Vec<NodeId>, Vec<NodeId>) {
        let roots: Vec<NodeId> = part
            .iter()
            .map(|&i| self.rates[i])
            .chain(self.entries.iter().copied())
            .collect();
        let (graph, mut rates) = restrict(&self.graph, &roots, part, state);
        let entries = rates.split_off(part.len());
        (graph, rates, entries)
    }

    /// Brings the compartments of `part` to rest, or to their orbit, with the others held.
    pub fn settle(
        &self,
        part: &[usize],
        state: &mut [f64],
        period: Option<f64>,
    ) -> Result<(), Restless> {
        if part.is_empty() {
            return Ok(());
        }
        let rates: Vec<NodeId> = part.iter().map(|&i| self.rates[i]).collect();
        let (graph, rates) = restrict(&self.graph, &rates, part, state);
        let field = || Field::new(&graph, &rates, 0).with_series();
        let start: Vec<f64> = part.iter().map(|&i| state[i]).collect();
        let settled = match period {
            Some(period) => settle::periodic_orbit(&field(), &start, period)?,
            None => settle::linear_steady_state(&graph, &rates, &start)
                .map_or_else(|| settle::steady_state(&field(), &start), Ok)?,
        };
        put(part, &settled, state);
        Ok(())
    }

    /// A state far along the motion of `part`, if the entries come to rest although it does not.
    pub fn limit(&self, part: &[usize], start: &[f64]) -> Option<Vec<f64>> {
        let (graph, rates, entries) = self.restricted(part, start);
        let mut watched = Tape::new(&graph, &entries, part.len()).bind(&[]);
        let own_start: Vec<f64> = part.iter().map(|&i| start[i]).collect();
        let limit = settle::limit(&Field::new(&graph, &rates, 0), &own_start, |state| {
            watched.values(0.0, state)
        })?;
        let mut state = start.to_vec();
        put(part, &limit, &mut state);
        Some(state)
    }
}

/// Writes the values of the compartments of `part` into a whole state.
pub fn put(part: &[usize], values: &[f64], state: &mut [f64]) {
    part.iter()
        .zip(values)
        .for_each(|(&i, &value)| state[i] = value);
}

/// A copy of `roots` whose only states are `kept`, numbered from 0. The others become their values.
pub fn restrict(
    source: &Graph,
    roots: &[NodeId],
    kept: &[usize],
    state: &[f64],
) -> (Graph, Vec<NodeId>) {
    let mut graph = Graph::default();
    let roots = graph.copy_from(source, roots, |graph, _, node| {
        let Node::State(index) = node else {
            return None;
        };
        Some(match kept.binary_search(&index) {
            Ok(place) => graph.insert(Node::State(place)),
            Err(_) => graph.constant(state[index]),
        })
    });
    (graph, roots)
}
