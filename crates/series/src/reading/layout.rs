//! Which columns give the time, and which the counts.

use super::columns::{Column, Part};
use super::headings::{self, Family};
use super::stamp::{BUDDHIST_YEARS, Stamp};
use super::time_columns::{Time, choose_time, doubt_about_year, is_whole, time_candidates};
use super::times::offer_weeks_for_months;
use super::value_column::{self, Cases};
use super::vocabulary::{self as words, fold};
use super::weather_columns::kind_of;
use super::{Log, Table, quote};
use crate::{Refusal, Setting};
use denguelab_words::{say, tr};

pub struct Layout {
    /// The columns that give a row its time.
    pub time: Time,
    /// The columns of counts, each with the time in its heading. With none, rows are counted.
    pub values: Vec<(usize, Stamp)>,
    pub name: String,
    /// Whether the heading or the user says that the counts are cases.
    pub is_sure: bool,
    /// If neither does, the columns that could hold them. Unless there is just one, the user must be asked.
    pub suspects: Vec<usize>,
    /// Whether rows are only known to be in order, while the file may say how far apart they are in a way that was not read.
    pub lacks_unit: bool,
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
        let named_value = log
            .chosen(Setting::Column)
            .and_then(|name| table.column_named(name));
        let candidates = time_candidates(table, columns, rows, named_value);
        let numeric: Vec<usize> = (0..columns.len())
            .filter(|&column| columns[column].is_numeric || columns[column].filled == 0)
            .collect();
        let mut families = headings::families(table, &numeric, log)?;
        // Rows with times of their own leave nothing for times in the headings to add.
        let has_whole_time = candidates.first().is_some_and(|time| {
            is_whole(time) && (time.len() > 1 || columns[time[0].0].distinct > 1)
        });
        let has_years = columns.iter().any(|column| column.part == Some(Part::Year));
        let has_plain_cases = columns.iter().enumerate().any(|(place, column)| {
            column.rank().is_some_and(|rank| rank < 3)
                && !column.words.are_all(&[words::TOTAL, "grand general geral"])
                && families
                    .iter()
                    .all(|family| family.columns.iter().all(|own| own.0 != place))
        });
        families.retain(|family| {
            let is_yearly = family.columns.iter().all(|own| {
                own.1
                    == Stamp {
                        year: own.1.year,
                        ..Stamp::default()
                    }
            });
            !(has_whole_time
                || (has_years && is_yearly)
                || has_plain_cases && words::Words::of(&family.name).has(words::NOT_CASES))
        });
        if families.is_empty() {
            Self::long(table, columns, rows, candidates, log)
        } else {
            Self::wide(table, columns, &families, log)
        }
    }

    /// One row for each time.
    fn long(
        table: &Table,
        columns: &[Column],
        rows: &[u32],
        mut candidates: Vec<Time>,
        log: &mut Log<'_>,
    ) -> Result<Self, Refusal> {
        candidates.push(Vec::new());
        let mut time = choose_time(table, columns, &candidates, log)?;
        doubt_about_year(table, columns, &time, log).map_or(Ok(()), Err)?;
        for (column, part) in &mut time {
            let is_pair = || {
                table
                    .rows()
                    .take(5)
                    .map(|row| table.cell(row, *column))
                    .all(|cell| !cell.contains(char::is_alphabetic))
            };
            if *part == Part::YearMonth && is_pair() && log.chosen(Setting::Weeks).is_some() {
                *part = Part::YearWeek;
            } else if *part == Part::YearMonth
                && is_pair()
                && !columns[*column].words.has(words::MONTH)
            {
                offer_weeks_for_months(log);
            } else if matches!(part, Part::Year | Part::Date) && has_buddhist_years(table, *column)
            {
                log.remark(tr!("The years were read as those of the Buddhist era."));
            } else if let Part::Months(count) = part {
                log.remark(say!(
                    "Each number under `{}` was read as {count} months.",
                    quote(table.name(*column))
                ));
            } else if let Part::Weeks(count) = part {
                log.remark(say!(
                    "Each number under `{}` was read as {count} weeks.",
                    quote(table.name(*column))
                ));
            }
        }
        let Cases {
            column,
            is_sure,
            suspects,
        } = value_column::choose(table, columns, rows, &time, log)?;
        let name = column.map_or("", |column| table.name(column)).to_owned();
        let lacks_unit = match time[..] {
            [] => (0..columns.len()).any(|other| {
                Some(other) != column
                    && columns[other].distinct > 1
                    && columns[other].words.say_something()
            }),
            [(own, Part::Number(_))] => {
                columns[own].part.is_none() && columns[own].words.say_something()
            }
            _ => false,
        };
        Ok(Self {
            lacks_unit,
            is_weather: log.choices().weather().is_some()
                || column.is_some_and(|own| {
                    !columns[own].words.has(words::CASES) && kind_of(table, own).is_some()
                }),
            time,
            values: column
                .map(|column| (column, Stamp::default()))
                .into_iter()
                .collect(),
            name,
            is_sure,
            suspects,
        })
    }

    /// Times across the columns, and perhaps the rest of each time down the rows.
    fn wide(
        table: &Table,
        columns: &[Column],
        families: &[Family],
        log: &mut Log<'_>,
    ) -> Result<Self, Refusal> {
        let span = |family: &Family| {
            format!(
                "{} … {}",
                table.name(family.columns[0].0),
                table.name(family.columns[family.columns.len() - 1].0)
            )
        };
        let key = |family: &Family| {
            if family.name.is_empty() {
                "*".into()
            } else {
                family.name.clone()
            }
        };
        let chosen = log.chosen(Setting::Column);
        let single = families
            .iter()
            .flat_map(|family| &family.columns)
            .find(|own| chosen.is_some_and(|name| fold(table.name(own.0)) == fold(name)));
        let family = families.iter().find(|family| {
            chosen.is_none_or(|name| fold(&key(family)) == fold(name.trim_end_matches('.')))
        });
        let singles = families
            .iter()
            .flat_map(|family| &family.columns)
            .filter(|own| {
                own.1
                    == Stamp {
                        year: own.1.year,
                        ..Stamp::default()
                    }
            });
        let mut options: Vec<(String, String)> = families
            .iter()
            .map(|family| (key(family), span(family)))
            .collect();
        for own in singles.map(|own| table.name(own.0)) {
            options.extend(
                options
                    .iter()
                    .all(|option| option.0 != own)
                    .then(|| (own.to_owned(), own.to_owned())),
            );
        }
        log.offer(
            Setting::Column,
            tr!("Cases"),
            single
                .map(|own| table.name(own.0).to_owned())
                .or(family.map(key))
                .as_deref(),
            options,
        );
        let (values, name) = match (single, family) {
            (Some(&own), _) => (vec![own], table.name(own.0).to_owned()),
            (None, Some(family)) => {
                log.assume(
                    Setting::Column,
                    say!(
                        "The times are in the headings, and the cases are under `{}`.",
                        quote(&span(family))
                    ),
                );
                let is_named_throughout = table.name(family.columns[0].0).contains(&family.name)
                    && !family.name.is_empty();
                (
                    family.columns.clone(),
                    if is_named_throughout {
                        family.name.clone()
                    } else {
                        tr!("Cases").into()
                    },
                )
            }
            (None, None) => {
                return Err(log.refuse(
                    Setting::Column,
                    say!(
                        "The file has no column `{}` with a time in its heading.",
                        quote(chosen.unwrap_or_default())
                    ),
                ));
            }
        };
        let is_free = |column: &usize| {
            families
                .iter()
                .all(|family| family.columns.iter().all(|own| own.0 != *column))
        };
        let free = || (0..columns.len()).filter(is_free);
        let has_places = free().any(|column| {
            !columns[column].is_numeric
                && columns[column].part.is_none()
                && columns[column].distinct > 1
        });
        let with_part = |part: Part| {
            free()
                .find(|&column| {
                    columns[column]
                        .part
                        .or(columns[column].fallback.filter(|&own| own == Part::Year))
                        == Some(part)
                })
                .map(|column| vec![(column, part)])
        };
        // Rows numbered from 1 with no other name are the months or the weeks.
        let numbered = || {
            let column = free().next().filter(|_| !has_places)?;
            let (low, high) = columns[column]
                .whole_range
                .filter(|&(low, high)| low >= 1.0 && high <= 53.0 && high > low)?;
            Some(vec![(
                column,
                if (low, high) == (1.0, 12.0) {
                    Part::Month
                } else {
                    Part::Week
                },
            )])
        };
        let rest = match values[0].1 {
            Stamp { year: 0, .. } => with_part(Part::Year),
            Stamp {
                month: 0, week: 0, ..
            } => with_part(Part::Week)
                .or_else(|| with_part(Part::Month))
                .or_else(numbered),
            _ => None,
        };
        let time = match rest {
            Some(rest) => choose_time(table, columns, &[rest, Vec::new()], log)?,
            None => Vec::new(),
        };
        if let [(column, part @ (Part::Week | Part::Month))] = time[..]
            && columns[column].part.is_none()
        {
            let name = quote(table.name(column));
            log.remark(if part == Part::Week {
                say!("The numbers under `{name}` were read as weeks.")
            } else {
                say!("The numbers under `{name}` were read as months.")
            });
        }
        let is_weather = log.choices().weather().is_some();
        Ok(Self {
            time,
            values,
            name,
            is_sure: true,
            suspects: Vec::new(),
            lacks_unit: false,
            is_weather,
        })
    }

    /// Says which columns were taken.
    pub fn announce(&self, table: &Table, is_list: bool, log: &mut Log<'_>) {
        let time = quote(
            &self
                .time
                .iter()
                .map(|own| table.name(own.0))
                .collect::<Vec<_>>()
                .join(" + "),
        );
        let cases = quote(&self.name);
        if !self.is_wide() && !time.is_empty() {
            log.assume(Setting::Time, say!("The time is under `{time}`."));
        }
        if log.choices().weather().is_some() {
            return;
        }
        if !self.is_wide() && self.is_sure {
            log.assume(Setting::Column, say!("The cases are under `{cases}`."));
        } else if !self.is_wide() && !is_list {
            log.assume(
                Setting::Column,
                say!("No heading names the cases, so the only column that could hold them was read: `{cases}`."),
            );
        }
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.time
            .iter()
            .map(|own| own.0)
            .chain(self.values.iter().map(|own| own.0).take(4))
    }

    pub fn uses(&self, column: usize) -> bool {
        self.time.iter().any(|own| own.0 == column) || self.values.iter().any(|own| own.0 == column)
    }

    pub fn is_wide(&self) -> bool {
        self.values
            .first()
            .is_some_and(|own| own.1 != Stamp::default())
    }

    pub fn has(&self, part: Part) -> bool {
        self.time.iter().any(|own| own.1 == part)
    }

    /// The months or weeks in each numbered part of a year.
    pub fn units_in_step(&self) -> f64 {
        let units = |&(_, part): &(usize, Part)| match part {
            Part::Months(count) | Part::Weeks(count) => Some(f64::from(count)),
            _ => None,
        };
        self.time.iter().find_map(units).unwrap_or(1.0)
    }

    pub fn has_days(&self) -> bool {
        self.has(Part::Date) || self.has(Part::Day) || self.has(Part::DayOfYear)
    }

    /// Whether times are numbered weeks, months or years, so that the step is known.
    pub fn is_counted_in_steps(&self) -> bool {
        !self.has_days()
            && self.values.first().is_none_or(|own| own.1.day == 0)
            && !self
                .time
                .iter()
                .any(|own| matches!(own.1, Part::Years | Part::Number(_)))
    }
}

fn has_buddhist_years(table: &Table, column: usize) -> bool {
    let cells = table.rows().take(5).map(|row| table.cell(row, column));
    let mut numbers = cells.flat_map(|cell| cell.split(|letter: char| !letter.is_ascii_digit()));
    numbers.any(|digits| {
        digits
            .parse()
            .is_ok_and(|year| BUDDHIST_YEARS.contains(&year))
    })
}
