//! Functions of time that are read some days earlier.

use super::{Binary, Graph, Node, NodeId, Table, Unary};
use rustc_hash::FxHashMap;

impl Graph {
    /// The delay d, if `time` has the form t − d with d constant during a run.
    pub fn delay_of(&mut self, time: NodeId) -> Option<NodeId> {
        let slope = self.constant_slope_in_time(time)?;
        if (slope - 1.0).abs() > 1e-12 {
            return None;
        }
        let on_day_0 =
            self.substitute(time, |_, node| (node == Node::Time).then_some(NodeId::ZERO));
        Some(self.unary(Unary::Neg, on_day_0))
    }

    /// The number a, if `root` has the form a·t + b with b constant during a run.
    fn constant_slope_in_time(&self, root: NodeId) -> Option<f64> {
        let mut slopes: FxHashMap<NodeId, f64> = FxHashMap::default();
        for id in self.reachable(&[root]) {
            let slope = match self.node(id) {
                _ if !self.dependencies(id).varies() => 0.0,
                Node::Time => 1.0,
                Node::Unary(Unary::Neg, argument) => -slopes[&argument],
                Node::Binary(op @ (Binary::Add | Binary::Sub), left, right) => {
                    op.apply(slopes[&left], slopes[&right])
                }
                Node::Binary(Binary::Mul, left, right) if !self.dependencies(left).varies() => {
                    self.as_constant(left)? * slopes[&right]
                }
                Node::Binary(op @ (Binary::Mul | Binary::Div), left, right) => {
                    op.apply(slopes[&left], self.as_constant(right)?)
                }
                _ => return None,
            };
            slopes.insert(id, slope);
        }
        Some(slopes[&root])
    }

    /// The expression `root` with t − `days` for t.
    pub fn delayed(&mut self, root: NodeId, days: NodeId) -> NodeId {
        self.substitute(root, |graph, node| match node {
            Node::Time => {
                let now = graph.insert(Node::Time);
                Some(graph.sub(now, days))
            }
            Node::Table(index, delay) => {
                let total_delay = graph.add(delay, days);
                Some(graph.insert(Node::Table(index, total_delay)))
            }
            _ => None,
        })
    }

    /// [`Graph::copy_from`] within one graph.
    fn substitute(
        &mut self,
        root: NodeId,
        replace: impl Fn(&mut Self, Node) -> Option<NodeId>,
    ) -> NodeId {
        let mut copies: FxHashMap<NodeId, NodeId> = FxHashMap::default();
        for id in self.reachable(&[root]) {
            let node = self.node(id).map(|argument| copies[&argument]);
            let copy = replace(self, node).unwrap_or_else(|| self.insert(node));
            copies.insert(id, copy);
        }
        copies[&root]
    }

    /// Each table that some node reads, shifted by that node's delay at these parameter values.
    pub fn tables_read(&self, parameters: &[f64]) -> Vec<Table> {
        if !self.has_tables() {
            return Vec::new();
        }
        let values = self.values(parameters, 0.0, &[]);
        let mut tables = Vec::new();
        for &node in &self.nodes {
            if let Node::Table(index, delay) = node {
                tables.push(self.tables[index].delayed(values[delay.index()]));
            }
        }
        tables
    }
}
