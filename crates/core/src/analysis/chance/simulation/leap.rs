//! One leap.
//!
//! A flow that touches a small compartment moves one individual at a time, exactly (Gillespie
//! 1977). Each other flow moves a Poisson number for the first half of the leap. The large
//! compartments are held there, and the number is then corrected to suit the rates that were seen.
//! This gives means and variances to second order: the trapezoidal tau-leap of Anderson and Koyama
//! (2012). No flow moves more individuals than there are.

use super::{Simulation, binomial, poisson};
use crate::analysis::chance::rates::{Event, UndefinedRate};
use crate::analysis::chance::route::Route;
use crate::limits;
use crate::messages::Failure;
use rand::Rng;
use rand_distr::Exp1;

/// A compartment with fewer individuals is followed one by one.
const SMALL_COMPARTMENT: f64 = 100.0;
/// The share of a large compartment that may enter it, or leave it, in one leap.
const MOST_TURNOVER: f64 = 0.12;

/// A flow between large compartments, with its events in the first half of the leap.
#[derive(Clone, Copy)]
pub struct LeapingFlow {
    flow: usize,
    /// Negative if the flow runs backwards.
    expected: f64,
    drawn: f64,
}

/// What enters a compartment a day, and what leaves it.
#[derive(Clone, Copy, Default)]
pub struct Turnover {
    inflow: f64,
    outflow: f64,
}

