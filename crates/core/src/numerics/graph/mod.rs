//! One shared expression graph, from which rates and their exact derivatives both come.
//!
//! The graph is hash-consed: a node is stored once, after its arguments. So common subexpressions
//! are shared, and every pass is a loop in topological order. The order in which nodes are added
//! decides their ids, and through those the order of some sums.

mod batches;
pub mod compile;
mod delay;
mod derivative;
mod evaluator;
mod interval;
pub mod monomial;
mod node;
mod op;
mod recurrence;
mod remainder;
mod rewrite;
mod table;
mod tangent;
mod tape;
pub mod terms;
mod trigonometry;
mod update;
mod wasm;

pub use derivative::Gradient;
pub use evaluator::Evaluator;
pub use interval::Interval;
pub use node::{Dependencies, Node, NodeId};
pub use op::{Binary, Unary};
pub use recurrence::{ORDER_INPUTS, TaylorRecurrence};
pub use table::Table;
pub use tangent::Tangent;
pub use tape::Tape;
pub use update::Update;

use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Graph {
    nodes: Vec<Node>,
    /// The kinds of input that each node depends on.
    dependencies: Vec<Dependencies>,
    ids: FxHashMap<Node, NodeId>,
    tables: Vec<Arc<Table>>,
    /// The index of each table, by its address.
    table_indexes: FxHashMap<usize, usize>,
}

impl Default for Graph {
    /// A graph that holds only [`NodeId::ZERO`] and [`NodeId::ONE`].
    fn default() -> Self {
        let mut graph = Self {
            nodes: Vec::new(),
            dependencies: Vec::new(),
            ids: FxHashMap::default(),
            tables: Vec::new(),
            table_indexes: FxHashMap::default(),
        };
        graph.constant(0.0);
        graph.constant(1.0);
        graph
    }
}

impl Graph {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn node(&self, id: NodeId) -> Node {
        self.nodes[id.index()]
    }

    /// The kinds of input that a node depends on.
    pub fn dependencies(&self, id: NodeId) -> Dependencies {
        self.dependencies[id.index()]
    }

