//! Tables of weather that stand one under another in a file, each with separate headings.

use super::grid::Grid;
use super::header::TOP_ROWS;
use super::weather_columns::kind_named_in;
use std::ops::Range;

const MAX_TABLES: usize = 20;

/// The rows of each table. There is at least one, and each later one starts with its headings.
pub fn split_tables(grid: &Grid) -> Vec<Range<u32>> {
    let end = grid.rows().end;
    let header_rows = (1..end.saturating_sub(1)).filter(|&row| starts_weather_table(grid, row));
    let mut boundaries = vec![0];
    for row in header_rows.take(MAX_TABLES) {
        let mut earlier_headers = (0..row.min(TOP_ROWS)).chain(boundaries.iter().copied());
        let is_repeat = earlier_headers.any(|earlier| grid.cells(earlier).eq(grid.cells(row)));
        if !is_repeat {
            boundaries.push(row);
        }
    }
    boundaries.push(end);
    boundaries.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

/// Whether a row follows an empty line, names weather, and has data under it.
fn starts_weather_table(grid: &Grid, row: u32) -> bool {
    grid.line(row) > grid.line(row - 1) + 1
        && grid.is_text_row(row)
        && grid.starts_with_datum(row + 1)
        && grid.cells(row).any(|cell| kind_named_in(cell).is_some())
}
