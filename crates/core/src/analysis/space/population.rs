//! The population that a wave meets: that of day 0, once what changes within weeks has settled.
//!
//! What takes years, such as the births that wear immunity down, is switched off in a variant of the
//! model. The country ahead of a solved wave is then as steady as the prediction takes it to be.

use crate::analysis::reproduction::{Reproduction, uninfected_origin};
use crate::messages::{Failure, Note};
use crate::model::{Flow, Instance, Model};
use crate::numerics::graph::{Node, NodeId};
use crate::numerics::linalg;

/// The rate per head and day below which a flow is slow.
const SLOW: f64 = 1.0 / 365.0;
/// Moments in the period over which a rate is averaged.
const MOMENTS: u32 = 48;
/// The share of its group within which a compartment settles alike with the slow flows and without.
const ALIKE: f64 = 1e-6;
/// A compartment that settles below this share of its start has been emptied, and its last few set no pace.
const EMPTIED: f64 = 0.01;
/// The share of a group by which a state is changed to see how a flow responds.
const NUDGE: f64 = 1e-3;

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
        notes.extend(held.is_some().then_some(Note::SlowChangesHeld));
        Ok(Self {
            lasting,
            held,
            notes,
        })
    }

    pub fn instance(&self) -> Result<Instance<'_>, Failure> {
        self.held
            .as_ref()
            .map_or_else(|| Ok(self.lasting.clone()), |model| self.lasting.on(model))
    }
}

fn held_model(instance: &Instance<'_>) -> Result<Option<Model>, Failure> {
    let model = instance.model();
    let settled = Reproduction::trial(instance).ok();
    let paces = Paces::new(instance, settled.as_ref().map(Reproduction::disease_free));
    let Some(held) = without_slow_flows(model, &paces) else {
        return Ok(None);
    };
    let drifts = |note: &Note| matches!(note, Note::Drifting | Note::PeopleHeld { .. });
    let Some(settled) = settled.filter(|numbers| !numbers.notes().iter().any(drifts)) else {
        return Ok(Some(held));
    };
    let is_alike = {
        let (for_years, for_weeks) = (
            settled.disease_free(),
            Reproduction::trial(&instance.on(&held)?)?,
        );
        for_years
            .iter()
            .zip(for_weeks.disease_free())
            .enumerate()
            .all(|(compartment, (late, early))| {
                (late - early).abs() <= ALIKE * group_total(model, compartment, for_years)
            })
    };
    Ok((!is_alike).then_some(held))
}

/// `None` if no flow is slow. Only what a flow carries without disease is taken from it, so the
/// births that make up for the deaths of the infected go on.
fn without_slow_flows(model: &Model, paces: &Paces<'_>) -> Option<Model> {
    let is_uninfected = |flow: &Flow| {
        ![flow.from, flow.to]
            .into_iter()
            .flatten()
            .any(|end| model.is_infected(end))
    };
    let pace_of = |flow: &Flow| is_uninfected(flow).then(|| paces.of(flow)).flatten();
    let paces: Vec<Option<f64>> = model.flows.iter().map(pace_of).collect();
    let is_short_lived = short_lived(model, &paces);
    let reaches_long_lived = |flow: &Flow| {
        [flow.from, flow.to]
            .into_iter()
            .flatten()
            .any(|end| !is_short_lived[end])
    };
    let slow: Vec<usize> = (0..paces.len())
        .filter(|&index| {
            paces[index].is_some_and(|pace| pace < SLOW) && reaches_long_lived(&model.flows[index])
        })
        .collect();
    if slow.is_empty() {
        return None;
    }

    let mut held = model.clone();
    let rates: Vec<NodeId> = slow.iter().map(|&index| model.flows[index].rate).collect();
    let healthy_rates = held.graph.copy_from(&model.graph, &rates, |_, _, node| {
        matches!(node, Node::State(index) if model.is_infected(index)).then_some(NodeId::ZERO)
    });
    for (index, healthy_rate) in slow.into_iter().zip(healthy_rates) {
        let flow = &model.flows[index];
        held.flows[index].rate = held.graph.sub(flow.rate, healthy_rate);
        // A short-lived compartment keeps all that it gains and loses, as adults do from a slow bank of eggs.
        let [from, to] = [flow.from, flow.to].map(|end| end.filter(|&end| is_short_lived[end]));
        if from.or(to).is_some() {
            held.flows.push(Flow {
                from,
                to,
                rate: healthy_rate,
                ..flow.clone()
            });
        }
    }
    Some(held)
}

