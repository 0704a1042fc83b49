//! What a model's quantities and strains are called.

use denguelab_core::{Input, Model, Quantity};
use denguelab_document::chart::{Horizontal, Ink};
use denguelab_document::{SYMBOL_MARK, without_marks};
use denguelab_scenario::page::names::{
    is_proportion, is_symbol, long_name, plain_symbol, short_name,
};
use denguelab_words::{say, tr};

/// The name of a compartment's population and a colon, if the model has several populations.
pub fn group_prefix(model: &Model, compartment: usize) -> String {
    let groups = model.groups();
    let label = model
        .group_of(compartment)
        .and_then(|group| groups[group].label.as_ref());
    match label {
        Some(label) if groups.len() > 1 => format!("{label}: "),
        _ => String::new(),
    }
}

/// A compartment in plain text, with its population if there are several.
pub fn name_with_group(model: &Model, compartment: usize) -> String {
    group_prefix(model, compartment) + &plain_name(model.column(compartment))
}

/// Any column of a run in plain text. A compartment comes with its population.
pub fn column_name(model: &Model, column: usize) -> String {
    if column < model.compartments().len() {
        name_with_group(model, column)
    } else {
        plain_name(model.column(column))
    }
}

/// The title of an axis that shows a compartment.
pub fn compartment_title(model: &Model, compartment: usize) -> String {
    let name = name_with_group(model, compartment);
    if is_proportion(model.column(compartment)) {
        say!("{name}, proportion")
    } else {
        name
    }
}

/// What an equilibrium, branch or orbit is called, from the strains that are present in it.
pub fn strains_label(model: &Model, present: &[u32]) -> String {
    match (present, model.strains().len()) {
        (_, 0) => tr!("Equilibrium").into(),
        ([], _) => tr!("No disease").into(),
        (_, 1) => tr!("Endemic").into(),
        ([only], _) => say!("Strain {only} alone"),
        (_, 2) => tr!("Both strains").into(),
        _ => {
            let numbers: Vec<String> = present.iter().map(u32::to_string).collect();
            say!("Strains {}", numbers.join(", "))
        }
    }
}

/// The [`strains_label`] for a legend, which also says when a branch or orbit is unstable.
pub fn stability_label(model: &Model, present: &[u32], is_stable: bool) -> String {
    let name = strains_label(model, present);
    if is_stable {
        name
    } else {
        say!("{name}, unstable")
    }
}

/// The colour of a set of strains, which is the same in every picture.
pub fn strains_ink(model: &Model, present: &[u32]) -> Ink {
    let strains = model.strains();
    match present {
        [] if strains.is_empty() => Ink::Series(1),
        [] => Ink::Neutral,
        [only] => {
            let index = strains.iter().position(|(strain, _)| strain == only);
            Ink::Series(index.unwrap_or(0))
        }
        _ => Ink::Series(strains.len() + present.len() - 2),
    }
}

pub fn parameter_axis(quantity: &Quantity) -> Horizontal {
    Horizontal::Parameter {
        name: brief_name(quantity),
        title: axis_title(quantity),
    }
}

pub fn compartment_axis(model: &Model, compartment: usize) -> Horizontal {
    Horizontal::Parameter {
        name: brief_name(model.column(compartment)),
        title: compartment_title(model, compartment),
    }
}

/// Marks a name, so that the page prints it as a symbol.
pub fn marked_symbol(name: &str) -> String {
    format!("{SYMBOL_MARK}{name}{SYMBOL_MARK}")
}

/// A quantity in a sentence: its symbol, or else its label in quotation marks.
pub fn name_in_sentence(quantity: &Quantity) -> String {
    match &quantity.label {
        Some(label) if !is_symbol(&quantity.name) => format!("“{}”", without_marks(label)),
        _ => marked_symbol(&quantity.name),
    }
}

/// A quantity's label with its symbol, for a table.
pub fn label_with_symbol(quantity: &Quantity) -> String {
    match &quantity.label {
        Some(label) if is_symbol(&quantity.name) => {
            format!("{} {}", without_marks(label), marked_symbol(&quantity.name))
        }
        Some(label) => without_marks(label),
        None => marked_symbol(&quantity.name),
    }
}

/// A quantity in plain text, for a picker or a legend.
pub fn plain_name(Quantity { name, label, .. }: &Quantity) -> String {
    match (label, plain_symbol(name)) {
        (Some(label), Some(symbol)) => format!("{label} ({symbol})"),
        _ => long_name(name, label.as_deref()),
    }
}

/// A quantity in as little plain text as will do.
pub fn brief_name(quantity: &Quantity) -> String {
    short_name(&quantity.name, quantity.label.as_deref())
}

/// A quantity in plain text, with its unit.
pub fn axis_title(quantity: &Quantity) -> String {
    let name = plain_name(quantity);
    match &quantity.unit {
        Some(unit) => format!("{name}, {unit}"),
        None => name,
    }
}

/// A parameter or an initial value in plain text.
pub fn input_label(model: &Model, input: Input) -> String {
    match input {
        Input::Initial(compartment) => {
            let name = name_with_group(model, compartment);
            say!("At the start: {name}")
        }
        Input::Parameter(_) => plain_name(model.input(input)),
    }
}

/// An input as an option of a picker: its name in a link, and its text.
pub fn input_option(model: &Model, input: Input) -> (String, String) {
    (model.input(input).name.clone(), input_label(model, input))
}

/// The names of some inputs as a link lists them.
pub fn input_list(model: &Model, inputs: &[Input]) -> String {
    let names: Vec<&str> = inputs
        .iter()
        .map(|&input| model.input(input).name.as_str())
        .collect();
    names.join(",")
}
