//! Interval arithmetic: bounds on an expression over a whole span of time.
//!
//! Bounds are not rounded outwards. They decide where to look for a switch, and a switch that
//! rounding hides is too short to matter.

use super::{Binary, Graph, Node, NodeId, Unary};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const ANYTHING: Self = Self {
        low: f64::NEG_INFINITY,
        high: f64::INFINITY,
    };

    pub fn new(low: f64, high: f64) -> Self {
        if low <= high {
            Self { low, high }
        } else {
            Self::ANYTHING
        }
    }

    pub fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    pub fn as_point(self) -> Option<f64> {
        (self.low == self.high && self.low.is_finite()).then_some(self.low)
    }

    fn holds_zero(self) -> bool {
        self.low <= 0.0 && 0.0 <= self.high
    }

    /// The bounds of an operation that is monotone in each argument.
    fn corners(self, other: Self, op: impl Fn(f64, f64) -> f64) -> Self {
        let values = [
            op(self.low, other.low),
            op(self.low, other.high),
            op(self.high, other.low),
            op(self.high, other.high),
        ];
        if values.iter().any(|value| value.is_nan()) {
            return Self::ANYTHING;
        }
        Self::new(
            values.into_iter().fold(f64::INFINITY, f64::min),
            values.into_iter().fold(f64::NEG_INFINITY, f64::max),
        )
    }

    /// The bounds of a sine or cosine that has a crest at `crest`.
    fn wave(self, op: Unary, crest: f64) -> Self {
        let reaches =
            |phase: f64| ((self.high - phase) / TAU).floor() >= ((self.low - phase) / TAU).ceil();
        let (a, b) = (op.apply(self.low), op.apply(self.high));
        Self::new(
            if reaches(crest + PI) { -1.0 } else { a.min(b) },
            if reaches(crest) { 1.0 } else { a.max(b) },
        )
    }

    fn unary(self, op: Unary) -> Self {
        let Self { low, high } = self;
        match op {
            Unary::Neg => Self::new(-high, -low),
            Unary::Exp | Unary::Floor | Unary::Tanh | Unary::Atan => {
                Self::new(op.apply(low), op.apply(high))
            }
            Unary::Log | Unary::Sqrt => self.non_negative_part().corners(self, |x, _| op.apply(x)),
            Unary::Sin => self.wave(op, FRAC_PI_2),
            Unary::Cos => self.wave(op, 0.0),
            Unary::Abs => Self::new(low.max(-high).max(0.0), high.max(-low)),
        }
    }

    fn binary(self, op: Binary, other: Self) -> Self {
        match op {
            Binary::Mul => {
                self.corners(other, |a, b| if a == 0.0 || b == 0.0 { 0.0 } else { a * b })
            }
            Binary::Div if other.holds_zero() => Self::ANYTHING,
            Binary::Pow => self.power(other),
            _ => self.corners(other, |a, b| op.apply(a, b)),
        }
    }

    fn power(self, exponent: Self) -> Self {
        match exponent.as_point() {
            _ if self.low >= 0.0 => self.corners(exponent, f64::powf),
            Some(even) if even % 2.0 == 0.0 => self.unary(Unary::Abs).corners(exponent, f64::powf),
            Some(odd) if odd.fract() == 0.0 && (odd > 0.0 || !self.holds_zero()) => {
                self.corners(exponent, f64::powf)
            }
            Some(fraction) if fraction.fract() != 0.0 => {
                self.non_negative_part().corners(exponent, f64::powf)
            }
            _ => Self::ANYTHING,
        }
    }

    /// Where a root or logarithm has a value. If that is nowhere, any narrow span will do, and
    /// spares a search for switches inside a branch that is not in use.
    fn non_negative_part(self) -> Self {
        if self.high < 0.0 {
            Self::new(1e-100, 2e-100)
        } else {
            Self::new(self.low.max(0.0), self.high)
        }
    }

    /// Bounds on a node while time is within `time` and the state is anything.
    pub fn of(
        graph: &Graph,
        id: NodeId,
        parameters: &[f64],
        time: Self,
        range: impl Fn(NodeId) -> Self,
    ) -> Self {
        match graph.node(id) {
            Node::Const(bits) => Self::point(f64::from_bits(bits)),
            Node::Time => time,
            Node::Table(index, delay) => match range(delay).as_point() {
                Some(delay) => graph.table(index).delayed(delay).range(time),
                None => graph.table(index).range(Self::ANYTHING),
            },
            Node::Param(index) => parameters
                .get(index)
                .map_or(Self::ANYTHING, |&value| Self::point(value)),
            Node::State(_) => Self::ANYTHING,
            Node::Unary(op, a) => range(a).unary(op),
            Node::Binary(Binary::Mul, a, b) if a == b => range(a).power(Self::point(2.0)),
            Node::Binary(op, a, b) => range(a).binary(op, range(b)),
            Node::Select(test, yes, no) => match (range(test).as_point(), range(yes), range(no)) {
                (Some(0.0), _, no) => no,
                (Some(_), yes, _) => yes,
                (None, yes, no) => Self::new(yes.low.min(no.low), yes.high.max(no.high)),
            },
        }
    }
}

impl Graph {
    /// Bounds on every node.
    pub fn ranges(&self, parameters: &[f64], time: Interval) -> Vec<Interval> {
        let mut ranges = Vec::new();
        self.fill_ranges(parameters, time, &mut ranges);
        ranges
    }

    /// [`Graph::ranges`] into a buffer that is used again.
    pub fn fill_ranges(&self, parameters: &[f64], time: Interval, ranges: &mut Vec<Interval>) {
        ranges.clear();
        for id in self.ids() {
            let range = Interval::of(self, id, parameters, time, |argument| {
                ranges[argument.index()]
            });
            ranges.push(range);
        }
    }
}
