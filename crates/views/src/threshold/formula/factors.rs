//! The entries of a circuit's reduced next-generation matrix, each as a sum over routes of a
//! product of factors, with the value and the meaning of each factor.
//!
//! A circuit is a set of infected compartments that can all infect one another.

use crate::model::FlowGraph;
use crate::parts::labels::{brief_name, group_prefix};
use crate::parts::mathematics::{
    LabelledCircuit, equation, evaluated_equation, math_element, number_element,
    reproduction_symbol,
};
use denguelab_core::Model;
use denguelab_core::formula::{Entry, Factor, FactorKind, Formula, StrongComponent};
use denguelab_document::Block;
use denguelab_document::format::number;
use denguelab_document::markup::escape;
use denguelab_scenario::page::names::long_name;
use denguelab_words::{say, tr};

/// Past this many factors only the entries are shown, and past this many entries only the largest.
const MOST_FACTORS: usize = 32;
const MOST_ENTRIES: usize = 16;

/// Whether a circuit has few enough factors to show each.
pub fn are_shown(circuit: &StrongComponent) -> bool {
    let routes = circuit.entries.iter().flat_map(|entry| &entry.routes);
    routes.flatten().count() <= MOST_FACTORS
}

pub fn blocks(
    graph: &FlowGraph<'_>,
    formula: &Formula,
    labelled: &LabelledCircuit<'_>,
) -> Vec<Block> {
    let circuit = labelled.circuit;
    let mut entries: Vec<&Entry> = circuit.entries.iter().collect();
    if entries.len() > MOST_ENTRIES {
        entries.sort_by(|a, b| b.value.total_cmp(&a.value));
        entries.truncate(MOST_ENTRIES);
    }
    let mut html = String::new();
    for entry in entries {
        let symbol = entry_symbol(graph.model, formula, labelled, entry);
        if are_shown(circuit) {
            html += &routes_html(graph, symbol, entry);
        } else {
            html +=
                &evaluated_equation(symbol, entry.formula.as_ref(), number_element(entry.value));
        }
    }
    let mut blocks = vec![Block::Markup(format!(
        "<div class='formulas entries'>{html}</div>"
    ))];
    let remarks = remarks(circuit);
    if !remarks.is_empty() {
        blocks.push(Block::Aside(remarks.join(" ")));
    }
    blocks
}

/// The symbol of a matrix entry. If the circuit has several entries, it is K with the entry's two
/// compartments. A single entry is R itself, to the power of the generations in one round.
fn entry_symbol(
    model: &Model,
    formula: &Formula,
    labelled: &LabelledCircuit<'_>,
    entry: &Entry,
) -> String {
    if labelled.circuit.entries.len() > 1 {
        let [from, to] = [entry.from, entry.to]
            .map(|compartment| escape(&brief_name(model.column(compartment))));
        return format!("<msub><mi>K</mi><mtext>{from} → {to}</mtext></msub>");
    }
    let symbol = reproduction_symbol(formula, &labelled.subscript);
    match labelled.circuit.generations {
        1 => symbol,
        generations => format!("<msup>{symbol}<mn>{generations}</mn></msup>"),
    }
}

fn remarks(circuit: &StrongComponent) -> Vec<String> {
    let entry_count = circuit.entries.len();
    let generations = circuit.generations;
    let mut remarks = Vec::new();
    if entry_count > 1 {
        let text = tr!(
            "Each entry of the reduced next-generation matrix K is the number of infections of one type that result from one infection of another type. Its largest eigenvalue is the growth factor over one transmission cycle."
        );
        remarks.push(text.into());
    }
    if generations > 1 {
        remarks.push(say!(
            "One transmission cycle has {generations} generations of infection, and R₀ is the mean growth factor per generation."
        ));
    }
    if entry_count > MOST_ENTRIES {
        remarks.push(say!(
            "These are the {MOST_ENTRIES} largest of its {} entries.",
            entry_count
        ));
    }
    remarks
}

/// An entry as a sum of products, with one route on each line.
fn routes_html(graph: &FlowGraph<'_>, symbol: String, entry: &Entry) -> String {
    let mut html = equation(&[symbol, number_element(entry.value)]);
    for (route_index, factors) in entry.routes.iter().enumerate() {
        html += "<div class='route'>";
        for (factor_index, factor) in factors.iter().enumerate() {
            let operator = match (route_index, factor_index) {
                (0, 0) => "=",
                (_, 0) => "+",
                _ => "×",
            };
            html += &factor_html(graph, operator, factor);
        }
        html += "</div>";
    }
    format!("<div class='routes'>{html}</div>")
}

