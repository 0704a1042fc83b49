//! The names that a text declares, which must be known before its expressions can be read: `b (1 - x)` is a product
//! unless `b` is a function, and `βSI` is one if no line declares it.

use super::expression::function_names;
use super::letters::{skeleton, without_power};
use super::lexer::{Kind, Token};
use super::slips::{closest, is_greek};
use super::statement::{function_name, is_keyword};
use super::{Diagnostic, Problem};
use crate::messages::Note;
use crate::model::Span;
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

/// The words that may stand in or after an expression without being declared.
const GRAMMAR: [&str; 13] = [
    "t", "pi", "time", "self", "in", "step", "steps", "unit", "strain", "repeats", "and", "or",
    "where",
];
/// The statements whose names are lists, and never products.
const LISTS: [&str; 5] = ["group", "main", "index", "measure", "offer"];
/// The readings that a note lists.
const MOST_READINGS: usize = 12;
/// The unknown words that are tried as products.
const MOST_SPLIT: usize = 2000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    /// A parameter, or a name for a plain number.
    Constant,
    Curve,
    Function,
    /// An index, one of its values, or an argument of a function.
    Placeholder,
    Other,
}

#[derive(Default)]
pub struct Vocabulary {
    meanings: FxHashMap<String, Meaning>,
    families: FxHashSet<String>,
    /// The first name that is declared with each [`skeleton`].
    spellings: FxHashMap<String, String>,
    /// Each unknown word with the names that it is a product of.
    products: FxHashMap<String, Result<Vec<(String, usize)>, Problem>>,
    readings: IndexMap<String, String>,
    notes: Vec<Note>,
}

fn is_word(token: &Token) -> bool {
    token.kind == Kind::Word
}

impl Vocabulary {
    pub fn new(statements: &mut [&mut Vec<Token>]) -> Self {
        let mut vocabulary = Self::default();
        let mut started = Vec::new();
        for tokens in statements {
            straighten_derivative(tokens);
            match &tokens[..] {
                [name, opening, zero, ..] if is_word(name) && opening.is("(") && zero.is("0") => {
                    started.push(&name.source)
                }
                tokens => vocabulary.declare_all(tokens),
            }
        }
        // Only an initial value declares a compartment that has flows and no line of its own.
        for name in started {
            if !vocabulary.spellings.contains_key(&skeleton(name)) {
                vocabulary.declare(name, Meaning::Other);
            }
        }
        vocabulary
    }

    fn declare_all(&mut self, tokens: &[Token]) {
        let Some(equals) = tokens.iter().position(|token| token.is("=")) else {
            // A faulty line still declares its name.
            if let [first, second, ..] = tokens
                && is_word(second)
                && ["param", "state", "let"].contains(&first.source.as_str())
            {
                self.declare(&second.source, Meaning::Other);
            }
            return;
        };
        let (head, value) = tokens.split_at(equals);
        let (keyword, name, after) = match head {
            [keyword, name, after @ ..] if is_word(keyword) && is_word(name) => {
                (keyword.source.as_str(), name, after)
            }
            [name, after @ ..] if is_word(name) => ("", name, after),
            _ => return,
        };
        let is_function = function_name(tokens).is_some();
        let placeholders = if keyword == "index" {
            &tokens[1..]
        } else if is_function {
            after
        } else {
            &[]
        };
        for token in placeholders.iter().filter(|token| is_word(token)) {
            self.meanings
                .entry(token.source.clone())
                .or_insert(Meaning::Placeholder);
        }
        let is_quotient = after.iter().any(|token| token.is("dt"));
        let is_definition = !after
            .iter()
            .any(|token| token.is("dt") || token.is("'") || token.is("("));
        let is_number = !value
            .iter()
            .take_while(|token| !token.is("in") && !token.is("unit"))
            .any(is_word);
        let meaning = match keyword {
            "index" => return,
            _ if is_function => Meaning::Function,
            "curve" => Meaning::Curve,
            "param" | "solve" => Meaning::Constant,
            "" | "let" if is_definition && is_number => Meaning::Constant,
            _ => Meaning::Other,
        };
        let name = name
            .source
            .strip_prefix('d')
            .filter(|_| is_quotient && keyword.is_empty())
            .unwrap_or(&name.source);
        self.declare(name, meaning);
        if after.first().is_some_and(|token| token.is("[")) {
            self.families.insert(name.into());
        }
    }

