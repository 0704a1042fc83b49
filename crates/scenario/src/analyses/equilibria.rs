//! The equilibria.

use super::declaration::{Declaration, Found, Request, finite, named, notes};
use super::table::{Table, row_of};
use crate::link::{Level, Message};
use denguelab_core::long_run::{Equilibrium, Verdict};
use denguelab_words::tr;
use indexmap::IndexMap;
use serde::Serialize;

pub use denguelab_core::long_run::equilibria as find;

pub(super) const EQUILIBRIA: Declaration<EquilibriaAnswer> = Declaration {
    name: "equilibria",
    about: "Every non-negative equilibrium, with its stability and the invasion numbers of absent strains",
    help: "",
    keys: &[],
    answer,
    table: |answer| {
        Table::of_rows(
            answer
                .equilibria
                .iter()
                .map(|entry| row_of(entry, &["eigenvalues"])),
        )
    },
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct EquilibriaAnswer {
    pub equilibria: Vec<EquilibriumEntry>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct EquilibriumEntry {
    pub strains: Vec<u32>,
    pub stable: bool,
    pub verdict: &'static str,
    pub leading_real_part: Option<f64>,
    /// Of the damped oscillation, in days.
    pub period: Option<f64>,
    /// 0 for an equilibrium on its own, 1 for a line of them.
    pub dimension: usize,
    pub invasion: IndexMap<String, Option<f64>>,
    pub state: IndexMap<String, f64>,
    /// Real and imaginary parts.
    pub eigenvalues: Vec<(f64, f64)>,
}

fn answer(
    Request {
        scenario, instance, ..
    }: Request<'_>,
) -> Found<EquilibriaAnswer> {
    let found = find(instance)?;
    let entry = |own: Equilibrium| EquilibriumEntry {
        stable: own.verdict == Verdict::Stable,
        verdict: match own.verdict {
            Verdict::Stable => "stable",
            Verdict::Saddle => "saddle",
            Verdict::Source => "source",
            _ => "neutral",
        },
        leading_real_part: own.eigenvalues.first().map(|value| value.0),
        period: own.period,
        dimension: own.family.map_or(0, |family| family.dimension),
        invasion: own
            .invasion
            .iter()
            .map(|&(strain, number)| (strain.to_string(), finite(number)))
            .collect(),
        state: named(scenario.model(), own.state),
        strains: own.strains,
        eigenvalues: own.eigenvalues,
    };
    let mut notes = notes(instance, &found.notes);
    if found.list.iter().any(|own| own.family.is_some()) {
        notes.push(Message::new(
            Level::Remark,
            tr!("An entry whose `dimension` is above 0 stands for a whole line or surface of equilibria."),
        ));
    }
    notes.push(Message::new(
        Level::Remark,
        tr!("The search is numerical, and stability is local."),
    ));
    Ok((
        EquilibriaAnswer {
            equilibria: found.list.into_iter().map(entry).collect(),
        },
        notes,
    ))
}
