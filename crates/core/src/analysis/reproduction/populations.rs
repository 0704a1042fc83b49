//! Populations that never settle: people who grow or dwindle for ever, and mosquitoes that die out.

use super::healthy::{Healthy, put};
use super::settle::Restless;
use crate::messages::Note;
use crate::model::Model;
use crate::numerics::graph::{Node, NodeId};
use crate::numerics::ode::Breakdown;

/// The share of their start below which the people have dwindled away.
const DWINDLED: f64 = 1e-6;
/// The share of its start below which another population is gone. It may come back from any less deep trough.
const GONE: f64 = 1e-100;
/// Moments in the period at which the harshest season is sought.
const MOMENTS: u32 = 365;

fn total(members: &[usize], state: &[f64]) -> f64 {
    members.iter().map(|&member| state[member]).sum()
}

/// Holds the people at their starting total if they would otherwise grow or dwindle for ever. Their shares still move.
pub fn hold_people(
    model: &Model,
    healthy: &mut Healthy,
    start: &[f64],
    period: Option<f64>,
) -> Option<Note> {
    let people = living_people(model, healthy, start);
    if total(&people, start) <= 0.0
        || is_conserved(healthy, &people, start)
        || !drifts(healthy, &people, start, period)
    {
        return None;
    }
    let rates: Vec<NodeId> = people.iter().map(|&member| healthy.rates[member]).collect();
    let amounts: Vec<NodeId> = people
        .iter()
        .map(|&member| healthy.graph.insert(Node::State(member)))
        .collect();
    let (net, whole) = (healthy.graph.sum(&rates), healthy.graph.sum(&amounts));
    for ((&member, rate), amount) in people.iter().zip(rates).zip(amounts) {
        let share = healthy.graph.div(amount, whole);
        let dilution = healthy.graph.mul(share, net);
        let held = if people.len() == 1 {
            NodeId::ZERO
        } else {
            healthy.graph.sub(rate, dilution)
        };
        healthy.set_rate(member, held);
    }
    Some(Note::PeopleHeld {
        total: total(&people, start),
    })
}

/// The uninfected of the first group. One that no flow reads may be the immune or only a count of the dead. It is
/// the dead if there are births or deaths beside it, or if the rates are per head of the others.
fn living_people(model: &Model, healthy: &Healthy, start: &[f64]) -> Vec<usize> {
    let all: Vec<usize> = model.groups()[0]
        .compartments()
        .filter(|&member| !model.is_infected(member))
        .collect();
    let read = model
        .graph
        .states_in(&model.flows.iter().map(|flow| flow.rate).collect::<Vec<_>>());
    let active: Vec<usize> = all
        .iter()
        .copied()
        .filter(|member| read.contains(member))
        .collect();
    let is_per_head = || {
        let mut without = start.to_vec();
        active.iter().for_each(|&member| without[member] = 0.0);
        healthy
            .bind(&healthy.entries)
            .values(0.0, &without)
            .iter()
            .any(|entry| !entry.is_finite())
    };
    if active == all || (is_conserved(healthy, &all, start) && !is_per_head()) {
        all
    } else {
        active
    }
}

/// Whether births and deaths cancel at the start and at two other points, which spares a search.
fn is_conserved(healthy: &Healthy, people: &[usize], start: &[f64]) -> bool {
    let mut rates = healthy.bind(
        &people
            .iter()
            .map(|&member| healthy.rates[member])
            .collect::<Vec<_>>(),
    );
    let size = total(people, start);
    [0.0, 37.1, 211.3].into_iter().all(|t: f64| {
        let state: Vec<f64> = (start.iter().zip(1..))
            .map(|(own, i)| own + size * (t * f64::from(i)).sin().abs())
            .collect();
        rates.values(t, &state).iter().sum::<f64>().abs() <= 1e-14 * size
    })
}

fn drifts(healthy: &Healthy, people: &[usize], start: &[f64], period: Option<f64>) -> bool {
    let (needed, forced) = (healthy.read_by(people.to_vec()), healthy.forced());
    let part: Vec<usize> = (0..healthy.size()).filter(|&i| needed[i]).collect();
    let mut state = start.to_vec();
    match healthy.settle(
        &part,
        &mut state,
        period.filter(|_| part.iter().any(|&i| forced[i])),
    ) {
        Ok(()) => {}
        Err(Restless::Drifting(component)) => return people.contains(&part[component]),
        Err(Restless::Broken(Breakdown::Undefined(point))) => put(&part, &point.state, &mut state),
        Err(_) => return false,
    }
    total(people, &state).abs() < DWINDLED * total(people, start)
}

/// The compartments of each population but the people that was there at the start and is gone in `state`.
pub fn died_out(model: &Model, start: &[f64], state: &[f64]) -> Vec<Vec<usize>> {
    let groups = model
        .groups()
        .iter()
        .skip(1)
        .map(|group| group.compartments().collect::<Vec<_>>());
    groups
        .filter(|members| total(members, state).abs() < GONE * total(members, start))
        .collect()
}

/// Names a population that dies out, and the day of the seasons on which a few of it lose most.
pub fn die_out_note(
    model: &Model,
    healthy: &Healthy,
    members: &[usize],
    start: &[f64],
    period: Option<f64>,
) -> Note {
    let own: Vec<NodeId> = members
        .iter()
        .map(|&member| healthy.rates[member])
        .collect();
    let harshest = period
        .filter(|_| own.iter().any(|&rate| healthy.graph.uses(rate).time))
        .map(|period| {
            let (mut rates, mut few) = (healthy.bind(&own), start.to_vec());
            members.iter().for_each(|&member| few[member] *= 1e-6);
            let times = (0..MOMENTS).map(|moment| period * f64::from(moment) / f64::from(MOMENTS));
            let growths: Vec<(f64, f64)> = times
                .map(|t| (t, rates.values(t, &few).iter().sum()))
                .collect();
            let least = growths
                .iter()
                .map(|growth| growth.1)
                .fold(f64::INFINITY, f64::min);
            growths
                .iter()
                .find(|growth| growth.1 <= least + 1e-3 * least.abs())
                .map_or(0.0, |growth| growth.0)
        });
    let largest = members
        .iter()
        .copied()
        .max_by(|&a, &b| start[a].total_cmp(&start[b]))
        .unwrap_or_default();
    Note::DiesOut {
        name: model.column(largest).name.clone(),
        harshest,
    }
}
