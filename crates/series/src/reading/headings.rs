//! Times written across the columns.

use super::grid::is_datum;
use super::stamp::{self, LIKELY_YEARS, Stamp, Written};
use super::times::{Order, offer_weeks_for_months, settle_order};
use super::vocabulary::{self, Words};
use super::{Log, Table, numbers};
use crate::{Refusal, Setting};

/// The fewest bare numbers in a row that are taken for weeks or months.
const FEWEST_NUMBERED: usize = 6;

/// Columns of one quantity, each for a time of its own.
#[derive(Clone, Debug)]
pub struct Family {
    /// What the headings say besides the time.
    pub name: String,
    pub columns: Vec<(usize, Stamp)>,
}

fn whole(cell: &str) -> Option<u32> {
    cell.strip_suffix(".0").unwrap_or(cell).parse().ok()
}

/// Whether a row's numbers are all years, as in an upper row of headings.
pub fn are_years(row: &[&str]) -> bool {
    row.iter()
        .filter(|cell| numbers::is_number(cell))
        .all(|cell| whole(cell).is_some_and(|year| LIKELY_YEARS.contains(&year)))
}

/// Whether a first row that holds numbers or times is a row of headings, given the row below it.
pub fn are_times(row: &[&str], below: &[&str]) -> bool {
    let written = |cells: &[&str]| {
        cells
            .iter()
            .filter(|cell| !numbers::is_number(cell) && stamp::in_cell(cell).is_some())
            .count()
    };
    let run = |cells: &[&str]| {
        let numbers: Vec<u32> = cells.iter().filter_map(|cell| whole(cell)).collect();
        let are_years = are_years(cells);
        let is_near = |pair: &[u32]| {
            if are_years {
                (1..=5).contains(&pair[0].abs_diff(pair[1]))
            } else {
                pair[0].abs_diff(pair[1]) == 1 || pair[1] % 100 == 1
            }
        };
        let are_all_whole =
            numbers.len() == cells.iter().filter(|cell| numbers::is_number(cell)).count();
        are_all_whole
            && numbers.len() >= if are_years { 2 } else { FEWEST_NUMBERED }
            && numbers.windows(2).all(is_near)
            && numbers.iter().any(|&number| number > 1)
    };
    let pairs = || row.iter().zip(below);
    let starts_alike = pairs()
        .next()
        .is_some_and(|(a, b)| is_datum(a) && is_datum(b));
    let has_name = pairs().any(|(a, b)| !is_datum(a) && !vocabulary::is_missing(a) && is_datum(b));
    written(row) >= written(below) + 2 || (run(row) && !run(below) && (has_name || !starts_alike))
}

