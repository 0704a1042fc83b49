//! The rates during a leap. After a single move only those that it changes are found again (Gibson and Bruck 2000).

use super::Events;
use super::lottery::Lottery;
use crate::model::{Flow, Model};
use crate::numerics::graph::{Evaluator, Tape, Update};

/// The share of all the rates' arithmetic that a move may change on average, for finding only that again to pay.
const LOCAL: f64 = 0.12;

/// For each flow, what one move along it changes; `None` if that is most of the model.
pub fn updates(model: &Model, tape: &Tape) -> Option<Vec<Update>> {
    let touched = |flow: &Flow| flow.from.into_iter().chain(flow.to).collect();
    let mut updates = tape.updates(model.flows.iter().map(touched).collect(), LOCAL)?;
    let mut flows_at = vec![Vec::new(); model.compartments.len()];
    for (place, flow) in model.flows.iter().enumerate() {
        touched(flow)
            .into_iter()
            .for_each(|end: usize| flows_at[end].push(place));
    }
    // A flow stops when its source is empty, whatever its rate reads.
    for (update, flow) in updates.iter_mut().zip(&model.flows) {
        update.results.extend(
            touched(flow)
                .into_iter()
                .flat_map(|end: usize| &flows_at[end]),
        );
        update.results.sort_unstable();
        update.results.dedup();
    }
    Some(updates)
}

/// The source and destination of a flow, which runs backwards at a negative rate.
pub fn ends(flow: &Flow, rate: f64) -> (Option<usize>, Option<usize>) {
    if rate < 0.0 {
        (flow.to, flow.from)
    } else {
        (flow.from, flow.to)
    }
}

pub struct Rates<'a> {
    flows: &'a [Flow],
    updates: Option<&'a [Update]>,
    pub evaluator: Evaluator,
    pub values: Vec<f64>,
    /// Each one's integral from the start of the leap to its time in `since`.
    pub exposures: Vec<f64>,
    since: Vec<f64>,
    /// Marks the flows that move one individual at a time. Only they are in the lottery.
    pub is_exact: Vec<bool>,
    pub lottery: Lottery,
}

impl<'a> Rates<'a> {
    pub fn new(model: &'a Model, events: &'a Events, parameters: &[f64]) -> Self {
        let zeros = || vec![0.0; events.rates.len()];
        Self {
            flows: &model.flows,
            updates: events.updates.as_deref(),
            evaluator: events.rates.bind(parameters),
            values: zeros(),
            exposures: zeros(),
            since: zeros(),
            is_exact: vec![false; model.flows.len()],
            lottery: Lottery::new(model.flows.len()),
        }
    }

    /// Finds them all at the state that they have `seen`. `state` tells which sources are empty. An error is the place
    /// of a flow whose rate has no value.
    pub fn evaluate(&mut self, t: f64, seen: &[f64], state: &[f64]) -> Result<(), usize> {
        match self.updates {
            Some(_) => self.evaluator.evaluate_and_keep(t, seen, &mut self.values),
            None => self.evaluator.evaluate(t, seen, &mut self.values),
        }
        (0..self.flows.len()).try_for_each(|place| self.admit(place, state))
    }

    /// The same after one move along a flow, so long into the leap.
    pub fn follow(
        &mut self,
        (flow, elapsed): (usize, f64),
        t: f64,
        seen: &[f64],
        state: &[f64],
    ) -> Result<(), usize> {
        let Some(update) = self.updates.map(|updates| &updates[flow]) else {
            self.expose_all(elapsed);
            return self.evaluate(t, seen, state);
        };
        for &place in &update.results {
            self.exposures[place] +=
                (elapsed - std::mem::replace(&mut self.since[place], elapsed)) * self.values[place];
        }
        self.evaluator.update(update, seen, &mut self.values);
        let flows = self.flows.len();
        update
            .results
            .iter()
            .take_while(|&&place| place < flows)
            .try_for_each(|&place| self.admit(place, state))
    }

    #[inline(always)]
    fn admit(&mut self, place: usize, state: &[f64]) -> Result<(), usize> {
        let rate = &mut self.values[place];
        if ends(&self.flows[place], *rate)
            .0
            .is_some_and(|from| state[from] == 0.0)
        {
            *rate = 0.0;
        } else if !rate.is_finite() {
            return Err(place);
        }
        self.lottery.set(
            place,
            if self.is_exact[place] {
                rate.abs()
            } else {
                0.0
            },
        );
        Ok(())
    }

    pub fn begin_leap(&mut self) {
        self.exposures.fill(0.0);
        self.since.fill(0.0);
    }

    /// Brings every integral up to a time since the start of the leap.
    pub fn expose_all(&mut self, elapsed: f64) {
        for ((exposure, since), rate) in self
            .exposures
            .iter_mut()
            .zip(&mut self.since)
            .zip(&self.values)
        {
            *exposure += (elapsed - std::mem::replace(since, elapsed)) * rate;
        }
    }
}
