//! Remainders, which are built on `floor`.

use super::{Binary, Graph, Node, NodeId, Unary};

impl Graph {
    /// The remainder of floored division, a − b·floor(a/b).
    pub fn remainder(&mut self, dividend: NodeId, divisor: NodeId) -> NodeId {
        let quotient = self.div(dividend, divisor);
        let whole_quotient = self.unary(Unary::Floor, quotient);
        let multiple = self.mul(divisor, whole_quotient);
        self.sub(dividend, multiple)
    }

    /// Whether a node has the form a − b·floor(a/b) or a − floor(a), however it was written.
    pub fn is_remainder(&self, id: NodeId) -> bool {
        let Node::Binary(Binary::Sub, dividend, multiple) = self.node(id) else {
            return false;
        };
        match self.node(multiple) {
            Node::Unary(Unary::Floor, argument) => argument == dividend,
            Node::Binary(Binary::Mul, left, right) => {
                self.is_floored_quotient(left, dividend, right)
                    || self.is_floored_quotient(right, dividend, left)
            }
            _ => false,
        }
    }

    fn is_floored_quotient(&self, id: NodeId, dividend: NodeId, divisor: NodeId) -> bool {
        let Node::Unary(Unary::Floor, quotient) = self.node(id) else {
            return false;
        };
        self.node(quotient) == Node::Binary(Binary::Div, dividend, divisor)
    }

    /// ½ where `floor` is odd and −½ where it is even, so the sign changes exactly at its jumps.
    pub fn parity(&mut self, floor: NodeId) -> NodeId {
        let two = self.constant(2.0);
        let half = self.constant(0.5);
        let is_odd = self.remainder(floor, two);
        self.sub(is_odd, half)
    }
}
