//! Copies of expressions with some of their nodes replaced.

use super::{Binary, Graph, Interval, Node, NodeId};

/// The most terms of a sum that are rearranged for pairwise summation.
const MAX_PAIRWISE_TERMS: usize = 500;

impl Graph {
    /// Copies `roots` from `source` into this graph. `replace` gets each node's id in `source` and
    /// its operation on the copied arguments, and may return another node to stand for it.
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
                    let copied_index = self.intern_table(source.table(index));
                    Node::Table(copied_index, copies[delay.index()])
                }
                node => node.map(|argument| copies[argument.index()]),
            };
            copies[id.index()] = replace(self, id, node).unwrap_or_else(|| self.insert(node));
        }
        roots.iter().map(|root| copies[root.index()]).collect()
    }

    /// Pairwise summation: a balanced tree of additions, which a processor can do in parallel.
    pub fn sum(&mut self, terms: &[NodeId]) -> NodeId {
        match terms {
            [] => NodeId::ZERO,
            [only] => *only,
            _ => {
                let (first_half, second_half) = terms.split_at(terms.len() / 2);
                let left = self.sum(first_half);
                let right = self.sum(second_half);
                self.add(left, right)
            }
        }
    }

    /// Copies `roots` with each sum of four or more states, such as a population's size, turned
    /// into a pairwise [`Graph::sum`].
    pub fn with_pairwise_sums(&mut self, roots: &[NodeId]) -> Vec<NodeId> {
        let source = self.clone();
        self.copy_from(&source, roots, |graph, id, _| {
            let states = source.summed_states(id)?;
            (states.len() > 3).then(|| graph.sum(&states))
        })
    }

    /// The terms of a node of the form ((a + b) + c) + …, if all of them are states.
    fn summed_states(&self, sum: NodeId) -> Option<Vec<NodeId>> {
        let is_state = |id: NodeId| matches!(self.node(id), Node::State(_));
        let mut terms = Vec::new();
        let mut remaining = sum;
        while let Node::Binary(Binary::Add, earlier, last) = self.node(remaining)
            && is_state(last)
            && terms.len() < MAX_PAIRWISE_TERMS
        {
            terms.push(last);
            remaining = earlier;
        }
        if !is_state(remaining) {
            return None;
        }
        terms.push(remaining);
        terms.reverse();
        Some(terms)
    }

    /// Copies `roots` with (x + y)·z turned into x·z + y·z wherever both products exist already.
    pub(super) fn with_shared_products(&mut self, roots: &[NodeId]) -> Vec<NodeId> {
        let source = self.clone();
        self.copy_from(&source, roots, |graph, _, node| {
            let Node::Binary(Binary::Mul, left, right) = node else {
                return None;
            };
            for (sum, factor) in [(left, right), (right, left)] {
                if let Node::Binary(Binary::Add, x, y) = graph.node(sum)
                    && let Some(first) = source.existing_product(x, factor)
                    && let Some(second) = source.existing_product(y, factor)
                {
                    return Some(graph.add(first, second));
                }
            }
            None
        })
    }

    /// The node a·b or b·a, if the graph has one.
    fn existing_product(&self, a: NodeId, b: NodeId) -> Option<NodeId> {
        let find = |left, right| self.ids.get(&Node::Binary(Binary::Mul, left, right));
        find(a, b).or_else(|| find(b, a)).copied()
    }

    /// Partial evaluation: copies `roots` with numbers for the parameters, and for whatever is
    /// then constant at all times from 0 on. What still uses time really does change with it.
    pub fn specialise(
        &mut self,
        source: &Graph,
        roots: &[NodeId],
        parameters: &[f64],
    ) -> Vec<NodeId> {
        let ranges = source.ranges(parameters, Interval::new(0.0, f64::INFINITY));
        self.copy_from(source, roots, |graph, id, _| {
            let value = ranges[id.index()].as_point()?;
            Some(graph.constant(value))
        })
    }
}
