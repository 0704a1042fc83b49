//! Puts a text that counts time in weeks, months or years into days.

use super::syntax::{Expression, Role, Statement, Term};
use crate::numerics::graph::Binary;

/// The times of measures and the length of the run are in days already.
pub fn in_days(mut statements: Vec<Statement>) -> Vec<Statement> {
    let unit = statements.iter().find_map(|own| {
        if let Statement::Time(_, days) = own {
            Some(*days)
        } else {
            None
        }
    });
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
        let in_own_unit = own.replacing(|term, span| {
            matches!(term, Term::Name(name) if name == "t")
                .then(|| scaled(Expression::of(term.clone(), span), Binary::Div))
        });
        with_delays_in_days(in_own_unit, days)
    };
    let each_day = |rate: &Expression| scaled(timed(rate), Binary::Div);
    for statement in statements {
        match statement {
            Statement::Flow(_, rate) => *rate = each_day(rate).into(),
            Statement::Diffuse(_, rate) | Statement::Advect(_, rate) => *rate = each_day(rate),
            Statement::Period(period) => *period = scaled(period.clone(), Binary::Mul),
            Statement::Declaration(own) if own.role == Role::Tally => {
                own.rate = own.rate.as_ref().map(each_day)
            }
            Statement::Declaration(own) => own.value = own.value.as_ref().map(timed),
            _ => {}
        }
    }
}

fn with_delays_in_days(mut expression: Expression, days: f64) -> Expression {
    let root = expression.root();
    for index in 0..=root {
        let (Term::At(curve, time), span) = expression.terms[index] else {
            continue;
        };
        let unit = expression.terms.len();
        expression.terms.extend([
            (Term::Number(days), span),
            (Term::Binary(Binary::Mul, time, unit), span),
        ]);
        expression.terms[index].0 = Term::At(curve, unit + 1);
    }
    // This puts the new terms before those that use them.
    Expression {
        span: expression.span,
        ..expression.part(root)
    }
}
