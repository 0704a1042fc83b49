//! Text cut into cells, by whichever separator it uses.

use super::{numbers, stamp};
use crate::{Refusal, Setting, limits};
use denguelab_words::{later, say, tr};
use std::ops::Range;

/// The bytes looked at to find the separator.
const SAMPLE_BYTES: usize = 300_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    Byte(u8),
    /// A run of at least this many spaces.
    Spaces(usize),
    None,
}

/// Each with its value as a choice and its text, in the order in which they are tried.
pub const SEPARATORS: [(Separator, &str, &str); 7] = [
    (Separator::Byte(b'\t'), "tab", later!("Tabs")),
    (Separator::Byte(b';'), "semicolon", later!("Semicolons")),
    (Separator::Byte(b'|'), "bar", later!("Bars")),
    (Separator::Byte(b','), "comma", later!("Commas")),
    (Separator::Spaces(2), "spaces", later!("Wide spaces")),
    (Separator::Spaces(1), "space", later!("Spaces")),
    (Separator::None, "none", later!("Nothing: one column")),
];

/// The rows that are not empty, with trimmed cells. It takes the size of the text, and four bytes a cell.
#[derive(Debug, Default)]
pub struct Grid {
    text: String,
    /// Where each cell ends in `text`.
    ends: Vec<u32>,
    /// Where each row ends in `ends`, and its line in the file.
    rows: Vec<(u32, u32)>,
}

pub fn is_datum(cell: &str) -> bool {
    numbers::is_number(cell) || stamp::in_cell(cell).is_some()
}

fn trim(cell: &str) -> &str {
    let cell =
        cell.trim_matches(|c: char| c.is_whitespace() || ['\u{feff}', '\u{200b}'].contains(&c));
    // A space before a quotation mark hides it from the CSV reader, and spreadsheets mark text in two ways.
    let unquoted = |text| {
        Some(str::trim(str::strip_suffix(
            str::strip_prefix(text, '"')?,
            '"',
        )?))
    };
    unquoted(cell.strip_prefix('=').unwrap_or(cell)).unwrap_or_else(|| {
        cell.strip_prefix('\'')
            .map_or(cell, |rest| rest.trim_end_matches('\''))
    })
}

