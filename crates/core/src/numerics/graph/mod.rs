//! One shared expression graph, from which rates and their exact derivatives both come.
//!
//! A node is stored once, after its arguments, so every pass is a loop and none recurses.

mod batches;
pub mod compile;
mod delay;
mod derivative;
mod interval;
mod op;
mod recurrence;
mod remainder;
mod rewrite;
mod sine;
mod table;
mod tape;
pub mod terms;
mod update;
mod wasm;

pub use derivative::Gradient;
pub use interval::Interval;
pub use op::{Binary, Unary};
pub use recurrence::{ORDER_INPUTS, Recurrence};
pub use table::Table;
pub use tape::{Evaluator, Tape};
pub use update::Update;

use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The place of a node in its graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u32);

impl NodeId {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// The bits of a number, so that nodes can be hashed.
    Const(u64),
    Time,
    /// One of the graph's tables, at the time less a delay that stays the same in a run.
    Table(usize, NodeId),
    Param(usize),
    State(usize),
    Unary(Unary, NodeId),
    Binary(Binary, NodeId, NodeId),
    /// A test, the value if it holds and the value if not.
    Select(NodeId, NodeId, NodeId),
}

impl Node {
    pub fn arguments(self) -> impl Iterator<Item = NodeId> {
        let (ids, count) = match self {
            Self::Unary(_, a) | Self::Table(_, a) => ([a; 3], 1),
            Self::Binary(_, a, b) => ([a, b, b], 2),
            Self::Select(test, a, b) => ([test, a, b], 3),
            _ => ([NodeId::ZERO; 3], 0),
        };
        ids.into_iter().take(count)
    }

    /// The same operation on other arguments.
    pub fn map(self, mut to: impl FnMut(NodeId) -> NodeId) -> Self {
        match self {
            Self::Unary(op, a) => Self::Unary(op, to(a)),
            Self::Binary(op, a, b) => Self::Binary(op, to(a), to(b)),
            Self::Select(test, a, b) => Self::Select(to(test), to(a), to(b)),
            Self::Table(index, delay) => Self::Table(index, to(delay)),
            leaf => leaf,
        }
    }

    /// The value of a constant or an operation; `None` for an input.
    pub fn apply(self, value: impl Fn(NodeId) -> f64) -> Option<f64> {
        match self {
            Self::Const(bits) => Some(f64::from_bits(bits)),
            Self::Unary(op, a) => Some(op.apply(value(a))),
            Self::Binary(op, a, b) => Some(op.apply(value(a), value(b))),
            Self::Select(test, a, b) => Some(op::select(value(test), value(a), value(b))),
            Self::Time | Self::Table(..) | Self::Param(_) | Self::State(_) => None,
        }
    }
}

/// The kinds of input that a node depends on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Uses {
    pub time: bool,
    pub state: bool,
    pub param: bool,
}

impl Uses {
    /// Whether the value can change during a run.
    pub fn varies(self) -> bool {
        self.time || self.state
    }

    pub fn time_only(self) -> bool {
        self.time && !self.state
    }
}

#[derive(Clone, Debug)]
pub struct Graph {
    nodes: Vec<Node>,
    uses: Vec<Uses>,
    ids: FxHashMap<Node, NodeId>,
    tables: Vec<Arc<Table>>,
    /// The place of each table, by its address.
    table_places: FxHashMap<usize, usize>,
}

