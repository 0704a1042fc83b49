//! One chance run.
//!
//! A flow that touches a small compartment moves one individual at a time, exactly (Gillespie 1977).
//! Each other flow leaps: it moves a Poisson number for the first half of the leap, the large compartments are
//! held there, and the number is then made up to suit the rates that were seen. This gives means and variances
//! to second order (the trapezoidal leap of Anderson and Koyama 2012). No flow moves more than there are.

use super::rates::{Rates, ends};
use super::{Chance, Counter, Path, row_width};
use crate::limits;
use crate::messages::Failure;
use crate::model::{Action, Measure, Model, Observable};
use crate::numerics::graph::Evaluator;
use crate::run::Schedule;
use rand::Rng;
use rand_distr::{Binomial, Exp1, Poisson};
use rand_pcg::Pcg64;

/// A compartment with fewer individuals is followed one by one.
const SMALL: f64 = 100.0;
/// The share of a large compartment that may enter it, or leave it, in one leap.
const TURNOVER: f64 = 0.12;
/// The fewest instalments of a gradual move.
const INSTALMENTS: f64 = 200.0;

struct Walk<'a> {
    chance: &'a Chance<'a>,
    model: &'a Model,
    random: Pcg64,
    /// Decides which events a share counts, so that a tally never changes the course of a run.
    thinning: Pcg64,
    schedule: Schedule<'a>,
    parameters: Vec<f64>,
    outputs: Evaluator,
    t: f64,
    /// The middle of the span, in a model with tables. Their rates may change much within it, so all its leaps take those.
    held_time: Option<f64>,
    /// The compartments and tallies, and the same as the rates see them during a leap.
    state: Vec<f64>,
    seen: Vec<f64>,
    cases: f64,
    cases_state: usize,
    rates: Rates<'a>,
    /// Each with its expected and its drawn number for the first half of the leap.
    leaping: Vec<(usize, f64, f64)>,
    /// What enters and what leaves each compartment a day.
    traffic: Vec<[f64; 2]>,
    /// Marks the flows that are cases, in a model with no tally of them.
    is_case: Vec<bool>,
    infected: Vec<usize>,
    was_infected: bool,
    gone: Option<f64>,
    events: u64,
}

pub fn run(chance: &Chance<'_>, random: Pcg64) -> Result<Path, Failure> {
    let mut walk = Walk::new(chance, random);
    let mut watch = chance
        .events
        .clock
        .watch(&walk.parameters, chance.times[chance.times.len() - 1]);
    let mut rows = Vec::with_capacity(chance.times.len() * row_width(walk.model));
    walk.check_counts()?;
    walk.notice_extinction();
    walk.apply_measures()?;
    for &time in &chance.times {
        while walk.t < time {
            let instalments = walk
                .schedule
                .campaigns()
                .map(|(.., spell)| walk.t + (spell.to - spell.from) / INSTALMENTS);
            let latest = instalments
                .filter(|&due| due > walk.t)
                .fold(time.min(walk.schedule.next_change()), f64::min);
            let (start, end) = (walk.t, watch.span_end(&walk.parameters, walk.t, latest));
            walk.held_time = walk.model.graph.has_tables().then_some(0.5 * (start + end));
            while walk.t < end && !walk.leap(end)? {}
            walk.continue_campaigns(start);
            walk.apply_measures()?;
        }
        walk.write_row(&mut rows);
    }
    Ok(Path {
        rows,
        gone: walk.gone,
    })
}

fn poisson(random: &mut Pcg64, mean: f64) -> f64 {
    Poisson::new(mean.min(1e18)).map_or(0.0, |poisson| random.sample(poisson))
}

fn share_of(random: &mut Pcg64, count: f64, share: f64) -> f64 {
    Binomial::new(count as u64, share).map_or(0.0, |binomial| random.sample(binomial) as f64)
}

/// Moves as many of `count` as there are, and gives how many that was.
fn transfer(state: &mut [f64], (from, to): (Option<usize>, Option<usize>), count: f64) -> f64 {
    let count = from.map_or(count, |from| count.min(state[from]));
    from.into_iter().for_each(|from| state[from] -= count);
    to.into_iter().for_each(|to| state[to] += count);
    count
}

