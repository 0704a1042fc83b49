//! Charts over a series' own times, which are dates if it has a calendar.

use denguelab_document::chart::{Chart, Horizontal, Shape, Stroke, Trace};
use denguelab_document::dates::{date, date_ticks};
pub use denguelab_document::dates::{month, months};
use denguelab_document::format::number;
use denguelab_scenario::data::Series;
use denguelab_series::calendar::{self, MONTH, YEAR};
use denguelab_words::{say, tr};

/// A longer series is drawn by the lowest and highest rows of this many parts.
const PARTS: usize = 1500;

/// What a row is called.
pub fn moment(series: &Series, row: usize) -> String {
    let time = series.times[row];
    match series.step {
        YEAR if series.is_dated => calendar::parts(time).0.to_string(),
        MONTH if series.is_dated => month(time),
        _ => day(series, time),
    }
}

/// What a time on a series' axis is called.
pub fn day(series: &Series, time: f64) -> String {
    if series.is_dated {
        date(time)
    } else {
        say!("day {}", number(time, 6))
    }
}

/// The row of the highest value.
pub fn highest(series: &Series) -> Option<usize> {
    let known = (0..series.values.len()).filter(|&row| !series.values[row].is_nan());
    known.max_by(|&a, &b| series.values[a].total_cmp(&series.values[b]))
}

/// The highest value and its moment, in words.
pub fn peak(series: &Series) -> Option<(String, String)> {
    let row = highest(series)?;
    Some((number(series.values[row], 3), moment(series, row)))
}

/// The title of an axis of counts.
pub fn per_step(series: &Series) -> &'static str {
    match series.step {
        1.0 => tr!("Cases each day"),
        7.0 => tr!("Cases each week"),
        MONTH => tr!("Cases each month"),
        YEAR => tr!("Cases each year"),
        _ => tr!("Value"),
    }
}

pub fn chart(series: &Series, title: &str, traces: Vec<Trace>) -> Chart {
    let range = (series.times[0], series.end_of(series.times.len() - 1));
    if !series.is_dated {
        return Chart::new(
            Horizontal::Time {
                years: range.1 - range.0 > 5.0 * YEAR,
            },
            range,
            title,
            traces,
        );
    }
    let horizontal = Horizontal::Parameter {
        name: tr!("Date").into(),
        title: tr!("Date").into(),
    };
    Chart {
        ticks: [date_ticks(range.0, range.1), Vec::new()],
        ..Chart::new(horizontal, range, title, traces)
    }
}

/// Values at the middles of a series' rows.
pub fn trace(label: &str, stroke: Stroke, shape: Shape, series: &Series, values: &[f64]) -> Trace {
    let part = values.len().div_ceil(PARTS);
    let extremes = |start: usize| {
        let known = || (start..values.len().min(start + part)).filter(|&row| !values[row].is_nan());
        let by_value = |a: &usize, b: &usize| values[*a].total_cmp(&values[*b]);
        let (low, high) = (
            known().min_by(by_value).unwrap_or(start),
            known().max_by(by_value).unwrap_or(start),
        );
        [low.min(high), low.max(high)]
    };
    let mut rows: Vec<usize> = if part > 2 {
        (0..values.len()).step_by(part).flat_map(extremes).collect()
    } else {
        (0..values.len()).collect()
    };
    rows.dedup();
    let middles: Vec<f64> = rows
        .iter()
        .map(|&row| 0.5 * (series.times[row] + series.end_of(row)))
        .collect();
    Trace {
        readings: rows.iter().map(|&row| moment(series, row)).collect(),
        ..Trace::new(
            label,
            stroke,
            shape,
            middles,
            rows.iter().map(|&row| values[row]).collect::<Vec<_>>(),
        )
    }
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

/// A length of time, in the unit that suits it.
pub fn length(days: f64) -> String {
    match days {
        ..21.0 => say!("{} days", number(days, 2)),
        ..500.0 => say!("{} weeks", number(days / 7.0, 2)),
        _ => say!("{} years", number(days / YEAR, 2)),
    }
}
