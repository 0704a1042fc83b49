//! Reads an age, or a band of ages, as people type it.

use super::vocabulary::{Words, fold};
use crate::serology::Ages;

const MAX_AGE: f64 = 120.0;
/// An open band, such as `45+`, reaches this age, or at least so many years past its start.
const OPEN_BAND_END: f64 = 70.0;
const MIN_OPEN_BAND_YEARS: f64 = 10.0;

pub const MONTHS: &str = "m mo month months mes meses";
const YEARS: &str = "y yr yrs year years ano anos";
const BELOW: &str = "under below less menor menores menos";
const ABOVE: &str = "over above older more plus mas mais mayor mayores maior maiores";
/// In such as `45 and over`, which includes the age that it names.
const AND: &str = "and or y e o ou";
const UP_TO: &str = "hasta ate";
const OTHER: &str = "to a de than old";

/// A cell's numbers, in its own unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Band {
    Single(f64),
    /// The first and last ages that it names.
    Between(f64, f64),
    Below(f64),
    From(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TypedAge {
    pub band: Band,
    /// The years in its unit.
    pub unit: f64,
}

/// `None` for anything else, such as the date that a spreadsheet has made of `5-9`.
pub fn parse(cell: &str, is_heading_in_months: bool) -> Option<TypedAge> {
    let text = fold(cell).replace(',', ".");
    let words = Words::of(&text);
    let has_letters = text.contains(char::is_alphabetic);
    let has_both_units = words.has(MONTHS) && words.has(YEARS) && !words.has(AND);
    if text.starts_with('-')
        || text.contains(['/', ':'])
        || has_both_units
        || (has_letters && !words.are_all(&[MONTHS, YEARS, BELOW, ABOVE, AND, UP_TO, OTHER]))
    {
        return None;
    }
    let numbers: Vec<f64> = text
        .split(|character: char| !character.is_ascii_digit() && character != '.')
        .filter(|piece| piece.contains(|character: char| character.is_ascii_digit()))
        .map(|piece| piece.parse().ok())
        .collect::<Option<_>>()?;
    let band = match numbers[..] {
        [first, last] if first <= last => Band::Between(first, last),
        [age] if text.contains('≤') || text.contains("<=") || words.has(UP_TO) => {
            Band::Between(0.0, age)
        }
        [age] if text.contains('<') || words.has(BELOW) => Band::Below(age),
        [age] if text.contains(['≥', '+']) || text.contains(">=") => Band::From(age),
        [age] if words.has(ABOVE) && words.has(AND) => Band::From(age),
        [age] if text.contains('>') || words.has(ABOVE) => Band::From(age + 1.0),
        [age] => Band::Single(age),
        _ => return None,
    };
    let is_in_months = words.has(MONTHS) || (is_heading_in_months && !words.has(YEARS));
    let unit = if is_in_months { 1.0 / 12.0 } else { 1.0 };
    numbers
        .iter()
        .all(|number| number * unit <= MAX_AGE)
        .then_some(TypedAge { band, unit })
}

/// What the whole column says about how each of its cells is meant.
#[derive(Clone, Copy)]
pub struct Convention {
    /// Most ages have decimals, so a whole number is exact too.
    pub are_exact: bool,
    /// Each band starts at the number with which another ends, as in `0-5` and `5-10`.
    pub share_ends: bool,
}

impl Convention {
    pub fn of(ages: &[TypedAge]) -> Self {
        let mut bands = Vec::new();
        let mut fraction_count = 0;
        for age in ages {
            match age.band {
                Band::Between(first, last) if first < last => bands.push([first, last]),
                Band::Single(age) if age.fract() != 0.0 => fraction_count += 1,
                _ => {}
            }
        }
        bands.sort_by(|[a, _], [b, _]| a.total_cmp(b));
        bands.dedup();
        Self {
            are_exact: 2 * fraction_count > ages.len(),
            share_ends: bands.len() > 1
                && bands.is_sorted_by(|[_, last], [first, _]| last == first),
        }
    }

    /// Ages are completed years, so `5` is from 5 up to 6, and `5-9` from 5 up to 10.
    pub fn ages(self, age: TypedAge) -> Ages {
        let end_of = |last: f64| {
            if last.fract() == 0.0 {
                last + 1.0
            } else {
                last
            }
        };
        let [from, to] = match age.band {
            Band::Single(age) if self.are_exact => [age, age],
            Band::Single(age) => [age, end_of(age)],
            Band::Between(first, last) if self.share_ends => [first, last],
            Band::Between(first, last) => [first, end_of(last)],
            Band::Below(end) => [0.0, end],
            Band::From(first) => [
                first,
                (OPEN_BAND_END / age.unit).max(first + MIN_OPEN_BAND_YEARS / age.unit),
            ],
        };
        Ages {
            from: from * age.unit,
            to: to * age.unit,
        }
    }
}
