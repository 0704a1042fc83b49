//! Numbers and symbols as the page prints them.

pub use denguelab_core::notation::symbol;
use denguelab_core::rounded;
use denguelab_scenario::{NumberError, parse_number};
use denguelab_words::{decimal, grouped, marks, say, tr};

pub const DAYS_A_YEAR: f64 = denguelab_core::control::YEAR;
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// A number to some significant digits. The whole part is kept in full, up to a thousand million.
pub fn number(value: f64, digits: usize) -> String {
    let sign = if value < 0.0 { "−" } else { "" };
    let size = value.abs();
    let text = match size {
        _ if size.is_nan() => "–".into(),
        f64::INFINITY => "∞".into(),
        _ if size != 0.0 && !(1e-4..1e9).contains(&size) => decimal(power_of_ten(size, digits)),
        _ if size >= 10f64.powi(digits as i32) => grouped(&format!("{size:.0}")),
        _ => grouped(&rounded(size, digits)),
    };
    format!("{sign}{text}")
}

/// The ticks of an axis, all in one notation: plain where each is short enough, and else as powers of ten.
pub fn ticks(values: &[f64], is_logarithmic: bool) -> Vec<String> {
    let magnitudes = || {
        values
            .iter()
            .map(|value| value.abs())
            .filter(|&magnitude| magnitude > 0.0)
    };
    if magnitudes().all(|magnitude| (0.999e-4..1e9).contains(&magnitude)) {
        return values.iter().copied().map(plain_tick).collect();
    }
    // Even steps share the power of the largest.
    let exponent = (1.000_001 * magnitudes().fold(0.0, f64::max))
        .log10()
        .floor();
    let label = |&value: &f64| match value {
        0.0 => "0".into(),
        ..0.0 if is_logarithmic => format!("−{}", decimal(power_of_ten(-value, 9))),
        _ if is_logarithmic => decimal(power_of_ten(value, 9)),
        _ => {
            let mantissa = number(value / 10f64.powf(exponent), 9);
            format!("{mantissa}×10{}", superscript(&exponent.to_string()))
        }
    };
    values.iter().map(label).collect()
}

/// A tick that rounding has left just below 0.0001 is still written without a power.
fn plain_tick(value: f64) -> String {
    if value.abs() < 1e-4 {
        number(1e-4 * (1e4 * value).round(), 9)
    } else {
        number(value, 9)
    }
}

/// A whole number in raised digits.
fn superscript(exponent: &str) -> String {
    let raised = |character: char| {
        let digit = character.to_digit(10)?;
        SUPERSCRIPTS.chars().nth(digit as usize)
    };
    exponent
        .chars()
        .map(|character| raised(character).unwrap_or('⁻'))
        .collect()
}

/// The opposite, for one character.
fn from_superscript(character: char) -> char {
    match SUPERSCRIPTS.chars().position(|digit| digit == character) {
        Some(digit) => char::from(b'0' + digit as u8),
        None if character == '⁻' => '-',
        None => '?',
    }
}

/// A real number, or a complex one with its conjugate.
pub fn conjugates(&(real, imaginary): &(f64, f64)) -> String {
    let pair = if imaginary == 0.0 {
        String::new()
    } else {
        format!(" ± {}i", number(imaginary.abs(), 4))
    };
    format!("{}{pair}", number(real, 4))
}

/// As in 2.5×10⁻⁸.
fn power_of_ten(size: f64, digits: usize) -> String {
    let text = format!("{size:.*e}", digits - 1);
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let exponent = superscript(exponent);
    let mantissa = if mantissa.contains('.') {
        mantissa.trim_end_matches('0').trim_end_matches('.')
    } else {
        mantissa
    };
    match mantissa {
        "1" => format!("10{exponent}"),
        mantissa => format!("{mantissa}×10{exponent}"),
    }
}

/// A reproduction number, with enough digits to show which side of 1 it is on.
pub fn reproduction(value: f64) -> String {
    let distance = (value - 1.0).abs();
    match value {
        _ if !(0.1..100.0).contains(&value) => number(value, 3),
        _ if (5e-7..0.01).contains(&distance) => decimal(format!(
            "{value:.*}",
            (-distance.log10()).ceil().clamp(3.0, 6.0) as usize
        )),
        _ => decimal(format!("{value:.2}")),
    }
}

/// A share as a percentage, which reads 100% only when it is.
pub fn percent(share: f64) -> String {
    let digits = if (0.99..1.0).contains(&share) {
        (1.0 - (1.0 - share).log10()).floor().min(6.0) as usize
    } else {
        2
    };
    format!("{}%", number(100.0 * share, digits))
}

