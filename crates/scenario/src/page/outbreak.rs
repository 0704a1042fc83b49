//! The Outbreak view: a run sorted into panels, beside the runs that are pinned.

use super::Samples;
use crate::{Level, Message, Scenario, keys};
use denguelab_core::{self as core, Failure, Instance, Model, Quantity, Reproduction, figure};
use denguelab_words::{say, tr};
use serde::{Deserialize, Serialize};
use std::cell::RefCell;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum LineKind {
    AllInfected,
    Strain(u32),
    Infected,
    Other,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Line {
    /// A name of the model's, or for a sum `infected.GROUP` or `strain.STRAIN.GROUP`.
    pub id: String,
    pub kind: LineKind,
    pub label: Option<String>,
    pub unit: Option<String>,
    pub shown_at_first: bool,
    /// Its place among a run's columns.
    pub column: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Panel {
    /// The group's place, or `None` for the tallies and outputs that are in no group.
    pub group: Option<usize>,
    pub label: Option<String>,
    pub lines: Vec<Line>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RunPicture {
    pub t: Samples,
    pub columns: Vec<Samples>,
    pub weekly_cases: Samples,
    pub total_cases: Option<f64>,
    /// The day on which most people are infected, and how many.
    pub peak: Option<(f64, f64)>,
    /// The day from which infection stays level at its highest, if it does not peak.
    pub plateau: Option<f64>,
    /// The people infected on day 0, and whether infection is still holding on at the end.
    pub first_infected: f64,
    pub lasts: bool,
    /// The first group's size on day 0.
    pub people: f64,
    /// The day on which infection falls below one individual, the least from which it comes back, and the strain.
    pub fade: Option<(f64, Option<f64>, Option<u32>)>,
    /// The days between which each measure acted.
    pub spells: Vec<(f64, f64)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pinned {
    pub key: String,
    /// The values in which it differs from the present run, as `name = value`.
    pub differences: Vec<String>,
    pub r0: Option<f64>,
    /// What its numbers must be read with.
    pub notes: Vec<Message>,
    /// `None` if the run fails.
    pub run: Option<RunPicture>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OutbreakPicture {
    pub proportions: bool,
    pub days: f64,
    pub window: (f64, f64),
    pub panels: Vec<Panel>,
    pub run: RunPicture,
    /// The same run without its measures, if it has any.
    pub without: Option<RunPicture>,
    pub pins: Vec<Pinned>,
}

/// The panels, and the compartments behind each sum of one strain. Those sums are the last columns.
fn layout(model: &Model) -> (Vec<Panel>, Vec<Vec<usize>>) {
    let width = model.columns().count();
    let strain_of = |column: usize| model.compartments().get(column).and_then(|compartment| compartment.strain);
    let own_line = |column: usize, shown_at_first: bool| {
        let Quantity { name, label, unit, .. } = model.column(column).clone();
        let kind = if strain_of(column).is_some() { LineKind::Infected } else { LineKind::Other };
        Line { id: name, kind, label, unit, shown_at_first, column }
    };
    let mut strain_sums = Vec::new();
    let mut panels = Vec::new();
    let mut ungrouped: Vec<usize> = (0..width).collect();
    for (place, group) in model.groups().iter().enumerate() {
        let members: Vec<usize> = group.members.iter().map(|&series| model.column_of(series)).collect();
        ungrouped.retain(|column| !members.contains(column));
        let (infected, others): (Vec<usize>, Vec<usize>) =
            members.iter().partition(|&&column| strain_of(column).is_some());
        let unit = infected.first().and_then(|&column| model.column(column).unit.clone());
        let sum = |id: String, kind: LineKind, column: usize| Line {
            id,
            kind,
            label: None,
            unit: unit.clone(),
            shown_at_first: true,
            column,
        };
        let mut lines = Vec::new();
        if infected.len() > 1 {
            lines.push(sum(format!("infected.{}", place + 1), LineKind::AllInfected, width + place));
        }
        let mut strains = model.strains();
        strains
            .iter_mut()
            .for_each(|(_, compartments)| compartments.retain(|compartment| infected.contains(compartment)));
        strains.retain(|(_, compartments)| !compartments.is_empty());
        let by_strain = strains.len() > 1 && strains.len() < infected.len();
        for (strain, compartments) in strains.into_iter().filter(|_| by_strain) {
            lines.push(sum(
                format!("strain.{strain}.{}", place + 1),
                LineKind::Strain(strain),
                width + model.groups().len() + strain_sums.len(),
            ));
            strain_sums.push(compartments);
        }
        lines.extend(infected.iter().map(|&column| own_line(column, !by_strain && infected.len() <= 8)));
        lines.extend(others.iter().map(|&column| own_line(column, infected.is_empty())));
        panels.push(Panel { group: Some(place), label: group.label.clone(), lines });
    }
    if !ungrouped.is_empty() {
        panels.push(Panel {
            group: None,
            label: None,
            lines: ungrouped.into_iter().map(|column| own_line(column, false)).collect(),
        });
    }
    (panels, strain_sums)
}

pub fn line_ids(model: &Model) -> Vec<String> {
    layout(model).0.into_iter().flat_map(|panel| panel.lines).map(|line| line.id).collect()
}

fn run_picture(
    instance: &Instance<'_>,
    days: f64,
    window: (f64, f64),
    messages: &mut Vec<Message>,
) -> Result<RunPicture, Failure> {
    let model = instance.model();
    let mut run = core::outbreak(instance, days, window)?;
    messages.extend(run.notes.iter().map(Message::from));
    for compartments in layout(model).1 {
        run.columns.push(
            (0..run.t.len()).map(|row| compartments.iter().map(|&column| run.columns[column][row]).sum()).collect(),
        );
    }
    Ok(RunPicture {
        t: run.t.into(),
        columns: run.columns.into_iter().map(Samples::from).collect(),
        weekly_cases: run.weekly_cases.into(),
        total_cases: run.total_cases,
        fade: run.fade.map(|fade| (fade.day, fade.trough, fade.strain)),
        spells: run.spells.iter().map(|spell| (spell.from, spell.to)).collect(),
        peak: run.peak.map(|peak| (peak.day, peak.value)),
        plateau: run.course.plateau,
        first_infected: run.course.start,
        lasts: run.course.lasts,
        people: if model.proportions() {
            1.0
        } else {
            model.groups()[0].compartments().map(|column| instance.initial()[column]).sum()
        },
    })
}

pub fn picture(
    scenario: &Scenario,
    instance: &Instance<'_>,
    messages: &mut Vec<Message>,
) -> Result<OutbreakPicture, Failure> {
    let (model, days, settings) = (scenario.model(), scenario.days(), scenario.settings());
    let window =
        (settings.number(keys::CHART_FROM).unwrap_or(0.0), settings.number(keys::CHART_TO).unwrap_or(days).min(days));
    let run = run_picture(instance, days, window, messages)?;
    let without =
        instance.measures().first().map(|_| run_picture(&instance.without_measures(), days, window, &mut Vec::new()));
    let without = without.and_then(|run| {
        run.map_err(|failure| {
            messages.push(Message::new(Level::Warning, say!("The run without the measures cannot be drawn. {failure}")))
        })
        .ok()
    });
    let mut pins = Vec::new();
    for (place, (key, pinned)) in scenario.pins().iter().enumerate() {
        let mut pin = Pinned { key: (*key).into(), differences: Vec::new(), r0: None, notes: Vec::new(), run: None };
        let outcome = pinned.instance().and_then(|other| {
            let differs = model.inputs().filter(|&input| other.value(input) != instance.value(input));
            pin.differences = differs
                .map(|input| format!("{} = {}", model.input(input).name, figure(other.value(input), 4)))
                .collect();
            if other.measures() != instance.measures() {
                pin.differences
                    .push(if other.measures().is_empty() { tr!("no measures") } else { tr!("other measures") }.into());
            }
            pinned_run(place, &other, days, window)
        });
        match outcome {
            Ok((r0, notes, run)) => (pin.r0, pin.notes, pin.run) = (r0, notes, Some(run)),
            Err(failure) => {
                messages.push(Message::new(Level::Warning, say!("A pinned run cannot be drawn. {failure}")))
            }
        }
        pins.push(pin);
    }
    Ok(OutbreakPicture { proportions: model.proportions(), days, window, panels: layout(model).0, run, without, pins })
}

/// R₀, the notes and the run.
type PinnedRun = (Option<f64>, Vec<Message>, RunPicture);

/// A pinned run stays the same while a slider moves, so the last in each place is kept.
fn pinned_run(place: usize, instance: &Instance<'_>, days: f64, window: (f64, f64)) -> Result<PinnedRun, Failure> {
    type Kept = ((String, Vec<f64>, Vec<core::control::Measure>), PinnedRun);
    thread_local! {
        static KEPT: RefCell<[Option<Kept>; keys::PINS.len()]> = RefCell::default();
    }
    let identity = (
        instance.model().text().to_owned(),
        [instance.parameters(), instance.initial(), &[days, window.0, window.1]].concat(),
        instance.measures().to_vec(),
    );
    KEPT.with_borrow_mut(|kept| {
        if let Some((_, result)) = kept[place].as_ref().filter(|kept| kept.0 == identity) {
            return Ok(result.clone());
        }
        let mut caveats = Vec::new();
        let r0 = Reproduction::noting(&instance.without_measures(), &mut caveats).and_then(|mut numbers| numbers.r0());
        let mut notes = caveats.iter().map(Message::from).collect();
        let run = run_picture(instance, days, window, &mut notes)?;
        let result = (r0.ok(), notes, run);
        kept[place] = Some((identity, result.clone()));
        Ok(result)
    })
}
