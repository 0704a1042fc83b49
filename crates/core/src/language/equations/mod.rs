//! Turns differential equations into flows, and decides which of those are new infections.
//!
//! 1. `desugaring` declares what the short forms name;
//! 2. `normal_form` multiplies the equations out into polynomials;
//! 3. `decomposition` sorts their terms into flows;
//! 4. `factoring` writes the rate of each flow as an expression again;
//! 5. `classification` finds the tallies, the infected and the new infections.
//!
//! `inference` runs the last four.

mod births;
mod classification;
mod decomposition;
mod desugaring;
mod factoring;
mod infection;
mod inference;
mod magnitudes;
mod merging;
mod netting;
mod normal_form;
mod pairing;
mod polynomial;
mod powers;
mod probing;
mod union_find;

pub use inference::infer_flows;

use super::syntax::{Arrow, Declaration, Expression, Role, Statement};
use super::{Diagnostic, Problem};
use crate::messages::Note;
use rustc_hash::FxHashMap;

/// What the equations of a text amount to.
#[derive(Default)]
pub struct Inference {
    /// The flows that replace each equation.
    flows: Vec<Vec<Statement>>,
    /// The strain of each compartment that was found to be infected.
    strains: FxHashMap<String, usize>,
    /// The rate of each compartment that was found to be a tally.
    tallies: FxHashMap<String, Expression>,
    are_proportions: bool,
    notes: Vec<Note>,
    errors: Vec<Diagnostic>,
}

impl Inference {
    /// Makes a compartment infected, or a tally, if it was found to be one.
    fn update_role(&mut self, declaration: &mut Declaration) {
        let name = &declaration.name;
        if let Some(&strain) = self.strains.get(&name.text) {
            declaration.role = Role::Infected;
            declaration.strain = Some(Expression::number(strain as f64, name.span));
        } else if let Some(rate) = self.tallies.remove(&name.text) {
            declaration.role = Role::Tally;
            declaration.rate = Some(rate);
            declaration.range = None;
            declaration.step = None;
        }
    }
}

/// The type of [`infer_flows`]. A caller that reads no equations passes a stub, and so does not link
/// that code.
pub type InferFlows<'a> = &'a dyn Fn(&[Statement]) -> Option<Inference>;

/// Returns statements with no equations or other short forms among them.
pub fn to_flows(
    mut statements: Vec<Statement>,
    infer_flows: InferFlows<'_>,
    notes: &mut Vec<Note>,
    errors: &mut Vec<Diagnostic>,
) -> Vec<Statement> {
    let may_lack_infected = remove_unknown_infected(&mut statements);
    let statements = desugaring::desugar(statements, errors);
    let needs_inference = statements
        .iter()
        .any(|statement| matches!(statement, Statement::Equation(_) | Statement::Choice(_)));
    let inference = if needs_inference && errors.is_empty() {
        infer_flows(&statements)
    } else {
        None
    };
    let is_inferred = inference.is_some();
    let mut inference = inference.unwrap_or_default();
    if may_lack_infected {
        let is_doubt =
            |error: &mut Diagnostic| matches!(error.problem, Problem::WhichAreInfected(_));
        if inference.errors.extract_if(.., is_doubt).count() > 0 {
            notes.push(Note::InfectedInDoubt);
        }
    }
    notes.append(&mut inference.notes);
    errors.append(&mut inference.errors);

    let mut flows_by_equation = std::mem::take(&mut inference.flows).into_iter();
    let mut output = Vec::new();
    if inference.are_proportions {
        output.push(Statement::Proportions);
    }
    for statement in statements {
        match statement {
            Statement::Equation(_) if is_inferred => {
                output.extend(flows_by_equation.next().unwrap_or_default());
            }
            Statement::Equation(equation) => output.extend(as_single_inflow(*equation)),
            Statement::Choice(_) => {}
            Statement::Declaration(mut declaration) => {
                inference.update_role(&mut declaration);
                output.push(Statement::Declaration(declaration));
            }
            other => output.push(other),
        }
    }
    output
}

/// Removes the line `infected unknown`, unless the model has that name. Returns whether it did.
fn remove_unknown_infected(statements: &mut Vec<Statement>) -> bool {
    const WORD: &str = "unknown";
    let has_that_name = statements.iter().any(|statement| match statement {
        Statement::Equation(named) | Statement::Start(named) | Statement::Declaration(named) => {
            named.name.text == WORD
        }
        _ => false,
    });
    let is_that_line = |statement: &mut Statement| matches!(statement, Statement::Infected(names, _) if names[0].text == WORD);
    !has_that_name && statements.extract_if(.., is_that_line).count() > 0
}

/// Error recovery: an equation as one flow from outside, in which the checker will find the errors.
fn as_single_inflow(equation: Declaration) -> Option<Statement> {
    let arrow = Arrow {
        span: equation.name.span,
        from: None,
        to: Some(equation.name),
        infects: false,
    };
    Some(Statement::Flow(arrow, equation.value?.into()))
}
