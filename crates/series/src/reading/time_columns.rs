//! Which columns can give a row its time, and which of them do.

use super::columns::{CaseRank, Column, sample_rows};
use super::time_parts::TimePart;
use super::{Log, Table, quote, vocabulary};
use crate::{Refusal, Setting};
use denguelab_words::{say, tr};
use rustc_hash::FxHashSet;

/// The value of [`Setting::Time`] for rows without times.
const NO_TIME: &str = "none";

/// The parts that can make up a time without a date, the best first.
const COMBINATIONS: [&[TimePart]; 10] = [
    &[TimePart::Year, TimePart::Week],
    &[TimePart::YearMonth],
    &[TimePart::Year, TimePart::Month],
    &[TimePart::Year, TimePart::Weeks(2)],
    &[TimePart::Year, TimePart::Months(3)],
    &[TimePart::Year, TimePart::Months(6)],
    &[TimePart::Month, TimePart::Day],
    &[TimePart::Year],
    &[TimePart::Week],
    &[TimePart::Month],
];

/// A column, and the part of the time that it gives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TimeColumn {
    pub column: usize,
    pub part: TimePart,
}

/// The columns that together give a row its time.
pub type TimeColumns = Vec<TimeColumn>;

pub fn join_names(table: &Table, time: &[TimeColumn], separator: &str) -> String {
    let names: Vec<&str> = time
        .iter()
        .map(|source| table.name(source.column))
        .collect();
    names.join(separator)
}

/// Whether it gives more than a year, a week or a month alone. `time` is not empty.
pub fn is_full_time(time: &[TimeColumn]) -> bool {
    time.len() > 1
        || matches!(
            time[0].part,
            TimePart::Date | TimePart::YearWeek | TimePart::YearMonth
        )
}

/// How many different times some rows have.
pub fn count_distinct_times(table: &Table, time: &[TimeColumn], rows: &[u32]) -> usize {
    let cells_of = |&row: &u32| {
        time.iter()
            .map(|source| table.cell(row, source.column))
            .collect()
    };
    let distinct: FxHashSet<Vec<&str>> = rows.iter().map(cells_of).collect();
    distinct.len()
}

/// The value of [`Setting::Time`] that chooses these columns.
fn choice_of(table: &Table, time: &[TimeColumn]) -> String {
    if time.is_empty() {
        NO_TIME.into()
    } else {
        join_names(table, time, ",")
    }
}

/// The value of [`Setting::Time`] that chooses these columns, and its label for the user.
fn option_of(table: &Table, time: &[TimeColumn]) -> (String, String) {
    let label = if time.is_empty() {
        tr!("No column").into()
    } else {
        join_names(table, time, " + ")
    };
    (choice_of(table, time), label)
}

/// A column as it would be read if the user chose it for the time.
fn as_time(columns: &[Column], column: usize) -> Option<TimeColumn> {
    let part = columns[column]
        .time_part
        .or(columns[column].fallback_part)?;
    Some(TimeColumn { column, part })
}

/// Offers the candidates and other possible times. Returns the user's choice, or else the first.
pub fn choose(
    table: &Table,
    columns: &[Column],
    candidates: &[TimeColumns],
    log: &mut Log<'_>,
) -> Result<TimeColumns, Refusal> {
    let chosen = log.chosen(Setting::Time);
    let time = match chosen {
        None => candidates.first().cloned(),
        Some(choice) => candidates
            .iter()
            .find(|time| choice_of(table, time) == choice)
            .cloned()
            .or_else(|| parse_choice(table, columns, choice, log.is_chosen(Setting::Weeks))),
    };

    let mut options: Vec<_> = candidates
        .iter()
        .map(|time| option_of(table, time))
        .collect();
    for alternative in alternatives(columns) {
        let option = option_of(table, &alternative);
        if !options[..candidates.len()].contains(&option) {
            options.push(option);
        }
    }
    if let Some(time) = &time {
        let option = option_of(table, time);
        if !options.contains(&option) {
            options.push(option);
        }
    }
    let current = time.as_ref().map(|time| choice_of(table, time));
    log.offer(Setting::Time, tr!("Time"), current.as_deref(), options);

    time.ok_or_else(|| {
        let name = quote(chosen.unwrap_or_default());
        log.refuse(
            Setting::Time,
            say!("The file has no column of times named `{}`.", name),
        )
    })
}

