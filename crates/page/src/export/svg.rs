//! A plotters backend that writes SVG in pixels. plotters' own would write our eighths of a pixel, and resize the text.

use denguelab_document::chart::SUBPIXELS;
use denguelab_document::markup::escape;
use plotters_backend::text_anchor::HPos;
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
};
use std::convert::Infallible;

#[derive(Default)]
pub struct Svg(pub String);

type Drawn = Result<(), DrawingErrorKind<Infallible>>;

fn pixels(units: impl Into<f64>) -> f64 {
    units.into() / SUBPIXELS
}

/// The attributes that give a fill or a stroke its colour.
fn paint(
    what: &str,
    BackendColor {
        alpha,
        rgb: (red, green, blue),
    }: BackendColor,
) -> String {
    format!("{what}='#{red:02x}{green:02x}{blue:02x}' opacity='{alpha}'")
}

impl Svg {
    fn shape(&mut self, tag: &str, points: Vec<BackendCoord>, look: &str) -> Drawn {
        let points: Vec<String> = points
            .iter()
            .map(|&(x, y)| format!("{},{}", pixels(x), pixels(y)))
            .collect();
        self.0 += &format!("<{tag} points='{}' {look}/>\n", points.join(" "));
        Ok(())
    }
}

impl DrawingBackend for Svg {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        (u32::MAX, u32::MAX)
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, colour: BackendColor) -> Drawn {
        self.draw_rect((x, y), (x + 1, y + 1), &colour, true)
    }

    fn draw_line<S: BackendStyle>(
        &mut self,
        from: BackendCoord,
        to: BackendCoord,
        style: &S,
    ) -> Drawn {
        self.draw_path([from, to], style)
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Drawn {
        let look = format!(
            "fill='none' stroke-width='{}' {}",
            pixels(style.stroke_width()),
            paint("stroke", style.color())
        );
        self.shape("polyline", path.into_iter().collect(), &look)
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> Drawn {
        self.shape(
            "polygon",
            corners.into_iter().collect(),
            &paint("fill", style.color()),
        )
    }

    /// Charts draw only filled rectangles and circles.
    fn draw_rect<S: BackendStyle>(
        &mut self,
        a: BackendCoord,
        b: BackendCoord,
        style: &S,
        _: bool,
    ) -> Drawn {
        self.fill_polygon([a, (b.0, a.1), b, (a.0, b.1)], style)
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        (x, y): BackendCoord,
        radius: u32,
        style: &S,
        _: bool,
    ) -> Drawn {
        self.0 += &format!(
            "<circle cx='{}' cy='{}' r='{}' {}/>\n",
            pixels(x),
            pixels(y),
            pixels(radius),
            paint("fill", style.color())
        );
        Ok(())
    }

    fn draw_text<S: BackendTextStyle>(
        &mut self,
        text: &str,
        style: &S,
        (x, y): BackendCoord,
    ) -> Drawn {
        let anchor = match style.anchor().h_pos {
            HPos::Left => "start",
            HPos::Center => "middle",
            HPos::Right => "end",
        };
        // Slide programs ignore `dominant-baseline`, so the text is lowered to its middle by hand.
        let (x, y, look) = (pixels(x), pixels(y) + 4.0, paint("fill", style.color()));
        self.0 += &format!(
            "<text x='{x}' y='{y}' text-anchor='{anchor}' {look}>{}</text>\n",
            escape(text)
        );
        Ok(())
    }
}
