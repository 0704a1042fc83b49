//! The keys of a link that say what to compute and show, rather than what the model's values are.

use crate::message::quote;
use crate::{Link, Message, keys, limits, parse_number};
use denguelab_core::{Input, Model, closest};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum View {
    #[default]
    Outbreak,
    Threshold,
    Model,
}

impl View {
    pub const ALL: &[Self] = &[Self::Outbreak, Self::Threshold, Self::Model];

    /// Its value for the key `view`.
    pub fn id(self) -> &'static str {
        match self {
            Self::Outbreak => "outbreak",
            Self::Threshold => "threshold",
            Self::Model => "model",
        }
    }

    /// The view that a link asks for, or else the first.
    pub fn of(link: &Link) -> Self {
        Self::ALL.iter().copied().find(|view| link.get(keys::VIEW) == Some(view.id())).unwrap_or_default()
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    pub days: Option<f64>,
    pub step: Option<f64>,
    pub vary: Option<Input>,
    pub vary_from: Option<f64>,
    pub vary_to: Option<f64>,
    pub chart_from: Option<f64>,
    pub chart_to: Option<f64>,
}

/// The end of a message about an unknown word: the nearest known one, or else `otherwise`.
pub(crate) fn suggest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>, otherwise: &str) -> String {
    closest(word, known).map_or_else(|| otherwise.to_owned(), |near| format!(". Did you mean `{near}`?"))
}

pub(crate) fn one_of(value: &str, choices: &[&str]) -> Result<(), String> {
    if choices.contains(&value) {
        return Ok(());
    }
    let list = if choices.is_empty() {
        "; there are none".into()
    } else {
        format!("; the choices are {}", choices.join(", "))
    };
    Err(format!("this is not a known choice{}", suggest(value, choices.iter().copied(), &list)))
}

pub(crate) fn input_named(model: &Model, name: &str, other_keys: &[&str]) -> Result<Input, String> {
    model.input_named(name).ok_or_else(|| {
        let known = model.inputs().map(|input| model.input(input).name.as_str()).chain(other_keys.iter().copied());
        format!("the model has no parameter or initial value named `{}`{}", quote(name), suggest(name, known, ""))
    })
}

fn number(value: &str, is_allowed: impl Fn(f64) -> bool, rule: &str) -> Result<Option<f64>, String> {
    let number = parse_number(value).map_err(|error| error.to_string())?;
    if is_allowed(number) { Ok(Some(number)) } else { Err(rule.into()) }
}

impl Settings {
    /// Takes in one key that sets no parameter, or says what is wrong with it.
    pub(crate) fn read(&mut self, key: &str, value: &str, model: &Model) -> Result<(), String> {
        match key {
            keys::MODEL | keys::PRESET | keys::LINK => {}
            keys::DAYS => {
                let rule =
                    format!("a run must last more than 0 days and stay within the limit of {} days", limits::DAYS);
                self.days = number(value, |days| days > 0.0 && days <= limits::DAYS, &rule)?;
            }
            keys::STEP => self.step = number(value, |step| step > 0.0, "the step must be above 0")?,
            keys::VIEW => one_of(value, &View::ALL.iter().map(|view| view.id()).collect::<Vec<_>>())?,
            keys::LANG => one_of(value.split('-').next().unwrap_or(value), &["en", "es", "pt"])?,
            keys::EMBED => one_of(value, &["0", "1"])?,
            keys::EDITED => one_of(value, &["1"])?,
            keys::VARY_NAME => self.vary = Some(input_named(model, value, &[])?),
            keys::VARY_FROM => self.vary_from = number(value, |_| true, "")?,
            keys::VARY_TO => self.vary_to = number(value, |_| true, "")?,
            keys::CHART_SCALE => one_of(value, &["linear", "log"])?,
            keys::CHART_TIME => one_of(value, &["days", "years"])?,
            keys::CHART_FROM => self.chart_from = number(value, |day| day >= 0.0, "a run starts on day 0")?,
            keys::CHART_TO => self.chart_to = number(value, |day| day > 0.0, "the chart must end after day 0")?,
            keys::CHART_SHOW | keys::CHART_HIDE => {
                let lines = crate::page::line_ids(model);
                let lines: Vec<&str> = lines.iter().map(String::as_str).collect();
                value.split(',').try_for_each(|id| one_of(id, &lines))?;
            }
            _ if keys::PINS.contains(&key) => {}
            _ => {
                return Err(format!(
                    "there is no such setting{}",
                    suggest(key, keys::DOTTED.into_iter().chain(keys::PINS), "")
                ));
            }
        }
        Ok(())
    }

    /// The faults of settings that are each sound but do not fit together in a run of `days`.
    pub(crate) fn conflicts(&self, link: &Link, days: f64) -> Vec<Message> {
        let refuse = |key: &str, reason: &str| Message::about_pair(key, link.get(key).unwrap_or_default(), reason);
        let mut errors = Vec::new();
        if self.vary_from.zip(self.vary_to).is_some_and(|(from, to)| from >= to) {
            errors.push(refuse(keys::VARY_TO, "this must be above `vary.from`"));
        }
        if self.chart_from.is_some_and(|from| from >= self.chart_to.unwrap_or(days).min(days)) {
            errors.push(refuse(keys::CHART_FROM, "the chart must start before it ends, and before the run does"));
        }
        errors
    }
}
