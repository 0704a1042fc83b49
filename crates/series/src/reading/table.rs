//! A grid with its titles, headings and rows of data told apart.

use super::Log;
use super::grid::{Grid, SEPARATORS, Separator, find_separator, is_datum};
use super::vocabulary::{self, fold, is_missing, is_total};
use super::{headings, numbers, stacked, stamp};
use crate::{Choices, Refusal, Setting};
use denguelab_words::{say, tr, translate};
use rustc_hash::FxHashSet;
use std::ops::Range;

/// Rows in which the headings are looked for.
const TOP_ROWS: u32 = 200;

#[derive(Debug)]
pub struct Table {
    /// The sheet's name, which may be its year.
    sheet: String,
    grid: Grid,
    pub separator: Separator,
    /// The rows of headings: none, one or two.
    header: Range<u32>,
    /// The row after the last, where another table may start.
    end: u32,
    /// The line of the headings of another table of weather in the file.
    other_table: Option<u32>,
    /// Each column's name, which is its own, and the headings that it is made of.
    names: Vec<(String, Vec<String>)>,
}

impl Table {
    pub fn new(sheet: &str, text: &str, choices: &Choices) -> Result<Self, Refusal> {
        let (separator, text) = find_separator(text, choices.get(Setting::Separator))?;
        let grid = Grid::new(text, separator)?;
        let tables = stacked::tables(&grid);
        let longest = tables
            .iter()
            .max_by_key(|rows| rows.len())
            .cloned()
            .unwrap_or_default();
        let header = match choices.get(Setting::Header).map(str::parse::<u32>) {
            None if longest.start > 0 => longest.start..longest.start + 1,
            None => find_header(&grid, longest.end),
            Some(Ok(0)) => 0..0,
            Some(line) => {
                let row = grid.rows().find(|&row| Ok(grid.line(row)) == line);
                row.map(|row| row..row + 1).ok_or_else(|| {
                    Refusal::about(
                        Setting::Header,
                        tr!("The line given for the headings is empty or not in the file."),
                    )
                })?
            }
        };
        let others = || {
            tables
                .iter()
                .skip(1)
                .map(|rows| rows.start)
                .filter(|&start| start != header.start)
        };
        let end = others()
            .find(|&start| start > header.end)
            .unwrap_or(grid.rows().end);
        let other_table = others().next().map(|start| grid.line(start));
        if header.end >= end {
            return Err(Refusal::about(
                Setting::Separator,
                tr!("The file has no rows with numbers or dates in them."),
            ));
        }
        let mut table = Self {
            sheet: sheet.into(),
            grid,
            separator,
            header,
            end,
            other_table,
            names: Vec::new(),
        };
        table.name_columns()?;
        Ok(table)
    }

    fn name_columns(&mut self) -> Result<(), Refusal> {
        let grid = &self.grid;
        let headed = self.header.clone().map(|row| grid.width(row)).max();
        let is_data = |row: &u32| grid.cells(*row).take(2).any(is_datum);
        let widest = self
            .rows()
            .filter(|&row| Some(grid.width(row)) > headed)
            .filter(is_data)
            .max_by_key(|&row| (grid.width(row), std::cmp::Reverse(row)));
        // R writes the names of rows in a first column without a heading.
        let is_numbered = |(row, number): (u32, u32)| {
            Some(grid.width(row) - 1) == headed && grid.cell(row, 0) == number.to_string()
        };
        let shift = usize::from(self.rows().zip(1..4).all(is_numbered));
        if let Some((row, headed)) = widest.zip(headed).filter(|_| shift == 0) {
            let is_split = |row: &u32| {
                grid.cell(*row, headed)
                    .starts_with(|c: char| c.is_ascii_digit())
            };
            if let Some(row) = self
                .rows()
                .filter(is_split)
                .find(is_data)
                .filter(|_| self.separator != Separator::Byte(b'\t'))
                .or(Some(row).filter(|_| self.separator == Separator::Spaces(1)))
            {
                let (line, cells) = (grid.line(row), grid.width(row));
                let text = say!(
                    "Line {line} has {cells} cells under {headed} headings. A number or a name may hold the separator without quotation marks."
                );
                return Err(Refusal::about(Setting::Separator, text));
            }
        }
        let (mut taken, mut spanning, title) = (
            FxHashSet::default(),
            "",
            title_in_header(grid, &self.header),
        );
        for column in 0..widest.map_or(headed.unwrap_or(1), |row| grid.width(row)) {
            let heading = |row: u32| {
                column
                    .checked_sub(shift)
                    .map_or("", |column| grid.cell(row, column))
            };
            let mut parts: Vec<&str> = self.header.clone().map(heading).collect();
            parts
                .first_mut()
                .filter(|upper| title == Some(**upper))
                .into_iter()
                .for_each(|upper| *upper = "");
            // A merged cell of the upper row stands over the columns after it too.
            if let [upper, lower] = &mut parts[..] {
                spanning = if upper.is_empty() && !lower.is_empty() {
                    spanning
                } else {
                    upper
                };
                *upper = spanning;
            }
            let parts: Vec<String> = parts
                .iter()
                .map(|part| {
                    part.trim_start_matches('#')
                        .split_whitespace()
                        .collect::<Vec<_>>()
                        .join(" ")
                })
                .filter(|part| !part.is_empty())
                .collect();
            let mut name = if parts.is_empty() {
                say!("Column {}", column + 1)
            } else {
                parts.join(" ")
            };
            if !taken.insert(name.clone()) {
                name = format!("{name} ({})", column + 1);
            }
            self.names.push((name, parts));
        }
        Ok(())
    }

