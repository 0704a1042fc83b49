//! The equations of a run: the compartments, the tallies and the count of cases.

use crate::model::{Action, Instance, Measure, Model};
use crate::numerics::graph::{Binary, Graph, Node, NodeId, Tape};
use crate::numerics::ode::Field;
use std::sync::{Arc, Mutex, PoisonError};

/// The equations with no gradual moves.
struct PlainField(Field);
/// Those with an instance's gradual moves, if it has any.
struct MovingField(Option<Arc<Field>>);
/// The last that a model needed. A slider asks for the same one many times a second.
#[derive(Default)]
struct LastMovingField(Mutex<Option<(Vec<Action>, Arc<Field>)>>);
struct OutputTape(Arc<Tape>);

impl Instance<'_> {
    pub(super) fn field(&self) -> &Field {
        let model = self.model();
        let moving = self
            .cache
            .get(|| MovingField(model.moving_field(self.measures())));
        moving
            .0
            .as_deref()
            .unwrap_or_else(|| &model.cache.get(|| PlainField(model.field_with(&[]))).0)
    }
}

impl Model {
    pub(crate) fn output_tape(&self) -> &Arc<Tape> {
        let build = || {
            let outputs: Vec<NodeId> = self.outputs.iter().map(|output| output.value).collect();
            OutputTape(Tape::new(&self.graph, &outputs, self.state_count()).compiled())
        };
        &self.cache.get(build).0
    }

    fn moving_field(&self, measures: &[Measure]) -> Option<Arc<Field>> {
        let moves: Vec<Action> = measures
            .iter()
            .filter(|own| own.is_gradual())
            .map(|own| own.action.clone())
            .collect();
        moves.first()?;
        let mut last = self
            .cache
            .get(LastMovingField::default)
            .0
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        last.take_if(|last| last.0 != moves);
        Some(Arc::clone(
            &last
                .get_or_insert_with(|| (moves.clone(), Arc::new(self.field_with(&moves))))
                .1,
        ))
    }

    /// A compartment's rate of change, with the outflows that are a fixed multiple of it gathered into one product.
    fn gathered_rate(&self, graph: &mut Graph, compartment: usize) -> NodeId {
        let own = graph.insert(Node::State(compartment));
        let (mut per_head, mut outflows) = (Vec::new(), Vec::new());
        for flow in self
            .flows
            .iter()
            .filter(|flow| flow.from == Some(compartment))
        {
            match graph.node(flow.rate) {
                Node::Binary(Binary::Mul, factor, x) | Node::Binary(Binary::Mul, x, factor)
                    if x == own && !graph.uses(factor).varies() =>
                {
                    per_head.push(factor)
                }
                _ => outflows.push(flow.rate),
            }
        }
        let inflows: Vec<NodeId> = self
            .flows
            .iter()
            .filter(|flow| flow.to == Some(compartment))
            .map(|flow| flow.rate)
            .collect();
        let (per_head, inflow, outflow) = (
            graph.sum(&per_head),
            graph.sum(&inflows),
            graph.sum(&outflows),
        );
        let (gathered, rest) = (graph.mul(per_head, own), graph.sub(inflow, outflow));
        graph.sub(rest, gathered)
    }

    /// The pace of each move is one more parameter.
    fn field_with(&self, moves: &[Action]) -> Field {
        let mut graph = self.graph.clone();
        let mut rates: Vec<NodeId> = (0..self.compartments.len())
            .map(|own| self.gathered_rate(&mut graph, own))
            .collect();
        for (place, action) in moves.iter().enumerate() {
            let pace = graph.insert(Node::Param(self.parameters.len() + place));
            for (from, to) in action.transfers() {
                let source = from.filter(|_| matches!(action, Action::MoveShare(..)));
                let amount = source.map_or(NodeId::ONE, |from| graph.insert(Node::State(from)));
                let flow = graph.mul(pace, amount);
                from.into_iter()
                    .for_each(|from| rates[from] = graph.sub(rates[from], flow));
                to.into_iter()
                    .for_each(|to| rates[to] = graph.add(rates[to], flow));
            }
        }
        rates.extend(self.tallies.iter().map(|tally| tally.rate));
        if self.cases_state() == rates.len() {
            let infections = self.flows.iter().filter(|flow| self.infects_people(flow));
            rates.push(infections.fold(NodeId::ZERO, |sum, flow| graph.add(sum, flow.rate)));
        }
        let rates = graph.with_paired_sums(&rates);
        Field::new(&graph, &rates, self.parameters.len() + moves.len())
            .with_series_or_opening()
            .compiled()
    }
}
