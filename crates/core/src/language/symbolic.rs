//! An expression by itself, to be printed.

use super::expression;
use super::lexer::{Cursor, tokenise};
use super::syntax::Expression;

#[derive(Clone, Debug)]
pub struct Symbolic(pub(crate) Expression);

impl Symbolic {
    /// Its names are not looked up.
    pub fn parse(text: &str) -> Option<Self> {
        let ((tokens, None), vocabulary) = (tokenise(text, 1), Default::default()) else {
            return None;
        };
        tokens.first()?;
        let mut cursor = Cursor::new(&tokens, &vocabulary);
        expression::parse(&mut cursor)
            .ok()
            .filter(|_| cursor.peek().is_none())
            .map(Self)
    }
}
