//! The file of weather: which columns the model's curves follow, and the cases beside them.
//!
//! A curve is a time-varying input of a model, such as temperature.

mod reading;

use super::common::first_card;
use super::compare::Comparison;
use super::{axis, side_by_side};
use crate::parts::charts::chart_block;
use crate::parts::fields::{
    empty_option, picker_with_edits, remove_key, remove_keys_where, set_key,
};
use crate::parts::labels::plain_name;
use crate::parts::{OpenedFiles, folded, message_blocks};
use denguelab_document::chart::{Chart, Shape, Stroke};
use denguelab_document::{Block, Card, Edits, Field, without_marks};
use denguelab_scenario::data::{Data, DataFile, Series, WeatherFile, with_weather};
use denguelab_scenario::weather::{Columns, CurveSource, curve_sources};
use denguelab_scenario::{FileSlot, Link, Message, catalogue, keys};
use denguelab_series::{Setting, calendar};
use denguelab_words::{say, tr};

/// The most curves that each get a picker and a chart.
const MAX_CURVES: usize = 8;

/// `cases` are those that the user chose, if there are any.
pub fn cards(data: Data<'_>, opened: &OpenedFiles, cases: Option<&Series>) -> Vec<Card> {
    let model = data.scenario.model();
    let file = opened.file(FileSlot::Weather);
    let source = WeatherFile::find(data.link, data.files, file)
        .filter(|source| !source.is_of_cases || !source.survey().weather.is_empty());
    let mut curves = curve_sources(data.link, model);
    curves.truncate(MAX_CURVES);
    let is_following = model.follows_weather();
    let cases = cases.filter(|_| is_following);

    let mut blocks = match opened.error(FileSlot::Weather) {
        Some(reason) => vec![Block::Notice(reason.clone())],
        None => status_blocks(data, file, source, &curves),
    };
    if let Some(series) = cases {
        let comparison = Comparison::new(data, series);
        blocks.extend([comparison.summary, comparison.chart]);
    }
    blocks.extend(curve_charts(data, &curves, cases));
    if !curves.is_empty() && (source.is_some() || is_following) {
        blocks.push(column_pickers(data, source, &curves));
    }
    let description = source_description(data.link, source, is_following);
    blocks.push(Block::Opener(FileSlot::Weather, description));

    let mut cards = vec![first_card(blocks)];
    if let Some(series) = cases {
        let mut comparisons = side_by_side::cards(data, series).into_iter();
        cards.extend(comparisons.next());
        cards.extend(comparisons.map(folded));
    }
    if let Some(source) = source
        && any_has_column(&curves)
    {
        cards.push(reading::card(data, source, &curves));
    }
    cards
}

/// Whether the link gives any curve a column of weather to follow.
fn any_has_column(curves: &[CurveSource]) -> bool {
    curves.iter().any(|curve| curve.column.is_some())
}

fn is_from_link(link: &Link) -> bool {
    link.get(keys::WEATHER_SOURCE) == Some(keys::FROM_LINK)
}

/// What the user must do next for the model to follow weather. Empty if it does already.
fn status_blocks(
    data: Data<'_>,
    file: Option<&DataFile>,
    source: Option<WeatherFile<'_>>,
    curves: &[CurveSource],
) -> Vec<Block> {
    if let Some(source) = source {
        if !any_has_column(curves) {
            return offer_to_follow(data, source, curves);
        }
        return reading::first_problem(source, curves).unwrap_or_else(|| error_notices(data, file));
    }
    if is_from_link(data.link) {
        return error_notices(data, file);
    }
    let text = if any_has_column(curves) {
        tr!("This scenario uses a weather file. Open the file to continue.")
    } else {
        tr!("A model's curves can follow real weather, day by day.")
    };
    vec![Block::Summary(text.into())]
}

/// Why the link's weather cannot be used, apart from problems in reading it.
fn error_notices(data: Data<'_>, file: Option<&DataFile>) -> Vec<Block> {
    if data.scenario.model().follows_weather() {
        return Vec::new();
    }
    match with_weather(data.link, data.files, file) {
        Ok(_) => Vec::new(),
        Err(errors) => message_blocks(errors),
    }
}

/// A chart of the weather that each curve follows, over the span of the cases if they have dates.
fn curve_charts(data: Data<'_>, curves: &[CurveSource], cases: Option<&Series>) -> Vec<Block> {
    let model = data.scenario.model();
    let columns = data
        .link
        .packed_weather()
        .and_then(|packed| Columns::unpack(packed).ok())
        .unwrap_or_default();
    let mut charts = Vec::new();
    for (curve, in_model) in curves.iter().zip(model.curves()) {
        let weather = curve
            .column
            .as_ref()
            .and_then(|column| columns.find(column, Some(curve.kind())));
        let Some(weather) = weather else {
            continue;
        };
        let values: Vec<f64> = weather
            .values
            .iter()
            .map(|&value| curve.in_curve_unit(value))
            .collect();
        let trace = axis::trace("", Stroke::nth(2), Shape::Line, weather, &values);
        let name = plain_name(model.column(in_model.column));
        let title = match &curve.unit {
            Some(unit) => format!("{name}, {unit}"),
            None => name.clone(),
        };
        let span = cases
            .filter(|cases| cases.is_dated && weather.is_dated)
            .unwrap_or(weather);
        charts.push(chart_block(Chart {
            is_floating: true,
            height: Some(170.0),
            heading: Some(name),
            ..axis::chart(span, &title, vec![trace])
        }));
    }
    charts
}

