//! The model as the page describes it: its presets, its sliders and their values.

use super::measures::{Offer, offers};
use super::names::is_proportion;
use crate::catalogue::{Entry, Preset};
use crate::link::{Link, keys};
use crate::scenario::{Scenario, default_range, main_inputs};
use denguelab_core::{Input, Instance};
use denguelab_words::tr;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// A model or a preset to choose.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Choice {
    pub id: String,
    pub title: String,
    /// A model's first author and year, or what to look for in a preset.
    pub remark: String,
    /// The view that it is best seen in, if it has one.
    pub view: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Section {
    Main,
    /// Parameters that matter only in the Space view.
    Space,
    Parameters,
    Start,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Control {
    pub name: String,
    pub key: String,
    pub label: Option<String>,
    pub unit: Option<String>,
    pub range: (f64, f64),
    pub step: Option<f64>,
    pub section: Section,
    pub is_initial: bool,
    /// Whether it is shown as a percentage.
    pub is_proportion: bool,
    /// The index in [`ModelDescription::families`] of the family that it belongs to.
    pub family: Option<usize>,
}

/// A control's value, and the one that it would have if the link left it alone.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setting {
    pub value: f64,
    pub default: f64,
}

/// The sheet: a description of a scenario's model and controls, which stays the same while a slider
/// moves.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ModelDescription {
    pub id: String,
    pub edited: bool,
    pub title: String,
    /// The authors and year of each work that it cites.
    pub sources: Vec<String>,
    pub text: String,
    pub proportions: bool,
    pub presets: Vec<Choice>,
    pub preset: Option<Choice>,
    pub preset_query: String,
    /// The view that a link with nothing but this model and preset opens, unless that is the first.
    pub first_view: Option<String>,
    pub default_days: f64,
    pub controls: Vec<Control>,
    /// Each sets all the elements of one name. Their settings follow those of the controls.
    pub families: Vec<Control>,
    pub offers: Vec<Offer>,
}

pub fn model_choice(entry: &Entry) -> Choice {
    let citations: Vec<&str> = entry.quoted_after("cite").collect();
    let source = match citations[..] {
        [citation] => first_author_and_year(citation),
        _ => None,
    };
    Choice {
        id: entry.id.into(),
        title: entry.title().into(),
        remark: source.unwrap_or_default(),
        view: entry.first_view().map(str::to_owned),
    }
}

pub fn preset_choice(preset: Preset) -> Choice {
    let view = Link::parse(preset.query).get(keys::VIEW).map(str::to_owned);
    Choice {
        id: preset.id.into(),
        title: preset.title.into(),
        remark: preset.look_for.into(),
        view,
    }
}

/// `Smith 2020`, from a citation such as `Smith, Jones and Lee (2020) Title`.
fn first_author_and_year(citation: &str) -> Option<String> {
    let (authors, rest) = citation.split_once(" (")?;
    let first_author = authors.split([' ', ',']).next().unwrap_or(authors);
    let year = rest.split(')').next().unwrap_or(rest);
    Some(format!("{first_author} {year}"))
}

/// The model's description (the sheet), with a setting for each of its controls and then for each
/// of its families.
pub fn describe(scenario: &Scenario) -> (ModelDescription, Vec<Setting>) {
    let model = scenario.model();
    let inputs = scenario.ranked_inputs();
    let preset_instance = scenario.preset_instance().ok();
    let mut controls = input_controls(scenario, &inputs, preset_instance.as_ref());
    let mut settings = input_settings(scenario, &inputs);

    let mut families = Vec::new();
    for members in family_ranges(scenario, &inputs, &controls) {
        let member_inputs = &inputs[members.clone()];
        let member_controls = &mut controls[members.clone()];
        let Some(family) = family_control(scenario, member_inputs[0], member_controls) else {
            continue;
        };
        for control in member_controls {
            control.family = Some(families.len());
        }
        families.push(family);
        settings.push(family_setting(scenario, member_inputs, &settings[members]));
    }

    let sources = model
        .citations()
        .iter()
        .filter_map(|citation| citation.split_inclusive(')').next())
        .map(str::to_owned)
        .collect();
    let presets = scenario.entry().presets();
    let sheet = ModelDescription {
        id: scenario.entry().id.into(),
        edited: scenario.is_edited(),
        title: model.title().unwrap_or(tr!("Untitled model")).into(),
        sources,
        text: model.text().into(),
        proportions: model.proportions(),
        presets: presets.into_iter().map(preset_choice).collect(),
        preset: scenario.preset().map(preset_choice),
        preset_query: scenario.preset_query().into(),
        first_view: first_view(scenario),
        default_days: scenario.default_days(),
        controls,
        families,
        offers: preset_instance.map_or_else(Vec::new, |instance| offers(scenario, &instance)),
    };
    (sheet, settings)
}

