//! A grid with its titles, headings and rows of data told apart.

use super::Log;
use super::grid::{Grid, is_datum};
use super::header::{self, TOP_ROWS};
use super::separator::{self, Separator, TAB};
use super::stacked;
use super::timestamp::LIKELY_YEARS;
use super::vocabulary::{self, Words, digit_runs, fold, is_missing, is_total, starts_with_digit};
use crate::{Choices, Refusal, Setting};
use denguelab_words::{say, tr};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use std::ops::Range;

#[derive(Debug)]
pub struct Table {
    /// The sheet's name, which may be its year.
    sheet_name: String,
    grid: Grid,
    pub separator: Separator,
    /// The rows of headings: none, one or two.
    header: Range<u32>,
    /// The row after the last, where another table may start.
    end: u32,
    /// The line of the headings of another table of weather in the file.
    other_table_line: Option<u32>,
    names: Vec<ColumnName>,
}

#[derive(Debug)]
struct ColumnName {
    /// Never empty, and different for each column.
    unique: String,
    /// The column's cells in the rows of headings, where they are not empty.
    headings: Vec<String>,
}

impl Table {
    pub fn new(sheet_name: &str, text: &str, choices: &Choices) -> Result<Self, Refusal> {
        let (separator, text) = separator::find(text, choices.get(Setting::Separator))?;
        let grid = Grid::new(text, separator)?;
        let tables = stacked::split_tables(&grid);
        let header = match choices.get(Setting::Header) {
            Some(line) => header_on_line(&grid, line)?,
            None => header_of_longest(&grid, &tables),
        };
        let other_starts: Vec<u32> = tables[1..]
            .iter()
            .map(|rows| rows.start)
            .filter(|&start| start != header.start)
            .collect();
        let next_start = other_starts
            .iter()
            .copied()
            .find(|&start| start > header.end);
        let end = next_start.unwrap_or(grid.rows().end);
        if header.end >= end {
            let text = tr!("The file has no rows with numbers or dates in them.");
            return Err(Refusal::about(Setting::Separator, text));
        }
        let mut table = Self {
            sheet_name: sheet_name.into(),
            other_table_line: other_starts.first().map(|&start| grid.line(start)),
            grid,
            separator,
            header,
            end,
            names: Vec::new(),
        };
        table.name_columns()?;
        Ok(table)
    }

    fn name_columns(&mut self) -> Result<(), Refusal> {
        let grid = &self.grid;
        let header_width = self.header.clone().map(|row| grid.width(row)).max();
        let widest_row = self
            .rows()
            .filter(|&row| header_width.is_none_or(|width| grid.width(row) > width))
            .filter(|&row| grid.starts_with_datum(row))
            .max_by_key(|&row| (grid.width(row), Reverse(row)));
        // R writes the numbers of the rows in a first column without a heading.
        let has_row_numbers = self.rows().zip(1..4u32).all(|(row, number)| {
            Some(grid.width(row) - 1) == header_width && grid.cell(row, 0) == number.to_string()
        });
        if !has_row_numbers && let Some((row, width)) = widest_row.zip(header_width) {
            self.check_for_split_cells(row, width)?;
        }
        let width = match widest_row {
            Some(row) => grid.width(row),
            None => header_width.unwrap_or(1),
        };
        self.names = self.column_names(width, usize::from(has_row_numbers));
        Ok(())
    }

    /// Refuses rows that are wider than the headings because a cell holds the separator.
    fn check_for_split_cells(&self, widest_row: u32, header_width: usize) -> Result<(), Refusal> {
        if self.separator == TAB {
            return Ok(());
        }
        let grid = &self.grid;
        let has_extra_number = |&row: &u32| {
            starts_with_digit(grid.cell(row, header_width)) && grid.starts_with_datum(row)
        };
        let row = match self.rows().find(has_extra_number) {
            Some(row) => row,
            None if self.separator == Separator::Space => widest_row,
            None => return Ok(()),
        };
        let line = grid.line(row);
        let cells = grid.width(row);
        let text = say!(
            "Line {line} has {cells} cells under {header_width} headings. A number or a name may hold the separator without quotation marks."
        );
        Err(Refusal::about(Setting::Separator, text))
    }

