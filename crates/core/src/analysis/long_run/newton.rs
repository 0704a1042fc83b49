//! Newton's method for an equilibrium with a given support.
//!
//! The unknowns are the logarithms of the members. Each residual is half the logarithm of a
//! compartment's inflow over its outflow (Savageau 1993), which is atanh(net rate / turnover).
//! These are nearly linear over many orders of magnitude, keep values positive, and are not
//! satisfied by the empty state that draws ordinary Newton steps away.

use super::averaged::{AveragedModel, Rates};
use super::support::Support;
use crate::numerics::continuation::vector::max_norm;
use crate::numerics::linalg::{CompletePivotLu, Matrix};

const MAX_ITERATIONS: usize = 40;
/// The most that a logarithm changes in one step.
const MAX_STEP: f64 = 3.0;
/// The size below which a pivot of the Jacobian counts as zero.
const PIVOT_TOLERANCE: f64 = 1e-12;
/// The size of a logarithm beyond which the iteration has diverged.
const MAX_LOGARITHM: f64 = 200.0;

/// The rates, with the equation of each pivot replaced by its conservation law.
fn constrained_rates(averaged: &mut AveragedModel<'_>, support: &Support, state: &[f64]) -> Rates {
    let mut rates = averaged.rates(state);
    for total in &support.totals {
        let target = total.value_at(&averaged.initial);
        let absolute_sum: f64 = total
            .weights
            .iter()
            .zip(state)
            .map(|(weight, amount)| weight.abs() * amount)
            .sum();
        rates.net[total.pivot] = total.value_at(state) - target;
        rates.turnover[total.pivot] = target.abs() + absolute_sum;
    }
    rates
}

/// (inflow − outflow) / (inflow + outflow), kept strictly between −1 and 1.
fn relative_rate(rates: &Rates, compartment: usize) -> f64 {
    let turnover = rates.turnover[compartment];
    if turnover == 0.0 {
        return 0.0;
    }
    (rates.net[compartment] / turnover).clamp(-1.0 + 1e-15, 1.0 - 1e-15)
}

/// The residual of each member.
pub fn residuals(
    averaged: &mut AveragedModel<'_>,
    support: &Support,
    logarithms: &[f64],
) -> Vec<f64> {
    let state = support.state(logarithms, averaged.size());
    let rates = constrained_rates(averaged, support, &state);
    let residual = |&member: &usize| relative_rate(&rates, member).atanh();
    support.members.iter().map(residual).collect()
}

/// The Jacobian of the residuals by the logarithms.
pub fn jacobian(averaged: &mut AveragedModel<'_>, support: &Support, logarithms: &[f64]) -> Matrix {
    let mut matrix = Matrix::zeros(support.members.len(), support.members.len());
    write_jacobian(averaged, support, logarithms, &mut matrix);
    matrix
}

/// Writes that Jacobian into the top left of a matrix of zeros.
pub fn write_jacobian(
    averaged: &mut AveragedModel<'_>,
    support: &Support,
    logarithms: &[f64],
    matrix: &mut Matrix,
) {
    let state = support.state(logarithms, averaged.size());
    let rates = constrained_rates(averaged, support, &state);
    let mut jacobians = averaged.turnover_jacobians(&state);
    for total in &support.totals {
        for (column, &weight) in total.weights.iter().enumerate() {
            jacobians.net[(total.pivot, column)] = weight;
            jacobians.turnover[(total.pivot, column)] = weight.abs();
        }
    }
    for (row, &balanced) in support.members.iter().enumerate() {
        if rates.turnover[balanced] == 0.0 {
            continue;
        }
        // With r = net / turnover, d atanh(r) = (d net − r d turnover) / (turnover (1 − r²)).
        let ratio = relative_rate(&rates, balanced);
        let denominator = rates.turnover[balanced] * (1.0 - ratio * ratio);
        for (column, &varied) in support.members.iter().enumerate() {
            let entry = (balanced, varied);
            let numerator = jacobians.net[entry] - ratio * jacobians.turnover[entry];
            matrix[(row, column)] = state[varied] * numerator / denominator;
        }
    }
}

/// A fixed-point iteration that moves each member towards the size at which its outflow would match
/// its present inflow. It finds the scale of compartments that a small import keeps up, which can
/// lie too far from any guess for Newton's method.
pub fn relax(
    averaged: &mut AveragedModel<'_>,
    support: &Support,
    mut logarithms: Vec<f64>,
) -> Vec<f64> {
    for _ in 0..MAX_ITERATIONS {
        let residuals = residuals(averaged, support, &logarithms);
        for (row, &member) in support.members.iter().enumerate() {
            // A pivot's residual is the excess of its total, so it moves the other way.
            let is_pivot = support.totals.iter().any(|total| total.pivot == member);
            let gain = if is_pivot { -1.5 } else { 1.5 };
            logarithms[row] += (gain * residuals[row]).clamp(-MAX_STEP, MAX_STEP);
        }
    }
    logarithms
}

/// The logarithms of an equilibrium, by damped Newton steps from a guess at them. It gives up as
/// soon as `is_hopeless` holds of an iterate.
pub fn solve(
    averaged: &mut AveragedModel<'_>,
    support: &Support,
    guess: Vec<f64>,
    is_hopeless: &dyn Fn(&[f64]) -> bool,
) -> Option<Vec<f64>> {
    let mut logarithms = guess;
    for iteration in 0..MAX_ITERATIONS {
        let current_residuals = residuals(averaged, support, &logarithms);
        let residual_norm = max_norm(&current_residuals);
        let has_diverged = residual_norm.is_infinite() || max_norm(&logarithms) > MAX_LOGARITHM;
        if has_diverged || is_hopeless(&logarithms) {
            return None;
        }
        if iteration == 0 && residual_norm < 1e-14 {
            return Some(logarithms);
        }

        let factors =
            CompletePivotLu::new(jacobian(averaged, support, &logarithms), PIVOT_TOLERANCE);
        let step = factors.solve(&current_residuals);
        let step_norm = max_norm(&step);
        let damping = (MAX_STEP / step_norm).min(1.0);
        for (logarithm, change) in logarithms.iter_mut().zip(&step) {
            *logarithm -= damping * change;
        }
        if step_norm < 1e-7 {
            let is_root = max_norm(&residuals(averaged, support, &logarithms)) < 1e-10;
            return is_root.then_some(logarithms);
        }
    }
    None
}

/// Whether a state is a real equilibrium, in which the empty compartments stay empty. Among
/// proportions, a value above 1 is real as two mosquitoes a person are, and not where it makes a
/// flow such as `a*y*(1 - x)` run backwards.
pub fn is_equilibrium(averaged: &mut AveragedModel<'_>, state: &[f64]) -> bool {
    let rates = averaged.rates(state);
    let is_balanced = |compartment: usize| {
        (0.0..=f64::MAX).contains(&state[compartment])
            && rates.net[compartment].abs() <= 1e-7 * rates.turnover[compartment]
    };
    (0..state.len()).all(is_balanced) && !averaged.has_impossible_proportion(state)
}
