//! Whether the flows can keep a strain going at all, or use up those that it needs.
//!
//! This is decided by reachability in the directed graph of the flows.

use super::sampling::quasi_random;
use crate::model::Instance;
use crate::numerics::linalg;

/// The states at which each flow's direction is read.
const SAMPLES: usize = 16;

/// Whether anything renews those that the strain of these compartments infects, by itself or beside
/// the other strains. `scales` has the size of each compartment's population.
pub fn is_renewed(instance: &Instance<'_>, scales: &[f64], strain_compartments: &[usize]) -> bool {
    let lasts_among = |filled: Vec<bool>| {
        let lasting = lasting_compartments(instance, scales, filled);
        strain_compartments.iter().any(|&i| lasting[i])
    };
    let without_other_strains = (0..scales.len())
        .map(|i| strain_compartments.contains(&i) || !instance.model().is_infected(i))
        .collect();
    lasts_among(without_other_strains) || lasts_among(vec![true; scales.len()])
}

/// What is left of the `filled` compartments once all the transient ones have emptied.
fn lasting_compartments(
    instance: &Instance<'_>,
    scales: &[f64],
    mut filled: Vec<bool>,
) -> Vec<bool> {
    loop {
        let graph = FlowGraph::new(instance, scales, &filled);
        let is_fed_from_outside = graph.descendants(graph.outside());
        let mut has_changed = false;
        for (compartment, is_filled) in filled.iter_mut().enumerate() {
            if *is_filled && !is_fed_from_outside[compartment] && graph.is_transient(compartment) {
                *is_filled = false;
                has_changed = true;
            }
        }
        if !has_changed {
            return filled;
        }
    }
}

/// A directed graph on the compartments and one last node, the outside, for births and deaths.
struct FlowGraph {
    /// Whether anything moves from the first node to the second.
    has_edge: Vec<Vec<bool>>,
}

impl FlowGraph {
    /// The flows that run while only the `filled` compartments hold anything.
    fn new(instance: &Instance<'_>, scales: &[f64], filled: &[bool]) -> Self {
        let model = instance.model();
        let outside = filled.len();
        let mut has_edge = vec![vec![false; outside + 1]; outside + 1];
        for sample in 0..SAMPLES {
            let mut state = instance.initial().to_vec();
            for (compartment, &is_filled) in filled.iter().enumerate() {
                state[compartment] = if is_filled {
                    scales[compartment] * 1e-4f64.powf(quasi_random(sample, compartment))
                } else {
                    0.0
                };
            }
            let t = instance.period().unwrap_or(0.0) * sample as f64 / SAMPLES as f64;
            let values = model.graph.values(instance.parameters(), t, &state);
            for flow in &model.flows {
                let from = flow.from.unwrap_or(outside);
                let to = flow.to.unwrap_or(outside);
                let rate = values[flow.rate.index()];
                has_edge[from][to] |= rate > 0.0;
                has_edge[to][from] |= rate < 0.0;
            }
        }
        Self { has_edge }
    }

    fn outside(&self) -> usize {
        self.has_edge.len() - 1
    }

    /// Marks the nodes that `node` leads to.
    fn descendants(&self, node: usize) -> Vec<bool> {
        linalg::reachable(self.has_edge.len(), [node], |from, to| {
            self.has_edge[from][to]
        })
    }

    /// Marks the nodes that lead to `node`.
    fn ancestors(&self, node: usize) -> Vec<bool> {
        linalg::reachable(self.has_edge.len(), [node], |to, from| {
            self.has_edge[from][to]
        })
    }

    /// Whether `node` leads to another from which there is no way back.
    fn is_transient(&self, node: usize) -> bool {
        let descendants = self.descendants(node);
        let ancestors = self.ancestors(node);
        (0..descendants.len()).any(|other| descendants[other] && !ancestors[other])
    }
}
