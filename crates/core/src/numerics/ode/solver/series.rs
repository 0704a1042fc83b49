//! Steps by a Taylor series: the ordinary one, or an opening.

use super::{Dense, FIRST_STEP, MOST_GROWTH, Solver};
use crate::numerics::ode::Attempt;
use crate::numerics::ode::opening::{DEEP, Opening};
use crate::numerics::ode::windows::Footing;

impl Solver<'_> {
    /// Tries a step by a Taylor series, if it is its turn, and gives its end.
    pub(super) fn attempt_series(&mut self, limit: f64) -> Option<(f64, Dense)> {
        self.system
            .field
            .recurrence
            .as_ref()
            .filter(|_| self.choice.tries_series())?;
        self.opening.take_if(|opening| !opening.pays);
        if self.system.field.has_edges {
            return self.attempt_opening_among_edges(limit);
        }
        let step = self
            .attempt_opening(limit)
            .or_else(|| self.attempt_ordinary_series(limit));
        self.choice.hear_of_series(step.is_some());
        step
    }

    /// Where the series fails because a component starts too late in it, an opening takes over.
    fn attempt_ordinary_series(&mut self, limit: f64) -> Option<(f64, Dense)> {
        let series = self.series.as_mut()?;
        let attempt = Attempt {
            start: self.t,
            end: self.t + self.step,
            state: &self.state,
            rate: &self.rate,
        };
        if let Some(end) = series.step(&mut self.system, &self.tolerance, attempt, limit) {
            self.scratch.copy_from_slice(series.end_state());
            return Some((end, Dense::Series));
        }
        self.system.effort.rejected_steps += 1;
        series.forget();
        let recurrence = self
            .system
            .field
            .recurrence
            .as_ref()
            .filter(|_| series.starts_as_late_as(DEEP))?;
        self.opening = Some(Opening::new(
            recurrence,
            &self.system.parameters,
            self.state.len(),
        ));
        self.attempt_opening(limit)
    }

    /// Edges leave all ordinary steps to the pair, but not those from a fresh start with many components at rest at zero.
    fn attempt_opening_among_edges(&mut self, limit: f64) -> Option<(f64, Dense)> {
        let rests = |own: &Self, component: usize| {
            own.state[component] == 0.0 && own.rate[component] == 0.0
        };
        let (components, is_fresh) = (0..self.state.len(), self.step == FIRST_STEP);
        let is_new = self.opening.is_none();
        if is_new
            && !(is_fresh
                && components
                    .clone()
                    .filter(|&component| rests(self, component))
                    .count()
                    >= DEEP)
        {
            return None;
        }
        let opening = self.opening.take();
        // From an edge that is not watched, steps grow no faster than the pair's.
        let longest = match self.system.footing(self.t, &self.state) {
            Footing::Clear => f64::INFINITY,
            Footing::OnAnEdge if is_fresh => FIRST_STEP,
            Footing::OnAnEdge => MOST_GROWTH * (self.last_span.1 - self.last_span.0),
            Footing::Between => return None,
        };
        let (recurrence, parameters) = (
            self.system.field.recurrence.as_ref()?,
            self.system.parameters_and_sides(),
        );
        let opening =
            opening.unwrap_or_else(|| Opening::new(recurrence, parameters, self.state.len()));
        self.opening.insert(opening).set_parameters(parameters);
        let step = self.attempt_opening(limit.min(self.t + longest));
        // Components that only stay empty need no opening.
        if is_new
            && !components
                .into_iter()
                .any(|own| rests(self, own) && self.scratch[own] != 0.0)
        {
            self.opening = None;
            return None;
        }
        step
    }

    fn attempt_opening(&mut self, limit: f64) -> Option<(f64, Dense)> {
        let opening = self.opening.as_mut()?;
        let attempt = Attempt {
            start: self.t,
            end: limit,
            state: &self.state,
            rate: &self.rate,
        };
        let end = opening.step(&mut self.system, &self.tolerance, attempt, limit);
        self.system.effort.rejected_steps += u64::from(end.is_none());
        self.scratch.copy_from_slice(opening.end_state());
        Some((end?, Dense::Opening))
    }
}
