//! Charts over the times of a series, which are dates if it has a calendar.

use crate::parts::charts::{argmax, argmin, named_axis};
use denguelab_document::chart::{Chart, Horizontal, Shape, Stroke, Trace};
use denguelab_document::dates::{date, date_ticks, month};
use denguelab_document::format::number;
use denguelab_scenario::data::Series;
use denguelab_series::calendar::{self, MONTH, YEAR};
use denguelab_words::{say, tr};

/// A long series is thinned to the lowest and highest row of each of this many buckets.
const BUCKETS: usize = 1500;

/// The highest value of a series and its time, in words.
pub struct Peak {
    pub height: String,
    pub when: String,
}

pub fn peak(series: &Series) -> Option<Peak> {
    let row = argmax(&series.values)?;
    Some(Peak {
        height: number(series.values[row], 3),
        when: row_label(series, row),
    })
}

pub fn data_peak_sentence(series: &Series) -> Option<String> {
    let Peak { height, when } = peak(series)?;
    Some(say!("The data peak at {height} ({when})."))
}

pub fn year_of(time: f64) -> i16 {
    let (year, _, _) = calendar::parts(time);
    year
}

/// A row's year, month or day, according to the step of the series.
pub fn row_label(series: &Series, row: usize) -> String {
    let time = series.times[row];
    match series.step {
        YEAR if series.is_dated => year_of(time).to_string(),
        MONTH if series.is_dated => month(time),
        _ => day_label(series, time),
    }
}

/// A time on the axis of a series, as a date or a day's number.
pub fn day_label(series: &Series, time: f64) -> String {
    if series.is_dated {
        date(time)
    } else {
        say!("day {}", number(time, 6))
    }
}

/// A length of time, in the unit that suits it.
pub fn duration_label(days: f64) -> String {
    match days {
        _ if number(days, 2) == "1" => tr!("1 day").into(),
        ..21.0 => say!("{} days", number(days, 2)),
        ..500.0 => say!("{} weeks", number(days / 7.0, 2)),
        _ => say!("{} years", number(days / YEAR, 2)),
    }
}

/// The title of an axis of counts.
pub fn counts_title(series: &Series) -> &'static str {
    match series.step {
        1.0 => tr!("Cases each day"),
        7.0 => tr!("Cases each week"),
        MONTH => tr!("Cases each month"),
        YEAR => tr!("Cases each year"),
        _ => tr!("Value"),
    }
}

/// The middle of the interval that a row covers.
pub fn row_midpoint(series: &Series, row: usize) -> f64 {
    0.5 * (series.times[row] + series.end_of(row))
}

/// A chart whose horizontal axis spans a series.
pub fn chart(series: &Series, y_title: &str, traces: Vec<Trace>) -> Chart {
    let start = series.times[0];
    let end = series.end_of(series.times.len() - 1);
    if !series.is_dated {
        let years = end - start > 5.0 * YEAR;
        return Chart::new(Horizontal::Time { years }, (start, end), y_title, traces);
    }
    let horizontal = named_axis(tr!("Date"), tr!("Date"));
    Chart {
        ticks: [date_ticks(start, end), Vec::new()],
        ..Chart::new(horizontal, (start, end), y_title, traces)
    }
}

/// A chart whose horizontal axis spans a series, with counts on its vertical axis.
pub fn counts_chart(series: &Series, traces: Vec<Trace>) -> Chart {
    chart(series, counts_title(series), traces)
}

/// A value for each row of a series, drawn at the middle of the row.
pub fn trace(label: &str, stroke: Stroke, shape: Shape, series: &Series, values: &[f64]) -> Trace {
    let rows = rows_to_draw(values);
    let x: Vec<f64> = rows.iter().map(|&row| row_midpoint(series, row)).collect();
    let y: Vec<f64> = rows.iter().map(|&row| values[row]).collect();
    Trace {
        readings: rows.iter().map(|&row| row_label(series, row)).collect(),
        ..Trace::new(label, stroke, shape, x, y)
    }
}

/// Min-max decimation: keeps the lowest and the highest row of each bucket, in order.
fn rows_to_draw(values: &[f64]) -> Vec<usize> {
    let bucket_size = values.len().div_ceil(BUCKETS);
    if bucket_size <= 2 {
        return (0..values.len()).collect();
    }
    let mut rows = Vec::new();
    for (index, bucket) in values.chunks(bucket_size).enumerate() {
        let start = index * bucket_size;
        let lowest = start + argmin(bucket).unwrap_or(0);
        let highest = start + argmax(bucket).unwrap_or(0);
        rows.push(lowest.min(highest));
        rows.push(lowest.max(highest));
    }
    rows.dedup();
    rows
}

/// The series itself, as bars.
pub fn bars(series: &Series) -> Trace {
    trace(
        &series.name,
        Stroke::nth(1),
        Shape::Bars(series.step),
        series,
        &series.values,
    )
}
