//! A series as one line of text in a link's fragment.
//!
//! Tabs separate its name, `dates` or `days`, its usual step, its times and its values. Commas separate those: each
//! time is the step from the last if all are whole, and else follows `@`. The times of any rows that cover only a part
//! of their step follow in a sixth field.

use super::write_number;
use denguelab_series::Series;
use denguelab_series::limits::POINTS;

/// The most text that a part of the fragment unpacks to.
pub const MOST_BYTES: usize = 20_000_000;

pub fn write_line(series: &Series) -> String {
    let are_whole = series.times.iter().all(|time| time.fract() == 0.0);
    let time = |(last, &time): (&f64, &f64)| {
        if are_whole {
            write_number(time - last)
        } else {
            format!("@{}", write_number(time))
        }
    };
    let times: Vec<String> = [0.0]
        .iter()
        .chain(&series.times)
        .zip(&series.times)
        .map(time)
        .collect();
    let values: Vec<String> = series
        .values
        .iter()
        .map(|&value| {
            if value.is_nan() {
                String::new()
            } else {
                write_number(value)
            }
        })
        .collect();
    let axis = if series.is_dated { "dates" } else { "days" };
    let name = series.name.replace(char::is_control, " ");
    let mut fields = vec![
        name,
        axis.into(),
        write_number(series.step),
        times.join(","),
        values.join(","),
    ];
    let partial: Vec<String> = series
        .partial_rows()
        .into_iter()
        .map(|row| write_number(series.times[row]))
        .collect();
    if !partial.is_empty() {
        fields.push(partial.join(","));
    }
    fields.join("\t")
}

pub fn read_line(line: &str) -> Option<Series> {
    let fields: Vec<&str> = line.splitn(6, '\t').collect();
    let [name, axis, step, times, values, ref partial @ ..] = fields[..] else {
        return None;
    };
    let number = |text: &str| {
        text.parse::<f64>()
            .ok()
            .filter(|number| number.abs() < 1e300)
    };
    let mut last = 0.0;
    let time = |text: &str| {
        last = text
            .strip_prefix('@')
            .map_or_else(|| Some(last + number(text)?), number)?;
        Some(last).filter(|time| time.abs() < if axis == "dates" { 2.9e6 } else { 1e18 })
    };
    let times: Vec<f64> = times
        .split(',')
        .take(POINTS)
        .map(time)
        .collect::<Option<_>>()?;
    let values: Vec<f64> = values
        .split(',')
        .map(|text| {
            if text.is_empty() {
                Some(f64::NAN)
            } else {
                number(text)
            }
        })
        .collect::<Option<_>>()?;
    let step = number(step).filter(|step| (1e-9..1e18).contains(step))?;
    if times.len() != values.len() || !times.is_sorted_by(|a, b| a < b) {
        return None;
    }
    let mut series = Series::new(name, times, values, axis == "dates", step).with_step(step);
    let partial_times = partial
        .iter()
        .flat_map(|field| field.split(','))
        .take(POINTS);
    series.partial_times = partial_times.map(number).collect::<Option<_>>()?;
    Some(series)
}
