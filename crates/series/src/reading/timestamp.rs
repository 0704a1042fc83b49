//! Parses times as they are written in cells and headings.

use super::numbers::is_number;
use super::vocabulary::{self, fold_letter, is_in, starts_with_digit};
use crate::calendar;
use std::ops::RangeInclusive;

/// The whole numbers that are taken for years when nothing says so.
pub const LIKELY_YEARS: RangeInclusive<u32> = 1600..=2200;
/// The years of the Buddhist era that Thai files use.
pub const BUDDHIST_YEARS: RangeInclusive<u32> = 2500..=2600;
const BUDDHIST_ERA_OFFSET: u32 = 543;
/// Words that may stand in a date and add nothing.
const STOP_WORDS: &str = "年 日 第 年第 de del of the t st nd rd th o no n epi epidem* ano year y monday tuesday wednesday thursday friday saturday sunday mon tue wed thu fri sat sun lunes martes miercoles jueves viernes sabado domingo segunda terca quarta quinta sexta feira";
const UNIT_WORDS: [(Unit, &str); 4] = [
    (Unit::Week, "w s 週 周"),
    (Unit::Week, vocabulary::WEEK),
    (Unit::Month, "m month mes 月"),
    (Unit::Quarter, "q quarter trim trimestre"),
];

/// A time with whichever parts are known. The others are 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Timestamp {
    pub year: i16,
    pub month: u8,
    pub week: u8,
    pub day: u8,
    /// For a time that is a plain number, its bits as an `f64`. For weather with a date, the
    /// minutes since midnight.
    pub number: u64,
}

/// A value with its time. NaN is a missing value.
#[derive(Clone, Copy)]
pub struct Observation {
    pub time: Timestamp,
    pub value: f64,
}

impl Timestamp {
    /// The date of a day of the [`calendar`].
    pub fn from_day(day: f64) -> Self {
        let (year, month, day) = calendar::parts(day);
        Self {
            day,
            ..Self::from_month(year, month)
        }
    }

    pub fn from_year(year: i16) -> Self {
        Self {
            year,
            ..Self::default()
        }
    }

    pub fn from_month(year: i16, month: u8) -> Self {
        Self {
            month,
            ..Self::from_year(year)
        }
    }

    pub fn from_week(year: i16, week: u8) -> Self {
        Self {
            week,
            ..Self::from_year(year)
        }
    }

    pub fn from_number(number: f64) -> Self {
        // Adding zero gives −0 the bits of 0.
        Self {
            number: (number + 0.0).to_bits(),
            ..Self::default()
        }
    }

    /// The timestamp as a day of the [`calendar`], if it is a valid date.
    pub fn to_day(self) -> Option<f64> {
        calendar::day_of(self.year, self.month, self.day)
    }

    pub fn is_year_only(self) -> bool {
        self == Self::from_year(self.year)
    }

    /// With the parts that it lacks taken from another.
    pub fn or(self, fallback: Self) -> Self {
        fn known_or<T: Default + PartialEq>(part: T, fallback: T) -> T {
            if part == T::default() { fallback } else { part }
        }
        Self {
            year: known_or(self.year, fallback.year),
            month: known_or(self.month, fallback.month),
            week: known_or(self.week, fallback.week),
            day: known_or(self.day, fallback.day),
            number: known_or(self.number, fallback.number),
        }
    }
}

/// A time as one cell gives it. Its whole column decides what is ambiguous in it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ParsedTime {
    Exact(Timestamp),
    /// A day, a month and a year in an unknown order, as in 03/04/05.
    NumericDate([u32; 3]),
    /// A year, and a number that is a month or a week, as in 2024-03.
    YearAndNumber(i16, u8),
}

impl ParsedTime {
    /// Reads a code such as 202403, for a month or a week of a year.
    pub fn from_code(code: u32) -> Option<Self> {
        is_year_code(code, 53)
            .then_some(Self::YearAndNumber((code / 100) as i16, (code % 100) as u8))
    }

    /// Whether it is a year with a number that is too high for a month.
    pub fn must_be_week(self) -> bool {
        matches!(self, Self::YearAndNumber(_, 13..))
    }
}

/// Whether a number is a year followed by two digits from 01 to `highest`.
pub fn is_year_code(code: u32, highest: u32) -> bool {
    LIKELY_YEARS.contains(&(code / 100)) && (1..=highest).contains(&(code % 100))
}

