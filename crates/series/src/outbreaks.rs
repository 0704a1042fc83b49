//! Finds the outbreaks in a series: each is a peak of its moving average, with a trough on each side.

use crate::Series;
use crate::statistics::prefix_sums;
use std::ops::Range;

/// The days on each side that the moving average covers.
const HALF_WINDOW_DAYS: f64 = 14.0;
/// A trough lies below this fraction of the peak, and ends where cases rise again by this factor.
const TROUGH_FRACTION: f64 = 0.4;
const REBOUND_FACTOR: f64 = 2.0;
/// Below this fraction of the peak, an outbreak goes on for at most this many days.
const TAIL_FRACTION: f64 = 0.02;
const TAIL_DAYS: f64 = 28.0;
/// Below this fraction of the peak, it ends at a minimum with no lower one for this many days.
const PLATEAU_FRACTION: f64 = 0.15;
const PLATEAU_DAYS: f64 = 56.0;
/// Both ends of an outbreak must lie below this fraction of its peak.
const MAX_END_FRACTION: f64 = 0.6;
/// Peaks below this fraction of the highest are left out.
const MIN_PEAK_FRACTION: f64 = 0.02;
const MIN_ROWS: usize = 8;

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outbreak {
    pub rows: Range<usize>,
    /// The row of its peak.
    pub peak: usize,
    pub total: f64,
}

/// The outbreaks with the highest peaks, at most `max_count` of them, in order of time. One that
/// is still under way at the end of the series is always among them.
pub fn outbreaks(series: &Series, max_count: usize) -> Vec<Outbreak> {
    let smoothed = moving_average(series);
    let mut found = ended_outbreaks(series, smoothed.clone(), max_count);
    let last_end = found.iter().map(|outbreak| outbreak.rows.end).max();
    if max_count > 0
        && let Some(newest) = outbreak_under_way(series, &smoothed, last_end.unwrap_or(0))
    {
        // They were found from the highest down.
        found.truncate(max_count - 1);
        found.push(newest);
    }
    found.sort_by_key(|outbreak| outbreak.peak);
    found
}

/// The rise that leads to the last row, if the cases are still high. It starts at `first_free_row`
/// or later.
fn outbreak_under_way(
    series: &Series,
    smoothed: &[f64],
    first_free_row: usize,
) -> Option<Outbreak> {
    let last = smoothed.len().checked_sub(1)?;
    let is_still_high = |row: &usize| {
        smoothed[last] >= MAX_END_FRACTION * smoothed[*row]
            && smoothed[*row] >= TROUGH_FRACTION * smoothed[last]
    };
    let peak = (first_free_row..=last)
        .rev()
        .take_while(is_still_high)
        .max_by(|&a, &b| smoothed[a].total_cmp(&smoothed[b]))?;
    let first = find_trough(smoothed, peak, (first_free_row..peak).rev(), series.step);
    let highest = smoothed.iter().copied().fold(0.0, f64::max);
    let known = series.values[first..]
        .iter()
        .filter(|cases| !cases.is_nan());
    let has_risen = smoothed[first] < TROUGH_FRACTION * smoothed[peak]
        && smoothed[peak] > MIN_PEAK_FRACTION * highest;
    (has_risen && known.clone().count() >= MIN_ROWS).then(|| Outbreak {
        rows: first..last + 1,
        peak,
        total: known.sum(),
    })
}

/// From the highest down.
fn ended_outbreaks(series: &Series, mut smoothed: Vec<f64>, max_count: usize) -> Vec<Outbreak> {
    let highest = smoothed
        .iter()
        .fold(0.0, |highest, cases| cases.max(highest));
    let mut found = Vec::new();
    for _ in 0..4 * max_count {
        if found.len() >= max_count {
            break;
        }
        let highest_remaining = (0..smoothed.len())
            .filter(|&row| smoothed[row] > MIN_PEAK_FRACTION * highest)
            .max_by(|&a, &b| smoothed[a].total_cmp(&smoothed[b]));
        let Some(peak) = highest_remaining else {
            break;
        };
        let first = find_trough(&smoothed, peak, (0..peak).rev(), series.step);
        let last = find_trough(&smoothed, peak, peak + 1..smoothed.len(), series.step);
        let known = series.values[first..=last]
            .iter()
            .filter(|cases| !cases.is_nan());
        let is_prominent = smoothed[first].max(smoothed[last]) < MAX_END_FRACTION * smoothed[peak];
        if is_prominent && known.clone().count() >= MIN_ROWS {
            found.push(Outbreak {
                rows: first..last + 1,
                peak,
                total: known.sum(),
            });
        }
        // No later outbreak may include these rows.
        smoothed[first..=last].fill(f64::NAN);
    }
    found
}

/// The centred moving average. It is NaN where no value in the window is known.
fn moving_average(series: &Series) -> Vec<f64> {
    let half_window = (HALF_WINDOW_DAYS / series.step).round() as usize;
    let count = series.values.len();
    let sums = prefix_sums(&series.values);
    let average_at = |row: usize| {
        let start = row.saturating_sub(half_window);
        let end = row.saturating_add(half_window).saturating_add(1).min(count);
        sums[end].since(sums[start]).mean()
    };
    (0..count).map(average_at).collect()
}

/// The row at which an outbreak ends, going from its peak along `rows`.
fn find_trough(
    smoothed: &[f64],
    peak: usize,
    rows: impl Iterator<Item = usize>,
    step: f64,
) -> usize {
    let peak_cases = smoothed[peak];
    let mut trough = peak;
    let mut rows_in_tail = 0;
    for row in rows.take_while(|&row| !smoothed[row].is_nan()) {
        let cases = smoothed[row];
        let trough_cases = smoothed[trough];
        if cases < TAIL_FRACTION * peak_cases {
            rows_in_tail += 1;
        } else {
            rows_in_tail = 0;
        }
        let has_rebounded = trough_cases < TROUGH_FRACTION * peak_cases
            && cases > REBOUND_FACTOR * trough_cases + TAIL_FRACTION * peak_cases;
        let has_levelled_off = trough_cases < PLATEAU_FRACTION * peak_cases
            && (row.abs_diff(trough) - 1) as f64 * step >= PLATEAU_DAYS;
        let has_died_out = f64::from(rows_in_tail - 1) * step >= TAIL_DAYS;
        if has_rebounded || has_levelled_off || has_died_out {
            break;
        }
        if cases <= trough_cases {
            trough = row;
        }
    }
    trough
}