impl Grid {
    pub fn new(text: &str, separator: Separator) -> Result<Self, Refusal> {
        let mut grid = Self::default();
        grid.text.reserve(text.len());
        let Separator::Byte(byte) = separator else {
            for (line, number) in text.lines().zip(1..) {
                grid.add_row(spaced_cells(line, separator), number)?;
            }
            return Ok(grid);
        };
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(byte)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());
        let (mut record, mut counted, mut line) = (csv::StringRecord::new(), 0, 1);
        let breaks = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte == b'\n').count() as u32;
        while reader
            .read_record(&mut record)
            .map_err(|error| Refusal::new(error.to_string()))?
        {
            let end = reader.position().byte() as usize;
            let written = &text.as_bytes()[counted..end];
            let (blank, all) = (
                written.iter().take_while(|&&byte| byte == b'\n').count() as u32,
                breaks(written),
            );
            if all > blank + 1 && written.iter().filter(|&&byte| byte == b'"').count() % 2 == 1 {
                let line = line + blank;
                return Err(Refusal::new(say!(
                    "A quotation mark on line {line} is never closed, so the lines after it cannot be read."
                )));
            }
            grid.add_row(record.iter(), line + blank)?;
            (counted, line) = (end, line + all);
        }
        Ok(grid)
    }

    fn add_row<'a>(
        &mut self,
        cells: impl Iterator<Item = &'a str>,
        line: u32,
    ) -> Result<(), Refusal> {
        let (first, mut blanks) = (self.ends.len(), 0);
        for cell in cells.map(trim) {
            if cell.is_empty() {
                blanks += 1;
                continue;
            } else if self.ends.len() - first + blanks >= limits::COLUMNS {
                return Err(Refusal::new(say!(
                    "Line {line} has more columns than the limit of {}.",
                    limits::COLUMNS
                )));
            }
            self.ends.extend(std::iter::repeat_n(
                self.text.len() as u32,
                std::mem::take(&mut blanks),
            ));
            self.text.push_str(cell);
            self.ends.push(self.text.len() as u32);
        }
        if self.rows.len() >= limits::ROWS {
            return Err(Refusal::new(say!(
                "The file has more rows than the limit of {}.",
                limits::ROWS
            )));
        }
        self.rows
            .extend((self.ends.len() > first).then_some((self.ends.len() as u32, line)));
        Ok(())
    }

    pub fn rows(&self) -> Range<u32> {
        0..self.rows.len() as u32
    }

    pub fn line(&self, row: u32) -> u32 {
        self.rows[row as usize].1
    }

    fn span(&self, row: u32) -> Range<usize> {
        row.checked_sub(1)
            .map_or(0, |above| self.rows[above as usize].0 as usize)
            ..self.rows[row as usize].0 as usize
    }

    /// Up to the last cell that is not empty.
    pub fn width(&self, row: u32) -> usize {
        self.span(row).len()
    }

    pub fn cell(&self, row: u32, column: usize) -> &str {
        self.span(row).nth(column).map_or("", |place| {
            &self.text[place
                .checked_sub(1)
                .map_or(0, |before| self.ends[before] as usize)
                ..self.ends[place] as usize]
        })
    }

    pub fn cells(&self, row: u32) -> impl Iterator<Item = &str> + Clone {
        (0..self.width(row)).map(move |column| self.cell(row, column))
    }

    /// The rows that have a digit in them.
    fn numeric_rows(&self) -> impl Iterator<Item = u32> + Clone {
        self.rows()
            .filter(|&row| {
                self.cells(row)
                    .any(|cell| cell.bytes().any(|byte| byte.is_ascii_digit()))
            })
            .take(300)
    }

    /// How many rows have two cells or more, and a number or a time among them.
    fn data_rows(&self) -> usize {
        self.numeric_rows()
            .filter(|&row| self.width(row) > 1 && self.cells(row).any(is_datum))
            .count()
    }

    /// How many rows hold nothing but numbers and times.
    fn clean_rows(&self) -> usize {
        self.numeric_rows()
            .filter(|&row| self.cells(row).all(is_datum))
            .count()
    }
}

/// The cells of a line that spaces separate. Quotation marks hold a cell together.
fn spaced_cells(line: &str, separator: Separator) -> impl Iterator<Item = &str> {
    let mut rest = line.trim();
    std::iter::from_fn(move || {
        let quoted = rest
            .strip_prefix('"')
            .and_then(|inside| inside.find('"'))
            .map_or(0, |end| end + 2);
        let gap = match separator {
            Separator::Spaces(1) => rest[quoted..].find([' ', '\t']),
            Separator::Spaces(_) => rest[quoted..].find("  "),
            _ => None,
        };
        let (cell, after) = rest.split_at(gap.map_or(rest.len(), |gap| quoted + gap));
        rest = after.trim_start();
        Some(cell).filter(|cell| !cell.is_empty())
    })
}

/// The separator, and the text after any line that declares it.
pub fn find_separator<'t>(
    text: &'t str,
    chosen: Option<&str>,
) -> Result<(Separator, &'t str), Refusal> {
    let declared = text
        .trim_start_matches('"')
        .strip_prefix("sep=")
        .and_then(|rest| rest.bytes().next().filter(u8::is_ascii));
    let text = if declared.is_some() {
        text.split_once('\n').map_or("", |parts| parts.1)
    } else {
        text
    };
    let separator = match (chosen, declared) {
        (Some(name), _) => {
            SEPARATORS
                .iter()
                .find(|entry| entry.1 == name)
                .ok_or_else(|| {
                    Refusal::about(Setting::Separator, tr!("This is not a known separator."))
                })?
                .0
        }
        (None, Some(byte)) => Separator::Byte(byte),
        (None, None) => guess_separator(text),
    };
    Ok((separator, text))
}

