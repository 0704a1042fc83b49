//! A model written out again: as mathematics, as text, and as scripts for other solvers.

mod expression;
mod letters;
mod line_breaks;
mod mathematics;
mod rows;
mod script;
mod substitution;
mod symbols;
mod text;

pub use mathematics::{latex, mathml};
pub use script::{Script, script};
pub use symbols::symbol;
pub use text::{
    FoundFlow, as_flows, choices_of_people, equations_as_text, found_flows, with_other_arrow,
};

use crate::language::syntax::{Expression, Role, Statement};
use crate::language::{Phases, in_days};
use crate::model::Model;
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

/// A model's expressions with plain names, and in days.
struct Outline {
    /// In the order of [`Model::flows`] and [`Model::tallies`].
    flows: Vec<Expression>,
    tallies: Vec<Expression>,
    /// The `let`s and outputs, each after those that it uses.
    definitions: Vec<(String, Expression)>,
}

impl Outline {
    fn of(model: &Model) -> Self {
        let (mut flows, mut tallies, mut written) = (Vec::new(), Vec::new(), Vec::new());
        for statement in in_days(Phases::of(model).plain) {
            match statement {
                Statement::Flow(_, rate) => flows.push((*rate).clone()),
                Statement::Declaration(own) if own.role == Role::Tally => tallies.extend(own.rate),
                Statement::Declaration(own)
                    if matches!(own.role, Role::Let | Role::Output | Role::Curve) =>
                {
                    let name = own.name.text.clone();
                    written.extend(own.value.map(|value| (name, value)));
                }
                _ => {}
            }
        }
        let mut waiting: FxHashMap<&str, usize> = written
            .iter()
            .enumerate()
            .map(|(place, own)| (own.0.as_str(), place))
            .collect();
        let mut stack: Vec<(&str, Option<usize>)> = written
            .iter()
            .rev()
            .map(|own| (own.0.as_str(), None))
            .collect();
        let mut definitions = Vec::new();
        while let Some((name, ready)) = stack.pop() {
            if let Some(place) = ready {
                definitions.push(written[place].clone());
            } else if let Some(place) = waiting.remove(name) {
                stack.push((name, Some(place)));
                stack.extend(written[place].1.names().map(|used| (used.0, None)));
            }
        }
        Self {
            flows,
            tallies,
            definitions,
        }
    }

    /// The curves that are read at another time than `t`.
    fn delayed_curves(&self) -> IndexSet<String> {
        let definitions = self.definitions.iter().map(|(_, value)| value);
        let all = self.flows.iter().chain(&self.tallies).chain(definitions);
        all.flat_map(Expression::delayed_curves)
            .map(str::to_owned)
            .collect()
    }

    /// The definition of a name, after those that it uses.
    fn needed_by(&self, name: &str) -> Vec<&(String, Expression)> {
        let mut names = IndexSet::from([name]);
        let mut needed = Vec::new();
        for definition @ (name, value) in self.definitions.iter().rev() {
            if names.contains(name.as_str()) {
                names.extend(value.names().map(|(used, _)| used));
                needed.push(definition);
            }
        }
        needed.reverse();
        needed
    }
}

/// The flows of a compartment, each with whether it leaves.
fn flows_of(model: &Model, compartment: usize) -> impl Iterator<Item = (usize, bool)> {
    let ending = move |leaves: bool| {
        let ends = model
            .flows
            .iter()
            .map(move |flow| if leaves { flow.from } else { flow.to });
        ends.enumerate()
            .filter(move |own| own.1 == Some(compartment))
            .map(move |own| (own.0, leaves))
    };
    ending(false).chain(ending(true))
}

impl Model {
    /// The infected compartments that a flow's rate reads, other than through the size of a population.
    pub fn drivers(&self, flow: usize) -> Vec<usize> {
        let linearised = self.linearised();
        let slopes = linearised
            .flows
            .iter()
            .filter(|own| own.index == flow)
            .flat_map(|own| &own.slopes);
        slopes.map(|slope| linearised.infected[slope.0]).collect()
    }
}
