//! The Data view: a series of cases, how it was read, and the answers about it.

mod axis;
mod cases;
mod channel;
mod coherence;
mod common;
mod compare;
mod fit;
mod months;
mod outbreaks;
mod paper_sample;
mod power;
mod scalogram;
mod seasons;
mod serology;
mod side_by_side;
mod source;
mod subject;
mod surveillance;
mod track;
mod weather;

pub use surveillance::bulletin::bulletin;

use crate::parts::fields::{add_edits, set_key, switch};
use crate::parts::ids::enum_with_ids;
use crate::parts::jobs::{JobOutcome, unknown_job};
use crate::parts::{Context, OpenedFiles, ProgressCallback, folded};
use common::{ReadResult, first_card, read_slot};
use denguelab_document::{Block, Card, Field, Subject};
use denguelab_scenario::analyses::rt;
use denguelab_scenario::data::{Data, Files, SAMPLES, Series, other_file_warning};
use denguelab_scenario::question::DataQuestion;
use denguelab_scenario::{FileSlot, Link, Message, Scenario, keys};
use denguelab_series::Setting;
use denguelab_words::tr;
use subject::Shows;

enum_with_ids! {
    /// The background jobs, each with its name.
    enum JobKind {
        Fit = "fit",
        Track = "track",
        WaveletPower = "wavelet-power",
        Coherence = "coherence",
        CrossWavelet = "cross-wavelet",
    }
}

