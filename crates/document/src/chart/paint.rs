//! Paints a chart through plotters.

use super::painter::Painter;
use super::placement::half_width;
use super::point::Point;
use super::polyline::clip;
use super::{Chart, Frame, Ink, Shape, Stroke, Trace};
use denguelab_words::say;
use plotters::prelude::DrawingBackend;
use plotters::style::text_anchor::HPos;

/// The narrowest bar, in pixels.
const NARROWEST_BAR: f64 = 3.0;
/// The opacity of bars and dots.
const SOLID_OPACITY: f64 = 0.85;
/// With so many tinted spans, short ones are no longer darkened.
const MANY_SPANS: usize = 12;

/// Paints on a backend whose units are [`super::SUBPIXELS`] to a pixel. Gives `None` if the backend
/// fails.
pub fn paint<B: DrawingBackend>(
    backend: &mut B,
    chart: &Chart,
    frame: &Frame,
    dark: bool,
) -> Option<()> {
    let mut painter = Painter {
        backend,
        frame,
        dark,
    };
    if !frame.is_bare {
        painter.axes(chart)?;
        painter.axis_titles(chart)?;
    }
    for &(from, to) in &chart.spans {
        painter.tint(from, to, chart.spans.len() < MANY_SPANS)?;
    }
    let (behind, in_front): (Vec<&Trace>, Vec<&Trace>) = chart
        .traces
        .iter()
        .partition(|trace| trace.shape == Shape::FaintLine);
    for pair in in_front.windows(2) {
        if pair[0].shape == Shape::Band {
            painter.band(pair[0], pair[1])?;
        }
    }
    for trace in &in_front {
        painter.fill(trace)?;
    }
    for trace in behind.iter().chain(&in_front) {
        painter.outline(trace)?;
    }
    if let Some(level) = chart.level {
        let dashed = Stroke {
            ink: Ink::Muted,
            pattern: 1,
        };
        painter.line(&frame.line_across(frame.y(level)), dashed, 1.0, 1.0)?;
    }
    if !frame.is_bare {
        painter.annotate(chart)?;
    }
    Some(())
}

/// A line of one pixel is sharp in the middle of a pixel.
fn pixel_centre(position: f64) -> f64 {
    position.floor() + 0.5
}

