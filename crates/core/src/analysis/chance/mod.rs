//! Stochastic runs of a model in head counts. Each flow is a stream of single moves at its rate.
//!
//! A tally is an accumulator: the running total of a rate, such as cumulative cases.

mod ensemble;
mod event_sampler;
mod rates;
mod route;
mod simulation;
mod steady_spans;
mod tallies;

pub use ensemble::{Band, Ensemble, Share};

use crate::limits;
use crate::messages::{Failure, Note, counted};
use crate::model::{Instance, Model};
use crate::numerics::graph::{NodeId, Tape, Update};
use rand::SeedableRng;
use rand_pcg::Pcg64;
use std::sync::Arc;
use steady_spans::TimeDependence;

/// What stochastic runs derive from the equations alone.
#[derive(Debug)]
pub(crate) struct Events {
    /// The rate of each flow, then what each tally gains apart from events, then the parts of flows
    /// that tallies count.
    rates: Arc<Tape>,
    /// For each flow, the rates to evaluate again after one of its events; `None` if updating them
    /// would save too little over evaluating all the rates.
    dependency_graph: Option<Vec<Update>>,
    time_dependence: TimeDependence,
    /// For each flow, the tallies that count it.
    counters: Vec<Vec<Counter>>,
    /// The tallies that count no flow.
    integrated_tallies: Vec<usize>,
}

#[derive(Clone, Copy, Debug)]
struct Counter {
    /// The tally's index in the state.
    state: usize,
    /// The index among the rates of the part that it counts; `None` for the whole flow.
    part: Option<usize>,
}

impl Events {
    fn new(model: &Model) -> Self {
        let mut graph = model.graph.clone();
        let splits = tallies::split(model, &mut graph);
        let mut rates: Vec<NodeId> = model.flows.iter().map(|flow| flow.rate).collect();
        rates.extend(splits.iter().map(|split| split.rest));
        let mut counters = vec![Vec::new(); model.flows.len()];
        let mut integrated_tallies = Vec::new();
        for (tally, split) in splits.iter().enumerate() {
            for counted in &split.counted {
                counters[counted.flow].push(Counter {
                    state: model.compartments.len() + tally,
                    part: counted.part.map(|_| rates.len()),
                });
                rates.extend(counted.part);
            }
            if split.counted.is_empty() && graph.dependencies(split.rest).state {
                integrated_tallies.push(tally);
            }
        }
        let mut tape = Tape::new(&graph, &rates, model.state_count());
        let dependency_graph = rates::dependency_graph(model, &tape);
        // Compiled code can only evaluate all the rates.
        if dependency_graph.is_none() {
            tape = tape.compiled();
        }
        Self {
            rates: tape,
            dependency_graph,
            time_dependence: TimeDependence::new(&graph, &rates),
            counters,
            integrated_tallies,
        }
    }
}

/// One stochastic run. Each row holds the model's columns, then the people infected, then the cases
/// so far.
#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    pub rows: Vec<f64>,
    /// The first day on which no one was infected any more.
    pub gone: Option<f64>,
}

/// A scenario made ready for stochastic runs.
pub struct StochasticSimulator<'a> {
    instance: &'a Instance<'a>,
    events: &'a Events,
    times: Vec<f64>,
    seed: u32,
}

impl<'a> StochasticSimulator<'a> {
    /// Runs will report at `times`, which start at 0 and rise.
    pub fn new(instance: &'a Instance<'a>, times: Vec<f64>, seed: u32) -> Result<Self, Failure> {
        let model = instance.model();
        if model.proportions() {
            return Err(Failure::NoHeadCounts);
        } else if times.first() != Some(&0.0) || !times.is_sorted() {
            return Err(Failure::BadTimes);
        }
        crate::run::check_days(times[times.len() - 1])?;
        Ok(Self {
            instance,
            events: model.cache.get(|| Events::new(model)),
            times,
            seed,
        })
    }

    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The run with this number, which depends on no other.
    pub fn path(&self, number: u32) -> Result<Path, Failure> {
        let seed = u64::from(self.seed) << 32 | u64::from(number);
        simulation::simulate(self, Pcg64::seed_from_u64(seed))
    }

    /// An empty ensemble with room for so many runs.
    pub fn ensemble(&self, runs: usize) -> Result<Ensemble, Failure> {
        let width = row_width(self.instance.model());
        let limit = limits::RUNS.min(2 * limits::VALUES / (width * self.times.len()));
        if runs > limit {
            return Err(Failure::TooMany {
                what: counted::RUNS,
                limit,
            });
        }
        Ok(Ensemble::new(self.instance, self.times.len(), width))
    }

    /// Warns of the first initial value on each line that rounding changes by more than a hundredth,
    /// and names the tallies that count no events.
    pub fn notes(&self) -> Vec<Note> {
        let model = self.instance.model();
        let mut notes = Vec::new();
        let mut last_noted = None;
        for (compartment, &value) in model.compartments().iter().zip(self.instance.initial()) {
            let quantity = &compartment.quantity;
            let is_changed = (value.round() - value).abs() > 0.01 * value.abs();
            if is_changed && last_noted != Some(quantity.written_name()) {
                last_noted = Some(quantity.written_name());
                let name = quantity.name.clone();
                notes.push(Note::Rounded { name, value });
            }
        }
        for &tally in &self.events.integrated_tallies {
            let name = model.tallies[tally].quantity.name.clone();
            notes.push(Note::Integrated { name });
        }
        notes
    }
}

/// The number of values in each row of [`Path::rows`].
fn row_width(model: &Model) -> usize {
    model.columns().count() + 2
}

/// Another name for [`StochasticSimulator`].
#[deprecated(note = "use `StochasticSimulator`")]
pub type Chance<'a> = StochasticSimulator<'a>;
