//! Moves a row that is dated by the end of its span to the start of it.

use super::layout::Layout;
use super::time_parts::TimePart;
use super::vocabulary::{self, Words};
use super::{Log, Table};
use crate::Series;
use crate::calendar::{self, MONTH};
use denguelab_words::tr;

/// The heading of the dates, if each row has one and is longer than a day.
fn date_heading(table: &Table, layout: &Layout, series: &Series) -> Option<Words> {
    let [only] = layout.time[..] else {
        return None;
    };
    let dates_spans = only.part == TimePart::Date && series.is_dated && series.step > 1.5;
    dates_spans.then(|| Words::of(table.name(only.column)))
}

/// Whether the rows are months or longer, and so many days after each date a month starts.
fn months_start_after(series: &Series, days: f64) -> bool {
    let starts_month = |day: f64| matches!(calendar::parts(day), (_, _, 1));
    series.step >= MONTH && series.times.iter().all(|&time| starts_month(time + days))
}

fn one_step_before(series: &Series, time: f64) -> f64 {
    let months = series.step / MONTH;
    if months.fract() == 0.0 {
        calendar::add_months(time, -(months as i32))
    } else {
        time - series.step.round()
    }
}

/// For dates that are the last days of their rows, by their heading or because each ends a month.
pub fn date_by_first_day(
    table: &Table,
    layout: &Layout,
    mut series: Series,
    log: &mut Log<'_>,
) -> Series {
    let Some(heading) = date_heading(table, layout, &series) else {
        return series;
    };
    if heading.has(vocabulary::ENDING) || months_start_after(&series, 1.0) {
        let starts: Vec<f64> = series
            .times
            .iter()
            .map(|&time| one_step_before(&series, time + 1.0))
            .collect();
        if starts.is_sorted_by(|a, b| a < b) {
            series.times = starts;
            log.remark(tr!(
                "The file gives the last day of each row. Here each row is dated by its first day."
            ));
        }
    }
    series
}

/// For the rises of a running total, each of which came since the date before. A date that names a whole week or month
/// is left alone.
pub fn date_increments(
    table: &Table,
    layout: &Layout,
    mut series: Series,
    log: &mut Log<'_>,
) -> Series {
    let Some(heading) = date_heading(table, layout, &series) else {
        return series;
    };
    let names_span = [
        vocabulary::ENDING,
        vocabulary::WEEK,
        vocabulary::MONTH,
        "start ini inicio begin*",
    ];
    if heading.has_any(&names_span) || months_start_after(&series, 0.0) || series.times.len() < 2 {
        return series;
    }
    series.times.pop();
    // A first total of zero only sets the level.
    if series.values[0] != 0.0 {
        series
            .times
            .insert(0, one_step_before(&series, series.times[0]));
    } else {
        series.values.remove(0);
    }
    log.remark(tr!(
        "Each rise of the total came before its date, so here it has the date of the previous row."
    ));
    series
}
