//! The runs that are drawn together, each named by what sets it apart from the others.

use super::measures::strength;
use super::names::{measure_title, short_name};
use crate::link::keys;
use crate::scenario::Scenario;
use denguelab_core::control::{Measure, Start};
use denguelab_core::{Failure, Input, Instance, figure};
use denguelab_words::{say, tr};
use serde::{Deserialize, Serialize};

/// Differing values that a name holds.
const NAMED_VALUES: usize = 2;

/// Why a run is drawn.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Role {
    Present,
    /// With its key.
    Pin(String),
    /// One of `compare.values`.
    Value(f64),
    OneMeasure,
    NoMeasures,
}

pub struct Variant<'a> {
    pub role: Role,
    pub instance: Instance<'a>,
    /// The scenario that it is, or is derived from.
    scenario: &'a Scenario,
}

/// The present run first. One that has no values is told to `refuse`, with its role.
pub fn variants<'a>(
    scenario: &'a Scenario,
    instance: &Instance<'a>,
    refuse: &mut dyn FnMut(Role, Failure),
) -> Result<Vec<Variant<'a>>, Failure> {
    let mut all = Vec::new();
    let mut add = |role: Role, scenario: &'a Scenario, instance: Result<Instance<'a>, Failure>| {
        match instance {
            Ok(instance) => all.push(Variant {
                role,
                instance,
                scenario,
            }),
            Err(failure) => refuse(role, failure),
        }
    };
    add(Role::Present, scenario, Ok(instance.clone()));
    if let Some(input) = scenario.settings().input(keys::COMPARE_NAME) {
        let values = scenario.settings().numbers(keys::COMPARE_VALUES);
        for (place, &value) in values.iter().enumerate() {
            if value != instance.value(input) && !values[..place].contains(&value) {
                add(Role::Value(value), scenario, instance.with(input, value));
            }
        }
    }
    scenario
        .pins()
        .iter()
        .for_each(|(key, pinned)| add(Role::Pin((*key).into()), pinned, pinned.instance()));
    if instance.measures().len() > 1 {
        instance
            .each_measure_alone()?
            .into_iter()
            .for_each(|alone| add(Role::OneMeasure, scenario, Ok(alone)));
    }
    if !instance.measures().is_empty() {
        add(Role::NoMeasures, scenario, Ok(instance.without_measures()));
    }
    Ok(all)
}

/// No two are the same.
pub fn names(variants: &[Variant<'_>]) -> Vec<String> {
    let inputs = differing_inputs(variants);
    let measures_differ = variants
        .iter()
        .any(|own| own.instance.measures() != variants[0].instance.measures());
    let all_measures: Vec<&Measure> = variants
        .iter()
        .flat_map(|own| own.instance.measures())
        .collect();
    let mut names: Vec<String> = Vec::new();
    for variant in variants {
        let measures = measures_differ.then(|| measure_names(variant, &all_measures));
        let name = value_names(variant, &inputs, variants)
            .into_iter()
            .chain(measures)
            .collect::<Vec<_>>()
            .join(", ");
        let name = match &variant.role {
            Role::Present if name.is_empty() => tr!("This run").into(),
            Role::Pin(_) if is_same_run(variant, &variants[0]) => {
                tr!("Pinned: now move a slider").into()
            }
            _ => name,
        };
        names.push(if names.contains(&name) {
            format!("{name} ({})", names.len() + 1)
        } else {
            name
        });
    }
    names
}

fn is_same_run(
    Variant { instance: own, .. }: &Variant<'_>,
    Variant {
        instance: other, ..
    }: &Variant<'_>,
) -> bool {
    (own.parameters(), own.initial(), own.measures())
        == (other.parameters(), other.initial(), other.measures())
}

/// Those that were set, in the order of their sliders. What only follows from them would say nothing new.
fn differing_inputs(variants: &[Variant<'_>]) -> Vec<Input> {
    let present = &variants[0];
    let compared = present.scenario.settings().input(keys::COMPARE_NAME);
    let set: Vec<Input> = variants
        .iter()
        .flat_map(|own| own.scenario.inputs_set())
        .chain(compared)
        .collect();
    let differs = |&input: &Input| {
        variants
            .iter()
            .any(|own| own.instance.value(input) != present.instance.value(input))
    };
    present
        .scenario
        .ranked_inputs()
        .into_iter()
        .filter(|input| set.contains(input))
        .filter(differs)
        .collect()
}

fn value_names(variant: &Variant<'_>, inputs: &[Input], all: &[Variant<'_>]) -> Vec<String> {
    let preset = variant.scenario.preset();
    if inputs.len() > NAMED_VALUES && all.iter().any(|other| other.scenario.preset() != preset) {
        let title = preset.map_or(tr!("Default values"), |preset| preset.title);
        let is_changed =
            !variant.scenario.changes().is_empty() || matches!(variant.role, Role::Value(_));
        return vec![if is_changed {
            say!("Changed from: {title}")
        } else {
            title.into()
        }];
    }
    let name = |&input: &Input| {
        let quantity = variant.instance.model().input(input);
        let value = figure(variant.instance.value(input), 4);
        format!(
            "{} = {value}",
            short_name(&quantity.name, quantity.label.as_deref())
        )
    };
    inputs
        .iter()
        .take(NAMED_VALUES)
        .map(name)
        .chain((inputs.len() > NAMED_VALUES).then(|| "…".into()))
        .collect()
}

fn measure_names(Variant { instance, role, .. }: &Variant<'_>, all: &[&Measure]) -> String {
    match instance.measures() {
        [] => tr!("No measures").into(),
        [_, _, ..] if *role == Role::Present => tr!("All together").into(),
        measures => measures
            .iter()
            .map(|own| measure_name(instance, own, all))
            .collect::<Vec<_>>()
            .join(" + "),
    }
}

/// Its title, and whatever differs among the measures of that title.
pub fn measure_name(instance: &Instance<'_>, measure: &Measure, all: &[&Measure]) -> String {
    let mut name = measure_title(instance.model(), measure);
    let twins: Vec<&&Measure> = all
        .iter()
        .filter(|other| measure_title(instance.model(), other) == name)
        .collect();
    if twins.iter().any(|other| other.size != measure.size) {
        let gauge = strength(instance, measure).gauge;
        let (offset, factor) = gauge.offset_and_factor();
        name += &format!(
            " {}{}",
            figure(offset + factor * measure.size, 3),
            gauge.unit().unwrap_or_default()
        );
    }
    if measure.start.0 == Start::Day && twins.iter().any(|other| other.start != measure.start) {
        name = say!("{name} from day {}", figure(measure.start.1, 4));
    }
    let length = |own: &Measure| {
        own.length(if own.start.0 == Start::Day {
            own.start.1
        } else {
            0.0
        })
    };
    match length(measure).filter(|_| twins.iter().any(|other| length(other) != length(measure))) {
        Some(days) => say!("{name} for {} days", figure(days, 4)),
        None => name,
    }
}
