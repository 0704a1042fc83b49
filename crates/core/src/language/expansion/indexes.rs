//! The indexes of a text, and the elements that subscripts pick.

use super::{ExpandResult, error_at};
use crate::language::lowering::lower_term;
use crate::language::syntax::{Expression, IndexValue, Line, Name, Statement, Term, is_reserved};
use crate::language::{Diagnostic, Problem};
use crate::limits;
use crate::model::Span;
use crate::numerics::graph::Graph;
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

/// The current value of one index.
#[derive(Clone, Copy)]
pub struct Binding<'a> {
    index: &'a str,
    pub value: &'a IndexValue,
}

/// The binding of an index, where a later one shadows an earlier one.
pub fn find_binding<'a>(bindings: &[Binding<'a>], index: &str) -> Option<Binding<'a>> {
    bindings
        .iter()
        .rfind(|binding| binding.index == index)
        .copied()
}

struct Index<'a> {
    values: &'a [IndexValue],
    /// The line that declares it.
    line: usize,
}

#[derive(Default)]
pub struct Indexes<'a> {
    by_name: FxHashMap<&'a str, Index<'a>>,
    /// The values that are words, such as `adult`.
    words: FxHashMap<&'a str, &'a IndexValue>,
    /// A scratch graph, whose constant folding evaluates subscripts.
    graph: Graph,
}

/// A name with the values of its subscripts.
pub struct ElementName {
    /// Such as `Y_1_2`.
    pub flat_name: String,
    pub subscripts: Vec<String>,
    labels: Vec<String>,
    /// Whether any subscript uses an index, rather than being written out.
    pub uses_index: bool,
    /// False if a subscript is negative, or is past the ends of a list of words.
    pub is_in_range: bool,
}

impl ElementName {
    /// The label of this element, such as "Serotype 2" or "People (adult)".
    pub fn label(&self, family_label: &str) -> String {
        match &self.labels[..] {
            [] => family_label.into(),
            [only] if only.parse::<u32>().is_ok() => format!("{family_label} {only}"),
            labels => format!("{family_label} ({})", labels.join(", ")),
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
            for name in names {
                if let Err(problem) = indexes.declare(name, values) {
                    errors.push(Diagnostic::new(name.span, problem));
                }
            }
            for word in values.iter().filter(|value| is_word(value)) {
                indexes.words.entry(&word.text).or_insert(word);
            }
        }
        indexes
    }

    /// Declares the index even if that is an error.
    fn declare(&mut self, name: &'a Name, values: &'a [IndexValue]) -> Result<(), Problem> {
        let line = name.span.line;
        match self.by_name.insert(&name.text, Index { values, line }) {
            Some(earlier) => Err(Problem::DeclaredTwice {
                name: name.text.clone(),
                first_line: earlier.line,
            }),
            None if is_reserved(&name.text) => Err(Problem::Reserved(name.text.clone())),
            None => Ok(()),
        }
    }

