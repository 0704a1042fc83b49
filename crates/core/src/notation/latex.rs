//! Equations and formulas in LaTeX.

use super::equations::{Equation, equations};
use super::expression::{Dialect, Precedence, Printed};
use super::letters::latex_letters;
use super::line_breaks::{self, LINE_WIDTH, MAX_UNBROKEN_WIDTH, width};
use super::typeset::{Scientific, conventional_name};
use crate::language::Symbolic;
use crate::language::symbol;
use crate::model::Model;
use crate::numerics::graph::Binary;
use denguelab_words::tr;
use indexmap::IndexSet;
use std::cell::RefCell;

/// The length in bytes from which a text is not measured: it fits no page, however it is broken.
const MAX_MEASURED_LENGTH: usize = 5000;
/// What separates the lines of one equation in an `aligned` environment.
const CONTINUATION: &str = " \\\\\n    &";

#[derive(Default)]
struct Latex {
    /// The names that LaTeX has no letters for. Each is set as an X with its number from 1.
    unwritable_names: RefCell<IndexSet<String>>,
    /// Whether wide fractions and brackets are written so that a line can break inside them.
    is_breakable: bool,
}

impl Latex {
    fn is_too_wide(&self, text: &str) -> bool {
        self.is_breakable && text.len() < MAX_MEASURED_LENGTH && width(text) > MAX_UNBROKEN_WIDTH
    }

    fn number_of_unwritable(&self, name: &str) -> usize {
        let (index, _) = self.unwritable_names.borrow_mut().insert_full(name.into());
        index + 1
    }

    /// Comment lines that say which name each numbered X stands for.
    fn legend(self) -> String {
        let names = self.unwritable_names.into_inner();
        let line = |(name, number): (&String, usize)| format!("% X_{{[{number}]}} = {name}\n");
        names.iter().zip(1..).map(line).collect()
    }
}

/// A single letter in italics, or a longer word upright; `None` if LaTeX lacks one of its letters.
fn typeset_word(word: &str) -> Option<String> {
    if word == "pi" {
        return Some("\\pi".into());
    }
    let letters = latex_letters(word)?;
    if let [only] = &letters[..]
        && word != "_"
    {
        return Some(only.clone());
    }
    let mut text = String::new();
    for letter in &letters {
        text += letter;
        // A space ends a command, so that it does not run into the next letter.
        if letter.starts_with('\\') && letter.ends_with(char::is_alphabetic) {
            text.push(' ');
        }
    }
    Some(format!("\\mathrm{{{text}}}"))
}

impl Dialect for Latex {
    fn number(&self, value: f64) -> String {
        let Scientific {
            significand,
            exponent,
        } = Scientific::of(value);
        match exponent {
            Some(exponent) => format!("{{{significand} \\times 10^{{{exponent}}}}}"),
            None => significand,
        }
    }

    fn name(&self, name: &str) -> String {
        self.element(name, &[])
    }

    fn element(&self, name: &str, subscripts: &[String]) -> String {
        let (stem, suffix) = symbol(name);
        let mut lowered = Vec::new();
        let base = match (typeset_word(stem), typeset_word(suffix)) {
            (Some(base), _) if suffix.is_empty() => base,
            (Some(base), Some(suffix)) => {
                lowered.push(suffix);
                base
            }
            _ => {
                lowered.push(format!("[{}]", self.number_of_unwritable(name)));
                "X".into()
            }
        };
        lowered.extend_from_slice(subscripts);
        if lowered.is_empty() {
            base
        } else {
            format!("{base}_{{{}}}", lowered.join(","))
        }
    }

    fn token(&self, token: &str) -> String {
        match token {
            "<=" => " \\le ".into(),
            ">=" => " \\ge ".into(),
            "==" => " = ".into(),
            "!=" => " \\ne ".into(),
            "and" => " \\land ".into(),
            "or" => " \\lor ".into(),
            "," => ",\\ ".into(),
            "…" => "\\ldots ".into(),
            ";" => ", \\qquad ".into(),
            _ => format!(" {token} "),
        }
    }

