//! Paints a chart through plotters.

use super::pen::{Painter, place, units};
use super::thin::{Point, clip};
use super::{Chart, Frame, Ink, Shape, Stroke, Trace};
use denguelab_words::tr;
use plotters::prelude::{Color, DrawingBackend};
use plotters::style::text_anchor::HPos;

/// The narrowest bar, in pixels.
const NARROWEST_BAR: f64 = 3.0;

/// Paints on a backend whose units are [`super::SUBPIXELS`] to a pixel. Gives `None` if the backend fails.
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
    }
    chart
        .spans
        .iter()
        .try_for_each(|&span| painter.tint(span, chart.spans.len() < 12))?;
    let (ghosts, others): (Vec<&Trace>, Vec<&Trace>) = chart
        .traces
        .iter()
        .partition(|trace| trace.shape == Shape::Ghost);
    others
        .windows(2)
        .filter(|pair| pair[0].shape == Shape::Band)
        .try_for_each(|pair| painter.band(pair[0], pair[1]))?;
    others.iter().try_for_each(|trace| painter.fill(trace))?;
    ghosts
        .iter()
        .chain(&others)
        .try_for_each(|trace| painter.outline(trace))?;
    if let Some(y) = chart.level.map(|level| frame.y(level)) {
        painter.line(
            &[(frame.left, y), (frame.right, y)],
            Stroke {
                ink: Ink::Muted,
                pattern: 1,
            },
            1.0,
            1.0,
        )?;
    }
    if frame.is_bare {
        Some(())
    } else {
        painter.annotate(chart)
    }
}