/// Writes the cards of a question about a series of cases.
type WriteCards = fn(Data<'_>, &OpenedFiles, &Series) -> Vec<Card>;

/// Writes the blocks of a question about all the places of a file.
type WritePlaceBlocks = fn(Data<'_>) -> Result<Vec<Block>, Message>;

/// What a question needs, with the function that answers it.
enum Needs {
    Series(WriteCards),
    Places(WritePlaceBlocks),
    Weather,
    Survey,
}

fn needs(question: DataQuestion) -> Needs {
    match question {
        DataQuestion::Cases => Needs::Series(cases::cards),
        DataQuestion::Places => Needs::Places(surveillance::places::blocks),
        DataQuestion::Channel => Needs::Series(channel::cards),
        DataQuestion::Bulletin => Needs::Places(surveillance::bulletin::blocks),
        DataQuestion::Growth => Needs::Series(|data, _, series| {
            over_all_years(data, series, surveillance::growth::blocks(data))
        }),
        DataQuestion::Forecast => Needs::Series(|data, _, series| {
            over_all_years(data, series, surveillance::forecast::blocks(data))
        }),
        DataQuestion::Effect => Needs::Series(|data, _, series| {
            over_all_years(data, series, surveillance::effect::blocks(data, series))
        }),
        DataQuestion::Compare => Needs::Series(compare::cards),
        DataQuestion::Fit => Needs::Series(fit::cards),
        DataQuestion::Track => Needs::Series(track::cards),
        DataQuestion::Seasons => Needs::Series(seasons::cards),
        DataQuestion::Power => Needs::Series(power::cards),
        DataQuestion::Coherence => Needs::Series(coherence::cards),
        DataQuestion::Weather => Needs::Weather,
        DataQuestion::Serology => Needs::Survey,
    }
}

/// The card of an answer that needs all the years, which says so if only some are taken.
fn over_all_years(data: Data<'_>, series: &Series, blocks: Vec<Block>) -> Vec<Card> {
    vec![first_card(
        [outbreaks::span_notice(data, series), blocks].concat(),
    )]
}

/// What a question's charts are of, for the caption of a slide.
fn shows(question: DataQuestion, data: Data<'_>, series: &Series) -> Shows {
    match question {
        DataQuestion::Growth | DataQuestion::Bulletin if rt::uses_model(data) => {
            Shows::DataAndModel
        }
        DataQuestion::Cases
        | DataQuestion::Places
        | DataQuestion::Channel
        | DataQuestion::Bulletin
        | DataQuestion::Growth
        | DataQuestion::Forecast
        | DataQuestion::Effect
        | DataQuestion::Serology => Shows::Data,
        DataQuestion::Compare | DataQuestion::Weather => Shows::DataAndModel,
        DataQuestion::Fit => Shows::Fit {
            has_model: !fit::needs_outbreak_chosen(data, series),
        },
        DataQuestion::Track => Shows::Fit { has_model: true },
        DataQuestion::Seasons if common::has_curves(data) => Shows::DataAndModel,
        DataQuestion::Seasons => Shows::Data,
        DataQuestion::Power if power::is_of_model(data) => Shows::Model,
        DataQuestion::Power => Shows::Data,
        DataQuestion::Coherence if coherence::second_series(data).is_some() => Shows::Data,
        DataQuestion::Coherence => Shows::DataAndModel,
    }
}

pub async fn run_job(name: &str, link: &Link, report: ProgressCallback<'_>) -> JobOutcome {
    let job = JobKind::from_id(name).ok_or_else(|| unknown_job(name))?;
    let scenario = Scenario::open(link)?;
    let instance = scenario
        .instance()
        .map_err(|failure| vec![failure.into()])?;
    // A job's series come in its link, and not from files.
    let data = Data {
        link,
        scenario: &scenario,
        instance: &instance,
        files: &Files::default(),
    };
    let blocks = match job {
        JobKind::Fit => fit::compute(data, report),
        JobKind::Track => track::compute(data, report),
        JobKind::WaveletPower => power::compute(data),
        JobKind::Coherence => coherence::compute_coherence(data, report).await,
        JobKind::CrossWavelet => coherence::compute_cross_power(data),
    };
    blocks.map_err(|error| vec![error])
}

pub fn cards(context: Context<'_>, opened: &OpenedFiles) -> Vec<Card> {
    let question = DataQuestion::of(context.link);
    let link = with_default_sample(context.link, question);
    let files = opened.series_files();
    let data = Data {
        link: &link,
        scenario: context.scenario,
        instance: context.instance,
        files: &files,
    };
    let cases = read_slot(data, opened, FileSlot::Cases);
    let file_notices = wrong_file_notices(&link, opened);

    let series = common::series_of(&cases);
    let answer = match needs(question) {
        Needs::Weather => {
            // The weather is shown only beside cases that the user chose, not the default sample.
            let data = Data {
                link: context.link,
                ..data
            };
            let mut cards = weather_cards(data, opened, &cases);
            cards[0].blocks.extend(file_notices);
            return cards;
        }
        Needs::Survey => {
            let mut cards = serology::cards(data, opened);
            let fields = Vec::from_iter(part_switch(question));
            cards[0].blocks.insert(0, Block::Fields(fields));
            cards[0].blocks.extend(file_notices);
            return cards;
        }
        Needs::Series(write_cards) => series.map(|series| write_cards(data, opened, series)),
        Needs::Places(write_blocks) => place_cards(data, &cases, write_blocks),
    };

    let has_answer = answer.is_some();
    let mut cards = match answer {
        Some(mut cards) => {
            let blocks = &mut cards[0].blocks;
            blocks.splice(0..0, leading_blocks(question, data, &cases));
            blocks.extend(source::warnings(&cases));
            match series {
                Some(series) => {
                    blocks.extend(subject::blocks(data, series, shows(question, data, series)))
                }
                None => blocks.push(Block::Subject(Subject::default())),
            }
            blocks.extend(file_notices);
            blocks.extend(paper_sample::file_button(data));
            blocks.push(source::cases_opener(data));
            cards
        }
        None => {
            // Without a series, the way to open one comes first.
            let mut blocks = vec![source::cases_opener(data)];
            blocks.extend(source::problem(FileSlot::Cases, &cases));
            blocks.extend(all_places_button(data, &cases));
            blocks.push(Block::Subject(Subject::default()));
            blocks.extend(file_notices);
            vec![first_card(blocks)]
        }
    };
    if let Ok(reading) = &cases {
        let card = source::card(data, FileSlot::Cases, reading);
        let needs_checking = question == DataQuestion::Cases || !has_answer;
        cards.push(if needs_checking { card } else { folded(card) });
    }
    if question == DataQuestion::Coherence
        && data.has_source(FileSlot::SecondSeries)
        && let Ok(reading) = read_slot(data, opened, FileSlot::SecondSeries)
    {
        cards.push(source::card(data, FileSlot::SecondSeries, &reading));
    }
    cards
}

/// `None` if the file cannot be read, which is then said as for any other question.
fn place_cards(
    data: Data<'_>,
    cases: &ReadResult,
    write_blocks: WritePlaceBlocks,
) -> Option<Vec<Card>> {
    cases.as_ref().ok()?;
    let blocks = match (write_blocks(data), common::series_of(cases)) {
        (Ok(blocks), Some(series)) => [outbreaks::span_notice(data, series), blocks].concat(),
        (Ok(blocks), None) => blocks,
        (Err(_), None) if data.places(&mut Vec::new()).is_err() => return None,
        (Err(error), _) => vec![Block::Notice(error)],
    };
    Some(vec![first_card(blocks)])
}

/// For a file that cannot be read until a place is chosen.
fn all_places_button(data: Data<'_>, cases: &ReadResult) -> Option<Block> {
    cases.as_ref().ok()?;
    let all = data
        .places(&mut Vec::new())
        .ok()
        .filter(|all| !all.places.is_empty())?;
    let mut edits = vec![set_key(DataQuestion::KEY, DataQuestion::Places.id())];
    if let Some((setting, value)) = &all.whole.choice {
        edits.push(set_key(&FileSlot::Cases.setting_key(*setting), value));
    }
    Some(Block::Fields(vec![Field::Primary {
        label: tr!("See all the places").into(),
        edits,
    }]))
}

/// The link with the first sample as its source of cases, if it names none.
fn with_default_sample(link: &Link, question: DataQuestion) -> Link {
    let mut completed = link.clone();
    if link.get(FileSlot::Cases.source_key()).is_some() {
        return completed;
    }
    completed.set(FileSlot::Cases.source_key(), Some(SAMPLES[0].id));
    // The model was not made for the sample, but two of its regions do have seasons in common.
    if question == DataQuestion::Coherence && !DataQuestion::has_data_settings(link) {
        completed.set(
            &FileSlot::Cases.setting_key(Setting::Where),
            Some("Region:Region III"),
        );
        completed.set(keys::DATA_WITH, Some("Region:Region IV-A"));
    }
    completed
}

/// The buttons that choose among the parts of a question, if it has several.
fn part_switch(question: DataQuestion) -> Option<Field> {
    let groups = [
        vec![
            (DataQuestion::Power.id(), tr!("Wavelet power")),
            (DataQuestion::Coherence.id(), tr!("Coherence")),
        ],
        vec![
            (DataQuestion::Places.id(), tr!("All places")),
            (DataQuestion::Channel.id(), tr!("Endemic channel")),
            (DataQuestion::Bulletin.id(), tr!("Bulletin")),
        ],
        vec![
            (DataQuestion::Track.id(), tr!("From years of cases")),
            (DataQuestion::Serology.id(), tr!("From a survey")),
        ],
    ];
    let parts = groups
        .iter()
        .find(|parts| parts.iter().any(|&(id, _)| id == question.id()))?;
    Some(switch(
        tr!("Picture"),
        DataQuestion::KEY,
        parts,
        question.id(),
    ))
}

/// What stands above an answer: the choice of place and of the question's part, and whether a
/// sample stands in for a paper's data.
fn leading_blocks(question: DataQuestion, data: Data<'_>, cases: &ReadResult) -> Vec<Block> {
    let mut fields = Vec::from_iter(part_switch(question));
    if let Ok(reading) = cases {
        for mut field in source::place_fields(reading) {
            // Without these, the choice would change the default question and sample.
            let mut edits = vec![set_key(DataQuestion::KEY, question.id())];
            if let Some(companion) = data.link.get(keys::DATA_WITH) {
                edits.push(set_key(keys::DATA_WITH, companion));
            }
            add_edits(&mut field, &edits);
            fields.push(field);
        }
    }
    let mut blocks = Vec::new();
    if !fields.is_empty() {
        blocks.push(Block::Fields(fields));
    }
    blocks.extend(paper_sample::warning(data));
    blocks
}

/// A notice for each open file that is not the one that the link was made for.
fn wrong_file_notices(link: &Link, opened: &OpenedFiles) -> Vec<Block> {
    FileSlot::ALL
        .into_iter()
        .filter_map(|slot| other_file_warning(link, slot, opened.file(slot)?))
        .map(Block::Notice)
        .collect()
}

/// The weather, with the user's cases or with whatever keeps those from being read.
fn weather_cards(data: Data<'_>, opened: &OpenedFiles, cases: &ReadResult) -> Vec<Card> {
    let is_only_weather = cases
        .as_ref()
        .is_ok_and(|reading| reading.is_only_weather && reading.series.is_err());
    let invitation = tr!("Drop a file of cases too, to see them beside the model.");
    if !data.has_source(FileSlot::Cases) || is_only_weather {
        let mut cards = weather::cards(data, opened, None);
        cards[0]
            .blocks
            .push(Block::Opener(FileSlot::Cases, invitation.into()));
        return cards;
    }

    let series = common::series_of(cases);
    let mut cards = weather::cards(data, opened, series);
    let blocks = &mut cards[0].blocks;
    blocks.extend(source::problem(FileSlot::Cases, cases));
    blocks.push(source::opener(data, FileSlot::Cases, invitation));
    blocks.extend(source::warnings(cases));
    if let Some(series) = series {
        blocks.extend(subject::blocks(
            data,
            series,
            shows(DataQuestion::Weather, data, series),
        ));
    }
    cards
}
