//! Splits an undeclared word such as `βSI` into a product of declared names.

use super::lexer::{Token, TokenKind};
use super::vocabulary::{NameKind, Vocabulary};
use crate::language::Problem;
use crate::language::suggestions::is_greek_letter_name;
use crate::language::syntax::is_reserved;
use crate::model::Span;

#[derive(Clone)]
pub struct Factor {
    name: String,
    /// The number of characters that it takes in the word.
    length: usize,
}

/// The factors of a word. There are none if it has no segmentation, or if it is more likely a
/// misspelling or the name of a Greek letter. Two segmentations are an error.
pub fn factorise(
    word: &str,
    caret_follows: bool,
    vocabulary: &Vocabulary,
) -> Result<Vec<Factor>, Problem> {
    let letters: Vec<char> = word.chars().collect();
    let is_misspelling = || letters.len() > 3 && word.is_ascii() && vocabulary.is_misspelling(word);
    match &segmentations(&letters, caret_follows, vocabulary)[..] {
        [] => Ok(Vec::new()),
        [only] if only.len() == 1 => Ok(only.clone()),
        _ if is_greek_letter_name(word) || is_misspelling() => Ok(Vec::new()),
        [only] => Ok(only.clone()),
        [first, second, ..] => Err(Problem::AmbiguousProduct {
            word: word.into(),
            readings: [written_out(first), written_out(second)],
        }),
    }
}

/// Up to two ways to cut the letters into known names. This is the word-break problem, solved by
/// dynamic programming over suffixes.
fn segmentations(
    letters: &[char],
    caret_follows: bool,
    vocabulary: &Vocabulary,
) -> Vec<Vec<Factor>> {
    let length = letters.len();
    let factor_between = |start: usize, end: usize| {
        let name = vocabulary.known_spelling(&String::from_iter(&letters[start..end]))?;
        let is_last = end == length;
        // Whatever needs a bracket or a `^` after it can only be the last factor.
        let is_allowed = match vocabulary.kind(&name) {
            Some(NameKind::Function) => is_last,
            Some(NameKind::BoundVariable) => start == 0 && is_last,
            Some(_) => is_last || !vocabulary.is_family(&name),
            None => is_reserved(&name) || (name == "e" && is_last && caret_follows),
        };
        is_allowed.then_some(Factor {
            name,
            length: end - start,
        })
    };

    // The segmentations of the suffix that starts at each letter. The empty suffix has one.
    let mut of_suffix: Vec<Vec<Vec<Factor>>> = vec![Vec::new(); length];
    of_suffix.push(vec![Vec::new()]);
    for start in (0..length).rev() {
        let mut found = Vec::new();
        for (end, tails) in of_suffix.iter().enumerate().skip(start + 1) {
            if !tails.is_empty()
                && let Some(head) = factor_between(start, end)
            {
                for tail in tails {
                    found.push([std::slice::from_ref(&head), tail].concat());
                }
                found.truncate(2);
            }
        }
        of_suffix[start] = found;
    }
    of_suffix.swap_remove(0)
}

/// The product with its `*`s.
pub fn written_out(factors: &[Factor]) -> String {
    let names: Vec<&str> = factors.iter().map(|factor| factor.name.as_str()).collect();
    names.join("*")
}

/// A token for each factor and two for any exponent, which share out the span of the word.
pub fn to_tokens(factors: Vec<Factor>, exponent: Option<f64>, word: Span) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut column = word.column;
    for Factor { name, length } in factors {
        tokens.push(Token {
            kind: TokenKind::Word,
            source: name,
            span: Span {
                column,
                length,
                ..word
            },
        });
        column += length;
    }
    if let Some(exponent) = exponent {
        let length = word.column + word.length - column;
        let span = Span {
            column,
            length,
            ..word
        };
        tokens.push(Token::caret(span));
        tokens.push(Token {
            kind: TokenKind::Number(exponent),
            source: exponent.to_string(),
            span,
        });
    }
    tokens
}
