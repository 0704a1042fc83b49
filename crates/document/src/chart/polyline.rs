//! Turns a long series into the few segments that a chart can show.

use super::Frame;
use super::point::Point;

/// The pixels by which a point that is left out may lie off the line.
const TOLERANCE: f64 = 0.08;
/// How many points in a row may be left out, so that those errors cannot add up.
const MOST_LEFT_OUT: u32 = 8;

/// M4 aggregation (Jugel et al. 2014): keeps the first, lowest, highest and last point of each column
/// of pixels, so no peak is lost. A gap is kept.
pub fn downsampled(points: &[Point]) -> Vec<Point> {
    let is_same_column =
        |a: &Point, b: &Point| a.x.floor() == b.x.floor() && a.is_gap() == b.is_gap();
    let mut kept = Vec::new();
    for column in points.chunk_by(is_same_column) {
        let by_height = |&a: &usize, &b: &usize| column[a].y.total_cmp(&column[b].y);
        let lowest = (0..column.len()).min_by(by_height).unwrap_or(0);
        let highest = (0..column.len()).max_by(by_height).unwrap_or(0);
        let indices = [
            0,
            lowest.min(highest),
            lowest.max(highest),
            column.len() - 1,
        ];
        kept.extend(indices.map(|index| column[index]));
    }
    kept.dedup();
    kept
}

/// Leaves out the points that the line would pass through anyway, since each join is slow to paint.
pub fn simplified(points: &[Point]) -> Vec<Point> {
    let mut kept: Vec<Point> = Vec::with_capacity(points.len());
    let mut left_out = 0;
    for (index, &point) in points.iter().enumerate() {
        if left_out < MOST_LEFT_OUT
            && let Some(&previous) = kept.last()
            && let Some(&next) = points.get(index + 1)
            && lies_between(point, previous, next)
        {
            left_out += 1;
        } else {
            left_out = 0;
            kept.push(point);
        }
    }
    kept
}

/// Whether a point is on a segment, to within the tolerance, and is no turning point.
fn lies_between(point: Point, from: Point, to: Point) -> bool {
    let dx = to.x - from.x;
    let dy = to.y - from.y;
    let cross_product = (point.x - from.x) * dy - (point.y - from.y) * dx;
    let is_monotone = (point.y - from.y) * (to.y - point.y) >= 0.0
        && (point.x - from.x) * (to.x - point.x) >= 0.0;
    is_monotone && cross_product * cross_product < TOLERANCE * TOLERANCE * (dx * dx + dy * dy)
}

/// The part of a segment that is inside the frame (Liang and Barsky 1984).
fn clip_segment(from: Point, to: Point, frame: &Frame) -> Option<[Point; 2]> {
    // The shares of the segment at which it enters the frame and leaves it.
    let mut enter = 0.0_f64;
    let mut leave = 1.0_f64;
    for [start, end, low, high] in [
        [from.x, to.x, frame.left - 0.5, frame.right + 0.5],
        [from.y, to.y, frame.top - 0.5, frame.bottom + 0.5],
    ] {
        if start.is_nan() || end.is_nan() || start.max(end) < low || start.min(end) > high {
            return None;
        }
        if start != end {
            let at_low = (low - start) / (end - start);
            let at_high = (high - start) / (end - start);
            enter = enter.max(at_low.min(at_high));
            leave = leave.min(at_low.max(at_high));
        }
    }
    // The end must be exact, so that the next segment is seen to join it.
    let point_at = |share: f64| {
        if share == 1.0 {
            to
        } else {
            from.towards(to, share)
        }
    };
    (enter <= leave).then(|| [point_at(enter), point_at(leave)])
}

/// The unbroken stretches of a line inside the frame. plotters would pin the rest to the edge.
pub fn clip(points: &[Point], frame: &Frame) -> Vec<Vec<Point>> {
    let mut stretches: Vec<Vec<Point>> = Vec::new();
    for pair in points.windows(2) {
        let Some([from, to]) = clip_segment(pair[0], pair[1], frame) else {
            continue;
        };
        match stretches.last_mut() {
            Some(stretch) if stretch.last() == Some(&from) => stretch.push(to),
            _ => stretches.push(vec![from, to]),
        }
    }
    stretches
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chart::{Chart, Horizontal};

    #[test]
    fn downsampling_keeps_a_lone_peak_and_a_lone_trough() {
        let mut points: Vec<Point> = (0..100_000)
            .map(|index| Point::new(f64::from(index) / 1000.0, 50.0))
            .collect();
        points[31_415].y = 99.0;
        points[31_416].y = 1.0;
        let kept = simplified(&downsampled(&points));
        assert!(kept.len() <= 400);
        assert!(kept.contains(&points[31_415]) && kept.contains(&points[31_416]));
    }

    #[test]
    fn a_smooth_curve_loses_most_of_its_points_and_none_of_its_shape() {
        let points: Vec<Point> = (0..800)
            .map(f64::from)
            .map(|x| Point::new(x, 150.0 + 100.0 * (x / 60.0).sin()))
            .collect();
        let kept = simplified(&points);
        assert!(kept.len() < 300 && kept.ends_with(&points[799..]));
        for (from, to) in kept.iter().zip(&kept[1..]) {
            let dx = to.x - from.x;
            let dy = to.y - from.y;
            for point in &points[from.x as usize..to.x as usize] {
                let cross_product = (point.x - from.x) * dy - (point.y - from.y) * dx;
                assert!(cross_product.abs() < 0.25 * dx.hypot(dy));
            }
        }
    }

    #[test]
    fn a_line_breaks_at_a_gap_and_where_it_leaves_the_frame() {
        let chart = Chart::new(
            Horizontal::Time { years: false },
            (0.0, 1.0),
            "",
            Vec::new(),
        );
        let frame = Frame::new(&chart, 600.0, 300.0);
        let heights = [100.0, 100.0, f64::NAN, 100.0, 120.0, 9000.0, 9000.0, 100.0];
        let points: Vec<Point> = heights
            .iter()
            .zip(0..)
            .map(|(&y, index)| Point::new(100.0 + 10.0 * f64::from(index), y))
            .collect();
        let stretches = clip(&points, &frame);
        assert_eq!(
            stretches.iter().map(Vec::len).collect::<Vec<_>>(),
            [2, 3, 2]
        );
        assert!(
            stretches
                .iter()
                .flatten()
                .all(|point| point.y < frame.bottom + 0.6)
        );
    }
}
