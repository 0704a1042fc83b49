//! Measures the traits of each population that tell hosts from vectors.

use crate::model::probe::TestState;
use crate::model::{Flow, Model};
use crate::numerics::graph::{Binary, Node, NodeId};
use rustc_hash::FxHashSet;

/// The least relative rise in incidence that counts as transmission from another population.
const MIN_RELATIVE_RISE: f64 = 1e-4;

/// What the flows show of a group that can be infected.
pub struct Population {
    pub group: usize,
    /// Whether its infected recover into a compartment that they did not come from.
    pub becomes_immune: bool,
    pub recovers: bool,
    /// Whether it only collects what others shed, as water does.
    pub is_reservoir: bool,
    /// The daily death rate per head of its susceptible, if the model shows one.
    pub death_rate: Option<f64>,
    /// Whether its size divides another population's infection rate, as people share the bites.
    pub divides_bites: bool,
    /// The groups whose infected infect it.
    infected_by: FxHashSet<usize>,
    /// The other groups whose size divides its infection rate.
    divided_by: Vec<usize>,
    /// The parameters of its new infections.
    pub parameters: FxHashSet<usize>,
    /// The population's new infections per head, with the same share infected in every population.
    pub force_of_infection: f64,
}

impl Population {
    /// Whether it infects another population. Two that each infect themselves are both hosts.
    pub fn could_be_vector_of(&self, host: &Self) -> bool {
        self.group != host.group
            && host.infected_by.contains(&self.group)
            && !(self.infects_itself() && host.infects_itself())
    }

    fn infects_itself(&self) -> bool {
        self.infected_by.contains(&self.group)
    }
}

pub fn infectable_populations(model: &Model) -> Vec<Population> {
    let rates = ProbedRates::new(model);
    let mut flows_by_group = vec![Vec::new(); model.groups.len()];
    for (index, flow) in model.flows.iter().enumerate() {
        if let Some(group) = flow.to.or(flow.from).and_then(|end| rates.group_of[end]) {
            flows_by_group[group].push(index);
        }
    }
    let mut populations = Vec::new();
    let mut dividing_groups = FxHashSet::default();
    for (group, flows) in flows_by_group.iter().enumerate() {
        if let Some(population) = rates.describe(group, flows) {
            dividing_groups.extend(population.divided_by.iter().copied());
            populations.push(population);
        }
    }
    for population in &mut populations {
        population.divides_bites = dividing_groups.contains(&population.group);
    }
    populations
}

/// The rates of a model's flows with a few infected in every group.
struct ProbedRates<'m> {
    model: &'m Model,
    state: Vec<f64>,
    /// The flows' rates with no parameter at zero.
    generic: Vec<f64>,
    /// The flows' rates with the parameters as they are.
    actual: Vec<f64>,
    /// For each group, the generic rates with twice as many infected in that group.
    with_more_infected: Vec<Vec<f64>>,
    group_of: Vec<Option<usize>>,
}

impl<'m> ProbedRates<'m> {
    fn new(model: &'m Model) -> Self {
        let probe = TestState::new(model);
        let with_more_infected = model
            .groups
            .iter()
            .map(|group| probe.with_more_infected(group).flows())
            .collect();
        let group_of = (0..model.compartments.len())
            .map(|compartment| model.group_of(compartment))
            .collect();
        Self {
            model,
            generic: probe.flows(),
            actual: probe.flows_with(|_, value| value),
            with_more_infected,
            group_of,
            state: probe.state,
        }
    }

    /// The traits of a group with these flows, or `None` if it has no new infections.
    fn describe(&self, group: usize, flows: &[usize]) -> Option<Population> {
        let model = self.model;
        let is_infected = |end: Option<usize>| end.is_some_and(|end| model.is_infected(end));
        let mut infections = Vec::new();
        let mut recovered = Vec::new();
        for &index in flows {
            let flow = &model.flows[index];
            if flow.infects && is_infected(flow.to) {
                infections.push(index);
            } else if is_infected(flow.from) && !is_infected(flow.to) {
                recovered.extend(flow.to);
            }
        }
        let first_infected = model.flows[*infections.first()?].to?;
        let infection_flows = || infections.iter().map(|&index| &model.flows[index]);
        let susceptible: FxHashSet<usize> = infection_flows()
            .filter_map(|flow| flow.from)
            .filter(|&source| !model.is_infected(source))
            .collect();

        let rates: Vec<NodeId> = infection_flows().map(|flow| flow.rate).collect();
        let mut parameters = FxHashSet::default();
        let mut divisors = Vec::new();
        let mut reads_itself = false;
        let has_source = infection_flows().any(|flow| flow.from.is_some());
        for id in model.graph.reachable(&rates) {
            match model.graph.node(id) {
                Node::Param(parameter) => {
                    parameters.insert(parameter);
                }
                Node::Binary(Binary::Div, _, divisor) => divisors.push(divisor),
                Node::State(state) => reads_itself |= self.group_of_state(state) == Some(group),
                _ => {}
            }
        }
        let divided_by = model
            .graph
            .states_in(&divisors)
            .into_iter()
            .filter_map(|state| self.group_of_state(state))
            .filter(|&other| other != group)
            .collect();

        let incidence = |rates: &[f64]| -> f64 { infections.iter().map(|&flow| rates[flow]).sum() };
        let baseline = incidence(&self.generic);
        let raises_incidence = |&source: &usize| {
            incidence(&self.with_more_infected[source]) > (1.0 + MIN_RELATIVE_RISE) * baseline
        };
        let recovers = !recovered.is_empty();
        Some(Population {
            group,
            becomes_immune: recovered
                .iter()
                .any(|compartment| !susceptible.contains(compartment)),
            recovers,
            is_reservoir: !has_source && !reads_itself,
            death_rate: self.death_rate(flows, &susceptible, recovers),
            divides_bites: false,
            infected_by: (0..model.groups.len()).filter(raises_incidence).collect(),
            divided_by,
            parameters,
            force_of_infection: baseline / self.state[first_infected],
        })
    }

    /// `None` for a tally.
    fn group_of_state(&self, state: usize) -> Option<usize> {
        *self.group_of.get(state)?
    }

    fn death_rate(
        &self,
        flows: &[usize],
        susceptible: &FxHashSet<usize>,
        recovers: bool,
    ) -> Option<f64> {
        let is_death = |flow: &Flow| {
            flow.to.is_none()
                && flow
                    .from
                    .is_some_and(|source| susceptible.contains(&source))
        };
        let deaths: f64 = flows
            .iter()
            .filter(|&&flow| is_death(&self.model.flows[flow]))
            .map(|&flow| self.actual[flow])
            .sum();
        // A return to the susceptible may stand for deaths and the births that replace them.
        let shows_deaths = !susceptible.is_empty() && (deaths > 0.0 || !recovers);
        let size: f64 = susceptible.iter().map(|&member| self.state[member]).sum();
        shows_deaths.then(|| deaths / size)
    }
}
