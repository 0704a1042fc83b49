//! How much of a seasonal and of an irregular signal one column of weather explains, and at what lag.
//!
//! The weather is averaged over four weeks, and split into its mean year and its anomaly. Each part is
//! correlated with the like part of the signal.

use super::{YEAR_DAYS, day_of_year};
use crate::calendar::YEAR;
use crate::series::Series;
use crate::statistics::{Accumulator, mean, prefix_sums};

pub const MAX_LAG_WEEKS: u32 = 16;
const WINDOW_DAYS: f64 = 28.0;
/// The least time that the weather and the signal must share.
pub const MIN_YEARS: f64 = 3.0;
/// The circular shifts of the signal that give the p-value.
const SHIFTS: usize = 99;

/// The strongest correlation among the lags.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LaggedCorrelation {
    pub correlation: f64,
    /// By how long the weather comes first.
    pub lag_weeks: u32,
}

impl LaggedCorrelation {
    /// The share of the variance that is explained.
    pub fn explained(self) -> f64 {
        self.correlation.powi(2)
    }
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Association {
    pub season: LaggedCorrelation,
    pub anomaly: LaggedCorrelation,
    /// The probability of so strong a correlation of the anomalies, at any of the lags, if they are unrelated.
    pub p_value: f64,
}

/// `season` and `anomaly` have a value for each of `rows`. Rows without a count are left out.
/// `None` if the weather covers too few of them, or does not vary.
pub fn association(
    weather: &Series,
    rows: &Series,
    season: &[f64],
    anomaly: &[f64],
) -> Option<Association> {
    let smoothed = SmoothedWeather::new(weather);
    let lags = || (0..=MAX_LAG_WEEKS).map(|weeks| 7.0 * f64::from(weeks));
    let shared_rows: Vec<usize> = (0..rows.times.len())
        .filter(|&row| !rows.values[row].is_nan())
        .filter(|&row| lags().all(|lag| smoothed.at(rows.midpoint(row) - lag).is_finite()))
        .collect();
    if (shared_rows.len() as f64) * rows.step < MIN_YEARS * YEAR {
        return None;
    }
    let usual = smoothed.mean_year(rows);
    let mut usual_by_lag = Vec::new();
    let mut anomaly_by_lag = Vec::new();
    for lag in lags() {
        let times = || shared_rows.iter().map(|&row| rows.midpoint(row) - lag);
        let usual_at = |time: f64| usual[day_of_year(time, rows.is_dated)];
        usual_by_lag.push(standardised(times().map(usual_at))?);
        anomaly_by_lag.push(standardised(
            times().map(|time| smoothed.at(time) - usual_at(time)),
        )?);
    }

    let season = standardised(shared_rows.iter().map(|&row| season[row]))?;
    let anomaly = standardised(shared_rows.iter().map(|&row| anomaly[row]))?;
    let observed = strongest(&anomaly_by_lag, &anomaly);
    let mut as_strong = 1;
    for shift in 1..=SHIFTS {
        let mut shifted = anomaly.clone();
        shifted.rotate_left(anomaly.len() * shift / (SHIFTS + 1));
        as_strong +=
            u32::from(strongest(&anomaly_by_lag, &shifted).explained() >= observed.explained());
    }
    Some(Association {
        season: strongest(&usual_by_lag, &season),
        anomaly: observed,
        p_value: f64::from(as_strong) / (SHIFTS + 1) as f64,
    })
}

struct SmoothedWeather {
    midpoints: Vec<f64>,
    sums: Vec<Accumulator>,
    half_window: f64,
}

impl SmoothedWeather {
    fn new(weather: &Series) -> Self {
        Self {
            midpoints: (0..weather.times.len())
                .map(|row| weather.midpoint(row))
                .collect(),
            sums: prefix_sums(&weather.values),
            half_window: 0.5 * WINDOW_DAYS.max(1.1 * weather.step),
        }
    }

    /// NaN where there is no weather.
    fn at(&self, time: f64) -> f64 {
        let sum_before =
            |limit: f64| self.sums[self.midpoints.partition_point(|&midpoint| midpoint < limit)];
        sum_before(time + self.half_window)
            .since(sum_before(time - self.half_window))
            .mean()
    }

    /// The mean of each day of the year, over the years of `rows`.
    fn mean_year(&self, rows: &Series) -> Vec<f64> {
        let mut by_day = vec![Accumulator::default(); YEAR_DAYS];
        let first = rows.times[0] - 7.0 * f64::from(MAX_LAG_WEEKS);
        let day_count = (rows.end_of(rows.times.len() - 1) - first) as u32;
        for time in (0..=day_count).map(|day| first + f64::from(day)) {
            let value = self.at(time);
            if value.is_finite() {
                by_day[day_of_year(time, rows.is_dated)].add(value);
            }
        }
        by_day.into_iter().map(Accumulator::mean).collect()
    }
}

/// The values with a mean of 0 and a sum of squares of 1; `None` if they do not vary.
fn standardised(values: impl Iterator<Item = f64>) -> Option<Vec<f64>> {
    let values: Vec<f64> = values.collect();
    let centre = mean(values.iter().copied());
    let norm = values
        .iter()
        .map(|value| (value - centre).powi(2))
        .sum::<f64>()
        .sqrt();
    (norm > 1e-9 * (1.0 + centre.abs()))
        .then(|| values.iter().map(|value| (value - centre) / norm).collect())
}

fn strongest(weather_by_lag: &[Vec<f64>], signal: &[f64]) -> LaggedCorrelation {
    let mut best = LaggedCorrelation {
        correlation: 0.0,
        lag_weeks: 0,
    };
    for (weather, lag_weeks) in weather_by_lag.iter().zip(0..) {
        let correlation: f64 = weather.iter().zip(signal).map(|(x, y)| x * y).sum();
        if correlation.abs() > best.correlation.abs() {
            best = LaggedCorrelation {
                correlation,
                lag_weeks,
            };
        }
    }
    best
}
