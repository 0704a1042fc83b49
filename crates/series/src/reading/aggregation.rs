//! Adds up counts by day, week, month or year.

use super::timeline::offer_weeks;
use super::{Log, cumulative};
use crate::calendar::{self, MONTH, Weeks, YEAR};
use crate::statistics::Accumulator;
use crate::{Refusal, Series, Setting};
use denguelab_words::{later, say, tr, translate};

struct Period {
    name: &'static str,
    label: &'static str,
    days: f64,
}

const PERIODS: [Period; 4] = [
    Period {
        name: "day",
        label: later!("Day"),
        days: 1.0,
    },
    Period {
        name: "week",
        label: later!("Week"),
        days: 7.0,
    },
    Period {
        name: "month",
        label: later!("Month"),
        days: MONTH,
    },
    Period {
        name: "year",
        label: later!("Year"),
        days: YEAR,
    },
];

/// Where this many cases are expected, the Poisson probability of none is 5%.
const MIN_EXPECTED_CASES: f64 = 3.0;

impl Period {
    fn option(&self) -> (&'static str, &'static str) {
        (self.name, translate(self.label))
    }
}

/// Offers the periods that are longer than a row, and aggregates by the chosen one.
pub fn aggregate_if_chosen(series: Series, log: &mut Log<'_>) -> Result<Series, Refusal> {
    let longer = || {
        PERIODS
            .iter()
            .filter(|period| period.days > 1.5 * series.step)
    };
    let chosen = log.chosen(Setting::By);
    let period = longer().find(|period| Some(period.name) == chosen);
    if longer().next().is_some() {
        let options = [("row", tr!("Row"))]
            .into_iter()
            .chain(longer().map(Period::option));
        let current = period.map_or("row", |period| period.name);
        log.offer(Setting::By, tr!("Count by"), Some(current), options);
    }
    if let Some(period) = period {
        return aggregate(&series, period.days, 0.5 * series.step, f64::NAN, log);
    }
    if PERIODS
        .iter()
        .any(|period| Some(period.name) == chosen && 1.5 * period.days < series.step)
    {
        let text =
            tr!("The rows of the file are longer than the step asked for, and cannot be split.");
        return Err(log.refuse(Setting::By, text));
    }
    Ok(series)
}

/// For a line list, in which a time without rows had no cases.
pub fn aggregate_line_list(
    series: Series,
    has_days: bool,
    log: &mut Log<'_>,
) -> Result<Series, Refusal> {
    let resolution = if has_days || !series.is_dated {
        1.0
    } else {
        series.step
    };
    let possible = || PERIODS.iter().filter(|period| period.days >= resolution);
    let default_name = if resolution <= 7.0 { "week" } else { "row" };
    let name = log.chosen(Setting::By).unwrap_or(default_name);
    let period = possible().find(|period| period.name == name || name == "row");
    cumulative::offer_kinds_of_count(Some("rows"), log);
    log.offer(
        Setting::By,
        tr!("Count by"),
        period.map(|period| period.name),
        possible().map(Period::option),
    );
    let text = tr!(
        "Each row was read as a case, and the cases were counted. A time without rows has no cases."
    );
    log.assume(Setting::Counts, text);
    let Some(period) = period else {
        return Err(log.refuse(
            Setting::By,
            tr!("The times in the file are not detailed enough for the step asked for."),
        ));
    };
    let listed = series.trimmed();
    if period.days == resolution {
        return listed.with_step(resolution).fill_missing_rows(0.0, true);
    }
    let mut counted = aggregate(&listed, period.days, 0.5 * resolution, 0.0, log)?;
    let end = listed.times[listed.times.len() - 1] + resolution;
    counted.partial_times = partial_ends(&counted, listed.times[0], end);
    Ok(counted)
}

