//! A chart or a drawing as an SVG of a slide's shape, with its finding, its source and its link.

use super::caption::Caption;
use super::svg::Svg;
use crate::naming::plain_text;
use denguelab_document::chart::{Chart, Colouring, Frame, Ink, Raster, paint};
use denguelab_document::format::{number, symbol};
use denguelab_document::markup::{escape, wrap};
use denguelab_document::{Drawing, SYMBOL_MARK};
use denguelab_words::say;

/// Text of 12 pixels in this size is readable from the back of a room.
const WIDTH: f64 = 720.0;
const HEIGHT: f64 = 405.0;
const MARGIN: f64 = 20.0;
/// The slide grows rather than leave its picture less height than this.
const LEAST_PICTURE: f64 = 200.0;
const PRINTED_HEIGHT: f64 = 260.0;
const LINE: f64 = 17.0;
/// A generous width for a character of the key.
const CHARACTER: f64 = 6.3;

/// A size of text, and the characters of it that fit in a line.
#[derive(Clone, Copy)]
struct Type {
    size: f64,
    characters: usize,
}

const TITLE: Type = Type {
    size: 16.0,
    characters: 80,
};
const SUBTITLE: Type = Type {
    size: 11.5,
    characters: 112,
};
const FOOT: Type = Type {
    size: 8.5,
    characters: 148,
};

/// `image` is the address of the chart's raster, if it has one.
pub fn chart_slide(chart: &Chart, caption: &Caption, image: Option<String>) -> String {
    let slide = Slide::new(caption);
    let (key, top) = key(chart, slide.top + 14.0);
    let room = slide.room_below(top);
    let frame = Frame::new(chart, WIDTH - 2.0 * MARGIN + 10.0, room);
    let image = image.map_or_else(String::new, |address| {
        let Frame { left, right, top, bottom, .. } = frame;
        let (width, height, address) = (right - left, bottom - top, escape(&address));
        format!("<image x='{left}' y='{top}' width='{width}' height='{height}' preserveAspectRatio='none' xlink:href='{address}'/>")
    });
    let mut drawing = Svg(image);
    paint(&mut drawing, chart, &frame, false);
    slide.finish(
        &format!(
            "{key}<g transform='translate({} {top})'>\n{}</g>",
            MARGIN - 2.0,
            drawing.0
        ),
        top + room,
    )
}

/// A chart with its key and nothing else, for a printed page.
pub fn chart_picture(chart: &Chart) -> String {
    let (key, top) = if chart.key().len() > 1 {
        key(chart, 14.0)
    } else {
        Default::default()
    };
    let room = chart.height.map_or(PRINTED_HEIGHT, |height| 0.75 * height);
    let mut drawing = Svg::default();
    paint(&mut drawing, chart, &Frame::new(chart, WIDTH, room), false);
    let (height, ink, label) = (top + room, Ink::Text.css(false), escape(&chart.title()));
    format!(
        "<svg role='img' aria-label='{label}' viewBox='0 0 {WIDTH} {height}' font-size='12' fill='{ink}' stroke-linejoin='round'>\
         {key}<g transform='translate(0 {top})'>{}</g></svg>",
        drawing.0
    )
}

pub fn drawing_slide(
    Drawing {
        size: (width, height),
        body,
        ..
    }: &Drawing,
    caption: &Caption,
) -> String {
    let slide = Slide::new(caption);
    let (top, room) = (slide.top + 4.0, slide.room_below(slide.top + 4.0));
    let scale = ((WIDTH - 2.0 * MARGIN) / width).min(room / height).min(1.3);
    let (x, y) = (
        0.5 * (WIDTH - scale * width),
        top + 0.5 * (room - scale * height),
    );
    slide.finish(
        &format!("<g transform='translate({x} {y}) scale({scale})'>{body}</g>"),
        top + room,
    )
}

/// All of a slide but its picture.
struct Slide<'a> {
    caption: &'a Caption,
    head: String,
    /// The height below the head.
    top: f64,
    foot: Vec<String>,
    link: Vec<String>,
}

impl<'a> Slide<'a> {
    fn new(caption: &'a Caption) -> Self {
        let (title, rest) = opening_sentences(&caption.finding, 2 * TITLE.characters);
        let (mut head, mut y) = (String::new(), 11.0);
        head += &set(
            &balanced(title, TITLE.characters),
            TITLE,
            &mut y,
            "font-weight='600'",
        );
        y += 2.0;
        let changes =
            (!caption.changes.is_empty()).then(|| say!("With {}", caption.changes.join("; ")));
        for text in [&caption.subject].into_iter().chain(&changes) {
            head += &set(
                &wrap(text, SUBTITLE.characters, usize::MAX),
                SUBTITLE,
                &mut y,
                &muted(),
            );
        }
        let notes = [rest]
            .into_iter()
            .chain(caption.notes.iter().map(String::as_str))
            .chain([caption.source.as_str()]);
        let foot = notes
            .filter(|note| !note.is_empty())
            .flat_map(|note| wrap(note, FOOT.characters, usize::MAX))
            .collect();
        Self {
            caption,
            head,
            top: y + 8.0,
            foot,
            link: printed_link(&caption.link),
        }
    }

