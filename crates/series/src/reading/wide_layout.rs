//! The layout of a table with times across the columns, and perhaps the rest of each time down the rows.

use super::columns::Column;
use super::layout::{Layout, ValueColumn};
use super::time_columns::{self, TimeColumn};
use super::time_headings::ColumnGroup;
use super::time_parts::TimePart;
use super::timestamp::Timestamp;
use super::vocabulary::fold;
use super::{Log, Table, quote};
use crate::{Refusal, Setting};
use denguelab_words::{say, tr};

/// `groups` is not empty.
pub fn choose(
    table: &Table,
    columns: &[Column],
    groups: &[ColumnGroup],
    log: &mut Log<'_>,
) -> Result<Layout, Refusal> {
    let chosen = choose_values(table, groups, log)?;
    let time = match find_row_time(columns, groups, chosen.columns[0].time) {
        Some(found) => time_columns::choose(table, columns, &[vec![found], Vec::new()], log)?,
        None => Vec::new(),
    };
    if let [only] = time[..]
        && columns[only.column].time_part.is_none()
    {
        let name = quote(table.name(only.column));
        match only.part {
            TimePart::Week => log.remark(say!("The numbers under `{name}` were read as weeks.")),
            TimePart::Month => log.remark(say!("The numbers under `{name}` were read as months.")),
            _ => {}
        }
    }
    Ok(Layout {
        time,
        values: chosen.columns,
        name: chosen.name,
        is_value_certain: true,
        value_candidates: Vec::new(),
        lacks_time_unit: false,
        is_weather: log.choices().weather().is_some(),
    })
}

/// The value of [`Setting::Column`] that chooses a group.
fn choice_of(group: &ColumnGroup) -> &str {
    if group.name.is_empty() {
        "*"
    } else {
        &group.name
    }
}

/// A group's first and last headings.
fn label_of(table: &Table, group: &ColumnGroup) -> String {
    let first = table.name(group.columns[0].column);
    let last = table.name(group.columns[group.columns.len() - 1].column);
    format!("{first} … {last}")
}

fn all_members(groups: &[ColumnGroup]) -> impl Iterator<Item = ValueColumn> {
    groups
        .iter()
        .flat_map(|group| group.columns.iter().copied())
}

/// Offers each group, and each column that holds a whole year.
fn offer_values(table: &Table, groups: &[ColumnGroup], current: Option<&str>, log: &mut Log<'_>) {
    let mut options: Vec<(String, String)> = groups
        .iter()
        .map(|group| (choice_of(group).to_owned(), label_of(table, group)))
        .collect();
    for member in all_members(groups).filter(|member| member.time.is_year_only()) {
        let name = table.name(member.column);
        if options.iter().all(|(choice, _)| choice != name) {
            options.push((name.to_owned(), name.to_owned()));
        }
    }
    log.offer(Setting::Column, tr!("Cases"), current, options);
}

/// The column or group that the user chose, or else the first group, under the name for its series.
fn choose_values(
    table: &Table,
    groups: &[ColumnGroup],
    log: &mut Log<'_>,
) -> Result<ColumnGroup, Refusal> {
    let chosen = log.chosen(Setting::Column);
    let is_chosen_column = |member: &ValueColumn| {
        chosen.is_some_and(|name| fold(table.name(member.column)) == fold(name))
    };
    if let Some(member) = all_members(groups).find(is_chosen_column) {
        let name = table.name(member.column);
        offer_values(table, groups, Some(name), log);
        return Ok(ColumnGroup {
            name: name.to_owned(),
            columns: vec![member],
        });
    }

    let is_chosen_group = |group: &&ColumnGroup| {
        chosen.is_none_or(|name| fold(choice_of(group)) == fold(name.trim_end_matches('.')))
    };
    let group = groups.iter().find(is_chosen_group);
    offer_values(table, groups, group.map(choice_of), log);
    let Some(mut group) = group.cloned() else {
        let name = quote(chosen.unwrap_or_default());
        let text = say!(
            "The file has no column `{}` with a time in its heading.",
            name
        );
        return Err(log.refuse(Setting::Column, text));
    };
    let label = quote(&label_of(table, &group));
    let text = say!(
        "The times are in the headings, and the cases are under `{}`.",
        label
    );
    log.assume(Setting::Column, text);
    let first_heading = table.name(group.columns[0].column);
    if group.name.is_empty() || !first_heading.contains(&group.name) {
        group.name = tr!("Cases").into();
    }
    Ok(group)
}

/// The column that gives what the times in the headings lack: their year, or the part of their year.
fn find_row_time(
    columns: &[Column],
    groups: &[ColumnGroup],
    heading_time: Timestamp,
) -> Option<TimeColumn> {
    let ungrouped: Vec<usize> = (0..columns.len())
        .filter(|&column| !groups.iter().any(|group| group.contains(column)))
        .collect();
    let with_part = |part: TimePart| {
        let gives_part = |&column: &usize| match columns[column].time_part {
            Some(named) => named == part,
            None => part == TimePart::Year && columns[column].fallback_part == Some(part),
        };
        let column = ungrouped.iter().copied().find(gives_part)?;
        Some(TimeColumn { column, part })
    };
    if heading_time.year == 0 {
        with_part(TimePart::Year)
    } else if heading_time.month == 0 && heading_time.week == 0 {
        with_part(TimePart::Week)
            .or_else(|| with_part(TimePart::Month))
            .or_else(|| row_numbers_as_time(columns, &ungrouped))
    } else {
        None
    }
}

/// Rows that have small numbers and no other names are the months or the weeks.
fn row_numbers_as_time(columns: &[Column], ungrouped: &[usize]) -> Option<TimeColumn> {
    let names_rows = |&column: &usize| columns[column].is_label() && columns[column].distinct > 1;
    if ungrouped.iter().any(names_rows) {
        return None;
    }
    let column = *ungrouped.first()?;
    let part = match columns[column].integer_range? {
        (1.0, 12.0) => TimePart::Month,
        (lowest @ 1.0.., highest @ ..=53.0) if highest > lowest => TimePart::Week,
        _ => return None,
    };
    Some(TimeColumn { column, part })
}