impl Simulation<'_> {
    /// Goes some way towards `latest`.
    pub(super) fn leap(&mut self, latest: f64) -> Result<(), Failure> {
        let start = self.t;
        self.midpoint_state.copy_from_slice(&self.state);
        self.mark_exact_flows();
        self.evaluate_rates(0.5 * (start + latest), None)?;
        let length = self.choose_leap(latest - start);
        self.draw_first_half(length);
        let end = if length < latest - start {
            start + length
        } else {
            latest
        };

        self.rates.begin_leap();
        if !self.leaping_flows.is_empty() {
            self.evaluate_rates(0.5 * (start + end), None)?;
        }
        self.simulate_exact_flows(end)?;
        self.rates.integrate_all(self.t - start);
        self.move_leaping_flows();
        self.integrate_tallies();
        self.record_extinction();
        self.check_counts()
    }

    /// `event` is the move of one individual, if that is all that has changed.
    fn evaluate_rates(&mut self, t: f64, event: Option<Event>) -> Result<(), Failure> {
        self.evaluations += 1;
        if self.evaluations > limits::EVENTS {
            return Err(Failure::TooManyEvents { day: self.t });
        }
        let time = self.held_time.unwrap_or(t);
        let outcome = match event {
            Some(event) => self
                .rates
                .update_after(event, time, &self.midpoint_state, &self.state),
            None => self.rates.evaluate(time, &self.midpoint_state, &self.state),
        };
        outcome.map_err(|undefined| self.explain(undefined, t))
    }

    fn explain(&self, undefined: UndefinedRate, t: f64) -> Failure {
        let flow = &self.model.flows[undefined.flow];
        let compartment = flow.from.or(flow.to).unwrap_or(0);
        let values = self
            .model
            .graph
            .values(&self.parameters, t, &self.midpoint_state);
        Failure::UndefinedRate {
            name: self.model.column(compartment).name.clone(),
            day: self.t,
            fault: self.model.fault(&values, &[flow.rate]),
        }
    }

    fn mark_exact_flows(&mut self) {
        let is_small = |compartment: usize| self.state[compartment] < SMALL_COMPARTMENT;
        for (flow, is_exact) in self.model.flows.iter().zip(&mut self.rates.is_exact) {
            *is_exact = flow.from.is_some_and(is_small) || flow.to.is_some_and(is_small);
        }
    }

    /// Lists the flows that leap, and gives the leap's length, which is `longest` at most.
    fn choose_leap(&mut self, longest: f64) -> f64 {
        self.leaping_flows.clear();
        self.turnovers.fill(Turnover::default());
        for (index, flow) in self.model.flows.iter().enumerate() {
            if !self.rates.is_exact[index] {
                self.leaping_flows.push(LeapingFlow {
                    flow: index,
                    expected: 0.0,
                    drawn: 0.0,
                });
            }
            let rate = self.rates.values[index];
            let route = Route::of(flow, rate);
            if let Some(to) = route.to {
                self.turnovers[to].inflow += rate.abs();
            }
            if let Some(from) = route.from {
                self.turnovers[from].outflow += rate.abs();
            }
        }
        if self.leaping_flows.is_empty() {
            return longest;
        }
        let mut length = longest;
        for (turnover, &count) in self.turnovers.iter().zip(&self.state) {
            if count >= SMALL_COMPARTMENT {
                length = length.min(MOST_TURNOVER * count / turnover.inflow.max(turnover.outflow));
            }
        }
        length
    }

    /// Puts the large compartments at the middle of a leap of this length.
    fn draw_first_half(&mut self, length: f64) {
        for leaping in &mut self.leaping_flows {
            leaping.expected = 0.5 * length * self.rates.values[leaping.flow];
            leaping.drawn = poisson(&mut self.random, leaping.expected.abs());
            let route = Route::of(&self.model.flows[leaping.flow], leaping.expected);
            route.transfer(&mut self.midpoint_state, leaping.drawn);
        }
    }

    /// Gillespie's direct method. It stops before `end` at a trigger, or when a small compartment
    /// has grown large enough to leap.
    fn simulate_exact_flows(&mut self, end: f64) -> Result<(), Failure> {
        let start = self.t;
        let middle = 0.5 * (start + end);
        loop {
            let total = self.rates.sampler.total();
            let waiting_time = if total > 0.0 {
                self.random.sample::<f64, _>(Exp1) / total
            } else {
                f64::INFINITY
            };
            if waiting_time > end - self.t {
                self.t = end;
                return Ok(());
            }
            self.t = (self.t + waiting_time).min(end);
            let flow = self
                .rates
                .sampler
                .event_at(total * self.random.random::<f64>());
            let route = self.move_one(flow);
            let has_grown = route
                .to
                .is_some_and(|to| self.state[to] == 2.0 * SMALL_COMPARTMENT);
            if has_grown || self.is_triggered() {
                return Ok(());
            }
            let elapsed = self.t - start;
            self.evaluate_rates(middle, Some(Event { flow, elapsed }))?;
        }
    }

    /// Moves an individual along one of the exact flows, and gives the way that it went.
    fn move_one(&mut self, flow: usize) -> Route {
        let rate = self.rates.values[flow];
        let route = Route::of(&self.model.flows[flow], rate);
        route.transfer(&mut self.state, 1.0);
        route.transfer(&mut self.midpoint_state, 1.0);
        self.count_events(flow, rate.signum(), |rates| &rates.values);
        if !self.was_infected || route.has_empty_source(&self.state) {
            self.record_extinction();
        }
        route
    }

    /// Each moves a Poisson number whose mean is its rate's integral. The first half's draw is part
    /// of that number: more are added to it, or it is thinned.
    fn move_leaping_flows(&mut self) {
        for index in 0..self.leaping_flows.len() {
            let LeapingFlow {
                flow,
                expected,
                drawn,
            } = self.leaping_flows[index];
            let integral = self.rates.integrals[flow];
            let count = match integral / expected {
                1.0.. => drawn + poisson(&mut self.random, (integral - expected).abs()),
                share @ 0.0.. => binomial(&mut self.random, drawn, share),
                _ => poisson(&mut self.random, integral.abs()),
            };
            let route = Route::of(&self.model.flows[flow], integral);
            let moved = route.transfer(&mut self.state, count);
            self.count_events(flow, moved.copysign(integral), |rates| &rates.integrals);
        }
    }
}
