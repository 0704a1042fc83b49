//! The file of weather: which columns the curves follow, how they were read, and the cases beside them.

use super::common::{first_card, notices};
use super::source::field_under;
use super::{axis, beside, compare};
use crate::parts::fields::cleared;
use crate::parts::fields::removing;
use crate::parts::labels::plain;
use denguelab_document::chart::{Chart, Shape, Stroke};
use denguelab_document::{Block, Card, Edits, Field, WEATHER_SLOT, Width, inert};
use denguelab_scenario::data::{Data, DataFile, Series, WeatherFile, message, with_weather};
use denguelab_scenario::weather::{Columns, Follower, followers};
use denguelab_scenario::{Level, Link, Message, catalogue, keys};
use denguelab_series::{Guess, Reading, Setting, calendar};
use denguelab_words::{say, tr};
use std::rc::Rc;

/// The most curves that each get a picker and a chart.
const MOST_CURVES: usize = 8;

/// `cases` are the user's own, if there are any.
pub fn cards(
    data: Data<'_>,
    opened: &Option<Result<Rc<DataFile>, Message>>,
    cases: Option<&Series>,
) -> Vec<Card> {
    let file = opened.as_ref().and_then(|own| own.as_deref().ok());
    let source = WeatherFile::find(data.link, data.files, file)
        .filter(|own| !own.is_of_cases || !own.survey().weather.is_empty());
    let mut followers = followers(data.link, data.scenario.model());
    followers.truncate(MOST_CURVES);
    let is_asked = followers.iter().any(|own| own.column.is_some());
    let columns = data
        .link
        .packed_weather()
        .and_then(|packed| Columns::unpack(packed).ok())
        .unwrap_or_default();
    let mut blocks = match (opened, source) {
        (Some(Err(reason)), _) => vec![Block::Notice(reason.clone())],
        (_, Some(source)) if !is_asked => offer(data, source, &followers),
        (_, Some(source)) => question(source, &followers).unwrap_or_else(|| failure(data, file)),
        _ if data.link.get(keys::WEATHER_SOURCE) == Some(keys::FROM_LINK) => failure(data, file),
        _ if is_asked => vec![Block::Summary(
            tr!("This scenario follows a file of weather. Open it to go on.").into(),
        )],
        _ => vec![Block::Summary(
            tr!("A model's curves can follow real weather, day by day.").into(),
        )],
    };
    let is_following = data.scenario.model().follows_weather();
    let cases = cases.filter(|_| is_following);
    blocks.extend(cases.into_iter().flat_map(|series| {
        compare::cards(data, series)
            .remove(0)
            .blocks
            .into_iter()
            .take(2)
    }));
    blocks.extend(
        followers
            .iter()
            .zip(data.scenario.model().curves())
            .filter_map(|(follower, curve)| {
                let series = columns.find(follower.column.as_ref()?, Some(follower.kind()))?;
                let values: Vec<f64> = series
                    .values
                    .iter()
                    .map(|&value| follower.in_own_unit(value))
                    .collect();
                let name = plain(data.scenario.model().column(curve.column));
                let title = follower
                    .unit
                    .as_ref()
                    .map_or(name.clone(), |unit| format!("{name}, {unit}"));
                let traces = vec![axis::trace(
                    "",
                    Stroke::nth(2),
                    Shape::Line,
                    series,
                    &values,
                )];
                let shown = cases
                    .filter(|own| own.is_dated && series.is_dated)
                    .unwrap_or(series);
                let chart = Chart {
                    is_floating: true,
                    height: Some(170.0),
                    heading: Some(name),
                    ..axis::chart(shown, &title, traces)
                };
                Some(Block::Chart(chart.into()))
            }),
    );
    blocks.extend(
        (!followers.is_empty() && (source.is_some() || is_following))
            .then(|| pickers(data, source, &followers)),
    );
    blocks.push(Block::Opener(
        WEATHER_SLOT,
        holds(data.link, source, is_following),
    ));
    let beside = cases
        .into_iter()
        .flat_map(|series| beside::cards(data, series));
    let reading = source
        .filter(|_| is_asked)
        .map(|source| reading_card(data, source, &followers));
    [first_card(blocks)]
        .into_iter()
        .chain(beside)
        .chain(reading)
        .collect()
}

