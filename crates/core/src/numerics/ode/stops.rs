//! Finds, before a run, the times that no step may cross: where a rate switches with time, a table
//! starts a new piece, or a smooth pulse peaks.
//!
//! Interval bisection rules out whole spans at once, so a pulse is found however short it is
//! beside the run.

use super::TimeSpan;
use crate::limits;
use crate::numerics::graph::{Binary, Graph, Interval, Node, NodeId, Tape, Unary};
use crate::numerics::roots;

/// The shortest pulse that is sure to be found, in days.
const RESOLUTION: f64 = 1e-7;
/// The spans that are bounded between two switches before interval arithmetic is taken to be unable
/// to decide a sign, as when two different expressions are always equal.
const MAX_BOUNDS: usize = 100_000;
/// The number of spans that such an expression is sampled in instead.
const FALLBACK_SPANS: f64 = 50_000.0;

/// The last time before a switch and the first after it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stop {
    pub before: f64,
    pub after: f64,
}

/// What may happen in an operation whose arguments depend on time alone.
enum TimeEvent {
    /// A switch where the difference of these two changes sign.
    Switch(NodeId, NodeId),
    /// A possible pulse where this is zero or has a turning point.
    Pulse(NodeId),
    /// A jump at each step of this `floor`.
    Floor(NodeId),
}

fn time_event(graph: &Graph, id: NodeId) -> Option<TimeEvent> {
    let (event, argument) = match graph.node(id) {
        Node::Binary(Binary::Less | Binary::Min | Binary::Max, left, right) => {
            (TimeEvent::Switch(left, right), id)
        }
        Node::Unary(Unary::Abs, argument) | Node::Binary(Binary::Div, _, argument) => {
            (TimeEvent::Switch(argument, NodeId::ZERO), argument)
        }
        Node::Unary(Unary::Floor, argument) => (TimeEvent::Floor(id), argument),
        Node::Unary(Unary::Exp | Unary::Tanh | Unary::Atan, argument)
        | Node::Binary(Binary::Pow, argument, _) => (TimeEvent::Pulse(argument), argument),
        Node::Binary(Binary::Mul, left, right) if left == right => (TimeEvent::Pulse(left), left),
        _ => return None,
    };
    graph.dependencies(argument).time_only().then_some(event)
}

/// Whether a graph can have stops, for some values of its parameters.
pub fn any_possible(graph: &Graph) -> bool {
    graph
        .ids()
        .any(|id| time_event(graph, id).is_some() || matches!(graph.node(id), Node::Table(..)))
}

/// The stops of some expressions in order of time, or `None` if there are too many. The graph must
/// have numbers for its parameters.
pub fn find(mut graph: Graph, expressions: &[NodeId], span: TimeSpan) -> Option<Vec<Stop>> {
    let mut stops = Vec::new();
    for function in event_functions(&mut graph, expressions) {
        // A separate graph is quicker to bound.
        let mut function_graph = Graph::default();
        let function = function_graph.copy_from(&graph, &[function], |_, _, _| None)[0];
        add_sign_changes(&function_graph, function, span, &mut stops)?;
    }
    for after in table_breakpoints(&graph, expressions, span)? {
        let before = after.next_down();
        stops.push(Stop { before, after });
    }
    stops.sort_by(|stop, other| stop.before.total_cmp(&other.before));
    stops.dedup();
    Some(stops)
}

/// Functions of time that change sign at the events of some expressions.
fn event_functions(graph: &mut Graph, expressions: &[NodeId]) -> Vec<NodeId> {
    let mut functions = Vec::new();
    for id in graph.reachable(expressions) {
        match time_event(graph, id) {
            Some(TimeEvent::Switch(left, right)) => functions.push(graph.sub(left, right)),
            Some(TimeEvent::Floor(floor)) => functions.push(graph.parity(floor)),
            Some(TimeEvent::Pulse(argument)) => {
                functions.push(argument);
                let gradients = graph.state_and_time_gradients(&[argument], 0);
                for &(_, time_derivative) in &gradients[0] {
                    functions.push(time_derivative);
                }
            }
            None => {}
        }
    }
    functions.sort_unstable();
    functions.dedup();
    functions.retain(|&function| graph.dependencies(function).time);
    functions
}

/// The times at which the tables that some expressions read start a new piece.
fn table_breakpoints(graph: &Graph, expressions: &[NodeId], span: TimeSpan) -> Option<Vec<f64>> {
    let limit = limits::STEPS as usize;
    let mut times = Vec::new();
    for id in graph.reachable(expressions) {
        let Node::Table(index, delay) = graph.node(id) else {
            continue;
        };
        let table = graph.table(index).delayed(graph.as_constant(delay)?);
        times.extend(table.breakpoints(span.start, span.end).take(limit + 1));
        times.sort_by(f64::total_cmp);
        times.dedup();
        if times.len() > limit {
            return None;
        }
    }
    Some(times)
}

/// Adds a stop at each sign change of a function of time, found by interval bisection. Gives `None`
/// once there are too many stops.
fn add_sign_changes(
    graph: &Graph,
    function: NodeId,
    whole_span: TimeSpan,
    stops: &mut Vec<Stop>,
) -> Option<()> {
    let mut evaluator = Tape::new(graph, &[function], 0).bind(&[]);
    let mut is_negative = |t: f64| {
        let mut result = [0.0];
        evaluator.evaluate(t, &[], &mut result);
        result[0] < 0.0
    };
    let mut resolution = RESOLUTION;
    let mut bound_count = 0;
    let mut ranges = Vec::new();
    // The earliest span is last.
    let mut spans = vec![whole_span];
    while let Some(span) = spans.pop() {
        graph.fill_ranges(&[], Interval::new(span.start, span.end), &mut ranges);
        bound_count += 1;
        if bound_count > MAX_BOUNDS {
            resolution = resolution.max(whole_span.end / FALLBACK_SPANS);
        }
        let range = ranges[function.index()];
        if range.high < 0.0 || range.low >= 0.0 {
            continue;
        }
        if span.length() > resolution.max(span.end * 1e-15) {
            spans.push(TimeSpan::new(span.midpoint(), span.end));
            spans.push(TimeSpan::new(span.start, span.midpoint()));
            continue;
        }
        let starts_negative = is_negative(span.start);
        let mut has_changed = |t: f64| is_negative(t) != starts_negative;
        if has_changed(span.end) {
            let (before, after) = roots::bisect(span.start, span.end, has_changed);
            stops.push(Stop { before, after });
            bound_count = bound_count.saturating_sub(MAX_BOUNDS / 100);
            if stops.len() > limits::SWITCHES {
                return None;
            }
        }
    }
    Some(())
}

/// The times up to `end` at which any of some expressions switches; none if there are too many.
pub fn switch_times(graph: &Graph, expressions: &[NodeId], end: f64) -> Vec<f64> {
    let stops = find(graph.clone(), expressions, TimeSpan::new(0.0, end)).unwrap_or_default();
    stops.iter().map(|stop| stop.after).collect()
}
