//! Parses the part of R that odin uses, by precedence climbing.

use super::lexer::{Kind, Token};
use crate::limits;
use crate::refusal::{Reason, Refusal};

/// The binary operators of each precedence, from the loosest.
const LEVELS: [&[&str]; 7] = [
    &["||", "|"],
    &["&&", "&"],
    &["<", "<=", ">", ">=", "==", "!="],
    &["+", "-"],
    &["*", "/"],
    &["%%", "%/%"],
    &[":"],
];
/// What `!` applies to.
const COMPARISON_LEVEL: usize = 2;

#[derive(Debug)]
pub enum Syntax<'f> {
    Number(f64),
    Name(&'f str),
    Text(&'f str),
    /// A subscript that is left empty.
    Blank,
    /// A function, `if`, or one of the operators `-`, `!` and `^`.
    Call(&'f str, Vec<Argument<'f>>),
    Element(&'f str, Vec<Argument<'f>>),
    /// Operators of one precedence, each with its right operand.
    Chain(Box<Syntax<'f>>, Vec<(&'f str, Syntax<'f>)>),
}

#[derive(Debug)]
pub struct Argument<'f> {
    pub name: Option<&'f str>,
    pub value: Syntax<'f>,
}

pub struct Statement<'f> {
    pub line: usize,
    pub last_line: usize,
    pub target: Syntax<'f>,
    /// `None` unless it is an assignment.
    pub value: Option<Syntax<'f>>,
}

fn call<'f>(function: &'f str, values: Vec<Syntax<'f>>) -> Syntax<'f> {
    let arguments = values
        .into_iter()
        .map(|value| Argument { name: None, value });
    Syntax::Call(function, arguments.collect())
}

/// The tokens inside the first `odin({ … })`, if the file is a script that has one.
pub fn model_block<'t, 'f>(tokens: &'t [Token<'f>]) -> Option<&'t [Token<'f>]> {
    let call = tokens
        .windows(2)
        .position(|pair| pair[0].text == "odin" && pair[1].text == "(")?;
    let rest = &tokens[call + 2..];
    let brace = rest.iter().position(|token| token.kind != Kind::LineEnd)?;
    let inside = (rest[brace].text == "{").then(|| &rest[brace + 1..])?;
    let mut depth = 1;
    let end = inside.iter().position(|token| {
        depth += isize::from(token.text == "{") - isize::from(token.text == "}");
        depth == 0
    })?;
    Some(&inside[..end])
}

pub fn parse<'f>(tokens: &[Token<'f>]) -> Result<Vec<Statement<'f>>, Refusal> {
    let mut parser = Parser {
        tokens,
        position: 0,
        open_brackets: 0,
        depth: 0,
    };
    let mut statements = Vec::new();
    loop {
        parser.skip_line_ends();
        let Some(first) = parser.peek() else {
            return Ok(statements);
        };
        if !parser.eat(";") {
            statements.push(parser.statement(first.line)?);
        }
    }
}

struct Parser<'t, 'f> {
    tokens: &'t [Token<'f>],
    position: usize,
    /// Inside round or square brackets, the end of a line means nothing.
    open_brackets: usize,
    depth: usize,
}