fn holds(link: &Link, source: Option<WeatherFile<'_>>, is_following: bool) -> String {
    match source.map(|own| (own.is_of_cases, inert(own.file.name()))) {
        Some((false, name)) if !name.is_empty() => say!("Your weather `{name}`. It stays in this browser."),
        Some((false, _)) => tr!("Your pasted table. It stays in this browser.").into(),
        Some(_) => tr!("The weather is in the file of cases.").into(),
        None if is_following && link.get(keys::WEATHER_SOURCE) == Some(keys::FROM_LINK) => {
            tr!("Weather that came with the link.").into()
        }
        None => tr!("Drop a file from GHCN, NASA POWER or Open-Meteo here, or any table of dates and weather.").into(),
    }
}

/// What else stands between the link and its weather.
fn failure(data: Data<'_>, file: Option<&DataFile>) -> Vec<Block> {
    let is_following = data.scenario.model().follows_weather();
    let errors = if is_following {
        None
    } else {
        with_weather(data.link, data.files, file).err()
    };
    notices(errors.unwrap_or_default()).collect()
}

fn source_edit(source: WeatherFile<'_>) -> (String, Option<String>) {
    (
        keys::WEATHER_SOURCE.into(),
        Some(
            if source.is_of_cases {
                keys::FROM_DATA
            } else {
                keys::FROM_FILE
            }
            .into(),
        ),
    )
}

/// One press gives the columns that suit them to the model's curves, or else to those of the catalogue's first model with any.
fn offer(data: Data<'_>, source: WeatherFile<'_>, own: &[Follower]) -> Vec<Block> {
    let other = catalogue::entries()
        .iter()
        .filter(|_| own.is_empty())
        .find(|entry| !entry.model().curves().is_empty());
    let pairs = source.offers(&other.map_or(own.to_vec(), |entry| {
        followers(&Link::default(), entry.model())
    }));
    let names: Vec<String> = pairs
        .iter()
        .map(|pair| format!("`{}`", inert(&pair.1)))
        .collect();
    let mut edits: Edits = pairs
        .into_iter()
        .map(|(key, column)| (key, Some(column)))
        .chain([source_edit(source)])
        .collect();
    let (mut text, mut label) = (
        say!(
            "This file holds weather that the model can follow: {}.",
            names.join(", ")
        ),
        tr!("Let the model follow it").into(),
    );
    if let Some(entry) = other {
        let is_kept = |key: &str| {
            [keys::VIEW, keys::LANG].contains(&key)
                || keys::is_about_weather(key)
                || (key != keys::DATA_WITH && key.starts_with(keys::DATA_PREFIXES[0]))
        };
        edits.splice(
            ..0,
            removing(data.link, |key| !is_kept(key))
                .into_iter()
                .chain([(keys::MODEL.into(), Some(entry.id.into()))]),
        );
        text =
            tr!("This file holds weather, but the model has no `curve` line to follow it. Add one, or change models.")
                .into();
        label = say!("Follow it with “{}”", entry.title());
    }
    match &source.survey().series {
        Err(refusal) if names.is_empty() && !refusal.is_question => {
            vec![Block::Notice(Message::error(refusal.text.clone()))]
        }
        _ if names.is_empty() && other.is_none() => {
            vec![Block::Summary(
                tr!("Choose a column for each curve to follow.").into(),
            )]
        }
        _ => vec![
            Block::Summary(text),
            Block::Fields(vec![Field::Primary { label, edits }]),
        ],
    }
}

fn field(follower: &Follower, guess: &Guess) -> Field {
    let label = if guess.setting == Setting::Unit {
        say!("Unit of {}", follower.column.clone().unwrap_or_default())
    } else {
        guess.label.clone()
    };
    let mut guess = guess.clone();
    guess.label = label;
    field_under(&guess, &|setting| {
        WeatherFile::key(Some(&follower.name), setting)
    })
}

