//! Converts a text that counts time in weeks, months or years to days.

use super::curve;
use super::syntax::{Expression, Role, Statement, Term};
use crate::numerics::graph::Binary;

/// Converts rates, `t`, delays, the period and the points of curves. The times of measures and the
/// length of the run are in days already.
pub fn in_days(mut statements: Vec<Statement>) -> Vec<Statement> {
    let stated_unit = statements.iter().find_map(|statement| match statement {
        Statement::Time(_, days) => Some(*days),
        _ => None,
    });
    let days_per_unit = stated_unit.unwrap_or(1.0);
    if days_per_unit != 1.0 {
        for statement in &mut statements {
            convert_statement(statement, days_per_unit);
        }
    }
    curve::normalise_points(&mut statements, days_per_unit);
    statements
}

fn convert_statement(statement: &mut Statement, days_per_unit: f64) {
    let per_day =
        |rate: &Expression| convert_times(rate, days_per_unit).scaled(Binary::Div, days_per_unit);
    match statement {
        Statement::Flow(_, rate) => *rate = per_day(rate).into(),
        Statement::Diffuse(_, rate) | Statement::Advect(_, rate) => *rate = per_day(rate),
        Statement::Period(period) => *period = period.clone().scaled(Binary::Mul, days_per_unit),
        Statement::Declaration(tally) if tally.role == Role::Tally => {
            tally.rate = tally.rate.as_ref().map(per_day);
        }
        Statement::Declaration(declaration) => {
            if let Some(value) = &mut declaration.value {
                *value = convert_times(value, days_per_unit);
            }
        }
        _ => {}
    }
}

/// Rewrites an expression for a `t` that counts days, and for curves that are read in days.
fn convert_times(expression: &Expression, days_per_unit: f64) -> Expression {
    let mut converted = expression.replacing(|term, span| {
        let is_time = matches!(term, Term::Name(name) if name == "t");
        is_time.then(|| Expression::of(term.clone(), span).scaled(Binary::Div, days_per_unit))
    });
    let root = converted.root();
    for index in 0..=root {
        if let (Term::At(curve, time), span) = converted.terms[index] {
            let unit = converted.push(Term::Number(days_per_unit), span);
            let time_in_days = converted.push(Term::Binary(Binary::Mul, time, unit), span);
            converted.terms[index] = (Term::At(curve, time_in_days), span);
        }
    }
    // The new terms are at the end. Copying the tree restores postorder.
    Expression {
        span: converted.span,
        ..converted.part(root)
    }
}
