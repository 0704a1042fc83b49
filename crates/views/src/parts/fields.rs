//! The controls of a card, and the edits that they make to the link.

use super::labels::{brief_name, input_option, name_with_group};
use denguelab_core::{Input, Model};
use denguelab_document::{Edits, Field};
use denguelab_scenario::keys::{self, RangeKeys};
use denguelab_scenario::long_run::Axis;
use denguelab_scenario::{Link, Scenario};
use denguelab_words::{say, tr};

/// A key of the link and its new value. `None` removes the key.
pub type Edit = (String, Option<String>);

/// An option of a picker: its value in the link, and its text.
pub type PickOption = (String, String);

/// Bounds of a number box.
pub const ANY_NUMBER: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);
pub const POSITIVE: (f64, f64) = (0.0, f64::INFINITY);

pub fn set_key(key: &str, value: &str) -> Edit {
    (key.into(), Some(value.into()))
}

pub fn remove_key(key: &str) -> Edit {
    (key.into(), None)
}

pub fn remove_keys(keys: impl IntoIterator<Item = impl Into<String>>) -> Edits {
    keys.into_iter().map(|key| (key.into(), None)).collect()
}

/// Edits that remove those of the link's keys that pass a test.
pub fn remove_keys_where(link: &Link, is_removed: impl Fn(&str) -> bool) -> Edits {
    remove_keys(keys_of(link).filter(|key| is_removed(key)))
}

pub fn keys_of(link: &Link) -> impl Iterator<Item = &str> {
    link.pairs().map(|(key, _)| key)
}

/// A button that sets or removes one key.
pub fn button(label: &str, key: &str, value: Option<&str>) -> Field {
    button_with_edits(label, vec![(key.into(), value.map(str::to_owned))])
}

pub fn button_with_edits(label: &str, edits: Edits) -> Field {
    Field::Button {
        label: label.into(),
        edits,
    }
}

/// A row of buttons of which one is pressed. Each option is a value and its text.
pub fn switch(name: &str, key: &str, options: &[(&str, &str)], current: &str) -> Field {
    Field::Switch {
        name: name.into(),
        key: key.into(),
        options: options
            .iter()
            .map(|&(value, text)| (value.into(), text.into()))
            .collect(),
        current: current.into(),
    }
}

/// A box for a number strictly between two bounds. `name` is what a screen reader says.
pub fn number_field(label: &str, name: &str, key: &str, value: f64, bounds: (f64, f64)) -> Field {
    Field::Number {
        label: label.into(),
        name: name.into(),
        key: key.into(),
        value,
        bounds,
        includes_ends: false,
        also: Vec::new(),
    }
}

/// A box for a number that may also equal either bound.
pub fn inclusive_number_field(
    label: &str,
    name: &str,
    key: &str,
    value: f64,
    bounds: (f64, f64),
) -> Field {
    Field::Number {
        label: label.into(),
        name: name.into(),
        key: key.into(),
        value,
        bounds,
        includes_ends: true,
        also: Vec::new(),
    }
}

/// A box for the seed of the random numbers.
pub fn seed_field(seed: u32) -> Field {
    number_field(
        tr!("seed"),
        tr!("Seed"),
        keys::SEED,
        seed.into(),
        (-1.0, 4e9),
    )
}

pub fn picker(label: &str, key: &str, options: Vec<PickOption>, current: &str) -> Field {
    picker_with_edits(label, key, options, current, Vec::new())
}

/// A picker in which a new choice also makes the edits in `also`.
pub fn picker_with_edits(
    label: &str,
    key: &str,
    options: Vec<PickOption>,
    current: &str,
    also: Edits,
) -> Field {
    Field::Pick {
        label: label.into(),
        key: key.into(),
        options,
        current: current.into(),
        also,
    }
}

/// Makes a picker or a box for a number also make these edits, before its own.
pub fn add_edits(field: &mut Field, edits: &Edits) {
    if let Field::Pick { also, .. } | Field::Number { also, .. } = field {
        also.extend_from_slice(edits);
    }
}

/// The option that stands for an absent key.
pub fn empty_option(text: &str) -> PickOption {
    (String::new(), text.into())
}

pub fn tick_box(label: &str, is_on: bool, edits: Edits) -> Field {
    Field::Tick {
        label: label.into(),
        is_on,
        edits,
    }
}

/// Bold words that name a row of fields.
pub fn row_heading(text: &str) -> Field {
    Field::Words {
        text: text.into(),
        is_bold: true,
    }
}

/// Plain words between fields.
pub fn inline_text(text: &str) -> Field {
    Field::Words {
        text: text.into(),
        is_bold: false,
    }
}

pub fn compartment_option(model: &Model, compartment: usize) -> PickOption {
    let name = model.column(compartment).name.clone();
    (name, name_with_group(model, compartment))
}

/// A picker of a compartment. A new choice removes `stale_keys`.
pub fn compartment_picker(
    label: &str,
    key: &str,
    model: &Model,
    current: usize,
    stale_keys: &[&str],
) -> Field {
    let options = (0..model.compartments().len())
        .map(|compartment| compartment_option(model, compartment))
        .collect();
    let also = remove_keys(stale_keys.iter().copied());
    picker_with_edits(label, key, options, &model.column(current).name, also)
}

/// The picker of the compartment that a chart shows.
pub fn shown_compartment_picker(scenario: &Scenario, key: &'static str) -> Field {
    compartment_picker(tr!("Show"), key, scenario.model(), scenario.shown(key), &[])
}

/// A picker of an input among `choices`. A new choice resets the range.
pub fn input_picker(
    label: &str,
    keys: RangeKeys,
    model: &Model,
    choices: &[Input],
    current: Input,
) -> Field {
    let options = choices
        .iter()
        .map(|&choice| input_option(model, choice))
        .collect();
    let also = remove_keys([keys.from, keys.to]);
    picker_with_edits(label, keys.name, options, &model.input(current).name, also)
}

/// A picker of an input among `choices`, and boxes for the ends of its range.
pub fn range_fields(
    label: &str,
    keys: RangeKeys,
    model: &Model,
    choices: &[Input],
    (input, (from, to)): Axis,
) -> Vec<Field> {
    let name = brief_name(model.input(input));
    let from_name = say!("Start of the range of {name}");
    let to_name = say!("End of the range of {name}");
    vec![
        input_picker(label, keys, model, choices, input),
        number_field(
            tr!("from"),
            &from_name,
            keys.from,
            from,
            (f64::NEG_INFINITY, to),
        ),
        number_field(tr!("to"), &to_name, keys.to, to, (from, f64::INFINITY)),
    ]
}
