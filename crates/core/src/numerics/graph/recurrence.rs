//! Automatic differentiation in Taylor mode: the coefficients of each order follow from those of
//! lower orders (Jorba and Zou 2005).
//!
//! The coefficient of order k of a product ab is a₀bₖ + aₖb₀ plus the inner sum of aⱼbₖ₋ⱼ over
//! 0 < j < k. Quotients and functions have similar rules. The inner sums need only lower orders,
//! so the caller computes them all together, and the rest is one tape for every order.

use super::{Binary, Graph, Node, NodeId, Tape, Unary};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::sync::Arc;

/// The number of inputs that describe the order k: the coefficient of time, k, 1/k, and a scale
/// for the results.
pub const ORDER_INPUTS: usize = 4;

/// The tapes from which a Taylor integrator gets the coefficients of some rates.
#[derive(Debug)]
pub struct TaylorRecurrence {
    /// From the time and the state, the values of order 0 that `terms` reads.
    pub values: Arc<Tape>,
    /// The tape for one order. Its inputs are the states' coefficients, the order, the inner sums
    /// and the values. Its results are the rates' coefficients times the scale, then the
    /// coefficients of the first and of the second operands of the inner sums.
    pub terms: Arc<Tape>,
    /// The number of inner sums. It and the number of states are padded to whole blocks.
    pub sums: usize,
}

/// How a node's coefficients follow from those of its arguments.
#[derive(Clone, Copy)]
enum Rule {
    /// Without an inner sum.
    Linear,
    Product(NodeId, NodeId),
    Quotient(NodeId, NodeId),
    /// The chain rule for u = f(argument): u′ = `derivative` × argument′.
    Chain {
        argument: NodeId,
        derivative: NodeId,
    },
}

impl TaylorRecurrence {
    /// Whether the state can cause a kink or a narrow pulse, which a series could step over.
    pub fn has_state_events(graph: &Graph, rates: &[NodeId]) -> bool {
        let can_turn_sharply = |node: Node| match node {
            Node::Unary(op, _) => matches!(
                op,
                Unary::Exp | Unary::Abs | Unary::Floor | Unary::Tanh | Unary::Atan
            ),
            Node::Binary(op, ..) => matches!(op, Binary::Min | Binary::Max | Binary::Less),
            _ => false,
        };
        graph
            .reachable(rates)
            .into_iter()
            .any(|id| graph.dependencies(id).state && can_turn_sharply(graph.node(id)))
    }

    /// At a kink, the series follows the branch on which the step starts. `None` if some operation
    /// has no series.
    pub fn new(source: &Graph, rates: &[NodeId], block_size: usize) -> Option<Self> {
        let mut graph = source.clone();
        let rates = graph.with_shared_products(rates);
        let rules = collect_rules(&mut graph, &rates)?;
        let sum_count = rules
            .iter()
            .filter(|(_, rule)| !matches!(rule, Rule::Linear))
            .count();
        let padded_sums = sum_count.next_multiple_of(block_size);
        let padded_states = rates.len().next_multiple_of(block_size);

        let mut builder = Builder::new(graph, padded_states, padded_sums);
        for (id, rule) in rules {
            builder.coefficients[id.index()] = builder.apply_rule(id, rule);
        }
        let results = builder.results(&rates, padded_states, padded_sums);
        let input_count = builder.first_value_input + builder.start_values.len();
        let start_values = Vec::from_iter(builder.start_values);
        Some(Self {
            terms: Tape::new(&builder.graph, &results, input_count),
            values: Tape::new(&builder.graph, &start_values, rates.len()),
            sums: padded_sums,
        })
    }
}

/// The rule of every varying node that is needed, arguments first.
fn collect_rules(graph: &mut Graph, rates: &[NodeId]) -> Option<Vec<(NodeId, Rule)>> {
    // The chain rule needs the series of a derivative, which may need another: sin, cos, −sin.
    const PASSES: usize = 3;
    let mut roots = rates.to_vec();
    let mut rules = Vec::new();
    for _ in 0..PASSES {
        rules.clear();
        for id in graph.reachable(&roots) {
            if !graph.dependencies(id).varies() {
                continue;
            }
            let rule = rule_for(graph, id)?;
            if let Rule::Chain { derivative, .. } = rule {
                roots.push(derivative);
            }
            rules.push((id, rule));
        }
    }
    Some(rules)
}

