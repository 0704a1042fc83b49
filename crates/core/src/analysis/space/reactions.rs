//! The model's rates at one moment, for many places. What depends on time alone is computed once.

use crate::analysis::long_run::separate_forcing;
use crate::model::Instance;
use crate::numerics::graph::{Evaluator, Graph, NodeId, Tape};
use crate::numerics::ode;

pub struct Reactions {
    forcing: Evaluator,
    rates: Evaluator,
    slopes: Evaluator,
    /// Where each slope goes in a matrix stored by rows.
    places: Vec<usize>,
    values: Vec<f64>,
    source: Graph,
    timed: Vec<NodeId>,
}

impl Reactions {
    pub fn new(instance: &Instance<'_>) -> Self {
        let (model, size) = (instance.model(), instance.model().compartments().len());
        let (general, flows) = model.flow_rates(false);
        let mut source = Graph::default();
        let flows = source.specialise(&general, &flows, instance.parameters());
        let (mut graph, timeless, timed) = separate_forcing(&source, &flows, 0);
        let rates = model.sum_flows(&mut graph, &timeless, |_| true);
        let gradients = graph.state_and_time_gradients(&rates, size);
        let entries = gradients.iter().enumerate().flat_map(|(row, gradient)| {
            gradient
                .iter()
                .map(move |&(column, node)| (row * size + column, node))
        });
        let (places, slopes): (Vec<_>, Vec<_>) = entries.unzip();
        let bind = |roots: &[NodeId]| Tape::new(&graph, roots, size).bind(&vec![0.0; timed.len()]);
        Self {
            forcing: Tape::new(&source, &timed, 0).bind(&[]),
            rates: bind(&rates),
            slopes: bind(&slopes),
            values: vec![0.0; places.len()],
            places,
            source,
            timed,
        }
    }

    /// The moments up to `end` at which a rate switches.
    pub fn switch_times(&self, end: f64) -> Vec<f64> {
        ode::switch_times(&self.source, &self.timed, end)
    }

    pub fn set_time(&mut self, t: f64) {
        let forcing = self.forcing.values(t, &[]);
        self.rates.set_parameters(&forcing);
        self.slopes.set_parameters(&forcing);
    }

    pub fn rates(&mut self, state: &[f64], rates: &mut [f64]) {
        self.rates.evaluate(0.0, state, rates);
    }

    /// Adds a multiple of the Jacobian to a matrix. The scheme keeps its order without an infinite slope.
    pub fn add_jacobian(&mut self, state: &[f64], multiple: f64, matrix: &mut [f64]) {
        self.slopes.evaluate(0.0, state, &mut self.values);
        self.places
            .iter()
            .zip(&self.values)
            .filter(|(_, slope)| slope.is_finite())
            .for_each(|(&place, slope)| matrix[place] += multiple * slope);
    }
}