/// Puts a two-digit year between 1950 and 2049, and converts one of the Buddhist era.
pub fn full_year(year: u32) -> i16 {
    let full = match year {
        ..50 => year + 2000,
        50..100 => year + 1900,
        _ if BUDDHIST_YEARS.contains(&year) => year - BUDDHIST_ERA_OFFSET,
        _ => year.min(9000),
    };
    full as i16
}

/// `None` if there is no such date.
pub fn date(year: u32, month: u32, day: u32) -> Option<Timestamp> {
    if (100..1000).contains(&year) || year >= 9000 {
        return None;
    }
    let date = Timestamp {
        day: day.try_into().ok()?,
        ..Timestamp::from_month(full_year(year), month.try_into().ok()?)
    };
    date.to_day().is_some().then_some(date)
}

/// Reads a date such as 20240309.
pub fn compact_date(number: u32) -> Option<Timestamp> {
    date(number / 10_000, number / 100 % 100, number % 100)
}

/// The time in a cell that holds nothing else and is no plain number.
pub fn parse_cell(cell: &str) -> Option<ParsedTime> {
    let tokens = Tokens::lex(cell)?;
    if !tokens.other_words.is_empty() {
        return None;
    }
    tokens.parse()
}

/// The time in a heading, and the heading's other words.
pub fn parse_heading(heading: &str) -> Option<(ParsedTime, String)> {
    let tokens = Tokens::lex(heading)?;
    Some((tokens.parse()?, tokens.other_words.join(" ")))
}

/// A numbered part of a year.
#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Week,
    Month,
    Quarter,
}

#[derive(Clone, Copy, Default)]
struct Number {
    value: u32,
    digits: usize,
}

impl Number {
    fn is_full_year(self) -> bool {
        self.digits == 4 && LIKELY_YEARS.contains(&self.value)
    }

    fn may_be_year(self) -> bool {
        self.is_full_year() || self.digits == 2
    }
}

/// The numbers and words of a text, up to the end of its first date.
#[derive(Default)]
struct Tokens {
    numbers: [Number; 3],
    number_count: usize,
    /// The month that a word names, from 1.
    month: Option<u8>,
    /// The unit that a word names, such as the `W` of 2024-W03.
    unit: Option<Unit>,
    numbers_before_unit: usize,
    /// Words that are no part of a time.
    other_words: Vec<String>,
}

/// The ordinal signs of `1º` and `1ª` are punctuation here.
fn is_letter(character: char) -> bool {
    character.is_alphabetic() && !['º', 'ª'].contains(&character)
}

impl Tokens {
    /// `None` for a text that is long, starts with a time of day, or has plain numbers after its date.
    fn lex(text: &str) -> Option<Self> {
        if text.len() > 80 {
            return None;
        }
        let is_punctuation = |character: char| !character.is_ascii_digit() && !is_letter(character);
        // An accent that stands apart from its letter does not end a word.
        let ends_word = |character: char| !is_letter(character) && fold_letter(character).is_some();
        let mut tokens = Self::default();
        let mut rest = text;
        while !tokens.has_whole_date() {
            rest = rest.trim_start_matches(is_punctuation);
            if rest.is_empty() {
                break;
            }
            let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
            if digits == 0 {
                let (word, after) = rest.split_at(rest.find(ends_word).unwrap_or(rest.len()));
                tokens.add_word(word);
                rest = after;
                continue;
            }
            let (number, after) = rest.split_at(digits);
            let is_hour = after.strip_prefix(':').is_some_and(starts_with_digit);
            if is_hour && tokens.number_count < 2 {
                return None;
            }
            let value = number.parse().ok()?;
            tokens.numbers[tokens.number_count] = Number { value, digits };
            tokens.number_count += 1;
            rest = after;
        }
        (!ends_with_plain_number(rest)).then_some(tokens)
    }

    fn has_whole_date(&self) -> bool {
        self.number_count == 3 || (self.number_count == 2 && self.month.is_some())
    }

    fn add_word(&mut self, word: &str) {
        let folded = vocabulary::fold(word);
        if let Some(month) = vocabulary::month(&folded) {
            self.month = Some(month);
        } else if let Some(&(unit, _)) = UNIT_WORDS.iter().find(|(_, list)| is_in(&folded, list)) {
            self.unit = Some(unit);
            self.numbers_before_unit = self.number_count;
        } else if !is_in(&folded, STOP_WORDS) {
            self.other_words.push(word.into());
        }
    }

