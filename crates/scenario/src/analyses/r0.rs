//! R₀ and the numbers related to it, and the disease-free state at which it is measured.

use super::declaration::{
    AnalysisResult, Computation, Declaration, Numbers, Request, all_finite, all_notes,
    by_column_name, comparison_names, finite, number_by_strain,
};
use super::table::Table;
use crate::link::Message;
use denguelab_core::{Failure, Instance, Model, Note, Reproduction};
use denguelab_words::tr;
use indexmap::IndexMap;
use serde::Serialize;

/// The number of equal intervals of the period at which the disease-free cycle is given.
const CYCLE_INTERVALS: u32 = 365;

pub(super) const R0: Declaration<R0Answer> = Declaration {
    name: "r0",
    about: "R₀ overall and for each strain, the number on day 0, the growth rate, the disease-free state, F and V",
    help: "",
    keys: &[],
    answer: Computation::Serial(answer),
    table: |answer| Table::quantities(answer, &["infected", "f", "v", "next_generation"]),
};

pub(super) const DISEASE_FREE: Declaration<DiseaseFreeAnswer> = Declaration {
    name: "disease-free",
    about: "The state that the population settles to without disease, through one period if it has seasons",
    help: "",
    keys: &[],
    answer: Computation::Serial(disease_free_answer),
    table: |answer| Table::over_time(&answer.t, "", &answer.series),
};

/// A reproduction number is `None` when it is unbounded.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct R0Answer {
    pub r0: Option<f64>,
    pub strains: IndexMap<String, Option<f64>>,
    pub seasonal: bool,
    pub averaged: Option<f64>,
    pub growth_rate: Option<f64>,
    pub person_to_person: Option<f64>,
    /// The share of people who must be immune; `None` if no share is enough.
    pub immune_share: Option<f64>,
    /// The model's `compare` formulas.
    pub compare: IndexMap<String, Option<f64>>,
    /// At t = 0.
    pub disease_free: IndexMap<String, Option<f64>>,
    /// The names of the rows and columns of the three matrices.
    pub infected: Vec<String>,
    pub f: Vec<Vec<f64>>,
    pub v: Vec<Vec<f64>>,
    pub next_generation: Option<Vec<Vec<f64>>>,
    /// The reproduction number for the population and the rates of day 0; `None` if it has no
    /// finite value.
    pub at_start: Option<f64>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DiseaseFreeAnswer {
    /// Day 0 alone if there are no seasons.
    pub t: Vec<f64>,
    /// Each compartment; `None` for one that never settles.
    pub series: IndexMap<String, Numbers>,
}

/// The answers about R₀ and about the disease-free state, and the notes that they share.
pub fn find(instance: &Instance<'_>) -> Result<(R0Answer, DiseaseFreeAnswer, Vec<Note>), Failure> {
    let mut notes = Vec::new();
    let mut reproduction = Reproduction::with_notes(instance, &mut notes)?;
    let numbers = reproduction_numbers(instance, &mut reproduction)?;
    let cycle = disease_free_cycle(instance.model(), &reproduction)?;
    Ok((numbers, cycle, notes))
}

/// R₀ by the next-generation method (van den Driessche and Watmough 2002), and what follows from it.
fn reproduction_numbers(
    instance: &Instance<'_>,
    reproduction: &mut Reproduction<'_>,
) -> Result<R0Answer, Failure> {
    let model = instance.model();
    let r0 = reproduction.r0()?;
    let person_to_person = finite(reproduction.person_to_person()?);
    let matrices = reproduction.matrices()?;
    let infected_names = model
        .infected()
        .into_iter()
        .map(|column| model.column(column).name.clone())
        .collect();
    Ok(R0Answer {
        r0: finite(r0),
        strains: number_by_strain(&reproduction.strains()?),
        seasonal: reproduction.period().is_some(),
        averaged: finite(reproduction.averaged()?),
        growth_rate: finite(reproduction.growth_rate()?),
        person_to_person,
        immune_share: person_to_person.map(herd_immunity_threshold),
        disease_free: by_column_name(
            model,
            reproduction.disease_free().iter().copied().map(finite),
        ),
        infected: infected_names,
        f: matrices.f,
        v: matrices.v,
        next_generation: matrices.next_generation,
        compare: comparison_names(model)
            .zip(all_finite(instance.comparisons()))
            .collect(),
        at_start: reproduction.at_start().and_then(finite),
    })
}

/// 1 - 1/T, where T is the type reproduction number of people (Roberts and Heesterbeek 2003).
fn herd_immunity_threshold(person_to_person: f64) -> f64 {
    (1.0 - 1.0 / person_to_person).max(0.0)
}

/// The disease-free state through one period, or on day 0 alone if there are no seasons.
fn disease_free_cycle(
    model: &Model,
    reproduction: &Reproduction<'_>,
) -> Result<DiseaseFreeAnswer, Failure> {
    let times: Vec<f64> = match reproduction.period() {
        Some(period) => (0..=CYCLE_INTERVALS)
            .map(|interval| period * (f64::from(interval) / f64::from(CYCLE_INTERVALS)))
            .collect(),
        None => vec![0.0],
    };
    let mut columns: Vec<Vec<f64>> = reproduction
        .disease_free()
        .iter()
        .map(|&value| vec![value; times.len()])
        .collect();
    for (compartment, values) in reproduction.disease_free_orbit(&times)? {
        columns[compartment] = values;
    }
    Ok(DiseaseFreeAnswer {
        t: times,
        series: by_column_name(model, columns.into_iter().map(all_finite)),
    })
}

fn answer(request: Request<'_>) -> AnalysisResult<R0Answer> {
    let instance = request.instance;
    let mut r0_notes = Vec::new();
    let mut reproduction = Reproduction::with_notes(instance, &mut r0_notes)?;
    let answer = reproduction_numbers(instance, &mut reproduction)?;
    let mut notes = all_notes(instance, &r0_notes);
    if answer.r0.is_none() {
        let text = tr!("R₀ is unbounded: infection lasts even with no new infections.");
        notes.push(Message::remark(text));
    }
    Ok((answer, notes))
}

fn disease_free_answer(request: Request<'_>) -> AnalysisResult<DiseaseFreeAnswer> {
    let instance = request.instance;
    let mut r0_notes = Vec::new();
    let reproduction = Reproduction::with_notes(instance, &mut r0_notes)?;
    let answer = disease_free_cycle(instance.model(), &reproduction)?;
    Ok((answer, all_notes(instance, &r0_notes)))
}
