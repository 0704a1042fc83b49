//! Parses an expression by recursive descent, with one method for each level of precedence.
//!
//! From the loosest to the tightest, the levels are `or`, `and`, comparisons, sums, products, signs
//! and powers. Factors that stand side by side are multiplied.

use super::cursor::{Cursor, ParseResult};
use super::functions::{BuiltIn, Signature, built_in};
use super::lexer::TokenKind;
use super::vocabulary::NameKind;
use crate::language::diagnostic::expected;
use crate::language::syntax::{COMPARISONS, Expression, Name, Term, is_reserved};
use crate::language::{Diagnostic, Problem};
use crate::limits;
use crate::model::Span;
use crate::numerics::graph::{Binary, Unary};

/// Parses an expression whose value is a number.
pub fn parse(cursor: &mut Cursor<'_>) -> ParseResult<Expression> {
    let mut parser = Parser::new(cursor, 0);
    let sum = parser.sum()?;
    parser.coerce_to_number(sum);
    Ok(parser.finish())
}

/// Parses an expression that is true or false.
pub fn parse_condition(cursor: &mut Cursor<'_>) -> ParseResult<Expression> {
    let mut parser = Parser::new(cursor, 0);
    parser.condition()?;
    Ok(parser.finish())
}

/// Parses `keyword` and its expression, if that keyword comes next.
pub fn parse_clause(cursor: &mut Cursor<'_>, keyword: &str) -> ParseResult<Option<Expression>> {
    if cursor.eat(keyword) {
        parse(cursor).map(Some)
    } else {
        Ok(None)
    }
}

/// Parses a name with any subscripts.
pub fn parse_name(cursor: &mut Cursor<'_>) -> ParseResult<Name> {
    let name = cursor.expect_name()?;
    Parser::new(cursor, 0).with_subscripts(name)
}

/// What a round bracket after a name holds.
#[derive(PartialEq, Eq)]
enum BracketRole {
    /// Another factor, as in `b (1 - x)`. This is also the role when there is no bracket.
    Factor,
    Arguments,
    /// The time at which a curve is read, as in `rain(t - 14)`.
    Time,
}

/// Each method for a rule of the grammar returns the index of the term that it parsed.
struct Parser<'a, 'b> {
    cursor: &'a mut Cursor<'b>,
    expression: Expression,
    depth: usize,
}

impl<'a, 'b> Parser<'a, 'b> {
    fn new(cursor: &'a mut Cursor<'b>, depth: usize) -> Self {
        let expression = Expression::empty(cursor.next_span());
        Self {
            cursor,
            expression,
            depth,
        }
    }

    fn finish(mut self) -> Expression {
        self.expression.span = self.cursor.span_from(self.expression.span);
        self.expression
    }

    /// Adds a term that runs from `start` to the token last consumed.
    fn push(&mut self, term: Term, start: Span) -> usize {
        self.expression.push(term, self.cursor.span_from(start))
    }

    fn push_binary(&mut self, operator: Binary, left: usize, right: usize, start: Span) -> usize {
        let left = self.coerce_to_number(left);
        let right = self.coerce_to_number(right);
        self.push(Term::Binary(operator, left, right), start)
    }

    /// A condition that is used as a number is 1 or 0.
    fn coerce_to_number(&mut self, index: usize) -> usize {
        if !self.expression.term(index).is_condition() {
            return index;
        }
        let span = self.expression.span_of(index);
        let one = self.push(Term::Number(1.0), span);
        let zero = self.push(Term::Number(0.0), span);
        self.push(Term::If([index, one, zero]), span)
    }

    fn require_condition(&self, index: usize) -> ParseResult<()> {
        if self.expression.term(index).is_condition() {
            Ok(())
        } else {
            Err(self.cursor.expected(expected::COMPARISON))
        }
    }

    fn condition(&mut self) -> ParseResult<usize> {
        let condition = self.disjunction()?;
        self.require_condition(condition)?;
        Ok(condition)
    }

    fn argument(&mut self) -> ParseResult<usize> {
        let argument = self.disjunction()?;
        Ok(self.coerce_to_number(argument))
    }

    /// A subscript or an argument of `sum`, which is stored as a separate expression.
    fn nested_expression(&mut self) -> ParseResult<Expression> {
        let mut parser = Parser::new(self.cursor, self.depth);
        parser.argument()?;
        Ok(parser.finish())
    }

