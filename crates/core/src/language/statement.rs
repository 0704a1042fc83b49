//! Reads the tokens of one statement.

use super::declaration::{self, condition};
use super::expression::{self, element};
use super::lexer::{Cursor, Kind, Token};
use super::syntax::{Arrow, Declaration, Expression, Function, IndexValue, Name, Role, Statement};
use super::vocabulary::Vocabulary;
use super::{Diagnostic, Problem, closest, measure};
use crate::limits;
use crate::model::YEAR;
use denguelab_words::tr;
use rustc_hash::FxHashSet;
use std::rc::Rc;

type Read = Result<Statement, Diagnostic>;
type Reader = fn(&mut Cursor<'_>) -> Read;

/// Each word that declares a name, with an example.
const DECLARATIONS: [(&str, Role, &str); 9] = [
    (
        "param",
        Role::Param,
        "param beta = 0.5 in 0..2 unit \"1/day\" \"Transmission rate\"",
    ),
    ("solve", Role::Param, "solve x = 0 in 0..1 : x^2 + x - 1"),
    ("state", Role::State, "state S = 990 \"Susceptible\""),
    (
        "infected",
        Role::Infected,
        "infected I = 10 strain 1 \"Infectious\"",
    ),
    ("tally", Role::Tally, "tally cases = 0 : beta*S*I/N"),
    ("let", Role::Let, "let N = S + I + R"),
    (
        "output",
        Role::Output,
        "output attack = R/N \"Share recovered\"",
    ),
    (
        "curve",
        Role::Curve,
        "curve T = 15: 25.1, 196: 28.4 repeats unit \"°C\"",
    ),
    (
        "compare",
        Role::Compare,
        "compare formula = beta/gamma \"Textbook formula\"",
    ),
];

/// Each other word that starts a statement, with an example.
const SETTINGS: [(&str, Reader, &str); 14] = [
    (
        "title",
        |c| Ok(Statement::Title(c.previous(), c.text()?)),
        "title \"A simple outbreak\"",
    ),
    (
        "about",
        |c| c.text().map(Statement::About),
        "about \"What the model describes.\"",
    ),
    (
        "cite",
        |c| c.text().map(Statement::Cite),
        "cite \"Author (year), title\"",
    ),
    ("proportions", |_| Ok(Statement::Proportions), "proportions"),
    (
        "period",
        |c| expression::parse(c).map(Statement::Period),
        "period 365",
    ),
    (
        "days",
        |c| expression::parse(c).map(Statement::Days),
        "days 200",
    ),
    ("time", time_unit, "time years"),
    ("index", index, "index k, j = 1..4"),
    (
        "group",
        |c| Ok(Statement::Group(c.text()?, after_colon(c, names)?)),
        "group \"People\" : S, I, R",
    ),
    (
        "main",
        |c| names(c).map(Statement::Main),
        "main beta, gamma",
    ),
    (
        "diffuse",
        |c| {
            Ok(Statement::Diffuse(
                element(c)?,
                after_colon(c, expression::parse)?,
            ))
        },
        "diffuse I : 0.1",
    ),
    (
        "advect",
        |c| {
            Ok(Statement::Advect(
                element(c)?,
                after_colon(c, expression::parse)?,
            ))
        },
        "advect I : 0.02",
    ),
    (
        "measure",
        |c| measure::read(c, false),
        "measure spraying : scale m by 2 on 100 until 130 yearly",
    ),
    (
        "offer",
        |c| measure::read(c, true),
        "offer vaccination \"Vaccination\" : move 0.6 of S to R when I > 100",
    ),
];

pub const TIME_UNITS: [(&str, f64); 4] = [
    ("days", 1.0),
    ("weeks", 7.0),
    ("months", YEAR / 12.0),
    ("years", YEAR),
];

fn keywords() -> impl Iterator<Item = &'static str> {
    DECLARATIONS
        .map(|entry| entry.0)
        .into_iter()
        .chain(SETTINGS.map(|entry| entry.0))
}

/// Whether a statement that starts with this word gives a name a value.
pub fn declares(word: &str) -> bool {
    DECLARATIONS.iter().any(|&(keyword, ..)| keyword == word)
}

pub fn is_keyword(word: &str) -> bool {
    keywords().any(|own| own == word)
}

/// The name of the function that these tokens define, if they define one.
pub fn function_name(tokens: &[Token]) -> Option<String> {
    let has_let =
        matches!(tokens, [first, second, ..] if first.is("let") && second.kind == Kind::Word);
    let [name, opening, first, rest @ ..] = &tokens[usize::from(has_let)..] else {
        return None;
    };
    let after = rest.iter().skip_while(|token| !token.is(")")).nth(1)?;
    (name.kind == Kind::Word && opening.is("(") && first.kind == Kind::Word && after.is("="))
        .then(|| name.source.clone())
}

