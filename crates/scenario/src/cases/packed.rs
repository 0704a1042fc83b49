//! Series of totals in a link's fragment.
//!
//! The text has the format's version on its first line, then a line for each slot, which may be empty.
//! Tabs separate a series' name, `dates` or `days`, its usual step, its times and its values. Commas
//! separate those: each time is the step from the last if all are whole, and else follows `@`.

use super::Series;
use crate::link::{self, Link, write_number};
use denguelab_series::limits::POINTS;
use denguelab_words::tr;

const VERSION: &str = "1";
const MOST_BYTES: usize = 20_000_000;

pub fn pack(slots: [Option<&Series>; 2]) -> String {
    let line = |series: &Series| {
        let are_whole = series.times.iter().all(|time| time.fract() == 0.0);
        let time = |(last, &time): (&f64, &f64)| {
            if are_whole { write_number(time - last) } else { format!("@{}", write_number(time)) }
        };
        let times: Vec<String> = [0.0].iter().chain(&series.times).zip(&series.times).map(time).collect();
        let values: Vec<String> = series
            .values
            .iter()
            .map(|&value| if value.is_nan() { String::new() } else { write_number(value) })
            .collect();
        let axis = if series.is_dated { "dates" } else { "days" };
        [
            &series.name.replace(char::is_control, " "),
            axis,
            &write_number(series.step),
            &times.join(","),
            &values.join(","),
        ]
        .join("\t")
    };
    let [first, second] = slots.map(|series| series.map(line).unwrap_or_default());
    link::pack(&format!("{VERSION}\n{first}\n{second}"))
}

pub(super) fn unpack(link: &Link, slot: usize) -> Result<Series, &'static str> {
    let damaged = tr!("the series of cases, which follows `#` in the link, is cut off or damaged");
    let text = link::unpack(link.packed_series().ok_or(damaged)?, MOST_BYTES).map_err(|_| damaged)?;
    let mut lines = text.split('\n');
    if lines.next() != Some(VERSION) {
        return Err(tr!("the series of cases in this link was written by a newer version of Dengue Lab"));
    }
    lines.nth(slot).and_then(read_line).ok_or(damaged)
}

fn read_line(line: &str) -> Option<Series> {
    let [name, axis, step, times, values] = line.split('\t').collect::<Vec<_>>()[..] else { return None };
    let number = |text: &str| text.parse::<f64>().ok().filter(|number| number.abs() < 1e300);
    let mut last = 0.0;
    let time = |text: &str| {
        last = text.strip_prefix('@').map_or_else(|| Some(last + number(text)?), number)?;
        Some(last).filter(|time| time.abs() < if axis == "dates" { 2.9e6 } else { 1e18 })
    };
    let times: Vec<f64> = times.split(',').take(POINTS).map(time).collect::<Option<_>>()?;
    let values: Vec<f64> = values
        .split(',')
        .map(|text| if text.is_empty() { Some(f64::NAN) } else { number(text) })
        .collect::<Option<_>>()?;
    let step = number(step).filter(|step| (1e-9..1e18).contains(step))?;
    (times.len() == values.len() && times.is_sorted_by(|a, b| a < b))
        .then(|| Series::new(name, times, values, axis == "dates", step).with_step(step))
}
