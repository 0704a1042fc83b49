//! Which columns give the time, and which the values.

use super::columns::{CaseRank, Column};
use super::time_columns::{self, TimeColumn, TimeColumns};
use super::time_headings::{self, ColumnGroup};
use super::time_parts::TimePart;
use super::timeline::offer_weeks_for_months;
use super::timestamp::{BUDDHIST_YEARS, Timestamp};
use super::vocabulary::{self, digit_runs};
use super::{Log, Table, quote, value_column, weather_columns, wide_layout};
use crate::{Refusal, Setting};
use denguelab_words::{say, tr};

/// A column of counts or weather.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ValueColumn {
    pub column: usize,
    /// The time in its heading, which has no parts in long format.
    pub time: Timestamp,
}

/// A table in long format has a row for each time. One in wide format has a column for each.
pub struct Layout {
    /// The columns that give a row its time.
    pub time: TimeColumns,
    /// With none, the rows are counted.
    pub values: Vec<ValueColumn>,
    /// The name of the values.
    pub name: String,
    /// Whether a heading or the user says which column holds the cases.
    pub is_value_certain: bool,
    /// If neither does, the columns that could. Unless there is just one, the user must be asked.
    pub value_candidates: Vec<usize>,
    /// Whether the rows are only known to be in order, while a column that was not understood may
    /// say how far apart they are.
    pub lacks_time_unit: bool,
    /// Whether the values are weather, which is never added up.
    pub is_weather: bool,
}

impl Layout {
    pub fn choose(
        table: &Table,
        columns: &[Column],
        rows: &[u32],
        log: &mut Log<'_>,
    ) -> Result<Self, Refusal> {
        let chosen_values = log
            .chosen(Setting::Column)
            .and_then(|name| table.column_named(name));
        let time_candidates = time_columns::candidates(table, columns, rows, chosen_values);
        let numeric: Vec<usize> = (0..columns.len())
            .filter(|&column| columns[column].is_numeric || columns[column].filled == 0)
            .collect();
        let mut groups = time_headings::find_groups(table, &numeric, log)?;
        discard_redundant_groups(&mut groups, columns, &time_candidates);
        if groups.is_empty() {
            Self::choose_long(table, columns, rows, time_candidates, log)
        } else {
            wide_layout::choose(table, columns, &groups, log)
        }
    }

    fn choose_long(
        table: &Table,
        columns: &[Column],
        rows: &[u32],
        mut time_candidates: Vec<TimeColumns>,
        log: &mut Log<'_>,
    ) -> Result<Self, Refusal> {
        // The last resort is that no column gives the time.
        time_candidates.push(Vec::new());
        let mut time = time_columns::choose(table, columns, &time_candidates, log)?;
        time_columns::ask_about_parts_of_year(table, columns, &time, log)?;
        for time_column in &mut time {
            confirm_time_part(table, columns, time_column, log);
        }
        let cases = value_column::choose(table, columns, rows, &time, log)?;
        let holds_weather = |column: usize| {
            !columns[column].words.has(vocabulary::CASES)
                && weather_columns::kind_of(table, column).is_some()
        };
        let values = match cases.column {
            Some(column) => vec![ValueColumn {
                column,
                time: Timestamp::default(),
            }],
            None => Vec::new(),
        };
        Ok(Self {
            lacks_time_unit: lacks_time_unit(columns, &time, cases.column),
            is_weather: log.choices().weather().is_some()
                || cases.column.is_some_and(holds_weather),
            time,
            values,
            name: cases
                .column
                .map_or("", |column| table.name(column))
                .to_owned(),
            is_value_certain: cases.is_certain,
            value_candidates: cases.candidates,
        })
    }

    /// Tells the user which columns of a table in long format were taken.
    pub fn report(&self, table: &Table, is_line_list: bool, log: &mut Log<'_>) {
        if self.is_wide() {
            return;
        }
        let time = quote(&time_columns::join_names(table, &self.time, " + "));
        if !time.is_empty() {
            log.assume(Setting::Time, say!("The time is under `{time}`."));
        }
        if log.choices().weather().is_some() {
            return;
        }
        let cases = quote(&self.name);
        if self.is_value_certain {
            log.assume(Setting::Column, say!("The cases are under `{cases}`."));
        } else if !is_line_list {
            let text = say!(
                "No heading names the cases, so the only column that could hold them was read: `{cases}`."
            );
            log.assume(Setting::Column, text);
        }
    }

    /// The columns of the time, and the first few of the values.
    pub fn main_columns(&self) -> impl Iterator<Item = usize> {
        let time_columns = self.time.iter().map(|source| source.column);
        let value_columns = self.values.iter().map(|source| source.column);
        time_columns.chain(value_columns.take(4))
    }

