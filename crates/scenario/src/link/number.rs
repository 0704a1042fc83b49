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
        f.write_str(match self {
            Self::Empty => tr!("there is no value"),
            Self::NotANumber => tr!("this is not a number; write it like 0.5, 5e-1, 1/2 or 50%"),
            Self::AmbiguousComma => {
                tr!("the comma is ambiguous, as it may mark thousands or decimals; leave it out or write a point")
            }
            Self::DivisionByZero => tr!("this is a division by zero"),
            Self::TooLarge => tr!("this number is too large"),
        })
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
    let value = match text.split_once('/') {
        _ if text.is_empty() => return Err(NumberError::Empty),
        None => match text.strip_suffix(['%', '％']) {
            Some(percentage) => decimal(percentage.trim_end())? / 100.0,
            None => decimal(&text)?,
        },
        Some((above, below)) => match (decimal(above.trim())?, decimal(below.trim())?) {
            (_, 0.0) => return Err(NumberError::DivisionByZero),
            (above, below) => above / below,
        },
    };
    if value.is_finite() {
        Ok(value)
    } else {
        Err(NumberError::TooLarge)
    }
}

fn decimal(text: &str) -> Result<f64, NumberError> {
    if !text
        .bytes()
        .all(|byte| byte.is_ascii_digit() || b"+-.,e".contains(&byte))
    {
        return Err(NumberError::NotANumber);
    }
    if let Some((whole, rest)) = text.trim_start_matches(['+', '-']).split_once(',') {
        let leads_thousands =
            (1..=3).contains(&whole.len()) && !whole.starts_with('0') && !whole.contains('.');
        if leads_thousands && rest.bytes().take_while(u8::is_ascii_digit).count() == 3 {
            return Err(NumberError::AmbiguousComma);
        }
    }
    text.replace(',', ".")
        .parse()
        .map_err(|_| NumberError::NotANumber)
}

/// The shortest text that reads back as exactly this number.
pub fn write_number(value: f64) -> String {
    if value == 0.0 || (1e-4..1e15).contains(&value.abs()) {
        (value + 0.0).to_string()
    } else {
        format!("{value:e}")
    }
}
