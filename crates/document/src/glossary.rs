//! Terms that explain themselves on a tap.

use denguelab_words::{later, translate};

pub const R0: &str = later!(
    "R₀, the basic reproduction number, is the number of new infections that one infection causes when no one is immune. Above 1, a few cases can multiply; below 1, they die out."
);
pub const EFFECTIVE_NUMBER: &str = later!(
    "The effective reproduction number is the number of new infections that one infection causes, with the immunity and the rates of a given day. Infection grows while it is above 1."
);

/// Each is found in a text by its first form, with any short ending.
const TERMS: &[(&str, &str)] = &[
    (later!("Effective reproduction number"), EFFECTIVE_NUMBER),
    (
        later!("Usual range"),
        later!(
            "The usual range, or endemic channel, lies between the quartiles of the cases in the same week or month of up to seven earlier years."
        ),
    ),
    (
        later!("Rt"),
        later!(
            "Rt is the number of new cases that each case is causing at a given time. Cases grow while it is above 1."
        ),
    ),
    (
        later!("Generation interval"),
        later!(
            "The generation interval is the time from one person's infection to that of a person whom they infect, through a mosquito."
        ),
    ),
    (
        later!("Transcritical"),
        later!(
            "At a transcritical bifurcation, two equilibria meet and exchange stability. At R₀ = 1, stability passes from the disease-free equilibrium to the endemic one."
        ),
    ),
    (
        later!("Fold"),
        later!(
            "At a fold (saddle-node) bifurcation, two equilibria meet and disappear. Just beyond it, a run jumps to a very different state."
        ),
    ),
    (
        later!("Hopf"),
        later!(
            "At a Hopf bifurcation, the oscillations around an equilibrium stop decreasing and start to grow, or the reverse."
        ),
    ),
    (
        later!("Pitchfork"),
        later!(
            "At a pitchfork bifurcation, a new branch of equilibria leaves another at a right angle. For example, one of two equal strains becomes more common than the other."
        ),
    ),
    (
        later!("Equilibrium"),
        later!(
            "An equilibrium is a state in which nothing changes. It is stable if a run that starts near it comes back to it."
        ),
    ),
    (
        later!("Endemic"),
        later!(
            "A disease is endemic when it stays in a population permanently, with no new introductions."
        ),
    ),
    (
        later!("Eigenvalue"),
        later!(
            "Each eigenvalue is a rate at which a small disturbance grows or decreases. For a next-generation matrix, it is a growth factor per generation."
        ),
    ),
    (
        later!("Invasion number"),
        later!(
            "The invasion number is a strain's R₀ in a population where other strains are established. If it is above 1, the strain can invade."
        ),
    ),
    (
        later!("Next-generation matrix"),
        later!(
            "The next-generation matrix gives the number of new infections of each type that one infection of each type causes over its whole duration."
        ),
    ),
    (
        later!("Elasticity"),
        later!("An elasticity is the percentage by which R₀ changes when a parameter rises by 1%."),
    ),
    (
        later!("Sobol"),
        later!(
            "A Sobol index is the proportion of an outcome's variance that comes from one parameter, when several vary together."
        ),
    ),
    (
        later!("Floquet"),
        later!(
            "A Floquet multiplier is the factor by which a small disturbance of a cycle changes in one period."
        ),
    ),
    (
        later!("Coherence"),
        later!(
            "Coherence is between 0 and 1. It measures how consistently two series rise and fall together, for cycles of one period and near one time."
        ),
    ),
    (
        later!("Wavelet"),
        later!(
            "A wavelet is a short piece of a wave. Comparing it with each part of a series shows which cycles are strong, and when."
        ),
    ),
    (
        later!("Red noise"),
        later!(
            "Red noise is a random series in which each value tends to be close to the previous one. A real cycle must be stronger than this noise."
        ),
    ),
    (
        later!("Doubling time"),
        later!(
            "The doubling time is the time that the first few cases take to double, while almost everyone is still susceptible."
        ),
    ),
    (
        later!("Bifurcation"),
        later!(
            "A bifurcation is a value of a parameter at which an equilibrium appears, disappears or changes its stability."
        ),
    ),
    (
        later!("Stochastic"),
        later!(
            "In a stochastic run, each infection and each recovery happens at a random time. A deterministic run follows the equations, and is always the same."
        ),
    ),
    (
        later!("Herd immunity"),
        later!(
            "There is herd immunity when so many people are immune that each case infects fewer than one other person."
        ),
    ),
    (
        later!("Lyapunov"),
        later!(
            "The Lyapunov exponent is the rate at which a small difference between two runs grows. Above 0, it shows chaos."
        ),
    ),
    (
        later!("Edge effects"),
        later!(
            "Near the start and the end of a series, a wavelet has too few data to be reliable. Those parts are paler in the picture."
        ),
    ),
    (
        "AIC",
        later!(
            "Akaike's information criterion scores a fit, with a penalty for each estimated parameter. Use it only to compare fits to the same data."
        ),
    ),
];

/// A piece of a text, with its meaning if it is a term.
pub type Piece = (String, Option<&'static str>);

/// Cuts a text at the first mention of each term.
pub fn pieces(text: &str) -> Vec<Piece> {
    let letters: Vec<char> = text.chars().collect();
    let mut found: Vec<(usize, usize, &str)> = TERMS
        .iter()
        .filter_map(|&(term, meaning)| {
            find(&letters, translate(term)).map(|(from, to)| (from, to, translate(meaning)))
        })
        .collect();
    found.sort_unstable();
    let mut pieces = Vec::new();
    let mut done = 0;
    for (from, to, meaning) in found {
        if from >= done {
            pieces.extend([
                (letters[done..from].iter().collect(), None),
                (letters[from..to].iter().collect(), Some(meaning)),
            ]);
            done = to;
        }
    }
    pieces.push((letters[done..].iter().collect(), None));
    pieces
}

/// Where a term first stands as a word. A long one may change its last two letters, as "equilibria" does.
fn find(letters: &[char], term: &str) -> Option<(usize, usize)> {
    let term: Vec<char> = term.to_lowercase().chars().collect();
    let (stem, longest_ending) = if term.len() > 8 {
        (&term[..term.len() - 2], 4)
    } else {
        (&term[..], 1)
    };
    let mention = |from: usize| {
        let starts_word =
            from == 0 || !(letters[from - 1].is_alphanumeric() || letters[from - 1] == '-');
        let candidate = letters
            .get(from..from + stem.len())
            .filter(|_| starts_word)?;
        candidate
            .iter()
            .flat_map(|letter| letter.to_lowercase())
            .eq(stem.iter().copied())
            .then_some(())?;
        let ending = letters[from + stem.len()..]
            .iter()
            .take_while(|letter| letter.is_alphabetic())
            .count();
        (ending <= longest_ending).then_some((from, from + stem.len() + ending))
    };
    (0..letters.len()).find_map(mention)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_term_is_found_once_in_any_form_and_the_text_stays_whole() {
        let text = "Two equilibria and a 3-fold folder. Transcritical: the equilibrium folds.";
        let pieces = pieces(text);
        let terms: Vec<&str> = pieces
            .iter()
            .filter(|piece| piece.1.is_some())
            .map(|piece| piece.0.as_str())
            .collect();
        assert_eq!(terms, ["equilibria", "Transcritical", "folds"]);
        assert_eq!(
            pieces.into_iter().map(|piece| piece.0).collect::<String>(),
            text
        );
    }
}
