//! What quantities and measures are called where only plain text can stand, as on a chart or in a list.

use denguelab_core::control::{Action, Measure};
use denguelab_core::notation::symbol;
use denguelab_core::{Model, Quantity, figure};
use denguelab_words::{say, tr};

/// The characters that Unicode has subscripts for, and those subscripts in the same order.
const SUBSCRIPTABLE: &str = "0123456789aehijklmnoprstuvx_";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ,";

/// Whether a name is a letter, with or without a subscript, rather than a word.
pub fn is_symbol(name: &str) -> bool {
    let (base, _) = symbol(name);
    base.chars().count() == 1
}

/// A name as a symbol such as β₁, if plain text can show it.
pub fn plain_symbol(name: &str) -> Option<String> {
    if !is_symbol(name) {
        return None;
    }
    let (letter, subscript) = symbol(name);
    let mut text = letter.to_owned();
    for character in subscript.chars() {
        let index = SUBSCRIPTABLE.find(character)?;
        text.push(SUBSCRIPTS.chars().nth(index)?);
    }
    Some(text)
}

/// The label, or else the symbol. The bare name stands only for a quantity that has neither.
pub fn long_name(name: &str, label: Option<&str>) -> String {
    label
        .map(str::to_owned)
        .or_else(|| plain_symbol(name))
        .unwrap_or_else(|| name.into())
}

/// The symbol, or else the label.
pub fn short_name(name: &str, label: Option<&str>) -> String {
    plain_symbol(name).unwrap_or_else(|| long_name(name, label))
}

/// Whether a quantity's unit says that it is a proportion.
pub fn is_proportion(quantity: &Quantity) -> bool {
    let units = [tr!("proportion"), "share", "proportion", "fraction"];
    quantity
        .unit
        .as_deref()
        .is_some_and(|unit| units.contains(&unit))
}

/// A value as its slider shows it, where a proportion is a percentage.
pub fn value_text(value: f64, is_proportion: bool) -> String {
    if is_proportion {
        format!("{}%", figure(100.0 * value, 4))
    } else {
        figure(value, 4)
    }
}

/// What a measure acts on: its parameters, the compartments that it moves individuals from, or the one that it adds to.
pub fn measure_objects<'m>(model: &'m Model, measure: &Measure) -> Vec<&'m Quantity> {
    match &measure.action {
        Action::Scale(parameters) => parameters
            .iter()
            .map(|&index| &model.parameters()[index].quantity)
            .collect(),
        &Action::Set { parameter, .. } => vec![&model.parameters()[parameter].quantity],
        &Action::Add(to) => vec![model.column(to)],
        action => {
            let (sources, _) = action.route().unwrap_or_default();
            sources.iter().map(|&column| model.column(column)).collect()
        }
    }
}

/// The quantities as text: a single one by its label, or several by their symbols.
pub fn listed(quantities: &[&Quantity]) -> String {
    if let [only] = quantities {
        return long_name(&only.name, only.label.as_deref());
    }
    let names: Vec<String> = quantities
        .iter()
        .map(|quantity| short_name(&quantity.name, quantity.label.as_deref()))
        .collect();
    names.join(", ")
}

pub fn measure_title(model: &Model, measure: &Measure) -> String {
    let objects = || listed(&measure_objects(model, measure));
    match measure.name.as_str() {
        "scale" => say!("Scaling {}", objects()),
        "set" if measure.label.is_none() => say!("Schedule of {}", objects()),
        "move" => say!("Moving {}", objects()),
        "add" if measure.label.is_none() => say!("Adding to {}", objects()),
        _ => measure.title().into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_printed_as_a_symbol_or_gives_way_to_its_label() {
        let names = ["b", "beta_1", "L_m", "lambda_H", "immune"];
        assert_eq!(
            names.map(|name| short_name(name, Some("Label"))),
            ["b", "β₁", "Lₘ", "Label", "Label"]
        );
        assert_eq!(
            [long_name("beta_1", None), long_name("immune", None)],
            ["β₁", "immune"]
        );
    }
}
