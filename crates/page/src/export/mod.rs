//! Charts and tables as files.

mod caption;
mod slide;
mod typesetting;

pub use caption::{Caption, changes, symbols};
pub use denguelab_document::csv::{chart_csv, plain_csv, table_csv};
pub use slide::{chart_slide, drawing_slide};

use crate::naming::plain_text;

const MAX_NAME_WORDS: usize = 8;
const MAX_NAME_CHARACTERS: usize = 60;

/// A CSV file with the page's notes under its numbers.
pub fn with_notes(csv: String, notes: &[String]) -> String {
    let notes: Vec<String> = notes.iter().map(|note| plain_text(note)).collect();
    denguelab_document::csv::with_notes(csv, &notes)
}

/// A file's name from a title, of only letters, digits and hyphens.
pub fn file_name(title: &str, extension: &str) -> String {
    let words: Vec<&str> = title
        .split(|character: char| !character.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .take(MAX_NAME_WORDS)
        .collect();
    let stem: String = words
        .join("-")
        .chars()
        .take(MAX_NAME_CHARACTERS)
        .map(|character| character.to_ascii_lowercase())
        .collect();
    let stem = if stem.is_empty() { "dengue-lab" } else { &stem };
    format!("{stem}.{extension}")
}
