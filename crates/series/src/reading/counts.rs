//! The count at each time, from the cells of the chosen rows.

use super::layout::Layout;
use super::log::Faults;
use super::numbers::{self, DecimalMark, is_missing_code};
use super::row_times::{TimedRow, TimedRows};
use super::timestamp::{Observation, Timestamp};
use super::vocabulary::is_missing;
use super::{Log, Table, quote};
use crate::{Refusal, Setting, limits};
use denguelab_words::{say, tr};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

/// The count at one time, and the line that first gave it.
struct Count {
    value: f64,
    line: u32,
    is_known: bool,
}

/// The number of rows at each time, in no order.
pub fn count_rows(rows: &[TimedRow]) -> Vec<Observation> {
    let mut counts: FxHashMap<Timestamp, f64> = FxHashMap::default();
    for timed in rows {
        *counts.entry(timed.time).or_default() += 1.0;
    }
    counts
        .into_iter()
        .map(|(time, value)| Observation { time, value })
        .collect()
}

/// The counts so far, and what was wrong with their cells.
#[derive(Default)]
struct Tally {
    counts: FxHashMap<Timestamp, Count>,
    unreadable: Faults,
    duplicates: Faults,
    negative: Faults,
    dashes: Faults,
    missing_codes: Faults,
    /// The first two lines with one time and different counts.
    conflict: Option<(u32, u32)>,
}

impl Tally {
    fn parse(&mut self, cell: &str, line: u32, mark: DecimalMark, is_weather: bool) -> f64 {
        let value = numbers::parse(cell, mark).unwrap_or(f64::NAN);
        // A count of −99 may be a correction.
        if is_missing_code(value) && (value <= -999.0 || is_weather) {
            self.missing_codes.add(line, cell);
            return f64::NAN;
        }
        if value < 0.0 {
            self.negative.add(line, cell);
        } else if cell == "-" {
            self.dashes.add(line, cell);
        } else if value.is_nan() && !is_missing(cell) {
            self.unreadable.add(line, cell);
        }
        value
    }

    /// `repeats` is the value of [`Setting::Repeats`].
    fn add(&mut self, time: Timestamp, value: f64, line: u32, repeats: Option<&str>) {
        let new = Count {
            value,
            line,
            is_known: !value.is_nan(),
        };
        let old = match self.counts.entry(time) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                entry.insert(new);
                return;
            }
        };
        if !new.is_known {
            return;
        }
        if !old.is_known || repeats == Some("last") {
            *old = new;
        } else if repeats == Some("sum") {
            old.value += value;
        } else if repeats.is_none() && old.value != value {
            self.conflict.get_or_insert((old.line, line));
        } else if repeats.is_none() {
            self.duplicates.add(line, "");
        }
    }

    fn known(&self) -> impl Iterator<Item = f64> {
        self.counts
            .values()
            .filter(|count| count.is_known)
            .map(|count| count.value)
    }

    /// Offers the ways to treat rows of one time, and asks if such rows conflict.
    fn check_repeats(&self, repeats: Option<&str>, log: &mut Log<'_>) -> Result<(), Refusal> {
        if self.conflict.is_some() || self.duplicates.count > 0 || log.is_chosen(Setting::Repeats) {
            let options = [
                ("sum", tr!("Add them up")),
                ("first", tr!("Take the first")),
                ("last", tr!("Take the last")),
            ];
            let current = repeats.or(self.conflict.is_none().then_some("first"));
            log.offer(
                Setting::Repeats,
                tr!("Rows with the same time"),
                current,
                options,
            );
        }
        let Some((first, second)) = self.conflict else {
            return Ok(());
        };
        let text = say!(
            "Lines {first} and {second} have the same time and different counts. Another column may give better times; if not, what should be done with such rows?"
        );
        Err(log.ask(Setting::Repeats, text))
    }

    fn report(&self, layout: &Layout, log: &mut Log<'_>) {
        report_unreadable(&self.unreadable, log);
        report_missing_codes(&self.missing_codes, &layout.name, log);
        if let Some(Faults { count, line, .. }) = self.duplicates.found() {
            log.warn(say!(
                "Line {line} repeats an earlier time with the same count. Such rows were counted once: {count} in all."
            ));
        }
        let are_cases = layout.is_value_certain && !layout.is_weather;
        if are_cases && let Some(Faults { count, line, text }) = self.negative.found() {
            log.warn(say!(
                "`{text}` on line {line} is below zero. Such counts were kept as they are: {count} in all."
            ));
        }
        if let Some(dashes) = self.dashes.found() {
            let text = say!(
                "A dash, as on line {}, was read as a gap. Some publishers write it for zero.",
                dashes.line
            );
            log.assume(Setting::Gaps, text);
        }
    }
}

