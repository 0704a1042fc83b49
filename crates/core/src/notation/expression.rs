//! Writes an expression with no more brackets than it needs.

use crate::language::syntax::{Expression, Term};
use crate::numerics::graph::{Binary, Unary};

/// How tightly an expression holds together.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub enum Binding {
    Sum,
    Product,
    Sign,
    Power,
    #[default]
    Atom,
}

#[derive(Clone, Debug, Default)]
pub struct Written {
    pub text: String,
    pub binding: Binding,
    /// Whether it starts with a digit, or with a minus sign.
    pub starts_with_digit: bool,
    pub is_signed: bool,
    /// The most calls and operations that it has inside one another, not counting a run of terms.
    pub depth: usize,
}

pub trait Dialect {
    fn number(&self, value: f64) -> String;
    fn name(&self, name: &str) -> String;
    fn brackets(&self, inside: &str) -> String;
    /// With `Sub` it serves as a sign too.
    fn operator(&self, op: Binary, is_before_digit: bool) -> &'static str;
    /// A quotient that needs no brackets, if the dialect has one.
    fn fraction(&self, above: &str, below: &str) -> Option<String>;
    fn power(&self, base: &str, exponent: Written) -> String;
    fn call(&self, function: &str, arguments: &[String]) -> String;
    /// `if(a < b, x, y)`.
    fn choice(&self, arguments: [String; 4]) -> String;

    /// What stands for a part that is nested too deeply for the dialect.
    fn flattened(&self, part: Written) -> Written {
        part
    }

    /// In brackets unless it binds at least so tightly and has no sign.
    fn operand(&self, part: Written, least: Binding) -> String {
        if part.binding < least || part.is_signed { self.brackets(&part.text) } else { part.text }
    }

    fn write(&self, expression: &Expression) -> Written {
        let mut parts: Vec<Written> = Vec::with_capacity(expression.terms.len());
        for (term, _) in &expression.terms {
            let depth = match *term {
                Term::Number(_) | Term::Name(_) => 0,
                Term::Unary(_, a) => parts[a].depth + 1,
                Term::Binary(Binary::Add | Binary::Sub, a, b) => parts[a].depth.max(parts[b].depth + 1),
                Term::Binary(_, a, b) => parts[a].depth.max(parts[b].depth) + 1,
                Term::IfLess { left, right, yes, no } => {
                    [left, right, yes, no].iter().fold(0, |most, &own| parts[own].depth.max(most)) + 1
                }
            };
            let mut take = |place: usize| std::mem::take(&mut parts[place]);
            let atom = |text: String| Written { text, ..Written::default() };
            let part = match *term {
                Term::Number(value) => Written { starts_with_digit: true, ..atom(self.number(value)) },
                Term::Name(ref name) => atom(self.name(name)),
                Term::Unary(Unary::Neg, a) => {
                    let text = format!(
                        "{}{}",
                        self.operator(Binary::Sub, false).trim(),
                        self.operand(take(a), Binding::Power)
                    );
                    Written { text, binding: Binding::Sign, starts_with_digit: false, is_signed: true, depth }
                }
                Term::Unary(op, a) => atom(self.call(&format!("{op:?}").to_ascii_lowercase(), &[take(a).text])),
                Term::Binary(op @ (Binary::Min | Binary::Max), a, b) => {
                    atom(self.call(if op == Binary::Min { "min" } else { "max" }, &[take(a).text, take(b).text]))
                }
                Term::Binary(op, a, b) => self.join(op, take(a), take(b)),
                Term::IfLess { left, right, yes, no } => {
                    atom(self.choice([left, right, yes, no].map(|place| take(place).text)))
                }
            };
            parts.push(self.flattened(Written { depth, ..part }));
        }
        parts.pop().unwrap_or_default()
    }

    fn join(&self, op: Binary, mut left: Written, right: Written) -> Written {
        let power = |text: String, starts_with_digit: bool| Written {
            text,
            binding: Binding::Power,
            starts_with_digit,
            ..Written::default()
        };
        if op == Binary::Pow {
            let starts_with_digit = left.starts_with_digit;
            return power(self.power(&self.operand(left, Binding::Atom), right), starts_with_digit);
        } else if let Some(text) = (op == Binary::Div).then(|| self.fraction(&left.text, &right.text)).flatten() {
            return power(text, true);
        }
        let (binding, tighter) = match op {
            Binary::Add | Binary::Sub => (Binding::Sum, Binding::Product),
            _ => (Binding::Product, Binding::Sign),
        };
        if left.binding < binding {
            left = Written { text: self.brackets(&left.text), ..Written::default() };
        }
        left.text += self.operator(op, right.starts_with_digit && right.binding >= tighter);
        left.text += &self.operand(right, tighter);
        Written { binding, ..left }
    }
}
