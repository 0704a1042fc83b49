//! Parses the value of a setting and checks it against its kind and the model.
//!
//! An error here is the reason alone. The caller adds the key and the value.

use super::inputs::{compartment_names, curve_names};
use super::lines::line_ids;
use crate::link::keys::{self, Kind};
use crate::link::{parse_number, quote};
use denguelab_core::{Input, Model, closest};
use denguelab_words::{say, tr};

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Text(String),
    Numbers(Vec<f64>),
    Inputs(Vec<Input>),
}

pub fn read_value(kind: Kind, text: &str, model: &Model) -> Result<Value, String> {
    let single = |number: f64| Value::Numbers(vec![number]);
    let as_text = |()| Value::Text(text.into());
    match kind {
        Kind::Text => Ok(Value::Text(text.into())),
        Kind::Choice(choices) => check_choice(text, choices).map(as_text),
        Kind::Language => check_language(text).map(as_text),
        Kind::Number => read_number(text).map(single),
        Kind::Positive(most) => read_positive(text, most).map(single),
        Kind::PositiveOr(word) if text == word => Ok(Value::Text(text.into())),
        Kind::PositiveOr(word) => read_positive(text, f64::INFINITY)
            .map(single)
            .map_err(|_| say!("this must be a number above 0, or `{word}`")),
        Kind::YearsOr(word) if text == word => Ok(Value::Text(text.into())),
        Kind::YearsOr(word) => read_years(text)
            .map(Value::Numbers)
            .ok_or_else(|| say!("this must be a list of years such as `2010,2016`, or `{word}`")),
        Kind::WholeNumber { least, most } => read_whole_number(text, least, most).map(single),
        Kind::Numbers(most) => read_numbers(text, most).map(Value::Numbers),
        Kind::Points(most) => read_points(text, most).map(Value::Numbers),
        Kind::Strains => read_strain_pair(text, model).map(Value::Numbers),
        Kind::Input => Ok(Value::Inputs(vec![input_named(model, text, &[])?])),
        Kind::Inputs => read_inputs(text, model).map(Value::Inputs),
        Kind::Choices(choices) => check_choices(text, choices).map(as_text),
        Kind::Sliders => check_sliders(text, model).map(as_text),
        Kind::Compartment => check_choice(text, &compartment_names(model)).map(as_text),
        Kind::Curve => check_curve(text, model).map(as_text),
        Kind::Lines => check_lines(text, model).map(as_text),
    }
}

/// The index of `text` among the choices.
pub fn choice_index(text: &str, choices: &[&str]) -> Result<usize, String> {
    let index = choices.iter().position(|choice| *choice == text);
    index.ok_or_else(|| unknown_choice(text, choices))
}

fn check_choice(text: &str, choices: &[&str]) -> Result<(), String> {
    choice_index(text, choices).map(drop)
}

fn read_years(list: &str) -> Option<Vec<f64>> {
    let words = list
        .split([',', '_', ';', ' '])
        .filter(|word| !word.is_empty());
    let year_in = |word: &str| {
        word.parse::<i16>()
            .ok()
            .filter(|year| (1000..=9999).contains(year))
    };
    words.map(|word| year_in(word).map(f64::from)).collect()
}

fn check_choices(list: &str, choices: &[&str]) -> Result<(), String> {
    for text in list.split(',').filter(|&text| text != keys::NO_SLIDERS) {
        check_choice(text, choices)?;
    }
    Ok(())
}

/// The error for a word that is not among the choices. It suggests the nearest, or lists them.
pub fn unknown_choice(text: &str, choices: &[&str]) -> String {
    match closest(text, choices.iter().copied()) {
        Some(nearest) => say!("this is not a known choice. Did you mean `{nearest}`?"),
        None if choices.is_empty() => tr!("this is not a known choice; there are none").into(),
        None => say!(
            "this is not a known choice; the choices are {}",
            choices.join(", ")
        ),
    }
}

/// The input with this name. The error may suggest another input or one of `other_keys`.
pub fn input_named(model: &Model, name: &str, other_keys: &[&str]) -> Result<Input, String> {
    if let Some(input) = model.input_named(name) {
        return Ok(input);
    }
    if let Some(&first) = model.inputs_of_family(name).first() {
        return Err(say!(
            "`{name}` has several elements; name one, such as `{}`",
            model.input(first).name
        ));
    }
    let known_names = model
        .inputs()
        .map(|input| model.input(input).name.as_str())
        .chain(other_keys.iter().copied());
    Err(match closest(name, known_names) {
        Some(nearest) => say!(
            "the model has no parameter or initial value named `{}`. Did you mean `{nearest}`?",
            quote(name)
        ),
        None => say!(
            "the model has no parameter or initial value named `{}`",
            quote(name)
        ),
    })
}

