//! The differential equations in MathML and in LaTeX. Names hold only letters, digits and `_`, so none needs escaping.

use super::expression::{Binding, Dialect, Written};
use super::letters::latex_letters;
use super::line_breaks::{self, LINE_WIDTH, WIDEST_UNBROKEN, width};
use super::rows::equations;
use super::symbols::symbol;
use crate::language::Symbolic;
use crate::messages::rounded;
use crate::model::Model;
use crate::numerics::graph::Binary;
use denguelab_words::{decimal, tr};
use indexmap::IndexSet;
use std::cell::RefCell;

/// A longer text fits no page, however it is broken.
const LONGEST_MEASURED: usize = 5000;

#[derive(Default)]
struct Latex {
    /// The names that LaTeX has no letters for. Each is set as a numbered X.
    unwritable: RefCell<IndexSet<String>>,
    /// Whether wide fractions and brackets are written so that a line can break inside them.
    is_breakable: bool,
}

struct MathMl;

/// A number's digits, and its power of ten if it needs one.
fn scientific(value: f64) -> (String, Option<String>) {
    let text = rounded(value, 15);
    text.split_once('e')
        .map_or((text.clone(), None), |(digits, power)| {
            (digits.into(), Some(power.into()))
        })
}

fn printed(function: &str) -> &str {
    match function {
        "log" => "ln",
        "atan" => "arctan",
        other => other,
    }
}

/// A sum takes in every factor after it, so it gets brackets in a product.
fn summed(text: String) -> Written {
    Written {
        text,
        binding: Binding::Summation,
        ..Written::default()
    }
}

impl Latex {
    fn is_too_wide(&self, text: &str) -> bool {
        self.is_breakable && text.len() < LONGEST_MEASURED && width(text) > WIDEST_UNBROKEN
    }
}

impl Dialect for Latex {
    fn number(&self, value: f64) -> String {
        match scientific(value) {
            (digits, Some(power)) => format!("{{{digits} \\times 10^{{{power}}}}}"),
            (digits, None) => digits,
        }
    }

    fn name(&self, name: &str) -> String {
        self.element(name, &[])
    }

    fn element(&self, name: &str, subscripts: &[String]) -> String {
        let (letter, subscript) = symbol(name);
        // A space ends a command, so that it does not run into the next letter.
        let spaced = |letter: &String| {
            if letter.starts_with('\\') && letter.ends_with(char::is_alphabetic) {
                format!("{letter} ")
            } else {
                letter.clone()
            }
        };
        let word = |word: &str| match &latex_letters(word)?[..] {
            _ if word == "pi" => Some("\\pi".into()),
            [only] if word != "_" => Some(only.clone()),
            letters => Some(format!(
                "\\mathrm{{{}}}",
                letters.iter().map(spaced).collect::<String>()
            )),
        };
        let (letter, first) = match (word(letter), word(subscript)) {
            (Some(letter), _) if subscript.is_empty() => (letter, None),
            (Some(letter), Some(subscript)) => (letter, Some(subscript)),
            _ => (
                "X".into(),
                Some(format!(
                    "[{}]",
                    self.unwritable.borrow_mut().insert_full(name.into()).0 + 1
                )),
            ),
        };
        let lowered = [first.as_slice(), subscripts].concat().join(",");
        if lowered.is_empty() {
            letter
        } else {
            format!("{letter}_{{{lowered}}}")
        }
    }

    fn word(&self, word: &str) -> String {
        match word {
            "<=" => " \\le ".into(),
            ">=" => " \\ge ".into(),
            "==" => " = ".into(),
            "!=" => " \\ne ".into(),
            "and" => " \\land ".into(),
            "or" => " \\lor ".into(),
            "," => ",\\ ".into(),
            "…" => "\\ldots ".into(),
            ";" => ", \\qquad ".into(),
            _ => format!(" {word} "),
        }
    }

    fn sum(&self, under: &[String], body: Written) -> Written {
        summed(format!(
            "\\sum_{{{}}} {}",
            under.join(",\\,"),
            self.operand(body, Binding::Summation)
        ))
    }

    fn brackets(&self, inside: &str) -> String {
        if self.is_too_wide(inside) && !inside.starts_with("\\begin") {
            return format!("\\bigl({inside}\\bigr)");
        }
        format!("\\left({inside}\\right)")
    }

