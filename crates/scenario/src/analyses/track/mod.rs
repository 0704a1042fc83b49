//! A model followed through all the years of a series, with one parameter drifting.

mod answer;
mod caveats;
mod scores;
mod today;

pub(super) use answer::TRACK;
pub use answer::{NoiseEntry, TrackAnswer, WeatherEntry, WhatIfEntry, table};
pub use scores::Scores;

use super::declaration::Progress;
use super::fit::Search;
use super::serology::matching_value;
use crate::cases::{Data, Modelled, Series, reporting_notes};
use crate::link::{Link, Message, keys, quote};
use crate::pool::kept;
use crate::scenario::Scenario;
use crate::weather::Columns;
use denguelab_core::notation::with_turnover;
use denguelab_core::track::{Problem, Track};
use denguelab_core::{Input, limits};
use denguelab_series::calendar::YEAR;
use denguelab_series::surveillance::{Counts, Estimate};
use denguelab_series::weather::association::{Association, MIN_YEARS, association};
use denguelab_words::{say, tr};

/// Of the people of a model that has no births.
const LIFESPAN_YEARS: f64 = 70.0;
/// A survey covers other years and ages than the cases. So its force is trusted to this factor, at 95%.
const FORCE_FACTOR: f64 = 1.25;
/// The odds of being susceptible vary inversely with the force, and a little with the last outbreaks.
const ANCHORED_SUSCEPTIBLE_SD: f64 = 0.15;
const MIN_LEVEL_SD: f64 = 0.02;
const Z_95: f64 = 1.96;

#[derive(Clone, Debug)]
pub struct TrackReport {
    /// The series, with a row for each step that the file skips.
    pub rows: Modelled,
    /// The parameter that drifts.
    pub input: Input,
    pub name: String,
    pub track: Track,
    /// The season's part of the parameter's logarithm, by row.
    pub season: Vec<f64>,
    pub scores: Scores,
    /// For each column of weather.
    pub weather: Vec<(String, Association)>,
    /// The mean counts with the link's what-if measures, if it has any.
    pub what_if: Option<Vec<f64>>,
    /// The scenario that starts where the series ends.
    pub today: Option<Link>,
    pub assumptions: Vec<String>,
    pub notes: Vec<Message>,
}

impl TrackReport {
    /// The reported cases that the what-if measures avert up to the end of each row.
    pub fn averted(&self) -> Option<Vec<f64>> {
        let mut total = 0.0;
        let mut totals = Vec::new();
        for (actual, what_if) in self.track.cases.values.iter().zip(self.what_if.as_ref()?) {
            total += actual - what_if;
            totals.push(total);
        }
        Some(totals)
    }

    /// The reported cases averted in the year from the first row that the what-if measures change.
    pub fn averted_in_first_year(&self) -> Option<f64> {
        let averted = self.averted()?;
        let first_row = averted
            .iter()
            .position(|cases| cases.abs() > 0.01)
            .unwrap_or(0);
        let times = &self.rows.data.times;
        let row_count = times.partition_point(|&time| time < times[first_row] + YEAR);
        Some(averted[row_count - 1])
    }
}

/// The parameter that the link names, or else the one that carries transmission.
pub fn drifting_input(data: Data<'_>) -> Result<Input, Message> {
    match data.scenario.settings().input(keys::TRACK_NAME) {
        Some(input) => Ok(input),
        None => data
            .transmission_input()
            .map_err(|error| error.with_key(keys::TRACK_NAME)),
    }
}

pub fn report(
    data: Data<'_>,
    search: Search,
    progress: Progress<'_>,
) -> Result<TrackReport, Message> {
    let comment = say!("Births and deaths, with a lifespan of {LIFESPAN_YEARS} years");
    let Some(text) = with_turnover(data.scenario.model(), LIFESPAN_YEARS, &comment) else {
        return report_with_turnover(data, search, progress);
    };
    let mut link = data.link.clone();
    link.set_text(&text);
    // The parameter is chosen in the user's own model.
    let name = &data.scenario.model().input(drifting_input(data)?).name;
    link.set(keys::TRACK_NAME, Some(name));
    let scenario = Scenario::open(&link).map_err(|mut errors| errors.remove(0))?;
    let renewed = Data {
        link: &link,
        scenario: &scenario,
        instance: &scenario.instance()?,
        files: data.files,
    };
    let mut report = report_with_turnover(renewed, search, progress)?;
    report.notes.push(Message::warning(say!(
        "Nothing renews the susceptible in this model, so births and deaths were added, with a lifespan of {LIFESPAN_YEARS} years."
    )));
    Ok(report)
}

