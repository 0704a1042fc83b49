//! Finds, before a run, every moment at which a rate switches with time, a table turns a corner or a smooth pulse peaks.
//!
//! Interval arithmetic rules out whole spans at once, so a pulse is found however short it is
//! against the run.

use crate::limits;
use crate::numerics::graph::{Binary, Graph, Interval, Node, NodeId, Tape, Unary};
use crate::numerics::roots;

/// The shortest pulse that is sure to be found, in days.
const RESOLUTION: f64 = 1e-7;
/// Bounds tried between two switches before a sign is taken to be beyond interval arithmetic,
/// as when two different expressions are always equal.
const PATIENCE: usize = 100_000;
/// The number of spans that such an expression is sampled at instead.
const FALLBACK_SPANS: f64 = 50_000.0;

/// The last moment before a switch and the first after it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stop {
    pub before: f64,
    pub after: f64,
}

/// What to watch in an operation whose arguments depend on time alone.
enum Watch {
    /// A switch where the difference changes sign.
    Switch(NodeId, NodeId),
    /// A possible pulse where this is zero or turns.
    Pulse(NodeId),
    /// A switch at each step of this floor.
    Steps(NodeId),
}

fn watch(graph: &Graph, id: NodeId) -> Option<Watch> {
    let (watch, argument) = match graph.node(id) {
        Node::Binary(Binary::Less | Binary::Min | Binary::Max, a, b) => (Watch::Switch(a, b), id),
        Node::Unary(Unary::Abs, a) | Node::Binary(Binary::Div, _, a) => {
            (Watch::Switch(a, NodeId::ZERO), a)
        }
        Node::Unary(Unary::Floor, a) => (Watch::Steps(id), a),
        Node::Unary(Unary::Exp | Unary::Tanh | Unary::Atan, a)
        | Node::Binary(Binary::Pow, a, _) => (Watch::Pulse(a), a),
        Node::Binary(Binary::Mul, a, b) if a == b => (Watch::Pulse(a), a),
        _ => return None,
    };
    graph.uses(argument).time_only().then_some(watch)
}

pub fn any_possible(graph: &Graph) -> bool {
    graph
        .ids()
        .any(|id| watch(graph, id).is_some() || matches!(graph.node(id), Node::Table(..)))
}

/// The stops of `roots`, in a graph that has numbers for its parameters, in order of time.
pub fn find(mut graph: Graph, roots: &[NodeId], span: (f64, f64)) -> Option<Vec<Stop>> {
    let mut guards = Vec::new();
    for id in graph.reachable(roots) {
        match watch(&graph, id) {
            Some(Watch::Switch(a, b)) => guards.push(graph.sub(a, b)),
            Some(Watch::Steps(floor)) => guards.push(graph.parity(floor)),
            Some(Watch::Pulse(a)) => {
                guards.push(a);
                guards.extend(
                    graph.state_and_time_gradients(&[a], 0)[0]
                        .iter()
                        .map(|entry| entry.1),
                );
            }
            None => {}
        }
    }
    guards.sort_unstable();
    guards.dedup();
    let mut stops = Vec::new();
    for guard in guards.into_iter().filter(|&guard| graph.uses(guard).time) {
        let mut own_graph = Graph::default();
        let guard = own_graph.copy_from(&graph, &[guard], |_, _, _| None)[0];
        sign_changes(&own_graph, guard, span, &mut stops)?;
    }
    stops.extend(corners(&graph, roots, span)?);
    // Times are never negative, so their bits are in their order.
    stops.sort_by(|a, b| a.before.total_cmp(&b.before));
    stops.dedup();
    Some(stops)
}

/// Where the tables that `roots` read start a new piece.
fn corners(graph: &Graph, roots: &[NodeId], (start, end): (f64, f64)) -> Option<Vec<Stop>> {
    let mut days = Vec::new();
    for id in graph.reachable(roots) {
        let Node::Table(index, delay) = graph.node(id) else {
            continue;
        };
        let table = graph.table(index).delayed(graph.as_constant(delay)?);
        days.extend(table.corners(start, end).take(limits::STEPS as usize + 1));
        days.sort_by(f64::total_cmp);
        days.dedup();
        if days.len() > limits::STEPS as usize {
            return None;
        }
    }
    Some(
        days.into_iter()
            .map(|after| Stop {
                before: after.next_down(),
                after,
            })
            .collect(),
    )
}

fn sign_changes(
    graph: &Graph,
    guard: NodeId,
    (start, end): (f64, f64),
    stops: &mut Vec<Stop>,
) -> Option<()> {
    let (mut evaluator, mut value) = (Tape::new(graph, &[guard], 0).bind(&[]), [0.0]);
    let mut is_negative = |t: f64| {
        evaluator.evaluate(t, &[], &mut value);
        value[0] < 0.0
    };
    let mut resolution = RESOLUTION;
    let mut tries = 0;
    let mut ranges = Vec::new();
    let mut spans = vec![(start, end)];
    while let Some((low, high)) = spans.pop() {
        graph.fill_ranges(&[], Interval::new(low, high), &mut ranges);
        let range = ranges[guard.index()];
        tries += 1;
        if tries > PATIENCE {
            resolution = resolution.max(end / FALLBACK_SPANS);
        }
        if range.high < 0.0 || range.low >= 0.0 {
            continue;
        }
        if high - low > resolution.max(high * 1e-15) {
            let middle = 0.5 * (low + high);
            spans.extend([(middle, high), (low, middle)]);
            continue;
        }
        let at_first = is_negative(low);
        if at_first != is_negative(high) {
            let (before, after) = roots::bisect(low, high, |t| is_negative(t) != at_first);
            stops.push(Stop { before, after });
            tries = tries.saturating_sub(PATIENCE / 100);
            if stops.len() > limits::SWITCHES {
                return None;
            }
        }
    }
    Some(())
}

/// The times up to `end` at which any of `roots` switches; none if there are too many.
pub fn switch_times(graph: &Graph, roots: &[NodeId], end: f64) -> Vec<f64> {
    find(graph.clone(), roots, (0.0, end))
        .unwrap_or_default()
        .iter()
        .map(|stop| stop.after)
        .collect()
}
