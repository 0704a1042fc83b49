//! Values inside the last step, from whichever method took it.

use super::Solver;
use crate::numerics::ode::{Attempt, taylor};

/// What gives values inside the last step.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dense {
    /// The step was too short for anything to change.
    Flat,
    Explicit {
        ready: bool,
    },
    Implicit,
    Series,
    Opening,
}

impl Solver<'_> {
    /// Even parts of the last step, each short enough to hold one summit at most.
    pub fn parts(&self) -> u32 {
        match (self.dense, &self.opening) {
            (Dense::Series, _) => taylor::PARTS,
            (Dense::Opening, Some(opening)) => opening.parts(),
            _ => 1,
        }
    }

    /// The times in the last step by their place from 0, with so many to each part.
    pub fn moments(&self, each: u32) -> impl Fn(u32) -> f64 + use<> {
        let (start, end, count) = (self.step_start(), self.t, each * self.parts());
        move |place| {
            if place == 0 {
                start
            } else {
                end - (end - start) * f64::from(count - place) / f64::from(count)
            }
        }
    }

    /// Makes the dense output if it is not made yet, and gives the share of the last step that lies before `t`.
    pub(super) fn ready_at(&mut self, t: f64) -> f64 {
        let (start, end) = self.last_span;
        if self.dense == (Dense::Explicit { ready: false }) {
            self.explicit.prepare_dense(
                &mut self.system,
                Attempt {
                    start,
                    end,
                    state: &self.last_state,
                    rate: &[],
                },
            );
            self.dense = Dense::Explicit { ready: true };
        }
        ((t - start) / (end - start)).clamp(0.0, 1.0)
    }

    /// The change in one component from the start of the last step to a time within it.
    pub fn rise(&mut self, component: usize, t: f64) -> f64 {
        let share = self.ready_at(t);
        match (self.dense, &self.implicit, &self.series) {
            (Dense::Series, _, Some(series)) => series.rise(component, share),
            (Dense::Opening, ..) => self
                .opening
                .as_ref()
                .map_or(0.0, |opening| opening.rise(component, share)),
            (Dense::Explicit { .. }, ..) => self.explicit.rise(component, share),
            (Dense::Implicit, Some(radau), _) => radau.rise(component, share),
            _ => 0.0,
        }
    }

    /// The state at a time within the last step.
    pub fn interpolate(&mut self, t: f64, state: &mut [f64]) {
        if t >= self.t {
            return state.copy_from_slice(&self.state[..state.len()]);
        }
        let share = self.ready_at(t);
        match (self.dense, &self.implicit, &self.series) {
            (Dense::Series, _, Some(series)) => series.interpolate(share, state),
            (Dense::Opening, ..) => self
                .opening
                .iter()
                .for_each(|opening| opening.interpolate(share, state)),
            (Dense::Explicit { .. }, ..) => self.explicit.interpolate(share, state),
            (Dense::Implicit, Some(radau), _) => {
                (0..state.len())
                    .for_each(|at| state[at] = self.last_state[at] + radau.rise(at, share));
            }
            _ => state.copy_from_slice(&self.last_state[..state.len()]),
        }
    }
}