impl<'f> Parser<'_, 'f> {
    fn skip_line_ends(&mut self) {
        while self
            .tokens
            .get(self.position)
            .is_some_and(|token| token.kind == Kind::LineEnd)
        {
            self.position += 1;
        }
    }

    fn peek(&mut self) -> Option<Token<'f>> {
        if self.open_brackets > 0 {
            self.skip_line_ends();
        }
        self.tokens.get(self.position).copied()
    }

    fn eat_any(&mut self, wanted: &[&str]) -> Option<&'f str> {
        let token = self.peek().filter(|token| wanted.contains(&token.text))?;
        self.position += 1;
        Some(token.text)
    }

    fn eat(&mut self, wanted: &str) -> bool {
        self.eat_any(&[wanted]).is_some()
    }

    fn last_line(&self) -> usize {
        self.tokens[..self.position]
            .last()
            .map_or(1, |token| token.line)
    }

    fn expect(&mut self, wanted: &str) -> Result<(), Refusal> {
        let line = self.last_line();
        self.skip_line_ends();
        if self.eat(wanted) {
            Ok(())
        } else {
            Err(Reason::Malformed(wanted.into()).at(line))
        }
    }

    fn statement(&mut self, line: usize) -> Result<Statement<'f>, Refusal> {
        let target = self.expression(0)?;
        let value = match self.eat_any(&["<-", "=", "~"]) {
            Some("~") => return self.comparison_with_data(line),
            Some(_) => Some(self.expression(0)?),
            None => None,
        };
        match self.peek() {
            Some(next) if next.kind != Kind::LineEnd && next.text != ";" => {
                Err(Reason::Malformed(next.text.into()).at(next.line))
            }
            _ => Ok(Statement {
                line,
                last_line: self.last_line(),
                target,
                value,
            }),
        }
    }

    fn comparison_with_data(&mut self, line: usize) -> Result<Statement<'f>, Refusal> {
        self.expression(0)?;
        Ok(Statement {
            line,
            last_line: line,
            target: call("~", Vec::new()),
            value: None,
        })
    }

    fn expression(&mut self, level: usize) -> Result<Syntax<'f>, Refusal> {
        let Some(operators) = LEVELS.get(level) else {
            return self.operand();
        };
        let first = self.expression(level + 1)?;
        let mut rest = Vec::new();
        while let Some(operator) = self.eat_any(operators) {
            rest.push((operator, self.expression(level + 1)?));
        }
        Ok(if rest.is_empty() {
            first
        } else {
            Syntax::Chain(first.into(), rest)
        })
    }

    /// Every recursion goes through here.
    fn operand(&mut self) -> Result<Syntax<'f>, Refusal> {
        self.depth += 1;
        if self.depth > limits::DEPTH {
            return Err(Reason::TooDeep.at(self.last_line()));
        }
        self.skip_line_ends();
        let operand = match self.eat_any(&["-", "+", "!"]) {
            Some("+") => self.operand()?,
            Some("!") => call("!", vec![self.expression(COMPARISON_LEVEL)?]),
            Some(_) => call("-", vec![self.operand()?]),
            None => {
                let base = self.primary()?;
                match self.eat_any(&["^", "**"]) {
                    Some(_) => call("^", vec![base, self.operand()?]),
                    None => base,
                }
            }
        };
        self.depth -= 1;
        Ok(operand)
    }

    fn primary(&mut self) -> Result<Syntax<'f>, Refusal> {
        let Some(token) = self.peek() else {
            return Err(Reason::Malformed("↵".into()).at(self.last_line()));
        };
        self.position += 1;
        Ok(match (token.kind, token.text) {
            (Kind::Number(number), _) => Syntax::Number(number),
            (Kind::Text, text) => Syntax::Text(text.trim_matches(['"', '\''])),
            (Kind::Name, "if") => self.conditional()?,
            (Kind::Name, name) => match self.eat_any(&["(", "["]) {
                Some("(") => Syntax::Call(name, self.arguments(")")?),
                Some(_) => Syntax::Element(name, self.arguments("]")?),
                None => Syntax::Name(name),
            },
            (_, "(") => self.enclosed(self.open_brackets + 1, ")")?,
            (_, "{") => self.enclosed(0, "}")?,
            (_, other) => return Err(Reason::Malformed(other.into()).at(token.line)),
        })
    }

    fn enclosed(&mut self, open_brackets: usize, closing: &str) -> Result<Syntax<'f>, Refusal> {
        let outer = std::mem::replace(&mut self.open_brackets, open_brackets);
        let inside = self.expression(0)?;
        self.expect(closing)?;
        self.open_brackets = outer;
        Ok(inside)
    }

    fn conditional(&mut self) -> Result<Syntax<'f>, Refusal> {
        self.expect("(")?;
        let test = self.enclosed(self.open_brackets + 1, ")")?;
        let yes = self.expression(0)?;
        self.expect("else")?;
        Ok(call("if", vec![test, yes, self.expression(0)?]))
    }

    fn arguments(&mut self, closing: &str) -> Result<Vec<Argument<'f>>, Refusal> {
        self.open_brackets += 1;
        let mut arguments = Vec::new();
        loop {
            let next = self.peek();
            let is_named = self
                .tokens
                .get(self.position + 1)
                .is_some_and(|token| token.text == "=");
            let name = next.filter(|_| is_named).map(|token| token.text);
            if is_named {
                self.position += 2;
            }
            let value = match next {
                Some(token) if !is_named && [",", closing].contains(&token.text) => Syntax::Blank,
                _ => self.expression(0)?,
            };
            arguments.push(Argument { name, value });
            if !self.eat(",") {
                break;
            }
        }
        self.expect(closing)?;
        self.open_brackets -= 1;
        if closing == ")"
            && matches!(
                arguments[..],
                [Argument {
                    value: Syntax::Blank,
                    ..
                }]
            )
        {
            arguments.clear();
        }
        Ok(arguments)
    }
}
