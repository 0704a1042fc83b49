//! The equilibria on one support, as a system for continuation.
//!
//! The unknowns are the logarithms of the members and then the parameter: the input, scaled to run
//! from 0 to [`PARAMETER_SPAN`]. In logarithms a branch does not cross another where a strain dies
//! out. It runs off to minus infinity while the input settles, so the equations stay regular there.

use crate::analysis::long_run::newton;
use crate::analysis::long_run::search::EquilibriumSearch;
use crate::analysis::long_run::support::Support;
use crate::messages::{Failure, Note, check_range};
use crate::model::{Input, Instance};
use crate::numerics::continuation::vector::max_norm;
use crate::numerics::continuation::{Point, System};
use crate::numerics::linalg::Matrix;
use std::ops::RangeInclusive;

/// The length of the input's range, in the same units as the logarithms.
pub const PARAMETER_SPAN: f64 = 10.0;
/// The share of a range at which a model's structure is read. No flow is likely to be zero there.
pub const MIDDLE_SHARE: f64 = 0.5137;
/// The most that the parameter changes in one step.
const MAX_PARAMETER_STEP: f64 = 0.15;
/// The most that a logarithm changes in one step, while the parameter moves.
const MAX_LOGARITHM_STEP: f64 = 0.6;

/// A scenario with one input free to vary through a range.
pub struct VariedModel<'m> {
    pub search: EquilibriumSearch<'m>,
    pub instance: Instance<'m>,
    pub input: Input,
    pub lowest_value: f64,
    pub range_width: f64,
}

impl<'m> VariedModel<'m> {
    /// The notes say what of the scenario has no part in the long run.
    pub fn new(
        instance: &Instance<'m>,
        input: Input,
        from: f64,
        to: f64,
    ) -> Result<(Self, Vec<Note>), Failure> {
        check_range(from, to)?;
        let middle_value = from + MIDDLE_SHARE * (to - from);
        let (middle, notes) = instance.with(input, middle_value)?.lasting();
        let varied = Self {
            search: EquilibriumSearch::new(&middle, true)?,
            instance: middle,
            input,
            lowest_value: from,
            range_width: to - from,
        };
        Ok((varied, notes))
    }

    /// The parameter that stands for a value of the input.
    pub fn parameter_of(&self, value: f64) -> f64 {
        PARAMETER_SPAN * (value - self.lowest_value) / self.range_width
    }

    /// `None` if the model refuses that value.
    pub fn instance_at(&self, parameter: f64) -> Option<Instance<'m>> {
        self.instance
            .with(self.input, self.input_value(parameter))
            .ok()
    }

    /// The value of the input that a parameter stands for.
    pub fn input_value(&self, parameter: f64) -> f64 {
        self.lowest_value + self.range_width * (parameter / PARAMETER_SPAN)
    }

    /// Gives the search the scenario at this parameter. `None` if the model refuses that value.
    pub fn set_parameter(&mut self, parameter: f64) -> Option<()> {
        let instance = self.instance_at(parameter)?;
        self.search.averaged.set_instance(&instance).ok()
    }

    pub fn system<'a>(&'a mut self, support: &'a Support) -> EquilibriumSystem<'a, 'm> {
        EquilibriumSystem {
            varied: self,
            support,
        }
    }

    /// The step of a one-sided difference in the parameter, towards the middle of the range. Near
    /// zero an input acts by its ratio, so the step is small beside the input's value too.
    pub fn difference_step(&self, parameter: f64) -> f64 {
        let magnitude = (self.input_value(parameter) / self.range_width).abs() * PARAMETER_SPAN;
        let step = 1e-7 * magnitude.clamp(1e-5, PARAMETER_SPAN);
        if parameter > 0.5 * PARAMETER_SPAN {
            -step
        } else {
            step
        }
    }
}