fn report_with_turnover(
    data: Data<'_>,
    search: Search,
    progress: Progress<'_>,
) -> Result<TrackReport, Message> {
    let mut notes = Vec::new();
    let rows = rows_without_holes(data, &mut notes)?;
    let mut days: Vec<f64> = rows.intervals.iter().map(|&(start, _)| start).collect();
    days.extend(rows.intervals.last().map(|&(_, end)| end));

    let input = drifting_input(data)?;
    let name = &data.scenario.model().input(input).name;
    let Input::Parameter(parameter) = input else {
        let reason = tr!("only a parameter can drift, and this is an initial value");
        return Err(Message::about_pair(keys::TRACK_NAME, name, reason));
    };
    let anchor = survey_anchor(data, input)?;
    let with_what_ifs = match &anchor {
        Some(anchor) => data.instance.with(input, anchor.centre)?,
        None => data.instance.clone(),
    };
    let actual = with_what_ifs.with_measures(data.actual_measures())?;

    let settings = data.scenario.settings();
    let mut problem = Problem::new(&actual, parameter, &days, &rows.data.values);
    problem.observable = data.observable(keys::FIT_TO, settings.text(keys::FIT_TO))?;
    problem.reporting = settings.number(keys::FIT_REPORTING);
    if let Some(anchor) = anchor {
        problem.level_sd = anchor.sd;
        problem.susceptible_sd = ANCHORED_SUSCEPTIBLE_SD;
    }
    let explain = |error| caveats::error_message(error, name, &rows);
    let optimum = match search {
        Search::Always => problem.optimum(progress),
        Search::UnlessKept => {
            let inputs = (TRACK.name, data.fit_inputs(&rows));
            kept::get_or_compute(inputs, || problem.optimum(progress))
        }
    };
    let optimum = optimum.map_err(explain)?;
    let track = problem.track(&optimum).map_err(explain)?;

    let season: Vec<f64> = rows
        .intervals
        .iter()
        .map(|&(start, end)| track.season.at(start.midpoint(end)))
        .collect();
    let scores = Scores::new(&rows.data.values, &track, &season);
    if !track.has_converged || !scores.has_right_total() {
        return Err(caveats::cannot_follow(name));
    }
    let mut report = TrackReport {
        input,
        name: name.clone(),
        scores,
        weather: Vec::new(),
        what_if: None,
        today: None,
        assumptions: caveats::assumptions(data, &problem),
        notes,
        rows: rows.clone(),
        season,
        track,
    };
    report
        .notes
        .extend(caveats::notes(data, &problem, &report)?);
    report.weather = weather_associations(data, &mut report);
    if with_what_ifs.measures().len() > actual.measures().len() {
        report.what_if = Some(problem.replay(&optimum, &with_what_ifs).map_err(explain)?);
        report.notes.push(Message::warning(tr!(
            "The what-if has no interval. A measure leaves more people susceptible and so moves later outbreaks, whose sizes and dates are far less certain than its first year."
        )));
    }
    report.today = today::link(data, &actual, &mut report);
    Ok(report)
}

/// A row for every step, without the last ones that are incomplete. Zeros that look unreported are gaps.
fn rows_without_holes(data: Data<'_>, notes: &mut Vec<Message>) -> Result<Modelled, Message> {
    let Modelled {
        data: series,
        intervals,
    } = data.rows_to_fit(notes)?;
    let (first_day, _) = intervals[0];
    let origin = series.times[0] - first_day;
    let mut series = series
        .with_skipped_rows(limits::FIT_ROWS)
        .ok_or_else(|| caveats::too_many_rows(limits::FIT_ROWS))?;

    // Of daily counts, `data.incomplete` leaves out weeks.
    let rows_in_week = (7.0 / series.step).round().max(1.0) as usize;
    let row_count = series
        .times
        .len()
        .saturating_sub(rows_in_week * data.incomplete_count());
    series = series.keeping(0..row_count.max(1));
    if rows_in_week == 1
        && let Ok(counts) = Counts::new(series.clone(), 0)
    {
        notes.extend(reporting_notes(&counts));
        for &row in &counts.unreported {
            let index = series
                .times
                .partition_point(|&time| time < counts.series.times[row]);
            series.values[index.min(row_count - 1)] = f64::NAN;
        }
    }
    Ok(Modelled::new(series, origin))
}

/// The prior of the parameter's level.
#[derive(Clone, Copy)]
struct Anchor {
    centre: f64,
    /// Of its logarithm.
    sd: f64,
}

/// The prior that gives the model the force of infection of `track.force`, if the link has that.
fn survey_anchor(data: Data<'_>, input: Input) -> Result<Option<Anchor>, Message> {
    let Some(value) = data.scenario.settings().number(keys::TRACK_FORCE) else {
        return Ok(None);
    };
    let force = Estimate {
        value,
        low: value / FORCE_FACTOR,
        high: value * FORCE_FACTOR,
    };
    let axis = (input, data.scenario.range(input));
    let found = matching_value(data, axis, force, &mut Vec::new())
        .map_err(|error| error.with_key(keys::TRACK_FORCE))?;
    let ends = [found.low, found.high].into_iter().flatten();
    let margin = ends
        .map(|end| (end / found.value).ln().abs())
        .fold(0.0, f64::max);
    Ok(Some(Anchor {
        centre: found.value,
        sd: (margin / Z_95).max(MIN_LEVEL_SD),
    }))
}

fn weather_associations(data: Data<'_>, report: &mut TrackReport) -> Vec<(String, Association)> {
    let columns = data
        .link
        .packed_weather()
        .and_then(|packed| Columns::unpack(packed).ok());
    let rows: &Series = &report.rows.data;
    let mut associations: Vec<(String, Association)> = Vec::new();
    for (_, weather) in columns.unwrap_or_default().series {
        if associations.iter().any(|(name, _)| *name == weather.name) {
            continue;
        }
        let found = (weather.is_dated == rows.is_dated)
            .then(|| association(&weather, rows, &report.season, &report.track.anomaly))
            .flatten();
        match found {
            Some(found) => associations.push((weather.name, found)),
            None => report.notes.push(Message::warning(say!(
                "The weather in `{}` is not compared with transmission. That needs {MIN_YEARS} years in which it varies and there are counts.",
                quote(&weather.name)
            ))),
        }
    }
    associations
}
