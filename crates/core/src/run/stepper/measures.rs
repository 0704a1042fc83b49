//! Control measures in a run: the solver stops wherever one starts or ends.

use super::Run;
use crate::messages::Failure;
use crate::model::{Action, Measure, Observable};
use crate::numerics::roots;

/// Points in each part of a step at which triggers and campaigns are checked.
const CHECKS: u32 = 8;

fn value_in(row: &[f64]) -> impl Fn(Observable) -> f64 {
    move |quantity| match quantity {
        Observable::Column(column) => row[column],
        Observable::Cases => row[row.len() - 1],
    }
}

impl Run<'_> {
    fn watch(&mut self, t: f64) {
        let (model, last) = (self.instance.model(), self.watched.len() - 1);
        let size = self.solver.state().len();
        self.solver.interpolate(t, &mut self.watched[..size]);
        self.watched[last] = self.watched[model.cases_state()];
        let (state, outputs) = self.watched[..last].split_at_mut(model.state_count());
        self.outputs.evaluate(t, state, outputs);
    }

    /// Ends the last step at the first moment at which a trigger fires or a campaign runs out of individuals.
    pub(super) fn cut_at_event(&mut self) {
        if self.schedule.dosing().next().is_none() && !self.schedule.is_armed() {
            return;
        }
        let (times, checks) = (self.solver.moments(CHECKS), CHECKS * self.solver.parts());
        let mut has_happened = |t: f64| {
            self.watch(t);
            self.schedule.would_fire(value_in(&self.watched))
                || self
                    .schedule
                    .dosing()
                    .any(|(_, from)| self.watched[from] <= 0.0)
        };
        if let Some(check) = (1..=checks).find(|&check| has_happened(times(check))) {
            let (_, after) = roots::bisect(times(check - 1), times(check), has_happened);
            self.solver.cut(after);
        }
    }

    /// Starts and ends whatever is due now. One measure may set off another.
    pub(super) fn apply_measures(&mut self, mut has_changed: bool) -> Result<(), Failure> {
        let t = self.solver.t();
        loop {
            if self.schedule.is_armed() {
                self.watch(t);
                self.schedule.fire(t, value_in(&self.watched));
            }
            let emptied = self
                .schedule
                .dosing()
                .find(|&(_, from)| self.solver.state()[from] <= 0.0);
            if let Some((place, from)) = emptied {
                self.solver.set(from, 0.0);
                self.schedule.run_out(place, t);
            }
            if self.schedule.next_change() > t {
                break;
            }
            let solver = &mut self.solver;
            self.schedule.update(t, |measure| {
                let is_share = matches!(measure.action, Action::MoveShare(..));
                let ran_out =
                    matches!(measure.action, Action::MoveNumber(from, _) if solver.state()[from] < measure.size);
                for (from, to) in measure.action.transfers() {
                    let present = from.map_or(f64::INFINITY, |from| solver.state()[from]);
                    let moved = if is_share { measure.size * present } else { measure.size.min(present) }.max(0.0);
                    from.into_iter().for_each(|from| solver.set(from, present - moved));
                    to.into_iter().for_each(|to| solver.set(to, solver.state()[to] + moved));
                }
                ran_out
            });
            has_changed = true;
        }
        if has_changed {
            self.take_up_parameters()
        } else {
            Ok(())
        }
    }

    fn take_up_parameters(&mut self) -> Result<(), Failure> {
        self.parameters = self.schedule.parameters(self.instance)?;
        self.earlier_outputs = Some(self.outputs.clone());
        self.outputs.set_parameters(&self.parameters);
        let gradual = self
            .instance
            .measures()
            .iter()
            .enumerate()
            .filter(|own| own.1.is_gradual());
        let pace = |(place, measure): (usize, &Measure)| {
            self.schedule
                .campaigns()
                .find(|own| own.0 == place)
                .map_or(0.0, |own| own.2.pace(measure))
        };
        let parameters: Vec<f64> = self
            .parameters
            .iter()
            .copied()
            .chain(gradual.map(pace))
            .collect();
        self.solver
            .set_parameters(&parameters, self.schedule.next_change())
            .map_err(|_| Failure::TooManySwitches)
    }
}
