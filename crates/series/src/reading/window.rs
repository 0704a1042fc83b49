//! Counts a series by longer steps, and cuts it to the times asked for.

use super::cumulative::counts;
use super::timeline::offer_weeks;
use super::{Log, quote};
use crate::calendar::{self, MONTH, Weeks, YEAR};
use crate::{Refusal, Series, Setting};
use denguelab_words::{later, say, tr};

const STEPS: [(&str, &str, f64); 4] = [
    ("day", later!("Day"), 1.0),
    ("week", later!("Week"), 7.0),
    ("month", later!("Month"), MONTH),
    ("year", later!("Year"), YEAR),
];

/// Where this many cases are expected, the chance of none is 5%.
const LEAST_EXPECTED: f64 = 3.0;

/// For a series with a row for each time.
pub fn apply(mut series: Series, log: &mut Log<'_>) -> Result<Series, Refusal> {
    let are_zero = log.chosen(Setting::Gaps) == Some("zero");
    let shortest_step = series.step_with_rows_left_out();
    if let Some(step) = shortest_step.filter(|_| are_zero) {
        series = series.with_step(step).completed(f64::NAN, true)?;
    }
    let gaps = series.values.len() - series.known().count();
    if gaps > 0 || shortest_step.is_some() {
        let options = [("gaps", tr!("Gaps")), ("zero", tr!("Zero"))];
        log.offer(
            Setting::Gaps,
            tr!("Missing values are"),
            Some(if are_zero { "zero" } else { "gaps" }),
            options,
        );
    }
    if shortest_step.is_some() && !are_zero {
        log.assume(Setting::Gaps, tr!("The times are uneven. If the file lists only the times with cases, choose that missing values are zero."));
    }
    if gaps > 0 {
        let first = series.label(
            series
                .values
                .iter()
                .position(|value| value.is_nan())
                .unwrap_or(0),
        );
        log.remark(if are_zero {
            say!("Missing values were read as zero: {gaps} in all.")
        } else {
            say!("Missing values stay gaps: {gaps} in all, the first at {first}.")
        });
        series
            .values
            .iter_mut()
            .filter(|value| are_zero && value.is_nan())
            .for_each(|value| *value = 0.0);
    }
    let longer = || STEPS.iter().filter(|step| step.2 > 1.5 * series.step);
    let chosen = log.chosen(Setting::By).filter(|&name| name != "row");
    let step = longer().find(|step| Some(step.0) == chosen);
    if longer().next().is_some() {
        log.offer(
            Setting::By,
            tr!("Count by"),
            Some(step.map_or("row", |step| step.0)),
            [("row", tr!("Row"))]
                .into_iter()
                .chain(longer().map(|step| (step.0, denguelab_words::translate(step.1)))),
        );
    }
    if let Some(step) = step {
        series = summed(&series, step.2, 0.5 * series.step, f64::NAN, log)?;
    } else if STEPS
        .iter()
        .any(|step| Some(step.0) == chosen && 1.5 * step.2 < series.step)
    {
        return Err(log.refuse(
            Setting::By,
            tr!("The rows of the file are longer than the step asked for, and cannot be split."),
        ));
    }
    cut(series, log)
}

/// For a list of cases, in which a time without rows had no cases.
pub fn count_list(series: Series, has_days: bool, log: &mut Log<'_>) -> Result<Series, Refusal> {
    let shortest = if has_days || !series.is_dated {
        1.0
    } else {
        series.step
    };
    let steps = || STEPS.iter().filter(|step| step.2 >= shortest);
    let name = log
        .chosen(Setting::By)
        .unwrap_or(if shortest <= 7.0 { "week" } else { "row" });
    let step = steps().find(|step| step.0 == name || name == "row");
    log.offer(
        Setting::Counts,
        tr!("The counts are"),
        Some("rows"),
        counts(),
    );
    log.offer(
        Setting::By,
        tr!("Count by"),
        step.map(|step| step.0),
        steps().map(|step| (step.0, denguelab_words::translate(step.1))),
    );
    log.assume(
        Setting::Counts,
        tr!(
            "Each row was read as a case, and the cases were counted. A time without rows has none."
        ),
    );
    let step = step
        .ok_or_else(|| {
            log.refuse(
                Setting::By,
                tr!("The times in the file are too coarse for the step asked for."),
            )
        })?
        .2;
    if step == shortest {
        series.trimmed().with_step(step).completed(0.0, true)
    } else {
        let listed = series.trimmed();
        let mut counted = summed(&listed, step, 0.5 * shortest, 0.0, log)?;
        counted.partial_times = partial_ends(
            &counted,
            listed.times[0],
            listed.times[listed.times.len() - 1] + shortest,
        );
        Ok(counted)
    }
}

