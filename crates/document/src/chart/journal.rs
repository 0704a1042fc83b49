//! A chart as a journal's figure: in grey, with text of 8 points, no title and its key beneath.

use super::painter::Painter;
use super::point::Point;
use super::svg::raster_element;
use super::svg_backend::SvgBackend;
use super::tikz_backend::TikzBackend;
use super::{Chart, Colouring, Frame, Ink, Raster, Stroke, paint};
use crate::format::number;
use crate::markup::wrap;
use denguelab_words::say;
use plotters::prelude::DrawingBackend;
use plotters::style::text_anchor::HPos;

/// Widths in millimetres.
pub const ONE_COLUMN: f64 = 85.0;
pub const TWO_COLUMNS: f64 = 175.0;
/// At this scale, text of 12 pixels has 8 points.
pub const MILLIMETRES_A_PIXEL: f64 = 25.4 / 108.0;

/// Levels of grey, of which neighbours differ most. Lines that have patterns can all be dark.
const GREYS: [u8; 4] = [0x00, 0x78, 0xb0, 0x48];
const DARK_GREYS: [u8; 3] = [0x00, 0x68, 0x34];
const AREA_GREYS: [u8; 7] = [0xf4, 0xcc, 0x9c, 0xe0, 0xb4, 0x84, 0x6c];
/// The patterns of a stroke, in the order of how well a short stretch shows them.
const PATTERNS: [usize; 6] = [0, 1, 2, 5, 4, 3];
const KEY_ROW_HEIGHT: f64 = 17.0;
const SWATCH_WIDTH: f64 = 32.0;
/// A generous estimate of a character's width.
const CHARACTER_WIDTH: f64 = 6.2;

struct KeyEntry {
    label: String,
    /// With whether it is an area. `None` for a line of text alone.
    swatch: Option<(Stroke, bool)>,
    position: Point,
}

pub struct Figure {
    chart: Chart,
    frame: Frame,
    key: Vec<KeyEntry>,
    width: f64,
    height: f64,
}

impl Figure {
    pub fn new(chart: &Chart, millimetres: f64) -> Self {
        let chart = in_grey(chart);
        let width = millimetres / MILLIMETRES_A_PIXEL;
        let plot_height = chart.height.unwrap_or((0.5 * width).clamp(250.0, 330.0));
        let key = lay_out_key(&chart, width, plot_height);
        Self {
            frame: Frame::new(&chart, width, plot_height),
            height: key
                .last()
                .map_or(plot_height, |entry| entry.position.y + 0.6 * KEY_ROW_HEIGHT),
            chart,
            key,
            width,
        }
    }

    /// `ramp_url` is the image of the chart's raster, which is used if that is a heat map.
    pub fn svg(&self, ramp_url: Option<&str>) -> String {
        let mut backend = SvgBackend::default();
        if let Some(Raster {
            colouring: Colouring::Ramp { .. },
            ..
        }) = self.chart.raster
        {
            backend
                .elements
                .extend(ramp_url.map(|url| raster_element(url, &self.frame)));
        }
        self.paint(&mut backend);
        svg_file(
            &backend.elements,
            (self.width, self.height),
            self.width * MILLIMETRES_A_PIXEL,
        )
    }

    /// A `tikzpicture`. A heat map is left out.
    pub fn tikz(&self) -> String {
        let mut backend = TikzBackend::default();
        self.paint(&mut backend);
        format!(
            "\\begin{{tikzpicture}}[x={MILLIMETRES_A_PIXEL:.4}mm,y=-{MILLIMETRES_A_PIXEL:.4}mm,font=\\footnotesize,inner sep=0,line join=round]\n\
             \\useasboundingbox (0,0) rectangle ({:.0},{:.0});\n{}\\end{{tikzpicture}}\n",
            self.width, self.height, backend.commands
        )
    }

    fn paint<B: DrawingBackend>(&self, backend: &mut B) -> Option<()> {
        let mut painter = Painter {
            backend,
            frame: &self.frame,
            dark: false,
        };
        if let Some(raster) = &self.chart.raster {
            paint_classes(&mut painter, raster)?;
        }
        paint(painter.backend, &self.chart, &self.frame, false)?;
        for KeyEntry {
            label,
            swatch,
            position,
        } in &self.key
        {
            let at = |right: f64, down: f64| Point::new(position.x + right, position.y + down);
            match *swatch {
                Some((stroke, true)) => painter.rectangle(
                    at(0.5 * SWATCH_WIDTH, -5.0),
                    at(SWATCH_WIDTH, 5.0),
                    stroke.ink,
                    1.0,
                )?,
                Some((stroke, false)) => {
                    painter.line(&[at(0.0, 0.0), at(SWATCH_WIDTH, 0.0)], stroke, 2.0, 1.0)?
                }
                None => {}
            }
            let indent = if swatch.is_some() {
                SWATCH_WIDTH + 5.0
            } else {
                0.0
            };
            painter.text(label, at(indent, 0.0), HPos::Left, Ink::Text)?;
        }
        Some(())
    }
}

