//! Names as mathematical symbols.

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
    let letter = GREEK
        .iter()
        .find(|entry| entry.0 == stem)
        .map_or(stem, |entry| entry.1);
    if letter.chars().count() == 1 && !name.ends_with('_') {
        (letter, subscript)
    } else {
        (name, "")
    }
}

/// The name of a Greek letter.
pub(super) fn spelt(letter: &str) -> Option<&'static str> {
    GREEK
        .iter()
        .find(|entry| entry.1 == letter)
        .map(|entry| entry.0)
}
