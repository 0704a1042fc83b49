//! Names as mathematical symbols.

/// The name of each Greek letter, and the letter.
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

/// A name as a letter and its subscript: `beta_1` is β and 1. A longer word stays as it is.
pub fn symbol(name: &str) -> (&str, &str) {
    let (stem, subscript) = name.split_once('_').unwrap_or((name, ""));
    let letter = GREEK
        .iter()
        .find(|&&(greek_name, _)| greek_name == stem)
        .map_or(stem, |&(_, letter)| letter);
    if letter.chars().count() == 1 && !name.ends_with('_') {
        (letter, subscript)
    } else {
        (name, "")
    }
}

pub fn greek_letter_name(character: char) -> Option<&'static str> {
    let (name, _) = GREEK
        .iter()
        .find(|(_, letter)| letter.starts_with(character))?;
    Some(name)
}
