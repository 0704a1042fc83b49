//! A model's rates with time taken out, compiled once for the searches of this module.

use crate::model::Model;
use crate::numerics::graph::{Binary, Graph, Node, NodeId, Tape, Unary};
use std::sync::{Arc, OnceLock};

/// Derivatives by the compartments, each with the matrix, row and column that it belongs in.
#[derive(Debug)]
pub struct Slopes {
    pub tape: Arc<Tape>,
    pub places: Vec<(usize, usize, usize)>,
}

/// Each largest expression of time alone is replaced by a further parameter.
#[derive(Debug)]
pub struct Equations {
    pub source: Graph,
    /// Those expressions, in `source`.
    pub forcing: Vec<NodeId>,
    /// The parameters that they read.
    pub forcing_parameters: Vec<usize>,
    /// Whether the rates are linear in them, so that their means give the mean rates.
    pub is_linear_in_forcing: bool,
    /// Each compartment's rate, then its turnover: the sum of the sizes of the rate's terms.
    pub values: Arc<Tape>,
    /// The Jacobians of the rates and of the turnovers.
    pub balance_slopes: Slopes,
    /// The Jacobians of the rates and of the new infections.
    pub infection_slopes: Slopes,
}

impl Model {
    pub(crate) fn equations(&self, imports: bool) -> &Equations {
        self.cache.get(<[OnceLock<Equations>; 2]>::default)[usize::from(imports)]
            .get_or_init(|| Equations::new(self, imports))
    }

    /// A graph with the rate of each flow, less what it imports if `imports` is false.
    pub(crate) fn flow_rates(&self, imports: bool) -> (Graph, Vec<NodeId>) {
        let mut graph = self.graph.clone();
        let mut rates: Vec<NodeId> = self.flows.iter().map(|flow| flow.rate).collect();
        if !imports {
            let no_one_infected = |_: &mut Graph, _, node| {
                matches!(node, Node::State(i) if self.is_infected(i)).then_some(NodeId::ZERO)
            };
            let imported = graph.copy_from(&self.graph, &rates, no_one_infected);
            for ((rate, import), flow) in rates.iter_mut().zip(imported).zip(&self.flows) {
                if flow.to.is_some_and(|to| self.is_infected(to)) {
                    *rate = graph.sub(*rate, import);
                }
            }
        }
        (graph, rates)
    }
}

impl Equations {
    fn new(model: &Model, imports: bool) -> Self {
        let size = model.compartments.len();
        let (mut source, mut flows) = model.flow_rates(imports);
        let products = with_reciprocals(&mut source, &flows);
        if is_linear_in_time(&source, &products) {
            flows = products;
        }
        let (mut graph, timeless, forcing) =
            separate_forcing(&source, &flows, model.parameters.len());
        let rates = model.sum_flows(&mut graph, &timeless, |_| true);
        let mut infections = vec![NodeId::ZERO; size];
        for (flow, &rate) in model
            .flows
            .iter()
            .zip(&timeless)
            .filter(|(flow, _)| flow.infects)
        {
            flow.to
                .into_iter()
                .for_each(|to| infections[to] = graph.add(infections[to], rate));
        }
        let turnovers = term_sizes(&mut graph, &rates);
        let parameter = |id| {
            if let Node::Param(index) = source.node(id) {
                Some(index)
            } else {
                None
            }
        };
        Self {
            forcing_parameters: source
                .reachable(&forcing)
                .into_iter()
                .filter_map(parameter)
                .collect(),
            is_linear_in_forcing: is_linear_in_time(&source, &flows),
            values: Tape::new(&graph, &[&rates[..], &turnovers].concat(), size).compiled(),
            balance_slopes: Slopes::new(&mut graph, [&rates, &turnovers]),
            infection_slopes: Slopes::new(&mut graph, [&rates, &infections]),
            forcing,
            source,
        }
    }
}

impl Slopes {
    fn new(graph: &mut Graph, roots: [&[NodeId]; 2]) -> Self {
        let size = roots[0].len();
        let gradients = graph.state_and_time_gradients(&roots.concat(), size);
        let entries = gradients.iter().enumerate().flat_map(|(root, gradient)| {
            gradient
                .iter()
                .map(move |&(column, node)| ((root / size, root % size, column), node))
        });
        let (places, nodes): (Vec<_>, Vec<_>) = entries.unzip();
        Self {
            tape: Tape::new(graph, &nodes, size).compiled(),
            places,
        }
    }
}

