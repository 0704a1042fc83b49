//! Finds times in the headings of a table in wide format, which has a column for each time.

use super::date_order::{self, DateOrder};
use super::grid::is_datum;
use super::layout::ValueColumn;
use super::numbers::is_number;
use super::timeline::offer_weeks_for_months;
use super::timestamp::{self, LIKELY_YEARS, ParsedTime, Timestamp};
use super::vocabulary::{self, Words, is_missing, starts_with_digit};
use super::{Log, Table};
use crate::{Refusal, Setting};
use std::cmp::Reverse;

/// The fewest bare numbers in a row of headings that are taken for weeks or months.
const MIN_NUMBERED_HEADINGS: usize = 6;
/// The most groups that are compared with all the others.
const MAX_MERGED_GROUPS: usize = 200;

/// The columns of one quantity, each for a different time.
#[derive(Clone, Debug)]
pub struct ColumnGroup {
    /// What the headings say besides the time.
    pub name: String,
    pub columns: Vec<ValueColumn>,
}

/// Which parts a time has. A finer resolution compares as greater.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Resolution {
    has_day: bool,
    has_week: bool,
    has_month: bool,
    has_year: bool,
}

impl Resolution {
    fn of(time: Timestamp) -> Self {
        Self {
            has_day: time.day > 0,
            has_week: time.week > 0,
            has_month: time.month > 0,
            has_year: time.year > 0,
        }
    }
}

impl ColumnGroup {
    pub fn contains(&self, column: usize) -> bool {
        self.columns.iter().any(|member| member.column == column)
    }

    /// Whether its name says that it holds something else than cases, such as deaths.
    pub fn is_other_quantity(&self) -> bool {
        Words::of(&self.name).has(vocabulary::NOT_CASES)
    }

    fn resolution(&self) -> Resolution {
        Resolution::of(self.columns[0].time)
    }

    fn has_time(&self, time: Timestamp) -> bool {
        self.columns.iter().any(|member| member.time == time)
    }

    fn has_several_times(&self) -> bool {
        let first_time = self.columns[0].time;
        self.columns.iter().any(|member| member.time != first_time)
    }

    /// Whether the two have the same resolution, and no time in common.
    fn complements(&self, other: &Self) -> bool {
        self.resolution() == other.resolution()
            && !self
                .columns
                .iter()
                .any(|member| other.has_time(member.time))
    }

    /// Whether it complements `plain`, and its name is that one's with a remark added.
    fn is_annotated_part_of(&self, plain: &Self) -> bool {
        let has_word = |wanted: &str| {
            self.name
                .split(' ')
                .any(|word| word.eq_ignore_ascii_case(wanted))
        };
        self.name.len() > plain.name.len()
            && plain.name.split(' ').all(has_word)
            && self.is_other_quantity() == plain.is_other_quantity()
            && self.complements(plain)
    }
}

fn parse_integer(cell: &str) -> Option<u32> {
    cell.strip_suffix(".0").unwrap_or(cell).parse().ok()
}

/// Whether a row's numbers are all years, as in an upper row of headings.
pub fn are_years(row: &[&str]) -> bool {
    row.iter()
        .filter(|cell| is_number(cell))
        .all(|cell| parse_integer(cell).is_some_and(|number| LIKELY_YEARS.contains(&number)))
}

/// Whether a first row that holds numbers or times is a row of headings, given the row below it.
pub fn are_times(row: &[&str], below: &[&str]) -> bool {
    if count_text_times(row) >= count_text_times(below) + 2 {
        return true;
    }
    let cell_pairs = || row.iter().zip(below);
    let both_start_with_datum = cell_pairs()
        .next()
        .is_some_and(|(upper, lower)| is_datum(upper) && is_datum(lower));
    let has_text_over_datum = cell_pairs()
        .any(|(upper, lower)| !is_datum(upper) && !is_missing(upper) && is_datum(lower));
    is_numbered_sequence(row)
        && !is_numbered_sequence(below)
        && (has_text_over_datum || !both_start_with_datum)
}

/// How many cells are times that are no plain numbers.
fn count_text_times(row: &[&str]) -> usize {
    row.iter()
        .filter(|cell| !is_number(cell) && timestamp::parse_cell(cell).is_some())
        .count()
}

/// Whether a row's numbers run on as years, weeks or months do.
fn is_numbered_sequence(row: &[&str]) -> bool {
    let integers: Vec<u32> = row.iter().filter_map(|cell| parse_integer(cell)).collect();
    let are_years = are_years(row);
    let min_length = if are_years { 2 } else { MIN_NUMBERED_HEADINGS };
    let are_neighbours = |pair: &[u32]| {
        let step = pair[0].abs_diff(pair[1]);
        if are_years {
            (1..=5).contains(&step)
        } else {
            // A new year starts again at 1, or at such as 202401.
            step == 1 || pair[1] % 100 == 1
        }
    };
    integers.len() == row.iter().filter(|cell| is_number(cell)).count()
        && integers.len() >= min_length
        && integers.windows(2).all(are_neighbours)
        && integers.iter().any(|&number| number > 1)
}

/// A heading with a time in it.
struct TimeHeading {
    column: usize,
    time: ParsedTime,
    /// The heading's words other than the time.
    name: String,
}

