//! What a tracked series must be read with, and why one cannot be tracked, in words.

use super::{TrackReport, Z_95};
use crate::cases::{Data, Modelled, Series};
use crate::link::{Message, keys};
use denguelab_core::track::{MIN_COUNTS, MIN_POSITIVE_COUNTS, Problem, TrackError};
use denguelab_core::{figure, has_seasons};
use denguelab_words::{say, tr};

/// The data separate the level from the susceptible share if they shrink its standard deviation below this
/// share of the prior's.
const IDENTIFIED_SD_RATIO: f64 = 0.25;
/// Zeros for this long suggest that the virus was absent.
const LONG_ZERO_DAYS: f64 = 90.0;
/// Predictions are called poor if they explain this much less than the last count.
const POOR_MARGIN: f64 = 0.1;
/// An anomaly with a larger standard deviation does the work that the model should do.
const LARGE_ANOMALY_SD: f64 = 0.7;

pub fn too_many_rows(max_rows: usize) -> Message {
    Message::error(say!(
        "With this model, at most {max_rows} rows can be followed. Take a part of the series, add it up by week or by month, or use a smaller model."
    ))
}

pub fn cannot_follow(name: &str) -> Message {
    Message::error(say!(
        "The model cannot follow these data by a drift in `{name}`, so nothing is estimated. Look for a wrong count, check the share reported and the population, or try another parameter or model."
    ))
}

pub fn error_message(error: TrackError, name: &str, rows: &Modelled) -> Message {
    let about_parameter = |text: String| Message::error(text).with_key(keys::TRACK_NAME);
    match error {
        TrackError::Failed(failure) => failure.into(),
        TrackError::NotATally => Message::error(tr!(
            "Counts can be followed only through the model's new cases or one of its tallies."
        )),
        TrackError::NotPositive => {
            about_parameter(say!("`{name}` can drift only from a value above 0."))
        }
        TrackError::NoEffect => about_parameter(say!(
            "`{name}` does not change the cases in this scenario, so choose another parameter to drift."
        )),
        TrackError::TooFewCounts => Message::error(say!(
            "The series is too short to follow. It needs {MIN_COUNTS} rows with counts, and {MIN_POSITIVE_COUNTS} of them must be above zero."
        )),
        TrackError::RowsTooLong => Message::error(tr!(
            "The rows are too long to follow. Use counts by day, by week or by month."
        )),
        TrackError::TooMuchWork { max_rows } => too_many_rows(max_rows),
        TrackError::NeverEndemic => about_parameter(say!(
            "This model has no endemic equilibrium with new cases for any value of `{name}` within a factor of 5 of the present one, so it cannot follow years of cases."
        )),
        TrackError::Lost { day } => {
            let row = rows.intervals.partition_point(|&(start, _)| start < day);
            Message::error(say!(
                "The model cannot follow these data: it could not be run on from {}. Look for a wrong count, check the share reported and the population, or try another parameter or model.",
                rows.data.label(row.min(rows.intervals.len() - 1))
            ))
        }
        _ => Message::error(tr!("The model cannot follow these data.")),
    }
}

pub fn assumptions(data: Data<'_>, problem: &Problem<'_>) -> Vec<String> {
    let parameter = &data.scenario.model().parameters()[problem.parameter];
    let name = &parameter.quantity.name;
    let centre = problem.instance.parameters()[problem.parameter];
    let [low, high] = [-Z_95, Z_95].map(|z| figure(centre * (z * problem.level_sd).exp(), 2));
    let prior = if data.scenario.settings().has(keys::TRACK_FORCE) {
        say!(
            "The survey's force of infection puts the usual value of `{name}` between {low} and {high}."
        )
    } else {
        say!(
            "Before the data are seen, the usual value of `{name}` is between {low} and {high}, around the model's own."
        )
    };
    vec![
        say!("Only `{name}` changes, and every other value of the model is correct. Any other cause, such as a new serotype or a change in reporting, appears as a change in `{name}`."),
        prior,
        tr!("The series starts near the model's endemic equilibrium, and not at its initial values.").into(),
        say!("The anomaly of `{name}` is irregular. A regular cycle of a few years, such as one of the climate, would be mistaken for waves of immunity."),
        tr!("The same proportion of cases is reported throughout.").into(),
        tr!("Each prediction uses only the earlier counts, but the amounts of noise were estimated from all of them.").into(),
    ]
}

pub fn notes(
    data: Data<'_>,
    problem: &Problem<'_>,
    report: &TrackReport,
) -> Result<Vec<Message>, Message> {
    let model = data.scenario.model();
    let TrackReport {
        name,
        track,
        scores,
        ..
    } = report;

    let mut warnings = Vec::new();
    if track.reporting.value > 1.0 && !model.proportions() {
        warnings.push(say!(
            "The file has {} times as many cases as the model has infections, so the model's population is too small for this place. Make it larger.",
            figure(track.reporting.value, 2)
        ));
    }
    if track.level_sd_ratio > IDENTIFIED_SD_RATIO
        && !data.scenario.settings().has(keys::TRACK_FORCE)
    {
        warnings.push(match problem.reporting {
            None => say!("These data cannot separate the share reported from the susceptible share. Both depend on the model's value of `{name}`. A survey of antibodies can settle them."),
            Some(_) => say!("These data cannot separate the susceptible share from the usual value of `{name}`. Both depend on the model's value of `{name}`. A survey of antibodies can settle them."),
        });
    }
    let centre = problem.instance.value(report.input);
    if (track.level.value / centre).ln().abs() > Z_95 * problem.level_sd {
        warnings.push(say!(
            "The usual value of `{name}` comes out at {}, far from the {} that was assumed. Another assumption may give another answer.",
            figure(track.level.value, 2),
            figure(centre, 2)
        ));
    }
    if scores.explained_ahead < scores.explained_by_last - POOR_MARGIN {
        warnings.push(tr!("The model predicts worse than the last count alone, so it does not describe these data well.").into());
    }
    if track.noise.anomaly_sd() > LARGE_ANOMALY_SD {
        warnings.push(say!("`{name}` has to change by a very large factor, so the model itself explains little of these data."));
    }
    if let Some(start) = first_long_run_of_zeros(&report.rows.data) {
        warnings.push(say!(
            "There are no cases for {LONG_ZERO_DAYS} days or more, first from {}. If the virus was absent then, or nobody reported, the estimates are wrong: the model can explain zeros only by low transmission.",
            report.rows.data.label(start)
        ));
    }

    let mut notes: Vec<Message> = warnings.into_iter().map(Message::warning).collect();
    if track.season.harmonics.is_empty() {
        notes.push(Message::warning(tr!("The series is shorter than two years, so no season is estimated. If dengue is new in this place, these estimates are wrong: fit the outbreak instead.")));
    } else if has_seasons(problem.instance)? {
        notes.push(Message::remark(say!(
            "The model has seasons of its own, and the season of `{name}` is only what the data add to them."
        )));
    }
    Ok(notes)
}

/// The row at which it starts.
fn first_long_run_of_zeros(series: &Series) -> Option<usize> {
    let mut start = 0;
    for (row, &count) in series.values.iter().enumerate() {
        if count != 0.0 {
            start = row + 1;
        } else if series.end_of(row) - series.times[start] >= LONG_ZERO_DAYS {
            return Some(start);
        }
    }
    None
}
