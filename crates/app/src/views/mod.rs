//! Every view but Outbreak, written as a [`Document`] in the analysis worker.

mod r0_curve;
mod threshold;

use crate::document::{Block, Card, Document, Field, Job, Progress, SYMBOL_MARK, Width};
use denguelab_core::{Failure, Input, Model, Note, Quantity};
use denguelab_scenario::{Link, Message, Scenario, View, keys};

/// Hears of a job's progress.
pub type Report<'a> = &'a mut dyn FnMut(Progress);

pub fn document(link: &Link) -> Document {
    let scenario = Scenario::open(link).ok()?;
    let instance = scenario.instance().ok()?;
    match View::of(link) {
        View::Threshold => Some(threshold::cards(link, &scenario, &instance).unwrap_or_else(not_applicable)),
        _ => None,
    }
}

pub fn job(name: &str, link: &Link, report: Report<'_>) -> Vec<Block> {
    let compute = match name {
        r0_curve::JOB => r0_curve::compute,
        _ => return Vec::new(),
    };
    match Scenario::open(link) {
        Ok(scenario) => compute(&scenario, report).unwrap_or_else(|failure| vec![Block::Notice(failure.into())]),
        Err(errors) => errors.into_iter().map(Block::Notice).collect(),
    }
}

/// Says why a view has nothing to show, and offers one that has.
fn not_applicable(failure: Failure) -> Vec<Card> {
    let offer = Field::Button { label: "See the outbreak instead".into(), edits: vec![(keys::VIEW.into(), None)] };
    vec![Card::new("not-applicable", "", Width::Full, vec![Block::Notice(failure.into()), Block::Fields(vec![offer])])]
}

/// A job on the link's model and values, less those named in `ignored`, with the given settings.
fn job_for(name: &str, link: &Link, ignored: &[&str], settings: &[(&str, String)]) -> Job {
    let mut link = link.clone();
    link.retain(|key| {
        [keys::MODEL, keys::EDITED, keys::PRESET].contains(&key)
            || keys::name_in(key).is_some_and(|name| !ignored.contains(&name))
    });
    settings.iter().for_each(|(key, value)| link.set(key, Some(value)));
    Job { name: name.into(), link: link.to_string() }
}

fn notices<'a>(notes: impl IntoIterator<Item = &'a Note>) -> impl Iterator<Item = Block> {
    notes.into_iter().map(|note| Block::Notice(Message::from(note)))
}

fn symbol(name: &str) -> String {
    format!("{SYMBOL_MARK}{name}{SYMBOL_MARK}")
}

/// A quantity's label with its symbol, for a table.
fn labelled(quantity: &Quantity) -> String {
    let label = quantity.label.as_deref().unwrap_or_default().replace(['`', SYMBOL_MARK], "'");
    format!("{label} {}", symbol(&quantity.name))
}

/// A quantity in plain text, for a picker or a legend.
fn plain(quantity: &Quantity) -> String {
    quantity.label.as_ref().map_or_else(|| quantity.name.clone(), |label| format!("{label} ({})", quantity.name))
}

fn axis_title(quantity: &Quantity) -> String {
    format!("{}{}", plain(quantity), quantity.unit.as_ref().map_or_else(String::new, |unit| format!(", {unit}")))
}

/// The keys that choose an input and the range that it moves through.
#[derive(Clone, Copy)]
struct RangeKeys {
    name: &'static str,
    from: &'static str,
    to: &'static str,
}

const VARY: RangeKeys = RangeKeys { name: keys::VARY_NAME, from: keys::VARY_FROM, to: keys::VARY_TO };

impl RangeKeys {
    /// A picker for the input, and boxes for the ends of its range.
    fn fields(self, label: &str, model: &Model, input: Input, (from, to): (f64, f64)) -> Vec<Field> {
        let option = |input: Input| {
            let start = if matches!(input, Input::Initial(_)) { "At the start: " } else { "" };
            (model.input(input).name.clone(), format!("{start}{}", plain(model.input(input))))
        };
        let is_tally = |input: &Input| matches!(input, Input::Initial(state) if *state >= model.compartments().len());
        let options = model.inputs().filter(|other| !is_tally(other) || *other == input).map(option).collect();
        let name = &model.input(input).name;
        let end = |label: &str, end: &str, key: &str, value: f64, bounds| Field::Number {
            label: label.into(),
            name: format!("{end} of the range of {name}"),
            key: key.into(),
            value,
            bounds,
        };
        vec![
            Field::Pick {
                label: label.into(),
                key: self.name.into(),
                options,
                current: name.clone(),
                clears: vec![self.from.into(), self.to.into()],
            },
            end("from", "Start", self.from, from, (f64::NEG_INFINITY, to)),
            end("to", "End", self.to, to, (from, f64::INFINITY)),
        ]
    }

    fn settings(self, model: &Model, input: Input, (from, to): (f64, f64)) -> [(&'static str, String); 3] {
        use denguelab_scenario::write_number;
        [(self.name, model.input(input).name.clone()), (self.from, write_number(from)), (self.to, write_number(to))]
    }
}

#[cfg(test)]
mod tests;
