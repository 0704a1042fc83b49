//! R₀ under the measures that are kept up.
//!
//! A measure is an intervention that scales parameters or moves individuals.

use crate::analysis::reproduction::Reproduction;
use crate::messages::{Failure, Note};
use crate::model::{Action, Instance, Measure, Model, Start, YEAR};
use crate::numerics::graph::{Binary, Graph, Node, NodeId, Unary};
use std::f64::consts::{PI, TAU};

/// R₀ with the scalings that never end or that come back on the same days every year; `None` if
/// there are none.
pub fn r0_with_measures(instance: &Instance<'_>) -> Result<Option<f64>, Failure> {
    controlled_r0(instance, &mut Vec::new())
}

pub(super) fn controlled_r0(
    instance: &Instance<'_>,
    notes: &mut Vec<Note>,
) -> Result<Option<f64>, Failure> {
    let has_yearly_seasons = instance.period().is_none_or(divides_year);
    let mut permanent = Vec::new();
    let mut yearly = Vec::new();
    for measure in instance.measures() {
        if matches!(measure.action, Action::Set { .. }) && measure.end.is_none() {
            permanent.push(measure);
        }
        if !matches!(measure.action, Action::Scale(_)) {
            continue;
        }
        if is_permanent(measure) {
            permanent.push(measure);
        } else if has_yearly_seasons && is_yearly(measure) {
            yearly.push(measure);
        }
    }
    let scaled = instance.scaled(permanent.iter().copied())?;
    let r0 = if !yearly.is_empty() {
        let seasonal_model = with_yearly_scalings(&scaled, &yearly);
        Reproduction::with_notes(&scaled.with_model(&seasonal_model)?, notes)?.r0()?
    } else if !permanent.is_empty() {
        Reproduction::with_notes(&scaled, notes)?.r0()?
    } else {
        return Ok(None);
    };
    Ok(Some(r0))
}

fn divides_year(days: f64) -> bool {
    (YEAR / days).fract() == 0.0
}

/// Whether it never ends, or always starts again just as it ends.
fn is_permanent(measure: &Measure) -> bool {
    let (_, first_day) = measure.start;
    match measure.length(first_day) {
        Some(days) => measure.times.is_none() && measure.interval() == Some(days),
        None => true,
    }
}

fn is_yearly(measure: &Measure) -> bool {
    matches!(measure.start, (Start::Day, _))
        && measure.times.is_none()
        && measure.interval().is_some_and(divides_year)
}

/// The model with yearly scalings written into its rates.
fn with_yearly_scalings(instance: &Instance<'_>, measures: &[&Measure]) -> Model {
    let source = instance.model();
    let mut model = source.clone();
    let graph = &mut model.graph;
    let mut factors = vec![NodeId::ONE; source.parameters.len()];
    for measure in measures {
        if let Action::Scale(parameters) = &measure.action
            && let Some(factor) = square_wave(graph, measure)
        {
            for &parameter in parameters {
                factors[parameter] = graph.mul(factors[parameter], factor);
            }
        }
    }
    // For each node of the source, its copy that reads the scaled parameters.
    let mut copies: Vec<NodeId> = Vec::with_capacity(source.graph.len());
    for id in source.graph.ids() {
        let copy = match source.graph.node(id) {
            Node::Param(parameter) => {
                let unscaled = if instance.follows_definition(parameter) {
                    copies[source.parameters[parameter].definition.index()]
                } else {
                    id
                };
                graph.binary(Binary::Mul, unscaled, factors[parameter])
            }
            node => graph.insert(node.map(|argument| copies[argument.index()])),
        };
        copies.push(copy);
    }
    model.period = Some(graph.constant(YEAR));
    for flow in &mut model.flows {
        flow.rate = copies[flow.rate.index()];
    }
    model
}

/// A function of time that is the measure's factor while it acts, and 1 otherwise. It acts while a
/// cosine that peaks at its middle is above a level. `None` for a measure with no end.
fn square_wave(graph: &mut Graph, measure: &Measure) -> Option<NodeId> {
    let (_, first_day) = measure.start;
    let length = measure.length(first_day)?;
    let period = measure.interval().unwrap_or(YEAR);
    let middle = graph.constant(first_day + 0.5 * length);
    let angular_frequency = graph.constant(TAU / period);
    let level = graph.constant((PI * length / period).cos());
    let factor = graph.constant(measure.size);
    let time = graph.insert(Node::Time);
    let offset = graph.sub(time, middle);
    let angle = graph.mul(angular_frequency, offset);
    let cosine = graph.unary(Unary::Cos, angle);
    Some(graph.if_less(level, cosine, factor, NodeId::ONE))
}
