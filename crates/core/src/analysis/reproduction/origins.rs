//! The uninfected compartment from which each infected one is filled.

use crate::model::probe::TestState;
use crate::model::{Instance, Model};
use std::cmp::Reverse;

/// The initial values with each infected individual sent back to where they came from.
pub fn uninfected_start(instance: &Instance<'_>) -> Vec<f64> {
    let model = instance.model();
    let mut state = instance.initial()[..model.compartments.len()].to_vec();
    for compartment in model.infected() {
        let amount = std::mem::take(&mut state[compartment]);
        if let Some(origin) = uninfected_origin(model, compartment) {
            state[origin] += amount;
        }
    }
    state
}

/// The uninfected compartment that an infected one is filled from, if any. An uninfected
/// compartment is its origin itself.
pub fn uninfected_origin(model: &Model, compartment: usize) -> Option<usize> {
    /// The type under which the model caches the origins.
    struct Origins(Vec<Option<usize>>);
    let Origins(origins) = model.cache.get(|| Origins(find_origins(model)));
    origins[compartment]
}

/// A possible origin. The greatest, by its fields in order, is chosen.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate<'m> {
    starts_occupied: bool,
    /// The rounded logarithm of the flow's rate per head.
    risk: i64,
    /// The rounded logarithm of its initial value.
    initial_size: i64,
    /// The name breaks ties, so that the order of the text does not.
    name: Reverse<&'m str>,
    compartment: usize,
}

/// A breadth-first search along the flows, so each compartment takes its nearest origin.
fn find_origins(model: &Model) -> Vec<Option<usize>> {
    let probe = TestState::new(model);
    let flow_sizes = probe.flows();
    let rounded_log = |amount: f64| (1e4 * amount.ln()).round() as i64;
    let mut origins: Vec<Option<usize>> = (0..model.compartments.len())
        .map(|compartment| (!model.is_infected(compartment)).then_some(compartment))
        .collect();
    // A relapse or an import is followed only where no infection can be.
    for follows_any_flow in [false, true] {
        loop {
            let mut best: Vec<Option<Candidate<'_>>> = vec![None; origins.len()];
            for (flow, flow_size) in model.flows.iter().zip(&flow_sizes) {
                if let Some(from) = flow.from
                    && let Some(to) = flow.to
                    && let Some(origin) = origins[from]
                    && origins[to].is_none()
                    && (flow.infects || model.is_infected(from) || follows_any_flow)
                {
                    let candidate = Candidate {
                        starts_occupied: probe.initial[origin] > 0.0,
                        risk: rounded_log(flow_size / probe.state[from]),
                        initial_size: rounded_log(probe.initial[origin]),
                        name: Reverse(&model.column(origin).name),
                        compartment: origin,
                    };
                    best[to] = best[to].max(Some(candidate));
                }
            }
            if best.iter().all(Option::is_none) {
                break;
            }
            for (origin, candidate) in origins.iter_mut().zip(best) {
                if let Some(candidate) = candidate {
                    *origin = Some(candidate.compartment);
                }
            }
        }
    }
    origins
}
