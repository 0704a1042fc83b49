//! One stochastic run, by a hybrid of Gillespie's direct method and tau-leaping.

mod counting;
mod leap;
mod measures;

use super::rates::Rates;
use super::{Path, StochasticSimulator, row_width};
use crate::limits;
use crate::messages::Failure;
use crate::model::Model;
use crate::numerics::graph::Evaluator;
use crate::run::Schedule;
use leap::{LeapingFlow, Turnover};
use rand::Rng;
use rand_distr::{Binomial, Poisson};
use rand_pcg::Pcg64;

struct Simulation<'a> {
    chance: &'a StochasticSimulator<'a>,
    model: &'a Model,
    random: Pcg64,
    /// Decides which events a share counts, so that a tally never changes the course of a run.
    thinning_random: Pcg64,
    schedule: Schedule<'a>,
    parameters: Vec<f64>,
    outputs: Evaluator,
    t: f64,
    /// The middle of the span, in a model with tables. Their rates may change much within it, so
    /// all its leaps take the rates of this time.
    held_time: Option<f64>,
    /// The compartments and tallies.
    state: Vec<f64>,
    /// The state at which the rates are evaluated: `state`, but with the large compartments at the
    /// middle of the leap.
    midpoint_state: Vec<f64>,
    cases: f64,
    cases_state: usize,
    rates: Rates<'a>,
    leaping_flows: Vec<LeapingFlow>,
    /// Each compartment's inflow and outflow per day.
    turnovers: Vec<Turnover>,
    /// Marks the flows that are cases, in a model with no tally of them.
    is_case: Vec<bool>,
    infected: Vec<usize>,
    was_infected: bool,
    extinction_day: Option<f64>,
    evaluations: u64,
}

pub fn simulate(chance: &StochasticSimulator<'_>, random: Pcg64) -> Result<Path, Failure> {
    let mut simulation = Simulation::new(chance, random);
    let days = chance.times[chance.times.len() - 1];
    let mut spans = chance
        .events
        .time_dependence
        .steady_spans(&simulation.parameters, days);
    let mut rows = Vec::with_capacity(chance.times.len() * row_width(simulation.model));
    simulation.check_counts()?;
    simulation.record_extinction();
    simulation.apply_measures()?;
    for &row_time in &chance.times {
        while simulation.t < row_time {
            let latest = simulation.next_stop(row_time);
            let end = spans.span_end(&simulation.parameters, simulation.t, latest);
            simulation.cross_span(end)?;
        }
        simulation.write_row(&mut rows);
    }
    Ok(Path {
        rows,
        gone: simulation.extinction_day,
    })
}

fn poisson(random: &mut Pcg64, mean: f64) -> f64 {
    Poisson::new(mean.min(1e18)).map_or(0.0, |poisson| random.sample(poisson))
}

fn binomial(random: &mut Pcg64, trials: f64, probability: f64) -> f64 {
    Binomial::new(trials as u64, probability).map_or(0.0, |binomial| random.sample(binomial) as f64)
}

impl<'a> Simulation<'a> {
    fn new(chance: &'a StochasticSimulator<'a>, random: Pcg64) -> Self {
        let instance = chance.instance;
        let model = instance.model();
        let mut state = instance.initial().to_vec();
        for count in &mut state[..model.compartments.len()] {
            // Adding zero turns −0 into 0.
            *count = count.round() + 0.0;
        }
        let has_no_tally = model.cases_state() == model.state_count();
        let is_case = |flow| has_no_tally && model.infects_people(flow);
        Self {
            chance,
            model,
            thinning_random: Pcg64::new(random.clone().random(), 1),
            random,
            schedule: Schedule::new(instance.measures()),
            parameters: instance.parameters().to_vec(),
            outputs: model.output_tape().bind(instance.parameters()),
            t: 0.0,
            held_time: None,
            midpoint_state: state.clone(),
            state,
            cases: 0.0,
            cases_state: model.cases_state(),
            rates: Rates::new(model, chance.events, instance.parameters()),
            leaping_flows: Vec::new(),
            turnovers: vec![Turnover::default(); model.compartments.len()],
            is_case: model.flows.iter().map(is_case).collect(),
            infected: model.infected(),
            was_infected: false,
            extinction_day: None,
            evaluations: 0,
        }
    }

    /// Leaps to `end`, or until a trigger is reached, and then applies the measures.
    fn cross_span(&mut self, end: f64) -> Result<(), Failure> {
        let start = self.t;
        self.held_time = self.model.graph.has_tables().then_some(0.5 * (start + end));
        while self.t < end {
            self.leap(end)?;
            if self.is_triggered() {
                break;
            }
        }
        self.continue_campaigns(start);
        self.apply_measures()
    }

    /// Appends a row of [`Path::rows`].
    fn write_row(&mut self, rows: &mut Vec<f64>) {
        rows.extend(&self.state);
        let first_output = rows.len();
        rows.resize(first_output + self.model.outputs.len(), 0.0);
        self.outputs
            .evaluate(self.t, &self.state, &mut rows[first_output..]);
        let people_infected = self
            .infected
            .iter()
            .filter(|&&compartment| self.model.is_person(compartment))
            .map(|&compartment| self.state[compartment]);
        rows.push(people_infected.sum());
        rows.push(self.cases);
    }

    fn check_counts(&self) -> Result<(), Failure> {
        let counts = &self.state[..self.model.compartments.len()];
        let is_possible = |count: &f64| (0.0..=limits::INDIVIDUALS).contains(count);
        match counts.iter().position(|count| !is_possible(count)) {
            Some(compartment) => Err(Failure::BadHeadCount {
                name: self.model.column(compartment).name.clone(),
                day: self.t,
            }),
            None => Ok(()),
        }
    }

    /// Keeps the first day on which infection, once present, is gone.
    fn record_extinction(&mut self) {
        if self.extinction_day.is_some() {
            return;
        }
        let is_infected = self
            .infected
            .iter()
            .any(|&compartment| self.state[compartment] > 0.0);
        if self.was_infected && !is_infected {
            self.extinction_day = Some(self.t);
        }
        self.was_infected = is_infected;
    }
}