/// A limit to some significant digits, rounded up if a value must be above it and else down. So a
/// value that passes the printed limit passes the true one.
pub fn safe_limit(limit: f64, digits: usize, must_be_above: bool) -> String {
    let nearest = to_digits(limit, digits);
    // A limit that is a round number is found a rounding error away from it.
    let is_safe =
        (nearest - limit).abs() <= 1e-9 * limit.abs() || (nearest > limit) == must_be_above;
    if is_safe {
        return number(nearest, digits);
    }
    let last_digit = 10f64.powf(limit.abs().log10().floor() + 1.0 - digits as f64);
    let step = if must_be_above {
        last_digit
    } else {
        -last_digit
    };
    number(nearest + step, digits)
}

/// A proportion that must be exceeded, as a percentage that is rounded up, but not up to 100%.
pub fn percent_at_least(proportion: f64) -> String {
    let digits = (1.0 - (1.0 - proportion).log10()).ceil().clamp(3.0, 9.0) as usize;
    format!("{}%", safe_limit(100.0 * proportion, digits, true))
}

/// A length of time in the unit that suits it.
pub fn duration(days: f64) -> String {
    let amount = number(
        if days < 1.0 {
            days * 24.0
        } else if days < 730.0 {
            days
        } else {
            days / DAYS_A_YEAR
        },
        3,
    );
    match (days, amount == "1") {
        (..1.0, true) => tr!("1 hour").into(),
        (..1.0, _) => say!("{amount} hours"),
        (_, true) => tr!("1 day").into(),
        (..730.0, _) => say!("{amount} days"),
        _ => say!("{amount} years"),
    }
}

/// The value of a text that [`number`] wrote.
pub fn read_back(shown: &str) -> Option<f64> {
    let is_raised = |character: char| character == '⁻' || SUPERSCRIPTS.contains(character);
    let (base, raised) = shown.split_at(shown.find(is_raised).unwrap_or(shown.len()));
    let mut text = shown.to_owned();
    if let Some(before_ten) = base.strip_suffix("10")
        && !raised.is_empty()
    {
        let exponent: String = raised.chars().map(from_superscript).collect();
        text = match before_ten.strip_suffix('×') {
            Some(mantissa) => format!("{mantissa}e{exponent}"),
            None => format!("{before_ten}1e{exponent}"),
        };
    }
    let [decimal_mark, thousands_mark] = marks();
    let plain = text
        .replace(thousands_mark, "")
        .replace(decimal_mark, ".")
        .replace('−', "-");
    plain.parse().ok().filter(|value: &f64| value.is_finite())
}

fn has_decimal_comma() -> bool {
    matches!(marks(), [',', _])
}

/// A number typed in a box. Where the comma marks decimals, it is `10.000` that is ambiguous, and
/// not `10,000`.
pub fn typed(text: &str) -> Result<f64, String> {
    if !has_decimal_comma() {
        return parse_number(text).map_err(|error| error.to_string());
    }
    let swap_marks = |character: char| match character {
        '.' => ',',
        ',' => '.',
        other => other,
    };
    let swapped: String = text.chars().map(swap_marks).collect();
    let ambiguous = tr!(
        "the point is ambiguous, because it may mark thousands or decimals; remove it or write a comma"
    );
    parse_number(&swapped).map_err(|error| match error {
        NumberError::AmbiguousComma => ambiguous.into(),
        error => error.to_string(),
    })
}

/// Whether a word such as `0,2` could be one number with a decimal comma, or two numbers.
fn has_lone_comma(word: &str) -> bool {
    word.matches(',').count() == 1 && !word.contains('.')
}

/// Several numbers typed in a box, between spaces, semicolons, or commas that cannot be decimal marks.
pub fn typed_list(text: &str) -> Result<Vec<f64>, String> {
    read_list(text, typed)
}

/// A proportion typed in a box of percentages. `85`, `85%` and `17/20` are the same.
pub fn typed_percentage(text: &str) -> Result<f64, String> {
    let number = typed(text)?;
    if text.contains(['%', '％', '/']) {
        Ok(number)
    } else {
        Ok(to_digits(number / 100.0, 15))
    }
}

pub fn typed_percentages(text: &str) -> Result<Vec<f64>, String> {
    read_list(text, typed_percentage)
}

fn read_list(text: &str, read_number: fn(&str) -> Result<f64, String>) -> Result<Vec<f64>, String> {
    let words: Vec<&str> = text
        .split([' ', ';'])
        .map(|word| word.trim_end_matches(','))
        .filter(|word| !word.is_empty())
        .collect();
    // Nobody puts both commas and spaces between the numbers of one list.
    let are_commas_decimal = has_decimal_comma() || words.len() > 1;
    let mut numbers = Vec::new();
    for word in words {
        if !has_lone_comma(word) {
            numbers.extend(
                word.split(',')
                    .map(read_number)
                    .collect::<Result<Vec<_>, _>>()?,
            );
        } else if are_commas_decimal {
            numbers.push(read_number(word)?);
        } else {
            let reason = tr!(
                "the comma is ambiguous; write a point for decimals, and a space between two values"
            );
            return Err(reason.into());
        }
    }
    Ok(numbers)
}

/// The nearest number of so many significant digits.
pub fn to_digits(value: f64, digits: usize) -> f64 {
    rounded(value, digits).parse().unwrap_or(value)
}