/// The statements, of which a flow has one for each source, and the test after `where`.
pub fn parse(
    tokens: &[Token],
    vocabulary: &Vocabulary,
) -> Result<(Vec<Statement>, Option<Rc<Expression>>), Diagnostic> {
    let mut cursor = Cursor::new(tokens, vocabulary);
    // An arrow marks a flow and `=` a definition, which leaves every keyword free to be a name.
    let mark = tokens.iter().find(|own| {
        matches!(
            own.kind,
            Kind::Symbol("->" | "=>" | "=" | ":") | Kind::Text(_)
        )
    });
    let statements = match mark.map(|own| &own.kind) {
        Some(Kind::Symbol("->" | "=>")) => flows(&mut cursor)?,
        mark => vec![single(
            tokens,
            mark == Some(&Kind::Symbol("=")),
            &mut cursor,
        )?],
    };
    if let [
        Statement::Flow(..) | Statement::Choice(_) | Statement::Diffuse(..) | Statement::Advect(..),
        ..,
    ] = statements[..]
    {
        condition(&mut cursor)?;
    }
    match cursor.peek() {
        None => Ok((statements, cursor.condition.map(Rc::new))),
        Some(_) => Err(cursor.expected(tr!("the end of the line"))),
    }
}

fn single(tokens: &[Token], has_equals: bool, cursor: &mut Cursor<'_>) -> Read {
    let word = tokens[0].source.as_str();
    let starts_with_symbol = tokens
        .get(1)
        .is_some_and(|own| matches!(own.kind, Kind::Symbol(_)));
    if function_name(tokens).is_some() {
        function(cursor, tokens[1].kind == Kind::Word)
    } else if has_equals && tokens[0].kind == Kind::Word && (starts_with_symbol || word == "d") {
        declaration::without_keyword(tokens, cursor)
    } else if word == "infected"
        && !has_equals
        && tokens.iter().any(|own| own.is(",")) | is_bare_name(&tokens[1..])
    {
        cursor.advance();
        cursor.form = "infected E, I strain 2";
        Ok(Statement::Infected(
            names(cursor)?,
            cursor
                .eat("strain")
                .then(|| expression::parse(cursor))
                .transpose()?,
        ))
    } else if let Some(&(_, role, form)) = DECLARATIONS.iter().find(|entry| entry.0 == word) {
        cursor.advance();
        cursor.form = form;
        let name = element(cursor)?;
        Ok(Statement::Declaration(declaration::read(
            role,
            name,
            word == "solve",
            cursor,
        )?))
    } else if let Some(&(_, read, form)) = SETTINGS.iter().find(|entry| entry.0 == word) {
        cursor.advance();
        cursor.form = form;
        read(cursor)
    } else {
        let problem = Problem::UnknownStatement {
            word: word.to_owned(),
            suggestion: closest(word, keywords()),
        };
        Err(Diagnostic {
            span: tokens[0].span,
            problem,
        })
    }
}

/// Whether a name has no value after it, not even one that lacks its `=`.
fn is_bare_name(tokens: &[Token]) -> bool {
    tokens
        .get(1)
        .is_none_or(|next| next.is("[") || next.is("strain"))
}

/// What stands for a faulty line. It still declares its name, so that its uses raise no errors.
pub fn remains(tokens: &[Token]) -> Option<Statement> {
    let [first, second, rest @ ..] = tokens else {
        return None;
    };
    let declared =
        |role: Role, name: Name| Some(Statement::Declaration(Declaration::bare(role, name).into()));
    if function_name(tokens).is_some() || (first.is("index") && second.kind == Kind::Word) {
        Some(Statement::Broken)
    } else if second.kind == Kind::Word && !first.is("d") {
        let word = closest(&first.source, DECLARATIONS.map(|entry| entry.0))?;
        let role = DECLARATIONS.iter().find(|entry| entry.0 == word)?.1;
        let is_list = role == Role::Infected && rest.first().is_none_or(|next| next.is(","));
        declared(role, Name::plain(&second.source, second.span)).filter(|_| !is_list)
    } else if second.is("=") {
        declared(Role::Param, Name::plain(&first.source, first.span))
    } else {
        let is_flow = tokens.iter().any(|own| own.is("->") || own.is("=>"));
        (!is_flow && ["/", "'", "[", "("].iter().any(|&own| second.is(own)) || first.is("d"))
            .then_some(Statement::Broken)
    }
}

