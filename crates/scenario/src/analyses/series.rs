//! A series of cases as it was read, its seasons, and the model's values beside it.

use super::declaration::{AnalysisResult, Computation, Declaration, Numbers, all_finite, finite};
use super::table::{Table, json};
use crate::cases::{Data, Series, add_notes, reading_error};
use crate::link::{FileSlot, Message, keys};
use denguelab_core::Observable;
use denguelab_series::channel::Channel;
use denguelab_series::seasons::{self, Year};
use serde::Serialize;

pub(super) const HELP: &str = "\
Examples:
  denguelab data --data cases.xlsx --csv
  denguelab data 'data.column=casos&data.where=city:Iquitos' --data cases.csv
  denguelab wavelet 'data.source=taiwan&wavelet.transform=sqrt'
  denguelab coherence 'model=hawks&preset=region-iv-seasonal&data.with=infectious' --data cases.csv
  denguelab coherence --data cases.csv --data rain.csv

What the link does not choose is guessed, and the notes say how. The keys are `data.` and one of: column,
time, where (COLUMN:VALUE, or COLUMN:* for the sum), order (dmy, mdy), decimal (point, comma), weeks
(sunday, iso), counts (new, cumulative, rows), by (day, week, month, year), from, to, year, step, repeats,
gaps, sheet (* joins them), encoding, separator and header. For a second file they start with `second.`.";

pub(super) const DATA: Declaration<DataAnswer> = Declaration {
    name: "data",
    about: "The series of cases in a file, with notes on how it was read",
    help: HELP,
    keys: &[FileSlot::Cases.source_key()],
    answer: Computation::Serial(data),
    table: |answer| {
        Table::columns([
            ("t", json(&answer.t)),
            ("date", json(&answer.dates)),
            ("value", json(&answer.values)),
        ])
    },
};

pub(super) const SEASONS: Declaration<SeasonsAnswer> = Declaration {
    name: "seasons",
    about: "The seasonal profile of a series, its endemic channel, and its trend, season and remainder",
    help: HELP,
    keys: &[FileSlot::Cases.source_key(), keys::CHANNEL_YEAR],
    answer: Computation::Serial(seasons),
    table: |answer| {
        let months = json(&Vec::from_iter(1..=12));
        Table::columns([
            ("month", months),
            ("relative", json(&answer.relative)),
            ("z_score", json(&answer.z_scores)),
        ])
    },
};

