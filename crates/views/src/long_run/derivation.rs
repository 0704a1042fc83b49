//! The working that a referee asks for, from the disease-free state to the endemic one.
//!
//! The Threshold view shows it. Its job is here since it needs the search for equilibria.

use crate::parts::labels::marked_symbol;
use crate::parts::mathematics::ranked_circuits;
use crate::parts::typesetting::{self, Equation, Math, Passage};
use denguelab_core::formula::{Endemic, Formula, NamedQuantity, Working};
use denguelab_core::{Failure, Model, Symbolic};
use denguelab_document::Block;
use denguelab_scenario::Scenario;
use denguelab_scenario::analyses::derivation;
use denguelab_words::{say, tr};

/// As shares of the text of an article: the widest matrix, and the space beside each column.
const MAX_MATRIX_WIDTH: f64 = 0.95;
const COLUMN_GAP: f64 = 0.03;
const MAX_CIRCUITS: usize = 8;

pub fn compute(scenario: &Scenario) -> Result<Vec<Block>, Failure> {
    Ok(typesetting::blocks(&passages(scenario)?))
}

pub fn passages(scenario: &Scenario) -> Result<Vec<Passage>, Failure> {
    let working = derivation::find(&scenario.instance()?, &mut Vec::new())?;
    let mut passages = Vec::new();
    if !working.disease_free.is_empty() {
        passages.push(text(tr!("Each formula was checked against the numerical results, at these values and at others near them. This is a check, and not a proof.")));
        passages.extend(disease_free(&working));
        passages.extend(matrices(scenario.model(), &working));
        passages.extend(reproduction_number(&working.formula));
    }
    passages.extend(
        working
            .formula
            .notes
            .iter()
            .map(|note| Passage::Text(note.to_string())),
    );
    if !working.disease_free.is_empty() {
        passages.extend(elasticities(&working));
        passages.push(Passage::Heading(tr!("The endemic equilibrium")));
        match &working.endemic {
            Some(endemic) => passages.extend(endemic_passages(endemic)),
            None => passages.push(text(tr!("No short form was found that could be checked. That needs a small model with one strain, and values at which there is an endemic equilibrium."))),
        }
    }
    Ok(passages)
}

fn text(words: &str) -> Passage {
    Passage::Text(words.into())
}

fn evaluated(named: &NamedQuantity) -> Equation {
    Equation::new(Math::of(&named.name)).evaluates(named.formula.as_ref(), named.value)
}

fn defined((name, formula): &(String, Symbolic)) -> Equation {
    Equation::new(Math::of(name)).equals(formula)
}

fn disease_free(working: &Working) -> Vec<Passage> {
    let is_empty = |state: &&NamedQuantity| {
        state
            .formula
            .as_ref()
            .is_some_and(|formula| formula.to_string() == "0")
    };
    let (empty, occupied): (Vec<_>, Vec<_>) = working.disease_free.iter().partition(is_empty);
    let mut equations: Vec<Equation> = occupied.iter().copied().map(evaluated).collect();
    equations.extend(working.names.iter().map(evaluated));
    let mut passages = vec![Passage::Heading(tr!("The disease-free state"))];
    if !empty.is_empty() {
        let names: Vec<String> = empty
            .iter()
            .map(|state| marked_symbol(&state.name))
            .collect();
        passages.push(Passage::Text(say!(
            "Without disease, these compartments are empty: {}.",
            names.join(", ")
        )));
    }
    passages.push(Passage::Equations(equations));
    if occupied.iter().any(|state| state.formula.is_none()) {
        passages.push(text(tr!("A compartment with no formula here keeps its name in the formulas for R₀, where it stands for this value.")));
    }
    passages
}

fn matrices(model: &Model, working: &Working) -> Vec<Passage> {
    let mut passages = vec![Passage::Heading(tr!("The next-generation matrix"))];
    let Some(matrices) = &working.matrices else {
        passages.push(text(tr!("The matrices are too large to write in symbols.")));
        return passages;
    };
    let names: Vec<String> = model
        .infected()
        .into_iter()
        .map(|column| marked_symbol(&model.column(column).name))
        .collect();
    passages.push(Passage::Text(say!(
        "The rows and columns are {}. The matrix of new infections and that of all other flows are taken at the disease-free state (van den Driessche and Watmough 2002).",
        names.join(", ")
    )));
    let mut equations = matrix_equations(Math::of("F"), "F", &matrices.f);
    equations.extend(matrix_equations(Math::of("V"), "V", &matrices.v));
    if let Some(next_generation) = &matrices.next_generation {
        let product = Math::of("F").then(&Math::of("V").raised(&Math::of("-1")));
        let left = Math::of("K").then(&Math::operator("=", "=")).then(&product);
        equations.extend(matrix_equations(left, "K", next_generation));
    }
    passages.push(Passage::Equations(equations));
    passages
}

