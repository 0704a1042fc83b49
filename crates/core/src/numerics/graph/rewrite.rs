//! Copies of expressions with some of their parts replaced.

use super::{Binary, Graph, Interval, Node, NodeId};

/// The most terms of a sum that are paired.
const LONGEST_SUM: usize = 500;

impl Graph {
    /// Copies `roots` from `source` into this graph. `replace` sees each node's old place and
    /// its form on the new arguments, and may give another node to stand for it.
    pub fn copy_from(
        &mut self,
        source: &Graph,
        roots: &[NodeId],
        mut replace: impl FnMut(&mut Graph, NodeId, Node) -> Option<NodeId>,
    ) -> Vec<NodeId> {
        let mut copies = vec![NodeId::ZERO; source.len()];
        for id in source.reachable(roots) {
            let node = match source.node(id) {
                Node::Table(index, delay) => {
                    Node::Table(self.index_of(source.table(index)), copies[delay.index()])
                }
                node => node.map(|argument| copies[argument.index()]),
            };
            copies[id.index()] = replace(self, id, node).unwrap_or_else(|| self.insert(node));
        }
        roots.iter().map(|root| copies[root.index()]).collect()
    }

    /// A sum in pairs, whose additions a processor can do side by side.
    pub fn sum(&mut self, terms: &[NodeId]) -> NodeId {
        let [_, _, ..] = terms else {
            return terms.first().copied().unwrap_or(NodeId::ZERO);
        };
        let (left, right) = terms.split_at(terms.len() / 2);
        let (left, right) = (self.sum(left), self.sum(right));
        self.add(left, right)
    }

    /// Copies `roots` with each plain sum of states, such as a population's size, made a [`Graph::sum`].
    pub fn with_paired_sums(&mut self, roots: &[NodeId]) -> Vec<NodeId> {
        let source = self.clone();
        self.copy_from(&source, roots, |graph, mut id, _| {
            let is_state = |id: NodeId| matches!(source.node(id), Node::State(_));
            let mut terms = Vec::new();
            while let Node::Binary(Binary::Add, rest, last) = source.node(id)
                && is_state(last)
                && terms.len() < LONGEST_SUM
            {
                terms.push(last);
                id = rest;
            }
            terms.push(id);
            terms.reverse();
            (terms.len() > 3 && is_state(id)).then(|| graph.sum(&terms))
        })
    }

    /// Copies `roots` with (x + y)·z made x·z + y·z wherever both of those products are there already.
    pub fn with_shared_products(&mut self, roots: &[NodeId]) -> Vec<NodeId> {
        let source = self.clone();
        let product = |a, b| {
            [(a, b), (b, a)]
                .into_iter()
                .find_map(|(a, b)| source.ids.get(&Node::Binary(Binary::Mul, a, b)))
        };
        self.copy_from(&source, roots, |graph, _, node| {
            let Node::Binary(Binary::Mul, a, b) = node else {
                return None;
            };
            [(a, b), (b, a)]
                .into_iter()
                .find_map(|(sum, z)| match graph.node(sum) {
                    Node::Binary(Binary::Add, x, y) => {
                        Some(graph.add(*product(x, z)?, *product(y, z)?))
                    }
                    _ => None,
                })
        })
    }

    /// Copies `roots` with numbers in place of the parameters, and in place of whatever is
    /// then constant for all times from 0 on. What still uses time really does change with it.
    pub fn specialise(
        &mut self,
        source: &Graph,
        roots: &[NodeId],
        parameters: &[f64],
    ) -> Vec<NodeId> {
        let ranges = source.ranges(parameters, Interval::new(0.0, f64::INFINITY));
        self.copy_from(source, roots, |graph, id, _| {
            ranges[id.index()]
                .as_point()
                .map(|value| graph.constant(value))
        })
    }
}
