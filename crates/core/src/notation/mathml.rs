//! Equations and formulas in MathML. Names hold only letters, digits and `_`, so none needs
//! escaping.

use super::equations::equations;
use super::expression::{Dialect, Precedence, Printed};
use super::typeset::{Scientific, conventional_name};
use crate::language::Symbolic;
use crate::language::symbol;
use crate::model::Model;
use crate::numerics::graph::Binary;
use denguelab_words::{decimal, tr};

const COMMA: &str = "<mo>,</mo>";

struct MathMl;

impl Dialect for MathMl {
    fn number(&self, value: f64) -> String {
        let number = Scientific::of(value);
        let significand = format!("<mn>{}</mn>", decimal(number.significand));
        let Some(exponent) = number.exponent else {
            return significand;
        };
        let exponent = exponent.replace('-', "−");
        format!("<mrow>{significand}<mo>×</mo><msup><mn>10</mn><mn>{exponent}</mn></msup></mrow>")
    }

    fn name(&self, name: &str) -> String {
        match symbol(name) {
            ("pi", _) => "<mi>π</mi>".into(),
            (letter, "") => format!("<mi>{letter}</mi>"),
            _ => self.element(name, &[]),
        }
    }

    fn element(&self, name: &str, subscripts: &[String]) -> String {
        let (letter, suffix) = symbol(name);
        let mut lowered = Vec::new();
        if !suffix.is_empty() {
            lowered.push(format!("<mtext>{}</mtext>", suffix.replace('_', ",")));
        }
        lowered.extend_from_slice(subscripts);
        let lowered = lowered.join(COMMA);
        format!("<msub><mi>{letter}</mi><mrow>{lowered}</mrow></msub>")
    }

    fn token(&self, token: &str) -> String {
        let sign = match token {
            ";" => return "<mo>,</mo><mspace width='1.5em'></mspace>".into(),
            "<" => "&lt;",
            ">" => "&gt;",
            "<=" => "≤",
            ">=" => "≥",
            "==" => "=",
            "!=" => "≠",
            "and" => "∧",
            "or" => "∨",
            other => other,
        };
        format!("<mo>{sign}</mo>")
    }

    fn summation(&self, range: &[String], body: Printed) -> Printed {
        let range = range.join(COMMA);
        let body = self.operand(body, Precedence::Summation);
        let text = format!("<msub><mo largeop='false'>∑</mo><mrow>{range}</mrow></msub>{body}");
        Printed::new(text, Precedence::Summation)
    }

    fn brackets(&self, inside: &str) -> String {
        let is_tall = inside.contains("<mfrac>");
        let open = format!("<mo stretchy='{is_tall}'>(</mo>");
        let close = format!("<mo stretchy='{is_tall}'>)</mo>");
        format!("<mrow>{open}{inside}{close}</mrow>")
    }

    fn operator(&self, op: Binary, is_before_digit: bool) -> &'static str {
        match op {
            Binary::Add => "<mo>+</mo>",
            Binary::Sub => "<mo>−</mo>",
            _ if is_before_digit => "<mo>⋅</mo>",
            // U+2062 is the invisible multiplication sign.
            _ => "<mo lspace='0.1em' rspace='0.1em'>&#x2062;</mo>",
        }
    }

    fn fraction(&self, numerator: &str, denominator: &str) -> Option<String> {
        Some(format!(
            "<mfrac><mrow>{numerator}</mrow><mrow>{denominator}</mrow></mfrac>"
        ))
    }

    fn power(&self, base: &str, exponent: Printed) -> String {
        format!("<msup>{base}<mrow>{}</mrow></msup>", exponent.text)
    }

    fn call(&self, function: &str, arguments: &[String]) -> String {
        let inside = arguments.join(COMMA);
        let name = match function {
            "sqrt" => return format!("<msqrt>{inside}</msqrt>"),
            "abs" => return format!("<mrow><mo>|</mo>{inside}<mo>|</mo></mrow>"),
            "floor" => return format!("<mrow><mo>⌊</mo>{inside}<mo>⌋</mo></mrow>"),
            "log10" => "<msub><mi>log</mi><mn>10</mn></msub>".into(),
            _ => format!("<mi>{}</mi>", conventional_name(function)),
        };
        format!("<mrow>{name}{}</mrow>", self.brackets(&inside))
    }

    fn conditional(&self, [test, yes, no]: [String; 3]) -> String {
        let row =
            |value: &str, case: &str| format!("<mtr><mtd>{value}</mtd><mtd>{case}</mtd></mtr>");
        let otherwise = format!("<mtext>{}</mtext>", tr!("otherwise"));
        let rows = row(&yes, &test) + &row(&no, &otherwise);
        format!("<mrow><mo>{{</mo><mtable>{rows}</mtable></mrow>")
    }
}

fn math_element(inside: &str) -> String {
    format!("<math displaystyle='true'><mrow>{inside}</mrow></math>")
}

/// Each equation's left side and its terms, as `math` elements between which a line may break.
pub fn mathml(model: &Model) -> Vec<(String, Vec<String>)> {
    let mut rows = Vec::new();
    for equation in equations(model, &MathMl) {
        let left = math_element(&format!("{}<mo>=</mo>", equation.left));
        let mut terms = Vec::new();
        for mut term in equation.terms {
            if !terms.is_empty() {
                // A sign at the start of an element would otherwise be spaced as a prefix.
                term = term.replacen("<mo>", "<mo form='infix'>", 1);
            }
            terms.push(math_element(&term));
        }
        rows.push((left, terms));
    }
    rows
}

impl Symbolic {
    /// What goes inside a `math` element.
    pub fn mathml(&self) -> String {
        let Self(expression) = self;
        MathMl.print(expression).text
    }
}