    /// The line that declares an index.
    pub fn line_of(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).map(|index| index.line)
    }

    /// The name as it is declared, if it is that of an index.
    pub fn find(&self, name: &str) -> Option<&'a str> {
        let (&declared, _) = self.by_name.get_key_value(name)?;
        Some(declared)
    }

    /// The position of a word among the values of an index, from 1.
    pub fn number_of_word(&self, word: &str) -> Option<f64> {
        self.words.get(word).map(|value| value.number)
    }

    /// The indexes in the subscripts of some names, each once, in order of first use.
    pub fn used_in(&self, names: &[&Name]) -> Vec<&'a str> {
        let mut used = IndexSet::new();
        for subscript in names.iter().flat_map(|name| &name.subscripts) {
            used.extend(subscript.names().filter_map(|(name, _)| self.find(name)));
        }
        used.into_iter().collect()
    }

    /// The size of the Cartesian product of some indexes.
    pub fn combination_count(&self, indexes: &[&str]) -> usize {
        let sizes = indexes.iter().map(|index| self.by_name[index].values.len());
        sizes.fold(1, usize::saturating_mul)
    }

    /// The `outer` bindings, followed by the combination at `position` in the Cartesian product of
    /// some indexes. The last index runs fastest.
    pub fn bind(
        &self,
        indexes: &[&'a str],
        mut position: usize,
        outer: &[Binding<'a>],
    ) -> Vec<Binding<'a>> {
        let mut bindings = outer.to_vec();
        for &index in indexes.iter().rev() {
            let values = self.by_name[index].values;
            let value = &values[position % values.len()];
            bindings.push(Binding { index, value });
            position /= values.len();
        }
        bindings
    }

    /// The value of a subscript or a condition, which may use only numbers and indexes.
    pub fn evaluate(
        &mut self,
        expression: &Expression,
        bindings: &[Binding<'a>],
    ) -> ExpandResult<f64> {
        let not_constant = |span| Diagnostic::new(span, Problem::BadSubscript);
        let mut nodes = Vec::with_capacity(expression.terms.len());
        for &(ref term, span) in &expression.terms {
            let node = if let Term::Name(name) = term {
                let number = self.evaluate_name(name, span, bindings)?;
                self.graph.constant(number)
            } else {
                lower_term(&mut self.graph, term, &nodes).ok_or_else(|| not_constant(span))?
            };
            nodes.push(node);
        }
        let constant = self.graph.as_constant(nodes[expression.root()]);
        constant.ok_or_else(|| not_constant(expression.span))
    }

    fn evaluate_name(&self, name: &str, span: Span, bindings: &[Binding<'a>]) -> ExpandResult<f64> {
        if let Some(binding) = find_binding(bindings, name) {
            Ok(binding.value.number)
        } else if let Some(number) = self.number_of_word(name) {
            Ok(number)
        } else if self.find(name).is_some() {
            error_at(span, Problem::LooseIndex(name.into()))
        } else {
            error_at(span, Problem::NotAnIndex(name.into()))
        }
    }

    /// Evaluates the subscripts of a name.
    pub fn resolve(&mut self, name: &Name, bindings: &[Binding<'a>]) -> ExpandResult<ElementName> {
        let mut element = ElementName {
            flat_name: name.text.clone(),
            subscripts: Vec::new(),
            labels: Vec::new(),
            uses_index: false,
            is_in_range: true,
        };
        for subscript in &name.subscripts {
            self.add_subscript(&mut element, subscript, bindings)?;
        }
        if element.flat_name.len() > 4 * limits::NAME_LENGTH {
            return error_at(name.span, Problem::NameTooLong);
        }
        Ok(element)
    }

    fn add_subscript(
        &mut self,
        element: &mut ElementName,
        subscript: &Expression,
        bindings: &[Binding<'a>],
    ) -> ExpandResult<()> {
        // Adding zero turns -0 into 0.
        let number = self.evaluate(subscript, bindings)? + 0.0;
        if number.fract() != 0.0 || number.abs() > u32::MAX.into() {
            return error_at(subscript.span, Problem::BadSubscript);
        }
        let first_index = subscript
            .names()
            .find_map(|(name, _)| find_binding(bindings, name));
        let mut word = None;
        match (first_index, subscript.as_name()) {
            // `a + 1` is the word after that of `a`.
            (Some(binding), _) if is_word(binding.value) => {
                let values = self.by_name[binding.index].values;
                word = values.iter().find(|value| value.number == number);
                element.is_in_range &= word.is_some();
            }
            (None, Some(name)) => {
                word = self.words.get(name).copied();
                element.is_in_range &= word.is_some();
            }
            _ => {}
        }
        element.is_in_range &= number >= 0.0;
        element.uses_index |= first_index.is_some();

        let text = word.map_or_else(|| number.to_string(), |word| word.text.clone());
        let label = word.and_then(|word| word.label.as_ref()).unwrap_or(&text);
        element.labels.push(label.clone());
        element.flat_name += &format!("_{text}");
        element.subscripts.push(text);
        Ok(())
    }
}
