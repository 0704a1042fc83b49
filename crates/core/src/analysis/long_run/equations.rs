//! A model's rates with time taken out, compiled once for the searches of this module.

use crate::model::Model;
use crate::numerics::graph::{Binary, Graph, Node, NodeId, Tape, Unary};
use std::sync::{Arc, OnceLock};

/// Where an output of a [`JacobianPair`]'s tape belongs.
#[derive(Debug)]
pub struct EntryPosition {
    /// 0 for the first Jacobian of the pair, and 1 for the second.
    pub matrix: usize,
    pub row: usize,
    pub column: usize,
}

/// Two sparse Jacobians by the compartments, which share one tape.
#[derive(Debug)]
pub struct JacobianPair {
    pub tape: Arc<Tape>,
    pub positions: Vec<EntryPosition>,
}

/// The model's equations, with a further parameter for each forcing term: each largest expression
/// of time alone.
#[derive(Debug)]
pub struct AutonomousEquations {
    pub forcing_graph: Graph,
    /// The forcing terms, in `forcing_graph`.
    pub forcing: Vec<NodeId>,
    /// The parameters that they read.
    pub forcing_parameters: Vec<usize>,
    /// Whether the rates are linear in them, so that their means give the mean rates.
    pub is_linear_in_forcing: bool,
    /// Each compartment's net rate, then each one's turnover: the sum of the absolute values of the
    /// rate's terms.
    pub rates: Arc<Tape>,
    /// The Jacobians of the net rates and of the turnovers.
    pub turnover_jacobians: JacobianPair,
    /// The Jacobians of the net rates and of the new infections.
    pub infection_jacobians: JacobianPair,
}

impl Model {
    pub(super) fn autonomous_equations(&self, with_imports: bool) -> &AutonomousEquations {
        let cached = self
            .cache
            .get(<[OnceLock<AutonomousEquations>; 2]>::default);
        cached[usize::from(with_imports)]
            .get_or_init(|| AutonomousEquations::new(self, with_imports))
    }

    /// A graph with the rate of each flow. Without imports, a flow into an infected compartment
    /// loses what it carries when no one is infected.
    pub(crate) fn flow_rates(&self, with_imports: bool) -> (Graph, Vec<NodeId>) {
        let mut graph = self.graph.clone();
        let mut rates: Vec<NodeId> = self.flows.iter().map(|flow| flow.rate).collect();
        if with_imports {
            return (graph, rates);
        }
        let imports = graph.copy_from(&self.graph, &rates, |_, _, node| match node {
            Node::State(compartment) if self.is_infected(compartment) => Some(NodeId::ZERO),
            _ => None,
        });
        for (index, flow) in self.flows.iter().enumerate() {
            if flow.to.is_some_and(|to| self.is_infected(to)) {
                rates[index] = graph.sub(rates[index], imports[index]);
            }
        }
        (graph, rates)
    }
}

impl AutonomousEquations {
    fn new(model: &Model, with_imports: bool) -> Self {
        let size = model.compartments.len();
        let (mut forcing_graph, mut flow_rates) = model.flow_rates(with_imports);
        let as_products = with_reciprocals(&mut forcing_graph, &flow_rates);
        if is_linear_in_forcing(&forcing_graph, &as_products) {
            flow_rates = as_products;
        }
        let (mut graph, autonomous_flows, forcing) =
            separate_forcing(&forcing_graph, &flow_rates, model.parameters.len());

        let net_rates = model.sum_flows(&mut graph, &autonomous_flows, |_| true);
        let mut infections = vec![NodeId::ZERO; size];
        for (flow, &rate) in model.flows.iter().zip(&autonomous_flows) {
            if let Some(to) = flow.to
                && flow.infects
            {
                infections[to] = graph.add(infections[to], rate);
            }
        }
        let turnovers = absolute_term_sums(&mut graph, &net_rates);
        let rates_and_turnovers = [&net_rates[..], &turnovers].concat();

        Self {
            forcing_parameters: parameters_in(&forcing_graph, &forcing),
            is_linear_in_forcing: is_linear_in_forcing(&forcing_graph, &flow_rates),
            rates: Tape::new(&graph, &rates_and_turnovers, size).compiled(),
            turnover_jacobians: JacobianPair::new(&mut graph, &net_rates, &turnovers),
            infection_jacobians: JacobianPair::new(&mut graph, &net_rates, &infections),
            forcing,
            forcing_graph,
        }
    }
}

impl JacobianPair {
    /// `first` and `second` each have one expression for each compartment.
    fn new(graph: &mut Graph, first: &[NodeId], second: &[NodeId]) -> Self {
        let size = first.len();
        let gradients = graph.state_and_time_gradients(&[first, second].concat(), size);
        let mut positions = Vec::new();
        let mut derivatives = Vec::new();
        for (root, gradient) in gradients.iter().enumerate() {
            for &(column, derivative) in gradient {
                positions.push(EntryPosition {
                    matrix: root / size,
                    row: root % size,
                    column,
                });
                derivatives.push(derivative);
            }
        }
        Self {
            tape: Tape::new(graph, &derivatives, size).compiled(),
            positions,
        }
    }
}

