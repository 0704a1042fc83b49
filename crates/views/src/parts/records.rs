//! The papers' figures and tables, as they are written down.

use denguelab_document::SYMBOL_MARK;
use denguelab_scenario::keys;
use denguelab_words::translate;

/// In the order of [`keys::PAPERS`]. Each is records of `field: text` lines: one on the paper, then one for each row.
const PAPERS: [&str; 4] = [
    include_str!("../../papers/katri.paper"),
    include_str!("../../papers/gonzalez.paper"),
    include_str!("../../papers/hawks.paper"),
    include_str!("../../papers/olarte.paper"),
];

#[derive(Clone, Copy)]
pub struct Record(pub &'static str);

impl Record {
    pub fn get(self, field: &str) -> &'static str {
        self.0
            .lines()
            .find_map(|line| line.strip_prefix(field)?.strip_prefix(": "))
            .unwrap_or_default()
    }

    /// A field in the reader's language, with the names in backticks marked as symbols.
    pub fn text(self, field: &str) -> String {
        translate(self.get(field)).replace('`', &SYMBOL_MARK.to_string())
    }

    /// As in `Figure 2.7`, whose word is translated.
    pub fn place(self) -> String {
        let english = self.get("where");
        english
            .split_once(' ')
            .map_or(english.into(), |(word, number)| {
                format!("{} {number}", translate(word))
            })
    }
}

pub fn records(id: &str) -> Vec<Record> {
    let paper = PAPERS[keys::PAPERS.iter().position(|own| *own == id).unwrap_or(0)];
    paper
        .split("\n\n")
        .filter(|record| !record.trim().is_empty())
        .map(Record)
        .collect()
}
