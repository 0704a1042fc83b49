//! A vector field: the right-hand sides of differential equations, compiled once for any values of
//! their parameters.

use super::TimeSpan;
use super::guards::Guards;
use super::lanes::LANES;
use super::stops::{self, Stop};
use crate::numerics::graph::{Binary, Graph, Node, NodeId, Tape, TaylorRecurrence};
use std::sync::{Arc, OnceLock};

/// A component that is k flows away from any that is above zero begins as tᵏ. From this k on, the
/// Taylor start-up is worth using.
pub(super) const STARTUP_DEPTH: usize = 10;

/// The nonzero derivatives of some expressions by each state, and by time in one more column.
#[derive(Debug)]
pub(super) struct SparseJacobian {
    pub tape: Arc<Tape>,
    /// Where each of the tape's results belongs.
    pub positions: Vec<Position>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Position {
    pub row: usize,
    pub column: usize,
}

/// The rates of change of some states.
///
/// An `if` that reads the state divides the state space by a switching surface. The side of each
/// surface is an extra parameter, so a step sees one smooth branch, and the solver decides when to
/// change it.
#[derive(Debug)]
pub struct VectorField {
    graph: Graph,
    rates: Vec<NodeId>,
    /// For each switching surface, the difference between the operands of its comparison.
    surfaces: Vec<NodeId>,
    may_have_stops: bool,
    is_compiled: bool,
    /// The number of parameters, not counting the sides of the surfaces.
    pub(super) parameter_count: usize,
    pub(super) rate_tape: Arc<Tape>,
    pub(super) surface_tape: Arc<Tape>,
    pub(super) guards: Option<Guards>,
    /// For its Taylor series, if it has been given one.
    pub(super) recurrence: Option<TaylorRecurrence>,
    /// Whether the state can bring about a jump, a kink or a pulse in the rates, which a Taylor
    /// series could miss.
    pub(super) has_state_events: bool,
    jacobian: OnceLock<SparseJacobian>,
    surface_gradients: OnceLock<SparseJacobian>,
}

impl VectorField {
    pub fn new(source: &Graph, rates: &[NodeId], parameter_count: usize) -> Self {
        let guards = Guards::new(source, rates);
        let mut graph = Graph::default();
        let mut comparisons = Comparisons {
            operands: Vec::new(),
            first_side_parameter: parameter_count,
        };
        let rates = graph.copy_from(source, rates, |graph, id, _| {
            comparisons.replace_by_side(source, id, graph)
        });
        let operands = graph.copy_from(source, comparisons.operands.as_flattened(), |_, _, _| None);
        let surfaces: Vec<NodeId> = operands
            .chunks(2)
            .map(|pair| graph.sub(pair[0], pair[1]))
            .collect();
        Self {
            may_have_stops: stops::any_possible(&graph),
            is_compiled: false,
            parameter_count,
            rate_tape: Tape::new(&graph, &rates, rates.len()),
            surface_tape: Tape::new(&graph, &surfaces, rates.len()),
            guards,
            recurrence: None,
            has_state_events: !surfaces.is_empty()
                || TaylorRecurrence::has_state_events(&graph, &rates),
            jacobian: OnceLock::new(),
            surface_gradients: OnceLock::new(),
            graph,
            rates,
            surfaces,
        }
    }

    /// Lets the solver use the Taylor methods, unless the field has state events.
    pub fn with_taylor_series(self) -> Self {
        if self.has_state_events {
            self
        } else {
            self.with_recurrence()
        }
    }

    /// Like [`Self::with_taylor_series`], but a field with state events may still use the Taylor
    /// start-up, if it has enough components to need it.
    pub fn with_series_or_startup(self) -> Self {
        if self.has_state_events && self.dimension() <= STARTUP_DEPTH {
            self
        } else {
            self.with_recurrence()
        }
    }

    fn with_recurrence(self) -> Self {
        let recurrence = TaylorRecurrence::new(&self.graph, &self.rates, LANES);
        if let Some(recurrence) = &recurrence {
            recurrence.terms.batch();
        }
        Self { recurrence, ..self }
    }

    /// Compiles its rates and series now, and its Jacobian when that is first needed.
    pub fn compiled(self) -> Self {
        if let Some(recurrence) = &self.recurrence {
            recurrence.values.compiled();
            recurrence.terms.compiled();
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

    pub(super) fn jacobian(&self) -> &SparseJacobian {
        self.jacobian
            .get_or_init(|| self.differentiate(&self.rates))
    }

    /// The normal of each switching surface, as a row.
    pub(super) fn surface_gradients(&self) -> &SparseJacobian {
        self.surface_gradients
            .get_or_init(|| self.differentiate(&self.surfaces))
    }

    fn differentiate(&self, expressions: &[NodeId]) -> SparseJacobian {
        let mut graph = self.graph.clone();
        let gradients = graph.state_and_time_gradients(expressions, self.dimension());
        let mut positions = Vec::new();
        let mut derivatives = Vec::new();
        for (row, gradient) in gradients.iter().enumerate() {
            for &(column, derivative) in gradient {
                positions.push(Position { row, column });
                derivatives.push(derivative);
            }
        }
        let mut tape = Tape::new(&graph, &derivatives, self.dimension());
        if self.is_compiled {
            tape = tape.compiled();
        }
        SparseJacobian { tape, positions }
    }

    /// The times within a span that no step may cross; `None` if there are too many.
    pub(super) fn stops(&self, parameters: &[f64], span: TimeSpan) -> Option<Vec<Stop>> {
        if !self.may_have_stops {
            return Some(Vec::new());
        }
        let expressions = [&self.rates[..], &self.surfaces].concat();
        let mut graph = Graph::default();
        let specialised = graph.specialise(&self.graph, &expressions, parameters);
        stops::find(graph, &specialised, span)
    }
}

/// The comparisons that read the state. Each pair of operands is one switching surface.
struct Comparisons {
    /// Each pair is in the order of its nodes, so that `a < b` and `b < a` share a surface.
    operands: Vec<[NodeId; 2]>,
    first_side_parameter: usize,
}

impl Comparisons {
    /// If a node of `source` is such a comparison, gives a test of its surface's side in `graph`.
    fn replace_by_side(&mut self, source: &Graph, id: NodeId, graph: &mut Graph) -> Option<NodeId> {
        let Node::Binary(Binary::Less, left, right) = source.node(id) else {
            return None;
        };
        if !source.dependencies(id).state {
            return None;
        }
        let surface = self.surface_between([left.min(right), left.max(right)]);
        let side = graph.insert(Node::Param(self.first_side_parameter + surface));
        Some(if left < right {
            graph.binary(Binary::Less, side, NodeId::ZERO)
        } else {
            graph.binary(Binary::Less, NodeId::ZERO, side)
        })
    }

    fn surface_between(&mut self, pair: [NodeId; 2]) -> usize {
        if let Some(surface) = self.operands.iter().position(|known| *known == pair) {
            return surface;
        }
        self.operands.push(pair);
        self.operands.len() - 1
    }
}
