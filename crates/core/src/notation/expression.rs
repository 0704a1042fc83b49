//! A pretty-printer for expressions, which uses operator precedence to write no needless brackets.

use crate::language::syntax::{Expression, Name, Term};
use crate::numerics::graph::{Binary, Unary};

/// Operator precedence, from the loosest to the tightest.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub enum Precedence {
    Or,
    And,
    Comparison,
    Sum,
    /// A Σ with its body. It may end a product, but no factor can follow it.
    Summation,
    Product,
    Negation,
    Power,
    #[default]
    Atom,
}

/// A printed expression, with what is needed to put it inside another.
#[derive(Clone, Debug, Default)]
pub struct Printed {
    pub text: String,
    pub precedence: Precedence,
    pub starts_with_digit: bool,
    pub starts_with_minus: bool,
    /// How deeply its calls and operations are nested. A run of terms counts as one level.
    pub depth: usize,
}

impl Printed {
    pub fn new(text: String, precedence: Precedence) -> Self {
        Self {
            text,
            precedence,
            ..Self::default()
        }
    }

    pub fn atom(text: String) -> Self {
        Self::new(text, Precedence::Atom)
    }
}

/// The printed terms of an expression so far. Each is used once.
struct Operands {
    printed: Vec<Printed>,
}

impl Operands {
    fn take(&mut self, index: usize) -> Printed {
        std::mem::take(&mut self.printed[index])
    }

    fn take_texts(&mut self, indexes: &[usize]) -> Vec<String> {
        indexes.iter().map(|&index| self.take(index).text).collect()
    }

    /// The [`Printed::depth`] of a term whose arguments have not been taken yet.
    fn depth_of(&self, term: &Term) -> usize {
        let depth = |index: usize| self.printed[index].depth;
        if let Term::Binary(Binary::Add | Binary::Sub, left, right) = *term {
            return depth(left).max(depth(right) + 1);
        }
        let deepest_argument = term.arguments().into_iter().map(depth).max();
        deepest_argument.map_or(0, |deepest| deepest + 1)
    }
}

/// The model language names each built-in function as its variant in lower case.
pub fn function_name(variant: &dyn std::fmt::Debug) -> String {
    format!("{variant:?}").to_ascii_lowercase()
}

/// An output language: plain text, LaTeX, MathML or a script.
pub trait Dialect {
    fn number(&self, value: f64) -> String;
    fn name(&self, name: &str) -> String;
    fn brackets(&self, inside: &str) -> String;
    /// The symbol for one of `+ - * /`. The symbol for `Sub` is also the sign of a negation.
    fn operator(&self, op: Binary, is_before_digit: bool) -> &'static str;
    /// A quotient that needs no brackets, if the dialect has one.
    fn fraction(&self, numerator: &str, denominator: &str) -> Option<String>;
    fn power(&self, base: &str, exponent: Printed) -> String;
    /// A call of a built-in function.
    fn call(&self, function: &str, arguments: &[String]) -> String;
    /// `if(test, yes, no)`.
    fn conditional(&self, arguments: [String; 3]) -> String;

    /// A comparison, `and`, `or`, a comma, a semicolon or an ellipsis, with the space around it.
    fn token(&self, token: &str) -> String {
        match token {
            "," => ", ".into(),
            _ => format!(" {token} "),
        }
    }

    /// A chain such as `a < x <= b`, which has one more side than it has signs.
    fn comparison(&self, signs: &[&str], sides: Vec<Printed>) -> String {
        let mut text = String::new();
        for (index, side) in sides.iter().enumerate() {
            text += &side.text;
            if let Some(sign) = signs.get(index) {
                text += &self.token(sign);
            }
        }
        text
    }

    /// A curve's days and values. By default, a long list shows only its first three and its last.
    fn points(
        &self,
        points: &[[String; 2]],
        _is_stepped: bool,
        _period: Option<&String>,
    ) -> String {
        let comma = self.token(",");
        let mut pairs: Vec<String> = points
            .iter()
            .map(|point| self.brackets(&point.join(&comma)))
            .collect();
        if pairs.len() > 4 {
            pairs.splice(3..pairs.len() - 1, [self.token("…")]);
        }
        pairs.join(&comma)
    }

    /// A curve that is read at some time.
    fn curve_at(&self, curve: String, time: &str) -> String {
        curve + &self.brackets(time)
    }

    /// A name with printed subscripts.
    fn element(&self, name: &str, subscripts: &[String]) -> String {
        format!("{name}[{}]", subscripts.join(", "))
    }

    /// A Σ. `range` has the indexes, and then any conditions on them.
    fn summation(&self, range: &[String], body: Printed) -> Printed {
        Printed::atom(format!("sum({}, {})", range.join(", "), body.text))
    }

    /// Lets a dialect replace a deeply nested part by a temporary variable.
    fn hoist_if_deep(&self, part: Printed) -> Printed {
        part
    }

    /// A name with its subscripts, if it has any.
    fn subscripted(&self, name: &Name) -> String {
        if name.subscripts.is_empty() {
            return self.name(&name.text);
        }
        let subscripts: Vec<String> = name
            .subscripts
            .iter()
            .map(|subscript| self.print(subscript).text)
            .collect();
        self.element(&name.text, &subscripts)
    }

    /// A part's text, in brackets if it is looser than `required` or starts with a minus sign.
    fn operand(&self, part: Printed, required: Precedence) -> String {
        if part.precedence < required || part.starts_with_minus {
            self.brackets(&part.text)
        } else {
            part.text
        }
    }

