//! The Taylor coefficients of expressions, each order from those before it (Jorba and Zou 2005).
//!
//! The coefficient of order k of a product ab is a₀bₖ + aₖb₀ plus an inner sum of aⱼbₖ₋ⱼ over 0 < j < k.
//! Quotients and functions follow alike. The inner sums need only lower orders, so the caller forms
//! them all side by side, and the rest is one tape for every order.

use super::{Binary, Graph, Node, NodeId, Tape, Unary};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::sync::Arc;

/// How many numbers describe the order k: the coefficient of time, k, 1/k, and a factor for the results.
pub const ORDER_INPUTS: usize = 4;

#[derive(Debug)]
pub struct Recurrence {
    /// From the time and the state, the values of order 0 that `terms` reads.
    pub values: Arc<Tape>,
    /// Its inputs are the states' coefficients, the order, the inner sums and the values. Its results are the
    /// rates' coefficients times the factor, then those of the first and of the second operands of the sums.
    pub terms: Arc<Tape>,
    /// The number of inner sums. It and the number of states are padded to a multiple of the block.
    pub sums: usize,
}

/// How a node's coefficients come from those of its arguments.
#[derive(Clone, Copy)]
enum Rule {
    /// Without an inner sum.
    Linear,
    Product(NodeId, NodeId),
    Quotient(NodeId, NodeId),
    /// From u' = slope × argument'.
    Chain {
        argument: NodeId,
        slope: NodeId,
    },
}

impl Recurrence {
    /// Whether a series could miss something ahead: a kink or a pulse that the state brings about.
    pub fn may_miss_an_edge(graph: &Graph, rates: &[NodeId]) -> bool {
        graph
            .reachable(rates)
            .into_iter()
            .filter(|&id| graph.uses(id).state)
            .any(|id| {
                matches!(
                    graph.node(id),
                    Node::Unary(
                        Unary::Exp | Unary::Abs | Unary::Floor | Unary::Tanh | Unary::Atan,
                        _
                    ) | Node::Binary(Binary::Min | Binary::Max | Binary::Less, ..)
                )
            })
    }

    /// At a kink, it follows the branch on which a step starts. `None` if some operation has no series.
    pub fn new(source: &Graph, rates: &[NodeId], block: usize) -> Option<Self> {
        let mut graph = source.clone();
        let rates = &graph.with_shared_products(rates);
        let rules = rules(&mut graph, rates)?;
        let sums = rules
            .iter()
            .filter(|rule| !matches!(rule.1, Rule::Linear))
            .count()
            .next_multiple_of(block);
        let states = rates.len().next_multiple_of(block);
        let mut builder = Builder {
            terms: vec![NodeId::ZERO; graph.len()],
            order: [0, 1, 2, 3].map(|place| graph.insert(Node::State(states + place))),
            graph,
            first_sum: states + ORDER_INPUTS,
            first_value: states + ORDER_INPUTS + sums,
            values: IndexSet::default(),
            operands: Vec::new(),
        };
        for (id, rule) in rules {
            builder.terms[id.index()] = builder.term(id, rule);
        }
        let Builder {
            mut graph,
            terms,
            order,
            first_value,
            values,
            operands,
            ..
        } = builder;
        let mut results: Vec<NodeId> = rates
            .iter()
            .map(|rate| graph.mul(terms[rate.index()], order[3]))
            .collect();
        results.resize(states, NodeId::ZERO);
        results.extend(operands.iter().map(|pair| pair.0));
        results.resize(states + sums, NodeId::ZERO);
        results.extend(operands.iter().map(|pair| terms[pair.1.index()]));
        results.resize(states + 2 * sums, NodeId::ZERO);
        Some(Self {
            terms: Tape::new(&graph, &results, first_value + values.len()),
            values: Tape::new(&graph, &Vec::from_iter(values), rates.len()),
            sums,
        })
    }
}

/// Every varying node that is needed, arguments first. A slope is needed too, and may have a slope of its own.
fn rules(graph: &mut Graph, rates: &[NodeId]) -> Option<Vec<(NodeId, Rule)>> {
    let (mut roots, mut rules) = (rates.to_vec(), Vec::new());
    for _ in 0..3 {
        rules.clear();
        for id in graph.reachable(&roots) {
            if graph.uses(id).varies() {
                let rule = rule(graph, id)?;
                if let Rule::Chain { slope, .. } = rule {
                    roots.push(slope);
                }
                rules.push((id, rule));
            }
        }
    }
    Some(rules)
}