/// The parameters that `roots` read.
fn parameters_in(graph: &Graph, roots: &[NodeId]) -> Vec<usize> {
    let mut parameters = Vec::new();
    for id in graph.reachable(roots) {
        if let Node::Param(index) = graph.node(id) {
            parameters.push(index);
        }
    }
    parameters
}

/// Copies `roots` with a new parameter for each largest expression of time alone, numbered from
/// `first_parameter`. Gives the new graph, the new roots, and those expressions in `source`.
pub fn separate_forcing(
    source: &Graph,
    roots: &[NodeId],
    first_parameter: usize,
) -> (Graph, Vec<NodeId>, Vec<NodeId>) {
    let mut forcing = roots.to_vec();
    for id in source.reachable(roots) {
        if source.dependencies(id).state {
            forcing.extend(source.node(id).arguments());
        }
    }
    forcing.retain(|&id| source.dependencies(id).time_only());
    forcing.sort_unstable();
    forcing.dedup();

    let mut graph = Graph::default();
    let autonomous_roots = graph.copy_from(source, roots, |graph, id, _| {
        let term = forcing.binary_search(&id).ok()?;
        Some(graph.insert(Node::Param(first_parameter + term)))
    });
    (graph, autonomous_roots, forcing)
}

/// Copies `roots` with x/f(t) written as x·(1/f(t)), which is linear in a forcing term. Deaths
/// under a seasonal lifespan have that form.
fn with_reciprocals(graph: &mut Graph, roots: &[NodeId]) -> Vec<NodeId> {
    graph.copy_from(&graph.clone(), roots, |graph, _, node| match node {
        Node::Binary(Binary::Div, dividend, divisor)
            if graph.dependencies(dividend).state && graph.dependencies(divisor).time_only() =>
        {
            let reciprocal = graph.div(NodeId::ONE, divisor);
            Some(graph.mul(dividend, reciprocal))
        }
        _ => None,
    })
}

/// Whether each root is a sum of terms that have at most one factor which depends on time.
fn is_linear_in_forcing(graph: &Graph, roots: &[NodeId]) -> bool {
    let uses_time = |id: NodeId| graph.dependencies(id).time;
    let is_linear = |id: NodeId| match graph.node(id) {
        Node::Unary(Unary::Neg, _) | Node::Binary(Binary::Add | Binary::Sub, ..) => true,
        Node::Binary(Binary::Mul, left, right) => !(uses_time(left) && uses_time(right)),
        Node::Binary(Binary::Div, _, divisor) => !uses_time(divisor),
        Node::Select(condition, ..) => !uses_time(condition),
        _ => false,
    };
    graph
        .reachable(roots)
        .into_iter()
        .filter(|&id| uses_time(id) && graph.dependencies(id).state)
        .all(is_linear)
}

/// For each root, the sum of the absolute values of its terms once all brackets are multiplied out.
/// States are taken to be non-negative.
fn absolute_term_sums(graph: &mut Graph, roots: &[NodeId]) -> Vec<NodeId> {
    let mut sums = vec![NodeId::ZERO; graph.len()];
    for id in graph.reachable(roots) {
        sums[id.index()] = absolute_term_sum(graph, id, &sums);
    }
    roots.iter().map(|root| sums[root.index()]).collect()
}

/// The sum of the absolute values of one node's terms, given the `sums` of its arguments.
fn absolute_term_sum(graph: &mut Graph, id: NodeId, sums: &[NodeId]) -> NodeId {
    if !graph.dependencies(id).state {
        return graph.unary(Unary::Abs, id);
    }
    let sum = |argument: NodeId| sums[argument.index()];
    match graph.node(id) {
        Node::Unary(Unary::Neg, argument) => sum(argument),
        // These pass through zero without being a difference.
        Node::Unary(Unary::Log | Unary::Sin | Unary::Cos, _) => {
            let magnitude = graph.unary(Unary::Abs, id);
            graph.add(magnitude, NodeId::ONE)
        }
        Node::Binary(Binary::Add | Binary::Sub, left, right) => graph.add(sum(left), sum(right)),
        Node::Binary(Binary::Mul, left, right) => graph.mul(sum(left), sum(right)),
        Node::Binary(Binary::Div, dividend, divisor) => {
            let divisor = graph.unary(Unary::Abs, divisor);
            graph.div(sum(dividend), divisor)
        }
        Node::Binary(Binary::Pow, base, exponent)
            if graph.as_constant(exponent).is_some_and(|power| power > 0.0) =>
        {
            graph.binary(Binary::Pow, sum(base), exponent)
        }
        Node::Binary(Binary::Pow, ..)
        | Node::Unary(Unary::Floor | Unary::Tanh | Unary::Atan, _) => graph.unary(Unary::Abs, id),
        Node::Binary(Binary::Min, left, right) => graph.if_less(left, right, sum(left), sum(right)),
        Node::Binary(Binary::Max, left, right) => graph.if_less(left, right, sum(right), sum(left)),
        Node::Select(condition, if_true, if_false) => {
            graph.insert(Node::Select(condition, sum(if_true), sum(if_false)))
        }
        _ => id,
    }
}
