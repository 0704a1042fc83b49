//! Finds the outbreaks in a series: each a peak with the troughs on both sides of it.

use crate::Series;
use std::ops::Range;

/// The days on each side that a value is averaged over.
const SMOOTHING: f64 = 14.0;
/// A trough lies below this share of the peak, and ends where cases rise again by this factor.
const TROUGH: f64 = 0.4;
const REBOUND: f64 = 2.0;
/// Below this share of the peak, an outbreak goes on only for this many days.
const TAIL: (f64, f64) = (0.02, 28.0);
/// Below this share, it ends at a low that stands for this many days.
const LULL: (f64, f64) = (0.15, 56.0);
/// Peaks below this share of the highest are left out.
const LEAST_PEAK: f64 = 0.02;
const FEWEST_ROWS: usize = 8;

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outbreak {
    pub rows: Range<usize>,
    /// The row of its peak.
    pub peak: usize,
    pub total: f64,
}

/// At most `most` of those with the highest peaks, in order of time.
pub fn outbreaks(series: &Series, most: usize) -> Vec<Outbreak> {
    let mut level = smoothed(series);
    let (highest, step) = (
        level.iter().fold(0.0, |most, own| own.max(most)),
        series.step,
    );
    let mut found = Vec::new();
    for _ in 0..4 * most {
        let open = (0..level.len()).filter(|&row| level[row] > LEAST_PEAK * highest);
        let Some(peak) = open
            .max_by(|&a, &b| level[a].total_cmp(&level[b]))
            .filter(|_| found.len() < most)
        else {
            break;
        };
        let (first, last) = (
            trough(&level, peak, (0..peak).rev(), step),
            trough(&level, peak, peak + 1..level.len(), step),
        );
        let known = || {
            series.values[first..=last]
                .iter()
                .filter(|value| !value.is_nan())
        };
        if level[first].max(level[last]) < 0.6 * level[peak] && known().count() >= FEWEST_ROWS {
            found.push(Outbreak {
                rows: first..last + 1,
                peak,
                total: known().sum(),
            });
        }
        level[first..=last].fill(f64::NAN);
    }
    found.sort_by_key(|outbreak| outbreak.peak);
    found
}

/// NaN where nothing near is known.
fn smoothed(series: &Series) -> Vec<f64> {
    let (reach, count) = (
        (SMOOTHING / series.step).round() as usize,
        series.values.len(),
    );
    let mut sums = vec![(0.0, 0.0)];
    for (row, value) in series.values.iter().enumerate() {
        sums.push(if value.is_nan() {
            sums[row]
        } else {
            (sums[row].0 + value, sums[row].1 + 1.0)
        });
    }
    let mean = |row: usize| {
        let (before, after) = (
            sums[row.saturating_sub(reach)],
            sums[row.saturating_add(reach).saturating_add(1).min(count)],
        );
        (after.0 - before.0) / (after.1 - before.1)
    };
    (0..count).map(mean).collect()
}

/// The row at which an outbreak ends, going from its peak along `rows`.
fn trough(level: &[f64], peak: usize, rows: impl Iterator<Item = usize>, step: f64) -> usize {
    let (mut lowest, mut in_tail) = (peak, 0);
    for row in rows.take_while(|&row| !level[row].is_nan()) {
        let has_rebounded = level[row] > REBOUND * level[lowest] + TAIL.0 * level[peak];
        in_tail = if level[row] < TAIL.0 * level[peak] {
            in_tail + 1
        } else {
            0
        };
        let is_lull = level[lowest] < LULL.0 * level[peak]
            && (row.abs_diff(lowest) - 1) as f64 * step >= LULL.1;
        if (level[lowest] < TROUGH * level[peak] && has_rebounded)
            || is_lull
            || f64::from(in_tail - 1) * step >= TAIL.1
        {
            break;
        }
        lowest = if level[row] <= level[lowest] {
            row
        } else {
            lowest
        };
    }
    lowest
}
