//! A cursor over the tokens of one statement.

use super::lexer::{Token, TokenKind};
use super::vocabulary::Vocabulary;
use crate::language::diagnostic::expected;
use crate::language::syntax::{Expression, Name};
use crate::language::{Diagnostic, Problem};
use crate::limits;
use crate::model::Span;

pub type ParseResult<T> = Result<T, Diagnostic>;

/// A position among the tokens of a statement, of which there must be at least one.
pub struct Cursor<'a> {
    tokens: &'a [Token],
    position: usize,
    /// An example of the statement being parsed, for hints.
    pub example: &'static str,
    /// The keywords that end an expression. Any other word there is an implicit multiplication.
    pub terminators: &'static [&'static str],
    pub vocabulary: &'a Vocabulary,
    /// The condition after `where`, once it has been parsed.
    pub condition: Option<Expression>,
}

impl<'a> Cursor<'a> {
    pub fn new(tokens: &'a [Token], vocabulary: &'a Vocabulary) -> Self {
        Self {
            tokens,
            position: 0,
            example: "",
            terminators: &["in", "step", "unit", "strain"],
            vocabulary,
            condition: None,
        }
    }

    pub fn peek(&self) -> Option<&'a Token> {
        self.tokens.get(self.position)
    }

    /// The token last consumed, or the first token at the start.
    fn previous(&self) -> &'a Token {
        &self.tokens[self.position.saturating_sub(1)]
    }

    pub fn advance(&mut self) {
        self.position += 1;
    }

    /// Whether the next token is this symbol or word.
    pub fn next_is(&self, wanted: &str) -> bool {
        self.peek().is_some_and(|token| token.is(wanted))
    }

    pub fn next_is_word(&self) -> bool {
        self.peek().is_some_and(Token::is_word)
    }

    /// Whether the next token follows the previous one with no space between.
    pub fn next_is_adjacent(&self) -> bool {
        self.peek()
            .is_some_and(|next| self.previous().touches(next))
    }

    /// Looks ahead at the tokens inside the bracket that comes next, skipping what inner brackets
    /// enclose.
    pub fn peek_bracketed(&self) -> Vec<&'a Token> {
        let mut inside = Vec::new();
        let mut depth = 0;
        for token in &self.tokens[self.position..] {
            let depth_after = depth + token.depth_change();
            if depth.min(depth_after) == 1 {
                inside.push(token);
            }
            depth = depth_after;
            if depth <= 0 {
                break;
            }
        }
        inside
    }

    pub fn previous_span(&self) -> Span {
        self.previous().span
    }

    /// The span of the next token, or of the end of the line.
    pub fn next_span(&self) -> Span {
        if let Some(token) = self.peek() {
            return token.span;
        }
        let last = self.previous_span();
        Span {
            line: last.line,
            column: last.column + last.length,
            length: 1,
        }
    }

    /// The span from `start` to the token last consumed.
    pub fn span_from(&self, start: Span) -> Span {
        start.to(self.previous_span())
    }

    /// Consumes the next token if it is this symbol or word.
    pub fn eat(&mut self, wanted: &str) -> bool {
        self.eat_all(&[wanted])
    }

    /// Consumes the next tokens if they are exactly these.
    pub fn eat_all(&mut self, wanted: &[&str]) -> bool {
        let end = self.position + wanted.len();
        let Some(next) = self.tokens.get(self.position..end) else {
            return false;
        };
        let matches = next.iter().zip(wanted).all(|(token, text)| token.is(text));
        if matches {
            self.position = end;
        }
        matches
    }

    /// The error for a next token that is not `what`: a symbol in backticks, or one of
    /// [`expected`].
    pub fn expected(&self, what: &'static str) -> Diagnostic {
        let found = self
            .peek()
            .map(|token| token.source.chars().take(limits::NAME_LENGTH).collect());
        let problem = Problem::Expected {
            what,
            found,
            form: self.example,
        };
        Diagnostic::new(self.next_span(), problem)
    }

    /// Consumes a symbol or a keyword, given in backticks as the error will show it.
    pub fn expect(&mut self, quoted: &'static str) -> ParseResult<()> {
        if self.eat(quoted.trim_matches('`')) {
            Ok(())
        } else {
            Err(self.expected(quoted))
        }
    }

    pub fn eat_name(&mut self) -> Option<Name> {
        let token = self.peek().filter(|token| token.is_word())?;
        self.advance();
        Some(Name::plain(&token.source, token.span))
    }

    pub fn expect_name(&mut self) -> ParseResult<Name> {
        self.eat_name().ok_or_else(|| self.expected(expected::NAME))
    }

    pub fn eat_text(&mut self) -> Option<String> {
        let TokenKind::Text(text) = &self.peek()?.kind else {
            return None;
        };
        self.advance();
        Some(text.clone())
    }

    pub fn expect_text(&mut self) -> ParseResult<String> {
        self.eat_text().ok_or_else(|| self.expected(expected::TEXT))
    }

    /// Parses one or more items with commas between.
    pub fn comma_separated<T>(
        &mut self,
        parse: fn(&mut Self) -> ParseResult<T>,
    ) -> ParseResult<Vec<T>> {
        let mut list = vec![parse(self)?];
        while self.eat(",") {
            list.push(parse(self)?);
        }
        Ok(list)
    }
}
