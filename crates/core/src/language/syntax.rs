//! Statements as they are written, before any name is looked up.

use crate::model::Span;
use crate::numerics::graph::{Binary, Unary};

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// A part of an expression. Its arguments are the places of earlier terms.
#[derive(Clone, Debug)]
pub enum Term {
    Number(f64),
    Name(String),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
    /// `if(left < right, yes, no)`; the other comparisons are rearranged into this one.
    IfLess {
        left: usize,
        right: usize,
        yes: usize,
        no: usize,
    },
}

/// Terms with arguments first and the whole last, so that no later pass needs to recurse.
#[derive(Clone, Debug)]
pub struct Expression {
    pub terms: Vec<(Term, Span)>,
    pub span: Span,
}

impl Expression {
    pub fn names(&self) -> impl Iterator<Item = (&str, Span)> {
        self.terms.iter().filter_map(|(term, span)| match term {
            Term::Name(name) => Some((name.as_str(), *span)),
            _ => None,
        })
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
    /// A tally's rate, or what is zero at the value of a solved parameter.
    pub rate: Option<Expression>,
    pub range: Option<(Expression, Expression)>,
    pub step: Option<Expression>,
    pub strain: Option<Expression>,
    pub unit: Option<String>,
    pub label: Option<String>,
}

#[derive(Clone, Debug)]
pub enum Statement {
    Declaration(Box<Declaration>),
    Flow { from: Option<Name>, to: Option<Name>, infects: bool, arrow: Span, rate: Expression },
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
}
