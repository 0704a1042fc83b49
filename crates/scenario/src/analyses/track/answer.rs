//! A tracked series as JSON and as a table.

use super::{TrackReport, report};
use crate::analyses::declaration::{
    AnalysisResult, Computation, Declaration, Numbers, all_finite, finite,
};
use crate::analyses::fit::Search;
use crate::analyses::sensitivity::Interval;
use crate::analyses::table::Table;
use crate::cases::Data;
use crate::link::{FileSlot, keys};
use denguelab_core::track::Estimate;
use serde::Serialize;

pub const TRACK: Declaration<TrackAnswer> = Declaration {
    name: "track",
    about: "The model followed through all the years of a series, with one parameter drifting",
    help: "Examples:\n  denguelab track 'model=serotypes' --data cases.csv --csv\n  denguelab track 'track.name=b&fit.reporting=0.1' --data cases.csv --weather station.csv\n  denguelab track 'track.force=0.15&measure.1=repellents&measure.1.whatif=1' --data cases.csv",
    keys: &[
        FileSlot::Cases.source_key(),
        keys::DATA_START,
        keys::DATA_INCOMPLETE,
        keys::TRACK_NAME,
        keys::TRACK_FORCE,
        keys::FIT_REPORTING,
        keys::FIT_TO,
    ],
    answer: Computation::Serial(answer),
    table,
};

const COLUMNS: [&str; 17] = [
    "dates",
    "values",
    "cases",
    "cases_low",
    "cases_high",
    "predicted",
    "drift",
    "drift_low",
    "drift_high",
    "season",
    "anomaly",
    "susceptible",
    "susceptible_low",
    "susceptible_high",
    "effective",
    "effective_low",
    "effective_high",
];

/// The lists have a value for each row. Each `_low` and `_high` is an end of a 95% band.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TrackAnswer {
    /// The parameter that drifts.
    pub name: String,
    pub dates: Vec<String>,
    pub values: Numbers,
    /// The model's mean of the counts.
    pub cases: Numbers,
    pub cases_low: Numbers,
    pub cases_high: Numbers,
    /// From the earlier rows alone.
    pub predicted: Numbers,
    /// `level` × `season` × `anomaly`.
    pub drift: Numbers,
    pub drift_low: Numbers,
    pub drift_high: Numbers,
    pub season: Numbers,
    pub anomaly: Numbers,
    pub susceptible: Numbers,
    pub susceptible_low: Numbers,
    pub susceptible_high: Numbers,
    pub effective: Numbers,
    pub effective_low: Numbers,
    pub effective_high: Numbers,
    pub level: Interval,
    pub reporting: Interval,
    pub explained_ahead: Option<f64>,
    pub explained_by_last: Option<f64>,
    pub seasonal_share: Option<f64>,
    pub noise: NoiseEntry,
    pub weather: Vec<WeatherEntry>,
    pub what_if: Option<WhatIfEntry>,
    /// The link of the scenario that starts where the series ends.
    pub today: Option<String>,
    pub assumptions: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct NoiseEntry {
    pub dispersion: f64,
    pub fast_sd: f64,
    pub fast_days: f64,
    pub slow_sd: f64,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WeatherEntry {
    pub column: String,
    pub season_correlation: f64,
    pub season_lag_weeks: u32,
    pub anomaly_correlation: f64,
    pub anomaly_lag_weeks: u32,
    pub anomaly_p_value: f64,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WhatIfEntry {
    pub cases: Numbers,
    /// The reported cases averted up to the end of each row.
    pub averted: Numbers,
}

fn interval(
    Estimate {
        value, low, high, ..
    }: Estimate,
) -> Interval {
    Interval { value, low, high }
}

pub fn table(answer: &TrackAnswer) -> Table<'_> {
    Table::lists(answer, &COLUMNS)
}

fn answer(data: Data<'_>) -> AnalysisResult<TrackAnswer> {
    let report = report(data, Search::Always, &mut |_| {})?;
    let notes = report.notes.clone();
    Ok((report.into(), notes))
}

impl From<TrackReport> for TrackAnswer {
    fn from(report: TrackReport) -> Self {
        let averted = report.averted();
        let TrackReport {
            track,
            scores,
            rows,
            ..
        } = report;
        let factors =
            |logarithms: &[f64]| logarithms.iter().map(|value| finite(value.exp())).collect();
        let mut weather = Vec::new();
        for (column, association) in report.weather {
            weather.push(WeatherEntry {
                column,
                season_correlation: association.season.correlation,
                season_lag_weeks: association.season.lag_weeks,
                anomaly_correlation: association.anomaly.correlation,
                anomaly_lag_weeks: association.anomaly.lag_weeks,
                anomaly_p_value: association.p_value,
            });
        }
        let [fast, slow] = track.noise.processes;
        Self {
            name: report.name,
            dates: (0..rows.intervals.len())
                .map(|row| rows.data.label(row))
                .collect(),
            values: all_finite(rows.data.values),
            cases: all_finite(track.cases.values),
            cases_low: all_finite(track.cases.low),
            cases_high: all_finite(track.cases.high),
            predicted: all_finite(track.predicted),
            drift: all_finite(track.drift.values),
            drift_low: all_finite(track.drift.low),
            drift_high: all_finite(track.drift.high),
            season: factors(&report.season),
            anomaly: factors(&track.anomaly),
            susceptible: all_finite(track.susceptible.values),
            susceptible_low: all_finite(track.susceptible.low),
            susceptible_high: all_finite(track.susceptible.high),
            effective: all_finite(track.effective.values),
            effective_low: all_finite(track.effective.low),
            effective_high: all_finite(track.effective.high),
            level: interval(track.level),
            reporting: interval(track.reporting),
            explained_ahead: finite(scores.explained_ahead),
            explained_by_last: finite(scores.explained_by_last),
            seasonal_share: finite(scores.seasonal_share),
            noise: NoiseEntry {
                dispersion: track.noise.dispersion,
                fast_sd: fast.sd,
                fast_days: fast.decay_days,
                slow_sd: slow.sd,
            },
            weather,
            what_if: report
                .what_if
                .zip(averted)
                .map(|(cases, averted)| WhatIfEntry {
                    cases: all_finite(cases),
                    averted: all_finite(averted),
                }),
            today: report.today.map(|link| link.to_string()),
            assumptions: report.assumptions,
        }
    }
}
