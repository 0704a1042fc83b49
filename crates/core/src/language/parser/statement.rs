//! Parses one statement, and recovers from one that is faulty.

use super::cursor::{Cursor, ParseResult};
use super::expression::{self, parse_clause, parse_name};
use super::lexer::{Token, TokenKind};
use super::vocabulary::Vocabulary;
use super::{declaration, measure};
use crate::language::diagnostic::expected;
use crate::language::syntax::{
    Arrow, Declaration, Expression, Function, IndexValue, Name, Role, Statement,
};
use crate::language::{Diagnostic, Problem, closest};
use crate::limits;
use crate::model::YEAR;
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// The kind of statement that a keyword starts.
#[derive(Clone, Copy, PartialEq)]
enum StatementKind {
    Declaration(Role),
    Solve,
    Title,
    About,
    Cite,
    Proportions,
    Period,
    Days,
    Time,
    Index,
    Group,
    Main,
    Diffuse,
    Advect,
    Measure,
    Offer,
}

struct Keyword {
    word: &'static str,
    kind: StatementKind,
    /// A correct statement, for hints.
    example: &'static str,
}

impl Keyword {
    /// The role of the name that the keyword declares, if it declares one.
    fn role(&self) -> Option<Role> {
        match self.kind {
            StatementKind::Declaration(role) => Some(role),
            StatementKind::Solve => Some(Role::Param),
            _ => None,
        }
    }
}

const fn keyword(word: &'static str, kind: StatementKind, example: &'static str) -> Keyword {
    Keyword {
        word,
        kind,
        example,
    }
}

const fn declaring(word: &'static str, role: Role, example: &'static str) -> Keyword {
    keyword(word, StatementKind::Declaration(role), example)
}

/// Of two keywords that are equally near a misspelt word, the earlier is suggested.
static KEYWORDS: [Keyword; 23] = [
    declaring(
        "param",
        Role::Param,
        "param beta = 0.5 in 0..2 unit \"1/day\" \"Transmission rate\"",
    ),
    keyword(
        "solve",
        StatementKind::Solve,
        "solve x = 0 in 0..1 : x^2 + x - 1",
    ),
    declaring("state", Role::State, "state S = 990 \"Susceptible\""),
    declaring(
        "infected",
        Role::Infected,
        "infected I = 10 strain 1 \"Infectious\"",
    ),
    declaring("tally", Role::Tally, "tally cases = 0 : beta*S*I/N"),
    declaring("let", Role::Let, "let N = S + I + R"),
    declaring(
        "output",
        Role::Output,
        "output attack = R/N \"Share recovered\"",
    ),
    declaring(
        "curve",
        Role::Curve,
        "curve T = 15: 25.1, 196: 28.4 repeats unit \"°C\"",
    ),
    declaring(
        "compare",
        Role::Compare,
        "compare formula = beta/gamma \"Textbook formula\"",
    ),
    keyword("title", StatementKind::Title, "title \"A simple outbreak\""),
    keyword(
        "about",
        StatementKind::About,
        "about \"What the model describes.\"",
    ),
    keyword("cite", StatementKind::Cite, "cite \"Author (year), title\""),
    keyword("proportions", StatementKind::Proportions, "proportions"),
    keyword("period", StatementKind::Period, "period 365"),
    keyword("days", StatementKind::Days, "days 200"),
    keyword("time", StatementKind::Time, "time years"),
    keyword("index", StatementKind::Index, "index k, j = 1..4"),
    keyword("group", StatementKind::Group, "group \"People\" : S, I, R"),
    keyword("main", StatementKind::Main, "main beta, gamma"),
    keyword("diffuse", StatementKind::Diffuse, "diffuse I : 0.1"),
    keyword("advect", StatementKind::Advect, "advect I : 0.02"),
    keyword(
        "measure",
        StatementKind::Measure,
        "measure spraying : scale m by 2 on 100 until 130 yearly",
    ),
    keyword(
        "offer",
        StatementKind::Offer,
        "offer vaccination \"Vaccination\" : move 0.6 of S to R when I > 100",
    ),
];

