//! The seasonal profile of González et al. (2003), section 9, and the classical decomposition into
//! trend, season and remainder.

use crate::calendar::{self, GREGORIAN_YEAR, MONTH, YEAR};
use crate::statistics::{Accumulator, mean, prefix_sums};
use crate::{Note, Refusal, Series};
use denguelab_words::{say, tr};
use std::collections::BTreeMap;

/// The fewest months that a year's mean is taken over.
const FEWEST_MONTHS: usize = 6;
/// The fraction of a year's values that its moving average needs.
const MIN_COVERAGE: f64 = 0.7;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Profile {
    pub years: Vec<Year>,
    /// Each month's mean over the years. NaN for a month that is left out.
    pub relative: [f64; 12],
    pub z_scores: [f64; 12],
    /// `None` for a series of less than two years.
    pub parts: Option<Decomposition>,
    pub notes: Vec<Note>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Year {
    /// Counted from 1 if the series has no dates.
    pub year: i16,
    /// Each month divided by the year's mean.
    pub relative: [f64; 12],
    /// Each month's distance from that mean, in the year's standard deviations.
    pub z_scores: [f64; 12],
    /// The mean of its months.
    pub mean: f64,
}

/// Three series that add up to the data. The trend and the remainder are NaN in the first and last
/// half year.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decomposition {
    pub trend: Vec<f64>,
    pub season: Vec<f64>,
    pub remainder: Vec<f64>,
}

/// Standardises the monthly means within each year, and averages each month over the years.
pub fn profile(series: &Series) -> Result<Profile, Refusal> {
    if series.step > 1.1 * MONTH {
        return Err(Refusal::new(tr!(
            "A seasonal profile needs a value at least every month, and this series has fewer."
        )));
    }
    let sums = monthly_sums(series);
    let months = common_months(&sums);
    let years: Vec<Year> = sums
        .iter()
        .filter_map(|(&year, sums_of_year)| standardise_year(year, sums_of_year, &months))
        .collect();
    if years.is_empty() {
        return Err(Refusal::new(say!(
            "The series is too short for a seasonal profile: it needs a calendar year with values in at least {FEWEST_MONTHS} months."
        )));
    }
    let first_value = series.known().next();
    if series.known().all(|value| Some(value) == first_value) {
        let text = tr!("The series is constant, so it has no seasons.");
        return Err(Refusal::new(text));
    }

    let mut notes = profile_notes(series, &years, sums.len() - years.len(), months.len());
    let parts = decompose(series);
    if parts.is_none() {
        let text = tr!("Trend, season and remainder need two years of values at regular steps.");
        notes.push(Note::remark(text));
    }
    let mean_over_years = |field: fn(&Year) -> &[f64; 12]| {
        std::array::from_fn(|month| mean(years.iter().map(|year| field(year)[month])))
    };
    Ok(Profile {
        relative: mean_over_years(|year| &year.relative),
        z_scores: mean_over_years(|year| &year.z_scores),
        years,
        parts,
        notes,
    })
}

/// Adds each row to the month that holds its middle. Without dates, day 0 is 1 January of year 1.
fn monthly_sums(series: &Series) -> BTreeMap<i16, [Accumulator; 12]> {
    let year_zero = if series.is_dated { 0 } else { 1969 };
    let mut sums: BTreeMap<i16, [Accumulator; 12]> = BTreeMap::new();
    for row in series.known_rows() {
        let (year, month, _) = calendar::parts(series.midpoint(row));
        let sums_of_year = sums.entry(year - year_zero).or_default();
        sums_of_year[usize::from(month - 1)].add(series.values[row]);
    }
    sums
}

/// The months, from 0, that at least half of the years have. All years are compared over these.
fn common_months(sums: &BTreeMap<i16, [Accumulator; 12]>) -> Vec<usize> {
    let years_with = |month: usize| {
        sums.values()
            .filter(|year| year[month].has_values())
            .count()
    };
    (0..12)
        .filter(|&month| 2 * years_with(month) >= sums.len())
        .collect()
}

/// `None` if the year lacks one of `months`, or if they are too few.
fn standardise_year(year: i16, sums: &[Accumulator; 12], months: &[usize]) -> Option<Year> {
    if months.len() < FEWEST_MONTHS || !months.iter().all(|&month| sums[month].has_values()) {
        return None;
    }
    let mut monthly_means = [f64::NAN; 12];
    for &month in months {
        monthly_means[month] = sums[month].mean();
    }
    let year_mean = mean(monthly_means);
    let count = months.len() as f64;
    let mean_square = mean(monthly_means.map(|month_mean| (month_mean - year_mean).powi(2)));
    let standard_deviation = (mean_square * count / (count - 1.0)).sqrt();
    let z_score = |month_mean: f64| {
        if standard_deviation > 1e-12 * year_mean.abs() {
            (month_mean - year_mean) / standard_deviation
        } else {
            // Zero in a constant year, but NaN still for a month that is left out.
            0.0 * month_mean
        }
    };
    let has_ratios = year_mean > 0.0 && months.iter().all(|&month| monthly_means[month] >= 0.0);
    let relative = if has_ratios {
        monthly_means.map(|month_mean| month_mean / year_mean)
    } else {
        [f64::NAN; 12]
    };
    Some(Year {
        year,
        relative,
        z_scores: monthly_means.map(z_score),
        mean: year_mean,
    })
}

