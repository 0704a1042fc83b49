//! Times as they are written in cells and headings.

use super::vocabulary::{self, fold_letter, is_in};
use crate::calendar;
use std::ops::RangeInclusive;

/// The whole numbers that are taken for years when nothing says so.
pub const LIKELY_YEARS: RangeInclusive<u32> = 1600..=2200;
/// Thailand counts its years from an earlier origin.
pub const BUDDHIST_YEARS: RangeInclusive<u32> = 2500..=2600;
const BUDDHIST_LEAD: u32 = 543;
/// Words that may stand in a date and add nothing.
const FILLERS: &str = "年 日 第 年第 de del of the t st nd rd th o no n epi epidem* ano year y monday tuesday wednesday thursday friday saturday sunday mon tue wed thu fri sat sun lunes martes miercoles jueves viernes sabado domingo segunda terca quarta quinta sexta feira";

/// A time with whichever parts are known. The others are 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Stamp {
    pub year: i16,
    pub month: u8,
    pub week: u8,
    pub day: u8,
    /// The bits of a plain number.
    pub number: u64,
}

impl Stamp {
    pub fn of_day(day: f64) -> Self {
        let (year, month, day) = calendar::parts(day);
        Self {
            year,
            month,
            day,
            ..Self::default()
        }
    }

    pub fn of_number(number: f64) -> Self {
        Self {
            number: (number + 0.0).to_bits(),
            ..Self::default()
        }
    }

    /// With the parts that it lacks taken from another.
    pub fn or(self, other: Self) -> Self {
        fn either<T: Default + PartialEq>(own: T, other: T) -> T {
            if own == T::default() { other } else { own }
        }
        Self {
            year: either(self.year, other.year),
            month: either(self.month, other.month),
            week: either(self.week, other.week),
            day: either(self.day, other.day),
            number: either(self.number, other.number),
        }
    }
}

/// A time that is more than a plain number, before its column has settled what is open in it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Written {
    Certain(Stamp),
    /// Three numbers whose order is open. The last may be a year of two digits.
    Triple([u32; 3]),
    /// A year, and a month or a week.
    Pair(i16, u8),
}

/// Two-digit years are those from 1950 to 2049, and those of the Buddhist era become common ones.
pub fn full_year(year: u32) -> i16 {
    (match year {
        ..50 => year + 2000,
        50..100 => year + 1900,
        _ if BUDDHIST_YEARS.contains(&year) => year - BUDDHIST_LEAD,
        _ => year.min(9000),
    }) as i16
}

pub fn date(year: u32, month: u32, day: u32) -> Option<Stamp> {
    let stamp = Stamp {
        year: full_year(year),
        month: month.try_into().ok()?,
        day: day.try_into().ok()?,
        ..Stamp::default()
    };
    calendar::day_of(stamp.year, stamp.month, stamp.day)
        .filter(|_| !(100..1000).contains(&year) && year < 9000)
        .map(|_| stamp)
}

/// The numbers and words of a text, up to the end of its first date.
#[derive(Default)]
struct Pieces {
    /// Each number's value and digits.
    numbers: [(u32, usize); 3],
    count: usize,
    month: Option<u8>,
    /// The letter `w`, `m` or `q` if a word names that unit, and how many numbers came before it.
    unit: Option<(char, usize)>,
    /// Words that are no part of a time.
    others: Vec<String>,
}

impl Pieces {
    fn of(text: &str) -> Option<Self> {
        let (mut pieces, mut rest) = (Self::default(), Some(text).filter(|text| text.len() <= 80)?);
        let is_letter = |c: char| c.is_alphabetic() && !['º', 'ª'].contains(&c);
        while pieces.count + usize::from(pieces.month.is_some() && pieces.count > 1) < 3 {
            rest = rest.trim_start_matches(|c: char| !c.is_ascii_digit() && !is_letter(c));
            let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
            let length = if digits > 0 {
                digits
            } else {
                rest.find(|c| !is_letter(c) && fold_letter(c).is_some())
                    .unwrap_or(rest.len())
            };
            let piece;
            (piece, rest) = rest.split_at(length);
            match digits {
                _ if length == 0 => break,
                0 => pieces.add_word(piece),
                _ if rest.starts_with(':')
                    && pieces.count < 2
                    && rest[1..].starts_with(|c: char| c.is_ascii_digit()) =>
                {
                    return None;
                }
                _ => {
                    pieces.numbers[pieces.count] = (piece.parse().ok()?, digits);
                    pieces.count += 1;
                }
            }
        }
        // A time of day or the end of a range may follow, but plain numbers are cells of their own.
        let is_cell = |piece: &str| {
            super::numbers::is_number(piece) && !(piece.len() == 5 && piece.starts_with(['+', '-']))
        };
        let has_numbers_after = rest.rsplit([' ', ',']).next().is_some_and(is_cell)
            && (rest.contains(':') || !rest.contains(char::is_alphabetic));
        Some(pieces).filter(|_| !has_numbers_after)
    }

