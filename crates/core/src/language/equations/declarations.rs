//! Declares what the short forms name: `a = …`, `x(0) = …`, `infected x`, and the compartment of each equation.

use crate::language::syntax::{Declaration, Expression, Name, Role, Statement, Term};
use crate::language::{Diagnostic, Problem};
use rustc_hash::{FxHashMap, FxHashSet};

/// Leaves each equation in place, after a declaration of its compartment.
pub fn complete(statements: Vec<Statement>, errors: &mut Vec<Diagnostic>) -> Vec<Statement> {
    let mut report = |name: &Name, problem: fn(String) -> Problem| {
        errors.push(Diagnostic {
            span: name.span,
            problem: problem(name.text.clone()),
        });
    };
    let declared: FxHashSet<String> = statements
        .iter()
        .filter_map(|own| {
            if let Statement::Declaration(own) = own {
                Some(own.name.text.clone())
            } else {
                None
            }
        })
        .collect();
    let (mut with_equation, mut in_flows) = (FxHashSet::default(), FxHashSet::default());
    for statement in &statements {
        match statement {
            Statement::Equation(own) if !with_equation.insert(own.name.text.clone()) => {
                report(&own.name, |name| Problem::GivenTwice(format!("d{name}/dt")));
            }
            Statement::Flow(arrow, _) => in_flows.extend(
                arrow
                    .from
                    .iter()
                    .chain(&arrow.to)
                    .map(|own| own.text.clone()),
            ),
            _ => {}
        }
    }
    let (mut complete, mut later, mut implied) = (Vec::new(), Vec::new(), FxHashSet::default());
    let zero = |own: &Declaration| {
        let value = Some(Expression::of(Term::Number(0.0), own.name.span));
        Statement::Declaration(
            Declaration {
                value,
                ..own.clone()
            }
            .into(),
        )
    };
    for statement in statements {
        match statement {
            Statement::Definition(own) if with_equation.contains(&own.name.text) => {
                report(&own.name, Problem::HasEquation)
            }
            Statement::Equation(own) => {
                let is_new =
                    !declared.contains(&own.name.text) && implied.insert(own.name.text.clone());
                complete.extend(
                    is_new
                        .then(|| zero(&own))
                        .into_iter()
                        .chain([Statement::Equation(own)]),
                );
            }
            Statement::Start(own) => {
                let name = &own.name.text;
                if !declared.contains(name) && !with_equation.contains(name) {
                    if !in_flows.contains(name) {
                        report(&own.name, Problem::NoEquation);
                    }
                    complete.extend(implied.insert(name.clone()).then(|| zero(&own)));
                }
                later.push(Statement::Start(own));
            }
            Statement::Infected(..) => later.push(statement),
            other => complete.push(other),
        }
    }
    settle_definitions(&mut complete);
    let mut compartments: FxHashMap<String, &mut Declaration> = FxHashMap::default();
    for statement in &mut complete {
        if let Statement::Declaration(own) = statement {
            compartments.entry(own.name.text.clone()).or_insert(own);
        }
    }
    for statement in later {
        let (name, start, strain) = match statement {
            Statement::Start(own) => (own.name.clone(), Some(own), None),
            Statement::Infected(mut names, strain) => (names.remove(0), None, strain),
            _ => continue,
        };
        match (
            compartments
                .get_mut(&name.text)
                .filter(|own| own.role.is_compartment()),
            start,
        ) {
            (None, _) => report(&name, Problem::NotACompartment),
            (Some(_), Some(_)) if !implied.remove(&name.text) => {
                report(&name, |name| Problem::GivenTwice(format!("{name}(0)")))
            }
            (Some(own), Some(start)) => take_start(own, *start),
            (Some(own), None) if own.role == Role::Infected => report(&name, |name| {
                Problem::GivenTwice(format!("infected {name}"))
            }),
            (Some(own), None) => (own.role, own.strain) = (Role::Infected, strain),
        }
    }
    complete
}

fn take_start(own: &mut Declaration, start: Declaration) {
    own.value = start.value;
    own.range = start.range.or(own.range.take());
    own.step = start.step.or(own.step.take());
    own.unit = own.unit.take().or(start.unit);
    if own.label.is_none() {
        (own.label, own.element) = (start.label, start.element.or(own.element.take()));
    }
}

/// A definition is a parameter, unless it leads to the time or to a compartment.
fn settle_definitions(statements: &mut [Statement]) {
    let mut users: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
    let mut waiting = vec!["t"];
    for statement in statements.iter() {
        let (Statement::Declaration(own) | Statement::Definition(own)) = statement else {
            continue;
        };
        if own.role.is_compartment() || matches!(own.role, Role::Tally | Role::Curve) {
            waiting.push(&own.name.text);
        } else if own.role != Role::Param || matches!(statement, Statement::Definition(_)) {
            own.value
                .iter()
                .flat_map(Expression::names)
                .for_each(|used| users.entry(used.0).or_default().push(&own.name.text));
        }
    }
    let mut varying = FxHashSet::default();
    while let Some(name) = waiting.pop() {
        varying.insert(name.to_owned());
        waiting.extend(users.remove(name).unwrap_or_default());
    }
    for statement in statements {
        if let Statement::Definition(own) = statement {
            let role = if varying.contains(&own.name.text) {
                Role::Let
            } else {
                Role::Param
            };
            *statement = Statement::Declaration(
                Declaration {
                    role,
                    ..(**own).clone()
                }
                .into(),
            );
        }
    }
}
