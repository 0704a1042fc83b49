//! The flows that were found in a model's equations, with a way to change which of them are new
//! infections.

use crate::parts::aside;
use crate::parts::labels::marked_symbol;
use denguelab_core::notation::{FoundFlow, as_flows, found_flows, with_other_arrow};
use denguelab_core::{Flow, Model};
use denguelab_document::{Block, Card, Field, Table, Width};
use denguelab_scenario::limits;
use denguelab_words::{say, tr};

const MAX_ROWS: usize = 60;
const MAX_TICK_BOXES: usize = 12;
const MAX_RATE_CHARACTERS: usize = 120;

pub fn card(model: &Model) -> Option<Card> {
    let groups = group_alike(model, found_flows(model));
    if groups.is_empty() {
        return None;
    }
    let title = tr!("Flows found in the equations");
    let table = Table {
        name: title.into(),
        head: vec![tr!("Flow").into(), tr!("Rate").into(), String::new()],
        rows: groups
            .iter()
            .take(MAX_ROWS)
            .map(|group| table_row(model, group))
            .collect(),
        ..Table::default()
    };
    let mut blocks = vec![Block::Tables(vec![table])];

    let mut tick_boxes: Vec<Field> = groups
        .iter()
        .filter(|group| could_be_infection(model, group[0].flow))
        .take(MAX_TICK_BOXES)
        .map(|group| infection_tick_box(model, group))
        .collect();
    tick_boxes.dedup();
    if !tick_boxes.is_empty() {
        let text = tr!(
            "R₀ counts the selected flows as new infections. Another choice changes its value, but not whether it is above or below 1."
        );
        blocks.extend([aside(text), Block::Fields(tick_boxes)]);
    }

    let text = as_flows(model);
    if text.len() <= limits::MODEL_BYTES {
        blocks.push(Block::Fields(vec![Field::Rewrite {
            label: tr!("Write the model as flows").into(),
            is_on: None,
            text,
        }]));
    }
    Some(Card::new("found-flows", title, Width::Full, blocks))
}

/// Groups the flows of one line between the same two names, such as all from `S[a]` to `I[a]`.
fn group_alike(model: &Model, flows: Vec<FoundFlow>) -> Vec<Vec<FoundFlow>> {
    let flow_of = |found: &FoundFlow| &model.flows()[found.flow];
    let mut groups: Vec<Vec<FoundFlow>> = Vec::new();
    for found in flows {
        let group = groups
            .iter_mut()
            .find(|group| are_alike(model, flow_of(&group[0]), flow_of(&found)));
        match group {
            Some(group) => group.push(found),
            None => groups.push(vec![found]),
        }
    }
    groups
}

fn are_alike(model: &Model, first: &Flow, second: &Flow) -> bool {
    let families = |flow: &Flow| [flow.from, flow.to].map(|end| model.column(end?).family());
    let is_indexed = families(first) != [None; 2];
    is_indexed
        && families(first) == families(second)
        && first.line == second.line
        && first.infects == second.infects
        && first.from.is_some() == second.from.is_some()
        && first.to.is_some() == second.to.is_some()
}

/// Empty for the outside of the model.
fn end_symbol(model: &Model, end: Option<usize>) -> String {
    end.map_or_else(String::new, |compartment| {
        marked_symbol(&model.column(compartment).name)
    })
}

fn table_row(model: &Model, group: &[FoundFlow]) -> Vec<String> {
    let first = &model.flows()[group[0].flow];
    let from = end_symbol(model, first.from);
    let to = end_symbol(model, first.to);
    let arrow = if first.infects { "⇒" } else { "→" };
    let flow = format!("{from} {arrow} {to}").trim().to_owned();
    let count = group.len() - 1;
    let heading = if count > 0 {
        say!("{flow} and {count} like it")
    } else {
        flow
    };

    let full_rate = &group[0].rate;
    let mut rate: String = full_rate.chars().take(MAX_RATE_CHARACTERS).collect();
    if rate.len() < full_rate.len() {
        rate.push('…');
    }
    let kind = if first.infects {
        tr!("New infection")
    } else {
        ""
    };
    vec![heading, format!("`{rate}`"), kind.into()]
}

/// Whether a flow enters an infected compartment at a rate that infected compartments drive.
fn could_be_infection(model: &Model, flow: usize) -> bool {
    let enters_infected = model.flows()[flow]
        .to
        .is_some_and(|to| model.is_infected(to));
    enters_infected && !model.drivers(flow).is_empty()
}

/// Rewrites the model so that these flows are new infections, or are not.
fn infection_tick_box(model: &Model, group: &[FoundFlow]) -> Field {
    let first = &model.flows()[group[0].flow];
    let to = end_symbol(model, first.to);
    let label = match first.from {
        Some(_) => say!("From {} to {}", end_symbol(model, first.from), to),
        None => say!("Into {}", to),
    };
    let flows: Vec<usize> = group.iter().map(|found| found.flow).collect();
    Field::Rewrite {
        label,
        is_on: Some(first.infects),
        text: with_other_arrow(model, &flows),
    }
}
