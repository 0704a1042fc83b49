//! Numbers in messages.

/// A number to at most `digits` significant digits, with an exponent only when it is very large or
/// small.
pub fn rounded(value: f64, digits: usize) -> String {
    let decimals = digits.clamp(1, 17) - 1;
    let value: f64 = format!("{value:.decimals$e}").parse().unwrap_or(value);
    if value == 0.0 {
        "0".into()
    } else if (1e-4..1e9).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// A number as [`rounded`] writes it, but with the reader's marks, for use in a sentence.
pub fn figure(value: f64, digits: usize) -> String {
    denguelab_words::grouped(&rounded(value, digits))
}
