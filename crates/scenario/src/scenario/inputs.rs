//! Which inputs and compartments a picture is about, and their ranges.

use super::Scenario;
use crate::link::keys::{self, RangeKeys};
use denguelab_core::{Input, Model};

/// Sliders shown at first for a model with no `main` line.
const FIRST_SLIDERS: usize = 6;

/// An input with the range that it moves through.
pub type Axis = (Input, (f64, f64));

impl Scenario {
    /// The input and range that these keys give, with `otherwise` as the input if they name none.
    pub fn axis(&self, keys: RangeKeys, otherwise: Input) -> Axis {
        let input = self.settings().input(keys.name).unwrap_or(otherwise);
        let (low, high) = self.range(input);
        (
            input,
            (
                self.settings().number(keys.from).unwrap_or(low),
                self.settings().number(keys.to).unwrap_or(high),
            ),
        )
    }

    /// The sliders shown first, then the other parameters and compartments.
    pub fn ranked_inputs(&self) -> Vec<Input> {
        let model = self.model();
        let main = main_inputs(model);
        let parameters = model
            .offered_parameters()
            .iter()
            .copied()
            .map(Input::Parameter);
        let others = parameters.chain((0..model.compartments().len()).map(Input::Initial));
        main.iter()
            .copied()
            .chain(others.filter(|input| !main.contains(input)))
            .collect()
    }

    /// What `vary.*` gives, or else the first slider.
    pub fn varied(&self) -> Axis {
        self.axis(keys::VARY, self.ranked_inputs()[0])
    }

    /// What `map.x.*` and `map.y.*` give, or else the first two sliders.
    pub fn map_axes(&self) -> [Axis; 2] {
        let other_than = |taken: Option<Input>| {
            self.ranked_inputs()
                .into_iter()
                .find(|&input| Some(input) != taken)
                .unwrap_or(self.ranked_inputs()[0])
        };
        let x = self.axis(
            keys::MAP_X,
            other_than(self.settings().input(keys::MAP_Y.name)),
        );
        [x, self.axis(keys::MAP_Y, other_than(Some(x.0)))]
    }

    /// The compartment that a key names.
    pub fn compartment_at(&self, key: &str) -> Option<usize> {
        let name = self.settings().text(key)?;
        self.model()
            .compartments()
            .iter()
            .position(|compartment| compartment.quantity.name == name)
    }

    /// The compartment that a key names, or else the infectious people.
    pub fn shown(&self, key: &str) -> usize {
        self.compartment_at(key)
            .unwrap_or(usual_compartment(self.model()))
    }
}

/// The inputs that come first: those of `main` lines, or else the parameters that do most.
pub fn main_inputs(model: &Model) -> Vec<Input> {
    let inputs: Vec<Input> = match (model.main(), model.offered_parameters()) {
        ([], []) => (0..model.compartments().len())
            .map(Input::Initial)
            .collect(),
        ([], parameters) => parameters.iter().copied().map(Input::Parameter).collect(),
        (main, _) => return main.to_vec(),
    };
    // A family has one slider.
    let are_kin = |a: &Input, b: &Input| {
        model
            .input(*a)
            .family()
            .is_some_and(|own| Some(own) == model.input(*b).family())
    };
    inputs
        .chunk_by(are_kin)
        .take(FIRST_SLIDERS)
        .flatten()
        .copied()
        .collect()
}

/// The last compartment of people that a first strain's first infection passes through, or else the first of all.
pub fn usual_compartment(model: &Model) -> usize {
    let people: Vec<usize> = model
        .infected()
        .into_iter()
        .filter(|&compartment| model.is_person(compartment))
        .collect();
    let passes_on = |from: &usize| {
        model
            .flows()
            .iter()
            .any(|flow| flow.from == Some(*from) && flow.to.is_some_and(|to| people.contains(&to)))
    };
    people
        .iter()
        .copied()
        .find(|compartment| !passes_on(compartment))
        .unwrap_or(0)
}

/// The middles of `count` even parts of a range.
pub fn middles((from, to): (f64, f64), count: usize) -> Vec<f64> {
    (0..count)
        .map(|cell| from + (to - from) * (cell as f64 + 0.5) / count as f64)
        .collect()
}

/// A range from zero that holds these values with some room.
pub fn room_for(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let highest = values.filter(|value| value.is_finite()).fold(0.0, f64::max);
    (
        0.0,
        if highest > 1e-290 {
            1.08 * highest
        } else {
            1.0
        },
    )
}
