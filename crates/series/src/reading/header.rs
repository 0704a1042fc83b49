//! Finds the rows of headings among the titles and data at the top of a grid.

use super::grid::{Grid, is_datum};
use super::vocabulary::{is_missing, is_total};
use super::{numbers, time_headings};
use std::ops::Range;

/// The rows in which the headings are looked for.
pub const TOP_ROWS: u32 = 200;
/// The most columns that are looked at.
const MAX_COLUMNS: usize = 500;

/// The one or two rows of headings, or an empty range at the first row of data. The table ends
/// before `table_end`.
pub fn find(grid: &Grid, table_end: u32) -> Range<u32> {
    let top = TopRows::new(grid, table_end.min(TOP_ROWS));
    let Some(mut first_data_row) = top.first_data_row() else {
        return grid.rows();
    };
    if top.follows_damaged_data_row(first_data_row) {
        first_data_row -= 1;
    }
    // Up to two rows of headings may be times, which look like data.
    for _ in 0..2 {
        if top.is_row_of_time_headings(first_data_row) {
            first_data_row += 1;
        }
    }
    top.headings_above(first_data_row)
}

/// Whether a row is no comment, and holds a number or a time.
fn has_datum(grid: &Grid, row: u32) -> bool {
    grid.cells(row).take(MAX_COLUMNS).any(is_datum) && !grid.is_comment(row)
}

/// The first rows of a grid, and the shape of the data in them.
struct TopRows<'g> {
    grid: &'g Grid,
    end: u32,
    /// The most cells in a row that holds a number or a time.
    width: usize,
    /// The columns that hold numbers or times in most such rows.
    data_columns: Vec<usize>,
}

impl<'g> TopRows<'g> {
    fn new(grid: &'g Grid, end: u32) -> Self {
        let body: Vec<u32> = (0..end).filter(|&row| has_datum(grid, row)).collect();
        let widest = body.iter().map(|&row| grid.width(row)).max();
        let width = widest.unwrap_or(0).min(MAX_COLUMNS);
        let holds_data = |&column: &usize| {
            let cells = body
                .iter()
                .map(|&row| grid.cell(row, column))
                .filter(|cell| !is_missing(cell));
            2 * cells.clone().filter(|cell| is_datum(cell)).count() > cells.count()
        };
        Self {
            grid,
            end,
            width,
            data_columns: (0..width).filter(holds_data).collect(),
        }
    }

    fn cells(&self, row: u32) -> Vec<&'g str> {
        self.grid.cells(row).collect()
    }

    fn filled_count(&self, row: u32) -> usize {
        self.grid.cells(row).filter(|cell| !cell.is_empty()).count()
    }

    fn looks_like_data(&self, row: u32) -> bool {
        let grid = self.grid;
        let first_value = self
            .data_columns
            .iter()
            .map(|&column| grid.cell(row, column))
            .find(|cell| !is_missing(cell));
        let is_total_row = is_total(grid.cell(row, 0)) && grid.cells(row).any(numbers::is_number);
        has_datum(grid, row) && (first_value.is_some_and(is_datum) || is_total_row)
    }

    fn looks_like_headings(&self, row: u32) -> bool {
        let filled = self.filled_count(row);
        !has_datum(self.grid, row)
            && filled >= self.width.min(2)
            && 2 * filled > self.width
            && !self.grid.is_comment(row)
    }

    /// A line such as `Year: 2024` just above the first headings is a title, though it looks like data.
    fn is_title(&self, row: u32) -> bool {
        let heads_data = |later: u32| {
            self.looks_like_headings(later)
                && (later + 1..self.end)
                    .take(2)
                    .any(|below| self.looks_like_data(below))
        };
        (row + 1..self.end).take(3).any(heads_data)
            && !(0..row).any(|above| self.looks_like_headings(above))
    }

    fn first_data_row(&self) -> Option<u32> {
        (0..self.end)
            .find(|&row| self.looks_like_data(row) && !self.is_title(row))
            .or_else(|| (0..self.end).find(|&row| has_datum(self.grid, row)))
    }

    /// Whether the row above stands under the headings, and is data but for its first value.
    fn follows_damaged_data_row(&self, data_row: u32) -> bool {
        if data_row < 2 || self.data_columns.len() < 2 {
            return false;
        }
        let above = data_row - 1;
        let are_headings = |row: u32| {
            self.looks_like_headings(row)
                || time_headings::are_times(&self.cells(row), &self.cells(data_row))
        };
        let has_other_values = self.data_columns[1..]
            .iter()
            .all(|&column| is_datum(self.grid.cell(above, column)));
        has_other_values
            && !are_headings(above)
            && !time_headings::are_years(&self.cells(above))
            && are_headings(above - 1)
    }

    /// Whether a row that looks like data holds the times of the columns, or the years above them.
    fn is_row_of_time_headings(&self, row: u32) -> bool {
        let holds_times = |row: u32| {
            row + 1 < self.end && time_headings::are_times(&self.cells(row), &self.cells(row + 1))
        };
        let is_under_headings = row > 0
            && self.looks_like_headings(row - 1)
            && self.filled_count(row - 1) >= self.filled_count(row);
        let is_years_over_times =
            time_headings::are_years(&self.cells(row)) && holds_times(row + 1);
        !is_under_headings && (holds_times(row) || is_years_over_times)
    }

    /// The nearest row above the data that is wide enough, and an upper row of headings if it has one.
    fn headings_above(&self, data_row: u32) -> Range<u32> {
        let grid = self.grid;
        let is_wide_enough = |row: u32| {
            self.filled_count(row) >= self.width.min(2)
                || (grid.width(row) > 1 && grid.width(row) >= self.width)
        };
        // A comment directly above the data may be its headings.
        let is_skipped = |row: u32| grid.is_comment(row) && data_row - row > 1;
        let mut rows_above = data_row.saturating_sub(4)..data_row;
        let Some(lower) = rows_above.rfind(|&row| !is_skipped(row) && is_wide_enough(row)) else {
            return data_row..data_row;
        };
        let is_upper_row = |&upper: &u32| {
            grid.line(lower) == grid.line(upper) + 1
                && grid.width(upper) > 1
                && grid.width(upper) <= self.width.max(grid.width(lower))
                && !grid.cell(upper, 0).ends_with(':')
                && !is_skipped(upper)
        };
        let upper = lower.checked_sub(1).filter(is_upper_row);
        upper.unwrap_or(lower)..lower + 1
    }
}
