//! Spread along a line, for a model with `diffuse` or `advect` lines. Imports are off throughout.

mod block_tridiagonal;
mod caveat;
mod front_speed;
mod introduction;
mod line;
mod local;
mod moving_domain;
mod outlook;
mod plan;
mod population;
mod profile;
mod reactions;
mod speed;
mod wave;

pub use caveat::Caveat;
pub use outlook::{Onset, Outlook, outlook};
pub use profile::{Profile, profile};
pub use speed::{Front, Speeds, speeds};
pub use wave::{Frame, Grid, Wave, wave};

use crate::messages::Failure;
use crate::model::{Input, Instance, Model};
use crate::numerics::graph::{Node, NodeId};

/// In a pair of values for the fronts, the indices of those that face −x and +x.
const LEFT: usize = 0;
const RIGHT: usize = 1;

/// The highest of some amounts, or zero.
fn highest_of(amounts: &[f64]) -> f64 {
    amounts.iter().copied().fold(0.0, f64::max)
}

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
        let value_of = |node: Option<NodeId>| node.map_or(0.0, |node| values[node.index()]);
        for compartment in model.compartments() {
            let diffusivity = value_of(compartment.diffusivity);
            let velocity = value_of(compartment.velocity);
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

    fn has_no_wind(&self) -> bool {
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
        let mut movements = Vec::new();
        let mut others: Vec<NodeId> = self.flows.iter().map(|flow| flow.rate).collect();
        others.extend(self.parameters.iter().map(|parameter| parameter.definition));
        for compartment in &self.compartments {
            movements.extend(compartment.diffusivity);
            movements.extend(compartment.velocity);
            others.push(compartment.initial);
        }
        let read_elsewhere = self.graph.reachable(&others);
        let mut parameters = Vec::new();
        for id in self.graph.reachable(&movements) {
            if let Node::Param(index) = self.graph.node(id)
                && read_elsewhere.binary_search(&id).is_err()
            {
                parameters.push(Input::Parameter(index));
            }
        }
        parameters
    }
}
