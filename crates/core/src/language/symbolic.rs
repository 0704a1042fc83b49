//! An expression outside any model, to be printed.

use super::parser::parse_expression;
use super::syntax::Expression;

#[derive(Clone, Debug)]
pub struct Symbolic(pub(crate) Expression);

impl Symbolic {
    /// Parses one expression, without resolving its names.
    pub fn parse(text: &str) -> Option<Self> {
        parse_expression(text).map(Self)
    }
}
