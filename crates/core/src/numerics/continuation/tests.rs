//! Curves whose shapes are known exactly. None is a branch of a model's equilibria.

use super::vector::{add_scaled, unit_vector};
use super::*;

/// x² + p² = 1, in the unknowns (x, p). It folds at p = ±1.
struct Circle;

impl System for Circle {
    fn evaluate(&mut self, unknowns: &[f64], jacobian: &mut Matrix) -> Option<Vec<f64>> {
        let &[x, p] = unknowns else { return None };
        jacobian.row_mut(0).copy_from_slice(&[2.0 * x, 2.0 * p]);
        Some(vec![x * x + p * p - 1.0])
    }
}

/// The folds of x³ − bx + a, in the unknowns (x, a, b). They lie on 27a² = 4b³, which has a cusp
/// at the origin.
struct CuspFolds;

impl System for CuspFolds {
    fn evaluate(&mut self, unknowns: &[f64], jacobian: &mut Matrix) -> Option<Vec<f64>> {
        let &[x, a, b] = unknowns else { return None };
        let derivative = 3.0 * x * x - b;
        jacobian.row_mut(0).copy_from_slice(&[derivative, 1.0, -x]);
        jacobian.row_mut(1).copy_from_slice(&[6.0 * x, 0.0, -1.0]);
        Some(vec![x.powi(3) - b * x + a, derivative])
    }

    fn parameter_range(&self) -> RangeInclusive<f64> {
        -1.0..=3.0
    }
}

/// p = 2|x|, whose tangent turns by more than a right angle at the origin.
struct Wedge;

impl System for Wedge {
    fn evaluate(&mut self, unknowns: &[f64], jacobian: &mut Matrix) -> Option<Vec<f64>> {
        let &[x, p] = unknowns else { return None };
        jacobian
            .row_mut(0)
            .copy_from_slice(&[2.0 * x.signum(), -1.0]);
        Some(vec![2.0 * x.abs() - p])
    }

    fn should_stop(&self, point: &Point) -> bool {
        point.unknowns[0] > 1.0
    }
}

/// x(x − p) = 0: two lines that cross at the origin. It is undefined above p = 1.
struct CrossingLines;

impl System for CrossingLines {
    fn evaluate(&mut self, unknowns: &[f64], jacobian: &mut Matrix) -> Option<Vec<f64>> {
        let &[x, p] = unknowns else { return None };
        jacobian.row_mut(0).copy_from_slice(&[2.0 * x - p, -x]);
        (p <= 1.0).then(|| vec![x * (x - p)])
    }
}

/// The point near `guess` with the same parameter, facing higher parameters.
fn start_near(system: &mut dyn System, guess: &[f64]) -> Point {
    let parameter_axis = unit_vector(guess.len(), guess.len() - 1);
    correct(system, guess.to_vec(), &parameter_axis, 20).unwrap()
}

/// The zeros of a test function along some points of a curve.
fn zeros(
    system: &mut impl System,
    points: &[Point],
    test_function: fn(&Point) -> f64,
) -> Vec<Point> {
    let mut found = Vec::new();
    for pair in points.windows(2) {
        let starts_positive = test_function(&pair[0]) > 0.0;
        let has_changed = |point: &Point| (test_function(point) > 0.0) != starts_positive;
        if has_changed(&pair[1]) {
            let bracket = locate_sign_change(system, &pair[0], &pair[1], |_, point| {
                Some(has_changed(point))
            });
            assert!(!has_changed(&bracket.before));
            assert!(bracket.after.as_ref().is_none_or(has_changed));
            found.push(bracket.before);
        }
    }
    found
}

#[track_caller]
fn assert_near(point: &Point, expected: &[f64], tolerance: f64) {
    let error = vector::max_norm(&vector::difference(&point.unknowns, expected));
    assert!(error < tolerance, "{point:?} is not {expected:?}");
}

