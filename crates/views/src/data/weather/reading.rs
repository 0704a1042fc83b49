//! How the columns of weather were read, with a control to change each guess.

use crate::data::source::{guess_field, last_guess, refusal_notice, remedy_setting};
use crate::parts::{notice, push_unique};
use denguelab_document::{Block, Card, Field, Width};
use denguelab_scenario::data::{Data, WeatherFile, message};
use denguelab_scenario::weather::CurveSource;
use denguelab_scenario::{Level, keys};
use denguelab_series::{Guess, Setting};
use denguelab_words::{say, tr};

fn curve_guess_field(curve: &CurveSource, guess: &Guess) -> Field {
    let label = if guess.setting == Setting::Unit {
        say!("Unit of {}", curve.column.as_deref().unwrap_or_default())
    } else {
        guess.label.clone()
    };
    guess_field(guess, &label, &|setting| {
        WeatherFile::key(Some(&curve.name), setting)
    })
}

/// Why the first unreadable column gives no series, with the control that puts it right.
pub fn first_problem(source: WeatherFile<'_>, curves: &[CurveSource]) -> Option<Vec<Block>> {
    curves.iter().find_map(|curve| problem(source, curve))
}

fn problem(source: WeatherFile<'_>, curve: &CurveSource) -> Option<Vec<Block>> {
    let reading = source.followed(curve)?;
    let refusal = reading.series.as_ref().err()?;
    let mut blocks = vec![refusal_notice(refusal)];
    // The column has a picker already.
    let remedy = remedy_setting(refusal).filter(|&setting| setting != Setting::Column);
    if let Some(guess) = remedy.and_then(|setting| last_guess(&reading, setting)) {
        blocks.push(Block::Fields(vec![curve_guess_field(curve, guess)]));
    }
    Some(blocks)
}

pub fn card(data: Data<'_>, source: WeatherFile<'_>, curves: &[CurveSource]) -> Card {
    let mut fields = Vec::new();
    let mut notes = Vec::new();
    let readings = curves
        .iter()
        .filter_map(|curve| Some((curve, source.followed(curve)?)));
    for (index, (curve, reading)) in readings.enumerate() {
        for guess in reading
            .guesses
            .iter()
            .filter(|guess| guess.current.is_some())
        {
            // Each column has a unit. The settings of the whole file are shown once.
            let is_file_setting = keys::WEATHER_SETTINGS.contains(&guess.setting);
            if guess.setting == Setting::Unit || (index == 0 && is_file_setting) {
                fields.push(curve_guess_field(curve, guess));
            }
        }
        for note in &reading.notes {
            push_unique(&mut notes, message(note));
        }
    }
    // The scenario's remarks after its first note are about gaps in the weather.
    for note in data.scenario.weather_notes().into_iter().skip(1) {
        if note.level == Level::Remark {
            push_unique(&mut notes, note);
        }
    }

    let mut blocks = vec![Block::Fields(fields)];
    let mut remarks = Vec::new();
    for note in notes {
        if note.level == Level::Warning {
            blocks.push(Block::Notice(note));
        } else {
            remarks.push(note.text);
        }
    }
    if !remarks.is_empty() {
        blocks.push(notice(Level::Remark, remarks.join(" ")));
    }
    Card::new(
        "weather-reading",
        tr!("How the weather was read"),
        Width::Full,
        blocks,
    )
}
