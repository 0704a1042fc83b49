//! Dense output: values inside the last step, from whichever method took it.

use super::Solver;
use crate::numerics::ode::methods::Method;

impl Solver<'_> {
    /// The number of equal parts that the last step must be divided into, for a component to have
    /// at most one turning point in each.
    pub fn parts(&self) -> u32 {
        self.last_method().map_or(1, Method::parts)
    }

    /// An even grid of times over the last step, as a function of their index. Index 0 is the start
    /// of the step, and `points_per_part * self.parts()` is its end.
    pub fn time_grid(&self, points_per_part: u32) -> impl Fn(u32) -> f64 + use<> {
        let start = self.step_start();
        let end = self.t;
        let count = points_per_part * self.parts();
        move |index| {
            if index == 0 {
                start
            } else {
                end - (end - start) * f64::from(count - index) / f64::from(count)
            }
        }
    }

    /// The change in one component from the start of the last step to a time within it.
    pub fn increment(&mut self, component: usize, t: f64) -> f64 {
        // Under daily weather, weeks end where steps do, and the dense output would be a quarter of the work.
        if t >= self.last_step.span.end
            && let Some(increment) = self
                .last_method()
                .and_then(|method| method.whole_increment(component))
        {
            return increment;
        }
        self.prepare_dense_output();
        match self.last_method() {
            Some(method) => method.increment(component, self.theta(t)),
            None => 0.0,
        }
    }

    /// Writes the first `state.len()` components of the state at a time within the last step.
    pub fn interpolate(&mut self, t: f64, state: &mut [f64]) {
        if t >= self.t {
            state.copy_from_slice(&self.state[..state.len()]);
            return;
        }
        self.prepare_dense_output();
        let start_state = &self.last_step.start_state;
        match self.last_method() {
            Some(method) => method.interpolate(self.theta(t), start_state, state),
            None => state.copy_from_slice(&start_state[..state.len()]),
        }
    }

    /// Sets `trial_state` to the state at a time within the last step.
    pub(super) fn interpolate_trial_state(&mut self, t: f64) {
        let mut state = std::mem::take(&mut self.trial_state);
        self.interpolate(t, &mut state);
        self.trial_state = state;
    }

    /// Has the method make its dense output, if it has not done so yet.
    #[inline]
    pub(super) fn prepare_dense_output(&mut self) {
        if self.last_step.has_dense_output {
            return;
        }
        if let Some(kind) = self.last_step.method
            && let Some(method) = self.methods.method_mut(kind)
        {
            method.prepare_dense_output(&mut self.system, self.last_step.span);
        }
        self.last_step.has_dense_output = true;
    }

    fn last_method(&self) -> Option<&dyn Method> {
        self.methods.method(self.last_step.method?)
    }

    /// The share of the last step that lies before `t`.
    fn theta(&self, t: f64) -> f64 {
        let step = self.last_step.span;
        ((t - step.start) / step.length()).clamp(0.0, 1.0)
    }
}
