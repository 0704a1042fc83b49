//! Lines of text in an exported SVG. All lengths are in pixels.

use crate::naming::{Segment, segments};
use denguelab_document::SYMBOL_MARK;
use denguelab_document::chart::svg::MARGIN;
use denguelab_document::format::symbol;
use denguelab_document::markup::{escape, wrap};

#[derive(Clone, Copy)]
pub struct Font {
    pub size: f64,
    /// The characters that fit in a line of a slide.
    pub line_length: usize,
}

impl Font {
    pub fn line_height(self) -> f64 {
        (1.28 * self.size).round()
    }

    pub fn wrap(self, text: &str) -> Vec<String> {
        wrap(text, self.line_length, usize::MAX)
    }

    /// Wraps text in the fewest lines, at most four, and makes them as even as they can be.
    pub fn wrap_balanced(self, text: &str) -> Vec<String> {
        let fewest_lines = wrap(text, self.line_length, 4);
        for line_length in self.line_length / 2..self.line_length {
            let lines = wrap(text, line_length, usize::MAX);
            if lines.len() == fewest_lines.len() {
                return lines;
            }
        }
        fewest_lines
    }
}

/// A `text` element for each line, starting below the height `y`, which moves down past them.
pub fn typeset(lines: &[String], font: Font, attributes: &str, y: &mut f64) -> String {
    let mut svg = String::new();
    for line in lines {
        *y += font.line_height();
        let size = font.size;
        let content = line_content(line);
        svg += &format!(
            "<text x='{MARGIN}' y='{y}' font-size='{size}' {attributes}>{content}</text>\n"
        );
    }
    svg
}

fn line_content(line: &str) -> String {
    let mut content = String::new();
    for segment in segments(line, SYMBOL_MARK) {
        match segment {
            Segment::Plain(words) => content += &escape(&words.replace('`', "")),
            Segment::Marked(name) => content += &symbol_content(name),
        }
    }
    content
}

fn symbol_content(name: &str) -> String {
    let (letter, subscript) = symbol(name);
    let letter = escape(letter);
    if subscript.is_empty() {
        return letter;
    }
    let subscript = escape(subscript);
    format!("{letter}<tspan font-size='70%' baseline-shift='-20%'>{subscript}</tspan>")
}
