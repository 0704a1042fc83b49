//! Control measures in a stochastic run, where they move whole individuals.
//!
//! A measure is an intervention that scales parameters or moves individuals.

use super::{Simulation, binomial};
use crate::analysis::chance::route::Route;
use crate::messages::Failure;
use crate::model::{Action, Measure, Observable};
use rand_pcg::Pcg64;

/// The fewest instalments of a gradual move.
const INSTALMENTS: f64 = 200.0;

impl Simulation<'_> {
    /// The next time at which a measure acts, or `latest` if that is earlier.
    pub(super) fn next_stop(&self, latest: f64) -> f64 {
        let mut stop = latest.min(self.schedule.next_change());
        for (_, _, spell) in self.schedule.campaigns() {
            let next_instalment = self.t + (spell.to - spell.from) / INSTALMENTS;
            if next_instalment > self.t {
                stop = stop.min(next_instalment);
            }
        }
        stop
    }

    /// The present values of what triggers read.
    fn observables(&mut self) -> impl Fn(Observable) -> f64 + use<> {
        let mut row = Vec::new();
        self.write_row(&mut row);
        move |observable| match observable {
            Observable::Column(column) => row[column],
            _ => row[row.len() - 1],
        }
    }

    pub(super) fn is_triggered(&mut self) -> bool {
        if !self.schedule.is_armed() {
            return false;
        }
        let observables = self.observables();
        self.schedule.would_fire(observables)
    }

    /// Makes the gradual moves of the time since `start`. Doses are given evenly, so their number is
    /// not random.
    pub(super) fn continue_campaigns(&mut self, start: f64) {
        let campaigns: Vec<_> = self.schedule.campaigns().collect();
        for (index, measure, spell) in campaigns {
            let pace = spell.daily_rate(measure);
            let doses_by = |t: f64| (pace * (t - spell.from)).round();
            let probability = -(pace * (start - self.t)).exp_m1();
            let moves_share = matches!(measure.action, Action::MoveShare(..));
            for (from, to) in measure.action.transfers() {
                let count = match from {
                    Some(from) if moves_share => {
                        binomial(&mut self.random, self.state[from], probability)
                    }
                    _ => doses_by(self.t) - doses_by(start),
                };
                let route = Route { from, to };
                route.transfer(&mut self.state, count);
                if !moves_share && route.has_empty_source(&self.state) {
                    self.schedule.run_out(index, self.t);
                }
            }
        }
    }

    /// Starts and ends all that is due, until no more is triggered.
    pub(super) fn apply_measures(&mut self) -> Result<(), Failure> {
        while self.is_triggered() || self.schedule.next_change() <= self.t {
            let observables = self.observables();
            self.schedule.fire(self.t, observables);
            self.schedule.update(self.t, |measure: &Measure| {
                move_at_once(measure, &mut self.state, &mut self.random)
            });
            self.parameters = self.schedule.parameters(self.chance.instance)?;
            self.rates.evaluator.set_parameters(&self.parameters);
            self.outputs.set_parameters(&self.parameters);
            self.record_extinction();
        }
        Ok(())
    }
}

/// Makes a measure's moves, and says whether a source ran out.
fn move_at_once(measure: &Measure, state: &mut [f64], random: &mut Pcg64) -> bool {
    let moves_share = matches!(measure.action, Action::MoveShare(..));
    let mut has_run_out = false;
    for (from, to) in measure.action.transfers() {
        let count = match from {
            Some(from) if moves_share => binomial(random, state[from], measure.size),
            _ => measure.size.round(),
        };
        has_run_out |= Route { from, to }.transfer(state, count) < count;
    }
    has_run_out
}
