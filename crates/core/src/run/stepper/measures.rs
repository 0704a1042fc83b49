//! Control measures in a run: the solver stops wherever one starts or ends.
//!
//! A measure is an intervention that scales parameters or moves individuals.

use super::Run;
use crate::messages::Failure;
use crate::model::{Action, Measure, Observable};
use crate::numerics::ode::Solver;
use crate::numerics::roots;

/// The points in each part of a step at which triggers and campaigns are checked.
pub const CHECKS_PER_PART: u32 = 8;

/// Looks quantities up in a row that holds every column, and then the count of cases.
fn look_up(observables: &[f64]) -> impl Fn(Observable) -> f64 {
    move |quantity| match quantity {
        Observable::Column(column) => observables[column],
        Observable::Cases => observables[observables.len() - 1],
    }
}

/// Makes a move at once, and says whether its source had too few individuals.
fn move_at_once(solver: &mut Solver<'_>, measure: &Measure) -> bool {
    let ran_out = match measure.action {
        Action::MoveNumber(source, _) => solver.state()[source] < measure.size,
        _ => false,
    };
    for (from, to) in measure.action.transfers() {
        transfer(solver, measure, from, to);
    }
    ran_out
}

/// Makes one of the transfers of a move at once. An end of `None` is outside the model.
pub fn transfer(
    solver: &mut Solver<'_>,
    measure: &Measure,
    from: Option<usize>,
    to: Option<usize>,
) {
    let available = from.map_or(f64::INFINITY, |from| solver.state()[from]);
    let amount = match measure.action {
        Action::MoveShare(..) => measure.size * available,
        _ => measure.size.min(available),
    };
    let moved = amount.max(0.0);
    if let Some(from) = from {
        solver.set_component(from, available - moved);
    }
    if let Some(to) = to {
        solver.set_component(to, solver.state()[to] + moved);
    }
}

impl Run<'_> {
    /// Fills `observables` for a time within the last step.
    fn update_observables(&mut self, t: f64) {
        let model = self.model();
        let dimension = self.solver.state().len();
        self.solver
            .interpolate(t, &mut self.observables[..dimension]);
        // The count of cases is copied to the end before the outputs overwrite it.
        let column_count = self.observables.len() - 1;
        self.observables[column_count] = self.observables[model.cases_state()];
        let (state, outputs) = self.observables[..column_count].split_at_mut(model.state_count());
        self.outputs.evaluate(t, state, outputs);
    }

    /// Ends the last step at the first time at which a trigger fires or a campaign runs out of
    /// individuals, found by sampling and then bisection.
    pub(super) fn truncate_step_at_event(&mut self) {
        if self.schedule.dose_campaigns().next().is_none() && !self.schedule.is_armed() {
            return;
        }
        let check_time = self.solver.time_grid(CHECKS_PER_PART);
        let check_count = CHECKS_PER_PART * self.solver.parts();
        let mut is_due = |t: f64| self.is_event_due(t);
        if let Some(check) = (1..=check_count).find(|&check| is_due(check_time(check))) {
            let (_, event_time) = roots::bisect(check_time(check - 1), check_time(check), is_due);
            self.solver.truncate_step(event_time);
        }
    }

    fn is_event_due(&mut self, t: f64) -> bool {
        self.update_observables(t);
        let mut campaigns = self.schedule.dose_campaigns();
        self.schedule.would_fire(look_up(&self.observables))
            || campaigns.any(|campaign| self.observables[campaign.source] <= 0.0)
    }

    /// Starts and ends whatever is due now, and says whether anything was. If so, the parameters
    /// must be updated. One measure may trigger another.
    pub(super) fn apply_due_measures(&mut self) -> bool {
        let t = self.solver.t();
        let mut has_changed = false;
        loop {
            if self.schedule.is_armed() {
                self.update_observables(t);
                self.schedule.fire(t, look_up(&self.observables));
            }
            self.end_exhausted_campaign(t);
            if self.schedule.next_change() > t {
                return has_changed;
            }
            self.schedule
                .update(t, |measure| move_at_once(&mut self.solver, measure));
            has_changed = true;
        }
    }

    /// Ends the first campaign whose source is empty, if there is one.
    fn end_exhausted_campaign(&mut self, t: f64) {
        let exhausted = self
            .schedule
            .dose_campaigns()
            .find(|campaign| self.solver.state()[campaign.source] <= 0.0);
        if let Some(campaign) = exhausted {
            self.solver.set_component(campaign.source, 0.0);
            self.schedule.run_out(campaign.measure, t);
        }
    }

    /// Gives the solver and the outputs the parameters that hold until a measure next changes.
    pub(super) fn update_parameters(&mut self) -> Result<(), Failure> {
        self.parameters = self.schedule.parameters(self.instance)?;
        self.earlier_outputs = Some(self.outputs.clone());
        self.outputs.set_parameters(&self.parameters);

        let mut with_move_rates = self.parameters.clone();
        for (index, measure) in self.instance.measures().iter().enumerate() {
            if measure.is_gradual() {
                let spell = self.schedule.active_spell(index);
                with_move_rates.push(spell.map_or(0.0, |spell| spell.daily_rate(measure)));
            }
        }
        self.solver
            .set_parameters(&with_move_rates, self.schedule.next_change())
            .map_err(|_| Failure::TooManySwitches)
    }
}
