//! The controls of a card.

use super::labels::{in_group, input_option};
use denguelab_core::{Input, Model};
use denguelab_document::{Edits, Field};
use denguelab_scenario::Link;
use denguelab_scenario::keys::RangeKeys;
use denguelab_scenario::long_run::Axis;
use denguelab_words::{say, tr};

pub fn button(label: &str, key: &str, value: Option<&str>) -> Field {
    Field::Button {
        label: label.into(),
        edits: vec![(key.into(), value.map(str::to_owned))],
    }
}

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

pub fn number_field(label: &str, name: &str, key: &str, value: f64, bounds: (f64, f64)) -> Field {
    Field::Number {
        label: label.into(),
        name: name.into(),
        key: key.into(),
        value,
        bounds,
        includes_ends: false,
    }
}

/// A box whose value may be either bound itself.
pub fn closed_field(label: &str, name: &str, key: &str, value: f64, bounds: (f64, f64)) -> Field {
    Field::Number {
        label: label.into(),
        name: name.into(),
        key: key.into(),
        value,
        bounds,
        includes_ends: true,
    }
}

/// The edits that remove some keys.
pub fn cleared(keys: impl IntoIterator<Item = impl Into<String>>) -> Edits {
    keys.into_iter().map(|key| (key.into(), None)).collect()
}

pub fn pick(label: &str, key: &str, options: Vec<(String, String)>, current: &str) -> Field {
    Field::Pick {
        label: label.into(),
        key: key.into(),
        options,
        current: current.into(),
        also: Vec::new(),
    }
}

pub fn tick(label: &str, is_on: bool, key: &str, value: Option<&str>) -> Field {
    Field::Tick {
        label: label.into(),
        is_on,
        edits: vec![(key.into(), value.map(str::to_owned))],
    }
}

pub fn words(text: &str, is_bold: bool) -> Field {
    Field::Words {
        text: text.into(),
        is_bold,
    }
}

/// Edits that remove the keys that pass a test.
pub fn removing(link: &Link, test: impl Fn(&str) -> bool) -> Edits {
    link.pairs()
        .filter(|pair| test(pair.0))
        .map(|pair| (pair.0.into(), None))
        .collect()
}

pub fn compartment_picker(
    label: &str,
    key: &str,
    model: &Model,
    current: usize,
    clears: &[&str],
) -> Field {
    let option = |compartment: usize| {
        (
            model.column(compartment).name.clone(),
            in_group(model, compartment),
        )
    };
    let options = (0..model.compartments().len()).map(option).collect();
    Field::Pick {
        label: label.into(),
        key: key.into(),
        options,
        current: option(current).0,
        also: cleared(clears.iter().copied()),
    }
}

/// A picker for an input among `choices`, and boxes for the ends of its range.
pub fn range_fields(
    label: &str,
    keys: RangeKeys,
    model: &Model,
    choices: &[Input],
    (input, (from, to)): Axis,
) -> Vec<Field> {
    let name = &model.input(input).name;
    let options = choices
        .iter()
        .map(|&choice| input_option(model, choice))
        .collect();
    vec![
        Field::Pick {
            label: label.into(),
            key: keys.name.into(),
            options,
            current: name.clone(),
            also: cleared([keys.from, keys.to]),
        },
        number_field(
            tr!("from"),
            &say!("Start of the range of {name}"),
            keys.from,
            from,
            (f64::NEG_INFINITY, to),
        ),
        number_field(
            tr!("to"),
            &say!("End of the range of {name}"),
            keys.to,
            to,
            (from, f64::INFINITY),
        ),
    ]
}
