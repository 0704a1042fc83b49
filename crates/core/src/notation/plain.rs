//! Expressions and equations in the syntax of the model language.

use super::equations::equations;
use super::expression::{Dialect, Precedence, Printed};
use crate::language::Symbolic;
use crate::model::Model;
use crate::numerics::graph::Binary;

pub struct Plain;

impl Dialect for Plain {
    fn number(&self, value: f64) -> String {
        if value == 0.0 || (1e-5..1e15).contains(&value) {
            value.to_string()
        } else {
            format!("{value:e}")
        }
    }

    fn name(&self, name: &str) -> String {
        name.into()
    }

    fn brackets(&self, inside: &str) -> String {
        format!("({inside})")
    }

    fn operator(&self, op: Binary, _: bool) -> &'static str {
        match op {
            Binary::Add => " + ",
            Binary::Sub => " - ",
            Binary::Mul => "*",
            _ => "/",
        }
    }

    fn fraction(&self, _: &str, _: &str) -> Option<String> {
        None
    }

    fn power(&self, base: &str, exponent: Printed) -> String {
        format!("{base}^{}", self.operand(exponent, Precedence::Atom))
    }

    fn call(&self, function: &str, arguments: &[String]) -> String {
        format!("{function}({})", arguments.join(", "))
    }

    fn conditional(&self, arguments: [String; 3]) -> String {
        self.call("if", &arguments)
    }
}

/// In the model language.
impl std::fmt::Display for Symbolic {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self(expression) = self;
        f.write_str(&Plain.print(expression).text)
    }
}

/// The equations and definitions that [`super::latex`] prints, as lines of text.
pub fn equations_as_text(model: &Model) -> String {
    equations(model, &Plain)
        .iter()
        .map(|equation| format!("{} = {}\n", equation.left, equation.right()))
        .collect()
}
