//! Moves of whole individuals between compartments.

use crate::model::Flow;

/// A source and a destination. `None` is the outside: a birth, or a death.
#[derive(Clone, Copy)]
pub struct Route {
    pub from: Option<usize>,
    pub to: Option<usize>,
}

impl Route {
    /// The route of a flow's events, which is reversed if `rate` is negative.
    pub fn of(flow: &Flow, rate: f64) -> Self {
        if rate < 0.0 {
            Self {
                from: flow.to,
                to: flow.from,
            }
        } else {
            Self {
                from: flow.from,
                to: flow.to,
            }
        }
    }

    pub fn has_empty_source(self, state: &[f64]) -> bool {
        self.from.is_some_and(|from| state[from] == 0.0)
    }

    /// Moves as many of `count` as there are, and gives how many that was.
    pub fn transfer(self, state: &mut [f64], mut count: f64) -> f64 {
        if let Some(from) = self.from {
            count = count.min(state[from]);
            state[from] -= count;
        }
        if let Some(to) = self.to {
            state[to] += count;
        }
        count
    }
}