    fn summation(&self, range: &[String], body: Printed) -> Printed {
        let range = range.join(",\\,");
        let body = self.operand(body, Precedence::Summation);
        Printed::new(format!("\\sum_{{{range}}} {body}"), Precedence::Summation)
    }

    fn brackets(&self, inside: &str) -> String {
        // A line cannot break between `\left` and `\right`.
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

    /// A wide numerator is written as a factor after 1/denominator, where a line can break in it.
    fn fraction(&self, numerator: &str, denominator: &str) -> Option<String> {
        if !self.is_too_wide(numerator) {
            return Some(format!("\\frac{{{numerator}}}{{{denominator}}}"));
        }
        let factor = if line_breaks::is_sum(numerator) || numerator.starts_with('-') {
            self.brackets(numerator)
        } else {
            numerator.into()
        };
        let starts_with_digit = factor.starts_with(|first: char| first.is_ascii_digit());
        let times = self.operator(Binary::Mul, starts_with_digit);
        Some(format!("\\frac{{1}}{{{denominator}}}{times}{factor}"))
    }

    fn power(&self, base: &str, exponent: Printed) -> String {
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
            _ => format!(
                "\\{}{}",
                conventional_name(function),
                self.brackets(&inside)
            ),
        }
    }

    fn conditional(&self, [test, yes, no]: [String; 3]) -> String {
        let otherwise = tr!("otherwise");
        let cases = format!("{yes} & {test} \\\\ {no} & \\text{{{otherwise}}}");
        self.brackets(&format!("\\begin{{cases}} {cases} \\end{{cases}}"))
    }
}

/// An `aligned` environment, for the package amsmath, with lines that fit the page of an article.
pub fn latex(model: &Model) -> String {
    let dialect = Latex {
        is_breakable: true,
        ..Latex::default()
    };
    let rows = layout(&equations(model, &dialect)).join(" \\\\\n");
    let legend = dialect.legend();
    format!("{legend}\\begin{{aligned}}\n{rows}\n\\end{{aligned}}\n")
}

/// Aligns the equations at their equals signs or, if that leaves too little room, at the left.
fn layout(equations: &[Equation]) -> Vec<String> {
    let left_widths = equations.iter().map(|equation| width(&equation.left));
    let left_width = left_widths.fold(0.0, f64::max) + width("=");
    let fits_one_line = |equation: &Equation| left_width + width(&equation.right()) <= LINE_WIDTH;
    let aligns_at_equals = left_width < 0.2 * LINE_WIDTH || equations.iter().all(fits_one_line);

    let mut rows = Vec::new();
    for equation in equations {
        let left = &equation.left;
        let right = equation.right();
        rows.push(if aligns_at_equals {
            let lines = line_breaks::wrap(&right, LINE_WIDTH - left_width);
            format!("  {left} &= {}", lines.join(CONTINUATION))
        } else {
            let lines = line_breaks::wrap(&format!("{left} = {right}"), LINE_WIDTH);
            format!("  &{}", lines.join(CONTINUATION))
        });
    }
    rows
}

/// An equation broken into lines that fit the page of an article, as far as it can be.
pub fn latex_lines(equation: &str) -> Vec<String> {
    line_breaks::wrap(equation, LINE_WIDTH)
}

/// About how wide a formula is, as a share of the text of an article.
pub fn latex_width(formula: &str) -> f64 {
    width(formula) / LINE_WIDTH
}

impl Symbolic {
    pub fn latex(&self) -> String {
        let Self(expression) = self;
        Latex::default().print(expression).text
    }

    /// [`Self::latex`] in a form that [`latex_lines`] can break.
    pub fn breakable_latex(&self) -> String {
        let Self(expression) = self;
        Latex {
            is_breakable: true,
            ..Latex::default()
        }
        .print(expression)
        .text
    }
}
