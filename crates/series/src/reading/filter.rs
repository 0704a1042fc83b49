//! The user's selection of rows by the values of some columns.

use super::vocabulary::{self, Words, fold, is_resolution, is_total};
use super::{Log, Table, quote};
use crate::{Refusal, Setting};
use denguelab_words::{say, tr};
use rustc_hash::{FxHashMap, FxHashSet};

/// The value that keeps every row and adds them up.
pub const ALL: &str = "*";
/// The most values that a picker lists.
pub const MAX_LISTED: usize = 6000;

#[derive(Clone)]
pub struct Filter {
    conditions: Vec<Condition>,
}

/// The value that a column must have.
#[derive(Clone)]
struct Condition {
    column: usize,
    value: String,
}

/// A column's cells. A place that is merged down its rows is written only in the first, and is filled down.
pub fn labels(table: &Table, column: usize) -> impl Iterator<Item = &str> {
    let mut seen = FxHashSet::default();
    let is_merged = Words::of(table.name(column)).has(vocabulary::PLACE)
        && table.column_cells(column).next() != Some("")
        && table
            .column_cells(column)
            .all(|cell| cell.is_empty() || seen.insert(cell));
    let mut label = "";
    table.column_cells(column).map(move |cell| {
        if !is_merged || !cell.is_empty() {
            label = cell;
        }
        label
    })
}

/// The different values in the order in which they come, each in its first spelling.
pub fn distinct_values<'t>(cells: impl Iterator<Item = &'t str>) -> Vec<&'t str> {
    let mut seen = FxHashSet::default();
    let mut seen_folded = FxHashSet::default();
    cells
        .filter(|cell| seen.insert(*cell) && seen_folded.insert(fold(cell)))
        .take(MAX_LISTED)
        .collect()
}

/// Splits `COLUMN:VALUE` at the first colon that follows the name of a column.
fn parse_condition(table: &Table, piece: &str) -> Option<Condition> {
    piece.match_indices(':').take(20).find_map(|(colon, _)| {
        let column = table.column_named(piece[..colon].trim())?;
        let value = piece[colon + 1..].trim().to_owned();
        Some(Condition { column, value })
    })
}

fn unknown_column(table: &Table, piece: &str) -> Refusal {
    let names: Vec<String> = (0..table.width().min(12))
        .map(|column| format!("`{}`", quote(table.name(column))))
        .collect();
    let names = names.join(", ");
    let piece = quote(piece);
    let text = say!(
        "`{piece}` does not start with a column of the file and a colon. Its first columns are {names}."
    );
    Refusal::about(Setting::Where, text)
}

impl Filter {
    /// Reads `COLUMN:VALUE;COLUMN:VALUE`. A value may hold a colon or a semicolon.
    pub fn parse(table: &Table, log: &Log<'_>) -> Result<Self, Refusal> {
        let mut conditions: Vec<Condition> = Vec::new();
        let Some(text) = log.chosen(Setting::Where).filter(|text| !text.is_empty()) else {
            return Ok(Self { conditions });
        };
        for piece in text.split(';').take(50) {
            if let Some(condition) = parse_condition(table, piece) {
                conditions.push(condition);
            } else if !piece.contains(':')
                && let Some(last) = conditions.last_mut()
            {
                last.value.push(';');
                last.value.push_str(piece);
            } else {
                return Err(unknown_column(table, piece));
            }
        }
        Ok(Self { conditions })
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.conditions.iter().map(|condition| condition.column)
    }

    /// The columns whose values are added up.
    pub fn summed_columns(&self) -> impl Iterator<Item = usize> {
        self.conditions
            .iter()
            .filter(|condition| condition.value == ALL)
            .map(|condition| condition.column)
    }

    pub fn has_sum(&self) -> bool {
        self.summed_columns().next().is_some()
    }

