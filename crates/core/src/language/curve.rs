//! Curves that are lists of points: how they are converted to days, validated and lowered.
//!
//! The arguments of a [`Term::Points`] are the period, and then each day followed by its value.
//!
//! A curve is a time-varying input that a `curve` line declares.

use super::Problem;
use super::syntax::{Expression, Role, Statement, Term};
use crate::limits;
use crate::model::Span;
use crate::numerics::graph::{Binary, Graph, Node, NodeId, Table};

pub fn points_expression(is_stepped: bool, arguments: &[Expression], span: Span) -> Expression {
    let mut curve = Expression::empty(span);
    let mut roots = Vec::new();
    for argument in arguments {
        roots.push(curve.append(argument));
    }
    curve.push(
        Term::Points {
            is_stepped,
            all: roots,
        },
        span,
    );
    curve
}

/// Converts the times of all points to days, and gives each curve that repeats the model's period.
/// If no line states a period, such a curve adds one of a year.
pub fn normalise_points(statements: &mut Vec<Statement>, days_per_unit: f64) {
    let stated_period = statements.iter().find_map(|statement| match statement {
        Statement::Period(period) => Some(period.clone()),
        _ => None,
    });
    let mut implied_period = None;
    for statement in statements.iter_mut() {
        let curve = match statement {
            Statement::Declaration(curve) if curve.role == Role::Curve => &mut curve.value,
            _ => continue,
        };
        let Some(curve) = curve else {
            continue;
        };
        let Term::Points { is_stepped, all } = curve.term(curve.root()) else {
            continue;
        };
        let mut arguments: Vec<Expression> = all.iter().map(|&root| curve.part(root)).collect();
        let repeats = !matches!(arguments[0].term(0), Term::Number(0.0));
        if repeats {
            match &stated_period {
                Some(period) => arguments[0] = period.clone(),
                None => implied_period = Some(arguments[0].clone()),
            }
        }
        if days_per_unit != 1.0 {
            for day in arguments.iter_mut().skip(1).step_by(2) {
                *day = day.clone().scaled(Binary::Mul, days_per_unit);
            }
        }
        *curve = points_expression(*is_stepped, &arguments, curve.span);
    }
    if let Some(period) = implied_period {
        statements.push(Statement::Period(period));
    }
}

/// The times of a valid curve.
pub struct Knots {
    period: Option<f64>,
    days: Vec<f64>,
}

pub struct InvalidCurve {
    /// The index of the argument at fault.
    pub argument: usize,
    pub problem: Problem,
}

/// Checks that the period and the days are constants, and that the days rise within one period.
pub fn validate(graph: &Graph, arguments: &[NodeId]) -> Result<Knots, InvalidCurve> {
    let invalid = |argument, problem| Err(InvalidCurve { argument, problem });
    let Some(period) = graph.as_constant(arguments[0]) else {
        return invalid(0, Problem::PeriodOfCurve);
    };
    let repeats = period > 0.0;
    let mut days: Vec<f64> = Vec::new();
    let mut variable_values = 0;
    for day_argument in (1..arguments.len()).step_by(2) {
        let is_valid =
            |day: &f64| day.abs() <= limits::DAYS && days.last().is_none_or(|last| last < day);
        let Some(day) = graph.as_constant(arguments[day_argument]).filter(is_valid) else {
            return invalid(day_argument, Problem::DaysOfCurve);
        };
        days.push(day);
        if repeats && day - days[0] > period {
            return invalid(day_argument, Problem::PastPeriod(period));
        }
        let value_argument = day_argument + 1;
        if graph.as_constant(arguments[value_argument]).is_none() {
            variable_values += 1;
        }
        if variable_values > limits::NAMED_POINTS {
            return invalid(value_argument, Problem::TooManyNamedPoints);
        }
    }
    Ok(Knots {
        period: repeats.then_some(period),
        days,
    })
}

/// Lowers a curve to a table of its constant values, plus each other value times a table of its
/// weight. This is exact because interpolation is linear in the values.
///
/// An invalid curve becomes the time, and the checker reports it.
pub fn lower(graph: &mut Graph, is_stepped: bool, arguments: &[NodeId]) -> NodeId {
    let Ok(Knots { period, days }) = validate(graph, arguments) else {
        return graph.insert(Node::Time);
    };
    let values: Vec<NodeId> = arguments.iter().copied().skip(2).step_by(2).collect();
    let table_of = |heights: Vec<f64>| Table::new(days.clone(), heights, is_stepped, period);
    let constants = values
        .iter()
        .map(|&value| graph.as_constant(value).unwrap_or(0.0))
        .collect();
    let mut curve = graph.look_up(&table_of(constants));
    for (point, &value) in values.iter().enumerate() {
        let is_included = graph.as_constant(value).is_some() || values[..point].contains(&value);
        if is_included {
            continue;
        }
        let indicator = values
            .iter()
            .map(|&other| f64::from(other == value))
            .collect();
        let weight = graph.look_up(&table_of(indicator));
        let contribution = graph.mul(value, weight);
        curve = graph.add(curve, contribution);
    }
    curve
}