fn guess_separator(text: &str) -> Separator {
    let end = text.as_bytes()[..text.len().min(SAMPLE_BYTES)]
        .iter()
        .rposition(|&byte| byte == b'\n');
    let sample = &text[..end
        .filter(|_| text.len() > SAMPLE_BYTES)
        .unwrap_or(text.len())];
    let grids = SEPARATORS.map(|entry| Grid::new(sample, entry.0));
    // A fault is reported later, by the separator that the lines before it use.
    if let Some(place) = (0..4).find(|&place| {
        grids[place].is_err()
            && matches!(SEPARATORS[place].0, Separator::Byte(byte) if sample.contains(byte as char))
    }) {
        return SEPARATORS[place].0;
    }
    let grids = grids.map(Result::unwrap_or_default);
    let scores = grids.each_ref().map(Grid::data_rows);
    let [.., comma, wide, narrow, whole] = &grids;
    let best = scores.iter().copied().max().unwrap_or(0);
    if let Some(place) = (0..3).find(|&place| scores[place] > 0 && 2 * scores[place] >= best) {
        return SEPARATORS[place].0;
    }
    // Headings settle it when every line under them has as many separators, even if its other cells are blank.
    let fits_headings = |&place: &usize| {
        let (Separator::Byte(byte), grid) = (SEPARATORS[place].0, &grids[place]) else {
            return false;
        };
        let count = |line: &str| {
            line.split('"')
                .step_by(2)
                .flat_map(str::bytes)
                .filter(|&own| own == byte)
                .count()
                + 1
        };
        let is_heading = |&row: &u32| grid.width(row) > 1 && !grid.cells(row).any(is_datum);
        grid.rows().take(10).filter(is_heading).any(|row| {
            let mut lines = sample
                .lines()
                .skip(grid.line(row) as usize)
                .filter(|line| !line.is_empty())
                .peekable();
            lines.peek().is_some() && lines.all(|line| count(line) == grid.width(row))
        })
    };
    if let Some(place) = (0..4).find(fits_headings) {
        return SEPARATORS[place].0;
    }
    // One column of decimal commas looks like two, unless its heading or its first numbers say otherwise.
    let lone_numbers = whole
        .numeric_rows()
        .filter(|&row| numbers::is_number(whole.cell(row, 0)))
        .count();
    let firsts: Vec<f64> = comma
        .numeric_rows()
        .filter_map(|row| comma.cell(row, 0).parse().ok())
        .collect();
    let is_headed = comma
        .rows()
        .any(|row| comma.width(row) > 1 && !comma.cells(row).any(is_datum));
    let is_ordered = firsts.is_sorted_by(|a, b| a < b) || firsts.is_sorted_by(|a, b| a > b);
    let has_two_columns = scores[3] > 0
        && (is_headed || (is_ordered && comma.rows().all(|row| comma.width(row) > 1)));
    let has_spaced_pairs = scores[5] > 0 && scores[5] >= lone_numbers;
    let is_lone_times = whole.clean_rows() > best
        || (scores[3] == 0 && whole.clean_rows() >= best && narrow.clean_rows() < best);
    if best == 0
        || (lone_numbers >= best && !has_two_columns && !has_spaced_pairs)
        || (is_lone_times && !has_two_columns)
    {
        Separator::None
    } else if 2 * scores[3] >= best
        && (2 * scores[5] < scores[3] || comma.clean_rows() >= narrow.clean_rows().min(scores[5]))
    {
        Separator::Byte(b',')
    } else if 2 * scores[4] > best && wide.clean_rows() >= narrow.clean_rows() {
        Separator::Spaces(2)
    } else {
        Separator::Spaces(1)
    }
}
