//! What an analysis says of itself, and the parts that answers share.

use super::table::Table;
use crate::link::{Message, keys};
use crate::scenario::{Axis, Scenario};
use denguelab_core::{Instance, Model, Note};
use denguelab_words::tr;
use indexmap::IndexMap;

/// A link, checked against its model, with the files that go with it.
pub(super) use crate::cases::Data as Request;

/// An answer with its notes, or why there is none.
pub(super) type Found<A> = Result<(A, Vec<Message>), Message>;

/// Hears the share of a long computation that is done.
pub type Progress<'a> = &'a mut dyn FnMut(f64);

/// In JSON, `None` is `null`.
pub(super) type Numbers = Vec<Option<f64>>;

pub(super) struct Declaration<A> {
    /// In the command, and in `denguelab.run`.
    pub name: &'static str,
    /// One line for the list of commands.
    pub about: &'static str,
    /// Its own examples and remarks, if the general ones do not serve.
    pub help: &'static str,
    /// The keys that it reads, besides those of the model, its values and its measures.
    pub keys: &'static [&'static str],
    pub answer: fn(Request<'_>) -> Found<A>,
    pub table: fn(&A) -> Table<'_>,
}

pub(super) fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}

pub(super) fn all_finite(values: Vec<f64>) -> Vec<Option<f64>> {
    values.into_iter().map(finite).collect()
}

/// The instance's own warnings, then those of the analysis.
pub(super) fn notes(instance: &Instance<'_>, others: &[Note]) -> Vec<Message> {
    let mut notes = instance.notes();
    Note::merge(&mut notes, others.iter().cloned());
    notes.iter().map(Message::from).collect()
}

/// What `vary.*` gives. A request must name it, since its answer would not say that it was guessed.
pub(super) fn required_axis(scenario: &Scenario) -> Result<Axis, Message> {
    let missing = || {
        Message::error(tr!(
            "The link needs `vary.name`, the parameter to vary, as in `vary.name=beta&vary.from=0&vary.to=2`."
        ))
    };
    scenario
        .settings()
        .input(keys::VARY.name)
        .map(|_| scenario.varied())
        .ok_or_else(missing)
}

/// Each value under the name of its column of the model.
pub(super) fn named<T>(model: &Model, values: impl IntoIterator<Item = T>) -> IndexMap<String, T> {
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
