//! Puts a text that counts time in weeks, months or years into days.

use super::syntax::{Expression, Role, Statement, Term};
use crate::numerics::graph::Binary;

/// The times of measures and the length of the run are in days already.
pub fn in_days(mut statements: Vec<Statement>) -> Vec<Statement> {
    let unit = statements.iter().find_map(|own| if let Statement::Time(_, days) = own { Some(*days) } else { None });
    let days = unit.unwrap_or(1.0);
    if days != 1.0 {
        rescale(&mut statements, days);
    }
    super::curve::settle(&mut statements, days);
    statements
}

fn rescale(statements: &mut [Statement], days: f64) {
    let scaled = |own: Expression, op: Binary| {
        let unit = Expression::of(Term::Number(days), own.span);
        own.joined(op, &unit)
    };
    let timed = |own: &Expression| {
        own.replacing(|term, span| {
            matches!(term, Term::Name(name) if name == "t")
                .then(|| scaled(Expression::of(term.clone(), span), Binary::Div))
        })
    };
    let each_day = |rate: &Expression| scaled(timed(rate), Binary::Div);
    for statement in statements {
        match statement {
            Statement::Flow(_, rate) => *rate = each_day(rate).into(),
            Statement::Diffuse(_, rate) | Statement::Advect(_, rate) => *rate = each_day(rate),
            Statement::Period(period) => *period = scaled(period.clone(), Binary::Mul),
            Statement::Declaration(own) if own.role == Role::Tally => own.rate = own.rate.as_ref().map(each_day),
            Statement::Declaration(own) => own.value = own.value.as_ref().map(timed),
            _ => {}
        }
    }
}