    /// The loosest level, which may turn out to be a condition or a number.
    fn disjunction(&mut self) -> ParseResult<usize> {
        self.logical_chain("or", Term::Or, Self::conjunction)
    }

    fn conjunction(&mut self) -> ParseResult<usize> {
        self.logical_chain("and", Term::And, Self::comparison)
    }

    fn logical_chain(
        &mut self,
        keyword: &str,
        join: fn(usize, usize) -> Term,
        parse_operand: fn(&mut Self) -> ParseResult<usize>,
    ) -> ParseResult<usize> {
        let start = self.cursor.next_span();
        let mut left = parse_operand(self)?;
        while self.cursor.next_is(keyword) {
            self.require_condition(left)?;
            self.cursor.advance();
            let right = parse_operand(self)?;
            self.require_condition(right)?;
            left = self.push(join(left, right), start);
        }
        Ok(left)
    }

    fn comparison(&mut self) -> ParseResult<usize> {
        let start = self.cursor.next_span();
        let mut signs = Vec::new();
        let mut operands = vec![self.sum()?];
        while let Some(sign) = COMPARISONS.into_iter().find(|sign| self.cursor.eat(sign)) {
            signs.push(sign);
            operands.push(self.sum()?);
        }
        if signs.is_empty() {
            return Ok(operands[0]);
        }
        for operand in &mut operands {
            *operand = self.coerce_to_number(*operand);
        }
        Ok(self.push(Term::Compare(signs, operands), start))
    }

    fn sum(&mut self) -> ParseResult<usize> {
        let start = self.cursor.next_span();
        let mut left = self.product()?;
        loop {
            let operator = if self.cursor.eat("+") {
                Binary::Add
            } else if self.cursor.eat("-") {
                Binary::Sub
            } else {
                break;
            };
            let right = self.product()?;
            left = self.push_binary(operator, left, right, start);
        }
        // `1 000` and `x 2` are mistakes, and not products.
        if let Some(token) = self.cursor.peek()
            && token.is_number()
        {
            let problem = Problem::MissingOperator(token.source.clone());
            return Err(Diagnostic::new(token.span, problem));
        }
        Ok(left)
    }

    /// Whether a name or a bracket comes next, which multiplies what stands before it.
    fn next_is_implicit_factor(&self) -> bool {
        let Some(token) = self.cursor.peek() else {
            return false;
        };
        let starts_factor = token.is_word() || token.is_any(&["(", "["]);
        let ends_expression =
            token.is_any(self.cursor.terminators) || token.is_any(&["and", "or", "where"]);
        starts_factor && !ends_expression
    }

    fn error_at_next(&self, problem: Problem) -> Diagnostic {
        Diagnostic::new(self.cursor.next_span(), problem)
    }

    fn product(&mut self) -> ParseResult<usize> {
        let start = self.cursor.next_span();
        let mut left = self.unary()?;
        loop {
            let operator = if self.cursor.eat("/") {
                Binary::Div
            } else if self.cursor.eat("*") || self.next_is_implicit_factor() {
                Binary::Mul
            } else {
                return Ok(left);
            };
            let right = self.unary()?;
            if operator == Binary::Div && self.next_is_implicit_factor() {
                return Err(self.error_at_next(Problem::AmbiguousDivision));
            }
            left = self.push_binary(operator, left, right, start);
        }
    }

