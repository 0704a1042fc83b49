//! The keys of a link that say what to compute and show, rather than what the model's values are.

use super::values::{Value, check_curve, input_named, read_value};
use crate::link::keys::{self, Kind};
use crate::link::{Link, Message};
use denguelab_core::{Input, Model, closest};
use denguelab_words::{say, tr};

/// The settings that a link gives, each checked against its [`keys`] entry and the model.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    /// If a key appears more than once, the first entry counts.
    entries: Vec<(String, Value)>,
}

/// The kind of value that a key takes, or why it is not a setting.
fn kind_of(key: &str, model: &Model) -> Result<Kind, String> {
    let input_name = keys::PER_INPUT
        .iter()
        .find_map(|prefix| key.strip_prefix(prefix));
    if let Some(name) = input_name {
        input_named(model, name, &[])?;
        return Ok(Kind::Number);
    }
    if let Some(name) = key.strip_prefix(keys::PLAN_LIMIT) {
        let is_tally = model
            .tallies()
            .iter()
            .any(|tally| tally.quantity.name == name);
        return is_tally
            .then_some(Kind::Number)
            .ok_or_else(|| tr!("the model has no such tally").into());
    }
    keys::setting_kind(key).ok_or_else(|| unknown_setting(key))
}

/// The error for an unknown key, which suggests the nearest known one.
fn unknown_setting(key: &str) -> String {
    let mut known_keys: Vec<String> = Vec::new();
    for &(name, _) in keys::SETTINGS {
        known_keys.push(name.into());
    }
    for (_, name, _) in denguelab_series::Setting::ALL {
        known_keys.push(format!("data.{name}"));
    }
    for (detail, _) in &keys::MEASURE_DETAILS {
        known_keys.push(format!("measure.1.{detail}"));
    }
    match closest(key, known_keys.iter().map(String::as_str)) {
        Some(nearest) => say!("there is no such setting. Did you mean `{nearest}`?"),
        None => tr!("there is no such setting").into(),
    }
}

/// The key of a range's end, from that of its start.
fn range_end_key(start_key: &str) -> String {
    start_key.replacen(".from", ".to", 1)
}

impl Settings {
    /// Reads one key that sets no input, or says what is wrong with it.
    pub(crate) fn read(&mut self, key: &str, text: &str, model: &Model) -> Result<(), String> {
        if let Some(name) = keys::curve_in(key) {
            return check_curve(name, model);
        }
        let value = read_value(kind_of(key, model)?, text, model)?;
        self.entries.push((key.into(), value));
        Ok(())
    }

    /// Adds a preset's settings after the link's, except those that the link makes irrelevant.
    pub(crate) fn fall_back_on(&mut self, preset: Self) {
        let mut inherited = Vec::new();
        for (key, value) in &preset.entries {
            if !self.replaces_subject_of(key, &preset) {
                inherited.push((key.clone(), value.clone()));
            }
        }
        self.entries.append(&mut inherited);
    }

    /// Whether these settings choose another input or measure than the one that the preset's `key`
    /// is about. For example, another `vary.name` makes the preset's `vary.from` irrelevant.
    fn replaces_subject_of(&self, key: &str, preset: &Self) -> bool {
        let differs = |subject: &str| self.has(subject) && self.get(subject) != preset.get(subject);
        let replaces_input = key
            .rsplit_once('.')
            .is_some_and(|(stem, _)| differs(&format!("{stem}.name")));
        let replaces_measure = keys::MEASURES
            .iter()
            .any(|stem| key.starts_with(stem) && differs(stem));
        replaces_input || replaces_measure
    }

    fn get(&self, key: &str) -> Option<&Value> {
        self.entries
            .iter()
            .find(|(name, _)| name == key)
            .map(|(_, value)| value)
    }

    pub fn has(&self, key: &str) -> bool {
        self.get(key).is_some()
    }

    pub fn text(&self, key: &str) -> Option<&str> {
        match self.get(key) {
            Some(Value::Text(text)) => Some(text),
            _ => None,
        }
    }

    pub fn numbers(&self, key: &str) -> &[f64] {
        match self.get(key) {
            Some(Value::Numbers(numbers)) => numbers,
            _ => &[],
        }
    }

    pub fn number(&self, key: &str) -> Option<f64> {
        self.numbers(key).first().copied()
    }

    pub fn inputs(&self, key: &str) -> &[Input] {
        match self.get(key) {
            Some(Value::Inputs(inputs)) => inputs,
            _ => &[],
        }
    }

    pub fn input(&self, key: &str) -> Option<Input> {
        self.inputs(key).first().copied()
    }

    /// The keys that give the start of a range.
    fn range_start_keys(&self) -> impl Iterator<Item = &str> {
        self.entries
            .iter()
            .map(|(key, _)| key.as_str())
            .filter(|key| key.contains(".from"))
    }

    /// Drops the preset's end of any range that the link's keys have made empty.
    pub(crate) fn drop_overruled(&mut self, link: &Link, days: f64) {
        let mut overruled: Vec<String> = Vec::new();
        for start_key in self.range_start_keys() {
            let Some(start) = self.number(start_key) else {
                continue;
            };
            let end_key = range_end_key(start_key);
            let latest_end = if start_key == keys::CHART_FROM {
                days
            } else {
                f64::INFINITY
            };
            let end = self.number(&end_key).unwrap_or(latest_end).min(latest_end);
            if start >= end {
                let link_sets_start = link.get(start_key).is_some();
                overruled.push(if link_sets_start {
                    end_key
                } else {
                    start_key.into()
                });
            }
        }
        self.entries
            .retain(|(key, _)| link.get(key).is_some() || !overruled.contains(key));
    }

    /// The errors of settings that are each valid but do not fit together in a run of `days`.
    pub(crate) fn conflicts(&self, link: &Link, days: f64) -> Vec<Message> {
        let error = |key: &str, reason: &str| {
            Message::about_pair(key, link.get(key).unwrap_or_default(), reason)
        };
        let mut errors = Vec::new();
        for key in self.range_start_keys() {
            let end_key = range_end_key(key);
            if key != keys::CHART_FROM
                && let Some(start) = self.number(key)
                && let Some(end) = self.number(&end_key)
                && start >= end
            {
                errors.push(error(&end_key, &say!("this must be above `{key}`")));
            }
        }
        for [key, required_key] in [
            [keys::COMPARE_NAME, keys::COMPARE_VALUES],
            [keys::COMPARE_VALUES, keys::COMPARE_NAME],
        ] {
            if self.has(key) && !self.has(required_key) {
                errors.push(error(key, &say!("this needs `{}` too", required_key)));
            }
        }
        let chart_end = self.number(keys::CHART_TO).unwrap_or(days).min(days);
        if let Some(chart_start) = self.number(keys::CHART_FROM)
            && !(0.0..chart_end).contains(&chart_start)
        {
            let reason = tr!("the chart must start within the run, and before it ends");
            errors.push(error(keys::CHART_FROM, reason));
        }
        errors
    }
}