    /// Lets the user change the separator and the line of the headings.
    pub fn offer(&self, log: &mut Log<'_>) {
        let current = SEPARATORS
            .iter()
            .find(|entry| entry.0 == self.separator)
            .map(|entry| entry.1);
        log.offer(
            Setting::Separator,
            tr!("Columns are split by"),
            current,
            SEPARATORS.map(|entry| (entry.1, translate(entry.2))),
        );
        let line = self
            .header
            .clone()
            .next_back()
            .map_or(0, |row| self.line(row));
        log.offer_box(Setting::Header, tr!("Headings on line"), &line.to_string());
        if let Some(line) = self.other_table {
            log.assume(
                Setting::Header,
                say!("The file has another table, with its headings on line {line}. That table was left out."),
            );
        }
    }

    /// The rows under the headings, footnotes and all.
    pub fn rows(&self) -> Range<u32> {
        self.header.end..self.end
    }

    pub fn width(&self) -> usize {
        self.names.len()
    }

    pub fn line(&self, row: u32) -> u32 {
        self.grid.line(row)
    }

    pub fn cell(&self, row: u32, column: usize) -> &str {
        self.grid.cell(row, column)
    }

    pub fn name(&self, column: usize) -> &str {
        &self.names[column].0
    }

    /// What the file itself says over a column, which may be nothing.
    pub fn heading(&self, column: usize) -> String {
        self.names[column].1.join(" ")
    }

    /// The column with a name, in any letter case and with or without accents, or else with a number.
    pub fn column_named(&self, name: &str) -> Option<usize> {
        let name = title_in_header(&self.grid, &self.header)
            .and_then(|title| name.strip_prefix(title))
            .unwrap_or(name);
        // A link turns `+` into a space.
        let fold = |name: &str| fold(&name.replace('+', " "));
        let folded = fold(name);
        let names = || self.names.iter();
        (names().position(|own| own.0 == name))
            .or_else(|| names().position(|own| fold(&own.0) == folded))
            .or_else(|| names().position(|own| own.1.iter().any(|part| fold(part) == folded)))
            .or_else(|| {
                name.parse::<usize>()
                    .ok()?
                    .checked_sub(1)
                    .filter(|&column| column < self.width())
            })
    }

    /// Whether a row is the headings again, as on each page of a report.
    pub fn repeats_header(&self, row: u32) -> bool {
        self.header
            .clone()
            .any(|header| self.grid.cells(header).eq(self.grid.cells(row)))
    }

    pub fn is_total(&self, row: u32) -> bool {
        self.grid.cells(row).take(8).any(is_total)
    }

    /// Whether a row is a line of text rather than of the table.
    pub fn is_footnote(&self, row: u32) -> bool {
        self.cell(row, 0).starts_with('#')
            || (self.grid.width(row) == 1
                && !is_datum(self.cell(row, 0))
                && !is_missing(self.cell(row, 0)))
    }

    /// The year that the titles and headings name, if they name just one or call one the period.
    pub fn year_in_titles(&self) -> Option<i16> {
        let years_in = |rows: &mut dyn Iterator<Item = u32>| {
            let pieces = rows
                .flat_map(|row| self.grid.cells(row))
                .flat_map(|cell| cell.split(|c: char| !c.is_ascii_digit()));
            let mut years: Vec<u32> = pieces
                .filter_map(|piece| piece.parse().ok())
                .filter(|year| stamp::LIKELY_YEARS.contains(year))
                .collect();
            years.dedup();
            (years.len() == 1).then(|| years[0] as i16)
        };
        let names_period = |row: &u32| {
            [vocabulary::YEAR, vocabulary::TIME]
                .iter()
                .any(|list| vocabulary::Words::of(self.cell(*row, 0)).has(list))
        };
        let of_sheet = self
            .sheet
            .split(|c: char| !c.is_ascii_digit())
            .filter_map(|piece| piece.parse().ok());
        let of_sheet: Vec<u32> = of_sheet
            .filter(|year| stamp::LIKELY_YEARS.contains(year))
            .collect();
        (years_in(&mut (0..self.header.end)))
            .or_else(|| years_in(&mut (0..self.header.start).filter(names_period)))
            .or_else(|| (of_sheet.len() == 1).then(|| of_sheet[0] as i16))
    }

    /// The lines above the headings, with spaces between their cells.
    pub fn titles(&self) -> impl Iterator<Item = String> {
        (0..self.header.start.min(TOP_ROWS))
            .map(|row| self.grid.cells(row).take(40).collect::<Vec<_>>().join(" "))
    }

