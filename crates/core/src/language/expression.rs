//! Reads an expression by recursive descent.

use super::lexer::{Cursor, Kind, Token};
use super::syntax::{COMPARISONS, Composite, Expression, Name, Term};
use super::vocabulary::Meaning;
use super::{Diagnostic, Problem};
use crate::limits;
use crate::model::Span;
use crate::numerics::graph::{Binary, Unary};
use denguelab_words::tr;

#[derive(Clone, Copy)]
enum Function {
    One(Unary),
    Two(Binary),
    TwoOrMore(Binary),
    /// With the number of its arguments.
    Composite(Composite, usize),
    If,
    Sum,
}

const FUNCTIONS: [(&str, Function, &str); 18] = [
    ("exp", Function::One(Unary::Exp), "exp(x)"),
    ("log", Function::One(Unary::Log), "log(x)"),
    ("ln", Function::One(Unary::Log), "ln(x)"),
    (
        "log10",
        Function::Composite(Composite::Log10, 1),
        "log10(x)",
    ),
    ("sqrt", Function::One(Unary::Sqrt), "sqrt(x)"),
    ("pow", Function::Two(Binary::Pow), "pow(x, y)"),
    ("sin", Function::One(Unary::Sin), "sin(x)"),
    ("cos", Function::One(Unary::Cos), "cos(x)"),
    ("tan", Function::Composite(Composite::Tan, 1), "tan(x)"),
    ("atan", Function::One(Unary::Atan), "atan(x)"),
    ("tanh", Function::One(Unary::Tanh), "tanh(x)"),
    ("abs", Function::One(Unary::Abs), "abs(x)"),
    ("floor", Function::One(Unary::Floor), "floor(x)"),
    ("mod", Function::Composite(Composite::Mod, 2), "mod(t, 365)"),
    ("min", Function::TwoOrMore(Binary::Min), "min(a, b)"),
    ("max", Function::TwoOrMore(Binary::Max), "max(a, b)"),
    ("if", Function::If, "if(a < b, x, y)"),
    ("sum", Function::Sum, "sum(k, I[k])"),
];

pub fn function_names() -> impl Iterator<Item = &'static str> {
    FUNCTIONS.iter().map(|entry| entry.0)
}

pub fn parse(cursor: &mut Cursor<'_>) -> Result<Expression, Diagnostic> {
    Parser::whole(cursor, 0, |parser| {
        parser.sum().map(|sum| parser.as_number(sum))
    })
}

pub fn parse_test(cursor: &mut Cursor<'_>) -> Result<Expression, Diagnostic> {
    Parser::whole(cursor, 0, |parser| {
        parser.either().and_then(|test| parser.as_test(test))
    })
}

/// A name with any subscripts.
pub fn element(cursor: &mut Cursor<'_>) -> Result<Name, Diagnostic> {
    let name = cursor.name()?;
    Parser {
        cursor,
        terms: Vec::new(),
        depth: 0,
    }
    .subscripted(name)
}

#[derive(PartialEq, Eq)]
enum Bracket {
    Factor,
    Arguments,
    /// That at which a curve is read.
    Time,
}

struct Parser<'a, 'b> {
    cursor: &'a mut Cursor<'b>,
    terms: Vec<(Term, Span)>,
    depth: usize,
}

/// The place of the term that was read.
type Parsed = Result<usize, Diagnostic>;

impl<'a, 'b> Parser<'a, 'b> {
    fn whole(
        cursor: &'a mut Cursor<'b>,
        depth: usize,
        read: fn(&mut Self) -> Parsed,
    ) -> Result<Expression, Diagnostic> {
        let start = cursor.here();
        let mut parser = Parser {
            cursor,
            terms: Vec::new(),
            depth,
        };
        read(&mut parser)?;
        Ok(Expression {
            span: start.to(parser.cursor.previous()),
            terms: parser.terms,
        })
    }

    fn inner(&mut self) -> Result<Expression, Diagnostic> {
        Parser::whole(self.cursor, self.depth, |parser| {
            parser.either().map(|own| parser.as_number(own))
        })
    }

