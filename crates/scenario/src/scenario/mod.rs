//! A link, checked against its model.

mod explain;
mod inputs;
mod lines;
mod measures;
mod open;
mod settings;
mod values;

pub use inputs::{Axis, middles, padded_range};
pub(crate) use inputs::{
    curve_names, default_compartment, default_range, infected_people, main_inputs,
};
pub(crate) use lines::Layout;
pub use lines::{Line, LineKind, Panel};
pub use settings::Settings;
pub(crate) use values::choice_index;

use crate::catalogue::{Entry, Preset};
use crate::link::{Message, keys};
use crate::weather::WeatherStatus;
use denguelab_core::control::Measure;
use denguelab_core::{Failure, Input, Instance, Model, Observable};
use denguelab_words::say;
use std::sync::Arc;
use values::unknown_choice;

/// The length of a run when nothing gives one.
const DEFAULT_DAYS: f64 = 365.0;

/// A model with the values, settings, measures and weather that a link gives it.
#[derive(Clone, Debug)]
pub struct Scenario {
    entry: &'static Entry,
    model: Arc<Model>,
    edited: bool,
    weather: WeatherStatus,
    preset: Option<Preset>,
    preset_values: Vec<(Input, f64)>,
    preset_days: Option<f64>,
    changes: Vec<(Input, f64)>,
    /// The values that the link gives to all elements of a family, through its bare name.
    family_changes: Vec<(Input, f64)>,
    settings: Settings,
    /// Each of the link's measures with its key.
    measures: Vec<(&'static str, Measure)>,
    /// Each pinned run with its key.
    pins: Vec<(&'static str, Scenario)>,
}

/// The first value that a list of changes gives to an input.
fn value_in(changes: &[(Input, f64)], input: Input) -> Option<f64> {
    changes
        .iter()
        .find(|&&(changed, _)| changed == input)
        .map(|&(_, value)| value)
}

impl Scenario {
    /// The catalogue's entry. An edited model keeps the entry that it began as.
    pub fn entry(&self) -> &'static Entry {
        self.entry
    }

    /// The model, with its curves replaced by any weather that they follow.
    pub fn model(&self) -> &Model {
        match self.weather.applied() {
            Some(weather) => &weather.model,
            None => &self.model,
        }
    }

    pub(crate) fn weather(&self) -> &WeatherStatus {
        &self.weather
    }

    /// Says what weather the curves follow, or that it is missing. Show these with any result.
    pub fn weather_notes(&self) -> Vec<Message> {
        self.weather_notes_over(self.days())
    }

    /// [`Self::weather_notes`] for a run of another length than the scenario's, such as a fit's.
    pub fn weather_notes_over(&self, days: f64) -> Vec<Message> {
        self.weather.notes(days)
    }

    /// The day of the [`denguelab_series::calendar`] that is day 0, under weather that has dates.
    pub fn first_date(&self) -> Option<f64> {
        let weather = self.weather.applied()?;
        weather.is_dated.then_some(weather.start)
    }

    /// Whether the model's text comes from the link rather than the catalogue.
    pub fn is_edited(&self) -> bool {
        self.edited
    }

    pub fn preset(&self) -> Option<Preset> {
        self.preset
    }

    /// The preset's query, which is empty if there is no preset.
    pub(crate) fn preset_query(&self) -> &'static str {
        self.preset.map_or("", |preset| preset.query)
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The values that the link itself sets.
    pub fn changes(&self) -> &[(Input, f64)] {
        &self.changes
    }

    /// The value that the link itself gives an input.
    pub(crate) fn changed_value(&self, input: Input) -> Option<f64> {
        value_in(&self.changes, input)
    }

    /// The value that the link gives an input through the name of its family.
    pub(crate) fn family_value(&self, input: Input) -> Option<f64> {
        value_in(&self.family_changes, input)
    }

    /// The inputs that the preset or the link gives a value.
    pub(crate) fn assigned_inputs(&self) -> impl Iterator<Item = Input> {
        self.preset_values
            .iter()
            .chain(&self.changes)
            .map(|&(input, _)| input)
    }

    pub(crate) fn pins(&self) -> &[(&'static str, Scenario)] {
        &self.pins
    }

    pub fn days(&self) -> f64 {
        self.settings
            .number(keys::DAYS)
            .unwrap_or(self.default_days())
    }

    /// The days between rows of output.
    pub fn step(&self) -> f64 {
        self.settings
            .number(keys::STEP)
            .unwrap_or_else(|| denguelab_core::default_step(self.days()))
    }

    pub fn seed(&self) -> u32 {
        self.settings.number(keys::SEED).unwrap_or(1.0) as u32
    }

    pub(crate) fn default_days(&self) -> f64 {
        self.preset_days
            .or(self.model.days())
            .unwrap_or(DEFAULT_DAYS)
    }

    /// The measures that the link adds to those in the model's text, each with its key.
    pub fn measures(&self) -> &[(&'static str, Measure)] {
        &self.measures
    }

    /// Whether the measure with this key is one that did not happen.
    pub fn is_what_if(&self, key: &str) -> bool {
        self.settings.text(&keys::what_if(key)) == Some("1")
    }

    /// The model with all of the scenario's values and measures.
    pub fn instance(&self) -> Result<Instance<'_>, Failure> {
        let instance = self.instance_without_link_measures()?;
        if self.measures.is_empty() {
            return Ok(instance);
        }
        let measures = self.measures.iter().map(|(_, measure)| measure.clone());
        instance.with_measures(measures.collect())
    }

    /// The model with the preset's values and the link's, but not the link's measures.
    pub(crate) fn instance_without_link_measures(&self) -> Result<Instance<'_>, Failure> {
        self.instance_keeping(|_| true)
    }

    /// The model with the preset's values alone.
    pub(crate) fn preset_instance(&self) -> Result<Instance<'_>, Failure> {
        self.instance_keeping(|_| false)
    }

    /// The model with the preset's values, and the link's for the inputs that pass `keep`.
    pub(crate) fn instance_keeping(
        &self,
        keep: impl Fn(Input) -> bool,
    ) -> Result<Instance<'_>, Failure> {
        let mut values = self.preset_values.clone();
        values.extend(self.changes.iter().filter(|&&(input, _)| keep(input)));
        Instance::new(self.model(), &values)
    }

    /// The model's series with this name. An error is attributed to `key`.
    pub fn observable(&self, key: &str, name: &str) -> Result<Observable, Message> {
        let model = self.model();
        if let Some(observable) = model.observable_named(name) {
            return Ok(observable);
        }
        let names: Vec<&str> = model
            .observables()
            .into_iter()
            .map(|observable| model.observable_name(observable))
            .collect();
        let reason = say!(
            "the model has no such series: {}",
            unknown_choice(name, &names)
        );
        Err(Message::about_pair(key, name, reason))
    }

    /// An input's declared range, or else one made from its value before the link changes it.
    pub fn range(&self, input: Input) -> (f64, f64) {
        if let Some(range) = self.model.input(input).range {
            return range;
        }
        let value = self
            .preset_instance()
            .map_or(0.0, |instance| instance.value(input));
        default_range(value)
    }
}
