//! One run as the page draws it, and a cache of the runs that stay the same while a slider moves.

use super::Samples;
use crate::link::Message;
use crate::scenario::Layout;
use denguelab_core::control::Measure;
use denguelab_core::{Failure, Forcing, Instance, Outbreak, Reproduction, outbreak};
use serde::{Deserialize, Serialize};
use std::cell::RefCell;

/// A run's values over time, with a column for each line of the panels. These are results, unlike a
/// model's curves, which are its time-varying inputs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Curves {
    pub t: Samples,
    pub columns: Vec<Samples>,
}

/// The days between which a measure acted.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Spell {
    /// The measure's index among the run's measures.
    pub measure: usize,
    pub from: f64,
    pub to: f64,
}

/// What the Outbreak view draws and reports of one run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RunPicture {
    pub curves: Curves,
    /// The first outbreak in detail, if it has a separate chart.
    pub close_up: Option<Curves>,
    pub weekly_cases: Samples,
    pub total_cases: Option<f64>,
    /// The day on which most people are infected, and how many.
    pub peak: Option<(f64, f64)>,
    /// The day from which infection stays level at its highest, if it does not peak.
    pub plateau: Option<f64>,
    /// The people infected on day 0.
    pub first_infected: f64,
    /// Whether infection is still present at the end.
    pub lasts: bool,
    /// The first group's size on day 0.
    pub people: f64,
    /// The day on which infection falls below one individual, the trough from which it comes back, and the strain.
    pub fade: Option<(f64, Option<f64>, Option<u32>)>,
    pub spells: Vec<Spell>,
}

#[derive(Clone)]
pub struct ComputedRun {
    pub run: RunPicture,
    /// R₀ without the measures, if it was requested and could be computed.
    pub r0: Option<f64>,
    /// The warnings and remarks on R₀ and on the run.
    pub notes: Vec<Message>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct RunRequest {
    pub days: f64,
    /// The days that the curves cover.
    pub window: (f64, f64),
    pub wants_r0: bool,
}

impl RunRequest {
    /// The whole of a run of `days`, without R₀.
    pub fn whole(days: f64) -> Self {
        Self {
            days,
            window: (0.0, days),
            wants_r0: false,
        }
    }
}

/// All that a run depends on.
#[derive(PartialEq)]
struct CacheKey {
    text: String,
    language: usize,
    values: Vec<f64>,
    measures: Vec<Measure>,
    curves: Vec<Forcing>,
    request: RunRequest,
}

struct CacheEntry {
    key: CacheKey,
    computed: ComputedRun,
}

thread_local! {
    /// The runs that the newest picture has used.
    static CURRENT_RUNS: RefCell<Vec<CacheEntry>> = RefCell::default();
}

/// Reuses the runs of the previous picture. Those that the new picture does not use are dropped.
pub struct RunCache {
    previous_runs: Vec<CacheEntry>,
}

impl RunCache {
    pub fn for_new_picture() -> Self {
        Self {
            previous_runs: CURRENT_RUNS.take(),
        }
    }

    /// The cached run, or else a newly computed one.
    pub fn run(
        &mut self,
        instance: &Instance<'_>,
        request: RunRequest,
    ) -> Result<ComputedRun, Failure> {
        let key = CacheKey {
            text: instance.model().text().into(),
            language: denguelab_words::spoken(),
            values: [instance.parameters(), instance.initial()].concat(),
            measures: instance.measures().to_vec(),
            curves: instance.model().curves().to_vec(),
            request,
        };
        let cached = look_up(&self.previous_runs, &key)
            .or_else(|| CURRENT_RUNS.with_borrow(|entries| look_up(entries, &key)));
        let computed = match cached {
            Some(computed) => computed,
            None => compute_run(instance, request)?,
        };
        let entry = CacheEntry {
            key,
            computed: computed.clone(),
        };
        CURRENT_RUNS.with_borrow_mut(|entries| entries.push(entry));
        Ok(computed)
    }
}

fn look_up(entries: &[CacheEntry], key: &CacheKey) -> Option<ComputedRun> {
    let entry = entries.iter().find(|entry| entry.key == *key)?;
    Some(entry.computed.clone())
}

fn compute_run(instance: &Instance<'_>, request: RunRequest) -> Result<ComputedRun, Failure> {
    let run = outbreak(instance, request.days, request.window)?;
    let mut r0_notes = Vec::new();
    let r0 = if request.wants_r0 {
        Reproduction::with_notes(&instance.without_measures(), &mut r0_notes)
            .and_then(|mut reproduction| reproduction.r0())
            .ok()
    } else {
        None
    };
    let notes = r0_notes
        .iter()
        .chain(&run.notes)
        .map(Message::from)
        .collect();
    Ok(ComputedRun {
        run: run_picture(instance, run),
        r0,
        notes,
    })
}

fn run_picture(instance: &Instance<'_>, mut run: Outbreak) -> RunPicture {
    for compartments in Layout::of(instance.model()).sums {
        let sum_in_row = |row: usize| -> f64 {
            compartments
                .iter()
                .map(|&column| run.columns[column][row])
                .sum()
        };
        let sums = (0..run.t.len()).map(sum_in_row).collect();
        run.columns.push(sums);
    }
    let spells = run
        .spells
        .iter()
        .map(|spell| Spell {
            measure: spell.measure,
            from: spell.from,
            to: spell.to,
        })
        .collect();
    RunPicture {
        curves: Curves {
            t: run.t.into(),
            columns: run.columns.into_iter().map(Samples::from).collect(),
        },
        close_up: None,
        weekly_cases: run.weekly_cases.into(),
        total_cases: run.total_cases,
        fade: run.fade.map(|fade| (fade.day, fade.trough, fade.strain)),
        spells,
        peak: run.peak.map(|peak| (peak.day, peak.value)),
        plateau: run.course.plateau,
        first_infected: run.course.start,
        lasts: run.course.lasts,
        people: initial_population(instance),
    }
}

/// The size of the first group on day 0.
fn initial_population(instance: &Instance<'_>) -> f64 {
    let model = instance.model();
    if model.proportions() {
        return 1.0;
    }
    model.groups()[0]
        .compartments()
        .map(|column| instance.initial()[column])
        .sum()
}
