//! The state or yearly cycle that the population reaches without the disease.

use super::healthy::{Healthy, put};
use super::linearisation::{Entry, TRANSITIONS};
use super::populations;
use super::settle::Restless;
use crate::messages::{Failure, Fault, Note};
use crate::model::probe::Probe;
use crate::model::{Instance, Model};
use crate::numerics::graph::{Graph, NodeId};
use crate::numerics::ode::{Breakdown, Field, Solver, Tolerance};
use std::cmp::Reverse;

/// The disease-free motion, with F and V along it.
///
/// Compartments that the seasons do not reach are numbers in `graph`. The others are its states.
pub struct DiseaseFree {
    /// Every compartment at t = 0. NaN marks one that never settles and does not matter.
    pub state: Vec<f64>,
    /// The same, with NaN too for those that grow or dwindle for ever while F and V settle.
    pub reported: Vec<f64>,
    /// The compartments that move with the seasons.
    pub moving: Vec<usize>,
    pub graph: Graph,
    /// The rates of the moving compartments.
    pub rates: Vec<NodeId>,
    pub entries: Vec<Entry>,
}

impl DiseaseFree {
    /// `period` is that of the seasons, if they are live.
    pub fn new(
        instance: &Instance<'_>,
        period: Option<f64>,
        notes: &mut Vec<Note>,
    ) -> Result<Self, Failure> {
        let (model, start) = (instance.model(), uninfected_start(instance));
        let mut healthy = Healthy::new(instance);
        notes.extend(populations::hold_people(
            model,
            &mut healthy,
            &start,
            period,
        ));
        let mut search = Search::new(instance, &healthy, &start);
        search.settle(None, notes)?;
        let moving = if period.is_some() {
            search.settle(period, notes)?
        } else {
            Vec::new()
        };
        let Search {
            mut state,
            matters,
            left_out,
            drifting,
            gone,
            ..
        } = search;

        for members in gone
            .iter()
            .filter(|members| members.iter().any(|&member| matters[member]))
        {
            notes.push(populations::die_out_note(
                model, &healthy, members, &start, period,
            ));
        }
        (0..state.len())
            .filter(|&i| left_out[i])
            .for_each(|i| state[i] = f64::NAN);
        let negative = (0..state.len()).filter(|&i| state[i] < 0.0);
        notes.extend(negative.map(|i| Note::NegativeWithoutDisease {
            name: model.column(i).name.clone(),
        }));

        let (graph, rates, values) = healthy.restricted(&moving, &state);
        let known = model.linearised().entries.iter().zip(values);
        let mut entries: Vec<Entry> = known
            .map(|(&entry, value)| Entry { value, ..entry })
            .collect();
        if !gone.is_empty() {
            // A population that is gone passes nothing on, even where a rate is divided by its size.
            for (entry, value) in entries
                .iter_mut()
                .zip(healthy.bind(&healthy.entries).values(0.0, &state))
            {
                if entry.part != TRANSITIONS && !value.is_finite() {
                    entry.value = NodeId::ZERO;
                }
            }
        }
        let reported = (0..state.len())
            .map(|i| {
                if drifting.contains(&i) {
                    f64::NAN
                } else {
                    state[i]
                }
            })
            .collect();
        Ok(Self {
            state,
            reported,
            moving,
            graph,
            rates,
            entries,
        })
    }

    /// The moving compartments at t = 0.
    pub fn start(&self) -> Vec<f64> {
        self.moving
            .iter()
            .map(|&compartment| self.state[compartment])
            .collect()
    }

    /// The moving compartments at each of `times`, which run from 0 to the period.
    pub fn orbit(&self, times: &[f64]) -> Result<Vec<Vec<f64>>, Breakdown> {
        let (field, start) = (Field::new(&self.graph, &self.rates, 0), self.start());
        let end = times.last().copied().unwrap_or(0.0);
        let mut solver = Solver::new(
            &field,
            &[],
            &start,
            end,
            Tolerance::relative(1e-9, start.len()),
        )?;
        let mut rows = Vec::new();
        for &t in times {
            while solver.t() < t && !start.is_empty() {
                solver.advance()?;
            }
            let mut row = start.clone();
            solver.interpolate(t, &mut row);
            rows.push(row);
        }
        Ok(rows)
    }
}

/// The way from the start to where each compartment settles.
struct Search<'a> {
    instance: &'a Instance<'a>,
    healthy: &'a Healthy,
    start: &'a [f64],
    state: Vec<f64>,
    /// Marks the compartments that the seasons reach, and those that F and V depend on.
    forced: Vec<bool>,
    matters: Vec<bool>,
    /// Marks those that never settle and do not matter.
    left_out: Vec<bool>,
    /// Those that never settle although F and V do.
    drifting: Vec<usize>,
    /// The compartments of each population that has died out.
    gone: Vec<Vec<usize>>,
}

impl<'a> Search<'a> {
    fn new(instance: &'a Instance<'a>, healthy: &'a Healthy, start: &'a [f64]) -> Self {
        Self {
            instance,
            healthy,
            start,
            state: start.to_vec(),
            forced: healthy.forced(),
            matters: healthy.read_by(healthy.graph.states_in(&healthy.entries)),
            left_out: vec![false; start.len()],
            drifting: Vec::new(),
            gone: Vec::new(),
        }
    }

