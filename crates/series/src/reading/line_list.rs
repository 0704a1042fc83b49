//! Recognises a line list: a table with a row for each case rather than for each time.

use super::columns::{Column, sample_rows};
use super::layout::Layout;
use super::row_times::TimedRow;
use super::time_parts::TimePart;
use super::{Log, Table, time_repair, vocabulary};
use crate::{Refusal, Setting};
use denguelab_words::tr;

/// `repeated_count` of the rows share their time with another. `is_panel` says that a column splits
/// those into parallel series. Asks if it is unclear what holds the cases.
pub fn detect(
    table: &Table,
    columns: &[Column],
    layout: &Layout,
    rows: &[TimedRow],
    repeated_count: usize,
    is_panel: bool,
    log: &mut Log<'_>,
) -> Result<bool, Refusal> {
    if log.choices().weather().is_some() {
        return Ok(false);
    }
    if log.chosen(Setting::Counts) == Some("rows") {
        return Ok(true);
    }
    if layout.is_wide() {
        return Ok(false);
    }
    let may_be_list = !layout.time.is_empty() && !log.is_chosen(Setting::Counts);
    if layout.is_value_certain {
        return Ok(may_be_list && repeated_count > 0 && are_nearly_all_ones(table, layout, rows));
    }

    let has_repeats = repeated_count > 0 && !time_repair::are_consecutive_without_year(rows);
    let has_patient_dates = layout.time.iter().any(|source| {
        source.part == TimePart::Date && columns[source.column].words.has(vocabulary::PATIENT_DATE)
    });
    let lists_people = columns
        .iter()
        .any(|column| column.words.has(vocabulary::PERSON))
        || (has_patient_dates && has_repeats);
    let has_numbers = (0..columns.len())
        .any(|column| columns[column].is_numeric && !layout.is_time_column(column));
    let has_unexplained_repeats = has_repeats && !is_panel;
    let candidates = &layout.value_candidates;
    let looks_like_list = if candidates.is_empty() {
        !has_numbers || lists_people || (has_unexplained_repeats && layout.has_days())
    } else {
        lists_people
            && !is_panel
            && !candidates
                .iter()
                .any(|&column| columns[column].is_mostly_ones)
    };
    if may_be_list && looks_like_list {
        return Ok(true);
    }
    let hints_at_list =
        lists_people || (has_unexplained_repeats && 2 * repeated_count > rows.len());
    if candidates.len() == 1 && !(may_be_list && hints_at_list) {
        return Ok(false);
    }
    Err(ask_for_cases(
        may_be_list && (has_repeats || candidates.is_empty()),
        log,
    ))
}

/// Whether more than 90% of a sample of the values are 1.
fn are_nearly_all_ones(table: &Table, layout: &Layout, rows: &[TimedRow]) -> bool {
    let Some(source) = layout.values.first() else {
        return false;
    };
    let is_other = |&index: &u32| table.cell(rows[index as usize].row, source.column) != "1";
    10 * sample_rows(0..rows.len() as u32, 1000)
        .filter(is_other)
        .count()
        < rows.len().min(1000)
}

fn ask_for_cases(offers_line_list: bool, log: &mut Log<'_>) -> Refusal {
    log.require_choice(Setting::Column);
    if !offers_line_list {
        return log.ask(
            Setting::Column,
            tr!("No heading says which column holds the cases. Which is it?"),
        );
    }
    log.offer(
        Setting::Counts,
        tr!("The counts are"),
        None,
        [("rows", tr!("One case per row"))],
    );
    let text = tr!(
        "No heading says which column holds the cases. Which is it? Or is each row one case (`counts=rows`)?"
    );
    log.ask(Setting::Column, text)
}
