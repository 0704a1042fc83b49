//! Lines, shapes and text in pixels, on a plotters backend.

use super::thin::{Point, straightened, thin};
use super::{Frame, Ink, Shape, Stroke, Trace};
use plotters::element::{DashedPathElement, Drawable};
use plotters::prelude::{Color, DrawingBackend, IntoFont};
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// plotters counts in whole units, so a pixel is this many of them, and the surface is scaled to suit.
pub const SUBPIXELS: f64 = 8.0;
const FONT: &str = "Inter, system-ui, sans-serif";
const FONT_SIZE: f64 = 12.0;

pub fn units(pixels: f64) -> i32 {
    (pixels * SUBPIXELS).round() as i32
}

pub fn place(point: &Point) -> (i32, i32) {
    (units(point.0), units(point.1))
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
        let style = stroke
            .ink
            .colour(self.dark)
            .mix(opacity)
            .stroke_width(units(width) as u32);
        let path = points.iter().map(place);
        match stroke.dashes() {
            None => self.backend.draw_path(path, &style).ok(),
            Some((dash, gap)) => {
                DashedPathElement::new(path.clone(), units(dash), units(gap), style)
                    .draw(path, self.backend, (0, 0))
                    .ok()
            }
        }
    }

    pub fn text(&mut self, text: &str, at: Point, across: HPos, ink: Ink) -> Option<()> {
        let style = (FONT, FONT_SIZE * SUBPIXELS)
            .into_font()
            .color(&ink.colour(self.dark))
            .pos(Pos::new(across, VPos::Center));
        self.backend.draw_text(text, &style, place(&at)).ok()
    }

    pub fn points(&self, trace: &Trace) -> Vec<Point> {
        let points: Vec<Point> = trace
            .x
            .iter()
            .zip(trace.y.iter())
            .map(|(&x, &y)| (self.frame.x(x), self.frame.y(y)))
            .collect();
        match trace.shape {
            Shape::Line | Shape::Area | Shape::Ghost | Shape::Thread => {
                straightened(&thin(&points))
            }
            Shape::Bars(_) => thin(&points),
            _ => points,
        }
    }

    pub fn polygon(
        &mut self,
        points: impl Iterator<Item = Point>,
        ink: Ink,
        opacity: f64,
    ) -> Option<()> {
        let Frame {
            left,
            right,
            top,
            bottom,
            ..
        } = *self.frame;
        let inside = points
            .filter(|point| !point.1.is_nan())
            .map(|(x, y)| place(&(x.clamp(left, right), y.clamp(top, bottom))));
        self.backend
            .fill_polygon(inside, &ink.colour(self.dark).mix(opacity))
            .ok()
    }

    pub fn rectangle(
        &mut self,
        (x, y): Point,
        (half_width, half_height): Point,
        ink: Ink,
        opacity: f64,
    ) -> Option<()> {
        let [from, to] =
            [-1.0, 1.0].map(|sign| place(&(x + sign * half_width, y + sign * half_height)));
        self.backend
            .draw_rect(from, to, &ink.colour(self.dark).mix(opacity), true)
            .ok()
    }
}