/// The residuals of [`newton`] on one support, as functions of the logarithms and the parameter.
pub struct EquilibriumSystem<'a, 'm> {
    pub varied: &'a mut VariedModel<'m>,
    pub support: &'a Support,
}

impl EquilibriumSystem<'_, '_> {
    fn residuals(&mut self, logarithms: &[f64], parameter: f64) -> Option<Vec<f64>> {
        self.varied.set_parameter(parameter)?;
        let averaged = &mut self.varied.search.averaged;
        Some(newton::residuals(averaged, self.support, logarithms))
    }
}

impl System for EquilibriumSystem<'_, '_> {
    /// The derivatives by the logarithms are exact. That by the parameter is a finite difference.
    fn evaluate(&mut self, unknowns: &[f64], jacobian: &mut Matrix) -> Option<Vec<f64>> {
        let (&parameter, logarithms) = unknowns.split_last()?;
        let step = self.varied.difference_step(parameter);
        let shifted_residuals = self.residuals(logarithms, parameter + step)?;
        let residuals = self.residuals(logarithms, parameter)?;
        let averaged = &mut self.varied.search.averaged;
        newton::write_jacobian(averaged, self.support, logarithms, jacobian);
        for (row, (shifted, residual)) in shifted_residuals.iter().zip(&residuals).enumerate() {
            jacobian[(row, logarithms.len())] = (shifted - residual) / step;
        }
        Some(residuals)
    }

    fn parameter_range(&self) -> RangeInclusive<f64> {
        0.0..=PARAMETER_SPAN
    }

    fn max_step(&self, point: &Point) -> f64 {
        let parameter_speed = point.parameter_rate().abs();
        let logarithm_speed = max_norm(&point.tangent[..self.support.members.len()]);
        let max_logarithm_step = if parameter_speed < 1e-4 {
            3.0 * MAX_LOGARITHM_STEP
        } else {
            MAX_LOGARITHM_STEP
        };
        (MAX_PARAMETER_STEP / parameter_speed).min(max_logarithm_step / logarithm_speed)
    }

    /// Whether a member has all but vanished with the parameter at a standstill, or has grown far
    /// beyond its population.
    fn should_stop(&self, point: &Point) -> bool {
        let search = &self.varied.search;
        let state = self.support.state(&point.unknowns, search.averaged.size());
        let max_log_share = if search.averaged.has_impossible_proportion(&state) {
            1e-3
        } else {
            20.0
        };
        let is_parameter_still = point.parameter_rate().abs() < 1e-7;
        let min_log_share = if is_parameter_still { -18.0 } else { -100.0 };
        for (unknown, &member) in self.support.members.iter().enumerate() {
            let log_share = point.unknowns[unknown] - search.structure.scales[member].ln();
            let rate = point.tangent[unknown];
            let is_vanishing = rate < -1e-3 && log_share < min_log_share;
            let is_diverging = rate > 0.0 && log_share > max_log_share;
            if is_vanishing || is_diverging {
                return true;
            }
        }
        false
    }

    /// A bifurcation's value is wanted to ten digits, however small it is beside the range.
    fn is_bracket_tight(&self, before: &Point, after: &Point) -> bool {
        let value_before = self.varied.input_value(before.parameter());
        let value_after = self.varied.input_value(after.parameter());
        (value_after / value_before - 1.0).abs() < 1e-10
    }
}

/// Whether, at the end of these points, a member has changed many times over with the parameter all
/// but still. The branch is then leaving its support or going to infinity, and only rounding keeps
/// it from being followed further.
pub fn ends_in_asymptote(points: &[Point]) -> bool {
    let Some(last) = points.last() else {
        return false;
    };
    let mut at_last_parameter = points
        .iter()
        .rev()
        .take_while(|point| (point.parameter() - last.parameter()).abs() < 1e-3 * PARAMETER_SPAN);
    last.parameter_rate().abs() < 1e-3
        && at_last_parameter.any(|point| point.distance_to(last) > 3.0)
}
