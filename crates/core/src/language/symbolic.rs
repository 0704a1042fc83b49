//! An expression outside any model, to be printed.

use super::parser::parse_expression;
use super::syntax::{Expression, Term};
use crate::numerics::graph::Unary;

#[derive(Clone, Debug)]
pub struct Symbolic(pub(crate) Expression);

impl Symbolic {
    /// Parses one expression, without resolving its names.
    pub fn parse(text: &str) -> Option<Self> {
        parse_expression(text).map(Self)
    }

    /// What follows its minus sign, if the whole of it is negated.
    pub fn without_minus(&self) -> Option<Self> {
        let Self(expression) = self;
        let mut inner = expression.clone();
        let (outermost, _) = inner.terms.pop()?;
        matches!(outermost, Term::Unary(Unary::Neg, _)).then_some(Self(inner))
    }
}
