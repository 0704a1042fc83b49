//! Guards: functions of the state whose change of sign no step may cross.
//!
//! Where the rates are flat, steps grow long enough to jump over `if(abs(x - 200) < 10, 1, 0)`, or
//! over a triangular or Gaussian pulse in x, with no sign of it at any point that a method samples.
//! So each edge of such a shape has a guard, and interval bisection over the dense output finds the
//! first time in a step at which a guard changes sign.

use super::TimeSpan;
use crate::numerics::graph::{Binary, Graph, Interval, Node, NodeId, Unary};

/// The arguments of `exp` at which a Gaussian pulse or a logistic edge starts to matter, is well
/// under way, and is at its middle.
const EXPONENT_LEVELS: [f64; 3] = [-20.0, -5.0, 0.0];
/// The relative margin around the state, so that the error of the solver flips no guard.
const STATE_MARGIN: f64 = 1e-7;
/// The share of a step to which a crossing is located.
pub const LOCATION_PRECISION: f64 = 1e-7;
/// The most spans that are bounded for each part of a step. Halving one 50 times takes about 100.
const MAX_SPANS_PER_PART: usize = 240;

/// The guards of a field, in a separate graph.
#[derive(Debug)]
pub struct Guards {
    graph: Graph,
    functions: Vec<NodeId>,
    /// The guard functions at whose zeros the rates have a kink, or the jump of a `floor`.
    kinks: Vec<NodeId>,
    /// The number of states that they read.
    state_count: usize,
}

impl Guards {
    /// `None` if the rates need no guard.
    pub fn new(source: &Graph, rates: &[NodeId]) -> Option<Self> {
        let mut graph = Graph::default();
        let rates = graph.copy_from(source, rates, |_, _, _| None);
        let mut functions = Vec::new();
        let mut kinks = Vec::new();
        for id in graph.reachable(&rates) {
            if graph.dependencies(id).state {
                add_guards_of_node(&mut graph, id, &mut functions, &mut kinks);
            }
        }
        functions.retain(|&function| graph.dependencies(function).state);
        kinks.retain(|&kink| graph.dependencies(kink).state);
        let first_kink = functions.len();
        functions.extend(kinks);
        if functions.is_empty() {
            return None;
        }
        let mut guard_graph = Graph::default();
        let functions = guard_graph.copy_from(&graph, &functions, |_, _, _| None);
        Some(Self {
            state_count: guard_graph.states_in(&functions).len(),
            graph: guard_graph,
            kinks: functions[first_kink..].to_vec(),
            functions,
        })
    }

    /// The arithmetic operations in bounding them once, roughly.
    fn cost(&self) -> u64 {
        4 * self.graph.len() as u64 + 20 * self.state_count as u64
    }
}

/// Adds the guards that one operation needs to `kinks` or to `others`.
fn add_guards_of_node(
    graph: &mut Graph,
    id: NodeId,
    others: &mut Vec<NodeId>,
    kinks: &mut Vec<NodeId>,
) {
    // A power of a bare state makes no pulse, but one of a difference may.
    let is_compound = |base: NodeId| !matches!(graph.node(base), Node::State(_));
    match graph.node(id) {
        Node::Binary(Binary::Min | Binary::Max, left, right) => kinks.push(graph.sub(left, right)),
        Node::Unary(Unary::Abs, argument) => kinks.push(argument),
        Node::Unary(Unary::Floor, _) => kinks.push(graph.parity(id)),
        Node::Binary(Binary::Less, left, right) => others.push(graph.sub(left, right)),
        Node::Unary(Unary::Tanh | Unary::Atan, argument) => others.push(argument),
        Node::Unary(Unary::Exp, exponent) => {
            for level in EXPONENT_LEVELS {
                let level = graph.constant(level);
                others.push(graph.sub(exponent, level));
            }
        }
        Node::Binary(Binary::Pow, base, _) if is_compound(base) => others.push(base),
        Node::Binary(Binary::Mul, left, right) if left == right && is_compound(left) => {
            others.push(left);
        }
        _ => {}
    }
}

/// Whether a state lies on a guard's zero.
#[derive(Clone, Copy, PartialEq)]
pub enum GuardContact {
    Clear,
    /// The state's branch is known, but a step from here does not watch the guard that it is on.
    OnGuard,
    /// The state is on a kink or is sliding, so its rates are not those of one known branch.
    BetweenBranches,
}

/// The result of [`GuardMonitor::first_crossing`].
pub struct CrossingSearch {
    /// A time just past the first change of sign, if there is one.
    pub crossing_time: Option<f64>,
    pub operations: u64,
}

/// Gives the value of a component at a time within the step.
pub type ComponentAt<'a> = &'a mut dyn FnMut(usize, f64) -> f64;

/// Guards with numbers for their parameters, and room to bound them.
pub struct GuardMonitor<'f> {
    guards: &'f Guards,
    parameters: Vec<f64>,
    /// The range of each node over the span last bounded.
    ranges: Vec<Interval>,
    /// The sign of each guard at the start of the step, or 0 where that is uncertain.
    start_signs: Vec<f64>,
    /// The spans still to be searched, the earliest last.
    spans: Vec<TimeSpan>,
}

