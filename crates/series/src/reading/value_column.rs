//! Which column holds the cases. It takes a heading that says so, or no other column that could.

use super::columns::{Column, Part, UNSURE, sample, year_number};
use super::stamp::{self, Stamp, Written};
use super::time_columns::Time;
use super::vocabulary as words;
use super::{Log, Table, quote};
use crate::{Refusal, Setting};
use denguelab_words::{say, tr};
use rustc_hash::FxHashSet;

/// The ranks of a column whose heading names some other amount, and of one that gives a time.
const OTHER_AMOUNT: u8 = 6;
const OF_TIME: u8 = 8;

pub struct Cases {
    pub column: Option<usize>,
    /// Whether the heading or the user says so.
    pub is_sure: bool,
    /// Otherwise, every column that could be it.
    pub suspects: Vec<usize>,
}

pub fn choose(
    table: &Table,
    columns: &[Column],
    rows: &[u32],
    time: &Time,
    log: &mut Log<'_>,
) -> Result<Cases, Refusal> {
    let rank = |column: usize| {
        Some((
            if columns[column].part.is_some() {
                OF_TIME
            } else {
                columns[column].rank()?
            },
            column,
        ))
    };
    let mut ranked: Vec<(u8, usize)> = (0..columns.len())
        .filter(|&column| time.iter().all(|own| own.0 != column))
        .filter_map(rank)
        .collect();
    let options: Vec<(&str, &str)> = ranked
        .iter()
        .map(|own| (table.name(own.1), table.name(own.1)))
        .collect();
    // Among rows that share their times, a `case` that counts up only numbers them.
    let sampled: Vec<u32> = sample(rows.iter().copied(), 2000)
        .filter(|&row| !table.is_footnote(row))
        .collect();
    let times: FxHashSet<Vec<&str>> = sampled
        .iter()
        .map(|&row| time.iter().map(|own| table.cell(row, own.0)).collect())
        .collect();
    let has_repeats = !time.is_empty() && times.len() < sampled.len();
    ranked.retain(|&(_, column)| !(has_repeats && columns[column].is_running));
    doubt_flags_and_codes(columns, has_repeats, &mut ranked);
    // A column that is mostly blank gives way to a full one.
    let fullest = ranked
        .iter()
        .filter(|own| own.0 < 3)
        .map(|own| columns[own.1].filled)
        .max()
        .unwrap_or(0);
    ranked.sort_by_key(|&(rank, column)| {
        (
            if rank < 3 && 4 * columns[column].filled < 3 * fullest {
                3
            } else {
                rank
            },
            column,
        )
    });

    let named = ranked.first().filter(|own| own.0 < UNSURE).map(|own| own.1);
    let cases = match (log.chosen(Setting::Column), named) {
        (Some(name), _) => Cases {
            column: table.column_named(name),
            is_sure: true,
            suspects: Vec::new(),
        },
        (None, Some(column)) => of_own_year(table, time, &sampled, column, &ranked),
        (None, None) => {
            let is_alone = table.width() == 1;
            let of_rank = |rank: u8| {
                ranked.iter().filter(move |own| {
                    own.0 == rank && (is_alone || !columns[own.1].is_no_amount())
                })
            };
            let rank = if of_rank(UNSURE).next().is_some() {
                UNSURE
            } else {
                OTHER_AMOUNT
            };
            let suspects: Vec<usize> = of_rank(rank).map(|own| own.1).collect();
            Cases {
                column: suspects.first().copied().filter(|_| suspects.len() == 1),
                is_sure: false,
                suspects,
            }
        }
    };
    let is_open = cases.column.is_none() && log.chosen(Setting::Counts) != Some("rows");
    if !options.is_empty() && (cases.column.is_some() || is_open) {
        log.offer(
            Setting::Column,
            tr!("Cases"),
            cases.column.map(|column| table.name(column)),
            options.clone(),
        );
    }
    let is_blank = |&column: &usize| {
        columns[column].words.are_all(&["cases casos"])
            && table
                .rows()
                .all(|row| words::is_missing(table.cell(row, column)))
    };
    if let Some(blank) = (0..columns.len()).filter(|_| !cases.is_sure).find(is_blank) {
        Err(log.refuse(
            Setting::Column,
            say!("There are no numbers under `{}`.", quote(table.name(blank))),
        ))
    } else if let Some(name) = log
        .chosen(Setting::Column)
        .filter(|_| cases.column.is_none())
    {
        Err(log.refuse(
            Setting::Column,
            say!("The file has no column `{}`.", quote(name)),
        ))
    } else if let (None, Some(column)) = (cases.column, named) {
        let name = quote(table.name(column));
        Err(log.ask(Setting::Column, say!("Columns such as `{name}` are each of one year, and the rows do not say which is meant. Which holds the cases?")))
    } else if options.is_empty() && time.is_empty() {
        Err(log.refuse(
            Setting::Separator,
            tr!("The file has no column of numbers or dates."),
        ))
    } else {
        Ok(cases)
    }
}

