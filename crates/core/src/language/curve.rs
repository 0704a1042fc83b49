//! Curves that are lists of points: how they are read, put into days, checked and built.

use super::expression;
use super::lexer::Cursor;
use super::syntax::{Expression, Role, Statement, Term};
use super::{Diagnostic, Problem};
use crate::limits;
use crate::model::{Span, YEAR};
use crate::numerics::graph::{Binary, Graph, Node, NodeId, Table};

fn of_parts(is_stepped: bool, parts: &[Expression], span: Span) -> Expression {
    let mut whole = Expression {
        terms: Vec::new(),
        span,
    };
    let all = parts.iter().map(|part| whole.append(part)).collect();
    whole.terms.push((Term::Points { is_stepped, all }, span));
    whole
}

/// A formula, or `DAY: VALUE, …` with any `steps` and `repeats`.
pub fn read(cursor: &mut Cursor<'_>) -> Result<Expression, Diagnostic> {
    cursor.followers = &["unit", "steps", "repeats"];
    let first = expression::parse(cursor)?;
    if !cursor.eat(":") {
        return Ok(first);
    }
    let start = first.span;
    let mut parts = vec![
        Expression::of(Term::Number(0.0), start),
        first,
        expression::parse(cursor)?,
    ];
    while cursor.eat(",") {
        parts.push(expression::parse(cursor)?);
        cursor.require("`:`")?;
        parts.push(expression::parse(cursor)?);
    }
    let (is_stepped, repeats) = (cursor.eat("steps"), cursor.eat("repeats"));
    let is_stepped = is_stepped || cursor.eat("steps");
    if repeats {
        parts[0] = Expression::of(Term::Number(YEAR), cursor.previous());
    }
    Ok(of_parts(is_stepped, &parts, start.to(cursor.previous())))
}

/// Puts the points into days, and gives those that repeat the model's period, which is a year unless it says otherwise.
pub fn settle(statements: &mut Vec<Statement>, unit: f64) {
    let stated = statements.iter().find_map(|own| {
        if let Statement::Period(own) = own {
            Some(own.clone())
        } else {
            None
        }
    });
    let mut implied = None;
    for statement in statements.iter_mut() {
        let Statement::Declaration(own) = statement else {
            continue;
        };
        let Some(value) = own.value.as_mut().filter(|_| own.role == Role::Curve) else {
            continue;
        };
        let Term::Points { is_stepped, all } = &value.terms[value.root()].0 else {
            continue;
        };
        let mut parts: Vec<Expression> = all.iter().map(|&place| value.part(place)).collect();
        if !matches!(parts[0].terms[0].0, Term::Number(0.0)) {
            parts[0] = stated
                .clone()
                .unwrap_or_else(|| implied.insert(parts[0].clone()).clone());
        }
        for day in parts.iter_mut().skip(1).step_by(2).filter(|_| unit != 1.0) {
            *day = day
                .clone()
                .joined(Binary::Mul, &Expression::of(Term::Number(unit), day.span));
        }
        *value = of_parts(*is_stepped, &parts, value.span);
    }
    statements.extend(implied.map(Statement::Period));
}

/// The period and the days, or what is wrong and the place of the argument at fault.
pub fn timing(
    graph: &Graph,
    arguments: &[NodeId],
) -> Result<(Option<f64>, Vec<f64>), (usize, Problem)> {
    let period = graph
        .as_constant(arguments[0])
        .ok_or((0, Problem::PeriodOfCurve))?;
    let (mut days, mut varying) = (Vec::<f64>::new(), 0);
    for place in (1..arguments.len()).step_by(2) {
        let follows =
            |day: &f64| day.abs() <= limits::DAYS && days.last().is_none_or(|last| last < day);
        days.push(
            graph
                .as_constant(arguments[place])
                .filter(follows)
                .ok_or((place, Problem::DaysOfCurve))?,
        );
        varying += usize::from(graph.as_constant(arguments[place + 1]).is_none());
        if period > 0.0 && days[days.len() - 1] - days[0] > period {
            return Err((place, Problem::PastPeriod(period)));
        } else if varying > limits::NAMED_POINTS {
            return Err((place + 1, Problem::TooManyNamedPoints));
        }
    }
    Ok(((period > 0.0).then_some(period), days))
}

/// A table of the plain numbers, and one more for each other value, which weighs it. A faulty curve stands as the time.
pub fn build(graph: &mut Graph, is_stepped: bool, arguments: &[NodeId]) -> NodeId {
    let Ok((period, days)) = timing(graph, arguments) else {
        return graph.insert(Node::Time);
    };
    let values: Vec<NodeId> = arguments.iter().copied().skip(2).step_by(2).collect();
    let table = |values: Vec<f64>| Table::new(days.clone(), values, is_stepped, period);
    let mut sum = graph.look_up(&table(
        values
            .iter()
            .map(|&own| graph.as_constant(own).unwrap_or(0.0))
            .collect(),
    ));
    for (place, &value) in values.iter().enumerate() {
        if graph.as_constant(value).is_none() && !values[..place].contains(&value) {
            let weight = graph.look_up(&table(
                values.iter().map(|&own| f64::from(own == value)).collect(),
            ));
            let part = graph.mul(value, weight);
            sum = graph.add(sum, part);
        }
    }
    sum
}
