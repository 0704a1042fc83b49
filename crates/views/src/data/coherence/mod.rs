//! The wavelet coherence and cross-wavelet power of the data with the model, or with other data.
//! This file has the controls, and `results` the jobs.

mod results;

pub use results::{compute_coherence, compute_cross_power};

use super::common::{first_card, read_slot, series_job, too_long_error};
use super::compare::{model_options, start_field};
use super::power::{bias_switch, preprocessing_fields};
use super::{JobKind, outbreaks, source};
use crate::parts::OpenedFiles;
use crate::parts::fields::{PickOption, empty_option, picker_with_edits, remove_keys_where};
use crate::parts::jobs::JobLink;
use denguelab_document::{Block, Card, Field, Job, Width};
use denguelab_scenario::data::{Companion, Data, Series, WeatherFile};
use denguelab_scenario::keys;
use denguelab_scenario::question::DataQuestion;
use denguelab_scenario::{FileSlot, Message};
use denguelab_series::{Guess, Setting};
use denguelab_words::{say, tr};

/// The most other columns, or other regions, that the picker lists.
const MAX_DATA_OPTIONS: usize = 300;

/// The series that the data are compared with, unless that is the model's.
pub fn second_series(data: Data<'_>) -> Option<Series> {
    let is_chosen = data.link.get(keys::DATA_PICTURE) == Some(DataQuestion::Coherence.id());
    if !is_chosen && !data.has_source(FileSlot::SecondSeries) {
        return None;
    }
    match data.companion(&mut Vec::new()) {
        Ok(Companion::Data(series)) => Some(series),
        _ => None,
    }
}

pub fn cards(data: Data<'_>, opened: &OpenedFiles, series: &Series) -> Vec<Card> {
    let companion = data.companion(&mut Vec::new());
    let second = match &companion {
        Ok(Companion::Data(second)) => Some(second),
        _ => None,
    };
    let invitation =
        tr!("Or compare with a second file, such as rainfall or another country's cases.");
    let opener = source::opener(data, FileSlot::SecondSeries, invitation);
    let mut fields = vec![companion_picker(data, opened, &companion)];
    let mut blocks = outbreaks::span_notice(data, series);

    let problem = problem(data, opened, series, &companion);
    if !problem.is_empty() {
        blocks.extend([Block::Fields(fields), opener]);
        blocks.extend(problem);
        return vec![first_card(blocks)];
    }

    if second.is_none() {
        fields.push(start_field(data, series));
    }
    blocks.extend([
        Block::Fields(fields),
        Block::JobResult,
        Block::Fields(preprocessing_fields(data)),
        opener,
    ]);
    let coherence_card = Card {
        job: Some(pair_job(JobKind::Coherence, data, series, second, &[])),
        ..first_card(blocks)
    };
    let cross_blocks = vec![Block::JobResult, Block::Fields(vec![bias_switch(data)])];
    let cross_card = Card {
        job: Some(pair_job(
            JobKind::CrossWavelet,
            data,
            series,
            second,
            &[
                keys::COHERENCE_PERIOD,
                keys::COHERENCE_SURROGATES,
                keys::SEED,
            ],
        )),
        ..Card::new(
            JobKind::CrossWavelet.id(),
            tr!("Cross-wavelet power"),
            Width::Folded,
            cross_blocks,
        )
    };
    vec![coherence_card, cross_card]
}

/// Why the two series cannot be compared. Empty if they can.
fn problem(
    data: Data<'_>,
    opened: &OpenedFiles,
    series: &Series,
    companion: &Result<Companion, Message>,
) -> Vec<Block> {
    if data.has_source(FileSlot::SecondSeries) {
        let blocks = source::problem(
            FileSlot::SecondSeries,
            &read_slot(data, opened, FileSlot::SecondSeries),
        );
        if !blocks.is_empty() {
            return blocks;
        }
    }
    let error = match companion {
        Err(error) => Some(error.clone()),
        Ok(Companion::Data(second)) => too_long_error(series).or_else(|| too_long_error(second)),
        Ok(_) => too_long_error(series),
    };
    error.into_iter().map(Block::Notice).collect()
}

/// A job on the cases and a second series, which is the model's if `second` is `None`.
fn pair_job(
    kind: JobKind,
    data: Data<'_>,
    series: &Series,
    second: Option<&Series>,
    ignored_keys: &[&str],
) -> Job {
    let link = match second {
        Some(_) => JobLink::without_model(data.link),
        None => JobLink::new(data.link).ignoring(&[keys::DAYS]),
    };
    series_job(kind, link.ignoring(ignored_keys), [Some(series), second])
}

/// Offers a second file if there is one, the model's series, the file's other columns and regions,
/// and the weather.
fn companion_picker(
    data: Data<'_>,
    opened: &OpenedFiles,
    companion: &Result<Companion, Message>,
) -> Field {
    let model = data.scenario.model();
    let mut options = Vec::new();
    if data.has_source(FileSlot::SecondSeries) {
        options.push(empty_option(tr!("The second series")));
    }
    options.extend(model_options(model));
    if let Ok(reading) = data.reading_of(FileSlot::Cases) {
        for guess in &reading.guesses {
            options.extend(data_options(guess));
        }
    }
    options.extend(weather_options(data, opened));

    let chosen = data.link.get(keys::DATA_WITH).unwrap_or_default();
    let current = if data.has_source(FileSlot::SecondSeries) {
        String::new()
    } else if let Ok(Companion::Model(observable)) = companion {
        model.observable_name(*observable).into()
    } else if chosen.contains(':') || model.observable_named(chosen).is_some() {
        chosen.into()
    } else {
        format!("column:{chosen}")
    };
    let also = remove_keys_where(data.link, |key| FileSlot::SecondSeries.is_reading_key(key));
    picker_with_edits(
        tr!("Compare with"),
        keys::DATA_WITH,
        options,
        &current,
        also,
    )
}

/// The columns or regions that a guess could have chosen, and did not.
fn data_options(guess: &Guess) -> Vec<PickOption> {
    let link_value: fn(&str) -> String = match guess.setting {
        Setting::Column => |column| format!("column:{column}"),
        // Only the last of the filters differs from that of the cases.
        Setting::Where => |filters| filters.rsplit(';').next().unwrap_or(filters).into(),
        _ => return Vec::new(),
    };
    guess
        .options
        .iter()
        .filter(|(value, _)| Some(value) != guess.current.as_ref())
        .take(MAX_DATA_OPTIONS)
        .map(|(value, text)| (link_value(value), say!("Data: {text}")))
        .collect()
}

fn weather_options(data: Data<'_>, opened: &OpenedFiles) -> Vec<PickOption> {
    let source = opened
        .file(FileSlot::Weather)
        .and_then(|file| WeatherFile::find(data.link, data.files, Some(file)));
    let Some(source) = source else {
        return Vec::new();
    };
    let mut options = Vec::new();
    for column in &source.survey().weather {
        let value = format!("{}{}", keys::WITH_WEATHER, column.name);
        options.push((value, say!("Weather: {}", column.name)));
    }
    options
}
