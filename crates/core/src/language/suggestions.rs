//! "Did you mean" suggestions for misspelt words. None is a word that means something else.

use crate::limits;

const GREEK_LETTERS: &str = "αβγδεζηθικλμνξπρστυφχψω";
/// The names of [`GREEK_LETTERS`], in the same order.
const GREEK_NAMES: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu \
                           xi pi rho sigma tau upsilon phi chi psi omega";
/// The most bytes that a character takes in UTF-8.
const MAX_CHAR_BYTES: usize = 4;

fn greek_names() -> impl Iterator<Item = &'static str> {
    GREEK_NAMES.split(' ')
}

pub(super) fn is_greek_letter_name(word: &str) -> bool {
    greek_names().any(|name| name.eq_ignore_ascii_case(word))
}

/// The word in lower case, with Greek letters spelt out, so that `beta` is near `β`.
fn normalise(word: &str) -> String {
    let mut normalised = String::new();
    for letter in word.chars() {
        let mut alphabet = GREEK_LETTERS.chars().zip(greek_names());
        match alphabet.find(|&(greek, _)| greek == letter) {
            Some((_, name)) => normalised += name,
            None => normalised.push(letter.to_ascii_lowercase()),
        }
    }
    normalised
}

/// The candidate that `word` is most likely a misspelling of, if any is near enough.
///
/// It uses the optimal string alignment distance (restricted Damerau–Levenshtein), and allows about
/// one edit for every three letters. Of equally near candidates it returns the first.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<String> {
    if word.len() > MAX_CHAR_BYTES * limits::NAME_LENGTH {
        return None;
    }
    let normalised_word = normalise(word);
    let max_distance = (normalised_word.chars().count() + 1) / 3;
    let mut best = None;
    let mut best_distance = max_distance + 1;
    for candidate in candidates {
        if candidate.len().abs_diff(word.len()) > MAX_CHAR_BYTES * max_distance {
            continue;
        }
        let normalised = normalise(candidate);
        let distance = strsim::osa_distance(&normalised_word, &normalised);
        if distance < best_distance && !are_different_symbols(&normalised_word, &normalised) {
            best = Some(candidate);
            best_distance = distance;
        }
    }
    best.map(str::to_owned)
}

/// The function whose letters `word` has, in another order or case.
///
/// An edit distance would not do here, since one letter more or less is often another function.
pub(super) fn find_anagram<'a>(
    word: &str,
    functions: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    let letters = sorted_letters(word);
    functions
        .into_iter()
        .find(|function| sorted_letters(function) == letters)
        .map(str::to_owned)
}

fn sorted_letters(word: &str) -> Vec<char> {
    let mut letters: Vec<char> = word.to_ascii_lowercase().chars().collect();
    letters.retain(|&letter| letter != '_');
    letters.sort_unstable();
    letters
}

/// Whether two near words differ as a model's symbols do: in a number, a subscript or a whole
/// letter.
fn are_different_symbols(word: &str, other: &str) -> bool {
    let digits = |text: &str| -> String { text.matches(char::is_numeric).collect() };
    if digits(word) != digits(other) {
        return true;
    }
    if word.replace('_', "") == other.replace('_', "") {
        return false;
    }
    (is_single_letter(word) && is_single_letter(other))
        || short_subscript(word) != short_subscript(other)
}

fn short_subscript(word: &str) -> Option<&str> {
    let (_, subscript) = word.rsplit_once('_')?;
    (subscript.chars().count() <= 2).then_some(subscript)
}

/// Whether a word is one Latin or Greek letter, with a short subscript at most.
fn is_single_letter(word: &str) -> bool {
    let greek_name = greek_names()
        .filter(|name| word.starts_with(name))
        .max_by_key(|name| name.len());
    let letter_bytes = match greek_name {
        Some(name) => name.len(),
        None => word.chars().next().map_or(0, char::len_utf8),
    };
    let subscript = &word[letter_bytes..];
    // A doubled last letter, as in `betaa`, is a misspelling.
    if subscript.len() == 1 && greek_name.is_some_and(|name| name.ends_with(subscript)) {
        return false;
    }
    let max_length = if subscript.starts_with('_') { 3 } else { 1 };
    subscript.chars().count() <= max_length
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
    fn misspellings_are_corrected() {
        for (misspelt, meant) in [
            ("bta", "beta"),
            ("Beta", "beta"),
            ("betaa", "beta"),
            ("gama", "gamma"),
            ("gama_h", "gamma_h"),
            ("Sh", "S_h"),
            ("y1", "y_1"),
            ("populaton", "population"),
            ("firstcases", "first_cases"),
            ("first_case", "first_cases"),
        ] {
            assert_eq!(closest(misspelt, NAMES).as_deref(), Some(meant));
        }
        assert_eq!(
            find_anagram("Sqtr", ["sin", "sqrt"]).as_deref(),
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
                find_anagram(word, ["log", "sin", "cos", "sqrt", "exp", "min", "max"]),
                None,
                "{word}"
            );
        }
    }
}
