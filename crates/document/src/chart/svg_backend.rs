//! A plotters backend that writes SVG in pixels. The one in plotters would write our eighths of a
//! pixel, and resize the text.

use super::SUBPIXELS;
use crate::markup::escape;
use plotters_backend::text_anchor::HPos;
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
};
use std::convert::Infallible;

#[derive(Default)]
pub struct SvgBackend {
    /// What has been drawn so far, without an enclosing `svg` element.
    pub elements: String,
}

type DrawResult = Result<(), DrawingErrorKind<Infallible>>;

fn pixels(subpixels: impl Into<f64>) -> f64 {
    subpixels.into() / SUBPIXELS
}

/// `property` is `fill` or `stroke`.
fn colour_attributes(property: &str, colour: BackendColor) -> String {
    let (red, green, blue) = colour.rgb;
    let alpha = colour.alpha;
    format!("{property}='#{red:02x}{green:02x}{blue:02x}' opacity='{alpha}'")
}

impl SvgBackend {
    fn add_shape(&mut self, tag: &str, points: Vec<BackendCoord>, attributes: &str) -> DrawResult {
        let points: Vec<String> = points
            .iter()
            .map(|&(x, y)| format!("{},{}", pixels(x), pixels(y)))
            .collect();
        self.elements += &format!("<{tag} points='{}' {attributes}/>\n", points.join(" "));
        Ok(())
    }
}

impl DrawingBackend for SvgBackend {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        (u32::MAX, u32::MAX)
    }

    fn ensure_prepared(&mut self) -> DrawResult {
        Ok(())
    }

    fn present(&mut self) -> DrawResult {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, colour: BackendColor) -> DrawResult {
        self.draw_rect((x, y), (x + 1, y + 1), &colour, true)
    }

    fn draw_line<S: BackendStyle>(
        &mut self,
        from: BackendCoord,
        to: BackendCoord,
        style: &S,
    ) -> DrawResult {
        self.draw_path([from, to], style)
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        path: I,
        style: &S,
    ) -> DrawResult {
        let width = pixels(style.stroke_width());
        let stroke = colour_attributes("stroke", style.color());
        let attributes = format!("fill='none' stroke-width='{width}' {stroke}");
        self.add_shape("polyline", path.into_iter().collect(), &attributes)
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> DrawResult {
        let fill = colour_attributes("fill", style.color());
        self.add_shape("polygon", corners.into_iter().collect(), &fill)
    }

    /// Charts draw only filled rectangles.
    fn draw_rect<S: BackendStyle>(
        &mut self,
        (left, top): BackendCoord,
        (right, bottom): BackendCoord,
        style: &S,
        _is_filled: bool,
    ) -> DrawResult {
        let corners = [(left, top), (right, top), (right, bottom), (left, bottom)];
        self.fill_polygon(corners, style)
    }

    /// Charts draw only filled circles.
    fn draw_circle<S: BackendStyle>(
        &mut self,
        (x, y): BackendCoord,
        radius: u32,
        style: &S,
        _is_filled: bool,
    ) -> DrawResult {
        let x = pixels(x);
        let y = pixels(y);
        let radius = pixels(radius);
        let fill = colour_attributes("fill", style.color());
        self.elements += &format!("<circle cx='{x}' cy='{y}' r='{radius}' {fill}/>\n");
        Ok(())
    }

    fn draw_text<S: BackendTextStyle>(
        &mut self,
        text: &str,
        style: &S,
        (x, y): BackendCoord,
    ) -> DrawResult {
        let anchor = match style.anchor().h_pos {
            HPos::Left => "start",
            HPos::Center => "middle",
            HPos::Right => "end",
        };
        let x = pixels(x);
        // Slide programs ignore `dominant-baseline`, so the baseline is lowered to centre the text.
        let y = pixels(y) + 4.0;
        let fill = colour_attributes("fill", style.color());
        let text = escape(text);
        self.elements +=
            &format!("<text x='{x}' y='{y}' text-anchor='{anchor}' {fill}>{text}</text>\n");
        Ok(())
    }
}
