//! How the ensemble would have done on a series' own past, beside two simple forecasts.

use super::ensemble::{Ensemble, check_history};
use super::{Counts, Quantiles};
use crate::statistics::differences;
use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

const WEEKS_BETWEEN_FORECASTS: usize = 4;
const MAX_FORECASTS: usize = 104;
/// A row ahead has no record with fewer forecasts than this.
const MIN_FORECASTS: usize = 10;
const PATH_COUNT: usize = 240;
/// An average year takes the weeks within this many of the same time in each earlier year.
const AVERAGE_YEAR_HALF_WIDTH: usize = 2;

/// The record of the forecasts for one number of rows ahead.
#[derive(Clone, Copy, Debug)]
pub struct Skill {
    /// The weighted interval score over that of "no change", and over that of an average year.
    /// Below 1 is better.
    pub to_flat: f64,
    pub to_average_year: f64,
    /// The proportion of counts inside the 95% interval.
    pub in_95: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Record {
    /// For each row ahead.
    pub skills: Vec<Option<Skill>>,
    /// The first row of each past forecast, the earliest first.
    pub origins: Vec<usize>,
}

#[derive(Clone, Copy, Default)]
struct Totals {
    count: usize,
    inside_count: usize,
    ensemble: f64,
    flat: f64,
    average_year: f64,
}

impl Totals {
    fn skill(self) -> Option<Skill> {
        let is_enough = self.count >= MIN_FORECASTS && self.flat > 0.0 && self.average_year > 0.0;
        is_enough.then(|| Skill {
            to_flat: self.ensemble / self.flat,
            to_average_year: self.ensemble / self.average_year,
            in_95: self.inside_count as f64 / self.count as f64,
        })
    }
}

/// Each past forecast is fitted only to the rows before it.
pub fn record(counts: &Counts, rows_ahead: usize, seed: u32) -> Record {
    let values = counts.trusted();
    let can_start = |&origin: &usize| {
        !values[origin - 1].is_nan() && check_history(counts, &values[..origin]).is_ok()
    };
    let spacing = counts.rows_in(WEEKS_BETWEEN_FORECASTS);
    let mut origins: Vec<usize> = (1..values.len())
        .rev()
        .step_by(spacing)
        .filter(can_start)
        .take(MAX_FORECASTS)
        .collect();
    origins.reverse();

    let mut totals = vec![Totals::default(); rows_ahead];
    if !origins.is_empty() {
        let ensemble = Ensemble::new(counts, &values, 0, seed);
        for &origin in &origins {
            let rows = origin..values.len().min(origin + rows_ahead);
            let Some(paths) = ensemble.forecast(rows.clone(), PATH_COUNT) else {
                continue;
            };
            let flat = flat_forecasts(&values[..origin], rows.len(), seed);
            for (index, row) in rows.enumerate() {
                let ours = Quantiles::of(paths.iter().map(|path| path[index]));
                let seen = values[row];
                let (Some(ours), Some(average_year), false) = (
                    ours,
                    average_year(counts, &values[..origin], row),
                    seen.is_nan(),
                ) else {
                    continue;
                };
                let total = &mut totals[index];
                total.count += 1;
                total.inside_count +=
                    usize::from((ours.at(0.025)..=ours.at(0.975)).contains(&seen));
                total.ensemble += ours.interval_score(seen);
                total.flat += flat[index].interval_score(seen);
                total.average_year += average_year.interval_score(seen);
            }
        }
    }
    Record {
        skills: totals.into_iter().map(Totals::skill).collect(),
        origins,
    }
}

/// The baseline of the forecast hubs: a random walk from the last count, whose steps are the past
/// changes with either sign.
fn flat_forecasts(past: &[f64], row_count: usize, seed: u32) -> Vec<Quantiles> {
    let mut rng = Pcg64Mcg::seed_from_u64(u64::from(seed) << 32 | past.len() as u64);
    let changes: Vec<f64> = differences(past)
        .filter(|change| !change.is_nan())
        .flat_map(|change| [change, -change])
        .collect();
    let last = past[past.len() - 1];
    let mut walks = vec![0.0; PATH_COUNT / 2];
    let mut forecasts = Vec::new();
    for _ in 0..row_count {
        for walk in &mut walks {
            *walk += changes.choose(&mut rng).unwrap_or(&0.0);
        }
        let sample = walks.iter().flat_map(|walk| [last + walk, last - walk]);
        forecasts.extend(Quantiles::of(sample.map(|cases| cases.max(0.0))));
    }
    forecasts
}

/// The counts of earlier years at a row's time of year.
fn average_year(counts: &Counts, past: &[f64], row: usize) -> Option<Quantiles> {
    let half_width = if counts.is_monthly() {
        0
    } else {
        AVERAGE_YEAR_HALF_WIDTH
    };
    let same_times = (1..).map_while(|years: u32| {
        row.checked_sub((f64::from(years) * counts.rows_per_year()).round() as usize)
    });
    let rows =
        same_times.flat_map(|centre| centre.saturating_sub(half_width)..=centre + half_width);
    Quantiles::of(rows.filter_map(|row| past.get(row).copied()))
}
