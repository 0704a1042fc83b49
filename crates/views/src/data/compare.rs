//! The data over the model's curve.

use super::axis;
use super::common::{first_card, notices};
use crate::parts::fields::switch;
use crate::parts::labels::plain;
use denguelab_core::{Model, Observable};
use denguelab_document::chart::{Shape, Stroke};
use denguelab_document::format::number;
use denguelab_document::{Block, Card, Field};
use denguelab_scenario::analyses::series::compared;
use denguelab_scenario::analyses::spans::in_link;
use denguelab_scenario::data::{Data, Series};
use denguelab_scenario::{Message, keys};
use denguelab_series::calendar;
use denguelab_words::{say, tr};

/// A model this many times larger or smaller than the data is scaled to them, unless the link says otherwise.
const FAR_APART: f64 = 10.0;

/// Each series of the model's, by its name and its text.
pub fn model_options(model: &Model) -> Vec<(String, String)> {
    let text = |observable: Observable| match observable {
        Observable::Column(column) if !model.is_tally(observable) => {
            say!("Model: {}", plain(model.column(column)))
        }
        _ if model.observable_name(observable) == "cases" => tr!("Model: new cases").into(),
        Observable::Column(column) => say!("Model: rise of {}", plain(model.column(column))),
        Observable::Cases => tr!("Model: new cases").into(),
    };
    model
        .observables()
        .into_iter()
        .map(|observable| (model.observable_name(observable).into(), text(observable)))
        .collect()
}

pub fn model_label(model: &Model, name: &str) -> String {
    model_options(model)
        .into_iter()
        .find(|option| option.0 == name)
        .map_or_else(|| name.into(), |option| option.1)
}

pub fn start_field(data: Data<'_>, series: &Series) -> Field {
    if let Some(first) = data
        .scenario
        .first_date()
        .filter(|_| series.is_dated && data.link.get(keys::DATA_START).is_none())
    {
        return Field::Text {
            label: tr!("Model's day 0").into(),
            key: keys::WEATHER_START.into(),
            current: calendar::iso(first),
        };
    }
    let first = in_link(series, 0);
    Field::Text {
        label: tr!("Model's day 0").into(),
        key: keys::DATA_START.into(),
        current: data.link.get(keys::DATA_START).map_or(first, str::to_owned),
    }
}

pub fn cards(data: Data<'_>, series: &Series) -> Vec<Card> {
    let model = data.scenario.model();
    let observable = compared(data);
    let name = model.observable_name(observable);
    let mut fields = vec![
        Field::Pick {
            label: tr!("Beside").into(),
            key: keys::DATA_WITH.into(),
            options: model_options(model),
            current: name.into(),
            also: Vec::new(),
        },
        start_field(data, series),
    ];
    let (mut traces, mut notes) = (vec![axis::bars(series)], Vec::<Message>::new());
    let mut summary = axis::peak(series)
        .map(|(height, when)| say!("The data peak at {height} ({when})."))
        .unwrap_or_default();
    match data
        .line_up(series, &mut notes)
        .and_then(|rows| Ok((data.modelled(observable, &rows, &mut notes)?, rows)))
    {
        Ok((modelled, rows)) => {
            let height = |series: &Series| {
                series
                    .known()
                    .fold(0.0, |most, value| value.abs().max(most))
            };
            let ratio = height(&rows.data) / height(&modelled);
            let is_matched = ratio.is_normal()
                && data
                    .link
                    .get(keys::DATA_SCALE)
                    .map_or(ratio.max(1.0 / ratio) > FAR_APART, |scale| scale == "match");
            fields.push(switch(
                tr!("Scale of the model"),
                keys::DATA_SCALE,
                &[("same", tr!("Same scale")), ("match", tr!("Same height"))],
                if is_matched { "match" } else { "same" },
            ));
            summary.extend(
                axis::peak(&modelled)
                    .map(|(height, when)| say!(" The model peaks at {height} ({when}).")),
            );
            summary.extend(is_matched.then(|| {
                say!(
                    " Its curve is multiplied by {} to reach the data's height.",
                    number(ratio, 3)
                )
            }));
            let factor = if is_matched { ratio } else { 1.0 };
            let label = model_label(model, name)
                + &if is_matched {
                    format!(" × {}", number(ratio, 3))
                } else {
                    String::new()
                };
            let values: Vec<f64> = modelled.values.iter().map(|value| value * factor).collect();
            traces.push(axis::trace(
                &label,
                Stroke::nth(0),
                Shape::Line,
                &modelled,
                &values,
            ));
        }
        Err(error) => notes.push(error),
    }
    let blocks = [
        Block::Summary(summary),
        Block::Chart(axis::chart(series, axis::per_step(series), traces).into()),
        Block::Fields(fields),
    ];
    vec![first_card(
        blocks.into_iter().chain(notices(notes)).collect(),
    )]
}