impl<'a> Walk<'a> {
    fn new(chance: &'a Chance<'a>, random: Pcg64) -> Self {
        let (instance, model) = (chance.instance, chance.instance.model());
        let has_no_tally = model.cases_state() == model.state_count();
        let mut state = instance.initial().to_vec();
        state[..model.compartments.len()]
            .iter_mut()
            .for_each(|count| *count = count.round() + 0.0);
        Self {
            chance,
            model,
            thinning: Pcg64::new(random.clone().random(), 1),
            random,
            schedule: Schedule::new(instance.measures()),
            parameters: instance.parameters().to_vec(),
            outputs: model.output_tape().bind(instance.parameters()),
            t: 0.0,
            held_time: None,
            seen: state.clone(),
            state,
            cases: 0.0,
            cases_state: model.cases_state(),
            rates: Rates::new(model, chance.events, instance.parameters()),
            leaping: Vec::new(),
            traffic: vec![[0.0; 2]; model.compartments.len()],
            is_case: model
                .flows
                .iter()
                .map(|flow| has_no_tally && model.infects_people(flow))
                .collect(),
            infected: model.infected(),
            was_infected: false,
            gone: None,
            events: 0,
        }
    }

    fn write_row(&mut self, rows: &mut Vec<f64>) {
        let people = self
            .infected
            .iter()
            .filter(|&&member| self.model.is_person(member))
            .map(|&member| self.state[member]);
        let last = [people.sum(), self.cases];
        rows.extend(&self.state);
        let first_output = rows.len();
        rows.resize(first_output + self.model.outputs.len(), 0.0);
        self.outputs
            .evaluate(self.t, &self.state, &mut rows[first_output..]);
        rows.extend(last);
    }

    /// What triggers read.
    fn watched(&mut self) -> impl Fn(Observable) -> f64 + use<> {
        let mut row = Vec::new();
        self.write_row(&mut row);
        move |quantity| {
            row[if let Observable::Column(column) = quantity {
                column
            } else {
                row.len() - 1
            }]
        }
    }

    fn is_triggered(&mut self) -> bool {
        self.schedule.is_armed() && {
            let watched = self.watched();
            self.schedule.would_fire(watched)
        }
    }

    fn check_counts(&self) -> Result<(), Failure> {
        let bad = self.state[..self.traffic.len()]
            .iter()
            .position(|count| !(0.0..=limits::INDIVIDUALS).contains(count));
        bad.map_or(Ok(()), |bad| {
            Err(Failure::BadHeadCount {
                name: self.model.column(bad).name.clone(),
                day: self.t,
            })
        })
    }

    /// Finds the rates at a time. `moved` is a flow with the time into the leap, if one move along it is all that is new.
    fn evaluate(&mut self, t: f64, moved: Option<(usize, f64)>) -> Result<(), Failure> {
        self.events += 1;
        if self.events > limits::EVENTS {
            return Err(Failure::TooManyEvents { day: self.t });
        }
        let outcome = match moved {
            Some(moved) => {
                self.rates
                    .follow(moved, self.held_time.unwrap_or(t), &self.seen, &self.state)
            }
            None => self
                .rates
                .evaluate(self.held_time.unwrap_or(t), &self.seen, &self.state),
        };
        outcome.map_err(|place| {
            let flow = &self.model.flows[place];
            let name = self
                .model
                .column(flow.from.or(flow.to).unwrap_or(0))
                .name
                .clone();
            let fault = self.model.fault(
                &self.model.graph.values(&self.parameters, t, &self.seen),
                &[flow.rate],
            );
            Failure::UndefinedRate {
                name,
                day: self.t,
                fault,
            }
        })
    }

