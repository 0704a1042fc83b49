//! The AST of an expression, stored as a flat list in postorder.

use crate::model::Span;
use crate::numerics::graph::{Binary, Table, Unary};
use std::sync::Arc;

/// An identifier with any subscripts, such as `beta` or `Y[j, k]`.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub subscripts: Vec<Expression>,
    pub span: Span,
}

impl Name {
    /// A name without subscripts.
    pub fn plain(text: impl Into<String>, span: Span) -> Self {
        Self {
            text: text.into(),
            subscripts: Vec::new(),
            span,
        }
    }
}

/// Whether a name is `t` or `pi`, which no model may declare.
pub fn is_reserved(name: &str) -> bool {
    matches!(name, "t" | "pi")
}

/// A built-in function that is lowered to several nodes of the graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Composite {
    Tan,
    Log10,
    Mod,
}

pub const COMPARISONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];

/// A node of the AST. Its arguments are indexes of earlier terms in [`Expression::terms`].
#[derive(Clone, Debug)]
pub enum Term {
    Number(f64),
    Name(String),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
    Composite(Composite, Vec<usize>),
    /// A chain such as `a < x <= b`: the [`COMPARISONS`], and the operands between them.
    Compare(Vec<&'static str>, Vec<usize>),
    And(usize, usize),
    Or(usize, usize),
    /// A condition, the value if it holds, and the value if it does not.
    If([usize; 3]),
    /// The initial value `X(0)`.
    Initial(Name),
    /// A name with subscripts.
    Element(Name),
    /// The indexes to sum over, and the summand.
    Sum(Vec<Name>, Box<Expression>),
    /// A call of a function that the model defines, or `X(t)`.
    Call(String, Vec<usize>),
    /// A curve, and the time at which it is read.
    At(usize, usize),
    /// A curve given by points.
    Points {
        is_stepped: bool,
        /// The period, which is 0 if the curve does not repeat, and then each day and its value.
        all: Vec<usize>,
    },
    /// A table of weather. The parser never produces one.
    Table(Arc<Table>),
}

impl Term {
    fn arguments_mut(&mut self) -> Vec<&mut usize> {
        match self {
            Self::Unary(_, operand) => vec![operand],
            Self::Binary(_, left, right)
            | Self::And(left, right)
            | Self::Or(left, right)
            | Self::At(left, right) => vec![left, right],
            Self::Composite(_, arguments)
            | Self::Compare(_, arguments)
            | Self::Call(_, arguments)
            | Self::Points { all: arguments, .. } => arguments.iter_mut().collect(),
            Self::If(arguments) => arguments.iter_mut().collect(),
            Self::Number(_)
            | Self::Name(_)
            | Self::Initial(_)
            | Self::Element(_)
            | Self::Sum(..)
            | Self::Table(_) => Vec::new(),
        }
    }

    pub fn arguments(&self) -> Vec<usize> {
        match self {
            Self::Unary(_, operand) => vec![*operand],
            Self::Binary(_, left, right)
            | Self::And(left, right)
            | Self::Or(left, right)
            | Self::At(left, right) => vec![*left, *right],
            Self::Composite(_, arguments)
            | Self::Compare(_, arguments)
            | Self::Call(_, arguments)
            | Self::Points { all: arguments, .. } => arguments.clone(),
            Self::If(arguments) => arguments.into(),
            Self::Number(_)
            | Self::Name(_)
            | Self::Initial(_)
            | Self::Element(_)
            | Self::Sum(..)
            | Self::Table(_) => Vec::new(),
        }
    }

    /// A copy of this term with its arguments replaced.
    pub fn with_arguments(&self, arguments: impl IntoIterator<Item = usize>) -> Self {
        let mut term = self.clone();
        for (old, new) in term.arguments_mut().into_iter().zip(arguments) {
            *old = new;
        }
        term
    }

    /// Whether the term is true or false, rather than a number.
    pub fn is_condition(&self) -> bool {
        matches!(self, Self::Compare(..) | Self::And(..) | Self::Or(..))
    }
}

/// A tree of terms in postorder: arguments come first and the root comes last.
///
/// The flat form lets every pass be a loop, so a long expression cannot overflow the stack.
#[derive(Clone, Debug)]
pub struct Expression {
    pub terms: Vec<(Term, Span)>,
    pub span: Span,
}

impl Expression {
    /// An expression that has no terms yet.
    pub fn empty(span: Span) -> Self {
        Self {
            terms: Vec::new(),
            span,
        }
    }

    /// An expression of one term.
    pub fn of(term: Term, span: Span) -> Self {
        Self {
            terms: vec![(term, span)],
            span,
        }
    }

    pub fn number(value: f64, span: Span) -> Self {
        Self::of(Term::Number(value), span)
    }

    /// The index of the last term, which stands for the whole expression.
    pub fn root(&self) -> usize {
        self.terms.len() - 1
    }