/// The groups among the `numeric` columns, the likeliest to be cases first.
pub fn find_groups(
    table: &Table,
    numeric: &[usize],
    log: &mut Log<'_>,
) -> Result<Vec<ColumnGroup>, Refusal> {
    let headings = parse_headings(table, numeric);
    let order = choose_date_order(table, &headings, log)?;
    let are_weeks = choose_weeks_or_months(table, &headings, log);

    let mut groups: Vec<ColumnGroup> = Vec::new();
    for TimeHeading { column, time, name } in headings {
        let Some(time) = order.resolve(time, are_weeks) else {
            continue;
        };
        let member = ValueColumn { column, time };
        let is_match = |group: &&mut ColumnGroup| {
            group.name.eq_ignore_ascii_case(&name) && group.resolution() == Resolution::of(time)
        };
        match groups.iter_mut().find(is_match) {
            Some(group) => group.columns.push(member),
            None => groups.push(ColumnGroup {
                name,
                columns: vec![member],
            }),
        }
    }
    merge_annotated_groups(&mut groups);
    merge_unnamed_group(&mut groups);
    groups.retain(ColumnGroup::has_several_times);
    groups.sort_by_key(|group| {
        let words = Words::of(&group.name);
        let is_cases = group.name.is_empty() || words.has(vocabulary::CASES);
        let is_total = words.has(vocabulary::TOTAL);
        (
            group.is_other_quantity(),
            !is_cases,
            Reverse(group.resolution()),
            !is_total,
        )
    });
    Ok(groups)
}

fn parse_headings(table: &Table, columns: &[usize]) -> Vec<TimeHeading> {
    let texts: Vec<String> = columns
        .iter()
        .map(|&column| table.heading(column))
        .collect();
    let bare_numbers: Vec<u32> = texts
        .iter()
        .filter_map(|text| parse_integer(text))
        .filter(|number| !LIKELY_YEARS.contains(number))
        .collect();
    let mut headings = Vec::new();
    for (&column, text) in columns.iter().zip(&texts) {
        // Data frames put an X before a heading that starts with a digit.
        let text = text
            .strip_prefix('X')
            .filter(|rest| starts_with_digit(rest))
            .unwrap_or(text);
        let without_decimal = text.strip_suffix(".0").unwrap_or(text);
        if let Some((time, name)) = timestamp::parse_heading(without_decimal) {
            headings.push(TimeHeading { column, time, name });
        } else if let Some(time) = parse_bare_number(text, &bare_numbers) {
            let name = String::new();
            headings.push(TimeHeading { column, time, name });
        }
    }
    headings
}

/// Reads a heading that is only a number as a month, a week or a code such as 202403, given all
/// such numbers in its row.
fn parse_bare_number(heading: &str, bare_numbers: &[u32]) -> Option<ParsedTime> {
    if bare_numbers.len() < MIN_NUMBERED_HEADINGS {
        return None;
    }
    let are_months = bare_numbers.len() == 12 && bare_numbers.iter().all(|&number| number <= 12);
    match parse_integer(heading)? {
        month @ 1..=12 if are_months => {
            Some(ParsedTime::Exact(Timestamp::from_month(0, month as u8)))
        }
        week @ 1..=53 => Some(ParsedTime::Exact(Timestamp::from_week(0, week as u8))),
        code => ParsedTime::from_code(code),
    }
}

fn choose_date_order(
    table: &Table,
    headings: &[TimeHeading],
    log: &mut Log<'_>,
) -> Result<DateOrder, Refusal> {
    let mut dates = Vec::new();
    for heading in headings {
        if let ParsedTime::NumericDate(numbers) = heading.time {
            dates.push((numbers, table.name(heading.column)));
        }
    }
    if dates.len() > 1 {
        date_order::choose(&dates, log)
    } else {
        Ok(DateOrder::Dmy)
    }
}

/// Whether headings such as 2024-03 are weeks. If they are read as months, the user may change that.
fn choose_weeks_or_months(table: &Table, headings: &[TimeHeading], log: &mut Log<'_>) -> bool {
    if headings.iter().any(|heading| heading.time.must_be_week()) {
        return true;
    }
    let is_ambiguous =
        |heading: &&TimeHeading| matches!(heading.time, ParsedTime::YearAndNumber(..));
    if headings.iter().filter(is_ambiguous).count() < 2 {
        return false;
    }
    let are_weeks = log.is_chosen(Setting::Weeks)
        || (table.mentions(vocabulary::WEEK) && !table.mentions(vocabulary::MONTH));
    if !are_weeks {
        offer_weeks_for_months(log);
    }
    are_weeks
}

/// A heading with a remark, such as `2015 (Prov.) Cases`, joins the group that has its other words
/// and lacks its time.
fn merge_annotated_groups(groups: &mut Vec<ColumnGroup>) {
    let mut index = 0;
    while index < groups.len().min(MAX_MERGED_GROUPS) {
        let closest = (0..groups.len())
            .filter(|&other| groups[index].is_annotated_part_of(&groups[other]))
            .max_by_key(|&other| groups[other].name.len());
        if let Some(plain) = closest {
            let columns = groups[index].columns.clone();
            groups[plain].columns.extend(columns);
            groups[plain].columns.sort_unstable();
            groups.remove(index);
        } else {
            index += 1;
        }
    }
}

/// Years without a name join each part of a year that is split, as in `2025 Conf.` and `2025 Prob.`.
fn merge_unnamed_group(groups: &mut Vec<ColumnGroup>) {
    let Some(unnamed_index) = groups.iter().position(|group| group.name.is_empty()) else {
        return;
    };
    let unnamed = groups[unnamed_index].clone();
    let mut is_merged = false;
    for group in groups.iter_mut() {
        if group.complements(&unnamed) {
            group.columns.splice(..0, unnamed.columns.clone());
            is_merged = true;
        }
    }
    if is_merged {
        groups.remove(unnamed_index);
    }
}
