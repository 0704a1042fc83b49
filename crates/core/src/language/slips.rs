//! Guesses what a mistyped word was meant to be. It never offers a word that means something else.

use crate::limits;

/// The letters that [`GREEK`] spells.
const GREEK_LETTERS: &str = "αβγδεζηθικλμνξπρστυφχψω";
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi omega";

pub(super) fn is_greek(word: &str) -> bool {
    GREEK
        .split(' ')
        .any(|letter| letter.eq_ignore_ascii_case(word))
}

/// In lower case, with Greek letters spelt out, so that `beta` is near `β`.
fn spelt_out(word: &str) -> String {
    let spelt = |letter: char| {
        GREEK_LETTERS
            .chars()
            .zip(GREEK.split(' '))
            .find(|&(greek, _)| greek == letter)
    };
    let mut text = String::new();
    for letter in word.chars() {
        match spelt(letter) {
            Some((_, name)) => text += name,
            None => text.push(letter.to_ascii_lowercase()),
        }
    }
    text
}

/// The candidate that `word` is most likely a slip for, if any is near enough.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<String> {
    if word.len() > 4 * limits::NAME_LENGTH {
        return None;
    }
    let lower = spelt_out(word);
    let allowed = (lower.chars().count() + 1) / 3;
    candidates
        .into_iter()
        .filter(|name| name.len().abs_diff(word.len()) <= 4 * allowed)
        .map(|name| (spelt_out(name), name))
        .map(|(other, name)| (strsim::osa_distance(&lower, &other), other, name))
        .filter(|(distance, other, _)| *distance <= allowed && !means_another(&lower, other))
        .min_by_key(|candidate| candidate.0)
        .map(|(.., name)| name.to_owned())
}

/// The function whose letters `word` has, in another order or case. One letter more or less is often another function.
pub(super) fn same_letters<'a>(
    word: &str,
    functions: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    functions
        .into_iter()
        .find(|function| letters(function) == letters(word))
        .map(str::to_owned)
}

fn letters(word: &str) -> Vec<char> {
    let mut letters: Vec<char> = word
        .to_ascii_lowercase()
        .chars()
        .filter(|&letter| letter != '_')
        .collect();
    letters.sort_unstable();
    letters
}

/// Whether two near words differ as the symbols of a model do: in a number, a subscript or a whole letter.
fn means_another(word: &str, other: &str) -> bool {
    let digits = |text: &str| {
        text.chars()
            .filter(|letter| letter.is_numeric())
            .collect::<String>()
    };
    if digits(word) != digits(other) {
        return true;
    }
    let [bare, bare_other] = [word, other].map(|text| text.replace('_', ""));
    if bare == bare_other {
        return false;
    }
    (is_symbol(word) && is_symbol(other)) || subscript(word) != subscript(other)
}

fn subscript(word: &str) -> Option<&str> {
    word.rsplit_once('_')
        .map(|parts| parts.1)
        .filter(|subscript| subscript.chars().count() <= 2)
}

/// Whether a word is one Latin or Greek letter, with a short subscript at most.
fn is_symbol(word: &str) -> bool {
    let first = word.chars().next().map_or(0, char::len_utf8);
    let greek = GREEK
        .split(' ')
        .filter_map(|letter| word.strip_prefix(letter).map(|rest| (letter, rest)));
    let rest = match greek.min_by_key(|(_, rest)| rest.len()) {
        // A doubled last letter is a slip.
        Some((letter, rest)) if rest.len() == 1 && letter.ends_with(rest) => return false,
        Some((_, rest)) => rest,
        None => &word[first..],
    };
    let most = if rest.starts_with('_') { 3 } else { 1 };
    rest.chars().count() <= most
}

#[cfg(test)]
mod tests {
    use super::*;

    const NAMES: [&str; 10] = [
        "beta",
        "gamma",
        "gamma_h",
        "mu",
        "S_h",
        "Iv",
        "y_1",
        "population",
        "first_cases",
        "r_1",
    ];

    #[test]
    fn slips_are_put_right() {
        let slips = [
            "bta",
            "Beta",
            "betaa",
            "gama",
            "gama_h",
            "Sh",
            "y1",
            "populaton",
            "firstcases",
            "first_case",
        ];
        let meant = [
            "beta",
            "beta",
            "beta",
            "gamma",
            "gamma_h",
            "S_h",
            "y_1",
            "population",
            "first_cases",
            "first_cases",
        ];
        assert_eq!(
            slips.map(|slip| closest(slip, NAMES).unwrap_or_default()),
            meant
        );
        assert_eq!(
            same_letters("Sqtr", ["sin", "sqrt"]).as_deref(),
            Some("sqrt")
        );
    }

    #[test]
    fn no_suggestion_changes_the_meaning() {
        for word in [
            "beta²", "beta2", "beta_v", "betah", "zeta", "eta", "nu", "gamma_v", "gama_v", "S_v",
            "Ih", "y_2", "z_1",
        ] {
            assert_eq!(closest(word, NAMES), None, "{word}");
        }
        for word in [
            "log10", "log2", "asin", "sinh", "acos", "sqr", "expm1", "sign", "mix",
        ] {
            assert_eq!(
                same_letters(word, ["log", "sin", "cos", "sqrt", "exp", "min", "max"]),
                None,
                "{word}"
            );
        }
    }
}