    /// A test that stands for a number is 1 or 0.
    fn as_number(&mut self, place: usize) -> usize {
        let (true, span) = (self.terms[place].0.is_test(), self.terms[place].1) else {
            return place;
        };
        let [yes, no] = [1.0, 0.0].map(|value| self.push(Term::Number(value), span));
        self.push(Term::If([place, yes, no]), span)
    }

    fn as_test(&self, place: usize) -> Parsed {
        if self.terms[place].0.is_test() {
            Ok(place)
        } else {
            Err(self.cursor.expected(tr!("`<`, `<=`, `>` or `>=`")))
        }
    }

    /// A test, or a number.
    fn either(&mut self) -> Parsed {
        self.tests("or", Term::Or, |parser| {
            parser.tests("and", Term::And, Self::comparison)
        })
    }

    fn tests(
        &mut self,
        word: &str,
        join: fn(usize, usize) -> Term,
        operand: fn(&mut Self) -> Parsed,
    ) -> Parsed {
        let start = self.cursor.here();
        let mut left = operand(self)?;
        while self.cursor.peek().is_some_and(|token| token.is(word)) {
            self.as_test(left)?;
            self.cursor.advance();
            let right = operand(self).and_then(|right| self.as_test(right))?;
            left = self.push(join(left, right), start);
        }
        Ok(left)
    }

    fn comparison(&mut self) -> Parsed {
        let start = self.cursor.here();
        let (mut signs, mut sides) = (Vec::new(), vec![self.sum()?]);
        while let Some(sign) = COMPARISONS.into_iter().find(|sign| self.cursor.eat(sign)) {
            signs.push(sign);
            sides.push(self.sum()?);
        }
        if signs.is_empty() {
            return Ok(sides[0]);
        }
        let sides = sides.into_iter().map(|side| self.as_number(side)).collect();
        Ok(self.push(Term::Compare(signs, sides), start))
    }

    fn operation(&mut self, op: Binary, left: usize, right: usize, start: Span) -> usize {
        let (left, right) = (self.as_number(left), self.as_number(right));
        self.push(Term::Binary(op, left, right), start)
    }

    fn push(&mut self, term: Term, start: Span) -> usize {
        self.terms.push((term, start.to(self.cursor.previous())));
        self.terms.len() - 1
    }

    fn sum(&mut self) -> Parsed {
        let start = self.cursor.here();
        let mut left = self.product()?;
        while let Some((_, op)) = [("+", Binary::Add), ("-", Binary::Sub)]
            .into_iter()
            .find(|(sign, _)| self.cursor.eat(sign))
        {
            let right = self.product()?;
            left = self.operation(op, left, right, start);
        }
        match self.cursor.peek() {
            // `1 000` and `x 2` are slips, and not products.
            Some(
                token @ Token {
                    kind: Kind::Number(_),
                    ..
                },
            ) => Err(Diagnostic {
                span: token.span,
                problem: Problem::MissingOperator(token.source.clone()),
            }),
            _ => Ok(left),
        }
    }

    /// Whether a name or a bracket comes next, which multiplies what stands before it.
    fn is_at_factor(&self) -> bool {
        let ends_expression = |token: &Token| {
            self.cursor
                .followers
                .iter()
                .chain(&["and", "or", "where"])
                .any(|word| token.is(word))
        };
        self.cursor.peek().is_some_and(|token| {
            matches!(token.kind, Kind::Word | Kind::Symbol("(" | "[")) && !ends_expression(token)
        })
    }

    fn product(&mut self) -> Parsed {
        let start = self.cursor.here();
        let mut left = self.signed()?;
        loop {
            let op = if self.cursor.eat("/") {
                Binary::Div
            } else if self.cursor.eat("*") || self.is_at_factor() {
                Binary::Mul
            } else {
                return Ok(left);
            };
            let right = self.signed()?;
            if op == Binary::Div && self.is_at_factor() {
                return Err(Diagnostic {
                    span: self.cursor.here(),
                    problem: Problem::AmbiguousDivision,
                });
            }
            left = self.operation(op, left, right, start);
        }
    }