    /// The names of `width` columns, of which the first `unheaded` have no cells in the header.
    fn column_names(&self, width: usize, unheaded: usize) -> Vec<ColumnName> {
        let title = self.title_in_header();
        let mut names = Vec::new();
        let mut taken = FxHashSet::default();
        let mut group_heading = "";
        for column in 0..width {
            let cell_in = |row: u32| match column.checked_sub(unheaded) {
                Some(header_column) => self.cell(row, header_column),
                None => "",
            };
            let mut cells: Vec<&str> = self.header.clone().map(cell_in).collect();
            if let [upper, lower] = &mut cells[..] {
                if title == Some(*upper) {
                    *upper = "";
                }
                // A merged cell of the upper row stands over the columns after it too.
                if !upper.is_empty() || lower.is_empty() {
                    group_heading = upper;
                }
                *upper = group_heading;
            }
            let headings: Vec<String> = cells
                .into_iter()
                .map(tidy_heading)
                .filter(|heading| !heading.is_empty())
                .collect();
            let mut unique = if headings.is_empty() {
                say!("Column {}", column + 1)
            } else {
                headings.join(" ")
            };
            if !taken.insert(unique.clone()) {
                unique = format!("{unique} ({})", column + 1);
            }
            names.push(ColumnName { unique, headings });
        }
        names
    }

    /// A title in the first cell of the upper row of headings, which is the heading of no column.
    fn title_in_header(&self) -> Option<&str> {
        let cell = self.cell(self.header.start, 0);
        if self.header.len() != 2 || is_datum(cell) {
            return None;
        }
        let has_year = digit_runs(cell).any(|digits| digits.len() == 4);
        let is_long = cell.split_whitespace().count() > 2 || cell.len() > 24;
        (has_year || is_long).then_some(cell)
    }

    /// Lets the user change the separator and the line of the headings.
    pub fn offer_settings(&self, log: &mut Log<'_>) {
        separator::offer(self.separator, log);
        let last_header_row = self.header.clone().next_back();
        let header_line = last_header_row.map_or(0, |row| self.line(row));
        log.offer_text_box(
            Setting::Header,
            tr!("Headings on line"),
            &header_line.to_string(),
        );
        if let Some(line) = self.other_table_line {
            let text = say!(
                "The file has another table, with its headings on line {line}. That table was left out."
            );
            log.assume(Setting::Header, text);
        }
    }

    /// The rows under the headings, including footnotes.
    pub fn rows(&self) -> Range<u32> {
        self.header.end..self.end
    }

    pub fn width(&self) -> usize {
        self.names.len()
    }

    /// A row's line in the file.
    pub fn line(&self, row: u32) -> u32 {
        self.grid.line(row)
    }

    pub fn cell(&self, row: u32, column: usize) -> &str {
        self.grid.cell(row, column)
    }

