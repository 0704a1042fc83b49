//! Where an expression is written, and which one turned good numbers into an infinity or a NaN.

use super::Model;
use crate::messages::{Fault, FaultKind};
use crate::numerics::graph::{Binary, Node, NodeId, Unary};

/// A stretch of one line. Lines and columns count from 1, in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub line: usize,
    pub column: usize,
    pub length: usize,
}

impl Span {
    pub(crate) const START: Self = Self {
        line: 1,
        column: 1,
        length: 1,
    };

    /// From the start of this span to the end of a later one. If that is on a later line, it runs on past its own.
    pub(crate) fn to(self, last: Self) -> Self {
        let length = (last.line == self.line).then(|| last.column + last.length - self.column);
        Self {
            length: length.unwrap_or(QUOTED_LENGTH + 1),
            ..self
        }
    }
}

/// Characters of an expression that a message quotes.
const QUOTED_LENGTH: usize = 80;

impl Model {
    /// The cause of the first of `roots` that is not finite, given the value of every node.
    pub(crate) fn fault(&self, values: &[f64], roots: &[NodeId]) -> Option<Fault> {
        let value = |id: NodeId| values[id.index()];
        let is_bad = |id: &NodeId| !value(*id).is_finite();
        let mut culprit = roots.iter().copied().find(is_bad)?;
        loop {
            let cause = match self.graph.node(culprit) {
                Node::Select(test, yes, no) if !is_bad(&test) => {
                    Some(if value(test) == 0.0 { no } else { yes })
                }
                node => node.arguments().find(is_bad),
            };
            let Some(cause) = cause else { break };
            culprit = cause;
        }
        let kind = match self.graph.node(culprit) {
            Node::Binary(Binary::Div, _, divisor) if value(divisor) == 0.0 => {
                FaultKind::DivisionByZero
            }
            Node::Binary(Binary::Pow, base, _) if value(base) == 0.0 => FaultKind::DivisionByZero,
            Node::Binary(Binary::Pow, ..) if value(culprit).is_nan() => FaultKind::RootOfNegative,
            Node::Unary(Unary::Sqrt, _) => FaultKind::RootOfNegative,
            Node::Unary(Unary::Log, _) => FaultKind::LogarithmOfNonPositive,
            Node::Unary(..) | Node::Binary(..) => FaultKind::Overflow,
            _ => return None,
        };
        let span = self.origins.get(&culprit)?;
        let line = self.text.split('\n').nth(span.line - 1)?;
        let mut expression: String = line
            .chars()
            .skip(span.column - 1)
            .take(span.length.min(QUOTED_LENGTH))
            .collect();
        if span.length > QUOTED_LENGTH {
            expression.push('…');
        }
        Some(Fault {
            kind,
            line: span.line,
            expression,
        })
    }

    /// The cause of the first flow that has no value at this moment and state.
    pub(crate) fn flow_fault(&self, parameters: &[f64], t: f64, state: &[f64]) -> Option<Fault> {
        let rates: Vec<NodeId> = self.flows.iter().map(|flow| flow.rate).collect();
        self.fault(&self.graph.values(parameters, t, state), &rates)
    }
}