    fn declare(&mut self, name: &str, meaning: Meaning) {
        let known = self.meanings.entry(name.into()).or_insert(meaning);
        if *known == Meaning::Placeholder || meaning == Meaning::Function {
            *known = meaning;
        }
        let first = self
            .spellings
            .entry(skeleton(name))
            .or_insert_with(|| name.into());
        if first != name && self.notes.len() < MOST_READINGS {
            Note::merge(
                &mut self.notes,
                [Note::LookAlikes {
                    names: [first.clone(), name.into()],
                }],
            );
        }
    }

    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        self.meanings.get(name).copied()
    }

    pub fn is_family(&self, name: &str) -> bool {
        self.families.contains(name)
    }

    fn is_known(&self, word: &str) -> bool {
        let is_element = || {
            word.match_indices('_')
                .any(|(end, _)| self.families.contains(&word[..end]))
        };
        self.meanings.contains_key(word)
            || GRAMMAR.contains(&word)
            || function_names().any(|function| function == word)
            || is_element()
    }

    /// The known name that a word is, or looks like.
    fn spelling(&self, word: &str) -> Option<String> {
        if self.is_known(word) {
            return Some(word.into());
        }
        match skeleton(word) {
            plain if self.spellings.contains_key(&plain) => Some(self.spellings[&plain].clone()),
            plain if plain == "π" => Some("pi".into()),
            plain => Some(plain).filter(|plain| self.is_known(plain) || plain == "e"),
        }
    }

    /// Puts known names in place of the look-alikes and the products among a statement's words.
    pub fn resolve(&mut self, tokens: Vec<Token>) -> (Vec<Token>, Option<Diagnostic>) {
        let is_list = matches!(&tokens[..], [first, second, ..]
            if LISTS.contains(&first.source.as_str()) && !matches!(second.kind, Kind::Symbol(_)));
        let value = tokens
            .iter()
            .position(|token| token.is("=") || token.is(":"))
            .filter(|_| !is_list);
        let mut resolved: Vec<Token> = Vec::with_capacity(tokens.len());
        let mut error = None;
        for (index, token) in tokens.iter().enumerate() {
            let is_in_value = value.is_some_and(|start| index > start);
            let next = &tokens[index + 1..];
            if !is_word(token)
                || !is_in_value && (token.source.is_ascii() && is_keyword(&token.source))
            {
                resolved.push(token.clone());
            } else if let Some(name) = self.spelling(&token.source) {
                self.note_reading(&token.source, &name);
                resolved.push(Token {
                    source: name,
                    ..token.clone()
                });
            } else if is_in_value && !is_unknown_call(token, next) {
                match self.as_product(token, next) {
                    Ok(factors) => resolved.extend(factors),
                    Err(problem) => {
                        error = error.or(Some(Diagnostic {
                            span: token.span,
                            problem,
                        }))
                    }
                }
            } else {
                resolved.push(token.clone());
            }
        }
        self.note_powers_of_e(&resolved);
        (resolved, error)
    }

    fn note_reading(&mut self, written: &str, reading: &str) {
        if written != reading
            && skeleton(written) != skeleton(reading)
            && self.readings.len() < MOST_READINGS
        {
            self.readings.insert(written.into(), reading.into());
        }
    }

    fn note_powers_of_e(&mut self, tokens: &[Token]) {
        let is_exponential = |three: &[Token]| {
            three[0].is("e") && three[1].is("^") && !matches!(three[2].kind, Kind::Number(_))
        };
        if self.meanings.contains_key("e") && tokens.windows(3).any(is_exponential) {
            Note::merge(&mut self.notes, [Note::PowerOfOwnE]);
        }
    }

    /// The tokens of an unknown word: the names that it splits into in one way, with any power, or else itself.
    fn as_product(&mut self, token: &Token, next: &[Token]) -> Result<Vec<Token>, Problem> {
        let (word, power) = without_power(&token.source)
            .map_or((&*token.source, None), |(base, power)| (base, Some(power)));
        // Only the last factor can be Euler's number, since `^` must follow it.
        let may_end_in_e = next.first().is_some_and(|next| next.is("^"));
        let key = format!("{word}{}", if may_end_in_e { "^" } else { "" });
        if !self.products.contains_key(&key) && self.products.len() < MOST_SPLIT {
            self.products
                .insert(key.clone(), self.factors(word, may_end_in_e));
        }
        let factors = self.products.get(&key).cloned().unwrap_or(Ok(Vec::new()))?;
        if factors.is_empty() {
            return Ok(vec![token.clone()]);
        }
        let names: Vec<&str> = factors.iter().map(|(name, _)| name.as_str()).collect();
        self.note_reading(word, &names.join("*"));
        let mut tokens = Vec::new();
        let mut column = token.span.column;
        for (source, length) in factors {
            tokens.push(Token {
                kind: Kind::Word,
                source,
                span: Span {
                    column,
                    length,
                    ..token.span
                },
            });
            column += length;
        }
        if let Some(power) = power {
            let span = Span {
                column,
                length: token.span.column + token.span.length - column,
                ..token.span
            };
            tokens.push(Token {
                kind: Kind::Symbol("^"),
                source: "^".into(),
                span,
            });
            tokens.push(Token {
                kind: Kind::Number(power),
                source: power.to_string(),
                span,
            });
        }
        Ok(tokens)
    }

    /// Each factor's name with the letters that it takes. There are none if the word is more likely something else.
    fn factors(&self, word: &str, may_end_in_e: bool) -> Result<Vec<(String, usize)>, Problem> {
        let letters: Vec<char> = word.chars().collect();
        let factor = |start: usize, end: usize| {
            let name = self.spelling(&String::from_iter(&letters[start..end]))?;
            let is_last = end == letters.len();
            let fits = match self.meaning(&name) {
                Some(Meaning::Function) => is_last,
                Some(Meaning::Placeholder) => start == 0 && is_last,
                Some(_) => is_last || !self.is_family(&name),
                None => name == "t" || name == "pi" || name == "e" && is_last && may_end_in_e,
            };
            fits.then_some((name, end - start))
        };
        // At most two ways to split what follows each letter.
        let mut ways: Vec<Vec<Vec<(String, usize)>>> = vec![Vec::new(); letters.len()];
        ways.push(vec![Vec::new()]);
        for start in (0..letters.len()).rev() {
            for end in start + 1..=letters.len() {
                let Some(first) = ways[end].first().and_then(|_| factor(start, end)) else {
                    continue;
                };
                let longer: Vec<_> = ways[end]
                    .iter()
                    .map(|rest| [std::slice::from_ref(&first), rest].concat())
                    .collect();
                ways[start].extend(longer);
                ways[start].truncate(2);
            }
        }
        let is_slip = || letters.len() > 3 && word.is_ascii() && self.is_misspelt(word);
        let written = |way: &Vec<(String, usize)>| {
            way.iter()
                .map(|(name, _)| name.as_str())
                .collect::<Vec<_>>()
                .join("*")
        };
        match &ways[0][..] {
            [only] if only.len() == 1 => Ok(only.clone()),
            [] => Ok(Vec::new()),
            _ if is_greek(word) || is_slip() => Ok(Vec::new()),
            [only] => Ok(only.clone()),
            [first, second, ..] => Err(Problem::AmbiguousProduct {
                word: word.into(),
                readings: [first, second].map(written),
            }),
        }
    }

    /// Whether a word is near a name that is no part of it, as `gama` is near `gamma` and `betaS` is not near `beta`.
    fn is_misspelt(&self, word: &str) -> bool {
        closest(
            word,
            self.meanings
                .keys()
                .map(String::as_str)
                .filter(|name| !word.contains(name)),
        )
        .is_some()
    }

    pub fn into_notes(mut self) -> Vec<Note> {
        if !self.readings.is_empty() {
            self.notes.push(Note::NamesRead {
                readings: self.readings.into_iter().collect(),
            });
        }
        self.notes
    }
}

/// Whether a word looks like a function that the language lacks, such as `sinh(x)`.
fn is_unknown_call(word: &Token, next: &[Token]) -> bool {
    let has_bracket = next
        .first()
        .is_some_and(|next| next.is("(") && word.touches(next));
    has_bracket
        && word.source.len() > 2
        && word
            .source
            .bytes()
            .all(|letter| letter.is_ascii_lowercase())
}

/// Gives an italic `𝑑𝑥/𝑑𝑡` its plain `d`s.
fn straighten_derivative(tokens: &mut [Token]) {
    let head = tokens.iter().take_while(|token| !token.is("=")).count();
    if let [first, .., slash, last] = &mut tokens[..head]
        && slash.is("/")
        && skeleton(&last.source) == "dt"
        && skeleton(&first.source).starts_with('d')
    {
        last.source = "dt".into();
        first.source = ['d']
            .into_iter()
            .chain(first.source.chars().skip(1))
            .collect();
    }
}
