//! The data with the model's values drawn over them.

use super::axis::{self, Peak};
use super::common::first_card;
use crate::parts::charts::chart_block;
use crate::parts::fields::{PickOption, picker, switch};
use crate::parts::labels::plain_name;
use crate::parts::{OpenedFiles, message_blocks};
use denguelab_core::{Model, Observable};
use denguelab_document::chart::{Shape, Stroke, Trace};
use denguelab_document::format::number;
use denguelab_document::{Block, Card, Field};
use denguelab_scenario::analyses::series::{CompareReport, compare_report, compared};
use denguelab_scenario::analyses::spans::time_for_link;
use denguelab_scenario::data::{Data, Series};
use denguelab_scenario::{Message, keys};
use denguelab_series::calendar;
use denguelab_words::{say, tr};

/// A model this many times larger or smaller than the data is scaled to them by default.
const AUTO_SCALE_RATIO: f64 = 10.0;

/// Each series that the model can give, as an option of a picker.
pub fn model_options(model: &Model) -> Vec<PickOption> {
    let mut options = Vec::new();
    for observable in model.observables() {
        let name = model.observable_name(observable);
        options.push((name.into(), observable_label(model, observable)));
    }
    options
}

fn observable_label(model: &Model, observable: Observable) -> String {
    match observable {
        Observable::Column(column) if !model.is_tally(observable) => {
            say!("Model: {}", plain_name(model.column(column)))
        }
        Observable::Column(column) if model.observable_name(observable) != "cases" => {
            say!("Model: increase in {}", plain_name(model.column(column)))
        }
        _ => tr!("Model: new cases").into(),
    }
}

/// The label of the model's series with this name, or else the name itself.
pub fn model_label(model: &Model, name: &str) -> String {
    let option = model_options(model)
        .into_iter()
        .find(|(value, _)| value == name);
    option.map_or_else(|| name.into(), |(_, label)| label)
}

/// The box for the time at which the model starts.
pub fn start_field(data: Data<'_>, series: &Series) -> Field {
    let field = |key: &str, current: String| Field::Text {
        label: tr!("Model's day 0").into(),
        key: key.into(),
        current,
    };
    if let Some(start) = data.link.get(keys::DATA_START) {
        return field(keys::DATA_START, start.into());
    }
    match data.scenario.first_date() {
        Some(date) if series.is_dated => field(keys::WEATHER_START, calendar::iso(date)),
        _ => field(keys::DATA_START, time_for_link(series, 0)),
    }
}

pub fn cards(data: Data<'_>, _: &OpenedFiles, series: &Series) -> Vec<Card> {
    let comparison = Comparison::new(data, series);
    let mut blocks = vec![
        comparison.summary,
        comparison.chart,
        Block::Fields(comparison.fields),
    ];
    blocks.extend(message_blocks(comparison.notes));
    vec![first_card(blocks)]
}

/// The parts of the picture, of which the weather's picture also shows some.
pub struct Comparison {
    pub summary: Block,
    pub chart: Block,
    fields: Vec<Field>,
    notes: Vec<Message>,
}

impl Comparison {
    pub fn new(data: Data<'_>, series: &Series) -> Self {
        let model = data.scenario.model();
        // `data.with` may name other data, for the coherence. The picker then shows new cases.
        let observable = compared(data).unwrap_or(model.observables()[0]);
        let name = model.observable_name(observable);
        let mut fields = vec![
            picker(
                tr!("Show with"),
                keys::DATA_WITH,
                model_options(model),
                name,
            ),
            start_field(data, series),
        ];
        let mut summary = axis::data_peak_sentence(series).unwrap_or_default();
        let mut traces = vec![axis::bars(series)];
        let mut notes = Vec::new();
        match ModelCurve::new(data, series, observable, &mut notes) {
            Ok(curve) => {
                fields.push(curve.scale_switch());
                summary += &curve.sentences();
                traces.push(curve.trace(model_label(model, name)));
            }
            Err(error) => notes.push(error),
        }
        Self {
            summary: Block::Summary(summary),
            chart: chart_block(axis::counts_chart(series, traces)),
            fields,
            notes,
        }
    }
}

/// The model's values for the rows of the data.
struct ModelCurve {
    series: Series,
    /// The factor that gives it the height of the data, if it is drawn so.
    scale: Option<f64>,
}

impl ModelCurve {
    fn new(
        data: Data<'_>,
        observed: &Series,
        observable: Observable,
        notes: &mut Vec<Message>,
    ) -> Result<Self, Message> {
        let CompareReport {
            observed,
            modelled: series,
        } = compare_report(data, observed, observable, notes)?;
        let ratio = largest_magnitude(&observed) / largest_magnitude(&series);
        let wants_same_height = match data.link.get(keys::DATA_SCALE) {
            Some(scale) => scale == "match",
            None => ratio.max(1.0 / ratio) > AUTO_SCALE_RATIO,
        };
        let scale = (wants_same_height && ratio.is_normal()).then_some(ratio);
        Ok(Self { series, scale })
    }

    fn scale_switch(&self) -> Field {
        let options = [("same", tr!("Same scale")), ("match", tr!("Same height"))];
        let current = if self.scale.is_some() {
            "match"
        } else {
            "same"
        };
        switch(
            tr!("Scale of the model"),
            keys::DATA_SCALE,
            &options,
            current,
        )
    }

    fn sentences(&self) -> String {
        let mut text = String::new();
        if let Some(Peak { height, when }) = axis::peak(&self.series) {
            text += &say!(" The model peaks at {height} ({when}).");
        }
        if let Some(scale) = self.scale {
            text += &say!(
                " Its curve is multiplied by {} to reach the data's height.",
                number(scale, 3)
            );
        }
        text
    }

    fn trace(&self, mut label: String) -> Trace {
        if let Some(scale) = self.scale {
            label += &format!(" × {}", number(scale, 3));
        }
        let factor = self.scale.unwrap_or(1.0);
        let values: Vec<f64> = self
            .series
            .values
            .iter()
            .map(|value| value * factor)
            .collect();
        axis::trace(&label, Stroke::nth(0), Shape::Line, &self.series, &values)
    }
}

fn largest_magnitude(series: &Series) -> f64 {
    series.known().map(f64::abs).fold(0.0, f64::max)
}
