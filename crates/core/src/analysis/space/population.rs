//! The population that a wave meets: that of day 0, once what changes within weeks has settled.
//!
//! What takes years, such as the births that wear immunity down, is switched off in a variant of the
//! model. The population ahead of a solved wave is then as steady as the prediction takes it to be.

use crate::analysis::compartments::compartments_of;
use crate::analysis::reproduction::{Reproduction, uninfected_origin};
use crate::messages::{Failure, Note};
use crate::model::{Flow, Instance, Model};
use crate::numerics::graph::{Node, NodeId};
use crate::numerics::linalg;
use crate::numerics::year::YEAR;

/// The rate per head and day below which a flow is slow.
const SLOW: f64 = 1.0 / YEAR;
/// The times in a period over which a rate is averaged.
const PHASES: u32 = 48;
/// The share of its group within which a compartment settles alike with the slow flows and without.
const ALIKE: f64 = 1e-6;
/// A compartment that settles below this share of its start has been emptied, and its last few do not count.
const EMPTIED: f64 = 0.01;
/// The share of a group by which a state is changed to see how a flow responds.
const PERTURBATION: f64 = 1e-3;

pub struct Population<'a> {
    lasting: Instance<'a>,
    /// The model without its slow flows, if they would change the population.
    held: Option<Model>,
    pub notes: Vec<Note>,
}

impl<'a> Population<'a> {
    pub fn of(instance: &Instance<'a>) -> Result<Self, Failure> {
        if !instance.model().moves() {
            return Err(Failure::NoSpace);
        }
        let (lasting, mut notes) = instance.lasting();
        let held = held_model(&lasting)?;
        if held.is_some() {
            notes.push(Note::SlowChangesHeld);
        }
        Ok(Self {
            lasting,
            held,
            notes,
        })
    }

    pub fn instance(&self) -> Result<Instance<'_>, Failure> {
        match &self.held {
            Some(model) => self.lasting.with_model(model),
            None => Ok(self.lasting.clone()),
        }
    }
}

/// The model without its slow flows; `None` if it settles to the same state with them.
fn held_model(instance: &Instance<'_>) -> Result<Option<Model>, Failure> {
    let model = instance.model();
    let settled = Reproduction::without_notes(instance).ok();
    let per_capita =
        PerCapitaRates::new(instance, settled.as_ref().map(Reproduction::disease_free));
    let Some(held) = without_slow_flows(model, &per_capita) else {
        return Ok(None);
    };
    let drifts = |note: &Note| matches!(note, Note::Drifting | Note::PeopleHeld { .. });
    let Some(settled) = settled.filter(|settled| !settled.notes().iter().any(drifts)) else {
        return Ok(Some(held));
    };
    let after_years = settled.disease_free();
    let after_weeks = Reproduction::without_notes(&instance.with_model(&held)?)?
        .disease_free()
        .to_vec();
    let is_alike = |compartment: usize| {
        let difference = after_years[compartment] - after_weeks[compartment];
        difference.abs() <= ALIKE * group_total(model, compartment, after_years)
    };
    if (0..after_years.len()).all(is_alike) {
        Ok(None)
    } else {
        Ok(Some(held))
    }
}

/// `None` if no flow is slow. Only what a flow carries without disease is taken from it, so the
/// births that make up for the deaths of the infected go on.
fn without_slow_flows(model: &Model, per_capita: &PerCapitaRates<'_>) -> Option<Model> {
    let rate_among_uninfected = |flow: &Flow| {
        let touches_infected = compartments_of(flow).any(|end| model.is_infected(end));
        if touches_infected {
            None
        } else {
            per_capita.of(flow)
        }
    };
    let rates: Vec<Option<f64>> = model.flows.iter().map(rate_among_uninfected).collect();
    let is_short_lived = short_lived(model, &rates);
    let is_slow = |&flow: &usize| {
        let touches_long_lived =
            compartments_of(&model.flows[flow]).any(|end| !is_short_lived[end]);
        rates[flow].is_some_and(|rate| rate < SLOW) && touches_long_lived
    };
    let slow_flows: Vec<usize> = (0..model.flows.len()).filter(is_slow).collect();
    if slow_flows.is_empty() {
        return None;
    }

    let mut held = model.clone();
    let slow_rates: Vec<NodeId> = slow_flows
        .iter()
        .map(|&flow| model.flows[flow].rate)
        .collect();
    let disease_free_rates = held
        .graph
        .copy_from(&model.graph, &slow_rates, |_, _, node| {
            matches!(node, Node::State(index) if model.is_infected(index)).then_some(NodeId::ZERO)
        });
    for (index, disease_free_rate) in slow_flows.into_iter().zip(disease_free_rates) {
        let flow = &model.flows[index];
        held.flows[index].rate = held.graph.sub(flow.rate, disease_free_rate);
        // A short-lived compartment keeps all that it gains and loses, as adults do from dormant eggs.
        let from = flow.from.filter(|&from| is_short_lived[from]);
        let to = flow.to.filter(|&to| is_short_lived[to]);
        if from.is_some() || to.is_some() {
            held.flows.push(Flow {
                from,
                to,
                rate: disease_free_rate,
                ..flow.clone()
            });
        }
    }
    Some(held)
}

