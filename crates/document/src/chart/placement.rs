//! Greedy placement of labels, on a grid that records where a chart has ink.

use super::Frame;
use super::point::Point;

/// The side of a cell, in pixels.
const CELL: f64 = 4.0;
/// What a cell under a label or a mark counts for, against 1 under a line.
const SOLID: u8 = 6;
/// What it costs to cover any ink, which is more than any distance does.
const CROSSING_COST: f64 = 100.0;
/// Half the height of a label, in pixels.
pub const HALF_HEIGHT: f64 = 7.0;

/// A point that a label may stand beside, or stand on, with a cost for choosing it.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub point: Point,
    pub cost: f64,
}

pub struct OccupancyGrid<'a> {
    frame: &'a Frame,
    columns: usize,
    cells: Vec<u8>,
}

/// Half of the width that a text is likely to take.
pub fn half_width(text: &str) -> f64 {
    3.5 * text.chars().count() as f64 + 2.0
}

impl<'a> OccupancyGrid<'a> {
    pub fn new(frame: &'a Frame) -> Self {
        let columns = (frame.right / CELL) as usize + 2;
        let rows = (frame.bottom / CELL) as usize + 2;
        Self {
            frame,
            columns,
            cells: vec![0; columns * rows],
        }
    }

    /// The cells that a box touches.
    fn cells_under(
        &self,
        centre: Point,
        half_width: f64,
        half_height: f64,
    ) -> impl Iterator<Item = usize> + use<> {
        let range = |middle: f64, half: f64, count: usize| {
            let first = ((middle - half) / CELL) as usize;
            let last = ((middle + half) / CELL) as usize;
            first..(last + 1).min(count)
        };
        let width = self.columns;
        let columns = range(centre.x, half_width, width);
        let rows = range(centre.y, half_height, self.cells.len() / width);
        rows.flat_map(move |row| columns.clone().map(move |column| row * width + column))
    }

    /// The line must lie within the frame.
    pub fn add_line(&mut self, points: &[Point]) {
        for (from, to) in points.iter().zip(points.iter().skip(1)) {
            let length = (to.x - from.x).abs().max((to.y - from.y).abs());
            let steps = (length / CELL).ceil().max(1.0);
            for step in 0..=steps as usize {
                let point = from.towards(*to, step as f64 / steps);
                for cell in self.cells_under(point, 0.0, 0.0) {
                    self.cells[cell] = self.cells[cell].max(1);
                }
            }
        }
    }

    pub fn add_box(&mut self, centre: Point, half_width: f64) {
        for cell in self.cells_under(centre, half_width, HALF_HEIGHT) {
            self.cells[cell] = SOLID;
        }
    }

    /// Puts a label beside one of some anchors, where it costs least, and gives its centre.
    pub fn add_label(&mut self, text: &str, anchors: &[Candidate]) -> Option<Point> {
        let half_width = half_width(text);
        let allowed_heights = self.frame.top - 2.0..=self.frame.bottom - HALF_HEIGHT;
        let mut candidates = self.centres_beside(anchors, half_width);
        candidates.retain(|candidate| allowed_heights.contains(&candidate.point.y));
        for candidate in &mut candidates {
            let covered = self.cells_under(candidate.point, half_width, HALF_HEIGHT);
            let ink: u32 = covered.map(|cell| u32::from(self.cells[cell])).sum();
            if ink > 0 {
                candidate.cost += CROSSING_COST + 4.0 * f64::from(ink);
            }
        }
        let best = candidates
            .into_iter()
            .min_by(|a, b| a.cost.total_cmp(&b.cost))?;
        self.add_box(best.point, half_width);
        Some(best.point)
    }

    /// Eight near each anchor, the best first, and then more further above and below.
    fn centres_beside(&self, anchors: &[Candidate], half_width: f64) -> Vec<Candidate> {
        let side = half_width + 8.0;
        let offsets = [
            [side, -11.0],
            [0.0, -14.0],
            [-side, -11.0],
            [side, 0.0],
            [-side, 0.0],
            [side, 14.0],
            [-side, 14.0],
            [0.0, 15.0],
        ];
        let leftmost = self.frame.left + half_width;
        let rightmost = self.frame.right + 8.0 - half_width;
        let mut centres = Vec::new();
        for [stretch, cost_of_distance] in [[1.0, 0.0], [2.4, 12.0], [3.8, 30.0]] {
            for [dx, dy] in offsets {
                for anchor in anchors {
                    let x = (anchor.point.x + dx).min(rightmost).max(leftmost);
                    let cost_of_shift = 0.2 * (x - anchor.point.x - dx).abs();
                    centres.push(Candidate {
                        point: Point::new(x, anchor.point.y + stretch * dy),
                        cost: anchor.cost + cost_of_distance + cost_of_shift,
                    });
                }
            }
        }
        centres
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chart::{Chart, Horizontal};

    #[test]
    fn labels_keep_off_lines_and_off_each_other() {
        let chart = Chart::new(
            Horizontal::Time { years: false },
            (0.0, 1.0),
            "",
            Vec::new(),
        );
        let frame = Frame::new(&chart, 600.0, 300.0);
        let mut grid = OccupancyGrid::new(&frame);
        grid.add_line(&frame.line_across(139.0));
        let anchor = Candidate {
            point: Point::new(300.0, 150.0),
            cost: 0.0,
        };
        let first = grid.add_label("first", &[anchor]).unwrap();
        let second = grid.add_label("second", &[anchor]).unwrap();
        for centre in [first, second] {
            assert!((centre.y - 139.0).abs() > HALF_HEIGHT, "{centre:?}");
        }
        let are_side_by_side =
            (first.x - second.x).abs() >= half_width("first") + half_width("second");
        assert!(are_side_by_side || (first.y - second.y).abs() >= 2.0 * HALF_HEIGHT);
    }
}
