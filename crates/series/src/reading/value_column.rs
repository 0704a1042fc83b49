//! Chooses the column of cases. That takes a heading that names them, or no other column that
//! could hold them.

use super::columns::{CaseRank, Column, sample_rows};
use super::numbers::parse_year;
use super::time_columns::{TimeColumn, count_distinct_times};
use super::time_parts::TimePart;
use super::timestamp::{self, ParsedTime};
use super::vocabulary::{self, digit_runs, is_missing};
use super::{Log, Table, quote};
use crate::{Refusal, Setting};
use denguelab_words::{say, tr};
use rustc_hash::FxHashSet;

/// The most different values in a column of codes, such as for the classification of a case.
const MAX_CODES: usize = 9;

pub struct CaseColumn {
    pub column: Option<usize>,
    /// Whether the heading or the user says so.
    pub is_certain: bool,
    /// The columns among which it had to be picked.
    pub candidates: Vec<usize>,
}

impl CaseColumn {
    fn certain(column: Option<usize>) -> Self {
        Self {
            column,
            is_certain: true,
            candidates: Vec::new(),
        }
    }
}

struct RankedColumn {
    column: usize,
    rank: CaseRank,
}

pub fn choose(
    table: &Table,
    columns: &[Column],
    rows: &[u32],
    time: &[TimeColumn],
    log: &mut Log<'_>,
) -> Result<CaseColumn, Refusal> {
    let mut ranked = rank_columns(columns, time);
    let names: Vec<&str> = ranked
        .iter()
        .map(|entry| table.name(entry.column))
        .collect();
    let sample: Vec<u32> = sample_rows(rows.iter().copied(), 2000)
        .filter(|&row| !table.is_footnote(row))
        .collect();
    let times_repeat =
        !time.is_empty() && count_distinct_times(table, time, &sample) < sample.len();
    if times_repeat {
        // Among rows that share their times, a `case` that counts up only numbers them.
        ranked.retain(|entry| !columns[entry.column].is_counter);
    }
    demote_flags_and_codes(columns, times_repeat, &mut ranked);
    sort_best_first(columns, &mut ranked);

    let chosen = log.chosen(Setting::Column);
    let best = ranked.first().filter(|entry| entry.rank.names_counts());
    let cases = match (chosen, best) {
        (Some(name), _) => CaseColumn::certain(table.column_named(name)),
        (None, Some(best)) => match_year_of_rows(table, time, &sample, best.column, &ranked),
        (None, None) => by_elimination(columns, &ranked),
    };
    let needs_column = cases.column.is_some() || log.chosen(Setting::Counts) != Some("rows");
    if needs_column && !names.is_empty() {
        let current = cases.column.map(|column| table.name(column));
        let options = names.iter().map(|&name| (name, name));
        log.offer(Setting::Column, tr!("Cases"), current, options);
    }

    if !cases.is_certain
        && let Some(blank) = find_blank_cases(table, columns)
    {
        let text = say!("There are no numbers under `{}`.", quote(table.name(blank)));
        return Err(log.refuse(Setting::Column, text));
    }
    if cases.column.is_none()
        && let Some(name) = chosen
    {
        let text = say!("The file has no column `{}`.", quote(name));
        return Err(log.refuse(Setting::Column, text));
    }
    if cases.column.is_none()
        && let Some(best) = best
    {
        let name = quote(table.name(best.column));
        let text = say!(
            "Columns such as `{name}` are each of one year, and the rows do not say which is meant. Which holds the cases?"
        );
        return Err(log.ask(Setting::Column, text));
    }
    if names.is_empty() && time.is_empty() {
        let text = tr!("The file has no column of numbers or dates.");
        return Err(log.refuse(Setting::Separator, text));
    }
    Ok(cases)
}

/// Ranks the columns of numbers or times that do not give the rows their `time`.
fn rank_columns(columns: &[Column], time: &[TimeColumn]) -> Vec<RankedColumn> {
    let mut ranked = Vec::new();
    for (column, profile) in columns.iter().enumerate() {
        if time.iter().any(|source| source.column == column) {
            continue;
        }
        let rank = match profile.time_part {
            Some(_) => Some(CaseRank::Time),
            None => profile.case_rank(),
        };
        if let Some(rank) = rank {
            ranked.push(RankedColumn { column, rank });
        }
    }
    ranked
}

