//! The cases to come, with the record of the same method on the same series.

use super::declaration::{AnalysisResult, Computation, Declaration, Numbers, finite};
use super::sensitivity::Interval;
use super::table::{Table, inert};
use crate::cases::{Data, refusal_error, reporting_notes};
use crate::link::{FileSlot, Message, keys, write_number};
use denguelab_series::calendar::iso;
use denguelab_series::surveillance::forecast::{Forecast, Options, RowAhead, forecast};
use denguelab_series::surveillance::record::{Record, Skill, record};
use denguelab_series::surveillance::{Counts, LEVELS, Quantiles};
use denguelab_words::{say, tr};
use serde::Serialize;

pub(super) const FORECAST: Declaration<ForecastAnswer> = Declaration {
    name: "forecast",
    about: "Quantiles of the cases for up to a year ahead, the season's peak and total, and the method's record on this file",
    help: "Example:\n  denguelab forecast 'forecast.weeks=26' --data cases.csv --csv\n\nThe table is in the format of the forecast hubs.",
    keys: &[
        FileSlot::Cases.source_key(),
        keys::DATA_INCOMPLETE,
        keys::FORECAST_WEEKS,
        keys::FORECAST_PATHS,
        keys::CHANNEL_WITHOUT,
        keys::SEED,
    ],
    answer: Computation::Serial(answer),
    table: hub_table,
};

const USUAL_WEEKS: usize = 12;
/// A score over that of a simple forecast must be below this to count as better.
pub const BETTER_RATIO: f64 = 0.95;
/// Intervals of 95% that held fewer of the counts than this are called too narrow.
const LOW_COVERAGE: f64 = 0.85;

#[derive(Clone, Debug)]
pub struct ForecastReport {
    pub counts: Counts,
    pub forecast: Forecast,
    pub record: Record,
    /// The mean over the rows ahead that have a record.
    pub overall: Option<Skill>,
    pub notes: Vec<Message>,
}

pub fn weeks(data: Data<'_>) -> usize {
    data.scenario
        .settings()
        .number(keys::FORECAST_WEEKS)
        .map_or(USUAL_WEEKS, |weeks| weeks as usize)
}

pub fn report(data: Data<'_>) -> Result<ForecastReport, Message> {
    let mut notes = Vec::new();
    let counts = data.counts(&mut notes)?;
    report_on(data, counts, notes)
}

pub fn report_on(
    data: Data<'_>,
    counts: Counts,
    mut notes: Vec<Message>,
) -> Result<ForecastReport, Message> {
    let options = Options {
        rows_ahead: counts.rows_in(weeks(data)),
        path_count: data
            .scenario
            .settings()
            .number(keys::FORECAST_PATHS)
            .unwrap_or(0.0) as usize,
        exclusion: &data.exclusion(),
        seed: data.scenario.seed(),
    };
    let forecast = forecast(&counts, &options).map_err(|refusal| refusal_error(&refusal))?;
    let record = record(&counts, options.rows_ahead, options.seed);
    let overall = mean_skill(&record);
    notes.extend(record_warnings(overall).into_iter().map(Message::warning));
    notes.extend(reporting_notes(&counts));
    if counts.is_monthly() {
        notes.push(Message::remark(tr!(
            "The counts are by month, so the forecast is too."
        )));
    }
    Ok(ForecastReport {
        counts,
        forecast,
        record,
        overall,
        notes,
    })
}

fn mean_skill(record: &Record) -> Option<Skill> {
    let skills: Vec<Skill> = record.skills.iter().flatten().copied().collect();
    let mean = |value_of: fn(&Skill) -> f64| {
        skills.iter().map(value_of).sum::<f64>() / skills.len() as f64
    };
    (!skills.is_empty()).then(|| Skill {
        to_flat: mean(|skill| skill.to_flat),
        to_average_year: mean(|skill| skill.to_average_year),
        in_95: mean(|skill| skill.in_95),
    })
}