/// The families of columns among `numeric`, the likeliest to be cases first.
pub fn families(
    table: &Table,
    numeric: &[usize],
    log: &mut Log<'_>,
) -> Result<Vec<Family>, Refusal> {
    let headings: Vec<(usize, String)> = numeric
        .iter()
        .map(|&column| (column, table.heading(column)))
        .collect();
    let bare: Vec<u32> = headings
        .iter()
        .filter_map(|heading| whole(&heading.1))
        .filter(|number| !LIKELY_YEARS.contains(number))
        .collect();
    let of_bare = |number: u32| match number {
        _ if bare.len() < FEWEST_NUMBERED => None,
        1..=12 if bare.len() == 12 && bare.iter().all(|&other| other <= 12) => {
            Some(Written::Certain(Stamp {
                month: number as u8,
                ..Stamp::default()
            }))
        }
        1..=53 => Some(Written::Certain(Stamp {
            week: number as u8,
            ..Stamp::default()
        })),
        _ => Some(Written::Pair((number / 100) as i16, (number % 100) as u8)).filter(|_| {
            LIKELY_YEARS.contains(&(number / 100)) && (1..=53).contains(&(number % 100))
        }),
    };
    let time_of = |heading: &str| {
        // Data frames put an X before a heading that starts with a digit.
        let heading = heading
            .strip_prefix('X')
            .filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
            .unwrap_or(heading);
        stamp::in_heading(heading.strip_suffix(".0").unwrap_or(heading))
            .or_else(|| Some((of_bare(whole(heading)?)?, String::new())))
    };
    let timed: Vec<(usize, Written, String)> = headings
        .iter()
        .filter_map(|(column, heading)| time_of(heading).map(|(time, name)| (*column, time, name)))
        .collect();
    let triples: Vec<_> = timed
        .iter()
        .filter_map(|&(column, time, _)| {
            if let Written::Triple(triple) = time {
                Some((triple, table.name(column)))
            } else {
                None
            }
        })
        .collect();
    let order = if triples.len() > 1 {
        settle_order(triples.iter().copied(), log)?
    } else {
        Order::Dmy
    };
    let is_open = timed
        .iter()
        .filter(|own| matches!(own.1, Written::Pair(..)))
        .count()
        > 1;
    let pairs_are_weeks = timed
        .iter()
        .any(|own| matches!(own.1, Written::Pair(_, 13..)))
        || (is_open
            && (log.chosen(Setting::Weeks).is_some()
                || (table.mentions(vocabulary::WEEK) && !table.mentions(vocabulary::MONTH))));
    if is_open && !pairs_are_weeks {
        offer_weeks_for_months(log);
    }

    let mut families: Vec<Family> = Vec::new();
    for (column, time, name) in timed {
        let Some(stamp) = order.resolve(time, pairs_are_weeks) else {
            continue;
        };
        let is_own = |family: &&mut Family| {
            family.name.eq_ignore_ascii_case(&name)
                && fineness(family.columns[0].1) == fineness(stamp)
        };
        match families.iter_mut().find(is_own) {
            Some(family) => family.columns.push((column, stamp)),
            None => families.push(Family {
                name,
                columns: vec![(column, stamp)],
            }),
        }
    }
    join_remarked(&mut families);
    // A year split in two, such as `2025 Conf.` and `2025 Prob.`, continues the years without a name.
    if let Some(place) = families.iter().position(|family| family.name.is_empty()) {
        let unnamed = families[place].clone();
        let continues = |family: &&mut Family| {
            fineness(family.columns[0].1) == fineness(unnamed.columns[0].1)
                && family
                    .columns
                    .iter()
                    .all(|own| unnamed.columns.iter().all(|other| other.1 != own.1))
        };
        if families
            .iter_mut()
            .filter(continues)
            .map(|family| family.columns.splice(..0, unnamed.columns.clone()).count())
            .count()
            > 0
        {
            families.remove(place);
        }
    }
    families.retain(|family| {
        family
            .columns
            .iter()
            .any(|own| own.1 != family.columns[0].1)
    });
    families.sort_by_key(|family| {
        let words = Words::of(&family.name);
        let is_cases = family.name.is_empty() || words.has(vocabulary::CASES);
        (
            words.has(vocabulary::NOT_CASES),
            !is_cases,
            std::cmp::Reverse(fineness(family.columns[0].1)),
            !words.has(vocabulary::TOTAL),
        )
    });
    Ok(families)
}

/// A heading with a remark, such as `2015 (Prov.) Cases`, continues the family that has its other words and lacks its time.
fn join_remarked(families: &mut Vec<Family>) {
    const MOST_FAMILIES: usize = 200;
    let continues = |remarked: &Family, plain: &Family| {
        let has_word = |word: &str| {
            remarked
                .name
                .split(' ')
                .any(|other| other.eq_ignore_ascii_case(word))
        };
        let is_other_amount = |family: &Family| Words::of(&family.name).has(vocabulary::NOT_CASES);
        remarked.name.len() > plain.name.len()
            && plain.name.split(' ').all(has_word)
            && is_other_amount(remarked) == is_other_amount(plain)
            && fineness(remarked.columns[0].1) == fineness(plain.columns[0].1)
            && remarked
                .columns
                .iter()
                .all(|(_, time)| plain.columns.iter().all(|(_, other)| other != time))
    };
    let mut index = 0;
    while index < families.len().min(MOST_FAMILIES) {
        let plain =
            (0..families.len()).filter(|&other| continues(&families[index], &families[other]));
        if let Some(plain) = plain.max_by_key(|&other| families[other].name.len()) {
            let columns = families[index].columns.clone();
            families[plain].columns.extend(columns);
            families[plain].columns.sort_unstable();
            families.remove(index);
        } else {
            index += 1;
        }
    }
}

fn fineness(stamp: Stamp) -> (bool, bool, bool, bool) {
    (
        stamp.day > 0,
        stamp.week > 0,
        stamp.month > 0,
        stamp.year > 0,
    )
}