    /// Settles the compartments that the seasons reach if there is a period, and else the others. Gives those that moved.
    fn settle(
        &mut self,
        period: Option<f64>,
        notes: &mut Vec<Note>,
    ) -> Result<Vec<usize>, Failure> {
        loop {
            let is_held = |i: usize| {
                self.left_out[i]
                    || self.healthy.rates[i] == NodeId::ZERO
                    || self.gone.iter().any(|own| own.contains(&i))
            };
            let part: Vec<usize> = (0..self.state.len())
                .filter(|&i| self.forced[i] == period.is_some() && !is_held(i))
                .collect();
            let outcome = self.healthy.settle(&part, &mut self.state, period);
            if self.clear_the_gone(&part, &outcome) {
                continue;
            }
            let component = match outcome {
                Ok(()) => return Ok(part),
                Err(Restless::Drifting(component) | Restless::Cycling(component)) => {
                    part[component]
                }
                Err(Restless::Broken(breakdown)) => {
                    return Err(explain(self.instance, breakdown, &part, self.state.clone()));
                }
            };
            let name = self.instance.model().column(component).name.clone();
            if self.matters[component] {
                let limit =
                    (!self.forced.contains(&true)).then(|| self.healthy.limit(&part, &self.state));
                self.state = limit.flatten().ok_or(Failure::Unsettled { name })?;
                self.drifting = part
                    .iter()
                    .copied()
                    .filter(|&i| self.state[i] != 0.0)
                    .collect();
                notes.push(Note::Drifting);
                return Ok(part);
            }
            notes.push(Note::Unsettled { name });
            let readers = self.healthy.readers_of(vec![component]);
            self.left_out
                .iter_mut()
                .zip(readers)
                .for_each(|(is_left_out, reads)| *is_left_out |= reads);
        }
    }

    /// Holds at zero each population that died out on the way, and says whether there was a new one.
    fn clear_the_gone(&mut self, part: &[usize], outcome: &Result<(), Restless>) -> bool {
        let mut reached = self.state.clone();
        if let Err(Restless::Broken(Breakdown::Undefined(point))) = outcome {
            put(part, &point.state, &mut reached);
        }
        let mut gone = populations::died_out(self.instance.model(), self.start, &reached);
        gone.retain(|members| !self.gone.contains(members));
        gone.iter()
            .flatten()
            .for_each(|&member| self.state[member] = 0.0);
        let is_news = !gone.is_empty();
        self.gone.extend(gone);
        is_news
    }
}

/// Words for rates without a value at a disease-free state. Most often a whole population has died out.
pub fn undefined(instance: &Instance<'_>, fault: Option<Fault>, state: &[f64]) -> Failure {
    let model = instance.model();
    let emptied = model
        .groups()
        .iter()
        .filter(|group| group.compartments().all(|i| state[i] == 0.0));
    match emptied
        .flat_map(|group| group.compartments())
        .find(|&i| instance.initial()[i] > 0.0 && !model.is_infected(i))
    {
        Some(compartment) => Failure::DiesOut {
            name: model.column(compartment).name.clone(),
        },
        None => Failure::UndefinedWithoutDisease { fault },
    }
}

/// Words for a breakdown of equations whose first states are the compartments of `part`.
pub fn explain(
    instance: &Instance<'_>,
    breakdown: Breakdown,
    part: &[usize],
    mut state: Vec<f64>,
) -> Failure {
    match breakdown {
        Breakdown::Undefined(point) => {
            put(part, &point.state, &mut state);
            undefined(
                instance,
                instance
                    .model()
                    .flow_fault(instance.parameters(), point.t, &state),
                &state,
            )
        }
        Breakdown::TooManySwitches => Failure::TooManySwitches,
        Breakdown::Unbounded(_) | Breakdown::TooMuchWork => Failure::NoConvergence("R₀"),
    }
}

/// The initial values with each infected individual sent back to where they came from.
pub fn uninfected_start(instance: &Instance<'_>) -> Vec<f64> {
    let model = instance.model();
    let mut state = instance.initial()[..model.compartments.len()].to_vec();
    for compartment in model.infected() {
        let amount = std::mem::take(&mut state[compartment]);
        if let Some(origin) = uninfected_origin(model, compartment) {
            state[origin] += amount;
        }
    }
    state
}

/// The uninfected compartment that an infected one is filled from, if any.
pub fn uninfected_origin(model: &Model, compartment: usize) -> Option<usize> {
    struct Origins(Vec<Option<usize>>);
    model.cache.get(|| Origins(origins(model))).0[compartment]
}

/// Each takes the nearest. Of several it takes one that has members at the start, and then the one most at risk.
fn origins(model: &Model) -> Vec<Option<usize>> {
    let count = model.compartments.len();
    let probe = Probe::new(model);
    let sizes = probe.flows();
    let mut origins: Vec<Option<usize>> = (0..count)
        .map(|member| Some(member).filter(|_| !model.is_infected(member)))
        .collect();
    // A relapse or an import is followed back only where no infection can be.
    for takes_any_flow in [false, true] {
        loop {
            let mut best = vec![None; count];
            for (flow, size) in model.flows.iter().zip(&sizes) {
                let Some((from, to)) = flow
                    .from
                    .zip(flow.to)
                    .filter(|&(_, to)| origins[to].is_none())
                else {
                    continue;
                };
                let Some(origin) = origins[from]
                    .filter(|_| flow.infects || model.is_infected(from) || takes_any_flow)
                else {
                    continue;
                };
                let rounded = |value: f64| (1e4 * value.ln()).round() as i64;
                let risk = rounded(size / probe.state[from]);
                let start = probe.initial[origin];
                let rank = (
                    start > 0.0,
                    risk,
                    rounded(start),
                    Reverse(&model.column(origin).name),
                );
                best[to] = best[to].max(Some((rank, origin)));
            }
            if best.iter().all(Option::is_none) {
                break;
            }
            for (origin, found) in origins.iter_mut().zip(best) {
                *origin = origin.or(found.map(|(_, found)| found));
            }
        }
    }
    origins
}
