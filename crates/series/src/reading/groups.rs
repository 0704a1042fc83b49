//! Places, diseases and whatever else puts several rows at one time.

use super::columns::{Column, sample_rows};
use super::filter::{ALL, Filter, MAX_LISTED, distinct_values, labels};
use super::layout::Layout;
use super::row_times::{TimedRow, TimedRows};
use super::timestamp::Timestamp;
use super::vocabulary::{self, is_missing, is_resolution, is_total};
use super::{Log, Table, line_list, quote};
use crate::{Refusal, Setting};
use denguelab_words::say;
use rustc_hash::{FxHashMap, FxHashSet};

/// The rows and columns that are compared to find the column that groups the rows.
const COMPARED_ROWS: usize = 30_000;
const COMPARED_COLUMNS: usize = 60;

/// What each row of a table holds.
#[derive(Clone, Copy, PartialEq)]
pub enum RowKind {
    /// A single case, as in a line list.
    Case,
    /// The value at one time.
    Count,
}

/// Decides what the rows are, and drops those that are totals. Asks if they are of several series.
pub fn classify_rows(
    table: &Table,
    columns: &[Column],
    layout: &Layout,
    filter: &Filter,
    timed: &mut TimedRows,
    log: &mut Log<'_>,
) -> Result<RowKind, Refusal> {
    let is_unused = |&column: &usize| {
        columns[column].filled > 0
            && !layout.uses(column)
            && filter.columns().all(|filtered| filtered != column)
    };
    let groups = Groups {
        table,
        columns,
        filter,
        unused: (0..columns.len()).filter(is_unused).collect(),
        repeated: repeated_rows(&timed.rows),
    };
    let grouping = groups.best_grouping(timed.rows.len(), layout.is_wide());
    let is_panel = grouping.is_some_and(|grouping| grouping.is_panel);
    if line_list::detect(
        table,
        columns,
        layout,
        &timed.rows,
        groups.repeated.len(),
        is_panel,
        log,
    )? {
        log.withdraw_question(Setting::Column);
        for column in filter.summed_columns() {
            timed
                .rows
                .retain(|timed| !is_total(table.cell(timed.row, column)));
        }
        groups.offer_line_list_filters(&timed.rows, log);
        return Ok(RowKind::Case);
    }
    groups.require_one_series(grouping.map(|grouping| grouping.column), timed, log)?;
    Ok(RowKind::Count)
}

/// The rows that share their time with another.
fn repeated_rows(rows: &[TimedRow]) -> Vec<TimedRow> {
    let mut counts: FxHashMap<Timestamp, u32> = FxHashMap::default();
    for timed in rows {
        *counts.entry(timed.time).or_default() += 1;
    }
    rows.iter()
        .copied()
        .filter(|timed| counts[&timed.time] > 1)
        .collect()
}

/// A column that tells apart rows of one time.
#[derive(Clone, Copy)]
struct Grouping {
    column: usize,
    /// The different combinations of a time and a value of the column.
    combinations: usize,
    /// Whether it splits the rows into series that run side by side.
    is_panel: bool,
}

struct Groups<'a> {
    table: &'a Table,
    columns: &'a [Column],
    filter: &'a Filter,
    /// The columns that give neither a time nor a value, and are not filtered.
    unused: Vec<usize>,
    repeated: Vec<TimedRow>,
}

impl<'a> Groups<'a> {
    /// The unused columns of text whose heading has a word of the list.
    fn labels_named(&self, list: &'static str) -> impl Iterator<Item = usize> {
        self.unused.iter().copied().filter(move |&column| {
            self.columns[column].is_label() && self.columns[column].words.has(list)
        })
    }

