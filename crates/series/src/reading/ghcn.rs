//! The conventions of the Global Historical Climatology Network's daily files (Menne et al. 2012).

use super::Table;

/// No air temperature in °F is higher.
const HOTTEST_FAHRENHEIT: f64 = 135.0;

/// The column of a value's measurement, quality and source flags, such as `,X,7`.
pub fn flag_column(table: &Table, column: usize) -> Option<usize> {
    table.column_named(&format!("{}_ATTRIBUTES", table.name(column)))
}

pub fn has_failed_quality_check(flags: &str) -> bool {
    let quality_flag = flags.split(',').nth(1);
    quality_flag.is_some_and(|flag| !flag.trim().is_empty())
}

/// Whether a column is in whole tenths of a unit, as the archive is. A file that was ordered in
/// inches or millimetres has decimals in its rain.
pub fn is_in_tenths(table: &Table, column: usize, high_value: f64) -> bool {
    let has_only_integers = |column: usize| {
        let mut cells = table
            .column_cells(column)
            .filter(|cell| !cell.is_empty())
            .peekable();
        cells.peek().is_some() && cells.all(|cell| !cell.contains('.'))
    };
    let has_integer_rain = table.column_named("PRCP").is_some_and(has_only_integers);
    flag_column(table, column).is_some()
        && has_only_integers(column)
        && (has_integer_rain || high_value > HOTTEST_FAHRENHEIT)
}
