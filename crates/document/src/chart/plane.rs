//! Reading and clicking a chart in two dimensions.

use super::{Chart, Click, Frame, Shape, Trace, raster};
use crate::format;
use denguelab_core::rounded;
use denguelab_scenario::Link;

impl Chart {
    /// Applies a click at a point of the plane.
    pub fn click_at(&self, link: &mut Link, point: [f64; 2]) {
        let Some((click, y_range)) = self.click.as_ref().zip(self.y_range) else {
            return;
        };
        let ranges = [self.x_range, y_range];
        match click {
            Click::Set(axes) => {
                let values = [0, 1].map(|axis| {
                    axes[axis].1[raster::part(point[axis], ranges[axis], axes[axis].1.len())]
                });
                if values.iter().all(|value| value.is_finite()) {
                    (0..2)
                        .filter(|&axis| !axes[axis].0.is_empty())
                        .for_each(|axis| link.set(&axes[axis].0, Some(&rounded(values[axis], 4))));
                }
            }
            Click::Append(key, most) => {
                let new = format!("{}_{}", rounded(point[0], 3), rounded(point[1], 3));
                let points: Vec<&str> = link
                    .get(key)
                    .into_iter()
                    .flat_map(|list| list.split(';'))
                    .chain([new.as_str()])
                    .collect();
                link.set(
                    key,
                    Some(&points[points.len().saturating_sub(*most)..].join(";")),
                );
            }
        }
    }

    /// What is at a point of the plane: where it is in pixels, a heading, and a line of text.
    pub fn read_plane(
        &self,
        frame: &Frame,
        (left, top): (f64, f64),
    ) -> ((f64, f64), String, String) {
        let heading = |x: f64, y: f64| {
            format!(
                "{}, {} = {}",
                self.horizontal.describe(x),
                self.y_name(),
                format::number(y, 4)
            )
        };
        let readable = self.traces.iter().filter(|trace| {
            self.raster.is_none() && (!trace.label.is_empty() || !trace.readings.is_empty())
        });
        let distance = |(trace, at): &(&Trace, usize)| {
            let across = if matches!(trace.shape, Shape::Rows(_)) {
                0.0
            } else {
                frame.x(trace.x[*at]) - left
            };
            across.hypot(frame.y(trace.y[*at]) - top)
        };
        let nearest = readable
            .flat_map(|trace| (0..trace.x.len()).map(move |at| (trace, at)))
            .filter(|point| distance(point) < 24.0)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)));
        match nearest {
            Some((trace, at)) => {
                let (x, y) = (trace.x[at], trace.y[at]);
                (
                    (frame.x(x), frame.y(y)),
                    trace
                        .readings
                        .get(at)
                        .cloned()
                        .unwrap_or_else(|| heading(x, y)),
                    trace.label.clone(),
                )
            }
            None => {
                let (x, y) = (frame.value_at(left), frame.height_at(top));
                let raster = self
                    .raster
                    .as_ref()
                    .zip(self.y_range.map(|y_range| [self.x_range, y_range]));
                let labelled = || {
                    raster
                        .map(|(raster, ranges)| raster.heading([x, y], ranges))
                        .unwrap_or_default()
                };
                (
                    (left, top),
                    if self.ticks.iter().all(Vec::is_empty) {
                        heading(x, y)
                    } else {
                        labelled()
                    },
                    raster
                        .map(|(raster, ranges)| raster.read(x, y, ranges))
                        .unwrap_or_default(),
                )
            }
        }
    }

    /// The name in brackets in the vertical title, or else the whole of it.
    fn y_name(&self) -> &str {
        self.y_title
            .rsplit_once('(')
            .and_then(|(_, rest)| rest.split_once(')'))
            .map_or(&self.y_title, |(name, _)| name)
    }
}
