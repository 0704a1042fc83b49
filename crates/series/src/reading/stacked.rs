//! Tables of weather that stand one under another in a file, each under headings of its own.

use super::grid::{Grid, is_datum};
use super::weather_columns::kind_in;
use std::ops::Range;

const MOST_TABLES: usize = 20;
/// The rows at the top among which the first table's headings stand.
const TOP_ROWS: u32 = 200;

/// The rows of each table. Every one but the first starts with its headings, after an empty line.
pub fn tables(grid: &Grid) -> Vec<Range<u32>> {
    let end = grid.rows().end;
    let heads_weather = |&row: &u32| {
        grid.line(row) > grid.line(row - 1) + 1
            && grid.width(row) > 1
            && !grid.cells(row).any(is_datum)
            && grid.cells(row + 1).take(2).any(is_datum)
            && grid.cells(row).any(|cell| kind_in(cell).is_some())
    };
    let mut starts = vec![0];
    for row in (1..end.saturating_sub(1))
        .filter(heads_weather)
        .take(MOST_TABLES)
    {
        let mut earlier = (0..row.min(TOP_ROWS)).chain(starts.iter().copied());
        if !earlier.any(|other| grid.cells(other).eq(grid.cells(row))) {
            starts.push(row);
        }
    }
    let ends = starts[1..].iter().copied().chain([end]);
    starts
        .iter()
        .zip(ends)
        .map(|(&start, end)| start..end)
        .collect()
}
