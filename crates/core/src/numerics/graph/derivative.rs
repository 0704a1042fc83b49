//! Symbolic differentiation in forward mode. The derivatives are further nodes of the same graph.

use super::{Binary, Graph, Node, NodeId, Unary};

/// A sparse row of a Jacobian: the derivatives that are not zero, as (column, node), by column.
pub type Gradient = Vec<(usize, NodeId)>;

/// The derivative in one column of a gradient.
fn partial_derivative(gradient: &Gradient, column: usize) -> NodeId {
    let Ok(position) = gradient.binary_search_by_key(&column, |&(column, _)| column) else {
        return NodeId::ZERO;
    };
    let (_, derivative) = gradient[position];
    derivative
}

impl Graph {
    /// Differentiates each root by the inputs to which `column_of` gives a column.
    pub fn gradients(
        &mut self,
        roots: &[NodeId],
        column_of: impl Fn(Node) -> Option<usize>,
    ) -> Vec<Gradient> {
        let mut gradients: Vec<Gradient> = vec![Vec::new(); self.len()];
        for id in self.reachable(roots) {
            let node = self.node(id);
            gradients[id.index()] = if let Some(column) = column_of(node) {
                vec![(column, NodeId::ONE)]
            } else if let Node::Table(index, delay) = node
                && let Some(time_column) = column_of(Node::Time)
            {
                match self.table_derivative(index, delay) {
                    Some(derivative) => vec![(time_column, derivative)],
                    None => Vec::new(),
                }
            } else {
                self.gradient_from_arguments(id, &gradients)
            };
        }
        roots
            .iter()
            .map(|root| gradients[root.index()].clone())
            .collect()
    }

    /// Differentiates each root by the states, and by time in the column after them.
    pub fn state_and_time_gradients(
        &mut self,
        roots: &[NodeId],
        state_count: usize,
    ) -> Vec<Gradient> {
        self.gradients(roots, |node| match node {
            Node::State(index) => Some(index),
            Node::Time => Some(state_count),
            _ => None,
        })
    }

    /// Applies the chain rule in each column in which an argument has a derivative.
    fn gradient_from_arguments(&mut self, id: NodeId, gradients: &[Gradient]) -> Gradient {
        let mut columns: Vec<usize> = self
            .node(id)
            .arguments()
            .flat_map(|argument| &gradients[argument.index()])
            .map(|&(column, _)| column)
            .collect();
        columns.sort_unstable();
        columns.dedup();

        let mut gradient = Vec::with_capacity(columns.len());
        for column in columns {
            let derivative = self.chain_rule(id, |argument| {
                partial_derivative(&gradients[argument.index()], column)
            });
            if derivative != NodeId::ZERO {
                gradient.push((column, derivative));
            }
        }
        gradient
    }

    /// The derivative by time of a table that is read with a delay; `None` if it is zero.
    pub(super) fn table_derivative(&mut self, index: usize, delay: NodeId) -> Option<NodeId> {
        let derivative = self.table(index).derivative()?.clone();
        Some(self.look_up_delayed(&derivative, delay))
    }

    /// The derivative of a node, given those of its arguments.
    pub(super) fn chain_rule(
        &mut self,
        id: NodeId,
        derivative_of: impl Fn(NodeId) -> NodeId,
    ) -> NodeId {
        match self.node(id) {
            Node::Unary(op, a) => self.unary_derivative(id, op, a, derivative_of(a)),
            Node::Binary(op, a, b) => {
                self.binary_derivative(id, op, [a, b], [derivative_of(a), derivative_of(b)])
            }
            Node::Select(test, yes, no) => {
                self.insert(Node::Select(test, derivative_of(yes), derivative_of(no)))
            }
            Node::Table(index, delay) => {
                // The table is read at t − delay.
                let outer = self.table_derivative(index, delay).unwrap_or(NodeId::ZERO);
                let inner = self.unary(Unary::Neg, derivative_of(delay));
                self.mul(outer, inner)
            }
            _ => NodeId::ZERO,
        }
    }

    /// The derivative of `result` = `op`(`a`), where `da` is the derivative of `a`.
    pub(super) fn unary_derivative(
        &mut self,
        result: NodeId,
        op: Unary,
        a: NodeId,
        da: NodeId,
    ) -> NodeId {
        match op {
            Unary::Neg => self.unary(Unary::Neg, da),
            Unary::Exp => self.mul(result, da),
            Unary::Log => self.div(da, a),
            Unary::Sqrt => {
                let twice_root = self.add(result, result);
                self.div(da, twice_root)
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
                let tanh_squared = self.mul(result, result);
                let sech_squared = self.sub(NodeId::ONE, tanh_squared);
                self.mul(sech_squared, da)
            }
            Unary::Atan => {
                let square = self.mul(a, a);
                let divisor = self.add(NodeId::ONE, square);
                self.div(da, divisor)
            }
            Unary::Abs => {
                let minus_da = self.unary(Unary::Neg, da);
                self.if_less(a, NodeId::ZERO, minus_da, da)
            }
        }
    }

    /// The derivative of `result` = `a` `op` `b`, where `da` and `db` are those of `a` and `b`.
    fn binary_derivative(
        &mut self,
        result: NodeId,
        op: Binary,
        [a, b]: [NodeId; 2],
        [da, db]: [NodeId; 2],
    ) -> NodeId {
        match op {
            Binary::Add | Binary::Sub => self.binary(op, da, db),
            Binary::Mul => {
                let through_a = self.mul(da, b);
                let through_b = self.mul(a, db);
                self.add(through_a, through_b)
            }
            Binary::Div => {
                // (a/b)′ = (a′ − (a/b)·b′)/b
                let through_b = self.mul(result, db);
                let numerator = self.sub(da, through_b);
                self.div(numerator, b)
            }
            Binary::Pow => {
                let by_base = self.power_derivative_by_base(a, b);
                let through_base = self.mul(by_base, da);
                if db == NodeId::ZERO {
                    return through_base;
                }
                let by_exponent = self.power_derivative_by_exponent(result, a);
                let through_exponent = self.mul(by_exponent, db);
                self.add(through_base, through_exponent)
            }
            Binary::Min => self.if_less(a, b, da, db),
            Binary::Max => self.if_less(a, b, db, da),
            Binary::Less => NodeId::ZERO,
        }
    }

    /// ∂aᵇ/∂a = b·aᵇ⁻¹. It is 0 for b = 0 even at a = 0, where the formula gives 0 × ∞.
    fn power_derivative_by_base(&mut self, base: NodeId, exponent: NodeId) -> NodeId {
        let lower_exponent = self.sub(exponent, NodeId::ONE);
        let lower_power = self.binary(Binary::Pow, base, lower_exponent);
        let derivative = self.mul(exponent, lower_power);
        let absolute_exponent = self.unary(Unary::Abs, exponent);
        self.if_less(NodeId::ZERO, absolute_exponent, derivative, NodeId::ZERO)
    }

    /// ∂aᵇ/∂b = aᵇ·ln a, which is taken as 0 unless a > 0.
    fn power_derivative_by_exponent(&mut self, power: NodeId, base: NodeId) -> NodeId {
        let logarithm = self.unary(Unary::Log, base);
        let derivative = self.mul(power, logarithm);
        self.if_less(NodeId::ZERO, base, derivative, NodeId::ZERO)
    }
}
