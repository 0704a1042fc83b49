//! Parses numbers with either decimal mark, and with or without separators between the thousands.

use super::timestamp::LIKELY_YEARS;
use std::ops::RangeInclusive;

/// The forms of ASCII's characters that Chinese and Japanese text uses.
const FULL_WIDTH: RangeInclusive<char> = '！'..='～';
/// What separates thousands whichever the decimal mark is.
const SPACES_AND_APOSTROPHES: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

/// The value that a cell has under each decimal mark.
#[derive(Clone, Copy, Default)]
pub struct Interpretations {
    pub with_point: Option<f64>,
    pub with_comma: Option<f64>,
}

/// Parses a cell under both decimal marks. It may have a sign at either end, and a footnote mark or
/// a per cent sign after it.
pub fn interpretations(cell: &str) -> Interpretations {
    // The usual case: an integer that is short enough to be exact.
    if !cell.is_empty() && cell.len() < 16 && is_all_digits(cell) {
        let append_digit = |value: f64, digit: u8| 10.0 * value + f64::from(digit - b'0');
        let value = Some(cell.bytes().fold(0.0, append_digit));
        return Interpretations {
            with_point: value,
            with_comma: value,
        };
    }
    if cell.contains(|character| FULL_WIDTH.contains(&character)) {
        return interpretations(&cell.chars().map(to_half_width).collect::<String>());
    }
    let cell = cell.trim_end_matches(['*', '†', '%', ' ']);
    let without_minus = cell
        .strip_prefix(['-', '−', '–'])
        .or_else(|| cell.strip_suffix('-'));
    let sign = if without_minus.is_some() { -1.0 } else { 1.0 };
    let unsigned = without_minus
        .or_else(|| cell.strip_prefix('+'))
        .unwrap_or(cell);
    let can_start = |character: char| matches!(character, '0'..='9' | '.' | ',');
    if unsigned.len() > 400 || !unsigned.starts_with(can_start) {
        return Interpretations::default();
    }
    // Adding zero turns −0 into 0.
    let apply_sign = |magnitude: f64| sign * magnitude + 0.0;
    Interpretations {
        with_point: parse_unsigned(unsigned, '.', ',').map(apply_sign),
        with_comma: parse_unsigned(unsigned, ',', '.').map(apply_sign),
    }
}

pub fn parse(cell: &str, mark: DecimalMark) -> Option<f64> {
    let values = interpretations(cell);
    match mark {
        DecimalMark::Point => values.with_point,
        DecimalMark::Comma => values.with_comma,
    }
}

/// Whether a cell is a number under either decimal mark.
pub fn is_number(cell: &str) -> bool {
    let values = interpretations(cell);
    values.with_point.is_some() || values.with_comma.is_some()
}

/// Parses a number in a column of times, where a single point or comma is the decimal mark.
pub fn parse_time_number(cell: &str) -> Option<f64> {
    let values = interpretations(cell);
    if cell.contains(',') {
        values.with_comma.or(values.with_point)
    } else {
        values.with_point.or(values.with_comma)
    }
}

/// Parses a year, which a spreadsheet may have given a thousands separator.
pub fn parse_year(cell: &str) -> Option<f64> {
    let values = interpretations(cell);
    let is_year = |number: &f64| number.fract() == 0.0 && LIKELY_YEARS.contains(&(*number as u32));
    values
        .with_point
        .filter(is_year)
        .or(values.with_comma.filter(is_year))
}

/// Whether a value is a code for a missing one: a run of nines below zero, such as −9999 or −99.9.
pub fn is_missing_code(value: f64) -> bool {
    value <= -99.0
        && value
            .to_string()
            .chars()
            .all(|character| "-.9".contains(character))
}

pub fn is_all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

pub fn is_strictly_monotonic(numbers: &[f64]) -> bool {
    numbers.is_sorted_by(|a, b| a < b) || numbers.is_sorted_by(|a, b| a > b)
}

fn to_half_width(character: char) -> char {
    match FULL_WIDTH.clone().position(|wide| wide == character) {
        Some(offset) => char::from(b'!' + offset as u8),
        None => character,
    }
}

fn parse_unsigned(text: &str, decimal: char, thousands: char) -> Option<f64> {
    let integer_length = text.find([decimal, 'e', 'E']).unwrap_or(text.len());
    let (integer, rest) = text.split_at(integer_length);
    let is_separator =
        |character: char| character == thousands || SPACES_AND_APOSTROPHES.contains(&character);
    let value: f64 = if integer.contains(is_separator) {
        let group_lengths: Vec<usize> = integer.split(is_separator).map(str::len).collect();
        // India groups by two above the first thousand.
        let is_well_grouped = is_grouped_by(3, &group_lengths)
            || (thousands == ',' && is_grouped_by(2, &group_lengths));
        if !is_well_grouped || integer.starts_with('0') || rest.starts_with(['e', 'E']) {
            return None;
        }
        let plain = integer.replace(is_separator, "") + &rest.replace(decimal, ".");
        plain.parse().ok()?
    } else if decimal == '.' {
        text.parse().ok()?
    } else if rest.contains('.') {
        return None;
    } else {
        text.replace(',', ".").parse().ok()?
    };
    value.is_finite().then_some(value)
}

/// Whether the last group has three digits, the first up to `size`, and the others exactly `size`.
fn is_grouped_by(size: usize, group_lengths: &[usize]) -> bool {
    let [first, middle @ .., 3] = group_lengths else {
        return false;
    };
    (1..=size).contains(first) && middle.iter().all(|&length| length == size)
}
