//! A pass over the tokens that collects the declared names before any expression is parsed.
//!
//! The grammar depends on them: `b (1 - x)` is a product unless `b` is a function, and `βSI` is a
//! product if no line declares it.

use super::confusables::{skeleton, split_exponent};
use super::functions::built_in;
use super::implicit_products::{self, Factor};
use super::lexer::Token;
use super::lines::LogicalLine;
use super::statement::{defines_function, is_keyword};
use crate::language::{Diagnostic, Problem, closest};
use crate::messages::Note;
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

/// The words that may stand in or after an expression without being declared.
const GRAMMAR_WORDS: [&str; 13] = [
    "t", "pi", "time", "self", "in", "step", "steps", "unit", "strain", "repeats", "and", "or",
    "where",
];
/// The statements whose words are never split into products.
const LIST_KEYWORDS: [&str; 5] = ["group", "main", "index", "measure", "offer"];
/// The most respellings, and the most pairs of confusable names, that the notes report.
const MAX_REPORTED: usize = 12;
/// The most unknown words that are tried as products.
const MAX_SPLIT_WORDS: usize = 2000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NameKind {
    /// A parameter, or a name for a plain number.
    Constant,
    Curve,
    Function,
    /// An index, one of its values, or a parameter of a function.
    BoundVariable,
    /// Any other name, which may change during a run.
    Variable,
}

#[derive(Default)]
pub struct Vocabulary {
    kinds: FxHashMap<String, NameKind>,
    /// The names that are declared with subscripts.
    families: FxHashSet<String>,
    /// The first name that is declared with each [`skeleton`].
    by_skeleton: FxHashMap<String, String>,
    /// A cache of the factors of unknown words. A key ends in `^` if that follows the word.
    products: FxHashMap<String, Result<Vec<Factor>, Problem>>,
    /// Words as they were written, each with how it was read.
    respellings: IndexMap<String, String>,
    notes: Vec<Note>,
}

impl Vocabulary {
    pub fn new(lines: &[LogicalLine]) -> Self {
        let mut vocabulary = Self::default();
        let mut with_initial_value = Vec::new();
        for line in lines {
            match &line.tokens[..] {
                [name, opening, zero, ..] if name.is_word() && opening.is("(") && zero.is("0") => {
                    with_initial_value.push(&name.source);
                }
                tokens => vocabulary.declare_names_in(tokens),
            }
        }
        // A compartment that has flows may be declared by nothing but its initial value.
        for name in with_initial_value {
            if !vocabulary.by_skeleton.contains_key(&skeleton(name)) {
                vocabulary.declare(name, NameKind::Variable);
            }
        }
        vocabulary
    }

    fn declare_names_in(&mut self, tokens: &[Token]) {
        let Some(equals) = tokens.iter().position(|token| token.is("=")) else {
            // A faulty line still declares its name.
            if let [keyword, name, ..] = tokens
                && keyword.is_any(&["param", "state", "let"])
                && name.is_word()
            {
                self.declare(&name.source, NameKind::Variable);
            }
            return;
        };
        let (left_side, right_side) = tokens.split_at(equals);
        let (keyword, name, after_name) = match left_side {
            [keyword, name, rest @ ..] if keyword.is_word() && name.is_word() => {
                (keyword.source.as_str(), name, rest)
            }
            [name, rest @ ..] if name.is_word() => ("", name, rest),
            _ => return,
        };
        if keyword == "index" {
            self.declare_bound_variables(&tokens[1..]);
            return;
        }
        let kind = if defines_function(tokens) {
            self.declare_bound_variables(after_name);
            NameKind::Function
        } else {
            kind_of_quantity(keyword, after_name, right_side)
        };
        let mut name = name.source.as_str();
        let is_derivative = keyword.is_empty() && after_name.iter().any(|token| token.is("dt"));
        if is_derivative {
            name = name.strip_prefix('d').unwrap_or(name);
        }
        self.declare(name, kind);
        if after_name.first().is_some_and(|token| token.is("[")) {
            self.families.insert(name.into());
        }
    }