/// For each compartment, whether fast flows lead from it out of the model.
fn short_lived(model: &Model, paces: &[Option<f64>]) -> Vec<bool> {
    let is_fast = |index: &usize| paces[*index].is_some_and(|pace| pace >= SLOW);
    let fast: Vec<&Flow> = (0..paces.len())
        .filter(is_fast)
        .map(|index| &model.flows[index])
        .collect();
    let dying = fast
        .iter()
        .filter(|flow| flow.to.is_none())
        .filter_map(|flow| flow.from);
    linalg::closure(model.compartments.len(), dying, |later, earlier| {
        fast.iter()
            .any(|flow| flow.from == Some(earlier) && flow.to == Some(later))
    })
}

/// Judges how fast the flows among the uninfected are, both on day 0 and where they would settle.
struct Paces<'a> {
    instance: &'a Instance<'a>,
    start: Vec<f64>,
    settled: Vec<f64>,
}

impl<'a> Paces<'a> {
    fn new(instance: &'a Instance<'a>, settled: Option<&[f64]>) -> Self {
        let model = instance.model();
        let mut start = instance.initial()[..model.compartments.len()].to_vec();
        for compartment in model.infected() {
            let amount = std::mem::take(&mut start[compartment]);
            uninfected_origin(model, compartment)
                .into_iter()
                .for_each(|origin| start[origin] += amount);
        }
        let known = |index: usize| {
            settled
                .map(|state| state[index])
                .filter(|value| value.is_finite())
        };
        let settled = (0..start.len())
            .map(|index| known(index).unwrap_or(start[index]))
            .collect();
        Self {
            instance,
            start,
            settled,
        }
    }

    /// Per head and day. `None` for a flow that carries nothing without disease.
    fn of(&self, flow: &Flow) -> Option<f64> {
        match flow.from {
            Some(source) => self.of_leaving(flow, source),
            None => self.of_births(flow, flow.to?),
        }
    }

    fn of_leaving(&self, flow: &Flow, source: usize) -> Option<f64> {
        let per_head = |state: &[f64]| self.mean_rate(flow, state) / state[source];
        let is_occupied = |state: &&Vec<f64>| state[source] > EMPTIED * self.start[source].max(0.0);
        let occupied = [&self.start, &self.settled].into_iter().filter(is_occupied);
        let pace = occupied
            .map(|state| per_head(state))
            .reduce(f64::max)
            .unwrap_or_else(|| {
                let mut state = self.start.clone();
                state[source] = NUDGE * group_total(self.instance.model(), source, &state).max(1.0);
                per_head(&state)
            });
        (pace > 0.0).then_some(pace)
    }

    /// Births set a pace by how they respond to their group's size. A constant supply sets none.
    fn of_births(&self, flow: &Flow, target: usize) -> Option<f64> {
        let model = self.instance.model();
        let response = |state: &Vec<f64>| {
            let mut larger = state.clone();
            group_of(model, target).for_each(|member| larger[member] *= 1.0 + NUDGE);
            let change = self.mean_rate(flow, &larger) - self.mean_rate(flow, state);
            change.abs() / (NUDGE * group_total(model, target, state))
        };
        let states = [&self.start, &self.settled];
        let pace = states.into_iter().map(response).fold(0.0, f64::max);
        (pace > 0.0 || states.iter().any(|state| self.mean_rate(flow, state) > 0.0)).then_some(pace)
    }

    fn mean_rate(&self, flow: &Flow, state: &[f64]) -> f64 {
        let graph = &self.instance.model().graph;
        let at =
            |t: f64| graph.values(self.instance.parameters(), t, state)[flow.rate.index()].abs();
        let Some(period) = self
            .instance
            .period()
            .filter(|_| graph.uses(flow.rate).time)
        else {
            return at(0.0);
        };
        let moments =
            (0..MOMENTS).map(|moment| period * (f64::from(moment) + 0.5) / f64::from(MOMENTS));
        moments.map(at).sum::<f64>() / f64::from(MOMENTS)
    }
}

fn group_of(model: &Model, compartment: usize) -> impl Iterator<Item = usize> {
    let groups = model
        .groups
        .iter()
        .filter(move |group| group.compartments().any(|member| member == compartment));
    groups.flat_map(|group| group.compartments())
}

fn group_total(model: &Model, compartment: usize, state: &[f64]) -> f64 {
    group_of(model, compartment)
        .map(|member| state[member].abs())
        .sum()
}