    fn foot_height(&self) -> f64 {
        leading(FOOT) * (self.foot.len() + self.link.len()) as f64 + 10.0
    }

    fn room_below(&self, top: f64) -> f64 {
        (HEIGHT - top - self.foot_height()).max(LEAST_PICTURE)
    }

    /// The picture ends at the height `y`.
    fn finish(&self, picture: &str, mut y: f64) -> String {
        let (height, ink, head) = (
            (y + self.foot_height()).round(),
            Ink::Text.css(false),
            &self.head,
        );
        let [foot, link] = [&self.foot, &self.link].map(|lines| set(lines, FOOT, &mut y, &muted()));
        let [title, address] =
            [&plain_text(&self.caption.finding), &self.caption.link].map(|text| escape(text));
        format!(
            "<svg xmlns='http://www.w3.org/2000/svg' xmlns:xlink='http://www.w3.org/1999/xlink' width='{WIDTH}' height='{height}' viewBox='0 0 {WIDTH} {height}' \
             font-family='Inter, Helvetica, Arial, sans-serif' font-size='12' fill='{ink}' stroke-linejoin='round'>\n\
             <title>{title}</title><rect width='100%' height='100%' fill='#fff'/>\n{head}{picture}\n{foot}<a xlink:href='{address}'>{link}</a></svg>\n"
        )
    }
}

fn muted() -> String {
    format!("fill='{}'", Ink::Muted.css(false))
}

fn leading(Type { size, .. }: Type) -> f64 {
    (1.28 * size).round()
}

/// Sets lines of text below the height `y`, which moves down past them.
fn set(lines: &[String], kind: Type, y: &mut f64, look: &str) -> String {
    let piece = |(place, piece): (usize, &str)| match symbol(piece) {
        _ if place % 2 == 0 => escape(&piece.replace('`', "")),
        (letter, "") => escape(letter),
        (letter, subscript) => {
            format!(
                "{}<tspan font-size='70%' baseline-shift='-20%'>{}</tspan>",
                escape(letter),
                escape(subscript)
            )
        }
    };
    let line = |line: &String| {
        *y += leading(kind);
        let text: String = line.split(SYMBOL_MARK).enumerate().map(piece).collect();
        format!(
            "<text x='{MARGIN}' y='{y}' font-size='{}' {look}>{text}</text>\n",
            kind.size
        )
    };
    lines.iter().map(line).collect()
}

/// The fewest lines, made as even as they can be.
fn balanced(text: &str, width: usize) -> Vec<String> {
    let fewest = wrap(text, width, 4);
    let narrower = (width / 2..width).map(|width| wrap(text, width, usize::MAX));
    narrower
        .into_iter()
        .find(|lines| lines.len() == fewest.len())
        .unwrap_or(fewest)
}

/// As many sentences as fit in so many characters, but at least one; and the rest.
fn opening_sentences(text: &str, most: usize) -> (&str, &str) {
    let ends: Vec<usize> = text
        .match_indices(". ")
        .map(|(at, _)| at + 1)
        .chain([text.len()])
        .collect();
    let end = ends
        .iter()
        .rfind(|&&end| text[..end].chars().count() <= most)
        .unwrap_or(&ends[0]);
    (&text[..*end], text[*end..].trim_start())
}

/// A link that holds a model's text is too long to print, so only the SVG's own link has all of it.
fn printed_link(link: &str) -> Vec<String> {
    let letters: Vec<char> = link.chars().collect();
    if letters.len() > 2 * FOOT.characters {
        return vec![say!(
            "{} (the whole link is too long to print)",
            link.split('?').next().unwrap_or_default()
        )];
    }
    letters
        .chunks(FOOT.characters)
        .map(String::from_iter)
        .collect()
}

/// The key in rows from the height `y`, and the height below it.
fn key(chart: &Chart, mut y: f64) -> (String, f64) {
    let (mut svg, mut x) = (String::new(), MARGIN);
    if let Some(Raster {
        colouring: Colouring::Ramp { name, low, high },
        ..
    }) = &chart.raster
    {
        let text = format!("{name}: {} – {}", number(*low, 3), number(*high, 3));
        let stop = |(place, colour): (usize, &String)| {
            format!("<stop offset='{}%' stop-color='{colour}'/>", 25 * place)
        };
        let stops: String = Raster::ramp_colours()
            .iter()
            .enumerate()
            .map(stop)
            .collect();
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
        svg += &format!(
            "<path d='M{x} {}h18' stroke='{}' {look}/>",
            y - 4.0,
            stroke.ink.css(false)
        );
        svg += &format!("<text x='{}' y='{y}'>{}</text>\n", x + 24.0, escape(&label));
        x += width;
    }
    (svg, if x > MARGIN { y + 10.0 } else { y - 8.0 })
}
