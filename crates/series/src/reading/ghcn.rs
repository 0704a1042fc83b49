//! The conventions of the Global Historical Climatology Network's daily files (Menne et al. 2012).

use super::Table;

/// The column of a value's measurement, quality and source flags, such as `,X,7`.
pub fn flag_column(table: &Table, column: usize) -> Option<usize> {
    table.column_named(&format!("{}_ATTRIBUTES", table.name(column)))
}

pub fn has_failed_check(flags: &str) -> bool {
    flags
        .split(',')
        .nth(1)
        .is_some_and(|quality| !quality.trim().is_empty())
}

/// The archive is in whole tenths. An order in inches or millimetres has decimals in its rain.
pub fn is_in_tenths(table: &Table, column: usize, highest: f64) -> bool {
    const HOTTEST_FAHRENHEIT: f64 = 135.0;
    let is_whole = |column: usize| {
        let mut cells = table
            .rows()
            .map(|row| table.cell(row, column))
            .filter(|cell| !cell.is_empty())
            .peekable();
        cells.peek().is_some() && cells.all(|cell| !cell.contains('.'))
    };
    let has_whole_rain = table.column_named("PRCP").is_some_and(is_whole);
    flag_column(table, column).is_some()
        && is_whole(column)
        && (has_whole_rain || highest > HOTTEST_FAHRENHEIT)
}
