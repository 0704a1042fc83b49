//! The reproduction number over time, from the cases alone.

use super::declaration::{AnalysisResult, Computation, Declaration, Numbers, all_finite};
use super::table::Table;
use crate::cases::{Data, reporting_notes};
use crate::link::{FileSlot, Message, keys};
use denguelab_core::{GenerationTime, generation_time, generation_time_by_day};
use denguelab_series::surveillance::Counts;
use denguelab_series::surveillance::rt::{self, GenerationInterval, Noise, RowEstimate};
use denguelab_words::{say, tr};
use serde::Serialize;

pub(super) const RT: Declaration<RtAnswer> = Declaration {
    name: "rt",
    about: "Rt by week or month, with its interval and the probability that it is above 1",
    help: "Examples:\n  denguelab rt --data cases.csv --csv\n  denguelab rt 'rt.interval=21&rt.sd=7&rt.window=21&rt.noise=poisson' --data cases.csv\n  denguelab rt 'rt.interval=model&model=climate&weather.T=TAVG' --data cases.csv --weather station.csv",
    keys: &[
        FileSlot::Cases.source_key(),
        keys::DATA_INCOMPLETE,
        keys::RT_INTERVAL,
        keys::RT_SD,
        keys::RT_WINDOW,
        keys::RT_NOISE,
    ],
    answer: Computation::Serial(answer),
    table: |answer| {
        Table::lists(
            answer,
            &["dates", "values", "rt", "rt_low", "rt_high", "growing"],
        )
    },
};

/// That of InfoDengue (Codeço et al. 2018), in days.
pub const USUAL_INTERVAL: GenerationInterval = GenerationInterval {
    mean: 21.0,
    sd: 7.0,
};
pub const USUAL_WINDOW_DAYS: f64 = 21.0;
const MAX_INTERVAL_DAYS: f64 = 365.0;
/// The least standard deviation, as a part of the mean.
const MIN_RELATIVE_SD: f64 = 0.01;
/// A row's interval comes from the weather of so many days up to its end.
const WEATHER_DAYS: u32 = 21;
/// Cases are said to grow, or to fall, if that is at least so probable.
pub const DECISIVE_PROBABILITY: f64 = 0.95;

#[derive(Clone, Debug)]
pub struct RtReport {
    pub counts: Counts,
    pub rows: Vec<Option<RowEstimate>>,
    /// For each row.
    pub intervals: Vec<GenerationInterval>,
    pub window_rows: usize,
    pub noise: Noise,
    pub notes: Vec<Message>,
}

pub fn uses_model(data: Data<'_>) -> bool {
    data.scenario.settings().text(keys::RT_INTERVAL).is_some()
}

fn noise(data: Data<'_>) -> Noise {
    match data.scenario.settings().text(keys::RT_NOISE) {
        Some(keys::POISSON) => Noise::Poisson,
        _ => Noise::Estimated,
    }
}

pub fn report(data: Data<'_>) -> Result<RtReport, Message> {
    let mut notes = Vec::new();
    // EpiEstim takes days as they are. Otherwise they are added up, which removes the weekend's dip.
    let counts = match noise(data) {
        Noise::Poisson => data.counts_of(data.series_in(FileSlot::Cases, &mut notes)?)?,
        Noise::Estimated => data.counts(&mut notes)?,
    };
    report_on(data, counts, notes)
}

pub fn report_on(
    data: Data<'_>,
    counts: Counts,
    mut notes: Vec<Message>,
) -> Result<RtReport, Message> {
    let intervals = if uses_model(data) {
        model_intervals(data, &counts, &mut notes)?
    } else {
        given_intervals(data, &counts)?
    };
    let window_days = data
        .scenario
        .settings()
        .number(keys::RT_WINDOW)
        .unwrap_or(USUAL_WINDOW_DAYS);
    let window_rows = (window_days / counts.series.step).round().max(1.0) as usize;
    let noise = noise(data);
    let rows = rt::estimate(&counts, &intervals, window_rows, noise);
    if rows.iter().all(Option::is_none) {
        return Err(Message::error(tr!(
            "The series is too short, or has too few cases, for Rt. It needs several cases in the weeks before each estimate."
        )));
    }

    if noise == Noise::Poisson {
        notes.push(Message::warning(tr!("Poisson noise is less than that of most real reports, so these intervals are probably too narrow.")));
    }
    if intervals
        .iter()
        .any(|interval| interval.mean <= counts.series.step)
    {
        notes.push(Message::warning(tr!(
            "Each row is longer than the time from one case to the next, so Rt is only approximate."
        )));
    }
    let mut reporting = reporting_notes(&counts);
    reporting.retain(|note| noise == Noise::Estimated || note.key.is_some());
    notes.extend(reporting);
    Ok(RtReport {
        counts,
        rows,
        intervals,
        window_rows,
        noise,
        notes,
    })
}

