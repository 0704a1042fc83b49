//! The keys of a link that say what to compute and show, rather than what the model's values are.

use crate::link::keys::{self, Kind};
use crate::link::{Link, Message, parse_number, quote};
use denguelab_core::{Input, Model, closest};
use denguelab_words::{say, tr};

#[derive(Clone, Debug, PartialEq)]
enum Value {
    Text(String),
    Numbers(Vec<f64>),
    Inputs(Vec<Input>),
}

/// The settings that a link gives, each checked against its [`keys`] entry and the model.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings(Vec<(String, Value)>);

/// The end of a message about an unknown word: the nearest known one, or else `otherwise`.
fn suggest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>, otherwise: &str) -> String {
    closest(word, known).map_or_else(
        || otherwise.to_owned(),
        |near| say!(". Did you mean `{near}`?"),
    )
}

pub(crate) fn one_of(value: &str, choices: &[&str]) -> Result<(), String> {
    if choices.contains(&value) {
        return Ok(());
    }
    let list = if choices.is_empty() {
        tr!("; there are none").into()
    } else {
        say!("; the choices are {}", choices.join(", "))
    };
    Err(say!(
        "this is not a known choice{}",
        suggest(value, choices.iter().copied(), &list)
    ))
}

pub(crate) fn input_named(model: &Model, name: &str, other_keys: &[&str]) -> Result<Input, String> {
    model.input_named(name).ok_or_else(|| {
        if let Some(&first) = model.inputs_of_family(name).first() {
            return say!(
                "`{name}` has several elements; name one, such as `{}`",
                model.input(first).name
            );
        }
        let known = model
            .inputs()
            .map(|input| model.input(input).name.as_str())
            .chain(other_keys.iter().copied());
        say!(
            "the model has no parameter or initial value named `{}`{}",
            quote(name),
            suggest(name, known, "")
        )
    })
}

fn read_value(kind: Kind, value: &str, model: &Model) -> Result<Value, String> {
    let number = |text: &str| parse_number(text).map_err(|error| error.to_string());
    let list = || {
        value
            .split(['_', ';'])
            .map(number)
            .collect::<Result<Vec<_>, _>>()
    };
    let checked = |outcome: Result<(), String>| outcome.map(|()| Value::Text(value.into()));
    match kind {
        Kind::Text => checked(Ok(())),
        Kind::Choice(choices) => checked(one_of(value, choices)),
        Kind::Language => checked(one_of(
            value.split('-').next().unwrap_or(value),
            &denguelab_words::TAGS,
        )),
        Kind::Number => Ok(Value::Numbers(vec![number(value)?])),
        Kind::Positive(most) => match number(value)? {
            number if number > 0.0 && number <= most => Ok(Value::Numbers(vec![number])),
            _ if most.is_finite() => {
                Err(say!("this must be above 0 and within the limit of {most}"))
            }
            _ => Err(tr!("this must be above 0").into()),
        },
        Kind::PositiveOr(word) if value == word => checked(Ok(())),
        Kind::PositiveOr(word) => read_value(Kind::Positive(f64::INFINITY), value, model)
            .map_err(|_| say!("this must be a number above 0, or `{word}`")),
        Kind::Whole(least, most) => match number(value)? {
            number if number.fract() == 0.0 && (least.into()..=most.into()).contains(&number) => {
                Ok(Value::Numbers(vec![number]))
            }
            _ => Err(say!(
                "this must be a whole number from {least} to the limit of {most}"
            )),
        },
        Kind::Numbers(most) => match list()? {
            numbers if numbers.len() <= most => Ok(Value::Numbers(numbers)),
            _ => Err(say!(
                "this must be at most {most} numbers, written like 0.3_0.5_0.7"
            )),
        },
        Kind::Points(most) => match list()? {
            numbers if numbers.len() % 2 == 0 && numbers.len() <= 2 * most => {
                Ok(Value::Numbers(numbers))
            }
            _ => Err(say!(
                "this must be at most {most} points, written like 0.5_2;1_3"
            )),
        },
        Kind::Strains => {
            let pair = value
                .split([',', '_'])
                .map(number)
                .collect::<Result<Vec<_>, _>>()?;
            let known: Vec<u32> = model.strains().iter().map(|strain| strain.0).collect();
            let is_pair = matches!(pair[..], [a, b] if a != b)
                && pair
                    .iter()
                    .all(|&own| known.iter().any(|&k| own == f64::from(k)));
            let list = known
                .iter()
                .map(u32::to_string)
                .collect::<Vec<_>>()
                .join(", ");
            if is_pair {
                Ok(Value::Numbers(pair))
            } else {
                Err(say!(
                    "this must be two of the model's strains ({list}), written like 1_2"
                ))
            }
        }
        Kind::Input => Ok(Value::Inputs(vec![input_named(model, value, &[])?])),
        Kind::Inputs => {
            let inputs = value
                .split(',')
                .map(|name| input_named(model, name.trim(), &[]))
                .collect::<Result<Vec<_>, _>>()?;
            let is_repeated =
                (1..inputs.len()).any(|place| inputs[..place].contains(&inputs[place]));
            if is_repeated {
                Err(tr!("a name is listed twice").into())
            } else {
                Ok(Value::Inputs(inputs))
            }
        }
        Kind::Sliders => checked(
            value
                .split(',')
                .filter(|name| ![keys::DAYS, keys::NO_SLIDERS].contains(name))
                .try_for_each(|name| input_named(model, name, &[]).map(drop)),
        ),
        Kind::Compartment => checked(one_of(
            value,
            &model
                .compartments()
                .iter()
                .map(|own| own.quantity.name.as_str())
                .collect::<Vec<_>>(),
        )),
        Kind::Curve => checked(curve_named(model, value)),
        Kind::Lines => {
            let lines = super::lines::line_ids(model);
            let lines: Vec<&str> = lines.iter().map(String::as_str).collect();
            // Groups that no line names are numbered by what they are, so a sum may have another number than it had.
            let is_inferred = model.groups().iter().any(|group| group.label.is_none());
            let is_other_sum = |id: &&str| {
                is_inferred
                    && ["infected.", "strain.", "sum."]
                        .iter()
                        .any(|kind| id.starts_with(kind))
            };
            checked(
                value
                    .split(',')
                    .filter(|id| !is_other_sum(id))
                    .try_for_each(|id| one_of(id, &lines)),
            )
        }
    }
}

