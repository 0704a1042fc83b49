//! Remainders, which are built on `floor`.

use super::{Binary, Graph, Node, NodeId, Unary};

impl Graph {
    /// a − b·floor(a/b).
    pub fn remainder(&mut self, a: NodeId, b: NodeId) -> NodeId {
        let quotient = self.div(a, b);
        let count = self.unary(Unary::Floor, quotient);
        let whole = self.mul(b, count);
        self.sub(a, whole)
    }

    /// Whether a node has that form, however it came to be written.
    pub fn is_remainder(&self, id: NodeId) -> bool {
        let Node::Binary(Binary::Sub, a, whole) = self.node(id) else {
            return false;
        };
        let counts = |count: NodeId, b: NodeId| matches!(self.node(count), Node::Unary(Unary::Floor, own) if self.node(own) == Node::Binary(Binary::Div, a, b));
        match self.node(whole) {
            Node::Unary(Unary::Floor, own) => own == a,
            Node::Binary(Binary::Mul, x, y) => counts(x, y) || counts(y, x),
            _ => false,
        }
    }

    /// What changes sign exactly where a floor jumps: ½ where it is odd, and −½ where it is even.
    pub fn parity(&mut self, floor: NodeId) -> NodeId {
        let [two, half] = [2.0, 0.5].map(|value| self.constant(value));
        let odd = self.remainder(floor, two);
        self.sub(odd, half)
    }
}