    pub fn is_time_column(&self, column: usize) -> bool {
        self.time.iter().any(|source| source.column == column)
    }

    pub fn uses(&self, column: usize) -> bool {
        self.is_time_column(column) || self.values.iter().any(|source| source.column == column)
    }

    pub fn is_wide(&self) -> bool {
        self.values
            .first()
            .is_some_and(|first| first.time != Timestamp::default())
    }

    /// The column that gives a part of the time.
    pub fn column_with(&self, part: TimePart) -> Option<usize> {
        let source = self.time.iter().find(|source| source.part == part)?;
        Some(source.column)
    }

    pub fn has(&self, part: TimePart) -> bool {
        self.column_with(part).is_some()
    }

    pub fn has_days(&self) -> bool {
        self.has(TimePart::Date) || self.has(TimePart::Day) || self.has(TimePart::DayOfYear)
    }

    /// The months or weeks in each numbered part of a year, such as 3 for quarters.
    pub fn units_per_step(&self) -> f64 {
        for source in &self.time {
            if let TimePart::Months(count) | TimePart::Weeks(count) = source.part {
                return f64::from(count);
            }
        }
        1.0
    }

    /// Whether the times are numbered weeks, months or years, rather than dates or plain numbers.
    pub fn has_known_step(&self) -> bool {
        let has_dates_in_headings = self.values.first().is_some_and(|first| first.time.day > 0);
        let is_continuous = |source: &TimeColumn| {
            matches!(source.part, TimePart::DecimalYear | TimePart::Number(_))
        };
        !self.has_days() && !has_dates_in_headings && !self.time.iter().any(is_continuous)
    }
}

/// Discards groups whose times the rows already give, and groups of other quantities where an
/// ordinary column holds the cases.
fn discard_redundant_groups(
    groups: &mut Vec<ColumnGroup>,
    columns: &[Column],
    time_candidates: &[TimeColumns],
) {
    let rows_have_full_times = time_candidates.first().is_some_and(|time| {
        time_columns::is_full_time(time) && (time.len() > 1 || columns[time[0].column].distinct > 1)
    });
    if rows_have_full_times {
        groups.clear();
        return;
    }
    let rows_have_years = columns
        .iter()
        .any(|column| column.time_part == Some(TimePart::Year));
    let has_ungrouped_cases = columns.iter().enumerate().any(|(index, column)| {
        column
            .case_rank()
            .is_some_and(CaseRank::names_reported_cases)
            && !column.is_grand_total()
            && !groups.iter().any(|group| group.contains(index))
    });
    groups.retain(|group| {
        let is_yearly = group
            .columns
            .iter()
            .all(|member| member.time.is_year_only());
        let is_redundant =
            (rows_have_years && is_yearly) || (has_ungrouped_cases && group.is_other_quantity());
        !is_redundant
    });
}

/// Makes times such as 2024-03 weeks if the user says so, and reports unusual ways to read a time.
fn confirm_time_part(table: &Table, columns: &[Column], time: &mut TimeColumn, log: &mut Log<'_>) {
    let column = time.column;
    let first_cells = || table.column_cells(column).take(5);
    let has_letters = || first_cells().any(|cell| cell.contains(char::is_alphabetic));
    let has_buddhist_year = || {
        first_cells()
            .flat_map(digit_runs)
            .filter_map(|digits| digits.parse::<u32>().ok())
            .any(|number| BUDDHIST_YEARS.contains(&number))
    };
    let name = quote(table.name(column));
    match time.part {
        TimePart::YearMonth if !has_letters() => {
            if log.is_chosen(Setting::Weeks) {
                time.part = TimePart::YearWeek;
            } else if !columns[column].words.has(vocabulary::MONTH) {
                offer_weeks_for_months(log);
            }
        }
        TimePart::Year | TimePart::Date if has_buddhist_year() => {
            log.remark(tr!("The years were read as those of the Buddhist era."));
        }
        TimePart::Months(count) => {
            log.remark(say!(
                "Each number under `{}` was read as {count} months.",
                name
            ));
        }
        TimePart::Weeks(count) => {
            log.remark(say!(
                "Each number under `{}` was read as {count} weeks.",
                name
            ));
        }
        _ => {}
    }
}

/// See [`Layout::lacks_time_unit`].
fn lacks_time_unit(columns: &[Column], time: &[TimeColumn], value_column: Option<usize>) -> bool {
    match time {
        [] => columns.iter().enumerate().any(|(index, column)| {
            Some(index) != value_column && column.distinct > 1 && column.words.are_descriptive()
        }),
        [only] if matches!(only.part, TimePart::Number(_)) => {
            let column = &columns[only.column];
            column.time_part.is_none() && column.words.are_descriptive()
        }
        _ => false,
    }
}
