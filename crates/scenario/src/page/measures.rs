//! The control measures as the page shows them: each with a labelled slider for its strength.

use super::names::{listed, measure_objects, measure_title};
use crate::link::{Link, write_number};
use crate::scenario::{Scenario, default_compartment};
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
    /// The keys after `measure.N.`, with their values. An offer that the model declares needs none.
    pub details: Vec<(String, String)>,
}

/// How a measure's size is shown.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum SizeDisplay {
    /// A factor below 1, as the percentage that it takes away.
    Cut,
    /// A factor above 1, as the percentage that it adds.
    Rise,
    Factor,
    Share,
    Number,
}

impl SizeDisplay {
    /// The key after `measure.N.` that holds the size.
    pub fn detail(self) -> &'static str {
        match self {
            Self::Share => "share",
            Self::Number => "number",
            _ => "by",
        }
    }

    /// The number shown is `offset + factor * size`.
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

/// The description of a measure's slider, which stays the same while it moves.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Strength {
    pub label: String,
    pub gauge: SizeDisplay,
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
    /// The measure's first day, unless a trigger decides it.
    pub start: Option<f64>,
    pub length: Option<f64>,
    pub is_scaling: bool,
    /// The days after which it comes again, and how often it acts in all.
    pub interval: Option<f64>,
    pub times: Option<f64>,
}

impl Offer {
    fn new(title: &str, kind: &str, details: &[(&str, &str)]) -> Self {
        Self {
            title: title.into(),
            kind: kind.into(),
            details: details
                .iter()
                .map(|&(detail, value)| (detail.into(), value.into()))
                .collect(),
        }
    }
}

/// The model's ready-made measures, then an example of each kind that the user sets up.
pub fn offers(scenario: &Scenario, instance: &Instance<'_>) -> Vec<Offer> {
    let model = scenario.model();
    let ready_made = instance.offers();
    let mut offers: Vec<Offer> = ready_made
        .iter()
        .map(|measure| Offer::new(measure.title(), &measure.name, &[]))
        .collect();
    offers.extend(scaling_offer(scenario));
    offers.push(move_offer(model));
    if !ready_made.iter().any(|measure| measure.name == "add") {
        offers.push(addition_offer(model));
    }
    offers
}

/// Halves the first parameter, if the model has any.
fn scaling_offer(scenario: &Scenario) -> Option<Offer> {
    let parameter = scenario
        .ranked_inputs()
        .into_iter()
        .find(|input| matches!(input, Input::Parameter(_)))?;
    let name = &scenario.model().input(parameter).name;
    Some(Offer::new(
        tr!("Scale a parameter"),
        "scale",
        &[("of", name), ("by", "0.5")],
    ))
}

/// Moves half of the first uninfected compartment of the first group to its last, as from S to R.
fn move_offer(model: &Model) -> Offer {
    let uninfected: Vec<usize> = model.groups()[0]
        .compartments()
        .filter(|&compartment| !model.is_infected(compartment))
        .collect();
    let from = &model.column(uninfected.first().copied().unwrap_or(0)).name;
    let to = match uninfected[..] {
        [_, .., last] => model.column(last).name.as_str(),
        _ => "-",
    };
    let details = [("of", from.as_str()), ("to", to), ("share", "0.5")];
    Offer::new(tr!("Move individuals"), "move", &details)
}

/// Adds a few infectious people.
fn addition_offer(model: &Model) -> Offer {
    let to = &model.column(default_compartment(model)).name;
    let number = write_number(default_addition(model));
    Offer::new(
        tr!("Add individuals"),
        "add",
        &[("to", to), ("number", &number)],
    )
}

fn default_addition(model: &Model) -> f64 {
    if model.proportions() { 0.01 } else { 10.0 }
}

/// The day on which a measure starts, unless a trigger decides that.
pub fn start_day(measure: &Measure) -> Option<f64> {
    match measure.start {
        (Start::Day, day) => Some(day),
        _ => None,
    }
}

