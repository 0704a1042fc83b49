//! Turns a long series into the few strokes that a chart can show.

use super::Frame;

pub type Point = (f64, f64);

/// The pixels by which a point that is left out may lie off the line, and how many in a row may go, so that this cannot add up.
const STRAY: f64 = 0.08;
const MOST_LEFT_OUT: u32 = 8;

/// Keeps the first, lowest, highest and last point of each column of pixels, so no peak is lost.
/// A point without a height is kept, as a gap.
pub fn thin(points: &[Point]) -> Vec<Point> {
    let same_column =
        |a: &Point, b: &Point| a.0.floor() == b.0.floor() && a.1.is_nan() == b.1.is_nan();
    let mut kept = Vec::new();
    for column in points.chunk_by(same_column) {
        let by_height = |a: &usize, b: &usize| column[*a].1.total_cmp(&column[*b].1);
        let (low, high) = (
            (0..column.len()).min_by(by_height).unwrap_or(0),
            (0..column.len()).max_by(by_height).unwrap_or(0),
        );
        kept.extend([0, low.min(high), low.max(high), column.len() - 1].map(|place| column[place]));
    }
    kept.dedup();
    kept
}

/// Leaves out the points that the line would pass through anyway, since each join is slow to paint. A turn up or down stays.
pub fn straightened(points: &[Point]) -> Vec<Point> {
    let (mut kept, mut left_out) = (Vec::<Point>::with_capacity(points.len()), 0);
    for (place, &(x, y)) in points.iter().enumerate() {
        let is_idle = kept
            .last()
            .zip(points.get(place + 1))
            .is_some_and(|(from, to)| {
                let (across, up) = (to.0 - from.0, to.1 - from.1);
                let area = (x - from.0) * up - (y - from.1) * across;
                let goes_on = (y - from.1) * (to.1 - y) >= 0.0 && (x - from.0) * (to.0 - x) >= 0.0;
                goes_on && area * area < STRAY * STRAY * (across * across + up * up)
            });
        left_out = if is_idle && left_out < MOST_LEFT_OUT {
            left_out + 1
        } else {
            0
        };
        if left_out == 0 {
            kept.push((x, y));
        }
    }
    kept
}

/// The part of a segment that is inside the frame (Liang and Barsky 1984).
fn clip_segment(from: Point, to: Point, frame: &Frame) -> Option<(Point, Point)> {
    let (mut enter, mut leave) = (0.0f64, 1.0f64);
    for (start, end, low, high) in [
        (from.0, to.0, frame.left, frame.right),
        (from.1, to.1, frame.top, frame.bottom),
    ] {
        if start.is_nan()
            || end.is_nan()
            || start.max(end) < low - 0.5
            || start.min(end) > high + 0.5
        {
            return None;
        }
        if start != end {
            let (a, b) = (
                (low - 0.5 - start) / (end - start),
                (high + 0.5 - start) / (end - start),
            );
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        }
    }
    let at = |share: f64| {
        if share == 1.0 {
            to
        } else {
            (
                from.0 + share * (to.0 - from.0),
                from.1 + share * (to.1 - from.1),
            )
        }
    };
    (enter <= leave).then(|| (at(enter), at(leave)))
}

/// The unbroken stretches of a line inside the frame. plotters would pin the rest to the edge.
pub fn clip(points: &[Point], frame: &Frame) -> Vec<Vec<Point>> {
    let mut stretches: Vec<Vec<Point>> = Vec::new();
    for (from, to) in points
        .windows(2)
        .filter_map(|pair| clip_segment(pair[0], pair[1], frame))
    {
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
    fn thinning_keeps_a_lone_peak_and_a_lone_trough() {
        let mut points: Vec<Point> = (0..100_000)
            .map(|i| (f64::from(i) / 1000.0, 50.0))
            .collect();
        (points[31_415].1, points[31_416].1) = (99.0, 1.0);
        let kept = straightened(&thin(&points));
        assert!(
            kept.len() <= 400 && kept.contains(&points[31_415]) && kept.contains(&points[31_416])
        );
    }

    #[test]
    fn a_smooth_curve_loses_most_of_its_points_and_none_of_its_shape() {
        let points: Vec<Point> = (0..800)
            .map(f64::from)
            .map(|x| (x, 150.0 + 100.0 * (x / 60.0).sin()))
            .collect();
        let kept = straightened(&points);
        assert!(kept.len() < 300 && kept.ends_with(&points[799..]));
        for pair in kept.windows(2) {
            let [(x0, y0), (x1, y1)] = [pair[0], pair[1]];
            for (x, y) in &points[x0 as usize..x1 as usize] {
                assert!(
                    ((x - x0) * (y1 - y0) - (y - y0) * (x1 - x0)).abs()
                        < 0.25 * (x1 - x0).hypot(y1 - y0)
                );
            }
        }
    }

    #[test]
    fn a_line_breaks_at_a_gap_and_where_it_leaves_the_frame() {
        let frame = Frame::new(
            &Chart::new(
                Horizontal::Time { years: false },
                (0.0, 1.0),
                "",
                Vec::new(),
            ),
            600.0,
            300.0,
        );
        let heights = [100.0, 100.0, f64::NAN, 100.0, 120.0, 9000.0, 9000.0, 100.0];
        let points: Vec<Point> = heights
            .iter()
            .zip(0..)
            .map(|(&y, i)| (100.0 + 10.0 * f64::from(i), y))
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
                .all(|point| point.1 < frame.bottom + 0.6)
        );
    }
}