/// Each unit of time, with its length in days.
const TIME_UNITS: [(&str, f64); 7] = [
    ("seconds", 1.0 / 86_400.0),
    ("minutes", 1.0 / 1440.0),
    ("hours", 1.0 / 24.0),
    ("days", 1.0),
    ("weeks", 7.0),
    ("months", YEAR / 12.0),
    ("years", YEAR),
];

fn find_keyword(word: &str) -> Option<&'static Keyword> {
    KEYWORDS.iter().find(|keyword| keyword.word == word)
}

pub fn is_keyword(word: &str) -> bool {
    find_keyword(word).is_some()
}

/// Whether a statement that starts with this word gives a name a value.
pub fn is_declaration_keyword(word: &str) -> bool {
    find_keyword(word).and_then(Keyword::role).is_some()
}

/// Whether the tokens have the form `f(x, …) =`, with or without `let`.
pub fn defines_function(tokens: &[Token]) -> bool {
    let signature = match tokens {
        [first, second, ..] if first.is("let") && second.is_word() => &tokens[1..],
        _ => tokens,
    };
    let [name, opening, first_parameter, rest @ ..] = signature else {
        return false;
    };
    let after_bracket = rest.iter().skip_while(|token| !token.is(")")).nth(1);
    name.is_word()
        && opening.is("(")
        && first_parameter.is_word()
        && after_bracket.is_some_and(|token| token.is("="))
}

pub struct ParsedLine {
    /// The line's statements: only one, except that a flow gives one for each source.
    pub statements: Vec<Statement>,
    /// What follows `where`.
    pub condition: Option<Rc<Expression>>,
}

pub fn parse(tokens: &[Token], vocabulary: &Vocabulary) -> ParseResult<ParsedLine> {
    let mut cursor = Cursor::new(tokens, vocabulary);
    // An arrow marks a flow and `=` a definition, which leaves every keyword free to be a name.
    let is_marker = |token: &&Token| {
        token.is_any(&["->", "=>", "=", ":"]) || matches!(token.kind, TokenKind::Text(_))
    };
    let marker = tokens.iter().find(is_marker);
    let statements = if marker.is_some_and(|marker| marker.is_any(&["->", "=>"])) {
        parse_flows(&mut cursor)?
    } else {
        let has_equals = marker.is_some_and(|marker| marker.is("="));
        vec![parse_single(tokens, has_equals, &mut cursor)?]
    };
    // A declaration has parsed its `where` among its attributes.
    let may_end_in_where = matches!(
        statements[0],
        Statement::Flow(..) | Statement::Choice(_) | Statement::Diffuse(..) | Statement::Advect(..)
    );
    if may_end_in_where {
        declaration::parse_where(&mut cursor)?;
    }
    if cursor.peek().is_some() {
        return Err(cursor.expected(expected::END_OF_LINE));
    }
    Ok(ParsedLine {
        statements,
        condition: cursor.condition.map(Rc::new),
    })
}

/// Parses any statement but a flow.
fn parse_single(
    tokens: &[Token],
    has_equals: bool,
    cursor: &mut Cursor<'_>,
) -> ParseResult<Statement> {
    if defines_function(tokens) {
        let has_let = tokens[1].is_word();
        if has_let {
            cursor.advance();
        }
        return parse_function(cursor);
    }
    let first = &tokens[0];
    let word = first.source.as_str();
    let symbol_follows = tokens.get(1).is_some_and(Token::is_symbol);
    if has_equals && first.is_word() && (symbol_follows || word == "d") {
        return declaration::parse_without_keyword(tokens, cursor);
    }
    let Some(keyword) = find_keyword(word) else {
        let problem = Problem::UnknownStatement {
            word: word.to_owned(),
            suggestion: closest(word, KEYWORDS.iter().map(|keyword| keyword.word)),
        };
        return Err(Diagnostic::new(first.span, problem));
    };
    cursor.advance();
    if word == "infected" && !has_equals && is_list_of_names(&tokens[1..]) {
        cursor.example = "infected E, I strain 2";
        let names = cursor.comma_separated(parse_name)?;
        let strain = parse_clause(cursor, "strain")?;
        return Ok(Statement::Infected(names, strain));
    }
    cursor.example = keyword.example;
    parse_after_keyword(keyword.kind, cursor)
}

