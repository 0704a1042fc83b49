//! The flows that a model's equations gave, with a way to change which are new infections.

use crate::parts::labels::symbol;
use denguelab_core::Model;
use denguelab_core::notation::{FoundFlow, as_flows, found_flows, with_other_arrow};
use denguelab_document::{Block, Card, Field, Table, Width};
use denguelab_scenario::limits;
use denguelab_words::{say, tr};

const MOST_ROWS: usize = 60;
const MOST_CHOICES: usize = 12;
const LONGEST_RATE: usize = 120;

/// Flows of one line between the same two names, such as all those from `S[a]` to `I[a]`.
fn kinds(model: &Model, found: Vec<FoundFlow>) -> Vec<Vec<FoundFlow>> {
    let kind = |own: &FoundFlow| {
        let flow = &model.flows()[own.flow];
        let families = [flow.from, flow.to].map(|end| model.column(end?).family());
        (families != [None; 2]).then_some((
            flow.line,
            flow.infects,
            families,
            [flow.from, flow.to].map(|end| end.is_some()),
        ))
    };
    let mut kinds: Vec<Vec<FoundFlow>> = Vec::new();
    for flow in found {
        match kinds
            .iter_mut()
            .find(|others| kind(&flow).is_some() && kind(&others[0]) == kind(&flow))
        {
            Some(others) => others.push(flow),
            None => kinds.push(vec![flow]),
        }
    }
    kinds
}

pub fn card(model: &Model) -> Option<Card> {
    let kinds = kinds(model, found_flows(model));
    kinds.first()?;
    let end =
        |end: Option<usize>| end.map_or_else(String::new, |end| symbol(&model.column(end).name));
    let row = |kind: &Vec<FoundFlow>| {
        let (flow, rate) = (&model.flows()[kind[0].flow], &kind[0].rate);
        let arrow = format!(
            "{} {} {}",
            end(flow.from),
            if flow.infects { "⇒" } else { "→" },
            end(flow.to)
        );
        let more = if kind.len() > 1 {
            say!(" and {} like it", kind.len() - 1)
        } else {
            String::new()
        };
        let shown: String = rate
            .chars()
            .take(LONGEST_RATE)
            .chain((rate.chars().count() > LONGEST_RATE).then_some('…'))
            .collect();
        vec![
            arrow.trim().to_owned() + &more,
            format!("`{shown}`"),
            if flow.infects {
                tr!("New infection")
            } else {
                ""
            }
            .into(),
        ]
    };
    let table = Table {
        name: tr!("Flows found in the equations").into(),
        head: vec![tr!("Flow").into(), tr!("Rate").into(), String::new()],
        rows: kinds.iter().take(MOST_ROWS).map(row).collect(),
        ..Table::default()
    };
    let is_open = |kind: &&Vec<FoundFlow>| {
        model.flows()[kind[0].flow]
            .to
            .is_some_and(|to| model.is_infected(to))
            && !model.drivers(kind[0].flow).is_empty()
    };
    let choice = |kind: &Vec<FoundFlow>| {
        let (flow, places) = (
            &model.flows()[kind[0].flow],
            kind.iter().map(|own| own.flow).collect::<Vec<_>>(),
        );
        let label = match flow.from {
            Some(_) => say!("From {} to {}", end(flow.from), end(flow.to)),
            None => say!("Into {}", end(flow.to)),
        };
        Field::Rewrite {
            label,
            is_on: Some(flow.infects),
            text: with_other_arrow(model, &places),
        }
    };
    let mut choices: Vec<Field> = kinds
        .iter()
        .filter(is_open)
        .take(MOST_CHOICES)
        .map(choice)
        .collect();
    choices.dedup();
    let mut blocks = vec![Block::Tables(vec![table])];
    if !choices.is_empty() {
        let text = tr!(
            "R₀ counts the flows that are ticked as new infections. Another choice changes its value, but not which side of 1 it is on."
        );
        blocks.extend([Block::Aside(text.into()), Block::Fields(choices)]);
    }
    let text = Some(as_flows(model)).filter(|text| text.len() <= limits::MODEL_BYTES);
    blocks.extend(text.map(|text| {
        Block::Fields(vec![Field::Rewrite {
            label: tr!("Write the model as flows").into(),
            is_on: None,
            text,
        }])
    }));
    Some(Card::new(
        "found-flows",
        tr!("Flows found in the equations"),
        Width::Full,
        blocks,
    ))
}
