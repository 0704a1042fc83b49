//! Any name in letters that plain LaTeX can set.

use unicode_normalization::UnicodeNormalization;

/// From α to ω, and from Α to Ω. A letter with no command of its own is set as its Latin twin.
const SMALL_GREEK: &str = r"\alpha \beta \gamma \delta \epsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o \pi \rho \varsigma \sigma \tau \upsilon \phi \chi \psi \omega";
const CAPITAL_GREEK: &str = r"A B \Gamma \Delta E Z H \Theta I K \Lambda M N \Xi O \Pi P \Sigma \Sigma T \Upsilon \Phi X \Psi \Omega";
const ACCENTS: [(char, &str); 10] = [
    ('\u{300}', "grave"),
    ('\u{301}', "acute"),
    ('\u{302}', "hat"),
    ('\u{303}', "tilde"),
    ('\u{304}', "bar"),
    ('\u{306}', "breve"),
    ('\u{307}', "dot"),
    ('\u{308}', "ddot"),
    ('\u{30a}', "mathring"),
    ('\u{30c}', "check"),
];

/// The LaTeX of each letter of a word; `None` if one has none.
pub fn latex_letters(word: &str) -> Option<Vec<String>> {
    let nth = |list: &str, letter: char, first: char| {
        list.split(' ')
            .nth(letter as usize - first as usize)
            .map(str::to_owned)
    };
    let mut letters: Vec<String> = Vec::new();
    for character in word.nfkd() {
        let letter = match character {
            '_' => r"\_".into(),
            'α'..='ω' => nth(SMALL_GREEK, character, 'α')?,
            'Α'..='Ω' => nth(CAPITAL_GREEK, character, 'Α')?,
            _ if character.is_ascii_alphanumeric() => character.into(),
            '\u{327}' => format!(
                r"\text{{\c{{{}}}}}",
                letters.pop().filter(|base| base.len() == 1)?
            ),
            _ => format!(
                r"\{}{{{}}}",
                ACCENTS.iter().find(|accent| accent.0 == character)?.1,
                letters.pop()?
            ),
        };
        letters.push(letter);
    }
    Some(letters)
}