/// `None` for an `if` that tests the state, and for a power whose exponent varies.
fn rule_for(graph: &mut Graph, id: NodeId) -> Option<Rule> {
    let varies = |id: NodeId| graph.dependencies(id).varies();
    Some(match graph.node(id) {
        Node::Select(test, ..) if graph.dependencies(test).state => return None,
        Node::Binary(Binary::Pow, _, exponent) if varies(exponent) => return None,
        Node::Binary(Binary::Pow, base, exponent) => {
            let lower_power = graph.div(id, base);
            Rule::Chain {
                argument: base,
                derivative: graph.mul(exponent, lower_power),
            }
        }
        Node::Binary(Binary::Mul, a, b) if varies(a) && varies(b) => Rule::Product(a, b),
        Node::Binary(Binary::Div, a, b) if varies(b) => Rule::Quotient(a, b),
        Node::Unary(Unary::Neg | Unary::Abs | Unary::Floor, _) => Rule::Linear,
        Node::Unary(op, argument) => Rule::Chain {
            argument,
            derivative: graph.unary_derivative(id, op, argument, NodeId::ONE),
        },
        _ => Rule::Linear,
    })
}

/// The [`ORDER_INPUTS`] as nodes.
struct OrderInputs {
    time_coefficient: NodeId,
    order: NodeId,
    reciprocal_order: NodeId,
    result_scale: NodeId,
}

/// The two series that an inner sum convolves.
struct InnerSum {
    /// The first series' coefficient of order k.
    first_coefficient: NodeId,
    /// The node whose coefficients are the second series. They may not be built yet.
    second_node: NodeId,
}

/// Builds the expressions for the coefficients of order k. All their inputs are `Node::State`s.
struct Builder {
    graph: Graph,
    /// The coefficient of order k of each original node.
    coefficients: Vec<NodeId>,
    inputs: OrderInputs,
    first_sum_input: usize,
    first_value_input: usize,
    /// The nodes whose values at the start of the step are inputs.
    start_values: IndexSet<NodeId, FxBuildHasher>,
    inner_sums: Vec<InnerSum>,
}

impl Builder {
    fn new(mut graph: Graph, padded_states: usize, padded_sums: usize) -> Self {
        let coefficients = vec![NodeId::ZERO; graph.len()];
        let mut input = |offset: usize| graph.insert(Node::State(padded_states + offset));
        let inputs = OrderInputs {
            time_coefficient: input(0),
            order: input(1),
            reciprocal_order: input(2),
            result_scale: input(3),
        };
        let first_sum_input = padded_states + ORDER_INPUTS;
        Self {
            graph,
            coefficients,
            inputs,
            first_sum_input,
            first_value_input: first_sum_input + padded_sums,
            start_values: IndexSet::default(),
            inner_sums: Vec::new(),
        }
    }

    /// The results of [`TaylorRecurrence::terms`], with each of the three parts padded by zeros.
    fn results(
        &mut self,
        rates: &[NodeId],
        padded_states: usize,
        padded_sums: usize,
    ) -> Vec<NodeId> {
        let mut results = vec![NodeId::ZERO; padded_states + 2 * padded_sums];
        for (result, &rate) in results.iter_mut().zip(rates) {
            let coefficient = self.coefficient(rate);
            *result = self.graph.mul(coefficient, self.inputs.result_scale);
        }
        for (index, sum) in self.inner_sums.iter().enumerate() {
            results[padded_states + index] = sum.first_coefficient;
            results[padded_states + padded_sums + index] = self.coefficient(sum.second_node);
        }
        results
    }

    fn coefficient(&self, id: NodeId) -> NodeId {
        self.coefficients[id.index()]
    }

    /// The input that holds a node's value at the start of the step, its coefficient of order 0.
    fn start_value(&mut self, id: NodeId) -> NodeId {
        if !self.graph.dependencies(id).varies() {
            return id;
        }
        let (index, _) = self.start_values.insert_full(id);
        self.graph
            .insert(Node::State(self.first_value_input + index))
    }

    fn times_start_value(&mut self, coefficient: NodeId, id: NodeId) -> NodeId {
        let start_value = self.start_value(id);
        self.graph.mul(coefficient, start_value)
    }

    fn over_start_value(&mut self, coefficient: NodeId, id: NodeId) -> NodeId {
        let reciprocal = self.graph.div(NodeId::ONE, id);
        self.times_start_value(coefficient, reciprocal)
    }

