//! The Data view: a series of cases, how it was read, and its pictures.

mod axis;
mod beside;
mod cases;
mod channel;
mod coherence;
mod common;
mod compare;
mod fit;
mod heat;
mod outbreaks;
mod power;
mod profile;
mod source;
mod weather;

use crate::parts::fields::switch;
use crate::parts::{Context, Opened, Report};
use common::{MOST_PACKED, carrying, first_card};
use denguelab_document::{Block, Card, Subject, WEATHER_SLOT};
use denguelab_scenario::data::{Data, Files, SAMPLES, Series, key, other_file};
use denguelab_scenario::{Link, Message, Scenario, keys};
use denguelab_series::{Reading, Setting};
use denguelab_words::{later, tr, translate};
use std::rc::Rc;

const PICTURES: [(&str, &str); 7] = [
    ("cases", later!("Cases")),
    ("compare", later!("With the model")),
    ("fit", later!("Fit")),
    ("seasons", later!("Seasons")),
    ("power", later!("Wavelet power")),
    ("coherence", later!("Coherence")),
    ("weather", later!("Weather")),
];

const SAMPLE_REGIONS: [&str; 2] = ["Region:Region III", "Region:Region IV-A"];

/// The cases alone, unless the link has chosen data or says how to set the model against them.
fn first_picture(link: &Link) -> &'static str {
    let is_choice = |key: &str| {
        key != keys::DATA_PICTURE
            && keys::DATA_PREFIXES
                .iter()
                .any(|prefix| key.starts_with(prefix))
    };
    if link.pairs().any(|pair| is_choice(pair.0)) {
        "compare"
    } else {
        "cases"
    }
}

pub fn cards(context: Context<'_>, opened: &Opened) -> Vec<Card> {
    let mut link = context.link.clone();
    let chosen = context
        .link
        .get(keys::DATA_PICTURE)
        .unwrap_or(first_picture(context.link));
    if link.get(keys::SOURCES[0]).is_none() {
        link.set(keys::SOURCES[0], Some(SAMPLES[0].id));
        // The model was not made for the sample, but two of the sample's places do have seasons in common.
        if chosen == "coherence" && first_picture(context.link) == "cases" {
            let [first, second] = SAMPLE_REGIONS;
            link.set(&key(0, Setting::Where), Some(first));
            link.set(keys::DATA_WITH, Some(second));
        }
    }
    let files: Files = [0, 1].map(|slot| opened[slot].clone()?.ok());
    let data = Data {
        link: &link,
        scenario: context.scenario,
        instance: context.instance,
        files: &files,
    };
    let reading = |slot: usize| {
        if let Some(Err(reason)) = &opened[slot] {
            Err(reason.clone())
        } else {
            data.reading(slot)
        }
    };

    let first = reading(0);
    let has_curves = !context.scenario.model().curves().is_empty();
    let has_weather = has_curves
        || chosen == "weather"
        || opened[WEATHER_SLOT].is_some()
        || first.iter().any(|own| !own.weather.is_empty());
    let pictures = PICTURES.map(|(id, title)| (id, translate(title)));
    let pictures = &pictures[..PICTURES.len() - usize::from(!has_weather)];
    let pictures = Block::Fields(vec![switch(
        tr!("Picture"),
        keys::DATA_PICTURE,
        pictures,
        chosen,
    )]);
    let files_open = opened
        .iter()
        .enumerate()
        .filter_map(|(slot, file)| Some((slot, file.as_ref()?.as_ref().ok()?)));
    let other_files = files_open
        .filter_map(|(slot, file)| other_file(&link, slot, file))
        .map(Block::Notice);
    if chosen == "weather" {
        let mut cards = weather_cards(
            Data {
                link: context.link,
                ..data
            },
            opened,
            &first,
            pictures,
        );
        cards[0].blocks.extend(other_files);
        return cards;
    }
    let mut cards = match first.as_ref().map(|reading| &reading.series) {
        Ok(Ok(series)) => {
            let mut cards = match chosen {
                "cases" => cases::cards(data, series),
                "fit" => fit::cards(data, series),
                "seasons" => {
                    let mut cards = profile::cards(series);
                    cards.splice(1..1, channel::card(data, series));
                    cards.splice(
                        1..1,
                        if has_curves {
                            beside::cards(data, series)
                        } else {
                            Vec::new()
                        },
                    );
                    cards
                }
                "power" => power::cards(data, series),
                "coherence" => coherence::cards(
                    data,
                    series,
                    data.has(1).then(|| reading(1)),
                    opened[WEATHER_SLOT].clone().and_then(Result::ok).as_deref(),
                ),
                _ => compare::cards(data, series),
            };
            if ["seasons", "coherence"].contains(&chosen)
                || (chosen == "power" && link.get(keys::WAVELET_OF).is_none())
            {
                cards[0]
                    .blocks
                    .splice(..0, outbreaks::span_notice(data, series));
            }
            cards[0].blocks.insert(0, pictures);
            cards[0].blocks.extend(source::warnings(
                first.iter().flat_map(|reading| &reading.notes),
            ));
            cards[0].blocks.extend(
                shareable(data, series)
                    .into_iter()
                    .chain(subject(data, chosen, series)),
            );
            cards
        }
        _ => vec![first_card(
            [
                source::problem(0, &first),
                vec![Block::Subject(Subject::default())],
            ]
            .concat(),
        )],
    };
    cards[0].blocks.extend(other_files);
    // Without a series, the way to open one is all that there is to see.
    let place = if first.as_ref().is_ok_and(|reading| reading.series.is_ok()) {
        cards[0].blocks.len()
    } else {
        0
    };
    cards[0].blocks.splice(place..place, source::opener(data));
    cards.extend(first.iter().map(|reading| source::card(data, 0, reading)));
    cards.extend(
        Some(1)
            .filter(|_| chosen == "coherence" && data.has(1))
            .and_then(|slot| Some(source::card(data, slot, reading(slot).ok()?.as_ref()))),
    );
    cards
}