    /// A power with any signs before it. All recursion passes through here, so this counts the
    /// depth.
    fn unary(&mut self) -> ParseResult<usize> {
        if self.depth > limits::NESTING {
            return Err(self.error_at_next(Problem::NestedTooDeeply));
        }
        let start = self.cursor.next_span();
        self.depth += 1;
        let term = if self.cursor.eat("-") {
            let operand = self.unary()?;
            let operand = self.coerce_to_number(operand);
            self.push(Term::Unary(Unary::Neg, operand), start)
        } else if self.cursor.eat("+") {
            self.unary()?
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(term)
    }

    fn power(&mut self) -> ParseResult<usize> {
        let start = self.cursor.next_span();
        let e_is_euler = self.cursor.vocabulary.kind("e").is_none();
        if e_is_euler && self.cursor.eat_all(&["e", "^"]) {
            let exponent = self.exponent(true)?;
            return Ok(self.push(Term::Unary(Unary::Exp, exponent), start));
        }
        let base = self.primary()?;
        if !self.cursor.eat("^") {
            return Ok(base);
        }
        let exponent = self.exponent(false)?;
        Ok(self.push_binary(Binary::Pow, base, exponent, start))
    }

    /// `S^2 I` and `S^p I` are products of powers. Where the next factor could belong to the
    /// exponent, as in `e^-a b`, brackets are required.
    fn exponent(&mut self, base_is_e: bool) -> ParseResult<usize> {
        let first_token = self.cursor.peek().map(|token| &token.kind);
        let exponent = self.unary()?;
        let could_continue = match first_token {
            Some(TokenKind::Symbol("(" | "[")) => false,
            Some(TokenKind::Number(_)) => base_is_e,
            Some(TokenKind::Word) => base_is_e || self.cursor.next_is_adjacent(),
            _ => true,
        };
        if could_continue && self.next_is_implicit_factor() {
            return Err(self.error_at_next(Problem::AmbiguousExponent));
        }
        Ok(self.coerce_to_number(exponent))
    }

    /// A name, a call, a bracket or a number.
    fn primary(&mut self) -> ParseResult<usize> {
        let start = self.cursor.next_span();
        if let Some(name) = self.cursor.eat_name() {
            let term = self.name_or_call(name)?;
            return Ok(self.push(term, start));
        }
        for (opening, closing) in [("(", ")"), ("[", "]")] {
            if self.cursor.eat(opening) {
                let inside = self.disjunction()?;
                self.close_bracket(closing, start)?;
                return Ok(inside);
            }
        }
        let Some(&TokenKind::Number(number)) = self.cursor.peek().map(|token| &token.kind) else {
            return Err(self.cursor.expected(expected::OPERAND));
        };
        self.cursor.advance();
        Ok(self.push(Term::Number(number), start))
    }

    fn close_bracket(&mut self, closing: &str, opening: Span) -> ParseResult<()> {
        if self.cursor.eat(closing) {
            Ok(())
        } else {
            Err(Diagnostic::new(opening, Problem::UnclosedBracket))
        }
    }

    /// The list between the bracket just consumed and its `closing` one.
    fn bracketed_list<T>(
        &mut self,
        closing: &str,
        parse: fn(&mut Self) -> ParseResult<T>,
    ) -> ParseResult<Vec<T>> {
        let opening = self.cursor.previous_span();
        let mut list = vec![parse(self)?];
        while self.cursor.eat(",") {
            list.push(parse(self)?);
        }
        self.close_bracket(closing, opening)?;
        Ok(list)
    }

    fn with_subscripts(&mut self, mut name: Name) -> ParseResult<Name> {
        if self.cursor.eat("[") {
            name.subscripts = self.bracketed_list("]", Self::nested_expression)?;
        }
        name.span = self.cursor.span_from(name.span);
        Ok(name)
    }

    /// Whether a square bracket comes next that is a factor, as in `b [1 - x]`, and not subscripts.
    fn next_is_square_factor(&self, name: &str) -> bool {
        let vocabulary = self.cursor.vocabulary;
        let is_quantity = |word: &str| {
            let kind = vocabulary.kind(word);
            kind.is_some_and(|kind| kind != NameKind::BoundVariable)
        };
        if !self.cursor.next_is("[") || !is_quantity(name) || vocabulary.is_family(name) {
            return false;
        }
        let inside = self.cursor.peek_bracketed();
        inside.iter().any(|token| is_quantity(&token.source))
    }

    /// The role of the round bracket that comes next, after a name that is not a function.
    fn bracket_role(&self, name: &str) -> BracketRole {
        let inside = self.cursor.peek_bracketed();
        // A single factor would need no brackets.
        if inside.len() < 2 || inside.iter().any(|token| token.is(",")) {
            return BracketRole::Arguments;
        }
        let has_time = inside.iter().any(|token| token.is("t"));
        let is_adjacent = self.cursor.next_is_adjacent();
        match self.cursor.vocabulary.kind(name) {
            Some(NameKind::Curve) if has_time || is_adjacent => BracketRole::Time,
            Some(NameKind::Variable) if has_time => BracketRole::Arguments,
            None if is_adjacent && !is_reserved(name) => BracketRole::Arguments,
            _ => BracketRole::Factor,
        }
    }

    /// Parses what follows a name: subscripts, `(0)`, `(t)`, a delay, arguments, or nothing.
    fn name_or_call(&mut self, mut name: Name) -> ParseResult<Term> {
        let start = name.span;
        if !self.next_is_square_factor(&name.text) {
            name = self.with_subscripts(name)?;
        }
        if !self.cursor.next_is("(") {
            return Ok(name_term(name));
        }
        let has_subscripts = !name.subscripts.is_empty();
        let role = if self.cursor.vocabulary.kind(&name.text) == Some(NameKind::Function) {
            BracketRole::Arguments
        } else if let Some(function) = built_in(&name.text)
            && !has_subscripts
        {
            return self.built_in_call(function, name.text, start);
        } else if self.cursor.eat_all(&["(", "0", ")"]) {
            return Ok(Term::Initial(name));
        } else {
            self.bracket_role(&name.text)
        };
        match role {
            BracketRole::Factor => Ok(name_term(name)),
            _ if has_subscripts && self.cursor.eat_all(&["(", "t", ")"]) => Ok(name_term(name)),
            BracketRole::Time => {
                let curve = self.push(name_term(name), start);
                let time = self.primary()?;
                Ok(Term::At(curve, self.coerce_to_number(time)))
            }
            BracketRole::Arguments if has_subscripts => {
                Err(Diagnostic::new(name.span, Problem::Delay(name.text)))
            }
            BracketRole::Arguments => {
                self.cursor.advance();
                let arguments = self.bracketed_list(")", Self::argument)?;
                Ok(Term::Call(name.text, arguments))
            }
        }
    }

    /// Parses the call of a built-in function, from its opening bracket.
    fn built_in_call(
        &mut self,
        function: &BuiltIn,
        name: String,
        start: Span,
    ) -> ParseResult<Term> {
        self.cursor.advance();
        let outer_example = std::mem::replace(&mut self.cursor.example, function.example);
        let call = match function.signature {
            Signature::Sum => self.sum_arguments()?,
            signature => self.numeric_arguments(signature, start)?,
        };
        self.cursor.example = outer_example;
        let form = function.example;
        call.ok_or(Diagnostic::new(
            start,
            Problem::ArgumentCount { name, form },
        ))
    }

    /// `None` unless the arguments are one or more indexes and then a summand.
    fn sum_arguments(&mut self) -> ParseResult<Option<Term>> {
        let mut arguments = self.bracketed_list(")", Self::nested_expression)?;
        let summand = arguments.pop();
        let mut indexes = Vec::new();
        for argument in &arguments {
            let Some(index) = argument.as_name() else {
                return Ok(None);
            };
            indexes.push(Name::plain(index, argument.span));
        }
        if indexes.is_empty() {
            return Ok(None);
        }
        Ok(summand.map(|summand| Term::Sum(indexes, summand.into())))
    }

    /// `None` if the number of arguments does not suit the signature.
    fn numeric_arguments(
        &mut self,
        signature: Signature,
        start: Span,
    ) -> ParseResult<Option<Term>> {
        let mut arguments = Vec::new();
        if let Signature::If = signature {
            arguments.push(self.condition()?);
            if !self.cursor.eat(",") {
                return Ok(None);
            }
        }
        arguments.extend(self.bracketed_list(")", Self::argument)?);
        let call = match (signature, &arguments[..]) {
            (Signature::Unary(operator), &[operand]) => Term::Unary(operator, operand),
            (Signature::Binary(operator), &[left, right]) => Term::Binary(operator, left, right),
            (Signature::Variadic(operator), [first, middle @ .., last]) => {
                let mut left = *first;
                for &right in middle {
                    left = self.push(Term::Binary(operator, left, right), start);
                }
                Term::Binary(operator, left, *last)
            }
            (Signature::Composite(function, arity), _) if arguments.len() == arity => {
                Term::Composite(function, arguments)
            }
            (Signature::If, &[condition, then, otherwise]) => {
                Term::If([condition, then, otherwise])
            }
            _ => return Ok(None),
        };
        Ok(Some(call))
    }
}

fn name_term(name: Name) -> Term {
    if name.subscripts.is_empty() {
        Term::Name(name.text)
    } else {
        Term::Element(name)
    }
}
