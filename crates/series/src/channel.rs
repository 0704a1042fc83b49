//! The endemic channel by quartiles: one year against the usual range of the years before it.

use crate::Series;
use crate::calendar::{self, MONTH};
use crate::statistics::{Accumulator, quantile, sorted_known};
use std::collections::BTreeMap;

/// The fewest earlier years that the range is taken over.
pub const FEWEST_YEARS: usize = 3;
const MAX_YEARS: i16 = 7;

/// The cases in each week or month of each year.
type CasesByYear = BTreeMap<i16, Vec<f64>>;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Channel {
    pub year: i16,
    /// The years that make the range.
    pub earlier: Vec<i16>,
    /// All the years that could be shown against a range.
    pub choices: Vec<i16>,
    /// Whether there are 12 months rather than 52 weeks.
    pub is_monthly: bool,
    /// The cases in each week or month. NaN marks one that is unknown.
    pub values: Vec<f64>,
    pub lower_quartile: Vec<f64>,
    pub median: Vec<f64>,
    pub upper_quartile: Vec<f64>,
}

/// The channel of `year`, or else of the last year that is under way. `None` without dates, or
/// without enough earlier years.
pub fn channel(series: &Series, year: Option<i16>) -> Option<Channel> {
    if !series.is_dated || series.step > 1.1 * MONTH {
        return None;
    }
    let is_monthly = series.step > 8.0;
    let cases = cases_by_year(series, is_monthly);
    let choices: Vec<i16> = cases
        .keys()
        .copied()
        .filter(|&year| baseline_years(&cases, year).len() >= FEWEST_YEARS)
        .collect();
    let last_under_way = choices.iter().rfind(|&year| is_under_way(&cases[year]));
    let default_year = last_under_way.or(choices.last()).copied();
    let year = year
        .filter(|year| choices.contains(year))
        .or(default_year)?;

    let earlier = baseline_years(&cases, year);
    let values = cases[&year].clone();
    let quantiles = |probability: f64| -> Vec<f64> {
        (0..values.len())
            .map(|period| baseline_quantile(&cases, &earlier, period, probability))
            .collect()
    };
    Some(Channel {
        lower_quartile: quantiles(0.25),
        median: quantiles(0.5),
        upper_quartile: quantiles(0.75),
        year,
        earlier,
        choices,
        is_monthly,
        values,
    })
}

/// The years with data among the [`MAX_YEARS`] before `year`.
fn baseline_years(cases: &CasesByYear, year: i16) -> Vec<i16> {
    cases
        .range(year.saturating_sub(MAX_YEARS)..year)
        .map(|(&earlier_year, _)| earlier_year)
        .collect()
}

/// Whether more than a twelfth of a year's weeks or months are known.
fn is_under_way(cases_of_year: &[f64]) -> bool {
    let known = cases_of_year.iter().filter(|cases| !cases.is_nan()).count();
    12 * known > cases_of_year.len()
}

/// A quantile over `years` of the cases in one week or month. NaN if too few are known.
fn baseline_quantile(cases: &CasesByYear, years: &[i16], period: usize, probability: f64) -> f64 {
    let sorted = sorted_known(years.iter().map(|year| cases[year][period]));
    if sorted.len() < FEWEST_YEARS {
        return f64::NAN;
    }
    quantile(&sorted, probability)
}

/// A row belongs to the week or month that holds its middle. Days after week 52 belong to week 52.
fn cases_by_year(series: &Series, is_monthly: bool) -> CasesByYear {
    let periods_per_year = if is_monthly { 12 } else { 52 };
    let period_days = if is_monthly { MONTH } else { 7.0 };
    let mut sums: BTreeMap<i16, Vec<Accumulator>> = BTreeMap::new();
    for row in series.known_rows() {
        let midpoint = series.midpoint(row);
        let (year, month, _) = calendar::parts(midpoint);
        let period = if is_monthly {
            usize::from(month - 1)
        } else {
            let new_year = calendar::day_of(year, 1, 1).unwrap_or(midpoint);
            ((midpoint - new_year) as usize / 7).min(51)
        };
        let periods = sums
            .entry(year)
            .or_insert_with(|| vec![Accumulator::default(); periods_per_year]);
        periods[period].add(series.values[row]);
    }
    let cases_in_period = |rows: Accumulator| rows.mean() * period_days / series.step;
    sums.into_iter()
        .map(|(year, periods)| (year, periods.into_iter().map(cases_in_period).collect()))
        .collect()
}
