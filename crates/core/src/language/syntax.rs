//! Statements as they are written, before any name is looked up.
//!
//! Each phase of the language takes some forms out: after expansion there are no subscripts, sums or calls, and after
//! the equations are turned into flows there is only what [`super::check`] reads.

use crate::model::{Element, Span};
use crate::numerics::graph::{Binary, Table, Unary};
use std::rc::Rc;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub subscripts: Vec<Expression>,
    pub span: Span,
}

impl Name {
    pub fn plain(text: impl Into<String>, span: Span) -> Self {
        Self {
            text: text.into(),
            subscripts: Vec::new(),
            span,
        }
    }
}

/// A function that the graph builds from others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Composite {
    Tan,
    Log10,
    Mod,
}

pub const COMPARISONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];

/// A part of an expression. Its arguments are the places of earlier terms.
#[derive(Clone, Debug)]
pub enum Term {
    Number(f64),
    Name(String),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
    Composite(Composite, Vec<usize>),
    /// A test such as `a < x <= b`: the [`COMPARISONS`], and the numbers that they stand between.
    Compare(Vec<&'static str>, Vec<usize>),
    And(usize, usize),
    Or(usize, usize),
    /// A test, the value if it holds and the value if not.
    If([usize; 3]),
    /// `X(0)`.
    Initial(Name),
    Element(Name),
    Sum(Vec<Name>, Box<Expression>),
    /// Of one of the model's own functions, or `X(t)`.
    Call(String, Vec<usize>),
    /// A curve, and the time at which it is read.
    At(usize, usize),
    /// A curve's period, which is 0 if it does not repeat, and then each day with its value.
    Points {
        is_stepped: bool,
        all: Vec<usize>,
    },
    /// Weather, which no text holds.
    Table(Arc<Table>),
}

impl Term {
    fn arguments_mut(&mut self) -> Vec<&mut usize> {
        match self {
            Self::Unary(_, a) => vec![a],
            Self::Binary(_, a, b) | Self::And(a, b) | Self::Or(a, b) | Self::At(a, b) => vec![a, b],
            Self::Composite(_, all)
            | Self::Compare(_, all)
            | Self::Call(_, all)
            | Self::Points { all, .. } => all.iter_mut().collect(),
            Self::If(all) => all.iter_mut().collect(),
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
            Self::Unary(_, a) => vec![*a],
            Self::Binary(_, a, b) | Self::And(a, b) | Self::Or(a, b) | Self::At(a, b) => {
                vec![*a, *b]
            }
            Self::Composite(_, all)
            | Self::Compare(_, all)
            | Self::Call(_, all)
            | Self::Points { all, .. } => all.clone(),
            Self::If(all) => all.into(),
            Self::Number(_)
            | Self::Name(_)
            | Self::Initial(_)
            | Self::Element(_)
            | Self::Sum(..)
            | Self::Table(_) => Vec::new(),
        }
    }

    /// The same operation on other arguments.
    pub fn on(&self, arguments: impl IntoIterator<Item = usize>) -> Self {
        let mut term = self.clone();
        term.arguments_mut()
            .into_iter()
            .zip(arguments)
            .for_each(|(old, new)| *old = new);
        term
    }

    pub fn is_test(&self) -> bool {
        matches!(self, Self::Compare(..) | Self::And(..) | Self::Or(..))
    }
}

/// Terms with arguments first and the whole last, so that a long one needs no deep stack. Each term has one use.
#[derive(Clone, Debug)]
pub struct Expression {
    pub terms: Vec<(Term, Span)>,
    pub span: Span,
}

impl Expression {
    pub fn of(term: Term, span: Span) -> Self {
        Self {
            terms: vec![(term, span)],
            span,
        }
    }

    pub fn root(&self) -> usize {
        self.terms.len() - 1
    }

    /// The name, if that is all there is.
    pub fn as_name(&self) -> Option<&str> {
        if let [(Term::Name(name), _)] = &self.terms[..] {
            Some(name)
        } else {
            None
        }
    }

    pub fn names(&self) -> impl Iterator<Item = (&str, Span)> {
        self.terms.iter().filter_map(|(term, span)| match term {
            Term::Name(name) => Some((name.as_str(), *span)),
            _ => None,
        })
    }

    /// Each curve that it reads at another time than `t`.
    pub fn delayed_curves(&self) -> impl Iterator<Item = &str> {
        self.terms.iter().filter_map(|(term, _)| {
            let &Term::At(curve, _) = term else {
                return None;
            };
            let (Term::Name(name), _) = &self.terms[curve] else {
                return None;
            };
            Some(name.as_str())
        })
    }

    /// Adds another's terms after its own, and gives the place of that whole.
    pub fn append(&mut self, other: &Self) -> usize {
        let offset = self.terms.len();
        let moved = |(term, span): &(Term, Span)| {
            (
                term.on(term.arguments().iter().map(|at| at + offset)),
                *span,
            )
        };
        self.terms.extend(other.terms.iter().map(moved));
        self.root()
    }

    pub fn joined(mut self, op: Binary, right: &Self) -> Self {
        let (left, right) = (self.root(), self.append(right));
        self.terms.push((Term::Binary(op, left, right), self.span));
        self
    }

    pub fn negated(mut self) -> Self {
        self.terms
            .push((Term::Unary(Unary::Neg, self.root()), self.span));
        self
    }

