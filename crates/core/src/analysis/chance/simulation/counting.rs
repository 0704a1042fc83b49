//! How the tallies and the count of cases rise in a stochastic run.
//!
//! A tally is an accumulator: the running total of a rate, such as cumulative cases.

use super::{Simulation, binomial};
use crate::analysis::chance::rates::Rates;

impl Simulation<'_> {
    /// Counts some events of a flow, which are negative if it runs backwards. `sizes` gives the rates
    /// or their integrals, from which follows the share of the flow that each tally counts.
    pub(super) fn count_events(
        &mut self,
        flow: usize,
        events: f64,
        sizes: impl for<'r> Fn(&'r Rates<'_>) -> &'r [f64],
    ) {
        if self.is_case[flow] {
            self.cases += events;
        }
        if events == 0.0 {
            return;
        }
        for counter in &self.chance.events.counters[flow] {
            let sizes = sizes(&self.rates);
            let share = counter.part.map_or(1.0, |part| sizes[part] / sizes[flow]);
            let rise = self.share_of_events(events, share);
            self.raise_tally(counter.state, rise);
        }
    }

    /// A share below 1 is the probability that an event counts. Any other is a weight, such as a cost.
    fn share_of_events(&mut self, events: f64, share: f64) -> f64 {
        let size = share.abs();
        if (size - size.round()).abs() < 1e-9 {
            events * share.round()
        } else if size < 1.0 {
            binomial(&mut self.thinning_random, events.abs(), size).copysign(events * share)
        } else {
            events * share
        }
    }

    /// Adds what the tallies gained in a leap apart from events.
    pub(super) fn integrate_tallies(&mut self) {
        let flow_count = self.model.flows.len();
        for tally in 0..self.model.tallies.len() {
            let rise = self.rates.integrals[flow_count + tally];
            self.raise_tally(self.model.compartments.len() + tally, rise);
        }
        // A flow that is switched off has no events to take a share of.
        for flow in 0..flow_count {
            for counter in &self.chance.events.counters[flow] {
                if let Some(part) = counter.part
                    && self.is_switched_off(flow)
                {
                    self.raise_tally(counter.state, self.rates.integrals[part]);
                }
            }
        }
    }

    /// Whether a flow stood still throughout the leap, though its source is not empty.
    fn is_switched_off(&self, flow: usize) -> bool {
        let source = self.model.flows[flow].from;
        self.rates.integrals[flow] == 0.0 && source.is_none_or(|from| self.state[from] != 0.0)
    }

    fn raise_tally(&mut self, state: usize, rise: f64) {
        self.state[state] += rise;
        if state == self.cases_state {
            self.cases += rise;
        }
    }
}
