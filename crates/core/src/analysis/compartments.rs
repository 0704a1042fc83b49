//! Sets of compartments, which are given by their indexes in the model.

use crate::model::Flow;

/// The sum of the amounts that some compartments have in a state.
pub fn total_of(compartments: &[usize], state: &[f64]) -> f64 {
    compartments.iter().map(|&index| state[index]).sum()
}

/// The source and the destination of a flow, without an end that is outside the model.
pub fn compartments_of(flow: &Flow) -> impl Iterator<Item = usize> + use<> {
    flow.from.into_iter().chain(flow.to)
}
