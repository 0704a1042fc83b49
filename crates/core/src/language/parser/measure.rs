//! Parses the `measure` and `offer` lines.

use super::cursor::{Cursor, ParseResult};
use super::expression::{self, parse_clause, parse_name};
use crate::language::diagnostic::expected;
use crate::language::syntax::{
    ActionKind, Expression, MeasureDeclaration, Name, Statement, Trigger,
};
use crate::model::End;

/// Parses all that follows the keyword.
pub fn parse(cursor: &mut Cursor<'_>, is_offer: bool) -> ParseResult<Statement> {
    cursor.terminators = &[
        "of", "from", "on", "when", "until", "for", "yearly", "to", "every", "times",
    ];
    let name = cursor.expect_name()?;
    let label = cursor.eat_text();
    let strength_label = cursor.eat_text();
    cursor.expect("`:`")?;

    let Action {
        kind,
        targets,
        size,
    } = parse_action(cursor)?;
    let mut destination = None;
    if kind != ActionKind::Scale && cursor.eat("to") {
        destination = Some(parse_name(cursor)?);
    } else if kind == ActionKind::Add {
        return Err(cursor.expected("`to`"));
    }

    let mut trigger = None;
    let start = if cursor.eat("when") {
        trigger = Some(parse_trigger(cursor)?);
        Some(expression::parse(cursor)?)
    } else {
        parse_clause(cursor, "on")?
    };
    let end = match parse_clause(cursor, "until")? {
        Some(day) => Some((End::Day, day)),
        None => parse_clause(cursor, "for")?.map(|days| (End::After, days)),
    };

    let yearly = cursor.eat("yearly");
    let mut every = None;
    if !yearly {
        every = parse_clause(cursor, "every")?;
    }
    let mut times = None;
    if yearly || every.is_some() {
        times = parse_clause(cursor, "times")?;
    }

    Ok(Statement::Measure(Box::new(MeasureDeclaration {
        is_offer,
        name,
        label,
        strength_label,
        kind,
        targets,
        destination,
        size,
        trigger,
        start,
        end,
        yearly,
        every,
        times,
    })))
}

struct Action {
    kind: ActionKind,
    targets: Vec<Name>,
    size: Expression,
}

/// Parses `scale m by 2`, `add 10`, `move 0.6 of S` or `move 10 from S`.
fn parse_action(cursor: &mut Cursor<'_>) -> ParseResult<Action> {
    let kind;
    let targets;
    let size;
    if cursor.eat("scale") {
        kind = ActionKind::Scale;
        targets = cursor.comma_separated(parse_name)?;
        cursor.expect("`by`")?;
        size = expression::parse(cursor)?;
    } else if cursor.eat("add") {
        kind = ActionKind::Add;
        targets = Vec::new();
        size = expression::parse(cursor)?;
    } else if cursor.eat("move") {
        size = expression::parse(cursor)?;
        if cursor.eat("of") {
            kind = ActionKind::MoveShare;
            targets = cursor.comma_separated(parse_name)?;
        } else if cursor.eat("from") {
            kind = ActionKind::MoveNumber;
            targets = vec![parse_name(cursor)?];
        } else {
            return Err(cursor.expected(expected::OF_OR_FROM));
        }
    } else {
        return Err(cursor.expected(expected::ACTION));
    }
    Ok(Action {
        kind,
        targets,
        size,
    })
}

fn parse_trigger(cursor: &mut Cursor<'_>) -> ParseResult<Trigger> {
    let quantity = parse_name(cursor)?;
    let is_above = if cursor.eat(">") || cursor.eat(">=") {
        true
    } else if cursor.eat("<") || cursor.eat("<=") {
        false
    } else {
        return Err(cursor.expected(expected::ABOVE_OR_BELOW));
    };
    Ok(Trigger { quantity, is_above })
}
