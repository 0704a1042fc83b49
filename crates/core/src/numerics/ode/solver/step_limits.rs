//! The times that a step must not pass.

use super::Breakdown;
use crate::numerics::ode::stops::Stop;
use crate::numerics::ode::{TimeSpan, VectorField};

pub struct StepLimits {
    /// The discontinuities in time that are still ahead, the nearest last.
    stops: Vec<Stop>,
    /// The time up to which the stops have been found.
    horizon: f64,
    /// Where a step that is being repeated must end. Otherwise it is infinite.
    pub repeated_step_end: f64,
}

impl StepLimits {
    pub fn new() -> Self {
        Self {
            stops: Vec::new(),
            horizon: 0.0,
            repeated_step_end: f64::INFINITY,
        }
    }

    /// Replaces the stops by those within `span`, whose end no step then passes.
    pub fn find_stops(
        &mut self,
        field: &VectorField,
        parameters: &[f64],
        span: TimeSpan,
    ) -> Result<(), Breakdown> {
        self.horizon = span.end;
        self.stops = field
            .stops(parameters, span)
            .ok_or(Breakdown::TooManySwitches)?;
        self.stops.reverse();
        Ok(())
    }

    /// The latest time at which the next step may end.
    pub fn nearest(&self) -> f64 {
        let next_stop = self.stops.last().map_or(self.horizon, |stop| stop.before);
        next_stop.min(self.repeated_step_end)
    }

    /// Removes and gives the next stop, if `t` has reached it.
    pub fn pop_reached_stop(&mut self, t: f64) -> Option<Stop> {
        self.stops.pop_if(|stop| stop.before <= t)
    }
}
