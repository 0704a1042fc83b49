//! Numbers that come from analyses, arithmetic on them, and comparisons of two.

use crate::mistake::{Mistake, quoted};
use denguelab_scenario::Link;
use denguelab_words::{say, tr};

/// The most analyses that one expression may ask for.
const MAX_QUANTITIES: usize = 20;

/// One number of an analysis's JSON, as in `outbreak peak with b=0.7`.
#[derive(Clone, Debug, PartialEq)]
pub struct Quantity {
    pub analysis: String,
    /// Fields and indices, separated by points.
    pub path: String,
    /// The keys that differ from the scenario's. An empty value removes its key.
    pub changes: Link,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    /// Text in the model language.
    Arithmetic(String),
    Quantity(Quantity),
}

/// A quantity alone, or arithmetic with quantities in square brackets.
#[derive(Clone, Debug, PartialEq)]
pub struct Expression {
    pub line: usize,
    pub terms: Vec<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Comparison {
    Below,
    Above,
    /// Within the question's tolerance.
    Equal,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Condition {
    pub left: Expression,
    pub comparison: Comparison,
    pub right: Expression,
}

impl Quantity {
    fn parse(text: &str) -> Option<Self> {
        let words: Vec<&str> = text.split_whitespace().collect();
        let (analysis, path, changes) = match words[..] {
            [analysis, path] => (analysis, path, ""),
            [analysis, path, "with", changes] => (analysis, path, changes),
            _ => return None,
        };
        let is_name = |word: &str| {
            word.starts_with(char::is_alphabetic) && !word.contains(['(', '[', '*', '/'])
        };
        (is_name(analysis) && is_name(path)).then(|| Self {
            analysis: analysis.into(),
            path: path.into(),
            changes: Link::parse(changes),
        })
    }
}

impl Expression {
    pub fn parse(line: usize, text: &str) -> Result<Self, Mistake> {
        if let Some(quantity) = Quantity::parse(text) {
            return Ok(Self {
                line,
                terms: vec![Term::Quantity(quantity)],
            });
        }
        let mut terms = Vec::new();
        let mut rest = text;
        while let Some((before, after)) = rest.split_once('[') {
            let Some((inside, following)) = after.split_once(']') else {
                return Err(Mistake::new(line, tr!("A square bracket is not closed.")));
            };
            let Some(quantity) = Quantity::parse(inside) else {
                let reason = say!(
                    "`{}` is not an analysis and one of its numbers. Write it like `outbreak peak` or `r0 r0 with b=0.3`.",
                    quoted(inside)
                );
                return Err(Mistake::new(line, reason));
            };
            terms.push(Term::Arithmetic(before.into()));
            terms.push(Term::Quantity(quantity));
            rest = following;
        }
        if terms.len() > 2 * MAX_QUANTITIES {
            return Err(Mistake::new(
                line,
                say!("A line can use at most {MAX_QUANTITIES} results."),
            ));
        }
        terms.push(Term::Arithmetic(rest.into()));
        Ok(Self { line, terms })
    }

    pub fn needs_scenario(&self) -> bool {
        self.terms
            .iter()
            .any(|term| matches!(term, Term::Quantity(_)))
    }
}

impl Condition {
    pub fn parse(line: usize, text: &str) -> Result<Self, Mistake> {
        let signs = [
            (" < ", Comparison::Below),
            (" > ", Comparison::Above),
            (" = ", Comparison::Equal),
        ];
        let sign_count: usize = signs
            .iter()
            .map(|(sign, _)| text.matches(sign).count())
            .sum();
        for (sign, comparison) in signs {
            if let Some((left, right)) = text.split_once(sign)
                && sign_count == 1
            {
                return Ok(Self {
                    left: Expression::parse(line, left)?,
                    comparison,
                    right: Expression::parse(line, right)?,
                });
            }
        }
        let reason = tr!(
            "A condition has one `<`, `>` or `=`, with a space on each side, as in `r0 r0 < 1`."
        );
        Err(Mistake::new(line, reason))
    }

    pub fn needs_scenario(&self) -> bool {
        self.left.needs_scenario() || self.right.needs_scenario()
    }
}
