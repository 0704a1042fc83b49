//! A chart as an SVG of a slide's shape, with its title and key.

use super::svg::Svg;
use denguelab_document::chart::{Chart, Colouring, Frame, Ink, Raster, paint};
use denguelab_document::format::number;
use denguelab_document::markup::{escape, wrap};

/// Text of 12 pixels in this size is readable from the back of a room.
const WIDTH: f64 = 720.0;
const HEIGHT: f64 = 405.0;
const MARGIN: f64 = 20.0;
const LINE: f64 = 17.0;
/// A generous width for a character of the key.
const CHARACTER: f64 = 6.3;

/// The characters in a line of the notes at the foot, and its height.
const NOTE_WIDTH: usize = 140;
const NOTE_LINE: f64 = 11.0;

/// `image` is the address of the chart's raster, if it has one.
pub fn slide(chart: &Chart, title: &str, subtitle: &str, notes: &[String], image: Option<String>) -> String {
    let [ink, muted] = [Ink::Text, Ink::Muted].map(|ink| ink.css(false));
    let title_size = (1220.0 / title.chars().count() as f64).clamp(12.0, 17.0).floor();
    let [title, subtitle] = [(title, 100), (subtitle, 100)].map(|(text, width)| escape(&wrap(text, width, 1).concat()));
    let (key, top) = key(chart, 66.0);
    let lines: Vec<String> = notes.iter().flat_map(|note| wrap(note, NOTE_WIDTH, usize::MAX)).collect();
    let foot = NOTE_LINE * lines.len() as f64;
    let height = HEIGHT.max(top + 240.0 + foot);
    let footnote = |(place, line): (usize, &String)| {
        let y = height - foot - 6.0 + NOTE_LINE * place as f64;
        format!("<text x='{MARGIN}' y='{y}' font-size='9' fill='{muted}'>{}</text>\n", escape(line))
    };
    let footnotes: String = lines.iter().enumerate().map(footnote).collect();
    let frame = Frame::new(
        chart,
        WIDTH - 2.0 * MARGIN + 10.0,
        height - top - 10.0 - if lines.is_empty() { 0.0 } else { foot + 8.0 },
    );
    let image = image.map_or_else(String::new, |address| {
        let Frame { left, right, top, bottom, .. } = frame;
        let (width, height, address) = (right - left, bottom - top, escape(&address));
        format!("<image x='{left}' y='{top}' width='{width}' height='{height}' preserveAspectRatio='none' xlink:href='{address}'/>")
    });
    let mut drawing = Svg(image);
    paint(&mut drawing, chart, &frame, false);
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' xmlns:xlink='http://www.w3.org/1999/xlink' width='{WIDTH}' height='{height}' viewBox='0 0 {WIDTH} {height}' \
         font-family='Inter, Helvetica, Arial, sans-serif' font-size='12' fill='{ink}' stroke-linejoin='round'>\n\
         <title>{title}</title><rect width='100%' height='100%' fill='#fff'/>\n\
         <text x='{MARGIN}' y='29' font-size='{title_size}' font-weight='600'>{title}</text><text x='{MARGIN}' y='46' fill='{muted}'>{subtitle}</text>\n\
         <text x='{}' y='{}' font-size='9' text-anchor='end' fill='{muted}'>Dengue Lab</text>\n\
         {footnotes}{key}<g transform='translate({} {top})'>\n{}</g></svg>\n",
        WIDTH - 10.0,
        height - 8.0,
        MARGIN - 2.0,
        drawing.0
    )
}

/// The key in rows from the height `y`, and the height below it.
fn key(chart: &Chart, mut y: f64) -> (String, f64) {
    let (mut svg, mut x) = (String::new(), MARGIN);
    if let Some(Raster { colouring: Colouring::Ramp { name, low, high }, .. }) = &chart.raster {
        let text = format!("{name}: {} – {}", number(*low, 3), number(*high, 3));
        let stop =
            |(place, colour): (usize, &String)| format!("<stop offset='{}%' stop-color='{colour}'/>", 25 * place);
        let stops: String = Raster::ramp_colours().iter().enumerate().map(stop).collect();
        svg += &format!(
            "<linearGradient id='ramp'>{stops}</linearGradient><rect x='{x}' y='{}' width='70' height='10' fill='url(#ramp)'/>",
            y - 9.0
        );
        svg += &format!("<text x='{}' y='{y}'>{}</text>\n", x + 76.0, escape(&text));
        x += 90.0 + CHARACTER * text.chars().count() as f64;
    }
    for (label, stroke, is_area) in chart.key() {
        let label = wrap(&label, 90, 1).concat();
        let width = 36.0 + CHARACTER * label.chars().count() as f64;
        if x > MARGIN && x + width > WIDTH {
            (x, y) = (MARGIN, y + LINE);
        }
        let (dash, gap) = stroke.dashes().unwrap_or((18.0, 0.0));
        let look = if is_area {
            "stroke-width='10' opacity='0.6'".into()
        } else {
            format!("stroke-width='2.5' stroke-dasharray='{dash} {gap}'")
        };
        svg += &format!("<path d='M{x} {}h18' stroke='{}' {look}/>", y - 4.0, stroke.ink.css(false));
        svg += &format!("<text x='{}' y='{y}'>{}</text>\n", x + 24.0, escape(&label));
        x += width;
    }
    (svg, if x > MARGIN { y + 10.0 } else { y - 8.0 })
}
