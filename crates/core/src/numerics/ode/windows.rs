//! Finds the first moment in a step at which the state enters or leaves a window.
//!
//! Where the rates are flat, steps grow long enough to leap over `if(abs(x - 200) < 10, 1, 0)`, or over a
//! tent or a bell in x, with no sign of it at any point that a method samples. So each edge of such a
//! shape has a guard, and interval arithmetic shows that no guard changes sign within a step.

use crate::numerics::graph::{Binary, Graph, Interval, Node, NodeId, Unary};

/// The exponents at which a bell or a smooth edge starts to count, is well under way, and is at its middle.
const EXPONENTS: [f64; 3] = [-20.0, -5.0, 0.0];
/// The share by which the state is blurred, so that the solver's own error flips no guard.
const BLUR: f64 = 1e-7;
/// The share of a step to which an edge is found.
pub const PRECISION: f64 = 1e-7;
/// The most spans of one part of a step that are bounded. Halving a step 50 times takes about 100.
const BUDGET: usize = 240;

/// Expressions of the state whose change of sign no step should cross.
#[derive(Debug)]
pub struct Guards {
    graph: Graph,
    guards: Vec<NodeId>,
    /// Those among them at which the rates have a kink or a stair.
    kinks: Vec<NodeId>,
    /// The states that they read.
    states: Vec<usize>,
}

impl Guards {
    /// `None` if the rates have no edge in the state.
    pub fn new(source: &Graph, rates: &[NodeId]) -> Option<Self> {
        let mut graph = Graph::default();
        let rates = graph.copy_from(source, rates, |_, _, _| None);
        let (mut guards, mut kinks) = (Vec::new(), Vec::new());
        for id in graph.reachable(&rates) {
            let is_difference = |a: NodeId| !matches!(graph.node(a), Node::State(_));
            match graph.node(id) {
                _ if !graph.uses(id).state => {}
                Node::Binary(Binary::Min | Binary::Max, a, b) => kinks.push(graph.sub(a, b)),
                Node::Unary(Unary::Abs, a) => kinks.push(a),
                Node::Unary(Unary::Floor, _) => kinks.push(graph.parity(id)),
                Node::Binary(Binary::Less, a, b) => guards.push(graph.sub(a, b)),
                Node::Unary(Unary::Tanh | Unary::Atan, a) => guards.push(a),
                Node::Unary(Unary::Exp, a) => guards.extend(EXPONENTS.map(|exponent| {
                    let level = graph.constant(exponent);
                    graph.sub(a, level)
                })),
                Node::Binary(Binary::Pow, a, _) if is_difference(a) => guards.push(a),
                Node::Binary(Binary::Mul, a, b) if a == b && is_difference(a) => guards.push(a),
                _ => {}
            }
        }
        guards.retain(|&guard| graph.uses(guard).state);
        kinks.retain(|&kink| graph.uses(kink).state);
        guards.extend(&kinks);
        guards.first()?;
        let mut own = Graph::default();
        let guards = own.copy_from(&graph, &guards, |_, _, _| None);
        let kinks = guards[guards.len() - kinks.len()..].to_vec();
        Some(Self {
            states: own.states_in(&guards),
            graph: own,
            guards,
            kinks,
        })
    }

    /// The arithmetic operations in bounding them once, roughly.
    fn cost(&self) -> u64 {
        4 * self.graph.len() as u64 + 20 * self.states.len() as u64
    }
}

/// Guards with numbers for their parameters, and room to bound them.
pub struct Lookout<'f> {
    guards: &'f Guards,
    parameters: Vec<f64>,
    ranges: Vec<Interval>,
    /// The sign of each guard at the start of the step, or 0 where that is in doubt.
    signs: Vec<f64>,
    spans: Vec<(f64, f64)>,
}

/// Where a state lies among the edges.
#[derive(Clone, Copy, PartialEq)]
pub enum Footing {
    Clear,
    /// Its branch is known, but a step from here does not watch that edge.
    OnAnEdge,
    /// Its rates are not those of one known branch.
    Between,
}

