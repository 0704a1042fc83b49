//! The link of a scenario that starts from the last estimated state.

use super::TrackReport;
use crate::cases::Data;
use crate::link::{Link, Message, keys, write_number};
use denguelab_core::notation::Continuation;
use denguelab_core::{Input, Instance, Model, figure, rounded};
use denguelab_series::calendar;
use denguelab_words::{say, tr};

const RUN_DAYS: f64 = 730.0;
const LINK_DIGITS: usize = 6;

/// `None`, with a warning in the report, if the model's text cannot be rewritten.
pub fn link(data: Data<'_>, actual: &Instance<'_>, report: &mut TrackReport) -> Option<Link> {
    let model = data.scenario.model();
    let Some(text) = model_text(data, report) else {
        report.notes.push(Message::warning(say!(
            "No scenario can start from today, because the drift of `{}` could not be written into this model's text.",
            model.input(report.input).name
        )));
        return None;
    };

    let mut link = data.link.clone();
    link.set_packed_series(None);
    let follows_weather = model.follows_weather();
    link.retain(|key| {
        let is_parameter = keys::name_in(key).is_some_and(|name| !is_initial_value(model, name));
        is_parameter
            || [keys::MODEL, keys::PRESET].contains(&key)
            || (follows_weather && keys::is_about_weather(key))
    });
    if follows_weather {
        link.set(keys::WEATHER_START, Some(&last_time(report)));
    }
    // A user's weather goes into a link only by their choice.
    if link.get(keys::WEATHER_SOURCE) != Some(keys::FROM_LINK) {
        link.set_packed_weather(None);
    }
    let mut set_input = |input: Input, value: f64| {
        link.set(
            &keys::for_name(&model.input(input).name),
            Some(&rounded(value, LINK_DIGITS)),
        );
    };
    set_input(report.input, report.track.level.value);
    for (index, &size) in report.track.last_state.iter().enumerate() {
        set_input(Input::Initial(index), size);
    }
    link.set(keys::DAYS, Some(&write_number(RUN_DAYS)));
    link.set_text(&text);

    if !actual.measures().is_empty() {
        report.notes.push(Message::remark(tr!(
            "The scenario that starts from today has no measures. Add again any that are still in force."
        )));
    }
    Some(link)
}

fn is_initial_value(model: &Model, name: &str) -> bool {
    let mut inputs = model
        .inputs_of_family(name)
        .into_iter()
        .chain(model.input_named(name));
    inputs.any(|input| matches!(input, Input::Initial(_)))
}

/// The end of the series, as a date or as a number of days.
fn last_time(report: &TrackReport) -> String {
    let series = &report.rows.data;
    let end = series.end_of(series.times.len() - 1);
    if series.is_dated {
        calendar::iso(end)
    } else {
        write_number(end)
    }
}

fn model_text(data: Data<'_>, report: &TrackReport) -> Option<String> {
    let track = &report.track;
    let Input::Parameter(parameter) = report.input else {
        return None;
    };
    let &(_, day) = report.rows.intervals.last()?;
    // The text does not hold any weather that the curves follow.
    let written_model = Model::parse(data.scenario.model().text()).ok()?;
    let mut values: Vec<(Input, f64)> = data
        .scenario
        .assigned_inputs()
        .map(|input| (input, data.instance.value(input)))
        .collect();
    values.push((report.input, track.level.value));
    let instance = Instance::new(&written_model, &values).ok()?;

    let name = &written_model.input(report.input).name;
    let today = last_time(report);
    let title = if report.rows.data.is_dated {
        say!("This place from {today}")
    } else {
        say!("This place from day {today}")
    };
    let about = say!(
        "Day 0 is {today}, the end of a series of cases. The initial values, the usual value of {name}, its season and its anomaly on that day were estimated from that series, and their uncertainty is left out. The anomaly fades. The model's cases are infections, of which the file had {} for each one. This is not a forecast.",
        figure(track.reporting.value, 2)
    );
    let continuation = Continuation {
        parameter,
        day,
        season: track.season.starting_on(day),
        processes: track.noise.processes,
        anomalies: track.last_anomalies,
        title: &title,
        about: &about,
    };
    continuation.text(&instance, &track.last_state)
}