    /// Sorts the flows, puts the large compartments at the middle of the leap, and gives its end.
    fn plan(&mut self, latest: f64) -> Result<f64, Failure> {
        self.seen.copy_from_slice(&self.state);
        let is_small = |end: Option<usize>| end.is_some_and(|end| self.state[end] < SMALL);
        for (flow, is_exact) in self.model.flows.iter().zip(&mut self.rates.is_exact) {
            *is_exact = is_small(flow.from) || is_small(flow.to);
        }
        self.evaluate(0.5 * (self.t + latest), None)?;
        self.leaping.clear();
        self.traffic.fill([0.0; 2]);
        for (place, (flow, &rate)) in self.model.flows.iter().zip(&self.rates.values).enumerate() {
            let (from, to) = ends(flow, rate);
            if !self.rates.is_exact[place] {
                self.leaping.push((place, 0.0, 0.0));
            }
            to.into_iter()
                .for_each(|to| self.traffic[to][0] += rate.abs());
            from.into_iter()
                .for_each(|from| self.traffic[from][1] += rate.abs());
        }
        let large = self
            .traffic
            .iter()
            .zip(&self.state)
            .filter(|own| *own.1 >= SMALL && !self.leaping.is_empty());
        let length = large
            .map(|([ins, outs], count)| TURNOVER * count / ins.max(*outs))
            .fold(latest - self.t, f64::min);
        for (place, expected, drawn) in &mut self.leaping {
            *expected = 0.5 * length * self.rates.values[*place];
            *drawn = poisson(&mut self.random, expected.abs());
            transfer(
                &mut self.seen,
                ends(&self.model.flows[*place], *expected),
                *drawn,
            );
        }
        Ok(if length < latest - self.t {
            self.t + length
        } else {
            latest
        })
    }

    /// Goes some way towards `latest`, and says whether a trigger has been reached.
    fn leap(&mut self, latest: f64) -> Result<bool, Failure> {
        let end = self.plan(latest)?;
        let (start, middle) = (self.t, 0.5 * (self.t + end));
        self.rates.begin_leap();
        if !self.leaping.is_empty() {
            self.evaluate(middle, None)?;
        }
        loop {
            let total = self.rates.lottery.total();
            let wait = if total > 0.0 {
                self.random.sample::<f64, _>(Exp1) / total
            } else {
                f64::INFINITY
            };
            if wait > end - self.t {
                self.t = end;
                break;
            }
            self.t = (self.t + wait).min(end);
            let chosen = self.rates.lottery.draw(total * self.random.random::<f64>());
            if self.move_one(chosen) || self.is_triggered() {
                break;
            }
            self.evaluate(middle, Some((chosen, self.t - start)))?;
        }
        self.rates.expose_all(self.t - start);
        self.land();
        self.check_counts()?;
        Ok(self.is_triggered())
    }

    /// Moves an individual along one of the exact flows, and says whether the flows should be sorted again.
    fn move_one(&mut self, flow: usize) -> bool {
        let rate = self.rates.values[flow];
        let (from, to) = ends(&self.model.flows[flow], rate);
        transfer(&mut self.state, (from, to), 1.0);
        transfer(&mut self.seen, (from, to), 1.0);
        self.count(flow, rate.signum(), |walk, place| walk.rates.values[place]);
        if !self.was_infected || from.is_some_and(|from| self.state[from] == 0.0) {
            self.notice_extinction();
        }
        to.is_some_and(|to| self.state[to] == 2.0 * SMALL)
    }

    /// Ends a leap: the other flows move their numbers, and the tallies rise.
    fn land(&mut self) {
        for at in 0..self.leaping.len() {
            let (place, expected, drawn) = self.leaping[at];
            let exposure = self.rates.exposures[place];
            let count = match exposure / expected {
                1.0.. => drawn + poisson(&mut self.random, (exposure - expected).abs()),
                share @ 0.0.. => share_of(&mut self.random, drawn, share),
                _ => poisson(&mut self.random, exposure.abs()),
            };
            let moved = transfer(
                &mut self.state,
                ends(&self.model.flows[place], exposure),
                count,
            );
            self.count(place, moved.copysign(exposure), |walk, place| {
                walk.rates.exposures[place]
            });
        }
        let flows = self.model.flows.len();
        for tally in 0..self.model.tallies.len() {
            self.raise(
                self.traffic.len() + tally,
                self.rates.exposures[flows + tally],
            );
        }
        // A flow that is switched off has no events to take a share of.
        for flow in 0..flows {
            for &Counter { state, part } in &self.chance.events.counters[flow] {
                if let Some(part) =
                    part.filter(|_| self.rates.exposures[flow] == 0.0 && !self.is_drained(flow))
                {
                    self.raise(state, self.rates.exposures[part]);
                }
            }
        }
        self.notice_extinction();
    }