fn rule(graph: &mut Graph, id: NodeId) -> Option<Rule> {
    let varies = |id: NodeId| graph.uses(id).varies();
    Some(match graph.node(id) {
        Node::Select(test, ..) if graph.uses(test).state => return None,
        Node::Binary(Binary::Pow, _, power) if varies(power) => return None,
        Node::Binary(Binary::Pow, argument, power) => {
            let ratio = graph.div(id, argument);
            Rule::Chain {
                argument,
                slope: graph.mul(power, ratio),
            }
        }
        Node::Binary(Binary::Mul, a, b) if varies(a) && varies(b) => Rule::Product(a, b),
        Node::Binary(Binary::Div, a, b) if varies(b) => Rule::Quotient(a, b),
        Node::Unary(op, argument) if !matches!(op, Unary::Neg | Unary::Abs | Unary::Floor) => {
            Rule::Chain {
                argument,
                slope: graph.unary_slope(id, op, argument, NodeId::ONE),
            }
        }
        _ => Rule::Linear,
    })
}

struct Builder {
    graph: Graph,
    /// The coefficient of each node of the source.
    terms: Vec<NodeId>,
    order: [NodeId; ORDER_INPUTS],
    first_sum: usize,
    first_value: usize,
    values: IndexSet<NodeId, FxBuildHasher>,
    /// For each inner sum, a coefficient and the node whose coefficients it is paired with.
    operands: Vec<(NodeId, NodeId)>,
}

impl Builder {
    /// The input that holds a node's value at the start of the step.
    fn value(&mut self, id: NodeId) -> NodeId {
        if !self.graph.uses(id).varies() {
            return id;
        }
        self.graph.insert(Node::State(
            self.first_value + self.values.insert_full(id).0,
        ))
    }

    fn times_value(&mut self, term: NodeId, id: NodeId) -> NodeId {
        let value = self.value(id);
        self.graph.mul(term, value)
    }

    fn over_value(&mut self, term: NodeId, id: NodeId) -> NodeId {
        let inverse = self.graph.div(NodeId::ONE, id);
        self.times_value(term, inverse)
    }

    fn choose(&mut self, test: NodeId, yes: NodeId, no: NodeId) -> NodeId {
        let test = self.value(test);
        self.graph.insert(Node::Select(test, yes, no))
    }

    fn term(&mut self, id: NodeId, rule: Rule) -> NodeId {
        let sum = self
            .graph
            .insert(Node::State(self.first_sum + self.operands.len()));
        match rule {
            Rule::Linear => self.linear_term(id),
            Rule::Product(a, b) => {
                self.operands.push((self.terms[a.index()], b));
                let [left, right] = [(a, b), (b, a)]
                    .map(|(own, other)| self.times_value(self.terms[own.index()], other));
                self.graph.sum(&[left, right, sum])
            }
            Rule::Quotient(a, b) => {
                self.operands.push((self.terms[b.index()], id));
                let (known, part) = (
                    self.graph.sub(self.terms[a.index()], sum),
                    self.times_value(self.terms[b.index()], id),
                );
                let rest = self.graph.sub(known, part);
                self.over_value(rest, b)
            }
            Rule::Chain { argument, slope } => {
                let own = self.terms[argument.index()];
                self.operands
                    .push((self.graph.mul(own, self.order[1]), slope));
                let (first, rest) = (
                    self.times_value(own, slope),
                    self.graph.mul(sum, self.order[2]),
                );
                self.graph.add(first, rest)
            }
        }
    }

    /// A switch keeps its branch, since no step crosses one.
    fn linear_term(&mut self, id: NodeId) -> NodeId {
        let node = self.graph.node(id);
        match (node, node.map(|argument| self.terms[argument.index()])) {
            (Node::Time, _) => self.order[0],
            (Node::Table(index, delay), _) => self
                .graph
                .table_slope(index, delay)
                .map_or(NodeId::ZERO, |slope| self.times_value(self.order[0], slope)),
            (Node::Binary(Binary::Less, ..) | Node::Unary(Unary::Floor, _), _) => NodeId::ZERO,
            (Node::Binary(Binary::Mul, a, b), Node::Binary(_, da, db)) => {
                if self.graph.uses(a).varies() {
                    self.graph.mul(da, b)
                } else {
                    self.graph.mul(a, db)
                }
            }
            (Node::Binary(Binary::Div, _, b), Node::Binary(_, da, _)) => self.over_value(da, b),
            (Node::Binary(op @ (Binary::Min | Binary::Max), a, b), Node::Binary(_, da, db)) => {
                let test = self.graph.binary(Binary::Less, a, b);
                if op == Binary::Min {
                    self.choose(test, da, db)
                } else {
                    self.choose(test, db, da)
                }
            }
            (Node::Unary(Unary::Abs, a), Node::Unary(_, da)) => {
                let (test, reversed) = (
                    self.graph.binary(Binary::Less, a, NodeId::ZERO),
                    self.graph.unary(Unary::Neg, da),
                );
                self.choose(test, reversed, da)
            }
            (Node::Select(test, ..), Node::Select(_, yes, no)) => self.choose(test, yes, no),
            (_, same) => self.graph.insert(same),
        }
    }
}