/// Whether what follows `infected` is only names, rather than a declaration that lacks its `=`.
fn is_list_of_names(tokens: &[Token]) -> bool {
    let has_comma = tokens.iter().any(|token| token.is(","));
    let after_name = tokens.get(1);
    has_comma || after_name.is_none_or(|next| next.is_any(&["[", "strain"]))
}

fn parse_after_keyword(kind: StatementKind, cursor: &mut Cursor<'_>) -> ParseResult<Statement> {
    Ok(match kind {
        StatementKind::Declaration(role) => {
            let name = parse_name(cursor)?;
            Statement::Declaration(declaration::parse(role, name, cursor)?)
        }
        StatementKind::Solve => {
            let name = parse_name(cursor)?;
            Statement::Declaration(declaration::parse_solved(name, cursor)?)
        }
        StatementKind::Title => Statement::Title(cursor.previous_span(), cursor.expect_text()?),
        StatementKind::About => Statement::About(cursor.expect_text()?),
        StatementKind::Cite => Statement::Cite(cursor.expect_text()?),
        StatementKind::Proportions => Statement::Proportions,
        StatementKind::Period => Statement::Period(expression::parse(cursor)?),
        StatementKind::Days => Statement::Days(expression::parse(cursor)?),
        StatementKind::Time => parse_time_unit(cursor)?,
        StatementKind::Index => parse_index(cursor)?,
        StatementKind::Group => {
            let label = cursor.expect_text()?;
            cursor.expect("`:`")?;
            Statement::Group(label, cursor.comma_separated(parse_name)?)
        }
        StatementKind::Main => Statement::Main(cursor.comma_separated(parse_name)?),
        StatementKind::Diffuse => Statement::Diffuse(parse_name(cursor)?, parse_rate(cursor)?),
        StatementKind::Advect => Statement::Advect(parse_name(cursor)?, parse_rate(cursor)?),
        StatementKind::Measure => measure::parse(cursor, false)?,
        StatementKind::Offer => measure::parse(cursor, true)?,
    })
}

/// Parses `: RATE`.
fn parse_rate(cursor: &mut Cursor<'_>) -> ParseResult<Expression> {
    cursor.expect("`:`")?;
    expression::parse(cursor)
}

/// Parses `A, B -> C : RATE` into one flow for each source.
fn parse_flows(cursor: &mut Cursor<'_>) -> ParseResult<Vec<Statement>> {
    cursor.example = "I -> R : gamma*I";
    let mut sources = vec![None];
    if cursor.next_is_word() {
        let names = cursor.comma_separated(parse_name)?;
        sources = names.into_iter().map(Some).collect();
    }
    let infects = cursor.eat("=>");
    if !infects {
        cursor.expect("`->`")?;
    }
    let span = cursor.previous_span();
    let mut to = None;
    if cursor.next_is_word() {
        to = Some(parse_name(cursor)?);
    }
    if sources.len() > limits::COMPARTMENTS {
        return Err(Diagnostic::new(span, Problem::TooManyCompartments));
    }
    let mut rate = None;
    if cursor.peek().is_some() && !cursor.next_is("where") {
        rate = Some(Rc::new(parse_rate(cursor)?));
    }

    let mut flows = Vec::new();
    for from in sources {
        let arrow = Arrow {
            from,
            to: to.clone(),
            infects,
            span,
        };
        flows.push(match &rate {
            Some(rate) => Statement::Flow(arrow, Rc::clone(rate)),
            None => Statement::Choice(arrow),
        });
    }
    Ok(flows)
}

fn parse_function(cursor: &mut Cursor<'_>) -> ParseResult<Statement> {
    cursor.example = "let hump(x, top) = x*(top - x)";
    let name = cursor.expect_name()?;
    cursor.expect("`(`")?;
    let mut parameters = Vec::new();
    for parameter in cursor.comma_separated(Cursor::expect_name)? {
        // The search is quadratic, so it stops at a limit.
        if parameters.len() < limits::COMPARTMENTS && parameters.contains(&parameter.text) {
            let problem = Problem::GivenTwice(parameter.text);
            return Err(Diagnostic::new(parameter.span, problem));
        }
        parameters.push(parameter.text);
    }
    cursor.expect("`)`")?;
    cursor.expect("`=`")?;
    let body = expression::parse(cursor)?;
    // A label is allowed, and ignored.
    cursor.eat_text();
    Ok(Statement::Function(Function {
        name,
        parameters,
        body,
    }))
}

