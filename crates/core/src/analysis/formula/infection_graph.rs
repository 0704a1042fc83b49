//! The matrices F and V of the next-generation method, as a directed graph with symbolic weights.

use super::algebra::Product;
use super::disease_free::DiseaseFreeSolution;
use super::translation::Translator;
use crate::numerics::graph::Gradient;
use crate::numerics::linalg::irreducible_blocks;
use std::collections::BTreeMap;
use std::ops::Range;

/// An ordered pair of compartments.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ends {
    pub from: usize,
    pub to: usize,
}

impl Ends {
    /// The range of all pairs that start at one compartment.
    pub fn starting_at(from: usize) -> Range<Self> {
        let first_pair = |from| Self { from, to: 0 };
        first_pair(from)..first_pair(from + 1)
    }
}

/// A rate for each individual, and the flows that make it up.
pub struct Edge {
    pub rate: Product,
    pub flows: Vec<usize>,
}

#[derive(Default)]
pub struct InfectionGraph {
    /// The entries of F.
    pub infections: BTreeMap<Ends, Edge>,
    /// The entries of −V off the diagonal.
    pub transitions: BTreeMap<Ends, Edge>,
    /// The diagonal of V: the rate of leaving each compartment.
    pub exits: BTreeMap<usize, Edge>,
}

/// Identifies an entry of F or of −V.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct EntryKey {
    is_new_infection: bool,
    ends: Ends,
}

/// The terms of one entry, and the flow that each comes from.
#[derive(Default)]
struct EntryTerms {
    terms: Vec<Product>,
    flows: Vec<usize>,
}

impl InfectionGraph {
    /// `flow_gradients` has each flow's derivatives by the infected compartments. `None` if one of
    /// them has no closed form.
    pub fn new(
        translator: &mut Translator<'_>,
        solution: &DiseaseFreeSolution,
        flow_gradients: &[Gradient],
    ) -> Option<Self> {
        let mut graph = Self::default();
        for (key, EntryTerms { terms, flows }) in entry_terms(translator, solution, flow_gradients)?
        {
            let rate = translator.algebra.sum(&terms);
            if rate.is_zero() {
                continue;
            }
            if key.is_new_infection {
                graph.infections.insert(key.ends, Edge { rate, flows });
            } else if key.ends.from == key.ends.to {
                let rate = rate.negated();
                graph.exits.insert(key.ends.from, Edge { rate, flows });
            } else {
                graph.transitions.insert(key.ends, Edge { rate, flows });
            }
        }
        Some(graph)
    }

    /// The strongly connected components of some compartments that contain a new infection.
    pub fn infectious_components(&self, compartments: &[usize]) -> Vec<Vec<usize>> {
        let mut components = irreducible_blocks(compartments, |from, to| {
            let ends = Ends { from, to };
            self.infections.contains_key(&ends) || self.transitions.contains_key(&ends)
        });
        components.retain(|members| {
            let is_inside =
                |ends: &Ends| members.contains(&ends.from) && members.contains(&ends.to);
            self.infections.keys().any(is_inside)
        });
        components
    }
}

/// Sorts the flows' derivatives at the disease-free state into the entries of F and −V.
fn entry_terms(
    translator: &mut Translator<'_>,
    solution: &DiseaseFreeSolution,
    flow_gradients: &[Gradient],
) -> Option<BTreeMap<EntryKey, EntryTerms>> {
    let model = translator.model;
    let mut entries: BTreeMap<EntryKey, EntryTerms> = BTreeMap::new();
    for (flow_index, (flow, gradient)) in model.flows.iter().zip(flow_gradients).enumerate() {
        let gain = (flow.to, flow.infects, 1.0);
        let loss = (flow.from, false, -1.0);
        for (end, is_new_infection, sign) in [gain, loss] {
            let Some(to) = end.filter(|&end| model.is_infected(end)) else {
                continue;
            };
            for &(from, derivative) in gradient {
                let rate = translator.rate(derivative)?;
                let rate = solution.substitute_into(&mut translator.algebra, rate);
                if rate.is_zero() {
                    continue;
                }
                let key = EntryKey {
                    is_new_infection,
                    ends: Ends { from, to },
                };
                let entry = entries.entry(key).or_default();
                entry.terms.push(rate.scaled(sign));
                entry.flows.push(flow_index);
            }
        }
    }
    Some(entries)
}
