//! Practicals: Markdown files of prose, live scenarios and questions. See docs/practicals.md.
//!
//! [`Practical::parse`] reads one with a student's numbers. A [`Calculator`] works out its keys by
//! asking an [`Engine`] for analyses, and marks an [`AnswerSheet`]. Nothing here knows the browser.

pub mod authoring;
mod calculator;
mod class;
mod expression;
mod hash;
mod location;
mod marking;
mod mistake;
mod parse;
mod practical;
mod prose;
mod sheet;
mod shipped;
mod wording;

pub use calculator::{Calculator, Engine};
pub use class::{MarkedSheet, class_table};
pub use expression::{Condition, Expression};
pub use location::{Screen, Source};
pub use marking::{Key, Score};
pub use mistake::Mistake;
pub use parse::{MAX_BYTES, is_practical};
pub use practical::{
    Choice, LiveScenario, Measurement, Part, Practical, Question, Readout, Step, Task, Tolerance,
    USUAL_PARTS,
};
pub use prose::Html;
pub use sheet::{AnswerSheet, Attempt, MAX_SHEET_BYTES, Response};
pub use shipped::{FIRST_ID, Shipped, shipped};
