//! The answers about series of cases. A field of two dimensions has a row of times for each period.

use super::declaration::{Declaration, Found, Numbers, all_finite, finite};
use super::table::{Table, json};
use crate::cases::{Data, Series, add_notes, refusal_message};
use crate::link::{Level, Message, keys};
use denguelab_core::Observable;
use denguelab_series::seasons::{self, Year};
use denguelab_series::wavelet::{Coherence, Power};
use serde::Serialize;

const HELP: &str = "\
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
    keys: &[keys::SOURCES[0]],
    answer: data,
    table: |own| {
        Table::columns([
            ("t", json(&own.t)),
            ("date", json(&own.dates)),
            ("value", json(&own.values)),
        ])
    },
};

pub(super) const SEASONS: Declaration<SeasonsAnswer> = Declaration {
    name: "seasons",
    about: "The seasonal profile of a series, its endemic channel, and its trend, season and remainder",
    help: HELP,
    keys: &[keys::SOURCES[0], keys::CHANNEL_YEAR],
    answer: seasons,
    table: |own| {
        let months = json(&Vec::from_iter(1..=12));
        Table::columns([
            ("month", months),
            ("relative", json(&own.relative)),
            ("z_score", json(&own.z_scores)),
        ])
    },
};

pub(super) const WAVELET: Declaration<WaveletAnswer> = Declaration {
    name: "wavelet",
    about: "The Morlet wavelet power of a series, or of the model's series `wavelet.of`",
    help: HELP,
    keys: &[
        keys::SOURCES[0],
        keys::WAVELET_OF,
        keys::WAVELET_FROM,
        keys::WAVELET_TRANSFORM,
        keys::WAVELET_DETREND,
        keys::WAVELET_RECTIFY,
    ],
    answer: wavelet,
    table: |own| {
        Table::lists(
            own,
            &[
                "period_steps",
                "period_days",
                "global_power",
                "global_level",
            ],
        )
    },
};

pub(super) const COHERENCE: Declaration<CoherenceAnswer> = Declaration {
    name: "coherence",
    about: "The wavelet coherence and phase of a series with `data.with`, or with a second file",
    help: HELP,
    keys: &[
        keys::SOURCES[0],
        keys::DATA_WITH,
        keys::DATA_START,
        keys::COHERENCE_PERIOD,
        keys::COHERENCE_SURROGATES,
        keys::WAVELET_TRANSFORM,
        keys::WAVELET_DETREND,
        keys::WAVELET_RECTIFY,
    ],
    answer: coherence,
    table: |own| {
        Table::lists(
            own,
            &[
                "period_steps",
                "period_days",
                "mean_coherence",
                "lead_weeks",
                "level",
            ],
        )
    },
};

