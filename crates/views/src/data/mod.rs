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
mod side_by_side;
mod source;
mod subject;
mod weather;

use crate::parts::fields::{add_edits, set_key, switch};
use crate::parts::ids::enum_with_ids;
use crate::parts::jobs::{JobOutcome, unknown_job};
use crate::parts::{Context, OpenedFiles, ProgressCallback, folded};
use common::{ReadResult, first_card, read_slot};
use denguelab_document::{Block, Card, Subject};
use denguelab_scenario::data::{Data, Files, SAMPLES, Series, other_file_warning};
use denguelab_scenario::question::DataQuestion;
use denguelab_scenario::{FileSlot, Link, Scenario, keys};
use denguelab_series::Setting;
use denguelab_words::tr;
use subject::Shows;

enum_with_ids! {
    /// The background jobs, each with its name.
    enum JobKind {
        Fit = "fit",
        WaveletPower = "wavelet-power",
        Coherence = "coherence",
        CrossWavelet = "cross-wavelet",
    }
}

/// Writes the cards of a question about a series of cases.
type WriteCards = fn(Data<'_>, &OpenedFiles, &Series) -> Vec<Card>;

/// `None` for the weather, which needs no cases.
fn writer_of(question: DataQuestion) -> Option<WriteCards> {
    Some(match question {
        DataQuestion::Cases => cases::cards,
        DataQuestion::Compare => compare::cards,
        DataQuestion::Fit => fit::cards,
        DataQuestion::Seasons => seasons::cards,
        DataQuestion::Channel => channel::cards,
        DataQuestion::Power => power::cards,
        DataQuestion::Coherence => coherence::cards,
        DataQuestion::Weather => return None,
    })
}

/// What a question's charts are of, for the caption of a slide.
fn shows(question: DataQuestion, data: Data<'_>, series: &Series) -> Shows {
    match question {
        DataQuestion::Cases | DataQuestion::Channel => Shows::Data,
        DataQuestion::Compare | DataQuestion::Weather => Shows::DataAndModel,
        DataQuestion::Fit => Shows::Fit {
            has_model: !fit::needs_outbreak_chosen(data, series),
        },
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

    let Some(write_cards) = writer_of(question) else {
        // The weather is shown only beside cases that the user chose, not the default sample.
        let data = Data {
            link: context.link,
            ..data
        };
        let mut cards = weather_cards(data, opened, &cases);
        cards[0].blocks.extend(file_notices);
        return cards;
    };

    let mut cards = match common::series_of(&cases) {
        Some(series) => {
            let mut cards = write_cards(data, opened, series);
            let blocks = &mut cards[0].blocks;
            blocks.splice(0..0, leading_blocks(question, data, &cases));
            blocks.extend(source::warnings(&cases));
            blocks.extend(subject::blocks(data, series, shows(question, data, series)));
            blocks.extend(file_notices);
            blocks.push(source::cases_opener(data));
            cards
        }
        None => {
            // Without a series, the way to open one comes first.
            let mut blocks = vec![source::cases_opener(data)];
            blocks.extend(source::problem(FileSlot::Cases, &cases));
            blocks.push(Block::Subject(Subject::default()));
            blocks.extend(file_notices);
            vec![first_card(blocks)]
        }
    };
    if let Ok(reading) = &cases {
        let card = source::card(data, FileSlot::Cases, reading);
        let needs_checking = question == DataQuestion::Cases || reading.series.is_err();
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

/// What stands above an answer: the choice of place and of the question's part, and whether a
/// sample stands in for a paper's data.
fn leading_blocks(question: DataQuestion, data: Data<'_>, cases: &ReadResult) -> Vec<Block> {
    let mut fields = Vec::new();
    if matches!(question, DataQuestion::Power | DataQuestion::Coherence) {
        let parts = [
            (DataQuestion::Power.id(), tr!("Wavelet power")),
            (DataQuestion::Coherence.id(), tr!("Coherence")),
        ];
        fields.push(switch(
            tr!("Picture"),
            DataQuestion::KEY,
            &parts,
            question.id(),
        ));
    }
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
    blocks.extend(paper_sample::blocks(data));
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
