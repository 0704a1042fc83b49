//! A model in its own language again: its equations as flows, and its flows as equations.

use super::expression::{Binding, Dialect, Written};
use super::rows::equations;
use crate::language::syntax::{Declaration, Expression, Line, Role, Statement};
use crate::language::{Phases, Symbolic};
use crate::messages::Note;
use crate::model::{Group, Model};
use crate::numerics::graph::Binary;
use denguelab_words::tr;
use rustc_hash::FxHashSet;

/// The groups that are offered as the people.
const MOST_CHOICES: usize = 6;

struct Plain;

impl Dialect for Plain {
    fn number(&self, value: f64) -> String {
        if value == 0.0 || (1e-5..1e15).contains(&value) {
            value.to_string()
        } else {
            format!("{value:e}")
        }
    }

    fn name(&self, name: &str) -> String {
        name.into()
    }

    fn brackets(&self, inside: &str) -> String {
        format!("({inside})")
    }

    fn operator(&self, op: Binary, _: bool) -> &'static str {
        match op {
            Binary::Add => " + ",
            Binary::Sub => " - ",
            Binary::Mul => "*",
            _ => "/",
        }
    }

    fn fraction(&self, _: &str, _: &str) -> Option<String> {
        None
    }

    fn power(&self, base: &str, exponent: Written) -> String {
        format!("{base}^{}", self.operand(exponent, Binding::Atom))
    }

    fn call(&self, function: &str, arguments: &[String]) -> String {
        format!("{function}({})", arguments.join(", "))
    }

    fn choice(&self, arguments: [String; 3]) -> String {
        self.call("if", &arguments)
    }
}

/// In the model language.
impl std::fmt::Display for Symbolic {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&Plain.write(&self.0).text)
    }
}

/// The equations and definitions that [`super::latex`] prints, as lines of text.
pub fn equations_as_text(model: &Model) -> String {
    equations(model, &Plain)
        .into_iter()
        .map(|(left, terms)| format!("{left} = {}\n", terms.concat().trim()))
        .collect()
}

/// A flow that the model's equations gave.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FoundFlow {
    /// Its place among [`Model::flows`].
    pub flow: usize,
    pub rate: String,
}

fn has_line(extent: (usize, usize), line: usize) -> bool {
    (extent.0..=extent.1).contains(&line)
}

fn equation_lines(phases: &Phases) -> FxHashSet<usize> {
    phases
        .lines
        .iter()
        .filter(|own| matches!(own.statement, Statement::Equation(_)))
        .map(|own| own.extent.0)
        .collect()
}

/// Empty for a model that is written as flows.
pub fn found_flows(model: &Model) -> Vec<FoundFlow> {
    let phases = Phases::of(model);
    let lines = equation_lines(&phases);
    let rates = phases.plain.iter().filter_map(|own| {
        if let Statement::Flow(_, rate) = own {
            Some(rate)
        } else {
            None
        }
    });
    let found = rates
        .enumerate()
        .filter(|&(flow, _)| lines.contains(&model.flows[flow].line));
    found
        .map(|(flow, rate)| FoundFlow {
            flow,
            rate: Plain.write(rate).text,
        })
        .collect()
}

fn arrow(model: &Model, flow: usize, infects: bool) -> String {
    let end = |end: Option<usize>| end.map_or("", |end| &model.column(end).name);
    let (from, to) = (end(model.flows[flow].from), end(model.flows[flow].to));
    format!("{from} {} {to}", if infects { "=>" } else { "->" })
        .trim()
        .into()
}

/// The model's text without some statements, and with new lines in place of the first of them, or else at the end.
fn rewritten(
    model: &Model,
    phases: &Phases,
    is_dropped: impl Fn(&Line) -> bool,
    new: Vec<String>,
) -> String {
    let extents: Vec<(usize, usize)> = phases
        .lines
        .iter()
        .filter(|line| is_dropped(line))
        .map(|line| line.extent)
        .collect();
    let (mut lines, mut new) = (Vec::new(), Some(new));
    for (line, number) in model.text.trim_end().split('\n').zip(1..) {
        if extents.iter().any(|&extent| has_line(extent, number)) {
            let kept = phases
                .lines
                .iter()
                .filter(|line| line.extent.0 == number && !is_dropped(line));
            lines.extend(
                kept.filter_map(|line| line.shared_text.as_deref())
                    .map(str::to_owned),
            );
            lines.extend(new.take().unwrap_or_default());
        } else if !line.trim().is_empty()
            || lines
                .last()
                .is_some_and(|last: &String| !last.trim().is_empty())
        {
            lines.push(line.into());
        }
    }
    lines.extend(new.unwrap_or_default());
    lines.join("\n") + "\n"
}