/// The first and last steps of a list that runs from `start` to `end`, where it starts or ends inside them. A list has no
/// row for a day without cases, so the evidence is that the rest of the step should have had some.
fn partial_ends(counted: &Series, start: f64, end: f64) -> Vec<f64> {
    let is_partial = |&row: &usize| {
        let length = counted.end_of(row) - counted.times[row];
        let covered = counted.end_of(row).min(end) - counted.times[row].max(start);
        covered > 0.0 && counted.values[row] * (length - covered) / covered >= LEAST_EXPECTED
    };
    let mut ends = vec![0, counted.times.len() - 1];
    ends.dedup();
    ends.into_iter()
        .filter(is_partial)
        .map(|row| counted.times[row])
        .collect()
}

/// Adds each row to the longer step that holds its middle. `filling` stands where there is none.
fn summed(
    series: &Series,
    step: f64,
    to_middle: f64,
    filling: f64,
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
    let start_of = |time: f64| match (series.is_dated, calendar::parts(time)) {
        (false, _) => series.times[0] + step * ((time - series.times[0]) / step).floor(),
        _ if step == 1.0 => time.floor(),
        _ if step == 7.0 => weeks.start_of(time),
        (_, (year, month, _)) => {
            calendar::day_of(year, if step == YEAR { 1 } else { month }, 1).unwrap_or(time)
        }
    };
    let (mut times, mut values, mut rows) = (Vec::new(), Vec::<f64>::new(), Vec::<f64>::new());
    let opening = series.times.first().map(|time| start_of(time + to_middle));
    for (time, value) in series
        .times
        .iter()
        .zip(&series.values)
        .filter(|point| !point.1.is_nan())
    {
        let start = start_of(time + to_middle);
        if times.last() != Some(&start) {
            times.push(start);
            values.push(0.0);
            rows.push(0.0);
        }
        (values[times.len() - 1], rows[times.len() - 1]) =
            (values[times.len() - 1] + value, rows[times.len() - 1] + 1.0);
    }
    let fewest_rows = (0.92 * step / series.step)
        .floor()
        .max((step / series.step).floor() * f64::from(step != MONTH));
    let mut is_partial: Vec<bool> = rows.iter().map(|&rows| rows < fewest_rows).collect();
    // The file ends in the last step, which would look like a fall in the cases.
    let after_end = series
        .times
        .len()
        .checked_sub(1)
        .map(|last| start_of(series.end_of(last) + to_middle));
    let is_unfinished = is_partial.last() == Some(&true) && after_end == times.last().copied();
    if filling.is_nan() && is_unfinished && is_partial.contains(&false) {
        let cases = values.pop().unwrap_or_default();
        times.pop();
        is_partial.pop();
        log.warn(say!("The file covers only a part of the last step, so that step was left out. It holds {cases}."));
    }
    let partial = is_partial.iter().filter(|&&is_partial| is_partial).count();
    if filling.is_nan() && partial > 0 {
        log.warn(say!("Some of the longer steps are not wholly covered by rows, and hold the sum of those that they have: {partial} in all."));
    }
    // Where most steps lack rows, as in a file of working days, that is what a whole step is.
    let are_exceptions = filling.is_nan() && 2 * partial < is_partial.len();
    let partial_rows = (0..times.len()).filter(|&row| are_exceptions && is_partial[row]);
    let partial_times = partial_rows.map(|row| times[row]).collect();
    if let Some(opening) =
        opening.filter(|opening| times.first().is_some_and(|first| opening < first))
    {
        times.insert(0, opening);
        values.insert(0, filling);
    }
    Series {
        times,
        values,
        step,
        partial_times,
        ..series.clone()
    }
    .completed(filling, true)
}

pub fn cut(series: Series, log: &mut Log<'_>) -> Result<Series, Refusal> {
    let mut bound = |setting: Setting, label: &str, row: usize| {
        let chosen = log.chosen(setting);
        let whole = if series.is_dated {
            series.label(row)
        } else {
            series.times[row].to_string()
        };
        log.offer_box(setting, label, chosen.unwrap_or(&whole));
        chosen.map_or(Ok(series.times[row]), |text| {
            series
                .time_at(text, setting == Setting::To)
                .map_err(|reason| Refusal::about(setting, reason))
        })
    };
    let (from, to) = (
        bound(Setting::From, tr!("From"), 0),
        bound(Setting::To, tr!("to"), series.times.len() - 1),
    );
    let (from, to) = (from?, to?);
    let first = series.times.partition_point(|&time| time < from);
    let rows = first..series.times.partition_point(|&time| time <= to).max(first);
    if series.values[rows.clone()]
        .iter()
        .all(|value| value.is_nan())
    {
        let (name, first, last) = (
            quote(&series.name),
            series.label(0),
            series.label(series.times.len() - 1),
        );
        return Err(Refusal::about(
            Setting::From,
            say!("`{name}` has no values in the span asked for. It runs from {first} to {last}."),
        ));
    }
    Ok(series.keeping(rows).up_to_last_value())
}
