//! The Data view: a series of cases, how it was read, and its pictures.

mod axis;
mod coherence;
mod common;
mod compare;
mod fit;
mod heat;
mod power;
mod profile;
mod source;

use crate::parts::fields::switch;
use crate::parts::{Context, Opened, Report};
use common::{MOST_PACKED, carrying, first_card};
use denguelab_document::{Block, Card};
use denguelab_scenario::data::{Data, Files, SAMPLES, Series};
use denguelab_scenario::{Link, Message, Scenario, keys};
use denguelab_words::{later, tr, translate};

const PICTURES: [(&str, &str); 5] = [
    ("compare", later!("With the model")),
    ("fit", later!("Fit")),
    ("seasons", later!("Seasons")),
    ("power", later!("Wavelet power")),
    ("coherence", later!("Coherence")),
];

pub fn cards(context: Context<'_>, opened: &Opened) -> Vec<Card> {
    let mut link = context.link.clone();
    link.set(keys::SOURCES[0], Some(context.link.get(keys::SOURCES[0]).unwrap_or(SAMPLES[0].id)));
    let files: Files = opened.clone().map(|file| file?.ok());
    let data = Data { link: &link, scenario: context.scenario, instance: context.instance, files: &files };
    let reading =
        |slot: usize| if let Some(Err(reason)) = &opened[slot] { Err(reason.clone()) } else { data.reading(slot) };

    let chosen = link.get(keys::DATA_PICTURE).unwrap_or(PICTURES[0].0);
    let first = reading(0);
    let mut cards = match first.as_ref().map(|reading| &reading.series) {
        Ok(Ok(series)) => {
            let mut cards = match chosen {
                "fit" => fit::cards(data, series),
                "seasons" => profile::cards(series),
                "power" => power::cards(data, series),
                "coherence" => coherence::cards(data, series, data.has(1).then(|| reading(1))),
                _ => compare::cards(data, series),
            };
            cards[0].blocks.insert(
                0,
                Block::Fields(vec![switch(
                    tr!("Picture"),
                    keys::DATA_PICTURE,
                    &PICTURES.map(|(id, title)| (id, translate(title))),
                    chosen,
                )]),
            );
            cards[0].blocks.extend(source::warnings(first.iter().flat_map(|reading| &reading.notes)));
            cards[0].blocks.extend(shareable(data, series).into_iter().chain(subject(data, chosen, series)));
            cards
        }
        _ => vec![first_card(source::problem(0, &first))],
    };
    cards[0].blocks.splice(..0, source::opener(data));
    cards.extend(first.iter().map(|reading| source::card(data, 0, reading)));
    cards.extend(
        Some(1)
            .filter(|_| chosen == "coherence" && data.has(1))
            .and_then(|slot| Some(source::card(data, slot, reading(slot).ok()?.as_ref()))),
    );
    cards
}

fn shareable(data: Data<'_>, series: &Series) -> Option<Block> {
    data.files.iter().flatten().next().filter(|_| series.times.len() <= MOST_PACKED)?;
    let second = coherence::second_series(data).filter(|second| second.times.len() <= MOST_PACKED);
    Some(Block::Shareable(carrying(Link::default(), [Some(series), second.as_ref()]).to_string()))
}

/// The data, and the model if the picture uses it. A picture of the model alone needs none.
fn subject(data: Data<'_>, picture: &str, series: &Series) -> Option<Block> {
    let uses_model = match picture {
        "power" if data.link.get(keys::WAVELET_OF).is_some() => return None,
        "power" | "seasons" => false,
        "coherence" => coherence::second_series(data).is_none(),
        _ => true,
    };
    let span = || format!("{}, {} – {}", series.name, series.label(0), series.label(series.times.len() - 1));
    let is_whole =
        |_: &_| !data.link.pairs().any(|pair| keys::is_about_reading(pair.0, 0) && pair.0 != keys::SOURCES[0]);
    let sample = data.sample(0).map(|sample| translate(sample.title).to_owned());
    let part = sample.as_ref().filter(is_whole).is_none().then(span);
    let model = data.scenario.model().title().filter(|_| uses_model).map(str::to_owned);
    Some(Block::Subject([sample, part, model].into_iter().flatten().collect::<Vec<_>>().join(" · ")))
}

pub fn job(name: &str, link: &Link, report: Report<'_>) -> Result<Vec<Block>, Vec<Message>> {
    let scenario = Scenario::open(link)?;
    let instance = scenario.instance().map_err(|failure| vec![failure.into()])?;
    let data = Data { link, scenario: &scenario, instance: &instance, files: &Files::default() };
    let blocks = match name {
        fit::JOB => fit::compute(data, report),
        power::JOB => power::compute(data),
        coherence::CROSS_JOB => coherence::cross_power(data),
        coherence::JOB => coherence::compute(data, report),
        _ => Ok(Vec::new()),
    };
    blocks.map_err(|error| vec![error])
}
