//! A plotters backend that writes TikZ commands in pixels, so that LaTeX sets a figure's text.

use super::SUBPIXELS;
use super::journal::MILLIMETRES_A_PIXEL;
use crate::latex;
use plotters_backend::text_anchor::HPos;
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
};
use std::convert::Infallible;

/// TeX has no length above about 5 m, and nothing so far away is seen.
const FURTHEST_PIXEL: f64 = 5000.0;

#[derive(Default)]
pub struct TikzBackend {
    /// What has been drawn so far, without an enclosing `tikzpicture`.
    pub commands: String,
}

type DrawResult = Result<(), DrawingErrorKind<Infallible>>;

fn point((x, y): BackendCoord) -> String {
    let [x, y] = [x, y]
        .map(|subpixels| (f64::from(subpixels) / SUBPIXELS).clamp(-FURTHEST_PIXEL, FURTHEST_PIXEL));
    format!("({x},{y})")
}

fn length(subpixels: u32) -> String {
    format!(
        "{:.3}mm",
        f64::from(subpixels) / SUBPIXELS * MILLIMETRES_A_PIXEL
    )
}

/// A journal's figure is grey.
fn shade(colour: BackendColor) -> String {
    let (_, green, _) = colour.rgb;
    let darkness = 100 - u32::from(green) * 100 / 255;
    if colour.alpha < 1.0 {
        format!("black!{darkness},opacity={}", colour.alpha)
    } else {
        format!("black!{darkness}")
    }
}

impl TikzBackend {
    fn add_path(
        &mut self,
        command: &str,
        points: impl IntoIterator<Item = BackendCoord>,
    ) -> DrawResult {
        let points: Vec<String> = points.into_iter().map(point).collect();
        if points.len() > 1 {
            self.commands += &format!("{command} {};\n", points.join(" --\n  "));
        }
        Ok(())
    }
}

impl DrawingBackend for TikzBackend {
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
        self.add_path(
            &format!(
                r"\draw[{},line width={}]",
                shade(style.color()),
                length(style.stroke_width())
            ),
            path,
        )
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> DrawResult {
        self.add_path(&format!(r"\fill[{}]", shade(style.color())), corners)
    }

    /// Charts draw only filled rectangles.
    fn draw_rect<S: BackendStyle>(
        &mut self,
        corner: BackendCoord,
        opposite: BackendCoord,
        style: &S,
        _is_filled: bool,
    ) -> DrawResult {
        self.commands += &format!(
            "\\fill[{}] {} rectangle {};\n",
            shade(style.color()),
            point(corner),
            point(opposite)
        );
        Ok(())
    }

    /// Charts draw only filled circles.
    fn draw_circle<S: BackendStyle>(
        &mut self,
        centre: BackendCoord,
        radius: u32,
        style: &S,
        _is_filled: bool,
    ) -> DrawResult {
        self.commands += &format!(
            "\\fill[{}] {} circle[radius={}];\n",
            shade(style.color()),
            point(centre),
            length(radius)
        );
        Ok(())
    }

    fn draw_text<S: BackendTextStyle>(
        &mut self,
        text: &str,
        style: &S,
        position: BackendCoord,
    ) -> DrawResult {
        let anchor = match style.anchor().h_pos {
            HPos::Left => "mid west",
            HPos::Center => "mid",
            HPos::Right => "mid east",
        };
        self.commands += &format!(
            "\\node[{},anchor={anchor}] at {} {{{}}};\n",
            shade(style.color()),
            point(position),
            latex::text(text)
        );
        Ok(())
    }
}