/// The model's text with lines that give these found flows the other arrow.
pub fn with_other_arrow(model: &Model, flows: &[usize]) -> String {
    let (phases, found) = (Phases::of(model), found_flows(model));
    let ends = |flow: usize| {
        [model.flows[flow].from, model.flows[flow].to]
            .map(|end| Some(model.column(end?).name.as_str()))
    };
    // An earlier choice is written again, since its line may stand for other flows too.
    let is_chosen = |flow: usize| {
        let is_own = |own: &Statement| matches!(own, Statement::Choice(own) if [&own.from, &own.to].map(|end| Some(end.as_ref()?.text.as_str())) == ends(flow));
        phases.expanded.iter().any(|own| is_own(&own.0))
            && flows.iter().all(|&changed| ends(changed) != ends(flow))
    };
    let kept = found
        .iter()
        .filter(|own| is_chosen(own.flow))
        .map(|own| arrow(model, own.flow, model.flows[own.flow].infects));
    let changed = flows
        .iter()
        .map(|&flow| arrow(model, flow, !model.flows[flow].infects));
    let lines: indexmap::IndexSet<String> = kept.chain(changed).collect();
    rewritten(
        model,
        &phases,
        |line| matches!(line.statement, Statement::Choice(_)),
        lines.into_iter().collect(),
    )
}

/// A `group` line for the people.
fn people_line(model: &Model, group: &Group) -> String {
    let names: indexmap::IndexSet<&str> = group
        .compartments()
        .map(|member| model.column(member).written_name())
        .collect();
    format!(
        "group \"{}\" : {}",
        tr!("People"),
        Vec::from_iter(names).join(", ")
    )
}

fn doubts_people(model: &Model) -> bool {
    model
        .notes
        .iter()
        .any(|note| matches!(note, Note::PeopleAssumed { .. }))
}

/// Where the model does not show who the people are: each group that could be, with a text that says so.
pub fn choices_of_people(model: &Model) -> Vec<(usize, String)> {
    let may_be_people = |(_, group): &(usize, &Group)| {
        doubts_people(model) && group.compartments().any(|member| model.is_infected(member))
    };
    let choice = |(index, group)| {
        (
            index,
            format!("{}\n{}\n", model.text.trim_end(), people_line(model, group)),
        )
    };
    model
        .groups
        .iter()
        .enumerate()
        .filter(may_be_people)
        .take(MOST_CHOICES)
        .map(choice)
        .collect()
}

fn declaration(own: &Declaration) -> String {
    let text = |own: &Expression| Plain.write(own).text;
    let quoted = |own: &String| format!("\"{}\"", own.replace('\\', "\\\\").replace('"', "\\\""));
    let (name, label) = match &own.element {
        Some(element) => (
            Plain.element(&element.family, &element.subscripts),
            &element.family_label,
        ),
        None => (own.name.text.clone(), &own.label),
    };
    let keyword = match own.role {
        Role::Infected => "infected",
        Role::Tally => "tally",
        _ => "state",
    };
    let parts = [
        Some(format!("{keyword} {name} =")),
        own.value.as_ref().map(text),
        own.rate.as_ref().map(|rate| format!(": {}", text(rate))),
        own.range
            .as_ref()
            .map(|(low, high)| format!("in {}..{}", text(low), text(high))),
        own.step.as_ref().map(|step| format!("step {}", text(step))),
        own.strain
            .as_ref()
            .map(text)
            .filter(|strain| strain != "1")
            .map(|strain| format!("strain {strain}")),
        own.unit
            .as_ref()
            .map(|unit| format!("unit {}", quoted(unit))),
        label.as_ref().map(quoted),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

/// The model's text with flows in place of its equations, and nothing left to infer.
pub fn as_flows(model: &Model) -> String {
    let phases = Phases::of(model);
    let is_state = |own: &Declaration| own.role.is_compartment() || own.role == Role::Tally;
    let is_replaced = |line: &Line| match &line.statement {
        Statement::Declaration(own) => is_state(own),
        Statement::Equation(_)
        | Statement::Start(_)
        | Statement::Infected(..)
        | Statement::Choice(_)
        | Statement::Proportions => true,
        _ => false,
    };
    let states = phases
        .plain
        .iter()
        .filter_map(Statement::declaration)
        .filter(|own| is_state(own))
        .map(declaration);
    let flow = |own: FoundFlow| {
        format!(
            "{} : {}",
            arrow(model, own.flow, model.flows[own.flow].infects),
            own.rate
        )
    };
    let shares = model.proportions.then(|| "proportions".to_owned());
    let people = doubts_people(model).then(|| people_line(model, &model.groups[0]));
    let lines = shares
        .into_iter()
        .chain(states)
        .chain(people)
        .chain([String::new()])
        .chain(found_flows(model).into_iter().map(flow));
    rewritten(model, &phases, is_replaced, lines.collect())
}
