//! Parses the time of each row.

use super::date_order::{self, DateOrder};
use super::layout::Layout;
use super::log::Faults;
use super::numbers::{is_number, parse_time_number, parse_year};
use super::time_parts::TimePart;
use super::timestamp::{self, ParsedTime, Timestamp};
use super::vocabulary::{is_missing, starts_with_digit};
use super::{Log, Table};
use crate::{Refusal, Setting, calendar};
use denguelab_words::say;
use rustc_hash::FxHashSet;

/// The day that spreadsheets count their dates from.
const SPREADSHEET_EPOCH: f64 = -25_569.0;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct TimedRow {
    pub row: u32,
    pub time: Timestamp,
}

pub struct TimedRows {
    /// Rows of data in the file's order.
    pub rows: Vec<TimedRow>,
    pub total_rows: Vec<u32>,
}

/// The last cell of a time column, which is not parsed again while it repeats.
#[derive(Clone, Default)]
struct LastCell<'t> {
    text: &'t str,
    time: Option<Timestamp>,
}

/// Leaves out the rows without a readable time. `are_totals` says that the rows were chosen for
/// being totals.
pub fn parse(
    table: &Table,
    layout: &Layout,
    rows: &[u32],
    are_totals: bool,
    log: &mut Log<'_>,
) -> Result<TimedRows, Refusal> {
    if layout.time.is_empty() {
        return Ok(number_rows(table, layout, rows, are_totals));
    }
    let order = choose_date_order(table, layout, log)?;
    let mut timed = TimedRows {
        rows: Vec::with_capacity(rows.len()),
        total_rows: Vec::new(),
    };
    let mut unreadable = Faults::default();
    let mut footnotes = 0;
    let mut cells = vec![LastCell::default(); layout.time.len()];
    for &row in rows {
        if let Some(time) = parse_row(table, layout, row, order, &mut cells) {
            timed.rows.push(TimedRow { row, time });
        } else if table.is_total(row) {
            timed.total_rows.push(row);
        } else if !table.repeats_header(row) {
            let is_text = layout.is_value_certain
                && !has_value(table, layout, row)
                && !cells.iter().any(|cell| starts_with_digit(cell.text));
            if table.is_footnote(row) || is_text {
                footnotes += 1;
            } else {
                let culprit = cells
                    .iter()
                    .find(|cell| cell.time.is_none())
                    .unwrap_or(&cells[0]);
                unreadable.add(table.line(row), culprit.text);
            }
        }
    }
    let Faults { count, line, text } = unreadable;
    let fault = if is_missing(&text) {
        say!("Line {line} has no time.")
    } else {
        say!("`{text}` on line {line} cannot be read as a time.")
    };
    if count > timed.rows.len() {
        return Err(log.refuse(
            Setting::Time,
            say!("{fault} Most rows have no time that can be read."),
        ));
    }
    if count > 0 {
        log.warn(say!("{fault} Such rows were left out: {count} in all."));
    }
    if footnotes > 0 {
        log.remark(say!(
            "Lines of text under the headings were left out: {footnotes} in all."
        ));
    }
    Ok(timed)
}

fn has_value(table: &Table, layout: &Layout, row: u32) -> bool {
    layout
        .values
        .iter()
        .any(|source| is_number(table.cell(row, source.column)))
}

fn choose_date_order(
    table: &Table,
    layout: &Layout,
    log: &mut Log<'_>,
) -> Result<DateOrder, Refusal> {
    let mut dates = Vec::new();
    if let Some(column) = layout.column_with(TimePart::Date) {
        let mut seen = FxHashSet::default();
        for cell in table.column_cells(column) {
            let starts_with_year = cell.bytes().take(4).all(|byte| byte.is_ascii_digit());
            if !starts_with_year
                && seen.insert(cell)
                && let Some(ParsedTime::NumericDate(numbers)) = timestamp::parse_cell(cell)
            {
                dates.push((numbers, cell));
            }
        }
    }
    if dates.is_empty() {
        Ok(DateOrder::Dmy)
    } else {
        date_order::choose(&dates, log)
    }
}

/// Combines the parts of a row's time, and updates `last_cells`.
fn parse_row<'t>(
    table: &'t Table,
    layout: &Layout,
    row: u32,
    order: DateOrder,
    last_cells: &mut [LastCell<'t>],
) -> Option<Timestamp> {
    for (source, last) in layout.time.iter().zip(last_cells.iter_mut()) {
        let text = table.cell(row, source.column);
        // A year that is merged down its rows is written only in the first.
        let is_merged_year =
            text.is_empty() && source.part == TimePart::Year && layout.time.len() > 1;
        if text != last.text && !is_merged_year {
            last.text = text;
            last.time = parse_part(text, source.part, order);
        }
    }
    let mut time = Timestamp::default();
    for cell in last_cells {
        time = cell.time?.or(time);
    }
    if layout.has(TimePart::DayOfYear) && time.year != 0 {
        let day = calendar::day_of(time.year, 1, 1)? + f64::from_bits(time.number) - 1.0;
        let date = Timestamp::from_day(day);
        return (date.year == time.year).then_some(date);
    }
    let is_valid = time.day == 0 || time.year == 0 || time.to_day().is_some();
    is_valid.then_some(time)
}