    /// A copy with what `replace` gives in place of each name.
    pub fn replacing(&self, mut replace: impl FnMut(&Term, Span) -> Option<Self>) -> Self {
        let (mut copy, mut places) = (
            Self {
                terms: Vec::new(),
                span: self.span,
            },
            Vec::new(),
        );
        for (term, span) in &self.terms {
            let own = || Self::of(term.clone(), *span);
            if term.arguments().is_empty() {
                copy.append(&replace(term, *span).unwrap_or_else(own));
            } else {
                copy.terms.push((
                    term.on(term.arguments().iter().map(|&at| places[at])),
                    *span,
                ));
            }
            places.push(copy.root());
        }
        copy
    }

    /// The term at `root` as an expression of its own, with a copy of any term for each of its uses. `None` if that
    /// takes more than `most` terms.
    pub fn part_of(terms: &[(Term, Span)], root: usize, most: usize) -> Option<Self> {
        let (mut copy, mut done) = (Vec::new(), Vec::new());
        let mut waiting = vec![(root, false)];
        while let Some((place, is_ready)) = waiting.pop() {
            let ((term, span), arguments) = (&terms[place], terms[place].0.arguments());
            if !is_ready {
                waiting.push((place, true));
                waiting.extend(
                    arguments
                        .into_iter()
                        .rev()
                        .map(|argument| (argument, false)),
                );
                continue;
            } else if copy.len() >= most {
                return None;
            }
            copy.push((term.on(done.drain(done.len() - arguments.len()..)), *span));
            done.push(copy.len() - 1);
        }
        Some(Self {
            terms: copy,
            span: terms[root].1,
        })
    }

    pub fn part(&self, root: usize) -> Self {
        Self::part_of(&self.terms, root, usize::MAX).unwrap_or_else(|| self.clone())
    }

    /// The places of the terms that the one at `root` adds up, each with whether it is taken away.
    pub fn summands(&self, root: usize) -> Vec<(usize, bool)> {
        let (mut found, mut waiting) = (Vec::new(), vec![(root, false)]);
        while let Some((place, is_negative)) = waiting.pop() {
            match self.terms[place].0 {
                Term::Binary(op @ (Binary::Add | Binary::Sub), a, b) => {
                    waiting.extend([(b, is_negative != (op == Binary::Sub)), (a, is_negative)]);
                }
                Term::Unary(Unary::Neg, a) => waiting.push((a, !is_negative)),
                _ => found.push((place, is_negative)),
            }
        }
        found
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Param,
    State,
    Infected,
    Tally,
    Let,
    Output,
    /// An output that depends on time alone, and that weather can stand in for.
    Curve,
    Compare,
}

impl Role {
    pub fn is_compartment(self) -> bool {
        matches!(self, Self::State | Self::Infected)
    }
}

/// A line that gives something a name. A faulty line keeps its name and has no value.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub role: Role,
    pub name: Name,
    pub value: Option<Expression>,
    /// In place of the value, one for each element, by rows.
    pub rows: Vec<Vec<Expression>>,
    /// A tally's rate, or what is zero at the value of a solved parameter.
    pub rate: Option<Expression>,
    pub range: Option<(Expression, Expression)>,
    pub step: Option<Expression>,
    pub strain: Option<Expression>,
    pub unit: Option<String>,
    pub label: Option<String>,
    pub element: Option<Element>,
}

impl Declaration {
    pub fn bare(role: Role, name: Name) -> Self {
        let (value, rate, range, step, strain, unit, label, element) = Default::default();
        Self {
            role,
            name,
            value,
            rows: Vec::new(),
            rate,
            range,
            step,
            strain,
            unit,
            label,
            element,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Arrow {
    pub from: Option<Name>,
    pub to: Option<Name>,
    pub infects: bool,
    pub span: Span,
}

/// One of the values of an index.
#[derive(Clone, Debug)]
pub struct IndexValue {
    pub text: String,
    /// The number itself, or a word's place from 1.
    pub number: f64,
    pub label: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: Name,
    pub parameters: Vec<String>,
    pub body: Expression,
}

#[derive(Clone, Debug)]
pub enum Statement {
    Declaration(Box<Declaration>),
    Flow(Arrow, Rc<Expression>),
    Title(Span, String),
    About(String),
    Cite(String),
    Proportions,
    Period(Expression),
    Days(Expression),
    Group(String, Vec<Name>),
    Main(Vec<Name>),
    Diffuse(Name, Expression),
    Advect(Name, Expression),
    Measure(Box<super::measure::Written>),
    /// The days in the text's unit of time.
    Time(Span, f64),
    /// `a = …`, a parameter or else a `let`.
    Definition(Box<Declaration>),
    /// `dx/dt = …`, whose value is the rate of change.
    Equation(Box<Declaration>),
    /// `x(0) = …`.
    Start(Box<Declaration>),
    /// With the strain.
    Infected(Vec<Name>, Option<Expression>),
    /// A flow without a rate, which chooses the arrow of one that the equations give.
    Choice(Arrow),
    Index(Vec<Name>, Rc<[IndexValue]>),
    Function(Function),
    /// A faulty line that others cannot be understood without.
    Broken,
}

impl Statement {
    /// That of any line which gives something a name or a value.
    pub fn declaration(&self) -> Option<&Declaration> {
        match self {
            Self::Declaration(own)
            | Self::Definition(own)
            | Self::Equation(own)
            | Self::Start(own) => Some(own),
            _ => None,
        }
    }
}

/// A statement as it was written.
#[derive(Clone, Debug)]
pub struct Line {
    pub statement: Statement,
    /// What follows `where`.
    pub condition: Option<Rc<Expression>>,
    /// The first and the last line of the text that it takes.
    pub extent: (usize, usize),
    /// Its own text, if it shares those lines with other statements.
    pub shared_text: Option<Rc<str>>,
}
