//! Places, diseases and whatever else puts several rows at one time.

use super::columns::{Column, Part, sample};
use super::layout::Layout;
use super::stamp::Stamp;
use super::times::{self, Timed};
use super::vocabulary::{self as words, Words, fold, is_missing, is_total};
use super::{Log, Table, cumulative, quote};
use crate::{Refusal, Setting};
use denguelab_words::{say, tr};
use rustc_hash::{FxHashMap, FxHashSet};

/// The value that keeps every row and adds them up.
const ALL: &str = "*";
/// Rows that are compared to find the column that tells them apart, and columns tried.
const COMPARED_ROWS: usize = 30_000;
const TRIED_COLUMNS: usize = 60;
/// Values that a picker lists.
const LISTED: usize = 6000;

/// The value that each of some columns must have.
pub struct Filter(Vec<(usize, String)>);

/// A column's cells. A place that is merged down its rows is written only in the first.
pub fn labels(table: &Table, column: usize) -> impl Iterator<Item = &str> {
    let cells = || table.rows().map(|row| table.cell(row, column));
    let mut seen = FxHashSet::default();
    let is_merged = Words::of(table.name(column)).has(words::PLACE)
        && cells().next() != Some("")
        && cells()
            .filter(|cell| !cell.is_empty())
            .all(|cell| seen.insert(cell));
    table.rows().scan("", move |last, row| {
        *last = Some(table.cell(row, column))
            .filter(|cell| !is_merged || !cell.is_empty())
            .unwrap_or(last);
        Some(*last)
    })
}

/// A column's values in the order in which they come, each in one spelling.
fn values_of<'t>(cells: impl Iterator<Item = &'t str>) -> Vec<&'t str> {
    let (mut seen, mut folded) = (FxHashSet::default(), FxHashSet::default());
    cells
        .filter(|cell| seen.insert(*cell) && folded.insert(fold(cell)))
        .take(LISTED)
        .collect()
}

