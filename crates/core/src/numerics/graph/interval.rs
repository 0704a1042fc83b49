//! Interval arithmetic (Moore 1966): bounds on an expression over a whole span of time.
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
    /// The whole real line.
    pub const ENTIRE: Self = Self {
        low: f64::NEG_INFINITY,
        high: f64::INFINITY,
    };

    /// The whole real line if the bounds are out of order or NaN.
    pub fn new(low: f64, high: f64) -> Self {
        if low <= high {
            Self { low, high }
        } else {
            Self::ENTIRE
        }
    }

    pub fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    pub fn as_point(self) -> Option<f64> {
        (self.low == self.high && self.low.is_finite()).then_some(self.low)
    }

    /// The smallest interval that contains both this one and `value`.
    pub(super) fn including(self, value: f64) -> Self {
        Self {
            low: self.low.min(value),
            high: self.high.max(value),
        }
    }

    fn contains_zero(self) -> bool {
        self.low <= 0.0 && 0.0 <= self.high
    }

    /// The bounds of an operation that is monotone in each argument.
    fn monotone_image(self, other: Self, op: impl Fn(f64, f64) -> f64) -> Self {
        let values = [
            op(self.low, other.low),
            op(self.low, other.high),
            op(self.high, other.low),
            op(self.high, other.high),
        ];
        if values.iter().any(|value| value.is_nan()) {
            return Self::ENTIRE;
        }
        Self::new(
            values.into_iter().fold(f64::INFINITY, f64::min),
            values.into_iter().fold(f64::NEG_INFINITY, f64::max),
        )
    }

    /// The bounds of a sine or cosine that has a maximum at `peak_phase`.
    fn sinusoid(self, op: Unary, peak_phase: f64) -> Self {
        let contains_phase =
            |phase: f64| ((self.high - phase) / TAU).floor() >= ((self.low - phase) / TAU).ceil();
        let at_low = op.apply(self.low);
        let at_high = op.apply(self.high);
        let mut minimum = at_low.min(at_high);
        let mut maximum = at_low.max(at_high);
        if contains_phase(peak_phase + PI) {
            minimum = -1.0;
        }
        if contains_phase(peak_phase) {
            maximum = 1.0;
        }
        Self::new(minimum, maximum)
    }

    fn unary(self, op: Unary) -> Self {
        let Self { low, high } = self;
        match op {
            Unary::Neg => Self::new(-high, -low),
            Unary::Exp | Unary::Floor | Unary::Tanh | Unary::Atan => {
                Self::new(op.apply(low), op.apply(high))
            }
            Unary::Log | Unary::Sqrt => self
                .non_negative_part()
                .monotone_image(self, |x, _| op.apply(x)),
            Unary::Sin => self.sinusoid(op, FRAC_PI_2),
            Unary::Cos => self.sinusoid(op, 0.0),
            Unary::Abs => Self::new(low.max(-high).max(0.0), high.max(-low)),
        }
    }

    fn binary(self, op: Binary, other: Self) -> Self {
        match op {
            Binary::Mul => {
                // Zero times an infinite bound is zero.
                self.monotone_image(other, |a, b| if a == 0.0 || b == 0.0 { 0.0 } else { a * b })
            }
            Binary::Div if other.contains_zero() => Self::ENTIRE,
            Binary::Pow => self.power(other),
            _ => self.monotone_image(other, |a, b| op.apply(a, b)),
        }
    }

    fn power(self, exponent: Self) -> Self {
        match exponent.as_point() {
            _ if self.low >= 0.0 => self.monotone_image(exponent, f64::powf),
            Some(even) if even % 2.0 == 0.0 => {
                self.unary(Unary::Abs).monotone_image(exponent, f64::powf)
            }
            Some(odd) if odd.fract() == 0.0 && (odd > 0.0 || !self.contains_zero()) => {
                self.monotone_image(exponent, f64::powf)
            }
            Some(fraction) if fraction.fract() != 0.0 => {
                self.non_negative_part().monotone_image(exponent, f64::powf)
            }
            _ => Self::ENTIRE,
        }
    }

    /// The part on which a root or logarithm is defined. If there is none, any narrow interval will
    /// do, and saves a search for switches inside a branch that is not in use.
    fn non_negative_part(self) -> Self {
        if self.high < 0.0 {
            Self::new(1e-100, 2e-100)
        } else {
            Self::new(self.low.max(0.0), self.high)
        }
    }

    /// Bounds on a node, given those of its arguments, at any state and any time within `time`.
    pub fn of(
        graph: &Graph,
        id: NodeId,
        parameters: &[f64],
        time: Self,
        range_of: impl Fn(NodeId) -> Self,
    ) -> Self {
        match graph.node(id) {
            Node::Const(bits) => Self::point(f64::from_bits(bits)),
            Node::Time => time,
            Node::Table(index, delay) => match range_of(delay).as_point() {
                Some(delay) => graph.table(index).delayed(delay).range(time),
                None => graph.table(index).range(Self::ENTIRE),
            },
            Node::Param(index) => parameters
                .get(index)
                .map_or(Self::ENTIRE, |&value| Self::point(value)),
            Node::State(_) => Self::ENTIRE,
            Node::Unary(op, a) => range_of(a).unary(op),
            Node::Binary(Binary::Mul, a, b) if a == b => range_of(a).power(Self::point(2.0)),
            Node::Binary(op, a, b) => range_of(a).binary(op, range_of(b)),
            Node::Select(test, yes, no) => {
                let yes = range_of(yes);
                let no = range_of(no);
                match range_of(test).as_point() {
                    Some(0.0) => no,
                    Some(_) => yes,
                    None => Self::new(yes.low.min(no.low), yes.high.max(no.high)),
                }
            }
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