    /// Whether the titles or headings have one of some words.
    pub fn mentions(&self, list: &str) -> bool {
        (0..self.header.end)
            .flat_map(|row| self.grid.cells(row))
            .any(|cell| vocabulary::Words::of(cell).has(list))
    }
}

/// A title that shares the upper row of headings with those of groups, and is the heading of no column.
fn title_in_header<'g>(grid: &'g Grid, header: &Range<u32>) -> Option<&'g str> {
    let first =
        Some(grid.cell(header.start, 0)).filter(|first| header.len() == 2 && !is_datum(first))?;
    let has_year = first
        .split(|c: char| !c.is_ascii_digit())
        .any(|piece| piece.len() == 4);
    Some(first).filter(|_| has_year || first.split_whitespace().count() > 2 || first.len() > 24)
}

/// The rows of headings, or an empty range at the first row of data.
fn find_header(grid: &Grid, end: u32) -> Range<u32> {
    let filled = |row: u32| grid.cells(row).filter(|cell| !cell.is_empty()).count();
    let top = 0..end.min(TOP_ROWS);
    let has_datum = |row: &u32| {
        grid.cells(*row).take(500).any(is_datum) && !grid.cell(*row, 0).starts_with('#')
    };
    let body: Vec<u32> = top.clone().filter(has_datum).collect();
    let width = body
        .iter()
        .map(|&row| grid.width(row))
        .max()
        .unwrap_or(0)
        .min(500);
    // The columns that hold numbers or times in most rows.
    let holds_data = |column: &usize| {
        let cells = body
            .iter()
            .map(|&row| grid.cell(row, *column))
            .filter(|cell| !is_missing(cell));
        2 * cells.clone().filter(|cell| is_datum(cell)).count() > cells.count()
    };
    let data_columns: Vec<usize> = (0..width).filter(holds_data).collect();
    let is_data = |row: u32| {
        let mut cells = data_columns
            .iter()
            .map(|&column| grid.cell(row, column))
            .filter(|cell| !is_missing(cell));
        let is_total_row = is_total(grid.cell(row, 0)) && grid.cells(row).any(numbers::is_number);
        has_datum(&row) && (cells.next().is_some_and(is_datum) || is_total_row)
    };
    let is_heading = |row: u32| {
        !has_datum(&row)
            && filled(row) >= width.min(2)
            && 2 * filled(row) > width
            && !grid.cell(row, 0).starts_with('#')
    };
    // A line such as `Year: 2024` above the headings is a title, though it looks like data.
    let is_title = |row: u32| {
        (row + 1..top.end)
            .take_while(|&later| later < row + 4)
            .any(|later| {
                is_heading(later)
                    && !(0..row).any(is_heading)
                    && (later + 1..top.end).take(2).any(is_data)
            })
    };
    let Some(mut first) = top
        .clone()
        .find(|&row| is_data(row) && !is_title(row))
        .or(body.first().copied())
    else {
        return grid.rows();
    };
    let cells = |row: u32| grid.cells(row).collect::<Vec<_>>();
    // A first row of data whose first cell is spoilt still stands under the headings.
    if let (Some(spoilt @ 1..), [_, others @ ..]) = (first.checked_sub(1), &data_columns[..]) {
        let are_headings =
            |row: u32| is_heading(row) || headings::are_times(&cells(row), &cells(first));
        let has_data = !others.is_empty()
            && others
                .iter()
                .all(|&column| is_datum(grid.cell(spoilt, column)));
        let is_datum_row =
            has_data && !are_headings(spoilt) && !headings::are_years(&cells(spoilt));
        first -= u32::from(is_datum_row && are_headings(spoilt - 1));
    }
    for _ in 0..2 {
        let is_headed = first > 0 && is_heading(first - 1) && filled(first - 1) >= filled(first);
        let holds_times =
            |row: u32| row + 1 < top.end && headings::are_times(&cells(row), &cells(row + 1));
        let is_over_times = headings::are_years(&cells(first)) && holds_times(first + 1);
        first += u32::from(!is_headed && (holds_times(first) || is_over_times));
    }
    let is_wide_enough = |row: &u32| {
        filled(*row) >= width.min(2) || (grid.width(*row) > 1 && grid.width(*row) >= width)
    };
    let is_remark = |row: &u32| grid.cell(*row, 0).starts_with('#') && first - row > 1;
    let Some(lower) = (first.saturating_sub(4)..first)
        .rev()
        .filter(|row| !is_remark(row))
        .find(is_wide_enough)
    else {
        return first..first;
    };
    let has_upper = lower > 0
        && grid.line(lower) == grid.line(lower - 1) + 1
        && grid.width(lower - 1) > 1
        && grid.width(lower - 1) <= width.max(grid.width(lower))
        && !grid.cell(lower - 1, 0).ends_with(':')
        && !is_remark(&(lower - 1));
    lower - u32::from(has_upper)..lower + 1
}