impl Filter {
    /// Reads `COLUMN:VALUE;COLUMN:VALUE`. Either may hold a colon or a semicolon.
    pub fn new(table: &Table, log: &Log<'_>) -> Result<Self, Refusal> {
        let mut filter: Vec<(usize, String)> = Vec::new();
        for piece in log
            .chosen(Setting::Where)
            .filter(|text| !text.is_empty())
            .into_iter()
            .flat_map(|text| text.split(';'))
            .take(50)
        {
            let split = piece.match_indices(':').take(20).find_map(|(at, _)| {
                Some((
                    table.column_named(piece[..at].trim())?,
                    piece[at + 1..].trim().to_owned(),
                ))
            });
            match (split, filter.last_mut()) {
                (Some(pair), _) => filter.push(pair),
                (None, Some(last)) if !piece.contains(':') => {
                    last.1 = format!("{};{piece}", last.1)
                }
                (None, _) => {
                    let names: Vec<String> = (0..table.width().min(12))
                        .map(|column| format!("`{}`", quote(table.name(column))))
                        .collect();
                    let (piece, names) = (quote(piece), names.join(", "));
                    return Err(Refusal::about(
                        Setting::Where,
                        say!(
                            "`{piece}` does not start with a column of the file and a colon. Its first columns are {names}."
                        ),
                    ));
                }
            }
        }
        Ok(Self(filter))
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|own| own.0)
    }

    pub fn sums(&self) -> bool {
        self.0.iter().any(|own| own.1 == ALL)
    }

    /// The columns whose values are added up.
    pub fn summed(&self) -> impl Iterator<Item = usize> {
        self.0.iter().filter(|own| own.1 == ALL).map(|own| own.0)
    }

    /// Whether it picks the file's own totals.
    pub fn picks_totals(&self) -> bool {
        self.0.iter().any(|own| is_total(&own.1))
    }

    /// What the chosen rows are called, if any are chosen.
    pub fn name(&self, table: &Table) -> Option<String> {
        let is_name = |own: &&(usize, String)| {
            own.1 != ALL && !Words::of(&own.1).are_all(&[words::RESOLUTION])
        };
        let spelt = |own: &(usize, String)| {
            values_of(labels(table, own.0))
                .into_iter()
                .find(|value| fold(value) == fold(&own.1))
        };
        Some(
            self.0
                .iter()
                .filter(is_name)
                .filter_map(spelt)
                .collect::<Vec<_>>()
                .join(", "),
        )
        .filter(|name| !name.is_empty())
    }

    /// This filter as text, with one column's value changed.
    fn with(&self, table: &Table, column: usize, value: &str) -> String {
        let others = self
            .0
            .iter()
            .filter(|own| own.0 != column)
            .map(|own| (own.0, own.1.as_str()));
        others
            .chain([(column, value)])
            .map(|(column, value)| format!("{}:{value}", table.name(column)))
            .collect::<Vec<_>>()
            .join(";")
    }

    fn offer(
        &self,
        table: &Table,
        column: usize,
        mut values: Vec<&str>,
        current: Option<&str>,
        log: &mut Log<'_>,
    ) {
        values.sort_by_cached_key(|value| (!fold(value).contains("dengue"), fold(value)));
        let current = current.and_then(|current| {
            values
                .iter()
                .copied()
                .chain([ALL])
                .find(|value| fold(value) == fold(current))
        });
        let are_resolutions = values
            .iter()
            .all(|value| Words::of(value).are_all(&[words::RESOLUTION]));
        let can_sum = !are_resolutions && log.choices().weather().is_none();
        let texts = values
            .iter()
            .map(|&value| {
                (
                    value,
                    if value.is_empty() {
                        tr!("(blank)")
                    } else {
                        value
                    },
                )
            })
            .chain(can_sum.then_some((ALL, tr!("All, added up"))));
        let options: Vec<_> = texts
            .map(|(value, text)| (self.with(table, column, value), text))
            .collect();
        log.offer(
            Setting::Where,
            table.name(column),
            current
                .map(|value| self.with(table, column, value))
                .as_deref(),
            options,
        );
    }

    /// The rows that pass.
    pub fn rows(&self, table: &Table, log: &mut Log<'_>) -> Result<Vec<u32>, Refusal> {
        let mut passes = vec![true; table.rows().len()];
        for (column, wanted) in &self.0 {
            let rows = labels(table, *column).zip(table.rows()).zip(&passes);
            let values = values_of(
                rows.filter(|((_, row), passes)| **passes && !table.is_footnote(*row))
                    .map(|own| own.0.0),
            );
            self.offer(table, *column, values, Some(wanted), log);
            let (folded, mut verdicts) = (fold(wanted), FxHashMap::default());
            for (cell, passes) in labels(table, *column).zip(&mut passes) {
                *passes &= *verdicts
                    .entry(cell)
                    .or_insert_with(|| wanted == ALL || fold(cell) == folded);
            }
            if !passes.contains(&true) {
                let (wanted, name) = (quote(wanted), quote(table.name(*column)));
                return Err(log.refuse(
                    Setting::Where,
                    say!("No row has `{wanted}` under `{name}`."),
                ));
            }
        }
        Ok(table
            .rows()
            .zip(passes)
            .filter(|own| own.1)
            .map(|own| own.0)
            .collect())
    }
}

