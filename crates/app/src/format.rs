//! Numbers and symbols as the page prints them.

use denguelab_core::rounded;

pub const DAYS_A_YEAR: f64 = 365.0;

/// A number to some significant digits. The whole part is kept in full, up to a thousand million.
pub fn number(value: f64, digits: usize) -> String {
    let sign = if value < 0.0 { "−" } else { "" };
    let size = value.abs();
    let text = match size {
        _ if size.is_nan() => "–".into(),
        f64::INFINITY => "∞".into(),
        _ if size != 0.0 && !(1e-4..1e9).contains(&size) => power_of_ten(size, digits),
        _ if size >= 10f64.powi(digits as i32) => grouped(&format!("{size:.0}")),
        _ => grouped(&rounded(size, digits)),
    };
    format!("{sign}{text}")
}

/// A real number, or a complex one with its conjugate.
pub fn conjugates(&(real, imaginary): &(f64, f64)) -> String {
    let pair = if imaginary == 0.0 { String::new() } else { format!(" ± {}i", number(imaginary.abs(), 4)) };
    format!("{}{pair}", number(real, 4))
}

/// Puts commas between the thousands.
fn grouped(plain: &str) -> String {
    let mut text = plain.to_owned();
    let whole = plain.find(['.', 'e']).unwrap_or(plain.len());
    (3..whole).step_by(3).for_each(|from_end| text.insert(whole - from_end, ','));
    text
}

/// As in 2.5×10⁻⁸.
fn power_of_ten(size: f64, digits: usize) -> String {
    let text = format!("{size:.*e}", digits - 1);
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let raised = |c: char| c.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻');
    let exponent: String = exponent.chars().map(raised).collect();
    match if mantissa.contains('.') { mantissa.trim_end_matches('0').trim_end_matches('.') } else { mantissa } {
        "1" => format!("10{exponent}"),
        mantissa => format!("{mantissa}×10{exponent}"),
    }
}

/// A reproduction number, with enough digits to show which side of 1 it is on.
pub fn reproduction(value: f64) -> String {
    let distance = (value - 1.0).abs();
    match value {
        _ if !(0.1..100.0).contains(&value) => number(value, 3),
        _ if (5e-7..0.01).contains(&distance) => {
            format!("{value:.*}", (-distance.log10()).ceil().clamp(3.0, 6.0) as usize)
        }
        _ => format!("{value:.2}"),
    }
}

/// A share as a percentage, which reads 100% only when it is.
pub fn percent(share: f64) -> String {
    let digits = if (0.99..1.0).contains(&share) { (1.0 - (1.0 - share).log10()).floor().min(6.0) as usize } else { 2 };
    format!("{}%", number(100.0 * share, digits))
}

/// A length of time in the unit that suits it.
pub fn duration(days: f64) -> String {
    let (amount, unit) = match days {
        ..1.0 => (days * 24.0, "hour"),
        ..730.0 => (days, "day"),
        _ => (days / DAYS_A_YEAR, "year"),
    };
    let amount = number(amount, 3);
    format!("{amount} {unit}{}", if amount == "1" { "" } else { "s" })
}

const GREEK: [(&str, &str); 26] = [
    ("alpha", "α"),
    ("beta", "β"),
    ("gamma", "γ"),
    ("delta", "δ"),
    ("epsilon", "ε"),
    ("zeta", "ζ"),
    ("eta", "η"),
    ("theta", "θ"),
    ("kappa", "κ"),
    ("lambda", "λ"),
    ("mu", "μ"),
    ("nu", "ν"),
    ("xi", "ξ"),
    ("rho", "ρ"),
    ("sigma", "σ"),
    ("tau", "τ"),
    ("phi", "φ"),
    ("chi", "χ"),
    ("psi", "ψ"),
    ("omega", "ω"),
    ("Gamma", "Γ"),
    ("Delta", "Δ"),
    ("Lambda", "Λ"),
    ("Pi", "Π"),
    ("Phi", "Φ"),
    ("Omega", "Ω"),
];

/// A name as a letter and its subscript: `beta_1` is β and 1. A name that is a word stays as it is.
pub fn symbol(name: &str) -> (&str, &str) {
    let (stem, subscript) = name.split_once('_').unwrap_or((name, ""));
    let letter = GREEK.iter().find(|entry| entry.0 == stem).map_or(stem, |entry| entry.1);
    if letter.chars().count() == 1 && !name.ends_with('_') { (letter, subscript) } else { (name, "") }
}

/// A slider's position, rounded as finely as its range needs, so that links stay short.
pub fn slider_value(position: f64, (low, high): (f64, f64)) -> f64 {
    let resolution = ((high - low) / 200.0).log10().floor();
    let digits = position.abs().log10().floor() - resolution + 1.0;
    let tidy = if digits < 1.0 { 0.0 } else { rounded(position, digits as usize).parse().unwrap_or(position) };
    tidy.clamp(low, high)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short_and_keep_their_whole_part() {
        let values = [0.0, 0.012345, 12.345, 999.9, 1234567.8, -1234.5, 2.04e-23, 1e-5, 3e12, f64::INFINITY];
        let texts = ["0", "0.0123", "12.3", "1,000", "1,234,568", "−1,234", "2.04×10⁻²³", "10⁻⁵", "3×10¹²", "∞"];
        assert_eq!(values.map(|value| number(value, 3)), texts);
    }

    #[test]
    fn rounding_never_hides_the_side_of_a_threshold() {
        assert_eq!([2.0, 1.003, 0.99996, 1.0, 0.097].map(reproduction), ["2.00", "1.003", "0.99996", "1.00", "0.097"]);
        assert_eq!([0.5, 0.996, 0.99993, 1.0].map(percent), ["50%", "99.6%", "99.993%", "100%"]);
    }

    #[test]
    fn names_become_symbols_only_when_they_are_letters() {
        assert_eq!(
            ["beta_1", "I_H2", "first_cases", "β"].map(symbol),
            [("β", "1"), ("I", "H2"), ("first_cases", ""), ("β", "")]
        );
    }

    #[test]
    fn a_slider_gives_round_values_inside_its_range() {
        assert_eq!([0.123456, 0.0004, 1.99999].map(|position| slider_value(position, (0.0, 2.0))), [0.12, 0.0, 2.0]);
        assert_eq!(slider_value(123456.7, (1000.0, 1e6)), 123000.0);
        assert_eq!(slider_value(0.0100001, (0.011, 30.0)), 0.011);
    }
}