    fn print(&self, expression: &Expression) -> Printed {
        let mut operands = Operands {
            printed: Vec::with_capacity(expression.terms.len()),
        };
        for (term, _) in &expression.terms {
            let depth = operands.depth_of(term);
            let part = print_term(self, expression, term, &mut operands);
            operands
                .printed
                .push(self.hoist_if_deep(Printed { depth, ..part }));
        }
        operands.printed.pop().unwrap_or_default()
    }
}

/// Prints one term of `expression`, whose arguments are among `operands`.
fn print_term(
    dialect: &(impl Dialect + ?Sized),
    expression: &Expression,
    term: &Term,
    operands: &mut Operands,
) -> Printed {
    match *term {
        Term::Number(value) => Printed {
            starts_with_digit: true,
            ..Printed::atom(dialect.number(value))
        },
        Term::Name(ref name) => Printed::atom(dialect.name(name)),
        Term::Element(ref name) => Printed::atom(dialect.subscripted(name)),
        Term::Initial(ref name) => {
            Printed::atom(dialect.subscripted(name) + &dialect.brackets(&dialect.number(0.0)))
        }
        Term::Unary(Unary::Neg, argument) => print_negation(dialect, operands.take(argument)),
        Term::Unary(op, argument) => {
            Printed::atom(dialect.call(&function_name(&op), &operands.take_texts(&[argument])))
        }
        Term::Binary(op @ (Binary::Min | Binary::Max), left, right) => {
            Printed::atom(dialect.call(&function_name(&op), &operands.take_texts(&[left, right])))
        }
        Term::Binary(op, left, right) => {
            print_arithmetic(dialect, op, operands.take(left), operands.take(right))
        }
        Term::Composite(function, ref arguments) => {
            Printed::atom(dialect.call(&function_name(&function), &operands.take_texts(arguments)))
        }
        Term::Call(ref name, ref arguments) => {
            let arguments = operands.take_texts(arguments).join(&dialect.token(","));
            Printed::atom(dialect.name(name) + &dialect.brackets(&arguments))
        }
        Term::Compare(ref signs, ref sides) => {
            let sides = sides.iter().map(|&side| operands.take(side)).collect();
            Printed::new(dialect.comparison(signs, sides), Precedence::Comparison)
        }
        Term::And(left, right) | Term::Or(left, right) => {
            let (keyword, precedence) = match term {
                Term::And(..) => ("and", Precedence::And),
                _ => ("or", Precedence::Or),
            };
            let left = dialect.operand(operands.take(left), precedence);
            let right = dialect.operand(operands.take(right), precedence);
            Printed::new(left + &dialect.token(keyword) + &right, precedence)
        }
        Term::If(arguments) => {
            Printed::atom(dialect.conditional(arguments.map(|index| operands.take(index).text)))
        }
        Term::Sum(ref indexes, ref body) => {
            let range: Vec<String> = indexes
                .iter()
                .map(|index| dialect.name(&index.text))
                .collect();
            dialect.summation(&range, dialect.print(body))
        }
        Term::Points {
            is_stepped,
            ref all,
        } => {
            let repeats = !matches!(expression.terms[all[0]], (Term::Number(0.0), _));
            let texts = operands.take_texts(all);
            let period = repeats.then_some(&texts[0]);
            let (points, _) = texts[1..].as_chunks();
            Printed::atom(dialect.points(points, is_stepped, period))
        }
        Term::At(curve, time) => {
            Printed::atom(dialect.curve_at(operands.take(curve).text, &operands.take(time).text))
        }
        Term::Table(_) => Printed::atom(dialect.token("…")),
    }
}

fn print_negation(dialect: &(impl Dialect + ?Sized), argument: Printed) -> Printed {
    let minus = dialect.operator(Binary::Sub, false).trim();
    let argument = dialect.operand(argument, Precedence::Power);
    Printed {
        starts_with_minus: true,
        ..Printed::new(format!("{minus}{argument}"), Precedence::Negation)
    }
}

/// Prints a binary operation whose operator is one of `+ - * / ^`.
fn print_arithmetic(
    dialect: &(impl Dialect + ?Sized),
    op: Binary,
    left: Printed,
    right: Printed,
) -> Printed {
    if op == Binary::Pow {
        let starts_with_digit = left.starts_with_digit;
        let base = dialect.operand(left, Precedence::Atom);
        return Printed {
            starts_with_digit,
            ..Printed::new(dialect.power(&base, right), Precedence::Power)
        };
    }
    if op == Binary::Div
        && let Some(fraction) = dialect.fraction(&left.text, &right.text)
    {
        // Like a digit, a fraction needs a visible multiplication sign before it.
        return Printed {
            starts_with_digit: true,
            ..Printed::new(fraction, Precedence::Power)
        };
    }
    print_infix(dialect, op, left, right)
}

/// A left-associative operator between its operands.
fn print_infix(
    dialect: &(impl Dialect + ?Sized),
    op: Binary,
    left: Printed,
    right: Printed,
) -> Printed {
    let (precedence, mut required_on_right) = match op {
        Binary::Add | Binary::Sub => (Precedence::Sum, Precedence::Summation),
        _ => (Precedence::Product, Precedence::Negation),
    };
    let is_before_digit = right.starts_with_digit && right.precedence >= required_on_right;

    let mut joined = if left.precedence < precedence {
        Printed::atom(dialect.brackets(&left.text))
    } else {
        left
    };
    joined.precedence = precedence;
    if op == Binary::Mul && right.precedence == Precedence::Summation {
        required_on_right = Precedence::Summation;
        joined.precedence = Precedence::Summation;
    }
    joined.text += dialect.operator(op, is_before_digit);
    joined.text += &dialect.operand(right, required_on_right);
    joined
}
