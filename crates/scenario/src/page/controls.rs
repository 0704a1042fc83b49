//! The model as the page describes it: its presets, its sliders and their values.

use super::measures::{Offer, offers};
use crate::catalogue::{Entry, Preset};
use crate::link::{Link, keys};
use crate::scenario::{Scenario, main_inputs, range_round};
use denguelab_core::Input;
use denguelab_words::tr;
use serde::{Deserialize, Serialize};

/// A model or a preset to choose.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Choice {
    pub id: String,
    pub title: String,
    /// A model's first author and year, or what to look for in a preset.
    pub remark: String,
    /// The view that a preset is best seen in, if it has one.
    pub view: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Section {
    Main,
    /// Those that matter only in the Space view.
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
    /// The place among the sheet's families of the one that it belongs to.
    pub family: Option<usize>,
}

/// A control's value, and the one that it would have if the link left it alone.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setting {
    pub value: f64,
    pub default: f64,
}

/// All that stays the same while a slider moves.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sheet {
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
    pub default_days: f64,
    pub controls: Vec<Control>,
    /// Each sets all the elements of one name. Their settings follow those of the controls.
    pub families: Vec<Control>,
    pub offers: Vec<Offer>,
}

pub fn model_choice(entry: &Entry) -> Choice {
    let source = match entry.model().citations() {
        [only] => only.split_once(" (").map(|(authors, rest)| {
            format!(
                "{} {}",
                authors.split([' ', ',']).next().unwrap_or(authors),
                rest.split(')').next().unwrap_or(rest)
            )
        }),
        _ => None,
    };
    Choice {
        id: entry.id.into(),
        title: entry.title().into(),
        remark: source.unwrap_or_default(),
        view: None,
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

pub fn describe(scenario: &Scenario) -> (Sheet, Vec<Setting>) {
    let model = scenario.model();
    let main = main_inputs(model);
    let inputs = scenario.ranked_inputs();
    let spatial = model.spatial_parameters();
    let usual = scenario.instance_keeping(|_| false).ok();
    let control = |&input: &Input| {
        let quantity = model.input(input);
        let is_initial = matches!(input, Input::Initial(_));
        let folded = if is_initial {
            Section::Start
        } else if spatial.contains(&input) {
            Section::Space
        } else {
            Section::Parameters
        };
        Control {
            name: quantity.name.clone(),
            key: keys::for_name(&quantity.name),
            label: quantity.label.clone(),
            unit: quantity.unit.clone(),
            range: quantity
                .range
                .unwrap_or_else(|| range_round(usual.as_ref().map_or(0.0, |own| own.value(input)))),
            step: quantity.step,
            section: if main.contains(&input) {
                Section::Main
            } else {
                folded
            },
            is_initial,
            family: None,
        }
    };
    let (mut controls, mut settings): (Vec<Control>, _) = (
        inputs.iter().map(control).collect(),
        settings(scenario, &inputs),
    );
    let families = gather_families(scenario, &inputs, &mut controls, &mut settings);
    let sheet = Sheet {
        id: scenario.entry().id.into(),
        edited: scenario.is_edited(),
        title: model.title().unwrap_or(tr!("Untitled model")).into(),
        sources: model
            .citations()
            .iter()
            .filter_map(|own| own.split_inclusive(')').next())
            .map(str::to_owned)
            .collect(),
        text: model.text().into(),
        proportions: model.proportions(),
        presets: scenario
            .entry()
            .presets()
            .into_iter()
            .map(preset_choice)
            .collect(),
        preset: scenario.preset().map(preset_choice),
        preset_query: scenario.preset().map_or("", |preset| preset.query).into(),
        default_days: scenario.default_days(),
        controls,
        families,
        offers: usual.map_or_else(Vec::new, |own| offers(scenario, &own)),
    };
    (sheet, settings)
}

/// A control for each run of elements that share a name and a section. Its value is their mean.
fn gather_families(
    scenario: &Scenario,
    inputs: &[Input],
    controls: &mut [Control],
    settings: &mut Vec<Setting>,
) -> Vec<Control> {
    let (model, mut families) = (scenario.model(), Vec::new());
    let kin = |place: &usize| {
        (
            model.input(inputs[*place]).family(),
            controls[*place].section,
        )
    };
    let places: Vec<usize> = (0..inputs.len()).collect();
    let runs: Vec<&[usize]> = places
        .chunk_by(|a, b| kin(a) == kin(b))
        .filter(|run| run.len() > 1)
        .collect();
    for run in runs {
        let Some(element) = model.input(inputs[run[0]]).element.as_ref() else {
            continue;
        };
        if model.inputs_of_family(&element.family).is_empty() {
            continue;
        }
        let ranges = run.iter().map(|&place| controls[place].range);
        families.push(Control {
            name: element.family.clone(),
            key: keys::for_name(&element.family),
            label: element.family_label.clone(),
            range: ranges
                .reduce(|all, own| (all.0.min(own.0), all.1.max(own.1)))
                .unwrap_or_default(),
            ..controls[run[0]].clone()
        });
        run.iter()
            .for_each(|&place| controls[place].family = Some(families.len() - 1));
        let mean = |value: &dyn Fn(usize) -> f64| {
            let (first, count) = (value(run[0]), run.len() as f64);
            first + run.iter().map(|&place| value(place) - first).sum::<f64>() / count
        };
        let is_element = |input: Input| inputs[run[0]..=run[run.len() - 1]].contains(&input);
        let is_set = scenario
            .changes()
            .iter()
            .any(|&(input, _)| is_element(input));
        let unset = is_set
            .then(|| scenario.instance_keeping(|input| !is_element(input)).ok())
            .flatten();
        let value = mean(&|index| settings[index].value);
        let default = unset.map_or(value, |unset| mean(&|index| unset.value(inputs[index])));
        settings.push(Setting { value, default });
    }
    families
}

/// The sliders keep working when a change leaves the model without values, so that it can be undone.
fn settings(scenario: &Scenario, inputs: &[Input]) -> Vec<Setting> {
    let current = scenario
        .instance()
        .or_else(|_| scenario.instance_keeping(|_| false))
        .ok();
    let setting = |&input: &Input| match scenario.changes().iter().find(|change| change.0 == input)
    {
        Some(&(_, value)) => {
            let unset = || {
                scenario
                    .instance_keeping(|other| other != input)
                    .map_or(f64::NAN, |own| own.value(input))
            };
            Setting {
                value,
                default: scenario.family_value(input).unwrap_or_else(unset),
            }
        }
        None => {
            let value = current
                .as_ref()
                .map_or(f64::NAN, |instance| instance.value(input));
            Setting {
                value,
                default: value,
            }
        }
    };
    inputs.iter().map(setting).collect()
}
