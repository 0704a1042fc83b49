//! The steps to R₀, its elasticities and the endemic equilibrium, in symbols.

use super::declaration::{AnalysisResult, Computation, Declaration, Request, all_notes};
use super::table::Table;
use denguelab_core::formula::{Endemic, NamedQuantity, Working, working};
use denguelab_core::{Failure, Instance, Note, Symbolic};
use indexmap::IndexMap;
use serde::Serialize;

pub(super) const DERIVATION: Declaration<DerivationAnswer> = Declaration {
    name: "derivation",
    about: "The disease-free state, F, V, FV⁻¹, the elasticities of R₀ and the endemic state as formulas, checked against the numbers",
    help: "Example:\n  denguelab derivation --model my.model",
    keys: &[],
    answer: Computation::Serial(answer),
    table: |answer| Table::quantities(answer, &[]),
};

/// Formulas are in the model language, and `None` where there is no short one.
type Formulas = IndexMap<String, Option<String>>;
type Rows = Option<Vec<Vec<String>>>;

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DerivationAnswer {
    /// In other formulas, a compartment stands for its value here.
    pub disease_free: Formulas,
    /// The rows and columns of the matrices.
    pub infected: Vec<String>,
    pub f: Rows,
    pub v: Rows,
    pub next_generation: Rows,
    pub r0: Option<String>,
    /// The `let`s that the state and the matrices use. A population's size has no formula.
    pub names: Formulas,
    pub elasticities: Formulas,
    pub endemic: Option<EndemicEntry>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct EndemicEntry {
    pub unknown: String,
    /// Of the polynomial whose root it is, from the power 0 up.
    pub coefficients: Vec<Option<String>>,
    /// The other unknowns, each in terms of those before it.
    pub others: Formulas,
    pub names: Formulas,
}

pub fn find(instance: &Instance<'_>, notes: &mut Vec<Note>) -> Result<Working, Failure> {
    working(instance, notes)
}

fn formulas(quantities: &[NamedQuantity]) -> Formulas {
    quantities
        .iter()
        .map(|named| {
            (
                named.name.clone(),
                named.formula.as_ref().map(Symbolic::to_string),
            )
        })
        .collect()
}

fn endemic_entry(endemic: &Endemic) -> EndemicEntry {
    let texts = |pairs: &[(String, Symbolic)]| {
        pairs
            .iter()
            .map(|(name, formula)| (name.clone(), Some(formula.to_string())))
            .collect()
    };
    EndemicEntry {
        unknown: endemic.unknown.clone(),
        coefficients: formulas(&endemic.coefficients).into_values().collect(),
        others: texts(&endemic.others),
        names: texts(&endemic.names),
    }
}

fn answer(request: Request<'_>) -> AnalysisResult<DerivationAnswer> {
    let model = request.instance.model();
    let mut r0_notes = Vec::new();
    let working = find(request.instance, &mut r0_notes)?;
    let rows = |matrix: &Vec<Vec<Symbolic>>| {
        matrix
            .iter()
            .map(|row| row.iter().map(Symbolic::to_string).collect())
            .collect()
    };
    let matrices = working.matrices.as_ref();
    let answer = DerivationAnswer {
        disease_free: formulas(&working.disease_free),
        infected: model
            .infected()
            .into_iter()
            .map(|column| model.column(column).name.clone())
            .collect(),
        f: matrices.map(|matrices| rows(&matrices.f)),
        v: matrices.map(|matrices| rows(&matrices.v)),
        next_generation: matrices
            .and_then(|matrices| matrices.next_generation.as_ref())
            .map(rows),
        r0: working.formula.r0.as_ref().map(Symbolic::to_string),
        names: formulas(&working.names),
        elasticities: formulas(&working.elasticities),
        endemic: working.endemic.as_ref().map(endemic_entry),
    };
    Ok((
        answer,
        all_notes(
            request.instance,
            &[working.formula.notes, r0_notes].concat(),
        ),
    ))
}