fn record_warnings(overall: Option<Skill>) -> Vec<String> {
    let Some(skill) = overall else {
        return vec![tr!("The history is too short to test this forecast on, so nothing says how far to trust it.").into()];
    };
    let mut warnings = Vec::new();
    if skill.to_flat >= BETTER_RATIO {
        warnings.push(
            tr!("On this file's past, the forecast did no better than assuming no change.").into(),
        );
    }
    if skill.to_average_year >= BETTER_RATIO {
        warnings.push(
            tr!("On this file's past, the forecast did no better than assuming an average year.")
                .into(),
        );
    }
    if skill.in_95 < LOW_COVERAGE {
        warnings.push(say!("On this file's past, the 95% intervals were too narrow: they held only {:.0}% of the counts.", 100.0 * skill.in_95));
    }
    warnings
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ForecastAnswer {
    pub name: String,
    pub step_days: f64,
    pub levels: Vec<f64>,
    pub ahead: AheadEntry,
    pub season: SeasonEntry,
    pub record: RecordEntry,
    pub paths: Vec<Vec<f64>>,
}

/// Each list has an item for each week or month ahead.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AheadEntry {
    /// Its first and its last day.
    pub dates: Vec<String>,
    pub end_dates: Vec<String>,
    pub quantiles: Vec<Vec<f64>>,
    pub usual_high: Numbers,
    /// The probability of a count above `usual_high`.
    pub above: Numbers,
    /// The last day with a count.
    pub reference_date: String,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SeasonEntry {
    pub from: String,
    pub to: String,
    pub so_far: f64,
    pub total: Interval,
    pub peak: Interval,
    pub peak_date: DateInterval,
    /// The probability that the peak has passed.
    pub peaked: f64,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DateInterval {
    pub value: String,
    pub low: String,
    pub high: String,
}

/// Each list has an item for each week or month ahead.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RecordEntry {
    pub to_flat: Numbers,
    pub to_average_year: Numbers,
    pub in_95: Numbers,
    pub forecasts: usize,
}

impl From<&ForecastReport> for ForecastAnswer {
    fn from(
        ForecastReport {
            counts,
            forecast,
            record,
            ..
        }: &ForecastReport,
    ) -> Self {
        let Forecast {
            ahead,
            season,
            paths,
        } = forecast;
        let first_row = counts.last_row() + 1;
        let last_day_before = |row: usize| iso(counts.time(row) - 1.0);
        let numbers = |value_of: fn(&RowAhead) -> f64| {
            ahead.iter().map(|row| finite(value_of(row))).collect()
        };
        let skills = |value_of: fn(Skill) -> f64| {
            record
                .skills
                .iter()
                .map(|skill| skill.map(value_of))
                .collect()
        };
        Self {
            name: counts.series.name.clone(),
            step_days: counts.series.step,
            levels: LEVELS.into(),
            ahead: AheadEntry {
                dates: ahead.iter().map(|row| iso(row.time)).collect(),
                end_dates: (1..=ahead.len())
                    .map(|count| last_day_before(first_row + count))
                    .collect(),
                quantiles: ahead
                    .iter()
                    .map(
                        |&RowAhead {
                             quantiles: Quantiles(values),
                             ..
                         }| values.into(),
                    )
                    .collect(),
                usual_high: numbers(|row| row.usual.high),
                above: numbers(|row| row.chance_above),
                reference_date: last_day_before(first_row),
            },
            season: SeasonEntry {
                from: iso(season.from),
                to: iso(season.to),
                so_far: season.cases_so_far,
                total: season.total.into(),
                peak: season.peak.into(),
                peak_date: DateInterval {
                    value: iso(season.peak_time.value),
                    low: iso(season.peak_time.low),
                    high: iso(season.peak_time.high),
                },
                peaked: season.has_peaked,
            },
            record: RecordEntry {
                to_flat: skills(|skill| skill.to_flat),
                to_average_year: skills(|skill| skill.to_average_year),
                in_95: skills(|skill| skill.in_95),
                forecasts: record.origins.len(),
            },
            paths: paths.clone(),
        }
    }
}

fn answer(data: Data<'_>) -> AnalysisResult<ForecastAnswer> {
    let report = report(data)?;
    Ok(((&report).into(), report.notes))
}

/// The model output format of the hubverse.
pub fn hub_table(answer: &ForecastAnswer) -> Table<'_> {
    let ahead = &answer.ahead;
    let target = if answer.step_days > 7.0 {
        "mo inc case"
    } else {
        "wk inc case"
    };
    let mut rows = Vec::new();
    for (index, quantiles) in ahead.quantiles.iter().enumerate() {
        for (&level, &value) in answer.levels.iter().zip(quantiles) {
            let cells = [
                ("reference_date", ahead.reference_date.clone()),
                ("target", target.into()),
                ("horizon", (index + 1).to_string()),
                ("target_end_date", ahead.end_dates[index].clone()),
                ("location", inert(&answer.name)),
                ("output_type", "quantile".into()),
                ("output_type_id", write_number(level)),
                ("value", write_number(value)),
            ];
            rows.push(cells.map(|(heading, text)| (heading.into(), text)).into());
        }
    }
    Table::of_rows(rows)
}
