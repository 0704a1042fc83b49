//! The endemic channel: one year against the usual range of the years before it.

use crate::Series;
use crate::calendar::{self, MONTH};
use std::collections::BTreeMap;

/// The years before that the range is taken over.
pub const FEWEST_YEARS: usize = 3;
const MOST_YEARS: i16 = 7;
/// A year is shown unasked once more than a twelfth of it is known.
const LEAST_PART_OF_YEAR: usize = 12;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Channel {
    pub year: i16,
    /// The years that make the range, and all that could be shown against one.
    pub earlier: Vec<i16>,
    pub choices: Vec<i16>,
    /// Whether there are 12 months rather than 52 weeks.
    pub is_monthly: bool,
    /// The cases in each. NaN marks one that is unknown.
    pub values: Vec<f64>,
    pub lower_quartile: Vec<f64>,
    pub median: Vec<f64>,
    pub upper_quartile: Vec<f64>,
}

/// That of `year`, or else of the last that is under way. `None` without dates, or without enough years before it.
pub fn channel(series: &Series, year: Option<i16>) -> Option<Channel> {
    if !series.is_dated || series.step > 1.1 * MONTH {
        return None;
    }
    let is_monthly = series.step > 8.0;
    let years = by_year(series, is_monthly);
    let earlier = |year: i16| {
        years
            .range(year.saturating_sub(MOST_YEARS)..year)
            .map(|own| *own.0)
            .collect::<Vec<_>>()
    };
    let choices: Vec<i16> = years
        .keys()
        .copied()
        .filter(|&year| earlier(year).len() >= FEWEST_YEARS)
        .collect();
    let has_begun = |year: &&i16| {
        let known = years[*year].iter().filter(|value| !value.is_nan()).count();
        known * LEAST_PART_OF_YEAR > years[*year].len()
    };
    let latest = choices.iter().rfind(has_begun).or(choices.last()).copied();
    let year = year.filter(|year| choices.contains(year)).or(latest)?;
    let (earlier, values) = (earlier(year), years[&year].clone());
    let quantiles = |share: f64| {
        (0..values.len())
            .map(|part| quantile(earlier.iter().map(|year| years[year][part]), share))
            .collect::<Vec<_>>()
    };
    let [lower_quartile, median, upper_quartile] = [0.25, 0.5, 0.75].map(quantiles);
    Some(Channel {
        year,
        earlier,
        choices,
        is_monthly,
        values,
        lower_quartile,
        median,
        upper_quartile,
    })
}

/// A row belongs to the week or month that holds its middle. The days past week 52 are taken as more of it.
fn by_year(series: &Series, is_monthly: bool) -> BTreeMap<i16, Vec<f64>> {
    let (parts, length) = if is_monthly { (12, MONTH) } else { (52, 7.0) };
    let mut sums: BTreeMap<i16, Vec<(f64, f64)>> = BTreeMap::new();
    for row in (0..series.times.len()).filter(|&row| !series.values[row].is_nan()) {
        let middle = 0.5 * (series.times[row] + series.end_of(row));
        let (year, month, _) = calendar::parts(middle);
        let week = (middle - calendar::day_of(year, 1, 1).unwrap_or(middle)) as usize / 7;
        let part = if is_monthly {
            usize::from(month - 1)
        } else {
            week.min(51)
        };
        let (sum, count) = &mut sums.entry(year).or_insert_with(|| vec![(0.0, 0.0); parts])[part];
        (*sum, *count) = (*sum + series.values[row], *count + 1.0);
    }
    let per_part = |(sum, count): (f64, f64)| sum / count * length / series.step;
    sums.into_iter()
        .map(|(year, parts)| (year, parts.into_iter().map(per_part).collect()))
        .collect()
}

/// At Weibull's plotting positions (type 6 of Hyndman and Fan 1996), so that another year falls below it that share of
/// the time however few the values are. NaN if there are too few.
fn quantile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut sorted: Vec<f64> = values.filter(|value| !value.is_nan()).collect();
    if sorted.len() < FEWEST_YEARS {
        return f64::NAN;
    }
    sorted.sort_by(f64::total_cmp);
    let position = (share * (sorted.len() + 1) as f64 - 1.0).clamp(0.0, (sorted.len() - 1) as f64);
    let below = sorted[position.floor() as usize];
    let above = sorted[position.ceil() as usize];
    below + position.fract() * (above - below)
}
