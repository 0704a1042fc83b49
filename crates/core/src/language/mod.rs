//! The model language. A text goes through these phases:
//!
//! 1. `lines` reads it as statements, as they are written;
//! 2. `expansion` writes out its indexes, sums and functions;
//! 3. `equations` turns its differential equations into flows;
//! 4. `time` puts its rates and curves into days;
//! 5. `check` looks its names up, and builds the [`Model`].

mod check;
mod curve;
mod declaration;
mod diagnostic;
mod equations;
mod expansion;
mod expression;
mod groups;
mod letters;
mod lexer;
mod lines;
mod lowering;
mod measure;
mod people;
mod scope;
mod slips;
mod standing_in;
mod statement;
mod symbolic;
pub(crate) mod syntax;
mod time;
mod vocabulary;

pub use diagnostic::{Diagnostic, Problem};
pub use slips::closest;
pub use symbolic::Symbolic;
pub(crate) use time::in_days;

use crate::limits;
use crate::messages::Note;
use crate::model::{Model, Span};
use syntax::{Line, Statement};

/// Whether a word is one of the language's own functions.
pub fn is_function(word: &str) -> bool {
    expression::function_names().any(|function| function == word)
}

/// What each phase makes of a text.
#[derive(Default)]
pub(crate) struct Phases {
    pub lines: Vec<Line>,
    pub expanded: Vec<expansion::Expanded>,
    /// Declarations and flows, in the text's own unit of time.
    pub plain: Vec<Statement>,
    notes: Vec<Note>,
}

impl Phases {
    /// `None` after an error that leaves nothing worth checking.
    fn of_text(text: &str, read: equations::Read, errors: &mut Vec<Diagnostic>) -> Option<Self> {
        let mut notes = Vec::new();
        let lines = lines::read(text, &mut notes, errors);
        let is_broken = lines
            .iter()
            .any(|line| matches!(line.statement, Statement::Broken));
        let expanded = expansion::expand(Some(&lines).filter(|_| !is_broken)?, errors)?;
        let plain = equations::as_flows(
            expanded.iter().map(|own| own.0.clone()).collect(),
            read,
            &mut notes,
            errors,
        );
        Some(Self {
            lines,
            expanded,
            plain,
            notes,
        })
    }

    pub fn of(model: &Model) -> Self {
        Self::of_text(&model.text, equations::read, &mut Vec::new()).unwrap_or_default()
    }
}

impl Model {
    /// Reads a model from its text, or gives all the errors in it, in the order of the text.
    pub fn parse(text: &str) -> Result<Self, Vec<Diagnostic>> {
        let mut model = Self::parse_with(text, equations::read)?;
        people::put_first(&mut model);
        if model.main.is_empty() {
            model.offered = model.parameters_by_influence();
        }
        Ok(model)
    }

    /// The same for a text that is known to have no equations, and that names its people and its main sliders. It needs
    /// far less code, and panics at an equation.
    #[doc(hidden)]
    pub fn parse_flows(text: &str) -> Result<Self, Vec<Diagnostic>> {
        Self::parse_with(text, |_| panic!("the text has equations"))
    }

    fn parse_with(text: &str, read: equations::Read) -> Result<Self, Vec<Diagnostic>> {
        if text.len() > limits::MODEL_BYTES {
            return Err(vec![Diagnostic {
                span: Span::START,
                problem: Problem::TextTooLong,
            }]);
        }
        let text = text
            .trim_start_matches('\u{feff}')
            .replace("\r\n", "\n")
            .replace('\r', "\n");
        let mut errors = Vec::new();
        if let Some(Phases { plain, notes, .. }) = Phases::of_text(&text, read, &mut errors) {
            let model = check::check(&in_days(plain), text, &mut errors);
            if errors.is_empty() {
                return Ok(Self { notes, ..model });
            }
        }
        errors.sort_by_key(|error| (error.span.line, error.span.column));
        // A line that stands for many is at fault once, in its first element.
        errors.dedup_by(|a, b| {
            a.span == b.span
                && std::mem::discriminant(&a.problem) == std::mem::discriminant(&b.problem)
        });
        errors.truncate(limits::ERRORS);
        Err(errors)
    }
}