fn curve_named(model: &Model, name: &str) -> Result<(), String> {
    let names: Vec<&str> = model
        .curves()
        .iter()
        .map(|own| model.column(own.column).name.as_str())
        .collect();
    match names[..] {
        [] => Err(tr!("the model has no `curve` line for weather to stand in for").into()),
        _ => one_of(name, &names).map_err(|reason| say!("the model has no such curve: {reason}")),
    }
}

impl Settings {
    /// Takes in one key that sets no parameter, or says what is wrong with it.
    pub(crate) fn read(&mut self, key: &str, value: &str, model: &Model) -> Result<(), String> {
        if let Some(name) = keys::curve_in(key) {
            return curve_named(model, name);
        }
        let kind = match keys::PER_INPUT
            .iter()
            .find_map(|prefix| key.strip_prefix(prefix))
        {
            Some(name) => input_named(model, name, &[]).map(|_| Kind::Number)?,
            None => keys::SETTINGS
                .iter()
                .find(|entry| entry.0 == key)
                .map(|entry| entry.1)
                .or_else(|| keys::reading_kind(key).or(keys::measure_kind(key)))
                .ok_or_else(|| {
                    let of_files = denguelab_series::Setting::ALL
                        .iter()
                        .map(|own| format!("data.{}", own.1));
                    let of_measures = keys::MEASURE_DETAILS
                        .iter()
                        .map(|own| format!("measure.1.{}", own.0));
                    let others: Vec<String> = of_files.chain(of_measures).collect();
                    say!(
                        "there is no such setting{}",
                        suggest(
                            key,
                            keys::SETTINGS
                                .iter()
                                .map(|entry| entry.0)
                                .chain(others.iter().map(String::as_str)),
                            ""
                        )
                    )
                })?,
        };
        self.0.push((key.into(), read_value(kind, value, model)?));
        Ok(())
    }

