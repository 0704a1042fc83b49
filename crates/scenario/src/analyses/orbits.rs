//! The long run with seasons: periodic orbits, and a stroboscopic sample, taken once in each period.

use super::declaration::{
    AnalysisResult, Computation, Declaration, Progress, Request, all_notes, by_column_name,
    required_axis,
};
use super::table::{Table, row_of};
use crate::link::keys;
use crate::progress::report;
use crate::scenario::{Scenario, middles};
use denguelab_core::long_run::{self, Orbit, YearlySample, yearly_sample};
use denguelab_core::{Failure, Model, Note};
use indexmap::IndexMap;
use serde::Serialize;
use serde_json::json;

/// The number of values of the input in the yearly sample.
pub const COLUMNS: usize = 96;
const DEFAULT_PERIODS: f64 = 200.0;

pub(super) const ORBITS: Declaration<OrbitsAnswer> = Declaration {
    name: "orbits",
    about: "The cycles of one period in a seasonal model, with their Floquet multipliers",
    help: "",
    keys: &[],
    answer: Computation::Serial(orbits_answer),
    table: |answer| Table::of_entries(&answer.orbits, &["multipliers", "t", "series"]),
};

pub(super) const YEARLY: Declaration<YearlyAnswer> = Declaration {
    name: "yearly",
    about: "The state once in each late period of a long seasonal run, over the range of `vary.name`",
    help: "",
    keys: &[
        keys::VARY.name,
        keys::VARY.from,
        keys::VARY.to,
        keys::LONG_PERIODS,
    ],
    answer: Computation::Serial(yearly_answer),
    table: yearly_table,
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct OrbitsAnswer {
    pub orbits: Vec<OrbitEntry>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct OrbitEntry {
    pub strains: Vec<u32>,
    pub stable: bool,
    /// The modulus of the first of the `multipliers`.
    pub largest_multiplier: Option<f64>,
    /// Real and imaginary parts.
    pub multipliers: Vec<(f64, f64)>,
    pub t: Vec<f64>,
    pub series: IndexMap<String, Vec<f64>>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct YearlyAnswer {
    pub name: String,
    pub samples: Vec<SampleEntry>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SampleEntry {
    pub value: f64,
    /// In periods; `None` if the run does not repeat.
    pub cycle: Option<usize>,
    /// Empty if the run could not be computed.
    pub states: Vec<IndexMap<String, f64>>,
}

/// A value of the input, with its long run if that could be computed.
pub type Sample = (f64, Option<YearlySample>);

pub fn find(
    scenario: &Scenario,
    progress: Progress<'_>,
) -> Result<(Vec<Orbit>, Vec<Note>), Failure> {
    long_run::orbits(&scenario.instance()?, progress)
}

/// The most periods in each run of the yearly sample.
pub fn periods(scenario: &Scenario) -> f64 {
    scenario
        .settings()
        .number(keys::LONG_PERIODS)
        .unwrap_or(DEFAULT_PERIODS)
}

/// The stroboscopic sample at each value of the varied input. `progress` receives those so far.
///
/// Every eighth value comes first, and so on, so that a picture of them fills in evenly.
pub fn samples(
    scenario: &Scenario,
    progress: &mut dyn FnMut(&[Sample]),
) -> Result<Vec<Sample>, Failure> {
    let instance = scenario.instance()?;
    let (input, range) = scenario.varied();
    let values = middles(range, COLUMNS);
    let most_periods = periods(scenario) as usize;
    let mut samples = Vec::new();
    for offset in [0, 4, 2, 6, 1, 5, 3, 7] {
        for &value in values.iter().skip(offset).step_by(8) {
            let sample = instance
                .with(input, value)
                .and_then(|varied| yearly_sample(&varied, most_periods));
            samples.push((value, sample.ok()));
            progress(&samples);
        }
    }
    Ok(samples)
}

fn orbits_answer(request: Request<'_>) -> AnalysisResult<OrbitsAnswer> {
    let Request {
        scenario, instance, ..
    } = request;
    let (orbits, notes) = find(scenario, &mut report)?;
    let orbits = orbits
        .into_iter()
        .map(|orbit| orbit_entry(scenario.model(), orbit))
        .collect();
    Ok((OrbitsAnswer { orbits }, all_notes(instance, &notes)))
}

fn orbit_entry(model: &Model, orbit: Orbit) -> OrbitEntry {
    let modulus = |&(real, imaginary): &(f64, f64)| real.hypot(imaginary);
    OrbitEntry {
        strains: orbit.strains,
        stable: orbit.stable,
        largest_multiplier: orbit.multipliers.first().map(modulus),
        multipliers: orbit.multipliers,
        t: orbit.t,
        series: by_column_name(model, orbit.columns),
    }
}

fn yearly_answer(request: Request<'_>) -> AnalysisResult<YearlyAnswer> {
    let Request {
        scenario, instance, ..
    } = request;
    let model = scenario.model();
    let (input, _) = required_axis(scenario)?;
    if instance.period().is_none() {
        return Err(Failure::NoSeasons.into());
    }
    let mut samples = samples(scenario, &mut |_| {})?;
    samples.sort_by(|(first, _), (second, _)| first.total_cmp(second));
    let answer = YearlyAnswer {
        name: model.input(input).name.clone(),
        samples: samples
            .into_iter()
            .map(|sample| sample_entry(model, sample))
            .collect(),
    };
    Ok((answer, all_notes(instance, &[])))
}

fn sample_entry(model: &Model, (value, sample): Sample) -> SampleEntry {
    let Some(sample) = sample else {
        return SampleEntry {
            value,
            cycle: None,
            states: Vec::new(),
        };
    };
    let states = sample
        .states
        .into_iter()
        .map(|state| by_column_name(model, state));
    SampleEntry {
        value,
        cycle: sample.cycle,
        states: states.collect(),
    }
}

/// A row for each sampled state.
fn yearly_table(answer: &YearlyAnswer) -> Table<'_> {
    let mut rows = Vec::new();
    for sample in &answer.samples {
        for state in &sample.states {
            let cells = json!({"value": sample.value, "cycle": sample.cycle, "state": state});
            rows.push(row_of(&cells, &[]));
        }
    }
    Table::of_rows(rows)
}
