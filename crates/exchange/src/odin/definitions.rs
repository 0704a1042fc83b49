//! Sorts odin's statements by the name that each defines.

use super::lexer::Comment;
use super::parser::{Argument, Statement, Syntax};
use crate::refusal::{Reason, Refusal};
use crate::system::Mark;
use indexmap::IndexMap;

/// One assignment to a name, or to some of its elements.
#[derive(Clone, Copy)]
pub struct Assignment<'s> {
    pub line: usize,
    pub subscripts: &'s [Argument<'s>],
    pub value: &'s Syntax<'s>,
}

impl<'s> Assignment<'s> {
    /// The arguments, if the value is a call of one of these functions.
    pub fn call_of(&self, functions: &[&str]) -> Option<&'s [Argument<'s>]> {
        match self.value {
            Syntax::Call(function, arguments) if functions.contains(function) => Some(arguments),
            _ => None,
        }
    }

    pub fn user_arguments(&self) -> Option<&'s [Argument<'s>]> {
        self.call_of(&["user", "parameter"])
    }
}

/// The argument with this name, or else the one without a name at this position.
pub fn argument<'s>(
    arguments: &'s [Argument<'s>],
    name: &str,
    position: usize,
) -> Option<&'s Syntax<'s>> {
    let named = arguments
        .iter()
        .find(|argument| argument.name == Some(name));
    let positional = arguments
        .iter()
        .filter(|argument| argument.name.is_none())
        .nth(position);
    named.or(positional).map(|argument| &argument.value)
}

#[derive(Default)]
pub struct Definition<'s> {
    pub line: usize,
    pub size: Option<Assignment<'s>>,
    /// Its values, or a state's initial values.
    pub values: Vec<Assignment<'s>>,
    pub rates: Vec<Assignment<'s>>,
    pub has_initial: bool,
    pub is_output: bool,
    pub label: Option<String>,
    pub mark: Option<Mark>,
}

#[derive(Default)]
pub struct Definitions<'s> {
    pub by_name: IndexMap<&'s str, Definition<'s>>,
    /// The statements that do not change the dynamics.
    pub skipped: Vec<&'s str>,
}

/// A comment without any mark in square brackets at its end, and that mark.
pub fn split_mark(comment: &str) -> (&str, Option<Mark>) {
    let marked = || {
        let (text, mark) = comment.strip_suffix(']')?.rsplit_once('[')?;
        Some((text.trim_end(), Some(Mark::parse(mark)?)))
    };
    marked().unwrap_or((comment, None))
}

impl<'s> Definitions<'s> {
    pub fn of(statements: &'s [Statement<'s>], comments: &[Comment<'_>]) -> Result<Self, Refusal> {
        let mut definitions = Self::default();
        for (position, statement) in statements.iter().enumerate() {
            let ends_line = statements
                .get(position + 1)
                .is_none_or(|next| next.line > statement.last_line);
            let found = comments.binary_search_by_key(&statement.last_line, |comment| comment.line);
            let comment = found
                .ok()
                .filter(|_| ends_line)
                .map(|index| comments[index].text);
            definitions
                .add(statement, comment)
                .map_err(|reason| reason.at(statement.line))?;
        }
        for (name, definition) in &definitions.by_name {
            let missing = match (definition.has_initial, definition.rates.is_empty()) {
                (true, true) => format!("deriv({name})"),
                (false, false) => format!("initial({name})"),
                _ if definition.values.is_empty() => format!("{name} <-"),
                _ => continue,
            };
            return Err(Reason::Malformed(missing).at(definition.line));
        }
        Ok(definitions)
    }

    fn add(&mut self, statement: &'s Statement<'s>, comment: Option<&str>) -> Result<(), Reason> {
        let (keyword, targets): (&str, Vec<&Syntax<'_>>) = match &statement.target {
            Syntax::Call(keyword, arguments) => (
                keyword,
                arguments.iter().map(|argument| &argument.value).collect(),
            ),
            plain => ("", vec![plain]),
        };
        let value = match (keyword, &statement.value) {
            ("config" | "compare" | "print" | "browser" | "library" | "~", _) => {
                if !self.skipped.contains(&keyword) {
                    self.skipped.push(keyword);
                }
                return Ok(());
            }
            ("update", _) => return Err(Reason::DiscreteTime),
            ("initial", _) if targets.len() > 1 => {
                return Err(Reason::Unsupported("zero_every".into()));
            }
            ("" | "deriv" | "initial" | "output" | "dim", Some(value)) => value,
            ("", None) => return Err(Reason::Malformed("<-".into())),
            _ => return Err(Reason::Unsupported(keyword.into())),
        };
        for target in targets {
            let (name, subscripts) = match target {
                Syntax::Name(name) => (*name, &[][..]),
                Syntax::Element(name, subscripts) => (*name, &subscripts[..]),
                _ => return Err(Reason::Malformed("<-".into())),
            };
            let definition = self.by_name.entry(name).or_insert_with(|| Definition {
                line: statement.line,
                ..Definition::default()
            });
            let assignment = Assignment {
                line: statement.line,
                subscripts,
                value,
            };
            definition.add(name, keyword, assignment)?;
            if let Some((label, mark)) = comment.filter(|_| keyword != "dim").map(split_mark) {
                definition.mark = definition.mark.or(mark);
                if definition.label.is_none() && !label.is_empty() {
                    definition.label = Some(label.into());
                }
            }
        }
        Ok(())
    }
}

impl<'s> Definition<'s> {
    fn add(&mut self, name: &str, keyword: &str, assignment: Assignment<'s>) -> Result<(), Reason> {
        self.is_output |= keyword == "output";
        let only_reports = matches!(assignment.value, Syntax::Name(shown) if ["TRUE", name].contains(shown))
            || matches!(assignment.value, Syntax::Element(shown, _) if *shown == name);
        let is_repeated = match keyword {
            "output" if only_reports => false,
            "dim" => self.size.replace(assignment).is_some(),
            "deriv" => {
                self.rates.push(assignment);
                self.rates.len() > 1 && assignment.subscripts.is_empty()
            }
            _ => {
                let is_initial = keyword == "initial";
                let changes_kind = !self.values.is_empty() && is_initial != self.has_initial;
                self.has_initial = is_initial;
                self.values.push(assignment);
                changes_kind || (self.values.len() > 1 && assignment.subscripts.is_empty())
            }
        };
        if is_repeated {
            Err(Reason::DefinedTwice(name.into()))
        } else {
            Ok(())
        }
    }
}
