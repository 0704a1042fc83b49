//! The Data view: a series of cases, how it was read, and its pictures.
//!
//! A picture is one of a view's alternative displays, chosen by a button.

mod axis;
mod cases;
mod channel;
mod coherence;
mod common;
mod compare;
mod fit;
mod months;
mod outbreaks;
mod power;
mod scalogram;
mod seasons;
mod side_by_side;
mod source;
mod subject;
mod weather;

use crate::parts::fields::{keys_of, switch};
use crate::parts::ids::enum_with_ids;
use crate::parts::jobs::{JobOutcome, unknown_job};
use crate::parts::{Context, OpenedFiles, ProgressCallback};
use common::{ReadResult, first_card, read_slot};
use denguelab_document::{Block, Card, Subject};
use denguelab_scenario::data::{Data, Files, SAMPLES, Series, other_file_warning};
use denguelab_scenario::{FileSlot, Link, Scenario, keys};
use denguelab_series::Setting;
use denguelab_words::tr;
use subject::Shows;

enum_with_ids! {
    /// The Data view's alternative displays, in the order of their buttons, each with its value of
    /// `data.picture`.
    enum Picture {
        Cases = "cases",
        Compare = "compare",
        Fit = "fit",
        Seasons = "seasons",
        Power = "power",
        Coherence = "coherence",
        Weather = "weather",
    }
}

enum_with_ids! {
    /// The background jobs, each with its name.
    enum JobKind {
        Fit = "fit",
        WaveletPower = "wavelet-power",
        Coherence = "coherence",
        CrossWavelet = "cross-wavelet",
    }
}

/// How a picture's cards are written.
enum Layout {
    /// By this function, once there is a series of cases.
    OfCases(fn(Data<'_>, &OpenedFiles, &Series) -> Vec<Card>),
    /// From the weather, with or without cases.
    OfWeather,
}

impl Picture {
    fn title(self) -> &'static str {
        match self {
            Self::Cases => tr!("Cases"),
            Self::Compare => tr!("With the model"),
            Self::Fit => tr!("Fit"),
            Self::Seasons => tr!("Seasons"),
            Self::Power => tr!("Wavelet power"),
            Self::Coherence => tr!("Coherence"),
            Self::Weather => tr!("Weather"),
        }
    }

    /// Whether this picture has a button while another is chosen.
    fn is_offered(self, data: Data<'_>, opened: &OpenedFiles, cases: &ReadResult) -> bool {
        match self {
            Self::Cases
            | Self::Compare
            | Self::Fit
            | Self::Seasons
            | Self::Power
            | Self::Coherence => true,
            Self::Weather => weather::is_relevant(data, opened, cases),
        }
    }

    fn layout(self) -> Layout {
        match self {
            Self::Cases => Layout::OfCases(cases::cards),
            Self::Compare => Layout::OfCases(compare::cards),
            Self::Fit => Layout::OfCases(fit::cards),
            Self::Seasons => Layout::OfCases(seasons::cards),
            Self::Power => Layout::OfCases(power::cards),
            Self::Coherence => Layout::OfCases(coherence::cards),
            Self::Weather => Layout::OfWeather,
        }
    }

    /// What this picture's charts are of, for the caption of a slide.
    fn shows(self, data: Data<'_>, series: &Series) -> Shows {
        match self {
            Self::Cases => Shows::Data,
            Self::Compare | Self::Weather => Shows::DataAndModel,
            Self::Fit => Shows::Fit {
                has_model: !fit::needs_outbreak_chosen(data, series),
            },
            Self::Seasons if common::has_curves(data) => Shows::DataAndModel,
            Self::Seasons => Shows::Data,
            Self::Power if power::is_of_model(data) => Shows::Model,
            Self::Power => Shows::Data,
            Self::Coherence if coherence::second_series(data).is_some() => Shows::Data,
            Self::Coherence => Shows::DataAndModel,
        }
    }

    /// The picture that a link asks for. By default that is the cases alone, unless the link has
    /// chosen data or says how to set the model against them.
    fn of(link: &Link) -> Self {
        match link.get(keys::DATA_PICTURE).and_then(Self::from_id) {
            Some(picture) => picture,
            None if has_data_settings(link) => Self::Compare,
            None => Self::Cases,
        }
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
    let picture = Picture::of(context.link);
    let link = with_default_sample(context.link, picture);
    let files = opened.series_files();
    let data = Data {
        link: &link,
        scenario: context.scenario,
        instance: context.instance,
        files: &files,
    };
    let cases = read_slot(data, opened, FileSlot::Cases);
    let switch = picture_switch(picture, data, opened, &cases);
    let file_notices = wrong_file_notices(&link, opened);

    let write_cards = match picture.layout() {
        Layout::OfCases(write_cards) => write_cards,
        Layout::OfWeather => {
            // The weather is shown only beside cases that the user chose, not the default sample.
            let data = Data {
                link: context.link,
                ..data
            };
            let mut cards = weather_cards(data, opened, &cases);
            cards[0].blocks.insert(0, switch);
            cards[0].blocks.extend(file_notices);
            return cards;
        }
    };

    let mut cards = match common::series_of(&cases) {
        Some(series) => {
            let mut cards = write_cards(data, opened, series);
            let blocks = &mut cards[0].blocks;
            blocks.insert(0, switch);
            blocks.extend(source::warnings(&cases));
            blocks.extend(subject::blocks(data, series, picture.shows(data, series)));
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
        cards.push(source::card(data, FileSlot::Cases, reading));
    }
    if picture == Picture::Coherence
        && data.has_source(FileSlot::SecondSeries)
        && let Ok(reading) = read_slot(data, opened, FileSlot::SecondSeries)
    {
        cards.push(source::card(data, FileSlot::SecondSeries, &reading));
    }
    cards
}

/// Whether the link says anything about the data, other than which picture to show.
fn has_data_settings(link: &Link) -> bool {
    let is_about_data = |key: &str| {
        keys::DATA_PREFIXES
            .iter()
            .any(|prefix| key.starts_with(prefix))
    };
    keys_of(link).any(|key| key != keys::DATA_PICTURE && is_about_data(key))
}

/// The link with the first sample as its source of cases, if it names none.
fn with_default_sample(link: &Link, picture: Picture) -> Link {
    let mut completed = link.clone();
    if link.get(FileSlot::Cases.source_key()).is_some() {
        return completed;
    }
    completed.set(FileSlot::Cases.source_key(), Some(SAMPLES[0].id));
    // The model was not made for the sample, but two of its regions do have seasons in common.
    if picture == Picture::Coherence && !has_data_settings(link) {
        completed.set(
            &FileSlot::Cases.setting_key(Setting::Where),
            Some("Region:Region III"),
        );
        completed.set(keys::DATA_WITH, Some("Region:Region IV-A"));
    }
    completed
}

fn picture_switch(
    chosen: Picture,
    data: Data<'_>,
    opened: &OpenedFiles,
    cases: &ReadResult,
) -> Block {
    let mut options = Vec::new();
    for &picture in Picture::ALL {
        if picture == chosen || picture.is_offered(data, opened, cases) {
            options.push((picture.id(), picture.title()));
        }
    }
    Block::Fields(vec![switch(
        tr!("Picture"),
        keys::DATA_PICTURE,
        &options,
        chosen.id(),
    )])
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
            Picture::Weather.shows(data, series),
        ));
    }
    cards
}
