//! Which inputs and compartments a picture is about, and their ranges.

use super::Scenario;
use crate::link::keys::{self, RangeKeys};
use denguelab_core::{Input, Model};

/// The number of sliders shown at first for a model with no `main` line.
const FIRST_SLIDERS: usize = 6;

/// An input with the range that it moves through.
pub type Axis = (Input, (f64, f64));

impl Scenario {
    /// The input and range that these keys give, with `default` as the input if they name none.
    pub fn axis(&self, keys: RangeKeys, default: Input) -> Axis {
        let input = self.settings().input(keys.name).unwrap_or(default);
        let (low, high) = self.range(input);
        let from = self.settings().number(keys.from).unwrap_or(low);
        let to = self.settings().number(keys.to).unwrap_or(high);
        (input, (from, to))
    }

    /// The sliders shown first, then the other parameters and initial values.
    pub fn ranked_inputs(&self) -> Vec<Input> {
        let model = self.model();
        let main = main_inputs(model);
        let mut ranked = main.clone();
        for input in parameter_inputs(model).chain(initial_inputs(model)) {
            if !main.contains(&input) {
                ranked.push(input);
            }
        }
        ranked
    }

    /// The axis that `vary.*` gives, or else the first slider.
    pub fn varied(&self) -> Axis {
        self.axis(keys::VARY, self.ranked_inputs()[0])
    }

    /// The axes that `map.x.*` and `map.y.*` give, or else the first two sliders.
    pub fn map_axes(&self) -> [Axis; 2] {
        let ranked = self.ranked_inputs();
        let first_other_than = |taken: Option<Input>| {
            let other = ranked.iter().copied().find(|&input| Some(input) != taken);
            other.unwrap_or(ranked[0])
        };
        let chosen_y = self.settings().input(keys::MAP_Y.name);
        let x_axis = self.axis(keys::MAP_X, first_other_than(chosen_y));
        let (x_input, _) = x_axis;
        let y_axis = self.axis(keys::MAP_Y, first_other_than(Some(x_input)));
        [x_axis, y_axis]
    }

    /// The index of the compartment that a key names.
    pub fn compartment_at(&self, key: &str) -> Option<usize> {
        let name = self.settings().text(key)?;
        self.model()
            .compartments()
            .iter()
            .position(|compartment| compartment.quantity.name == name)
    }

    /// The index of the compartment that a key names, or else of the infectious people.
    pub fn shown(&self, key: &str) -> usize {
        self.compartment_at(key)
            .unwrap_or(default_compartment(self.model()))
    }
}

fn parameter_inputs(model: &Model) -> impl Iterator<Item = Input> {
    model
        .offered_parameters()
        .iter()
        .copied()
        .map(Input::Parameter)
}

fn initial_inputs(model: &Model) -> impl Iterator<Item = Input> {
    (0..model.compartments().len()).map(Input::Initial)
}

/// The inputs that come first: those of `main` lines, or else the first few parameters.
pub fn main_inputs(model: &Model) -> Vec<Input> {
    if !model.main().is_empty() {
        return model.main().to_vec();
    }
    let inputs: Vec<Input> = if model.offered_parameters().is_empty() {
        initial_inputs(model).collect()
    } else {
        parameter_inputs(model).collect()
    };
    // The elements of an indexed name count as one slider.
    let same_family = |first: &Input, second: &Input| {
        let family = model.input(*first).family();
        family.is_some() && family == model.input(*second).family()
    };
    inputs
        .chunk_by(same_family)
        .take(FIRST_SLIDERS)
        .flatten()
        .copied()
        .collect()
}

pub fn compartment_names(model: &Model) -> Vec<&str> {
    model
        .compartments()
        .iter()
        .map(|compartment| compartment.quantity.name.as_str())
        .collect()
}

pub fn curve_names(model: &Model) -> Vec<&str> {
    model
        .curves()
        .iter()
        .map(|curve| model.column(curve.column).name.as_str())
        .collect()
}

/// The compartments of infected people, without those of infected vectors.
pub fn infected_people(model: &Model) -> Vec<usize> {
    let mut compartments = model.infected();
    compartments.retain(|&compartment| model.is_person(compartment));
    compartments
}

/// The compartment to show by default: the first one of infected people that flows into no other,
/// such as I in an SEIR model. If there is none, it is the model's first compartment.
pub fn default_compartment(model: &Model) -> usize {
    let infected = infected_people(model);
    let flows_into_infected = |compartment: usize| {
        model.flows().iter().any(|flow| {
            flow.from == Some(compartment) && flow.to.is_some_and(|to| infected.contains(&to))
        })
    };
    infected
        .iter()
        .copied()
        .find(|&compartment| !flows_into_infected(compartment))
        .unwrap_or(0)
}

/// The midpoints of `count` equal parts of a range.
pub fn middles((from, to): (f64, f64), count: usize) -> Vec<f64> {
    (0..count)
        .map(|cell| from + (to - from) * (cell as f64 + 0.5) / count as f64)
        .collect()
}

/// An axis range from zero that holds these values, with a margin of 8%.
pub fn padded_range(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let highest = values.filter(|value| value.is_finite()).fold(0.0, f64::max);
    let top = if highest > 1e-290 {
        1.08 * highest
    } else {
        1.0
    };
    (0.0, top)
}

/// A slider's range for an input that declares none: out to about three times its value.
pub fn default_range(value: f64) -> (f64, f64) {
    let extent = if value == 0.0 {
        1.0
    } else {
        denguelab_core::rounded(3.0 * value.abs(), 1)
            .parse()
            .unwrap_or(1.0)
    };
    let low = if value < 0.0 { -extent } else { 0.0 };
    (low, f64::min(extent, f64::MAX))
}