    fn is_drained(&self, flow: usize) -> bool {
        self.model.flows[flow]
            .from
            .is_some_and(|from| self.state[from] == 0.0)
    }

    /// Counts some events of a flow, which are negative if it runs backwards. `size` gives a rate or its integral.
    fn count(&mut self, flow: usize, events: f64, size: impl Fn(&Self, usize) -> f64) {
        self.cases += if self.is_case[flow] { events } else { 0.0 };
        for &Counter { state, part } in self.chance.events.counters[flow]
            .iter()
            .filter(|_| events != 0.0)
        {
            let share = part.map_or(1.0, |part| size(self, part) / size(self, flow));
            let rise = match share.abs() {
                // The whole flow, or a weight such as a cost.
                weight if (weight - weight.round()).abs() < 1e-9 => events * share.round(),
                chance if chance < 1.0 => {
                    share_of(&mut self.thinning, events.abs(), chance).copysign(events * share)
                }
                _ => events * share,
            };
            self.raise(state, rise);
        }
    }

    fn raise(&mut self, tally: usize, rise: f64) {
        self.state[tally] += rise;
        self.cases += if tally == self.cases_state { rise } else { 0.0 };
    }

    fn notice_extinction(&mut self) {
        if self.gone.is_none() {
            let is_infected = self.infected.iter().any(|&member| self.state[member] > 0.0);
            self.gone = (self.was_infected && !is_infected).then_some(self.t);
            self.was_infected = is_infected;
        }
    }

    /// Makes the gradual moves of the time since `start`. Doses are given evenly, so their number is fixed.
    fn continue_campaigns(&mut self, start: f64) {
        for (place, measure, spell) in self.schedule.campaigns().collect::<Vec<_>>() {
            let due_by = |t: f64| (spell.pace(measure) * (t - spell.from)).round();
            let share = -(spell.pace(measure) * (start - self.t)).exp_m1();
            for (from, to) in measure.action.transfers() {
                let is_share = matches!(measure.action, Action::MoveShare(..));
                let count = match from.filter(|_| is_share) {
                    Some(from) => share_of(&mut self.random, self.state[from], share),
                    None => due_by(self.t) - due_by(start),
                };
                transfer(&mut self.state, (from, to), count);
                if !is_share && from.is_some_and(|from| self.state[from] == 0.0) {
                    self.schedule.run_out(place, self.t);
                }
            }
        }
    }

    fn apply_measures(&mut self) -> Result<(), Failure> {
        while self.is_triggered() || self.schedule.next_change() <= self.t {
            let (watched, state, random) = (self.watched(), &mut self.state, &mut self.random);
            self.schedule.fire(self.t, watched);
            self.schedule.update(self.t, |measure: &Measure| {
                measure
                    .action
                    .transfers()
                    .into_iter()
                    .fold(false, |ran_out, (from, to)| {
                        let source =
                            from.filter(|_| matches!(measure.action, Action::MoveShare(..)));
                        let count = source.map_or(measure.size.round(), |from| {
                            share_of(random, state[from], measure.size)
                        });
                        ran_out | (transfer(state, (from, to), count) < count)
                    })
            });
            self.parameters = self.schedule.parameters(self.chance.instance)?;
            [&mut self.rates.evaluator, &mut self.outputs]
                .into_iter()
                .for_each(|own| own.set_parameters(&self.parameters));
            self.notice_extinction();
        }
        Ok(())
    }
}
