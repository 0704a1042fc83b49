//! Charts and tables as files.

mod caption;
mod csv;
mod slide;
mod svg;

pub use caption::{Caption, changes};
pub use csv::{chart_csv, table_csv, with_notes};
pub use slide::{chart_picture, chart_slide, drawing_slide};

/// A file's name from a title, with nothing that a file system could mind.
pub fn file_name(title: &str, extension: &str) -> String {
    let words: Vec<&str> = title
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .take(8)
        .collect();
    let stem: String = words
        .join("-")
        .chars()
        .take(60)
        .map(|c| c.to_ascii_lowercase())
        .collect();
    format!(
        "{}.{extension}",
        if stem.is_empty() { "dengue-lab" } else { &stem }
    )
}
