//! Steps by a Taylor series: the ordinary one, or an opening.

use super::{Dense, FIRST_STEP, Solver};
use crate::numerics::ode::Attempt;
use crate::numerics::ode::opening::{DEEP, Opening};

impl Solver<'_> {
    /// Tries a step by a Taylor series, if it is its turn, and gives its end.
    pub(super) fn attempt_series(&mut self, limit: f64) -> Option<(f64, Dense)> {
        self.system.field.recurrence.as_ref().filter(|_| self.choice.tries_series())?;
        self.opening.take_if(|opening| !opening.pays);
        if self.system.field.has_edges {
            return self.attempt_opening_among_edges(limit);
        }
        let step = self.attempt_opening(limit).or_else(|| self.attempt_ordinary_series(limit));
        self.choice.hear_of_series(step.is_some());
        step
    }

    /// Where the series fails because a component starts too late in it, an opening takes over.
    fn attempt_ordinary_series(&mut self, limit: f64) -> Option<(f64, Dense)> {
        let series = self.series.as_mut()?;
        let attempt = Attempt { start: self.t, end: self.t + self.step, state: &self.state, rate: &self.rate };
        if let Some(end) = series.step(&mut self.system, &self.tolerance, attempt, limit) {
            self.scratch.copy_from_slice(series.end_state());
            return Some((end, Dense::Series));
        }
        self.system.effort.rejected_steps += 1;
        series.forget();
        let recurrence = self.system.field.recurrence.as_ref().filter(|_| series.starts_as_late_as(DEEP))?;
        self.opening = Some(Opening::new(recurrence, &self.system.parameters, self.state.len()));
        self.attempt_opening(limit)
    }

    /// Edges leave all ordinary steps to the pair, but not those from a fresh start with many components at rest at zero.
    fn attempt_opening_among_edges(&mut self, limit: f64) -> Option<(f64, Dense)> {
        let resting = || self.state.iter().zip(&self.rate).filter(|own| *own == (&0.0, &0.0)).count();
        let is_due = self.opening.is_some() || (self.step == FIRST_STEP && resting() >= DEEP);
        if !is_due || !self.system.has_one_branch(self.t, &self.state) {
            self.opening = None;
            return None;
        }
        let (recurrence, parameters) = (self.system.field.recurrence.as_ref()?, self.system.parameters_and_sides());
        let opening = self.opening.get_or_insert_with(|| Opening::new(recurrence, parameters, self.state.len()));
        opening.set_parameters(parameters);
        self.attempt_opening(limit)
    }

    fn attempt_opening(&mut self, limit: f64) -> Option<(f64, Dense)> {
        let opening = self.opening.as_mut()?;
        let attempt = Attempt { start: self.t, end: limit, state: &self.state, rate: &self.rate };
        let end = opening.step(&mut self.system, &self.tolerance, attempt, limit);
        self.system.effort.rejected_steps += u64::from(end.is_none());
        self.scratch.copy_from_slice(opening.end_state());
        Some((end?, Dense::Opening))
    }
}
