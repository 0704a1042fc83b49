//! Where an expression is written, and which one turned finite numbers into an infinity or a NaN.

use super::Model;
use crate::messages::{Fault, FaultKind};
use crate::numerics::graph::{Binary, Graph, Node, NodeId, Unary};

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

    /// The span from the start of this one to the end of `last`. If that is on a later line, the
    /// result is long enough for a quotation of it to end in an ellipsis.
    pub(crate) fn to(self, last: Self) -> Self {
        let length = if last.line == self.line {
            last.column + last.length - self.column
        } else {
            MAX_QUOTED_LENGTH + 1
        };
        Self { length, ..self }
    }
}

/// The most characters of an expression that a message quotes.
const MAX_QUOTED_LENGTH: usize = 80;

impl Model {
    /// The cause of the first of `roots` that is not finite, given the value of every node.
    pub(crate) fn fault(&self, values: &[f64], roots: &[NodeId]) -> Option<Fault> {
        let source = source_of_non_finite(&self.graph, values, roots)?;
        let kind = fault_kind(&self.graph, values, source)?;
        let span = *self.origins.get(&source)?;
        Some(Fault {
            kind,
            line: span.line,
            expression: self.quote_span(span)?,
        })
    }

    /// The cause of the first flow that has no value at this time and state.
    pub(crate) fn flow_fault(&self, parameters: &[f64], t: f64, state: &[f64]) -> Option<Fault> {
        let values = self.graph.values(parameters, t, state);
        self.fault(&values, &self.flow_rate_nodes())
    }

    fn quote_span(&self, span: Span) -> Option<String> {
        let line = self.text.split('\n').nth(span.line - 1)?;
        let mut quotation: String = line
            .chars()
            .skip(span.column - 1)
            .take(span.length.min(MAX_QUOTED_LENGTH))
            .collect();
        if span.length > MAX_QUOTED_LENGTH {
            quotation.push('…');
        }
        Some(quotation)
    }
}

/// Follows the first root that is not finite down to a node whose arguments are all finite.
fn source_of_non_finite(graph: &Graph, values: &[f64], roots: &[NodeId]) -> Option<NodeId> {
    let is_non_finite = |id: &NodeId| !values[id.index()].is_finite();
    let mut current = roots.iter().copied().find(is_non_finite)?;
    loop {
        let cause = match graph.node(current) {
            // Only the branch that is taken matters.
            Node::Select(test, yes, no) if !is_non_finite(&test) => {
                Some(if values[test.index()] == 0.0 { no } else { yes })
            }
            node => node.arguments().find(is_non_finite),
        };
        match cause {
            Some(argument) => current = argument,
            None => return Some(current),
        }
    }
}

/// Why an operation on finite numbers is not finite; `None` if the node is no operation.
fn fault_kind(graph: &Graph, values: &[f64], id: NodeId) -> Option<FaultKind> {
    let value = |id: NodeId| values[id.index()];
    Some(match graph.node(id) {
        Node::Binary(Binary::Div, _, divisor) if value(divisor) == 0.0 => FaultKind::DivisionByZero,
        Node::Binary(Binary::Pow, base, _) if value(base) == 0.0 => FaultKind::DivisionByZero,
        Node::Binary(Binary::Pow, ..) if value(id).is_nan() => FaultKind::RootOfNegative,
        Node::Unary(Unary::Sqrt, _) => FaultKind::RootOfNegative,
        Node::Unary(Unary::Log, _) => FaultKind::LogarithmOfNonPositive,
        Node::Unary(..) | Node::Binary(..) => FaultKind::Overflow,
        _ => return None,
    })
}