/// The first and last steps of a line list that runs from `start` to `end`, if it covers only a part
/// of them. The evidence is that the rest of the step should have had some cases.
fn partial_ends(counted: &Series, start: f64, end: f64) -> Vec<f64> {
    let is_partial = |&row: &usize| {
        let length = counted.end_of(row) - counted.times[row];
        let covered = counted.end_of(row).min(end) - counted.times[row].max(start);
        covered > 0.0 && counted.values[row] * (length - covered) / covered >= MIN_EXPECTED_CASES
    };
    let mut ends = vec![0, counted.times.len() - 1];
    ends.dedup();
    ends.into_iter()
        .filter(is_partial)
        .map(|row| counted.times[row])
        .collect()
}

/// The start of the period of `step` days that holds a time.
fn period_start(series: &Series, time: f64, step: f64, weeks: Weeks) -> f64 {
    if !series.is_dated {
        series.times[0] + step * ((time - series.times[0]) / step).floor()
    } else if step == 1.0 {
        time.floor()
    } else if step == 7.0 {
        weeks.start_of(time)
    } else {
        let (year, month, _) = calendar::parts(time);
        calendar::day_of(year, if step == YEAR { 1 } else { month }, 1).unwrap_or(time)
    }
}

/// Adds each row to the longer step that holds its middle, `half_row` days after its time. A step
/// without rows gets `fill_value`.
fn aggregate(
    series: &Series,
    step: f64,
    half_row: f64,
    fill_value: f64,
    log: &mut Log<'_>,
) -> Result<Series, Refusal> {
    let weeks = if log.chosen(Setting::Weeks) == Some("iso") {
        Weeks::Iso
    } else {
        Weeks::Sunday
    };
    if step == 7.0 && series.is_dated {
        offer_weeks(weeks, log);
    }
    let start_for = |time: f64| period_start(series, time + half_row, step, weeks);
    let mut times = Vec::new();
    let mut sums = Vec::new();
    for row in series.known_rows() {
        let start = start_for(series.times[row]);
        if times.last() != Some(&start) {
            times.push(start);
            sums.push(Accumulator::default());
        }
        sums[times.len() - 1].add(series.values[row]);
    }
    let values = sums.iter().map(|rows| rows.sum).collect();
    let mut aggregated = Series {
        times,
        values,
        step,
        partial_times: Vec::new(),
        ..series.clone()
    };
    if fill_value.is_nan() {
        // February has only 92% of the days of a mean month.
        let mut min_rows = (0.92 * step / series.step).floor();
        if step != MONTH {
            min_rows = min_rows.max((step / series.step).floor());
        }
        let is_partial = sums.iter().map(|rows| rows.count < min_rows).collect();
        let last_row = series.times.len().checked_sub(1);
        let next_start = last_row.map(|last| start_for(series.end_of(last)));
        let ends_inside_step = next_start == aggregated.times.last().copied();
        treat_partial_steps(&mut aggregated, is_partial, ends_inside_step, log);
    }
    // The series keeps its start even if its first values are missing.
    if let Some(&first_known) = aggregated.times.first()
        && start_for(series.times[0]) < first_known
    {
        aggregated.times.insert(0, start_for(series.times[0]));
        aggregated.values.insert(0, fill_value);
    }
    aggregated.fill_missing_rows(fill_value, true)
}

/// Drops an unfinished last step, which would look like a fall in the cases, and marks other partial ones.
fn treat_partial_steps(
    series: &mut Series,
    mut is_partial: Vec<bool>,
    ends_inside_step: bool,
    log: &mut Log<'_>,
) {
    if ends_inside_step && is_partial.last() == Some(&true) && is_partial.contains(&false) {
        let cases = series.values.pop().unwrap_or_default();
        series.times.pop();
        is_partial.pop();
        log.warn(say!(
            "The file covers only a part of the last step, so that step was left out. Cases in it: {cases}."
        ));
    }
    let partial_rows = (0..is_partial.len()).filter(|&row| is_partial[row]);
    let partial = partial_rows.clone().count();
    if partial > 0 {
        log.warn(say!(
            "Some of the longer steps are not wholly covered by rows, and hold the sum of those that they have: {partial} in all."
        ));
    }
    // Where most steps lack rows, as in a file of working days, that is what a whole step is.
    if 2 * partial < is_partial.len() {
        series.partial_times = partial_rows.map(|row| series.times[row]).collect();
    }
}
