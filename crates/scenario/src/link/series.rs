//! A series as one line of text in a link's fragment.
//!
//! Tabs separate the fields: the name, `dates` or `days`, the usual step, the times and the values.
//! Commas separate the numbers in a list. If all times are whole numbers, each is written as the
//! difference from the one before; otherwise each is written in full after `@`. A sixth field, if
//! present, lists the times of the rows that cover only a part of their step.

use super::write_number;
use denguelab_series::Series;
use denguelab_series::limits::POINTS;

/// The most text that a part of the fragment unpacks to.
pub const MOST_BYTES: usize = 20_000_000;

/// Bounds on the magnitude of a date (in days of the calendar), of any other time, and of a value.
const DATE_BOUND: f64 = 2.9e6;
const TIME_BOUND: f64 = 1e18;
const VALUE_BOUND: f64 = 1e300;
const SHORTEST_STEP: f64 = 1e-9;

pub fn write_line(series: &Series) -> String {
    let axis = if series.is_dated { "dates" } else { "days" };
    let mut fields = vec![
        series.name.replace(char::is_control, " "),
        axis.into(),
        write_number(series.step),
        write_times(&series.times),
        write_values(&series.values),
    ];
    let partial_times: Vec<String> = series
        .partial_rows()
        .into_iter()
        .map(|row| write_number(series.times[row]))
        .collect();
    if !partial_times.is_empty() {
        fields.push(partial_times.join(","));
    }
    fields.join("\t")
}

fn write_times(times: &[f64]) -> String {
    let are_whole = times.iter().all(|time| time.fract() == 0.0);
    let mut written = Vec::new();
    let mut previous = 0.0;
    for &time in times {
        if are_whole {
            written.push(write_number(time - previous));
        } else {
            written.push(format!("@{}", write_number(time)));
        }
        previous = time;
    }
    written.join(",")
}

/// A missing value is written as nothing.
fn write_values(values: &[f64]) -> String {
    let mut written = Vec::new();
    for &value in values {
        if value.is_nan() {
            written.push(String::new());
        } else {
            written.push(write_number(value));
        }
    }
    written.join(",")
}

/// The inverse of [`write_line`]. `None` if the line is damaged.
pub fn read_line(line: &str) -> Option<Series> {
    let fields: Vec<&str> = line.splitn(6, '\t').collect();
    let [name, axis, step, times, values, ref optional @ ..] = fields[..] else {
        return None;
    };
    let is_dated = axis == "dates";
    let times = read_times(times, is_dated)?;
    let values = read_values(values)?;
    let step = read_number(step).filter(|step| (SHORTEST_STEP..TIME_BOUND).contains(step))?;
    if times.len() != values.len() || !times.is_sorted_by(|earlier, later| earlier < later) {
        return None;
    }
    let mut series = Series::new(name, times, values, is_dated, step).with_step(step);
    series.partial_times = match optional.first() {
        Some(field) => read_partial_times(field)?,
        None => Vec::new(),
    };
    Some(series)
}

fn read_number(text: &str) -> Option<f64> {
    let number: f64 = text.parse().ok()?;
    (number.abs() < VALUE_BOUND).then_some(number)
}

fn read_times(field: &str, is_dated: bool) -> Option<Vec<f64>> {
    let bound = if is_dated { DATE_BOUND } else { TIME_BOUND };
    let mut times = Vec::new();
    let mut time = 0.0;
    for text in field.split(',').take(POINTS) {
        time = match text.strip_prefix('@') {
            Some(absolute) => read_number(absolute)?,
            None => time + read_number(text)?,
        };
        if time.abs() >= bound {
            return None;
        }
        times.push(time);
    }
    Some(times)
}

fn read_values(field: &str) -> Option<Vec<f64>> {
    let read_value = |text: &str| match text {
        "" => Some(f64::NAN),
        _ => read_number(text),
    };
    field.split(',').map(read_value).collect()
}

fn read_partial_times(field: &str) -> Option<Vec<f64>> {
    field.split(',').take(POINTS).map(read_number).collect()
}