fn parse_time_unit(cursor: &mut Cursor<'_>) -> ParseResult<Statement> {
    for (unit, days) in TIME_UNITS {
        if cursor.eat(unit) {
            return Ok(Statement::Time(cursor.previous_span(), days));
        }
    }
    Err(cursor.expected(expected::TIME_UNIT))
}

/// Parses `k, j = 1..4` or `a = child, adult`.
fn parse_index(cursor: &mut Cursor<'_>) -> ParseResult<Statement> {
    let names = cursor.comma_separated(Cursor::expect_name)?;
    cursor.expect("`=`")?;
    let start = cursor.next_span();
    let values = if cursor.next_is_word() {
        parse_index_words(cursor)?
    } else {
        parse_index_range(cursor)?
    };
    let span = cursor.span_from(start);
    let mut seen = FxHashSet::default();
    if let Some(repeated) = values.iter().find(|value| !seen.insert(&value.text)) {
        let problem = Problem::GivenTwice(repeated.text.clone());
        return Err(Diagnostic::new(span, problem));
    }
    if !(1..=limits::INDEX_VALUES).contains(&values.len()) {
        return Err(Diagnostic::new(span, Problem::BadIndex));
    }
    Ok(Statement::Index(names, values.into()))
}

fn parse_index_words(cursor: &mut Cursor<'_>) -> ParseResult<Vec<IndexValue>> {
    let mut values = Vec::new();
    loop {
        values.push(IndexValue {
            text: cursor.expect_name()?.text,
            number: (values.len() + 1) as f64,
            label: cursor.eat_text(),
        });
        if !cursor.eat(",") {
            return Ok(values);
        }
    }
}

/// Returns at most one value more than the limit, which is enough for the caller to refuse it.
fn parse_index_range(cursor: &mut Cursor<'_>) -> ParseResult<Vec<IndexValue>> {
    let first = parse_whole_number(cursor)?;
    cursor.expect("`..`")?;
    let last = parse_whole_number(cursor)?;
    let numbers = (first..=last).take(limits::INDEX_VALUES + 1);
    let values = numbers.map(|number| IndexValue {
        text: number.to_string(),
        number: number.into(),
        label: None,
    });
    Ok(values.collect())
}

fn parse_whole_number(cursor: &mut Cursor<'_>) -> ParseResult<u32> {
    let Some(number) = cursor.peek().and_then(|token| token.source.parse().ok()) else {
        return Err(cursor.expected(expected::WHOLE_NUMBER));
    };
    cursor.advance();
    Ok(number)
}

/// Error recovery: the statement that replaces a faulty line. Where it can, it still declares the
/// line's name, so that the uses of that name raise no further errors.
pub fn recover(tokens: &[Token]) -> Option<Statement> {
    let [first, second, rest @ ..] = tokens else {
        return None;
    };
    let declare = |role: Role, name: &Token| {
        let name = Name::plain(&name.source, name.span);
        Statement::Declaration(Declaration::bare(role, name).into())
    };
    if defines_function(tokens) || (first.is("index") && second.is_word()) {
        return Some(Statement::Broken);
    }
    if second.is_word() && !first.is("d") {
        let declaring = KEYWORDS.iter().filter(|keyword| keyword.role().is_some());
        let word = closest(&first.source, declaring.map(|keyword| keyword.word))?;
        let role = find_keyword(&word)?.role()?;
        let is_list = role == Role::Infected && rest.first().is_none_or(|next| next.is(","));
        return (!is_list).then(|| declare(role, second));
    }
    if second.is("=") {
        return Some(declare(Role::Param, first));
    }
    let is_flow = tokens.iter().any(|token| token.is_any(&["->", "=>"]));
    let may_declare = first.is("d") || (!is_flow && second.is_any(&["/", "'", "[", "("]));
    may_declare.then_some(Statement::Broken)
}
