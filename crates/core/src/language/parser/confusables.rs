//! Confusable characters, such as the micro sign and μ, or a letter and its italic from a PDF.

use std::ops::RangeInclusive;

const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ";
const SUPERSCRIPT_DIGITS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// Each letter in the first text stands for the one at the same position in the second.
const CONFUSABLES: [(&str, &str); 4] = [
    // Signs, and the variant forms of Greek letters.
    (
        "\u{b5}\u{2126}\u{212a}\u{210e}\u{25b}\u{3f5}\u{3d5}\u{3d1}\u{3f1}\u{3f0}\u{3d0}\u{df}",
        "μΩKhεεφθρκββ",
    ),
    // Greek.
    ("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧο", "ABEZHIKMNOPTYXo"),
    // Cyrillic.
    ("АВЕКМНОРСТХЅІаеорсухіѕ", "ABEKMHOPCTXSIaeopcyxis"),
    (SUBSCRIPTS, "0123456789aehijklmnoprstuvx"),
];

/// A block of Unicode's Mathematical Alphanumeric Symbols, which repeats one alphabet in bold, in
/// italic and so on.
struct MathAlphabet {
    code_points: RangeInclusive<u32>,
    letters: &'static str,
}

const MATH_ALPHABETS: [MathAlphabet; 2] = [
    MathAlphabet {
        code_points: 0x1d400..=0x1d6a3,
        letters: "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz",
    },
    MathAlphabet {
        code_points: 0x1d6a8..=0x1d7c9,
        letters: "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΘΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂εθκφρπ",
    },
];

/// The ordinary letter for a bold or italic one.
fn without_style(letter: char) -> char {
    let code = u32::from(letter);
    for alphabet in MATH_ALPHABETS {
        if alphabet.code_points.contains(&code) {
            let offset = (code - alphabet.code_points.start()) as usize;
            let position = offset % alphabet.letters.chars().count();
            return alphabet.letters.chars().nth(position).unwrap_or(letter);
        }
    }
    letter
}

/// The one letter that stands for all those that look like this one.
fn prototype(letter: char) -> char {
    if letter.is_ascii() {
        return letter;
    }
    let letter = without_style(letter);
    for (variants, prototypes) in CONFUSABLES {
        for (variant, prototype) in variants.chars().zip(prototypes.chars()) {
            if variant == letter {
                return prototype;
            }
        }
    }
    letter
}

/// A form that is equal for names that look alike, as in Unicode Technical Standard #39 but with a
/// much smaller table. Subscripts gain an underscore, so `β₁` becomes `β_1`.
pub fn skeleton(name: &str) -> String {
    let mut skeleton = String::new();
    let mut follows_subscript = false;
    for letter in name.chars() {
        let is_subscript = SUBSCRIPTS.contains(letter);
        if is_subscript && !follows_subscript {
            skeleton.push('_');
        }
        skeleton.push(prototype(letter));
        follows_subscript = is_subscript;
    }
    skeleton
}

/// The value of a digit such as `²`.
pub fn superscript_digit(letter: char) -> Option<f64> {
    let digit = SUPERSCRIPT_DIGITS
        .chars()
        .position(|digit| digit == letter)?;
    Some(digit as f64)
}

/// Splits a word such as `I²` into its base and its exponent, if it ends in superscript digits.
pub fn split_exponent(word: &str) -> Option<(&str, f64)> {
    let base = word.trim_end_matches(|letter| SUPERSCRIPT_DIGITS.contains(letter));
    let digits = word[base.len()..].chars().filter_map(superscript_digit);
    let exponent = digits.reduce(|number, digit| 10.0 * number + digit)?;
    Some((base, exponent))
}
