//! Reads the lines that give something a name and a value.

use super::expression::{self, element};
use super::lexer::{Cursor, Kind, Token};
use super::statement::{after_colon, listed};
use super::syntax::{Declaration, Expression, Name, Role, Statement};
use super::{Diagnostic, Problem};

/// `dx/dt = …`, `x' = …`, `x(0) = …` or `a = …`.
pub fn without_keyword(tokens: &[Token], cursor: &mut Cursor<'_>) -> Result<Statement, Diagnostic> {
    let head = || tokens.iter().take_while(|own| !own.is("="));
    let is_quotient = head().any(|own| own.is("dt")) && head().any(|own| own.is("/"));
    cursor.form = if is_quotient {
        "dx/dt = a*y - r*x"
    } else {
        "a = 0.3"
    };
    let has_own_d = is_quotient && tokens[1].kind == Kind::Word && cursor.eat("d");
    let mut name = element(cursor)?;
    if is_quotient && !has_own_d {
        let rest = name
            .text
            .strip_prefix('d')
            .filter(|rest| rest.starts_with(|c: char| c.is_alphabetic() || c == '_'));
        let problem = Problem::Expected {
            what: "`dx/dt`",
            found: Some(name.text.clone()),
            form: cursor.form,
        };
        name.text = rest
            .ok_or(Diagnostic {
                span: name.span,
                problem,
            })?
            .into();
    }
    let is_primed = !is_quotient && cursor.eat("'");
    if is_quotient || is_primed {
        cursor.eat_all(&["(", "t", ")"]);
        if is_quotient {
            cursor.require("`/`")?;
            cursor.require("`dt`")?;
        }
        read(Role::State, name, false, cursor).map(Statement::Equation)
    } else if cursor.eat_all(&["(", "0", ")"]) {
        cursor.form = "x(0) = 0.01";
        read(Role::State, name, false, cursor).map(Statement::Start)
    } else {
        read(Role::Param, name, false, cursor).map(Statement::Definition)
    }
}

fn range(cursor: &mut Cursor<'_>) -> Result<(Expression, Expression), Diagnostic> {
    let low = expression::parse(cursor)?;
    cursor.require("`..`")?;
    Ok((low, expression::parse(cursor)?))
}

/// Reads any `where` and its test, and says whether there was one.
pub fn condition(cursor: &mut Cursor<'_>) -> Result<bool, Diagnostic> {
    let is_there = cursor.condition.is_none() && cursor.eat("where");
    if is_there {
        cursor.condition = Some(expression::parse_test(cursor)?);
    }
    Ok(is_there)
}

/// All that follows the name.
pub fn read(
    role: Role,
    name: Name,
    is_solved: bool,
    cursor: &mut Cursor<'_>,
) -> Result<Box<Declaration>, Diagnostic> {
    let mut declaration = Declaration::bare(role, name);
    cursor.require("`=`")?;
    if role == Role::Curve {
        declaration.value = Some(super::curve::read(cursor)?);
    } else if declaration.name.subscripts.is_empty() {
        declaration.value = Some(expression::parse(cursor)?);
    }
    while declaration.value.is_none() && (declaration.rows.is_empty() || cursor.eat(";")) {
        declaration.rows.push(listed(cursor, expression::parse)?);
    }
    if matches!(&declaration.rows[..], [only] if only.len() == 1) {
        declaration.value = declaration.rows.pop().and_then(|mut row| row.pop());
    }
    if is_solved {
        cursor.require("`in`")?;
        declaration.range = Some(range(cursor)?);
    }
    if role == Role::Tally || is_solved {
        declaration.rate = Some(after_colon(cursor, expression::parse)?);
    }
    let has_slider = role == Role::Param || role.is_compartment();
    loop {
        let span = cursor.here();
        let (attribute, repeated) = if let Some(label) = cursor.maybe_text() {
            ("label", declaration.label.replace(label).is_some())
        } else if cursor.eat("unit") {
            ("unit", declaration.unit.replace(cursor.text()?).is_some())
        } else if has_slider && cursor.eat("in") {
            ("in", declaration.range.replace(range(cursor)?).is_some())
        } else if has_slider && cursor.eat("step") {
            (
                "step",
                declaration
                    .step
                    .replace(expression::parse(cursor)?)
                    .is_some(),
            )
        } else if role == Role::Infected && cursor.eat("strain") {
            (
                "strain",
                declaration
                    .strain
                    .replace(expression::parse(cursor)?)
                    .is_some(),
            )
        } else if condition(cursor)? {
            continue;
        } else {
            return Ok(declaration.into());
        };
        if repeated {
            return Err(Diagnostic {
                span,
                problem: Problem::GivenTwice(attribute.into()),
            });
        }
    }
}