    fn operator(&self, op: Binary, is_before_digit: bool) -> &'static str {
        match op {
            Binary::Add => " + ",
            Binary::Sub => " - ",
            _ if is_before_digit => " \\cdot ",
            _ => "\\,",
        }
    }

    fn fraction(&self, above: &str, below: &str) -> Option<String> {
        if self.is_too_wide(above) {
            let factor = if line_breaks::is_sum(above) || above.starts_with('-') {
                self.brackets(above)
            } else {
                above.into()
            };
            let sign = self.operator(
                Binary::Mul,
                factor.starts_with(|first: char| first.is_ascii_digit()),
            );
            return Some(format!("\\frac{{1}}{{{below}}}{sign}{factor}"));
        }
        Some(format!("\\frac{{{above}}}{{{below}}}"))
    }

    fn power(&self, base: &str, exponent: Written) -> String {
        format!("{base}^{{{}}}", exponent.text)
    }

    fn call(&self, function: &str, arguments: &[String]) -> String {
        let inside = arguments.join(", ");
        match function {
            "sqrt" => format!("\\sqrt{{{inside}}}"),
            "abs" => format!("\\left|{inside}\\right|"),
            "floor" => format!("\\left\\lfloor {inside}\\right\\rfloor "),
            "mod" => format!("\\operatorname{{mod}}{}", self.brackets(&inside)),
            "log10" => format!("\\log_{{10}}{}", self.brackets(&inside)),
            _ => format!("\\{}{}", printed(function), self.brackets(&inside)),
        }
    }

    fn choice(&self, [test, x, y]: [String; 3]) -> String {
        self.brackets(&format!(
            "\\begin{{cases}} {x} & {test} \\\\ {y} & \\text{{{}}} \\end{{cases}}",
            tr!("otherwise")
        ))
    }
}

impl Dialect for MathMl {
    fn number(&self, value: f64) -> String {
        let (digits, power) = scientific(value);
        let digits = format!("<mn>{}</mn>", decimal(digits));
        let scaled = |power: String| {
            format!(
                "<mrow>{digits}<mo>×</mo><msup><mn>10</mn><mn>{}</mn></msup></mrow>",
                power.replace('-', "−")
            )
        };
        power.map_or(digits.clone(), scaled)
    }

    fn name(&self, name: &str) -> String {
        match symbol(name) {
            ("pi", _) => "<mi>π</mi>".into(),
            (letter, "") => format!("<mi>{letter}</mi>"),
            _ => self.element(name, &[]),
        }
    }

    fn element(&self, name: &str, subscripts: &[String]) -> String {
        let (letter, subscript) = symbol(name);
        let first = (!subscript.is_empty())
            .then(|| format!("<mtext>{}</mtext>", subscript.replace('_', ",")));
        format!(
            "<msub><mi>{letter}</mi><mrow>{}</mrow></msub>",
            [first.as_slice(), subscripts].concat().join("<mo>,</mo>")
        )
    }

    fn word(&self, word: &str) -> String {
        let signs = [
            ("<", "&lt;"),
            (">", "&gt;"),
            ("<=", "≤"),
            (">=", "≥"),
            ("==", "="),
            ("!=", "≠"),
            ("and", "∧"),
            ("or", "∨"),
        ];
        match signs.into_iter().find(|sign| sign.0 == word) {
            None if word == ";" => "<mo>,</mo><mspace width='1.5em'></mspace>".into(),
            sign => format!("<mo>{}</mo>", sign.map_or(word, |sign| sign.1)),
        }
    }

    fn sum(&self, under: &[String], body: Written) -> Written {
        let (under, body) = (
            under.join("<mo>,</mo>"),
            self.operand(body, Binding::Summation),
        );
        summed(format!(
            "<msub><mo largeop='false'>∑</mo><mrow>{under}</mrow></msub>{body}"
        ))
    }

    fn brackets(&self, inside: &str) -> String {
        let stretches = inside.contains("<mfrac>");
        format!(
            "<mrow><mo stretchy='{stretches}'>(</mo>{inside}<mo stretchy='{stretches}'>)</mo></mrow>"
        )
    }

