//! R₀ as a formula.

use super::declaration::{Declaration, Found, Request, notes};
use super::table::Table;
use denguelab_core::formula::{Formula, formula};
use denguelab_core::{Failure, Instance, Note, Symbolic};
use indexmap::IndexMap;
use serde::Serialize;

pub(super) const FORMULA: Declaration<FormulaAnswer> = Declaration {
    name: "formula",
    about: "R₀ as an expression of the model's parameters, checked against the numerical R₀",
    help: "Example:\n  denguelab formula model=hawks",
    keys: &[],
    answer,
    table: |own| Table::quantities(own, &["entries"]),
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FormulaAnswer {
    /// In the model language. Without one, a note says why.
    pub r0: Option<String>,
    pub strains: IndexMap<String, Option<String>>,
    pub latex: Option<String>,
    /// Whether they are those of the model averaged over its seasons.
    pub averaged: bool,
    pub entries: Vec<MatrixEntry>,
}

/// Of the reduced matrix, whose spectral radius is R₀ to the power of `generations`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MatrixEntry {
    pub from: String,
    pub to: String,
    pub generations: usize,
    pub value: f64,
    /// It may name a `let`, or a compartment for its value without disease.
    pub formula: Option<String>,
}

pub fn find(instance: &Instance<'_>, notes: &mut Vec<Note>) -> Result<Formula, Failure> {
    formula(instance, notes)
}

fn answer(Request { instance, .. }: Request<'_>) -> Found<FormulaAnswer> {
    let (model, mut found) = (instance.model(), Vec::new());
    let formula = find(instance, &mut found)?;
    let text = |own: &Option<Symbolic>| own.as_ref().map(Symbolic::to_string);
    let entries = formula.circuits.iter().flat_map(|circuit| {
        circuit.entries.iter().map(|own| {
            let [from, to] = [own.from, own.to].map(|end| model.column(end).name.clone());
            MatrixEntry {
                from,
                to,
                generations: circuit.generations,
                value: own.value,
                formula: text(&own.formula),
            }
        })
    });
    let answer = FormulaAnswer {
        r0: text(&formula.r0),
        strains: formula
            .strains
            .iter()
            .map(|(strain, own)| (strain.to_string(), text(own)))
            .collect(),
        latex: formula.r0.as_ref().map(Symbolic::latex),
        averaged: formula.is_averaged,
        entries: entries.collect(),
    };
    Ok((answer, notes(instance, &[formula.notes, found].concat())))
}