/// Gives whether each row is one case. Otherwise, asks if the rows are of several series.
pub fn settle(
    table: &Table,
    columns: &[Column],
    layout: &Layout,
    filter: &Filter,
    Timed { rows, totals }: &mut Timed,
    log: &mut Log<'_>,
) -> Result<bool, Refusal> {
    let is_free =
        |column: &usize| !layout.uses(*column) && filter.columns().all(|own| own != *column);
    let free: Vec<usize> = (0..columns.len())
        .filter(is_free)
        .filter(|&column| columns[column].filled > 0)
        .collect();
    let named = |list: &'static str| {
        free.iter().copied().filter(move |&column| {
            columns[column].words.has(list)
                && !columns[column].is_numeric
                && columns[column].part.is_none()
        })
    };
    let values_in = |rows: &[(u32, Stamp)], column: usize| {
        let mut wanted = rows.iter().map(|row| row.0).peekable();
        values_of(
            labels(table, column)
                .zip(table.rows())
                .filter(|own| wanted.next_if_eq(&own.1).is_some())
                .map(|own| own.0),
        )
    };
    let repeated = repeated_rows(rows);
    let splitter = best_splitter(
        table,
        columns,
        &free,
        &repeated,
        rows.len(),
        layout.is_wide(),
    );

    let is_one = |row: u32| {
        layout
            .values
            .first()
            .is_some_and(|own| table.cell(row, own.0) == "1")
    };
    let are_ones = || {
        10 * sample(0..rows.len() as u32, 1000)
            .filter(|&place| !is_one(rows[place as usize].0))
            .count()
            < rows.len().min(1000)
    };
    let is_list = match log.chosen(Setting::Counts) {
        _ if log.choices().weather().is_some() => false,
        Some("rows") => true,
        _ if layout.is_wide() => false,
        chosen if layout.is_sure => {
            chosen.is_none() && !layout.time.is_empty() && !repeated.is_empty() && are_ones()
        }
        _ => {
            let are_repeated = !repeated.is_empty() && !times::runs_on(rows);
            is_unnamed_list(
                columns,
                layout,
                are_repeated,
                splitter.is_some_and(|own| own.1),
                2 * repeated.len() > rows.len(),
                log,
            )?
        }
    };
    if is_list {
        log.withdraw(Setting::Column);
        let summed: Vec<usize> = filter.summed().collect();
        rows.retain(|row| {
            summed
                .iter()
                .all(|&column| !is_total(table.cell(row.0, column)))
        });
        for column in named(words::DISEASE).chain(named(words::PLACE).take(3)) {
            let values = values_in(rows, column);
            if values.len() > 1 && values.len() < LISTED {
                if columns[column].words.has(words::DISEASE) {
                    log.warn(say!(
                        "All {} values of `{}` are counted together.",
                        values.len(),
                        quote(table.name(column))
                    ));
                }
                filter.offer(table, column, values, Some(ALL), log);
            }
        }
        return Ok(true);
    }

    let is_resolution = |column: &usize| {
        sample(0..rows.len() as u32, 50).all(|place| {
            Words::of(table.cell(rows[place as usize].0, *column)).are_all(&[words::RESOLUTION])
        })
    };
    let resolutions = free.iter().copied().filter(is_resolution);
    // Once the user asks for a sum, only a column that has totals in it could be added wrongly.
    let dividers = named(words::DISEASE)
        .chain(splitter.map(|own| own.0))
        .chain(named(words::PLACE));
    for (column, is_resolution) in resolutions
        .map(|column| (column, true))
        .chain(dividers.map(|column| (column, false)))
        .collect::<Vec<_>>()
    {
        let mut values = values_in(rows, column);
        values.retain(|value| !is_missing(value) || splitter.is_some_and(|own| own.0 == column));
        let (parts, name) = (
            values.iter().filter(|value| !is_total(value)).count(),
            quote(table.name(column)),
        );
        if parts == 1 && values.len() > 1 {
            rows.retain(|row| !is_total(table.cell(row.0, column)));
        } else if parts > 1
            && (is_resolution
                || !(filter.sums() || log.chosen(Setting::Repeats).is_some())
                || parts < values.len()
                || splits_within(table, filter, &repeated, column))
        {
            let stated = totals
                .iter()
                .map(|&row| table.cell(row, column))
                .filter(|cell| is_total(cell));
            filter.offer(
                table,
                column,
                values_of(values.into_iter().chain(stated)),
                None,
                log,
            );
            let question = if is_resolution {
                say!(
                    "The file mixes rows of different lengths of time, told apart by `{name}`. Which should be read?"
                )
            } else {
                say!(
                    "The file holds several series, one for each of {parts} values of `{name}`. Which should be read?"
                )
            };
            return Err(log.ask(Setting::Where, question));
        }
    }
    Ok(false)
}

/// With no heading that names the cases: whether each row is one, or else one column is left to hold them. Otherwise, asks.
fn is_unnamed_list(
    columns: &[Column],
    layout: &Layout,
    has_repeats: bool,
    is_stack: bool,
    is_mostly_repeats: bool,
    log: &mut Log<'_>,
) -> Result<bool, Refusal> {
    let has_own_dates = layout
        .time
        .iter()
        .any(|own| own.1 == Part::Date && columns[own.0].words.has(words::OWN_DATE));
    let is_of_people = columns.iter().any(|column| column.words.has(words::PERSON))
        || (has_own_dates && has_repeats);
    let has_numbers = (0..columns.len())
        .any(|column| columns[column].is_numeric && layout.time.iter().all(|own| own.0 != column));
    let may_be_list = !layout.time.is_empty() && log.chosen(Setting::Counts).is_none();
    match layout.suspects[..] {
        [] if may_be_list
            && (!has_numbers
                || is_of_people
                || (has_repeats && layout.has_days() && !is_stack)) =>
        {
            return Ok(true);
        }
        ref suspects
            if may_be_list
                && is_of_people
                && !is_stack
                && suspects.iter().all(|&own| !columns[own].is_mostly_ones) =>
        {
            return Ok(true);
        }
        [_] if !(may_be_list
            && (is_of_people || (has_repeats && is_mostly_repeats && !is_stack))) =>
        {
            return Ok(false);
        }
        _ => {}
    }
    log.reopen(Setting::Column);
    if !(may_be_list && (has_repeats || layout.suspects.is_empty())) {
        return Err(log.ask(
            Setting::Column,
            tr!("No heading says which column holds the cases. Which is it?"),
        ));
    }
    log.offer(
        Setting::Counts,
        tr!("The counts are"),
        None,
        cumulative::counts()
            .into_iter()
            .filter(|own| own.0 == "rows"),
    );
    Err(log.ask(
        Setting::Column,
        tr!("No heading says which column holds the cases. Which is it? Or is each row one case (`counts=rows`)?"),
    ))
}