/// What else the user could choose: a year with any column of small numbers, or any single column.
fn alternatives(columns: &[Column]) -> Vec<TimeColumns> {
    let singles: Vec<TimeColumn> = (0..columns.len().min(50))
        .filter_map(|column| as_time(columns, column))
        .collect();
    let mut alternatives = Vec::new();
    if let Some(&year) = singles.iter().find(|single| single.part == TimePart::Year) {
        for &single in &singles {
            if columns[single.column].has_integers_within(1.0, 53.0) {
                alternatives.push(vec![year, single]);
            }
        }
    }
    alternatives.extend(singles.into_iter().map(|single| vec![single]));
    alternatives
}

/// Reads the name of one column, or of several with commas between them.
fn parse_choice(
    table: &Table,
    columns: &[Column],
    choice: &str,
    are_weeks: bool,
) -> Option<TimeColumns> {
    let named = |name: &str| as_time(columns, table.column_named(name.trim())?);
    if let Some(single) = named(choice) {
        return Some(vec![single]);
    }
    let several = choice.split(',').map(named).collect::<Option<_>>()?;
    infer_unnamed_parts(several, columns, are_weeks)
}

/// Infers from its range what each of several columns gives, where its heading does not say: after
/// a year comes a month or a week, and then a day.
fn infer_unnamed_parts(
    mut time: TimeColumns,
    columns: &[Column],
    are_weeks: bool,
) -> Option<TimeColumns> {
    let has_day = time.len() > 2;
    let has_several_years = time
        .iter()
        .any(|source| source.part == TimePart::Year && columns[source.column].distinct > 1);
    // Numbers that stop at 4, 13 or 26 year after year divide the year into so many parts.
    let may_divide_year = has_several_years && !has_day && !are_weeks;
    for index in 0..time.len() {
        if !matches!(time[index].part, TimePart::Number(_)) {
            continue;
        }
        let has_month = time.iter().any(|source| source.part == TimePart::Month);
        time[index].part = match columns[time[index].column].integer_range? {
            (1.0.., ..=31.0) if has_month => TimePart::Day,
            (1.0, 4.0) if may_divide_year => TimePart::Months(3),
            (1.0, 13.0) if may_divide_year => TimePart::Weeks(4),
            (1.0, 26.0 | 27.0) if may_divide_year => TimePart::Weeks(2),
            (1.0.., ..=12.0) if has_day || !are_weeks => TimePart::Month,
            (1.0.., ..=53.0) => TimePart::Week,
            _ => return None,
        };
    }
    Some(time)
}

/// Asks if the time is only a year that many rows share, and unnamed numbers beside it may be
/// either its weeks or months, or mere codes.
pub fn ask_about_parts_of_year(
    table: &Table,
    columns: &[Column],
    time: &[TimeColumn],
    log: &mut Log<'_>,
) -> Result<(), Refusal> {
    let year = match time {
        [only] if only.part == TimePart::Year => only.column,
        _ => return Ok(()),
    };
    let years_repeat = 2 * columns[year].distinct < columns[year].filled;
    let is_filtered = log.is_chosen(Setting::Where) && columns[year].distinct > 1;
    if log.is_chosen(Setting::Time) || !years_repeat || is_filtered {
        return Ok(());
    }

    let value_column = log
        .chosen(Setting::Column)
        .and_then(|name| table.column_named(name));
    let amount_count = columns.iter().filter(|column| column.is_amount()).count();
    let may_be_part_of_year = |column: &Column| {
        let is_unnamed = column.time_part.is_none()
            && column.case_rank() == Some(CaseRank::Unknown)
            && !column.words.has(vocabulary::PLACE);
        // Unsorted numbers are recognised by their range, if another column is left for the cases.
        let spans_year = matches!(column.integer_range, Some((1.0, 12.0 | 52.0 | 53.0)));
        is_unnamed && (column.resembles_weeks_or_months || (amount_count > 1 && spans_year))
    };
    let found = (0..columns.len())
        .rfind(|&column| may_be_part_of_year(&columns[column]) && Some(column) != value_column);
    let Some(part_column) = found else {
        return Ok(());
    };

    let year_name = table.name(year);
    let part_name = table.name(part_column);
    let options = [
        (
            format!("{year_name},{part_name}"),
            format!("{year_name} + {part_name}"),
        ),
        (year_name.into(), year_name.into()),
    ];
    log.offer(Setting::Time, tr!("Time"), None, options);
    let name = quote(part_name);
    let text = say!(
        "The numbers under `{name}` may be parts of the year, such as its weeks or months. Are they?"
    );
    Err(log.ask(Setting::Time, text))
}

