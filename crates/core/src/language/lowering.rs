//! What each operation of the language is in the graph.

use super::syntax::{Composite, Term};
use crate::numerics::graph::{Binary, Graph, Node, NodeId, Unary};
use std::f64::consts::LN_10;

/// The node of a number or an operation, given those of the earlier terms. A test is 1 or 0. `None` for any name,
/// and for a delay that changes during a run.
pub fn lower(graph: &mut Graph, term: &Term, nodes: &[NodeId]) -> Option<NodeId> {
    Some(match *term {
        Term::Number(value) => graph.constant(value),
        Term::Unary(op, a) => graph.unary(op, nodes[a]),
        Term::Binary(op, a, b) => graph.binary(op, nodes[a], nodes[b]),
        Term::Composite(function, ref all) => {
            composite(graph, function, nodes[all[0]], nodes[all[all.len() - 1]])
        }
        Term::Compare(ref signs, ref sides) => {
            signs
                .iter()
                .zip(sides.windows(2))
                .fold(NodeId::ONE, |so_far, (sign, pair)| {
                    let holds = comparison(graph, sign, nodes[pair[0]], nodes[pair[1]]);
                    choice(graph, so_far, holds, NodeId::ZERO)
                })
        }
        Term::And(a, b) => choice(graph, nodes[a], nodes[b], NodeId::ZERO),
        Term::Or(a, b) => choice(graph, nodes[a], NodeId::ONE, nodes[b]),
        Term::If([test, yes, no]) => choice(graph, nodes[test], nodes[yes], nodes[no]),
        Term::Points {
            is_stepped,
            ref all,
        } => super::curve::build(
            graph,
            is_stepped,
            &all.iter().map(|&place| nodes[place]).collect::<Vec<_>>(),
        ),
        Term::At(curve, time) => {
            let days = graph.delay_of(nodes[time])?;
            graph.delayed(nodes[curve], days)
        }
        Term::Table(ref table) => graph.look_up(table),
        Term::Name(_) | Term::Initial(_) | Term::Element(_) | Term::Sum(..) | Term::Call(..) => {
            return None;
        }
    })
}

fn choice(graph: &mut Graph, test: NodeId, yes: NodeId, no: NodeId) -> NodeId {
    match graph.node(test) {
        Node::Select(opposite, NodeId::ZERO, NodeId::ONE) => {
            graph.insert(Node::Select(opposite, no, yes))
        }
        _ => graph.insert(Node::Select(test, yes, no)),
    }
}

fn comparison(graph: &mut Graph, sign: &str, a: NodeId, b: NodeId) -> NodeId {
    let test = match sign {
        "<" | ">=" => graph.binary(Binary::Less, a, b),
        ">" | "<=" => graph.binary(Binary::Less, b, a),
        _ => {
            let is_above = graph.binary(Binary::Less, b, a);
            graph.if_less(a, b, NodeId::ONE, is_above)
        }
    };
    if matches!(sign, ">=" | "<=" | "==") {
        choice(graph, test, NodeId::ZERO, NodeId::ONE)
    } else {
        test
    }
}

fn composite(graph: &mut Graph, function: Composite, a: NodeId, b: NodeId) -> NodeId {
    let (above, below) = match (function, graph.as_constant(a)) {
        (Composite::Mod, _) => return graph.remainder(a, b),
        (Composite::Tan, _) => (graph.unary(Unary::Sin, a), graph.unary(Unary::Cos, a)),
        // Exact for a power of ten.
        (Composite::Log10, Some(value)) if value > 0.0 => {
            return graph.constant(libm::log10(value));
        }
        (Composite::Log10, _) => (graph.unary(Unary::Log, a), graph.constant(LN_10)),
    };
    graph.div(above, below)
}
