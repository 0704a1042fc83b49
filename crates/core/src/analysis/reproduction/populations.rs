//! Populations that never settle: people who grow or dwindle for ever, and mosquitoes that die out.

use super::settle::Unsettled;
use super::uninfected::{UninfectedSystem, scatter};
use crate::analysis::compartments::total_of;
use crate::messages::Note;
use crate::model::Model;
use crate::numerics::graph::{Node, NodeId};
use crate::numerics::ode::Breakdown;
use crate::numerics::year::YEAR;

/// The share of their start below which the people have dwindled away.
const DWINDLED_SHARE: f64 = 1e-6;
/// The share of its start below which another population is extinct. It may come back from any less
/// deep trough.
const EXTINCT_SHARE: f64 = 1e-100;
/// The times in the period at which the harshest season is sought: each day, in a year.
const SEASON_SAMPLES: u32 = YEAR as u32;

/// Holds the people at their starting total if they would otherwise grow or dwindle for ever, and
/// gives the note that says so.
pub fn hold_people(
    model: &Model,
    system: &mut UninfectedSystem,
    start: &[f64],
    period: Option<f64>,
) -> Option<Note> {
    let people = living_people(model, system, start);
    let initial_total = total_of(&people, start);
    if initial_total <= 0.0
        || is_conserved(system, &people, start)
        || !drifts(system, &people, start, period)
    {
        return None;
    }
    conserve_total(system, &people);
    Some(Note::PeopleHeld {
        total: initial_total,
    })
}

/// Takes from each member's rate its share of the net growth of them all, as in the replicator
/// equation. Their total then stays constant, while their shares still move.
fn conserve_total(system: &mut UninfectedSystem, members: &[usize]) {
    let rates = system.rates_of(members);
    let amounts: Vec<NodeId> = members
        .iter()
        .map(|&member| system.graph.insert(Node::State(member)))
        .collect();
    let net_growth = system.graph.sum(&rates);
    let population = system.graph.sum(&amounts);
    for (index, &member) in members.iter().enumerate() {
        let share = system.graph.div(amounts[index], population);
        let dilution = system.graph.mul(share, net_growth);
        let held_rate = if members.len() == 1 {
            NodeId::ZERO
        } else {
            system.graph.sub(rates[index], dilution)
        };
        system.set_rate(member, held_rate);
    }
}

/// The uninfected compartments of the first group, without any count of the dead.
///
/// A compartment that no flow reads may be the immune or the dead. It is the dead if there are
/// births or deaths beside it, or if the rates are per head of the others.
fn living_people(model: &Model, system: &UninfectedSystem, start: &[f64]) -> Vec<usize> {
    let uninfected: Vec<usize> = model.groups()[0]
        .compartments()
        .filter(|&member| !model.is_infected(member))
        .collect();
    let flow_rates: Vec<NodeId> = model.flows.iter().map(|flow| flow.rate).collect();
    let read_by_flows = model.graph.states_in(&flow_rates);
    let mut active = uninfected.clone();
    active.retain(|member| read_by_flows.contains(member));

    let are_all_living = active == uninfected
        || (is_conserved(system, &uninfected, start) && !divides_by(system, &active, start));
    if are_all_living { uninfected } else { active }
}

/// Whether F or V is per head of `members`, so that it is undefined when they are empty.
fn divides_by(system: &UninfectedSystem, members: &[usize], start: &[f64]) -> bool {
    let mut emptied = start.to_vec();
    for &member in members {
        emptied[member] = 0.0;
    }
    let entries = system.entries_at(&emptied);
    entries.iter().any(|entry| !entry.is_finite())
}

/// Whether births and deaths cancel at the start and at two arbitrary times and states, which
/// spares a search.
fn is_conserved(system: &UninfectedSystem, people: &[usize], start: &[f64]) -> bool {
    let mut rates = system.evaluator(&system.rates_of(people));
    let population = total_of(people, start);
    [0.0, 37.1, 211.3].into_iter().all(|t: f64| {
        let mut state = start.to_vec();
        for (compartment, amount) in state.iter_mut().enumerate() {
            let arbitrary_share = (t * (compartment + 1) as f64).sin().abs();
            *amount += population * arbitrary_share;
        }
        let net_growth: f64 = rates.values(t, &state).iter().sum();
        net_growth.abs() <= 1e-14 * population
    })
}

/// Whether the people, followed with all that they depend on, never settle or dwindle away.
fn drifts(system: &UninfectedSystem, people: &[usize], start: &[f64], period: Option<f64>) -> bool {
    let is_needed = system.dependencies_of(people.to_vec());
    let is_forced = system.forced();
    let variables: Vec<usize> = (0..system.size()).filter(|&i| is_needed[i]).collect();
    let period = period.filter(|_| variables.iter().any(|&i| is_forced[i]));
    let mut state = start.to_vec();
    match system.settle(&variables, &mut state, period) {
        Ok(()) => {}
        Err(Unsettled::Drifting(component)) => return people.contains(&variables[component]),
        Err(Unsettled::Breakdown(Breakdown::Undefined(point))) => {
            scatter(&variables, &point.state, &mut state);
        }
        Err(_) => return false,
    }
    total_of(people, &state).abs() < DWINDLED_SHARE * total_of(people, start)
}

/// The compartments of each population but the people that was there at the start and is gone in
/// `state`.
pub fn extinct(model: &Model, start: &[f64], state: &[f64]) -> Vec<Vec<usize>> {
    model
        .groups()
        .iter()
        .skip(1)
        .map(|group| group.compartments().collect::<Vec<_>>())
        .filter(|members| total_of(members, state).abs() < EXTINCT_SHARE * total_of(members, start))
        .collect()
}

/// Names a population that dies out, by its largest compartment, and its harshest day.
pub fn extinction_note(
    model: &Model,
    system: &UninfectedSystem,
    members: &[usize],
    start: &[f64],
    period: Option<f64>,
) -> Note {
    let largest = members
        .iter()
        .copied()
        .max_by(|&a, &b| start[a].total_cmp(&start[b]))
        .unwrap_or_default();
    Note::DiesOut {
        name: model.column(largest).name.clone(),
        harshest: period.and_then(|period| harshest_day(system, members, start, period)),
    }
}

/// The first day of the period on which a few of a population decline about as fast as they ever
/// do. `None` if their rates do not change with time.
fn harshest_day(
    system: &UninfectedSystem,
    members: &[usize],
    start: &[f64],
    period: f64,
) -> Option<f64> {
    let rates = system.rates_of(members);
    if !rates
        .iter()
        .any(|&rate| system.graph.dependencies(rate).time)
    {
        return None;
    }
    let mut evaluator = system.evaluator(&rates);
    let mut rare = start.to_vec();
    for &member in members {
        rare[member] *= 1e-6;
    }
    let times: Vec<f64> = (0..SEASON_SAMPLES)
        .map(|sample| period * f64::from(sample) / f64::from(SEASON_SAMPLES))
        .collect();
    let net_growths: Vec<f64> = times
        .iter()
        .map(|&t| evaluator.values(t, &rare).iter().sum())
        .collect();
    let lowest = net_growths.iter().copied().fold(f64::INFINITY, f64::min);
    let first_lowest = net_growths
        .iter()
        .position(|&growth| growth <= lowest + 1e-3 * lowest.abs());
    Some(first_lowest.map_or(0.0, |sample| times[sample]))
}