    /// Adds a preset's settings after the link's own. If the link names an input, the preset's range for another is of no use,
    /// and likewise for a measure.
    pub(crate) fn fall_back_on(&mut self, mut preset: Self) {
        let is_replaced = |key: &str| {
            key.rsplit_once('.')
                .map(|(stem, _)| format!("{stem}.name"))
                .is_some_and(|name| {
                    self.get(&name)
                        .is_some_and(|own| Some(own) != preset.get(&name))
                })
        };
        let is_other_measure = |key: &str| {
            keys::MEASURES.iter().any(|stem| {
                key.starts_with(stem) && self.has(stem) && self.get(stem) != preset.get(stem)
            })
        };
        let kept: Vec<bool> = preset
            .0
            .iter()
            .map(|entry| !is_replaced(&entry.0) && !is_other_measure(&entry.0))
            .collect();
        self.0.extend(
            preset
                .0
                .drain(..)
                .zip(kept)
                .filter_map(|(entry, is_kept)| is_kept.then_some(entry)),
        );
    }

    fn get(&self, key: &str) -> Option<&Value> {
        self.0
            .iter()
            .find(|entry| entry.0 == key)
            .map(|entry| &entry.1)
    }

    pub fn has(&self, key: &str) -> bool {
        self.get(key).is_some()
    }

    pub fn text(&self, key: &str) -> Option<&str> {
        if let Value::Text(text) = self.get(key)? {
            Some(text)
        } else {
            None
        }
    }

    pub fn numbers(&self, key: &str) -> &[f64] {
        if let Some(Value::Numbers(numbers)) = self.get(key) {
            numbers
        } else {
            &[]
        }
    }

    pub fn number(&self, key: &str) -> Option<f64> {
        self.numbers(key).first().copied()
    }

    pub fn inputs(&self, key: &str) -> &[Input] {
        if let Some(Value::Inputs(inputs)) = self.get(key) {
            inputs
        } else {
            &[]
        }
    }

    pub fn input(&self, key: &str) -> Option<Input> {
        self.inputs(key).first().copied()
    }

    /// Drops a preset's end of a range that the link's own keys leave empty.
    pub(crate) fn drop_overruled(&mut self, link: &Link, days: f64) {
        let mut overruled = Vec::new();
        for (start, _) in self.0.iter().filter(|(key, _)| key.contains(".from")) {
            let end = start.replacen(".from", ".to", 1);
            let last = if start == keys::CHART_FROM {
                days
            } else {
                f64::INFINITY
            };
            if self
                .number(start)
                .is_some_and(|from| from >= self.number(&end).unwrap_or(last).min(last))
            {
                overruled.push(if link.get(start).is_none() {
                    start.clone()
                } else {
                    end
                });
            }
        }
        self.0
            .retain(|(key, _)| link.get(key).is_some() || !overruled.contains(key));
    }

    /// The faults of settings that are each sound but do not fit together in a run of `days`.
    pub(crate) fn conflicts(&self, link: &Link, days: f64) -> Vec<Message> {
        let refuse = |key: &str, reason: &str| {
            Message::about_pair(key, link.get(key).unwrap_or_default(), reason)
        };
        let mut errors = Vec::new();
        for (key, _) in self.0.iter().filter(|entry| entry.0.contains(".from")) {
            let end = key.replacen(".from", ".to", 1);
            if key != keys::CHART_FROM
                && self
                    .number(key)
                    .zip(self.number(&end))
                    .is_some_and(|(from, to)| from >= to)
            {
                errors.push(refuse(&end, &say!("this must be above `{key}`")));
            }
        }
        for [key, other] in [
            [keys::COMPARE_NAME, keys::COMPARE_VALUES],
            [keys::COMPARE_VALUES, keys::COMPARE_NAME],
        ] {
            if self.has(key) && !self.has(other) {
                errors.push(refuse(key, &say!("this needs `{}` too", other)));
            }
        }
        let chart_end = self.number(keys::CHART_TO).unwrap_or(days).min(days);
        if self
            .number(keys::CHART_FROM)
            .is_some_and(|from| !(0.0..chart_end).contains(&from))
        {
            errors.push(refuse(
                keys::CHART_FROM,
                tr!("the chart must start within the run, and before it ends"),
            ));
        }
        errors
    }
}
