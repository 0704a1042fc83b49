//! The seasonal profile of González et al. (2003), section 9, and a split into trend, season and remainder.

use crate::calendar::{self, MONTH, YEAR};
use crate::{Note, Refusal, Series};
use denguelab_words::{say, tr};
use std::collections::BTreeMap;

/// The fewest months that a year's mean is taken over.
const FEWEST_MONTHS: usize = 6;
/// The share of a year's values that its moving average needs.
const LEAST_COVER: f64 = 0.7;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Profile {
    pub years: Vec<Year>,
    /// Each month's mean over the years. NaN for a month that is left out.
    pub relative: [f64; 12],
    pub z_scores: [f64; 12],
    /// `None` for a series of less than two years.
    pub parts: Option<Parts>,
    pub notes: Vec<Note>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Year {
    /// Counted from 1 if the series has no dates.
    pub year: i16,
    /// Each month over the year's mean.
    pub relative: [f64; 12],
    /// Each month's distance from that mean, in the year's standard deviations.
    pub z_scores: [f64; 12],
    /// The mean of its months.
    pub mean: f64,
}

/// Three series that add up to the data. The trend and the remainder are NaN in the first and last half year.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parts {
    pub trend: Vec<f64>,
    pub season: Vec<f64>,
    pub remainder: Vec<f64>,
}

/// The mean of the values that are no gaps.
fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values
        .into_iter()
        .filter(|value| !value.is_nan())
        .fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

/// The day in the middle of a row. Without dates, day 0 is 1 January.
fn middle(series: &Series, row: usize) -> f64 {
    0.5 * (series.times[row] + series.end_of(row))
}

pub fn profile(series: &Series) -> Result<Profile, Refusal> {
    if series.step > 1.1 * MONTH {
        return Err(Refusal::new(tr!(
            "A seasonal profile needs a value at least every month, and this series has fewer."
        )));
    }
    let mut notes = Vec::new();
    notes.extend((!series.is_dated).then(|| {
        Note::remark(tr!(
            "The series has no dates, so day 0 was taken for 1 January."
        ))
    }));
    let mut sums: BTreeMap<i16, [(f64, f64); 12]> = BTreeMap::new();
    for row in (0..series.times.len()).filter(|&row| !series.values[row].is_nan()) {
        let (year, month, _) = calendar::parts(middle(series, row));
        let (sum, count) = &mut sums
            .entry(year - if series.is_dated { 0 } else { 1969 })
            .or_default()[usize::from(month - 1)];
        (*sum, *count) = (*sum + series.values[row], *count + 1.0);
    }
    // Years are compared over the same months: those that most of them have.
    let is_usual =
        |month: &usize| 2 * sums.values().filter(|year| year[*month].1 > 0.0).count() >= sums.len();
    let months: Vec<usize> = (0..12).filter(is_usual).collect();
    let describe = |(&year, sums): (&i16, &[(f64, f64); 12])| {
        let means: [f64; 12] = std::array::from_fn(|month| {
            if months.contains(&month) {
                sums[month].0 / sums[month].1
            } else {
                f64::NAN
            }
        });
        let centre = mean(means);
        let spread = (mean(means.map(|own| (own - centre).powi(2))) * months.len() as f64
            / (months.len() as f64 - 1.0))
            .sqrt();
        let z_score = |own: f64| {
            if spread > 1e-12 * centre.abs() {
                (own - centre) / spread
            } else {
                0.0 * own
            }
        };
        let is_whole =
            months.len() >= FEWEST_MONTHS && months.iter().all(|&month| sums[month].1 > 0.0);
        let has_level = centre > 0.0 && months.iter().all(|&month| means[month] >= 0.0);
        is_whole.then(|| Year {
            year,
            relative: means.map(|own| if has_level { own / centre } else { f64::NAN }),
            z_scores: means.map(z_score),
            mean: centre,
        })
    };
    let years: Vec<Year> = sums.iter().filter_map(describe).collect();
    if years.is_empty() {
        return Err(Refusal::new(say!(
            "The series is too short for a seasonal profile: it needs a calendar year with values in at least {FEWEST_MONTHS} months."
        )));
    } else if series
        .known()
        .all(|value| Some(value) == series.known().next())
    {
        return Err(Refusal::new(tr!(
            "The series is constant, so it has no seasons."
        )));
    }
    let (left_out, levelless) = (
        sums.len() - years.len(),
        years
            .iter()
            .filter(|year| mean(year.relative).is_nan())
            .count(),
    );
    notes.extend((left_out > 0).then(|| {
        Note::remark(say!(
            "Years that lack some months are left out of the profile: {left_out} in all."
        ))
    }));
    notes.extend((levelless > 0).then(|| {
        Note::remark(say!(
            "Years with no cases, or with values below zero, cannot be set over their mean: {levelless} in all."
        ))
    }));
    notes.extend((months.len() < 12).then(|| {
        Note::warning(say!(
            "Most years have values in only {} months, so each is set over the mean of those.",
            months.len()
        ))
    }));
    let parts = decompose(series);
    notes.extend(parts.is_none().then(|| {
        Note::remark(tr!(
            "Trend, season and remainder need two years of values at regular steps."
        ))
    }));
    let across_years = |of: fn(&Year) -> &[f64; 12]| {
        std::array::from_fn(|month| mean(years.iter().map(|year| of(year)[month])))
    };
    Ok(Profile {
        relative: across_years(|year| &year.relative),
        z_scores: across_years(|year| &year.z_scores),
        years,
        parts,
        notes,
    })
}

