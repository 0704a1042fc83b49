//! A model's expressions in the order in which a script computes them.

use crate::language::syntax::{Expression, Role, Statement};
use crate::language::{Compilation, in_days};
use crate::model::Model;
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

/// A `let`, an output, a curve or a parameter.
#[derive(Clone)]
pub struct Definition {
    pub name: String,
    pub value: Expression,
}

/// A model's expressions with their indexes expanded, and with rates in days.
pub struct Outline {
    /// In the order of [`Model::flows`].
    pub flow_rates: Vec<Expression>,
    /// In the order of [`Model::tallies`].
    pub tally_rates: Vec<Expression>,
    /// Each comes after those that it uses.
    pub definitions: Vec<Definition>,
    pub parameters: Vec<Definition>,
}

impl Outline {
    pub fn of(model: &Model) -> Self {
        let mut flow_rates = Vec::new();
        let mut tally_rates = Vec::new();
        let mut definitions = Vec::new();
        let mut parameters = Vec::new();
        for statement in in_days(Compilation::of(model).plain) {
            match statement {
                Statement::Flow(_, rate) => flow_rates.push((*rate).clone()),
                Statement::Declaration(declaration) => match declaration.role {
                    Role::Tally => tally_rates.extend(declaration.rate),
                    Role::Let | Role::Output | Role::Curve => {
                        if let Some(value) = declaration.value {
                            let name = declaration.name.text;
                            definitions.push(Definition { name, value });
                        }
                    }
                    Role::Param => {
                        let name = declaration.name.text;
                        parameters
                            .extend(declaration.value.map(|value| Definition { name, value }));
                    }
                    _ => {}
                },
                _ => {}
            }
        }
        Self {
            flow_rates,
            tally_rates,
            parameters,
            definitions: topological_order(&definitions),
        }
    }

    /// The curves that are read at another time than `t`.
    pub fn delayed_curves(&self) -> IndexSet<&str> {
        let defined_values = self.definitions.iter().map(|definition| &definition.value);
        self.flow_rates
            .iter()
            .chain(&self.tally_rates)
            .chain(defined_values)
            .flat_map(Expression::delayed_curves)
            .collect()
    }

    /// The definition of a name, after all those that it needs.
    pub fn definitions_needed_for(&self, name: &str) -> Vec<&Definition> {
        let mut needed_names = IndexSet::from([name]);
        let mut needed = Vec::new();
        for definition in self.definitions.iter().rev() {
            if needed_names.contains(definition.name.as_str()) {
                needed_names.extend(definition.value.names().map(|(used, _)| used));
                needed.push(definition);
            }
        }
        needed.reverse();
        needed
    }
}

/// A topological sort by depth-first search, which puts each definition after those that it uses.
fn topological_order(definitions: &[Definition]) -> Vec<Definition> {
    enum Task<'a> {
        Visit(&'a str),
        Emit(&'a Definition),
    }

    let mut unvisited: FxHashMap<&str, &Definition> = definitions
        .iter()
        .map(|definition| (definition.name.as_str(), definition))
        .collect();
    let mut stack: Vec<Task<'_>> = definitions
        .iter()
        .rev()
        .map(|definition| Task::Visit(&definition.name))
        .collect();
    let mut sorted = Vec::new();
    while let Some(task) = stack.pop() {
        match task {
            Task::Emit(definition) => sorted.push(definition.clone()),
            Task::Visit(name) => {
                if let Some(definition) = unvisited.remove(name) {
                    stack.push(Task::Emit(definition));
                    stack.extend(definition.value.names().map(|(used, _)| Task::Visit(used)));
                }
            }
        }
    }
    sorted
}