/// Checks the language of a tag such as `pt-BR`, and ignores its region.
fn check_language(tag: &str) -> Result<(), String> {
    let language = tag.split('-').next().unwrap_or(tag);
    check_choice(language, &denguelab_words::TAGS)
}

pub fn read_number(text: &str) -> Result<f64, String> {
    parse_number(text).map_err(|error| error.to_string())
}

fn read_positive(text: &str, most: f64) -> Result<f64, String> {
    let number = read_number(text)?;
    if number > 0.0 && number <= most {
        Ok(number)
    } else if most.is_finite() {
        Err(say!("this must be above 0 and within the limit of {most}"))
    } else {
        Err(tr!("this must be above 0").into())
    }
}

fn read_whole_number(text: &str, least: u32, most: u32) -> Result<f64, String> {
    let number = read_number(text)?;
    let range = f64::from(least)..=f64::from(most);
    if number.fract() == 0.0 && range.contains(&number) {
        Ok(number)
    } else {
        Err(say!(
            "this must be a whole number from {least} to the limit of {most}"
        ))
    }
}

fn read_list(text: &str, separators: [char; 2]) -> Result<Vec<f64>, String> {
    text.split(separators).map(read_number).collect()
}

fn read_numbers(text: &str, most: usize) -> Result<Vec<f64>, String> {
    let numbers = read_list(text, ['_', ';'])?;
    if numbers.len() > most {
        return Err(say!(
            "this must be at most {most} numbers, written like 0.3_0.5_0.7"
        ));
    }
    Ok(numbers)
}

/// The coordinates of at most `most` points, as x, y, x, y and so on.
fn read_points(text: &str, most: usize) -> Result<Vec<f64>, String> {
    let coordinates = read_list(text, ['_', ';'])?;
    if coordinates.len() % 2 == 1 || coordinates.len() > 2 * most {
        return Err(say!(
            "this must be at most {most} points, written like 0.5_2;1_3"
        ));
    }
    Ok(coordinates)
}

fn read_strain_pair(text: &str, model: &Model) -> Result<Vec<f64>, String> {
    let numbers = read_list(text, [',', '_'])?;
    let strains: Vec<u32> = model.strains().iter().map(|&(strain, _)| strain).collect();
    let is_strain = |number: f64| strains.iter().any(|&strain| f64::from(strain) == number);
    if let [first, second] = numbers[..]
        && first != second
        && is_strain(first)
        && is_strain(second)
    {
        return Ok(numbers);
    }
    let names: Vec<String> = strains.iter().map(u32::to_string).collect();
    let list = names.join(", ");
    Err(say!(
        "this must be two of the model's strains ({list}), written like 1_2"
    ))
}

fn read_inputs(text: &str, model: &Model) -> Result<Vec<Input>, String> {
    let mut inputs = Vec::new();
    let mut has_repeat = false;
    for name in text.split(',') {
        let input = input_named(model, name.trim(), &[])?;
        has_repeat |= inputs.contains(&input);
        inputs.push(input);
    }
    if has_repeat {
        return Err(tr!("a name is listed twice").into());
    }
    Ok(inputs)
}

fn check_sliders(text: &str, model: &Model) -> Result<(), String> {
    for name in text.split(',') {
        if ![keys::DAYS, keys::NO_SLIDERS].contains(&name) && !keys::MEASURES.contains(&name) {
            input_named(model, name, &[])?;
        }
    }
    Ok(())
}

pub fn check_curve(name: &str, model: &Model) -> Result<(), String> {
    let names = curve_names(model);
    if names.is_empty() {
        return Err(tr!("the model has no `curve` line that the weather can replace").into());
    }
    check_choice(name, &names).map_err(|reason| say!("the model has no such curve: {reason}"))
}

/// Checks a list of the ids of lines in the Outbreak view.
fn check_lines(text: &str, model: &Model) -> Result<(), String> {
    let known_ids = line_ids(model);
    let known_ids: Vec<&str> = known_ids.iter().map(String::as_str).collect();
    // A sum's id ends in its group's number. Inferred groups may have been numbered otherwise when
    // the link was made, so any sum is accepted for them.
    let has_inferred_groups = model.groups().iter().any(|group| group.label.is_none());
    for id in text.split(',') {
        let is_sum = ["infected.", "strain.", "sum."]
            .iter()
            .any(|prefix| id.starts_with(prefix));
        if !(has_inferred_groups && is_sum) {
            check_choice(id, &known_ids)?;
        }
    }
    Ok(())
}
