//! Infers which part of a time a column gives, from its heading and its values.

use super::timestamp::{self, LIKELY_YEARS, ParsedTime, Timestamp, is_year_code};
use super::vocabulary::{self, Words};
use crate::calendar;
use std::ops::RangeInclusive;

/// The part of a time that a column gives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TimePart {
    Date,
    YearWeek,
    YearMonth,
    Year,
    Week,
    Month,
    /// Numbered parts of a year of so many months each, such as quarters.
    Months(u8),
    /// Numbered parts of a year of so many weeks each, such as fortnights.
    Weeks(u8),
    Day,
    DayOfYear,
    /// Such as 2024.25.
    DecimalYear,
    /// A plain number of units, each of so many days.
    Number(f64),
}

/// The commonest part among the first times of a column of text.
pub fn of_text(heading: &Words, times: &[ParsedTime]) -> TimePart {
    let are_weeks = heading.has(vocabulary::WEEK) || times.iter().any(|time| time.must_be_week());
    let part_of = |time: &ParsedTime| match *time {
        ParsedTime::NumericDate(_) => TimePart::Date,
        ParsedTime::YearAndNumber(..) if are_weeks => TimePart::YearWeek,
        ParsedTime::YearAndNumber(..) => TimePart::YearMonth,
        ParsedTime::Exact(time) => finest_part(time),
    };
    let parts: Vec<TimePart> = times.iter().take(50).map(part_of).collect();
    let frequency = |part: &TimePart| parts.iter().filter(|&other| other == part).count();
    parts
        .iter()
        .copied()
        .max_by_key(frequency)
        .unwrap_or(TimePart::Date)
}

fn finest_part(time: Timestamp) -> TimePart {
    let has_year = time.year != 0;
    if time.day > 0 {
        TimePart::Date
    } else if time.week > 0 && has_year {
        TimePart::YearWeek
    } else if time.week > 0 {
        TimePart::Week
    } else if !has_year {
        TimePart::Month
    } else if time.month > 0 {
        TimePart::YearMonth
    } else {
        TimePart::Year
    }
}

/// A column of numbers that may be times.
pub struct NumericColumn<'a> {
    heading: &'a Words,
    /// Sorted, and without the lowest and highest 2%, which may be such as 9999 for unknown.
    trimmed: &'a [f64],
}

impl<'a> NumericColumn<'a> {
    /// `sorted` is not empty.
    pub fn new(heading: &'a Words, sorted: &'a [f64]) -> Self {
        let margin = sorted.len() / 50;
        Self {
            heading,
            trimmed: &sorted[margin..sorted.len() - margin],
        }
    }

    /// Whether all are whole numbers from zero that pass a test.
    fn are_all(&self, test: &dyn Fn(u32) -> bool) -> bool {
        self.trimmed
            .iter()
            .all(|&number| number.fract() == 0.0 && number >= 0.0 && test(number as u32))
    }

    fn are_integers_in(&self, range: RangeInclusive<u32>) -> bool {
        self.are_all(&|number| range.contains(&number))
    }

    fn are_within(&self, low: f64, high: f64) -> bool {
        self.trimmed[0] >= low && self.trimmed[self.trimmed.len() - 1] <= high
    }

    fn heading_names_onset(&self) -> bool {
        self.heading.has(vocabulary::ONSET) && !self.heading.has(vocabulary::CASES)
    }

    /// Whether the numbers are dates such as 20240309 or, under a heading for dates, a
    /// spreadsheet's serial days or Unix times.
    fn are_dates(&self) -> bool {
        let heading = self.heading;
        let is_compact_date = |number: u32| {
            LIKELY_YEARS.contains(&(number / 10_000)) && timestamp::compact_date(number).is_some()
        };
        let names_date = heading.has(vocabulary::DATE)
            || self.heading_names_onset()
            || (heading.has(vocabulary::ENDING) && !heading.has(vocabulary::CASES));
        let are_serial = self.are_within(10_000.0, 80_000.0) || self.are_within(1e8, 5e12);
        self.are_all(&is_compact_date) || (names_date && are_serial)
    }

    /// The part that the size of the numbers shows.
    pub fn part_by_values(&self) -> Option<TimePart> {
        let names_week = self.heading.has(vocabulary::WEEK);
        let are_codes_up_to = |highest: u32| self.are_all(&|code| is_year_code(code, highest));
        let first_year = f64::from(*LIKELY_YEARS.start());
        let last_year = f64::from(*LIKELY_YEARS.end());
        let are_years = self.are_within(first_year, last_year);
        let are_decimal_years = are_years && !self.are_integers_in(LIKELY_YEARS);
        if self.are_dates() {
            Some(TimePart::Date)
        } else if are_codes_up_to(12) && !names_week {
            Some(TimePart::YearMonth)
        } else if are_codes_up_to(53) || (are_decimal_years && names_week) {
            Some(TimePart::YearWeek)
        } else if are_decimal_years && self.heading.has(vocabulary::MONTH) {
            Some(TimePart::YearMonth)
        } else if !are_years || self.heading.has(vocabulary::DAY) {
            None
        } else if are_decimal_years {
            Some(TimePart::DecimalYear)
        } else {
            Some(TimePart::Year)
        }
    }

    /// The part that the heading names, as far as the numbers allow it.
    pub fn part_by_heading(&self) -> Option<TimePart> {
        let has = |list: &str| self.heading.has(list);
        let is_only = |list: &str| self.heading.are_all(&[list]);
        let count_up_to = |highest: u32| self.are_integers_in(1..=highest);
        let part = if is_only("mm mo") && count_up_to(12) {
            TimePart::Month
        } else if is_only("dd dy") && count_up_to(31) {
            TimePart::Day
        } else if is_only("doy yday") && count_up_to(calendar::LEAP_YEAR as u32) {
            TimePart::DayOfYear
        } else if has("quarter qtr trimestre") && count_up_to(4) {
            TimePart::Months(3)
        } else if has("semester semestre") && count_up_to(2) {
            TimePart::Months(6)
        } else if has("biweek* fortnight*") && count_up_to(27) {
            TimePart::Weeks(2)
        } else if has(vocabulary::WEEK) && count_up_to(53) {
            TimePart::Week
        } else if has(vocabulary::WEEK) {
            TimePart::Number(7.0)
        } else if has(vocabulary::MONTH) && count_up_to(12) {
            TimePart::Month
        } else if has(vocabulary::MONTH) {
            TimePart::Number(calendar::MONTH)
        } else if has(vocabulary::YEAR) {
            TimePart::Number(calendar::YEAR)
        } else if has(vocabulary::DAY) && count_up_to(31) {
            TimePart::Day
        } else if has(vocabulary::DAY) || has(vocabulary::TIME) || has(vocabulary::DATE) {
            TimePart::Number(1.0)
        } else if self.heading_names_onset() && self.are_dates() {
            TimePart::Date
        } else {
            return None;
        };
        Some(part)
    }

    /// `Cases this week` and `Age in years` name amounts, but `Week of notification` is a time.
    pub fn heading_names_amount(&self) -> bool {
        self.heading.has_any(&[
            vocabulary::PERSON,
            vocabulary::NOT_CASES,
            vocabulary::TOTAL,
            vocabulary::CUMULATIVE,
            "cases casos count weekly semanal duration",
        ])
    }
}
