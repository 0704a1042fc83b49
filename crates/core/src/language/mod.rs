//! The compiler of the model language. A text goes through these phases:
//!
//! 1. `parser` reads it into the AST of `syntax`;
//! 2. `expansion` writes out its indexes, sums and functions;
//! 3. `equations` turns its differential equations into flows;
//! 4. `time` converts its rates and curves to days;
//! 5. `check` resolves its names in a `scope`, lowers its expressions to the graph, and builds the
//!    [`Model`].

mod check;
mod curve;
mod curve_replacement;
mod diagnostic;
mod equations;
mod expansion;
mod greek;
mod lowering;
mod parser;
mod people;
mod scope;
mod suggestions;
mod symbolic;
pub(crate) mod syntax;
mod time;

pub use diagnostic::{Diagnostic, Problem};
pub use greek::{greek_letter_name, symbol};
pub use suggestions::closest;
pub use symbolic::Symbolic;
pub(crate) use time::in_days;

use crate::limits;
use crate::messages::Note;
use crate::model::{Model, Span};
use equations::InferFlows;
use std::cell::{Cell, RefCell};
use std::mem::discriminant;
use std::rc::Rc;
use syntax::{Line, Statement};

/// Whether a word is a built-in function of the language.
pub fn is_function(word: &str) -> bool {
    parser::function_names().any(|function| function == word)
}

/// The results of the first three phases.
#[derive(Default)]
pub(crate) struct Compilation {
    /// The statements as they were written.
    pub lines: Vec<Line>,
    pub expanded: Vec<expansion::Expanded>,
    /// Declarations and flows, in the text's unit of time.
    pub plain: Vec<Statement>,
    notes: Vec<Note>,
}

impl Compilation {
    /// `None` after an error that leaves nothing worth checking.
    fn run(text: &str, infer_flows: InferFlows<'_>, errors: &mut Vec<Diagnostic>) -> Option<Self> {
        let mut notes = Vec::new();
        let lines = parser::parse(text, &mut notes, errors);
        let is_broken = |line: &Line| matches!(line.statement, Statement::Broken);
        if lines.iter().any(is_broken) {
            return None;
        }
        let expanded = expansion::expand(&lines, errors)?;
        let statements = expanded
            .iter()
            .map(|(statement, _)| statement.clone())
            .collect();
        let plain = equations::to_flows(statements, infer_flows, &mut notes, errors);
        Some(Self {
            lines,
            expanded,
            plain,
            notes,
        })
    }

    /// Runs the phases again on the text of a model.
    pub fn of(model: &Model) -> Self {
        Self::run(&model.text, &equations::infer_flows, &mut Vec::new()).unwrap_or_default()
    }

    /// [`Self::of`], which keeps its last result. The Model view needs it for each of its buttons.
    pub fn cached(model: &Model) -> Rc<Self> {
        thread_local! {
            static LAST: RefCell<Option<(String, Rc<Compilation>)>> = const { RefCell::new(None) };
        }
        LAST.with_borrow_mut(|last| {
            last.take_if(|(text, _)| *text != model.text);
            let (_, phases) =
                last.get_or_insert_with(|| (model.text.clone(), Rc::new(Self::of(model))));
            Rc::clone(phases)
        })
    }
}

impl Model {
    /// Reads a model from its text, or gives all the errors in it, in the order of the text.
    pub fn parse(text: &str) -> Result<Self, Vec<Diagnostic>> {
        let mut model = compile(text, &equations::infer_flows)?;
        people::move_to_first_group(&mut model);
        if model.main.is_empty() {
            model.offered = model.parameters_by_influence();
        }
        Ok(model)
    }

    /// [`Model::parse`] with far less code, for a text whose first group is its people. `None` if
    /// the text has errors or equations, or lacks `group` or `main` lines.
    #[doc(hidden)]
    pub fn parse_flows(text: &str) -> Option<Self> {
        let has_equations = Cell::new(false);
        let note_equations = |_: &[Statement]| {
            has_equations.set(true);
            None
        };
        let model = compile(text, &note_equations).ok()?;
        let has_groups = model.groups.iter().all(|group| group.label.is_some());
        (!has_equations.get() && has_groups && !model.main.is_empty()).then_some(model)
    }
}

fn compile(text: &str, infer_flows: InferFlows<'_>) -> Result<Model, Vec<Diagnostic>> {
    if text.len() > limits::MODEL_BYTES {
        return Err(vec![Diagnostic::new(Span::START, Problem::TextTooLong)]);
    }
    let text = text
        .trim_start_matches('\u{feff}')
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    let mut errors = Vec::new();
    if let Some(Compilation { plain, notes, .. }) =
        Compilation::run(&text, infer_flows, &mut errors)
    {
        let model = check::check(&in_days(plain), text, &mut errors);
        if errors.is_empty() {
            return Ok(Model { notes, ..model });
        }
    }
    errors.sort_by_key(|error| (error.span.line, error.span.column));
    // A line with an index repeats its error for each element. Only the first is kept.
    errors.dedup_by(|later, earlier| {
        later.span == earlier.span && discriminant(&later.problem) == discriminant(&earlier.problem)
    });
    errors.truncate(limits::ERRORS);
    Err(errors)
}