/// The ways to time the rows, the best first. None uses the `value_column`.
pub fn candidates(
    table: &Table,
    columns: &[Column],
    rows: &[u32],
    value_column: Option<usize>,
) -> Vec<TimeColumns> {
    let sample = sample_rows(rows.iter().copied(), 2000)
        .filter(|&row| !table.is_footnote(row) && !table.is_total(row))
        .collect();
    let search = CandidateSearch {
        table,
        columns,
        value_column,
        sample,
    };
    let mut candidates = search.named_candidates();
    search.move_poor_candidates_last(&mut candidates);
    search.add_unnamed_candidates(&mut candidates);
    candidates
}

struct CandidateSearch<'a> {
    table: &'a Table,
    columns: &'a [Column],
    value_column: Option<usize>,
    /// Rows of data.
    sample: Vec<u32>,
}

impl CandidateSearch<'_> {
    fn available_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(|&column| Some(column) != self.value_column)
    }

    /// The columns that clearly give a part, the likeliest to be the time of the cases first.
    fn with_part(&self, part: TimePart) -> impl Iterator<Item = TimeColumn> {
        let mut found: Vec<usize> = self
            .available_columns()
            .filter(|&column| self.columns[column].time_part == Some(part))
            .collect();
        let most_filled = found
            .iter()
            .map(|&column| self.columns[column].filled)
            .max();
        found.sort_by_key(|&column| {
            let Column { words, filled, .. } = &self.columns[column];
            let is_other_date = words.has(vocabulary::OTHER_DATE);
            let is_sparse = 4 * filled < 3 * most_filled.unwrap_or(0);
            let is_onset = words.has(vocabulary::ONSET);
            (is_other_date, is_sparse, !is_onset, words.has("season"))
        });
        found
            .into_iter()
            .map(move |column| TimeColumn { column, part })
    }

    /// The best column for each of the parts, if all have one.
    fn with_parts(&self, parts: &[TimePart]) -> Option<TimeColumns> {
        parts
            .iter()
            .map(|&part| self.with_part(part).next())
            .collect()
    }

    fn distinct_times(&self, time: &[TimeColumn]) -> usize {
        count_distinct_times(self.table, time, &self.sample)
    }

    fn has_one_row_a_year(&self) -> bool {
        let Some(year) = self.with_part(TimePart::Year).next() else {
            return false;
        };
        let has_year = |&row: &u32| !self.table.cell(row, year.column).is_empty();
        self.sample.len() > 2
            && self.distinct_times(&[year]) == self.sample.len()
            && self.sample.iter().all(has_year)
    }

    /// The candidates made of columns that are clearly times.
    fn named_candidates(&self) -> Vec<TimeColumns> {
        let mut candidates = Vec::new();
        candidates.extend(self.with_part(TimePart::Date).map(|date| vec![date]));
        candidates.extend(self.with_parts(&[TimePart::Year, TimePart::Month, TimePart::Day]));
        candidates.extend(self.with_parts(&[TimePart::Year, TimePart::DayOfYear]));
        candidates.extend(self.with_part(TimePart::YearWeek).map(|week| vec![week]));
        // Beside one row for each year, a week is only the last that was reported.
        let is_yearly = self.has_one_row_a_year();
        for parts in COMBINATIONS {
            if parts.len() == 1 || !is_yearly {
                candidates.extend(self.with_parts(parts));
            }
        }
        for column in self.available_columns() {
            let part = match self.columns[column].time_part {
                Some(TimePart::Day | TimePart::DayOfYear) => TimePart::Number(1.0),
                Some(part @ (TimePart::DecimalYear | TimePart::Number(_))) => part,
                _ => continue,
            };
            candidates.push(vec![TimeColumn { column, part }]);
        }
        candidates
    }

    /// Moves back the candidates that tell far fewer rows apart than the best, such as the date of
    /// the report, and behind them those that are really counts.
    fn move_poor_candidates_last(&self, candidates: &mut [TimeColumns]) {
        // Beside a full time, numbers in no order are counts, such as `Giardiasis, current week`.
        let has_full_time = candidates.iter().any(|time| is_full_time(time));
        let is_count = |time: &[TimeColumn]| match time {
            [only] if has_full_time && matches!(only.part, TimePart::Number(_)) => {
                !self.columns[only.column].is_mostly_monotonic
            }
            _ => false,
        };
        let is_other_date = |time: &[TimeColumn]| {
            self.columns[time[0].column]
                .words
                .has(vocabulary::OTHER_DATE)
        };
        let most_distinct = candidates
            .iter()
            .filter(|time| !is_other_date(time) && !is_count(time))
            .map(|time| self.distinct_times(time))
            .max()
            .unwrap_or(0);
        candidates.sort_by_cached_key(|time| {
            let is_coarse = 2 * self.distinct_times(time) <= most_distinct;
            (is_count(time), is_coarse)
        });
    }

    /// Adds the columns that only their values show to be times: years, cycles of weeks or months,
    /// and a first column that runs in order.
    fn add_unnamed_candidates(&self, candidates: &mut Vec<TimeColumns>) {
        let columns = self.columns;
        let numeric_count = columns.iter().filter(|column| column.is_numeric).count();
        // The only column of numbers must be the values.
        let is_unnamed = |column: &Column| {
            numeric_count > 1
                && column.time_part.is_none()
                && column.case_rank().is_some_and(|rank| !rank.names_counts())
        };
        let unnamed: Vec<usize> = self
            .available_columns()
            .filter(|&column| is_unnamed(&columns[column]))
            .collect();

        let named_year = self.with_part(TimePart::Year).next();
        let unnamed_year = unnamed
            .iter()
            .find(|&&column| columns[column].holds_years())
            .map(|&column| TimeColumn {
                column,
                part: TimePart::Year,
            });
        if let Some(year) = named_year.or(unnamed_year) {
            let mut parts_of_year = Vec::new();
            if named_year.is_none() {
                parts_of_year.extend(self.with_part(TimePart::Week));
                parts_of_year.extend(self.with_part(TimePart::Month));
            }
            for &column in &unnamed {
                if let Some(part) = columns[column].cycle {
                    parts_of_year.push(TimeColumn { column, part });
                }
            }
            // These are better than a year, week or month alone, but not than a named full time.
            let position = candidates
                .iter()
                .take_while(|time| is_full_time(time))
                .count();
            candidates.splice(position..position, combine_with_year(year, parts_of_year));
        }
        if let Some(year) = unnamed_year {
            candidates.push(vec![year]);
        }

        if let Some(column) = columns.iter().position(|column| column.is_numeric)
            && unnamed.contains(&column)
            && let Some(part) = columns[column].fallback_part
            && (columns[column].is_sequence || part != TimePart::Number(1.0))
        {
            let time = vec![TimeColumn { column, part }];
            if !candidates.contains(&time) {
                candidates.push(time);
            }
        }
    }
}

/// The year with a month and a day, then with each column of weeks, then with each of months.
fn combine_with_year(year: TimeColumn, mut parts_of_year: Vec<TimeColumn>) -> Vec<TimeColumns> {
    parts_of_year.sort_by_key(|source| source.part != TimePart::Week);
    let first_with = |part: TimePart| parts_of_year.iter().find(|source| source.part == part);
    let mut combinations = Vec::new();
    if let Some((&month, &day)) = first_with(TimePart::Month).zip(first_with(TimePart::Day)) {
        combinations.push(vec![year, month, day]);
    }
    for &source in &parts_of_year {
        if source.part != TimePart::Day {
            combinations.push(vec![year, source]);
        }
    }
    combinations
}
