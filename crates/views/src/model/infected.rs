//! Asks which compartments are infected, where the model's text leaves that open.

use crate::parts::fields::{remove_key, set_key};
use crate::parts::{Context, aside};
use denguelab_core::notation::leaves_infected_open;
use denguelab_document::{Block, Card, Field, Width, without_marks};
use denguelab_scenario::keys;
use denguelab_words::tr;

/// Whether the reader has to choose, or has chosen, rather than check what was inferred.
pub fn is_asked(context: Context<'_>) -> bool {
    context.link.get(keys::INFECTED).is_some() || context.scenario.model().infected().is_empty()
}

pub fn card(context: Context<'_>) -> Option<Card> {
    let model = context.scenario.model();
    let is_chosen = context.link.get(keys::INFECTED).is_some();
    if !is_chosen && !leaves_infected_open(model.text()) {
        return None;
    }
    let compartments = 0..model.compartments().len();
    let mut boxes = Vec::new();
    for toggled in compartments.clone() {
        let after_click = compartments
            .clone()
            .filter(|&other| model.is_infected(other) != (other == toggled));
        let names: Vec<&str> = after_click
            .map(|other| model.column(other).name.as_str())
            .collect();
        let edit = if names.is_empty() {
            remove_key(keys::INFECTED)
        } else {
            set_key(keys::INFECTED, &names.join(","))
        };
        let quantity = model.column(toggled);
        boxes.push(Field::Tick {
            label: without_marks(quantity.label.as_ref().unwrap_or(&quantity.name)),
            is_on: model.is_infected(toggled),
            edits: vec![edit],
        });
    }
    let advice = if is_asked(context) {
        tr!(
            "Tick each one that carries the infection, even if it is not yet infectious. R₀ depends on this choice."
        )
    } else {
        tr!(
            "These were inferred from the equations. Check them, because R₀ depends on this choice."
        )
    };
    let blocks = vec![aside(advice), Block::Fields(boxes)];
    Some(Card::new(
        "infected",
        tr!("Which compartments are infected?"),
        Width::Full,
        blocks,
    ))
}
