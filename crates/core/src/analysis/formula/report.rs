//! Turns a verified derivation into the public [`Formula`].
//!
//! A circuit is a set of infected compartments that can all infect one another.

use super::algebra::{Atom, Product, Symbol};
use super::derivation::{Derivation, SymbolicR0};
use super::point::Point;
use super::reduction::{Component, ReducedEntry};
use super::routes::{Route, Step};
use super::search::Verified;
use super::translation::Branch;
use super::writing::{Writer, symbol_name};
use super::{Entry, Factor, Formula, NamedQuantity, StrongComponent};
use crate::language::Symbolic;
use crate::messages::Note;
use crate::model::Model;
use crate::numerics::graph::NodeId;

/// The most names and numbers in an exact formula, and in one that explains a part of it.
const MAX_EXACT_SIZE: usize = 1500;
const MAX_EXPLANATION_SIZE: usize = 90;

/// Builds the public [`Formula`] from an R₀ derived by the next-generation matrix method, with
/// graph reduction.
///
/// `verified` holds up to two derivations. "Verified" means that each agreed with the numerical R₀
/// in the scenario and at several perturbed parameter values: a numerical check, not a proof.
///
/// The "inlined" derivation has every `let` name replaced by its definition, and gives the exact
/// formulas, overall and by strain. The "abbreviated" one keeps the `let` names, and exists only if
/// it is easier to read. The explanation (circuits, routes and names) comes from the abbreviated
/// derivation if there is one, or else from the inlined one, and is evaluated at `scenario`.
///
/// `is_averaged` says whether seasonal rates were replaced by their means over the period.
pub fn report(verified: &Verified<'_>, scenario: &Point<'_>, is_averaged: bool) -> Formula {
    let model = scenario.instance.model();
    let inlined = &verified.inlined;
    let r0 = exact_formula(model, inlined, &inlined.overall);
    let strains = std::iter::zip(model.strains(), &inlined.strains)
        .map(|((strain, _), r0)| (strain, exact_formula(model, inlined, r0)))
        .collect();

    let explained = verified.abbreviated.as_ref().unwrap_or(inlined);
    let explainer = Explainer {
        model,
        derivation: explained,
        atom_values: explained.atom_values(scenario),
    };
    let components = explained.overall.components.iter();
    Formula {
        notes: notes(model, verified, r0.is_some(), is_averaged),
        r0,
        strains,
        circuits: components
            .map(|component| explainer.circuit(component))
            .collect(),
        names: explainer.names(),
        is_averaged,
    }
}

/// A reproduction number in terms of the parameters alone, if that is short enough.
fn exact_formula(model: &Model, derivation: &Derivation, r0: &SymbolicR0) -> Option<Symbolic> {
    let algebra = &derivation.algebra;
    let formula = r0.formula.as_ref()?;
    if algebra.size(formula) > MAX_EXACT_SIZE || algebra.has_states(formula) {
        return None;
    }
    let writer = Writer {
        algebra,
        model,
        digits: 15,
        aliases: &[],
    };
    Some(writer.write(formula))
}

/// Why there is no exact formula, if there is none, and then what the derivation assumes.
fn notes(
    model: &Model,
    verified: &Verified<'_>,
    has_exact_formula: bool,
    is_averaged: bool,
) -> Vec<Note> {
    let mut notes = Vec::new();
    if !has_exact_formula {
        notes.push(if verified.inlined.is_closed_form() {
            Note::NoShortFormula
        } else {
            Note::StateUnsolved
        });
    }
    if verified
        .inlined
        .branches
        .iter()
        .any(|branch| may_depend_on_parameters(model, branch))
    {
        notes.push(Note::FormulaOfBranches);
    }
    if is_averaged {
        notes.push(Note::FormulaAveraged);
    }

    let flow_parameters = model.graph.parameters_in(&model.flow_rate_nodes());
    let names: Vec<String> = verified
        .zero_parameters
        .iter()
        .filter(|index| flow_parameters.contains(index))
        .map(|&index| model.parameters[index].quantity.name.clone())
        .collect();
    if !names.is_empty() {
        notes.push(Note::FormulaForZeros { names });
    }
    notes
}

/// A node that differentiation added is not in the model's graph, and counts as depending on them.
fn may_depend_on_parameters(model: &Model, branch: &Branch) -> bool {
    let may_depend =
        |node: NodeId| node.index() >= model.graph.len() || model.graph.dependencies(node).param;
    may_depend(branch.left) || may_depend(branch.right)
}

/// Gives each part of a derivation its value in the scenario and, if it is short, its formula.
struct Explainer<'a> {
    model: &'a Model,
    derivation: &'a Derivation,
    atom_values: Vec<f64>,
}

impl Explainer<'_> {
    fn short_formula(&self, product: &Product) -> Option<Symbolic> {
        let algebra = &self.derivation.algebra;
        let writer = Writer {
            algebra,
            model: self.model,
            digits: 4,
            aliases: &[],
        };
        (algebra.size(product) <= MAX_EXPLANATION_SIZE).then(|| writer.write(product))
    }

    fn evaluate(&self, product: &Product) -> f64 {
        product.evaluate(|atom| self.atom_values[atom])
    }

    fn circuit(&self, component: &Component) -> StrongComponent {
        let strain_of = |member: usize| self.model.compartments[member].strain;
        let first_strain = strain_of(component.members[0]);
        let is_one_strain = component
            .members
            .iter()
            .all(|&member| strain_of(member) == first_strain);
        StrongComponent {
            strain: if is_one_strain { first_strain } else { None },
            value: component.evaluate(&self.atom_values),
            formula: component
                .formula
                .as_ref()
                .and_then(|r0| self.short_formula(r0)),
            generations: component.generations,
            entries: component
                .entries
                .iter()
                .map(|entry| self.entry(entry))
                .collect(),
        }
    }

    fn entry(&self, entry: &ReducedEntry) -> Entry {
        let factors = |route: &Route| route.iter().map(|step| self.factor(step)).collect();
        Entry {
            from: entry.ends.from,
            to: entry.ends.to,
            value: self.evaluate(&entry.total),
            formula: self.short_formula(&entry.total),
            routes: entry.routes.iter().map(factors).collect(),
        }
    }

    fn factor(&self, step: &Step) -> Factor {
        Factor {
            meaning: step.meaning,
            value: self.evaluate(&step.value),
            formula: self.short_formula(&step.value),
            flows: step.flows.clone(),
        }
    }

    /// The `let`s and compartments that the routes use, each after those in its definition.
    fn names(&self) -> Vec<NamedQuantity> {
        let Derivation {
            algebra,
            let_definitions,
            ..
        } = self.derivation;
        let steps = self
            .derivation
            .entries()
            .flat_map(|entry| entry.routes.iter().flatten());
        let mut names = Vec::new();
        for id in algebra.atoms_in(steps.map(|step| &step.value), let_definitions) {
            if let Atom::Symbol(symbol @ (Symbol::Let(_) | Symbol::State(_))) = *algebra.atom(id) {
                names.push(NamedQuantity {
                    name: symbol_name(self.model, symbol).into(),
                    value: self.atom_values[id],
                    formula: algebra
                        .definition(id, let_definitions)
                        .and_then(|definition| self.short_formula(definition)),
                });
            }
        }
        names
    }
}
