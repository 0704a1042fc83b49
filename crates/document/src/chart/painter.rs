//! Lines, shapes and text in pixels, on a plotters backend. Each gives `None` if the backend fails.

use super::point::Point;
use super::polyline::{downsampled, simplified};
use super::{Frame, Ink, Shape, Stroke, Trace};
use plotters::element::{DashedPathElement, Drawable};
use plotters::prelude::{Color, DrawingBackend, IntoFont};
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// plotters counts in whole units, so a pixel is this many of them, and the surface is scaled to suit.
pub const SUBPIXELS: f64 = 8.0;
const FONT: &str = "Inter, system-ui, sans-serif";
const FONT_SIZE: f64 = 12.0;

fn units(pixels: f64) -> i32 {
    (pixels * SUBPIXELS).round() as i32
}

fn in_units(point: Point) -> (i32, i32) {
    (units(point.x), units(point.y))
}

pub struct Painter<'a, B> {
    pub backend: &'a mut B,
    pub frame: &'a Frame,
    pub dark: bool,
}

impl<B: DrawingBackend> Painter<'_, B> {
    pub fn line(
        &mut self,
        points: &[Point],
        stroke: Stroke,
        width: f64,
        opacity: f64,
    ) -> Option<()> {
        let colour = stroke.ink.colour(self.dark).mix(opacity);
        let style = colour.stroke_width(units(width) as u32);
        let path = points.iter().copied().map(in_units);
        match stroke.dashes() {
            None => self.backend.draw_path(path, &style).ok(),
            Some((dash, gap)) => {
                let dashed = DashedPathElement::new(path.clone(), units(dash), units(gap), style);
                dashed.draw(path, self.backend, (0, 0)).ok()
            }
        }
    }

    pub fn text(&mut self, text: &str, anchor: Point, alignment: HPos, ink: Ink) -> Option<()> {
        let style = (FONT, FONT_SIZE * SUBPIXELS)
            .into_font()
            .color(&ink.colour(self.dark))
            .pos(Pos::new(alignment, VPos::Center));
        self.backend.draw_text(text, &style, in_units(anchor)).ok()
    }

    /// A trace's points on the page, without those that would not be seen.
    pub fn points(&self, trace: &Trace) -> Vec<Point> {
        let values = trace.x.iter().zip(trace.y.iter());
        let points: Vec<Point> = values.map(|(&x, &y)| self.frame.point(x, y)).collect();
        match trace.shape {
            Shape::Line | Shape::Area | Shape::FaintLine | Shape::SampleLine => {
                simplified(&downsampled(&points))
            }
            Shape::Bars(_) => downsampled(&points),
            _ => points,
        }
    }

    /// Corners outside the frame are moved to its edge.
    pub fn polygon(&mut self, corners: &[Point], ink: Ink, opacity: f64) -> Option<()> {
        let corners = corners.iter().filter(|corner| !corner.is_gap());
        let inside = corners.map(|&corner| in_units(self.frame.clamp(corner)));
        let colour = ink.colour(self.dark).mix(opacity);
        self.backend.fill_polygon(inside, &colour).ok()
    }

    pub fn rectangle(
        &mut self,
        corner: Point,
        opposite: Point,
        ink: Ink,
        opacity: f64,
    ) -> Option<()> {
        let colour = ink.colour(self.dark).mix(opacity);
        self.backend
            .draw_rect(in_units(corner), in_units(opposite), &colour, true)
            .ok()
    }

    pub fn circle(&mut self, centre: Point, radius: f64, ink: Ink, opacity: f64) -> Option<()> {
        let colour = ink.colour(self.dark).mix(opacity);
        self.backend
            .draw_circle(in_units(centre), units(radius) as u32, &colour, true)
            .ok()
    }
}