/// A heading that only mentions cases among other words is not enough for a column of 0 and 1 beside real counts, or
/// for one of a few codes in a list of people.
fn doubt_flags_and_codes(columns: &[Column], has_repeats: bool, ranked: &mut [(u8, usize)]) {
    const MOST_CODES: usize = 9;
    let is_flag = |column: &Column| {
        column
            .whole_range
            .is_some_and(|(low, high)| low >= 0.0 && high <= 1.0)
    };
    let has_counts = ranked
        .iter()
        .any(|&(rank, index)| rank < UNSURE && !is_flag(&columns[index]));
    let is_of_people = has_repeats && columns.iter().any(|column| column.words.has(words::PERSON));
    for (rank, index) in ranked.iter_mut().filter(|(rank, _)| *rank < UNSURE) {
        let column = &columns[*index];
        let names_counts = column.words.has("cases casos")
            || column.words.has(words::AMOUNT)
            || column.words.are_all(&[words::CASES, words::TOTAL]);
        let is_doubtful = if is_flag(column) {
            has_counts && !column.words.has("dengue")
        } else {
            is_of_people && column.whole_range.is_some() && column.distinct <= MOST_CODES
        };
        if is_doubtful && !names_counts {
            *rank = UNSURE;
        }
    }
}

/// A report sets `Cum 2016` beside `Cum 2015` for comparison. Only that of the rows' own year holds their cases.
fn of_own_year(
    table: &Table,
    time: &Time,
    rows: &[u32],
    column: usize,
    ranked: &[(u8, usize)],
) -> Cases {
    let dated = |column: usize| match stamp::in_heading(&table.heading(column))? {
        (
            Written::Certain(Stamp {
                year,
                month: 0,
                week: 0,
                ..
            }),
            rest,
        ) => Some((year, rest)),
        _ => None,
    };
    let twins: Vec<(usize, i16)> = dated(column).map_or_else(Vec::new, |(_, name)| {
        ranked
            .iter()
            .filter_map(|own| {
                dated(own.1)
                    .filter(|other| other.1 == name)
                    .map(|other| (own.1, other.0))
            })
            .collect()
    });
    if twins.iter().all(|twin| twin.1 == twins[0].1) {
        return Cases {
            column: Some(column),
            is_sure: true,
            suspects: Vec::new(),
        };
    }
    let year_in = |cell: &str| {
        year_number(cell).or_else(|| {
            cell.split(|c: char| !c.is_ascii_digit())
                .find_map(year_number)
        })
    };
    let cells = time.iter().filter(|own| {
        matches!(
            own.1,
            Part::Year | Part::YearWeek | Part::YearMonth | Part::Date
        )
    });
    let years: FxHashSet<i16> = cells
        .flat_map(|own| {
            rows.iter()
                .filter_map(|&row| Some(year_in(table.cell(row, own.0))? as i16))
        })
        .collect();
    let own = twins
        .iter()
        .find(|twin| years.len() == 1 && years.contains(&twin.1))
        .map(|twin| twin.0);
    Cases {
        column: own,
        is_sure: own.is_some(),
        suspects: twins.iter().map(|twin| twin.0).collect(),
    }
}