impl<B: DrawingBackend> Painter<'_, B> {
    fn axes(&mut self, chart: &Chart) -> Option<()> {
        let frame = self.frame;
        for (value, label) in &frame.y_ticks {
            let y = pixel_centre(frame.y(*value));
            if chart.raster.is_none() {
                self.line(&frame.line_across(y), Stroke::solid(Ink::Grid), 1.0, 1.0)?;
            }
            self.text(
                label,
                Point::new(frame.left - 8.0, y),
                HPos::Right,
                Ink::Muted,
            )?;
        }
        let axis_stroke = Stroke::solid(Ink::Neutral);
        self.line(
            &frame.line_across(pixel_centre(frame.bottom)),
            axis_stroke,
            1.0,
            0.7,
        )?;
        for (value, label) in &frame.x_ticks {
            let x = pixel_centre(frame.x(*value));
            let tick = [
                Point::new(x, frame.bottom + 1.0),
                Point::new(x, frame.bottom + 5.0),
            ];
            self.line(&tick, axis_stroke, 1.0, 0.7)?;
            let label_x = x.min(frame.right + 14.0 - half_width(label));
            self.text(
                label,
                Point::new(label_x, frame.bottom + 15.0),
                HPos::Center,
                Ink::Muted,
            )?;
        }
        Some(())
    }

    fn axis_titles(&mut self, chart: &Chart) -> Option<()> {
        let frame = self.frame;
        let x_title = chart.horizontal.title();
        // A long title on a narrow chart takes the space under the vertical axis too.
        let middle = (0.5 * (frame.left + frame.right))
            .min(frame.right + 16.0 - 3.1 * x_title.chars().count() as f64)
            .max(0.5 * (frame.right + 18.0));
        self.text(
            x_title,
            Point::new(middle, frame.bottom + 33.0),
            HPos::Center,
            Ink::Muted,
        )?;
        let y_title = if chart.log {
            say!("{} (log scale)", chart.y_title)
        } else {
            chart.y_title.clone()
        };
        self.text(&y_title, Point::new(2.0, 8.0), HPos::Left, Ink::Muted)
    }

    /// A short arrow that is centred on a point.
    fn arrow(&mut self, centre: Point, towards: Point, stroke: Stroke) -> Option<()> {
        let length = (towards.x - centre.x).hypot(towards.y - centre.y);
        if !length.is_normal() || !self.frame.contains(centre) {
            return Some(());
        }
        let cosine = (towards.x - centre.x) / length;
        let sine = (towards.y - centre.y) / length;
        let rotated = |forward: f64, sideways: f64| Point {
            x: centre.x + forward * cosine - sideways * sine,
            y: centre.y + forward * sine + sideways * cosine,
        };
        let tip = rotated(6.0, 0.0);
        let path = [
            rotated(-6.0, 0.0),
            tip,
            rotated(2.0, 2.8),
            tip,
            rotated(2.0, -2.8),
        ];
        self.line(&path, stroke, 1.1, 0.9)
    }

    /// The width of a trace's bars in pixels, if it is drawn as bars.
    fn bar_width(&self, trace: &Trace) -> Option<f64> {
        let Shape::Bars(width) = trace.shape else {
            return None;
        };
        let pixels = self.frame.x(width) - self.frame.x(0.0);
        (pixels >= NARROWEST_BAR).then_some(pixels)
    }

    /// A span too short to see is drawn as a line, and a dark one if there are few.
    fn tint(&mut self, from: f64, to: f64, are_few: bool) -> Option<()> {
        let frame = self.frame;
        let start = frame.x(from);
        let is_short = frame.x(to) - start < 2.0;
        let end = frame.x(to).max(start + 2.0);
        let corners = [
            Point::new(start, frame.top),
            Point::new(end, frame.top),
            Point::new(end, frame.bottom),
            Point::new(start, frame.bottom),
        ];
        let is_in_view = end > frame.left && start < frame.right;
        let opacity = if is_short && are_few { 0.4 } else { 0.11 };
        self.polygon(
            if is_in_view { &corners } else { &[] },
            Ink::Neutral,
            opacity,
        )
    }

    fn band(&mut self, upper: &Trace, lower: &Trace) -> Option<()> {
        let mut outline = self.points(upper);
        outline.extend(self.points(lower).into_iter().rev());
        self.polygon(&outline, upper.stroke.ink, 0.2)
    }

    fn fill(&mut self, trace: &Trace) -> Option<()> {
        match (trace.shape, self.bar_width(trace)) {
            (_, Some(width)) => self.vertical_bars(trace, width),
            (Shape::Rows(thickness), _) => self.horizontal_bars(trace, thickness),
            (Shape::Area | Shape::Bars(_), _) => self.area(trace),
            _ => Some(()),
        }
    }

    fn bar(&mut self, corner: Point, opposite: Point, ink: Ink) -> Option<()> {
        self.rectangle(
            self.frame.clamp(corner),
            self.frame.clamp(opposite),
            ink,
            SOLID_OPACITY,
        )
    }

    fn vertical_bars(&mut self, trace: &Trace, width: f64) -> Option<()> {
        let zero = self.frame.y(0.0);
        let half = 0.5 * width - (0.1 * width).min(2.0);
        let in_view = self.frame.left - half..self.frame.right + half;
        for top in self.points(trace) {
            if !top.is_gap() && in_view.contains(&top.x) {
                self.bar(
                    Point::new(top.x - half, top.y),
                    Point::new(top.x + half, zero),
                    trace.stroke.ink,
                )?;
            }
        }
        Some(())
    }

    fn horizontal_bars(&mut self, trace: &Trace, thickness: f64) -> Option<()> {
        let zero = self.frame.x(0.0);
        let half = 0.5 * (self.frame.y(0.0) - self.frame.y(thickness)).abs();
        for end in self.points(trace) {
            if !end.x.is_nan() {
                self.bar(
                    Point::new(zero, end.y - half),
                    Point::new(end.x, end.y + half),
                    trace.stroke.ink,
                )?;
            }
        }
        Some(())
    }

    fn area(&mut self, trace: &Trace) -> Option<()> {
        let zero = self.frame.y(0.0);
        for stretch in self.points(trace).split(|point| point.is_gap()) {
            if let [first, .., last] = stretch {
                let base = [Point::new(last.x, zero), Point::new(first.x, zero)];
                self.polygon(&[stretch, &base].concat(), trace.stroke.ink, 0.14)?;
            }
        }
        Some(())
    }

    fn outline(&mut self, trace: &Trace) -> Option<()> {
        match trace.shape {
            _ if self.bar_width(trace).is_some() => Some(()),
            Shape::Rows(_) | Shape::Band | Shape::Edge => Some(()),
            Shape::Mask => {
                self.polygon(&self.points(trace), Ink::Paper, 0.6)?;
                self.clipped_line(trace, 1.0, 0.8)
            }
            Shape::PhaseArrows => self.phase_arrows(trace),
            Shape::Arrows => self.arrows(trace),
            Shape::Dots(radius) => self.dots(trace, radius),
            Shape::Contour => self.clipped_line(trace, 1.4, 1.0),
            Shape::Path => self.clipped_line(trace, 2.25, 1.0),
            Shape::FaintLine => self.clipped_line(trace, 1.5, 0.7),
            Shape::SampleLine => self.clipped_line(trace, 0.75, 0.4),
            _ if trace.stroke.ink == Ink::Neutral => self.clipped_line(trace, 1.25, 1.0),
            _ => self.clipped_line(trace, 2.25, 1.0),
        }
    }

    fn clipped_line(&mut self, trace: &Trace, width: f64, opacity: f64) -> Option<()> {
        let width = if self.frame.is_bare {
            0.7 * width
        } else {
            width
        };
        for stretch in clip(&self.points(trace), self.frame) {
            self.line(&stretch, trace.stroke, width, opacity)?;
        }
        Some(())
    }

    fn arrows(&mut self, trace: &Trace) -> Option<()> {
        for pair in self.points(trace).chunks_exact(2) {
            self.arrow(pair[0], pair[1], trace.stroke)?;
        }
        Some(())
    }

    /// An arrow that would touch the last one in its row is left out.
    fn phase_arrows(&mut self, trace: &Trace) -> Option<()> {
        let mut last_drawn: Option<Point> = None;
        for (index, point) in self.points(trace).into_iter().enumerate().step_by(2) {
            if last_drawn.is_none_or(|last| point.y != last.y || point.x - last.x > 15.0) {
                let towards =
                    Point::new(point.x + trace.x[index + 1], point.y - trace.y[index + 1]);
                self.arrow(point, towards, trace.stroke)?;
                last_drawn = Some(point);
            }
        }
        Some(())
    }

    fn dots(&mut self, trace: &Trace, radius: f64) -> Option<()> {
        for point in self.points(trace) {
            if self.frame.contains(point) {
                self.circle(point, radius, trace.stroke.ink, SOLID_OPACITY)?;
            }
        }
        Some(())
    }
}