    /// `yes` or `no`, according to the test at the start of the step.
    fn select_at_start(&mut self, test: NodeId, yes: NodeId, no: NodeId) -> NodeId {
        let test = self.start_value(test);
        self.graph.insert(Node::Select(test, yes, no))
    }

    fn push_inner_sum(&mut self, first_coefficient: NodeId, second_node: NodeId) {
        self.inner_sums.push(InnerSum {
            first_coefficient,
            second_node,
        });
    }

    /// The coefficient uₖ of the node u.
    fn apply_rule(&mut self, u: NodeId, rule: Rule) -> NodeId {
        let sum_input = self.first_sum_input + self.inner_sums.len();
        let inner_sum = self.graph.insert(Node::State(sum_input));
        match rule {
            Rule::Linear => self.linear_coefficient(u),
            // uₖ = aₖb₀ + bₖa₀ + Σ aⱼbₖ₋ⱼ
            Rule::Product(a, b) => {
                self.push_inner_sum(self.coefficient(a), b);
                let ak_b0 = self.times_start_value(self.coefficient(a), b);
                let bk_a0 = self.times_start_value(self.coefficient(b), a);
                self.graph.sum(&[ak_b0, bk_a0, inner_sum])
            }
            // uₖ = (aₖ − Σ bⱼuₖ₋ⱼ − bₖu₀)/b₀
            Rule::Quotient(a, b) => {
                self.push_inner_sum(self.coefficient(b), u);
                let ak_minus_sum = self.graph.sub(self.coefficient(a), inner_sum);
                let bk_u0 = self.times_start_value(self.coefficient(b), u);
                let numerator = self.graph.sub(ak_minus_sum, bk_u0);
                self.over_start_value(numerator, b)
            }
            // With a the argument and d the derivative, uₖ = aₖd₀ + (Σ j·aⱼdₖ₋ⱼ)/k
            Rule::Chain {
                argument,
                derivative,
            } => {
                let ak = self.coefficient(argument);
                let k_ak = self.graph.mul(ak, self.inputs.order);
                self.push_inner_sum(k_ak, derivative);
                let ak_d0 = self.times_start_value(ak, derivative);
                let sum_over_k = self.graph.mul(inner_sum, self.inputs.reciprocal_order);
                self.graph.add(ak_d0, sum_over_k)
            }
        }
    }

    /// The coefficient of a node that is linear in its arguments during a step. A switch keeps its
    /// branch, since no step crosses one.
    fn linear_coefficient(&mut self, id: NodeId) -> NodeId {
        match self.graph.node(id) {
            Node::Time => self.inputs.time_coefficient,
            Node::Table(index, delay) => match self.graph.table_derivative(index, delay) {
                Some(slope) => self.times_start_value(self.inputs.time_coefficient, slope),
                None => NodeId::ZERO,
            },
            Node::Binary(Binary::Less, ..) | Node::Unary(Unary::Floor, _) => NodeId::ZERO,
            Node::Binary(Binary::Mul, a, b) if self.graph.dependencies(a).varies() => {
                self.graph.mul(self.coefficient(a), b)
            }
            Node::Binary(Binary::Mul, a, b) => self.graph.mul(a, self.coefficient(b)),
            Node::Binary(Binary::Div, a, b) => self.over_start_value(self.coefficient(a), b),
            Node::Binary(Binary::Min, a, b) => {
                let a_is_less = self.graph.binary(Binary::Less, a, b);
                self.select_at_start(a_is_less, self.coefficient(a), self.coefficient(b))
            }
            Node::Binary(Binary::Max, a, b) => {
                let a_is_less = self.graph.binary(Binary::Less, a, b);
                self.select_at_start(a_is_less, self.coefficient(b), self.coefficient(a))
            }
            Node::Unary(Unary::Abs, a) => {
                let is_negative = self.graph.binary(Binary::Less, a, NodeId::ZERO);
                let negated = self.graph.unary(Unary::Neg, self.coefficient(a));
                self.select_at_start(is_negative, negated, self.coefficient(a))
            }
            Node::Select(test, yes, no) => {
                self.select_at_start(test, self.coefficient(yes), self.coefficient(no))
            }
            // States, sums, differences and negation.
            node => {
                let on_coefficients = node.map(|argument| self.coefficient(argument));
                self.graph.insert(on_coefficients)
            }
        }
    }
}
