//! Directional derivatives in forward mode, with a record of where they do not exist.

use super::{Binary, Graph, Node, NodeId, Unary};

/// How an expression changes along one direction of its inputs.
#[derive(Clone, Copy, Debug)]
pub struct Tangent {
    pub derivative: NodeId,
    /// Above zero where a `min`, `max` or `abs` is exactly at a kink, and its two sides have
    /// different derivatives.
    pub kink: NodeId,
    /// Whether the direction moves an `if`, a `floor` or the delay of a table. The expression may
    /// then jump, which `derivative` does not show.
    pub may_jump: bool,
}

impl Tangent {
    const ZERO: Self = Self {
        derivative: NodeId::ZERO,
        kink: NodeId::ZERO,
        may_jump: false,
    };

    pub fn is_zero(self) -> bool {
        self.derivative == NodeId::ZERO && self.kink == NodeId::ZERO && !self.may_jump
    }
}

impl Graph {
    /// The tangent of each root. `seed` gives the derivative of each input that moves.
    pub fn tangents(
        &mut self,
        roots: &[NodeId],
        seed: impl Fn(Node) -> Option<Node>,
    ) -> Vec<Tangent> {
        let mut tangents = vec![Tangent::ZERO; self.len()];
        for id in self.reachable(roots) {
            tangents[id.index()] = match seed(self.node(id)) {
                Some(derivative) => Tangent {
                    derivative: self.insert(derivative),
                    ..Tangent::ZERO
                },
                None => self.tangent_from_arguments(id, &tangents),
            };
        }
        roots.iter().map(|root| tangents[root.index()]).collect()
    }

    /// A tangent's derivative, or NaN wherever that may not exist.
    pub fn derivative_or_nan(&mut self, tangent: Tangent) -> NodeId {
        let nan = self.constant(f64::NAN);
        if tangent.may_jump {
            return nan;
        }
        self.if_less(NodeId::ZERO, tangent.kink, nan, tangent.derivative)
    }

    fn tangent_from_arguments(&mut self, id: NodeId, tangents: &[Tangent]) -> Tangent {
        let node = self.node(id);
        let moves = |argument: NodeId| !tangents[argument.index()].is_zero();
        if !node.arguments().any(moves) {
            return Tangent::ZERO;
        }
        let derivative_of = |argument: NodeId| tangents[argument.index()].derivative;
        let mut may_jump = match node {
            Node::Binary(Binary::Less, ..) | Node::Unary(Unary::Floor, _) | Node::Table(..) => true,
            Node::Select(test, ..) => moves(test),
            _ => false,
        };
        let mut kink = self.kink_of(node, derivative_of);
        for argument in node.arguments() {
            may_jump |= tangents[argument.index()].may_jump;
            kink = self.add(kink, tangents[argument.index()].kink);
        }
        Tangent {
            derivative: self.chain_rule(id, derivative_of),
            kink,
            may_jump,
        }
    }

    /// [`Tangent::kink`] for one operation, apart from its arguments.
    fn kink_of(&mut self, node: Node, derivative_of: impl Fn(NodeId) -> NodeId) -> NodeId {
        let [left, right] = match node {
            Node::Binary(Binary::Min | Binary::Max, left, right) => [left, right],
            Node::Unary(Unary::Abs, argument) => [argument, NodeId::ZERO],
            _ => return NodeId::ZERO,
        };
        let gap = self.sub(left, right);
        let distance = self.unary(Unary::Abs, gap);
        let gap_derivative = self.sub(derivative_of(left), derivative_of(right));
        let disagreement = self.unary(Unary::Abs, gap_derivative);
        self.if_less(NodeId::ZERO, distance, NodeId::ZERO, disagreement)
    }
}
