//! From the name of an analysis and a link to its answer.

use crate::data::{self, Data, Files};
use crate::message::quote;
use crate::settings::one_of;
use crate::{
    Answer, EffectiveAnswer, Level, Link, Message, ModelEntry, ModelsAnswer, R0Answer, Scenario, SimulateAnswer,
    TextAnswer, ThresholdAnswer, catalogue, keys, long_run,
};
use denguelab_core::notation::{self, Script};
use denguelab_core::{self as core, Instance, Note, Reproduction, figure};
use denguelab_words::{say, tr};
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Analysis {
    Models,
    Simulate,
    R0,
    Effective,
    Threshold,
    Equilibria,
    Bifurcation,
    Map,
    Sensitivity,
    Wave,
    Data,
    Seasons,
    Wavelet,
    Coherence,
    Fit,
    Control,
    Chance,
    Python,
    RScript,
    Latex,
}

const NAMES: &[(&str, Analysis)] = &[
    ("models", Analysis::Models),
    ("simulate", Analysis::Simulate),
    ("r0", Analysis::R0),
    ("effective", Analysis::Effective),
    ("threshold", Analysis::Threshold),
    ("equilibria", Analysis::Equilibria),
    ("bifurcation", Analysis::Bifurcation),
    ("map", Analysis::Map),
    ("wave", Analysis::Wave),
    ("sensitivity", Analysis::Sensitivity),
    ("data", Analysis::Data),
    ("seasons", Analysis::Seasons),
    ("wavelet", Analysis::Wavelet),
    ("coherence", Analysis::Coherence),
    ("fit", Analysis::Fit),
    ("control", Analysis::Control),
    ("chance", Analysis::Chance),
    ("python", Analysis::Python),
    ("rscript", Analysis::RScript),
    ("latex", Analysis::Latex),
];

impl FromStr for Analysis {
    type Err = Message;

    fn from_str(name: &str) -> Result<Self, Message> {
        NAMES.iter().find(|entry| entry.0 == name).map(|entry| entry.1).ok_or_else(|| {
            let reason = one_of(name, &NAMES.iter().map(|entry| entry.0).collect::<Vec<_>>()).err().unwrap_or_default();
            Message::error(say!("The analysis `{}`: {reason}", quote(name)))
        })
    }
}

/// Computes an answer afresh, or gives all that stands in its way.
pub fn run(analysis: Analysis, link: &Link) -> Result<Answer, Vec<Message>> {
    run_with(analysis, link, &Files::default())
}

/// The same, with files of cases in place of the link's own data.
pub fn run_with(analysis: Analysis, link: &Link, files: &Files) -> Result<Answer, Vec<Message>> {
    if analysis == Analysis::Models {
        return Ok(models());
    }
    let scenario = &Scenario::open(link)?;
    let instance = &scenario.instance().map_err(|failure| vec![scenario.explain(failure.into())])?;
    let data = Data { link, scenario, instance, files };
    let answer = match analysis {
        Analysis::Models => Ok(models()),
        Analysis::Simulate => simulate(scenario, instance),
        Analysis::R0 => r0(scenario, instance),
        Analysis::Effective => effective(scenario, instance),
        Analysis::Threshold => threshold(scenario, instance),
        Analysis::Equilibria => long_run::equilibria(scenario, instance),
        Analysis::Bifurcation => long_run::bifurcation(scenario, instance),
        Analysis::Wave => crate::space::answer(scenario, instance),
        Analysis::Map => long_run::map(scenario, instance),
        Analysis::Sensitivity => long_run::sensitivity(scenario, instance),
        Analysis::Data => data::answers::data(data),
        Analysis::Seasons => data::answers::seasons(data),
        Analysis::Wavelet => data::answers::wavelet(data),
        Analysis::Coherence => data::answers::coherence(data),
        Analysis::Python => script(scenario, instance, Script::Python),
        Analysis::RScript => script(scenario, instance, Script::R),
        Analysis::Latex => Ok(Answer::new(TextAnswer { text: notation::latex(scenario.model()) }, Vec::new())),
        Analysis::Fit => data::fit::answer(data),
        Analysis::Control => crate::control::answer(scenario, instance),
        Analysis::Chance => crate::chance::answer(scenario, instance),
    };
    answer.map_err(|error| vec![scenario.explain(error)])
}

pub(crate) fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}

pub(crate) fn all_finite(values: Vec<f64>) -> Vec<Option<f64>> {
    values.into_iter().map(finite).collect()
}

/// The instance's own warnings, then those of the analysis.
pub(crate) fn notes(instance: &Instance<'_>, others: &[Note]) -> Vec<Message> {
    let mut notes = instance.notes();
    Note::merge(&mut notes, others.iter().cloned());
    notes.iter().map(Message::from).collect()
}

