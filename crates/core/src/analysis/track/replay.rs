//! The past years again, with the estimated parameter and other measures.

use super::TrackError;
use super::dynamics::StateSpace;
use super::state::{Vector, step_between};
use crate::model::Instance;

/// The mean count of each row under the measures of `what_if`.
///
/// The path solves the model's equations only to the search's tolerance, and over decades that error
/// would grow. So each row gets the same small correction that the path itself needs.
pub(super) fn mean_counts(
    space: &StateSpace<'_>,
    path: &[Vector],
    what_if: &Instance<'_>,
) -> Result<Vec<f64>, TrackError> {
    let layout = &space.layout;
    let actual = space.problem.instance;
    let mut actual_checkpoint = space.first_checkpoint(actual)?;
    let mut checkpoint = space.first_checkpoint(what_if)?;
    let mut state = path[0].clone();
    let mut counts = Vec::with_capacity(space.row_count());
    for row in 0..space.row_count() {
        let cases = space.run(what_if, row, &state, &mut checkpoint)?;
        counts.push(cases * state[layout.reporting()].exp());

        space.run(actual, row, &path[row], &mut actual_checkpoint)?;
        let next = &path[row + 1];
        let actual_end = layout.with_compartments(next, actual_checkpoint.compartments());
        let end = layout.with_compartments(next, checkpoint.compartments());
        state = end + step_between(&actual_end, next);
    }
    Ok(counts)
}