impl<'f> GuardMonitor<'f> {
    pub fn new(guards: &'f Guards, parameters: &[f64]) -> Self {
        Self {
            guards,
            parameters: parameters.to_vec(),
            ranges: Vec::new(),
            start_signs: Vec::new(),
            spans: Vec::with_capacity(MAX_SPANS_PER_PART),
        }
    }

    pub fn contact(&mut self, t: f64, state: &[f64]) -> GuardContact {
        self.bound_at(t, &mut |component, _| state[component]);
        let is_zero = |&guard: &NodeId| self.sign(guard) == 0.0;
        if self.guards.kinks.iter().any(is_zero) {
            GuardContact::BetweenBranches
        } else if self.guards.functions.iter().any(is_zero) {
            GuardContact::OnGuard
        } else {
            GuardContact::Clear
        }
    }

    /// Searches a step for the first change of sign of any guard, by interval bisection.
    /// `part_boundary` gives the times that divide the step into `parts`, from index 0.
    pub fn first_crossing(
        &mut self,
        parts: u32,
        part_boundary: impl Fn(u32) -> f64,
        component_at: ComponentAt<'_>,
    ) -> CrossingSearch {
        let step_start = part_boundary(0);
        self.record_start_signs(step_start, component_at);
        self.spans.clear();
        for part in (0..parts).rev() {
            self.spans
                .push(TimeSpan::new(part_boundary(part), part_boundary(part + 1)));
        }

        let mut crossing_time = None;
        let mut span_count = 0;
        while span_count < MAX_SPANS_PER_PART * parts as usize
            && let Some(span) = self.spans.pop()
        {
            span_count += 1;
            self.bound_over(span, component_at);
            if self.relative_signs().all(|sign| sign > 0.0) {
                continue;
            }
            self.bound_at(span.end, component_at);
            if self.relative_signs().any(|sign| sign < 0.0) {
                crossing_time = Some(span.end);
                self.spans.clear();
            }
            let middle = span.midpoint();
            let is_located = span.length() <= LOCATION_PRECISION * (span.end - step_start);
            if !is_located && span.start < middle && middle < span.end {
                self.spans.push(TimeSpan::new(middle, span.end));
                self.spans.push(TimeSpan::new(span.start, middle));
            }
        }
        CrossingSearch {
            crossing_time,
            operations: span_count as u64 * self.guards.cost(),
        }
    }

    fn record_start_signs(&mut self, step_start: f64, component_at: ComponentAt<'_>) {
        self.bound_at(step_start, component_at);
        self.start_signs.clear();
        for &guard in &self.guards.functions {
            self.start_signs.push(self.sign(guard));
        }
    }

    /// The sign of a guard over the span last bounded, or 0 if that is uncertain.
    fn sign(&self, guard: NodeId) -> f64 {
        let range = self.ranges[guard.index()];
        f64::from(range.low > 0.0) - f64::from(range.high < 0.0)
    }

    /// 1 for each guard that has kept its sign, −1 for one that has not, and 0 if that is
    /// uncertain. A guard that started at zero is left out: it has just been crossed, or the state
    /// is sliding along it.
    fn relative_signs(&self) -> impl Iterator<Item = f64> {
        let guards = self.guards.functions.iter().zip(&self.start_signs);
        guards
            .filter(|&(_, &start_sign)| start_sign != 0.0)
            .map(|(&guard, start_sign)| start_sign * self.sign(guard))
    }

    fn bound_at(&mut self, t: f64, component_at: ComponentAt<'_>) {
        self.bound_over(TimeSpan::new(t, t), component_at);
    }

    /// Finds the range of every node over a span, by interval arithmetic.
    fn bound_over(&mut self, span: TimeSpan, component_at: ComponentAt<'_>) {
        let graph = &self.guards.graph;
        let time = Interval::new(span.start, span.end);
        self.ranges.clear();
        for id in graph.ids() {
            let operand_range = |operand: NodeId| self.ranges[operand.index()];
            let range = match graph.node(id) {
                Node::State(component) => enclose(component, span, component_at),
                _ => Interval::of(graph, id, &self.parameters, time, operand_range),
            };
            self.ranges.push(range);
        }
    }
}

/// Bounds on a component over a span, from its values at the ends and the middle. A part of a step
/// is too short for it to bend more than a parabola.
fn enclose(component: usize, span: TimeSpan, component_at: ComponentAt<'_>) -> Interval {
    let first = component_at(component, span.start);
    let mut middle = first;
    let mut last = first;
    if span.start < span.end {
        middle = component_at(component, span.midpoint());
        last = component_at(component, span.end);
    }
    let bend = (middle - 0.5 * (first + last)).abs();
    let may_turn = 6.0 * bend > (last - first).abs();
    let overshoot = if may_turn { bend } else { 0.0 };
    let low = first.min(middle).min(last);
    let high = first.max(middle).max(last);
    Interval::new(
        low - overshoot - STATE_MARGIN * low.abs(),
        high + overshoot + STATE_MARGIN * high.abs(),
    )
}
