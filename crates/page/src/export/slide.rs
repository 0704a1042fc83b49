//! A chart or a drawing as an SVG of a slide's shape, with its finding, its source and its link.
//! All lengths are in pixels, and heights are measured from the top.

use super::caption::Caption;
use super::typesetting::{Font, typeset};
use crate::naming::plain_text;
use denguelab_document::Drawing;
use denguelab_document::chart::svg::{Legend, MARGIN, SLIDE_WIDTH, plot_elements, raster_element};
use denguelab_document::chart::{Chart, Frame, Ink};
use denguelab_document::markup::escape;
use denguelab_words::say;

const SLIDE_HEIGHT: f64 = 405.0;
/// The slide grows rather than leave its picture less height than this.
const MIN_PICTURE_HEIGHT: f64 = 200.0;
const MAX_DRAWING_SCALE: f64 = 1.3;

const TITLE: Font = Font {
    size: 16.0,
    line_length: 80,
};
const SUBTITLE: Font = Font {
    size: 11.5,
    line_length: 112,
};
const FOOTER: Font = Font {
    size: 8.5,
    line_length: 148,
};

/// `raster_url` is the image of the chart's raster, if it has one.
pub fn chart_slide(chart: &Chart, caption: &Caption, raster_url: Option<String>) -> String {
    let slide = Slide::new(caption);
    let legend = Legend::new(chart, slide.header_bottom + 14.0);
    let left = MARGIN - 2.0;
    let top = legend.bottom;
    let height = slide.picture_height(top);
    let frame = Frame::new(chart, SLIDE_WIDTH - 2.0 * MARGIN + 10.0, height);

    let raster = raster_url.map_or_else(String::new, |url| raster_element(&url, &frame));
    let plot = plot_elements(chart, &frame);
    let picture = format!(
        "{}<g transform='translate({left} {top})'>\n{raster}{plot}</g>",
        legend.svg
    );
    slide.to_svg(&picture, top + height)
}

/// The drawing is scaled to fit, and centred.
pub fn drawing_slide(drawing: &Drawing, caption: &Caption) -> String {
    let slide = Slide::new(caption);
    let top = slide.header_bottom + 4.0;
    let available_width = SLIDE_WIDTH - 2.0 * MARGIN;
    let available_height = slide.picture_height(top);

    let (width, height) = drawing.size;
    let scale = (available_width / width)
        .min(available_height / height)
        .min(MAX_DRAWING_SCALE);
    let x = 0.5 * (SLIDE_WIDTH - scale * width);
    let y = top + 0.5 * (available_height - scale * height);
    let body = &drawing.body;
    let picture = format!("<g transform='translate({x} {y}) scale({scale})'>{body}</g>");
    slide.to_svg(&picture, top + available_height)
}

/// All of a slide but its picture.
struct Slide<'a> {
    caption: &'a Caption,
    /// The title and subtitle, as SVG.
    header: String,
    header_bottom: f64,
    note_lines: Vec<String>,
    link_lines: Vec<String>,
}

impl<'a> Slide<'a> {
    fn new(caption: &'a Caption) -> Self {
        let (title, rest_of_finding) = split_sentences(&caption.finding, 2 * TITLE.line_length);
        let mut subtitle_lines = SUBTITLE.wrap(&caption.subject);
        subtitle_lines.extend(SUBTITLE.wrap(&caption.symbols.join("; ")));
        if !caption.changes.is_empty() {
            subtitle_lines.extend(SUBTITLE.wrap(&say!("With {}", caption.changes.join("; "))));
        }

        let mut y = 11.0;
        let title_lines = TITLE.wrap_balanced(title);
        let mut header = typeset(&title_lines, TITLE, "font-weight='600'", &mut y);
        y += 2.0;
        header += &typeset(&subtitle_lines, SUBTITLE, &muted_fill(), &mut y);

        let mut notes = vec![rest_of_finding];
        notes.extend(caption.notes.iter().map(String::as_str));
        notes.push(&caption.source);
        notes.retain(|note| !note.is_empty());
        Self {
            caption,
            header,
            header_bottom: y + 8.0,
            note_lines: notes.iter().flat_map(|note| FOOTER.wrap(note)).collect(),
            link_lines: link_lines(&caption.link),
        }
    }

    fn footer_height(&self) -> f64 {
        let line_count = self.note_lines.len() + self.link_lines.len();
        FOOTER.line_height() * line_count as f64 + 10.0
    }

    /// The height of a picture that starts at `top` and ends at the footer.
    fn picture_height(&self, top: f64) -> f64 {
        (SLIDE_HEIGHT - top - self.footer_height()).max(MIN_PICTURE_HEIGHT)
    }

    fn to_svg(&self, picture: &str, picture_bottom: f64) -> String {
        let height = (picture_bottom + self.footer_height()).round();
        let mut y = picture_bottom;
        let notes = typeset(&self.note_lines, FOOTER, &muted_fill(), &mut y);
        let link = typeset(&self.link_lines, FOOTER, &muted_fill(), &mut y);

        let header = &self.header;
        let colour = Ink::Text.css(false);
        let title = escape(&plain_text(&self.caption.finding));
        let address = escape(&self.caption.link);
        format!(
            "<svg xmlns='http://www.w3.org/2000/svg' xmlns:xlink='http://www.w3.org/1999/xlink' \
             width='{SLIDE_WIDTH}' height='{height}' viewBox='0 0 {SLIDE_WIDTH} {height}' \
             font-family='Inter, Helvetica, Arial, sans-serif' font-size='12' fill='{colour}' \
             stroke-linejoin='round'>\n\
             <title>{title}</title><rect width='100%' height='100%' fill='#fff'/>\n\
             {header}{picture}\n\
             {notes}<a xlink:href='{address}'>{link}</a></svg>\n"
        )
    }
}

fn muted_fill() -> String {
    format!("fill='{}'", Ink::Muted.css(false))
}

/// Splits a text after as many sentences as fit in `max_characters`, but at least one.
fn split_sentences(text: &str, max_characters: usize) -> (&str, &str) {
    let mut sentence_ends: Vec<usize> = text
        .match_indices(". ")
        .map(|(full_stop, _)| full_stop + 1)
        .collect();
    sentence_ends.push(text.len());
    let last_that_fits = sentence_ends
        .iter()
        .rfind(|&&end| text[..end].chars().count() <= max_characters);
    let (first, rest) = text.split_at(*last_that_fits.unwrap_or(&sentence_ends[0]));
    (first, rest.trim_start())
}

/// The link as it is printed. One that holds a model's text is too long for that, so only the SVG's
/// hyperlink has all of it.
fn link_lines(link: &str) -> Vec<String> {
    let characters: Vec<char> = link.chars().collect();
    if characters.len() > 2 * FOOTER.line_length {
        let site = link.split('?').next().unwrap_or_default();
        return vec![say!("{} (the whole link is too long to print)", site)];
    }
    characters
        .chunks(FOOTER.line_length)
        .map(String::from_iter)
        .collect()
}
