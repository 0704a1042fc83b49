//! Stochastic runs of a model in head counts. Each flow is a stream of single moves at its rate.

mod clock;
mod ensemble;
mod lottery;
mod path;
mod rates;
mod tallies;

pub use ensemble::{Band, Ensemble, Share};

use crate::limits;
use crate::messages::{Failure, Note};
use crate::model::{Instance, Model};
use crate::numerics::graph::{NodeId, Tape, Update};
use clock::Clock;
use denguelab_words::tr;
use rand_pcg::Pcg64;
use std::sync::Arc;

/// What chance runs derive from the equations alone.
#[derive(Debug)]
pub(crate) struct Events {
    /// The rate of each flow, then what each tally adds up beside its events, then the parts of flows that tallies count.
    rates: Arc<Tape>,
    /// For each flow, what one move along it changes, in a model where that is a small part.
    updates: Option<Vec<Update>>,
    clock: Clock,
    /// For each flow, the tallies that count it.
    counters: Vec<Vec<Counter>>,
    /// The tallies that count no flow.
    integrated: Vec<usize>,
}

#[derive(Clone, Copy, Debug)]
struct Counter {
    /// The tally's place in the state.
    state: usize,
    /// The place among the rates of the part that it counts; `None` for the whole flow.
    part: Option<usize>,
}

impl Events {
    fn new(model: &Model) -> Self {
        let mut graph = model.graph.clone();
        let splits = tallies::split(model, &mut graph);
        let mut rates: Vec<NodeId> = model
            .flows
            .iter()
            .map(|flow| flow.rate)
            .chain(splits.iter().map(|split| split.rest))
            .collect();
        let mut counters = vec![Vec::new(); model.flows.len()];
        for (state, split) in (model.compartments.len()..).zip(&splits) {
            for &(flow, part) in &split.counted {
                counters[flow].push(Counter {
                    state,
                    part: part.map(|_| rates.len()),
                });
                rates.extend(part);
            }
        }
        let is_integrated = |&tally: &usize| {
            splits[tally].counted.is_empty() && graph.uses(splits[tally].rest).state
        };
        let tape = Tape::new(&graph, &rates, model.state_count());
        let updates = rates::updates(model, &tape);
        Self {
            rates: if updates.is_some() {
                tape
            } else {
                tape.compiled()
            },
            updates,
            clock: Clock::new(&graph, &rates),
            counters,
            integrated: (0..splits.len()).filter(is_integrated).collect(),
        }
    }
}

/// One run. Each row holds the model's columns, then the people infected, then the cases so far.
#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    pub rows: Vec<f64>,
    /// The first day on which no one was infected any more.
    pub gone: Option<f64>,
}

/// A scenario made ready for chance runs.
pub struct Chance<'a> {
    instance: &'a Instance<'a>,
    events: &'a Events,
    times: Vec<f64>,
    seed: u32,
}

impl<'a> Chance<'a> {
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
        let random = <Pcg64 as rand::SeedableRng>::seed_from_u64(
            u64::from(self.seed) << 32 | u64::from(number),
        );
        path::run(self, random)
    }

    /// An empty ensemble with room for so many runs.
    pub fn ensemble(&self, runs: usize) -> Result<Ensemble, Failure> {
        let width = row_width(self.instance.model());
        let limit = limits::RUNS.min(2 * limits::VALUES / (width * self.times.len()));
        if runs > limit {
            return Err(Failure::TooMany {
                what: tr!("runs with this many rows"),
                limit,
            });
        }
        Ok(Ensemble::new(self.instance, self.times.len(), width))
    }

    /// Warns of the first start on each line that rounding changes by more than a hundredth, and names the tallies that count no events.
    pub fn notes(&self) -> Vec<Note> {
        let tallies = self
            .events
            .integrated
            .iter()
            .map(|&tally| &self.instance.model().tallies[tally]);
        let starts = self
            .instance
            .model()
            .compartments()
            .iter()
            .zip(self.instance.initial());
        let mut rounded: Vec<_> = starts
            .filter(|(_, value)| (value.round() - **value).abs() > 0.01 * value.abs())
            .collect();
        rounded.dedup_by_key(|(own, _)| own.quantity.written_name());
        rounded
            .into_iter()
            .map(|(own, &value)| Note::Rounded {
                name: own.quantity.name.clone(),
                value,
            })
            .chain(tallies.map(|tally| Note::Integrated {
                name: tally.quantity.name.clone(),
            }))
            .collect()
    }
}

fn row_width(model: &Model) -> usize {
    model.columns().count() + 2
}