impl<B: DrawingBackend> Painter<'_, B> {
    fn axes(&mut self, chart: &Chart) -> Option<()> {
        let Frame {
            left,
            right,
            bottom,
            ..
        } = *self.frame;
        // Hairlines are sharp in the middle of a pixel.
        let crisp = |position: f64| position.floor() + 0.5;
        for (value, label) in &self.frame.y_ticks {
            let y = crisp(self.frame.y(*value));
            if chart.raster.is_none() {
                self.line(&[(left, y), (right, y)], Stroke::solid(Ink::Grid), 1.0, 1.0)?;
            }
            self.text(label, (left - 8.0, y), HPos::Right, Ink::Muted)?;
        }
        self.line(
            &[(left, crisp(bottom)), (right, crisp(bottom))],
            Stroke::solid(Ink::Neutral),
            1.0,
            0.7,
        )?;
        for (value, label) in &self.frame.x_ticks {
            let x = crisp(self.frame.x(*value));
            self.line(
                &[(x, bottom + 1.0), (x, bottom + 5.0)],
                Stroke::solid(Ink::Neutral),
                1.0,
                0.7,
            )?;
            self.text(
                label,
                (
                    x.min(right + 14.0 - super::room::half_width(label)),
                    bottom + 15.0,
                ),
                HPos::Center,
                Ink::Muted,
            )?;
        }
        // A long title on a narrow chart takes the room under the vertical axis too.
        let middle = (0.5 * (left + right))
            .min(right + 16.0 - 3.1 * chart.horizontal.title().chars().count() as f64)
            .max(0.5 * (right + 18.0));
        self.text(
            chart.horizontal.title(),
            (middle, bottom + 33.0),
            HPos::Center,
            Ink::Muted,
        )?;
        let y_title = format!(
            "{}{}",
            chart.y_title,
            if chart.log { tr!(" (log scale)") } else { "" }
        );
        self.text(&y_title, (2.0, 8.0), HPos::Left, Ink::Muted)
    }

    fn arrow(&mut self, from: Point, towards: Point, stroke: Stroke) -> Option<()> {
        let length = (towards.0 - from.0).hypot(towards.1 - from.1);
        let (along, down) = ((towards.0 - from.0) / length, (towards.1 - from.1) / length);
        let at = |forward: f64, sideways: f64| {
            (
                from.0 + forward * along - sideways * down,
                from.1 + forward * down + sideways * along,
            )
        };
        if length.is_normal() && self.frame.holds(from) {
            self.line(
                &[
                    at(-6.0, 0.0),
                    at(6.0, 0.0),
                    at(2.0, 2.8),
                    at(6.0, 0.0),
                    at(2.0, -2.8),
                ],
                stroke,
                1.1,
                0.9,
            )?;
        }
        Some(())
    }

    /// The width of a trace's bars in pixels, if it is drawn as bars.
    fn bar_width(&self, trace: &Trace) -> Option<f64> {
        let Shape::Bars(width) = trace.shape else {
            return None;
        };
        Some(self.frame.x(width) - self.frame.x(0.0)).filter(|&pixels| pixels >= NARROWEST_BAR)
    }

    /// A span too short to see is a line.
    fn tint(&mut self, (from, to): (f64, f64), is_rare: bool) -> Option<()> {
        let Frame {
            left,
            right,
            top,
            bottom,
            ..
        } = *self.frame;
        let (start, end) = (self.frame.x(from), self.frame.x(to));
        let (is_short, end) = (end - start < 2.0 && is_rare, end.max(start + 2.0));
        let corners = [(start, top), (end, top), (end, bottom), (start, bottom)].into_iter();
        self.polygon(
            corners.filter(|_| end > left && start < right),
            Ink::Neutral,
            if is_short { 0.4 } else { 0.11 },
        )
    }

    fn band(&mut self, upper: &Trace, lower: &Trace) -> Option<()> {
        self.polygon(
            self.points(upper)
                .into_iter()
                .chain(self.points(lower).into_iter().rev()),
            upper.stroke.ink,
            0.2,
        )
    }

    fn fill(&mut self, trace: &Trace) -> Option<()> {
        if !matches!(trace.shape, Shape::Area | Shape::Bars(_) | Shape::Rows(_)) {
            return Some(());
        }
        let Frame {
            left,
            right,
            top,
            bottom,
            ..
        } = *self.frame;
        let inside = |(x, y): Point| place(&(x.clamp(left, right), y.clamp(top, bottom)));
        let (ground, colour) = (self.frame.y(0.0), trace.stroke.ink.colour(self.dark));
        let points = self.points(trace);
        if let Shape::Rows(thickness) = trace.shape {
            let (half, zero) = (
                0.5 * (ground - self.frame.y(thickness)).abs(),
                self.frame.x(0.0),
            );
            let mut bars = points.iter().filter(|point| !point.0.is_nan());
            return bars.try_for_each(|&(x, y)| {
                self.backend
                    .draw_rect(
                        inside((zero, y - half)),
                        inside((x, y + half)),
                        &colour.mix(0.85),
                        true,
                    )
                    .ok()
            });
        }
        if let Some(width) = self.bar_width(trace) {
            let half = 0.5 * width - (0.1 * width).min(2.0);
            let mut bars = points
                .iter()
                .filter(|(x, y)| !y.is_nan() && (left - half..right + half).contains(x));
            return bars.try_for_each(|&(x, y)| {
                self.backend
                    .draw_rect(
                        inside((x - half, y)),
                        inside((x + half, ground)),
                        &colour.mix(0.85),
                        true,
                    )
                    .ok()
            });
        }
        for stretch in points
            .split(|point| point.1.is_nan())
            .filter(|stretch| stretch.len() > 1)
        {
            let base = [
                (stretch[stretch.len() - 1].0, ground),
                (stretch[0].0, ground),
            ];
            self.polygon(stretch.iter().copied().chain(base), trace.stroke.ink, 0.14)?;
        }
        Some(())
    }

    fn outline(&mut self, trace: &Trace) -> Option<()> {
        let (width, opacity) = match trace.shape {
            _ if self.bar_width(trace).is_some() => return Some(()),
            Shape::Rows(_) | Shape::Band | Shape::Edge => return Some(()),
            Shape::Veil => {
                self.polygon(self.points(trace).into_iter(), Ink::Paper, 0.6)?;
                (1.0, 0.8)
            }
            Shape::Compass => {
                // Arrows are thinned to the room that they have.
                let (points, mut last) = (self.points(trace), (f64::NAN, f64::NAN));
                for (at, &point) in points.iter().enumerate().step_by(2) {
                    if point.1 != last.1 || point.0 - last.0 > 15.0 {
                        self.arrow(
                            point,
                            (point.0 + trace.x[at + 1], point.1 - trace.y[at + 1]),
                            trace.stroke,
                        )?;
                        last = point;
                    }
                }
                return Some(());
            }
            Shape::Arrows => {
                return self
                    .points(trace)
                    .chunks_exact(2)
                    .try_for_each(|pair| self.arrow(pair[0], pair[1], trace.stroke));
            }
            Shape::Dots(radius) => {
                let (frame, colour) = (self.frame, trace.stroke.ink.colour(self.dark).mix(0.85));
                let mut dots = self
                    .points(trace)
                    .into_iter()
                    .filter(|&point| frame.holds(point));
                return dots.try_for_each(|point| {
                    self.backend
                        .draw_circle(place(&point), units(radius) as u32, &colour, true)
                        .ok()
                });
            }
            Shape::Contour => (1.4, 1.0),
            Shape::Path => (2.25, 1.0),
            Shape::Ghost => (1.5, 0.7),
            Shape::Thread => (0.75, 0.4),
            _ if trace.stroke.ink == Ink::Neutral => (1.25, 1.0),
            _ => (2.25, 1.0),
        };
        let width = if self.frame.is_bare {
            0.7 * width
        } else {
            width
        };
        clip(&self.points(trace), self.frame)
            .iter()
            .try_for_each(|stretch| self.line(stretch, trace.stroke, width, opacity))
    }
}
