//! The time of day of a row of weather.

use super::Table;
use super::columns::{Column, sample_rows};
use super::layout::Layout;
use super::numbers::parse_time_number;
use super::row_times::TimedRow;
use super::time_parts::TimePart;
use super::vocabulary::is_missing;

pub const DAY_MINUTES: u32 = 24 * 60;
const HOUR_WORDS: &str = "hour hours hr hh hhmm hora horario jam time utc 时 時";
const MINUTE_WORDS: &str = "minute minutes minuto mn mi";

/// The minutes since midnight in a text that holds `13:30` or `1:30 PM`.
fn parse_clock_time(text: &str) -> Option<u32> {
    let (before, after) = text.split_once(':')?;
    let hour: u32 = before
        .rsplit(|letter: char| !letter.is_ascii_digit())
        .next()?
        .parse()
        .ok()?;
    let minute: u32 = after.get(..2)?.parse().ok()?;
    let ending = after.to_ascii_lowercase().replace(['.', ' '], "");
    let hour = match (ending.contains("am"), ending.contains("pm")) {
        (true, _) => hour % 12,
        (_, true) => hour % 12 + 12,
        _ => hour,
    };
    (hour <= 24 && minute < 60).then_some(60 * hour + minute)
}

/// The minutes since midnight in a cell that holds only a time of day: `13:30`, `13`, `1330` or
/// `1330 UTC`.
fn minutes_in_cell(cell: &str) -> Option<u32> {
    parse_clock_time(cell).or_else(|| {
        let digits =
            cell.trim_end_matches(|letter: char| letter.is_ascii_alphabetic() || letter == ' ');
        let number: u32 = digits.parse().ok()?;
        match digits.len() {
            ..=2 => (number <= 24).then_some(60 * number),
            _ => {
                (number <= 2400 && number % 100 < 60).then_some(60 * (number / 100) + number % 100)
            }
        }
    })
}

/// The minutes since midnight in a date, which may be text, a spreadsheet's number of days, or
/// seconds or milliseconds since 1970.
fn minutes_in_date(cell: &str) -> Option<u32> {
    let days = match parse_time_number(cell) {
        None => return parse_clock_time(cell),
        Some(days @ ..1e8) => days,
        Some(seconds @ ..1e11) => seconds / 86_400.0,
        Some(milliseconds) => milliseconds / 86_400_000.0,
    };
    Some((days.fract() * f64::from(DAY_MINUTES)).round() as u32)
}

/// Puts each row's minutes since midnight into the number of its timestamp.
pub fn add_to_timestamps(
    table: &Table,
    columns: &[Column],
    layout: &Layout,
    rows: &mut [TimedRow],
) {
    if !layout.has_days() || layout.is_wide() {
        return;
    }
    let sampled: Vec<u32> = sample_rows(0..rows.len() as u32, 200)
        .map(|index| rows[index as usize].row)
        .collect();
    let unused_columns = || {
        (0..columns.len()).filter(|&column| !layout.uses(column) && columns[column].distinct > 1)
    };
    let holds_hours = |&column: &usize| {
        let is_named = columns[column]
            .words
            .are_all(&[HOUR_WORDS, "local lst gmt of day de da medicao medicion"]);
        let is_hour =
            |cell: &str| minutes_in_cell(cell).is_some() && (is_named || cell.contains(':'));
        let mut cells = sampled
            .iter()
            .map(|&row| table.cell(row, column))
            .filter(|cell| !is_missing(cell));
        cells.all(is_hour)
    };
    let date_column = layout.column_with(TimePart::Date);
    let minutes_in_row_date = |row: u32| minutes_in_date(table.cell(row, date_column?));
    let dates_have_hours = sampled
        .iter()
        .any(|&row| minutes_in_row_date(row) != minutes_in_row_date(sampled[0]));
    let hour_column = unused_columns()
        .find(holds_hours)
        .filter(|_| !dates_have_hours);
    let minute_column =
        unused_columns().find(|&column| columns[column].words.are_all(&[MINUTE_WORDS]));
    for TimedRow { row, time } in rows {
        let minutes = match hour_column {
            Some(column) => {
                let past_hour =
                    minute_column.and_then(|column| table.cell(*row, column).parse::<u8>().ok());
                minutes_in_cell(table.cell(*row, column))
                    .map(|minutes| minutes + u32::from(past_hour.unwrap_or(0)))
            }
            None => minutes_in_row_date(*row),
        };
        time.number = u64::from(minutes.unwrap_or(0).min(DAY_MINUTES));
    }
}