pub fn after_colon<T>(
    cursor: &mut Cursor<'_>,
    read: fn(&mut Cursor<'_>) -> Result<T, Diagnostic>,
) -> Result<T, Diagnostic> {
    cursor.require("`:`")?;
    read(cursor)
}

/// One or more, with commas between.
pub fn listed<T>(
    cursor: &mut Cursor<'_>,
    read: fn(&mut Cursor<'_>) -> Result<T, Diagnostic>,
) -> Result<Vec<T>, Diagnostic> {
    let mut items = vec![read(cursor)?];
    while cursor.eat(",") {
        items.push(read(cursor)?);
    }
    Ok(items)
}

pub fn names(cursor: &mut Cursor<'_>) -> Result<Vec<Name>, Diagnostic> {
    listed(cursor, element)
}

fn flows(cursor: &mut Cursor<'_>) -> Result<Vec<Statement>, Diagnostic> {
    cursor.form = "I -> R : gamma*I";
    let is_at_name =
        |cursor: &Cursor<'_>| cursor.peek().is_some_and(|token| token.kind == Kind::Word);
    let sources = if is_at_name(cursor) {
        names(cursor)?.into_iter().map(Some).collect()
    } else {
        vec![None]
    };
    let infects = cursor.eat("=>");
    if !infects {
        cursor.require("`->`")?;
    }
    let (span, to) = (
        cursor.previous(),
        is_at_name(cursor).then(|| element(cursor)).transpose()?,
    );
    if sources.len() > limits::COMPARTMENTS {
        return Err(Diagnostic {
            span,
            problem: Problem::TooManyCompartments,
        });
    }
    let has_rate = cursor.peek().is_some_and(|next| !next.is("where"));
    let rate = has_rate
        .then(|| after_colon(cursor, expression::parse).map(Rc::new))
        .transpose()?;
    let flow = |from| {
        let arrow = Arrow {
            from,
            to: to.clone(),
            infects,
            span,
        };
        if let Some(rate) = &rate {
            Statement::Flow(arrow, Rc::clone(rate))
        } else {
            Statement::Choice(arrow)
        }
    };
    Ok(sources.into_iter().map(flow).collect())
}

fn function(cursor: &mut Cursor<'_>, has_let: bool) -> Read {
    cursor.form = "let hump(x, top) = x*(top - x)";
    if has_let {
        cursor.advance();
    }
    let name = cursor.name()?;
    cursor.require("`(`")?;
    let parameters = listed(cursor, |cursor| cursor.name())?;
    let repeated = |&(place, own): &(usize, &Name)| {
        parameters[..place]
            .iter()
            .any(|other| other.text == own.text)
    };
    if let Some((_, twice)) = parameters
        .iter()
        .enumerate()
        .take(limits::COMPARTMENTS)
        .find(repeated)
    {
        return Err(Diagnostic {
            span: twice.span,
            problem: Problem::GivenTwice(twice.text.clone()),
        });
    }
    cursor.require("`)`")?;
    cursor.require("`=`")?;
    let body = expression::parse(cursor)?;
    cursor.maybe_text();
    Ok(Statement::Function(Function {
        name,
        parameters: parameters.into_iter().map(|own| own.text).collect(),
        body,
    }))
}

fn time_unit(cursor: &mut Cursor<'_>) -> Read {
    let unit = TIME_UNITS.into_iter().find(|unit| cursor.eat(unit.0));
    let (_, days) =
        unit.ok_or_else(|| cursor.expected(tr!("`days`, `weeks`, `months` or `years`")))?;
    Ok(Statement::Time(cursor.previous(), days))
}

fn whole_number(cursor: &mut Cursor<'_>) -> Result<u32, Diagnostic> {
    let number = cursor.peek().and_then(|token| token.source.parse().ok());
    let number = number.ok_or_else(|| cursor.expected(tr!("a whole number")))?;
    cursor.advance();
    Ok(number)
}

fn index(cursor: &mut Cursor<'_>) -> Read {
    let indexes = listed(cursor, |cursor| cursor.name())?;
    cursor.require("`=`")?;
    let start = cursor.here();
    let values: Vec<IndexValue> = if cursor.peek().is_some_and(|token| token.kind == Kind::Word) {
        let words = listed(cursor, |cursor| Ok((cursor.name()?, cursor.maybe_text())))?;
        let value = |((name, label), place): ((Name, _), u32)| IndexValue {
            text: name.text,
            number: place.into(),
            label,
        };
        words.into_iter().zip(1..).map(value).collect()
    } else {
        let first = whole_number(cursor)?;
        cursor.require("`..`")?;
        let numbers = (first..=whole_number(cursor)?).take(limits::INDEX_VALUES + 1);
        numbers
            .map(|number| IndexValue {
                text: number.to_string(),
                number: number.into(),
                label: None,
            })
            .collect()
    };
    let mut seen = FxHashSet::default();
    let problem = match values.iter().find(|own| !seen.insert(&own.text)) {
        Some(twice) => Problem::GivenTwice(twice.text.clone()),
        None if (1..=limits::INDEX_VALUES).contains(&values.len()) => {
            return Ok(Statement::Index(indexes, values.into()));
        }
        None => Problem::BadIndex,
    };
    Err(Diagnostic {
        span: start.to(cursor.previous()),
        problem,
    })
}
