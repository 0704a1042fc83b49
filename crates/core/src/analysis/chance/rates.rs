//! The rates during a leap. After a single move, only those that depend on it are evaluated again:
//! the dependency graph of Gibson and Bruck (2000).

use super::Events;
use super::event_sampler::EventSampler;
use super::route::Route;
use crate::analysis::compartments::compartments_of;
use crate::model::{Flow, Model};
use crate::numerics::graph::{Evaluator, Tape, Update};

/// A dependency graph saves time if a move changes at most this share of the arithmetic, on average.
const MOST_SHARE_CHANGED: f64 = 0.12;

/// For each flow, the rates to evaluate again after one of its events; `None` if that costs more
/// than [`MOST_SHARE_CHANGED`] of a full evaluation on average.
pub fn dependency_graph(model: &Model, tape: &Tape) -> Option<Vec<Update>> {
    let changed_states = model
        .flows
        .iter()
        .map(|flow| compartments_of(flow).collect())
        .collect();
    let mut updates = tape.updates(changed_states, MOST_SHARE_CHANGED)?;
    let mut flows_by_compartment = vec![Vec::new(); model.compartments.len()];
    for (index, flow) in model.flows.iter().enumerate() {
        for compartment in compartments_of(flow) {
            flows_by_compartment[compartment].push(index);
        }
    }
    // A flow stops when its source is empty, whatever its rate reads.
    for (update, flow) in updates.iter_mut().zip(&model.flows) {
        for compartment in compartments_of(flow) {
            update.results.extend(&flows_by_compartment[compartment]);
        }
        update.results.sort_unstable();
        update.results.dedup();
    }
    Some(updates)
}

/// The move of one individual.
#[derive(Clone, Copy)]
pub struct Event {
    pub flow: usize,
    /// The days since the start of the leap.
    pub elapsed: f64,
}

/// A flow whose rate has no finite value.
pub struct UndefinedRate {
    pub flow: usize,
}

/// The rates during a leap, in the order of [`Events::rates`], so the flows come first.
pub struct Rates<'a> {
    flows: &'a [Flow],
    dependency_graph: Option<&'a [Update]>,
    pub evaluator: Evaluator,
    pub values: Vec<f64>,
    /// Each rate's integral from the start of the leap to its time in `integrated_until`.
    pub integrals: Vec<f64>,
    integrated_until: Vec<f64>,
    /// Marks the flows that move one individual at a time. Only they are in the sampler.
    pub is_exact: Vec<bool>,
    pub sampler: EventSampler,
}

impl<'a> Rates<'a> {
    pub fn new(model: &'a Model, events: &'a Events, parameters: &[f64]) -> Self {
        let zeros = || vec![0.0; events.rates.len()];
        Self {
            flows: &model.flows,
            dependency_graph: events.dependency_graph.as_deref(),
            evaluator: events.rates.bind(parameters),
            values: zeros(),
            integrals: zeros(),
            integrated_until: zeros(),
            is_exact: vec![false; model.flows.len()],
            sampler: EventSampler::new(model.flows.len()),
        }
    }

    /// Evaluates all the rates at `midpoint_state`. `state` tells which sources are empty.
    pub fn evaluate(
        &mut self,
        t: f64,
        midpoint_state: &[f64],
        state: &[f64],
    ) -> Result<(), UndefinedRate> {
        if self.dependency_graph.is_some() {
            self.evaluator
                .evaluate_and_keep(t, midpoint_state, &mut self.values);
        } else {
            self.evaluator.evaluate(t, midpoint_state, &mut self.values);
        }
        for flow in 0..self.flows.len() {
            self.set_propensity(flow, state)?;
        }
        Ok(())
    }

    /// Updates the rates after one event. With a dependency graph, only the affected rates are
    /// evaluated again.
    pub fn update_after(
        &mut self,
        event: Event,
        t: f64,
        midpoint_state: &[f64],
        state: &[f64],
    ) -> Result<(), UndefinedRate> {
        let Some(dependency_graph) = self.dependency_graph else {
            self.integrate_all(event.elapsed);
            return self.evaluate(t, midpoint_state, state);
        };
        let update = &dependency_graph[event.flow];
        for &rate in &update.results {
            let days = event.elapsed - self.integrated_until[rate];
            self.integrals[rate] += days * self.values[rate];
            self.integrated_until[rate] = event.elapsed;
        }
        self.evaluator
            .update(update, midpoint_state, &mut self.values);
        let flow_count = self.flows.len();
        for &flow in update.results.iter().take_while(|&&rate| rate < flow_count) {
            self.set_propensity(flow, state)?;
        }
        Ok(())
    }

    /// Stops a flow whose source is empty, and gives the sampler its rate.
    #[inline(always)]
    fn set_propensity(&mut self, flow: usize, state: &[f64]) -> Result<(), UndefinedRate> {
        let rate = &mut self.values[flow];
        if Route::of(&self.flows[flow], *rate).has_empty_source(state) {
            *rate = 0.0;
        } else if !rate.is_finite() {
            return Err(UndefinedRate { flow });
        }
        let propensity = if self.is_exact[flow] { rate.abs() } else { 0.0 };
        self.sampler.set(flow, propensity);
        Ok(())
    }

    pub fn begin_leap(&mut self) {
        self.integrals.fill(0.0);
        self.integrated_until.fill(0.0);
    }

    /// Brings every integral up to so many days after the start of the leap.
    pub fn integrate_all(&mut self, elapsed: f64) {
        let integrals = self.integrals.iter_mut().zip(&mut self.integrated_until);
        for ((integral, until), rate) in integrals.zip(&self.values) {
            *integral += (elapsed - *until) * rate;
            *until = elapsed;
        }
    }
}
