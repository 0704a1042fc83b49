//! R₀ as a formula.

use super::declaration::{AnalysisResult, Computation, Declaration, Request, all_notes};
use super::table::Table;
use denguelab_core::formula::{Formula, formula};
use denguelab_core::{Failure, Instance, Model, Note, Symbolic};
use indexmap::IndexMap;
use serde::Serialize;

pub(super) const FORMULA: Declaration<FormulaAnswer> = Declaration {
    name: "formula",
    about: "R₀ as an expression of the model's parameters, checked against the numerical R₀",
    help: "Example:\n  denguelab formula model=hawks",
    keys: &[],
    answer: Computation::Serial(answer),
    table: |answer| Table::quantities(answer, &["entries"]),
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FormulaAnswer {
    /// In the model language. Without one, a note says why.
    pub r0: Option<String>,
    pub strains: IndexMap<String, Option<String>>,
    pub latex: Option<String>,
    /// Whether the formulas are those of the model averaged over its seasons.
    pub averaged: bool,
    pub entries: Vec<MatrixEntry>,
}

/// An entry of the reduced next-generation matrix, whose spectral radius is R₀ to the power of `generations`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MatrixEntry {
    pub from: String,
    pub to: String,
    pub generations: usize,
    pub value: f64,
    /// The entry's formula, which may name a `let`, or a compartment for its value without disease.
    pub formula: Option<String>,
}

pub fn find(instance: &Instance<'_>, notes: &mut Vec<Note>) -> Result<Formula, Failure> {
    formula(instance, notes)
}

fn answer(request: Request<'_>) -> AnalysisResult<FormulaAnswer> {
    let Request { instance, .. } = request;
    let mut r0_notes = Vec::new();
    let formula = find(instance, &mut r0_notes)?;
    let strains = formula
        .strains
        .iter()
        .map(|(strain, r0)| (strain.to_string(), expression_text(r0)))
        .collect();
    let answer = FormulaAnswer {
        r0: expression_text(&formula.r0),
        strains,
        latex: formula.r0.as_ref().map(Symbolic::latex),
        averaged: formula.is_averaged,
        entries: matrix_entries(instance.model(), &formula),
    };
    let notes = [formula.notes, r0_notes].concat();
    Ok((answer, all_notes(instance, &notes)))
}

fn expression_text(expression: &Option<Symbolic>) -> Option<String> {
    expression.as_ref().map(Symbolic::to_string)
}

fn matrix_entries(model: &Model, formula: &Formula) -> Vec<MatrixEntry> {
    let mut entries = Vec::new();
    for circuit in &formula.circuits {
        for entry in &circuit.entries {
            entries.push(MatrixEntry {
                from: model.column(entry.from).name.clone(),
                to: model.column(entry.to).name.clone(),
                generations: circuit.generations,
                value: entry.value,
                formula: expression_text(&entry.formula),
            });
        }
    }
    entries
}
