//! Where R₀ comes from: its formula, factor by factor, over the flow diagram.
//!
//! A circuit is a set of infected compartments that can all infect one another. R₀ is the largest
//! of the circuits' reproduction numbers.

mod factors;

use crate::model::FlowGraph;
use crate::model::flow_diagram::{self, Tooltip};
use crate::parts::mathematics::{
    LabelledCircuit, circuit_equation, definitions, headline, ranked_circuits,
};
use crate::parts::{aside, notices, untitled_card};
use denguelab_core::Model;
use denguelab_core::formula::Formula;
use denguelab_document::{Block, Card};
use denguelab_words::{say, tr};

/// The most circuits that are explained.
const MAX_CIRCUITS: usize = 8;

/// The largest circuit is explained in the open, and the others are folded away.
pub fn card(model: &Model, formula: &Formula) -> Card {
    let graph = FlowGraph::new(model);
    let circuits = ranked_circuits(formula);
    let mut blocks = Vec::new();
    if let Some(markup) = headline(formula) {
        let summary = tr!("The next-generation matrix gives this formula for R₀.");
        blocks.extend([Block::Summary(summary.into()), Block::Markup(markup)]);
    }
    if let Some(largest) = circuits.first() {
        blocks.extend(factors::blocks(&graph, formula, largest));
    } else if formula.r0.is_some() {
        let text = tr!(
            "Once the population is at equilibrium, no route leads from one infection to another, so R₀ is 0."
        );
        blocks.push(aside(text));
    }
    blocks.extend(definitions(formula).map(Block::Markup));
    blocks.extend(notices(&formula.notes));

    let shows_factors = circuits
        .first()
        .is_some_and(|largest| factors::are_shown(largest.circuit));
    if shows_factors && let Some(drawing) = flow_diagram::drawing(&graph, Tooltip::Ends) {
        blocks.push(aside(tr!("Point at a factor to highlight its arrows.")));
        blocks.push(Block::Drawing(drawing));
    }

    let mut others: Vec<_> = circuits.iter().take(MAX_CIRCUITS).skip(1).collect();
    others.sort_by_key(|labelled| (labelled.subscript.len(), &labelled.subscript));
    for labelled in others {
        blocks.push(collapsed_circuit_section(&graph, formula, labelled));
    }
    if let Some(r0) = &formula.r0 {
        let latex = format!("R_0 = {}", r0.latex());
        blocks.push(Block::Copy(tr!("Copy as LaTeX").into(), latex));
        blocks.push(Block::Copy(tr!("Copy as text").into(), r0.to_string()));
    }
    untitled_card("formula", blocks)
}

fn collapsed_circuit_section(
    graph: &FlowGraph<'_>,
    formula: &Formula,
    labelled: &LabelledCircuit<'_>,
) -> Block {
    let title = match labelled.circuit.strain {
        Some(strain) if labelled.subscript == strain.to_string() => say!("R₀ of strain {strain}"),
        _ => say!("Another cycle of infection {}", labelled.subscript),
    };
    let equation = circuit_equation(formula, labelled);
    let mut blocks = vec![Block::Markup(format!(
        "<div class='formulas'>{equation}</div>"
    ))];
    blocks.extend(factors::blocks(graph, formula, labelled));
    Block::Folded(title, false, blocks)
}