    /// A column's cells in all of [`Self::rows`].
    pub fn column_cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.rows().map(move |row| self.cell(row, column))
    }

    /// The name by which a column is shown and chosen.
    pub fn name(&self, column: usize) -> &str {
        &self.names[column].unique
    }

    /// What the file itself says over a column, which may be nothing.
    pub fn heading(&self, column: usize) -> String {
        self.names[column].headings.join(" ")
    }

    /// The column with a name, in any letter case and with or without accents, or else with a number.
    pub fn column_named(&self, wanted: &str) -> Option<usize> {
        let wanted = self
            .title_in_header()
            .and_then(|title| wanted.strip_prefix(title))
            .unwrap_or(wanted);
        // A link turns `+` into a space.
        let normalise = |text: &str| fold(&text.replace('+', " "));
        let normalised = normalise(wanted);
        let is_similar = |text: &String| normalise(text) == normalised;
        let by_number = || {
            let column = wanted.parse::<usize>().ok()?.checked_sub(1)?;
            (column < self.width()).then_some(column)
        };
        let names = || self.names.iter();
        names()
            .position(|name| name.unique == wanted)
            .or_else(|| names().position(|name| is_similar(&name.unique)))
            .or_else(|| names().position(|name| name.headings.iter().any(is_similar)))
            .or_else(by_number)
    }

    /// Whether a row is the headings again, as on each page of a report.
    pub fn repeats_header(&self, row: u32) -> bool {
        self.header
            .clone()
            .any(|header_row| self.grid.cells(header_row).eq(self.grid.cells(row)))
    }

    /// Whether a row is labelled as a total.
    pub fn is_total(&self, row: u32) -> bool {
        self.grid.cells(row).take(8).any(is_total)
    }

    /// Whether a row starts with `#`.
    pub fn is_comment(&self, row: u32) -> bool {
        self.grid.is_comment(row)
    }

    /// Whether a row is a line of text rather than of the table.
    pub fn is_footnote(&self, row: u32) -> bool {
        let first_cell = self.cell(row, 0);
        self.is_comment(row)
            || (self.grid.width(row) == 1 && !is_datum(first_cell) && !is_missing(first_cell))
    }

    /// The only year in the titles and headings, or else in the titles that name the period, or
    /// else in the sheet's name.
    pub fn year_in_titles(&self) -> Option<i16> {
        let names_period = |&row: &u32| {
            Words::of(self.cell(row, 0)).has_any(&[vocabulary::YEAR, vocabulary::TIME])
        };
        let year_in_sheet_name = || {
            let years: Vec<i16> = years_in(&self.sheet_name).collect();
            (years.len() == 1).then(|| years[0])
        };
        self.only_year_in(&mut (0..self.header.end))
            .or_else(|| self.only_year_in(&mut (0..self.header.start).filter(names_period)))
            .or_else(year_in_sheet_name)
    }

    fn only_year_in(&self, rows: &mut dyn Iterator<Item = u32>) -> Option<i16> {
        let mut years = rows.flat_map(|row| self.grid.cells(row)).flat_map(years_in);
        let first = years.next()?;
        years.all(|year| year == first).then_some(first)
    }

    /// The lines above the headings, with spaces between their cells.
    pub fn titles(&self) -> impl Iterator<Item = String> {
        (0..self.header.start.min(TOP_ROWS))
            .map(|row| self.grid.cells(row).take(40).collect::<Vec<_>>().join(" "))
    }

    /// Whether the titles or headings have a word of the list.
    pub fn mentions(&self, list: &str) -> bool {
        (0..self.header.end)
            .flat_map(|row| self.grid.cells(row))
            .any(|cell| Words::of(cell).has(list))
    }
}

/// The row of headings on a line that the user gave. Line 0 means that there is none.
fn header_on_line(grid: &Grid, line: &str) -> Result<Range<u32>, Refusal> {
    let line = line.parse::<u32>().ok();
    if line == Some(0) {
        return Ok(0..0);
    }
    let Some(row) = grid.rows().find(|&row| Some(grid.line(row)) == line) else {
        let text = tr!("The line given for the headings is empty or not in the file.");
        return Err(Refusal::about(Setting::Header, text));
    };
    Ok(row..row + 1)
}

/// The rows of headings of the longest of the `tables` in a grid.
fn header_of_longest(grid: &Grid, tables: &[Range<u32>]) -> Range<u32> {
    let longest = tables.iter().max_by_key(|rows| rows.len());
    let rows = longest.cloned().unwrap_or_default();
    if rows.start > 0 {
        rows.start..rows.start + 1
    } else {
        header::find(grid, rows.end)
    }
}

/// Removes a leading `#`, and leaves one space between words.
fn tidy_heading(cell: &str) -> String {
    let words: Vec<&str> = cell.trim_start_matches('#').split_whitespace().collect();
    words.join(" ")
}

fn years_in(text: &str) -> impl Iterator<Item = i16> {
    digit_runs(text)
        .filter_map(|digits| digits.parse::<u32>().ok())
        .filter(|number| LIKELY_YEARS.contains(number))
        .map(|year| year as i16)
}
