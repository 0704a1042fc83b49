//! Linear conservation laws: the weighted sums of compartments that no flow changes.

use super::averaged::AveragedModel;
use crate::numerics::continuation::vector::dot;
use crate::numerics::linalg::{CompletePivotLu, Matrix};

/// The distance within which a weight counts as zero, or as a whole number.
const WEIGHT_TOLERANCE: f64 = 1e-7;

/// A weighted sum of compartments that no flow changes.
#[derive(Clone, Debug)]
pub struct ConservedTotal {
    /// A compartment with weight 1 here and 0 in every other total. Its equation follows from the
    /// others.
    pub pivot: usize,
    pub weights: Vec<f64>,
}

impl ConservedTotal {
    pub fn value_at(&self, state: &[f64]) -> f64 {
        dot(&self.weights, state)
    }
}

/// Conserved sums in reduced row echelon form, with pivots among some compartments.
pub struct ReducedTotals {
    pub totals: Vec<ConservedTotal>,
    /// The weights of the sums in which none of those compartments is left.
    pub without_pivot: Vec<Vec<f64>>,
}

/// `state` with every compartment but `members` emptied.
pub fn restricted_to(state: &[f64], members: &[usize]) -> Vec<f64> {
    let mut restricted = vec![0.0; state.len()];
    for &member in members {
        restricted[member] = state[member];
    }
    restricted
}

/// The weights of the sums of `members` that no flow changes while other compartments are empty.
///
/// Such weights are orthogonal to the rates everywhere, and so to the columns of their Jacobian.
/// They are found as the null space of those vectors at some sample states.
pub fn conserved_sums(
    averaged: &mut AveragedModel<'_>,
    sample_states: &[Vec<f64>],
    members: &[usize],
) -> Vec<Vec<f64>> {
    if members.is_empty() {
        return Vec::new();
    }
    let mut entries = Vec::new();
    for sample in sample_states {
        let state = restricted_to(sample, members);
        let jacobians = averaged.turnover_jacobians(&state);
        for &column in members {
            let net = jacobians.net.column(column);
            let turnover = jacobians.turnover.column(column);
            push_scaled_row(&mut entries, members, net.as_slice(), turnover.as_slice());
        }
        let rates = averaged.rates(&state);
        push_scaled_row(&mut entries, members, &rates.net, &rates.turnover);
    }
    let matrix = Matrix::from_row_slice(entries.len() / members.len(), members.len(), &entries);

    let mut sums = Vec::new();
    for null_vector in CompletePivotLu::new(matrix, 1e-12).null_space() {
        let mut weights = vec![0.0; averaged.size()];
        for (&member, weight) in members.iter().zip(null_vector) {
            weights[member] = weight;
        }
        sums.push(weights);
    }
    sums
}

/// Appends the members' entries of `net`, unless they tell nothing. They are scaled by the turnover
/// too, so that what is left of a cancellation stays small.
fn push_scaled_row(entries: &mut Vec<f64>, members: &[usize], net: &[f64], turnover: &[f64]) {
    let scale = members
        .iter()
        .map(|&member| net[member].abs().max(turnover[member].abs()))
        .fold(0.0, f64::max);
    if scale > 0.0 && members.iter().all(|&member| net[member].is_finite()) {
        entries.extend(members.iter().map(|&member| net[member] / scale));
    }
}

/// Gauss–Jordan elimination of conserved sums, with pivots among `members`. It prefers uninfected
/// compartments for pivots, and then those that start large.
pub fn choose_pivots(
    mut sums: Vec<Vec<f64>>,
    members: &[usize],
    averaged: &AveragedModel<'_>,
) -> ReducedTotals {
    let model = averaged.model;
    let mut candidates = members.to_vec();
    candidates.sort_by(|&a, &b| {
        let uninfected_first = model.is_infected(a).cmp(&model.is_infected(b));
        uninfected_first.then(averaged.initial[b].total_cmp(&averaged.initial[a]))
    });

    let mut totals: Vec<ConservedTotal> = Vec::new();
    for pivot in candidates {
        let holds_pivot = |weights: &Vec<f64>| weights[pivot].abs() > WEIGHT_TOLERANCE;
        let Some(row) = sums.iter().position(holds_pivot) else {
            continue;
        };
        let mut weights = sums.swap_remove(row);
        let pivot_weight = weights[pivot];
        for weight in &mut weights {
            *weight = snap_to_integer(*weight / pivot_weight);
        }
        for other in &mut sums {
            eliminate(other, &weights, pivot);
        }
        for total in &mut totals {
            eliminate(&mut total.weights, &weights, pivot);
        }
        totals.push(ConservedTotal { pivot, weights });
    }
    ReducedTotals {
        totals,
        without_pivot: sums,
    }
}

/// Subtracts the multiple of `pivot_row` that clears `row[pivot]`.
fn eliminate(row: &mut [f64], pivot_row: &[f64], pivot: usize) {
    let multiple = row[pivot];
    for (weight, pivot_row_weight) in row.iter_mut().zip(pivot_row) {
        *weight = snap_to_integer(*weight - multiple * pivot_row_weight);
    }
}

/// Weights are nearly always whole numbers, and exact ones keep the zeros of a Jacobian.
fn snap_to_integer(weight: f64) -> f64 {
    if (weight - weight.round()).abs() < WEIGHT_TOLERANCE {
        weight.round()
    } else {
        weight
    }
}