pub(super) const COMPARE: Declaration<CompareAnswer> = Declaration {
    name: "compare",
    about: "A series beside the model's series `data.with`, row for row",
    help: HELP,
    keys: &[
        FileSlot::Cases.source_key(),
        keys::DATA_WITH,
        keys::DATA_START,
    ],
    answer: Computation::Serial(compare),
    table: |answer| Table::lists(answer, &["t", "dates", "values", "with_values"]),
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CompareAnswer {
    /// The rows from the model's day 0 on.
    #[serde(flatten)]
    pub series: DataAnswer,
    pub with_name: String,
    pub with_values: Numbers,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DataAnswer {
    pub name: String,
    /// Days from the first row.
    pub t: Vec<f64>,
    /// `None` for a series without a calendar.
    pub dates: Option<Vec<String>>,
    pub values: Numbers,
    pub step_days: f64,
    pub total: f64,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SeasonsAnswer {
    #[serde(flatten)]
    pub series: DataAnswer,
    /// Each month's value relative to its year's mean, averaged over the years.
    pub relative: Numbers,
    pub z_scores: Numbers,
    pub years: Vec<YearAnswer>,
    pub trend: Option<Numbers>,
    pub season: Option<Numbers>,
    pub remainder: Option<Numbers>,
    pub channel: Option<ChannelAnswer>,
    /// For a model with curves.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model: Option<ModelSeasons>,
}

/// The model's cases over the same rows, and how their months and the sizes of their years correlate with the data's.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ModelSeasons {
    pub relative: Numbers,
    pub month_correlation: Option<f64>,
    pub year_correlation: Option<f64>,
}

/// The endemic channel: one year against the quartiles of the years before it, in 52 weeks or 12 months.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ChannelAnswer {
    pub year: i16,
    pub earlier: Vec<i16>,
    pub values: Numbers,
    pub lower_quartile: Numbers,
    pub median: Numbers,
    pub upper_quartile: Numbers,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct YearAnswer {
    pub year: i16,
    pub relative: Numbers,
    pub z_scores: Numbers,
}

impl From<&Series> for DataAnswer {
    fn from(series: &Series) -> Self {
        let days_from_first_row = series.times.iter().map(|time| time - series.times[0]);
        let labels = (0..series.times.len()).map(|row| series.label(row));
        Self {
            name: series.name.clone(),
            t: days_from_first_row.collect(),
            dates: series.is_dated.then(|| labels.collect()),
            values: all_finite(series.values.clone()),
            step_days: series.step,
            total: series.total(),
        }
    }
}

fn data(data: Data<'_>) -> AnalysisResult<DataAnswer> {
    let mut notes = Vec::new();
    let series = data.series_in(FileSlot::Cases, &mut notes)?;
    Ok((DataAnswer::from(&series), notes))
}

fn seasons(data: Data<'_>) -> AnalysisResult<SeasonsAnswer> {
    let mut notes = Vec::new();
    let series = data.series_in(FileSlot::Cases, &mut notes)?;
    let profile =
        seasons::profile(&series).map_err(|refusal| reading_error(FileSlot::Cases, &refusal))?;
    add_notes(&mut notes, &profile.notes);
    let mut answer = SeasonsAnswer {
        model: model_seasons(data, &series, &mut notes),
        series: (&series).into(),
        relative: all_finite(profile.relative.into()),
        z_scores: all_finite(profile.z_scores.into()),
        years: profile.years.iter().map(year_answer).collect(),
        trend: None,
        season: None,
        remainder: None,
        channel: data.channel(&series).map(channel_answer),
    };
    if let Some(decomposition) = profile.parts {
        answer.trend = Some(all_finite(decomposition.trend));
        answer.season = Some(all_finite(decomposition.season));
        answer.remainder = Some(all_finite(decomposition.remainder));
    }
    Ok((answer, notes))
}

/// `None` for a model without curves. If the model cannot be compared, a warning says why.
fn model_seasons(
    data: Data<'_>,
    series: &Series,
    notes: &mut Vec<Message>,
) -> Option<ModelSeasons> {
    if data.scenario.model().curves().is_empty() {
        return None;
    }
    let comparison = match data.side_by_side(series, notes) {
        Ok(comparison) => comparison,
        Err(error) => {
            notes.push(Message::warning(error.text));
            return None;
        }
    };
    let [_, model_months] = comparison.months;
    Some(ModelSeasons {
        relative: all_finite(model_months.into()),
        month_correlation: finite(comparison.month_correlation),
        year_correlation: finite(comparison.year_correlation),
    })
}

fn year_answer(year: &Year) -> YearAnswer {
    YearAnswer {
        year: year.year,
        relative: all_finite(year.relative.into()),
        z_scores: all_finite(year.z_scores.into()),
    }
}

fn channel_answer(channel: Channel) -> ChannelAnswer {
    ChannelAnswer {
        year: channel.year,
        earlier: channel.earlier,
        values: all_finite(channel.values),
        lower_quartile: all_finite(channel.lower_quartile),
        median: all_finite(channel.median),
        upper_quartile: all_finite(channel.upper_quartile),
    }
}

/// The data from the model's day 0 on, and the model's values for the same rows.
pub struct CompareReport {
    pub observed: Series,
    pub modelled: Series,
}

/// The model's series that is shown beside the data: that of `data.with`, or else new cases.
pub fn compared(data: Data<'_>) -> Result<Observable, Message> {
    let selector = data.link.get(keys::DATA_WITH);
    let name = selector.map(|selector| selector.trim_start_matches("model:"));
    data.observable(keys::DATA_WITH, name)
}

pub fn compare_report(
    data: Data<'_>,
    series: &Series,
    observable: Observable,
    notes: &mut Vec<Message>,
) -> Result<CompareReport, Message> {
    let rows = data.line_up(series, notes)?;
    let modelled = data.modelled(observable, &rows, notes)?;
    Ok(CompareReport {
        observed: rows.data,
        modelled,
    })
}

fn compare(data: Data<'_>) -> AnalysisResult<CompareAnswer> {
    let mut notes = Vec::new();
    let series = data.series_in(FileSlot::Cases, &mut notes)?;
    let CompareReport { observed, modelled } =
        compare_report(data, &series, compared(data)?, &mut notes)?;
    let answer = CompareAnswer {
        series: (&observed).into(),
        with_name: modelled.name,
        with_values: all_finite(modelled.values),
    };
    Ok((answer, notes))
}
