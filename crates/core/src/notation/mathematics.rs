//! The differential equations in MathML and in LaTeX. Names hold only letters, digits and `_`, so none needs escaping.

use super::expression::{Binding, Dialect, Written};
use super::letters::latex_letters;
use super::symbols::symbol;
use super::{Outline, flows_of};
use crate::messages::rounded;
use crate::model::Model;
use crate::numerics::graph::Binary;
use denguelab_words::{decimal, tr};
use indexmap::IndexSet;
use std::cell::RefCell;

#[derive(Default)]
struct Latex {
    /// The names that LaTeX has no letters for. Each is set as a numbered X.
    unwritable: RefCell<IndexSet<String>>,
}

struct MathMl;

/// A number's digits, and its power of ten if it needs one.
fn scientific(value: f64) -> (String, Option<String>) {
    let text = rounded(value, 15);
    text.split_once('e').map_or((text.clone(), None), |(digits, power)| (digits.into(), Some(power.into())))
}

impl Dialect for Latex {
    fn number(&self, value: f64) -> String {
        match scientific(value) {
            (digits, Some(power)) => format!("{{{digits} \\times 10^{{{power}}}}}"),
            (digits, None) => digits,
        }
    }

    fn name(&self, name: &str) -> String {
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
            letters => Some(format!("\\mathrm{{{}}}", letters.iter().map(spaced).collect::<String>())),
        };
        match (word(letter), word(subscript)) {
            (Some(letter), _) if subscript.is_empty() => letter,
            (Some(letter), Some(subscript)) => format!("{letter}_{{{subscript}}}"),
            _ => format!("X_{{[{}]}}", self.unwritable.borrow_mut().insert_full(name.into()).0 + 1),
        }
    }

    fn brackets(&self, inside: &str) -> String {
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
            _ => format!("\\{}{}", function.replace("log", "ln"), self.brackets(&inside)),
        }
    }

    fn choice(&self, [a, b, x, y]: [String; 4]) -> String {
        self.brackets(&format!(
            "\\begin{{cases}} {x} & {a} < {b} \\\\ {y} & \\text{{{}}} \\end{{cases}}",
            tr!("otherwise")
        ))
    }
}

impl Dialect for MathMl {
    fn number(&self, value: f64) -> String {
        let (digits, power) = scientific(value);
        let digits = format!("<mn>{}</mn>", decimal(digits));
        let scaled = |power: String| {
            format!("<mrow>{digits}<mo>×</mo><msup><mn>10</mn><mn>{}</mn></msup></mrow>", power.replace('-', "−"))
        };
        power.map_or(digits.clone(), scaled)
    }

    fn name(&self, name: &str) -> String {
        match symbol(name) {
            ("pi", _) => "<mi>π</mi>".into(),
            (letter, "") => format!("<mi>{letter}</mi>"),
            (letter, subscript) => format!("<msub><mi>{letter}</mi><mtext>{subscript}</mtext></msub>"),
        }
    }

    fn brackets(&self, inside: &str) -> String {
        let stretches = inside.contains("<mfrac>");
        format!("<mrow><mo stretchy='{stretches}'>(</mo>{inside}<mo stretchy='{stretches}'>)</mo></mrow>")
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
        Some(format!("<mfrac><mrow>{above}</mrow><mrow>{below}</mrow></mfrac>"))
    }

    fn power(&self, base: &str, exponent: Written) -> String {
        format!("<msup>{base}<mrow>{}</mrow></msup>", exponent.text)
    }

    fn call(&self, function: &str, arguments: &[String]) -> String {
        let inside = arguments.join("<mo>,</mo>");
        match function {
            "sqrt" => format!("<msqrt>{inside}</msqrt>"),
            "abs" => format!("<mrow><mo>|</mo>{inside}<mo>|</mo></mrow>"),
            _ => format!("<mrow><mi>{}</mi>{}</mrow>", function.replace("log", "ln"), self.brackets(&inside)),
        }
    }

    fn choice(&self, [a, b, x, y]: [String; 4]) -> String {
        let row = |value: &str, case: &str| format!("<mtr><mtd>{value}</mtd><mtd>{case}</mtd></mtr>");
        let rows = row(&x, &format!("{a}<mo>&lt;</mo>{b}")) + &row(&y, &format!("<mtext>{}</mtext>", tr!("otherwise")));
        format!("<mrow><mo>{{</mo><mtable>{rows}</mtable></mrow>")
    }
}

/// Each equation's left side and its terms: the compartments, the tallies, then the definitions.
fn equations(model: &Model, dialect: &dyn Dialect) -> Vec<(String, Vec<String>)> {
    let (outline, d) = (Outline::of(model), dialect.name("d") + " ");
    let derivative = |state: usize| {
        let [above, below] = [&model.column(state).name, "t"].map(|name| d.clone() + &dialect.name(name));
        dialect.fraction(&above, &below).unwrap_or_default()
    };
    let term = |(place, (flow, leaves)): (usize, (usize, bool))| {
        let (rate, sign) = (dialect.write(&outline.flows[flow]), if leaves { Binary::Sub } else { Binary::Add });
        if place == 0 && !leaves {
            rate.text
        } else {
            dialect.operator(sign, false).to_owned() + &dialect.operand(rate, Binding::Product)
        }
    };
    let mut sides: Vec<Vec<String>> =
        (0..model.compartments.len()).map(|own| flows_of(model, own).enumerate().map(term).collect()).collect();
    sides.iter_mut().filter(|terms| terms.is_empty()).for_each(|terms| terms.push(dialect.number(0.0)));
    sides.extend(outline.tallies.iter().map(|rate| vec![dialect.write(rate).text]));
    let definitions =
        outline.definitions.iter().map(|(name, value)| (dialect.name(name), vec![dialect.write(value).text]));
    (0..).map(derivative).zip(sides).chain(definitions).collect()
}

/// An `aligned` environment, for the package amsmath.
pub fn latex(model: &Model) -> String {
    let dialect = Latex::default();
    let lines: Vec<String> = equations(model, &dialect)
        .iter()
        .map(|(left, terms)| format!("  {left} &= {}", terms.concat().trim()))
        .collect();
    let key: String = dialect
        .unwritable
        .take()
        .iter()
        .zip(1..)
        .map(|(name, number)| format!("% X_{{[{number}]}} = {name}\n"))
        .collect();
    format!("{key}\\begin{{aligned}}\n{}\n\\end{{aligned}}\n", lines.join(" \\\\\n"))
}

/// Each equation's left side and its terms, as `math` elements between which a line may break.
pub fn mathml(model: &Model) -> Vec<(String, Vec<String>)> {
    let element = |inside: &str| format!("<math displaystyle='true'><mrow>{inside}</mrow></math>");
    let term =
        |(place, term): (usize, &String)| element(&term.replacen("<mo>", "<mo form='infix'>", usize::from(place > 0)));
    let equation = |(left, terms): &(String, Vec<String>)| {
        (element(&format!("{left}<mo>=</mo>")), terms.iter().enumerate().map(term).collect())
    };
    equations(model, &MathMl).iter().map(equation).collect()
}
