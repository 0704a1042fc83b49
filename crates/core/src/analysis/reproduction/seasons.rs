//! Whether a model's rates change with time, and their means over a period.

use crate::messages::{Failure, Note};
use crate::model::Instance;
use crate::numerics::graph::{Graph, Node, NodeId, Tape};
use crate::numerics::ode::{Breakdown, Field, Solver, Tolerance};

/// Moments in the period at which the rates are compared with those of later periods.
const PERIOD_CHECKS: u32 = 24;

/// The period, if any flow really changes with time at these parameter values.
pub fn live_period(instance: &Instance<'_>, notes: &mut Vec<Note>) -> Result<Option<f64>, Failure> {
    let model = instance.model();
    let rates: Vec<NodeId> = model
        .flows
        .iter()
        .map(|flow| flow.rate)
        .filter(|&rate| model.graph.uses(rate).time)
        .collect();
    if rates.is_empty() {
        return Ok(None);
    }
    let mut graph = Graph::default();
    let rates = graph.specialise(&model.graph, &rates, instance.parameters());
    if !rates.iter().any(|&rate| graph.uses(rate).time) {
        return Ok(None);
    }
    let period = instance.period().ok_or(Failure::NoPeriod)?;
    if !repeats(&graph, &rates, instance, period) {
        notes.push(Note::NotPeriodic { period });
    }
    Ok(Some(period))
}

/// Compares the first period with some later ones, at even moments and between its switches.
fn repeats(graph: &Graph, rates: &[NodeId], instance: &Instance<'_>, period: f64) -> bool {
    let state: Vec<f64> = instance
        .initial()
        .iter()
        .map(|value| 0.9 * value + 0.01)
        .collect();
    let mut evaluator = Tape::new(graph, rates, state.len()).bind(&[]);
    let even = (0..PERIOD_CHECKS)
        .map(|check| period * (f64::from(check) + 0.381_966) / f64::from(PERIOD_CHECKS));
    let switches = crate::numerics::ode::switch_times(graph, rates, 3.0 * period);
    let between = switches
        .windows(2)
        .filter(|pair| pair[1] - pair[0] > 1e-6)
        .map(|pair| 0.618 * pair[0] + 0.382 * pair[1]);
    let moments: Vec<f64> = even.chain(between).collect();
    let rows: Vec<Vec<f64>> = moments
        .iter()
        .map(|&t| evaluator.values(t, &state))
        .collect();
    let sizes: Vec<f64> = (0..rates.len())
        .map(|i| {
            rows.iter()
                .fold(0.0, |size: f64, row| size.max(row[i].abs()))
        })
        .collect();
    moments.iter().zip(&rows).all(|(t, row)| {
        [1.0, 37.0].iter().all(|periods| {
            let later = evaluator.values(t + periods * period, &state);
            !(0..row.len()).any(|i| (later[i] - row[i]).abs() > 1e-3 * sizes[i])
        })
    })
}

/// The mean of each of `values` over one period of the motion that `rates` give from `start`.
pub fn means(
    graph: &Graph,
    rates: &[NodeId],
    start: &[f64],
    values: &[NodeId],
    period: f64,
) -> Result<Vec<f64>, Breakdown> {
    let mut varying: Vec<NodeId> = values
        .iter()
        .copied()
        .filter(|&value| graph.uses(value).varies())
        .collect();
    varying.sort_unstable();
    varying.dedup();
    let mut integrals = Vec::new();
    if !varying.is_empty() {
        let field = Field::new(graph, &[rates, &varying].concat(), 0).with_series();
        let mut tolerance = Tolerance::relative(1e-10, start.len());
        tolerance.floors.resize(field.dimension(), 1e-100);
        let begin = [start, &vec![0.0; varying.len()]].concat();
        integrals =
            Solver::new(&field, &[], &begin, period, tolerance)?.finish()?[rates.len()..].to_vec();
    }
    let mean = |value: &NodeId| match (varying.binary_search(value), graph.node(*value)) {
        (Ok(place), _) => integrals[place] / period,
        (_, Node::Const(bits)) => f64::from_bits(bits),
        _ => f64::NAN,
    };
    Ok(values.iter().map(mean).collect())
}