pub(super) const COMPARE: Declaration<CompareAnswer> = Declaration {
    name: "compare",
    about: "A series beside the model's series `data.with`, row for row",
    help: HELP,
    keys: &[keys::SOURCES[0], keys::DATA_WITH, keys::DATA_START],
    answer: compare,
    table: |own| Table::lists(own, &["t", "dates", "values", "with_values"]),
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
    /// For each month, the mean over the years.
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

/// One year against the years before it, in 52 weeks or 12 months.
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

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WaveletAnswer {
    /// As it was analysed, with any gaps filled.
    #[serde(flatten)]
    pub series: DataAnswer,
    pub lag1: f64,
    pub peak_period_steps: f64,
    pub period_steps: Vec<f64>,
    pub period_days: Vec<f64>,
    pub global_power: Vec<f64>,
    /// What red noise passes 5% of the time, in `global_power` and in `power`.
    pub global_level: Vec<f64>,
    pub level: Vec<f64>,
    /// At each time, the longest period that is clear of the ends.
    pub cone_steps: Vec<f64>,
    pub power: Vec<Vec<f64>>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CoherenceAnswer {
    #[serde(flatten)]
    pub series: DataAnswer,
    pub with_name: String,
    pub with_values: Numbers,
    pub lead: LeadAnswer,
    pub period_steps: Vec<f64>,
    pub period_days: Vec<f64>,
    /// At each period, over the times that are clear of the ends.
    pub mean_coherence: Vec<f64>,
    pub lead_weeks: Vec<f64>,
    /// What 5% of surrogates pass; `None` if none were asked for.
    pub level: Option<Vec<f64>>,
    pub cross_level: Vec<f64>,
    pub cone_steps: Vec<f64>,
    pub coherence: Vec<Vec<f64>>,
    /// Radians by which the first series leads.
    pub phase: Vec<Vec<f64>>,
    pub cross_power: Vec<Vec<f64>>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LeadAnswer {
    pub period_days: f64,
    /// By which the first series leads.
    pub weeks: Option<f64>,
    pub coherence: f64,
}

impl From<&Series> for DataAnswer {
    fn from(series: &Series) -> Self {
        Self {
            name: series.name.clone(),
            t: series
                .times
                .iter()
                .map(|time| time - series.times[0])
                .collect(),
            dates: series.is_dated.then(|| {
                (0..series.times.len())
                    .map(|row| series.label(row))
                    .collect()
            }),
            values: all_finite(series.values.clone()),
            step_days: series.step,
            total: series.total(),
        }
    }
}

fn data(data: Data<'_>) -> Found<DataAnswer> {
    let mut notes = Vec::new();
    Ok((DataAnswer::from(&data.series(0, &mut notes)?), notes))
}

fn seasons(data: Data<'_>) -> Found<SeasonsAnswer> {
    let mut notes = Vec::new();
    let series = data.series(0, &mut notes)?;
    let profile = seasons::profile(&series).map_err(|refusal| refusal_message(0, &refusal))?;
    add_notes(&mut notes, &profile.notes);
    let year = |own: &Year| YearAnswer {
        year: own.year,
        relative: all_finite(own.relative.into()),
        z_scores: all_finite(own.z_scores.into()),
    };
    let [trend, season, remainder] = profile.parts.map_or_else(Default::default, |parts| {
        [parts.trend, parts.season, parts.remainder].map(|part| Some(all_finite(part)))
    });
    let beside = data
        .scenario
        .model()
        .curves()
        .first()
        .map(|_| data.side_by_side(&series, &mut notes));
    let beside = beside.and_then(|own| {
        own.map_err(|error| notes.push(Message::new(Level::Warning, error.text)))
            .ok()
    });
    let answer = SeasonsAnswer {
        model: beside.map(|own| ModelSeasons {
            relative: all_finite(own.months[1].into()),
            month_correlation: finite(own.month_correlation),
            year_correlation: finite(own.year_correlation),
        }),
        series: (&series).into(),
        relative: all_finite(profile.relative.into()),
        z_scores: all_finite(profile.z_scores.into()),
        years: profile.years.iter().map(year).collect(),
        trend,
        season,
        remainder,
        channel: data.channel(&series).map(|own| ChannelAnswer {
            year: own.year,
            earlier: own.earlier,
            values: all_finite(own.values),
            lower_quartile: all_finite(own.lower_quartile),
            median: all_finite(own.median),
            upper_quartile: all_finite(own.upper_quartile),
        }),
    };
    Ok((answer, notes))
}

fn wavelet(data: Data<'_>) -> Found<WaveletAnswer> {
    let mut notes = Vec::new();
    let [(even, signal)] = data.one_signal(&mut notes)?;
    let power = data.rectified(Power::new(&signal));
    let period_steps = power.scales.periods();
    let answer = WaveletAnswer {
        series: (&even.series).into(),
        lag1: signal.lag1,
        peak_period_steps: period_steps[power.peak()],
        period_days: period_steps
            .iter()
            .map(|period| period * even.series.step)
            .collect(),
        period_steps,
        cone_steps: power.scales.cone(),
        global_power: power.global,
        global_level: power.global_level,
        level: power.level,
        power: power.power,
    };
    Ok((answer, notes))
}

fn coherence(data: Data<'_>) -> Found<CoherenceAnswer> {
    let mut notes = Vec::new();
    let signals = data.two_signals(&mut notes)?;
    let [(even, first), (other, second)] = &signals;
    let of_data = || (Power::cross(first, second), Coherence::new(first, second));
    let ((cross, coherence), level) =
        crate::pool::both(of_data, || data.coherence_levels(&signals, &mut |_| {}))?;
    let cross = data.rectified(cross);
    let (step, period_steps) = (even.series.step, cross.scales.periods());
    let lead = coherence.lead(data.lead_period(&even.series, &cross) / step);
    let (mean_coherence, lead_weeks) = period_steps
        .iter()
        .map(|&period| coherence.lead(period))
        .map(|lead| (lead.coherence, lead.steps * step / 7.0))
        .unzip();
    let answer = CoherenceAnswer {
        series: (&even.series).into(),
        with_name: other.series.name.clone(),
        with_values: all_finite(other.series.values.clone()),
        lead: LeadAnswer {
            period_days: lead.period * step,
            weeks: finite(lead.steps * step / 7.0),
            coherence: lead.coherence,
        },
        period_days: period_steps.iter().map(|period| period * step).collect(),
        period_steps,
        mean_coherence,
        lead_weeks,
        level,
        cone_steps: cross.scales.cone(),
        cross_level: cross.level,
        coherence: coherence.coherence,
        phase: coherence.phase,
        cross_power: cross.power,
    };
    Ok((answer, notes))
}

/// The model's series that stands beside the data: that of `data.with`, or else new cases.
pub fn compared(data: Data<'_>) -> Observable {
    let model = data.scenario.model();
    let name = data
        .link
        .get(keys::DATA_WITH)
        .map(|name| name.strip_prefix("model:").unwrap_or(name));
    name.and_then(|name| model.observable_named(name))
        .unwrap_or(model.observables()[0])
}

fn compare(data: Data<'_>) -> Found<CompareAnswer> {
    let mut notes = Vec::new();
    let rows = data.line_up(&data.series(0, &mut notes)?, &mut notes)?;
    let observable = data.observable(
        keys::DATA_WITH,
        data.link
            .get(keys::DATA_WITH)
            .map(|name| name.trim_start_matches("model:")),
    )?;
    let modelled = data.modelled(observable, &rows, &mut notes)?;
    let with_name = data.scenario.model().observable_name(observable).into();
    Ok((
        CompareAnswer {
            series: (&rows.data).into(),
            with_name,
            with_values: all_finite(modelled.values),
        },
        notes,
    ))
}
