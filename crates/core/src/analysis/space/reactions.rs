//! The reaction terms: the model's rates at one time, for many cells. What depends on time alone is computed once.

use crate::analysis::long_run::separate_forcing;
use crate::model::Instance;
use crate::numerics::graph::{Evaluator, Graph, NodeId, Tape};
use crate::numerics::ode;

pub struct Reactions {
    /// The expressions of time alone, which the others read as their parameters.
    forcing: Evaluator,
    rates: Evaluator,
    /// The Jacobian's entries that are not always zero.
    jacobian: Evaluator,
    /// For each entry of `jacobian`, its offset in a matrix stored by rows, and its last value.
    offsets: Vec<usize>,
    entries: Vec<f64>,
    forcing_graph: Graph,
    forcing_nodes: Vec<NodeId>,
}

impl Reactions {
    pub fn new(instance: &Instance<'_>) -> Self {
        let model = instance.model();
        let size = model.compartments().len();
        let (general_graph, flows) = model.flow_rates(false);
        let mut forcing_graph = Graph::default();
        let flows = forcing_graph.specialise(&general_graph, &flows, instance.parameters());
        let (mut graph, autonomous_flows, forcing_nodes) =
            separate_forcing(&forcing_graph, &flows, 0);
        let rates = model.sum_flows(&mut graph, &autonomous_flows, |_| true);
        let gradients = graph.state_and_time_gradients(&rates, size);
        let mut offsets = Vec::new();
        let mut derivatives = Vec::new();
        for (row, gradient) in gradients.iter().enumerate() {
            for &(column, derivative) in gradient {
                offsets.push(row * size + column);
                derivatives.push(derivative);
            }
        }
        let no_forcing = vec![0.0; forcing_nodes.len()];
        Self {
            forcing: Tape::new(&forcing_graph, &forcing_nodes, 0).bind(&[]),
            rates: Tape::new(&graph, &rates, size).bind(&no_forcing),
            jacobian: Tape::new(&graph, &derivatives, size).bind(&no_forcing),
            entries: vec![0.0; offsets.len()],
            offsets,
            forcing_graph,
            forcing_nodes,
        }
    }

    /// The times up to `end` at which a rate switches.
    pub fn switch_times(&self, end: f64) -> Vec<f64> {
        ode::switch_times(&self.forcing_graph, &self.forcing_nodes, end)
    }

    pub fn set_time(&mut self, t: f64) {
        let forcing = self.forcing.values(t, &[]);
        self.rates.set_parameters(&forcing);
        self.jacobian.set_parameters(&forcing);
    }

    pub fn rates(&mut self, state: &[f64], rates: &mut [f64]) {
        self.rates.evaluate(0.0, state, rates);
    }

    /// Adds a multiple of the Jacobian to a matrix. An infinite entry is left out, since ROS2 keeps
    /// its order with any matrix.
    pub fn add_jacobian(&mut self, state: &[f64], multiple: f64, matrix: &mut [f64]) {
        self.jacobian.evaluate(0.0, state, &mut self.entries);
        for (&offset, entry) in self.offsets.iter().zip(&self.entries) {
            if entry.is_finite() {
                matrix[offset] += multiple * entry;
            }
        }
    }
}
