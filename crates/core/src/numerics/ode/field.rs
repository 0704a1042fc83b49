//! Differential equations, compiled once for any values of their parameters.

use super::lanes::LANES;
use super::opening::DEEP;
use super::stops::{self, Stop};
use super::windows::Guards;
use crate::numerics::graph::{Binary, Graph, Node, NodeId, Recurrence, Tape};
use std::sync::{Arc, OnceLock};

/// The derivatives of some expressions by each state, and by time in the column after the last.
#[derive(Debug)]
pub(super) struct Slopes {
    pub tape: Arc<Tape>,
    /// The row and column of each of the tape's results.
    pub places: Vec<(usize, usize)>,
}

/// The rates of change of some states.
///
/// An `if` that reads the state divides the states by a surface. The side of each surface is an
/// extra parameter, so a step sees one smooth branch and the solver decides when to change it.
#[derive(Debug)]
pub struct Field {
    graph: Graph,
    rates: Vec<NodeId>,
    /// The difference between the two sides of each comparison.
    surfaces: Vec<NodeId>,
    needs_stops: bool,
    is_compiled: bool,
    pub(super) parameter_count: usize,
    pub(super) rate_tape: Arc<Tape>,
    pub(super) surface_tape: Arc<Tape>,
    pub(super) guards: Option<Guards>,
    /// For its Taylor series, if it has been given one.
    pub(super) recurrence: Option<Recurrence>,
    /// Whether the rates have a jump, a kink or a pulse in the state. Then only an opening uses the series.
    pub(super) has_edges: bool,
    jacobian: OnceLock<Slopes>,
    normals: OnceLock<Slopes>,
}

impl Field {
    pub fn new(source: &Graph, rates: &[NodeId], parameter_count: usize) -> Self {
        let mut graph = Graph::default();
        let guards = Guards::new(source, rates);
        let mut compared: Vec<[NodeId; 2]> = Vec::new();
        let rates = graph.copy_from(source, rates, |graph, id, _| {
            let Node::Binary(Binary::Less, a, b) = source.node(id) else {
                return None;
            };
            if !source.uses(id).state {
                return None;
            }
            let pair = [a.min(b), a.max(b)];
            let surface = compared
                .iter()
                .position(|known| *known == pair)
                .unwrap_or_else(|| {
                    compared.push(pair);
                    compared.len() - 1
                });
            let side = graph.insert(Node::Param(parameter_count + surface));
            let (left, right) = if a < b {
                (side, NodeId::ZERO)
            } else {
                (NodeId::ZERO, side)
            };
            Some(graph.binary(Binary::Less, left, right))
        });
        let sides = graph.copy_from(source, compared.as_flattened(), |_, _, _| None);
        let surfaces: Vec<NodeId> = sides
            .chunks(2)
            .map(|pair| graph.sub(pair[0], pair[1]))
            .collect();
        Self {
            needs_stops: stops::any_possible(&graph),
            is_compiled: false,
            parameter_count,
            rate_tape: Tape::new(&graph, &rates, rates.len()),
            surface_tape: Tape::new(&graph, &surfaces, rates.len()),
            guards,
            recurrence: None,
            has_edges: !surfaces.is_empty() || Recurrence::may_miss_an_edge(&graph, &rates),
            jacobian: OnceLock::new(),
            normals: OnceLock::new(),
            graph,
            rates,
            surfaces,
        }
    }

    /// Lets the solver follow it by Taylor series, if it is smooth enough.
    pub fn with_series(self) -> Self {
        if self.has_edges {
            self
        } else {
            self.with_recurrence()
        }
    }

    /// The same, and lets one with edges open by a series, if it is large enough to need that.
    pub fn with_series_or_opening(self) -> Self {
        if self.has_edges && self.dimension() <= DEEP {
            self
        } else {
            self.with_recurrence()
        }
    }

    fn with_recurrence(self) -> Self {
        let recurrence =
            Recurrence::new(&self.graph, &self.rates, LANES).inspect(|own| own.terms.batch());
        Self { recurrence, ..self }
    }

    /// Compiles its rates and series now, and its Jacobian when that is first needed.
    pub fn compiled(self) -> Self {
        for tape in self
            .recurrence
            .iter()
            .flat_map(|recurrence| [&recurrence.values, &recurrence.terms])
        {
            tape.compiled();
        }
        Self {
            rate_tape: self.rate_tape.compiled(),
            is_compiled: true,
            ..self
        }
    }

    pub(super) fn has_tables(&self) -> bool {
        self.graph.has_tables()
    }

    pub fn dimension(&self) -> usize {
        self.rates.len()
    }

    pub(super) fn jacobian(&self) -> &Slopes {
        self.jacobian.get_or_init(|| self.slopes(&self.rates))
    }

    pub(super) fn normals(&self) -> &Slopes {
        self.normals.get_or_init(|| self.slopes(&self.surfaces))
    }

    fn slopes(&self, roots: &[NodeId]) -> Slopes {
        let mut graph = self.graph.clone();
        let gradients = graph.state_and_time_gradients(roots, self.dimension());
        let entries = gradients.iter().enumerate().flat_map(|(row, gradient)| {
            gradient
                .iter()
                .map(move |&(column, node)| ((row, column), node))
        });
        let (places, nodes): (Vec<_>, Vec<_>) = entries.unzip();
        let tape = Tape::new(&graph, &nodes, self.dimension());
        Slopes {
            tape: if self.is_compiled {
                tape.compiled()
            } else {
                tape
            },
            places,
        }
    }

    /// The moments within a span that no step may cross; `None` if there are too many.
    pub(super) fn stops(&self, parameters: &[f64], span: (f64, f64)) -> Option<Vec<Stop>> {
        if !self.needs_stops {
            return Some(Vec::new());
        }
        let mut graph = Graph::default();
        let roots = graph.specialise(
            &self.graph,
            &[&self.rates[..], &self.surfaces].concat(),
            parameters,
        );
        stops::find(graph, &roots, span)
    }
}
