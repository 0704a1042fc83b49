//! The model's equations where no one is infected, and their exact slopes there.

use crate::model::Model;
use crate::numerics::graph::{Binary, Gradient, Graph, Node, NodeId};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The infection at which an `if`, `min`, `max` or `abs` picks its branch. It is above zero because
/// R₀ describes a first few cases, so `max(0, I)` has slope 1.
const TRACE: f64 = 1e-100;

/// The parts of F − V: new infections of people, other new infections, and V.
pub type Parts<T> = [T; 3];
pub const PEOPLE: usize = 0;
pub const OTHERS: usize = 1;
pub const TRANSITIONS: usize = 2;

/// A place in F or V that is not always zero. Rows and columns count the infected compartments.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub part: usize,
    pub row: usize,
    pub column: usize,
    pub value: NodeId,
}

/// A flow into or out of an infected compartment.
#[derive(Debug)]
pub struct InfectedFlow {
    /// Its place among the model's flows.
    pub index: usize,
    /// What it carries when no one is infected.
    pub import: NodeId,
    pub slopes: Gradient,
    /// The part, row and sign of each place that its slopes are added to.
    pub targets: Vec<(usize, usize, f64)>,
}

#[derive(Debug)]
pub struct Linearisation {
    pub graph: Graph,
    pub infected: Vec<usize>,
    /// Each compartment's rate with no one infected and imports off.
    pub healthy_rates: Vec<NodeId>,
    pub flows: Vec<InfectedFlow>,
    pub entries: Vec<Entry>,
}

impl Model {
    pub(crate) fn linearised(&self) -> &Linearisation {
        self.cache.get(|| Linearisation::new(self))
    }
}

impl Linearisation {
    fn new(model: &Model) -> Self {
        let infected = model.infected();
        let place = |compartment: Option<usize>| infected.binary_search(&compartment?).ok();
        let place_of = |node: Node| {
            if let Node::State(index) = node {
                place(Some(index))
            } else {
                None
            }
        };
        let touches = |flow: &crate::model::Flow| place(flow.from).or(place(flow.to)).is_some();

        let mut source = model.graph.clone();
        let healthy_rates = model.net_rates(&mut source, |flow| !touches(flow));
        let indices: Vec<usize> = (0..model.flows.len())
            .filter(|&index| touches(&model.flows[index]))
            .collect();
        let rates: Vec<NodeId> = indices
            .iter()
            .map(|&index| model.flows[index].rate)
            .collect();
        let gradients = source.gradients(&rates, place_of);

        let mut graph = Graph::default();
        let at_zero = |_: &mut Graph, _: NodeId, node: Node| place_of(node).map(|_| NodeId::ZERO);
        let healthy_rates = graph.copy_from(&source, &healthy_rates, at_zero);
        let imports = graph.copy_from(&source, &rates, at_zero);

        let tests: Vec<NodeId> = source
            .ids()
            .filter(|&id| matches!(source.node(id), Node::Binary(Binary::Less, ..)))
            .collect();
        let at_trace = graph.copy_from(&source, &tests, |graph, _, node| {
            place_of(node).map(|_| graph.constant(TRACE))
        });
        let tests: FxHashMap<NodeId, NodeId> = tests.into_iter().zip(at_trace).collect();
        let slopes: Vec<NodeId> = gradients.iter().flatten().map(|entry| entry.1).collect();
        let mut slopes = graph
            .copy_from(&source, &slopes, |graph, id, node| {
                tests.get(&id).copied().or(at_zero(graph, id, node))
            })
            .into_iter();

        let mut flows = Vec::new();
        for ((index, import), gradient) in indices.into_iter().zip(imports).zip(gradients) {
            let flow = &model.flows[index];
            let gain = place(flow.to).map(|row| match flow.infects {
                true if model.infects_people(flow) => (PEOPLE, row, 1.0),
                true => (OTHERS, row, 1.0),
                false => (TRANSITIONS, row, -1.0),
            });
            let targets = gain
                .into_iter()
                .chain(place(flow.from).map(|row| (TRANSITIONS, row, 1.0)))
                .collect();
            let slopes = gradient
                .iter()
                .map(|entry| entry.0)
                .zip(slopes.by_ref())
                .filter(|entry| entry.1 != NodeId::ZERO)
                .collect();
            flows.push(InfectedFlow {
                index,
                import,
                slopes,
                targets,
            });
        }
        let entries = sum_entries(&mut graph, &flows);
        Self {
            graph,
            infected,
            healthy_rates,
            flows,
            entries,
        }
    }
}

fn sum_entries(graph: &mut Graph, flows: &[InfectedFlow]) -> Vec<Entry> {
    let mut sums = BTreeMap::new();
    for flow in flows {
        for &(part, row, sign) in &flow.targets {
            for &(column, slope) in &flow.slopes {
                let sum = sums.entry((part, row, column)).or_insert(NodeId::ZERO);
                *sum = if sign > 0.0 {
                    graph.add(*sum, slope)
                } else {
                    graph.sub(*sum, slope)
                };
            }
        }
    }
    sums.into_iter()
        .map(|((part, row, column), value)| Entry {
            part,
            row,
            column,
            value,
        })
        .collect()
}
