//! Prints an expression in the model language or in R, with no needless brackets.

use crate::expression::{Expression, Operator, Term};
use crate::identifiers::Identifiers;

#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    Model,
    R,
}

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Conditional,
    Sum,
    Product,
    Power,
    Atom,
}

pub struct Printer {
    pub language: Language,
    pub identifiers: Identifiers,
    /// What stands for the time.
    pub time: String,
}

/// The shortest text that reads back as this number.
pub fn number(value: f64) -> String {
    if value.is_nan() {
        "(0/0)".into()
    } else if value.is_infinite() {
        format!("({}/0)", value.signum())
    } else if value == 0.0 {
        "0".into()
    } else if (1e-4..1e15).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

impl Printer {
    pub fn print(&self, expression: &Expression) -> String {
        self.operand(expression, Precedence::Conditional)
    }

    /// In brackets, unless it is a name, a number or a call.
    pub fn atom(&self, expression: &Expression) -> String {
        self.operand(expression, Precedence::Atom)
    }

    fn spelling(&self, in_model: &'static str, in_r: &'static str) -> &'static str {
        match self.language {
            Language::Model => in_model,
            Language::R => in_r,
        }
    }

    fn operand(&self, expression: &Expression, required: Precedence) -> String {
        let (text, precedence) = match expression.term() {
            Term::Number(value) if *value < 0.0 => (number(*value), Precedence::Sum),
            Term::Number(std::f64::consts::PI) if self.language == Language::Model => {
                ("pi".into(), Precedence::Atom)
            }
            Term::Number(value) => (number(*value), Precedence::Atom),
            Term::Name(name) => (self.identifiers.of(name).into(), Precedence::Atom),
            Term::Time => (self.time.clone(), Precedence::Atom),
            Term::Apply(operator, operands) => self.application(expression, *operator, operands),
        };
        if precedence < required {
            format!("({text})")
        } else {
            text
        }
    }

    fn joined(&self, operands: &[Expression], required: Precedence, separator: &str) -> String {
        let texts = operands
            .iter()
            .map(|operand| self.operand(operand, required));
        texts.collect::<Vec<String>>().join(separator)
    }

    fn application(
        &self,
        whole: &Expression,
        operator: Operator,
        operands: &[Expression],
    ) -> (String, Precedence) {
        match (operator, operands) {
            (Operator::Add, _) => (self.sum(operands), Precedence::Sum),
            (Operator::Negate, [operand]) => {
                let operand = self.operand(operand, Precedence::Product);
                (format!("-{operand}"), Precedence::Sum)
            }
            (Operator::Multiply, _) => {
                let text = self.joined(operands, Precedence::Product, self.spelling("*", " * "));
                (text, Precedence::Product)
            }
            (Operator::Divide, [numerator, denominator]) => {
                let text = self.operand(numerator, Precedence::Product)
                    + self.spelling("/", " / ")
                    + &self.operand(denominator, Precedence::Power);
                (text, Precedence::Product)
            }
            (Operator::Power, _) => (
                self.joined(operands, Precedence::Atom, "^"),
                Precedence::Power,
            ),
            (Operator::Function("mod"), _) if self.language == Language::R => (
                self.joined(operands, Precedence::Atom, " %% "),
                Precedence::Conditional,
            ),
            (Operator::Function(function), _) => {
                let arguments = self.joined(operands, Precedence::Conditional, ", ");
                (format!("{function}({arguments})"), Precedence::Atom)
            }
            (Operator::If, [test, yes, no]) => self.conditional(test, yes, no),
            _ => self.conditional(whole, &true.into(), &false.into()),
        }
    }

    fn sum(&self, terms: &[Expression]) -> String {
        let mut text = String::new();
        for term in terms {
            let printed = self.operand(term, Precedence::Sum);
            text += &match printed.strip_prefix('-') {
                _ if text.is_empty() => printed,
                Some(subtrahend) => format!(" - {subtrahend}"),
                None => format!(" + {printed}"),
            };
        }
        text
    }

    fn conditional(
        &self,
        test: &Expression,
        yes: &Expression,
        no: &Expression,
    ) -> (String, Precedence) {
        let test = self.test(test);
        let no = self.print(no);
        match self.language {
            Language::Model => (
                format!("if({test}, {}, {no})", self.print(yes)),
                Precedence::Atom,
            ),
            Language::R => {
                let yes = self.operand(yes, Precedence::Sum);
                (
                    format!("if ({test}) {yes} else {no}"),
                    Precedence::Conditional,
                )
            }
        }
    }

    fn test(&self, test: &Expression) -> String {
        match test.term() {
            Term::Apply(Operator::Compare(sign), sides) => {
                self.joined(sides, Precedence::Sum, &format!(" {sign} "))
            }
            Term::Apply(Operator::And, tests) => self.tests(tests, self.spelling(" and ", " && ")),
            Term::Apply(Operator::Or, tests) => self.tests(tests, self.spelling(" or ", " || ")),
            _ => format!("{} != 0", self.operand(test, Precedence::Sum)),
        }
    }

    fn tests(&self, tests: &[Expression], separator: &str) -> String {
        let texts = tests
            .iter()
            .map(|test| match test.operands_of(Operator::Or) {
                Some(_) => format!("({})", self.test(test)),
                None => self.test(test),
            });
        texts.collect::<Vec<String>>().join(separator)
    }
}