/// A heading that only mentions cases among other words is not enough for a column of 0 and 1
/// beside real counts, or for one of a few codes in a list of people.
fn demote_flags_and_codes(columns: &[Column], times_repeat: bool, ranked: &mut [RankedColumn]) {
    let is_flag = |column: &Column| column.has_integers_within(0.0, 1.0);
    let has_real_counts = ranked
        .iter()
        .any(|entry| entry.rank.names_counts() && !is_flag(&columns[entry.column]));
    let lists_people = times_repeat
        && columns
            .iter()
            .any(|column| column.words.has(vocabulary::PERSON));
    for entry in ranked.iter_mut().filter(|entry| entry.rank.names_counts()) {
        let column = &columns[entry.column];
        let has_clear_heading = column
            .words
            .has_any(&[vocabulary::PLAIN_CASES, vocabulary::AMOUNT])
            || column
                .words
                .are_all(&[vocabulary::CASES, vocabulary::TOTAL]);
        let is_flag_or_code = if is_flag(column) {
            has_real_counts && !column.words.has("dengue")
        } else {
            lists_people && column.integer_range.is_some() && column.distinct <= MAX_CODES
        };
        if is_flag_or_code && !has_clear_heading {
            entry.rank = CaseRank::Unknown;
        }
    }
}

/// Sorts by rank. A column of cases that is often blank comes after the full ones.
fn sort_best_first(columns: &[Column], ranked: &mut [RankedColumn]) {
    let most_filled = ranked
        .iter()
        .filter(|entry| entry.rank.names_reported_cases())
        .map(|entry| columns[entry.column].filled)
        .max()
        .unwrap_or(0);
    ranked.sort_by_key(|&RankedColumn { column, rank }| {
        let is_sparse = 4 * columns[column].filled < 3 * most_filled;
        if is_sparse {
            (rank.max(CaseRank::EstimatedCases), column)
        } else {
            (rank, column)
        }
    });
}

/// Where no heading names the cases: the columns that could hold them, and the only one if it is.
fn by_elimination(columns: &[Column], ranked: &[RankedColumn]) -> CaseColumn {
    let possible_with_rank = |rank: CaseRank| -> Vec<usize> {
        ranked
            .iter()
            .filter(|entry| entry.rank == rank)
            .map(|entry| entry.column)
            .filter(|&column| columns.len() == 1 || !columns[column].cannot_be_cases())
            .collect()
    };
    let mut candidates = possible_with_rank(CaseRank::Unknown);
    if candidates.is_empty() {
        candidates = possible_with_rank(CaseRank::OtherQuantity);
    }
    CaseColumn {
        column: (candidates.len() == 1).then(|| candidates[0]),
        is_certain: false,
        candidates,
    }
}

/// A column that is headed `Cases` and has no values.
fn find_blank_cases(table: &Table, columns: &[Column]) -> Option<usize> {
    (0..columns.len()).find(|&column| {
        columns[column].words.are_all(&[vocabulary::PLAIN_CASES])
            && table.column_cells(column).all(is_missing)
    })
}

/// A column whose heading names a year and no part of it.
struct YearHeading {
    column: usize,
    year: i16,
    other_words: String,
}

fn year_heading(table: &Table, column: usize) -> Option<YearHeading> {
    match timestamp::parse_heading(&table.heading(column))? {
        (ParsedTime::Exact(time), other_words) if time.is_year_only() => Some(YearHeading {
            column,
            year: time.year,
            other_words,
        }),
        _ => None,
    }
}

/// A report sets `Cum 2016` beside `Cum 2015` for comparison. If the `best` column is such a one,
/// picks that of the year of the rows.
fn match_year_of_rows(
    table: &Table,
    time: &[TimeColumn],
    rows: &[u32],
    best: usize,
    ranked: &[RankedColumn],
) -> CaseColumn {
    let Some(best_heading) = year_heading(table, best) else {
        return CaseColumn::certain(Some(best));
    };
    let similar: Vec<YearHeading> = ranked
        .iter()
        .filter_map(|entry| year_heading(table, entry.column))
        .filter(|heading| heading.other_words == best_heading.other_words)
        .collect();
    if similar
        .iter()
        .all(|heading| heading.year == best_heading.year)
    {
        return CaseColumn::certain(Some(best));
    }
    let years = years_of_rows(table, time, rows);
    let column = similar
        .iter()
        .find(|heading| years.len() == 1 && years.contains(&heading.year))
        .map(|heading| heading.column);
    CaseColumn {
        column,
        is_certain: column.is_some(),
        candidates: similar.iter().map(|heading| heading.column).collect(),
    }
}

fn years_of_rows(table: &Table, time: &[TimeColumn], rows: &[u32]) -> FxHashSet<i16> {
    let holds_year = |source: &&TimeColumn| {
        matches!(
            source.part,
            TimePart::Year | TimePart::YearWeek | TimePart::YearMonth | TimePart::Date
        )
    };
    let mut years = FxHashSet::default();
    for source in time.iter().filter(holds_year) {
        for &row in rows {
            let cell = table.cell(row, source.column);
            if let Some(year) = parse_year(cell).or_else(|| digit_runs(cell).find_map(parse_year)) {
                years.insert(year as i16);
            }
        }
    }
    years
}
