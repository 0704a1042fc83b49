//! The flow in logarithms, with its variational equations. In logarithms a trough of 1e-30 is as
//! well conditioned as a peak.

use crate::model::Model;
use crate::numerics::graph::{Binary, Graph, Node, NodeId, Tape, Unary};
use crate::numerics::linalg::Matrix;
use crate::numerics::ode::{Solver, TimeSpan, Tolerance, VectorField};
use std::sync::Arc;

const TOLERANCE: f64 = 1e-10;
/// The size below which the tolerance of a derivative no longer shrinks.
const DERIVATIVE_FLOOR: f64 = 300.0;
/// A segment that takes more steps comes from a bad guess.
const MAX_STEPS: u64 = 3000;
/// The points in each part of a step at which a peak or a trough is sought.
const PROBES: u32 = 12;

/// The end of one segment, in the logarithms of the members.
pub struct SegmentEnd {
    pub logarithms: Vec<f64>,
    /// Their derivatives by those at the start.
    pub transition: Matrix,
    pub by_parameter: Vec<f64>,
}

/// Each member's least and greatest logarithm.
pub struct Extremes {
    pub lowest: Vec<f64>,
    pub highest: Vec<f64>,
}

pub struct LogFlow {
    size: usize,
    plain: VectorField,
    rates: Arc<Tape>,
    /// Its state is the logarithms, a column of derivatives for each of them, and one for the
    /// parameter. Its parameters are the model's, and then their derivatives.
    variational: VectorField,
}

/// Whether a rate jumps when the state passes a level.
pub fn is_discontinuous(model: &Model) -> bool {
    let graph = &model.graph;
    graph
        .reachable(&model.flow_rate_nodes())
        .into_iter()
        .any(|id| {
            let is_jump = matches!(
                graph.node(id),
                Node::Binary(Binary::Less, ..) | Node::Unary(Unary::Floor, _)
            );
            is_jump && graph.dependencies(id).state
        })
}

impl LogFlow {
    /// The compartments other than `members` are empty.
    pub fn new(model: &Model, members: &[usize]) -> Self {
        let mut source = model.graph.clone();
        let net_rates = model.net_rates(&mut source, |_| true);
        let member_rates: Vec<NodeId> = members.iter().map(|&member| net_rates[member]).collect();
        let mut graph = Graph::default();
        let amount = |graph: &mut Graph, unknown: usize| {
            let logarithm = graph.insert(Node::State(unknown));
            graph.unary(Unary::Exp, logarithm)
        };
        let mut rates = graph.copy_from(&source, &member_rates, |graph, _, node| {
            let Node::State(compartment) = node else {
                return None;
            };
            let unknown = members.iter().position(|&member| member == compartment);
            Some(unknown.map_or(NodeId::ZERO, |unknown| amount(graph, unknown)))
        });
        for (unknown, rate) in rates.iter_mut().enumerate() {
            let divisor = amount(&mut graph, unknown);
            *rate = graph.div(*rate, divisor);
        }
        let parameter_count = model.parameters.len();
        let all_rates = with_variational_equations(&mut graph, &rates, parameter_count);
        Self {
            size: members.len(),
            plain: VectorField::new(&graph, &rates, parameter_count).compiled(),
            rates: Tape::new(&graph, &rates, members.len()),
            variational: VectorField::new(&graph, &all_rates, 2 * parameter_count).compiled(),
        }
    }

    pub fn rates(&self, parameters: &[f64], t: f64, logarithms: &[f64]) -> Vec<f64> {
        self.rates.bind(parameters).values(t, logarithms)
    }

    /// `parameters` are followed by their derivatives. The work is added to `operations`.
    pub fn segment(
        &self,
        parameters: &[f64],
        span: TimeSpan,
        start: &[f64],
        operations: &mut u64,
    ) -> Option<SegmentEnd> {
        let size = self.size;
        let state = [
            start,
            Matrix::identity(size, size).as_slice(),
            &vec![0.0; size],
        ]
        .concat();
        let mut tolerance = Tolerance::relative(TOLERANCE, state.len());
        tolerance.floors.fill(DERIVATIVE_FLOOR);
        tolerance.floors[..size].fill(1.0);
        let mut solver =
            Solver::over(span, &self.variational, parameters, &state, tolerance).ok()?;
        while !solver.is_done()
            && solver.effort().attempts() < MAX_STEPS
            && solver.advance().is_ok()
        {}
        *operations += solver.effort().operations;

        let (logarithms, derivatives) = solver.state().split_at(size);
        let (transition, by_parameter) = derivatives.split_at(size * size);
        solver.is_done().then(|| SegmentEnd {
            logarithms: logarithms.to_vec(),
            transition: Matrix::from_column_slice(size, size, transition),
            by_parameter: by_parameter.to_vec(),
        })
    }

    /// Widens `extremes` by the values along one segment.
    pub fn widen(
        &self,
        extremes: &mut Extremes,
        parameters: &[f64],
        span: TimeSpan,
        start: &[f64],
    ) -> Option<()> {
        let mut tolerance = Tolerance::relative(TOLERANCE, self.size);
        tolerance.floors.fill(1.0);
        let mut solver = Solver::over(span, &self.plain, parameters, start, tolerance).ok()?;
        let mut logarithms = start.to_vec();
        while !solver.is_done() {
            solver.advance().ok()?;
            let time_of_probe = solver.time_grid(PROBES);
            for probe in 1..=PROBES * solver.parts() {
                solver.interpolate(time_of_probe(probe), &mut logarithms);
                for (member, &logarithm) in logarithms.iter().enumerate() {
                    extremes.lowest[member] = extremes.lowest[member].min(logarithm);
                    extremes.highest[member] = extremes.highest[member].max(logarithm);
                }
            }
        }
        Some(())
    }
}

/// The rates of [`LogFlow::variational`].
fn with_variational_equations(
    graph: &mut Graph,
    rates: &[NodeId],
    parameter_count: usize,
) -> Vec<NodeId> {
    let size = rates.len();
    let jacobian = graph.gradients(rates, |node| match node {
        Node::State(unknown) => Some(unknown),
        _ => None,
    });
    let by_parameter = graph.tangents(rates, |node| match node {
        Node::Param(index) => Some(Node::Param(parameter_count + index)),
        _ => None,
    });
    let mut all_rates = rates.to_vec();
    for column in 0..=size {
        for (gradient, tangent) in jacobian.iter().zip(&by_parameter) {
            let mut terms = Vec::new();
            for &(unknown, derivative) in gradient {
                let entry = graph.insert(Node::State(size * (1 + column) + unknown));
                terms.push(graph.mul(derivative, entry));
            }
            if column == size {
                terms.push(tangent.derivative);
            }
            all_rates.push(graph.sum(&terms));
        }
    }
    all_rates
}
