//! What LaTeX and MathML have in common.

use crate::messages::rounded;

/// A number in scientific notation.
pub struct Scientific {
    pub significand: String,
    /// The power of ten, if the number is large or small enough to need one.
    pub exponent: Option<String>,
}

impl Scientific {
    pub fn of(value: f64) -> Self {
        let text = rounded(value, 15);
        match text.split_once('e') {
            Some((significand, exponent)) => Self {
                significand: significand.into(),
                exponent: Some(exponent.into()),
            },
            None => Self {
                significand: text,
                exponent: None,
            },
        }
    }
}

/// The name that mathematicians print for a function of the model language.
pub fn conventional_name(function: &str) -> &str {
    match function {
        "log" => "ln",
        "atan" => "arctan",
        other => other,
    }
}
