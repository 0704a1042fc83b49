//! Days, months and epidemiological weeks. A day is a number, counted from 1 January 1970.

use jiff::civil::{Date, ISOWeekDate, Weekday, date};
use jiff::{SignedDuration, Span};

/// The mean days in a year, with a leap day in every fourth (the Julian year). It is the step of a
/// yearly series, and the unit of periods and durations.
pub const YEAR: f64 = 365.25;
/// The mean days in a year of the Gregorian calendar. Unlike [`YEAR`], it keeps dates in their
/// season over centuries.
pub(crate) const GREGORIAN_YEAR: f64 = 365.2425;
/// The days in a year without 29 February. The mean year of weather has these, as a model's year
/// does.
pub(crate) const COMMON_YEAR: f64 = 365.0;
/// The days in a year with 29 February, and so the highest day of the year that a file can give.
pub(crate) const LEAP_YEAR: f64 = COMMON_YEAR + 1.0;
pub const MONTH: f64 = YEAR / 12.0;
const EPOCH: Date = date(1970, 1, 1);

/// `None` if there is no such date.
pub fn day_of(year: i16, month: u8, day: u8) -> Option<f64> {
    let date = Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()?;
    Some(days_since_epoch(date))
}

fn days_since_epoch(date: Date) -> f64 {
    (date.duration_since(EPOCH).as_secs() / 86_400) as f64
}

fn date_of(day: f64) -> Date {
    let whole_days = day.floor().clamp(-4e6, 2.9e6) as i64;
    EPOCH.saturating_add(SignedDuration::from_hours(24 * whole_days))
}

/// The year, month and day of the month.
pub fn parts(day: f64) -> (i16, u8, u8) {
    let date = date_of(day);
    (date.year(), date.month() as u8, date.day() as u8)
}

/// As in 2024-03-09.
pub fn iso(day: f64) -> String {
    let (year, month, day) = parts(day);
    format!("{year:04}-{month:02}-{day:02}")
}

/// Reads what [`iso`] writes. A month or a year alone gives its first day, or its last if `is_end`.
pub fn parse(text: &str, is_end: bool) -> Option<f64> {
    let mut fields = text.trim().split(['-', '/']);
    let year = fields.next().filter(|year| year.len() == 4)?.parse().ok()?;
    let month_and_day: Vec<u8> = fields
        .map(|field| field.parse().ok())
        .collect::<Option<_>>()?;
    let start_or_end = |first_day: f64, months: i32| {
        if is_end {
            add_months(first_day, months) - 1.0
        } else {
            first_day
        }
    };
    match month_and_day[..] {
        [] => Some(start_or_end(day_of(year, 1, 1)?, 12)),
        [month] => Some(start_or_end(day_of(year, month, 1)?, 1)),
        [month, day] => day_of(year, month, day),
        _ => None,
    }
}

/// The date `months` months after `day`, or that month's last day if the month is too short.
pub fn add_months(day: f64, months: i32) -> f64 {
    let span = Span::new().months(months.clamp(-200_000, 200_000));
    days_since_epoch(date_of(day).saturating_add(span))
}

/// How weeks are numbered. In both systems the first is the one that holds 4 January.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weeks {
    /// From Sunday to Saturday, as in the Americas and much of Asia.
    Sunday,
    /// From Monday to Sunday.
    Iso,
}

impl Weeks {
    /// The first day of the week that holds a day.
    pub fn start_of(self, day: f64) -> f64 {
        let first_weekday = match self {
            Self::Sunday => Weekday::Sunday,
            Self::Iso => Weekday::Monday,
        };
        day.floor() - f64::from(date_of(day).weekday().since(first_weekday))
    }

    /// The first day of a week. One past the year's last runs on into the next year.
    pub fn start(self, year: i16, week: u8) -> f64 {
        let fourth_of_january = day_of(year, 1, 4).unwrap_or_default();
        self.start_of(fourth_of_january) + 7.0 * (f64::from(week) - 1.0)
    }

    /// The number of weeks in a year: 52 or 53.
    pub fn in_year(self, year: i16) -> u8 {
        ((self.start(year + 1, 1) - self.start(year, 1)) / 7.0) as u8
    }
}

/// The ISO week that holds 1 January.
pub(crate) fn week_of_new_year(year: i16) -> u8 {
    Date::new(year, 1, 1).map_or(1, |date| ISOWeekDate::from_date(date).week() as u8)
}
