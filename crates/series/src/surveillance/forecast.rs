//! The ensemble's forecast from the end of a series: each row ahead, and the season as a whole.

use super::ensemble::{Ensemble, Paths, check_history, too_many_gaps};
use super::{Counts, Estimate, Quantiles};
use crate::Refusal;
use crate::calendar::GREGORIAN_YEAR;
use crate::channel::{Exclusion, UsualRange, usual_ranges};
use crate::statistics::Accumulator;
use denguelab_words::say;

/// The paths that the quantiles come from, unless more are asked for.
const PATH_COUNT: usize = 3000;
/// A forecast must start within this many weeks of the last known count.
const MAX_UNKNOWN_WEEKS: usize = 8;
/// The parts of the year among which the lowest is sought.
const SEASON_BINS: usize = 12;

#[derive(Clone, Debug)]
pub struct RowAhead {
    pub time: f64,
    pub quantiles: Quantiles,
    pub usual: UsualRange,
    /// The probability of a count above the usual range; NaN if there is no range.
    pub chance_above: f64,
}

/// The year from one low season to the next that holds the first row ahead.
#[derive(Clone, Debug)]
pub struct Season {
    /// The starts of its first and last rows.
    pub from: f64,
    pub to: f64,
    pub cases_so_far: f64,
    /// How many of its rows so far have no count, and so are in none of these numbers.
    pub missing_count: usize,
    pub total: Estimate,
    pub peak: Estimate,
    /// The start of the row of the peak.
    pub peak_time: Estimate,
    /// The probability that the peak is among the rows so far.
    pub has_peaked: f64,
}

#[derive(Clone, Debug)]
pub struct Forecast {
    pub ahead: Vec<RowAhead>,
    pub season: Season,
    /// As many as were asked for, over the rows of `ahead`.
    pub paths: Paths,
}

pub struct Options<'a> {
    pub rows_ahead: usize,
    pub path_count: usize,
    pub exclusion: &'a Exclusion,
    pub seed: u32,
}

pub fn forecast(counts: &Counts, options: &Options<'_>) -> Result<Forecast, Refusal> {
    let values = counts.trusted();
    check_history(counts, &values)?;
    let end = values.len();
    let unknown_count = values
        .iter()
        .rev()
        .take_while(|cases| cases.is_nan())
        .count();
    if unknown_count > counts.rows_in(MAX_UNKNOWN_WEEKS) {
        return Err(Refusal::new(say!(
            "There is no count since {}, which is too long ago to forecast from.",
            counts.series.label(end - unknown_count - 1)
        )));
    }

    let (season_start, season_end) = season_rows(counts, &values);
    let simulated_count = options.rows_ahead.max(season_end - end);
    let ensemble = Ensemble::new(counts, &values, simulated_count, options.seed);
    let mut paths = ensemble
        .forecast(
            end..end + simulated_count,
            PATH_COUNT.max(options.path_count),
        )
        .ok_or_else(too_many_gaps)?;
    let season = summarise_season(counts, &values, season_start, season_end, &paths)
        .ok_or_else(too_many_gaps)?;

    let midpoints: Vec<f64> = (end..end + options.rows_ahead)
        .map(|row| counts.midpoint(row))
        .collect();
    let mut ahead = Vec::new();
    for (index, usual) in usual_ranges(&counts.series, &midpoints, options.exclusion)
        .into_iter()
        .enumerate()
    {
        let sample = || paths.iter().map(|path| path[index]);
        let above_count = sample().filter(|&cases| cases > usual.high).count();
        ahead.push(RowAhead {
            time: counts.time(end + index),
            quantiles: Quantiles::of(sample()).ok_or_else(too_many_gaps)?,
            usual,
            chance_above: if usual.high.is_nan() {
                f64::NAN
            } else {
                above_count as f64 / paths.len() as f64
            },
        });
    }
    paths.truncate(options.path_count);
    for path in &mut paths {
        path.truncate(options.rows_ahead);
    }
    Ok(Forecast {
        ahead,
        season,
        paths,
    })
}

/// The first row of the season that holds the first row ahead, and the row after its last. A season
/// starts in the twelfth of the year in which cases are lowest.
fn season_rows(counts: &Counts, values: &[f64]) -> (usize, usize) {
    let years_at = |row: usize| counts.midpoint(row) / GREGORIAN_YEAR;
    let mut bins = [Accumulator::default(); SEASON_BINS];
    for (row, cases) in values
        .iter()
        .enumerate()
        .filter(|(_, cases)| !cases.is_nan())
    {
        let bin = (years_at(row).rem_euclid(1.0) * SEASON_BINS as f64) as usize;
        bins[bin.min(SEASON_BINS - 1)].add(cases.ln_1p());
    }
    let lowest = (0..SEASON_BINS)
        .filter(|&bin| bins[bin].has_values())
        .min_by(|&a, &b| bins[a].mean().total_cmp(&bins[b].mean()));
    // A quarter of a bin, so that no month's middle lies on the boundary.
    let boundary = (lowest.unwrap_or(0) as f64 + 0.25) / SEASON_BINS as f64;
    let is_in_season = |row: &usize| {
        (years_at(*row) - boundary).floor() == (years_at(values.len()) - boundary).floor()
    };
    let past_count = (0..values.len()).rev().take_while(is_in_season).count();
    let ahead_count = (values.len()..).take_while(is_in_season).count();
    (values.len() - past_count, values.len() + ahead_count)
}

fn summarise_season(
    counts: &Counts,
    values: &[f64],
    start: usize,
    end: usize,
    paths: &Paths,
) -> Option<Season> {
    let so_far = &values[start..];
    let cases_so_far: f64 = so_far.iter().filter(|cases| !cases.is_nan()).sum();
    let mut totals = Vec::new();
    let mut peaks = Vec::new();
    let mut peak_rows = Vec::new();
    for path in paths {
        let rest = &path[..end - values.len()];
        totals.push(cases_so_far + rest.iter().sum::<f64>());
        let mut peak_row = start;
        let mut peak = f64::NEG_INFINITY;
        for (row, &cases) in (start..).zip(so_far.iter().chain(rest)) {
            if cases > peak {
                peak = cases;
                peak_row = row;
            }
        }
        peaks.push(peak);
        peak_rows.push(peak_row as f64);
    }
    let past_count = peak_rows
        .iter()
        .filter(|&&row| row < values.len() as f64)
        .count();
    let peak_row = Quantiles::of(peak_rows.into_iter())?.estimate();
    let time_of = |row: f64| counts.time(row.round() as usize);
    Some(Season {
        from: counts.time(start),
        to: counts.time(end - 1),
        cases_so_far,
        missing_count: so_far.iter().filter(|cases| cases.is_nan()).count(),
        total: Quantiles::of(totals.into_iter())?.estimate(),
        peak: Quantiles::of(peaks.into_iter())?.estimate(),
        peak_time: Estimate {
            value: time_of(peak_row.value),
            low: time_of(peak_row.low),
            high: time_of(peak_row.high),
        },
        has_peaked: past_count as f64 / paths.len() as f64,
    })
}
