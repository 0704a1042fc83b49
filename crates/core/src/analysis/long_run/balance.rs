//! Newton's method for an equilibrium on one face.
//!
//! The unknowns are logarithms, and each equation is half the logarithm of a compartment's inflow over
//! its outflow (Savageau 1993). These are nearly linear over many orders of magnitude, keep values
//! positive, and are not satisfied by the empty state that draws ordinary Newton steps away.

use super::face::Face;
use super::steady::Steady;
use crate::numerics::linalg::{Elimination, Matrix};

const ITERATIONS: usize = 40;
/// The most that a logarithm changes in one step.
const LONGEST_STEP: f64 = 3.0;
/// The size below which a pivot of the Jacobian counts as zero.
pub const SINGULAR: f64 = 1e-12;

/// The net flow and the turnover of each member. A conserved total stands in for its pivot.
fn flows(steady: &mut Steady<'_>, face: &Face, state: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let (mut rates, mut turnovers) = steady.rates(state);
    for total in &face.totals {
        let target = total.of(&steady.initial);
        rates[total.pivot] = total.of(state) - target;
        turnovers[total.pivot] = target.abs()
            + total
                .weights
                .iter()
                .zip(state)
                .map(|(weight, value)| weight.abs() * value)
                .sum::<f64>();
    }
    (rates, turnovers)
}

fn ratio(rate: f64, turnover: f64) -> f64 {
    if turnover == 0.0 {
        0.0
    } else {
        (rate / turnover).clamp(-1.0 + 1e-15, 1.0 - 1e-15)
    }
}

/// The imbalance of each member.
pub fn imbalances(steady: &mut Steady<'_>, face: &Face, logarithms: &[f64]) -> Vec<f64> {
    let (rates, turnovers) = flows(steady, face, &face.state(logarithms, steady.size()));
    face.members
        .iter()
        .map(|&member| ratio(rates[member], turnovers[member]).atanh())
        .collect()
}

/// The Jacobian of the imbalances, in the top left of a square matrix with `extra` more rows.
pub fn jacobian(steady: &mut Steady<'_>, face: &Face, logarithms: &[f64], extra: usize) -> Matrix {
    let state = face.state(logarithms, steady.size());
    let (rates, turnovers) = flows(steady, face, &state);
    let [mut rate_slopes, mut turnover_slopes] = steady.balance_slopes(&state);
    for total in &face.totals {
        for (column, &weight) in total.weights.iter().enumerate() {
            (
                rate_slopes[(total.pivot, column)],
                turnover_slopes[(total.pivot, column)],
            ) = (weight, weight.abs());
        }
    }
    let mut matrix = Matrix::zeros(face.members.len() + extra, face.members.len() + extra);
    for (i, &row) in face
        .members
        .iter()
        .enumerate()
        .filter(|(_, row)| turnovers[**row] != 0.0)
    {
        let ratio = ratio(rates[row], turnovers[row]);
        let divisor = turnovers[row] * (1.0 - ratio * ratio);
        for (j, &column) in face.members.iter().enumerate() {
            matrix[(i, j)] = state[column]
                * (rate_slopes[(row, column)] - ratio * turnover_slopes[(row, column)])
                / divisor;
        }
    }
    matrix
}

/// The largest size among some numbers; infinite if one is NaN.
pub fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest: f64, value| {
        if value.is_nan() {
            f64::INFINITY
        } else {
            largest.max(value.abs())
        }
    })
}

/// Moves each member, again and again, towards the size at which its outflow would match its present inflow. This
/// finds the scale of compartments that a trickle keeps up, which can lie too far from any guess for Newton's method.
pub fn relaxed(steady: &mut Steady<'_>, face: &Face, mut logarithms: Vec<f64>) -> Vec<f64> {
    for _ in 0..ITERATIONS {
        let imbalances = imbalances(steady, face, &logarithms);
        for ((value, imbalance), member) in logarithms.iter_mut().zip(imbalances).zip(&face.members)
        {
            let is_total = face.totals.iter().any(|total| total.pivot == *member);
            *value +=
                (if is_total { -1.5 } else { 1.5 } * imbalance).clamp(-LONGEST_STEP, LONGEST_STEP);
        }
    }
    logarithms
}

/// The logarithms of an equilibrium, from a guess at them.
pub fn solve(steady: &mut Steady<'_>, face: &Face, logarithms: Vec<f64>) -> Option<Vec<f64>> {
    solve_unless(steady, face, logarithms, &|_| false)
}

/// The same, but it gives up as soon as the logarithms are `hopeless`.
pub fn solve_unless(
    steady: &mut Steady<'_>,
    face: &Face,
    mut logarithms: Vec<f64>,
    hopeless: &dyn Fn(&[f64]) -> bool,
) -> Option<Vec<f64>> {
    for iteration in 0..ITERATIONS {
        let residuals = imbalances(steady, face, &logarithms);
        let residual = largest(&residuals);
        if residual.is_infinite() || largest(&logarithms) > 200.0 || hopeless(&logarithms) {
            return None;
        } else if iteration == 0 && residual < 1e-14 {
            return Some(logarithms);
        }
        let step =
            Elimination::new(jacobian(steady, face, &logarithms, 0), SINGULAR).solve(&residuals);
        let length = largest(&step);
        let share = (LONGEST_STEP / length).min(1.0);
        logarithms
            .iter_mut()
            .zip(&step)
            .for_each(|(value, step)| *value -= share * step);
        if length < 1e-7 {
            return (largest(&imbalances(steady, face, &logarithms)) < 1e-10).then_some(logarithms);
        }
    }
    None
}

/// Whether a state is a real equilibrium, in which the empty compartments stay empty. Among shares, a value above 1 is
/// real as two mosquitoes a person are, and not where it makes a flow such as `a*y*(1 - x)` run backwards.
pub fn is_equilibrium(steady: &mut Steady<'_>, state: &[f64]) -> bool {
    let (rates, turnovers) = steady.rates(state);
    let is_balanced = (0..state.len())
        .all(|i| (0.0..=f64::MAX).contains(&state[i]) && rates[i].abs() <= 1e-7 * turnovers[i]);
    is_balanced && !steady.overfills(state)
}
