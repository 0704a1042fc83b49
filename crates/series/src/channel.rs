//! The endemic channel by quartiles: one year against the usual range of the years before it.

use crate::Series;
use crate::calendar::{self, MONTH};
use crate::statistics::{Accumulator, mean, quantile, sorted_known};
use std::collections::BTreeMap;

/// The fewest earlier years that the range is taken over.
pub const FEWEST_YEARS: usize = 3;
const MAX_YEARS: i16 = 7;
/// An epidemic year has more than this many times the cases of the median year.
const EPIDEMIC_FACTOR: f64 = 2.0;

/// The cases in each week or month of each year.
type CasesByYear = BTreeMap<i16, Vec<f64>>;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Channel {
    pub year: i16,
    /// The years that make the range.
    pub earlier: Vec<i16>,
    /// The years that would be among those, but are left out.
    pub left_out: Vec<i16>,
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

/// The years that are left out of a usual range.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Exclusion {
    #[default]
    None,
    /// Those with more than twice the cases of the median year, as long as enough are left.
    EpidemicYears,
    Years(Vec<i16>),
}

/// The quartiles of the cases in one row's time of year. They are NaN without enough earlier years.
#[derive(Clone, Copy, Debug)]
pub struct UsualRange {
    pub low: f64,
    pub median: f64,
    pub high: f64,
}

/// The channel of `year`, or else of the last year that is under way. `None` without dates, or
/// without enough earlier years.
pub fn channel(series: &Series, year: Option<i16>) -> Option<Channel> {
    channel_without(series, year, &Exclusion::None)
}

/// [`channel`] with some years left out of its range.
pub fn channel_without(
    series: &Series,
    year: Option<i16>,
    exclusion: &Exclusion,
) -> Option<Channel> {
    if !series.is_dated || series.step > 1.1 * MONTH {
        return None;
    }
    let is_monthly = is_monthly(series);
    let cases = cases_by_year(series, is_monthly);
    let choices: Vec<i16> = cases
        .keys()
        .copied()
        .filter(|&year| baseline_years(&cases, year, exclusion).len() >= FEWEST_YEARS)
        .collect();
    let last_under_way = choices.iter().rfind(|&year| is_under_way(&cases[year]));
    let default_year = last_under_way.or(choices.last()).copied();
    let year = year
        .filter(|year| choices.contains(year))
        .or(default_year)?;

    let earlier = baseline_years(&cases, year, exclusion);
    let mut left_out = baseline_years(&cases, year, &Exclusion::None);
    left_out.retain(|year| !earlier.contains(year));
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
        left_out,
        choices,
        is_monthly,
        values,
    })
}

/// The channel's range for rows of a dated series that have these midpoints, which may lie ahead.
pub fn usual_ranges(series: &Series, midpoints: &[f64], exclusion: &Exclusion) -> Vec<UsualRange> {
    let is_monthly = is_monthly(series);
    let cases = cases_by_year(series, is_monthly);
    let mut baselines = BTreeMap::new();
    let range_at = |&midpoint: &f64| {
        let (year, period) = year_and_period(midpoint, is_monthly);
        let years = baselines
            .entry(year)
            .or_insert_with(|| baseline_years(&cases, year, exclusion));
        let [low, median, high] = [0.25, 0.5, 0.75]
            .map(|probability| baseline_quantile(&cases, years, period, probability));
        UsualRange { low, median, high }
    };
    midpoints.iter().map(range_at).collect()
}

fn is_monthly(series: &Series) -> bool {
    series.step > 8.0
}

/// The years with data among the [`MAX_YEARS`] before `year`, but for those that are left out.
fn baseline_years(cases: &CasesByYear, year: i16, exclusion: &Exclusion) -> Vec<i16> {
    let mut years: Vec<i16> = cases
        .range(year.saturating_sub(MAX_YEARS)..year)
        .map(|(&earlier_year, _)| earlier_year)
        .collect();
    match exclusion {
        Exclusion::None => {}
        Exclusion::Years(left_out) => years.retain(|year| !left_out.contains(year)),
        Exclusion::EpidemicYears if years.len() > FEWEST_YEARS => {
            let level_of = |year: &i16| mean(cases[year].iter().copied());
            let levels = sorted_known(years.iter().map(level_of));
            let limit = (EPIDEMIC_FACTOR * quantile(&levels, 0.5)).max(levels[FEWEST_YEARS - 1]);
            years.retain(|year| level_of(year) <= limit);
        }
        Exclusion::EpidemicYears => {}
    }
    years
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

/// A day's year, and its week or month from 0. Days after week 52 belong to week 52.
fn year_and_period(day: f64, is_monthly: bool) -> (i16, usize) {
    let (year, month, _) = calendar::parts(day);
    if is_monthly {
        return (year, usize::from(month - 1));
    }
    let new_year = calendar::day_of(year, 1, 1).unwrap_or(day);
    (year, ((day - new_year) as usize / 7).min(51))
}

/// A row belongs to the week or month that holds its middle.
fn cases_by_year(series: &Series, is_monthly: bool) -> CasesByYear {
    let periods_per_year = if is_monthly { 12 } else { 52 };
    let period_days = if is_monthly { MONTH } else { 7.0 };
    let mut sums: BTreeMap<i16, Vec<Accumulator>> = BTreeMap::new();
    for row in series.known_rows() {
        let (year, period) = year_and_period(series.midpoint(row), is_monthly);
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
