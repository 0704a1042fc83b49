//! Locates the zero of a test function between two points of a curve.

use super::corrector::step;
use super::{Point, System};

const MAX_BISECTIONS: usize = 50;
/// The arclength at which bisection stops if [`System::is_bracket_tight`] agrees.
const TOLERANCE: f64 = 1e-7;
/// The arclength at which it stops in any case.
const MIN_BRACKET: f64 = 1e-13;
/// The shares of a bracket at which it is split. The second serves when the middle is right on a
/// branch point, where the corrector is singular.
const SPLITS: [f64; 2] = [0.5, 0.31];

/// The points found nearest to a sign change, on each side of it.
pub struct Bracket {
    pub before: Point,
    /// `None` if no point was found between the change and the far end, as at a corner.
    pub after: Option<Point>,
}

/// Bisection in pseudo-arclength between consecutive points `from` and `to` of a curve.
///
/// `has_changed` tells whether the test function's sign at a point differs from that at `from`, as
/// it must at `to`. Only signs are used, so a count of unstable eigenvalues serves as well as a
/// smooth function. If it gives `None`, or the corrector fails, the bracket so far is returned.
pub fn locate_sign_change<S: System>(
    system: &mut S,
    from: &Point,
    to: &Point,
    mut has_changed: impl FnMut(&mut S, &Point) -> Option<bool>,
) -> Bracket {
    let mut before = from.clone();
    let mut after = None;
    for _ in 0..MAX_BISECTIONS {
        let far_end = after.as_ref().unwrap_or(to);
        let width = before.distance_along_tangent(far_end);
        let is_tight = width < TOLERANCE && system.is_bracket_tight(&before, far_end);
        if is_tight || width < MIN_BRACKET {
            break;
        }
        let middle = SPLITS
            .into_iter()
            .find_map(|share| step(system, &before, share * width));
        let Some(middle) = middle else {
            break;
        };
        match has_changed(system, &middle) {
            Some(true) => after = Some(middle),
            Some(false) => before = middle,
            None => break,
        }
    }
    Bracket { before, after }
}
