//! Reads an expression by recursive descent.

use super::lexer::{Cursor, Kind};
use super::slips::same_letters;
use super::syntax::{Expression, Name, Term};
use super::{Diagnostic, Problem};
use crate::limits;
use crate::model::Span;
use crate::numerics::graph::{Binary, Unary};
use denguelab_words::tr;

#[derive(Clone, Copy)]
enum Function {
    One(Unary),
    TwoOrMore(Binary),
    If,
}

const FUNCTIONS: [(&str, Function, &str); 9] = [
    ("exp", Function::One(Unary::Exp), "exp(x)"),
    ("log", Function::One(Unary::Log), "log(x)"),
    ("sqrt", Function::One(Unary::Sqrt), "sqrt(x)"),
    ("sin", Function::One(Unary::Sin), "sin(x)"),
    ("cos", Function::One(Unary::Cos), "cos(x)"),
    ("abs", Function::One(Unary::Abs), "abs(x)"),
    ("min", Function::TwoOrMore(Binary::Min), "min(a, b)"),
    ("max", Function::TwoOrMore(Binary::Max), "max(a, b)"),
    ("if", Function::If, "if(a < b, x, y)"),
];

pub fn parse(cursor: &mut Cursor<'_>) -> Result<Expression, Diagnostic> {
    let start = cursor.here();
    let mut parser = Parser { cursor, terms: Vec::new(), depth: 0 };
    parser.sum()?;
    Ok(Expression { span: start.to(parser.cursor.previous()), terms: parser.terms })
}

struct Parser<'a, 'b> {
    cursor: &'a mut Cursor<'b>,
    terms: Vec<(Term, Span)>,
    depth: usize,
}

/// The place of the term that was read.
type Parsed = Result<usize, Diagnostic>;

impl Parser<'_, '_> {
    fn push(&mut self, term: Term, start: Span) -> usize {
        self.terms.push((term, start.to(self.cursor.previous())));
        self.terms.len() - 1
    }

    fn sum(&mut self) -> Parsed {
        let sum = self.chain([("+", Binary::Add), ("-", Binary::Sub)], Self::product)?;
        match self.cursor.peek() {
            Some(token)
                if matches!(token.kind, Kind::Word | Kind::Number(_) | Kind::Symbol("("))
                    && !self.cursor.followers.contains(&token.source.as_str()) =>
            {
                Err(Diagnostic { span: token.span, problem: Problem::MissingOperator(token.source.clone()) })
            }
            _ => Ok(sum),
        }
    }

    fn product(&mut self) -> Parsed {
        self.chain([("*", Binary::Mul), ("/", Binary::Div)], Self::signed)
    }

    fn chain(&mut self, operators: [(&str, Binary); 2], operand: fn(&mut Self) -> Parsed) -> Parsed {
        let start = self.cursor.here();
        let mut left = operand(self)?;
        while let Some(&(_, op)) = operators.iter().find(|(symbol, _)| self.cursor.eat(symbol)) {
            let right = operand(self)?;
            left = self.push(Term::Binary(op, left, right), start);
        }
        Ok(left)
    }

    /// Every kind of nesting passes through here, so this is where it is counted.
    fn signed(&mut self) -> Parsed {
        let start = self.cursor.here();
        if self.depth > limits::NESTING {
            return Err(Diagnostic { span: start, problem: Problem::NestedTooDeeply });
        }
        self.depth += 1;
        let term = if self.cursor.eat("-") {
            let inner = self.signed()?;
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
        let base = self.atom()?;
        if !self.cursor.eat("^") {
            return Ok(base);
        }
        let exponent = self.signed()?;
        Ok(self.push(Term::Binary(Binary::Pow, base, exponent), start))
    }

    fn atom(&mut self) -> Parsed {
        let start = self.cursor.here();
        if let Some(name) = self.cursor.maybe_name() {
            return if self.cursor.eat("(") { self.call(name) } else { Ok(self.push(Term::Name(name.text), start)) };
        }
        if self.cursor.eat("(") {
            let inner = self.sum()?;
            self.close(start)?;
            return Ok(inner);
        }
        let Some(&Kind::Number(value)) = self.cursor.peek().map(|token| &token.kind) else {
            return Err(self.cursor.expected(tr!("a number, a name or a bracket")));
        };
        self.cursor.advance();
        Ok(self.push(Term::Number(value), start))
    }

    fn close(&mut self, opening: Span) -> Result<(), Diagnostic> {
        if self.cursor.eat(")") { Ok(()) } else { Err(Diagnostic { span: opening, problem: Problem::UnclosedBracket }) }
    }

    fn call(&mut self, name: Name) -> Parsed {
        let opening = self.cursor.previous();
        let Some(&(_, function, form)) = FUNCTIONS.iter().find(|entry| entry.0 == name.text) else {
            let suggestion = match name.text.as_str() {
                "ln" => Some("log".to_owned()),
                other => same_letters(other, FUNCTIONS.map(|entry| entry.0)),
            };
            return Err(Diagnostic {
                span: name.span,
                problem: Problem::UnknownFunction { name: name.text, suggestion },
            });
        };
        let outer_form = std::mem::replace(&mut self.cursor.form, form);
        let mut arguments = vec![self.sum()?];
        let mut comparison = "";
        if matches!(function, Function::If) {
            let found = ["<", "<=", ">", ">="].into_iter().find(|symbol| self.cursor.eat(symbol));
            comparison = found.ok_or_else(|| self.cursor.expected(tr!("`<`, `<=`, `>` or `>=`")))?;
            arguments.push(self.sum()?);
        }
        while self.cursor.eat(",") {
            arguments.push(self.sum()?);
        }
        self.close(opening)?;
        self.cursor.form = outer_form;

        match (function, &arguments[..]) {
            (Function::One(op), &[only]) => Ok(self.push(Term::Unary(op, only), name.span)),
            (Function::TwoOrMore(op), [first, rest @ ..]) if !rest.is_empty() => {
                Ok(rest.iter().fold(*first, |left, &right| self.push(Term::Binary(op, left, right), name.span)))
            }
            (Function::If, &[a, b, x, y]) => {
                let (left, right, yes, no) = match comparison {
                    "<" => (a, b, x, y),
                    ">" => (b, a, x, y),
                    ">=" => (a, b, y, x),
                    _ => (b, a, y, x),
                };
                Ok(self.push(Term::IfLess { left, right, yes, no }, name.span))
            }
            _ => Err(Diagnostic { span: name.span, problem: Problem::ArgumentCount { name: name.text, form } }),
        }
    }
}
