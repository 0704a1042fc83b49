//! The Outbreak view: a run sorted into panels, beside the runs that are pinned.

use super::Samples;
use crate::link::{Level, Message, keys};
use crate::scenario::{Panel, Scenario, layout};
use denguelab_core::{self as core, Failure, Instance, Reproduction, figure};
use denguelab_words::{say, tr};
use serde::{Deserialize, Serialize};
use std::cell::RefCell;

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
