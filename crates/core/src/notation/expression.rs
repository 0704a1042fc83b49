//! Writes an expression with no more brackets than it needs.

use crate::language::syntax::{Expression, Name, Term};
use crate::numerics::graph::{Binary, Unary};

/// How tightly an expression holds together.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub enum Binding {
    Or,
    And,
    Comparison,
    Sum,
    /// After a Σ. It may end a product, but nothing can follow it there.
    Summation,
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
    /// `if(test, x, y)`.
    fn choice(&self, arguments: [String; 3]) -> String;

    /// A comparison, `and`, `or` or a comma, with the space round it.
    fn word(&self, word: &str) -> String {
        if word == "," {
            ", ".into()
        } else {
            format!(" {word} ")
        }
    }

    fn comparison(&self, signs: &[&str], sides: Vec<Written>) -> String {
        let signs = signs
            .iter()
            .map(|sign| self.word(sign))
            .chain([String::new()]);
        sides
            .into_iter()
            .zip(signs)
            .map(|(side, sign)| side.text + &sign)
            .collect()
    }

    /// A curve's days and values. In print, a long list gives only its ends.
    fn points(
        &self,
        points: &[[String; 2]],
        _is_stepped: bool,
        _period: Option<&String>,
    ) -> String {
        let mut pairs: Vec<String> = points
            .iter()
            .map(|own| self.brackets(&own.join(&self.word(","))))
            .collect();
        if pairs.len() > 4 {
            pairs.splice(3..pairs.len() - 1, [self.word("…")]);
        }
        pairs.join(&self.word(","))
    }

    /// A curve that is read at some time.
    fn curve_at(&self, curve: String, time: &str) -> String {
        curve + &self.brackets(time)
    }

    /// A name with subscripts.
    fn element(&self, name: &str, subscripts: &[String]) -> String {
        format!("{name}[{}]", subscripts.join(", "))
    }

    /// `under` has the indexes, and then any conditions on them.
    fn sum(&self, under: &[String], body: Written) -> Written {
        Written {
            text: format!("sum({}, {})", under.join(", "), body.text),
            ..Written::default()
        }
    }

    fn subscripted(
        &self,
        Name {
            text, subscripts, ..
        }: &Name,
    ) -> String {
        let subscripts: Vec<String> = subscripts.iter().map(|own| self.write(own).text).collect();
        if subscripts.is_empty() {
            self.name(text)
        } else {
            self.element(text, &subscripts)
        }
    }

    /// What stands for a part that is nested too deeply for the dialect.
    fn flattened(&self, part: Written) -> Written {
        part
    }

    /// In brackets unless it binds at least so tightly and has no sign.
    fn operand(&self, part: Written, least: Binding) -> String {
        if part.binding < least || part.is_signed {
            self.brackets(&part.text)
        } else {
            part.text
        }
    }

    fn write(&self, expression: &Expression) -> Written {
        let mut parts: Vec<Written> = Vec::with_capacity(expression.terms.len());
        for (term, _) in &expression.terms {
            let depth = match *term {
                Term::Binary(Binary::Add | Binary::Sub, a, b) => {
                    parts[a].depth.max(parts[b].depth + 1)
                }
                _ => term
                    .arguments()
                    .into_iter()
                    .map(|own| parts[own].depth + 1)
                    .max()
                    .unwrap_or(0),
            };
            let mut take = |place: usize| std::mem::take(&mut parts[place]);
            let atom = |text: String| Written {
                text,
                ..Written::default()
            };
            let part = match *term {
                Term::Number(value) => Written {
                    starts_with_digit: true,
                    ..atom(self.number(value))
                },
                Term::Name(ref name) => atom(self.name(name)),
                Term::Unary(Unary::Neg, a) => {
                    let text = format!(
                        "{}{}",
                        self.operator(Binary::Sub, false).trim(),
                        self.operand(take(a), Binding::Power)
                    );
                    Written {
                        text,
                        binding: Binding::Sign,
                        starts_with_digit: false,
                        is_signed: true,
                        depth,
                    }
                }
                Term::Unary(op, a) => {
                    atom(self.call(&format!("{op:?}").to_ascii_lowercase(), &[take(a).text]))
                }
                Term::Binary(op @ (Binary::Min | Binary::Max), a, b) => atom(self.call(
                    if op == Binary::Min { "min" } else { "max" },
                    &[take(a).text, take(b).text],
                )),
                Term::Binary(op, a, b) => self.join(op, take(a), take(b)),
                Term::Composite(own, ref all) => {
                    let arguments: Vec<String> =
                        all.iter().map(|&place| take(place).text).collect();
                    atom(self.call(&format!("{own:?}").to_ascii_lowercase(), &arguments))
                }
                Term::Compare(ref signs, ref sides) => {
                    let text =
                        self.comparison(signs, sides.iter().map(|&place| take(place)).collect());
                    Written {
                        binding: Binding::Comparison,
                        ..atom(text)
                    }
                }
                Term::And(a, b) | Term::Or(a, b) => {
                    let (word, binding) = if matches!(term, Term::And(..)) {
                        ("and", Binding::And)
                    } else {
                        ("or", Binding::Or)
                    };
                    let [left, right] = [a, b].map(|place| self.operand(take(place), binding));
                    Written {
                        binding,
                        ..atom(left + &self.word(word) + &right)
                    }
                }
                Term::Points {
                    is_stepped,
                    ref all,
                } => {
                    let repeats = !matches!(expression.terms[all[0]].0, Term::Number(0.0));
                    let texts: Vec<String> = all.iter().map(|&place| take(place).text).collect();
                    atom(self.points(
                        texts[1..].as_chunks().0,
                        is_stepped,
                        repeats.then_some(&texts[0]),
                    ))
                }
                Term::At(curve, time) => atom(self.curve_at(take(curve).text, &take(time).text)),
                Term::Table(_) => atom(self.word("…")),
                Term::If(all) => atom(self.choice(all.map(|place| take(place).text))),
                Term::Initial(ref name) => {
                    atom(self.subscripted(name) + &self.brackets(&self.number(0.0)))
                }
                Term::Element(ref name) => atom(self.subscripted(name)),
                Term::Sum(ref indexes, ref body) => self.sum(
                    &indexes
                        .iter()
                        .map(|own| self.name(&own.text))
                        .collect::<Vec<_>>(),
                    self.write(body),
                ),
                Term::Call(ref name, ref all) => {
                    let arguments: Vec<String> =
                        all.iter().map(|&place| take(place).text).collect();
                    atom(self.name(name) + &self.brackets(&arguments.join(&self.word(","))))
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
            return power(
                self.power(&self.operand(left, Binding::Atom), right),
                starts_with_digit,
            );
        } else if let Some(text) = (op == Binary::Div)
            .then(|| self.fraction(&left.text, &right.text))
            .flatten()
        {
            return power(text, true);
        }
        let (binding, tighter) = match op {
            Binary::Add | Binary::Sub => (Binding::Sum, Binding::Summation),
            _ => (Binding::Product, Binding::Sign),
        };
        if left.binding < binding {
            left = Written {
                text: self.brackets(&left.text),
                ..Written::default()
            };
        }
        let ends_in_sum = op == Binary::Mul && right.binding == Binding::Summation;
        left.text += self.operator(op, right.starts_with_digit && right.binding >= tighter);
        left.text += &self.operand(
            right,
            if ends_in_sum {
                Binding::Summation
            } else {
                tighter
            },
        );
        Written {
            binding: if ends_in_sum {
                Binding::Summation
            } else {
                binding
            },
            ..left
        }
    }
}
