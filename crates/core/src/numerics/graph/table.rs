//! A function of time that is given by points.

use super::Interval;
use std::sync::{Arc, OnceLock};

/// Points joined by lines or held as steps. At a point itself, the piece that starts there counts.
#[derive(Clone, Debug)]
pub struct Table {
    /// Rising, and no further apart than any period.
    days: Arc<[f64]>,
    values: Arc<[f64]>,
    is_stepped: bool,
    /// Without one, the ends are held.
    period: Option<f64>,
    /// What is added to every day.
    delay: f64,
    slopes: OnceLock<Arc<Table>>,
}

/// A point in one of the table's rounds, which without a period is always 0.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Place {
    round: f64,
    point: usize,
}

/// The line that a table follows within a span of time.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    span: (f64, f64),
    day: f64,
    value: f64,
    slope: f64,
}

impl Piece {
    pub const NONE: Self = Self {
        span: (0.0, 0.0),
        day: 0.0,
        value: 0.0,
        slope: 0.0,
    };

    pub fn holds(&self, t: f64) -> bool {
        self.span.0 <= t && t < self.span.1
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
            slopes: OnceLock::new(),
        })
    }

    /// The same points, so many days later.
    pub fn delayed(&self, delay: f64) -> Self {
        Self {
            delay: self.delay + delay,
            slopes: OnceLock::new(),
            ..self.clone()
        }
    }

    pub fn delay(&self) -> f64 {
        self.delay
    }

    pub fn repeats(&self) -> bool {
        self.period.is_some()
    }

    /// Every use of a point's time comes from here, so the solver stops exactly where the piece changes.
    fn day(&self, Place { round, point }: Place) -> f64 {
        self.days[point] + (round * self.period.unwrap_or(0.0) + self.delay)
    }

    /// The last point that is not after `t`.
    fn before(&self, t: f64) -> Option<Place> {
        let guess = self.period.map_or(0.0, |period| {
            ((t - self.delay - self.days[0]) / period).floor()
        });
        let rounds = if self.repeats() {
            &[guess + 1.0, guess, guess - 1.0][..]
        } else {
            &[0.0]
        };
        let round = *rounds
            .iter()
            .find(|&&round| self.day(Place { round, point: 0 }) <= t)?;
        let shift = round * self.period.unwrap_or(0.0) + self.delay;
        Some(Place {
            round,
            point: self.days.partition_point(|day| day + shift <= t) - 1,
        })
    }

    fn next(&self, Place { round, point }: Place) -> Option<Place> {
        if point + 1 < self.days.len() {
            return Some(Place {
                round,
                point: point + 1,
            });
        }
        self.repeats().then_some(Place {
            round: round + 1.0,
            point: 0,
        })
    }

    /// The points after `from`, up to `to`.
    fn places(&self, from: f64, to: f64) -> impl Iterator<Item = Place> {
        let first = self.before(from).map_or(
            Some(Place {
                round: 0.0,
                point: 0,
            }),
            |place| self.next(place),
        );
        std::iter::successors(first, |&place| self.next(place))
            .take_while(move |&place| self.day(place) <= to)
    }

    fn slope(&self, place: Place) -> f64 {
        let next = self
            .next(place)
            .filter(|&next| !self.is_stepped && self.day(next) > self.day(place));
        next.map_or(0.0, |next| {
            (self.values[next.point] - self.values[place.point])
                / (self.day(next) - self.day(place))
        })
    }

    pub(super) fn piece(&self, t: f64) -> Piece {
        let Some(place) = self.before(t) else {
            let day = self.day(Place {
                round: 0.0,
                point: 0,
            });
            return Piece {
                span: (f64::NEG_INFINITY, day),
                day,
                value: self.values[0],
                slope: 0.0,
            };
        };
        let (day, end) = (
            self.day(place),
            self.next(place)
                .map_or(f64::INFINITY, |next| self.day(next)),
        );
        Piece {
            span: (day, end),
            day,
            value: self.values[place.point],
            slope: self.slope(place),
        }
    }

    /// The start and the end of the piece that holds a time. Either may be infinite.
    pub fn span_at(&self, t: f64) -> (f64, f64) {
        self.piece(t).span
    }

    pub fn at(&self, t: f64) -> f64 {
        self.piece(t).at(t)
    }

    /// The times after `from`, up to `to`, at which a new piece starts.
    pub fn corners(&self, from: f64, to: f64) -> impl Iterator<Item = f64> {
        self.places(from, to).map(|place| self.day(place))
    }

    pub fn range(&self, Interval { low, high }: Interval) -> Interval {
        let widen = |range: Interval, value: f64| Interval {
            low: range.low.min(value),
            high: range.high.max(value),
        };
        if (high - low).is_finite() && self.period.is_none_or(|period| high - low < period) {
            let within = self
                .places(low, high)
                .take(self.days.len() + 1)
                .map(|place| self.values[place.point]);
            within
                .chain([self.at(high)])
                .fold(Interval::point(self.at(low)), widen)
        } else {
            self.values
                .iter()
                .copied()
                .fold(Interval::point(self.values[0]), widen)
        }
    }

    /// Its derivative, as steps; `None` if that is zero.
    pub fn slopes(&self) -> Option<&Arc<Self>> {
        let build = || {
            let mut days: Vec<f64> = self.days.iter().map(|day| day + self.delay).collect();
            let mut slopes: Vec<f64> = (0..days.len())
                .map(|point| self.slope(Place { round: 0.0, point }))
                .collect();
            if !self.repeats() {
                days.insert(0, days[0].next_down());
                slopes.insert(0, 0.0);
            }
            Self::new(days, slopes, true, self.period)
        };
        (!self.is_stepped).then(|| self.slopes.get_or_init(build))
    }
}