/// In a matrix that is too wide, the wide entries are named and written beneath it.
fn matrix_equations(left: Math, letter: &str, matrix: &[Vec<Symbolic>]) -> Vec<Equation> {
    let mut rows: Vec<Vec<Math>> = matrix
        .iter()
        .map(|row| row.iter().map(Math::from).collect())
        .collect();
    let size = rows.len();
    let column_width = |column: usize| {
        COLUMN_GAP
            + rows
                .iter()
                .map(|row| row[column].width())
                .fold(0.0, f64::max)
    };
    let is_too_wide = (0..size).map(column_width).sum::<f64>() > MAX_MATRIX_WIDTH;
    let mut entries = Vec::new();
    for (row, cells) in rows.iter_mut().enumerate() {
        for (column, cell) in cells.iter_mut().enumerate() {
            if is_too_wide && cell.width() + COLUMN_GAP > MAX_MATRIX_WIDTH / size as f64 {
                let name =
                    Math::of(letter).lowered(&Math::words(&format!("{},{}", row + 1, column + 1)));
                entries.push(Equation::new(name.clone()).equals(std::mem::replace(cell, name)));
            }
        }
    }
    entries.insert(0, Equation::new(left).equals(Math::matrix(&rows)));
    entries
}

/// Script R, since R with a number is often a compartment.
fn r_symbol(formula: &Formula, subscript: &str) -> Math {
    let letter = if formula.is_averaged {
        Math::new("<mi class='mean'>ℛ</mi>", r"\bar{\mathcal{R}}")
    } else {
        Math::new("<mi>ℛ</mi>", r"\mathcal{R}")
    };
    letter.lowered(&Math::words(subscript))
}

fn reproduction_number(formula: &Formula) -> Vec<Passage> {
    let circuits = ranked_circuits(formula);
    let mut equations = Vec::new();
    for labelled in circuits.iter().take(MAX_CIRCUITS) {
        let circuit = labelled.circuit;
        let exact = formula.r0.as_ref().filter(|_| circuits.len() == 1);
        equations.push(
            Equation::new(r_symbol(formula, &labelled.subscript))
                .evaluates(circuit.formula.as_ref().or(exact), circuit.value),
        );
    }
    let explanation = if circuits.len() > 1 {
        tr!(
            "R₀ is the spectral radius of the next-generation matrix, which is the largest of these numbers."
        )
    } else {
        tr!("R₀ is the spectral radius of the next-generation matrix.")
    };
    vec![
        Passage::Heading(tr!("The basic reproduction number")),
        text(explanation),
        Passage::Equations(equations),
    ]
}

fn elasticities(working: &Working) -> Vec<Passage> {
    let heading = Passage::Heading(tr!("The elasticities of R₀"));
    let circuits = ranked_circuits(&working.formula);
    let Some(largest) = circuits
        .first()
        .filter(|_| !working.elasticities.is_empty())
    else {
        return vec![
            heading,
            text(tr!(
                "They have no formulas, because R₀ has none in the parameters alone."
            )),
        ];
    };
    let r0 = r_symbol(&working.formula, &largest.subscript);
    let symbol = |name: &str| {
        Math::new("<mi mathvariant='normal'>Υ</mi>", r"\Upsilon").lowered(&Math::of(name))
    };
    let any = Math::of("p");
    let mut equations = vec![
        Equation::new(symbol("p")).equals(any.over(&r0).then(&r0.partial().over(&any.partial()))),
    ];
    for elasticity in &working.elasticities {
        equations.push(
            Equation::new(symbol(&elasticity.name))
                .evaluates(elasticity.formula.as_ref(), elasticity.value),
        );
    }
    let explanation = tr!(
        "These are also called normalised forward sensitivity indices. A parameter that is defined from the one that changes follows it. Those that are not listed are 0."
    );
    vec![heading, text(explanation), Passage::Equations(equations)]
}

fn endemic_passages(endemic: &Endemic) -> Vec<Passage> {
    let unknown = marked_symbol(&endemic.unknown);
    let mut passages = Vec::new();
    if let Some(root) = &endemic.root {
        passages.push(Passage::Text(say!(
            "At an endemic equilibrium, {unknown} has this value, which must be above 0."
        )));
        passages.push(Passage::Equations(vec![
            Equation::new(Math::of(&endemic.unknown)).equals(root),
        ]));
    } else {
        let term = |(power, coefficient): (usize, &NamedQuantity)| {
            let name = &coefficient.name;
            Math::of(&match power {
                0 => name.clone(),
                1 => format!("{name}*{}", endemic.unknown),
                _ => format!("{name}*{}^{power}", endemic.unknown),
            })
        };
        let mut terms = endemic.coefficients.iter().enumerate().rev().map(term);
        let leading = Equation::new(terms.next().unwrap_or(Math::of("0")));
        let polynomial = terms.fold(leading, |sum, term| sum.plus(&term));
        let mut equations = vec![polynomial.equals(Math::of("0"))];
        equations.extend(endemic.coefficients.iter().rev().map(evaluated));
        passages.push(Passage::Text(say!(
            "At an endemic equilibrium, {unknown} is a positive root of this polynomial."
        )));
        passages.push(Passage::Equations(equations));
    }
    if !endemic.others.is_empty() {
        passages.push(text(tr!("The other values follow from it, in this order.")));
        passages.push(Passage::Equations(
            endemic.others.iter().map(defined).collect(),
        ));
    }
    if !endemic.names.is_empty() {
        passages.push(text(tr!("These names are used above.")));
        passages.push(Passage::Equations(
            endemic.names.iter().map(defined).collect(),
        ));
    }
    passages
}
