//! The declaration of an analysis, and the helpers that its answer is built with.

use super::table::Table;
use crate::link::{Message, keys};
use crate::pool::Staged;
use crate::scenario::{Axis, Scenario};
use denguelab_core::{Instance, Model, Note};
use denguelab_words::tr;
use indexmap::IndexMap;

/// A link, checked against its model, with the files that go with it.
pub(super) use crate::cases::Data as Request;

/// An answer with its notes, or why there is none.
pub(super) type AnalysisResult<A> = Result<(A, Vec<Message>), Message>;

/// Receives the fraction of a long computation that is done.
pub type Progress<'a> = &'a mut dyn FnMut(f64);

/// In JSON, `None` is `null`.
pub(super) type Numbers = Vec<Option<f64>>;

pub(super) struct Declaration<A> {
    /// In the command, and in `denguelab.run`.
    pub name: &'static str,
    /// A one-line summary for the list of commands.
    pub about: &'static str,
    /// Examples and remarks for this analysis; empty to show the general ones.
    pub help: &'static str,
    /// The keys that the analysis reads, besides those of the model, its values and its measures.
    pub keys: &'static [&'static str],
    pub answer: Computation<A>,
    pub table: fn(&A) -> Table<'_>,
}

/// The function that answers a request.
pub(super) enum Computation<A> {
    Serial(fn(Request<'_>) -> AnalysisResult<A>),
    /// With stages that [`crate::pool`] shares out.
    Parallel(for<'a> fn(Request<'a>) -> Staged<'a, AnalysisResult<A>>),
}

impl<A> Computation<A> {
    pub async fn run(self, request: Request<'_>) -> AnalysisResult<A> {
        match self {
            Self::Serial(answer) => answer(request),
            Self::Parallel(answer) => answer(request).await,
        }
    }
}

pub(super) fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}

pub(super) fn all_finite(values: Vec<f64>) -> Vec<Option<f64>> {
    values.into_iter().map(finite).collect()
}

/// The instance's warnings, then the notes of an analysis, without repeats.
pub(super) fn all_notes(instance: &Instance<'_>, analysis_notes: &[Note]) -> Vec<Message> {
    let mut notes = instance.notes();
    Note::merge(&mut notes, analysis_notes.iter().cloned());
    notes.iter().map(Message::from).collect()
}

/// The axis that `vary.*` gives. The link must name the input, since the answer would not say that
/// it was guessed.
pub(super) fn required_axis(scenario: &Scenario) -> Result<Axis, Message> {
    if scenario.settings().input(keys::VARY.name).is_none() {
        return Err(Message::error(tr!(
            "The link needs `vary.name`, the parameter to vary, as in `vary.name=beta&vary.from=0&vary.to=2`."
        )));
    }
    Ok(scenario.varied())
}

/// The names of the model's `compare` formulas.
pub(super) fn comparison_names(model: &Model) -> impl Iterator<Item = String> {
    model
        .comparisons()
        .iter()
        .map(|formula| formula.quantity.name.clone())
}

/// Each strain's reproduction number under the strain's number.
pub(super) fn number_by_strain(numbers: &[(u32, f64)]) -> IndexMap<String, Option<f64>> {
    numbers
        .iter()
        .map(|&(strain, number)| (strain.to_string(), finite(number)))
        .collect()
}

/// Each value under the name of its column of the model.
pub(super) fn by_column_name<T>(
    model: &Model,
    values: impl IntoIterator<Item = T>,
) -> IndexMap<String, T> {
    model
        .columns()
        .map(|quantity| quantity.name.clone())
        .zip(values)
        .collect()
}

/// Each strain's values under its number.
pub(super) fn by_strain(strains: Vec<(u32, Vec<f64>)>) -> IndexMap<String, Numbers> {
    strains
        .into_iter()
        .map(|(strain, values)| (strain.to_string(), all_finite(values)))
        .collect()
}
