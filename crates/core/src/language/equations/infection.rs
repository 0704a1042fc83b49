//! Infers from the flows which compartments are infected.
//!
//! A new infection is a flow that one compartment drives from another, as `I` drives `S` to `E`.
//! The infected are those on a cycle through such a flow, from what it enters round to what drives
//! it. The cycles are the strongly connected components of the graph of what raises what.

use super::probing::{ProbedFlow, Prober};
use crate::numerics::linalg::irreducible_blocks;
use rustc_hash::FxHashSet;

pub enum Infected {
    /// The compartments of each strain.
    Strains(Vec<Vec<usize>>),
    /// The flows do not show it for sure. These compartments are the likeliest.
    Ambiguous(Vec<usize>),
}

/// A strongly connected component that has a new infection within it.
struct TransmissionCycle {
    compartments: Vec<usize>,
    /// The source of each of its new infections.
    sources: Vec<Option<usize>>,
}

impl TransmissionCycle {
    fn has_no_source(&self) -> bool {
        self.sources.iter().all(Option::is_none)
    }

    fn contains_its_sources(&self) -> bool {
        let is_inside = |source: usize| self.compartments.contains(&source);
        self.sources
            .iter()
            .all(|source| source.is_some_and(is_inside))
    }

    fn shares_source_with(&self, other: &Self) -> bool {
        self.sources
            .iter()
            .any(|source| source.is_some() && other.sources.contains(source))
    }
}

/// Whether another compartment drives the flow, and it is not simply a linear gain such as births.
fn may_be_infection(flow: &ProbedFlow) -> bool {
    flow.to.is_some() && !flow.drivers.is_empty() && (flow.from.is_some() || !flow.is_linear)
}

pub fn infer_infected(prober: &Prober<'_, '_>, flows: &[ProbedFlow]) -> Infected {
    let cycles = transmission_cycles(flows, prober.small_state.len());
    let infected: Vec<usize> = cycles
        .iter()
        .flat_map(|cycle| &cycle.compartments)
        .copied()
        .collect();
    let is_ambiguous = has_outside_driver(&infected, prober, flows)
        || (cycles.len() > 1 && cycles.iter().any(TransmissionCycle::has_no_source))
        || cycles.iter().any(TransmissionCycle::contains_its_sources);
    if is_ambiguous {
        return Infected::Ambiguous(infected);
    }
    // Cycles that compete for the same susceptible are strains.
    let are_strains = cycles.iter().enumerate().any(|(index, cycle)| {
        cycles[..index]
            .iter()
            .any(|earlier| cycle.shares_source_with(earlier))
    });
    if are_strains || infected.is_empty() {
        Infected::Strains(cycles.into_iter().map(|cycle| cycle.compartments).collect())
    } else {
        Infected::Strains(vec![infected])
    }
}

fn transmission_cycles(flows: &[ProbedFlow], compartment_count: usize) -> Vec<TransmissionCycle> {
    // An edge leads to a flow's destination from its drivers, or else from its source.
    let mut edges = FxHashSet::default();
    for flow in flows {
        let Some(to) = flow.to else {
            continue;
        };
        let causes = if flow.drivers.is_empty() {
            flow.from.as_slice()
        } else {
            &flow.drivers
        };
        for &cause in causes {
            edges.insert((cause, to));
        }
    }
    let infections: Vec<&ProbedFlow> = flows.iter().filter(|flow| may_be_infection(flow)).collect();
    let susceptible: FxHashSet<usize> = infections.iter().filter_map(|flow| flow.from).collect();

    let all: Vec<usize> = (0..compartment_count).collect();
    let mut cycles = Vec::new();
    for compartments in irreducible_blocks(&all, |from, to| edges.contains(&(from, to))) {
        let is_inside = |compartment: &usize| compartments.contains(compartment);
        let sources = infections
            .iter()
            .filter(|flow| flow.to.iter().any(is_inside) && flow.drivers.iter().any(is_inside))
            .map(|flow| flow.from)
            .collect();
        let has_susceptible = compartments
            .iter()
            .any(|member| susceptible.contains(member));
        let cycle = TransmissionCycle {
            compartments,
            sources,
        };
        // Logistic egg-laying looks like an infection, but what hatches can itself be infected.
        let is_life_cycle = cycle.has_no_source() && has_susceptible;
        if !cycle.sources.is_empty() && !is_life_cycle {
            cycles.push(cycle);
        }
    }
    cycles
}

/// Whether some other compartment drives a flow into the infected even when they are all empty.
fn has_outside_driver(infected: &[usize], prober: &Prober<'_, '_>, flows: &[ProbedFlow]) -> bool {
    let mut disease_free = prober.small_state.clone();
    for &compartment in infected {
        disease_free[compartment] = 0.0;
    }
    let rates = prober.rates_at(&disease_free);
    flows.iter().zip(rates).any(|(flow, samples)| {
        flow.to.is_some_and(|to| infected.contains(&to))
            && flow.drivers.iter().any(|driver| !infected.contains(driver))
            && samples.iter().any(|&rate| rate > 0.0)
    })
}
