//! Parses the statements that give something a name and a value.

use super::cursor::{Cursor, ParseResult};
use super::expression::{self, parse_name};
use super::lexer::Token;
use crate::language::syntax::{Declaration, Expression, Name, Role, Statement};
use crate::language::{Diagnostic, Problem, curve};
use crate::model::YEAR;

/// Parses `dx/dt = …`, `x' = …`, `x(0) = …` or `a = …`.
pub fn parse_without_keyword(tokens: &[Token], cursor: &mut Cursor<'_>) -> ParseResult<Statement> {
    let left_side_has = |text: &str| {
        let mut left_side = tokens.iter().take_while(|token| !token.is("="));
        left_side.any(|token| token.is(text))
    };
    if left_side_has("dt") && left_side_has("/") {
        cursor.example = "dx/dt = a*y - r*x";
        let name = parse_derivative(tokens, cursor)?;
        return parse(Role::State, name, cursor).map(Statement::Equation);
    }
    cursor.example = "a = 0.3";
    let name = parse_name(cursor)?;
    if cursor.eat("'") {
        cursor.eat_all(&["(", "t", ")"]);
        parse(Role::State, name, cursor).map(Statement::Equation)
    } else if cursor.eat_all(&["(", "0", ")"]) {
        cursor.example = "x(0) = 0.01";
        parse(Role::State, name, cursor).map(Statement::Start)
    } else {
        parse(Role::Param, name, cursor).map(Statement::Definition)
    }
}

/// Parses `dx/dt`, `d x/dt` or `dx(t)/dt`, and returns the `x`.
fn parse_derivative(tokens: &[Token], cursor: &mut Cursor<'_>) -> ParseResult<Name> {
    let has_separate_d = tokens[1].is_word() && cursor.eat("d");
    let mut name = parse_name(cursor)?;
    if !has_separate_d {
        let is_name = |rest: &&str| rest.starts_with(|c: char| c.is_alphabetic() || c == '_');
        let Some(variable) = name.text.strip_prefix('d').filter(is_name) else {
            let problem = Problem::Expected {
                what: "`dx/dt`",
                found: Some(name.text),
                form: cursor.example,
            };
            return Err(Diagnostic::new(name.span, problem));
        };
        name.text = variable.into();
    }
    cursor.eat_all(&["(", "t", ")"]);
    cursor.expect("`/`")?;
    cursor.expect("`dt`")?;
    Ok(name)
}

/// Parses all that follows the name in a declaration.
pub fn parse(role: Role, name: Name, cursor: &mut Cursor<'_>) -> ParseResult<Box<Declaration>> {
    let mut declaration = Declaration::bare(role, name);
    parse_value(&mut declaration, cursor)?;
    if role == Role::Tally {
        cursor.expect("`:`")?;
        declaration.rate = Some(expression::parse(cursor)?);
    }
    parse_attributes(&mut declaration, cursor)?;
    Ok(declaration.into())
}

/// Parses all that follows the name in `solve x = 0 in 0..1 : x^2 + x - 1`.
pub fn parse_solved(name: Name, cursor: &mut Cursor<'_>) -> ParseResult<Box<Declaration>> {
    let mut declaration = Declaration::bare(Role::Param, name);
    parse_value(&mut declaration, cursor)?;
    cursor.expect("`in`")?;
    declaration.range = Some(parse_range(cursor)?);
    cursor.expect("`:`")?;
    declaration.rate = Some(expression::parse(cursor)?);
    parse_attributes(&mut declaration, cursor)?;
    Ok(declaration.into())
}

/// Parses `=` and one value, or rows of values for a name with subscripts.
fn parse_value(declaration: &mut Declaration, cursor: &mut Cursor<'_>) -> ParseResult<()> {
    cursor.expect("`=`")?;
    if declaration.role == Role::Curve {
        declaration.value = Some(parse_curve(cursor)?);
    } else if declaration.name.subscripts.is_empty() {
        declaration.value = Some(expression::parse(cursor)?);
    } else {
        let mut rows = vec![cursor.comma_separated(expression::parse)?];
        while cursor.eat(";") {
            rows.push(cursor.comma_separated(expression::parse)?);
        }
        match &mut rows[..] {
            [row] if row.len() == 1 => declaration.value = row.pop(),
            _ => declaration.rows = rows,
        }
    }
    Ok(())
}

/// Parses a formula, or `DAY: VALUE, …` with any `steps` and `repeats`.
fn parse_curve(cursor: &mut Cursor<'_>) -> ParseResult<Expression> {
    cursor.terminators = &["unit", "steps", "repeats"];
    let first = expression::parse(cursor)?;
    if !cursor.eat(":") {
        return Ok(first);
    }
    let start = first.span;
    let no_period = Expression::number(0.0, start);
    let mut arguments = vec![no_period, first, expression::parse(cursor)?];
    while cursor.eat(",") {
        arguments.push(expression::parse(cursor)?);
        cursor.expect("`:`")?;
        arguments.push(expression::parse(cursor)?);
    }
    // The two keywords come in either order.
    let steps_first = cursor.eat("steps");
    let repeats = cursor.eat("repeats");
    let is_stepped = steps_first || cursor.eat("steps");
    if repeats {
        arguments[0] = Expression::number(YEAR, cursor.previous_span());
    }
    let span = cursor.span_from(start);
    Ok(curve::points_expression(is_stepped, &arguments, span))
}

fn parse_range(cursor: &mut Cursor<'_>) -> ParseResult<(Expression, Expression)> {
    let low = expression::parse(cursor)?;
    cursor.expect("`..`")?;
    let high = expression::parse(cursor)?;
    Ok((low, high))
}

/// Parses the statement's `where` clause if it comes next, and returns whether it did.
pub fn parse_where(cursor: &mut Cursor<'_>) -> ParseResult<bool> {
    if cursor.condition.is_some() || !cursor.eat("where") {
        return Ok(false);
    }
    cursor.condition = Some(expression::parse_condition(cursor)?);
    Ok(true)
}

/// Parses the label, `unit`, `in`, `step`, `strain` and `where`, in any order.
fn parse_attributes(declaration: &mut Declaration, cursor: &mut Cursor<'_>) -> ParseResult<()> {
    let role = declaration.role;
    let has_slider = role == Role::Param || role.is_compartment();
    loop {
        let span = cursor.next_span();
        let (attribute, is_repeated) = if let Some(label) = cursor.eat_text() {
            ("label", declaration.label.replace(label).is_some())
        } else if cursor.eat("unit") {
            let unit = cursor.expect_text()?;
            ("unit", declaration.unit.replace(unit).is_some())
        } else if has_slider && cursor.eat("in") {
            let range = parse_range(cursor)?;
            ("in", declaration.range.replace(range).is_some())
        } else if has_slider && cursor.eat("step") {
            let step = expression::parse(cursor)?;
            ("step", declaration.step.replace(step).is_some())
        } else if role == Role::Infected && cursor.eat("strain") {
            let strain = expression::parse(cursor)?;
            ("strain", declaration.strain.replace(strain).is_some())
        } else if parse_where(cursor)? {
            continue;
        } else {
            return Ok(());
        };
        if is_repeated {
            return Err(Diagnostic::new(span, Problem::GivenTwice(attribute.into())));
        }
    }
}