/// A slider's position, rounded as finely as its range needs, so that links stay short.
pub fn slider_value(position: f64, (low, high): (f64, f64)) -> f64 {
    let resolution = ((high - low) / 200.0).log10().floor();
    let digits = position.abs().log10().floor() - resolution + 1.0;
    let tidy = if digits < 1.0 {
        0.0
    } else {
        to_digits(position, digits as usize)
    };
    tidy.clamp(low, high)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short_and_keep_their_whole_part() {
        let values = [
            0.0,
            0.012345,
            12.345,
            999.9,
            1234567.8,
            -1234.5,
            2.04e-23,
            1e-5,
            3e12,
            f64::INFINITY,
        ];
        let texts = [
            "0",
            "0.0123",
            "12.3",
            "1,000",
            "1,234,568",
            "−1,234",
            "2.04×10⁻²³",
            "10⁻⁵",
            "3×10¹²",
            "∞",
        ];
        assert_eq!(values.map(|value| number(value, 3)), texts);
    }

    #[test]
    fn numbers_follow_the_reader_s_style_both_ways() {
        denguelab_words::adopt("pt", ",.", String::new());
        assert_eq!(
            [number(1234.56, 5), number(2.5e-9, 2), reproduction(2.0)],
            ["1.234,6", "2,5×10⁻⁹", "2,00"]
        );
        assert_eq!(
            ["1,234", "0.5", "10.000"].map(|text| typed(text).ok()),
            [Some(1.234), Some(0.5), None]
        );
        assert_eq!(read_back("−1.234,6"), Some(-1234.6));
    }

    #[test]
    fn the_ticks_of_an_axis_share_one_notation() {
        assert_eq!(
            ticks(&[0.0, 5e-5, 1e-4, 1.5e-4], false),
            ["0", "0.5×10⁻⁴", "1×10⁻⁴", "1.5×10⁻⁴"]
        );
        assert_eq!(ticks(&[0.0, 1e-4, 2e-4], false), ["0", "0.0001", "0.0002"]);
        assert_eq!(
            ticks(&[1e-10, 1e-5, 1.0, 1e5], true),
            ["10⁻¹⁰", "10⁻⁵", "10⁰", "10⁵"]
        );
        assert_eq!(ticks(&[0.01, 1.0, 1e4], true), ["0.01", "1", "10,000"]);
    }

    #[test]
    fn a_list_is_read_however_it_is_separated() {
        for text in [
            "0.3 0.5 0.7",
            "0.3,0.5,0.7",
            "0.3, 0.5, 0.7",
            "30%; 1/2; 0.7",
            "0,3 0,5 0,7",
        ] {
            assert_eq!(typed_list(text), Ok(vec![0.3, 0.5, 0.7]), "{text}");
        }
        assert!(typed_list("10,000 20,000").is_err() && typed_list("0.3 x").is_err());
        assert!(typed_list("0,2").is_err());
        assert_eq!(typed_percentages("85 85% 17/20"), Ok(vec![0.85; 3]));
        denguelab_words::adopt("es", ",.", String::new());
        for text in [
            "0,3 0,5 0,7",
            "0,3; 0,5; 0,7",
            "0,3, 0,5, 0,7",
            "0.3,0.5,0.7",
        ] {
            assert_eq!(typed_list(text), Ok(vec![0.3, 0.5, 0.7]), "{text}");
        }
    }

    #[test]
    fn rounding_never_hides_the_side_of_a_threshold() {
        assert_eq!(
            [2.0, 1.003, 0.99996, 1.0, 0.097].map(reproduction),
            ["2.00", "1.003", "0.99996", "1.00", "0.097"]
        );
        assert_eq!(
            [0.5, 0.996, 0.99993, 1.0].map(percent),
            ["50%", "99.6%", "99.993%", "100%"]
        );
    }

    #[test]
    fn a_limit_is_rounded_to_the_safe_side() {
        assert_eq!(
            [0.82497, 0.8241, 0.5 + 1e-12, 0.9991, 0.99996].map(percent_at_least),
            ["82.5%", "82.5%", "50%", "99.91%", "99.996%"]
        );
        assert_eq!(safe_limit(0.4999, 3, false), "0.499");
        for step in 1..2000 {
            let limit = 1.0071f64.powi(step) / 500.0;
            let printed = |must_be_above| read_back(&safe_limit(limit, 3, must_be_above)).unwrap();
            assert!((limit..1.011 * limit).contains(&printed(true)), "{limit}");
            assert!((0.989 * limit..=limit).contains(&printed(false)), "{limit}");
        }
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
        assert_eq!(
            [0.123456, 0.0004, 1.99999].map(|position| slider_value(position, (0.0, 2.0))),
            [0.12, 0.0, 2.0]
        );
        assert_eq!(slider_value(123456.7, (1000.0, 1e6)), 123000.0);
        assert_eq!(slider_value(0.0100001, (0.011, 30.0)), 0.011);
    }
}
