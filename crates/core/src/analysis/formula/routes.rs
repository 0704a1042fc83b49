//! Lists the routes by which one infection leads to the next, by depth-first search of the
//! infection graph. The routes between two compartments add up to an entry of the next-generation
//! matrix.

use super::algebra::{Algebra, Product};
use super::infection_graph::{Edge, Ends, InfectionGraph};
use std::collections::BTreeMap;

/// The number of steps after which the search gives up.
const MAX_SEARCH_STEPS: usize = 4000;
/// This many equal stages in a row, or more, are written as one factor with a power.
const MIN_CHAIN_LENGTH: usize = 3;

/// What a factor is. Compartments are given by their indexes in the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FactorKind {
    /// The probability that an individual gets from one compartment to another.
    Passing { from: usize, to: usize },
    /// The infected individuals that one produces in other ways, as by laying infected eggs.
    Offspring { from: usize, to: usize },
    /// The factor by which loops that lead back to a compartment multiply it.
    Loop { at: usize },
    /// The mean time spent in a compartment.
    Stay { at: usize },
    /// The new infections that an individual causes in a unit of time.
    Infecting { from: usize, to: usize },
}

/// One factor of a route.
#[derive(Clone)]
pub struct Step {
    pub meaning: FactorKind,
    pub value: Product,
    pub flows: Vec<usize>,
}

impl Step {
    /// `None` unless it is a [`FactorKind::Passing`].
    fn passage(&self) -> Option<Ends> {
        match self.meaning {
            FactorKind::Passing { from, to } => Some(Ends { from, to }),
            _ => None,
        }
    }
}

pub type Route = Vec<Step>;

/// A sparse matrix whose entries are sums of routes.
pub type RouteMatrix = BTreeMap<Ends, Vec<Route>>;

/// The product of a route's steps.
pub fn route_gain(route: &[Step]) -> Product {
    let mut gain = Product::constant(1.0);
    for step in route {
        gain = gain.times(&step.value);
    }
    gain
}

/// An entry of F, as a step.
struct Infection {
    ends: Ends,
    step: Step,
}

/// A search within one strongly connected component. Its methods return `None` if the routes are
/// too many, or if they reach a compartment that is never left.
pub struct RouteFinder<'a> {
    graph: &'a InfectionGraph,
    algebra: &'a mut Algebra,
    members: &'a [usize],
    steps_left: usize,
}

impl<'a> RouteFinder<'a> {
    pub fn new(graph: &'a InfectionGraph, algebra: &'a mut Algebra, members: &'a [usize]) -> Self {
        Self {
            graph,
            algebra,
            members,
            steps_left: MAX_SEARCH_STEPS,
        }
    }

    /// The next-generation matrix, between the states at infection or, if they are fewer, between
    /// the states of infectiousness (Diekmann, Heesterbeek and Roberts 2010).
    pub fn next_generation(&mut self) -> Option<RouteMatrix> {
        let infections = self.infections();
        let mut infectious_states = self.members.to_vec();
        infectious_states.retain(|&state| infections.iter().any(|edge| edge.ends.from == state));
        let mut entry_states = self.members.to_vec();
        entry_states.retain(|&state| infections.iter().any(|edge| edge.ends.to == state));
        let infection_comes_first = infectious_states.len() < entry_states.len();

        let mut matrix = RouteMatrix::new();
        for &entry in &entry_states {
            for &infectious in &infectious_states {
                for history in self.infection_histories(entry, infectious)? {
                    for Infection { ends, step } in &infections {
                        let infection = std::slice::from_ref(step);
                        if infection_comes_first && ends.to == entry {
                            let route = [infection, &history].concat();
                            self.add_route(&mut matrix, ends.from, infectious, route)?;
                        } else if !infection_comes_first && ends.from == infectious {
                            let route = [&history, infection].concat();
                            self.add_route(&mut matrix, entry, ends.to, route)?;
                        }
                    }
                }
            }
        }
        Some(matrix)
    }

    /// A product of matrices: each route of `first` followed by each of `second` that continues it.
    pub fn concatenate(
        &mut self,
        first: &RouteMatrix,
        second: &RouteMatrix,
    ) -> Option<RouteMatrix> {
        let mut product = RouteMatrix::new();
        for (first_ends, heads) in first {
            for (second_ends, tails) in second.range(Ends::starting_at(first_ends.to)) {
                for head in heads {
                    for tail in tails {
                        let route = [&head[..], tail].concat();
                        self.add_route(&mut product, first_ends.from, second_ends.to, route)?;
                    }
                }
            }
        }
        Some(product)
    }

    fn add_route(
        &mut self,
        matrix: &mut RouteMatrix,
        from: usize,
        to: usize,
        route: Route,
    ) -> Option<()> {
        self.count_step()?;
        matrix.entry(Ends { from, to }).or_default().push(route);
        Some(())
    }