fn given_intervals(data: Data<'_>, counts: &Counts) -> Result<Vec<GenerationInterval>, Message> {
    let settings = data.scenario.settings();
    let interval = GenerationInterval {
        mean: settings
            .number(keys::RT_INTERVAL)
            .unwrap_or(USUAL_INTERVAL.mean),
        sd: settings.number(keys::RT_SD).unwrap_or(USUAL_INTERVAL.sd),
    };
    if !(1.0..=MAX_INTERVAL_DAYS).contains(&interval.mean)
        || interval.sd < MIN_RELATIVE_SD * interval.mean
    {
        let text = say!(
            "The generation interval must have a mean from 1 to {MAX_INTERVAL_DAYS} days, and a standard deviation of at least a hundredth of that."
        );
        return Err(Message::error(text).with_key(keys::RT_INTERVAL));
    }
    Ok(vec![interval; counts.series.times.len()])
}

fn model_intervals(
    data: Data<'_>,
    counts: &Counts,
    notes: &mut Vec<Message>,
) -> Result<Vec<GenerationInterval>, Message> {
    let usable = |time: Option<GenerationTime>| {
        let GenerationTime { mean, sd, .. } = time.filter(|time| time.mean <= MAX_INTERVAL_DAYS)?;
        Some(GenerationInterval { mean, sd })
    };
    let Some(average) = usable(generation_time(data.instance)?) else {
        let text = say!(
            "This model has no generation interval of less than {MAX_INTERVAL_DAYS} days from one person to the next. Give the interval in days."
        );
        return Err(Message::error(text).with_key(keys::RT_INTERVAL));
    };
    let series = &counts.series;
    if data.scenario.weather().applied().is_none() {
        return Ok(vec![average; series.times.len()]);
    }
    let origin = data.origin(series)?;
    let days: Vec<f64> = (0..series.times.len())
        .map(|row| series.end_of(row) - origin)
        .collect();
    notes.extend(data.scenario.weather_notes_over(days[days.len() - 1]));
    notes.push(Message::remark(say!("Each row's generation interval is the model's under the mean weather of the last {WEATHER_DAYS} days.")));
    let by_day = generation_time_by_day(data.instance, &days, WEATHER_DAYS)?;
    Ok(by_day
        .into_iter()
        .map(|time| usable(time).unwrap_or(average))
        .collect())
}

/// Each list has an item for each row, which is `None` where there is no estimate.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RtAnswer {
    pub dates: Vec<String>,
    pub values: Numbers,
    pub rt: Numbers,
    pub rt_low: Numbers,
    pub rt_high: Numbers,
    /// The probability that Rt is above 1.
    pub growing: Numbers,
    pub interval: IntervalEntry,
    pub window_days: f64,
}

/// The generation interval in days: that of the last row, and the mean of each.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct IntervalEntry {
    pub mean: f64,
    pub sd: f64,
    pub by_row: Vec<f64>,
}

fn answer(data: Data<'_>) -> AnalysisResult<RtAnswer> {
    let report = report(data)?;
    let series = &report.counts.series;
    let list = |value_of: fn(RowEstimate) -> f64| {
        report.rows.iter().map(|row| row.map(value_of)).collect()
    };
    let GenerationInterval { mean, sd } = report.intervals[report.counts.last_row()];
    let answer = RtAnswer {
        dates: (0..series.times.len())
            .map(|row| series.label(row))
            .collect(),
        values: all_finite(series.values.clone()),
        rt: list(|row| row.rt.value),
        rt_low: list(|row| row.rt.low),
        rt_high: list(|row| row.rt.high),
        growing: list(|row| row.growing),
        interval: IntervalEntry {
            mean,
            sd,
            by_row: report
                .intervals
                .iter()
                .map(|interval| interval.mean)
                .collect(),
        },
        window_days: report.window_rows as f64 * series.step,
    };
    Ok((answer, report.notes))
}