    fn declare_bound_variables(&mut self, tokens: &[Token]) {
        for word in tokens.iter().filter(|token| token.is_word()) {
            let entry = self.kinds.entry(word.source.clone());
            entry.or_insert(NameKind::BoundVariable);
        }
    }

    fn declare(&mut self, name: &str, kind: NameKind) {
        let known_kind = self.kinds.entry(name.into()).or_insert(kind);
        if *known_kind == NameKind::BoundVariable || kind == NameKind::Function {
            *known_kind = kind;
        }
        let first_spelling = self
            .by_skeleton
            .entry(skeleton(name))
            .or_insert_with(|| name.into());
        if first_spelling != name && self.notes.len() < MAX_REPORTED {
            let names = [first_spelling.clone(), name.into()];
            Note::merge(&mut self.notes, [Note::LookAlikes { names }]);
        }
    }

    pub fn kind(&self, name: &str) -> Option<NameKind> {
        self.kinds.get(name).copied()
    }

    pub fn is_family(&self, name: &str) -> bool {
        self.families.contains(name)
    }

    fn is_known(&self, word: &str) -> bool {
        self.kinds.contains_key(word)
            || GRAMMAR_WORDS.contains(&word)
            || built_in(word).is_some()
            || self.is_element(word)
    }

    /// Whether a word could name an element of a family, as `Y_1_2` does.
    fn is_element(&self, word: &str) -> bool {
        word.match_indices('_')
            .any(|(underscore, _)| self.is_family(&word[..underscore]))
    }

    /// The known name that a word is, or looks like.
    pub fn known_spelling(&self, word: &str) -> Option<String> {
        if self.is_known(word) {
            return Some(word.into());
        }
        let skeleton = skeleton(word);
        if let Some(declared) = self.by_skeleton.get(&skeleton) {
            Some(declared.clone())
        } else if skeleton == "π" {
            Some("pi".into())
        } else if self.is_known(&skeleton) || skeleton == "e" {
            Some(skeleton)
        } else {
            None
        }
    }

    /// Whether a word is near a name that is no part of it. So `gama` is a misspelling of `gamma`,
    /// but `betaS` is not one of `beta`.
    pub fn is_misspelling(&self, word: &str) -> bool {
        let names = self.kinds.keys().map(String::as_str);
        closest(word, names.filter(|name| !word.contains(name))).is_some()
    }

    /// Replaces the confusable spellings and the implicit products in a statement by known names.
    /// Also returns the first error.
    pub fn respell(&mut self, tokens: &[Token]) -> (Vec<Token>, Option<Diagnostic>) {
        let value_start = start_of_value(tokens);
        let mut respelt = Vec::with_capacity(tokens.len());
        let mut first_error = None;
        for (index, token) in tokens.iter().enumerate() {
            let is_in_value = index >= value_start;
            let next = tokens.get(index + 1);
            if !token.is_word() || (!is_in_value && is_keyword(&token.source)) {
                respelt.push(token.clone());
            } else if let Some(name) = self.known_spelling(&token.source) {
                self.note_respelling(&token.source, &name);
                respelt.push(Token {
                    source: name,
                    ..token.clone()
                });
            } else if is_in_value && !is_unknown_call(token, next) {
                match self.split_product(token, next) {
                    Ok(factors) => respelt.extend(factors),
                    Err(problem) => {
                        first_error.get_or_insert(Diagnostic::new(token.span, problem));
                    }
                }
            } else {
                respelt.push(token.clone());
            }
        }
        self.note_power_of_declared_e(&respelt);
        (respelt, first_error)
    }

    /// The tokens for an unknown word: its factors and any exponent, or else the word itself.
    fn split_product(
        &mut self,
        token: &Token,
        next: Option<&Token>,
    ) -> Result<Vec<Token>, Problem> {
        let (word, exponent) = match split_exponent(&token.source) {
            Some((base, exponent)) => (base, Some(exponent)),
            None => (token.source.as_str(), None),
        };
        let caret_follows = next.is_some_and(|next| next.is("^"));
        let factors = self.cached_factors(word, caret_follows)?;
        if factors.is_empty() {
            return Ok(vec![token.clone()]);
        }
        self.note_respelling(word, &implicit_products::written_out(&factors));
        Ok(implicit_products::to_tokens(factors, exponent, token.span))
    }

