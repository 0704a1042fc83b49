//! Which compartments are infected, as the flows show it.
//!
//! A new infection is a flow that one compartment drives from another, as `I` drives `S` to `E`. The infected are those
//! on a circle through such a flow, from what it enters round to what drives it.

use crate::language::scope::Scope;
use crate::model::probe::{MOMENTS, nonzero};
use crate::numerics::graph::{Binary, Node, NodeId};
use crate::numerics::linalg::irreducible_blocks;
use rustc_hash::FxHashSet;

/// A flow, with how its rate answers to the compartments when all are small.
pub struct Probed {
    pub from: Option<usize>,
    pub to: Option<usize>,
    pub node: NodeId,
    /// Those other than its source that raise it.
    pub drivers: Vec<usize>,
    /// Whether it doubles when they all do, and whether it is ever below zero.
    pub is_linear: bool,
    pub is_negative: bool,
}

/// The value of every node near the small state, with no parameter at zero.
struct Surroundings<'s, 'a> {
    scope: &'s Scope<'a>,
    /// At the small state itself, for each moment that matters.
    usual: Vec<Vec<f64>>,
}

impl<'s, 'a> Surroundings<'s, 'a> {
    fn new(scope: &'s Scope<'a>, flows: &[Probed], count: usize) -> Self {
        let is_timed = flows.iter().any(|flow| scope.graph.uses(flow.node).time);
        let moments = MOMENTS
            .into_iter()
            .take(if is_timed { MOMENTS.len() } else { 1 });
        Self {
            scope,
            usual: moments
                .map(|t| scope.values(nonzero, t, &small_state(count)))
                .collect(),
        }
    }

    /// The rates of the flows at another state. Divisors keep their values, or a weak source of infection would seem to
    /// lower `(I + 0.1*A)/N`.
    fn rates(&self, flows: &[Probed], state: &[f64]) -> Vec<[f64; 4]> {
        let graph = &self.scope.graph;
        let at_state = |usual: &Vec<f64>| {
            let mut values = usual.clone();
            for id in graph.ids().filter(|&id| graph.uses(id).state) {
                values[id.index()] = match graph.node(id) {
                    Node::State(index) => state.get(index).copied().unwrap_or(f64::NAN),
                    Node::Binary(Binary::Div, above, below) => {
                        values[above.index()] / usual[below.index()]
                    }
                    node => node
                        .apply(|argument| values[argument.index()])
                        .unwrap_or(f64::NAN),
                };
            }
            values
        };
        let values: Vec<Vec<f64>> = self.usual.iter().map(at_state).collect();
        flows
            .iter()
            .map(|flow| {
                std::array::from_fn(|moment| values[moment % values.len()][flow.node.index()])
            })
            .collect()
    }
}

fn small_state(count: usize) -> Vec<f64> {
    (0..count)
        .map(|place| 5e-4 * (1.0 + (place as f64 * 0.618).fract()))
        .collect()
}

pub fn probe(
    scope: &Scope<'_>,
    count: usize,
    ends: impl Iterator<Item = (Option<usize>, Option<usize>, NodeId)>,
) -> Vec<Probed> {
    let bare = |(from, to, node)| Probed {
        from,
        to,
        node,
        drivers: Vec::new(),
        is_linear: true,
        is_negative: false,
    };
    let (mut flows, state): (Vec<Probed>, _) = (ends.map(bare).collect(), small_state(count));
    let near = Surroundings::new(scope, &flows, count);
    let usual = near.rates(&flows, &state);
    let doubled = near.rates(
        &flows,
        &state.iter().map(|value| 2.0 * value).collect::<Vec<_>>(),
    );
    for (flow, (usual, doubled)) in flows.iter_mut().zip(usual.iter().zip(doubled)) {
        flow.is_linear = !usual
            .iter()
            .zip(doubled)
            .any(|(one, two)| (two - 2.0 * one).abs() > 1e-13 * one.abs());
        flow.is_negative = usual.iter().any(|&rate| rate < 0.0);
    }
    for compartment in 0..count {
        let mut moved = state.clone();
        moved[compartment] *= 1.5;
        let raised = near.rates(&flows, &moved);
        for (flow, (usual, raised)) in flows.iter_mut().zip(usual.iter().zip(raised)) {
            let rises = usual
                .iter()
                .zip(raised)
                .any(|(before, after)| after - before > 1e-13 * before.abs());
            flow.drivers
                .extend((rises && flow.from != Some(compartment)).then_some(compartment));
        }
    }
    flows
}

