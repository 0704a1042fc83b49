//! One run as the page draws it, and a store of those that stay the same while a slider moves.

use super::Samples;
use crate::link::Message;
use crate::scenario::layout;
use denguelab_core::control::Measure;
use denguelab_core::{Failure, Forcing, Instance, Reproduction, outbreak};
use serde::{Deserialize, Serialize};
use std::cell::RefCell;

/// A column for each line of the panels.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Curves {
    pub t: Samples,
    pub columns: Vec<Samples>,
}

/// The days between which a measure acted.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Spell {
    /// Its place among the run's measures.
    pub measure: usize,
    pub from: f64,
    pub to: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RunPicture {
    pub curves: Curves,
    /// The first outbreak in detail, if it has a chart of its own.
    pub close_up: Option<Curves>,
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
    pub spells: Vec<Spell>,
}

#[derive(Clone)]
pub struct Computed {
    pub run: RunPicture,
    /// Without the measures, if it was asked for and there is one.
    pub r0: Option<f64>,
    /// What those must be read with.
    pub notes: Vec<Message>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Order {
    pub days: f64,
    pub window: (f64, f64),
    pub wants_r0: bool,
}

/// All that a run depends on.
#[derive(PartialEq)]
struct Identity {
    text: String,
    language: usize,
    values: Vec<f64>,
    measures: Vec<Measure>,
    curves: Vec<Forcing>,
    order: Order,
}

thread_local! {
    static KEPT: RefCell<Vec<(Identity, Computed)>> = RefCell::default();
}

/// The runs of the last picture, and those of this one, which take their place.
pub struct Store {
    last: Vec<(Identity, Computed)>,
}

impl Store {
    pub fn open() -> Self {
        Self { last: KEPT.take() }
    }

    pub fn run(&mut self, instance: &Instance<'_>, order: Order) -> Result<Computed, Failure> {
        let identity = Identity {
            text: instance.model().text().into(),
            language: denguelab_words::spoken(),
            values: [instance.parameters(), instance.initial()].concat(),
            measures: instance.measures().to_vec(),
            curves: instance.model().curves().to_vec(),
            order,
        };
        let find = |kept: &Vec<(Identity, Computed)>| {
            Some(kept.iter().find(|own| own.0 == identity)?.1.clone())
        };
        let computed = find(&self.last)
            .or_else(|| KEPT.with_borrow(find))
            .map_or_else(|| compute(instance, order), Ok)?;
        KEPT.with_borrow_mut(|kept| kept.push((identity, computed.clone())));
        Ok(computed)
    }
}

fn compute(
    instance: &Instance<'_>,
    Order {
        days,
        window,
        wants_r0,
    }: Order,
) -> Result<Computed, Failure> {
    let (model, mut run, mut notes) = (
        instance.model(),
        outbreak(instance, days, window)?,
        Vec::new(),
    );
    let r0 = wants_r0.then(|| Reproduction::noting(&instance.without_measures(), &mut notes)?.r0());
    for compartments in layout(model).1 {
        let sum = |row: usize| {
            compartments
                .iter()
                .map(|&column| run.columns[column][row])
                .sum()
        };
        run.columns.push((0..run.t.len()).map(sum).collect());
    }
    let people = model.groups()[0]
        .compartments()
        .map(|column| instance.initial()[column])
        .sum();
    let picture = RunPicture {
        curves: Curves {
            t: run.t.into(),
            columns: run.columns.into_iter().map(Samples::from).collect(),
        },
        close_up: None,
        weekly_cases: run.weekly_cases.into(),
        total_cases: run.total_cases,
        fade: run.fade.map(|fade| (fade.day, fade.trough, fade.strain)),
        spells: run
            .spells
            .iter()
            .map(|own| Spell {
                measure: own.measure,
                from: own.from,
                to: own.to,
            })
            .collect(),
        peak: run.peak.map(|peak| (peak.day, peak.value)),
        plateau: run.course.plateau,
        first_infected: run.course.start,
        lasts: run.course.lasts,
        people: if model.proportions() { 1.0 } else { people },
    };
    let notes = notes.iter().chain(&run.notes).map(Message::from).collect();
    Ok(Computed {
        run: picture,
        r0: r0.and_then(Result::ok),
        notes,
    })
}
