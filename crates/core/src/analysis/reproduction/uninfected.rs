//! A scenario's equations with no one infected, and the subsystems of them that are solved.

use super::settle::{self, Unsettled};
use crate::model::Instance;
use crate::numerics::graph::{Evaluator, Graph, Node, NodeId, Tape};
use crate::numerics::linalg;
use crate::numerics::ode::VectorField;

/// A graph with numbers for its parameters, whose states are all the compartments.
pub struct UninfectedSystem {
    pub graph: Graph,
    pub rates: Vec<NodeId>,
    /// The entries of F and V, in the order of the model's linearisation.
    pub entries: Vec<NodeId>,
    /// The compartments that each rate reads.
    reads: Vec<Vec<usize>>,
}

/// The equations of some compartments, with the others held constant.
pub struct Subsystem {
    pub graph: Graph,
    pub rates: Vec<NodeId>,
    /// All the entries of F and V.
    pub entries: Vec<NodeId>,
}

impl UninfectedSystem {
    pub fn new(instance: &Instance<'_>) -> Self {
        let linearised = instance.model().linearised();
        let mut roots = linearised.uninfected_rates.clone();
        roots.extend(linearised.entries.iter().map(|entry| entry.value));
        let mut graph = Graph::default();
        let mut rates = graph.specialise(&linearised.graph, &roots, instance.parameters());
        let entries = rates.split_off(linearised.uninfected_rates.len());
        let reads = rates.iter().map(|&rate| graph.states_in(&[rate])).collect();
        Self {
            graph,
            rates,
            entries,
            reads,
        }
    }

    /// The number of compartments.
    pub fn size(&self) -> usize {
        self.rates.len()
    }

    pub fn evaluator(&self, roots: &[NodeId]) -> Evaluator {
        Tape::new(&self.graph, roots, self.size()).bind(&[])
    }

    /// The values of the entries of F and V at t = 0.
    pub fn entries_at(&self, state: &[f64]) -> Vec<f64> {
        self.evaluator(&self.entries).values(0.0, state)
    }

    pub fn rates_of(&self, compartments: &[usize]) -> Vec<NodeId> {
        compartments.iter().map(|&i| self.rates[i]).collect()
    }

    pub fn set_rate(&mut self, compartment: usize, rate: NodeId) {
        self.rates[compartment] = rate;
        self.reads[compartment] = self.graph.states_in(&[rate]);
    }

    /// Marks these compartments and all whose rates depend on them.
    pub fn dependants_of(&self, compartments: Vec<usize>) -> Vec<bool> {
        linalg::reachable(self.size(), compartments, |read, reader| {
            self.reads[reader].contains(&read)
        })
    }

    /// Marks these compartments and all that their rates depend on.
    pub fn dependencies_of(&self, compartments: Vec<usize>) -> Vec<bool> {
        linalg::reachable(self.size(), compartments, |reader, read| {
            self.reads[reader].contains(&read)
        })
    }

    /// Marks the compartments that the seasons affect.
    pub fn forced(&self) -> Vec<bool> {
        let directly_forced = (0..self.size())
            .filter(|&i| self.graph.dependencies(self.rates[i]).time)
            .collect();
        self.dependants_of(directly_forced)
    }

    /// The subsystem of `variables`, with the other compartments held as they are in `state`.
    pub fn subsystem(&self, variables: &[usize], state: &[f64]) -> Subsystem {
        let mut roots = self.rates_of(variables);
        roots.extend(&self.entries);
        let (graph, mut rates) = restrict(&self.graph, &roots, variables, state);
        let entries = rates.split_off(variables.len());
        Subsystem {
            graph,
            rates,
            entries,
        }
    }

    /// Brings the compartments in `variables` to their steady state, or with a period to their
    /// periodic orbit, with the others held.
    pub fn settle(
        &self,
        variables: &[usize],
        state: &mut [f64],
        period: Option<f64>,
    ) -> Result<(), Unsettled> {
        if variables.is_empty() {
            return Ok(());
        }
        let (graph, rates) = restrict(&self.graph, &self.rates_of(variables), variables, state);
        let field = || VectorField::new(&graph, &rates, 0).with_taylor_series();
        let start = gather(variables, state);
        let settled = if let Some(period) = period {
            settle::periodic_orbit(&field(), &start, period)?
        } else if let Some(solution) = settle::linear_steady_state(&graph, &rates, &start) {
            solution
        } else {
            settle::steady_state(&field(), &start)?
        };
        scatter(variables, &settled, state);
        Ok(())
    }

    /// A state far along the run of `variables` from `start`, if F and V come to rest although
    /// those compartments do not.
    pub fn state_with_settled_entries(
        &self,
        variables: &[usize],
        start: &[f64],
    ) -> Option<Vec<f64>> {
        let subsystem = self.subsystem(variables, start);
        let mut entries =
            Tape::new(&subsystem.graph, &subsystem.entries, variables.len()).bind(&[]);
        let field = VectorField::new(&subsystem.graph, &subsystem.rates, 0);
        let end = settle::state_with_settled_outputs(&field, &gather(variables, start), |state| {
            entries.values(0.0, state)
        })?;
        let mut state = start.to_vec();
        scatter(variables, &end, &mut state);
        Some(state)
    }
}

/// Reads the amounts in some compartments from a whole state.
pub fn gather(compartments: &[usize], state: &[f64]) -> Vec<f64> {
    compartments.iter().map(|&i| state[i]).collect()
}

/// Writes the amounts in some compartments into a whole state.
pub fn scatter(compartments: &[usize], amounts: &[f64], state: &mut [f64]) {
    for (&compartment, &amount) in compartments.iter().zip(amounts) {
        state[compartment] = amount;
    }
}

/// A copy of `roots` whose only states are `variables`, numbered from 0. The others become their
/// values in `state`.
pub fn restrict(
    source: &Graph,
    roots: &[NodeId],
    variables: &[usize],
    state: &[f64],
) -> (Graph, Vec<NodeId>) {
    let mut graph = Graph::default();
    let roots = graph.copy_from(source, roots, |graph, _, node| {
        let Node::State(compartment) = node else {
            return None;
        };
        Some(match variables.binary_search(&compartment) {
            Ok(variable) => graph.insert(Node::State(variable)),
            Err(_) => graph.constant(state[compartment]),
        })
    });
    (graph, roots)
}
