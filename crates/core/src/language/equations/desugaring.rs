//! Turns the short forms into declarations: `a = …`, `x(0) = …`, `infected x`, and the compartment
//! that each equation implies.

use crate::language::syntax::{Declaration, Expression, Name, Role, Statement};
use crate::language::{Diagnostic, Problem};
use rustc_hash::{FxHashMap, FxHashSet};

/// Keeps each equation where it is, after a declaration of its compartment.
pub fn desugar(statements: Vec<Statement>, errors: &mut Vec<Diagnostic>) -> Vec<Statement> {
    let mut desugarer = Desugarer {
        errors,
        declared: FxHashSet::default(),
        with_equation: FxHashSet::default(),
        flow_ends: FxHashSet::default(),
        awaiting_initial_value: FxHashSet::default(),
        output: Vec::new(),
        amendments: Vec::new(),
    };
    for statement in &statements {
        desugarer.collect_names(statement);
    }
    for statement in statements {
        desugarer.add(statement);
    }
    classify_definitions(&mut desugarer.output);
    desugarer.apply_amendments()
}

struct Desugarer<'e> {
    errors: &'e mut Vec<Diagnostic>,
    /// The names that a line with a keyword declares.
    declared: FxHashSet<String>,
    with_equation: FxHashSet<String>,
    flow_ends: FxHashSet<String>,
    /// The implicitly declared compartments whose `x(0) = …` has not been applied.
    awaiting_initial_value: FxHashSet<String>,
    output: Vec<Statement>,
    /// The `x(0) = …` and `infected x` lines, which change a declaration that may come later.
    amendments: Vec<Statement>,
}

impl Desugarer<'_> {
    fn report(&mut self, name: &Name, problem: fn(String) -> Problem) {
        self.errors
            .push(Diagnostic::new(name.span, problem(name.text.clone())));
    }

    fn collect_names(&mut self, statement: &Statement) {
        match statement {
            Statement::Declaration(declaration) => {
                self.declared.insert(declaration.name.text.clone());
            }
            Statement::Equation(equation) => {
                let is_first = self.with_equation.insert(equation.name.text.clone());
                if !is_first {
                    self.report(&equation.name, |name| {
                        Problem::GivenTwice(format!("d{name}/dt"))
                    });
                }
            }
            Statement::Flow(arrow, _) => {
                self.flow_ends
                    .extend(arrow.ends().map(|end| end.text.clone()));
            }
            _ => {}
        }
    }

    fn add(&mut self, statement: Statement) {
        match &statement {
            Statement::Definition(definition)
                if self.with_equation.contains(&definition.name.text) =>
            {
                self.report(&definition.name, Problem::HasEquation);
            }
            Statement::Equation(equation) => {
                if !self.declared.contains(&equation.name.text) {
                    self.declare_implicitly(equation);
                }
                self.output.push(statement);
            }
            Statement::Start(start) => {
                let name = &start.name.text;
                if !self.declared.contains(name) && !self.with_equation.contains(name) {
                    if !self.flow_ends.contains(name) {
                        self.report(&start.name, Problem::NoEquation);
                    }
                    self.declare_implicitly(start);
                }
                self.amendments.push(statement);
            }
            Statement::Infected(..) => self.amendments.push(statement),
            _ => self.output.push(statement),
        }
    }

    /// Declares the compartment of an equation or an initial value once, starting at zero.
    fn declare_implicitly(&mut self, written: &Declaration) {
        let is_new = self
            .awaiting_initial_value
            .insert(written.name.text.clone());
        if is_new {
            let mut compartment = written.clone();
            compartment.value = Some(Expression::number(0.0, written.name.span));
            self.output.push(Statement::Declaration(compartment.into()));
        }
    }

    fn apply_amendments(mut self) -> Vec<Statement> {
        let mut output = std::mem::take(&mut self.output);
        let mut declarations: FxHashMap<String, &mut Declaration> = FxHashMap::default();
        for statement in &mut output {
            if let Statement::Declaration(declaration) = statement {
                declarations
                    .entry(declaration.name.text.clone())
                    .or_insert(declaration);
            }
        }
        for amendment in std::mem::take(&mut self.amendments) {
            let name = match &amendment {
                Statement::Start(start) => start.name.clone(),
                // Expansion left one name in each.
                Statement::Infected(names, _) => names[0].clone(),
                _ => continue,
            };
            match declarations.get_mut(&name.text) {
                Some(compartment) if compartment.role.is_compartment() => {
                    self.amend(compartment, &name, amendment);
                }
                _ => self.report(&name, Problem::NotACompartment),
            }
        }
        output
    }

    fn amend(&mut self, compartment: &mut Declaration, name: &Name, amendment: Statement) {
        match amendment {
            Statement::Start(start) => {
                let was_awaited = self.awaiting_initial_value.remove(&name.text);
                if was_awaited {
                    set_initial_value(compartment, *start);
                } else {
                    self.report(name, |name| Problem::GivenTwice(format!("{name}(0)")));
                }
            }
            Statement::Infected(..) if compartment.role == Role::Infected => {
                self.report(name, |name| Problem::GivenTwice(format!("infected {name}")));
            }
            Statement::Infected(_, strain) => {
                compartment.role = Role::Infected;
                compartment.strain = strain;
            }
            _ => {}
        }
    }
}

/// The line `x(0) = …` decides the slider, and the equation's line decides the unit and the label.
fn set_initial_value(compartment: &mut Declaration, start: Declaration) {
    compartment.value = start.value;
    compartment.range = start.range.or(compartment.range.take());
    compartment.step = start.step.or(compartment.step.take());
    compartment.unit = compartment.unit.take().or(start.unit);
    if compartment.label.is_none() {
        compartment.label = start.label;
        compartment.element = start.element.or(compartment.element.take());
    }
}

/// Makes each `a = …` a `let` if it varies during a run, and otherwise a parameter.
fn classify_definitions(statements: &mut [Statement]) {
    let varying = varying_names(statements);
    for statement in statements {
        if let Statement::Definition(definition) = statement {
            let mut declaration = definition.clone();
            let varies = varying.contains(&declaration.name.text);
            declaration.role = if varies { Role::Let } else { Role::Param };
            *statement = Statement::Declaration(declaration);
        }
    }
}

/// The time, the compartments, tallies and curves, and every name that depends on one of them.
fn varying_names(statements: &[Statement]) -> FxHashSet<String> {
    let mut users_of: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
    let mut worklist = vec!["t"];
    for statement in statements {
        let declaration = match statement {
            Statement::Declaration(declaration) if declaration.role != Role::Param => declaration,
            Statement::Definition(definition) => definition,
            _ => continue,
        };
        let name = declaration.name.text.as_str();
        if matches!(
            declaration.role,
            Role::State | Role::Infected | Role::Tally | Role::Curve
        ) {
            worklist.push(name);
        } else if let Some(value) = &declaration.value {
            for (used, _) in value.names() {
                users_of.entry(used).or_default().push(name);
            }
        }
    }
    let mut varying = FxHashSet::default();
    while let Some(name) = worklist.pop() {
        varying.insert(name.to_owned());
        worklist.extend(users_of.remove(name).unwrap_or_default());
    }
    varying
}
