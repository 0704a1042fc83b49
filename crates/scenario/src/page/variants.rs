//! The runs that are drawn together, each named by what sets it apart from the others.

use super::measures::{duration, start_day, strength};
use super::names::{is_proportion, measure_title, short_name, value_text};
use crate::link::keys;
use crate::scenario::Scenario;
use denguelab_core::control::Measure;
use denguelab_core::{Failure, Input, Instance, figure};
use denguelab_words::{say, tr};
use serde::{Deserialize, Serialize};

/// The most values that a run's name lists.
const NAMED_VALUES: usize = 2;

/// Why a run is drawn.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Role {
    Present,
    /// A pinned run, with its key.
    Pin(String),
    /// A run with one of the values in `compare.values`.
    Value(f64),
    OneMeasure,
    NoMeasures,
}

pub struct Variant<'a> {
    pub role: Role,
    pub instance: Instance<'a>,
    /// The scenario that this variant is, or is derived from.
    scenario: &'a Scenario,
}

/// The runs to draw, with the present one first. One whose values cannot be computed is left out
/// and reported to `on_failure`.
pub fn variants<'a>(
    scenario: &'a Scenario,
    instance: &Instance<'a>,
    on_failure: &mut dyn FnMut(Role, Failure),
) -> Result<Vec<Variant<'a>>, Failure> {
    let mut variants = Vec::new();
    let mut add = |role: Role, scenario: &'a Scenario, instance: Result<Instance<'a>, Failure>| {
        match instance {
            Ok(instance) => variants.push(Variant {
                role,
                instance,
                scenario,
            }),
            Err(failure) => on_failure(role, failure),
        }
    };
    add(Role::Present, scenario, Ok(instance.clone()));
    if let Some(input) = scenario.settings().input(keys::COMPARE_NAME) {
        let values = scenario.settings().numbers(keys::COMPARE_VALUES);
        for (index, &value) in values.iter().enumerate() {
            let is_repeat = value == instance.value(input) || values[..index].contains(&value);
            if !is_repeat {
                add(Role::Value(value), scenario, instance.with(input, value));
            }
        }
    }
    for (key, pinned) in scenario.pins() {
        add(Role::Pin((*key).into()), pinned, pinned.instance());
    }
    if instance.measures().len() > 1 {
        for with_one_measure in instance.each_measure_alone()? {
            add(Role::OneMeasure, scenario, Ok(with_one_measure));
        }
    }
    if !instance.measures().is_empty() {
        add(Role::NoMeasures, scenario, Ok(instance.without_measures()));
    }
    Ok(variants)
}

