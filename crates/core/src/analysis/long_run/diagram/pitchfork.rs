//! Tells a pitchfork from other crossings: along its new branch, the input moves as the square of
//! the distance.

use super::branches::TracedBranch;
use super::system::{PARAMETER_SPAN, VariedModel};
use super::{Bifurcation, BifurcationKind};
use crate::numerics::continuation::Point;

/// The least movement of the input, as a share of its size, that is well clear of rounding.
const MEASURABLE_SHIFT: f64 = 1e-7;

/// Whether the new branch, at equal distances to each side of the crossing, has moved the input the
/// same way and about as far.
pub fn is_interior_pitchfork(crossing: &Point, left: &Point, right: &Point) -> bool {
    let left_shift = left.parameter() - crossing.parameter();
    let right_shift = right.parameter() - crossing.parameter();
    let even_part = (left_shift + right_shift).abs();
    let odd_part = (left_shift - right_shift).abs();
    even_part > 1e-9 * PARAMETER_SPAN && odd_part < 0.2 * even_part
}

/// Whether either end of `branch` grows out of `bifurcation` into a larger support as one half of a
/// pitchfork. The other half would be negative.
pub fn is_boundary_pitchfork(
    varied: &VariedModel<'_>,
    bifurcation: &Bifurcation,
    branch: &TracedBranch,
) -> bool {
    let is_quadratic = |points: &mut dyn Iterator<Item = &Point>| {
        scaling_exponent(varied, bifurcation, &branch.members, points)
            .is_some_and(|exponent| (1.8..2.2).contains(&exponent))
    };
    bifurcation.kind == BifurcationKind::Transcritical
        && (is_quadratic(&mut branch.points.iter())
            || is_quadratic(&mut branch.points.iter().rev()))
}

/// The power of the invader's amount by which the input moves along `points`, if those start at
/// `bifurcation`. It is the slope between two of them on logarithmic axes.
fn scaling_exponent(
    varied: &VariedModel<'_>,
    bifurcation: &Bifurcation,
    members: &[usize],
    points: &mut dyn Iterator<Item = &Point>,
) -> Option<f64> {
    let input_size = bifurcation.value.abs().max(1e-3 * varied.range_width);
    let shift = |point: &Point| {
        (varied.input_value(point.parameter()) - bifurcation.value).abs() / input_size
    };
    let scales = &varied.search.structure.scales;
    let first = points.next()?;
    let has_same_state = members
        .iter()
        .zip(&first.unknowns)
        .all(|(&member, logarithm)| {
            (logarithm.exp() - bifurcation.state[member]).abs() < 1e-3 * scales[member]
        });
    if shift(first) > 1e-4 || !has_same_state {
        return None;
    }

    let mut measurable = points.skip_while(|point| shift(point) < MEASURABLE_SHIFT);
    let near = measurable.next()?;
    let far = measurable.find(|point| shift(point) > 3.0 * shift(near))?;
    // Compartments that the invader fills at second order grow faster, so the slowest is the
    // invader itself.
    let invader_log_growth = (0..members.len())
        .filter(|&unknown| bifurcation.state[members[unknown]] == 0.0)
        .map(|unknown| far.unknowns[unknown] - near.unknowns[unknown])
        .min_by(f64::total_cmp)?;
    Some((shift(far) / shift(near)).ln() / invader_log_growth)
}
