//! A piecewise linear or piecewise constant function of time.

use super::Interval;
use std::sync::{Arc, OnceLock};

/// Points joined by lines or held as steps. At a point itself, the piece that starts there counts.
#[derive(Clone, Debug)]
pub struct Table {
    /// Increasing, and spanning no more than the period, if there is one.
    days: Arc<[f64]>,
    values: Arc<[f64]>,
    is_stepped: bool,
    /// Without a period, the first and last values are held.
    period: Option<f64>,
    /// Added to every day.
    delay: f64,
    derivative: OnceLock<Arc<Table>>,
}

/// One of the table's points in one repetition of its period.
#[derive(Clone, Copy)]
struct Knot {
    /// A whole number, which is always 0 without a period.
    cycle: f64,
    index: usize,
}

impl Knot {
    fn first_of_cycle(cycle: f64) -> Self {
        Self { cycle, index: 0 }
    }
}

/// The line that a table follows from `start` until just before `end`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    start: f64,
    end: f64,
    /// The line passes through `value` on this day.
    day: f64,
    value: f64,
    slope: f64,
}

impl Piece {
    /// A piece that contains no time.
    pub const EMPTY: Self = Self {
        start: 0.0,
        end: 0.0,
        day: 0.0,
        value: 0.0,
        slope: 0.0,
    };

    pub fn contains(&self, t: f64) -> bool {
        self.start <= t && t < self.end
    }

    pub fn at(&self, t: f64) -> f64 {
        self.value + self.slope * (t - self.day)
    }
}

impl Table {
    /// There must be a value for each day, and at least one.
    pub fn new(
        days: Vec<f64>,
        values: Vec<f64>,
        is_stepped: bool,
        period: Option<f64>,
    ) -> Arc<Self> {
        Arc::new(Self {
            days: days.into(),
            values: values.into(),
            is_stepped,
            period,
            delay: 0.0,
            derivative: OnceLock::new(),
        })
    }

    /// A copy of this table with every point `delay` days later.
    pub fn delayed(&self, delay: f64) -> Self {
        Self {
            delay: self.delay + delay,
            derivative: OnceLock::new(),
            ..self.clone()
        }
    }

    pub fn delay(&self) -> f64 {
        self.delay
    }

    pub fn repeats(&self) -> bool {
        self.period.is_some()
    }

    /// What is added to the stored days in one cycle.
    fn shift(&self, cycle: f64) -> f64 {
        cycle * self.period.unwrap_or(0.0) + self.delay
    }

    /// A knot's time is always computed here, so the solver stops exactly where the piece changes.
    fn day(&self, knot: Knot) -> f64 {
        self.days[knot.index] + self.shift(knot.cycle)
    }

    /// The last knot that is not after `t`.
    fn last_knot_until(&self, t: f64) -> Option<Knot> {
        let candidate_cycles: &[f64] = match self.period {
            Some(period) => {
                // Rounding can put the estimate one cycle out.
                let estimate = ((t - self.delay - self.days[0]) / period).floor();
                &[estimate + 1.0, estimate, estimate - 1.0]
            }
            None => &[0.0],
        };
        let has_begun = |&cycle: &f64| self.day(Knot::first_of_cycle(cycle)) <= t;
        let cycle = candidate_cycles.iter().copied().find(has_begun)?;
        let shift = self.shift(cycle);
        let index = self.days.partition_point(|day| day + shift <= t) - 1;
        Some(Knot { cycle, index })
    }

    fn next_knot(&self, knot: Knot) -> Option<Knot> {
        let index = knot.index + 1;
        if index < self.days.len() {
            Some(Knot { index, ..knot })
        } else if self.repeats() {
            Some(Knot::first_of_cycle(knot.cycle + 1.0))
        } else {
            None
        }
    }

    /// The knots after `from`, up to and including `to`.
    fn knots_between(&self, from: f64, to: f64) -> impl Iterator<Item = Knot> {
        let first = match self.last_knot_until(from) {
            Some(knot) => self.next_knot(knot),
            None => Some(Knot::first_of_cycle(0.0)),
        };
        std::iter::successors(first, |&knot| self.next_knot(knot))
            .take_while(move |&knot| self.day(knot) <= to)
    }

    /// The slope of the piece that starts at a knot.
    fn slope_after(&self, knot: Knot) -> f64 {
        match self.next_knot(knot) {
            Some(next) if !self.is_stepped && self.day(next) > self.day(knot) => {
                let rise = self.values[next.index] - self.values[knot.index];
                rise / (self.day(next) - self.day(knot))
            }
            _ => 0.0,
        }
    }

    pub(super) fn piece_at(&self, t: f64) -> Piece {
        let Some(knot) = self.last_knot_until(t) else {
            let first_day = self.day(Knot::first_of_cycle(0.0));
            return Piece {
                start: f64::NEG_INFINITY,
                end: first_day,
                day: first_day,
                value: self.values[0],
                slope: 0.0,
            };
        };
        let day = self.day(knot);
        let next = self.next_knot(knot);
        Piece {
            start: day,
            end: next.map_or(f64::INFINITY, |next| self.day(next)),
            day,
            value: self.values[knot.index],
            slope: self.slope_after(knot),
        }
    }

    /// The start and the end of the piece that contains a time. Either may be infinite.
    pub fn span_at(&self, t: f64) -> (f64, f64) {
        let piece = self.piece_at(t);
        (piece.start, piece.end)
    }

    pub fn at(&self, t: f64) -> f64 {
        self.piece_at(t).at(t)
    }

    /// The times after `from`, up to and including `to`, at which a new piece starts.
    pub fn breakpoints(&self, from: f64, to: f64) -> impl Iterator<Item = f64> {
        self.knots_between(from, to).map(|knot| self.day(knot))
    }

    /// Bounds on the table's value during an interval of time.
    pub fn range(&self, time: Interval) -> Interval {
        let duration = time.high - time.low;
        let is_partial = duration.is_finite() && self.period.is_none_or(|period| duration < period);
        if !is_partial {
            let first = Interval::point(self.values[0]);
            return self.values.iter().copied().fold(first, Interval::including);
        }
        let mut range = Interval::point(self.at(time.low));
        let knots = self.knots_between(time.low, time.high);
        for knot in knots.take(self.days.len() + 1) {
            range = range.including(self.values[knot.index]);
        }
        range.including(self.at(time.high))
    }

    /// The derivative by time, as a stepped table; `None` if this table is itself stepped, so that
    /// its slope is zero between its jumps. A piecewise linear table gives `Some`, even if flat.
    pub(super) fn derivative(&self) -> Option<&Arc<Self>> {
        if self.is_stepped {
            return None;
        }
        Some(self.derivative.get_or_init(|| self.differentiate()))
    }

    fn differentiate(&self) -> Arc<Self> {
        let mut days: Vec<f64> = self.days.iter().map(|day| day + self.delay).collect();
        let mut slopes: Vec<f64> = (0..days.len())
            .map(|index| self.slope_after(Knot { cycle: 0.0, index }))
            .collect();
        if !self.repeats() {
            // The table is flat before its first point.
            days.insert(0, days[0].next_down());
            slopes.insert(0, 0.0);
        }
        Self::new(days, slopes, true, self.period)
    }
}
