//! Spread along a line, for a model with `diffuse` or `advect` lines. Imports are off throughout.

mod caveat;
mod introduction;
mod line;
mod measure;
mod outlook;
mod place;
mod plan;
mod population;
mod profile;
mod reactions;
mod speed;
mod spread;
mod wave;

pub use caveat::Caveat;
pub use outlook::{Onset, Outlook, outlook};
pub use profile::{Profile, profile};
pub use speed::{Front, Speeds, speeds};
pub use wave::{Frame, Grid, Wave, wave};

use crate::messages::Failure;
use crate::model::{Input, Instance, Model};
use crate::numerics::graph::Node;

/// Each compartment's diffusivity in km²/day, and its velocity towards +x in km/day.
struct Movement {
    diffusivities: Vec<f64>,
    velocities: Vec<f64>,
}

impl Movement {
    fn of(instance: &Instance<'_>) -> Result<Self, Failure> {
        let model = instance.model();
        if !model.moves() {
            return Err(Failure::NoSpace);
        }
        let values = model.graph.values(instance.parameters(), 0.0, &[]);
        let mut movement = Self {
            diffusivities: Vec::new(),
            velocities: Vec::new(),
        };
        for compartment in model.compartments() {
            let [diffusivity, velocity] = [compartment.diffusivity, compartment.velocity]
                .map(|node| node.map_or(0.0, |node| values[node.index()]));
            if !(diffusivity >= 0.0 && (diffusivity + velocity).is_finite()) {
                return Err(Failure::BadMovement {
                    name: compartment.quantity.name.clone(),
                });
            }
            movement.diffusivities.push(diffusivity);
            movement.velocities.push(velocity);
        }
        Ok(movement)
    }

    fn is_calm(&self) -> bool {
        self.velocities.iter().all(|&velocity| velocity == 0.0)
    }
}

impl Model {
    /// Whether the model has a `diffuse` or `advect` line.
    pub fn moves(&self) -> bool {
        self.compartments
            .iter()
            .any(|compartment| compartment.diffusivity.or(compartment.velocity).is_some())
    }

    /// The parameters that only `diffuse` and `advect` lines read.
    pub fn spatial_parameters(&self) -> Vec<Input> {
        let movements: Vec<_> = self
            .compartments
            .iter()
            .flat_map(|own| [own.diffusivity, own.velocity])
            .flatten()
            .collect();
        let others = self
            .flows
            .iter()
            .map(|flow| flow.rate)
            .chain(self.parameters.iter().map(|own| own.definition))
            .chain(self.compartments.iter().map(|own| own.initial));
        let elsewhere = self.graph.reachable(&others.collect::<Vec<_>>());
        let own = self
            .graph
            .reachable(&movements)
            .into_iter()
            .filter(|id| elsewhere.binary_search(id).is_err());
        own.filter_map(|id| {
            if let Node::Param(index) = self.graph.node(id) {
                Some(Input::Parameter(index))
            } else {
                None
            }
        })
        .collect()
    }
}