/// The weather, with the user's own cases or with whatever keeps those from being read.
fn weather_cards(
    data: Data<'_>,
    opened: &Opened,
    first: &Result<Rc<Reading>, Message>,
    pictures: Block,
) -> Vec<Card> {
    let has_cases = data.has(0)
        && !first
            .as_ref()
            .is_ok_and(|own| own.is_only_weather && own.series.is_err());
    let series = first
        .as_ref()
        .ok()
        .and_then(|own| own.series.as_ref().ok())
        .filter(|_| has_cases);
    let mut cards = weather::cards(data, &opened[WEATHER_SLOT], series);
    let blocks = &mut cards[0].blocks;
    blocks.insert(0, pictures);
    blocks.extend(if has_cases {
        source::problem(0, first)
    } else {
        Vec::new()
    });
    let invitation = || tr!("Drop a file of cases too, to see them beside the model.").into();
    blocks.push(Block::Opener(
        0,
        source::holds(data, 0)
            .filter(|_| has_cases)
            .unwrap_or_else(invitation),
    ));
    blocks.extend(source::warnings(
        first
            .iter()
            .filter(|_| has_cases)
            .flat_map(|reading| &reading.notes),
    ));
    blocks.extend(series.iter().flat_map(|series| {
        shareable(data, series)
            .into_iter()
            .chain(subject(data, "weather", series))
    }));
    cards
}

fn shareable(data: Data<'_>, series: &Series) -> Option<Block> {
    data.files
        .iter()
        .flatten()
        .next()
        .filter(|_| series.times.len() <= MOST_PACKED)?;
    let second = coherence::second_series(data).filter(|second| second.times.len() <= MOST_PACKED);
    Some(Block::Shareable(
        carrying(Link::default(), [Some(series), second.as_ref()]).to_string(),
    ))
}

/// A picture of the model alone needs none.
fn subject(data: Data<'_>, picture: &str, series: &Series) -> Option<Block> {
    let uses_model = match picture {
        "power" if data.link.get(keys::WAVELET_OF).is_some() => return None,
        "cases" | "power" => false,
        "seasons" => !data.scenario.model().curves().is_empty(),
        "fit" => !fit::awaits_outbreak(data, series),
        "coherence" => coherence::second_series(data).is_none(),
        _ => true,
    };
    let span = || {
        format!(
            "{}, {} – {}",
            series.name,
            series.label(0),
            series.label(series.times.len() - 1)
        )
    };
    let is_whole = |_: &_| {
        !data
            .link
            .pairs()
            .any(|pair| keys::is_about_reading(pair.0, 0) && pair.0 != keys::SOURCES[0])
    };
    let sample = data
        .sample(0)
        .map(|sample| translate(sample.title).to_owned());
    let part = sample.as_ref().filter(is_whole).is_none().then(span);
    let text = [sample, part]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(" · ");
    let of_weather = data
        .link
        .get(keys::FILE_NAMES[WEATHER_SLOT])
        .filter(|_| uses_model);
    let names = data
        .files
        .iter()
        .flatten()
        .map(|file| file.name())
        .chain(of_weather);
    let names: Vec<&str> = names.filter(|name| !name.is_empty()).collect();
    Some(Block::Subject(Subject {
        text,
        credit: data.sample(0).map(|sample| translate(sample.credit).into()),
        uses_model,
        has_own_r0: picture == "fit",
        file: Some(names.join(", ")).filter(|names| !names.is_empty()),
    }))
}

pub fn job(name: &str, link: &Link, report: Report<'_>) -> Result<Vec<Block>, Vec<Message>> {
    let scenario = Scenario::open(link)?;
    let instance = scenario
        .instance()
        .map_err(|failure| vec![failure.into()])?;
    let data = Data {
        link,
        scenario: &scenario,
        instance: &instance,
        files: &Files::default(),
    };
    let blocks = match name {
        fit::JOB => fit::compute(data, report),
        power::JOB => power::compute(data),
        coherence::CROSS_JOB => coherence::cross_power(data),
        coherence::JOB => coherence::compute(data, report),
        _ => Ok(Vec::new()),
    };
    blocks.map_err(|error| vec![error])
}
