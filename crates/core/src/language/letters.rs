//! Letters that look alike, as the micro sign and μ do, or a letter and its italic copied from a PDF.

/// Each letter in the first text stands for the one at the same position in the second.
const LOOK_ALIKES: [(&str, &str); 4] = [
    // Signs, and the variant forms of Greek letters.
    (
        "\u{b5}\u{2126}\u{212a}\u{210e}\u{25b}\u{3f5}\u{3d5}\u{3d1}\u{3f1}\u{3f0}\u{3d0}\u{df}",
        "μΩKhεεφθρκββ",
    ),
    // Greek.
    ("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧο", "ABEZHIKMNOPTYXo"),
    // Cyrillic.
    ("АВЕКМНОРСТХЅІаеорсухіѕ", "ABEKMHOPCTXSIaeopcyxis"),
    // Subscripts.
    ("₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", "0123456789aehijklmnoprstuvx"),
];
const SUBSCRIPTS: &str = LOOK_ALIKES[3].0;

/// Unicode's mathematical letters repeat these two alphabets, in bold, in italic and so on.
const LATIN: (u32, u32, &str) = (
    0x1d400,
    0x1d6a3,
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz",
);
const GREEK: (u32, u32, &str) = (
    0x1d6a8,
    0x1d7c9,
    "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΘΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂εθκφρπ",
);

fn upright(letter: char) -> char {
    let in_alphabet = |(first, last, alphabet): (u32, u32, &str)| {
        let code = Some(u32::from(letter)).filter(|code| (first..=last).contains(code))?;
        alphabet
            .chars()
            .nth((code - first) as usize % alphabet.chars().count())
    };
    in_alphabet(LATIN)
        .or_else(|| in_alphabet(GREEK))
        .unwrap_or(letter)
}

fn usual(letter: char) -> char {
    let letter = upright(letter);
    let mut pairs = LOOK_ALIKES
        .iter()
        .flat_map(|(unusual, usual)| unusual.chars().zip(usual.chars()));
    pairs
        .find(|&(unusual, _)| unusual == letter)
        .map_or(letter, |(_, usual)| usual)
}

/// The same for two names that look alike.
pub fn skeleton(name: &str) -> String {
    let mut plain = String::new();
    let mut is_lowered = false;
    for letter in name.chars() {
        if !is_lowered && SUBSCRIPTS.contains(letter) {
            plain.push('_');
        }
        is_lowered = SUBSCRIPTS.contains(letter);
        plain.push(if letter.is_ascii() {
            letter
        } else {
            usual(letter)
        });
    }
    plain
}

/// The number that a name ends with in raised digits, and the name without it.
pub fn without_power(name: &str) -> Option<(&str, f64)> {
    const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
    let base = name.trim_end_matches(|letter| RAISED.contains(letter));
    let digits = name[base.len()..]
        .chars()
        .filter_map(|letter| RAISED.chars().position(|digit| digit == letter));
    digits
        .map(|digit| digit as f64)
        .reduce(|number, digit| 10.0 * number + digit)
        .map(|power| (base, power))
}
