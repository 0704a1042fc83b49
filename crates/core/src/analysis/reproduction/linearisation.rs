//! The model's equations where no one is infected, and the entries of F and V there, as exact
//! expressions.

use crate::model::{Flow, Model};
use crate::numerics::graph::{Binary, Gradient, Graph, Node, NodeId};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The infection at which an `if`, `min`, `max` or `abs` picks its branch. It is above zero because
/// R₀ describes a first few cases, so `max(0, I)` has derivative 1.
const NEARLY_ZERO: f64 = 1e-100;

/// The matrices that make up F − V.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    PeopleInfections,
    OtherInfections,
    /// V.
    Transitions,
}

/// An entry of F or V that is not always zero. Rows and columns count the infected compartments.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub part: Part,
    pub row: usize,
    pub column: usize,
    pub value: NodeId,
}

/// A row of F or V to which a flow's gradient is added, with a sign of 1 or −1.
#[derive(Clone, Copy, Debug)]
pub struct Contribution {
    pub part: Part,
    pub row: usize,
    pub sign: f64,
}

/// A flow into or out of an infected compartment.
#[derive(Debug)]
pub struct InfectedFlow {
    /// The flow's index among the model's flows.
    pub index: usize,
    /// The flow's rate when no one is infected.
    pub import: NodeId,
    /// The gradient of the flow's rate by the infected compartments when no one is infected,
    /// indexed by column of F and V.
    pub gradient: Gradient,
    pub contributions: Vec<Contribution>,
}

#[derive(Debug)]
pub struct Linearisation {
    pub graph: Graph,
    /// The compartment of each row of F and V.
    pub infected: Vec<usize>,
    /// Each compartment's rate with no one infected and imports off.
    pub uninfected_rates: Vec<NodeId>,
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
        let touches_infected = |flow: &Flow| {
            row_of(&infected, flow.from).is_some() || row_of(&infected, flow.to).is_some()
        };
        let flow_indexes: Vec<usize> = (0..model.flows.len())
            .filter(|&index| touches_infected(&model.flows[index]))
            .collect();
        let flow_rates: Vec<NodeId> = flow_indexes
            .iter()
            .map(|&index| model.flows[index].rate)
            .collect();

        let mut source = model.graph.clone();
        let uninfected_rates = model.net_rates(&mut source, |flow| !touches_infected(flow));
        let gradients = source.gradients(&flow_rates, |node| row_of_node(&infected, node));

        let mut graph = Graph::default();
        let at_zero = |_: &mut Graph, _: NodeId, node: Node| zero_if_infected(&infected, node);
        let uninfected_rates = graph.copy_from(&source, &uninfected_rates, at_zero);
        let imports = graph.copy_from(&source, &flow_rates, at_zero);
        let gradients = gradients_at_zero(&mut graph, &source, &gradients, &infected);

        let mut flows = Vec::new();
        for ((index, import), gradient) in flow_indexes.into_iter().zip(imports).zip(gradients) {
            flows.push(InfectedFlow {
                index,
                import,
                gradient,
                contributions: contributions(model, &model.flows[index], &infected),
            });
        }
        let entries = sum_entries(&mut graph, &flows);
        Self {
            graph,
            infected,
            uninfected_rates,
            flows,
            entries,
        }
    }
}

/// The row of F and V for one end of a flow, if that is an infected compartment.
fn row_of(infected: &[usize], compartment: Option<usize>) -> Option<usize> {
    infected.binary_search(&compartment?).ok()
}

fn row_of_node(infected: &[usize], node: Node) -> Option<usize> {
    match node {
        Node::State(compartment) => row_of(infected, Some(compartment)),
        _ => None,
    }
}

fn zero_if_infected(infected: &[usize], node: Node) -> Option<NodeId> {
    row_of_node(infected, node).map(|_| NodeId::ZERO)
}

/// Copies gradients into `graph` with no one infected, except that comparisons are made at
/// [`NEARLY_ZERO`]. Derivatives that become zero are dropped.
fn gradients_at_zero(
    graph: &mut Graph,
    source: &Graph,
    gradients: &[Gradient],
    infected: &[usize],
) -> Vec<Gradient> {
    let comparisons: Vec<NodeId> = source
        .ids()
        .filter(|&id| matches!(source.node(id), Node::Binary(Binary::Less, ..)))
        .collect();
    let near_zero = graph.copy_from(source, &comparisons, |graph, _, node| {
        row_of_node(infected, node).map(|_| graph.constant(NEARLY_ZERO))
    });
    let copied_comparisons: FxHashMap<NodeId, NodeId> =
        comparisons.into_iter().zip(near_zero).collect();

    let derivatives: Vec<NodeId> = gradients
        .iter()
        .flatten()
        .map(|&(_, derivative)| derivative)
        .collect();
    let copied = graph.copy_from(source, &derivatives, |_, id, node| {
        let comparison = copied_comparisons.get(&id).copied();
        comparison.or(zero_if_infected(infected, node))
    });

    let mut copied = copied.into_iter();
    let mut at_zero = Vec::new();
    for gradient in gradients {
        let columns = gradient.iter().map(|&(column, _)| column);
        let mut gradient: Gradient = columns.zip(copied.by_ref()).collect();
        gradient.retain(|&(_, derivative)| derivative != NodeId::ZERO);
        at_zero.push(gradient);
    }
    at_zero
}

/// A new infection adds to F. Any other arrival subtracts from V, and any departure adds to it.
fn contributions(model: &Model, flow: &Flow, infected: &[usize]) -> Vec<Contribution> {
    let mut contributions = Vec::new();
    if let Some(row) = row_of(infected, flow.to) {
        let part = if !flow.infects {
            Part::Transitions
        } else if model.infects_people(flow) {
            Part::PeopleInfections
        } else {
            Part::OtherInfections
        };
        let sign = if flow.infects { 1.0 } else { -1.0 };
        contributions.push(Contribution { part, row, sign });
    }
    if let Some(row) = row_of(infected, flow.from) {
        contributions.push(Contribution {
            part: Part::Transitions,
            row,
            sign: 1.0,
        });
    }
    contributions
}

/// Adds up the flows' gradients into entries, in order of part, row and column.
fn sum_entries(graph: &mut Graph, flows: &[InfectedFlow]) -> Vec<Entry> {
    let mut sums = BTreeMap::new();
    for flow in flows {
        for &Contribution { part, row, sign } in &flow.contributions {
            for &(column, derivative) in &flow.gradient {
                let sum = sums.entry((part, row, column)).or_insert(NodeId::ZERO);
                *sum = if sign > 0.0 {
                    graph.add(*sum, derivative)
                } else {
                    graph.sub(*sum, derivative)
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
