//! The routes of a circuit, with the value and the meaning of each factor.

use crate::model::Sketch;
use crate::parts::labels::{group_prefix, short};
use crate::parts::mathematics::{equation, figure, math, reproduction_symbol};
use denguelab_core::formula::{Circuit, Entry, Factor, Formula, Meaning};
use denguelab_core::{Model, Symbolic};
use denguelab_document::Block;
use denguelab_document::format::number;
use denguelab_document::markup::escape;
use denguelab_scenario::page::names::long_name;
use denguelab_words::{say, tr};

/// Past so many factors only the entries are shown, and past so many entries only the largest.
const MOST_FACTORS: usize = 32;
const MOST_ENTRIES: usize = 16;

pub fn are_shown(circuit: &Circuit) -> bool {
    circuit
        .entries
        .iter()
        .flat_map(|entry| &entry.routes)
        .flatten()
        .count()
        <= MOST_FACTORS
}

pub fn blocks(
    sketch: &Sketch<'_>,
    formula: &Formula,
    (subscript, circuit): &(String, &Circuit),
) -> Vec<Block> {
    let (model, generations) = (sketch.model, circuit.generations);
    let mut entries: Vec<&Entry> = circuit.entries.iter().collect();
    if entries.len() > MOST_ENTRIES {
        entries.sort_by(|a, b| b.value.total_cmp(&a.value));
        entries.truncate(MOST_ENTRIES);
    }
    let symbol = |entry: &Entry| match (circuit.entries.len(), generations) {
        (1, 1) => reproduction_symbol(formula, subscript),
        (1, _) => format!(
            "<msup>{}<mn>{generations}</mn></msup>",
            reproduction_symbol(formula, subscript)
        ),
        _ => {
            let [from, to] = [entry.from, entry.to].map(|end| escape(&short(model.column(end))));
            format!("<msub><mi>K</mi><mtext>{from} → {to}</mtext></msub>")
        }
    };
    let line = |entry: &&Entry| match are_shown(circuit) {
        true => routes(sketch, &symbol(entry), entry),
        false => equation(
            [
                Some(symbol(entry)),
                entry.formula.as_ref().map(Symbolic::mathml),
                Some(figure(entry.value)),
            ]
            .into_iter()
            .flatten(),
        ),
    };
    let remarks = [
        (circuit.entries.len() > 1).then(|| tr!("Each entry of the reduced matrix K counts the infections of one kind that follow from one of another. Its largest eigenvalue is the gain in one round.").into()),
        (generations > 1).then(|| say!("One round takes {generations} steps of infection, and R₀ is the gain in each.")),
        (entries.len() < circuit.entries.len()).then(|| say!("These are the {MOST_ENTRIES} largest of its {} entries.", circuit.entries.len())),
    ];
    let remarks = remarks
        .into_iter()
        .flatten()
        .collect::<Vec<String>>()
        .join(" ");
    let lines = Block::Markup(format!(
        "<div class='formulas entries'>{}</div>",
        entries.iter().map(line).collect::<String>()
    ));
    [
        Some(lines),
        (!remarks.is_empty()).then_some(Block::Aside(remarks)),
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// An entry as a sum of products.
fn routes(sketch: &Sketch<'_>, symbol: &str, entry: &Entry) -> String {
    let tile = |sign: &str, factor: &Factor| {
        let arrows: Vec<String> = factor
            .flows
            .iter()
            .filter_map(|&flow| sketch.arrow(flow))
            .map(|own| own.to_string())
            .collect();
        format!(
            "<div class='step'><span>{sign}</span><div class='factor' tabindex='0' data-arrows='{}'><div>{}</div><b>{}</b><small>{}</small></div></div>",
            arrows.join(" "),
            math(
                &factor
                    .formula
                    .as_ref()
                    .map_or("<mi>…</mi>".into(), Symbolic::mathml)
            ),
            escape(&number(factor.value, 4)),
            meaning(sketch.model, factor),
        )
    };
    let route = |(place, factors): (usize, &Vec<Factor>)| {
        let sign = |at: usize| {
            if at > 0 {
                "×"
            } else if place > 0 {
                "+"
            } else {
                "="
            }
        };
        format!(
            "<div class='route'>{}</div>",
            factors
                .iter()
                .enumerate()
                .map(|(at, own)| tile(sign(at), own))
                .collect::<String>()
        )
    };
    let all: String = entry.routes.iter().enumerate().map(route).collect();
    format!(
        "<div class='routes'>{}{all}</div>",
        equation([symbol.into(), figure(entry.value)])
    )
}

/// As HTML: the population that it is about, and what it is.
fn meaning(model: &Model, factor: &Factor) -> String {
    let label = |own: usize| long_name(&model.column(own).name, model.column(own).label.as_deref());
    let beside = |own: usize, first: usize| {
        Some(group_prefix(model, own))
            .filter(|group| *group != group_prefix(model, first))
            .unwrap_or_default()
            + &label(own)
    };
    let is_in_days = model.time_unit() == 1.0;
    let (subject, words) = match factor.meaning {
        Meaning::Passing { from, to } => (
            from,
            say!(
                "The chance of getting from “{}” to “{}”",
                label(from),
                beside(to, from)
            ),
        ),
        Meaning::Offspring { from, to } => (
            from,
            say!(
                "The “{}” that come from each “{}”",
                beside(to, from),
                label(from)
            ),
        ),
        Meaning::Loop { at } => (
            at,
            say!("The gain from the loops that lead back to “{}”", label(at)),
        ),
        Meaning::Stay { at }
            if factor
                .flows
                .iter()
                .any(|&flow| model.flows()[flow].to == Some(at)) =>
        {
            (
                at,
                say!(
                    "The time spent as “{}” by one and all that descend from it",
                    label(at)
                ),
            )
        }
        Meaning::Stay { at } if is_in_days => (at, say!("The days spent as “{}”", label(at))),
        Meaning::Stay { at } => (
            at,
            say!("The time spent as “{}”, in the model's unit", label(at)),
        ),
        Meaning::Infecting { from, to } if is_in_days => (
            from,
            say!("The infections that one “{}” causes each day", label(from))
                + &into(model, from, to),
        ),
        Meaning::Infecting { from, to } => (
            from,
            say!(
                "The infections that one “{}” causes in a unit of time",
                label(from)
            ) + &into(model, from, to),
        ),
        _ => return String::new(),
    };
    format!(
        "<i>{}</i>{}",
        escape(&population(model, subject)),
        escape(&words)
    )
}

/// Where new infections go: to another population, or to another compartment of the same.
fn into(model: &Model, from: usize, to: usize) -> String {
    let target = match population(model, to) {
        _ if from == to => return String::new(),
        other if other != population(model, from) => other,
        _ => short(model.column(to)),
    };
    format!(" (→\u{a0}{target})")
}

/// Its name, if there are several.
fn population(model: &Model, compartment: usize) -> String {
    group_prefix(model, compartment)
        .trim_end_matches([':', ' '])
        .into()
}
