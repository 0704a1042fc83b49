//! Reading and clicking a chart in two dimensions.

use super::point::Point;
use super::{Chart, Click, Frame, Shape, Trace, raster};
use crate::format;
use denguelab_core::rounded;
use denguelab_scenario::Link;

/// The pixels within which the pointer picks a point of a trace.
const PICKING_RADIUS: f64 = 24.0;

impl Chart {
    /// Applies a click at a point of the plane.
    pub fn click_at(&self, link: &mut Link, [x, y]: [f64; 2]) {
        let Some((click, y_range)) = self.click.as_ref().zip(self.y_range) else {
            return;
        };
        match click {
            Click::Set([(x_key, x_values), (y_key, y_values)]) => {
                let x_value = x_values[raster::bin(x, self.x_range, x_values.len())];
                let y_value = y_values[raster::bin(y, y_range, y_values.len())];
                if !x_value.is_finite() || !y_value.is_finite() {
                    return;
                }
                for (key, value) in [(x_key, x_value), (y_key, y_value)] {
                    if !key.is_empty() {
                        link.set(key, Some(&rounded(value, 4)));
                    }
                }
            }
            Click::Append(key, most) => {
                let new_point = format!("{}_{}", rounded(x, 3), rounded(y, 3));
                let mut points: Vec<&str> = link
                    .get(key)
                    .map_or_else(Vec::new, |list| list.split(';').collect());
                points.push(&new_point);
                let newest = &points[points.len().saturating_sub(*most)..];
                link.set(key, Some(&newest.join(";")));
            }
        }
    }

    /// What is at a point of the plane: where it is in pixels, a heading, and a line of text.
    pub fn read_plane(
        &self,
        frame: &Frame,
        (left, top): (f64, f64),
    ) -> ((f64, f64), String, String) {
        if let Some((trace, index)) = self.nearest_point(frame, Point::new(left, top)) {
            let x = trace.x[index];
            let y = trace.y[index];
            let reading = trace.readings.get(index).cloned();
            let heading = reading.unwrap_or_else(|| self.describe_point(x, y));
            return ((frame.x(x), frame.y(y)), heading, trace.label.clone());
        }
        let x = frame.value_at(left);
        let y = frame.height_at(top);
        let mut heading = String::new();
        let mut text = String::new();
        if let Some((raster, y_range)) = self.raster.as_ref().zip(self.y_range) {
            heading = raster.heading([x, y], [self.x_range, y_range]);
            text = raster.read(x, y, [self.x_range, y_range]);
        }
        if self.ticks.iter().all(Vec::is_empty) {
            heading = self.describe_point(x, y);
        }
        ((left, top), heading, text)
    }

    /// The trace, and the index in it, of the readable point that is nearest to the pointer.
    fn nearest_point(&self, frame: &Frame, pointer: Point) -> Option<(&Trace, usize)> {
        if self.raster.is_some() {
            return None;
        }
        let mut nearest = None;
        let mut least_distance = PICKING_RADIUS;
        let is_readable = |trace: &&Trace| !trace.label.is_empty() || !trace.readings.is_empty();
        for trace in self.traces.iter().filter(is_readable) {
            for index in 0..trace.x.len() {
                let point = frame.point(trace.x[index], trace.y[index]);
                // A horizontal bar is picked anywhere along its row.
                let dx = match trace.shape {
                    Shape::Rows(_) => 0.0,
                    _ => point.x - pointer.x,
                };
                let distance = dx.hypot(point.y - pointer.y);
                if distance < least_distance {
                    least_distance = distance;
                    nearest = Some((trace, index));
                }
            }
        }
        nearest
    }

    fn describe_point(&self, x: f64, y: f64) -> String {
        let y = format::number(y, 4);
        format!("{}, {} = {y}", self.horizontal.describe(x), self.y_name())
    }

    /// The name in brackets in the vertical title, or else the whole of it.
    fn y_name(&self) -> &str {
        self.y_title
            .rsplit_once('(')
            .and_then(|(_, rest)| rest.split_once(')'))
            .map_or(&self.y_title, |(name, _)| name)
    }
}
