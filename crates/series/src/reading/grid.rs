//! Text split into rows of cells.

use super::separator::Separator;
use super::{numbers, timestamp};
use crate::{Refusal, limits};
use denguelab_words::say;
use std::iter::repeat_n;
use std::ops::Range;

/// The rows that are not empty, with trimmed cells. Its size is that of the text, and four bytes
/// for each cell.
#[derive(Debug, Default)]
pub struct Grid {
    /// All the cells, end to end.
    text: String,
    /// Where each cell ends in `text`.
    cell_ends: Vec<u32>,
    rows: Vec<Row>,
}

#[derive(Debug)]
struct Row {
    /// Where the row ends in [`Grid::cell_ends`].
    end: u32,
    /// The row's line number in the file, from 1.
    line: u32,
}

/// Whether a cell is a number or a time.
pub fn is_datum(cell: &str) -> bool {
    numbers::is_number(cell) || timestamp::parse_cell(cell).is_some()
}

/// Removes white space, and the quotation marks that the CSV reader leaves: those after a space,
/// and those of `="text"` and `'text`, with which spreadsheets mark text.
fn trim_cell(cell: &str) -> &str {
    let cell = cell.trim_matches(|character: char| {
        character.is_whitespace() || ['\u{feff}', '\u{200b}'].contains(&character)
    });
    let without_equals = cell.strip_prefix('=').unwrap_or(cell);
    if let Some(after_quote) = without_equals.strip_prefix('"')
        && let Some(inside) = after_quote.strip_suffix('"')
    {
        return inside.trim();
    }
    match cell.strip_prefix('\'') {
        Some(after_apostrophe) => after_apostrophe.trim_end_matches('\''),
        None => cell,
    }
}

fn count_byte(bytes: &[u8], wanted: u8) -> u32 {
    bytes.iter().filter(|&&byte| byte == wanted).count() as u32
}

impl Grid {
    pub fn new(text: &str, separator: Separator) -> Result<Self, Refusal> {
        let mut grid = Self::default();
        grid.text.reserve(text.len());
        if let Separator::Byte(delimiter) = separator {
            grid.add_csv(text, delimiter)?;
        } else {
            for (line, line_number) in text.lines().zip(1..) {
                grid.add_row(split_at_spaces(line, separator), line_number)?;
            }
        }
        Ok(grid)
    }

    fn add_csv(&mut self, text: &str, delimiter: u8) -> Result<(), Refusal> {
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(delimiter)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());
        let to_refusal = |error: csv::Error| Refusal::new(error.to_string());
        let mut record = csv::StringRecord::new();
        let mut start = 0;
        let mut line_at_start = 1;
        while reader.read_record(&mut record).map_err(to_refusal)? {
            // The record's bytes, with the blank lines that the reader skipped before it.
            let end = reader.position().byte() as usize;
            let bytes = &text.as_bytes()[start..end];
            let blank_lines = bytes.iter().take_while(|&&byte| byte == b'\n').count() as u32;
            let newlines = count_byte(bytes, b'\n');
            let line = line_at_start + blank_lines;
            if newlines > blank_lines + 1 && count_byte(bytes, b'"') % 2 == 1 {
                return Err(Refusal::new(say!(
                    "A quotation mark on line {line} is never closed, so the lines after it cannot be read."
                )));
            }
            self.add_row(record.iter(), line)?;
            start = end;
            line_at_start += newlines;
        }
        Ok(())
    }

    /// Adds a row without the blank cells at its end. A row of blanks is not added.
    fn add_row<'a>(
        &mut self,
        cells: impl Iterator<Item = &'a str>,
        line: u32,
    ) -> Result<(), Refusal> {
        let row_start = self.cell_ends.len();
        let mut pending_blanks = 0;
        for cell in cells.map(trim_cell) {
            if cell.is_empty() {
                pending_blanks += 1;
                continue;
            }
            if self.cell_ends.len() - row_start + pending_blanks >= limits::COLUMNS {
                return Err(Refusal::new(say!(
                    "Line {line} has more columns than the limit of {}.",
                    limits::COLUMNS
                )));
            }
            self.cell_ends
                .extend(repeat_n(self.text.len() as u32, pending_blanks));
            pending_blanks = 0;
            self.text.push_str(cell);
            self.cell_ends.push(self.text.len() as u32);
        }
        if self.rows.len() >= limits::ROWS {
            let text = say!("The file has more rows than the limit of {}.", limits::ROWS);
            return Err(Refusal::new(text));
        }
        if self.cell_ends.len() > row_start {
            let end = self.cell_ends.len() as u32;
            self.rows.push(Row { end, line });
        }
        Ok(())
    }

    pub fn rows(&self) -> Range<u32> {
        0..self.rows.len() as u32
    }

    /// A row's line in the file.
    pub fn line(&self, row: u32) -> u32 {
        self.rows[row as usize].line
    }

    /// The indexes of a row's cells in `cell_ends`.
    fn cell_indexes(&self, row: u32) -> Range<usize> {
        let row = row as usize;
        let start = if row == 0 { 0 } else { self.rows[row - 1].end };
        start as usize..self.rows[row].end as usize
    }

    /// The number of cells up to the last that is not empty.
    pub fn width(&self, row: u32) -> usize {
        self.cell_indexes(row).len()
    }

    /// Empty past the end of the row.
    pub fn cell(&self, row: u32, column: usize) -> &str {
        let Some(index) = self.cell_indexes(row).nth(column) else {
            return "";
        };
        let start = if index == 0 {
            0
        } else {
            self.cell_ends[index - 1]
        };
        &self.text[start as usize..self.cell_ends[index] as usize]
    }

    pub fn cells(&self, row: u32) -> impl Iterator<Item = &str> + Clone {
        (0..self.width(row)).map(move |column| self.cell(row, column))
    }

    /// Whether a row starts with `#`.
    pub fn is_comment(&self, row: u32) -> bool {
        self.cell(row, 0).starts_with('#')
    }

    /// Whether a row has several cells, and no number or time among them.
    pub fn is_text_row(&self, row: u32) -> bool {
        self.width(row) > 1 && !self.cells(row).any(is_datum)
    }

    /// Whether either of a row's first two cells is a number or a time.
    pub fn starts_with_datum(&self, row: u32) -> bool {
        self.cells(row).take(2).any(is_datum)
    }
}

/// The cells of a line that spaces separate, or nothing does. Quotation marks hold a cell together.
fn split_at_spaces(line: &str, separator: Separator) -> impl Iterator<Item = &str> {
    let mut rest = line.trim();
    std::iter::from_fn(move || {
        let closing_quote = rest.strip_prefix('"').and_then(|inside| inside.find('"'));
        let quoted_length = closing_quote.map_or(0, |inner_length| inner_length + 2);
        let separator_offset = match separator {
            Separator::Space => rest[quoted_length..].find([' ', '\t']),
            Separator::WideSpace => rest[quoted_length..].find("  "),
            _ => None,
        };
        let length = separator_offset.map_or(rest.len(), |offset| quoted_length + offset);
        let (cell, after) = rest.split_at(length);
        rest = after.trim_start();
        (!cell.is_empty()).then_some(cell)
    })
}
