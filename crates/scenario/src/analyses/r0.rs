//! R₀ with its kin, and the disease-free state at which it is measured.

use super::declaration::{Declaration, Found, Numbers, Request, all_finite, finite, named, notes};
use super::table::Table;
use crate::link::{Level, Message};
use denguelab_core::{Failure, Instance, Model, Note, Reproduction};
use denguelab_words::tr;
use indexmap::IndexMap;
use serde::Serialize;

/// Spans of the period at which the disease-free cycle is given.
const CYCLE_SPANS: u32 = 365;

pub(super) const R0: Declaration<R0Answer> = Declaration {
    name: "r0",
    about: "R₀ overall and for each strain, the number on day 0, the growth rate, the disease-free state, F and V",
    help: "",
    keys: &[],
    answer,
    table: |answer| Table::quantities(answer, &["infected", "f", "v", "next_generation"]),
};

pub(super) const DISEASE_FREE: Declaration<DiseaseFreeAnswer> = Declaration {
    name: "disease-free",
    about: "The state that the population settles to without disease, through one period if it has seasons",
    help: "",
    keys: &[],
    answer: disease_free,
    table: |cycle| {
        Table::over_time(
            &cycle.t,
            cycle
                .series
                .iter()
                .map(|(name, values)| (name.clone(), values)),
        )
    },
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
    /// The same number as `r0` for the population and the rates of day 0; `None` if it has no finite value.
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

/// Both answers, and the notes that they share.
pub fn find(instance: &Instance<'_>) -> Result<(R0Answer, DiseaseFreeAnswer, Vec<Note>), Failure> {
    let mut notes = Vec::new();
    let mut numbers = Reproduction::noting(instance, &mut notes)?;
    Ok((
        all_numbers(instance, &mut numbers)?,
        cycle(instance.model(), &numbers)?,
        notes,
    ))
}

fn all_numbers(
    instance: &Instance<'_>,
    numbers: &mut Reproduction<'_>,
) -> Result<R0Answer, Failure> {
    let model = instance.model();
    let (r0, person_to_person, matrices) = (
        numbers.r0()?,
        numbers.person_to_person()?,
        numbers.matrices()?,
    );
    let formulas = model
        .comparisons()
        .iter()
        .map(|own| own.quantity.name.clone());
    Ok(R0Answer {
        r0: finite(r0),
        strains: numbers
            .strains()?
            .into_iter()
            .map(|(strain, r0)| (strain.to_string(), finite(r0)))
            .collect(),
        seasonal: numbers.period().is_some(),
        averaged: finite(numbers.averaged()?),
        growth_rate: finite(numbers.growth_rate()?),
        person_to_person: finite(person_to_person),
        immune_share: finite(person_to_person).map(|number| (1.0 - 1.0 / number).max(0.0)),
        disease_free: named(model, numbers.disease_free().iter().copied().map(finite)),
        infected: model
            .infected()
            .into_iter()
            .map(|column| model.column(column).name.clone())
            .collect(),
        f: matrices.f,
        v: matrices.v,
        next_generation: matrices.next_generation,
        compare: formulas.zip(all_finite(instance.comparisons())).collect(),
        at_start: numbers.at_start().and_then(finite),
    })
}

fn cycle(model: &Model, numbers: &Reproduction<'_>) -> Result<DiseaseFreeAnswer, Failure> {
    let through = |period: f64| {
        (0..=CYCLE_SPANS)
            .map(|span| period * (f64::from(span) / f64::from(CYCLE_SPANS)))
            .collect()
    };
    let t: Vec<f64> = numbers.period().map_or(vec![0.0], through);
    let mut columns: Vec<Vec<f64>> = numbers
        .disease_free()
        .iter()
        .map(|&value| vec![value; t.len()])
        .collect();
    for (compartment, values) in numbers.disease_free_orbit(&t)? {
        columns[compartment] = values;
    }
    Ok(DiseaseFreeAnswer {
        t,
        series: named(model, columns.into_iter().map(all_finite)),
    })
}

fn answer(Request { instance, .. }: Request<'_>) -> Found<R0Answer> {
    let mut caveats = Vec::new();
    let answer = all_numbers(instance, &mut Reproduction::noting(instance, &mut caveats)?)?;
    let mut notes = notes(instance, &caveats);
    if answer.r0.is_none() {
        notes.push(Message::new(
            Level::Remark,
            tr!("R₀ is unbounded: infection lasts even with no new infections."),
        ));
    }
    Ok((answer, notes))
}

fn disease_free(Request { instance, .. }: Request<'_>) -> Found<DiseaseFreeAnswer> {
    let mut caveats = Vec::new();
    let answer = cycle(
        instance.model(),
        &Reproduction::noting(instance, &mut caveats)?,
    )?;
    Ok((answer, notes(instance, &caveats)))
}
