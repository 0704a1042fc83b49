//! Numbers as people write them in links and boxes.

use denguelab_words::tr;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NumberError {
    Empty,
    NotANumber,
    AmbiguousComma,
    DivisionByZero,
    TooLarge,
}

impl fmt::Display for NumberError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match self {
            Self::Empty => tr!("there is no value"),
            Self::NotANumber => tr!("this is not a number; write it like 0.5, 5e-1, 1/2 or 50%"),
            Self::AmbiguousComma => tr!(
                "the comma is ambiguous, as it may mark thousands or decimals; leave it out or write a point"
            ),
            Self::DivisionByZero => tr!("this is a division by zero"),
            Self::TooLarge => tr!("this number is too large"),
        };
        f.write_str(text)
    }
}

impl std::error::Error for NumberError {}

/// Reads `0.5`, `5e-1`, `1/2`, `50%` or `0,5`. `1e 5` is `1e+5`, whose plus sign an address turns into a space.
pub fn parse_number(text: &str) -> Result<f64, NumberError> {
    let text = text
        .trim()
        .replace('−', "-")
        .to_ascii_lowercase()
        .replace("e ", "e+");
    if text.is_empty() {
        return Err(NumberError::Empty);
    }
    let value = if let Some((numerator, denominator)) = text.split_once('/') {
        parse_fraction(numerator.trim(), denominator.trim())?
    } else if let Some(percentage) = text.strip_suffix(['%', '％']) {
        parse_decimal(percentage.trim_end())? / 100.0
    } else {
        parse_decimal(&text)?
    };
    if value.is_finite() {
        Ok(value)
    } else {
        Err(NumberError::TooLarge)
    }
}

fn parse_fraction(numerator: &str, denominator: &str) -> Result<f64, NumberError> {
    let numerator = parse_decimal(numerator)?;
    let denominator = parse_decimal(denominator)?;
    if denominator == 0.0 {
        return Err(NumberError::DivisionByZero);
    }
    Ok(numerator / denominator)
}

/// Parses a number with a decimal point or comma, and an optional exponent.
fn parse_decimal(text: &str) -> Result<f64, NumberError> {
    let is_allowed = |byte: u8| byte.is_ascii_digit() || b"+-.,e".contains(&byte);
    if !text.bytes().all(is_allowed) {
        return Err(NumberError::NotANumber);
    }
    if has_ambiguous_comma(text) {
        return Err(NumberError::AmbiguousComma);
    }
    text.replace(',', ".")
        .parse()
        .map_err(|_| NumberError::NotANumber)
}

/// Whether the comma could also be a thousands separator, as in `1,500`.
fn has_ambiguous_comma(text: &str) -> bool {
    let Some((before, after)) = text.trim_start_matches(['+', '-']).split_once(',') else {
        return false;
    };
    let could_be_thousands =
        (1..=3).contains(&before.len()) && !before.starts_with('0') && !before.contains('.');
    could_be_thousands && after.bytes().take_while(u8::is_ascii_digit).count() == 3
}

/// The shortest text that reads back as exactly this number.
pub fn write_number(value: f64) -> String {
    if value == 0.0 || (1e-4..1e15).contains(&value.abs()) {
        // Adding zero turns -0 into 0.
        (value + 0.0).to_string()
    } else {
        format!("{value:e}")
    }
}