#[test]
fn the_corrector_stays_in_its_hyperplane_and_gives_the_unit_tangent() {
    let point = start_near(&mut Circle, &[3.0, 0.6]);
    assert_near(&point, &[0.8, 0.6], 1e-12);
    assert!((point.tangent[0] + 0.6).abs() < 1e-6);
    assert!((point.tangent[1] - 0.8).abs() < 1e-6);
}

#[test]
fn the_corrector_fails_where_the_hyperplane_misses_the_curve() {
    assert!(correct(&mut Circle, vec![1.0, 1.5], &[0.0, 1.0], 50).is_none());
}

#[test]
fn a_circle_is_followed_through_both_folds_and_closes() {
    let start = start_near(&mut Circle, &[1.0, 0.2]);
    let Trace { points, end } = trace(&mut Circle, &start);
    assert_eq!(end, End::Closed);
    assert_eq!(points.last().unwrap().unknowns, start.unknowns);
    for point in &points {
        assert!((vector::euclidean_norm(&point.unknowns) - 1.0).abs() < 1e-12);
    }

    let folds = zeros(&mut Circle, &points, Point::parameter_rate);
    assert_eq!(folds.len(), 2);
    assert_near(&folds[0], &[0.0, 1.0], 1e-6);
    assert_near(&folds[1], &[0.0, -1.0], 1e-6);
}

#[test]
fn a_fold_curve_is_followed_through_its_cusp_to_the_boundary() {
    let start = start_near(&mut CuspFolds, &[0.8, 1.0, 2.0]).reversed();
    let Trace { points, end } = trace(&mut CuspFolds, &start);
    assert_eq!(end, End::Boundary);
    assert_near(points.last().unwrap(), &[-1.0, -2.0, 3.0], 1e-9);
    for point in &points {
        let a = point.unknowns[1];
        let b = point.unknowns[2];
        assert!((27.0 * a * a - 4.0 * b.powi(3)).abs() < 1e-9);
    }

    // At the cusp the second derivative, 6x, vanishes too.
    let cusps = zeros(&mut CuspFolds, &points, |point| 6.0 * point.unknowns[0]);
    assert_eq!(cusps.len(), 1);
    assert_near(&cusps[0], &[0.0, 0.0, 0.0], 1e-6);
}

#[test]
fn a_sharp_corner_is_turned_and_the_system_can_stop_the_trace() {
    let start = start_near(&mut Wedge, &[-1.0, 2.0]).reversed();
    let Trace { points, end } = trace(&mut Wedge, &start);
    assert_eq!(end, End::Stopped);
    assert!(points.is_sorted_by_key(|point| point.unknowns[0]));
    assert!(points.iter().any(|point| point.parameter() < 1e-6));
}

#[test]
fn a_trace_reports_where_the_equations_end_and_when_they_never_do() {
    let start = start_near(&mut CrossingLines, &[0.0, 0.5]);
    let upward = trace(&mut CrossingLines, &start);
    assert_eq!(upward.end, End::NoConvergence);
    assert_near(upward.points.last().unwrap(), &[0.0, 1.0], 1e-6);

    let start = start_near(&mut CrossingLines, &[0.0, -0.5]).reversed();
    assert_eq!(trace(&mut CrossingLines, &start).end, End::TooManyPoints);
}

#[test]
fn a_branch_point_leads_to_the_crossing_branch() {
    let known_tangent = [0.0, 1.0];
    assert!(crossing_direction(&mut CrossingLines, &[0.0, 0.5], &known_tangent).is_none());

    let origin = [0.0, 0.0];
    let direction = crossing_direction(&mut CrossingLines, &origin, &known_tangent).unwrap();
    let guess = add_scaled(&origin, &direction, 0.1);
    let point = correct(&mut CrossingLines, guess, &direction, 20).unwrap();
    assert_near(&point, &[0.1, 0.1], 1e-9);
}
