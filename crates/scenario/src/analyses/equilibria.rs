//! The equilibria and their local stability.

use super::declaration::{
    AnalysisResult, Computation, Declaration, Request, all_notes, by_column_name, number_by_strain,
};
use super::table::Table;
use crate::link::Message;
use denguelab_core::Model;
use denguelab_core::long_run::{Equilibrium, Stability};
use denguelab_words::tr;
use indexmap::IndexMap;
use serde::Serialize;

pub use denguelab_core::long_run::equilibria as find;

pub(super) const EQUILIBRIA: Declaration<EquilibriaAnswer> = Declaration {
    name: "equilibria",
    about: "Every non-negative equilibrium, with its stability and the invasion numbers of absent strains",
    help: "",
    keys: &[],
    answer: Computation::Serial(answer),
    table: |answer| Table::of_entries(&answer.equilibria, &["eigenvalues"]),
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
    /// The period of the damped oscillation, in days.
    pub period: Option<f64>,
    /// 0 for an isolated equilibrium, 1 for a line of them.
    pub dimension: usize,
    pub invasion: IndexMap<String, Option<f64>>,
    pub state: IndexMap<String, f64>,
    /// Real and imaginary parts.
    pub eigenvalues: Vec<(f64, f64)>,
}

fn answer(request: Request<'_>) -> AnalysisResult<EquilibriaAnswer> {
    let Request {
        scenario, instance, ..
    } = request;
    let equilibria = find(instance)?;
    let mut notes = all_notes(instance, &equilibria.notes);
    if equilibria
        .list
        .iter()
        .any(|equilibrium| equilibrium.family.is_some())
    {
        notes.push(Message::remark(tr!(
            "An entry whose `dimension` is above 0 represents a whole line or surface of equilibria."
        )));
    }
    notes.push(Message::remark(tr!(
        "The search is numerical, and stability is local."
    )));
    let entries = equilibria
        .list
        .into_iter()
        .map(|equilibrium| equilibrium_entry(scenario.model(), equilibrium))
        .collect();
    Ok((
        EquilibriaAnswer {
            equilibria: entries,
        },
        notes,
    ))
}

fn equilibrium_entry(model: &Model, equilibrium: Equilibrium) -> EquilibriumEntry {
    let verdict = match equilibrium.verdict {
        Stability::Stable => "stable",
        Stability::Saddle => "saddle",
        Stability::Source => "source",
        _ => "neutral",
    };
    EquilibriumEntry {
        stable: equilibrium.verdict == Stability::Stable,
        verdict,
        leading_real_part: equilibrium.eigenvalues.first().map(|&(real, _)| real),
        period: equilibrium.period,
        dimension: equilibrium.family.map_or(0, |family| family.dimension),
        invasion: number_by_strain(&equilibrium.invasion),
        state: by_column_name(model, equilibrium.state),
        strains: equilibrium.strains,
        eigenvalues: equilibrium.eigenvalues,
    }
}
