//! Edits of a model's text that spell out what was inferred from its equations.

use super::end_name;
use super::expression::Dialect;
use super::plain::Plain;
use crate::language::Compilation;
use crate::language::syntax::{Arrow, Declaration, Expression, Line, Name, Role, Statement};
use crate::messages::Note;
use crate::model::{Flow, Group, Model};
use denguelab_words::tr;
use indexmap::IndexSet;
use rustc_hash::FxHashSet;

/// The most groups that are offered as the people.
const MAX_PEOPLE_CHOICES: usize = 6;

/// A flow that was inferred from the model's equations.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FoundFlow {
    /// The flow's index in [`Model::flows`].
    pub flow: usize,
    pub rate: String,
}

/// The number of the line of text on which a statement starts.
fn first_line_number(line: &Line) -> usize {
    let (first, _) = line.extent;
    first
}

fn covers_line_number(line: &Line, number: usize) -> bool {
    let (first, last) = line.extent;
    (first..=last).contains(&number)
}

/// The flows that were inferred from equations. Empty for a model that is written as flows.
pub fn found_flows(model: &Model) -> Vec<FoundFlow> {
    let phases = Compilation::cached(model);
    let equation_lines: FxHashSet<usize> = phases
        .lines
        .iter()
        .filter(|line| matches!(line.statement, Statement::Equation(_)))
        .map(first_line_number)
        .collect();
    let rates = phases.plain.iter().filter_map(|statement| match statement {
        Statement::Flow(_, rate) => Some(rate),
        _ => None,
    });
    let mut found = Vec::new();
    for (flow, rate) in rates.enumerate() {
        if equation_lines.contains(&model.flows[flow].line) {
            let rate = Plain.print(rate).text;
            found.push(FoundFlow { flow, rate });
        }
    }
    found
}

/// The rate of each flow, in the model language. A rate that is only the name of a `let` is written out.
pub fn flow_rates(model: &Model) -> Vec<String> {
    let statements = &Compilation::cached(model).plain;
    let definition = |name: &str| {
        statements.iter().find_map(|statement| match statement {
            Statement::Declaration(declaration)
                if declaration.role == Role::Let && declaration.name.text == name =>
            {
                declaration.value.as_ref()
            }
            _ => None,
        })
    };
    let mut rates = Vec::new();
    for statement in statements {
        if let Statement::Flow(_, rate) = statement {
            let text = Plain.print(rate).text;
            rates.push(definition(&text).map_or(text, |value| Plain.print(value).text));
        }
    }
    rates
}

/// A flow without its rate, such as `S => I`.
fn arrow_text(model: &Model, flow: &Flow, infects: bool) -> String {
    let from = end_name(model, flow.from);
    let to = end_name(model, flow.to);
    let arrow = if infects { "=>" } else { "->" };
    format!("{from} {arrow} {to}").trim().into()
}

/// The model's text without some statements, and with `new_lines` where the first of them was, or
/// else at the end. A run of blank lines becomes one.
fn replace_statements(
    model: &Model,
    phases: &Compilation,
    is_dropped: impl Fn(&Line) -> bool,
    mut new_lines: Vec<String>,
) -> String {
    let (dropped, kept): (Vec<&Line>, Vec<&Line>) =
        phases.lines.iter().partition(|line| is_dropped(line));
    let is_blank = |text: &str| text.trim().is_empty();
    let mut output: Vec<String> = Vec::new();
    for (text, number) in model.text.trim_end().split('\n').zip(1..) {
        if dropped.iter().any(|line| covers_line_number(line, number)) {
            // A statement that shares a line of text with a dropped one gets a line to itself.
            for line in &kept {
                if first_line_number(line) == number
                    && let Some(shared_text) = &line.shared_text
                {
                    output.push(shared_text.to_string());
                }
            }
            output.append(&mut new_lines);
        } else if !is_blank(text) || output.last().is_some_and(|last| !is_blank(last)) {
            output.push(text.into());
        }
    }
    output.append(&mut new_lines);
    output.join("\n") + "\n"
}

fn has_same_ends(model: &Model, arrow: &Arrow, flow: &Flow) -> bool {
    let is_same = |written: &Option<Name>, end: Option<usize>| {
        written.as_ref().map(|name| &name.text) == end.map(|end| &model.column(end).name)
    };
    is_same(&arrow.from, flow.from) && is_same(&arrow.to, flow.to)
}

