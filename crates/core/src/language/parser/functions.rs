//! The table of built-in functions.

use crate::language::syntax::Composite;
use crate::numerics::graph::{Binary, Unary};

/// The arguments that a built-in function takes, and the operation that it stands for.
#[derive(Clone, Copy)]
pub enum Signature {
    Unary(Unary),
    Binary(Binary),
    /// Two or more arguments, folded from the left.
    Variadic(Binary),
    /// With the number of its arguments.
    Composite(Composite, usize),
    If,
    Sum,
}

pub struct BuiltIn {
    name: &'static str,
    pub signature: Signature,
    /// A correct call, for hints.
    pub example: &'static str,
}

const fn function(name: &'static str, signature: Signature, example: &'static str) -> BuiltIn {
    BuiltIn {
        name,
        signature,
        example,
    }
}

static BUILT_INS: [BuiltIn; 18] = [
    function("exp", Signature::Unary(Unary::Exp), "exp(x)"),
    function("log", Signature::Unary(Unary::Log), "log(x)"),
    function("ln", Signature::Unary(Unary::Log), "ln(x)"),
    function(
        "log10",
        Signature::Composite(Composite::Log10, 1),
        "log10(x)",
    ),
    function("sqrt", Signature::Unary(Unary::Sqrt), "sqrt(x)"),
    function("pow", Signature::Binary(Binary::Pow), "pow(x, y)"),
    function("sin", Signature::Unary(Unary::Sin), "sin(x)"),
    function("cos", Signature::Unary(Unary::Cos), "cos(x)"),
    function("tan", Signature::Composite(Composite::Tan, 1), "tan(x)"),
    function("atan", Signature::Unary(Unary::Atan), "atan(x)"),
    function("tanh", Signature::Unary(Unary::Tanh), "tanh(x)"),
    function("abs", Signature::Unary(Unary::Abs), "abs(x)"),
    function("floor", Signature::Unary(Unary::Floor), "floor(x)"),
    function(
        "mod",
        Signature::Composite(Composite::Mod, 2),
        "mod(t, 365)",
    ),
    function("min", Signature::Variadic(Binary::Min), "min(a, b)"),
    function("max", Signature::Variadic(Binary::Max), "max(a, b)"),
    function("if", Signature::If, "if(a < b, x, y)"),
    function("sum", Signature::Sum, "sum(k, I[k])"),
];

pub fn built_in(name: &str) -> Option<&'static BuiltIn> {
    BUILT_INS.iter().find(|function| function.name == name)
}

pub fn function_names() -> impl Iterator<Item = &'static str> {
    BUILT_INS.iter().map(|function| function.name)
}
