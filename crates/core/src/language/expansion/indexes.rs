//! The indexes of a text, and the elements that subscripts pick.

use super::{Outcome, fault};
use crate::language::lowering::lower;
use crate::language::syntax::{Expression, IndexValue, Line, Name, Statement, Term};
use crate::language::{Diagnostic, Problem};
use crate::numerics::graph::Graph;
use rustc_hash::FxHashMap;

/// The value that each index has for now. A later entry hides an earlier one.
pub type Bound<'a> = Vec<(&'a str, &'a IndexValue)>;

pub fn value_in<'a>(bound: &Bound<'a>, index: &str) -> Option<&'a IndexValue> {
    bound.iter().rfind(|own| own.0 == index).map(|own| own.1)
}

#[derive(Default)]
pub struct Indexes<'a> {
    /// With the line that declares each.
    values: FxHashMap<&'a str, (&'a [IndexValue], usize)>,
    words: FxHashMap<&'a str, &'a IndexValue>,
    /// Where constants are worked out.
    graph: Graph,
}

/// A name with the values of its subscripts.
pub struct Reference {
    /// Such as `Y_1_2`.
    pub name: String,
    pub subscripts: Vec<String>,
    labels: Vec<String>,
    /// Whether an index led to it, rather than subscripts that are written out.
    pub is_reached: bool,
    /// Whether it could be declared.
    pub is_possible: bool,
}

impl Reference {
    /// "Serotype 2", or "People (adult)".
    pub fn labelled(&self, label: &str) -> String {
        match &self.labels[..] {
            [] => label.into(),
            [only] if only.parse::<u32>().is_ok() => format!("{label} {only}"),
            all => format!("{label} ({})", all.join(", ")),
        }
    }
}

fn is_word(value: &IndexValue) -> bool {
    !value.text.starts_with(|c: char| c.is_ascii_digit())
}

impl<'a> Indexes<'a> {
    pub fn new(lines: &'a [Line], errors: &mut Vec<Diagnostic>) -> Self {
        let mut indexes = Self::default();
        for line in lines {
            let Statement::Index(names, values) = &line.statement else {
                continue;
            };
            for Name { text, span, .. } in names {
                let twice = |(_, first_line)| Problem::DeclaredTwice {
                    name: text.clone(),
                    first_line,
                };
                let reserved = ["t", "pi"]
                    .contains(&text.as_str())
                    .then(|| Problem::Reserved(text.clone()));
                let problem = indexes
                    .values
                    .insert(text, (values, span.line))
                    .map(twice)
                    .or(reserved);
                errors.extend(problem.map(|problem| Diagnostic {
                    span: *span,
                    problem,
                }));
            }
            for word in values.iter().filter(|own| is_word(own)) {
                indexes.words.entry(&word.text).or_insert(word);
            }
        }
        indexes
    }

    pub fn line_of(&self, index: &str) -> Option<usize> {
        self.values.get(index).map(|own| own.1)
    }

    pub fn named(&self, index: &str) -> Option<&'a str> {
        self.values.get_key_value(index).map(|own| *own.0)
    }

    /// The number of a word among the values of an index.
    pub fn number_of(&self, word: &str) -> Option<f64> {
        self.words.get(word).map(|own| own.number)
    }

    /// Those in the subscripts of some names, each once.
    pub fn used_in(&self, names: &[&Name]) -> Vec<&'a str> {
        let used = names
            .iter()
            .flat_map(|name| &name.subscripts)
            .flat_map(Expression::names);
        used.filter_map(|own| self.named(own.0))
            .collect::<indexmap::IndexSet<_>>()
            .into_iter()
            .collect()
    }

    /// The ways to bind some indexes.
    pub fn count(&self, indexes: &[&str]) -> usize {
        indexes.iter().fold(1, |count, index| {
            count.saturating_mul(self.values[index].0.len())
        })
    }

    /// One of those ways, within others that are bound already. The last index runs fastest.
    pub fn binding(&self, indexes: &[&'a str], mut place: usize, outer: &Bound<'a>) -> Bound<'a> {
        let mut bound = outer.clone();
        for &index in indexes.iter().rev() {
            let values = self.values[index].0;
            bound.push((index, &values[place % values.len()]));
            place /= values.len();
        }
        bound
    }

    /// The value of a subscript or a condition, which may use only numbers and indexes.
    pub fn value(&mut self, expression: &Expression, bound: &Bound<'a>) -> Outcome<f64> {
        let mut nodes = Vec::with_capacity(expression.terms.len());
        for (term, span) in &expression.terms {
            let node = match term {
                Term::Name(name) => match value_in(bound, name)
                    .map(|own| own.number)
                    .or(self.number_of(name))
                {
                    Some(number) => self.graph.constant(number),
                    None if self.named(name).is_some() => {
                        return fault(*span, Problem::LooseIndex(name.clone()));
                    }
                    None => return fault(*span, Problem::NotAnIndex(name.clone())),
                },
                term => lower(&mut self.graph, term, &nodes)
                    .map_or(fault(*span, Problem::BadSubscript), Ok)?,
            };
            nodes.push(node);
        }
        self.graph
            .as_constant(nodes[expression.root()])
            .map_or(fault(expression.span, Problem::BadSubscript), Ok)
    }

    pub fn resolve(&mut self, name: &Name, bound: &Bound<'a>) -> Outcome<Reference> {
        let (subscripts, labels) = Default::default();
        let mut found = Reference {
            name: name.text.clone(),
            subscripts,
            labels,
            is_reached: false,
            is_possible: true,
        };
        for subscript in &name.subscripts {
            let number = self.value(subscript, bound)? + 0.0;
            if number.fract() != 0.0 || number.abs() > u32::MAX.into() {
                return fault(subscript.span, Problem::BadSubscript);
            }
            let index = subscript
                .names()
                .find_map(|own| Some((own.0, value_in(bound, own.0)?)));
            // `a + 1` is the word after that of `a`.
            let word = match (index, subscript.as_name()) {
                (Some((index, own)), _) if is_word(own) => {
                    Some(self.values[index].0.iter().find(|own| own.number == number))
                }
                (None, Some(word)) => Some(self.words.get(word).copied()),
                _ => None,
            };
            let text = word
                .flatten()
                .map_or_else(|| number.to_string(), |own| own.text.clone());
            found.is_reached |= index.is_some();
            found.is_possible &= number >= 0.0 && word.is_none_or(|own| own.is_some());
            found.name += &format!("_{text}");
            found.labels.push(
                word.flatten()
                    .and_then(|own| own.label.clone())
                    .unwrap_or_else(|| text.clone()),
            );
            found.subscripts.push(text);
        }
        if found.name.len() > 4 * crate::limits::NAME_LENGTH {
            fault(name.span, Problem::NameTooLong)
        } else {
            Ok(found)
        }
    }
}