    fn operator(&self, op: Binary, is_before_digit: bool) -> &'static str {
        match op {
            Binary::Add => "<mo>+</mo>",
            Binary::Sub => "<mo>−</mo>",
            _ if is_before_digit => "<mo>⋅</mo>",
            _ => "<mo lspace='0.1em' rspace='0.1em'>&#x2062;</mo>",
        }
    }

    fn fraction(&self, above: &str, below: &str) -> Option<String> {
        Some(format!(
            "<mfrac><mrow>{above}</mrow><mrow>{below}</mrow></mfrac>"
        ))
    }

    fn power(&self, base: &str, exponent: Written) -> String {
        format!("<msup>{base}<mrow>{}</mrow></msup>", exponent.text)
    }

    fn call(&self, function: &str, arguments: &[String]) -> String {
        let inside = arguments.join("<mo>,</mo>");
        match function {
            "sqrt" => format!("<msqrt>{inside}</msqrt>"),
            "abs" => format!("<mrow><mo>|</mo>{inside}<mo>|</mo></mrow>"),
            "floor" => format!("<mrow><mo>⌊</mo>{inside}<mo>⌋</mo></mrow>"),
            "log10" => format!(
                "<mrow><msub><mi>log</mi><mn>10</mn></msub>{}</mrow>",
                self.brackets(&inside)
            ),
            _ => format!(
                "<mrow><mi>{}</mi>{}</mrow>",
                printed(function),
                self.brackets(&inside)
            ),
        }
    }

    fn choice(&self, [test, x, y]: [String; 3]) -> String {
        let row =
            |value: &str, case: &str| format!("<mtr><mtd>{value}</mtd><mtd>{case}</mtd></mtr>");
        let rows = row(&x, &test) + &row(&y, &format!("<mtext>{}</mtext>", tr!("otherwise")));
        format!("<mrow><mo>{{</mo><mtable>{rows}</mtable></mrow>")
    }
}

/// An `aligned` environment, for the package amsmath, with lines that fit the page of an article.
pub fn latex(model: &Model) -> String {
    let dialect = Latex {
        is_breakable: true,
        ..Latex::default()
    };
    let rows: Vec<(String, String)> = equations(model, &dialect)
        .into_iter()
        .map(|(left, terms)| (left, terms.concat().trim().to_owned()))
        .collect();
    let left_width = rows.iter().map(|(left, _)| width(left)).fold(0.0, f64::max) + width("=");
    // A wide left side would leave too little room for every right side.
    let is_aligned = left_width < 0.2 * LINE_WIDTH
        || rows
            .iter()
            .all(|(_, right)| left_width + width(right) <= LINE_WIDTH);
    let line = |(left, right): &(String, String)| {
        if is_aligned {
            format!(
                "  {left} &= {}",
                line_breaks::lines(right, LINE_WIDTH - left_width).join(" \\\\\n    &")
            )
        } else {
            format!(
                "  &{}",
                line_breaks::lines(&format!("{left} = {right}"), LINE_WIDTH).join(" \\\\\n    &")
            )
        }
    };
    let lines: Vec<String> = rows.iter().map(line).collect();
    let key: String = dialect
        .unwritable
        .take()
        .iter()
        .zip(1..)
        .map(|(name, number)| format!("% X_{{[{number}]}} = {name}\n"))
        .collect();
    format!(
        "{key}\\begin{{aligned}}\n{}\n\\end{{aligned}}\n",
        lines.join(" \\\\\n")
    )
}

/// Each equation's left side and its terms, as `math` elements between which a line may break.
pub fn mathml(model: &Model) -> Vec<(String, Vec<String>)> {
    let element = |inside: &str| format!("<math displaystyle='true'><mrow>{inside}</mrow></math>");
    let term = |(place, term): (usize, &String)| {
        element(&term.replacen("<mo>", "<mo form='infix'>", usize::from(place > 0)))
    };
    let equation = |(left, terms): &(String, Vec<String>)| {
        (
            element(&format!("{left}<mo>=</mo>")),
            terms.iter().enumerate().map(term).collect(),
        )
    };
    equations(model, &MathMl).iter().map(equation).collect()
}

impl Symbolic {
    pub fn latex(&self) -> String {
        Latex::default().write(&self.0).text
    }

    /// What goes inside a `math` element.
    pub fn mathml(&self) -> String {
        MathMl.write(&self.0).text
    }
}
