//! Which of the people can be infected, and whether anything renews them.

use crate::model::Model;
use crate::numerics::linalg;

pub(super) fn people(model: &Model) -> Vec<usize> {
    (0..model.compartments().len())
        .filter(|&index| model.is_person(index))
        .collect()
}

/// The uninfected compartments that new infections of people come from.
pub(super) fn susceptible(model: &Model) -> Vec<usize> {
    let is_source = |index: usize| {
        let mut flows = model.flows().iter();
        flows.any(|flow| flow.from == Some(index) && model.infects_people(flow))
    };
    (0..model.compartments().len())
        .filter(|&index| !model.is_infected(index) && is_source(index))
        .collect()
}

/// The flows that births and deaths would add to a model, as the compartment of those who die and that
/// of the newborn who replace them. There are none if something flows into each susceptible compartment.
pub fn turnover_routes(model: &Model) -> Vec<[usize; 2]> {
    let has_flow = |from: usize, to: usize| {
        let mut flows = model.flows().iter();
        flows.any(|flow| flow.from == Some(from) && flow.to == Some(to))
    };
    let mut routes: Vec<[usize; 2]> = Vec::new();
    for newborn in susceptible(model) {
        if model.flows().iter().any(|flow| flow.to == Some(newborn)) {
            continue;
        }
        let is_reached = linalg::reachable(model.compartments().len(), [newborn], has_flow);
        for dying in people(model) {
            let has_route = routes.iter().any(|&[from, _]| from == dying);
            if is_reached[dying] && dying != newborn && !has_route {
                routes.push([dying, newborn]);
            }
        }
    }
    routes
}