impl Probed {
    fn is_driven(&self) -> bool {
        self.to.is_some() && !self.drivers.is_empty() && (self.from.is_some() || !self.is_linear)
    }
}

/// The compartments of each strain. The error is the likeliest of them, where that is in doubt.
pub fn infected(
    scope: &Scope<'_>,
    count: usize,
    flows: &[Probed],
) -> Result<Vec<Vec<usize>>, Vec<usize>> {
    let mut links = FxHashSet::default();
    for flow in flows {
        let causes = if flow.drivers.is_empty() {
            flow.from.as_slice()
        } else {
            &flow.drivers
        };
        links.extend(causes.iter().filter_map(|&cause| Some((cause, flow.to?))));
    }
    let susceptible: FxHashSet<usize> = flows
        .iter()
        .filter(|own| own.is_driven())
        .filter_map(|own| own.from)
        .collect();
    // Each circle, with the sources of its new infections.
    let mut circles: Vec<(Vec<usize>, Vec<Option<usize>>)> = Vec::new();
    for block in irreducible_blocks(&Vec::from_iter(0..count), |from, to| {
        links.contains(&(from, to))
    }) {
        let is_within = |flow: &&Probed| {
            flow.is_driven()
                && flow.to.is_some_and(|to| block.contains(&to))
                && flow.drivers.iter().any(|own| block.contains(own))
        };
        let sources: Vec<Option<usize>> = flows
            .iter()
            .filter(is_within)
            .map(|flow| flow.from)
            .collect();
        // Eggs that fill their room look like an infection, but what hatches from them can be infected.
        let is_population = sources.iter().all(Option::is_none)
            && block.iter().any(|own| susceptible.contains(own));
        if !sources.is_empty() && !is_population {
            circles.push((block, sources));
        }
    }
    let all: Vec<usize> = circles.iter().flat_map(|circle| circle.0.clone()).collect();
    let mut healthy = small_state(count);
    all.iter().for_each(|&own| healthy[own] = 0.0);
    let is_fed = |(flow, rates): (&Probed, [f64; 4])| {
        flow.to.is_some_and(|to| all.contains(&to))
            && flow.drivers.iter().any(|own| !all.contains(own))
            && rates.iter().any(|&own| own > 0.0)
    };
    let has_no_source =
        |circle: &(Vec<usize>, Vec<Option<usize>>)| circle.1.iter().all(Option::is_none);
    let infects_itself = |(block, sources): &(Vec<usize>, Vec<Option<usize>>)| {
        sources
            .iter()
            .all(|source| source.is_some_and(|own| block.contains(&own)))
    };
    if flows
        .iter()
        .zip(Surroundings::new(scope, flows, count).rates(flows, &healthy))
        .any(is_fed)
        || (circles.len() > 1 && circles.iter().any(has_no_source))
        || circles.iter().any(infects_itself)
    {
        return Err(all);
    }
    // Circles that compete for the same people are strains.
    let shares_source = |a: usize, b: usize| {
        circles[a]
            .1
            .iter()
            .any(|own| own.is_some() && circles[b].1.contains(own))
    };
    let are_strains = (0..circles.len()).any(|a| (0..a).any(|b| shares_source(a, b)));
    Ok(if are_strains || all.is_empty() {
        circles.into_iter().map(|circle| circle.0).collect()
    } else {
        vec![all]
    })
}
