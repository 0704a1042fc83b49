//! Tells a pitchfork from other crossings: along its new branch, the input moves as the square of the distance.

use super::branches::Curve;
use super::continuation::{Point, SPAN, Tracer};
use super::{Bifurcation, BifurcationKind};

/// The least movement of the input, as a share of its size, that is well clear of rounding.
const MEASURABLE: f64 = 1e-7;

/// Whether the new branch, at equal distances to each side of the crossing, has moved the input the same way and about as far.
pub fn inside_face(crossing: &Point, sides: [&Point; 2]) -> bool {
    let [one, other] = sides.map(|side| side.progress() - crossing.progress());
    (one + other).abs() > 1e-9 * SPAN && (one - other).abs() < 0.2 * (one + other).abs()
}

/// Whether `curve` grows out of `point` into a larger face as one prong of a pitchfork. The other would be negative.
pub fn on_edge(tracer: &Tracer<'_>, point: &Bifurcation, curve: &Curve) -> bool {
    point.kind == BifurcationKind::Transcritical
        && [
            power(tracer, point, &curve.members, curve.points.iter()),
            power(tracer, point, &curve.members, curve.points.iter().rev()),
        ]
        .into_iter()
        .any(|power| power.is_some_and(|power| (1.8..2.2).contains(&power)))
}

/// The power of the invader by which the input moves along `path`, if that starts at `point`.
fn power<'a>(
    tracer: &Tracer<'_>,
    point: &Bifurcation,
    members: &[usize],
    mut path: impl Iterator<Item = &'a Point>,
) -> Option<f64> {
    let size = point
        .value
        .abs()
        .max(1e-3 * (tracer.range.1 - tracer.range.0));
    let shift = |on: &Point| (tracer.value(on.progress()) - point.value).abs() / size;
    let scales = &tracer.search.structure.scales;
    let end = path.next()?;
    let is_there = |(place, &member): (usize, &usize)| {
        (end.place[place].exp() - point.state[member]).abs() < 1e-3 * scales[member]
    };
    if shift(end) > 1e-4 || !members.iter().enumerate().all(is_there) {
        return None;
    }
    let mut measurable = path.skip_while(|on| shift(on) < MEASURABLE);
    let near = measurable.next()?;
    let far = measurable.find(|on| shift(on) > 3.0 * shift(near))?;
    // Compartments that the invader fills at second order grow faster, so the slowest is the invader itself.
    let invaders = (0..members.len()).filter(|&place| point.state[members[place]] == 0.0);
    let growth = invaders
        .map(|place| far.place[place] - near.place[place])
        .min_by(f64::total_cmp)?;
    Some((shift(far) / shift(near)).ln() / growth)
}
