//! Turns a long series into the few strokes that a chart can show.

use super::Frame;

pub type Point = (f64, f64);

/// Keeps the first, lowest, highest and last point of each column of pixels, so no peak is lost.
/// A point without a height is kept, as a gap.
pub fn thin(points: &[Point]) -> Vec<Point> {
    let same_column = |a: &Point, b: &Point| a.0.floor() == b.0.floor() && a.1.is_nan() == b.1.is_nan();
    let mut kept = Vec::new();
    for column in points.chunk_by(same_column) {
        let by_height = |a: &usize, b: &usize| column[*a].1.total_cmp(&column[*b].1);
        let (low, high) =
            ((0..column.len()).min_by(by_height).unwrap_or(0), (0..column.len()).max_by(by_height).unwrap_or(0));
        kept.extend([0, low.min(high), low.max(high), column.len() - 1].map(|place| column[place]));
    }
    kept.dedup();
    kept
}

/// The part of a segment that is inside the frame (Liang and Barsky 1984).
fn clip_segment(from: Point, to: Point, frame: &Frame) -> Option<(Point, Point)> {
    let (mut enter, mut leave) = (0.0f64, 1.0f64);
    for (start, end, low, high) in [(from.0, to.0, frame.left, frame.right), (from.1, to.1, frame.top, frame.bottom)] {
        if start.is_nan() || end.is_nan() || start.max(end) < low - 0.5 || start.min(end) > high + 0.5 {
            return None;
        }
        if start != end {
            let (a, b) = ((low - 0.5 - start) / (end - start), (high + 0.5 - start) / (end - start));
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        }
    }
    let at = |share: f64| {
        if share == 1.0 { to } else { (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1)) }
    };
    (enter <= leave).then(|| (at(enter), at(leave)))
}

/// The unbroken stretches of a line inside the frame. plotters would pin the rest to the edge.
pub fn clip(points: &[Point], frame: &Frame) -> Vec<Vec<Point>> {
    let mut stretches: Vec<Vec<Point>> = Vec::new();
    for (from, to) in points.windows(2).filter_map(|pair| clip_segment(pair[0], pair[1], frame)) {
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
        let mut points: Vec<Point> = (0..100_000).map(|i| (f64::from(i) / 1000.0, 50.0)).collect();
        (points[31_415].1, points[31_416].1) = (99.0, 1.0);
        let kept = thin(&points);
        assert!(kept.len() <= 400 && kept.contains(&points[31_415]) && kept.contains(&points[31_416]));
    }

    #[test]
    fn a_line_breaks_at_a_gap_and_where_it_leaves_the_frame() {
        let frame =
            Frame::new(&Chart::new(Horizontal::Time { years: false }, (0.0, 1.0), "", Vec::new()), 600.0, 300.0);
        let heights = [100.0, 100.0, f64::NAN, 100.0, 120.0, 9000.0, 9000.0, 100.0];
        let points: Vec<Point> = heights.iter().zip(0..).map(|(&y, i)| (100.0 + 10.0 * f64::from(i), y)).collect();
        let stretches = clip(&points, &frame);
        assert_eq!(stretches.iter().map(Vec::len).collect::<Vec<_>>(), [2, 3, 2]);
        assert!(stretches.iter().flatten().all(|point| point.1 < frame.bottom + 0.6));
    }
}