    /// Whether it selects rows that are labelled as totals.
    pub fn selects_totals(&self) -> bool {
        self.conditions
            .iter()
            .any(|condition| is_total(&condition.value))
    }

    /// The selected values as the file spells them, if there are any.
    pub fn series_name(&self, table: &Table) -> Option<String> {
        let mut spellings = Vec::new();
        for Condition { column, value } in &self.conditions {
            if value == ALL || is_resolution(value) {
                continue;
            }
            let values = distinct_values(labels(table, *column));
            if let Some(spelling) = values.into_iter().find(|label| fold(label) == fold(value)) {
                spellings.push(spelling);
            }
        }
        Some(spellings.join(", ")).filter(|name| !name.is_empty())
    }

    pub fn value_for(&self, column: usize) -> Option<&str> {
        let condition = self
            .conditions
            .iter()
            .find(|condition| condition.column == column)?;
        Some(&condition.value)
    }

    /// This filter with one column's value changed.
    pub fn with(&self, column: usize, value: &str) -> Self {
        let mut changed = self.clone();
        changed.conditions.retain(|other| other.column != column);
        changed.conditions.push(Condition {
            column,
            value: value.into(),
        });
        changed
    }

    /// The text that [`Self::parse`] reads.
    pub fn text(&self, table: &Table) -> String {
        let piece =
            |Condition { column, value }: &Condition| format!("{}:{value}", table.name(*column));
        self.conditions
            .iter()
            .map(piece)
            .collect::<Vec<_>>()
            .join(";")
    }

    /// Offers each value of a column, and their sum where that has a meaning.
    pub fn offer(
        &self,
        table: &Table,
        column: usize,
        mut values: Vec<&str>,
        current: Option<&str>,
        log: &mut Log<'_>,
    ) {
        values.sort_by_cached_key(|value| (!fold(value).contains("dengue"), fold(value)));
        let choice_of = |value: &str| self.with(column, value).text(table);
        let mut options = Vec::new();
        for &value in &values {
            let label = if value.is_empty() {
                tr!("(blank)")
            } else {
                value
            };
            options.push((choice_of(value), label));
        }
        let are_resolutions = values.iter().all(|value| is_resolution(value));
        if !are_resolutions && log.choices().weather().is_none() {
            options.push((choice_of(ALL), tr!("All, added up")));
        }
        let is_current = |value: &&str| current.is_some_and(|current| fold(value) == fold(current));
        let current = values
            .into_iter()
            .chain([ALL])
            .find(is_current)
            .map(choice_of);
        log.offer(
            Setting::Where,
            table.name(column),
            current.as_deref(),
            options,
        );
    }

    pub fn matching_rows(&self, table: &Table, log: &mut Log<'_>) -> Result<Vec<u32>, Refusal> {
        let mut is_kept = vec![true; table.rows().len()];
        let index_of = |row: u32| (row - table.rows().start) as usize;
        for Condition {
            column,
            value: wanted,
        } in &self.conditions
        {
            let remaining_labels = labels(table, *column)
                .zip(table.rows())
                .filter(|&(_, row)| is_kept[index_of(row)] && !table.is_footnote(row))
                .map(|(label, _)| label);
            self.offer(
                table,
                *column,
                distinct_values(remaining_labels),
                Some(wanted),
                log,
            );
            let folded = fold(wanted);
            let mut known_matches = FxHashMap::default();
            for (label, is_kept) in labels(table, *column).zip(&mut is_kept) {
                *is_kept &= *known_matches
                    .entry(label)
                    .or_insert_with(|| wanted == ALL || fold(label) == folded);
            }
            if !is_kept.contains(&true) {
                let wanted = quote(wanted);
                let name = quote(table.name(*column));
                return Err(log.refuse(
                    Setting::Where,
                    say!("No row has `{wanted}` under `{name}`."),
                ));
            }
        }
        Ok(table.rows().filter(|&row| is_kept[index_of(row)]).collect())
    }
}
