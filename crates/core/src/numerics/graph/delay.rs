//! Functions of time that are read some days earlier.

use super::{Binary, Graph, Node, NodeId, Table, Unary};
use rustc_hash::FxHashMap;

impl Graph {
    /// The days by which a node is behind the time, if it is the time less something that stays the same in a run.
    pub fn delay_of(&mut self, time: NodeId) -> Option<NodeId> {
        let mut slopes: FxHashMap<NodeId, f64> = FxHashMap::default();
        for id in self.reachable(&[time]) {
            let slope = match self.node(id) {
                _ if !self.uses(id).varies() => 0.0,
                Node::Time => 1.0,
                Node::Unary(Unary::Neg, a) => -slopes[&a],
                Node::Binary(op @ (Binary::Add | Binary::Sub), a, b) => {
                    op.apply(slopes[&a], slopes[&b])
                }
                Node::Binary(Binary::Mul, a, b) if !self.uses(a).varies() => {
                    self.as_constant(a)? * slopes[&b]
                }
                Node::Binary(op @ (Binary::Mul | Binary::Div), a, b) => {
                    op.apply(slopes[&a], self.as_constant(b)?)
                }
                _ => return None,
            };
            slopes.insert(id, slope);
        }
        if (slopes[&time] - 1.0).abs() > 1e-12 {
            return None;
        }
        let on_day_0 = self.rebuilt(time, |_, node| (node == Node::Time).then_some(NodeId::ZERO));
        Some(self.unary(Unary::Neg, on_day_0))
    }

    /// A node as it was so many days earlier.
    pub fn delayed(&mut self, root: NodeId, days: NodeId) -> NodeId {
        self.rebuilt(root, |graph, node| match node {
            Node::Time => {
                let now = graph.insert(Node::Time);
                Some(graph.sub(now, days))
            }
            Node::Table(index, delay) => {
                let delay = graph.add(delay, days);
                Some(graph.insert(Node::Table(index, delay)))
            }
            _ => None,
        })
    }

    /// [`Graph::copy_from`] within one graph.
    fn rebuilt(
        &mut self,
        root: NodeId,
        replace: impl Fn(&mut Self, Node) -> Option<NodeId>,
    ) -> NodeId {
        let mut copies: FxHashMap<NodeId, NodeId> = FxHashMap::default();
        for id in self.reachable(&[root]) {
            let node = self.node(id).map(|argument| copies[&argument]);
            copies.insert(id, replace(self, node).unwrap_or_else(|| self.insert(node)));
        }
        copies[&root]
    }

    /// Each table that some node reads, with that node's delay at these values of the parameters.
    pub fn tables_read(&self, parameters: &[f64]) -> Vec<Table> {
        let values = if self.has_tables() {
            self.values(parameters, 0.0, &[])
        } else {
            return Vec::new();
        };
        let read = |node: &Node| match *node {
            Node::Table(index, delay) => Some(self.tables[index].delayed(values[delay.index()])),
            _ => None,
        };
        self.nodes.iter().filter_map(read).collect()
    }
}
