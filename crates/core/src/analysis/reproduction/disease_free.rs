//! The equilibrium or periodic orbit that the population reaches without the disease.

use super::linearisation::{Entry, Part};
use super::origins::uninfected_start;
use super::populations;
use super::settle::Unsettled;
use super::uninfected::{UninfectedSystem, gather, scatter};
use crate::messages::{Failure, Fault, Note, goal};
use crate::model::Instance;
use crate::numerics::graph::{Graph, NodeId};
use crate::numerics::ode::{Breakdown, Solver, Tolerance, VectorField};

/// The disease-free solution, with F and V along it.
///
/// Compartments that the seasons do not affect are constants in `graph`. The others are its states.
pub struct DiseaseFree {
    /// Every compartment at t = 0. NaN marks one that never settles and does not matter.
    pub state: Vec<f64>,
    /// A copy of `state` that also has NaN for the compartments that grow or dwindle for ever while
    /// F and V settle.
    pub reported_state: Vec<f64>,
    /// The compartments that move with the seasons.
    pub seasonal: Vec<usize>,
    pub graph: Graph,
    /// The rates of those compartments.
    pub seasonal_rates: Vec<NodeId>,
    pub entries: Vec<Entry>,
}

impl DiseaseFree {
    /// `period` is that of the seasons, if they are live.
    pub fn new(
        instance: &Instance<'_>,
        period: Option<f64>,
        notes: &mut Vec<Note>,
    ) -> Result<Self, Failure> {
        let model = instance.model();
        let start = uninfected_start(instance);
        let mut system = UninfectedSystem::new(instance);
        if let Some(note) = populations::hold_people(model, &mut system, &start, period) {
            notes.push(note);
        }

        let mut search = DiseaseFreeSearch::new(instance, &system, &start);
        search.settle(None, notes)?;
        let mut seasonal = Vec::new();
        if period.is_some() {
            seasonal = search.settle(period, notes)?;
        }
        for members in &search.extinct_populations {
            if members.iter().any(|&member| search.affects_r0[member]) {
                notes.push(populations::extinction_note(
                    model, &system, members, &start, period,
                ));
            }
        }

        let mut state = search.state;
        for (compartment, amount) in state.iter_mut().enumerate() {
            if search.is_left_out[compartment] {
                *amount = f64::NAN;
            } else if *amount < 0.0 {
                let name = model.column(compartment).name.clone();
                notes.push(Note::NegativeWithoutDisease { name });
            }
        }
        let mut reported_state = state.clone();
        for &compartment in &search.drifting {
            reported_state[compartment] = f64::NAN;
        }

        let subsystem = system.subsystem(&seasonal, &state);
        let mut entries = model.linearised().entries.clone();
        for (entry, value) in entries.iter_mut().zip(subsystem.entries) {
            entry.value = value;
        }
        if !search.extinct_populations.is_empty() {
            clear_undefined_infections(&mut entries, &system, &state);
        }
        Ok(Self {
            state,
            reported_state,
            seasonal,
            graph: subsystem.graph,
            seasonal_rates: subsystem.rates,
            entries,
        })
    }

    /// The seasonal compartments at t = 0.
    pub fn seasonal_start(&self) -> Vec<f64> {
        gather(&self.seasonal, &self.state)
    }

    /// The expression of each entry of F and V.
    pub fn entry_nodes(&self) -> Vec<NodeId> {
        self.entries.iter().map(|entry| entry.value).collect()
    }

    /// The seasonal compartments at each of `times`, which run from 0 to the period.
    pub fn orbit(&self, times: &[f64]) -> Result<Vec<Vec<f64>>, Breakdown> {
        let field = VectorField::new(&self.graph, &self.seasonal_rates, 0);
        let start = self.seasonal_start();
        let end = times.last().copied().unwrap_or(0.0);
        let tolerance = Tolerance::relative(1e-9, start.len());
        let mut solver = Solver::new(&field, &[], &start, end, tolerance)?;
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

    /// The failure to report when the solver breaks down along the orbit.
    pub fn explain(&self, instance: &Instance<'_>, breakdown: Breakdown) -> Failure {
        explain_breakdown(instance, breakdown, &self.seasonal, &self.state)
    }
}

/// A population that is extinct passes nothing on, even where a rate is divided by its size.
fn clear_undefined_infections(entries: &mut [Entry], system: &UninfectedSystem, state: &[f64]) {
    for (entry, value) in entries.iter_mut().zip(system.entries_at(state)) {
        if entry.part != Part::Transitions && !value.is_finite() {
            entry.value = NodeId::ZERO;
        }
    }
}

/// The way from the start to where each compartment settles.
struct DiseaseFreeSearch<'a> {
    instance: &'a Instance<'a>,
    system: &'a UninfectedSystem,
    start: &'a [f64],
    state: Vec<f64>,
    /// Marks the compartments that the seasons affect.
    is_forced: Vec<bool>,
    /// Marks the compartments that F and V depend on.
    affects_r0: Vec<bool>,
    /// Marks the compartments that never settle and that F and V do not depend on.
    is_left_out: Vec<bool>,
    /// The compartments that never settle although F and V do.
    drifting: Vec<usize>,
    /// The compartments of each population that has died out.
    extinct_populations: Vec<Vec<usize>>,
}

