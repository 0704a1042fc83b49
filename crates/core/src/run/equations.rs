//! The equations of a run: those of the compartments, the tallies and the count of cases.
//!
//! A tally is an accumulator: the running total of a rate, such as cumulative cases.

use crate::model::{Action, Instance, Measure, Model};
use crate::numerics::graph::{Binary, Graph, Node, NodeId, Tape};
use crate::numerics::ode::VectorField;
use std::sync::{Arc, Mutex, PoisonError};

// A cache holds one value of each type, so each thing that is cached has a separate type.

/// A model's equations with no gradual moves.
struct PlainField(VectorField);
/// The equations with an instance's gradual moves, if it has any.
struct InstanceField(Option<Arc<VectorField>>);
/// The last such equations that a model needed. A slider asks for the same many times a second.
#[derive(Default)]
struct RecentField(Mutex<Option<FieldWithMoves>>);
struct OutputTape(Arc<Tape>);

struct FieldWithMoves {
    moves: Vec<Action>,
    field: Arc<VectorField>,
}

impl Instance<'_> {
    pub(super) fn field(&self) -> &VectorField {
        let model = self.model();
        let InstanceField(with_moves) = self
            .cache
            .get(|| InstanceField(model.field_with_gradual_moves(self.measures())));
        if let Some(field) = with_moves {
            return field;
        }
        let PlainField(field) = model.cache.get(|| PlainField(model.build_field(&[])));
        field
    }
}

impl Model {
    /// Evaluates the outputs from the time and the state.
    pub(crate) fn output_tape(&self) -> &Arc<Tape> {
        let OutputTape(tape) = self.cache.get(|| {
            let outputs: Vec<NodeId> = self.outputs.iter().map(|output| output.value).collect();
            OutputTape(Tape::new(&self.graph, &outputs, self.state_count()).compiled())
        });
        tape
    }

    /// `None` if none of the measures is a gradual move.
    fn field_with_gradual_moves(&self, measures: &[Measure]) -> Option<Arc<VectorField>> {
        let moves = gradual_moves(measures);
        if moves.is_empty() {
            return None;
        }
        let RecentField(recent) = self.cache.get(RecentField::default);
        let mut recent = recent.lock().unwrap_or_else(PoisonError::into_inner);
        recent.take_if(|recent| recent.moves != moves);
        let recent = recent.get_or_insert_with(|| FieldWithMoves {
            field: Arc::new(self.build_field(&moves)),
            moves,
        });
        Some(Arc::clone(&recent.field))
    }

    fn build_field(&self, moves: &[Action]) -> VectorField {
        let mut graph = self.graph.clone();
        let rates = self.run_rates(&mut graph, moves);
        VectorField::new(&graph, &rates, self.parameters.len() + moves.len())
            .with_series_or_startup()
            .compiled()
    }

    /// The rates of a run with some gradual moves, added to a copy of the model's graph. The rate
    /// of each move is one more parameter.
    pub(super) fn run_rates(&self, graph: &mut Graph, moves: &[Action]) -> Vec<NodeId> {
        let mut rates: Vec<NodeId> = (0..self.compartments.len())
            .map(|compartment| self.compartment_rate(graph, compartment))
            .collect();
        for (index, action) in moves.iter().enumerate() {
            let move_rate = graph.insert(Node::Param(self.parameters.len() + index));
            add_gradual_move(graph, &mut rates, action, move_rate);
        }
        rates.extend(self.tallies.iter().map(|tally| tally.rate));
        let has_cases_tally = self.cases_state() < rates.len();
        if !has_cases_tally {
            rates.push(self.incidence(graph));
        }
        graph.with_pairwise_sums(&rates)
    }

    /// A compartment's rate of change. The outflows that are a constant times the compartment are
    /// gathered into one product.
    fn compartment_rate(&self, graph: &mut Graph, compartment: usize) -> NodeId {
        let size = graph.insert(Node::State(compartment));
        let mut per_capita_rates = Vec::new();
        let mut other_outflows = Vec::new();
        let mut inflows = Vec::new();
        for flow in &self.flows {
            if flow.from == Some(compartment) {
                match constant_factor(graph, flow.rate, size) {
                    Some(per_capita_rate) => per_capita_rates.push(per_capita_rate),
                    None => other_outflows.push(flow.rate),
                }
            }
            if flow.to == Some(compartment) {
                inflows.push(flow.rate);
            }
        }
        let per_capita_rate = graph.sum(&per_capita_rates);
        let inflow = graph.sum(&inflows);
        let other_outflow = graph.sum(&other_outflows);
        let linear_outflow = graph.mul(per_capita_rate, size);
        let other_terms = graph.sub(inflow, other_outflow);
        graph.sub(other_terms, linear_outflow)
    }

    /// The rate of new infections of people.
    pub(crate) fn incidence(&self, graph: &mut Graph) -> NodeId {
        let mut incidence = NodeId::ZERO;
        for flow in &self.flows {
            if self.infects_people(flow) {
                incidence = graph.add(incidence, flow.rate);
            }
        }
        incidence
    }
}

/// The actions of those measures that are gradual moves.
pub(super) fn gradual_moves(measures: &[Measure]) -> Vec<Action> {
    measures
        .iter()
        .filter(|measure| measure.is_gradual())
        .map(|measure| measure.action.clone())
        .collect()
}

/// If `product` is `operand` times a factor that stays the same during a run, gives that factor.
fn constant_factor(graph: &Graph, product: NodeId, operand: NodeId) -> Option<NodeId> {
    match graph.node(product) {
        Node::Binary(Binary::Mul, factor, other) | Node::Binary(Binary::Mul, other, factor)
            if other == operand && !graph.dependencies(factor).varies() =>
        {
            Some(factor)
        }
        _ => None,
    }
}

/// Adds the flows of a move to the rates. `move_rate` is per capita if it moves a share.
fn add_gradual_move(graph: &mut Graph, rates: &mut [NodeId], action: &Action, move_rate: NodeId) {
    let moves_share = matches!(action, Action::MoveShare(..));
    for (from, to) in action.transfers() {
        let multiplier = match from {
            Some(from) if moves_share => graph.insert(Node::State(from)),
            _ => NodeId::ONE,
        };
        let flow = graph.mul(move_rate, multiplier);
        if let Some(from) = from {
            rates[from] = graph.sub(rates[from], flow);
        }
        if let Some(to) = to {
            rates[to] = graph.add(rates[to], flow);
        }
    }
}