/// For each compartment, whether fast flows lead from it out of the model.
fn short_lived(model: &Model, per_capita_rates: &[Option<f64>]) -> Vec<bool> {
    let mut fast_flows = Vec::new();
    for (flow, rate) in model.flows.iter().zip(per_capita_rates) {
        if rate.is_some_and(|rate| rate >= SLOW) {
            fast_flows.push(flow);
        }
    }
    let dying = fast_flows
        .iter()
        .filter(|flow| flow.to.is_none())
        .filter_map(|flow| flow.from);
    linalg::reachable(model.compartments.len(), dying, |later, earlier| {
        fast_flows
            .iter()
            .any(|flow| flow.from == Some(earlier) && flow.to == Some(later))
    })
}

/// How fast the flows among the uninfected are, both on day 0 and where they would settle.
struct PerCapitaRates<'a> {
    instance: &'a Instance<'a>,
    /// The state of day 0, with the infected put back where they came from.
    start: Vec<f64>,
    settled: Vec<f64>,
}

impl<'a> PerCapitaRates<'a> {
    fn new(instance: &'a Instance<'a>, disease_free: Option<&[f64]>) -> Self {
        let model = instance.model();
        let mut start = instance.initial()[..model.compartments.len()].to_vec();
        for compartment in model.infected() {
            let amount = std::mem::take(&mut start[compartment]);
            if let Some(origin) = uninfected_origin(model, compartment) {
                start[origin] += amount;
            }
        }
        let mut settled = start.clone();
        for (settled, &value) in settled.iter_mut().zip(disease_free.unwrap_or_default()) {
            if value.is_finite() {
                *settled = value;
            }
        }
        Self {
            instance,
            start,
            settled,
        }
    }

    /// A flow's rate per head and day; `None` for a flow that carries nothing without disease.
    fn of(&self, flow: &Flow) -> Option<f64> {
        match flow.from {
            Some(source) => self.of_leaving(flow, source),
            None => self.of_births(flow, flow.to?),
        }
    }

    fn of_leaving(&self, flow: &Flow, source: usize) -> Option<f64> {
        let per_head = |state: &Vec<f64>| self.mean_rate(flow, state) / state[source];
        let is_occupied = |state: &&Vec<f64>| state[source] > EMPTIED * self.start[source].max(0.0);
        let occupied = [&self.start, &self.settled].into_iter().filter(is_occupied);
        let with_a_few_added = || {
            let mut state = self.start.clone();
            let group = group_total(self.instance.model(), source, &state);
            state[source] = PERTURBATION * group.max(1.0);
            per_head(&state)
        };
        let rate = occupied
            .map(per_head)
            .reduce(f64::max)
            .unwrap_or_else(with_a_few_added);
        (rate > 0.0).then_some(rate)
    }

    /// The derivative of the births by their group's size. That of a constant supply is zero.
    fn of_births(&self, flow: &Flow, target: usize) -> Option<f64> {
        let model = self.instance.model();
        let derivative = |state: &Vec<f64>| {
            let mut larger = state.clone();
            for compartment in group_of(model, target) {
                larger[compartment] *= 1.0 + PERTURBATION;
            }
            let change = self.mean_rate(flow, &larger) - self.mean_rate(flow, state);
            change.abs() / (PERTURBATION * group_total(model, target, state))
        };
        let states = [&self.start, &self.settled];
        let rate = states.into_iter().map(derivative).fold(0.0, f64::max);
        let has_births = || states.iter().any(|state| self.mean_rate(flow, state) > 0.0);
        (rate > 0.0 || has_births()).then_some(rate)
    }

    /// The mean magnitude of a flow's rate over a period, by the midpoint rule.
    fn mean_rate(&self, flow: &Flow, state: &[f64]) -> f64 {
        let graph = &self.instance.model().graph;
        let parameters = self.instance.parameters();
        let rate_at = |t: f64| graph.values(parameters, t, state)[flow.rate.index()].abs();
        match self.instance.period() {
            Some(period) if graph.dependencies(flow.rate).time => {
                let time_of = |phase: u32| period * (f64::from(phase) + 0.5) / f64::from(PHASES);
                (0..PHASES).map(time_of).map(rate_at).sum::<f64>() / f64::from(PHASES)
            }
            _ => rate_at(0.0),
        }
    }
}

/// The compartments of the group that holds this one.
fn group_of(model: &Model, compartment: usize) -> impl Iterator<Item = usize> {
    model
        .groups
        .iter()
        .filter(move |group| group.compartments().any(|member| member == compartment))
        .flat_map(|group| group.compartments())
}

fn group_total(model: &Model, compartment: usize, state: &[f64]) -> f64 {
    group_of(model, compartment)
        .map(|member| state[member].abs())
        .sum()
}