    fn add_word(&mut self, written: &str) {
        let word = vocabulary::fold(written);
        let unit = [
            ('w', "w s 週 周"),
            ('w', vocabulary::WEEK),
            ('m', "m month mes 月"),
            ('q', "q quarter trim trimestre"),
        ];
        if let Some(month) = vocabulary::month(&word) {
            self.month = Some(month);
        } else if let Some((unit, _)) = unit.into_iter().find(|unit| is_in(&word, unit.1)) {
            self.unit = Some((unit, self.count));
        } else if !is_in(&word, FILLERS) {
            self.others.push(written.into());
        }
    }

    fn written(&self) -> Option<Written> {
        let is_year = |(value, digits): (u32, usize)| digits == 4 && LIKELY_YEARS.contains(&value);
        let part = |year: i16, unit: char, number: u32| {
            let stamp = Stamp {
                year,
                ..Stamp::default()
            };
            Some(Written::Certain(match (unit, number as u8) {
                _ if number > 53 => return None,
                ('w', week @ 1..) => Stamp { week, ..stamp },
                ('m', month @ 1..=12) => Stamp { month, ..stamp },
                ('q', quarter @ 1..=4) => Stamp {
                    month: 3 * quarter - 2,
                    ..stamp
                },
                _ => return None,
            }))
        };
        match (
            &self.numbers[..self.count],
            self.month.map(u32::from),
            self.unit,
        ) {
            (&[], Some(month), _) => part(0, 'm', month),
            (&[year], Some(month), _) if is_year(year) || year.1 == 2 => {
                part(full_year(year.0), 'm', month)
            }
            (&[year, day], Some(month), _) if is_year(year) => {
                date(year.0, month, day.0).map(Written::Certain)
            }
            (&[day, year], Some(month), _) => date(year.0, month, day.0).map(Written::Certain),
            (_, Some(_), _) => None,
            (&[year], _, None) if is_year(year) => Some(Written::Certain(Stamp {
                year: year.0 as i16,
                ..Stamp::default()
            })),
            (&[(both, 6)], _, Some((unit, _))) => part((both / 100) as i16, unit, both % 100),
            (&[number], _, Some((unit, _))) => part(0, unit, number.0),
            (&[a, b], _, unit) | (&[a, b, (1, 1)], _, unit @ Some(('w', 1))) => {
                let (year, number) =
                    if is_year(a) || (!is_year(b) && unit.is_some_and(|unit| unit.1 == 1)) {
                        (a, b)
                    } else {
                        (b, a)
                    };
                match unit {
                    Some((unit, _)) if is_year(year) || year.1 == 2 => {
                        part(full_year(year.0), unit, number.0)
                    }
                    None if is_year(year) && number.1 <= 2 && (1..=53).contains(&number.0) => {
                        Some(Written::Pair(year.0 as i16, number.0 as u8))
                    }
                    _ => None,
                }
            }
            (&[(year, 4), month, day], ..) if month.1 <= 2 && day.1 <= 2 => {
                date(year, month.0, day.0).map(Written::Certain)
            }
            (&[(a, ..=2), (b, ..=2), (c, 2 | 4)], ..) if a > 0 && b > 0 => {
                Some(Written::Triple([a, b, c]))
            }
            _ => None,
        }
    }
}

/// The time in a cell that holds nothing else and is no plain number.
pub fn in_cell(cell: &str) -> Option<Written> {
    Pieces::of(cell)
        .filter(|pieces| pieces.others.is_empty())?
        .written()
}

/// The time in a heading, and the heading's other words.
pub fn in_heading(heading: &str) -> Option<(Written, String)> {
    let pieces = Pieces::of(heading)?;
    Some((pieces.written()?, pieces.others.join(" ")))
}
