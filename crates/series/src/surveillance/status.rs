//! How a place's latest count stands against its usual range, and which way it is going.

use super::Counts;
use super::noise::{overdispersion, poisson_cdf};
use crate::channel::{Exclusion, UsualRange, usual_ranges};
use crate::statistics::mean;
use std::cmp::Ordering;

/// Fewer cases than this are never an alarm.
pub const MIN_ALARM_CASES: f64 = 5.0;
/// Nor is a count that Poisson noise would give more often than this.
const MAX_ALARM_PROBABILITY: f64 = 0.05;
/// A count is far above the usual range if it is this many times its top.
pub const FAR_ABOVE_FACTOR: f64 = 2.0;
/// The weeks whose cases are compared with those of as many before them.
const TREND_WEEKS: usize = 4;
/// The standard deviations that a trend must pass: a one-sided test at 5%.
const TREND_Z: f64 = 1.645;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    FarAbove,
    Above,
    NotReported,
    /// Above the range, but with too few cases to tell that from chance.
    TooFewCases,
    /// There are too few earlier years.
    NoRange,
    Usual,
    Below,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trend {
    Rising,
    Falling,
    Unclear,
}

#[derive(Clone, Debug)]
pub struct Status {
    /// NaN if it is missing.
    pub latest: f64,
    pub usual: UsualRange,
    pub level: Level,
    /// How far the last four weeks, or the last month, lie above the top of the range, in standard
    /// deviations of Poisson noise.
    excess: f64,
    pub trend: Trend,
    /// The cases of the last four weeks or the last month, and of as long before. NaN if some are missing.
    pub recent_cases: f64,
    pub earlier_cases: f64,
    /// The counts of the last year, and the usual range of each.
    pub year_of_cases: Vec<f64>,
    pub year_of_ranges: Vec<UsualRange>,
    /// How many of the last year's rows are missing or look unreported.
    pub unreported_count: usize,
}

impl Level {
    pub fn is_above(self) -> bool {
        matches!(self, Self::FarAbove | Self::Above)
    }

    /// The levels that call for action come first.
    fn priority(self) -> u8 {
        match self {
            Self::FarAbove => 0,
            Self::Above => 1,
            Self::NotReported => 2,
            _ => 3,
        }
    }

    fn of(cases: f64, usual: UsualRange) -> Self {
        let is_beyond_chance =
            |expected: f64| 1.0 - poisson_cdf(cases - 1.0, expected) < MAX_ALARM_PROBABILITY;
        if cases.is_nan() {
            Self::NotReported
        } else if usual.high.is_nan() {
            Self::NoRange
        } else if cases < usual.low {
            Self::Below
        } else if cases <= usual.high {
            Self::Usual
        } else if cases < MIN_ALARM_CASES || !is_beyond_chance(usual.median) {
            Self::TooFewCases
        } else if cases >= FAR_ABOVE_FACTOR * usual.high
            && is_beyond_chance(usual.high)
            && cases >= 2.0 * MIN_ALARM_CASES
        {
            Self::FarAbove
        } else {
            Self::Above
        }
    }
}

impl Status {
    /// Puts the more unusual first.
    pub fn compare(&self, other: &Self) -> Ordering {
        self.level
            .priority()
            .cmp(&other.level.priority())
            .then(other.excess.total_cmp(&self.excess))
    }

    /// How many of so many rows before the latest were clearly above their usual range.
    pub fn above_count_before(&self, row_count: usize) -> usize {
        let rows = self
            .year_of_cases
            .iter()
            .zip(&self.year_of_ranges)
            .rev()
            .skip(1)
            .take(row_count);
        rows.filter(|&(&cases, &usual)| Level::of(cases, usual).is_above())
            .count()
    }

    pub fn of(counts: &Counts, exclusion: &Exclusion) -> Self {
        let trusted = counts.trusted();
        let last = counts.last_row();
        let first = trusted.len().saturating_sub(counts.rows_in(52));
        let midpoints: Vec<f64> = (first..=last).map(|row| counts.midpoint(row)).collect();
        let year_of_ranges = usual_ranges(&counts.series, &midpoints, exclusion);
        let usual = year_of_ranges[last - first];
        let latest = counts.series.values[last];

        let window = counts.rows_in(TREND_WEEKS);
        let total_of = |windows_back: usize| {
            let end = trusted.len().checked_sub(windows_back * window)?;
            Some(trusted[end.checked_sub(window)?..end].iter().sum())
        };
        let [recent_cases, earlier_cases] =
            [0, 1].map(|windows_back| total_of(windows_back).unwrap_or(f64::NAN));
        // `max` makes what is missing a zero.
        let known_total = trusted
            .iter()
            .rev()
            .take(window)
            .map(|cases| cases.max(0.0))
            .sum();
        let usual_total = year_of_ranges
            .iter()
            .rev()
            .take(window)
            .map(|range| range.high.max(0.0))
            .sum();
        Self {
            latest,
            usual,
            level: Level::of(trusted[last], usual),
            excess: anscombe(known_total) - anscombe(usual_total),
            trend: trend(
                recent_cases,
                earlier_cases,
                overdispersion(&trusted) / window as f64,
            ),
            recent_cases,
            earlier_cases,
            year_of_cases: counts.series.values[first..].to_vec(),
            year_of_ranges,
            unreported_count: trusted[first..]
                .iter()
                .filter(|cases| cases.is_nan())
                .count(),
        }
    }
}

/// Anscombe's transform, under which a Poisson count has a standard deviation of 1.
fn anscombe(cases: f64) -> f64 {
    2.0 * (cases + 0.375).sqrt()
}

/// Compares two negative binomial totals, each of variance μ + `overdispersion` μ².
fn trend(recent: f64, earlier: f64, overdispersion: f64) -> Trend {
    let level = mean([recent, earlier]);
    let z = (recent - earlier) / (2.0 * (level + overdispersion * level * level)).sqrt();
    if z > TREND_Z && recent >= MIN_ALARM_CASES {
        Trend::Rising
    } else if z < -TREND_Z && earlier >= MIN_ALARM_CASES {
        Trend::Falling
    } else {
        Trend::Unclear
    }
}