/// Whether a column still tells apart rows that agree in their time and in every column that is summed.
fn splits_within(table: &Table, filter: &Filter, repeated: &[(u32, Stamp)], column: usize) -> bool {
    let mut seen = FxHashMap::default();
    filter.sums()
        && repeated.iter().any(|&(row, stamp)| {
            let key = (
                stamp,
                filter
                    .columns()
                    .map(|own| table.cell(row, own))
                    .collect::<Vec<_>>(),
            );
            *seen.entry(key).or_insert(table.cell(row, column)) != table.cell(row, column)
        })
}

/// The rows that share their time with another.
fn repeated_rows(rows: &[(u32, Stamp)]) -> Vec<(u32, Stamp)> {
    let mut counts: FxHashMap<Stamp, u32> = FxHashMap::default();
    rows.iter()
        .for_each(|row| *counts.entry(row.1).or_default() += 1);
    rows.iter()
        .copied()
        .filter(|row| counts[&row.1] > 1)
        .collect()
}

/// The column that best tells apart rows of one time, and whether it does so wholly, as in a stack of series.
fn best_splitter(
    table: &Table,
    columns: &[Column],
    free: &[usize],
    repeated: &[(u32, Stamp)],
    rows: usize,
    is_wide: bool,
) -> Option<(usize, bool)> {
    let stride = repeated.len().div_ceil(COMPARED_ROWS).max(1);
    let mut places: FxHashMap<Stamp, usize> = FxHashMap::default();
    let place_of = |row: &(u32, Stamp)| {
        let next = places.len();
        (row.0, *places.entry(row.1).or_insert(next))
    };
    let compared: Vec<(u32, usize)> = repeated
        .iter()
        .map(place_of)
        .filter(|row| row.1 % stride == 0)
        .take(4 * COMPARED_ROWS)
        .collect();
    let times = compared
        .iter()
        .map(|row| row.1)
        .collect::<FxHashSet<_>>()
        .len();
    let is_named_code = |column: usize| {
        [words::IDENTIFIER, words::PLACE, words::PERSON]
            .iter()
            .any(|list| columns[column].words.has(list))
    };
    let may_split = |column: &usize| {
        let own = &columns[*column];
        let may_be_code = own.whole_range.is_some() && 2 * repeated.len() > rows;
        if own.is_numeric {
            may_be_code && (is_named_code(*column) || own.part.is_none() && own.cycle.is_none())
        } else {
            own.part.is_none()
        }
    };
    let judge = |column: usize| {
        let values = compared
            .iter()
            .map(|row| table.cell(row.0, column))
            .collect::<FxHashSet<_>>()
            .len();
        let pairs = compared
            .iter()
            .map(|row| (row.1, table.cell(row.0, column)))
            .collect::<FxHashSet<_>>()
            .len();
        let is_row_name = values == compared.len() && times > 1 && !is_wide;
        // A number with no heading to say so is a code only if it parts the rows into series that run side by side.
        let is_stack = pairs == compared.len() && 4 * pairs >= 3 * values * times;
        let is_label = !columns[column].is_numeric || is_named_code(column) || is_stack;
        (pairs > times && !is_row_name && is_label).then_some((column, pairs, values))
    };
    let judged: Vec<(usize, usize, usize)> = free
        .iter()
        .copied()
        .filter(may_split)
        .take(TRIED_COLUMNS)
        .filter_map(judge)
        .collect();
    let most = judged.iter().map(|own| own.1).max()?;
    let &(column, pairs, values) = judged.iter().min_by_key(|&&(column, pairs, _)| {
        (
            columns[column].is_numeric,
            10 * pairs < 9 * most,
            !columns[column].words.has(words::PLACE),
            column,
        )
    })?;
    Some((
        column,
        10 * pairs >= 9 * compared.len() && 2 * pairs >= values * times,
    ))
}
