//! Lowers the operations of the AST to nodes of the expression graph.
//!
//! The order in which nodes are added decides their ids, and so can change how results are rounded.

use super::curve;
use super::syntax::{Composite, Term};
use crate::numerics::graph::{Binary, Graph, Node, NodeId, Unary};
use std::f64::consts::LN_10;

/// The node of a number or an operation, given the nodes of the earlier terms. A condition is 1 or
/// 0.
///
/// Returns `None` for a term that needs a scope, and for a delay that changes during a run.
pub fn lower_term(graph: &mut Graph, term: &Term, nodes: &[NodeId]) -> Option<NodeId> {
    let node = match *term {
        Term::Number(number) => graph.constant(number),
        Term::Unary(operator, operand) => graph.unary(operator, nodes[operand]),
        Term::Binary(operator, left, right) => graph.binary(operator, nodes[left], nodes[right]),
        Term::Composite(function, ref arguments) => {
            let first = nodes[arguments[0]];
            match function {
                Composite::Tan => tangent(graph, first),
                Composite::Log10 => log10(graph, first),
                Composite::Mod => graph.remainder(first, nodes[arguments[1]]),
            }
        }
        Term::Compare(ref signs, ref operands) => {
            let mut all_hold = NodeId::ONE;
            for (sign, pair) in signs.iter().zip(operands.windows(2)) {
                let holds = comparison(graph, sign, nodes[pair[0]], nodes[pair[1]]);
                all_hold = select(graph, all_hold, holds, NodeId::ZERO);
            }
            all_hold
        }
        Term::And(left, right) => select(graph, nodes[left], nodes[right], NodeId::ZERO),
        Term::Or(left, right) => select(graph, nodes[left], NodeId::ONE, nodes[right]),
        Term::If([condition, then, otherwise]) => {
            select(graph, nodes[condition], nodes[then], nodes[otherwise])
        }
        Term::Points {
            is_stepped,
            ref all,
        } => {
            let arguments: Vec<NodeId> = all.iter().map(|&argument| nodes[argument]).collect();
            curve::lower(graph, is_stepped, &arguments)
        }
        Term::At(curve, time) => {
            let delay = graph.delay_of(nodes[time])?;
            graph.delayed(nodes[curve], delay)
        }
        Term::Table(ref table) => graph.look_up(table),
        Term::Name(_) | Term::Initial(_) | Term::Element(_) | Term::Sum(..) | Term::Call(..) => {
            return None;
        }
    };
    Some(node)
}

/// `if(condition, then, otherwise)`. A negated condition is folded into a swap of the branches.
fn select(graph: &mut Graph, condition: NodeId, then: NodeId, otherwise: NodeId) -> NodeId {
    match graph.node(condition) {
        Node::Select(opposite, NodeId::ZERO, NodeId::ONE) => {
            graph.insert(Node::Select(opposite, otherwise, then))
        }
        _ => graph.insert(Node::Select(condition, then, otherwise)),
    }
}

/// The graph has only `<`. That gives `>` and `!=`, and their negations give the other three.
fn comparison(graph: &mut Graph, sign: &str, left: NodeId, right: NodeId) -> NodeId {
    let strict = match sign {
        "<" | ">=" => graph.binary(Binary::Less, left, right),
        ">" | "<=" => graph.binary(Binary::Less, right, left),
        _ => {
            let is_greater = graph.binary(Binary::Less, right, left);
            graph.if_less(left, right, NodeId::ONE, is_greater)
        }
    };
    if matches!(sign, ">=" | "<=" | "==") {
        select(graph, strict, NodeId::ZERO, NodeId::ONE)
    } else {
        strict
    }
}

fn tangent(graph: &mut Graph, angle: NodeId) -> NodeId {
    let sine = graph.unary(Unary::Sin, angle);
    let cosine = graph.unary(Unary::Cos, angle);
    graph.div(sine, cosine)
}

fn log10(graph: &mut Graph, operand: NodeId) -> NodeId {
    // Folding a constant here makes the result exact for a power of ten.
    if let Some(constant) = graph.as_constant(operand)
        && constant > 0.0
    {
        return graph.constant(libm::log10(constant));
    }
    let natural_log = graph.unary(Unary::Log, operand);
    let ln_10 = graph.constant(LN_10);
    graph.div(natural_log, ln_10)
}
