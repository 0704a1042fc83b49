//! Keeps count of where a chart has ink, so that labels can be put where it has none.

use super::Frame;
use super::thin::Point;

/// The side of a cell, in pixels.
const CELL: f64 = 4.0;
/// What a cell under a label or a mark counts for, against 1 under a line.
const SOLID: u8 = 6;
const HALF_HEIGHT: f64 = 7.0;

pub struct Room<'a> {
    frame: &'a Frame,
    columns: usize,
    cells: Vec<u8>,
}

/// Half of the width that a text is likely to take.
pub fn half_width(text: &str) -> f64 {
    3.3 * text.chars().count() as f64 + 2.0
}

impl<'a> Room<'a> {
    pub fn new(frame: &'a Frame) -> Self {
        let [columns, rows] = [frame.right, frame.bottom].map(|end| (end / CELL) as usize + 2);
        Self {
            frame,
            columns,
            cells: vec![0; columns * rows],
        }
    }

    /// The cells that a box touches.
    fn under(
        &self,
        (x, y): Point,
        half_width: f64,
        half_height: f64,
    ) -> impl Iterator<Item = usize> + use<> {
        let cells = |middle: f64, half: f64, count: usize| {
            ((middle - half) / CELL) as usize..(((middle + half) / CELL) as usize + 1).min(count)
        };
        let (columns, across) = (self.columns, cells(x, half_width, self.columns));
        cells(y, half_height, self.cells.len() / columns)
            .flat_map(move |row| across.clone().map(move |at| row * columns + at))
    }

    /// The line must lie within the frame.
    pub fn take_line(&mut self, points: &[Point]) {
        for pair in points.windows(2) {
            let (across, down) = (pair[1].0 - pair[0].0, pair[1].1 - pair[0].1);
            let steps = (across.abs().max(down.abs()) / CELL).ceil().max(1.0);
            for share in (0..=steps as usize).map(|step| step as f64 / steps) {
                for cell in self.under(
                    (pair[0].0 + share * across, pair[0].1 + share * down),
                    0.0,
                    0.0,
                ) {
                    self.cells[cell] = self.cells[cell].max(1);
                }
            }
        }
    }

    pub fn take_box(&mut self, centre: Point, half_width: f64) {
        self.under(centre, half_width, HALF_HEIGHT)
            .for_each(|cell| self.cells[cell] = SOLID);
    }

    /// Takes the freest place for a label beside one of some points, each of which has a cost of its own. Gives its centre.
    pub fn place(&mut self, text: &str, anchors: &[(Point, f64)]) -> Option<Point> {
        let (
            half,
            &Frame {
                left,
                right,
                top,
                bottom,
                ..
            },
        ) = (half_width(text), self.frame);
        let side = half + 8.0;
        let near = [
            (side, -11.0),
            (0.0, -14.0),
            (-side, -11.0),
            (side, 0.0),
            (-side, 0.0),
            (side, 14.0),
            (-side, 14.0),
            (0.0, 15.0),
        ];
        let offsets = near
            .map(|offset| (offset, 0.0))
            .into_iter()
            .chain(near.map(|(x, y)| ((x, 2.4 * y), 12.0)));
        let candidates = offsets.flat_map(|((across, down), distance)| {
            anchors.iter().map(move |&((x, y), cost)| {
                let centre = (
                    (x + across).min(right + 8.0 - half).max(left + half),
                    y + down,
                );
                (
                    centre,
                    cost + distance + 0.2 * (centre.0 - x - across).abs(),
                )
            })
        });
        let cost = |&(centre, own): &(Point, f64)| {
            let ink: u32 = self
                .under(centre, half, HALF_HEIGHT)
                .map(|cell| u32::from(self.cells[cell]))
                .sum();
            own + 4.0 * f64::from(ink)
        };
        let fitting =
            candidates.filter(|(centre, _)| (top - 2.0..=bottom - HALF_HEIGHT).contains(&centre.1));
        let (centre, _) = fitting
            .map(|own| (own.0, cost(&own)))
            .min_by(|a, b| a.1.total_cmp(&b.1))?;
        self.take_box(centre, half);
        Some(centre)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chart::{Chart, Horizontal};

    #[test]
    fn labels_keep_off_lines_and_off_each_other() {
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
        let mut room = Room::new(&frame);
        // Two points make a line all the way across.
        room.take_line(&[(frame.left, 139.0), (frame.right, 139.0)]);
        let [first, second] =
            ["first", "second"].map(|text| room.place(text, &[((300.0, 150.0), 0.0)]).unwrap());
        assert!(
            [first, second]
                .iter()
                .all(|centre| (centre.1 - 139.0).abs() > HALF_HEIGHT),
            "{first:?} {second:?}"
        );
        let apart = half_width("first") + half_width("second");
        assert!(
            (first.0 - second.0).abs() >= apart || (first.1 - second.1).abs() >= 2.0 * HALF_HEIGHT
        );
    }
}