/// An SVG file of a given width on paper.
pub fn svg_file(elements: &str, (width, height): (f64, f64), millimetres: f64) -> String {
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' xmlns:xlink='http://www.w3.org/1999/xlink' \
         width='{millimetres:.1}mm' height='{:.2}mm' viewBox='0 0 {width:.2} {height:.2}' \
         font-family='Helvetica, Arial, sans-serif' font-size='12' stroke-linejoin='round'>\n\
         <rect width='100%' height='100%' fill='#fff'/>\n{elements}</svg>\n",
        millimetres * height / width
    )
}

/// Each colour becomes a grey, and also a pattern unless dashes already have a meaning.
fn in_grey(chart: &Chart) -> Chart {
    let mut grey = chart.clone();
    let is_coloured = |stroke: Stroke| matches!(stroke.ink, Ink::Series(_));
    let has_dashes = chart
        .traces
        .iter()
        .any(|trace| is_coloured(trace.stroke) && trace.stroke.pattern != 0);
    let has_solids = chart
        .key()
        .iter()
        .any(|&(_, stroke, is_area)| is_area && is_coloured(stroke));
    let greys: &[u8] = if has_dashes || has_solids {
        &GREYS
    } else {
        &DARK_GREYS
    };
    let mut colours: Vec<Ink> = Vec::new();
    for stroke in grey
        .traces
        .iter_mut()
        .map(|trace| &mut trace.stroke)
        .filter(|stroke| is_coloured(**stroke))
    {
        if !colours.contains(&stroke.ink) {
            colours.push(stroke.ink);
        }
        let index = colours.iter().take_while(|&&ink| ink != stroke.ink).count();
        stroke.ink = Ink::Grey(greys[index % greys.len()]);
        if !has_dashes {
            stroke.pattern = PATTERNS[index % PATTERNS.len()];
        }
    }
    if let Some(Raster {
        colouring: Colouring::Classes(classes),
        cells,
        ..
    }) = &mut grey.raster
    {
        let occurring = classes
            .iter_mut()
            .enumerate()
            .filter(|(class, _)| cells.contains(&(*class as f64)));
        for ((_, (_, ink)), &level) in occurring.zip(AREA_GREYS.iter().cycle()) {
            *ink = Ink::Grey(level);
        }
    }
    grey
}

fn lay_out_key(chart: &Chart, width: f64, top: f64) -> Vec<KeyEntry> {
    let mut entries: Vec<(String, Option<(Stroke, bool)>)> = chart
        .key()
        .into_iter()
        .map(|(label, stroke, is_area)| (label, Some((stroke, is_area))))
        .collect();
    if let Some(Raster {
        colouring: Colouring::Ramp { name, low, high },
        ..
    }) = &chart.raster
    {
        entries.insert(
            0,
            (
                say!(
                    "{name}: from {} (dark) to {} (light)",
                    number(*low, 3),
                    number(*high, 3)
                ),
                None,
            ),
        );
    }
    let max_characters = ((width - SWATCH_WIDTH) / CHARACTER_WIDTH) as usize;
    let mut position = Point::new(2.0, top + 0.5 * KEY_ROW_HEIGHT);
    let mut key = Vec::new();
    for (label, swatch) in entries {
        let label = wrap(&label, max_characters, 1).concat();
        let entry_width = SWATCH_WIDTH + 5.0 + CHARACTER_WIDTH * label.chars().count() as f64;
        if !key.is_empty() && position.x + entry_width > width {
            position = Point::new(2.0, position.y + KEY_ROW_HEIGHT);
        }
        key.push(KeyEntry {
            label,
            swatch,
            position,
        });
        position.x += entry_width + 12.0;
    }
    key
}

/// Each run of like cells is one rectangle. It reaches under the row above, so that no seam shows.
fn paint_classes<B: DrawingBackend>(painter: &mut Painter<'_, B>, raster: &Raster) -> Option<()> {
    let Colouring::Classes(classes) = &raster.colouring else {
        return Some(());
    };
    let frame = painter.frame;
    let corner = |column: usize, row: usize| {
        let x = frame.left + (frame.right - frame.left) * column as f64 / raster.columns as f64;
        let y = frame.bottom + (frame.top - frame.bottom) * row as f64 / raster.rows() as f64;
        Point::new(x, y.max(frame.top))
    };
    for (row, cells) in raster.cells.chunks(raster.columns).enumerate() {
        let mut column = 0;
        for run in cells.chunk_by(|a, b| a.total_cmp(b).is_eq()) {
            let class = classes.get(run[0] as usize).filter(|_| !run[0].is_nan());
            let ink = class.map_or(Ink::Paper, |&(_, ink)| ink);
            painter.rectangle(
                corner(column, row + 2),
                corner(column + run.len(), row),
                ink,
                1.0,
            )?;
            column += run.len();
        }
    }
    Some(())
}
