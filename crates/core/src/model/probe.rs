//! The sizes of the flows at the model's default values, with a few individuals in every
//! compartment. They show what a parameter or a flow does, without a run.

use super::{Group, Model};

/// Arbitrary days on which the rates are evaluated, in case a season switches one off.
pub const SAMPLE_DAYS: [f64; 4] = [0.137, 45.41, 170.73, 290.29];
/// What stands for a parameter that is 0, so that its terms have a size and a sign.
const SMALL_PARAMETER: f64 = 0.037;
/// As a share of its population: the size of an infected compartment, and the least of any other.
const SMALL_SHARE: f64 = 1e-6;

/// A parameter's value, or a small one if that is 0.
pub fn nonzero(parameter: f64) -> f64 {
    if parameter == 0.0 {
        SMALL_PARAMETER
    } else {
        parameter
    }
}

/// A test state at which to evaluate the flows.
#[derive(Clone)]
pub struct TestState<'m> {
    model: &'m Model,
    /// The compartments' initial values, as the model gives them.
    pub initial: Vec<f64>,
    /// The state to test: `initial`, but with no compartment empty and only a few infected.
    pub state: Vec<f64>,
}

impl<'m> TestState<'m> {
    pub fn new(model: &'m Model) -> Self {
        let initial = default_initial_values(model);
        let mut state = initial.clone();
        for group in &model.groups {
            let size = population_size(model, group, &initial);
            for member in group.compartments() {
                state[member] = if model.is_infected(member) {
                    SMALL_SHARE * size
                } else {
                    initial[member].max(SMALL_SHARE * size)
                };
            }
        }
        Self {
            model,
            initial,
            state,
        }
    }

    /// A copy of this test state with twice as many infected in one population.
    pub fn with_more_infected(&self, group: &Group) -> Self {
        let mut probe = self.clone();
        for member in group.compartments() {
            if self.model.is_infected(member) {
                probe.state[member] *= 2.0;
            }
        }
        probe
    }

    /// The size of each flow, averaged over the seasons. `adjust` gives the value to use for each
    /// parameter, from its index and its default.
    pub fn flows_with(&self, adjust: impl Fn(usize, f64) -> f64) -> Vec<f64> {
        let model = self.model;
        let has_time = model
            .flows
            .iter()
            .any(|flow| model.graph.dependencies(flow.rate).time);
        let times = if has_time {
            &SAMPLE_DAYS[..]
        } else {
            &SAMPLE_DAYS[..1]
        };
        let mut sizes = vec![0.0; model.flows.len()];
        for &t in times {
            let values = model.graph.values_with(t, &self.state, |index, values| {
                let default = values[model.parameters[index].definition.index()];
                Some(adjust(index, default))
            });
            for (size, flow) in sizes.iter_mut().zip(&model.flows) {
                *size += values[flow.rate.index()].abs() / times.len() as f64;
            }
        }
        sizes
    }

    /// The size of each flow, with no parameter at zero.
    pub fn flows(&self) -> Vec<f64> {
        self.flows_with(|_, value| nonzero(value))
    }
}

fn default_initial_values(model: &Model) -> Vec<f64> {
    let mut initial = vec![0.0; model.compartments.len()];
    // Several rounds, since one initial value may be defined from another.
    for _ in 0..3 {
        let values = model.graph.values_with(0.0, &initial, |index, values| {
            Some(values[model.parameters[index].definition.index()])
        });
        for (size, compartment) in initial.iter_mut().zip(&model.compartments) {
            *size = values[compartment.initial.index()];
        }
    }
    initial
}

/// A group's initial total, or 1 if the model is in shares or that total is 0 or not finite.
fn population_size(model: &Model, group: &Group, initial: &[f64]) -> f64 {
    let total: f64 = group
        .compartments()
        .map(|member| initial[member].abs())
        .sum();
    if total > 0.0 && total.is_finite() && !model.proportions {
        total
    } else {
        1.0
    }
}