impl<'a> DiseaseFreeSearch<'a> {
    fn new(instance: &'a Instance<'a>, system: &'a UninfectedSystem, start: &'a [f64]) -> Self {
        Self {
            instance,
            system,
            start,
            state: start.to_vec(),
            is_forced: system.forced(),
            affects_r0: system.dependencies_of(system.graph.states_in(&system.entries)),
            is_left_out: vec![false; start.len()],
            drifting: Vec::new(),
            extinct_populations: Vec::new(),
        }
    }

    /// Settles the compartments that the seasons affect if there is a period, and else the others.
    /// It tries again without any that die out or never settle, and returns the compartments that
    /// it solved for.
    fn settle(
        &mut self,
        period: Option<f64>,
        notes: &mut Vec<Note>,
    ) -> Result<Vec<usize>, Failure> {
        loop {
            let variables: Vec<usize> = (0..self.state.len())
                .filter(|&i| self.is_forced[i] == period.is_some() && !self.is_held(i))
                .collect();
            let outcome = self.system.settle(&variables, &mut self.state, period);
            if self.clear_extinct_populations(&variables, &outcome) {
                continue;
            }
            let unsettled = match outcome {
                Ok(()) => return Ok(variables),
                Err(Unsettled::Drifting(component) | Unsettled::Oscillating(component)) => {
                    variables[component]
                }
                Err(Unsettled::Breakdown(breakdown)) => {
                    return Err(explain_breakdown(
                        self.instance,
                        breakdown,
                        &variables,
                        &self.state,
                    ));
                }
            };
            let name = self.instance.model().column(unsettled).name.clone();
            if self.affects_r0[unsettled] {
                self.drift_to_limit(&variables)
                    .ok_or(Failure::Unsettled { name })?;
                notes.push(Note::Drifting);
                return Ok(variables);
            }
            notes.push(Note::Unsettled { name });
            let dependants = self.system.dependants_of(vec![unsettled]);
            for (is_left_out, is_dependant) in self.is_left_out.iter_mut().zip(dependants) {
                *is_left_out |= is_dependant;
            }
        }
    }

    fn is_held(&self, compartment: usize) -> bool {
        let mut extinct = self.extinct_populations.iter();
        self.is_left_out[compartment]
            || self.system.rates[compartment] == NodeId::ZERO
            || extinct.any(|members| members.contains(&compartment))
    }

    /// Follows `variables`, which never settle, until F and V do. `None` if those do not either, or
    /// if there are seasons.
    fn drift_to_limit(&mut self, variables: &[usize]) -> Option<()> {
        if self.is_forced.contains(&true) {
            return None;
        }
        self.state = self
            .system
            .state_with_settled_entries(variables, &self.state)?;
        self.drifting = variables.to_vec();
        self.drifting
            .retain(|&compartment| self.state[compartment] != 0.0);
        Some(())
    }

    /// Holds at zero each population that died out on the way, and says whether there was a new
    /// one.
    fn clear_extinct_populations(
        &mut self,
        variables: &[usize],
        outcome: &Result<(), Unsettled>,
    ) -> bool {
        let mut last_state = self.state.clone();
        if let Err(Unsettled::Breakdown(Breakdown::Undefined(point))) = outcome {
            scatter(variables, &point.state, &mut last_state);
        }
        let mut newly_extinct =
            populations::extinct(self.instance.model(), self.start, &last_state);
        newly_extinct.retain(|members| !self.extinct_populations.contains(members));
        if newly_extinct.is_empty() {
            return false;
        }
        for &compartment in newly_extinct.iter().flatten() {
            self.state[compartment] = 0.0;
        }
        self.extinct_populations.extend(newly_extinct);
        true
    }
}

/// The failure to report for rates without a value at a disease-free state. Most often a whole
/// population has died out.
pub fn explain_undefined(instance: &Instance<'_>, fault: Option<Fault>, state: &[f64]) -> Failure {
    let model = instance.model();
    let died_out = model
        .groups()
        .iter()
        .filter(|group| group.compartments().all(|i| state[i] == 0.0))
        .flat_map(|group| group.compartments())
        .find(|&i| instance.initial()[i] > 0.0 && !model.is_infected(i));
    match died_out {
        Some(compartment) => Failure::DiesOut {
            name: model.column(compartment).name.clone(),
        },
        None => Failure::UndefinedWithoutDisease { fault },
    }
}

/// The failure to report for a breakdown of equations whose first states are the compartments in
/// `variables`, with the others held as in `held_state`.
fn explain_breakdown(
    instance: &Instance<'_>,
    breakdown: Breakdown,
    variables: &[usize],
    held_state: &[f64],
) -> Failure {
    match breakdown {
        Breakdown::Undefined(point) => {
            let mut state = held_state.to_vec();
            scatter(variables, &point.state, &mut state);
            let fault = instance
                .model()
                .flow_fault(instance.parameters(), point.t, &state);
            explain_undefined(instance, fault, &state)
        }
        Breakdown::TooManySwitches => Failure::TooManySwitches,
        Breakdown::Unbounded(_) | Breakdown::TooMuchWork => Failure::NoConvergence(goal::R0),
    }
}
