//! Whether a model's rates change with time, and their means over a period.

use crate::messages::{Failure, Note};
use crate::model::Instance;
use crate::numerics::graph::{Graph, Node, NodeId, Tape};
use crate::numerics::ode::{self, Breakdown, Solver, Tolerance, VectorField};

/// The even times in the period at which the rates are compared with those of later periods.
const PERIODICITY_CHECKS: u32 = 24;

/// The period, if any flow really changes with time at these parameter values. A note says if the
/// rates do not repeat with it.
pub fn seasonal_period(
    instance: &Instance<'_>,
    notes: &mut Vec<Note>,
) -> Result<Option<f64>, Failure> {
    let model = instance.model();
    let timed_rates: Vec<NodeId> = model
        .flows
        .iter()
        .map(|flow| flow.rate)
        .filter(|&rate| model.graph.dependencies(rate).time)
        .collect();
    if timed_rates.is_empty() {
        return Ok(None);
    }
    let mut graph = Graph::default();
    let rates = graph.specialise(&model.graph, &timed_rates, instance.parameters());
    if !rates.iter().any(|&rate| graph.dependencies(rate).time) {
        return Ok(None);
    }
    let period = instance.period().ok_or(Failure::NoPeriod)?;
    if !is_periodic(&graph, &rates, instance.initial(), period) {
        notes.push(Note::NotPeriodic { period });
    }
    Ok(Some(period))
}

/// Compares the rates with those 1 and 37 periods later, at a positive state near `initial`.
fn is_periodic(graph: &Graph, rates: &[NodeId], initial: &[f64], period: f64) -> bool {
    let state: Vec<f64> = initial.iter().map(|amount| 0.9 * amount + 0.01).collect();
    let mut evaluator = Tape::new(graph, rates, state.len()).bind(&[]);
    let times = check_times(graph, rates, period);
    let rows: Vec<Vec<f64>> = times.iter().map(|&t| evaluator.values(t, &state)).collect();
    let peak_of = |rate: usize| rows.iter().map(|row| row[rate].abs()).fold(0.0, f64::max);
    let peaks: Vec<f64> = (0..rates.len()).map(peak_of).collect();
    for (t, row) in times.iter().zip(&rows) {
        for periods_later in [1.0, 37.0] {
            let later = evaluator.values(t + periods_later * period, &state);
            let differs = |rate: usize| (later[rate] - row[rate]).abs() > 1e-3 * peaks[rate];
            if (0..rates.len()).any(differs) {
                return false;
            }
        }
    }
    true
}

/// Even times through the first period, and one between each two switches of the first three. They
/// are offset by the golden ratio, so that none falls on a switch.
fn check_times(graph: &Graph, rates: &[NodeId], period: f64) -> Vec<f64> {
    let mut times: Vec<f64> = (0..PERIODICITY_CHECKS)
        .map(|check| period * (f64::from(check) + 0.381_966) / f64::from(PERIODICITY_CHECKS))
        .collect();
    for pair in ode::switch_times(graph, rates, 3.0 * period).windows(2) {
        if pair[1] - pair[0] > 1e-6 {
            times.push(0.618 * pair[0] + 0.382 * pair[1]);
        }
    }
    times
}

/// The mean of each of `expressions` over one period of the motion that `rates` give from `start`.
pub fn means(
    graph: &Graph,
    rates: &[NodeId],
    start: &[f64],
    expressions: &[NodeId],
    period: f64,
) -> Result<Vec<f64>, Breakdown> {
    let mut varying = expressions.to_vec();
    varying.retain(|&expression| graph.dependencies(expression).varies());
    varying.sort_unstable();
    varying.dedup();
    let integrals = integrate(graph, rates, start, &varying, period)?;
    let mean = |expression: &NodeId| {
        if let Ok(index) = varying.binary_search(expression) {
            integrals[index] / period
        } else if let Node::Const(bits) = graph.node(*expression) {
            f64::from_bits(bits)
        } else {
            f64::NAN
        }
    };
    Ok(expressions.iter().map(mean).collect())
}

/// The integrals over one period, found as further states of the differential equations.
fn integrate(
    graph: &Graph,
    rates: &[NodeId],
    start: &[f64],
    integrands: &[NodeId],
    period: f64,
) -> Result<Vec<f64>, Breakdown> {
    if integrands.is_empty() {
        return Ok(Vec::new());
    }
    let field = VectorField::new(graph, &[rates, integrands].concat(), 0).with_taylor_series();
    let mut tolerance = Tolerance::relative(1e-10, start.len());
    tolerance.floors.resize(field.dimension(), 1e-100);
    let extended_start = [start, &vec![0.0; integrands.len()]].concat();
    let mut solver = Solver::new(&field, &[], &extended_start, period, tolerance)?;
    Ok(solver.finish()?[rates.len()..].to_vec())
}