/// `None` unless the cell gives this part of a time.
fn parse_part(cell: &str, part: TimePart, order: DateOrder) -> Option<Timestamp> {
    let year = if part == TimePart::Year {
        parse_year(cell)
    } else {
        None
    };
    if let Some(number) = year.or_else(|| parse_time_number(cell)) {
        return number_as_part(number, part);
    }
    let time = order.resolve(timestamp::parse_cell(cell)?, part == TimePart::YearWeek)?;
    let gives_part = match part {
        TimePart::Date => time.day > 0,
        TimePart::YearWeek => time.year > 0 && time.week > 0,
        TimePart::YearMonth => time.year > 0 && time.month > 0 && time.day == 0,
        TimePart::Year => time.month == 0 && time.week == 0,
        TimePart::Week => time.week > 0,
        TimePart::Month => time.month > 0,
        _ => false,
    };
    gives_part.then_some(time)
}

fn number_as_part(number: f64, part: TimePart) -> Option<Timestamp> {
    let integer_in = |low: f64, high: f64| {
        (number.fract() == 0.0 && (low..=high).contains(&number)).then_some(number as u32)
    };
    let first_unit_of = |units: u8| (number - 1.0) * f64::from(units) + 1.0;
    match part {
        TimePart::Date => number_as_date(number),
        TimePart::YearWeek | TimePart::YearMonth => {
            // 2024.03 stands for 202403.
            let code = if number < 10_000.0 {
                100.0 * number
            } else {
                number
            };
            DateOrder::Dmy.resolve(
                ParsedTime::from_code(code.round() as u32)?,
                part == TimePart::YearWeek,
            )
        }
        TimePart::Year => Some(Timestamp::from_year(timestamp::full_year(integer_in(
            1000.0, 3000.0,
        )?))),
        TimePart::Week => Some(Timestamp::from_week(0, integer_in(1.0, 53.0)? as u8)),
        TimePart::Month => Some(Timestamp::from_month(0, integer_in(1.0, 12.0)? as u8)),
        TimePart::Months(count) => number_as_part(first_unit_of(count), TimePart::Month),
        TimePart::Weeks(count) => number_as_part(first_unit_of(count), TimePart::Week),
        TimePart::Day => Some(Timestamp {
            day: integer_in(1.0, 31.0)? as u8,
            ..Timestamp::default()
        }),
        TimePart::DecimalYear => (1000.0..3000.0)
            .contains(&number)
            .then(|| Timestamp::from_number(number)),
        TimePart::DayOfYear => {
            integer_in(1.0, calendar::LEAP_YEAR).map(|_| Timestamp::from_number(number))
        }
        TimePart::Number(_) => (number.abs() < 1e12).then(|| Timestamp::from_number(number)),
    }
}

/// A spreadsheet's serial day, a date such as 20240309, or Unix seconds or milliseconds.
fn number_as_date(number: f64) -> Option<Timestamp> {
    match number {
        1.0..1e5 => Some(Timestamp::from_day(number + SPREADSHEET_EPOCH)),
        1e7..1e8 => timestamp::compact_date(number as u32),
        1e8..1e11 => Some(Timestamp::from_day(number / 86_400.0)),
        1e11..1e13 => Some(Timestamp::from_day(number / 86_400_000.0)),
        _ => None,
    }
}

/// Rows without a time are numbered, unless the times are in the headings.
fn number_rows(table: &Table, layout: &Layout, rows: &[u32], are_totals: bool) -> TimedRows {
    let has_value = |&row: &u32| has_value(table, layout, row);
    let start = rows.iter().position(has_value).unwrap_or(0);
    let end = rows.iter().rposition(has_value).map_or(0, |last| last + 1);
    let is_kept = |row: &u32| {
        !table.repeats_header(*row)
            && !table.is_comment(*row)
            && (!layout.is_wide() || has_value(row))
    };
    let (total_rows, data_rows): (Vec<u32>, Vec<u32>) = rows[start..end]
        .iter()
        .copied()
        .filter(is_kept)
        .partition(|&row| !are_totals && table.is_total(row));
    let line_steps = data_rows
        .windows(2)
        .map(|pair| table.line(pair[1]) - table.line(pair[0]));
    let lines_per_row = line_steps.min().unwrap_or(1).max(1);
    let mut rows = Vec::with_capacity(data_rows.len());
    for (index, &row) in data_rows.iter().enumerate() {
        let time = if layout.is_wide() {
            Timestamp::default()
        } else if table.width() == 1 {
            // In a single column, an empty line is a gap.
            let lines_after_first = table.line(row) - table.line(data_rows[0]);
            Timestamp::from_number(f64::from(lines_after_first / lines_per_row))
        } else {
            Timestamp::from_number(index as f64)
        };
        rows.push(TimedRow { row, time });
    }
    TimedRows { rows, total_rows }
}