/// The first reading that has no series, with the control that puts it right.
fn question(source: WeatherFile<'_>, followers: &[Follower]) -> Option<Vec<Block>> {
    followers.iter().find_map(|follower| {
        let reading = source.followed(follower)?;
        let refusal = reading.series.as_ref().err()?;
        let setting = refusal
            .remedy
            .as_ref()
            .map(|own| own.0)
            .filter(|&own| own != Setting::Column);
        let remedy = reading
            .guesses
            .iter()
            .rfind(|guess| Some(guess.setting) == setting);
        let level = if refusal.is_question {
            Level::Warning
        } else {
            Level::Error
        };
        let fields = remedy.map(|guess| Block::Fields(vec![field(follower, guess)]));
        Some(
            [Block::Notice(Message::new(level, refusal.text.clone()))]
                .into_iter()
                .chain(fields)
                .collect(),
        )
    })
}

fn pickers(data: Data<'_>, source: Option<WeatherFile<'_>>, followers: &[Follower]) -> Block {
    let (model, survey) = (data.scenario.model(), source.map(WeatherFile::survey));
    let columns = survey
        .iter()
        .flat_map(|own| &own.guesses)
        .find(|guess| guess.setting == Setting::Column);
    let picker = |(follower, column): (&Follower, usize)| {
        let own = || {
            follower
                .column
                .iter()
                .map(|name| (name.clone(), name.clone()))
                .collect()
        };
        let options = [(String::new(), tr!("As the model has it").into())]
            .into_iter()
            .chain(columns.map_or_else(own, |guess| guess.options.clone()));
        Field::Pick {
            label: plain(model.column(column)),
            key: keys::for_curve(&follower.name),
            options: options.collect(),
            current: follower.column.clone().unwrap_or_default(),
            also: cleared([keys::for_unit(&follower.name)]),
        }
    };
    let start = data.scenario.first_date().map(|first| Field::Text {
        label: tr!("Model's day 0").into(),
        key: if data.link.get(keys::DATA_START).is_some() {
            keys::DATA_START
        } else {
            keys::WEATHER_START
        }
        .into(),
        current: calendar::iso(first),
    });
    Block::Fields(
        followers
            .iter()
            .zip(model.curves().iter().map(|own| own.column))
            .map(picker)
            .chain(start)
            .collect(),
    )
}

fn reading_card(data: Data<'_>, source: WeatherFile<'_>, followers: &[Follower]) -> Card {
    let readings: Vec<(&Follower, Rc<Reading>)> = followers
        .iter()
        .filter_map(|own| Some((own, source.followed(own)?)))
        .collect();
    let mut fields = Vec::new();
    for (place, (follower, reading)) in readings.iter().enumerate() {
        let is_shown = |own: &&Guess| {
            own.current.is_some()
                && (own.setting == Setting::Unit
                    || (place == 0 && keys::WEATHER_SETTINGS.contains(&own.setting)))
        };
        fields.extend(
            reading
                .guesses
                .iter()
                .filter(is_shown)
                .map(|guess| field(follower, guess)),
        );
    }
    let of_gaps = data
        .scenario
        .weather_notes()
        .into_iter()
        .skip(1)
        .filter(|note| note.level == Level::Remark);
    let mut notes: Vec<Message> = Vec::new();
    for note in readings
        .iter()
        .flat_map(|own| &own.1.notes)
        .map(message)
        .chain(of_gaps)
    {
        notes.extend((!notes.contains(&note)).then_some(note));
    }
    let (warnings, remarks): (Vec<_>, Vec<_>) = notes
        .into_iter()
        .partition(|note| note.level == Level::Warning);
    let remarks: Vec<String> = remarks.into_iter().map(|note| note.text).collect();
    let remarks = (!remarks.is_empty())
        .then(|| Block::Notice(Message::new(Level::Remark, remarks.join(" "))));
    let blocks = [Block::Fields(fields)]
        .into_iter()
        .chain(notices(warnings))
        .chain(remarks);
    Card::new(
        "weather-reading",
        tr!("How the weather was read"),
        Width::Full,
        blocks.collect(),
    )
}
