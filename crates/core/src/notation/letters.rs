//! Any name in letters that plain LaTeX can set.

use unicode_normalization::UnicodeNormalization;

/// From α to ω. A letter with no command is set as the Latin letter that looks the same.
const SMALL_GREEK: &str = concat!(
    r"\alpha \beta \gamma \delta \epsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o ",
    r"\pi \rho \varsigma \sigma \tau \upsilon \phi \chi \psi \omega",
);
/// From Α to Ω. `\Sigma` is there twice, because Unicode leaves a gap before it.
const CAPITAL_GREEK: &str = concat!(
    r"A B \Gamma \Delta E Z H \Theta I K \Lambda M N \Xi O ",
    r"\Pi P \Sigma \Sigma T \Upsilon \Phi X \Psi \Omega",
);
const COMBINING_CEDILLA: char = '\u{327}';
/// Unicode's combining marks, with their commands.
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

/// The LaTeX of each letter of a word; `None` if some letter has none.
pub fn latex_letters(word: &str) -> Option<Vec<String>> {
    let mut letters: Vec<String> = Vec::new();
    // In this normal form, an accent is a separate character after its letter.
    for character in word.nfkd() {
        let letter = match character {
            '_' => r"\_".into(),
            'α'..='ω' => alphabet_entry(SMALL_GREEK, 'α', character)?,
            'Α'..='Ω' => alphabet_entry(CAPITAL_GREEK, 'Α', character)?,
            _ if character.is_ascii_alphanumeric() => character.into(),
            COMBINING_CEDILLA => {
                let base = letters.pop().filter(|base| base.len() == 1)?;
                format!(r"\text{{\c{{{base}}}}}")
            }
            _ => {
                let (_, accent) = ACCENTS.iter().find(|&&(mark, _)| mark == character)?;
                let base = letters.pop()?;
                format!(r"\{accent}{{{base}}}")
            }
        };
        letters.push(letter);
    }
    Some(letters)
}

/// The entry for `letter` in a list that starts at `first_letter` and follows Unicode's order.
fn alphabet_entry(alphabet: &str, first_letter: char, letter: char) -> Option<String> {
    let index = letter as usize - first_letter as usize;
    alphabet.split(' ').nth(index).map(str::to_owned)
}
