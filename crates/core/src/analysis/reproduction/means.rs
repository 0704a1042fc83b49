//! F and V averaged over one period of the disease-free orbit.

use super::disease_free::{DiseaseFree, explain_undefined};
use super::linearisation::InfectedFlow;
use super::next_generation::Decomposition;
use super::{seasons, uninfected};
use crate::messages::Failure;
use crate::model::Instance;
use crate::numerics::graph::{Node, NodeId};

/// The means of F and V along the orbit. Without a period they are simply F and V.
pub fn along_orbit(
    instance: &Instance<'_>,
    disease_free: &DiseaseFree,
    period: Option<f64>,
) -> Result<Decomposition, Failure> {
    let entries = disease_free.entry_nodes();
    let means = seasons::means(
        &disease_free.graph,
        &disease_free.seasonal_rates,
        &disease_free.seasonal_start(),
        &entries,
        period.unwrap_or(1.0),
    )
    .map_err(|breakdown| disease_free.explain(instance, breakdown))?;
    assemble(instance, disease_free, &means)
}

/// The means of F and V with each seasonal compartment held at its mean.
pub fn at_mean_state(
    instance: &Instance<'_>,
    disease_free: &DiseaseFree,
    period: f64,
) -> Result<Decomposition, Failure> {
    let mean_state = of_seasonal_compartments(instance, disease_free, period)?;
    let entries = disease_free.entry_nodes();
    let (graph, entries) = uninfected::restrict(&disease_free.graph, &entries, &[], &mean_state);
    let means = seasons::means(&graph, &[], &[], &entries, period)
        .map_err(|breakdown| disease_free.explain(instance, breakdown))?;
    assemble(instance, disease_free, &means)
}

/// The mean over the period of each compartment that moves with the seasons.
pub fn of_seasonal_compartments(
    instance: &Instance<'_>,
    disease_free: &DiseaseFree,
    period: f64,
) -> Result<Vec<f64>, Failure> {
    let mut graph = disease_free.graph.clone();
    let states: Vec<NodeId> = (0..disease_free.seasonal.len())
        .map(|index| graph.insert(Node::State(index)))
        .collect();
    let start = disease_free.seasonal_start();
    seasons::means(
        &graph,
        &disease_free.seasonal_rates,
        &start,
        &states,
        period,
    )
    .map_err(|breakdown| disease_free.explain(instance, breakdown))
}

/// F and V, from the mean of each of their entries.
fn assemble(
    instance: &Instance<'_>,
    disease_free: &DiseaseFree,
    means: &[f64],
) -> Result<Decomposition, Failure> {
    if means.iter().any(|mean| !mean.is_finite()) {
        return Err(explain_undefined_entry(instance, &disease_free.state));
    }
    let mut decomposition = Decomposition::zeros(instance.model().linearised().infected.len());
    for (entry, &mean) in disease_free.entries.iter().zip(means) {
        decomposition.part_mut(entry.part)[(entry.row, entry.column)] = mean;
    }
    Ok(decomposition)
}

/// Why an entry of F or V is not finite: a flow has no value at `state`, or only no derivative.
fn explain_undefined_entry(instance: &Instance<'_>, state: &[f64]) -> Failure {
    let model = instance.model();
    let linearised = model.linearised();
    let fault = model.flow_fault(instance.parameters(), 0.0, state);
    let values = linearised.graph.values(instance.parameters(), 0.0, state);
    let lacks_derivative = |flow: &&InfectedFlow| {
        let mut gradient = flow.gradient.iter();
        gradient.any(|(_, derivative)| !values[derivative.index()].is_finite())
    };
    match linearised.flows.iter().find(lacks_derivative) {
        Some(flow) if fault.is_none() => Failure::NoSlope {
            line: model.flows[flow.index].line,
        },
        _ => explain_undefined(instance, fault, state),
    }
}