    fn cached_factors(&mut self, word: &str, caret_follows: bool) -> Result<Vec<Factor>, Problem> {
        let mut key = word.to_owned();
        if caret_follows {
            key.push('^');
        }
        if let Some(factors) = self.products.get(&key) {
            return factors.clone();
        }
        if self.products.len() >= MAX_SPLIT_WORDS {
            return Ok(Vec::new());
        }
        let factors = implicit_products::factorise(word, caret_follows, self);
        self.products.insert(key, factors.clone());
        factors
    }

    /// Records how a word was read, unless the two spellings look alike.
    fn note_respelling(&mut self, written: &str, read_as: &str) {
        let looks_different = written != read_as && skeleton(written) != skeleton(read_as);
        if looks_different && self.respellings.len() < MAX_REPORTED {
            self.respellings.insert(written.into(), read_as.into());
        }
    }

    /// Warns that `e^x` is not the exponential in a model that declares `e`.
    fn note_power_of_declared_e(&mut self, tokens: &[Token]) {
        let looks_exponential =
            |window: &[Token]| window[0].is("e") && window[1].is("^") && !window[2].is_number();
        if self.kinds.contains_key("e") && tokens.windows(3).any(looks_exponential) {
            Note::merge(&mut self.notes, [Note::PowerOfOwnE]);
        }
    }

    pub fn into_notes(mut self) -> Vec<Note> {
        if !self.respellings.is_empty() {
            let readings = self.respellings.into_iter().collect();
            self.notes.push(Note::NamesRead { readings });
        }
        self.notes
    }
}

/// The kind of name that a line declares, if that is not a function or an index.
fn kind_of_quantity(keyword: &str, after_name: &[Token], right_side: &[Token]) -> NameKind {
    let is_equation = after_name
        .iter()
        .any(|token| token.is_any(&["dt", "'", "("]));
    let value_has_names = right_side
        .iter()
        .take_while(|token| !token.is_any(&["in", "unit"]))
        .any(Token::is_word);
    match keyword {
        "curve" => NameKind::Curve,
        "param" | "solve" => NameKind::Constant,
        "" | "let" if !is_equation && !value_has_names => NameKind::Constant,
        _ => NameKind::Variable,
    }
}

/// The index of the first token that could be a product: the one after the first `=` or `:`.
fn start_of_value(tokens: &[Token]) -> usize {
    let is_list = match tokens {
        [first, second, ..] => first.is_any(&LIST_KEYWORDS) && !second.is_symbol(),
        _ => false,
    };
    match tokens.iter().position(|token| token.is_any(&["=", ":"])) {
        Some(marker) if !is_list => marker + 1,
        _ => tokens.len(),
    }
}

/// Whether a word looks like a function that the language lacks, such as `sinh(x)`.
fn is_unknown_call(word: &Token, next: Option<&Token>) -> bool {
    let bracket_follows = next.is_some_and(|next| next.is("(") && word.touches(next));
    let is_lower_case = word.source.bytes().all(|byte| byte.is_ascii_lowercase());
    bracket_follows && word.source.len() > 2 && is_lower_case
}

/// Gives an italic `𝑑𝑥/𝑑𝑡` its plain `d`s.
pub fn normalise_derivative(tokens: &mut [Token]) {
    let left_length = tokens.iter().take_while(|token| !token.is("=")).count();
    if let [numerator, .., slash, denominator] = &mut tokens[..left_length]
        && slash.is("/")
        && skeleton(&denominator.source) == "dt"
        && skeleton(&numerator.source).starts_with('d')
    {
        denominator.source = "dt".into();
        let variable: String = numerator.source.chars().skip(1).collect();
        numerator.source = format!("d{variable}");
    }
}
