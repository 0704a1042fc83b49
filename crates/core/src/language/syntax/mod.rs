//! The abstract syntax tree (AST): statements as they are written, before any name is resolved.
//!
//! Each phase removes some forms. After expansion there are no subscripts, sums or calls, and after
//! the equations are turned into flows there is only what [`super::check`] reads.

mod expression;
mod measure;

pub use expression::{COMPARISONS, Composite, Expression, Name, Term, is_reserved};
pub use measure::{ActionKind, MeasureDeclaration, Trigger};

use crate::model::{Element, Span};
use std::rc::Rc;

/// What kind of thing a declaration names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Param,
    State,
    Infected,
    Tally,
    Let,
    Output,
    /// An output that depends on time alone, and that weather can replace.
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
    /// Instead of one value, a value for each element, by rows.
    pub rows: Vec<Vec<Expression>>,
    /// A tally's rate, or the expression whose root is the value of a solved parameter.
    pub rate: Option<Expression>,
    pub range: Option<(Expression, Expression)>,
    pub step: Option<Expression>,
    pub strain: Option<Expression>,
    pub unit: Option<String>,
    pub label: Option<String>,
    pub element: Option<Element>,
}

impl Declaration {
    /// A declaration with no value and no attributes.
    pub fn bare(role: Role, name: Name) -> Self {
        Self {
            role,
            name,
            value: None,
            rows: Vec::new(),
            rate: None,
            range: None,
            step: None,
            strain: None,
            unit: None,
            label: None,
            element: None,
        }
    }
}

/// The ends of a flow. An end that is `None` is outside the model.
#[derive(Clone, Debug)]
pub struct Arrow {
    pub from: Option<Name>,
    pub to: Option<Name>,
    /// Whether it is `=>`, which marks new infections.
    pub infects: bool,
    pub span: Span,
}

impl Arrow {
    /// The source and the destination, where there are any.
    pub fn ends(&self) -> impl Iterator<Item = &Name> {
        self.from.iter().chain(&self.to)
    }
}

/// One of the values of an index.
#[derive(Clone, Debug)]
pub struct IndexValue {
    pub text: String,
    /// The number itself, or a word's position in its list, from 1.
    pub number: f64,
    pub label: Option<String>,
}

/// A function that the model defines.
#[derive(Clone, Debug)]
pub struct Function {
    pub name: Name,
    pub parameters: Vec<String>,
    pub body: Expression,
}

impl Function {
    /// Whether it has the form `beta(t) = …`, which also declares `beta` as a `let`.
    pub fn is_of_time(&self) -> bool {
        self.parameters == ["t"]
    }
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
    Measure(Box<MeasureDeclaration>),
    /// The number of days in the text's unit of time.
    Time(Span, f64),
    /// `a = …`, a parameter or else a `let`.
    Definition(Box<Declaration>),
    /// `dx/dt = …`, whose value is the rate of change.
    Equation(Box<Declaration>),
    /// `x(0) = …`.
    Start(Box<Declaration>),
    /// `infected x, y`, with the strain.
    Infected(Vec<Name>, Option<Expression>),
    /// A flow without a rate, which chooses the arrow of one that the equations give.
    Choice(Arrow),
    Index(Vec<Name>, Rc<[IndexValue]>),
    Function(Function),
    /// A faulty line without which the other lines cannot be checked.
    Broken,
}

impl Statement {
    /// The declaration in any statement that gives something a name or a value.
    pub fn declaration(&self) -> Option<&Declaration> {
        match self {
            Self::Declaration(declaration)
            | Self::Definition(declaration)
            | Self::Equation(declaration)
            | Self::Start(declaration) => Some(declaration),
            _ => None,
        }
    }
}

/// A statement, with where it was written.
#[derive(Clone, Debug)]
pub struct Line {
    pub statement: Statement,
    /// What follows `where`.
    pub condition: Option<Rc<Expression>>,
    /// The first and the last line of the text that it occupies.
    pub extent: (usize, usize),
    /// The statement's source text, if it shares the lines of `extent` with other statements.
    pub shared_text: Option<Rc<str>>,
}