/// The days for which a measure acts each time, if it ends.
pub fn duration(measure: &Measure) -> Option<f64> {
    measure.length(start_day(measure).unwrap_or(0.0))
}

/// A control for each of the link's measures.
pub fn controls(scenario: &Scenario, instance: &Instance<'_>) -> Vec<MeasureControl> {
    let mut controls = Vec::new();
    for (key, measure) in scenario.measures() {
        let mut strength = strength(instance, measure);
        if let Some(size) = size_in_preset(scenario, key, measure, strength.gauge) {
            strength.offered = Some(size);
        }
        controls.push(MeasureControl {
            key: (*key).into(),
            title: measure_title(scenario.model(), measure),
            strength,
            size: measure.size,
            start: start_day(measure),
            length: duration(measure),
            is_scaling: measure.action.route().is_none(),
            interval: measure.interval(),
            times: measure.times,
        });
    }
    controls
}

/// The size that the preset gives a measure, if it has the same measure under this key.
fn size_in_preset(
    scenario: &Scenario,
    key: &str,
    measure: &Measure,
    gauge: SizeDisplay,
) -> Option<f64> {
    let preset = Link::parse(scenario.preset_query());
    if preset.get(key) != Some(&measure.name) {
        return None;
    }
    let size_key = format!("{key}.{}", gauge.detail());
    preset.get(&size_key)?.parse().ok()
}

/// Describes the slider for a measure's size.
pub fn strength(instance: &Instance<'_>, measure: &Measure) -> Strength {
    // An offer's label and size apply only while the link leaves its action unchanged.
    let offer = instance
        .offers()
        .into_iter()
        .find(|offer| offer.name == measure.name && offer.action == measure.action);
    let offered = offer.as_ref().map(|offer| offer.size);
    let gauge = match (&measure.action, offered) {
        (Action::Scale(_), Some(..1.0)) => SizeDisplay::Cut,
        (Action::Scale(_), Some(_)) => SizeDisplay::Rise,
        (Action::Scale(_), None) => SizeDisplay::Factor,
        (Action::MoveNumber(..) | Action::Add(_), _) => SizeDisplay::Number,
        _ => SizeDisplay::Share,
    };
    let label = offer
        .and_then(|offer| offer.strength_label)
        .unwrap_or_else(|| default_label(instance.model(), measure, gauge));
    Strength {
        label,
        gauge,
        most: slider_end(instance, &measure.action, offered),
        offered,
    }
}

/// The highest value of the slider, in the unit of its gauge.
fn slider_end(instance: &Instance<'_>, action: &Action, offered_size: Option<f64>) -> f64 {
    match (action, offered_size) {
        (Action::Scale(_), Some(..1.0)) => 95.0,
        (Action::Scale(_), Some(factor)) => (300.0 * (factor - 1.0)).max(100.0),
        (Action::Scale(_), None) => 3.0,
        (&Action::MoveNumber(from, _), size) => instance.initial()[from].max(size.unwrap_or(1.0)),
        (Action::Add(_), Some(size)) => 3.0 * size,
        (Action::Add(_), None) => 10.0 * default_addition(instance.model()),
        _ => 100.0,
    }
}

fn default_label(model: &Model, measure: &Measure, gauge: SizeDisplay) -> String {
    let objects = listed(&measure_objects(model, measure));
    match gauge {
        SizeDisplay::Cut => say!("{objects}: reduced by"),
        SizeDisplay::Rise => say!("{objects}: raised by"),
        SizeDisplay::Factor => say!("{objects}: multiplied by"),
        _ if matches!(measure.action, Action::Set { .. }) => {
            tr!("Proportion of the change that is made").into()
        }
        SizeDisplay::Share => say!("{objects}: proportion reached"),
        SizeDisplay::Number if matches!(measure.action, Action::Add(_)) => {
            say!("{objects}: number added")
        }
        SizeDisplay::Number => say!("{objects}: number reached"),
    }
}
