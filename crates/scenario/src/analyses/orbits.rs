//! The long run with seasons: periodic orbits, and a sample once in each period.

use super::declaration::{Declaration, Found, Progress, Request, named, notes, required_axis};
use super::table::{Table, row_of};
use crate::link::keys;
use crate::progress::tell;
use crate::scenario::{Scenario, middles};
use denguelab_core::long_run::{self, Orbit, YearlySample, yearly_sample};
use denguelab_core::{Failure, Note};
use indexmap::IndexMap;
use serde::Serialize;
use serde_json::json;

/// Values of the input in the yearly sample.
pub const COLUMNS: usize = 96;
const PERIODS: f64 = 200.0;

pub(super) const ORBITS: Declaration<OrbitsAnswer> = Declaration {
    name: "orbits",
    about: "The cycles of one period in a seasonal model, with their Floquet multipliers",
    help: "",
    keys: &[],
    answer: orbits,
    table: |answer| {
        Table::of_rows(
            answer
                .orbits
                .iter()
                .map(|orbit| row_of(orbit, &["multipliers", "t", "series"])),
        )
    },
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
    answer: yearly,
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
    /// The size of the first of the `multipliers`.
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
        .unwrap_or(PERIODS)
}

/// Every eighth value comes first, so that a picture of what `progress` hears fills in evenly.
pub fn samples(
    scenario: &Scenario,
    progress: &mut dyn FnMut(&[Sample]),
) -> Result<Vec<Sample>, Failure> {
    let (instance, (input, range)) = (scenario.instance()?, scenario.varied());
    let values = middles(range, COLUMNS);
    let mut samples = Vec::new();
    for &value in [0, 4, 2, 6, 1, 5, 3, 7]
        .into_iter()
        .flat_map(|first| values.iter().skip(first).step_by(8))
    {
        let sample = instance
            .with(input, value)
            .and_then(|other| yearly_sample(&other, periods(scenario) as usize));
        samples.push((value, sample.ok()));
        progress(&samples);
    }
    Ok(samples)
}

fn orbits(
    Request {
        scenario, instance, ..
    }: Request<'_>,
) -> Found<OrbitsAnswer> {
    let (orbits, caveats) = find(scenario, &mut tell)?;
    let entry = |orbit: Orbit| OrbitEntry {
        strains: orbit.strains,
        stable: orbit.stable,
        largest_multiplier: orbit
            .multipliers
            .first()
            .map(|(real, imaginary)| real.hypot(*imaginary)),
        multipliers: orbit.multipliers,
        t: orbit.t,
        series: named(scenario.model(), orbit.columns),
    };
    Ok((
        OrbitsAnswer {
            orbits: orbits.into_iter().map(entry).collect(),
        },
        notes(instance, &caveats),
    ))
}

fn yearly(
    Request {
        scenario, instance, ..
    }: Request<'_>,
) -> Found<YearlyAnswer> {
    let (model, (input, _)) = (scenario.model(), required_axis(scenario)?);
    instance.period().ok_or(Failure::NoSeasons)?;
    let mut samples = samples(scenario, &mut |_| {})?;
    samples.sort_by(|a, b| a.0.total_cmp(&b.0));
    let entry = |(value, sample): Sample| SampleEntry {
        value,
        cycle: sample.as_ref().and_then(|sample| sample.cycle),
        states: sample
            .into_iter()
            .flat_map(|sample| sample.states)
            .map(|state| named(model, state))
            .collect(),
    };
    let samples = samples.into_iter().map(entry).collect();
    Ok((
        YearlyAnswer {
            name: model.input(input).name.clone(),
            samples,
        },
        notes(instance, &[]),
    ))
}

fn yearly_table(answer: &YearlyAnswer) -> Table<'_> {
    Table::of_rows(answer.samples.iter().flat_map(
        |SampleEntry {
             value,
             cycle,
             states,
         }| {
            states.iter().map(move |state| {
                row_of(
                    &json!({"value": value, "cycle": cycle, "state": state}),
                    &[],
                )
            })
        },
    ))
}
