//! A chart's legend in an exported SVG. All lengths are in pixels.

use super::{Chart, Colouring, Raster, Stroke};
use crate::format::number;
use crate::markup::{escape, wrap};

/// At this width, text of 12 pixels is readable from the back of a room.
pub const SLIDE_WIDTH: f64 = 720.0;
pub const MARGIN: f64 = 20.0;

const ROW_HEIGHT: f64 = 17.0;
/// A generous estimate of a character's width.
const CHARACTER_WIDTH: f64 = 6.3;
const MAX_LABEL_CHARACTERS: usize = 90;

#[derive(Default)]
pub struct Legend {
    pub svg: String,
    /// The height at which the chart can start.
    pub bottom: f64,
}

impl Legend {
    /// Lays the entries out in rows, of which the first has its text on `baseline`.
    pub fn new(chart: &Chart, baseline: f64) -> Self {
        let mut layout = Layout {
            svg: String::new(),
            x: MARGIN,
            y: baseline,
        };
        if let Some(raster) = &chart.raster
            && let Colouring::Ramp { name, low, high } = &raster.colouring
        {
            let label = format!("{name}: {} – {}", number(*low, 3), number(*high, 3));
            layout.add_colour_bar(&label);
        }
        for (label, stroke, is_area) in chart.key() {
            layout.add_entry(&label, stroke, is_area);
        }

        let is_empty = layout.x == MARGIN;
        let bottom = if is_empty {
            layout.y - 8.0
        } else {
            layout.y + 10.0
        };
        Self {
            svg: layout.svg,
            bottom,
        }
    }
}

/// The entries so far, and where the next one starts.
struct Layout {
    svg: String,
    x: f64,
    y: f64,
}

impl Layout {
    fn add_colour_bar(&mut self, label: &str) {
        let mut stops = String::new();
        for (index, colour) in Raster::ramp_colours().iter().enumerate() {
            stops += &format!("<stop offset='{}%' stop-color='{colour}'/>", 25 * index);
        }
        let left = self.x;
        let top = self.y - 9.0;
        self.svg += &format!(
            "<linearGradient id='ramp'>{stops}</linearGradient>\
             <rect x='{left}' y='{top}' width='70' height='10' fill='url(#ramp)'/>"
        );
        self.add_label(label, 76.0);
        self.x += 90.0 + text_width(label);
    }

    fn add_entry(&mut self, label: &str, stroke: Stroke, is_area: bool) {
        let label = wrap(label, MAX_LABEL_CHARACTERS, 1).concat();
        let width = 36.0 + text_width(&label);
        if self.x > MARGIN && self.x + width > SLIDE_WIDTH {
            self.x = MARGIN;
            self.y += ROW_HEIGHT;
        }

        let attributes = if is_area {
            "stroke-width='10' opacity='0.6'".into()
        } else {
            let (dash, gap) = stroke.dashes().unwrap_or((18.0, 0.0));
            format!("stroke-width='2.5' stroke-dasharray='{dash} {gap}'")
        };
        let left = self.x;
        let middle = self.y - 4.0;
        let colour = stroke.ink.css(false);
        self.svg += &format!("<path d='M{left} {middle}h18' stroke='{colour}' {attributes}/>");
        self.add_label(&label, 24.0);
        self.x += width;
    }

    fn add_label(&mut self, label: &str, indent: f64) {
        let x = self.x + indent;
        let y = self.y;
        self.svg += &format!("<text x='{x}' y='{y}'>{}</text>\n", escape(label));
    }
}

fn text_width(text: &str) -> f64 {
    CHARACTER_WIDTH * text.chars().count() as f64
}