/// A factor's tile. The page lights up the arrows in `data-arrows` when it is pointed at.
fn factor_html(graph: &FlowGraph<'_>, operator: &str, factor: &Factor) -> String {
    let arrow_ids: Vec<String> = factor
        .flows
        .iter()
        .filter_map(|&flow| graph.arrow_of(flow))
        .map(|arrow| arrow.first_flow.to_string())
        .collect();
    let arrows = arrow_ids.join(" ");
    let expression = match &factor.formula {
        Some(expression) => math_element(&expression.mathml()),
        None => math_element("<mi>…</mi>"),
    };
    let value = escape(&number(factor.value, 4));
    let meaning = meaning_html(graph.model, factor);
    format!(
        "<div class='step'><span>{operator}</span>\
         <div class='factor' tabindex='0' data-arrows='{arrows}'>\
         <div>{expression}</div><b>{value}</b><small>{meaning}</small></div></div>"
    )
}

/// The population that a factor is about, and what the factor is.
fn meaning_html(model: &Model, factor: &Factor) -> String {
    let html = |subject: usize, text: String| {
        let population = escape(&population_name(model, subject));
        format!("<i>{population}</i>{}", escape(&text))
    };
    match factor.meaning {
        FactorKind::Passing { from, to } => {
            let origin = label(model, from);
            let destination = label_seen_from(model, to, from);
            html(
                from,
                say!(
                    "The probability of passing from “{}” to “{}”",
                    origin,
                    destination
                ),
            )
        }
        FactorKind::Offspring { from, to } => {
            let parent = label(model, from);
            let offspring = label_seen_from(model, to, from);
            html(
                from,
                say!(
                    "The number of “{}” produced by each “{}”",
                    offspring,
                    parent
                ),
            )
        }
        FactorKind::Loop { at: compartment } => {
            let text = say!(
                "The increase due to paths that return to “{}”",
                label(model, compartment)
            );
            html(compartment, text)
        }
        FactorKind::Stay { at: compartment } => {
            html(compartment, sojourn_text(model, factor, compartment))
        }
        FactorKind::Infecting { from, to } => html(from, infection_text(model, from, to)),
        _ => String::new(),
    }
}

/// Describes a factor that is the mean time spent in a compartment.
fn sojourn_text(model: &Model, factor: &Factor, compartment: usize) -> String {
    let name = label(model, compartment);
    let includes_descendants = factor
        .flows
        .iter()
        .any(|&flow| model.flows()[flow].to == Some(compartment));
    if includes_descendants {
        say!(
            "The total time spent as “{}” by one individual and all its descendants",
            name
        )
    } else if model.time_unit() == 1.0 {
        say!("The days spent as “{}”", name)
    } else {
        say!("The time spent as “{}”, in the model's unit", name)
    }
}

/// Describes a rate of infection, and names the population or compartment that the new cases enter.
fn infection_text(model: &Model, from: usize, to: usize) -> String {
    let name = label(model, from);
    let text = if model.time_unit() == 1.0 {
        say!("The infections that one “{}” causes each day", name)
    } else {
        say!(
            "The infections that one “{}” causes in a unit of time",
            name
        )
    };
    if from == to {
        return text;
    }
    let infected_population = population_name(model, to);
    let target = if infected_population == population_name(model, from) {
        brief_name(model.column(to))
    } else {
        infected_population
    };
    format!("{text} (→\u{a0}{target})")
}

fn label(model: &Model, compartment: usize) -> String {
    let quantity = model.column(compartment);
    long_name(&quantity.name, quantity.label.as_deref())
}

/// A compartment's label, with its population if that is not the population of `viewpoint`.
fn label_seen_from(model: &Model, compartment: usize, viewpoint: usize) -> String {
    let prefix = group_prefix(model, compartment);
    if prefix == group_prefix(model, viewpoint) {
        label(model, compartment)
    } else {
        prefix + &label(model, compartment)
    }
}

/// Empty if the model has only one population.
fn population_name(model: &Model, compartment: usize) -> String {
    group_prefix(model, compartment)
        .trim_end_matches([':', ' '])
        .into()
}
