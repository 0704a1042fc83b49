//! Where R₀ comes from: its formula, factor by factor, over the flow diagram.

mod factors;

use crate::model::{Sketch, flow_diagram};
use crate::parts::mathematics::{circuit_line, definitions, ranked};
use crate::parts::notices;
use denguelab_core::Model;
use denguelab_core::formula::{Circuit, Formula};
use denguelab_document::{Block, Card, Width};
use denguelab_words::{say, tr};

/// The most circuits that are explained.
const MOST_CIRCUITS: usize = 8;

pub fn card(model: &Model, formula: &Formula) -> Card {
    let (sketch, circuits) = (Sketch::new(model), ranked(formula));
    let explained = |own: &(String, &Circuit)| factors::blocks(&sketch, formula, own);
    let mut blocks = circuits.first().map_or_else(Vec::new, explained);
    if circuits.is_empty() && formula.r0.is_some() {
        blocks.push(Block::Aside(
            tr!("Once things have settled, no route leads from one infection to another, so R₀ is 0.").into(),
        ));
    }
    blocks.extend(definitions(formula).map(Block::Markup));
    blocks.extend(notices(&formula.notes));
    if circuits
        .first()
        .is_some_and(|own| factors::are_shown(own.1))
    {
        blocks.extend(
            flow_diagram::picture(&sketch, false)
                .into_iter()
                .flat_map(|drawing| {
                    [
                        Block::Aside(tr!("Point at a factor to light up its arrows.").into()),
                        Block::Drawing(drawing),
                    ]
                }),
        );
    }
    let mut others: Vec<_> = circuits.iter().take(MOST_CIRCUITS).skip(1).collect();
    others.sort_by_key(|own| (own.0.len(), &own.0));
    blocks.extend(others.into_iter().map(|own| {
        let title = match own.1.strain.filter(|strain| own.0 == strain.to_string()) {
            Some(strain) => say!("R₀ of strain {strain}"),
            None => say!("Another cycle of infection {}", own.0),
        };
        let line = Block::Markup(format!(
            "<div class='formulas'>{}</div>",
            circuit_line(formula, own)
        ));
        Block::Folded(title, false, [vec![line], explained(own)].concat())
    }));
    blocks.extend(formula.r0.iter().flat_map(|r0| {
        [
            Block::Copy(tr!("Copy as LaTeX").into(), format!("R_0 = {}", r0.latex())),
            Block::Copy(tr!("Copy as text").into(), r0.to_string()),
        ]
    }));
    Card::new("formula", tr!("Where R₀ comes from"), Width::Full, blocks)
}