/// The share of people who must be immune, given the person-to-person number.
fn immune_share(person_to_person: f64) -> Option<f64> {
    finite(person_to_person).map(|number| (1.0 - 1.0 / number).max(0.0))
}

fn models() -> Answer {
    let describe = |entry: &catalogue::Entry| ModelEntry {
        id: entry.id.into(),
        title: entry.title().into(),
        presets: entry.presets().iter().map(|preset| preset.id.into()).collect(),
        preset_titles: entry.presets().iter().map(|preset| (preset.id.into(), preset.title.into())).collect(),
    };
    Answer::new(ModelsAnswer { models: catalogue::entries().iter().map(describe).collect() }, Vec::new())
}

fn simulate(scenario: &Scenario, instance: &Instance<'_>) -> Result<Answer, Message> {
    let times = core::output_times(scenario.days(), scenario.step())?;
    let run = core::simulate(instance, &times)?;
    let names = scenario.model().columns().map(|quantity| quantity.name.clone());
    let series = names.zip(run.columns.into_iter().map(all_finite)).collect();
    Ok(Answer::new(SimulateAnswer { t: run.t, series }, notes(instance, &run.notes)))
}

fn script(scenario: &Scenario, instance: &Instance<'_>, language: Script) -> Result<Answer, Message> {
    Ok(Answer::new(
        TextAnswer { text: notation::script(language, instance, scenario.days(), scenario.step())? },
        notes(instance, &[]),
    ))
}

fn r0(scenario: &Scenario, instance: &Instance<'_>) -> Result<Answer, Message> {
    let name = |column: usize| scenario.model().column(column).name.clone();
    let mut caveats = Vec::new();
    let mut numbers = Reproduction::noting(instance, &mut caveats)?;
    let (r0, person_to_person, matrices) = (numbers.r0()?, numbers.person_to_person()?, numbers.matrices()?);
    let mut notes = notes(instance, &caveats);
    if r0.is_infinite() {
        notes.push(Message::new(Level::Remark, tr!("R₀ is unbounded: infection lasts even with no new infections.")));
    }
    Ok(Answer::new(
        R0Answer {
            r0: finite(r0),
            strains: numbers.strains()?.into_iter().map(|(strain, r0)| (strain.to_string(), finite(r0))).collect(),
            seasonal: numbers.period().is_some(),
            averaged: finite(numbers.averaged()?),
            growth_rate: finite(numbers.growth_rate()?),
            person_to_person: finite(person_to_person),
            immune_share: immune_share(person_to_person),
            disease_free: numbers
                .disease_free()
                .iter()
                .enumerate()
                .map(|(column, &value)| (name(column), finite(value)))
                .collect(),
            infected: scenario.model().infected().into_iter().map(name).collect(),
            f: matrices.f,
            v: matrices.v,
            next_generation: matrices.next_generation,
            compare: scenario
                .model()
                .comparisons()
                .iter()
                .map(|own| own.quantity.name.clone())
                .zip(all_finite(instance.comparisons()))
                .collect(),
            at_start: numbers.at_start().and_then(finite),
        },
        notes,
    ))
}

fn effective(scenario: &Scenario, instance: &Instance<'_>) -> Result<Answer, Message> {
    let effective = core::effective_number(instance, scenario.days())?;
    let strains =
        effective.strains.into_iter().map(|(strain, values)| (strain.to_string(), all_finite(values))).collect();
    Ok(Answer::new(EffectiveAnswer { t: effective.t, strains }, notes(instance, &effective.notes)))
}

/// What `vary.*` gives. A request must name it, since its answer would not say that it was guessed.
pub(crate) fn required_axis(scenario: &Scenario) -> Result<long_run::Axis, Message> {
    let missing = || {
        Message::error(tr!(
            "The link needs `vary.name`, the parameter to vary, as in `vary.name=beta&vary.from=0&vary.to=2`."
        ))
    };
    scenario.settings().input(keys::VARY.name).map(|_| scenario.varied()).ok_or_else(missing)
}

fn threshold(scenario: &Scenario, instance: &Instance<'_>) -> Result<Answer, Message> {
    let (input, (from, to)) = required_axis(scenario)?;
    let name = scenario.model().input(input).name.clone();
    let (crossings, search_notes) = core::crossings(instance, input, from, to)?;
    let mut notes = notes(instance, &search_notes);
    if crossings.is_empty() {
        let text = say!("The search found no `{name}` from {} to {} at which R₀ is 1.", figure(from, 6), figure(to, 6));
        notes.push(Message::new(Level::Remark, text));
    }
    Ok(Answer::new(ThresholdAnswer { name, from, to, value: crossings.first().copied(), crossings }, notes))
}