    fn values_in(&self, rows: &[TimedRow], column: usize) -> Vec<&'a str> {
        let mut wanted_rows = rows.iter().map(|timed| timed.row).peekable();
        let cells = labels(self.table, column)
            .zip(self.table.rows())
            .filter(|(_, row)| wanted_rows.next_if_eq(row).is_some())
            .map(|(label, _)| label);
        distinct_values(cells)
    }

    fn offer_line_list_filters(&self, rows: &[TimedRow], log: &mut Log<'_>) {
        let places = self.labels_named(vocabulary::PLACE).take(3);
        for column in self.labels_named(vocabulary::DISEASE).chain(places) {
            let values = self.values_in(rows, column);
            if !(2..MAX_LISTED).contains(&values.len()) {
                continue;
            }
            if self.columns[column].words.has(vocabulary::DISEASE) {
                let name = quote(self.table.name(column));
                log.warn(say!(
                    "All {} values of `{}` are counted together.",
                    values.len(),
                    name
                ));
            }
            self.filter
                .offer(self.table, column, values, Some(ALL), log);
        }
    }

    /// Asks which to read, at the first column that splits the rows into several series.
    fn require_one_series(
        &self,
        grouping_column: Option<usize>,
        timed: &mut TimedRows,
        log: &mut Log<'_>,
    ) -> Result<(), Refusal> {
        let Self { table, filter, .. } = *self;
        let holds_resolutions = |&column: &usize| {
            let mut sample = sample_rows(0..timed.rows.len() as u32, 50);
            sample.all(|index| is_resolution(table.cell(timed.rows[index as usize].row, column)))
        };
        let mut dividers: Vec<usize> = self
            .unused
            .iter()
            .copied()
            .filter(holds_resolutions)
            .collect();
        let resolution_count = dividers.len();
        dividers.extend(self.labels_named(vocabulary::DISEASE));
        dividers.extend(grouping_column);
        dividers.extend(self.labels_named(vocabulary::PLACE));
        let may_combine_rows = filter.has_sum() || log.is_chosen(Setting::Repeats);
        for (index, column) in dividers.into_iter().enumerate() {
            let is_resolution = index < resolution_count;
            let mut values = self.values_in(&timed.rows, column);
            values.retain(|value| !is_missing(value) || grouping_column == Some(column));
            let parts = values.iter().filter(|value| !is_total(value)).count();
            let has_totals = parts < values.len();
            if parts == 1 && has_totals {
                timed
                    .rows
                    .retain(|timed| !is_total(table.cell(timed.row, column)));
            }
            if parts > 1
                && (is_resolution
                    || !may_combine_rows
                    || has_totals
                    || self.splits_within_sum(column))
            {
                let total_labels = timed
                    .total_rows
                    .iter()
                    .map(|&row| table.cell(row, column))
                    .filter(|cell| is_total(cell));
                filter.offer(
                    table,
                    column,
                    distinct_values(values.into_iter().chain(total_labels)),
                    None,
                    log,
                );
                let name = quote(table.name(column));
                let question = if is_resolution {
                    say!(
                        "The file mixes rows of different lengths of time, distinguished by `{name}`. Which should be read?"
                    )
                } else {
                    say!(
                        "The file holds several series, one for each of {parts} values of `{name}`. Which should be read?"
                    )
                };
                return Err(log.ask(Setting::Where, question));
            }
        }
        Ok(())
    }

    /// Whether a column still tells apart rows that agree in their time and in every summed column.
    fn splits_within_sum(&self, column: usize) -> bool {
        let mut first_cells = FxHashMap::default();
        self.filter.has_sum()
            && self.repeated.iter().any(|&TimedRow { row, time }| {
                let key: Vec<&str> = self
                    .filter
                    .columns()
                    .map(|filtered| self.table.cell(row, filtered))
                    .collect();
                let cell = self.table.cell(row, column);
                *first_cells.entry((time, key)).or_insert(cell) != cell
            })
    }

    /// The repeated rows of some of the times.
    fn sample_of_repeated(&self) -> Vec<TimedRow> {
        let stride = self.repeated.len().div_ceil(COMPARED_ROWS).max(1);
        let mut time_indexes: FxHashMap<Timestamp, usize> = FxHashMap::default();
        let is_sampled = |timed: &TimedRow| {
            let next_index = time_indexes.len();
            time_indexes
                .entry(timed.time)
                .or_insert(next_index)
                .is_multiple_of(stride)
        };
        self.repeated
            .iter()
            .copied()
            .filter(is_sampled)
            .take(4 * COMPARED_ROWS)
            .collect()
    }

    /// The column that best tells apart rows of one time.
    fn best_grouping(&self, row_count: usize, is_wide: bool) -> Option<Grouping> {
        let columns = self.columns;
        let sample = self.sample_of_repeated();
        let times = sample
            .iter()
            .map(|timed| timed.time)
            .collect::<FxHashSet<_>>()
            .len();
        let code_words = [
            vocabulary::IDENTIFIER,
            vocabulary::PLACE,
            vocabulary::PERSON,
        ];
        let may_group = |&column: &usize| {
            let column = &columns[column];
            let may_be_code = column.integer_range.is_some() && 2 * self.repeated.len() > row_count;
            let is_no_time = column.time_part.is_none() && column.cycle.is_none();
            column.is_label() || (may_be_code && (column.words.has_any(&code_words) || is_no_time))
        };
        let mut groupings = Vec::new();
        for column in self
            .unused
            .iter()
            .copied()
            .filter(may_group)
            .take(COMPARED_COLUMNS)
        {
            let cell_of = |timed: &TimedRow| self.table.cell(timed.row, column);
            let values = sample.iter().map(cell_of).collect::<FxHashSet<_>>().len();
            let combinations = sample
                .iter()
                .map(|timed| (timed.time, cell_of(timed)))
                .collect::<FxHashSet<_>>()
                .len();
            let is_row_name = values == sample.len() && times > 1 && !is_wide;
            // Unnamed numbers are codes only if they split the rows into nearly complete series.
            let is_full_panel =
                combinations == sample.len() && 4 * combinations >= 3 * values * times;
            let is_label = !columns[column].is_numeric
                || columns[column].words.has_any(&code_words)
                || is_full_panel;
            if combinations > times && !is_row_name && is_label {
                let is_panel =
                    10 * combinations >= 9 * sample.len() && 2 * combinations >= values * times;
                groupings.push(Grouping {
                    column,
                    combinations,
                    is_panel,
                });
            }
        }
        let most_combinations = groupings
            .iter()
            .map(|grouping| grouping.combinations)
            .max()?;
        groupings.into_iter().min_by_key(|grouping| {
            let column = &columns[grouping.column];
            let is_coarse = 10 * grouping.combinations < 9 * most_combinations;
            (
                column.is_numeric,
                is_coarse,
                !column.words.has(vocabulary::PLACE),
            )
        })
    }
}
