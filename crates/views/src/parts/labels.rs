//! What a model's quantities, strains and moments are called.

use denguelab_core::{Input, Model, Quantity};
use denguelab_document::chart::{Horizontal, Ink};
use denguelab_document::{SYMBOL_MARK, inert};
use denguelab_scenario::page::names::{is_symbol, long_name, plain_symbol, short_name};
use denguelab_words::{say, tr};

/// A length of time for a caption: days, or years once there are many.
pub fn moment(days: f64, in_years: bool) -> String {
    if in_years {
        say!("Year {:.1}", days / denguelab_document::format::DAYS_A_YEAR)
    } else {
        say!("Day {}", denguelab_document::format::number(days, 3))
    }
}

/// The name of a compartment's population and a colon, if there are several.
pub fn group_prefix(model: &Model, compartment: usize) -> String {
    let group = model
        .group_of(compartment)
        .filter(|_| model.groups().len() > 1)
        .map(|place| &model.groups()[place]);
    group
        .and_then(|group| group.label.as_ref())
        .map_or_else(String::new, |label| format!("{label}: "))
}

/// A compartment in plain text, with its population if there are several.
pub fn in_group(model: &Model, compartment: usize) -> String {
    group_prefix(model, compartment) + &plain(model.column(compartment))
}

pub fn compartment_title(model: &Model, compartment: usize) -> String {
    let is_share = model.column(compartment).unit.as_deref() == Some(tr!("share"));
    format!(
        "{}{}",
        in_group(model, compartment),
        if is_share { tr!(", share") } else { "" }
    )
}

/// What an equilibrium, branch or orbit is called, from the strains that it holds.
pub fn presence(model: &Model, strains: &[u32]) -> String {
    match (strains, model.strains().len()) {
        (_, 0) => tr!("Equilibrium").into(),
        ([], _) => tr!("No disease").into(),
        (_, 1) => tr!("Endemic").into(),
        ([only], _) => say!("Strain {only} alone"),
        (_, 2) => tr!("Both strains").into(),
        _ => say!(
            "Strains {}",
            strains
                .iter()
                .map(u32::to_string)
                .collect::<Vec<_>>()
                .join(", ")
        ),
    }
}

/// The colour of those strains, the same in every picture.
pub fn presence_ink(model: &Model, strains: &[u32]) -> Ink {
    let all = model.strains();
    match strains {
        [] if all.is_empty() => Ink::Series(1),
        [] => Ink::Neutral,
        [only] => Ink::Series(all.iter().position(|strain| strain.0 == *only).unwrap_or(0)),
        _ => Ink::Series(all.len() + strains.len() - 2),
    }
}

pub fn parameter_axis(quantity: &Quantity) -> Horizontal {
    Horizontal::Parameter {
        name: short(quantity),
        title: axis_title(quantity),
    }
}

pub fn symbol(name: &str) -> String {
    format!("{SYMBOL_MARK}{name}{SYMBOL_MARK}")
}

/// A quantity in a sentence: its symbol, or else its label.
pub fn called(quantity: &Quantity) -> String {
    match &quantity.label {
        Some(label) if !is_symbol(&quantity.name) => format!("“{}”", inert(label)),
        _ => symbol(&quantity.name),
    }
}

/// A quantity's label with its symbol, for a table.
pub fn labelled(quantity: &Quantity) -> String {
    match &quantity.label {
        Some(label) if is_symbol(&quantity.name) => {
            format!("{} {}", inert(label), symbol(&quantity.name))
        }
        Some(label) => inert(label),
        None => symbol(&quantity.name),
    }
}

/// A quantity in plain text, for a picker or a legend.
pub fn plain(Quantity { name, label, .. }: &Quantity) -> String {
    match (label, plain_symbol(name)) {
        (Some(label), Some(symbol)) => format!("{label} ({symbol})"),
        _ => long_name(name, label.as_deref()),
    }
}

/// A quantity in as little plain text as will do.
pub fn short(quantity: &Quantity) -> String {
    short_name(&quantity.name, quantity.label.as_deref())
}

pub fn axis_title(quantity: &Quantity) -> String {
    format!(
        "{}{}",
        plain(quantity),
        quantity
            .unit
            .as_ref()
            .map_or_else(String::new, |unit| format!(", {unit}"))
    )
}

pub fn input_option(model: &Model, input: Input) -> (String, String) {
    let text = match input {
        Input::Initial(column) => format!("{}{}", tr!("At the start: "), in_group(model, column)),
        Input::Parameter(_) => plain(model.input(input)),
    };
    (model.input(input).name.clone(), text)
}