/// A distinct name for each variant, made of the values and measures in which they differ.
pub fn variant_names(variants: &[Variant<'_>]) -> Vec<String> {
    let present = &variants[0];
    let inputs = differing_inputs(variants);
    let measures_differ = variants
        .iter()
        .any(|variant| variant.instance.measures() != present.instance.measures());
    let all_measures: Vec<&Measure> = variants
        .iter()
        .flat_map(|variant| variant.instance.measures())
        .collect();
    let mut names: Vec<String> = Vec::new();
    for variant in variants {
        let mut parts = describe_values(variant, &inputs, variants);
        if measures_differ {
            parts.push(describe_measures(variant, &all_measures));
        }
        let description = parts.join(", ");
        let mut name = match &variant.role {
            Role::Present if description.is_empty() => tr!("This run").into(),
            Role::Pin(_) if is_same_run(&variant.instance, &present.instance) => {
                tr!("Pinned: now move a slider").into()
            }
            _ => description,
        };
        if names.contains(&name) {
            name = format!("{name} ({})", names.len() + 1);
        }
        names.push(name);
    }
    names
}

fn is_same_run(first: &Instance<'_>, second: &Instance<'_>) -> bool {
    first.parameters() == second.parameters()
        && first.initial() == second.initial()
        && first.measures() == second.measures()
}

/// The inputs that differ between the variants, in the order of their sliders. Those that differ
/// only because they are computed from others are left out.
fn differing_inputs(variants: &[Variant<'_>]) -> Vec<Input> {
    let present = &variants[0];
    let compared = present.scenario.settings().input(keys::COMPARE_NAME);
    let assigned: Vec<Input> = variants
        .iter()
        .flat_map(|variant| variant.scenario.assigned_inputs())
        .chain(compared)
        .collect();
    let differs = |input: Input| {
        let present_value = present.instance.value(input);
        variants
            .iter()
            .any(|variant| variant.instance.value(input) != present_value)
    };
    let mut inputs = present.scenario.ranked_inputs();
    inputs.retain(|&input| assigned.contains(&input) && differs(input));
    inputs
}

/// The variant's first few values of `inputs`, or its preset if there are many and presets differ.
fn describe_values(
    variant: &Variant<'_>,
    inputs: &[Input],
    variants: &[Variant<'_>],
) -> Vec<String> {
    let has_many_inputs = inputs.len() > NAMED_VALUES;
    let preset = variant.scenario.preset();
    if has_many_inputs
        && variants
            .iter()
            .any(|other| other.scenario.preset() != preset)
    {
        return vec![describe_preset(variant)];
    }
    let mut parts = Vec::new();
    for &input in inputs.iter().take(NAMED_VALUES) {
        let quantity = variant.instance.model().input(input);
        let name = short_name(&quantity.name, quantity.label.as_deref());
        let value = value_text(variant.instance.value(input), is_proportion(quantity));
        parts.push(format!("{name} = {value}"));
    }
    if has_many_inputs {
        parts.push("…".into());
    }
    parts
}

fn describe_preset(variant: &Variant<'_>) -> String {
    let preset = variant.scenario.preset();
    let title = preset.map_or(tr!("Default values"), |preset| preset.title);
    let is_changed =
        !variant.scenario.changes().is_empty() || matches!(variant.role, Role::Value(_));
    if is_changed {
        say!("Changed from: {title}")
    } else {
        title.into()
    }
}

fn describe_measures(variant: &Variant<'_>, all_measures: &[&Measure]) -> String {
    let measures = variant.instance.measures();
    if measures.is_empty() {
        return tr!("No measures").into();
    }
    let names: Vec<String> = measures
        .iter()
        .map(|measure| measure_name(&variant.instance, measure, all_measures))
        .collect();
    names.join(" + ")
}

/// A measure's title, with its size, start and duration where others of that title differ in them.
pub fn measure_name(
    instance: &Instance<'_>,
    measure: &Measure,
    all_measures: &[&Measure],
) -> String {
    let mut name = measure_title(instance.model(), measure);
    let mut sizes_differ = false;
    let mut starts_differ = false;
    let mut durations_differ = false;
    for other in all_measures {
        if measure_title(instance.model(), other) == name {
            sizes_differ |= other.size != measure.size;
            starts_differ |= other.start != measure.start;
            durations_differ |= duration(other) != duration(measure);
        }
    }
    if sizes_differ {
        let gauge = strength(instance, measure).gauge;
        let (offset, factor) = gauge.offset_and_factor();
        let size = figure(offset + factor * measure.size, 3);
        let unit = gauge.unit().unwrap_or_default();
        name = format!("{name} {size}{unit}");
    }
    let start = start_day(measure).filter(|_| starts_differ);
    let length = duration(measure).filter(|_| durations_differ);
    match (start, length) {
        (Some(day), Some(1.0)) => say!("{name} from day {} for 1 day", figure(day, 4)),
        (None, Some(1.0)) => say!("{name} for 1 day"),
        (Some(day), Some(days)) => say!(
            "{name} from day {} for {} days",
            figure(day, 4),
            figure(days, 4)
        ),
        (Some(day), None) => say!("{name} from day {}", figure(day, 4)),
        (None, Some(days)) => say!("{name} for {} days", figure(days, 4)),
        (None, None) => name,
    }
}