    fn count_step(&mut self) -> Option<()> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        Some(())
    }

    /// The edges from a compartment to members of the component, each after its destination.
    fn edges_from(&self, edges: &'a BTreeMap<Ends, Edge>, from: usize) -> Vec<(usize, &'a Edge)> {
        edges
            .range(Ends::starting_at(from))
            .filter(|(ends, _)| self.members.contains(&ends.to))
            .map(|(ends, edge)| (ends.to, edge))
            .collect()
    }

    fn infections(&self) -> Vec<Infection> {
        let mut infections = Vec::new();
        for &from in self.members {
            for (to, edge) in self.edges_from(&self.graph.infections, from) {
                let step = Step {
                    meaning: FactorKind::Infecting { from, to },
                    value: edge.rate.clone(),
                    flows: edge.flows.clone(),
                };
                let ends = Ends { from, to };
                infections.push(Infection { ends, step });
            }
        }
        infections
    }

    /// The routes from infection into `entry` to the time spent in `infectious`: an entry of V⁻¹.
    fn infection_histories(&mut self, entry: usize, infectious: usize) -> Option<Vec<Route>> {
        let exit = self.graph.exits.get(&infectious)?;
        let stay = Step {
            meaning: FactorKind::Stay { at: infectious },
            value: exit.rate.inverse(),
            flows: exit.flows.clone(),
        };
        let mut histories = Vec::new();
        for path in self.paths(entry, infectious, &mut Vec::new())? {
            let mut history = self.merge_equal_stages(&path);
            history.push(stay.clone());
            histories.push(history);
        }
        Some(histories)
    }

    /// Every path of transitions from `start` to `goal` that avoids the `visited` compartments.
    /// A loop is counted at the first of its compartments that the path meets.
    fn paths(&mut self, start: usize, goal: usize, visited: &mut Vec<usize>) -> Option<Vec<Route>> {
        visited.push(start);
        let mut paths = if start == goal {
            vec![Route::new()]
        } else {
            self.paths_leaving(start, goal, visited)?
        };
        if !paths.is_empty() {
            let loops = self.loops(start, visited)?;
            if !loops.is_empty() {
                let loop_step = self.loop_step(start, &loops);
                for path in &mut paths {
                    path.insert(0, loop_step.clone());
                }
            }
        }
        visited.pop();
        Some(paths)
    }

    /// The paths that begin with a transition out of `from`. If `goal` is among the `visited`, a
    /// path ends as it arrives there.
    fn paths_leaving(
        &mut self,
        from: usize,
        goal: usize,
        visited: &mut Vec<usize>,
    ) -> Option<Vec<Route>> {
        let exit = self.graph.exits.get(&from)?;
        let mut paths = Vec::new();
        for (to, transition) in self.edges_from(&self.graph.transitions, from) {
            self.count_step()?;
            let step = transition_step(Ends { from, to }, transition, exit);
            if !visited.contains(&to) {
                for mut path in self.paths(to, goal, visited)? {
                    path.insert(0, step.clone());
                    paths.push(path);
                }
            } else if to == goal {
                paths.push(vec![step]);
            }
        }
        Some(paths)
    }

    /// The paths from a compartment back to itself that avoid the other `visited` ones.
    fn loops(&mut self, compartment: usize, visited: &mut Vec<usize>) -> Option<Vec<Route>> {
        let leads_back = |ends: &Ends| ends.to == compartment && !visited.contains(&ends.from);
        if self.graph.transitions.keys().any(leads_back) {
            self.paths_leaving(compartment, compartment, visited)
        } else {
            Some(Vec::new())
        }
    }

    /// The geometric series of going round some loops any number of times: 1/(1 − their gains).
    fn loop_step(&mut self, compartment: usize, loops: &[Route]) -> Step {
        let mut terms = vec![Product::constant(1.0)];
        terms.extend(loops.iter().map(|route| route_gain(route).negated()));
        let steps = loops.iter().flatten();
        Step {
            meaning: FactorKind::Loop { at: compartment },
            value: self.algebra.plain_sum(&terms).inverse(),
            flows: steps
                .filter_map(|step| step.flows.first().copied())
                .collect(),
        }
    }

    /// Writes a chain of equal stages as a power, and leaves out the stages that everyone passes.
    fn merge_equal_stages(&mut self, path: &[Step]) -> Route {
        let are_equal_stages = |a: &Step, b: &Step| {
            a.value == b.value && a.passage().is_some() && b.passage().is_some()
        };
        let mut route = Route::new();
        for chain in path.chunk_by(are_equal_stages) {
            let passages = chain[0].passage().zip(chain[chain.len() - 1].passage());
            let probability = &chain[0].value;
            let is_certain = probability.is_constant() && (probability.number - 1.0).abs() < 1e-14;
            match passages {
                Some(_) if is_certain => {}
                Some((first, last)) if chain.len() >= MIN_CHAIN_LENGTH => route.push(Step {
                    meaning: FactorKind::Passing {
                        from: first.from,
                        to: last.to,
                    },
                    value: self.algebra.bracketed(probability).pow(chain.len() as i32),
                    flows: chain.iter().flat_map(|step| step.flows.clone()).collect(),
                }),
                _ => route.extend_from_slice(chain),
            }
        }
        route
    }
}

/// A transition's rate over the rate of leaving its source.
fn transition_step(Ends { from, to }: Ends, transition: &Edge, exit: &Edge) -> Step {
    let leaves_source = transition
        .flows
        .iter()
        .all(|flow| exit.flows.contains(flow));
    Step {
        meaning: if leaves_source {
            FactorKind::Passing { from, to }
        } else {
            FactorKind::Offspring { from, to }
        },
        value: transition.rate.over(&exit.rate),
        flows: [&transition.flows[..], &exit.flows].concat(),
    }
}
