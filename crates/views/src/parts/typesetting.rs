//! Mathematics that is written once, and set both on the page and in LaTeX.

use super::mathematics::math_element;
use denguelab_core::Symbolic;
use denguelab_core::notation::{latex_lines, latex_width};
use denguelab_document::format::number;
use denguelab_document::markup::escape;
use denguelab_document::{Block, latex};
use denguelab_words::tr;

/// The text of a manuscript, as a share of that of a standard article.
const MAX_LINE_WIDTH: f64 = 1.3;

/// Part of an equation, in both notations.
#[derive(Clone)]
pub struct Math {
    mathml: String,
    latex: String,
}

impl From<&Symbolic> for Math {
    fn from(formula: &Symbolic) -> Self {
        let unbroken = formula.latex();
        // No line can break under a root.
        let is_kept_whole = latex_width(&unbroken) < 0.9 || unbroken.starts_with(r"\sqrt");
        Self {
            mathml: formula.mathml(),
            latex: if is_kept_whole {
                unbroken
            } else {
                formula.breakable_latex()
            },
        }
    }
}

impl Math {
    pub fn new(mathml: &str, latex: &str) -> Self {
        Self {
            mathml: mathml.into(),
            latex: latex.into(),
        }
    }

    /// A name of the model's, or any short expression.
    pub fn of(text: &str) -> Self {
        Symbolic::parse(text).map_or_else(|| Self::words(text), |formula| (&formula).into())
    }

    pub fn words(text: &str) -> Self {
        Self::new(
            &format!("<mtext>{}</mtext>", escape(text)),
            &format!(r"\text{{{}}}", latex::text(text)),
        )
    }

    pub fn value(value: f64) -> Self {
        let text = number(value, 4);
        Self {
            mathml: format!("<mn>{}</mn>", escape(&text)),
            ..Self::words(&text)
        }
    }

    pub fn operator(sign: &str, command: &str) -> Self {
        Self::new(
            &format!("<mo form='infix'>{sign}</mo>"),
            &format!(" {command} "),
        )
    }

    pub fn then(&self, next: &Self) -> Self {
        Self::new(
            &format!("{}{}", self.mathml, next.mathml),
            &format!("{}{}", self.latex, next.latex),
        )
    }

    pub fn raised(&self, exponent: &Self) -> Self {
        Self::new(
            &format!(
                "<msup><mrow>{}</mrow><mrow>{}</mrow></msup>",
                self.mathml, exponent.mathml
            ),
            &format!("{{{}}}^{{{}}}", self.latex, exponent.latex),
        )
    }

    pub fn lowered(&self, subscript: &Self) -> Self {
        Self::new(
            &format!(
                "<msub><mrow>{}</mrow><mrow>{}</mrow></msub>",
                self.mathml, subscript.mathml
            ),
            &format!("{}_{{{}}}", self.latex, subscript.latex),
        )
    }

    pub fn over(&self, denominator: &Self) -> Self {
        Self::new(
            &format!(
                "<mfrac><mrow>{}</mrow><mrow>{}</mrow></mfrac>",
                self.mathml, denominator.mathml
            ),
            &format!(r"\frac{{{}}}{{{}}}", self.latex, denominator.latex),
        )
    }

    pub fn partial(&self) -> Self {
        Self::new("<mi mathvariant='normal'>∂</mi>", r"\partial ").then(self)
    }

    pub fn matrix(rows: &[Vec<Self>]) -> Self {
        let mut mathml = String::new();
        let mut latex = Vec::new();
        for row in rows {
            let cells: String = row
                .iter()
                .map(|cell| format!("<mtd>{}</mtd>", cell.mathml))
                .collect();
            mathml += &format!("<mtr>{cells}</mtr>");
            latex.push(
                row.iter()
                    .map(|cell| cell.latex.as_str())
                    .collect::<Vec<_>>()
                    .join(" & "),
            );
        }
        Self::new(
            &format!("<mtable class='matrix'>{mathml}</mtable>"),
            &format!(r"\begin{{pmatrix}} {} \end{{pmatrix}}", latex.join(r" \\ ")),
        )
    }

    /// As a share of the text of an article.
    pub fn width(&self) -> f64 {
        latex_width(&self.latex)
    }
}

/// Its parts, between which a line can break.
pub struct Equation {
    parts: Vec<Math>,
}