impl Default for Graph {
    fn default() -> Self {
        let (nodes, uses, ids, tables, table_places) = Default::default();
        let mut graph = Self {
            nodes,
            uses,
            ids,
            tables,
            table_places,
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

    pub fn uses(&self, id: NodeId) -> Uses {
        self.uses[id.index()]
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

    pub fn table(&self, place: usize) -> &Arc<Table> {
        &self.tables[place]
    }

    /// The index of a table, which joins the graph's own.
    fn index_of(&mut self, table: &Arc<Table>) -> usize {
        *self
            .table_places
            .entry(Arc::as_ptr(table).addr())
            .or_insert_with(|| {
                self.tables.push(Arc::clone(table));
                self.tables.len() - 1
            })
    }

    pub fn look_up(&mut self, table: &Arc<Table>) -> NodeId {
        self.look_up_earlier(table, NodeId::ZERO)
    }

    pub fn look_up_earlier(&mut self, table: &Arc<Table>, delay: NodeId) -> NodeId {
        let index = self.index_of(table);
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

    /// Adds a node, or finds a simpler or existing one with the same value.
    pub fn insert(&mut self, node: Node) -> NodeId {
        self.simplify(node).unwrap_or_else(|| self.intern(node))
    }

    fn simplify(&mut self, node: Node) -> Option<NodeId> {
        use NodeId as Id;
        if node.arguments().all(|id| self.as_constant(id).is_some()) {
            // 1/0 and its kin stay as written, so that a message can name them.
            let value = node.apply(|id| self.as_constant(id).unwrap_or(f64::NAN))?;
            return value.is_finite().then(|| self.constant(value));
        }
        let unfolded =
            |id: NodeId| self.uses(id) == Uses::default() && self.as_constant(id).is_none();
        match node {
            Node::Select(Id::ONE, taken, _) | Node::Select(Id::ZERO, _, taken) => Some(taken),
            _ if node.arguments().any(unfolded) => None,
            Node::Select(_, a, b) if a == b => Some(a),
            Node::Binary(op, a, b) => match (op, a, b) {
                (Binary::Add, Id::ZERO, x) | (Binary::Add | Binary::Sub, x, Id::ZERO) => Some(x),
                (Binary::Sub, Id::ZERO, x) => Some(self.unary(Unary::Neg, x)),
                (Binary::Mul | Binary::Div, Id::ZERO, _) | (Binary::Mul, _, Id::ZERO) => {
                    Some(Id::ZERO)
                }
                (Binary::Mul, Id::ONE, x)
                | (Binary::Mul | Binary::Div | Binary::Pow, x, Id::ONE) => Some(x),
                (Binary::Pow, _, Id::ZERO) => Some(Id::ONE),
                (Binary::Pow, x, power) if self.as_constant(power) == Some(2.0) => {
                    Some(self.mul(x, x))
                }
                (Binary::Sub | Binary::Less, x, y) if x == y => Some(Id::ZERO),
                _ => None,
            },
            _ => None,
        }
    }

    fn intern(&mut self, node: Node) -> NodeId {
        if let Some(&id) = self.ids.get(&node) {
            return id;
        }
        let own = Uses {
            time: matches!(node, Node::Time | Node::Table(..)),
            state: matches!(node, Node::State(_)),
            param: matches!(node, Node::Param(_)),
        };
        let uses = node
            .arguments()
            .map(|id| self.uses(id))
            .fold(own, |a, b| Uses {
                time: a.time || b.time,
                state: a.state || b.state,
                param: a.param || b.param,
            });
        let id = NodeId(self.nodes.len() as u32);
        self.nodes.push(node);
        self.uses.push(uses);
        self.ids.insert(node, id);
        id
    }

    /// Every node, arguments first.
    pub fn ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    /// The nodes that `roots` need, arguments first.
    pub fn reachable(&self, roots: &[NodeId]) -> Vec<NodeId> {
        let mut seen = vec![false; self.len()];
        let mut waiting = roots.to_vec();
        while let Some(id) = waiting.pop() {
            if !std::mem::replace(&mut seen[id.index()], true) {
                waiting.extend(self.node(id).arguments());
            }
        }
        self.ids().filter(|id| seen[id.index()]).collect()
    }

    /// The states that `roots` read.
    pub fn states_in(&self, roots: &[NodeId]) -> Vec<usize> {
        let state = |id| match self.node(id) {
            Node::State(index) => Some(index),
            _ => None,
        };
        self.reachable(roots)
            .into_iter()
            .filter_map(state)
            .collect()
    }

    /// The value of every node at one point. Plain and slow: a [`Tape`] serves repeated work.
    pub fn values(&self, parameters: &[f64], t: f64, state: &[f64]) -> Vec<f64> {
        self.values_with(t, state, |index, _| parameters.get(index).copied())
    }

    /// The same, where `parameter` gives each parameter's value from those of the nodes before it.
    pub fn values_with(
        &self,
        t: f64,
        state: &[f64],
        parameter: impl Fn(usize, &[f64]) -> Option<f64>,
    ) -> Vec<f64> {
        let mut values: Vec<f64> = Vec::with_capacity(self.len());
        for &node in &self.nodes {
            let value = match node {
                Node::Time => Some(t),
                Node::Table(index, delay) => {
                    Some(self.tables[index].delayed(values[delay.index()]).at(t))
                }
                Node::Param(index) => parameter(index, &values),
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
