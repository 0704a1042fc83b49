//! Reads the files in `papers/`, which list each paper's figures and tables.

use denguelab_document::SYMBOL_MARK;
use denguelab_scenario::{FileSlot, Link, keys};
use denguelab_words::translate;

/// In the order of [`keys::PAPERS`]. Blank lines separate a file's records.
const PAPER_FILES: [&str; keys::PAPERS.len()] = [
    include_str!("../../papers/katri.paper"),
    include_str!("../../papers/gonzalez.paper"),
    include_str!("../../papers/hawks.paper"),
    include_str!("../../papers/olarte.paper"),
];

pub struct Paper {
    /// The first record, which is about the paper as a whole.
    pub header: Record,
    /// A record for each figure or printed value.
    pub rows: Vec<Record>,
}

impl Paper {
    /// The paper with this id, or else the first.
    pub fn read(id: &str) -> Self {
        let index = keys::PAPERS.iter().position(|&known| known == id);
        let mut rows: Vec<Record> = PAPER_FILES[index.unwrap_or(0)]
            .split("\n\n")
            .filter(|source| !source.trim().is_empty())
            .map(|source| Record { source })
            .collect();
        let header = rows.remove(0);
        Self { header, rows }
    }

    /// The row whose `sample` field has this value of `paper.figure`, with its paper.
    pub fn figure(id: &str) -> Option<(Self, Record)> {
        let (paper_id, _) = id.split_once('-')?;
        let paper = Self::read(paper_id);
        let has_id =
            |row: &&Record| Link::parse(row.get("sample")).get(keys::PAPER_FIGURE) == Some(id);
        let row = *paper.rows.iter().find(has_id)?;
        Some((paper, row))
    }

    /// The paper's short name in the reader's language.
    pub fn name(&self) -> &'static str {
        translate(self.header.get("name"))
    }
}

/// Lines of the form `field: text`.
#[derive(Clone, Copy, Debug)]
pub struct Record {
    source: &'static str,
}

impl Record {
    /// A field as it is written; empty if the record lacks it.
    pub fn get(self, field: &str) -> &'static str {
        self.source
            .lines()
            .find_map(|line| line.strip_prefix(field)?.strip_prefix(": "))
            .unwrap_or_default()
    }

    /// A field in the reader's language, with the names in backticks marked as symbols.
    pub fn translated(self, field: &str) -> String {
        translate(self.get(field)).replace('`', &SYMBOL_MARK.to_string())
    }

    /// The row's link. If that needs the paper's data, the keys of its `sample` field choose others.
    pub fn link_to_open(self) -> String {
        let sample = self.get("sample");
        if sample.is_empty() {
            return self.get("link").into();
        }
        let mut link = Link::parse(self.get("link"));
        link.retain(|key| !FileSlot::Cases.is_reading_key(key) && key != keys::DATA_START);
        for (key, value) in Link::parse(sample).pairs() {
            link.set(key, Some(value));
        }
        link.query()
    }

    /// Where the record's subject is in the paper, such as `Figure 2.7`, with the first word
    /// translated.
    pub fn location(self) -> String {
        let english = self.get("where");
        match english.split_once(' ') {
            Some((word, number)) => format!("{} {number}", translate(word)),
            None => english.into(),
        }
    }

    /// Whether two rows are about the same subject in the same figure or table.
    pub fn is_same_figure(self, other: Self) -> bool {
        self.get("where") == other.get("where") && self.get("what") == other.get("what")
    }
}