/// Where the weather comes from, or else an invitation to drop a file.
fn source_description(link: &Link, source: Option<WeatherFile<'_>>, is_following: bool) -> String {
    let Some(source) = source else {
        if is_following && is_from_link(link) {
            return tr!("Weather that came with the link.").into();
        }
        let invitation = tr!(
            "Drop a file from GHCN, NASA POWER or Open-Meteo here, or any table of dates and weather."
        );
        return invitation.into();
    };
    let name = without_marks(source.file.name());
    if source.is_of_cases {
        tr!("The weather is in the file of cases.").into()
    } else if name.is_empty() {
        tr!("Your pasted table. It stays in this browser.").into()
    } else {
        say!("Your weather file `{name}`. It stays in this browser.")
    }
}

/// A button that gives each curve the column that suits it. If the model has no curves, the button
/// also changes to the first model of the catalogue that has some.
fn offer_to_follow(data: Data<'_>, source: WeatherFile<'_>, curves: &[CurveSource]) -> Vec<Block> {
    let other_model = if curves.is_empty() {
        catalogue::entries()
            .iter()
            .find(|entry| !entry.model().curves().is_empty())
    } else {
        None
    };
    let assignments = match other_model {
        Some(entry) => source.offers(&curve_sources(&Link::default(), entry.model())),
        None => source.offers(curves),
    };
    if assignments.is_empty() {
        if let Err(refusal) = &source.survey().series
            && !refusal.is_question
        {
            return vec![Block::Notice(Message::error(refusal.text.clone()))];
        }
        if other_model.is_none() {
            let text = tr!("Choose a column for each curve to follow.");
            return vec![Block::Summary(text.into())];
        }
    }

    let mut edits = match other_model {
        Some(entry) => change_model_edits(data.link, entry.id),
        None => Vec::new(),
    };
    let mut column_names = Vec::new();
    for (key, column) in &assignments {
        edits.push(set_key(key, column));
        column_names.push(format!("`{}`", without_marks(column)));
    }
    let origin = if source.is_of_cases {
        keys::FROM_DATA
    } else {
        keys::FROM_FILE
    };
    edits.push(set_key(keys::WEATHER_SOURCE, origin));

    let offer = |text: String, label: String| {
        vec![
            Block::Summary(text),
            Block::Fields(vec![Field::Primary { label, edits }]),
        ]
    };
    if let Some(entry) = other_model {
        let text = tr!(
            "This file contains weather data, but the model has no `curve` line to use them. Add one, or choose another model."
        );
        return offer(text.into(), say!("Use it with “{}”", entry.title()));
    }
    let text = say!(
        "This file contains weather data that the model can use: {}.",
        column_names.join(", ")
    );
    offer(text, tr!("Use it in the model").into())
}

/// Edits that open another model, and keep only the view, the language, the weather and the cases.
fn change_model_edits(link: &Link, model_id: &str) -> Edits {
    let cases_prefix = FileSlot::Cases.key_prefix();
    let is_kept = |key: &str| {
        [keys::VIEW, keys::LANG].contains(&key)
            || keys::is_about_weather(key)
            || (key != keys::DATA_WITH && key.starts_with(cases_prefix))
    };
    let mut edits = remove_keys_where(link, |key| !is_kept(key));
    edits.push(set_key(keys::MODEL, model_id));
    edits
}

/// A picker of a column for each curve, and a box for the model's first date.
fn column_pickers(
    data: Data<'_>,
    source: Option<WeatherFile<'_>>,
    curves: &[CurveSource],
) -> Block {
    let model = data.scenario.model();
    let survey = source.map(WeatherFile::survey);
    let column_guess = survey
        .iter()
        .flat_map(|survey| &survey.guesses)
        .find(|guess| guess.setting == Setting::Column);
    let mut fields = Vec::new();
    for (curve, in_model) in curves.iter().zip(model.curves()) {
        let mut options = vec![empty_option(tr!("As in the model"))];
        if let Some(guess) = column_guess {
            options.extend_from_slice(&guess.options);
        } else if let Some(column) = &curve.column {
            options.push((column.clone(), column.clone()));
        }
        fields.push(picker_with_edits(
            &plain_name(model.column(in_model.column)),
            &keys::for_curve(&curve.name),
            options,
            curve.column.as_deref().unwrap_or_default(),
            vec![remove_key(&keys::for_unit(&curve.name))],
        ));
    }
    if let Some(first_date) = data.scenario.first_date() {
        let key = if data.link.get(keys::DATA_START).is_some() {
            keys::DATA_START
        } else {
            keys::WEATHER_START
        };
        fields.push(Field::Text {
            label: tr!("Model's day 0").into(),
            key: key.into(),
            current: calendar::iso(first_date),
        });
    }
    Block::Fields(fields)
}