    fn parse(&self) -> Option<ParsedTime> {
        let numbers = &self.numbers[..self.number_count];
        if let Some(month) = self.month {
            return parse_with_named_month(numbers, month.into()).map(ParsedTime::Exact);
        }
        let is_week_after_year = self.unit == Some(Unit::Week) && self.numbers_before_unit == 1;
        match *numbers {
            [number] => self.parse_one_number(number).map(ParsedTime::Exact),
            [first, second] => self.parse_two_numbers(first, second),
            // The first day of an ISO week, as in 2024-W03-1, stands for the week.
            [year, week, day] if is_week_after_year && day.value == 1 && day.digits == 1 => {
                self.parse_two_numbers(year, week)
            }
            [first, second, third] => parse_three_numbers(first, second, third),
            _ => None,
        }
    }

    /// Such as `Year 2024`, `Week 202403` or `Week 3`.
    fn parse_one_number(&self, number: Number) -> Option<Timestamp> {
        let Number { value, digits } = number;
        match self.unit {
            None => number
                .is_full_year()
                .then(|| Timestamp::from_year(value as i16)),
            Some(unit) if digits == 6 => part_of_year((value / 100) as i16, unit, value % 100),
            Some(unit) => part_of_year(0, unit, value),
        }
    }

    /// A year and a part of it, in either order, such as `2024-W03`, `24Q1` or `3/2024`.
    fn parse_two_numbers(&self, first: Number, second: Number) -> Option<ParsedTime> {
        let is_unit_between = self.unit.is_some() && self.numbers_before_unit == 1;
        let is_year_first = first.is_full_year() || (!second.is_full_year() && is_unit_between);
        let year = if is_year_first { first } else { second };
        let part = if is_year_first { second } else { first };
        match self.unit {
            Some(unit) if year.may_be_year() => {
                part_of_year(full_year(year.value), unit, part.value).map(ParsedTime::Exact)
            }
            None if year.is_full_year() && part.digits <= 2 && (1..=53).contains(&part.value) => {
                Some(ParsedTime::YearAndNumber(
                    year.value as i16,
                    part.value as u8,
                ))
            }
            _ => None,
        }
    }
}

/// Whether the text after a date ends in a number that is another cell. A time of day, an offset
/// such as `+0300` or the end of a range may follow a date.
fn ends_with_plain_number(after_date: &str) -> bool {
    let last_field = after_date.rsplit([' ', ',']).next().unwrap_or_default();
    let is_utc_offset = last_field.len() == 5 && last_field.starts_with(['+', '-']);
    is_number(last_field)
        && !is_utc_offset
        && (after_date.contains(':') || !after_date.contains(char::is_alphabetic))
}

/// Such as `March`, `Mar-24`, `2024 March 9` or `9 March 2024`.
fn parse_with_named_month(numbers: &[Number], month: u32) -> Option<Timestamp> {
    match *numbers {
        [] => part_of_year(0, Unit::Month, month),
        [year] if year.may_be_year() => part_of_year(full_year(year.value), Unit::Month, month),
        [year, day] if year.is_full_year() => date(year.value, month, day.value),
        [day, year] => date(year.value, month, day.value),
        _ => None,
    }
}

/// Such as `2024-03-09` or `9/3/24`.
fn parse_three_numbers(first: Number, second: Number, third: Number) -> Option<ParsedTime> {
    match [first.digits, second.digits, third.digits] {
        [4, 0..=2, 0..=2] => date(first.value, second.value, third.value).map(ParsedTime::Exact),
        [0..=2, 0..=2, 2 | 4] if first.value > 0 && second.value > 0 => {
            Some(ParsedTime::NumericDate([
                first.value,
                second.value,
                third.value,
            ]))
        }
        _ => None,
    }
}

/// A numbered week, month or quarter. `year` is 0 if it is unknown.
fn part_of_year(year: i16, unit: Unit, number: u32) -> Option<Timestamp> {
    match (unit, u8::try_from(number).ok()?) {
        (Unit::Week, week @ 1..=53) => Some(Timestamp::from_week(year, week)),
        (Unit::Month, month @ 1..=12) => Some(Timestamp::from_month(year, month)),
        (Unit::Quarter, quarter @ 1..=4) => Some(Timestamp::from_month(year, 3 * quarter - 2)),
        _ => None,
    }
}
