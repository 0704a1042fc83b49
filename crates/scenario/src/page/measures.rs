//! The control measures as the page handles them: each with a slider for its strength, in its own words.

use super::names::{listed, measure_objects, measure_title};
use crate::link::{Link, write_number};
use crate::scenario::{Scenario, usual_compartment};
use denguelab_core::control::{Action, Measure, Start};
use denguelab_core::{Input, Instance, Model};
use denguelab_words::{say, tr};
use serde::{Deserialize, Serialize};

/// A measure that one press adds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Offer {
    pub title: String,
    /// The value of `measure.N`.
    pub kind: String,
    /// The keys after `measure.N.`, with their values. The model's own offers need none.
    pub details: Vec<(String, String)>,
}

/// How a measure's size is shown.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Gauge {
    /// A factor below 1, as the percentage that it takes away.
    Cut,
    /// A factor above 1, as the percentage that it adds.
    Rise,
    Factor,
    Share,
    Number,
}

impl Gauge {
    /// The key after `measure.N.` that holds the size.
    pub fn detail(self) -> &'static str {
        match self {
            Self::Share => "share",
            Self::Number => "number",
            _ => "by",
        }
    }

    /// What is shown is the first of these plus the second times the size.
    pub fn offset_and_factor(self) -> (f64, f64) {
        match self {
            Self::Cut => (100.0, -100.0),
            Self::Rise => (-100.0, 100.0),
            Self::Share => (0.0, 100.0),
            Self::Factor | Self::Number => (0.0, 1.0),
        }
    }

    pub fn unit(self) -> Option<&'static str> {
        match self {
            Self::Factor => Some("×"),
            Self::Number => None,
            _ => Some("%"),
        }
    }
}

/// All of a measure's slider that stays the same while it moves.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Strength {
    pub label: String,
    pub gauge: Gauge,
    /// The end of the slider, as it is shown.
    pub most: f64,
    /// The size that the model offers, if it does.
    pub offered: Option<f64>,
}

/// One of the link's measures.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MeasureControl {
    /// `measure.N`.
    pub key: String,
    pub title: String,
    pub strength: Strength,
    pub size: f64,
    /// Its first day, unless a trigger decides that.
    pub start: Option<f64>,
    pub length: Option<f64>,
    pub is_scaling: bool,
    /// The days after which it comes again, and how often it acts in all.
    pub interval: Option<f64>,
    pub times: Option<f64>,
}

/// The model's ready-made measures, then the kinds that the user sets up.
pub fn offers(scenario: &Scenario, instance: &Instance<'_>) -> Vec<Offer> {
    let model = scenario.model();
    let offer = |title: &str, kind: &str, details: &[(&str, &str)]| Offer {
        title: title.into(),
        kind: kind.into(),
        details: details
            .iter()
            .map(|&(detail, value)| (detail.into(), value.into()))
            .collect(),
    };
    let ready = instance
        .offers()
        .into_iter()
        .map(|own| offer(own.title(), &own.name, &[]));
    let parameter = scenario
        .ranked_inputs()
        .into_iter()
        .find(|input| matches!(input, Input::Parameter(_)));
    let scale = parameter.map(|input| {
        offer(
            tr!("Scale a parameter"),
            "scale",
            &[("of", &model.input(input).name), ("by", "0.5")],
        )
    });
    let healthy: Vec<usize> = model.groups()[0]
        .compartments()
        .filter(|&own| !model.is_infected(own))
        .collect();
    let to = healthy
        .last()
        .filter(|_| healthy.len() > 1)
        .map_or("-", |&to| &model.column(to).name);
    let from = &model.column(healthy.first().copied().unwrap_or(0)).name;
    let mover = offer(
        tr!("Move individuals"),
        "move",
        &[("of", from), ("to", to), ("share", "0.5")],
    );
    let added = write_number(usual_addition(model));
    let target = &model.column(usual_compartment(model)).name;
    let adder = offer(
        tr!("Add individuals"),
        "add",
        &[("to", target), ("number", &added)],
    );
    let has_own_add = instance.offers().iter().any(|own| own.name == "add");
    ready
        .chain(scale)
        .chain([mover])
        .chain((!has_own_add).then_some(adder))
        .collect()
}

fn usual_addition(model: &Model) -> f64 {
    if model.proportions() { 0.01 } else { 10.0 }
}

pub fn controls(scenario: &Scenario, instance: &Instance<'_>) -> Vec<MeasureControl> {
    let control = |(key, measure): &(&str, Measure)| {
        let start = (measure.start.0 == Start::Day).then_some(measure.start.1);
        let mut strength = strength(instance, measure);
        let of_preset = Link::parse(scenario.preset().map_or("", |preset| preset.query));
        let is_of_preset = of_preset.get(key) == Some(&measure.name);
        let size = of_preset
            .get(&format!("{key}.{}", strength.gauge.detail()))
            .filter(|_| is_of_preset);
        strength.offered = size.and_then(|size| size.parse().ok()).or(strength.offered);
        MeasureControl {
            key: (*key).into(),
            title: measure_title(scenario.model(), measure),
            strength,
            size: measure.size,
            start,
            length: measure.length(start.unwrap_or(0.0)),
            is_scaling: matches!(measure.action, Action::Scale(_)),
            interval: measure.interval(),
            times: measure.times,
        }
    };
    scenario.measures().iter().map(control).collect()
}

pub fn strength(instance: &Instance<'_>, measure: &Measure) -> Strength {
    // An offer's words and size hold only while the link leaves its action alone.
    let offer = instance
        .offers()
        .into_iter()
        .find(|own| own.name == measure.name && own.action == measure.action);
    let offered = offer.as_ref().map(|own| own.size);
    let (gauge, most) = match (&measure.action, offered) {
        (Action::Scale(_), Some(..1.0)) => (Gauge::Cut, 95.0),
        (Action::Scale(_), Some(factor)) => (Gauge::Rise, (300.0 * (factor - 1.0)).max(100.0)),
        (Action::Scale(_), None) => (Gauge::Factor, 3.0),
        (&Action::MoveNumber(from, _), _) => (
            Gauge::Number,
            instance.initial()[from].max(offered.unwrap_or(1.0)),
        ),
        (Action::Add(_), size) => (
            Gauge::Number,
            size.map_or(10.0 * usual_addition(instance.model()), |size| 3.0 * size),
        ),
        _ => (Gauge::Share, 100.0),
    };
    let label = offer
        .and_then(|own| own.strength_label)
        .unwrap_or_else(|| usual_label(instance.model(), measure, gauge));
    Strength {
        label,
        gauge,
        most,
        offered,
    }
}

fn usual_label(model: &Model, measure: &Measure, gauge: Gauge) -> String {
    let objects = listed(&measure_objects(model, measure));
    match gauge {
        Gauge::Cut => say!("{objects}: cut by"),
        Gauge::Rise => say!("{objects}: raised by"),
        Gauge::Factor => say!("{objects}: multiplied by"),
        Gauge::Share => say!("{objects}: share reached"),
        Gauge::Number if matches!(measure.action, Action::Add(_)) => {
            say!("{objects}: number added")
        }
        Gauge::Number => say!("{objects}: number reached"),
    }
}