/// The classical additive split: a centred mean over one year, then the mean of the rest at each time of year.
fn decompose(series: &Series) -> Option<Parts> {
    let (count, period) = (series.values.len(), YEAR / series.step);
    let span = (series.times[count - 1] - series.times[0]) / series.step + 1.0;
    if (count as f64) < 2.0 * period.floor() || (span / count as f64 - 1.0).abs() > 0.05 {
        return None;
    }
    let mut running = vec![(0.0, 0.0)];
    for (row, &value) in series.values.iter().enumerate() {
        running.push(if value.is_nan() {
            running[row]
        } else {
            (running[row].0 + value, running[row].1 + 1.0)
        });
    }
    // Sums up to a place between rows, so that the window is exactly a year.
    let up_to = |place: f64| {
        let (below, above) = (
            running[place as usize],
            running[(place as usize + 1).min(count)],
        );
        (
            below.0 + place.fract() * (above.0 - below.0),
            below.1 + place.fract() * (above.1 - below.1),
        )
    };
    let average = |row: usize| {
        let (from, to) = (
            row as f64 + 0.5 - 0.5 * period,
            row as f64 + 0.5 + 0.5 * period,
        );
        let ends = (from >= 0.0 && to <= count as f64).then(|| (up_to(from), up_to(to)));
        ends.filter(|(a, b)| b.1 - a.1 >= LEAST_COVER * period)
            .map_or(f64::NAN, |(a, b)| (b.0 - a.0) / (b.1 - a.1))
    };
    let trend: Vec<f64> = (0..count).map(average).collect();
    let bins = (period as usize).min(52);
    let bin = |row: usize| {
        (((middle(series, row) / 365.2425).rem_euclid(1.0) * bins as f64) as usize).min(bins - 1)
    };
    let mut detrended = vec![Vec::new(); bins];
    (0..count).for_each(|row| detrended[bin(row)].push(series.values[row] - trend[row]));
    let means: Vec<f64> = detrended.into_iter().map(mean).collect();
    let level = Some(mean(means.iter().copied())).filter(|level| !level.is_nan())?;
    let season: Vec<f64> = (0..count).map(|row| means[bin(row)] - level).collect();
    let remainder = (0..count)
        .map(|row| series.values[row] - trend[row] - season[row])
        .collect();
    Some(Parts {
        trend,
        season,
        remainder,
    })
}

/// Pearson's correlation over the places at which both have a value. NaN for fewer than three, or if one is constant.
pub fn correlation(first: &[f64], second: &[f64]) -> f64 {
    let pairs: Vec<[f64; 2]> = first
        .iter()
        .zip(second)
        .map(|(&a, &b)| [a, b])
        .filter(|own| !(own[0] + own[1]).is_nan())
        .collect();
    let centres = [0, 1].map(|side| mean(pairs.iter().map(|own| own[side])));
    let moment = |a: usize, b: usize| {
        mean(
            pairs
                .iter()
                .map(|own| (own[a] - centres[a]) * (own[b] - centres[b])),
        )
    };
    if pairs.len() < 3 {
        f64::NAN
    } else {
        moment(0, 1) / (moment(0, 0) * moment(1, 1)).sqrt()
    }
}
