//! Stiffness detection, after Hairer and Wanner (1996, section IV.2).
//!
//! The test is on hρ, the step size times the spectral radius of the Jacobian. When hρ stays near
//! an explicit method's boundary of stability, stability and not accuracy is limiting its steps.
//! Costs are counted in steps of DOP853.

use crate::numerics::ode::methods::MethodKind;

/// The hρ above which stability is limiting DOP853. It is unstable past 6, and at tight tolerances
/// it settles well below that.
const DOP853_THRESHOLD: f64 = 1.2;
/// The hρ above which stability is limiting the Taylor method, which is unstable past 8.8.
const TAYLOR_THRESHOLD: f64 = 7.0;
/// The cost of a step of the Taylor method.
const TAYLOR_COST: f64 = 4.0;
/// The hρ that DOP853 can be expected to manage on a stiff system.
const DOP853_STABLE_STEP: f64 = 3.0;
/// A switch is not worth making if the rest of the run costs less than this many implicit steps.
const MIN_STEPS_LEFT: f64 = 100.0;
/// The steps that must favour the implicit method before it first takes over.
const VOTES_FOR_IMPLICIT: u32 = 12;
/// The most that this grows to, after switches that saved nothing.
const MAX_VOTES_FOR_IMPLICIT: u32 = 100 * VOTES_FOR_IMPLICIT;
/// The steps that must favour the explicit methods before they take over again.
const VOTES_FOR_EXPLICIT: u32 = 2 * VOTES_FOR_IMPLICIT;

pub struct StiffnessDetector {
    is_stiff: bool,
    /// The cost of an implicit step.
    implicit_cost: f64,
    /// The evidence for changing method: up one for a step that favours a switch, and down two for
    /// any other.
    votes: u32,
    votes_for_implicit: u32,
    /// The cost saved since the implicit method last took over.
    savings: f64,
}

impl StiffnessDetector {
    pub fn new(dimension: usize) -> Self {
        Self {
            is_stiff: false,
            implicit_cost: 1.0 + dimension as f64 / 4.0,
            votes: 0,
            votes_for_implicit: VOTES_FOR_IMPLICIT,
            savings: 0.0,
        }
    }

    pub fn is_stiff(&self) -> bool {
        self.is_stiff
    }

    /// Counts an accepted step for or against a switch, and switches once there are enough votes.
    pub fn observe_step(
        &mut self,
        method: MethodKind,
        step_size: f64,
        spectral_radius: f64,
        time_left: f64,
    ) {
        let h_rho = step_size * spectral_radius;
        if self.is_stiff {
            self.savings += h_rho / DOP853_STABLE_STEP - self.implicit_cost;
            self.vote(h_rho < DOP853_STABLE_STEP * self.implicit_cost);
            if self.votes >= VOTES_FOR_EXPLICIT {
                self.switch_to_explicit();
            }
        } else {
            let (threshold, step_cost) = match method {
                MethodKind::Taylor => (TAYLOR_THRESHOLD, TAYLOR_COST),
                _ => (DOP853_THRESHOLD, 1.0),
            };
            let is_worthwhile =
                time_left * step_cost > MIN_STEPS_LEFT * self.implicit_cost * step_size;
            self.vote(h_rho > threshold && is_worthwhile);
            if self.votes >= self.votes_for_implicit {
                self.switch_to_implicit();
            }
        }
    }

    fn vote(&mut self, favours_switch: bool) {
        self.votes = if favours_switch {
            self.votes + 1
        } else {
            self.votes.saturating_sub(2)
        };
    }

    fn switch_to_implicit(&mut self) {
        self.is_stiff = true;
        self.votes = 0;
        self.savings = 0.0;
    }

    fn switch_to_explicit(&mut self) {
        self.is_stiff = false;
        self.votes = 0;
        // If the implicit method saved nothing, wait longer before trying it again.
        self.votes_for_implicit = if self.savings > 0.0 {
            VOTES_FOR_IMPLICIT
        } else {
            (2 * self.votes_for_implicit).min(MAX_VOTES_FOR_IMPLICIT)
        };
    }
}