fn first_view(scenario: &Scenario) -> Option<String> {
    match scenario.preset() {
        _ if scenario.is_edited() => None,
        Some(preset) => preset_choice(preset).view,
        None => scenario.entry().first_view().map(str::to_owned),
    }
}

/// A control for each input. One with no declared range gets it from its value in the preset.
fn input_controls(
    scenario: &Scenario,
    inputs: &[Input],
    preset_instance: Option<&Instance<'_>>,
) -> Vec<Control> {
    let model = scenario.model();
    let main = main_inputs(model);
    let spatial = model.spatial_parameters();
    let mut controls = Vec::new();
    for &input in inputs {
        let quantity = model.input(input);
        let is_initial = matches!(input, Input::Initial(_));
        let section = if main.contains(&input) {
            Section::Main
        } else if is_initial {
            Section::Start
        } else if spatial.contains(&input) {
            Section::Space
        } else {
            Section::Parameters
        };
        let preset_value = preset_instance.map_or(0.0, |instance| instance.value(input));
        controls.push(Control {
            name: quantity.name.clone(),
            key: keys::for_name(&quantity.name),
            label: quantity.label.clone(),
            unit: quantity.unit.clone(),
            range: quantity
                .range
                .unwrap_or_else(|| default_range(preset_value)),
            step: quantity.step,
            section,
            is_initial,
            is_proportion: is_proportion(quantity),
            family: None,
        });
    }
    controls
}

/// A setting for each input.
///
/// If a change leaves the model without values, the preset's stand in, so that the sliders keep
/// working and the change can be undone.
fn input_settings(scenario: &Scenario, inputs: &[Input]) -> Vec<Setting> {
    let current = scenario.instance().or_else(|_| scenario.preset_instance());
    let mut settings = Vec::new();
    for &input in inputs {
        if let Some(value) = scenario.changed_value(input) {
            let default = value_without_change(scenario, input);
            settings.push(Setting { value, default });
        } else {
            let value = current
                .as_ref()
                .map_or(f64::NAN, |instance| instance.value(input));
            settings.push(Setting {
                value,
                default: value,
            });
        }
    }
    settings
}

/// The value that an input would have if the link did not set it by name.
fn value_without_change(scenario: &Scenario, input: Input) -> f64 {
    if let Some(value) = scenario.family_value(input) {
        return value;
    }
    scenario
        .instance_keeping(|other| other != input)
        .map_or(f64::NAN, |instance| instance.value(input))
}

/// The ranges of two or more neighbouring inputs that share a family and a section.
fn family_ranges(scenario: &Scenario, inputs: &[Input], controls: &[Control]) -> Vec<Range<usize>> {
    let family_of = |index: usize| scenario.model().input(inputs[index]).family();
    let mut ranges = Vec::new();
    let mut start = 0;
    for end in 1..=inputs.len() {
        let continues = end < inputs.len()
            && family_of(end) == family_of(start)
            && controls[end].section == controls[start].section;
        if continues {
            continue;
        }
        if end - start > 1 {
            ranges.push(start..end);
        }
        start = end;
    }
    ranges
}

/// One control for all the elements of a family, whose range covers all of theirs.
/// `None` unless they are elements of a family that a link can set by its bare name.
fn family_control(scenario: &Scenario, first_input: Input, members: &[Control]) -> Option<Control> {
    let model = scenario.model();
    let element = model.input(first_input).element.as_ref()?;
    if model.inputs_of_family(&element.family).is_empty() {
        return None;
    }
    let (mut lowest, mut highest) = members[0].range;
    for member in &members[1..] {
        let (low, high) = member.range;
        lowest = lowest.min(low);
        highest = highest.max(high);
    }
    Some(Control {
        name: element.family.clone(),
        key: keys::for_name(&element.family),
        label: element.family_label.clone(),
        range: (lowest, highest),
        ..members[0].clone()
    })
}

/// The mean of the elements' values, and their mean if the link set none of them.
fn family_setting(scenario: &Scenario, elements: &[Input], settings: &[Setting]) -> Setting {
    let values: Vec<f64> = settings.iter().map(|setting| setting.value).collect();
    let value = shifted_mean(&values);
    let is_changed = scenario
        .changes()
        .iter()
        .any(|(input, _)| elements.contains(input));
    let mut default = value;
    if is_changed
        && let Ok(unchanged) = scenario.instance_keeping(|input| !elements.contains(&input))
    {
        let defaults: Vec<f64> = elements
            .iter()
            .map(|&input| unchanged.value(input))
            .collect();
        default = shifted_mean(&defaults);
    }
    Setting { value, default }
}

/// The mean, computed from differences to the first value so that it is exact if all are equal.
fn shifted_mean(values: &[f64]) -> f64 {
    let first = values[0];
    let total_difference: f64 = values.iter().map(|value| value - first).sum();
    first + total_difference / values.len() as f64
}
