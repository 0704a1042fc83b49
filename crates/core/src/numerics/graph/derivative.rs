//! Exact derivatives, as further nodes of the same graph.

use super::{Binary, Graph, Node, NodeId, Unary};

/// The derivatives that are not zero, as (column, node), in order of column.
pub type Gradient = Vec<(usize, NodeId)>;

impl Graph {
    /// Differentiates each root by the inputs to which `column` gives a number.
    pub fn gradients(
        &mut self,
        roots: &[NodeId],
        column: impl Fn(Node) -> Option<usize>,
    ) -> Vec<Gradient> {
        let mut known: Vec<Gradient> = vec![Vec::new(); self.len()];
        for id in self.reachable(roots) {
            let node = self.node(id);
            if let Some(column) = column(node) {
                known[id.index()] = vec![(column, NodeId::ONE)];
                continue;
            } else if let (Node::Table(index, delay), Some(column)) = (node, column(Node::Time)) {
                known[id.index()]
                    .extend(self.table_slope(index, delay).map(|slope| (column, slope)));
                continue;
            }
            let mut columns: Vec<usize> = node
                .arguments()
                .flat_map(|argument| &known[argument.index()])
                .map(|entry| entry.0)
                .collect();
            columns.sort_unstable();
            columns.dedup();
            let mut gradient = Vec::with_capacity(columns.len());
            for column in columns {
                let slope = self.chain_rule(id, |argument| {
                    let entries = &known[argument.index()];
                    entries
                        .binary_search_by_key(&column, |entry| entry.0)
                        .map_or(NodeId::ZERO, |at| entries[at].1)
                });
                if slope != NodeId::ZERO {
                    gradient.push((column, slope));
                }
            }
            known[id.index()] = gradient;
        }
        roots
            .iter()
            .map(|root| known[root.index()].clone())
            .collect()
    }

    /// Differentiates each root by the states, and by time in column `states`.
    pub fn state_and_time_gradients(&mut self, roots: &[NodeId], states: usize) -> Vec<Gradient> {
        self.gradients(roots, |node| match node {
            Node::State(index) => Some(index),
            Node::Time => Some(states),
            _ => None,
        })
    }

    pub(super) fn table_slope(&mut self, index: usize, delay: NodeId) -> Option<NodeId> {
        let slopes = self.table(index).slopes()?.clone();
        Some(self.look_up_earlier(&slopes, delay))
    }

    /// The derivative of a node, given those of its arguments.
    fn chain_rule(&mut self, id: NodeId, slope: impl Fn(NodeId) -> NodeId) -> NodeId {
        match self.node(id) {
            Node::Unary(op, a) => self.unary_slope(id, op, a, slope(a)),
            Node::Binary(op, a, b) => self.binary_slope(id, op, (a, slope(a)), (b, slope(b))),
            Node::Select(test, a, b) => self.insert(Node::Select(test, slope(a), slope(b))),
            Node::Table(index, delay) => {
                let in_time = self.table_slope(index, delay).unwrap_or(NodeId::ZERO);
                let backwards = self.unary(Unary::Neg, slope(delay));
                self.mul(in_time, backwards)
            }
            _ => NodeId::ZERO,
        }
    }

    pub(super) fn unary_slope(
        &mut self,
        value: NodeId,
        op: Unary,
        a: NodeId,
        da: NodeId,
    ) -> NodeId {
        match op {
            Unary::Neg => self.unary(Unary::Neg, da),
            Unary::Exp => self.mul(value, da),
            Unary::Log => self.div(da, a),
            Unary::Sqrt => {
                let twice = self.add(value, value);
                self.div(da, twice)
            }
            Unary::Sin => {
                let cosine = self.unary(Unary::Cos, a);
                self.mul(cosine, da)
            }
            Unary::Cos => {
                let sine = self.unary(Unary::Sin, a);
                let product = self.mul(sine, da);
                self.unary(Unary::Neg, product)
            }
            Unary::Floor => NodeId::ZERO,
            Unary::Tanh => {
                let square = self.mul(value, value);
                let slope = self.sub(NodeId::ONE, square);
                self.mul(slope, da)
            }
            Unary::Atan => {
                let square = self.mul(a, a);
                let divisor = self.add(NodeId::ONE, square);
                self.div(da, divisor)
            }
            Unary::Abs => {
                let reversed = self.unary(Unary::Neg, da);
                self.if_less(a, NodeId::ZERO, reversed, da)
            }
        }
    }

    fn binary_slope(
        &mut self,
        value: NodeId,
        op: Binary,
        (a, da): (NodeId, NodeId),
        (b, db): (NodeId, NodeId),
    ) -> NodeId {
        match op {
            Binary::Add | Binary::Sub => self.binary(op, da, db),
            Binary::Mul => {
                let (left, right) = (self.mul(da, b), self.mul(a, db));
                self.add(left, right)
            }
            Binary::Div => {
                let shift = self.mul(value, db);
                let numerator = self.sub(da, shift);
                self.div(numerator, b)
            }
            Binary::Pow => {
                let lower = self.sub(b, NodeId::ONE);
                let power = self.binary(Binary::Pow, a, lower);
                let factor = self.mul(b, power);
                // a⁰ is flat even at a = 0, where the formula gives 0 × ∞.
                let size = self.unary(Unary::Abs, b);
                let factor = self.if_less(NodeId::ZERO, size, factor, NodeId::ZERO);
                let by_base = self.mul(factor, da);
                if db == NodeId::ZERO {
                    return by_base;
                }
                let logarithm = self.unary(Unary::Log, a);
                let factor = self.mul(value, logarithm);
                let factor = self.if_less(NodeId::ZERO, a, factor, NodeId::ZERO);
                let by_exponent = self.mul(factor, db);
                self.add(by_base, by_exponent)
            }
            Binary::Min => self.if_less(a, b, da, db),
            Binary::Max => self.if_less(a, b, db, da),
            Binary::Less => NodeId::ZERO,
        }
    }

    pub fn if_less(&mut self, a: NodeId, b: NodeId, yes: NodeId, no: NodeId) -> NodeId {
        let test = self.binary(Binary::Less, a, b);
        self.insert(Node::Select(test, yes, no))
    }
}