/// `left_out` is the number of years that lack some of the `month_count` common months.
fn profile_notes(
    series: &Series,
    years: &[Year],
    left_out: usize,
    month_count: usize,
) -> Vec<Note> {
    let mut notes = Vec::new();
    if !series.is_dated {
        let text = tr!("The series has no dates, so day 0 was read as 1 January.");
        notes.push(Note::remark(text));
    }
    if left_out > 0 {
        let text =
            say!("Years that lack some months are left out of the profile: {left_out} in all.");
        notes.push(Note::remark(text));
    }
    let count = years
        .iter()
        .filter(|year| mean(year.relative).is_nan())
        .count();
    if count > 0 {
        let text = say!(
            "Years with no cases, or with values below zero, cannot be divided by their mean: {count} in all."
        );
        notes.push(Note::remark(text));
    }
    if month_count < 12 {
        let text = say!(
            "Most years have values in only {} months, so each year is divided by the mean of those months.",
            month_count
        );
        notes.push(Note::warning(text));
    }
    notes
}

/// The classical additive decomposition. The trend is a centred moving average over one year, and
/// the season is the mean of the detrended values at each time of year, centred on zero.
fn decompose(series: &Series) -> Option<Decomposition> {
    let count = series.values.len();
    let rows_per_year = YEAR / series.step;
    let rows_if_regular = series.duration() / series.step + 1.0;
    let is_too_short = (count as f64) < 2.0 * rows_per_year.floor();
    let is_irregular = (rows_if_regular / count as f64 - 1.0).abs() > 0.05;
    if is_too_short || is_irregular {
        return None;
    }
    let trend = centred_moving_average(&series.values, rows_per_year);

    let bin_count = (rows_per_year as usize).min(52);
    let bin_of = |row: usize| {
        let fraction_of_year = (series.midpoint(row) / GREGORIAN_YEAR).rem_euclid(1.0);
        ((fraction_of_year * bin_count as f64) as usize).min(bin_count - 1)
    };
    let detrended = |row: usize| series.values[row] - trend[row];
    let mut bins = vec![Vec::new(); bin_count];
    for row in 0..count {
        bins[bin_of(row)].push(detrended(row));
    }
    let bin_means: Vec<f64> = bins.into_iter().map(mean).collect();
    let overall_mean = mean(bin_means.iter().copied());
    if overall_mean.is_nan() {
        return None;
    }
    let season: Vec<f64> = (0..count)
        .map(|row| bin_means[bin_of(row)] - overall_mean)
        .collect();
    let remainder = (0..count).map(|row| detrended(row) - season[row]).collect();
    Some(Decomposition {
        trend,
        season,
        remainder,
    })
}

/// The average over a `window` of rows, which need not be whole: the rows at its ends count in
/// part. NaN where the window passes an end of the series, or holds too few values.
fn centred_moving_average(values: &[f64], window: f64) -> Vec<f64> {
    let count = values.len();
    let sums = prefix_sums(values);
    let sum_up_to = |position: f64| {
        let below = sums[position as usize];
        let last_row = sums[(position as usize + 1).min(count)].since(below);
        Accumulator {
            sum: below.sum + position.fract() * last_row.sum,
            count: below.count + position.fract() * last_row.count,
        }
    };
    let average_at = |row: usize| {
        let start = row as f64 + 0.5 - 0.5 * window;
        let end = row as f64 + 0.5 + 0.5 * window;
        if start >= 0.0 && end <= count as f64 {
            let in_window = sum_up_to(end).since(sum_up_to(start));
            if in_window.count >= MIN_COVERAGE * window {
                return in_window.mean();
            }
        }
        f64::NAN
    };
    (0..count).map(average_at).collect()
}

/// Pearson's correlation over the rows in which both have a value. NaN for fewer than three rows,
/// or if either is constant.
pub fn correlation(first: &[f64], second: &[f64]) -> f64 {
    let (first_known, second_known): (Vec<f64>, Vec<f64>) = first
        .iter()
        .zip(second)
        .filter(|&(a, b)| !(a + b).is_nan())
        .map(|(&a, &b)| (a, b))
        .unzip();
    if first_known.len() < 3 {
        return f64::NAN;
    }
    let first_variance = covariance(&first_known, &first_known);
    let second_variance = covariance(&second_known, &second_known);
    covariance(&first_known, &second_known) / (first_variance * second_variance).sqrt()
}

/// The population covariance.
fn covariance(first: &[f64], second: &[f64]) -> f64 {
    let first_mean = mean(first.iter().copied());
    let second_mean = mean(second.iter().copied());
    let pairs = first.iter().zip(second);
    mean(pairs.map(|(a, b)| (a - first_mean) * (b - second_mean)))
}

/// Another name for [`Decomposition`].
#[deprecated(note = "use `Decomposition`")]
pub type Parts = Decomposition;