impl Equation {
    pub fn new(left: Math) -> Self {
        Self { parts: vec![left] }
    }

    /// A formula after a label such as (1).
    pub fn labelled(label: &str, formula: &Math) -> Self {
        Self::new(
            Math::words(label)
                .then(&Math::new("<mspace width='1em'/>", r"\quad "))
                .then(formula),
        )
    }

    #[must_use]
    pub fn equals(mut self, side: impl Into<Math>) -> Self {
        self.parts.push(Math::operator("=", "=").then(&side.into()));
        self
    }

    #[must_use]
    pub fn plus(mut self, term: &Math) -> Self {
        self.parts.push(Math::operator("+", "+").then(term));
        self
    }

    #[must_use]
    pub fn equals_sum(self, terms: &[Symbolic]) -> Self {
        let Some((first, rest)) = terms.split_first() else {
            return self.equals(Math::of("0"));
        };
        let mut equation = self.equals(first);
        for term in rest {
            match term.without_minus() {
                Some(size) => equation
                    .parts
                    .push(Math::operator("−", "-").then(&(&size).into())),
                None => equation = equation.plus(&term.into()),
            }
        }
        equation
    }

    /// Adds a formula if there is one, and then a value unless the formula is that number.
    #[must_use]
    pub fn evaluates(self, formula: Option<&Symbolic>, value: f64) -> Self {
        let Some(formula) = formula else {
            return self.approximates(value);
        };
        let is_number = !formula.to_string().contains(char::is_alphabetic);
        let equation = self.equals(formula);
        if is_number {
            equation
        } else {
            equation.approximates(value)
        }
    }

    fn approximates(mut self, value: f64) -> Self {
        self.parts
            .push(Math::operator("≈", r"\approx").then(&Math::value(value)));
        self
    }
}

pub enum Passage {
    Heading(&'static str),
    Text(String),
    Equations(Vec<Equation>),
}

/// The passages, with a button that copies them as LaTeX.
pub fn blocks(passages: &[Passage]) -> Vec<Block> {
    let mut blocks = Vec::new();
    for passage in passages {
        match passage {
            Passage::Heading(title) => blocks.push(Block::Markup(format!(
                "<h3 class='derivation'>{}</h3>",
                escape(title)
            ))),
            Passage::Text(text) => blocks.push(Block::Aside(text.clone())),
            Passage::Equations(equations) if equations.is_empty() => {}
            Passage::Equations(equations) => {
                let mut markup = String::new();
                for equation in equations {
                    let parts: String = equation
                        .parts
                        .iter()
                        .map(|part| math_element(&part.mathml))
                        .collect();
                    markup += &format!("<div class='formula'>{parts}</div>");
                }
                blocks.push(Block::Markup(format!(
                    "<div class='formulas derivation' tabindex='0'>{markup}</div>"
                )));
            }
        }
    }
    blocks.push(Block::Copy(tr!("Copy as LaTeX").into(), to_latex(passages)));
    blocks
}

/// A line that cannot be broken enough is made smaller.
fn latex_rows(equation: &Equation) -> Vec<String> {
    let whole: String = equation
        .parts
        .iter()
        .map(|part| part.latex.as_str())
        .collect();
    let row = |line: String| {
        if latex_width(&line) > MAX_LINE_WIDTH {
            format!(r"  &\resizebox{{0.95\linewidth}}{{!}}{{$\displaystyle {line}$}}")
        } else {
            format!("  &{line}")
        }
    };
    latex_lines(&whole).into_iter().map(row).collect()
}

/// It needs the packages amsmath and graphicx.
pub fn to_latex(passages: &[Passage]) -> String {
    let mut text = String::new();
    for passage in passages {
        match passage {
            Passage::Heading(title) => {
                text += &format!("\n\\subsection*{{{}}}\n", latex::text(title))
            }
            Passage::Text(words) => text += &format!("{}\n", latex::text(words)),
            Passage::Equations(equations) if equations.is_empty() => {}
            Passage::Equations(equations) => {
                let rows: Vec<String> = equations.iter().flat_map(latex_rows).collect();
                text += &format!(
                    "\\begin{{align*}}\n{}\n\\end{{align*}}\n",
                    rows.join(" \\\\\n")
                );
            }
        }
    }
    text
}