/// The model's text with lines that give these found flows the other arrow.
pub fn with_other_arrow(model: &Model, flows: &[usize]) -> String {
    let phases = Compilation::cached(model);
    let was_chosen = |flow: &Flow| {
        phases
            .expanded
            .iter()
            .any(|(statement, _)| match statement {
                Statement::Choice(arrow) => has_same_ends(model, arrow, flow),
                _ => false,
            })
    };
    let changed_flows: Vec<&Flow> = flows.iter().map(|&index| &model.flows[index]).collect();
    let is_changed = |flow: &Flow| {
        let has_its_ends = |changed: &&Flow| changed.from == flow.from && changed.to == flow.to;
        changed_flows.iter().any(has_its_ends)
    };

    // An earlier choice is written again for each flow, since one line may stand for several.
    let mut choices = IndexSet::new();
    for found in found_flows(model) {
        let flow = &model.flows[found.flow];
        if was_chosen(flow) && !is_changed(flow) {
            choices.insert(arrow_text(model, flow, flow.infects));
        }
    }
    for flow in &changed_flows {
        choices.insert(arrow_text(model, flow, !flow.infects));
    }
    let is_choice = |line: &Line| matches!(line.statement, Statement::Choice(_));
    replace_statements(model, &phases, is_choice, Vec::from_iter(choices))
}

/// A `group` line that makes this group the people.
fn people_line(model: &Model, group: &Group) -> String {
    let names: IndexSet<&str> = group
        .compartments()
        .map(|member| model.column(member).written_name())
        .collect();
    let members = Vec::from_iter(names).join(", ");
    format!("group \"{}\" : {members}", tr!("People"))
}

fn people_are_assumed(model: &Model) -> bool {
    let mut notes = model.notes.iter();
    notes.any(|note| matches!(note, Note::PeopleAssumed { .. }))
}

/// Where the model does not show who the people are: the index of each group that could be, with a
/// text that says so.
pub fn choices_of_people(model: &Model) -> Vec<(usize, String)> {
    if !people_are_assumed(model) {
        return Vec::new();
    }
    let text = model.text.trim_end();
    model
        .groups
        .iter()
        .enumerate()
        .filter(|(_, group)| group.compartments().any(|member| model.is_infected(member)))
        .take(MAX_PEOPLE_CHOICES)
        .map(|(index, group)| (index, format!("{text}\n{}\n", people_line(model, group))))
        .collect()
}

pub(super) fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// The line that declares a compartment or a tally.
fn state_line(declaration: &Declaration) -> String {
    let print = |expression: &Expression| Plain.print(expression).text;
    let keyword = match declaration.role {
        Role::Infected => "infected",
        Role::Tally => "tally",
        _ => "state",
    };
    let name = match &declaration.element {
        Some(element) => Plain.element(&element.family, &element.subscripts),
        None => declaration.name.text.clone(),
    };
    let label = match &declaration.element {
        Some(element) => &element.family_label,
        None => &declaration.label,
    };

    let mut line = format!("{keyword} {name} =");
    if let Some(value) = &declaration.value {
        line += &format!(" {}", print(value));
    }
    if let Some(rate) = &declaration.rate {
        line += &format!(" : {}", print(rate));
    }
    if let Some((low, high)) = &declaration.range {
        line += &format!(" in {}..{}", print(low), print(high));
    }
    if let Some(step) = &declaration.step {
        line += &format!(" step {}", print(step));
    }
    if let Some(strain) = declaration.strain.as_ref().map(print)
        && strain != "1"
    {
        line += &format!(" strain {strain}");
    }
    if let Some(unit) = &declaration.unit {
        line += &format!(" unit {}", quoted(unit));
    }
    if let Some(label) = label {
        line += &format!(" {}", quoted(label));
    }
    line
}

fn declares_state(declaration: &Declaration) -> bool {
    declaration.role.is_compartment() || declaration.role == Role::Tally
}

/// The model's text with flows instead of its equations, and nothing left to infer.
pub fn as_flows(model: &Model) -> String {
    let phases = Compilation::cached(model);
    let mut new_lines = Vec::new();
    if model.proportions {
        new_lines.push("proportions".to_owned());
    }
    for declaration in phases.plain.iter().filter_map(Statement::declaration) {
        if declares_state(declaration) {
            new_lines.push(state_line(declaration));
        }
    }
    if people_are_assumed(model) {
        new_lines.push(people_line(model, &model.groups[0]));
    }
    new_lines.push(String::new());
    for found in found_flows(model) {
        let flow = &model.flows[found.flow];
        let arrow = arrow_text(model, flow, flow.infects);
        new_lines.push(format!("{arrow} : {}", found.rate));
    }

    let is_replaced = |line: &Line| match &line.statement {
        Statement::Declaration(declaration) => declares_state(declaration),
        Statement::Equation(_)
        | Statement::Start(_)
        | Statement::Infected(..)
        | Statement::Choice(_)
        | Statement::Proportions => true,
        _ => false,
    };
    replace_statements(model, &phases, is_replaced, new_lines)
}