/// Gives one state at a time within the step.
pub type StateAt<'a> = &'a mut dyn FnMut(usize, f64) -> f64;

impl<'f> Lookout<'f> {
    pub fn new(guards: &'f Guards, parameters: &[f64]) -> Self {
        let spans = Vec::with_capacity(BUDGET);
        Self {
            guards,
            parameters: parameters.to_vec(),
            ranges: Vec::new(),
            signs: Vec::new(),
            spans,
        }
    }

    pub fn footing(&mut self, t: f64, state: &[f64]) -> Footing {
        self.bound(t, t, &mut |index, _| state[index]);
        let is_on = |guards: &[NodeId]| {
            guards
                .iter()
                .any(|guard| sign(self.ranges[guard.index()]) == 0.0)
        };
        match (is_on(&self.guards.kinks), is_on(&self.guards.guards)) {
            (true, _) => Footing::Between,
            (_, true) => Footing::OnAnEdge,
            _ => Footing::Clear,
        }
    }

    /// A moment just past the first change of sign within a step, and the operations spent. `time` gives the ends of its parts.
    pub fn first_change(
        &mut self,
        parts: u32,
        time: impl Fn(u32) -> f64,
        state_at: StateAt<'_>,
    ) -> (Option<f64>, u64) {
        let start = time(0);
        self.bound(start, start, state_at);
        self.signs.clear();
        self.signs.extend(
            self.guards
                .guards
                .iter()
                .map(|guard| sign(self.ranges[guard.index()])),
        );
        self.spans.clear();
        self.spans
            .extend((0..parts).rev().map(|part| (time(part), time(part + 1))));
        let (mut earliest, mut count) = (None, 0);
        while let Some((from, to)) = self.spans.pop().filter(|_| count < BUDGET * parts as usize) {
            count += 1;
            self.bound(from, to, state_at);
            if self.agreements().all(|agreement| agreement > 0.0) {
                continue;
            }
            self.bound(to, to, state_at);
            if self.agreements().any(|agreement| agreement < 0.0) {
                earliest = Some(to);
                self.spans.clear();
            }
            let middle = 0.5 * (from + to);
            if to - from > PRECISION * (to - start) && from < middle && middle < to {
                self.spans.extend([(middle, to), (from, middle)]);
            }
        }
        (earliest, count as u64 * self.guards.cost())
    }

    /// 1 for each guard that has kept its sign, −1 for one that has not, and 0 for one in doubt. One that
    /// started on its edge has just been dealt with, or is being slid along.
    fn agreements(&self) -> impl Iterator<Item = f64> {
        let watched = self
            .guards
            .guards
            .iter()
            .zip(&self.signs)
            .filter(|(_, first)| **first != 0.0);
        watched.map(|(guard, first)| first * sign(self.ranges[guard.index()]))
    }

    fn bound(&mut self, from: f64, to: f64, state_at: StateAt<'_>) {
        self.ranges.clear();
        for id in self.guards.graph.ids() {
            let range = match self.guards.graph.node(id) {
                Node::State(index) => enclose(index, from, to, state_at),
                _ => Interval::of(
                    &self.guards.graph,
                    id,
                    &self.parameters,
                    Interval::new(from, to),
                    |own| self.ranges[own.index()],
                ),
            };
            self.ranges.push(range);
        }
    }
}

fn sign(range: Interval) -> f64 {
    f64::from(range.low > 0.0) - f64::from(range.high < 0.0)
}

/// Bounds on a state from its ends and middle. A part of a step is too short for it to bend more than a parabola.
fn enclose(index: usize, from: f64, to: f64, state_at: StateAt<'_>) -> Interval {
    let first = state_at(index, from);
    let [middle, last] =
        [0.5 * (from + to), to].map(|t| if from < to { state_at(index, t) } else { first });
    let bend = (middle - 0.5 * (first + last)).abs();
    let turns = 6.0 * bend > (last - first).abs();
    let (low, high) = (first.min(middle).min(last), first.max(middle).max(last));
    let margin = if turns { bend } else { 0.0 };
    Interval::new(
        low - margin - BLUR * low.abs(),
        high + margin + BLUR * high.abs(),
    )
}