    pub fn as_constant(&self, id: NodeId) -> Option<f64> {
        match self.node(id) {
            Node::Const(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    pub fn constant(&mut self, value: f64) -> NodeId {
        // Adding zero turns -0 into 0.
        self.intern(Node::Const((value + 0.0).to_bits()))
    }

    pub fn has_tables(&self) -> bool {
        !self.tables.is_empty()
    }

    pub fn table(&self, index: usize) -> &Arc<Table> {
        &self.tables[index]
    }

    /// The index of a table, which is added to the graph if it is new.
    fn intern_table(&mut self, table: &Arc<Table>) -> usize {
        let address = Arc::as_ptr(table).addr();
        *self.table_indexes.entry(address).or_insert_with(|| {
            self.tables.push(Arc::clone(table));
            self.tables.len() - 1
        })
    }

    /// The node that reads a table at the current time.
    pub fn look_up(&mut self, table: &Arc<Table>) -> NodeId {
        self.look_up_delayed(table, NodeId::ZERO)
    }

    /// The node that reads a table `delay` days earlier.
    pub fn look_up_delayed(&mut self, table: &Arc<Table>, delay: NodeId) -> NodeId {
        let index = self.intern_table(table);
        self.intern(Node::Table(index, delay))
    }

    pub fn unary(&mut self, op: Unary, a: NodeId) -> NodeId {
        self.insert(Node::Unary(op, a))
    }

    pub fn binary(&mut self, op: Binary, a: NodeId, b: NodeId) -> NodeId {
        self.insert(Node::Binary(op, a, b))
    }

    pub fn add(&mut self, a: NodeId, b: NodeId) -> NodeId {
        self.binary(Binary::Add, a, b)
    }

    pub fn sub(&mut self, a: NodeId, b: NodeId) -> NodeId {
        self.binary(Binary::Sub, a, b)
    }

    pub fn mul(&mut self, a: NodeId, b: NodeId) -> NodeId {
        self.binary(Binary::Mul, a, b)
    }

    pub fn div(&mut self, a: NodeId, b: NodeId) -> NodeId {
        self.binary(Binary::Div, a, b)
    }

    /// `yes` if a < b, and otherwise `no`.
    pub fn if_less(&mut self, a: NodeId, b: NodeId, yes: NodeId, no: NodeId) -> NodeId {
        let test = self.binary(Binary::Less, a, b);
        self.insert(Node::Select(test, yes, no))
    }

    /// Adds a node, or finds a simpler or existing one with the same value.
    pub fn insert(&mut self, node: Node) -> NodeId {
        self.simplify(node).unwrap_or_else(|| self.intern(node))
    }

    /// Constant folding and algebraic identities; `None` if none applies.
    fn simplify(&mut self, node: Node) -> Option<NodeId> {
        if node.arguments().all(|id| self.as_constant(id).is_some()) {
            // An undefined constant such as 1/0 stays as written, so that a message can name it.
            let value = node.apply(|id| self.as_constant(id).unwrap_or(f64::NAN))?;
            return value.is_finite().then(|| self.constant(value));
        }
        match node {
            Node::Select(NodeId::ONE, taken, _) | Node::Select(NodeId::ZERO, _, taken) => {
                Some(taken)
            }
            _ if node.arguments().any(|id| self.is_undefined_constant(id)) => None,
            Node::Select(_, yes, no) if yes == no => Some(yes),
            Node::Binary(op, left, right) => self.simplify_binary(op, left, right),
            _ => None,
        }
    }

    /// Whether a node depends on no input and yet was not folded to a number.
    fn is_undefined_constant(&self, id: NodeId) -> bool {
        self.dependencies(id) == Dependencies::default() && self.as_constant(id).is_none()
    }

    fn simplify_binary(&mut self, op: Binary, left: NodeId, right: NodeId) -> Option<NodeId> {
        use Binary::{Add, Div, Less, Mul, Pow, Sub};
        match (op, left, right) {
            (Add, NodeId::ZERO, _) | (Mul, NodeId::ONE, _) => Some(right),
            (Add | Sub, _, NodeId::ZERO) | (Mul | Div | Pow, _, NodeId::ONE) => Some(left),
            (Sub, NodeId::ZERO, _) => Some(self.unary(Unary::Neg, right)),
            (Mul | Div, NodeId::ZERO, _) | (Mul, _, NodeId::ZERO) => Some(NodeId::ZERO),
            (Pow, _, NodeId::ZERO) => Some(NodeId::ONE),
            (Pow, ..) if self.as_constant(right) == Some(2.0) => Some(self.mul(left, left)),
            (Sub | Less, ..) if left == right => Some(NodeId::ZERO),
            _ => None,
        }
    }

    /// The id of exactly this node, which is added if it is new.
    fn intern(&mut self, node: Node) -> NodeId {
        if let Some(&id) = self.ids.get(&node) {
            return id;
        }
        let mut dependencies = Dependencies::direct(node);
        for argument in node.arguments() {
            dependencies = dependencies.union(self.dependencies(argument));
        }
        let id = NodeId::from_index(self.nodes.len());
        self.nodes.push(node);
        self.dependencies.push(dependencies);
        self.ids.insert(node, id);
        id
    }

    /// Every node, arguments first.
    pub fn ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId::from_index)
    }

    /// The nodes that `roots` need, arguments first.
    pub fn reachable(&self, roots: &[NodeId]) -> Vec<NodeId> {
        let mut is_reached = vec![false; self.len()];
        let mut stack = roots.to_vec();
        while let Some(id) = stack.pop() {
            if !is_reached[id.index()] {
                is_reached[id.index()] = true;
                stack.extend(self.node(id).arguments());
            }
        }
        self.ids().filter(|id| is_reached[id.index()]).collect()
    }

    /// The states that `roots` read.
    pub fn states_in(&self, roots: &[NodeId]) -> Vec<usize> {
        let mut states = Vec::new();
        for id in self.reachable(roots) {
            if let Node::State(index) = self.node(id) {
                states.push(index);
            }
        }
        states
    }

    /// The parameters that `roots` read.
    pub fn parameters_in(&self, roots: &[NodeId]) -> Vec<usize> {
        let mut parameters = Vec::new();
        for id in self.reachable(roots) {
            if let Node::Param(index) = self.node(id) {
                parameters.push(index);
            }
        }
        parameters
    }

    /// The value of every node at one point, with NaN for a missing input. This is the plain and
    /// slow evaluator: use a [`Tape`] for repeated work.
    pub fn values(&self, parameters: &[f64], t: f64, state: &[f64]) -> Vec<f64> {
        self.values_with(t, state, |index, _| parameters.get(index).copied())
    }

    /// [`Graph::values`], where `parameter_value` gives each parameter's value from its index and
    /// the values of the earlier nodes.
    pub fn values_with(
        &self,
        t: f64,
        state: &[f64],
        parameter_value: impl Fn(usize, &[f64]) -> Option<f64>,
    ) -> Vec<f64> {
        let mut values: Vec<f64> = Vec::with_capacity(self.len());
        for &node in &self.nodes {
            let value = match node {
                Node::Time => Some(t),
                Node::Table(index, delay) => {
                    Some(self.tables[index].delayed(values[delay.index()]).at(t))
                }
                Node::Param(index) => parameter_value(index, &values),
                Node::State(index) => state.get(index).copied(),
                _ => node.apply(|id| values[id.index()]),
            };
            values.push(value.unwrap_or(f64::NAN));
        }
        values
    }
}

#[cfg(test)]
mod tests;