/// Copies `roots` with parameters from `first` on in place of their largest expressions of time alone.
/// Gives the new graph and roots, and those expressions in `source`.
pub fn separate_forcing(
    source: &Graph,
    roots: &[NodeId],
    first: usize,
) -> (Graph, Vec<NodeId>, Vec<NodeId>) {
    let mixed = source
        .reachable(roots)
        .into_iter()
        .filter(|&id| source.uses(id).state);
    let mut forcing: Vec<NodeId> = mixed
        .flat_map(|id| source.node(id).arguments())
        .chain(roots.iter().copied())
        .filter(|&id| source.uses(id).time_only())
        .collect();
    forcing.sort_unstable();
    forcing.dedup();
    let mut graph = Graph::default();
    let timeless = graph.copy_from(source, roots, |graph, id, _| {
        Some(graph.insert(Node::Param(first + forcing.binary_search(&id).ok()?)))
    });
    (graph, timeless, forcing)
}

/// Copies `roots` with x/f(t) made x·(1/f(t)), as of deaths under a lifespan that follows the seasons.
fn with_reciprocals(graph: &mut Graph, roots: &[NodeId]) -> Vec<NodeId> {
    graph.copy_from(&graph.clone(), roots, |graph, _, node| match node {
        Node::Binary(Binary::Div, a, b) if graph.uses(a).state && graph.uses(b).time_only() => {
            let reciprocal = graph.div(NodeId::ONE, b);
            Some(graph.mul(a, reciprocal))
        }
        _ => None,
    })
}

/// Whether each root is a sum of terms that have at most one factor which depends on time.
fn is_linear_in_time(graph: &Graph, roots: &[NodeId]) -> bool {
    let timed = |id: NodeId| graph.uses(id).time;
    graph
        .reachable(roots)
        .into_iter()
        .filter(|&id| timed(id) && graph.uses(id).state)
        .all(|id| match graph.node(id) {
            Node::Unary(Unary::Neg, _) | Node::Binary(Binary::Add | Binary::Sub, ..) => true,
            Node::Binary(Binary::Mul, a, b) => !(timed(a) && timed(b)),
            Node::Binary(Binary::Div, _, divisor) | Node::Select(divisor, ..) => !timed(divisor),
            _ => false,
        })
}

/// For each root, the sum of the sizes of its terms once all brackets are multiplied out.
fn term_sizes(graph: &mut Graph, roots: &[NodeId]) -> Vec<NodeId> {
    let mut sizes = vec![NodeId::ZERO; graph.len()];
    for id in graph.reachable(roots) {
        let size = |id: NodeId| sizes[id.index()];
        sizes[id.index()] = match graph.node(id) {
            _ if !graph.uses(id).state => graph.unary(Unary::Abs, id),
            Node::Unary(Unary::Neg, a) => size(a),
            // These pass through zero without being a difference.
            Node::Unary(Unary::Log | Unary::Sin | Unary::Cos, _) => {
                let own = graph.unary(Unary::Abs, id);
                graph.add(own, NodeId::ONE)
            }
            Node::Binary(Binary::Add | Binary::Sub, a, b) => graph.add(size(a), size(b)),
            Node::Binary(Binary::Mul, a, b) => graph.mul(size(a), size(b)),
            Node::Binary(Binary::Div, a, b) => {
                let divisor = graph.unary(Unary::Abs, b);
                graph.div(size(a), divisor)
            }
            Node::Binary(Binary::Pow, a, b)
                if graph.as_constant(b).is_some_and(|power| power > 0.0) =>
            {
                graph.binary(Binary::Pow, size(a), b)
            }
            Node::Binary(Binary::Pow, ..)
            | Node::Unary(Unary::Floor | Unary::Tanh | Unary::Atan, _) => {
                graph.unary(Unary::Abs, id)
            }
            Node::Binary(Binary::Min, a, b) => graph.if_less(a, b, size(a), size(b)),
            Node::Binary(Binary::Max, a, b) => graph.if_less(a, b, size(b), size(a)),
            Node::Select(test, a, b) => graph.insert(Node::Select(test, size(a), size(b))),
            _ => id,
        };
    }
    roots.iter().map(|root| sizes[root.index()]).collect()
}