    pub fn term(&self, index: usize) -> &Term {
        let (term, _) = &self.terms[index];
        term
    }

    pub fn span_of(&self, index: usize) -> Span {
        let (_, span) = self.terms[index];
        span
    }

    /// Adds a term, and returns its index.
    pub fn push(&mut self, term: Term, span: Span) -> usize {
        self.terms.push((term, span));
        self.root()
    }

    /// The name, if the expression is nothing but a name.
    pub fn as_name(&self) -> Option<&str> {
        match &self.terms[..] {
            [(Term::Name(name), _)] => Some(name),
            _ => None,
        }
    }

    /// Each use of a name without subscripts.
    pub fn names(&self) -> impl Iterator<Item = (&str, Span)> {
        self.terms.iter().filter_map(|(term, span)| match term {
            Term::Name(name) => Some((name.as_str(), *span)),
            _ => None,
        })
    }

    /// Each curve that the expression reads at another time than `t`.
    pub fn delayed_curves(&self) -> impl Iterator<Item = &str> {
        self.terms.iter().filter_map(|(term, _)| {
            let &Term::At(curve, _) = term else {
                return None;
            };
            let Term::Name(name) = self.term(curve) else {
                return None;
            };
            Some(name.as_str())
        })
    }

    /// Adds all the terms of `other`, and returns the new index of its root.
    pub fn append(&mut self, other: &Self) -> usize {
        let offset = self.terms.len();
        for (term, span) in &other.terms {
            let shifted = term.arguments().into_iter().map(|index| index + offset);
            self.push(term.with_arguments(shifted), *span);
        }
        self.root()
    }

    /// `self operator right`.
    pub fn joined(mut self, operator: Binary, right: &Self) -> Self {
        let left_root = self.root();
        let right_root = self.append(right);
        self.push(Term::Binary(operator, left_root, right_root), self.span);
        self
    }

    /// Multiplies or divides by a number.
    pub fn scaled(self, operator: Binary, number: f64) -> Self {
        let number = Self::number(number, self.span);
        self.joined(operator, &number)
    }

    pub fn negated(mut self) -> Self {
        self.push(Term::Unary(Unary::Neg, self.root()), self.span);
        self
    }

    /// A copy in which each leaf is replaced by what `replace` returns for it, if anything.
    pub fn replacing(&self, mut replace: impl FnMut(&Term, Span) -> Option<Self>) -> Self {
        let mut copy = Self::empty(self.span);
        let mut new_index = Vec::new();
        for (term, span) in &self.terms {
            let arguments = term.arguments();
            if arguments.is_empty()
                && let Some(replacement) = replace(term, *span)
            {
                copy.append(&replacement);
            } else {
                let renumbered = arguments.into_iter().map(|old| new_index[old]);
                copy.push(term.with_arguments(renumbered), *span);
            }
            new_index.push(copy.root());
        }
        copy
    }

    /// The subtree at `root`, in postorder. A term with several uses is copied for each.
    ///
    /// Returns `None` if that takes more than `max_terms` terms.
    pub fn subtree(&self, root: usize, max_terms: usize) -> Option<Self> {
        enum Visit {
            Enter(usize),
            Leave(usize),
        }
        let mut copy = Self::empty(self.span_of(root));
        // The indexes in the copy of the finished arguments whose parent is not copied yet.
        let mut operands = Vec::new();
        let mut stack = vec![Visit::Enter(root)];
        while let Some(visit) = stack.pop() {
            match visit {
                Visit::Enter(index) => {
                    stack.push(Visit::Leave(index));
                    let arguments = self.term(index).arguments();
                    stack.extend(arguments.into_iter().rev().map(Visit::Enter));
                }
                Visit::Leave(_) if copy.terms.len() >= max_terms => return None,
                Visit::Leave(index) => {
                    let (term, span) = &self.terms[index];
                    let first_operand = operands.len() - term.arguments().len();
                    let copied = term.with_arguments(operands.drain(first_operand..));
                    operands.push(copy.push(copied, *span));
                }
            }
        }
        Some(copy)
    }

    /// The subtree at `root`, however long.
    pub fn part(&self, root: usize) -> Self {
        self.subtree(root, usize::MAX)
            .unwrap_or_else(|| self.clone())
    }

    /// The indexes of the terms that the one at `root` adds up, each with whether it is subtracted.
    pub fn summands(&self, root: usize) -> Vec<(usize, bool)> {
        let mut summands = Vec::new();
        let mut stack = vec![(root, false)];
        while let Some((index, is_negative)) = stack.pop() {
            match *self.term(index) {
                Term::Binary(operator @ (Binary::Add | Binary::Sub), left, right) => {
                    stack.push((right, is_negative != (operator == Binary::Sub)));
                    stack.push((left, is_negative));
                }
                Term::Unary(Unary::Neg, operand) => stack.push((operand, !is_negative)),
                _ => summands.push((index, is_negative)),
            }
        }
        summands
    }
}