    /// Every kind of nesting passes through here, so this is where it is counted.
    fn signed(&mut self) -> Parsed {
        let start = self.cursor.here();
        if self.depth > limits::NESTING {
            return Err(Diagnostic {
                span: start,
                problem: Problem::NestedTooDeeply,
            });
        }
        self.depth += 1;
        let term = if self.cursor.eat("-") {
            let inner = self.signed().map(|inner| self.as_number(inner))?;
            self.push(Term::Unary(Unary::Neg, inner), start)
        } else if self.cursor.eat("+") {
            self.signed()?
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(term)
    }

    fn power(&mut self) -> Parsed {
        let start = self.cursor.here();
        if self.cursor.vocabulary.meaning("e").is_none() && self.cursor.eat_all(&["e", "^"]) {
            let exponent = self.exponent(true)?;
            return Ok(self.push(Term::Unary(Unary::Exp, exponent), start));
        }
        let base = self.atom()?;
        if !self.cursor.eat("^") {
            return Ok(base);
        }
        let exponent = self.exponent(false)?;
        Ok(self.operation(Binary::Pow, base, exponent, start))
    }

    /// `S^2 I` and `S^p I` are products of powers. Where the next factor may belong to the exponent, brackets must say.
    fn exponent(&mut self, is_of_e: bool) -> Parsed {
        let first = self.cursor.peek().map(|token| &token.kind);
        let exponent = self.signed()?;
        let is_unclear = match first {
            Some(Kind::Symbol("(" | "[")) => false,
            Some(Kind::Number(_)) => is_of_e,
            Some(Kind::Word) => is_of_e || self.cursor.is_touching(),
            _ => true,
        };
        if is_unclear && self.is_at_factor() {
            return Err(Diagnostic {
                span: self.cursor.here(),
                problem: Problem::AmbiguousExponent,
            });
        }
        Ok(self.as_number(exponent))
    }

    fn atom(&mut self) -> Parsed {
        let start = self.cursor.here();
        if let Some(name) = self.cursor.maybe_name() {
            return self.named(name);
        }
        if let Some((_, closing)) = [("(", ")"), ("[", "]")]
            .into_iter()
            .find(|own| self.cursor.eat(own.0))
        {
            let inner = self.either()?;
            self.close(closing, start)?;
            return Ok(inner);
        }
        let Some(&Kind::Number(value)) = self.cursor.peek().map(|token| &token.kind) else {
            return Err(self.cursor.expected(tr!("a number, a name or a bracket")));
        };
        self.cursor.advance();
        Ok(self.push(Term::Number(value), start))
    }

    fn close(&mut self, closing: &str, opening: Span) -> Result<(), Diagnostic> {
        if self.cursor.eat(closing) {
            Ok(())
        } else {
            Err(Diagnostic {
                span: opening,
                problem: Problem::UnclosedBracket,
            })
        }
    }

    /// What stands between the bracket just read and its end.
    fn list<T>(
        &mut self,
        closing: &str,
        item: fn(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<Vec<T>, Diagnostic> {
        let opening = self.cursor.previous();
        let mut items = vec![item(self)?];
        while self.cursor.eat(",") {
            items.push(item(self)?);
        }
        self.close(closing, opening).map(|()| items)
    }

    fn subscripted(&mut self, name: Name) -> Result<Name, Diagnostic> {
        let subscripts = if self.cursor.eat("[") {
            self.list("]", Self::inner)?
        } else {
            Vec::new()
        };
        Ok(Name {
            subscripts,
            span: name.span.to(self.cursor.previous()),
            ..name
        })
    }

    /// Whether the square bracket that comes next holds quantities, as in `b [1 - x]`, and not subscripts.
    fn is_at_square_factor(&self, name: &str) -> bool {
        let vocabulary = self.cursor.vocabulary;
        let is_quantity = |name: &str| {
            vocabulary
                .meaning(name)
                .is_some_and(|meaning| meaning != Meaning::Placeholder)
        };
        self.cursor.peek().is_some_and(|next| next.is("["))
            && is_quantity(name)
            && !vocabulary.is_family(name)
            && self
                .cursor
                .bracketed()
                .iter()
                .any(|token| is_quantity(&token.source))
    }

    /// What the round bracket after a name that is no function stands for.
    fn bracket_after(&self, name: &Name) -> Bracket {
        let within = self.cursor.bracketed();
        let has_time = within.iter().any(|token| token.is("t"));
        let is_spaced = !self.cursor.is_touching();
        match self.cursor.vocabulary.meaning(&name.text) {
            // No one puts brackets round a single factor.
            _ if within.len() < 2 || within.iter().any(|token| token.is(",")) => Bracket::Arguments,
            Some(Meaning::Curve) if has_time || !is_spaced => Bracket::Time,
            Some(Meaning::Other) if has_time => Bracket::Arguments,
            None if !is_spaced && !["t", "pi"].contains(&name.text.as_str()) => Bracket::Arguments,
            _ => Bracket::Factor,
        }
    }

    fn named(&mut self, name: Name) -> Parsed {
        let start = name.span;
        let name = if self.is_at_square_factor(&name.text) {
            name
        } else {
            self.subscripted(name)?
        };
        let meaning = self.cursor.vocabulary.meaning(&name.text);
        let is_own = meaning == Some(Meaning::Function);
        let built_in = FUNCTIONS
            .iter()
            .find(|entry| entry.0 == name.text && !is_own && name.subscripts.is_empty());
        let bracket = match self.cursor.peek() {
            Some(next) if next.is("(") && (is_own || built_in.is_some()) => Bracket::Arguments,
            Some(next) if next.is("(") => self.bracket_after(&name),
            _ => Bracket::Factor,
        };
        let plain = |name: Name| {
            if name.subscripts.is_empty() {
                Term::Name(name.text)
            } else {
                Term::Element(name)
            }
        };
        let term = if built_in.is_none() && !is_own && self.cursor.eat_all(&["(", "0", ")"]) {
            Term::Initial(name)
        } else if bracket == Bracket::Factor
            || !name.subscripts.is_empty() && self.cursor.eat_all(&["(", "t", ")"])
        {
            plain(name)
        } else if bracket == Bracket::Time {
            let curve = self.push(plain(name), start);
            let time = self.atom()?;
            Term::At(curve, self.as_number(time))
        } else if !name.subscripts.is_empty() {
            return Err(Diagnostic {
                span: name.span,
                problem: Problem::Delay(name.text),
            });
        } else if let Some(&(_, function, form)) = built_in {
            self.cursor.advance();
            let outer_form = std::mem::replace(&mut self.cursor.form, form);
            let term = self.call(function, start)?;
            self.cursor.form = outer_form;
            term.ok_or(Diagnostic {
                span: start,
                problem: Problem::ArgumentCount {
                    name: name.text,
                    form,
                },
            })?
        } else {
            self.cursor.advance();
            Term::Call(name.text, self.arguments()?)
        };
        Ok(self.push(term, start))
    }

    fn arguments(&mut self) -> Result<Vec<usize>, Diagnostic> {
        self.list(")", |parser| {
            parser.either().map(|own| parser.as_number(own))
        })
    }

    /// `None` if the arguments do not suit the function.
    fn call(&mut self, function: Function, start: Span) -> Result<Option<Term>, Diagnostic> {
        let mut arguments = Vec::new();
        if let Function::Sum = function {
            let mut parts = self.list(")", Self::inner)?;
            let body = parts.pop().filter(|_| !parts.is_empty());
            let indexes = parts
                .iter()
                .map(|own| Some(Name::plain(own.as_name()?, own.span)))
                .collect::<Option<_>>();
            return Ok(indexes
                .zip(body)
                .map(|(indexes, body)| Term::Sum(indexes, body.into())));
        } else if let Function::If = function {
            arguments.push(self.either().and_then(|test| self.as_test(test))?);
            if !self.cursor.eat(",") {
                return Ok(None);
            }
        }
        arguments.extend(self.arguments()?);
        Ok(match (function, &arguments[..]) {
            (Function::One(op), &[only]) => Some(Term::Unary(op, only)),
            (Function::Two(op), &[a, b]) => Some(Term::Binary(op, a, b)),
            (Function::TwoOrMore(op), [first, middle @ .., last]) => {
                let left = middle.iter().fold(*first, |left, &right| {
                    self.push(Term::Binary(op, left, right), start)
                });
                Some(Term::Binary(op, left, *last))
            }
            (Function::Composite(own, count), all) => {
                (all.len() == count).then(|| Term::Composite(own, all.into()))
            }
            (Function::If, &[test, yes, no]) => Some(Term::If([test, yes, no])),
            _ => None,
        })
    }
}
