//! Charts and tables as files.

mod caption;
mod csv;
mod slide;
mod typesetting;

pub use caption::{Caption, changes, symbols};
pub use csv::{chart_csv, plain_csv, table_csv, with_notes};
pub use slide::{chart_slide, drawing_slide};

const MAX_NAME_WORDS: usize = 8;
const MAX_NAME_CHARACTERS: usize = 60;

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