/// Each time with its count, in no order.
pub fn read(
    table: &Table,
    layout: &Layout,
    timed: &TimedRows,
    mark: DecimalMark,
    sums_repeats: bool,
    log: &mut Log<'_>,
) -> Result<Vec<Observation>, Refusal> {
    let repeats = if sums_repeats {
        Some("sum")
    } else {
        log.chosen(Setting::Repeats)
    };
    let mut tally = Tally::default();
    for &TimedRow { row, time } in &timed.rows {
        let line = table.line(row);
        for source in &layout.values {
            let value = tally.parse(
                table.cell(row, source.column),
                line,
                mark,
                layout.is_weather,
            );
            tally.add(source.time.or(time), value, line, repeats);
            check_point_limit(tally.counts.len())?;
        }
    }
    tally.check_repeats(repeats, log)?;
    let name = quote(&layout.name);
    if tally.known().next().is_none() {
        return Err(log.refuse(Setting::Column, no_numbers(&name)));
    }
    if !tally.known().map(f64::abs).sum::<f64>().is_finite() {
        return Err(Refusal::new(say!(
            "The numbers under `{name}` are too large to add up."
        )));
    }
    tally.report(layout, log);
    if let Some(&row) = timed.total_rows.last() {
        let stated = row_sum(table, layout, row, mark).filter(|_| timed.total_rows.len() == 1);
        report_total(table.line(row), stated, tally.known().sum(), log);
    }
    Ok(tally
        .counts
        .into_iter()
        .map(|(time, count)| Observation {
            time,
            value: count.value,
        })
        .collect())
}

/// The sum of a row's values, if it has any.
pub fn row_sum(table: &Table, layout: &Layout, row: u32, mark: DecimalMark) -> Option<f64> {
    let values = layout
        .values
        .iter()
        .filter_map(|source| numbers::parse(table.cell(row, source.column), mark));
    values.reduce(|sum, value| sum + value)
}

pub fn no_numbers(name: &str) -> String {
    say!("There are no numbers under `{name}` in the rows that were read.")
}

pub fn check_point_limit(points: usize) -> Result<(), Refusal> {
    if points > limits::POINTS {
        return Err(Refusal::new(say!(
            "The series has more points than the limit of {}.",
            limits::POINTS
        )));
    }
    Ok(())
}

pub fn report_unreadable(cells: &Faults, log: &mut Log<'_>) {
    if let Some(Faults { count, line, text }) = cells.found() {
        log.warn(say!(
            "`{text}` on line {line} is not a number. Such cells were read as gaps: {count} in all."
        ));
    }
}

pub fn report_missing_codes(cells: &Faults, name: &str, log: &mut Log<'_>) {
    if let Some(Faults { count, line, text }) = cells.found() {
        let name = quote(name);
        log.remark(say!(
            "`{text}` on line {line}, under `{name}`, marks a missing value. Such cells were read as gaps: {count} in all."
        ));
    }
}

/// Compares the sum of the counts with the total that the file states on a line.
fn report_total(line: u32, stated: Option<f64>, sum: f64, log: &mut Log<'_>) {
    let Some(stated) = stated else {
        log.remark(say!("Rows of totals, as on line {line}, were left out."));
        return;
    };
    if (stated - sum).abs() <= 1e-6 * sum.abs() {
        log.remark(say!(
            "The total on line {line} was left out, and agrees with the sum of the rows."
        ));
    } else {
        log.warn(say!(
            "The total on line {line} was left out. It says {stated}, but the rows that were read add up to {sum}."
        ));
    }
}
